"""One line that shows how a long call is getting on, and is gone when the call ends.

    with progress("Simulating"):                     # around a whole public call; also a decorator
        for item in counted(items, "samples"): ...   # any loop within it, however deep

The line appears after two seconds, and only where a person is looking: on a terminal or in a
notebook. A file, a pipe or captured output gets nothing.
"""

import multiprocessing
import shutil
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from time import monotonic
from typing import TextIO, TypeVar

T = TypeVar("T")
DELAY, INTERVAL = 2.0, 0.25  # seconds until the line appears, and between its changes
_PAGES = ("acs_teach.widgets", "acs_teach.course")  # they have their own signs of life


class _Line:
    def __init__(self, title: str, hint: str, visible: bool) -> None:
        self._title, self._hint, self._began = title, hint, monotonic()
        self._due = self._began + DELAY if visible else float("inf")
        self._stream = sys.stderr
        self._write: Callable[[str], None] | None = None
        self.counts: dict[object, tuple[int, int, str]] = {}  # outer loops first
        self._before: set[object] = set()

    def refresh(self) -> None:
        if (now := monotonic()) < self._due:
            return
        self._write = self._write or _writer(self._stream)
        self._due = now + INTERVAL if self._write else float("inf")
        if self._write:
            # An inner loop that is over between two changes would only flicker.
            lasting = {*self._before, next(iter(self.counts), None)}
            self._before = {*self.counts}
            loops = (count for key, count in self.counts.items() if key in lasting)
            counts = (f"{done:,} of {total:,} {noun}" for done, total, noun in loops)
            text = f"{self._title} ({now - self._began:.0f} s): {', '.join(counts) or 'working'}."
            self._write(f"{text} {self._hint}".strip())

    def erase(self) -> None:
        if self._write:
            self._write("")


_LINE: ContextVar[_Line | None] = ContextVar("progress", default=None)


@contextmanager
def progress(title: str, hint: str = "", visible: bool = True) -> Iterator[None]:
    """The outermost call owns the line and its clock. If it is not `visible`, none within it is."""
    if _LINE.get():
        yield
        return
    token = _LINE.set(line := _Line(title, hint, visible))
    try:
        yield
    finally:
        _LINE.reset(token)
        line.erase()


@contextmanager
def counting(total: int, noun: str) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with how many of `total` are done."""
    line, key = _LINE.get(), object()

    def report(done: int) -> None:
        if line:
            line.counts[key] = done, total, noun
            line.refresh()

    try:
        yield report
    finally:
        if line:
            line.counts.pop(key, None)


def counted(items: Sequence[T], noun: str) -> Iterator[T]:
    with counting(len(items), noun) as report:
        for done, item in enumerate(items):
            if len(items) > 1:
                report(done)
            yield item


def still_working() -> None:
    """For a loop whose length is not known."""
    if line := _LINE.get():
        line.refresh()


def _writer(stream: TextIO) -> Callable[[str], None] | None:
    """What shows a text in place of the last, if this call has anyone to show it to."""
    callers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    # Workers would write over one another.
    working = (
        multiprocessing.parent_process() or threading.current_thread() != threading.main_thread()
    )
    if working or any(name.startswith(_PAGES) for name in callers):
        return None
    if type(stream).__module__.startswith("ipykernel"):
        return _in_notebook()
    return _on_terminal(stream) if getattr(stream, "isatty", bool)() else None


def _on_terminal(stream: TextIO) -> Callable[[str], None]:
    longest = 0

    def write(text: str) -> None:
        nonlocal longest
        text = text[: shutil.get_terminal_size().columns - 1]  # a wrapped line cannot be erased
        longest = max(longest, len(text))
        stream.write(f"\r{text:{longest}}" + ("" if text else "\r"))
        stream.flush()

    return write


def _in_notebook() -> Callable[[str], None]:
    from IPython.display import DisplayHandle

    handle = DisplayHandle()
    send = handle.display

    def write(text: str) -> None:
        nonlocal send
        send({"text/plain": text, "text/html": escape(text)}, raw=True)
        send = handle.update

    return write
