"""This sample's estimates, and their working."""

import math
from collections.abc import Collection, Iterable, Sequence
from html import escape
from typing import Any

import ipywidgets as w

from ...designs.sample import Sample, available_estimates, headline, measured_working
from ...errors import InputError
from ...estimators import label_of, one_unit
from ...estimators.estimate import Estimate, grouped_notes
from ...estimators.initial_sample import InitialSample
from ...estimators.own import plain_name, refusal
from ...tables import html_row, html_table, number
from ...working import NETWORK_COLORS
from ..common import Fold, Live, column, html, note
from ..lean import LeanHTML
from .measure_form import measure_words
from .state import State

TABLES = ("estimates", "means", "networks")


def options_for(state: State, name: str) -> dict[str, Any]:
    """The one-unit variance method, where it is chosen and applies."""
    applies = state.sample.findings.is_one_unit and name in one_unit.APPLIES_TO
    applies = applies and not state.scene.measure
    return {"variance": state.variance} if applies and state.variance != "none" else {}


def current(state: State) -> list[Estimate]:
    sample = state.sample
    if not sample.complete or state.stepping:
        return []
    estimates = available_estimates(sample, state.estimators, state.scene.measure)
    return [
        sample.estimate(e.name, **options) if (options := options_for(state, e.name)) else e
        for e in estimates
    ]


def offer_estimators(menu: w.Dropdown, names: Sequence[str], liked: Iterable[str]) -> None:
    """Fill a menu. It keeps its choice if it can, or else takes the first that is `liked`."""
    chosen, options = menu.value, tuple((label_of(name), name) for name in names)
    if options != menu.options:
        menu.options = options
        menu.value = next(name for name in (chosen, *liked, *names) if name in names)


def swatch(name: str) -> str:
    color = plain_name(name).lower()
    return f'<i class="acs-swatch" style="background:var(--acs-{color})"></i>{label_of(name)}'


def gauge_html(sample: Sample) -> str:
    if not (gauge := sample.findings.gauge):
        return ""
    return (
        f'<p class="acs-gauge"><label>{escape(gauge.label)}: <b>{gauge.used:,} of '
        f"{gauge.limit:,}</b> "
        f'<progress max="{gauge.limit}" value="{gauge.used}"></progress></label></p>'
    )


def table_html(
    names: Sequence[str], estimates: Sequence[Estimate], method: str, truth: str = ""
) -> str:
    rows = []
    for index, name in enumerate(names):
        cells = ["—"] * 4
        label = swatch(name)
        if estimates:
            e = estimates[index]
            low, high = e.confidence_interval(method=method)
            span = "—" if math.isnan(low) else f"{number(low, 3)} to {number(high, 3)}"
            cells = [number(e.mean), number(e.total), number(e.se_mean), span]
            label += ' <small class="acs-biased">biased</small>' if e.biased else ""
        rows.append(html_row(label, cells))
    interval = "95% interval" if method == "normal" else f"95% {method} interval"
    heads = ("estimator", "mean", "total", "SE of mean", interval)
    return html_table(heads, [*rows, truth]) + "".join(map(note, grouped_notes(list(estimates))))


def means_html(names: Sequence[str], estimates: Sequence[Estimate], truth: str) -> str:
    """Estimates with no verdict and no margin, for lessons that have not come to those yet."""
    means = [number(e.mean) for e in estimates] or ["—"] * len(names)
    rows = [html_row(swatch(name), [mean]) for name, mean in zip(names, means, strict=True)]
    return html_table(("estimator", "mean per cell"), [*rows, truth])


def networks_html(sample: Sample) -> str:
    rows = [
        html_row(
            f'<b class="acs-network acs-network-{i % NETWORK_COLORS}">{n.name}</b>',
            [f"{n.size:,}", number(n.total), number(n.total / n.size)],
        )
        for i, n in enumerate(sample.networks[:26])
    ]
    if not rows:
        return note("No network that meets the condition has been found yet.")
    more = len(sample.networks) - 26
    heads = ("network", "cells", "total", "mean")
    return html_table(heads, rows) + note(f"… and {more:,} more." if more > 0 else "")


class Estimates(LeanHTML):
    """The "This sample" line, over a table of estimates, of networks, or both."""

    def __init__(self, state: State, panels: Collection[str]) -> None:
        super().__init__(_dom_classes=("acs-estimates",))
        self._state, self._tables = state, {*panels} & {*TABLES}

    def draw(self, estimates: list[Estimate]) -> None:
        state, sample, scene = self._state, self._state.sample, self._state.scene
        how = f"drawn from seed {scene.seed}" if scene.random else "picked by eye, not at random"
        title = "This sample is still growing" if state.stepping else headline(sample)
        parts = [
            f'<p class="acs-heading">{escape(title)} <small>'
            f"{how if scene.cells else ''}</small></p>"
        ]
        if not state.takes_more:
            parts.append(gauge_html(sample))
        if "networks" in self._tables and not state.stepping:
            parts.append(networks_html(sample))
        if (words := measure_words(state.target)) and self._tables - {"networks"}:
            parts.append(f"<p><b>Estimates {escape(words)}</b></p>")
        mean, total = number(state.target.mean), number(state.target.total)
        if "estimates" in self._tables:
            truth = html_row("the truth", [mean, total, "", ""], "acs-truth")
            truth = truth if state.truth_known else ""
            parts.append(table_html(state.estimators, estimates, state.interval, truth))
        elif "means" in self._tables:
            truth = html_row("the truth", [mean], "acs-truth") if state.truth_known else ""
            parts.append(means_html(state.estimators, estimates, truth))
        elif scene.revealed:
            words = f"The true total is <b>{total}</b>, a mean of {mean} per cell."
            parts.append(f'<p class="acs-truth">{words}</p>')
        parts = parts if scene.cells or self._tables else []
        parts += [note(str(refusal(name))) for name in state.own if name not in state.offered]
        self.value = "".join(parts)


class WorkingFold(Fold):
    def __init__(self, state: State, live: Live) -> None:
        super().__init__(live, "Show the working", self._build_body, "acs-working-fold")
        self._state, self._live = state, live
        self.on_open = self.draw

    @property
    def showing(self) -> str | None:
        """The estimator that is worked out, if the fold is open."""
        return self._choice.value if self.opened else None

    def _build_body(self) -> w.Box:
        self._choice = w.Dropdown(description="Estimator", _dom_classes=("acs-setting-working",))
        self._text = html()
        self._live.watch(self._choice, lambda _: self._write())
        return column([self._choice, self._text], "acs-inset")

    def draw(self) -> None:
        if not self.opened:
            return
        names = self._state.estimators
        offer_estimators(
            self._choice, names, [name for name in names if name != InitialSample.name]
        )
        self._write()

    def _write(self) -> None:
        state, name = self._state, self._choice.value
        if name is None or state.stepping or not state.sample.complete:
            self._text.value = note("The working appears when the sample is complete.")
            return
        try:
            if measure := state.scene.measure:
                working = measured_working(state.sample, name, measure)
            else:
                working = state.sample.working(name, **options_for(state, name))
            self._text.value = working._repr_html_()
        except InputError as error:
            self._text.value = note(str(error))
