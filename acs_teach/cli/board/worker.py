"""The board's own process. It may be slow, fail or die, and no lesson will notice."""

import asyncio
import importlib
import multiprocessing
import os
import signal
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from acs_teach.errors import InputError

PATIENCE = 60  # seconds


class Worker:
    """It starts when it is first needed, and again if it has died.

    A process pool would not do: it cannot end a task, or hangs if its process was killed.
    """

    def __init__(self) -> None:
        self._process: Any = None
        self._turn = ThreadPoolExecutor(1)

    async def call(self, name: str, *arguments: Any) -> Any:
        """A function of `views`. It is named, so that the server never imports a widget."""
        return await asyncio.wrap_future(self._turn.submit(self._ask, name, arguments))

    def stop(self) -> None:
        self._turn.shutdown(wait=False, cancel_futures=True)
        if self._process:
            self._process.kill()

    def _ask(self, name: str, arguments: tuple[Any, ...]) -> Any:
        if not (self._process and self._process.is_alive()):
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            with theirs:
                process.start()
            self._process = process
        outcome = None
        with suppress(EOFError, OSError):
            self._pipe.send((name, arguments))
            outcome = self._pipe.recv() if self._pipe.poll(PATIENCE) else None
        if outcome is None:
            self._process.kill()
            self._process.join()
            raise InputError(
                f"The board gave up on this: it crashed, or took over {PATIENCE} seconds. "
                "Choose something else to show, or clear the board."
            )
        if isinstance(outcome, Exception):
            raise outcome
        return outcome


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Notebooks print.
    views = importlib.import_module("acs_teach.cli.board.views")
    with suppress(EOFError, OSError):
        while True:
            name, arguments = pipe.recv()
            try:
                outcome = getattr(views, name)(*arguments)
            except InputError as error:
                outcome = InputError(str(error))
            except Exception:
                outcome = RuntimeError(traceback.format_exc())
            pipe.send(outcome)
    os._exit(0)  # The server has gone, so wait for no thread.
