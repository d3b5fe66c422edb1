"""What a lesson's notebook calls."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import ipywidgets as w
from IPython.core.getipython import get_ipython

from ..errors import InputError, brief, whole
from ..widgets.common import SavablePanel
from .checks.question import Check, source_of
from .contents import NAMES, outline
from .footer import Footer
from .gate import Gate
from .header import Header
from .prose import Html
from .questions import Prediction, Question, check_id
from .record import Record
from .section import Section, as_widget

_Panel = TypeVar("_Panel")
# In a notebook, running the first cell again goes on with the same record.
_records: dict[str, Record] = {}


def take_records() -> list[Record]:
    """Those of the lessons made so far, for the class board, which runs a notebook to read it."""
    return [_records.pop(name) for name in list(_records)]


class Lesson:
    """One learner's pass through a lesson. End a cell with any method to show its result.

    Parameters
    ----------
    which : int or str
        A lesson's number, or a name such as "pond-survey" for a lesson of your own. The browser
        keeps the learner's work under it.
    title, minutes, objectives : optional
        They replace what the header would say.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach import course
    >>> lesson = course.Lesson("pond", title="The pond", minutes=10)
    >>> guess = course.Prediction("size", "How many cells will the crew see?", answer=18)
    >>> question = lesson.ask(guess)
    >>> result = lesson.after(guess, lambda: lesson.keep("flock", acs.explore()))
    """

    def __init__(
        self,
        which: int | str,
        *,
        title: str | None = None,
        minutes: int | None = None,
        objectives: Iterable[str] | None = None,
    ) -> None:
        if not isinstance(which, str):
            which = NAMES[whole("lesson", which, 1, len(NAMES)) - 1]
        usual = outline(check_id(which), Path.cwd())
        lesson = usual._replace(
            title=usual.title if title is None else title,
            minutes=usual.minutes if minutes is None else whole("minutes", minutes),
            objectives=usual.objectives if objectives is None else tuple(objectives),
        )
        if get_ipython() and which in _records and _records[which].memory.comm:
            _records[which].reopen(lesson)
        else:
            _records[which] = Record(lesson)
        self._record = _records[which]

    def __repr__(self) -> str:
        return f"Lesson({self._record.lesson.number or self._record.lesson.name!r})"

    def header(self) -> w.Widget:
        """The objectives, the time needed, and the button that starts afresh."""
        return Header(self._record)

    def ask(self, question: str | Question) -> w.Widget:
        """One of the lesson's questions, by its id, or a question of your own."""
        if isinstance(asked := self._question(question), Check):
            raise InputError(f"{asked.id!r} asks for a function. Give it one with lesson.check.")
        return Section([self._record.card(asked)])

    def check(self, question: str | Check, function: Callable[..., Any]) -> Html:
        """Try a learner's function on every sample of several small grids, and say how it did.

        The verdict and the function's text go into the saved work.
        """
        if not isinstance(asked := self._question(question), Check):
            raise InputError(f"{asked.id!r} asks for no function. Show it with lesson.ask.")
        told = asked.run(function)
        verdict = "" if told.found.outcome == "unwritten" else told.summary
        self._record.checked(asked, verdict, source_of(function))
        return told

    def passed(self, question: str | Check) -> bool:
        """Whether a function has passed its latest check since the kernel started."""
        asked = self._question(question)
        return bool(asked.mark(self._record.verdicts.get(asked.id, "")).right)

    def keep(self, id: str, panel: _Panel) -> _Panel:
        """An explorer or a survey, whose sample is saved and loaded with the answers."""
        if not isinstance(panel, SavablePanel):
            raise InputError(f"{brief(panel)} cannot be kept. Give what acs.explore returns.")
        self._record.keep(check_id(id), panel)
        return panel

    def after(self, prediction: str | Prediction, *parts: Any, compare: bool = True) -> w.Widget:
        """Parts that appear only once a prediction is recorded.

        A part is Markdown, a result or a widget, or a function that makes one when it is needed.
        With `compare`, the prediction and its reason follow, beside the outcome.
        """
        question = self._question(prediction)
        if not isinstance(question, Prediction):
            raise InputError(f"{question.id!r} is not a prediction, so nothing can wait for it.")
        self._record.add_gate(gate := Gate(question, parts, compare))
        return gate

    def show(self, *parts: Any) -> w.Widget:
        """Markdown, pictures and result tables, in the lesson's style."""
        return Section(map(as_widget, parts))

    def footer(self) -> w.Widget:
        """Saving, loading and the report, then links to the lessons on either side."""
        return Footer(self._record)

    def _question(self, given: str | Question) -> Question:
        record = self._record
        if isinstance(given, Question):
            if record.lesson.questions.get(given.id, given) is not given:
                raise InputError(
                    f"This lesson already has a question {given.id!r}. Give yours another id."
                )
            return given
        known = record.questions | record.lesson.retired | record.lesson.questions
        if not isinstance(given, str) or given not in known:
            others = f", or one of {', '.join(record.questions)}" if record.questions else ""
            raise InputError(
                f"This lesson has no question {brief(given)}. Give a question of your own{others}."
            )
        return known[given]
