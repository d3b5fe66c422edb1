"""The kinds of question, and how each is marked.

Prompts, feedback, hints and solutions are Markdown. Options are plain text.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, brief, real
from .numerals import readings


class Verdict(NamedTuple):
    """`right` is None where there is nothing to mark."""

    right: bool | None
    feedback: str = ""


def check_id(name: Any) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z0-9][\w-]{0,59}", name, re.ASCII):
        raise InputError(
            f"{brief(name)} cannot be a name here. Use up to 60 letters, digits and hyphens, "
            'such as "edge-cells".'
        )
    return name


class Task:
    """What a learner sees and answers."""

    prompt: str = ""
    figure: Any = ""
    solution: Any = ""
    options: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()

    def mark(self, response: str) -> Verdict:
        """Raises InputError for a response that is no answer at all."""
        return Verdict(None)


class Question(Task):
    id: str
    kind: str

    def task(self, seed: int) -> Task:
        return self


class Problem(Task):
    """A problem with a numeric answer, as an `Exercise` makes them.

    `mistakes` maps likely wrong answers to their feedback; any that equals the answer is dropped.
    `tolerance` is absolute. By default an int must be exact, and a float right to 0.5%.
    `figure` and `solution` take Markdown, or what `picture` and `worked` return.
    """

    def __init__(
        self,
        prompt: str,
        answer: float,
        *,
        mistakes: Mapping[float, str] | None = None,
        hints: Iterable[str] = (),
        solution: Any = "",
        figure: Any = "",
        tolerance: float | None = None,
    ) -> None:
        self.prompt, self.figure, self.solution = prompt, figure, solution
        self.answer, self.hints = real("answer", answer), _texts(hints)
        if tolerance is None and isinstance(answer, Integral):
            tolerance = 0
        self._tolerance = None if tolerance is None else real("tolerance", tolerance, 0)
        self.mistakes = {
            float(value): feedback
            for value, feedback in (mistakes or {}).items()
            if not self._near(real("a mistake", value), self.answer)
        }

    def _near(self, value: float, target: float) -> bool:
        allowed = 0.005 * abs(target) if self._tolerance is None else self._tolerance
        return abs(value - target) <= allowed + 1e-9 * abs(target) + 1e-12

    def mark(self, response: str) -> Verdict:
        values = readings(response)
        if any(self._near(value, self.answer) for value in values):
            return Verdict(True)
        known = [(abs(v - m), m) for m in self.mistakes for v in values if self._near(v, m)]
        if known:
            return Verdict(False, self.mistakes[min(known)[1]])
        close = any(abs(value - self.answer) < 0.03 * abs(self.answer) for value in values)
        if close and self._tolerance != 0:
            return Verdict(False, "You are close. Keep more digits, and round only at the end.")
        return Verdict(False)


class Number(Question, Problem):
    """A question with one numeric answer. The keywords are those of `Problem`."""

    kind = "number"

    def __init__(self, id: str, prompt: str, answer: float, **details: Any) -> None:
        self.id = check_id(id)
        Problem.__init__(self, prompt, answer, **details)


class Choice(Question):
    """`options` maps each option to its feedback. `answer` is how the right one begins."""

    kind = "choice"

    def __init__(
        self,
        id: str,
        prompt: str,
        options: Mapping[str, str],
        *,
        answer: str,
        hints: Iterable[str] = (),
        figure: Any = "",
    ) -> None:
        if not isinstance(options, Mapping):
            raise InputError(f"options={brief(options)}, but it must map options to feedback.")
        self.id, self.prompt, self.figure = check_id(id), prompt, figure
        self.options, self.hints, self._feedback = tuple(options), _texts(hints), dict(options)
        self.answer = _option(answer, self.options)

    def mark(self, response: str) -> Verdict:
        _check_offered(response, self.options)
        return Verdict(response == self.answer, self._feedback[response])


class Text(Question):
    """A question for the instructor to read. `solution` is shown once the learner has answered."""

    kind = "text"

    def __init__(
        self,
        id: str,
        prompt: str,
        *,
        solution: Any = "",
        hints: Iterable[str] = (),
        figure: Any = "",
    ) -> None:
        self.id, self.prompt, self.figure = check_id(id), prompt, figure
        self.solution, self.hints = solution, _texts(hints)


class Prediction(Question):
    """One of `options`, or else a number, with a reason. It is locked once recorded.

    `answer` is how the right option begins, or the true number. `outcome` explains it.
    `Lesson.after` shows both beside the prediction. A number is marked only with a `tolerance`.
    """

    kind = "prediction"

    def __init__(
        self,
        id: str,
        prompt: str,
        options: Iterable[str] = (),
        *,
        answer: str | float,
        outcome: Any = "",
        tolerance: float | None = None,
        figure: Any = "",
    ) -> None:
        self.id, self.prompt, self.figure = check_id(id), prompt, figure
        self.options, self.outcome = _texts(options), outcome
        self.answer = _option(answer, self.options) if self.options else real("answer", answer)
        self._tolerance = None if tolerance is None else real("tolerance", tolerance, 0)

    def mark(self, response: str) -> Verdict:
        if isinstance(self.answer, str):
            _check_offered(response, self.options)
            return Verdict(response == self.answer)
        error = min(abs(value - self.answer) for value in readings(response))
        return Verdict(None if self._tolerance is None else error <= self._tolerance + 1e-12)


class Exercise(Question):
    """Endless problems. `make` takes a numpy Generator, its only source of chance."""

    kind = "exercise"

    def __init__(self, id: str, make: Callable[[np.random.Generator], Problem]) -> None:
        self.id, self._make = check_id(id), make

    def task(self, seed: int) -> Problem:
        problem = self._make(np.random.default_rng(seed))
        if not isinstance(problem, Problem):
            raise InputError(f"Exercise {self.id!r} made {brief(problem)}. Return a Problem.")
        return problem


def _texts(texts: Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _option(start: Any, options: tuple[str, ...]) -> str:
    if start in options:
        return start
    matches = [option for option in options if isinstance(start, str) and option.startswith(start)]
    if len(matches) != 1:
        raise InputError(
            f"answer={brief(start)} fits {len(matches)} of the options. "
            "Give the right option's first words, enough to tell it from the others."
        )
    return matches[0]


def _check_offered(response: str, options: tuple[str, ...]) -> None:
    if response not in options:
        raise InputError(f"{brief(response)} is not among the options. Choose one of them.")
