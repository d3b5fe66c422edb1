"""Many confidence intervals against the truth, with the true coverage."""

from functools import partial

import ipywidgets as w
import numpy as np

from ...arrays import Floats
from ...designs.rule import sample_space
from ...drawing.interval_plot import Spans, sketch_intervals
from ...errors import OwnCodeError, TooLargeError
from ...estimators import label_of
from ...estimators.estimate import INTERVALS, Estimate
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...estimators.murthy import Murthy
from ...estimators.own import plain_name
from ...inference.distribution import Outcomes, verdicts
from ...tables import Table, number, percent
from ..common import Live, html, note, row, show
from ..drawing.plot import Plot
from ..lean import LeanBox
from .estimates import offer_estimators
from .sampling import Pile
from .state import State

SHOWN = 50


class Intervals(LeanBox):
    """A panel that is `alone` beside the grid gets a taller plot."""

    title = "Intervals"

    def __init__(self, state: State, live: Live, alone: bool) -> None:
        self._state, self._live, self._round = state, live, 0
        self.plot, self._height = Plot(), 380 if alone else 290
        self.caption = self._news = ""
        self._estimator = live.watch(w.Dropdown(description="Estimator"), lambda _: self._paint())
        self._method = live.watch(
            w.Dropdown(description="Interval", options=INTERVALS, value=state.interval),
            lambda method: state.set(interval=method),
        )
        self._method.add_class("acs-setting-interval")
        self._heading, self._numbers = html(), html()
        self._coverage: tuple[object, str] = (None, "")
        again = live.button(f"{SHOWN} new samples", self._again)
        controls = row([self._estimator, self._method, again])
        children = (self._heading, self.plot, controls, self._numbers)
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
        self._live.say(self._news)

    def _paint(self) -> None:
        try:
            show(self.plot, True)
            self._paint_intervals()
        except OwnCodeError as error:
            show(self.plot, False)
            self._heading.value, self._numbers.value, self._news = note(str(error)), "", str(error)

    def _paint_intervals(self) -> None:
        state, name = self._state, self._estimator.value
        if name is None:
            return
        truth, seed = state.target.mean, (state.scene.seed, self._round)
        result = state.design.simulate(
            state.target, SHOWN, rng=np.random.default_rng(seed), estimators=[name]
        )[name]
        spans = Spans(result.mean, *result.confidence_interval(method=state.interval))
        sketch = partial(sketch_intervals, spans, truth, plain_name(name))
        self.plot.show(lambda width: sketch(self.plot.within(self._height), width))
        held, low, high, missing = np.bincount(verdicts(spans.low, spans.high, truth), minlength=4)
        self.caption = f"{held} of these {SHOWN} intervals hold the truth"
        self.caption += f"; {missing} cannot be formed" if missing else ""
        misses = f" Too low: {low}. Too high: {high}." if low or high else ""
        self._news = f"{self.caption}.{misses}"
        rule = _rule(spans, np.sqrt(result.var_mean.clip(0)), state.interval)
        self._heading.value = f'<p class="acs-heading">{self.caption} <small>{rule}</small></p>'
        if (wanted := (state.design, state.target, name)) != self._coverage[0]:
            self._coverage = wanted, self._coverage_html(name)
        self._numbers.value = self._coverage[1]

    def _coverage_html(self, name: str) -> str:
        design, population = self._state.design, self._state.target
        space = sample_space(design, population)
        try:
            outcomes = Outcomes.exact(space, name, 60_000, with_variance=True)
        except TooLargeError:
            pile = Pile(space, [name], (self._state.scene.seed, 1))
            most = 20 * space.quick_batch if self._state.scene.measure.detection else 10_000
            pile.grow_to(min(1000 if name == Murthy.name else 10_000, most))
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
        return Table(columns, rows, f"{label_of(name)} over {how}")._repr_html_() + note(error)


def _rule(spans: Spans, se: Floats, method: str) -> str:
    """How the intervals are made. The multiplier is read off them, so it is the one in use."""
    if not (wide := (se > 0) & (spans.mean > 0) & ~np.isnan(spans.high)).any():
        return ""
    mean, high, se = spans.mean[wide], spans.high[wide], se[wide]
    if method == "log":
        used = np.log(high / mean) / np.sqrt(np.log1p((se / mean) ** 2))
    else:
        used = (high - mean) / se
    ends = dict.fromkeys(number(float(end), 3) for end in (used.min(), used.max()))
    return f"estimate ± {' to '.join(ends)} SE{', on the log scale' if method == 'log' else ''}"
