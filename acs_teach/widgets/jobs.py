"""Long work and animation in short steps, so that clicks are answered in between."""

import asyncio
from collections.abc import Callable, Iterator
from typing import Any


class Job:
    """Runs one generator at a time. Each value that it yields is a pause in seconds.

    Threads are unreliable in some kernels, and an endless task keeps a closed tab's kernel
    alive, so every job is finite. With no event loop, a job runs to its end at once.
    """

    def __init__(self, guard: Callable[[Callable[..., Any]], Callable[..., None]]) -> None:
        self._guard = guard
        self._timer: asyncio.TimerHandle | None = None
        self._steps: Iterator[float] | None = None

    @property
    def running(self) -> bool:
        return self._steps is not None

    def start(self, steps: Iterator[float]) -> None:
        self.stop()
        self._steps = steps
        self._advance(steps)

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._steps = None

    def _advance(self, steps: Iterator[float]) -> None:
        loop, waiting = running_loop(), False
        try:
            while self._steps is steps and (pause := next(steps, None)) is not None:
                if loop and self._steps is steps:
                    self._timer = loop.call_later(
                        max(pause, 0.001), self._guard(self._advance), steps
                    )
                    waiting = True
                    return
        finally:
            if not waiting and self._steps is steps:
                self.stop()


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
