"""The one record of a learner's work on a lesson. The page shows it, and the browser keeps it."""

import json
import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from functools import partial
from threading import RLock
from typing import Any

from ..errors import InputError, plural
from ..widgets.common import Live, SavablePanel
from ..widgets.memory import OLD_COPY, Memory, Shelf
from .card import Card
from .contents import Outline, outline
from .gate import Gate
from .questions import Question, check_id
from .sharing import Offer, offered
from .work import (
    MAX_NAME,
    MAX_TEXT,
    MAX_TRIES,
    Answer,
    Kept,
    Try,
    Work,
    read_answer,
    read_kept,
    read_work,
)


class Record:
    """Answers and samples that the page does not show are carried along, so that none is lost.

    Cells may run in any order and any number of times, before or after the browser has answered.
    """

    def __init__(self, lesson: Outline) -> None:
        self.lesson, self.questions = lesson, dict(lesson.questions)
        self.cards: dict[str, Card] = {}
        self.panels: dict[str, SavablePanel] = {}
        self.gates: list[Gate] = []
        self.listeners: list[Callable[[], Any]] = []
        self.verdicts: dict[str, str] = {}  # each check's latest, in this kernel
        # Checks that ran before the browser had told of earlier ones. None, once it has.
        self._early: list[tuple[str, str, str]] | None = []
        self.live = Live()
        self._work = Work(lesson.name)
        # Each panel's state as its cell made it, and as it stands.
        self._untouched: dict[str, Any] = {}
        self._showing: dict[str, Any] = {}
        # JupyterLab delivers the browser's messages on another thread while cells still run.
        self._lock = RLock()
        with self._lock:
            old_key = f"acs-work:{lesson.name}"
            self.memory = Memory(lesson.name, self.live, self._recalled, old_key=old_key)
            self.shelf = Shelf(self.memory, self.live, self._bring_back)
            self.offer = Offer()
            self.offer.observe(lambda _: self._share(), "wanted")

    @property
    def name(self) -> str:
        return self._work.name

    def answer(self, name: str) -> Answer | None:
        return self._work.answers.get(name)

    def work(self) -> Work:
        begun = {name: a for name, a in self._work.answers.items() if a.tries or a.hints}
        return replace(self._work, answers=begun, panels=dict(self._work.panels))

    @property
    def begun(self) -> bool:
        return self.work() != Work(self.lesson.name)

    def answered(self) -> dict[str, bool]:
        return {name: bool((self.answer(name) or Answer()).tries) for name in self.questions}

    def tally(self) -> str:
        answered = self.answered()
        return f"{sum(answered.values())} of {plural(len(answered), 'question')} answered."

    # What the notebook's cells add to the page.

    def reopen(self, lesson: Outline) -> None:
        """The first cell has run again, perhaps after an edit."""
        own = {k: q for k, q in self.questions.items() if k not in self.lesson.questions}
        self.lesson, self.questions = lesson, lesson.questions | own

    def card(self, question: Question) -> Card:
        name = question.id
        with self._lock:
            self.questions[name] = question
            if name not in self.cards:
                self.cards[name] = Card(question, self.answer(name), partial(self._answered, name))
            elif self.cards[name].question is not question:
                self.cards[name].question = question
                self.cards[name].show(self.answer(name))
            self._note_exercise(name)
            self._changed()
            return self.cards[name]

    def keep(self, name: str, panel: SavablePanel) -> None:
        with self._lock:
            if self.panels.get(name) is panel:
                return
            untouched = panel.saved_state()
            # A cell that was edited and run again must show what its code now says.
            edited = _but_seed(self._untouched.get(name, untouched)) != _but_seed(untouched)
            self.panels[name] = panel
            self._untouched[name] = self._showing[name] = untouched
            panel.on_change = partial(self._sampled, name, panel)
            if not edited:
                self._show_panel(name)

    def add_gate(self, gate: Gate) -> None:
        with self._lock:
            self.gates.append(gate)
            gate.draw(self.answer(gate.question.id))

    # What the learner does.

    def rename(self, name: str) -> None:
        self._work.name = name.strip()[:MAX_NAME]
        self.memory.keep({"name": self.name or None})
        self._changed()

    def _answered(self, name: str) -> None:
        with self._lock:
            self._work.answers[name] = answer = self.cards[name].answer
            self.memory.keep({f"answer/{name}": asdict(answer)})
            self._draw_gates()
            self._changed()

    def checked(self, question: Question, verdict: str, source: str) -> None:
        """`verdict` is empty for a function that is not written yet."""
        with self._lock:
            self.questions[question.id], self.verdicts[question.id] = question, verdict
            if verdict:
                self._add_check(question.id, verdict, source[:MAX_TEXT])
            self._changed()

    def _add_check(self, name: str, verdict: str, source: str) -> None:
        answer = self._work.answers.setdefault(name, Answer())
        # Running the notebook again is no new try.
        if (answer.tries[-1:], answer.reason) != ([Try(verdict)], source):
            answer.tries[MAX_TRIES - 1 :], answer.reason = [Try(verdict)], source
        if self._early is None:
            self.memory.keep({f"answer/{name}": asdict(answer)})
        else:
            self._early.append((name, verdict, source))

    def _sampled(self, name: str, panel: SavablePanel) -> None:
        if panel is not self.panels[name] or (state := panel.saved_state()) == self._showing[name]:
            return
        self._showing[name] = state
        if state == self._untouched[name]:
            self._work.panels.pop(name, None)
        else:
            self._work.panels[name] = Kept(state, panel.saved_estimators())
        self.memory.keep({f"sample/{name}": _item(self._work.panels.get(name))})
        self._changed()

    def start_afresh(self) -> None:
        if self.begun:
            self._replace(Work(self.lesson.name), "Started afresh.")

    def load(self, filename: str, content: bytes) -> None:
        """Put a file's work on the page. If the file is refused, nothing changes."""
        work = read_work(filename, content)
        if work.lesson != self.lesson.name:
            raise InputError(
                f"{filename} is work on “{outline(work.lesson).title}”, but this page is "
                f"“{self.lesson.title}”. Open that lesson and load it there."
            )
        # A panel behind a gate has to exist before it can check its part of the file.
        for gate in self.gates:
            if work.answers.get(gate.question.id, Answer()).tries:
                gate.build()
        try:
            for name in work.panels.keys() & self.panels.keys():
                self.panels[name].prepare(work.panels[name].state)
        except InputError as error:
            raise InputError(f"{filename} is damaged. Use another copy. ({error})") from None
        self._replace(work, f"{filename} is on the page.")

    def _bring_back(self, text: Any) -> None:
        self.load("The work that was set aside", str(text).encode())

    def _replace(self, work: Work, news: str) -> None:
        work = replace(work, package=self._work.package)
        with self._lock:
            if self.begun and work != self.work():
                label = f"{self.name or 'No name'}, {self.tally()}"
                undo = self.shelf.add(label, self.work().dumps())
                self.memory.announce(f"{news} What it replaced is set aside.", {"Undo": undo})
            self.memory.forget_drafts()
            items: dict[str, Any] = dict.fromkeys(_items(self._work)) | _items(work)
            self._work = work
            self.memory.keep(items)
            self._show(self.cards, self.panels)

    # What the browser has kept, or another tab has done.

    def _recalled(self, items: dict[str, Any], opening: bool) -> None:
        with self._lock:
            for key, value in items.items():
                try:
                    self._take_in(key, value)
                except InputError as error:
                    self._complain(key, error)
            early, self._early = self._early or [], None
            for name in {name for name, *_ in early if f"answer/{name}" not in items}:
                self._work.answers.pop(name, None)
            for check in early:
                self._add_check(*check)
            self._show(
                [name for name in self.cards if f"answer/{name}" in items],
                [name for name in self.panels if f"sample/{name}" in items],
            )
            if old := items.get(OLD_COPY):
                self.load("The work that this browser kept", json.dumps(old).encode())
                self.memory.keep({OLD_COPY: None})
            if opening and items and self.begun:
                whose = f"{self.name}’s work" if self.name else "Your work"
                actions = {"Start afresh": self.start_afresh}
                self.memory.announce(f"{whose} is back: {self.tally()}", actions)
            elif not opening and items.keys() & self.shelf.entries.keys():
                self.memory.announce("Another tab has set this work aside. See the page's top.")

    def _take_in(self, key: str, value: Any) -> None:
        kind, _, name = key.partition("/")
        if kind == "name":
            self._work.name = str(value or "")[:MAX_NAME]
        elif kind in ("answer", "sample"):
            held: dict[str, Any] = self._work.answers if kind == "answer" else self._work.panels
            if value is None:
                held.pop(name, None)
            else:
                held[check_id(name)] = read_answer(value) if kind == "answer" else read_kept(value)

    def _complain(self, name: str, error: InputError) -> None:
        self.live.say(f"What this browser kept for “{name}” could not be opened. {error}", "error")

    # Bringing the page into line with the record.

    def _show(self, cards: Iterable[str], panels: Iterable[str]) -> None:
        for name in cards:
            self.cards[name].show(self.answer(name))
            self._note_exercise(name)
        for name in panels:
            self._show_panel(name)
        self._draw_gates()
        self.shelf.draw()
        self._changed()

    def _show_panel(self, name: str) -> None:
        panel, kept = self.panels[name], self._work.panels.get(name)
        state = kept.state if kept else self._untouched[name]
        try:
            if state != self._showing[name]:
                restore = panel.prepare(state)
                self._showing[name] = state
                restore()
        except InputError as error:
            self._complain(name, error)

    def _note_exercise(self, name: str) -> None:
        """An exercise that is half worked out on paper must be the same one after a reload."""
        if self.questions[name].kind == "exercise":
            self._work.answers[name] = answer = self.cards[name].answer
            self.memory.suggest(f"answer/{name}", asdict(answer))

    def _draw_gates(self) -> None:
        for gate in self.gates:
            gate.draw(self.answer(gate.question.id))

    def _changed(self) -> None:
        # For the front page, which has no kernel.
        done, before = self.answered(), self.memory.items.get("progress")
        progress = {"answered": sum(done.values()), "questions": len(done)}
        if (before.get("answered") if isinstance(before, dict) else 0) != progress["answered"]:
            self.memory.keep({"progress": progress | {"time": time.time()}})
        for listener in self.listeners:
            listener()
        self._share()

    def _share(self) -> None:
        try:
            self.offer.items = offered(self._work, self.questions) if self.offer.wanted else None
        except Exception:  # The lesson goes on without the board.
            logging.getLogger("acs_teach").exception("Work could not be offered to the board")


def _item(kept: Kept | None) -> dict[str, Any] | None:
    return {"state": kept.state, "estimators": list(kept.estimators)} if kept else None


def _items(work: Work) -> dict[str, Any]:
    answers = {f"answer/{name}": asdict(answer) for name, answer in work.answers.items()}
    samples = {f"sample/{name}": _item(kept) for name, kept in work.panels.items()}
    return {"name": work.name or None} | answers | samples


def _but_seed(state: dict[str, Any] | None) -> dict[str, Any]:
    return (state or {}) | {"seed": None}
