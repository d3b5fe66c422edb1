"""The foot of a lesson's page: saving, loading and handing in, and links to other lessons."""

from html import escape
from typing import Any

import ipywidgets as w
from IPython.display import HTML, display

from ..errors import InputError
from ..widgets.common import Browser, Live, Upload, column, html, note, row
from .contents import CODING_LABS, NAMES, TITLES, Outline
from .record import Record
from .report import report
from .section import Section
from .work import MAX_BYTES, MAX_NAME, file_stem


class Footer(Section):
    def __init__(self, record: Record) -> None:
        self._record = record
        self._live = live = Live()
        self._browser, self._tally = Browser(live), html()
        self._name = live.watch(w.Text(record.name, description="Your name"), record.rename)
        buttons = [
            live.button("Download my work", self._download, "acs-primary"),
            live.button("Download a report", self._download_report),
            Upload(live, "Load saved work", ".json,.html", MAX_BYTES, self._load),
        ]
        advice = note(
            "The report is a page to read, print or hand in. Load either file here to carry on in "
            "another browser. The server saves nothing."
        )
        parts = [self._tally, self._name, row(buttons), live, self._browser, html(advice)]
        super().__init__([column(parts, "acs-footer", "acs-measure")])
        record.listeners.append(self._draw)
        self._draw()

    def _draw(self) -> None:
        if self._name.value.strip()[:MAX_NAME] != self._record.name:
            self._name.value = self._record.name
        self._tally.value = f"<h2>Keep your work</h2><p>{self._record.tally()}</p>"

    def _download(self) -> None:
        work = self._record.work()
        self._hand_over(f"{file_stem(work)}.json", work.dumps(), "application/json")

    def _download_report(self) -> None:
        if not self._record.name:
            self._browser.move_focus(".widget-text input")
            raise InputError("Type your name first, so that the report says whose it is.")
        stem = file_stem(self._record.work())
        if not self._browser.insecure:
            self._hand_over(f"{stem}.html", report(self._record), "text/html")
            return
        self._download()
        self._browser.offer_page("Open the report, to read or print", report(self._record))
        self._live.say(
            f"Hand in {stem}.json, from your downloads. It holds all your work. (On an address "
            "without https, browsers block a report that is saved as a web page.)",
            "good",
        )

    def _hand_over(self, filename: str, text: str, mime: str) -> None:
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
        super()._ipython_display_()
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

    def to_lab(step: int, label: str) -> str:
        labs = dict(enumerate(CODING_LABS.items()))
        beside = list(CODING_LABS).index(lesson.name) + step
        name, title = labs.get(beside, ("../index", "The front page"))
        return link(name, label, title)

    up = "../" if lesson.name in CODING_LABS else ""
    return (
        '<nav class="acs-pager" aria-label="Lessons">'
        + (to_lab(-1, "← Previous") if up else to_lesson(lesson.number - 1, "← Previous"))
        + (to_lab(1, "Next →") if up else to_lesson(lesson.number + 1, "Next →"))
        + f'<p><a href="{up}index.ipynb" target="_self">All lessons</a> · '
        + f'<a href="{up}glossary.ipynb">Glossary</a>'
        + "</p></nav>"
    )
