"""Everything that a lesson's page holds, and how it goes to and from saved work."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors import InputError
from .card import Card
from .contents import Outline, outline
from .gate import Gate
from .questions import Question
from .work import Answer, Kept, Work, read_work


class Record:
    """Answers and panels that the page does not show are carried along, so that none is lost."""

    def __init__(self, lesson: Outline) -> None:
        self.lesson, self.name = lesson, ""
        self.questions = dict(lesson.questions)
        self.cards: dict[str, Card] = {}
        self.panels: dict[str, Any] = {}
        self.gates: list[Gate] = []
        self.listeners: list[Callable[[], Any]] = []
        self._untouched: dict[str, Any] = {}
        self._loaded = Work(lesson.name)
        self._loading = False

    def answer(self, name: str) -> Answer | None:
        return self.cards[name].answer if name in self.cards else self._loaded.answers.get(name)

    def card(self, question: Question) -> Card:
        name = question.id
        if name not in self.cards or self.cards[name].question is not question:
            self.questions[name] = question
            self.cards[name] = Card(question, self.answer(name), self._answered)
            self.changed()
        return self.cards[name]

    def keep(self, name: str, panel: Any) -> None:
        self._untouched[name] = panel._save()
        if name not in self.panels and name in self._loaded.panels and not self._loading:
            panel._prepare(self._loaded.panels[name].state)()
        self.panels[name] = panel
        panel._watch(self.changed)

    def add_gate(self, gate: Gate) -> None:
        self.gates.append(gate)
        gate.draw(self.answer(gate.question.id))

    def changed(self) -> None:
        if not self._loading:
            for listener in self.listeners:
                listener()

    def _answered(self) -> None:
        self.changed()
        self._draw_gates()

    def _draw_gates(self) -> None:
        for gate in self.gates:
            gate.draw(self.answer(gate.question.id))

    def work(self) -> Work:
        answers = self._loaded.answers | {name: card.answer for name, card in self.cards.items()}
        panels = {k: kept for k, kept in self._loaded.panels.items() if k not in self.panels}
        for name, panel in self.panels.items():
            if (state := panel._save()) != self._untouched[name]:
                estimators = getattr(getattr(panel, "_state", None), "estimators", ())
                panels[name] = Kept(state, tuple(estimators))
        begun = {name: answer for name, answer in answers.items() if answer.tries or answer.hints}
        return Work(self.lesson.name, self.name, begun, panels)

    def load(self, filename: str, content: bytes) -> None:
        """Replace the page's work with a file's. If the file is refused, nothing changes."""
        work = read_work(filename, content)
        if work.lesson != self.lesson.name:
            raise InputError(
                f"{filename} is work on “{outline(work.lesson).title}”, but this page is "
                f"“{self.lesson.title}”. Open that lesson and load it there."
            )
        self._loading = True
        try:
            restorers = self._check(filename, work)
            self._loaded, self.name = work, work.name
            for name, card in self.cards.items():
                card.show(work.answers.get(name))
            for restore in restorers:
                restore()
            self._draw_gates()
        finally:
            self._loading = False
        self.changed()

    def _check(self, filename: str, work: Work) -> list[Callable[[], None]]:
        # A panel behind a gate has to exist before it can check its part of the file.
        for gate in self.gates:
            if work.answers.get(gate.question.id, Answer()).tries:
                gate.build()
        states = self._untouched | {name: kept.state for name, kept in work.panels.items()}
        try:
            return [panel._prepare(states[name]) for name, panel in self.panels.items()]
        except InputError as error:
            raise InputError(f"{filename} is damaged. Use another copy. ({error})") from None
