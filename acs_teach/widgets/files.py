"""Uploads: show the file, ask what it leaves open, and say how it was read."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w

from ..errors import InputError
from ..fielddata import SurveyedPlots, read_plots
from ..fielddata.surveyed_plots import survey_headline
from ..numerals import parse_number
from ..population.neighborhoods import NAMED
from ..population.reading import MAX_BYTES, Ambiguity, AmbiguousError, preview, read_population
from ..population.reading import Upload as Uploaded
from .common import Browser, Live, Panel, Upload, column, html, note, replace_children, row, show
from .explorer.estimates import table_html
from .explorer.population_form import adopt
from .explorer.state import State

_ACCEPT = ".csv,.tsv,.txt,.dat,.xlsx"


class FileForm(w.Box):
    """`read(name, data, options)` uses the file, and returns the sentences that say how.

    `settings` are widgets for options that are always on offer; "" leaves an option unsaid.
    """

    def __init__(
        self, read: Callable[[str, bytes, dict[str, Any]], list[str]], settings: dict[str, Any]
    ) -> None:
        self._read, self._settings = read, settings
        self._file: tuple[str, bytes] | None = None
        self._answers: dict[str, tuple[Ambiguity, Any]] = {}
        self.live = live = Live()
        self._questions, self._notes, self._preview = column([]), html(), html()
        for widget in settings.values():
            live.watch(widget, lambda _: self._try())
        upload = Upload(live, "Choose a file", _ACCEPT, MAX_BYTES, self._take)
        limits = html(note(f"CSV, TSV, text or xlsx, up to {MAX_BYTES // 10**6} MB."))
        top = row([upload, *settings.values(), limits], "acs-form")
        children = (top, live, self._questions, self._notes, self._preview)
        super().__init__(children, _dom_classes=("acs-column", "acs-file"))

    def _take(self, name: str, data: bytes) -> None:
        self._file, self._answers = (name, data), {}
        replace_children(self._questions, [])
        self._try()

    def _options(self) -> dict[str, Any]:
        options = {name: widget.value for name, widget in self._settings.items()}
        for name, (question, widget) in self._answers.items():
            if question.choices:
                options[name] = None if widget.value == "" else question.choices[widget.value][1]
            elif widget.value.strip():
                options[name] = parse_number("Answer", widget.value)
        return {name: value for name, value in options.items() if value not in (None, "")}

    def _try(self) -> None:
        if self._file is None:
            return
        (name, data), options = self._file, self._options()
        table = preview(data, **options)
        self._preview.value = "" if table is None else table._repr_html_()
        self._notes.value = ""
        try:
            notes = self._read(name, data, options)
        except AmbiguousError as error:
            self._ask([q for q in error.questions if q.option not in self._answers])
            self.live.say(f"{name} leaves something open. Please answer below.")
        except InputError as error:
            self.live.say(f"{name}: {error}", "error")
        else:
            self._notes.value = f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in notes)}</ul>"
            self.live.say(f"{name} was read like this:", "good")

    def _ask(self, questions: list[Ambiguity]) -> None:
        for question in questions:
            labels = [(label, index) for index, (label, _) in enumerate(question.choices)]
            # A question can quote the file, so it is escaped and kept out of the label.
            answer = (
                w.Dropdown(options=[("choose…", ""), *labels], description="Answer")
                if labels
                else w.Text(description="Answer", continuous_update=False)
            )
            self._answers[question.option] = (
                question,
                self.live.watch(answer, lambda _: self._try()),
            )
            text = html(f"<p>{escape(question.cause)} <b>{escape(question.text)}</b></p>")
            self._questions.children = (*self._questions.children, column([text, answer]))


def population_upload(state: State) -> FileForm:
    def read(name: str, data: bytes, options: dict[str, Any]) -> list[str]:
        population = read_population(Uploaded(data, name), **options)
        if not population.is_complete:
            raise InputError(
                "Exploring needs the whole population, but some cells are unsurveyed. If they are "
                "empty or outside the study area, say so. For a real survey, see lesson 12."
            )
        adopt(state, population)
        return population.notes

    forms = [
        ("detect", ""),
        ("a grid", "grid"),
        ("a row per cell", "cells"),
        ("points", "points"),
    ]
    form = FileForm(read, {"form": w.Dropdown(description="Read as", options=forms)})
    form.add_class("acs-inset")
    return form


def plot_analysis() -> PlotAnalysis:
    """Show a page that estimates from an uploaded file of surveyed plots.

    Returns
    -------
    widget
        End a notebook's cell with it to show it.

    See Also
    --------
    read_plots : The same in code.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.plot_analysis()
    <PlotAnalysis: display it in a notebook>
    """
    return PlotAnalysis()


class PlotAnalysis(Panel):
    def __init__(self) -> None:
        settings = {
            "threshold": w.FloatText(1, description="Threshold"),
            "neighborhood": w.Dropdown(description="Neighborhood", options=list(NAMED)),
        }
        form = FileForm(self._read, settings)
        self._plots: SurveyedPlots | None = None
        self._results, self._browser = html("", "acs-estimates"), Browser(form.live)
        self._save_button = form.live.button("Estimates CSV", self._download)
        show(self._save_button, False)
        super().__init__([form, self._results, self._save_button, self._browser], "acs-plots")

    def _read(self, name: str, data: bytes, options: dict[str, Any]) -> list[str]:
        self._results.value = ""
        show(self._save_button, False)
        self._plots = plots = read_plots(data, **options)
        names = plots.estimators[:4]
        table = table_html(names, [plots.estimate(each) for each in names], "normal")
        self._results.value = f'<p class="acs-heading">{escape(survey_headline(plots))}</p>{table}'
        show(self._save_button, True)
        return list(plots.notes)

    def _download(self) -> None:
        assert self._plots
        self._browser.download("estimates.csv", self._plots.estimates().to_csv())
