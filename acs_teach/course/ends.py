"""The two ends of a lesson's page: objectives at the top, and saving and links at the foot."""

from __future__ import annotations

from html import escape
from typing import Any

import ipywidgets as w
from IPython.display import HTML, display

from ..errors import InputError
from ..widgets.common import Browser, Live, Upload, column, html, note, row, show
from .contents import NAMES, TITLES, Outline
from .prose import to_html
from .record import Record
from .report import report, tally
from .section import Section
from .work import MAX_BYTES, MAX_NAME, file_stem


class Header(Section):
    """It also leaves a copy of the work in the browser, and offers it back on the next visit."""

    def __init__(self, record: Record) -> None:
        self._record, self._live, lesson = record, Live(), record.lesson
        self._key, self._remembered, self._begun = f"acs-work:{lesson.name}", "", False
        self._browser = Browser(self._live, self._key, self._offer)
        self._offering = column([], "acs-offer")
        show(self._offering, False)
        facts = [f"Lesson {lesson.number} of {len(NAMES)}"] * bool(lesson.number)
        facts += [f"about {lesson.minutes} minutes"] * bool(lesson.minutes)
        aims = "".join(f"<li>{to_html(aim)}</li>" for aim in lesson.objectives)
        text = (
            f'<p class="acs-kicker">{" · ".join(facts)}</p>'
            + f"<p>By the end you can:</p><ul>{aims}</ul>" * bool(aims)
            + note(
                "Before a break, download your work at the foot of the page. "
                "Binder forgets everything after ten idle minutes."
            )
        )
        parts = [html(text), self._offering, self._live, self._browser]
        super().__init__([column(parts, "acs-header", "acs-measure")])
        record.listeners.append(self._remember)

    def _remember(self) -> None:
        work = self._record.work()
        if work.answers or work.panels:
            self._begun = True
            self._browser.remember(self._key, work.dumps())

    def _offer(self, text: str) -> None:
        if self._begun or self._remembered:
            return
        self._remembered = text
        self._offering.children = (
            html("<p><b>This browser remembers earlier work on this lesson.</b></p>"),
            row(
                [
                    self._live.button("Carry on with it", self._restore, "acs-primary"),
                    self._live.button("Forget it", self._forget),
                ]
            ),
        )
        show(self._offering, True)

    def _restore(self) -> None:
        self._record.load("The remembered work", self._remembered.encode())
        show(self._offering, False)
        self._live.say("Your answers and samples are back.", "good")

    def _forget(self) -> None:
        self._browser.remember(self._key, "")
        show(self._offering, False)
        self._live.say("The earlier work is forgotten.")


class Footer(Section):
    def __init__(self, record: Record) -> None:
        self._record = record
        self._live = live = Live()
        self._browser, self._tally = Browser(live), html()
        self._name = live.watch(w.Text(record.name, description="Your name"), self._rename)
        buttons = [
            live.button("Download my work", self._download, "acs-primary"),
            live.button("Download a report", self._download_report),
            Upload(live, "Load saved work", ".json,.html", MAX_BYTES, self._load),
        ]
        advice = note(
            "The report is a page to read, print or hand in. Load either file here to carry on; "
            "it replaces what is on this page. The server keeps nothing, and Binder forgets "
            "everything after ten idle minutes."
        )
        parts = [self._tally, self._name, row(buttons), live, html(advice), self._browser]
        super().__init__([column(parts, "acs-footer", "acs-measure")])
        record.listeners.append(self._draw)
        self._draw()

    def _draw(self) -> None:
        if self._name.value.strip()[:MAX_NAME] != self._record.name:
            self._name.value = self._record.name
        self._tally.value = f"<h2>Keep your work</h2><p>{tally(self._record)}</p>"

    def _rename(self, name: str) -> None:
        self._record.name = name.strip()[:MAX_NAME]
        self._record.changed()

    def _download(self) -> None:
        work = self._record.work()
        self._send(f"{file_stem(work)}.json", work.dumps(), "application/json")

    def _download_report(self) -> None:
        if not self._record.name:
            self._browser.move_focus(".widget-text input")
            raise InputError("Type your name first, so that the report says whose it is.")
        self._send(f"{file_stem(self._record.work())}.html", report(self._record), "text/html")

    def _send(self, filename: str, text: str, mime: str) -> None:
        self._browser.download(filename, text, mime)
        self._live.say(f"Look for {filename} among your downloads.", "good")

    def _load(self, filename: str, content: bytes) -> None:
        try:
            self._record.load(filename, content)
        except InputError as error:
            raise InputError(f"{error} Nothing on this page has changed.") from None
        self._live.say(f"Loaded {filename}. Your answers and samples are back.", "good")

    def _ipython_display_(self, **_: Any) -> None:
        # JupyterLab opens links to notebooks from plain output, but not from within a widget.
        display(self._repr_mimebundle_(), raw=True)
        display(HTML(links(self._record.lesson)))


def links(lesson: Outline) -> str:
    def link(name: str, label: str, title: str) -> str:
        # Without a target, Voilà would open a new tab and leave this kernel running.
        return f'<a href="{name}.ipynb" target="_self"><small>{label}</small> {escape(title)}</a>'

    def to_lesson(number: int, label: str) -> str:
        if lesson.number and 1 <= number <= len(NAMES):
            return link(NAMES[number - 1], label, f"{number}. {TITLES[NAMES[number - 1]]}")
        if number > lesson.number:
            return link("sandbox", label, "The sandbox")
        return link("index", label, "The front page")

    return (
        '<nav class="acs-pager" aria-label="Lessons">'
        + to_lesson(lesson.number - 1, "← Previous")
        + to_lesson(lesson.number + 1, "Next →")
        + '<p><a href="index.ipynb" target="_self">All lessons</a> · '
        + '<a href="glossary.ipynb">Glossary</a>'
        + "</p></nav>"
    )
