"""Runs independent tasks here or on an executor, with progress and a way to stop."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from ..errors import InputError, brief
from ..progress import counting
from ..progress import progress as progress_line

T = TypeVar("T")
Progress: TypeAlias = bool | Callable[[int, int], Any]
_IN_FLIGHT = 256
_HINT = "Interrupt to stop and keep what is finished."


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
    results: dict[int, T] = {}
    waiting, pending = enumerate(arguments), dict[Future[T], int]()
    line = progress_line("Studying", _HINT, visible=bool(progress) and not callable(progress))
    try:
        with line, counting(len(arguments), "tasks") as report:
            while len(results) < len(arguments) and not (stop and stop()):
                report(len(results))
                if executor is None:
                    index, given = next(waiting)
                    results[index] = task(*given)
                else:
                    for index, given in islice(waiting, _IN_FLIGHT - len(pending)):
                        pending[executor.submit(task, *given)] = index
                    for future in wait(pending, 0.2, FIRST_COMPLETED).done:
                        results[pending.pop(future)] = future.result()
                if callable(progress):
                    progress(len(results), len(arguments))
    except KeyboardInterrupt:
        pass  # what is finished is worth keeping
    finally:
        for future in pending:
            future.cancel()
    return [results[index] for index in sorted(results)]
