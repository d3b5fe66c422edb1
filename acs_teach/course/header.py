"""The top of a lesson's page: its objectives, and whose work is on it."""

from html import escape
from pathlib import Path

import traitlets

from ..widgets.common import column, html, note, row
from ..widgets.lean import Scripted
from ..widgets.memory import on_binder
from .contents import BUNDLED, NAMES
from .glossary import Glossary, entries
from .prose import asset, to_html
from .record import Record
from .section import Section


class Progress(Scripted):
    _esm = asset("progress.js")
    questions = traitlets.List(traitlets.Any()).tag(sync=True)  # each one's id, and if answered

    def still(self) -> str:
        answered = sum(each[1] for each in self.questions if each)
        return f"<span>Questions answered: {answered} of {len(self.questions)}</span> "


class Header(Section):
    def __init__(self, record: Record) -> None:
        self._record, lesson = record, record.lesson
        facts = [f"Lesson {lesson.number} of {len(NAMES)}"] if lesson.number else []
        if lesson.minutes:
            facts.append(f"about {lesson.minutes} minutes")
        text = f'<p class="acs-kicker">{" · ".join(facts)}</p>'
        if aims := "".join(f"<li>{to_html(aim)}</li>" for aim in lesson.objectives):
            text += f"<p>By the end you can:</p><ul>{aims}</ul>"
        self._name, self._progress = html("", "acs-learner"), Progress()
        afresh = record.live.button("Start afresh", record.start_afresh)
        terms = entries(Path("glossary.ipynb")) or entries(BUNDLED / "glossary.ipynb")
        parts = [html(text), row([self._progress, self._name, afresh], "acs-standing")]
        if on_binder():
            parts.append(html(note("Binder may forget you. Before a break, download your work.")))
        parts += [record.shelf, record.live, record.memory]
        parts.append(Glossary(entries=terms, lesson=lesson.number))
        super().__init__([column(parts, "acs-header", "acs-measure")])
        record.listeners.append(self._draw)
        self._draw()

    def _draw(self) -> None:
        self._name.value = escape(self._record.name)
        self._progress.questions = list(self._record.answered().items())
