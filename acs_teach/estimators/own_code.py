"""Calling a learner's function, so that it can neither hang the page nor flood it."""

import io
import linecache
import math
import os
import sys
import sysconfig
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from numbers import Real
from pathlib import Path
from types import FrameType
from typing import Any, cast

import numpy as np

from ..errors import OwnCodeError, brief

_LIBRARIES = (sysconfig.get_path("stdlib"), f"{Path(__file__).parents[1]}{os.sep}", "<frozen")
_SECONDS = 3  # of the processor, for one call


class Endless(BaseException):
    """Not an Exception, so that a learner's own `except` lets it through."""


@cache
def _is_theirs(file: str) -> bool:
    return not (file.startswith(_LIBRARIES) or "-packages" in file)


def name_of(function: Any) -> str:
    name = getattr(function, "__name__", "")
    return name if isinstance(name, str) and name.isidentifier() else ""


class Guarded:
    """Within `with guarded.quiet()`, call it as the function. One call may run so many `lines`.

    Lines are counted because an alarm needs the main thread, which a click does not have, and
    because a loop that grows a list must be stopped before it fills the memory.
    """

    def __init__(self, function: Callable[..., Any], lines: int) -> None:
        self._function, self._lines, self._output = function, lines, io.StringIO()

    @contextmanager
    def quiet(self) -> Iterator[None]:
        with redirect_stdout(self._output), warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield

    @property
    def printed(self) -> str:
        """What the last call printed."""
        return self._output.getvalue()

    def __call__(self, *arguments: Any) -> Any:
        left, deadline, tracer = self._lines, math.inf, sys.gettrace()

        def count(frame: FrameType, event: str, _: Any) -> Any:
            nonlocal left, deadline
            left -= 1
            if not left % 256:
                deadline = min(deadline, time.thread_time() + _SECONDS)
                if left <= 0 or time.thread_time() > deadline:
                    raise Endless
            return count

        self._output.seek(0)
        self._output.truncate()
        sys.settrace(lambda frame, *_: count if _is_theirs(frame.f_code.co_filename) else None)
        try:
            return self._function(*arguments)
        except (Exception, Endless, SystemExit) as error:
            raise _failure(error) from error
        finally:
            sys.settrace(tracer)


def _failure(error: BaseException) -> OwnCodeError:
    places = [
        (frame.f_code.co_name, line, linecache.getline(frame.f_code.co_filename, line).strip())
        for frame, line in traceback.walk_tb(error.__traceback__)
        if _is_theirs(frame.f_code.co_filename)
    ]
    # Generated code, such as a dataclass's, has no source to show.
    places = [place for place in places if place[2]] or places
    if isinstance(error, Endless | RecursionError):
        places = places[:-1] if isinstance(error, RecursionError) else places  # it had not begun
        what = "never finished, and was stopped"
    else:
        what = f"raised {type(error).__name__}" + (f" ({str(error)[:200]})" if str(error) else "")
    if not places:
        return OwnCodeError(f"It {what}.")
    named = [name for name, *_ in places if name.isidentifier()]
    _, line, code = places[-1]
    where = f"line {line} of its cell, in {named[-1]}" if named else f"line {line}"
    return OwnCodeError(f"It {what} at {where}", code)


def check_returned(value: Any) -> None:
    if value is None:
        raise OwnCodeError("It returned None. Does every path through it end in `return`?")


def as_number(value: Any) -> float:
    """A finite number, or OwnCodeError."""
    if isinstance(value, np.ndarray) and value.shape == ():
        value = value.item()
    check_returned(value)
    if not isinstance(value, Real) or isinstance(value, bool):
        raise OwnCodeError(f"It returned {brief(value)}, where one number is needed.")
    if not -1e150 < cast(float, value) < 1e150:
        raise OwnCodeError(
            f"It returned {brief(value)}. Look for a division by 0, or the mean of an empty list."
        )
    return float(value)
