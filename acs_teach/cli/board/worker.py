"""The board's own process. It may be slow, fail or die, and no lesson will notice."""

import asyncio
import importlib
import multiprocessing
import os
import signal
from multiprocessing.pool import Pool
from typing import Any

from acs_teach.errors import InputError

PATIENCE = 60  # seconds


class Worker:
    """It starts when it is first needed."""

    def __init__(self) -> None:
        self._pool: Pool | None = None
        self._turn = asyncio.Lock()

    async def call(self, name: str, *arguments: Any) -> Any:
        """A function of `views`. It is named, so that the server never imports a widget."""
        loop = asyncio.get_running_loop()
        outcomes: asyncio.Queue[Any] = asyncio.Queue()

        def finish(outcome: Any) -> None:
            loop.call_soon_threadsafe(outcomes.put_nowait, outcome)

        async with self._turn:
            self._pool = self._pool or multiprocessing.get_context("spawn").Pool(1, _prepare)
            self._pool.apply_async(_call, (name, *arguments), {}, finish, finish)
            try:
                outcome = await asyncio.wait_for(outcomes.get(), PATIENCE)
            except TimeoutError:
                self.stop()
                raise InputError(
                    f"The board gave up on this after {PATIENCE} seconds. "
                    "Choose something else to show, or clear the board."
                ) from None
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def stop(self) -> None:
        if self._pool:
            self._pool.terminate()
        self._pool = None


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Notebooks print.


def _call(name: str, *arguments: Any) -> Any:
    return getattr(importlib.import_module("acs_teach.cli.board.views"), name)(*arguments)
