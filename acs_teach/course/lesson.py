"""What a lesson's notebook calls."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeVar

import ipywidgets as w

from ..errors import InputError, brief, whole
from .contents import NAMES, outline
from .ends import Footer, Header
from .gate import Gate
from .questions import Prediction, Question, check_id
from .record import Record
from .section import Section, as_widget

_Panel = TypeVar("_Panel")


class Lesson:
    """One learner's pass through a lesson. End a cell with any method to show its result.

    `which` is a lesson's number, or a name such as "pond-survey" for a lesson of your own.
    The keywords replace what the header would say.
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
        usual = outline(check_id(which))
        self._record = Record(
            usual._replace(
                title=usual.title if title is None else title,
                minutes=usual.minutes if minutes is None else whole("minutes", minutes),
                objectives=usual.objectives if objectives is None else tuple(objectives),
            )
        )

    def __repr__(self) -> str:
        return f"Lesson({self._record.lesson.number or self._record.lesson.name!r})"

    def header(self) -> w.Widget:
        """The objectives and the time needed."""
        return Header(self._record)

    def ask(self, question: str | Question) -> w.Widget:
        """One of the lesson's questions, by its id, or a question of your own."""
        return Section([self._record.card(self._question(question))])

    def keep(self, id: str, panel: _Panel) -> _Panel:
        """An explorer or a survey, whose sample is saved and loaded with the answers."""
        if not (all(hasattr(panel, name) for name in ("_save", "_prepare", "_watch"))):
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
        if not isinstance(given, str) or given not in record.questions:
            raise InputError(
                f"This lesson has no question {brief(given)}. Give a question of your own"
                + f", or one of {', '.join(record.questions)}" * bool(record.questions)
                + "."
            )
        return record.questions[given]
