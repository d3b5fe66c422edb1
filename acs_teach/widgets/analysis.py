"""The page for a finished survey: from a file of its plots, or from its networks, typed in."""

from __future__ import annotations

from html import escape
from math import isnan
from typing import Any

import ipywidgets as w

from ..errors import InputError
from ..estimators.estimate import Estimate, estimate_table
from ..estimators.ratio import BIASED
from ..fielddata import NetworkSummary, SurveyedPlots, from_networks, read_plots
from ..fielddata.summary import KINDS
from ..fielddata.surveyed_plots import measured_estimates, survey_headline
from ..numerals import parse_number
from ..population.condition import is_more_than_zero
from ..population.measure import Measure
from ..population.neighborhoods import NAMES
from ..population.reading.limits import Uploaded
from ..tables import number
from ..working import letter
from .common import Browser, Fold, Live, Panel, column, html, note, row, show
from .explorer.estimates import table_html
from .files import FileForm
from .lean import LeanBox

_MOST_NETWORKS = 26


def plot_analysis() -> PlotAnalysis:
    """Show a page that estimates from a file of surveyed plots, or from networks typed in.

    Returns
    -------
    PlotAnalysis
        A widget. End a notebook's cell with it.

    See Also
    --------
    read_plots, from_networks : The same in code.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.plot_analysis()
    <PlotAnalysis: display it in a notebook>
    """
    return PlotAnalysis()


def _box(label: str, value: str = "", hint: str = "") -> w.Text:
    return w.Text(value, description=label, placeholder=hint, continuous_update=False)


class PlotAnalysis(Panel):
    def __init__(self) -> None:
        self._threshold = _box("Threshold", "1", "1, or >0")
        self._neighborhood = w.Dropdown(description="Neighborhood", options=NAMES)
        starts = ("as the file suggests", "simple random")
        self._start = w.Dropdown(description="Start", options=starts)
        self._detection = _box("Detection", "", "1, or 0.8")
        controls = [self._threshold, self._neighborhood, self._start, self._detection]
        form = FileForm(self._read, controls, "CSV, TSV, text or xlsx", self._clear)
        self._plots: SurveyedPlots | None = None
        self._results, self._browser = html("", "acs-estimates"), Browser(form.live)
        self._save_button = form.live.button("Estimates CSV", self._download)
        self._clear()
        typed = Fold(form.live, "No file? Type in the networks", _NetworkTable)
        *asking, account = form.children
        form.children = (*asking, self._results, row([self._save_button]), account)
        super().__init__([form, typed, self._browser], "acs-plots")

    def _clear(self) -> None:
        self._results.value = ""
        show(self._save_button, False)

    def _read(self, file: Uploaded, options: dict[str, Any]) -> str:
        typed = self._threshold.value
        options = options | {
            "threshold": typed if is_more_than_zero(typed) else parse_number("Threshold", typed),
            "neighborhood": self._neighborhood.value,
        }
        if self._start.value == "simple random":
            options |= {"strata": False, "units": False}
            if isinstance(options.get("n"), dict):
                options["n"] = sum(options["n"].values())
        self._plots = plots = read_plots(file, **options)
        self._corrected: list[Estimate] = []
        table = _table([*map(plots.estimate, plots.estimators[:4])])
        if typed := self._detection.value.strip():
            g = parse_number("Detection", typed)
            self._corrected = measured_estimates(plots, Measure(detection=g))
            table = _table(self._corrected, f"Corrected for a detection of {g:g}")
        table += "".join(_second_variable(plots, name) for name in plots.variables)
        self._results.value = f'<p class="acs-heading">{escape(survey_headline(plots))}</p>{table}'
        show(self._save_button, True)
        return f"it is analyzed by the design {plots.design}."

    def _download(self) -> None:
        assert self._plots
        table = estimate_table(self._corrected) if self._corrected else self._plots.estimates()
        self._browser.download("estimates.csv", table.to_csv())


def _table(estimates: list[Estimate], title: str = "") -> str:
    heading = f"<p><b>{escape(title)}</b></p>" if title else ""
    return heading + table_html([e.name for e in estimates[:4]], estimates[:4], "normal")


def _second_variable(plots: SurveyedPlots, name: str) -> str:
    try:
        estimates = measured_estimates(plots, Measure(of=name))
        ratio = plots.ratio(estimates[:3][-1].name, to=name)
    except InputError as error:
        return note(str(error))
    line = (
        f"By {ratio.name}, the count for each unit of {name}, as recorded, is "
        f"{number(ratio.value)}, with a standard error of {number(ratio.se)}. {BIASED}"
    )
    return _table(estimates, f"Estimates of {name}") + note(
        ratio.note if isnan(ratio.value) else line
    )


class _NetworkTable(LeanBox):
    """`from_networks`, with a row of boxes for each network."""

    def __init__(self) -> None:
        self._live = live = Live()
        self._sizes = [_box("Cells in the area, N"), _box("Initial cells, n")]
        self._replace = w.Checkbox(description="With replacement", indent=False)
        self._choice = w.Dropdown(description="Working for", options=[kind.name for kind in KINDS])
        for widget in (*self._sizes, self._replace, self._choice):
            live.watch(widget, self._update)
        heads = "".join(f"<span>{head}</span>" for head in ("", "cells", "total", "draws in it"))
        self._rows = column([html(f'<p aria-hidden="true">{heads}</p>')], "acs-typed-networks")
        self._boxes: list[list[w.Text]] = []
        self._results, self._working = html("", "acs-estimates"), html()
        self._more = live.button("Add a network", self._add)
        self._add()
        self._add()
        self._update()
        about = note(
            "For a simple random start. Leave out edge cells, and draws that found nothing. "
            "A drawn cell with a count below the threshold is a network of one cell."
        )
        top = row([*self._sizes, self._replace], "acs-form")
        children = (html(about), top, self._rows, row([self._more]), live, self._results)
        classes = ("acs-column", "acs-inset", "acs-summary")
        super().__init__((*children, self._choice, self._working), _dom_classes=classes)

    def _add(self) -> None:
        name = letter(len(self._boxes))
        boxes = [_box(f"{name}: cells"), _box(f"{name}: total"), _box(f"{name}: draws", hint="1")]
        self._boxes.append([self._live.watch(box, self._update) for box in boxes])
        self._rows.children = (*self._rows.children, row([html(f"<b>{name}</b>"), *boxes]))
        show(self._more, len(self._boxes) < _MOST_NETWORKS)

    def _summary(self) -> NetworkSummary | None:
        """None while a box that is needed is still empty."""
        used = [boxes for boxes in self._boxes if any(box.value.strip() for box in boxes)]
        needed = [*self._sizes, *(box for boxes in used for box in boxes[:2])]
        if not used or not all(box.value.strip() for box in needed):
            return None
        if used != self._boxes[: len(used)]:
            raise InputError("Fill the rows from the top, so that the networks keep their letters.")
        sizes, *networks = (
            [parse_number(box.description, box.value) for box in boxes if box.value.strip()]
            for boxes in (self._sizes, *used)
        )
        given: dict[str, Any] = dict(zip(("cells", "n"), sizes, strict=True))
        return from_networks(networks, **given, replace=self._replace.value)

    def _update(self, _: Any = None) -> None:
        self._results.value = self._working.value = ""
        show(self._choice, False)
        if (summary := self._summary()) is None:
            self._live.say("Give N, n, and the cells and total of each network found.")
            return
        names = summary.estimators
        self._results.value = table_html(names, [*map(summary.estimate, names)], "normal")
        self._working.value = summary.working(self._choice.value)._repr_html_()
        show(self._choice, True)
        self._live.say("")
