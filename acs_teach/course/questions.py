"""The kinds of question, and how each is marked.

Prompts, feedback, hints and solutions are Markdown. Options are plain text. All take TeX.
"""

import re
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, brief, real
from ..numerals import readings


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


@contextmanager
def authors_code(file: str) -> Iterator[None]:
    """Turn any failure into an InputError that names the last line reached in `file`."""
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines, cause = [each.lineno for each in frames if each.filename == file], str(error)
        if isinstance(error, SyntaxError) and error.filename == file:
            lines, cause = [error.lineno], error.msg
        if not isinstance(error, InputError):
            cause = f"{type(error).__name__}: {cause}. Mend that line, and try again."
        where = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{where}: {cause}") from None


class Task:
    """What a learner sees and answers."""

    prompt: str = ""
    unit: str = ""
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

    Parameters
    ----------
    prompt : str
        Markdown, with TeX between dollar signs.
    answer : int or float
    mistakes : dict of float to str, optional
        Likely wrong answers, and the feedback for each. Any that equals the answer is dropped.
    hints : list of str, optional
        Given one at a time, on request.
    solution : str or result, optional
        Shown after a right answer, or on request: Markdown, or what `worked` returns.
    figure : str or result, optional
        Shown under the prompt: Markdown, a table, or what `picture` returns.
    tolerance : float, optional
        The absolute error allowed. By default an int must be exact, and a float right to 0.5%.
    unit : str, optional
        Shown beside the box, such as "ducks per cell" or "%".

    Examples
    --------
    >>> from acs_teach import course
    >>> slips = {12: "That is the total.", 4: "That is the median."}
    >>> course.Problem("What is the mean of 2, 4 and 6?", 4, mistakes=slips).mistakes
    {12.0: 'That is the total.'}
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
        unit: str = "",
    ) -> None:
        self.prompt, self.figure, self.solution, self.unit = prompt, figure, solution, unit
        self.answer, self.hints = real("answer", answer), _texts(hints)
        usual = 0 if isinstance(answer, Integral) else None
        self._tolerance = usual if tolerance is None else real("tolerance", tolerance, 0)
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
    r"""A question with one numeric answer.

    Parameters
    ----------
    id : str
        Up to 60 letters, digits and hyphens. Saved work names the question by it.
    prompt : str
        Markdown, with TeX between dollar signs.
    answer : int or float
    **details
        `mistakes`, `hints`, `solution`, `figure`, `tolerance` and `unit`, as in `Problem`.

    Examples
    --------
    >>> from acs_teach import course
    >>> prompt = r"One of 40 cells is drawn. What is $\pi$ for a network of 5?"
    >>> course.Number("chance", prompt, 5 / 40, hints=["Any of the 5 will do."]).answer
    0.125
    """

    kind = "number"

    def __init__(self, id: str, prompt: str, answer: float, **details: Any) -> None:
        self.id = check_id(id)
        Problem.__init__(self, prompt, answer, **details)


class Choice(Question):
    """A question with one right option.

    Parameters
    ----------
    id : str
        Up to 60 letters, digits and hyphens. Saved work names the question by it.
    prompt : str
        Markdown, with TeX between dollar signs.
    options : dict of str to str
        Each option, and its feedback. Saved work holds the option's text, so rewording an option
        leaves earlier answers unmarked.
    answer : str
        How the right option begins.
    hints : list of str, optional
        Given one at a time, on request.
    figure : str or result, optional
        Shown under the prompt: Markdown, a table, or what `picture` returns.

    Examples
    --------
    >>> from acs_teach import course
    >>> options = {"The network": "It stops short of them.", "The cluster": "Yes."}
    >>> course.Choice("edges", "Which holds the edge cells?", options, answer="The c").answer
    'The cluster'
    """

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
        return Verdict(_offered(response, self.options) == self.answer, self._feedback[response])


class Text(Question):
    """A question for the instructor to read. It is never marked.

    Parameters
    ----------
    id : str
        Up to 60 letters, digits and hyphens. Saved work names the question by it.
    prompt : str
        Markdown, with TeX between dollar signs.
    solution : str or result, optional
        Shown once the learner has answered.
    hints : list of str, optional
        Given one at a time, on request.
    figure : str or result, optional
        Shown under the prompt: Markdown, a table, or what `picture` returns.

    Examples
    --------
    >>> from acs_teach import course
    >>> course.Text("why", "Why is the final size random?", solution="Finds add cells.").id
    'why'
    """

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
    """A guess with a reason, locked once it is recorded. `Lesson.after` waits for it.

    Parameters
    ----------
    id : str
        Up to 60 letters, digits and hyphens. Saved work names the question by it.
    prompt : str
        Markdown, with TeX between dollar signs.
    options : list of str, optional
        Without them, the learner types a number.
    answer : str or float
        How the right option begins, or the true number.
    outcome : str or result, optional
        The explanation, which `Lesson.after` shows beside the prediction.
    tolerance : float, optional
        The absolute error allowed. Without it, a number is not marked.
    figure : str or result, optional
        Shown under the prompt: Markdown, a table, or what `picture` returns.
    unit : str, optional
        Shown beside a number, such as "ducks per cell" or "%".

    Examples
    --------
    >>> from acs_teach import course
    >>> options = ["larger", "smaller"]
    >>> course.Prediction("queen", "With diagonals, a cluster is", options, answer="l").answer
    'larger'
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
        unit: str = "",
    ) -> None:
        self.id, self.prompt, self.figure = check_id(id), prompt, figure
        self.options, self.outcome, self.unit = _texts(options), outcome, unit
        self.answer = _option(answer, self.options) if self.options else real("answer", answer)
        self._tolerance = None if tolerance is None else real("tolerance", tolerance, 0)

    def mark(self, response: str) -> Verdict:
        if isinstance(self.answer, str):
            return Verdict(_offered(response, self.options) == self.answer)
        error = min(abs(value - self.answer) for value in readings(response))
        return Verdict(None if self._tolerance is None else error <= self._tolerance + 1e-12)


class Exercise(Question):
    """Endless problems, a different one for each learner.

    Parameters
    ----------
    id : str
        Up to 60 letters, digits and hyphens. Saved work names the question by it.
    make : function
        Takes a numpy Generator, and returns a `Problem`. Work is marked by making the problem
        again from its seed, so use no other source of chance.

    Examples
    --------
    >>> from acs_teach import course
    >>> def edge_cells(rng):
    ...     m = int(rng.integers(2, 9))
    ...     return course.Problem(f"How many cells border a row of {m}?", 2 * m + 2)
    >>> course.Exercise("edge-cells", edge_cells).id
    'edge-cells'
    """

    kind = "exercise"

    def __init__(self, id: str, make: Callable[[np.random.Generator], Problem]) -> None:
        self.id, self._make = check_id(id), make

    def task(self, seed: int) -> Problem:
        code = getattr(self._make, "__code__", None)
        with authors_code(code.co_filename if code else f"Exercise {self.id!r}"):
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


def _offered(response: str, options: tuple[str, ...]) -> str:
    if response not in options:
        raise InputError(f"{brief(response)} is not among the options. Choose one of them.")
    return response
