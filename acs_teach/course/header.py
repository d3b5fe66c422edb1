"""The top of a lesson's page: its objectives, and whose work is on it."""

from __future__ import annotations

from html import escape

from ..widgets.common import column, html, note, row
from ..widgets.memory import on_binder
from .contents import NAMES
from .prose import to_html
from .record import Record
from .section import Section


class Header(Section):
    def __init__(self, record: Record) -> None:
        self._record, lesson = record, record.lesson
        facts = [f"Lesson {lesson.number} of {len(NAMES)}"] if lesson.number else []
        if lesson.minutes:
            facts.append(f"about {lesson.minutes} minutes")
        text = f'<p class="acs-kicker">{" · ".join(facts)}</p>'
        if aims := "".join(f"<li>{to_html(aim)}</li>" for aim in lesson.objectives):
            text += f"<p>By the end you can:</p><ul>{aims}</ul>"
        advice = "This browser keeps your work as you go. "
        if on_binder():
            advice += "Binder's address can change, so before a break download it at the foot."
        else:
            advice += "If it shows someone else's, start afresh."
        self._tally = html()
        afresh = record.live.button("Start afresh", record.start_afresh)
        status = row([self._tally, afresh], "acs-standing")
        parts = [html(text), status, html(note(advice)), record.shelf, record.live, record.memory]
        super().__init__([column(parts, "acs-header", "acs-measure")])
        record.listeners.append(self._draw)
        self._draw()

    def _draw(self) -> None:
        name = self._record.name
        self._tally.value = self._record.tally() + (f" <b>{escape(name)}</b>" if name else "")
