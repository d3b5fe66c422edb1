"""The kind of question that a function answers."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from ...errors import one_of
from ..questions import Question, Verdict
from . import ASSIGNMENTS
from .running import examine
from .telling import NOT_YET, PASSED, Told


class Check(Question):
    """A function for the learner to write, which `Lesson.check` tries on every sample.

    Parameters
    ----------
    id : str
        Which function: "neighbors", "grow", "network" or "networks-hit"; "hh", "hh-variance",
        "chance", "ht" or "ht-variance"; "simulate", "rmse", "efficiency" or "largest-n"; or
        "invention", for any estimator of the mean, which is only said to be biased or not.
    prompt : str
        What the learner's report says was asked, in Markdown.
    hints : list of str, optional
        Folded under a check that has not passed, each inside the last.

    Examples
    --------
    >>> from acs_teach import course
    >>> course.Check("hh", "Write HH.", hints=["Level each network."]).id
    'hh'
    """

    kind = "code"

    def __init__(self, id: str, prompt: str, *, hints: Iterable[str] = ()) -> None:
        self.id, self.prompt = one_of("id", id, ASSIGNMENTS), prompt
        self.hints = (hints,) if isinstance(hints, str) else tuple(hints)

    def run(self, function: Callable[..., Any]) -> Told:
        task = ASSIGNMENTS[self.id]()
        return Told(self.id, task, examine(task, function), self.hints)

    def mark(self, response: str) -> Verdict:
        # Handed-in code is never run, so this takes the check's own word.
        return Verdict({PASSED: True, NOT_YET: False}.get(response.partition(":")[0]))


def source_of(function: Any) -> str:
    with suppress(OSError, TypeError):
        return inspect.getsource(function)
    return ""
