"""Many confidence intervals against the truth, with the true coverage."""

from __future__ import annotations

from html import escape

import ipywidgets as w
import numpy as np

from ...designs.base import sample_space
from ...errors import TooLargeError
from ...estimators import LABELS
from ...estimators.estimate import INTERVALS, Estimate
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...estimators.murthy import Murthy
from ...inference.distribution import Outcomes, verdicts
from ...tables import Table, number, percent
from ..common import Live, html, note, row, styled
from ..drawing.histograms import Axis
from ..drawing.marks import Canvas, Label, rectangles, segments
from .estimates import offer_estimators
from .sampling import Pile
from .state import State

SHOWN = 50


class Intervals(w.Box):
    title = "Intervals"

    def __init__(self, state: State, live: Live) -> None:
        self._state, self._round = state, 0
        self._canvas = canvas = Canvas(left=46, right=8, top=14, bottom=8)
        self._guides = canvas.strokes(1, "line")
        self._bars, self._dots = canvas.strokes(2), canvas.fills()
        self._truth = canvas.strokes(1.6, "ink", style="dashed")
        self._ticks, self._misses = (
            canvas.labels(11.5, "end", x_offset=-6),
            canvas.labels(12, bold=True),
        )
        canvas.figure.layout.height = "220px"
        self._estimator = live.watch(w.Dropdown(description="Estimator"), lambda _: self._paint())
        self._method = live.watch(
            w.Dropdown(description="Interval", options=INTERVALS, value=state.interval),
            lambda method: state.set(interval=method),
        )
        self._heading, self._numbers = html(), html()
        self._coverage: tuple[object, str] = (None, "")
        again = live.button(f"{SHOWN} new samples", self._again)
        controls = row([self._estimator, self._method, again])
        children = (self._heading, styled(canvas.figure, "acs-plot"), controls, self._numbers)
        super().__init__(children, _dom_classes=("acs-column", "acs-intervals"))

    def draw(self, estimates: list[Estimate]) -> None:
        self._method.value = self._state.interval
        offer_estimators(self._estimator, self._state.estimators, [HansenHurwitz.name])
        self._paint()

    def pause(self) -> None:
        """Nothing runs in the background."""

    def _again(self) -> None:
        self._round += 1
        self._paint()

    def _paint(self) -> None:
        state, name = self._state, self._estimator.value
        if name is None:
            return
        truth, seed = state.population.mean, (state.scene.seed, self._round)
        result = state.design.simulate(
            state.population, SHOWN, rng=np.random.default_rng(seed), estimators=[name]
        )[name]
        low, high = result.confidence_interval(method=state.interval)
        verdict, x = verdicts(low, high, truth), np.arange(SHOWN) + 0.5
        ends = np.concatenate([[0, truth], result.mean, low, high])
        axis = Axis.covering(np.nanmin(ends), max(np.nanquantile(ends, 0.97), 1.2 * truth))
        ticks = axis.place(np.array(axis.ticks))
        bottom, top, middle = (np.clip(axis.place(v), 0, 1) for v in (low, high, result.mean))
        groups, colors = (verdict == 0, verdict != 0), (name, "bad")
        self._canvas.span((0, SHOWN), (0, 1))
        self._guides.draw(segments(0, ticks, SHOWN, ticks))
        self._bars.draw(*(segments(x[g], bottom[g], x[g], top[g]) for g in groups), colors=colors)
        dots = (
            rectangles(x[g] - 0.27, x[g] + 0.27, middle[g] - 0.011, middle[g] + 0.011)
            for g in groups
        )
        self._dots.draw(*dots, colors=colors)
        self._truth.draw(segments(0, axis.place(truth), SHOWN, axis.place(truth)))
        self._ticks.draw(
            Label(0, y, number(v), "muted") for y, v in zip(ticks, axis.ticks, strict=True)
        )
        self._misses.draw(Label(at, 1.035, "×", "bad") for at in x[np.isin(verdict, (1, 2))])
        self.caption = heading = f"{int(groups[0].sum())} of these {SHOWN} intervals hold the truth"
        if missing := int((verdict == 3).sum()):
            self.caption = heading = f"{heading}; {missing} cannot be formed"
        key = f"× a miss; dashed, the true mean {number(truth)}"
        self._heading.value = (
            f'<p class="acs-heading" role="status">{heading} <small>{escape(key)}</small></p>'
        )
        if (wanted := (state.design, state.population, name)) != self._coverage[0]:
            self._coverage = wanted, self._coverage_html(name)
        self._numbers.value = self._coverage[1]

    def _coverage_html(self, name: str) -> str:
        design, population = self._state.design, self._state.population
        try:
            outcomes = Outcomes.exact(
                sample_space(design, population), name, 60_000, with_variance=True
            )
        except TooLargeError:
            pile = Pile(design, population, [name], 0)
            reps = 1000 if name == Murthy.name else 10_000
            while pile.reps < reps:
                pile.grow(reps - pile.reps)
            outcomes = pile.outcomes(name)
        both = [outcomes.coverage(name, population.total, 0.95, method) for method in INTERVALS]
        rows = [
            (c.method, *map(percent, (c.covered, c.too_low, c.too_high, c.undefined))) for c in both
        ]
        how = (
            "all possible samples (exact)"
            if both[0].is_exact
            else f"{outcomes.reps:,} simulated samples"
        )
        columns = ("95% interval", "holds the truth", "too low", "too high", "no interval")
        error = f"Monte Carlo error: ± {percent(both[0].mc_error)}." if outcomes.reps else ""
        return Table(columns, rows, f"{LABELS[name]} over {how}")._repr_html_() + note(error)
