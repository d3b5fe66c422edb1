"""Runs independent tasks here or on an executor, with progress and a way to stop."""

import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from ..errors import InputError, brief

T = TypeVar("T")
Progress: TypeAlias = bool | Callable[[int, int], Any]
_IN_FLIGHT = 256


def run(
    task: Callable[..., T],
    arguments: Sequence[tuple[Any, ...]],
    executor: Executor | None,
    progress: Progress,
    stop: Callable[[], bool] | None,
) -> list[T]:
    """The results in the order of `arguments`; fewer of them if stopped or interrupted."""
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor={brief(executor)}, but it must be a concurrent.futures executor. "
            "For Dask, pass client.get_executor()."
        )
    report = progress if callable(progress) else _printer() if progress else lambda *_: None
    results: dict[int, T] = {}
    waiting, pending = enumerate(arguments), dict[Future[T], int]()
    try:
        while len(results) < len(arguments) and not (stop and stop()):
            if executor is None:
                index, given = next(waiting)
                results[index] = task(*given)
            else:
                for index, given in islice(waiting, _IN_FLIGHT - len(pending)):
                    pending[executor.submit(task, *given)] = index
                for future in wait(pending, 0.2, FIRST_COMPLETED).done:
                    results[pending.pop(future)] = future.result()
            report(len(results), len(arguments))
    except KeyboardInterrupt:
        pass  # what is finished is worth keeping
    finally:
        for future in pending:
            future.cancel()
    return [results[index] for index in sorted(results)]


def _printer() -> Callable[[int, int], None]:
    """A progress line that appears only if the work takes a while."""
    due, shown = time.monotonic() + 2, False

    def report(done: int, total: int) -> None:
        nonlocal due, shown
        if time.monotonic() >= due or (shown and done == total):
            due, shown = time.monotonic() + 0.5, True
            line = f"\r{done:,} of {total:,} done. Interrupt to stop and keep what is finished."
            print(line, end="\n" if done == total else "", file=sys.stderr, flush=True)

    return report
