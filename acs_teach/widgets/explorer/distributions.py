"""The panels about all samples: distributions of the estimates, and of the final size."""

import math
import time
from collections.abc import Callable, Collection, Iterator
from functools import partial
from html import escape

import ipywidgets as w

from ...designs.base import with_draws
from ...drawing.axis import Reference
from ...drawing.histograms import HistogramRow, axis_for, sketch_histograms
from ...drawing.sketch import Sketch
from ...errors import plural
from ...estimators.estimate import Estimate
from ...inference.sample_space import SIZE
from ...tables import percent
from ..common import Fold, Live, html, note, row, show
from ..drawing.plot import Plot
from ..jobs import Job
from ..lean import LeanBox
from . import readings
from .comparison import Contender, budgets, contenders, misfit, sizes
from .measure_form import measure_words
from .sampling import LongRun, LongRuns, Pile
from .state import State

MAX_PILE = 200_000


class Distributions(LeanBox):
    """With `exact` off, the panel starts empty and fills as samples are added.

    A panel that is `alone` beside the grid takes the grid's height.
    """

    title = "Estimates"
    _axis_title = "estimate of the mean"

    def __init__(
        self, state: State, live: Live, exact: bool, controls: Collection[str], alone: bool
    ) -> None:
        self._state, self._live, self._exact, self._alone = state, live, exact, alone
        self._runs, self.plot = LongRuns(state.scene.seed), Plot()
        self._improving, self._piling = Job(live.guard), Job(live.guard)
        self.piles: dict[str, Pile] = {}  # by role
        self._pile_key: object = None
        self._owed, self._stretched = 0, False
        self._yours: dict[str, float] = {}
        self.shown: readings.Shown = []
        self._heading, self._note, self._numbers = html(), html(), html()
        self._key = html("", "acs-fine-print")
        self._toggle = live.button("", self._toggle_exact)
        self._reset = live.button("Reset", self._start_again)
        adders = [live.button(f"+{count}", partial(self.add, count)) for count in (1, 10, 1000)]
        parts = [*adders, self._toggle, self._reset]
        self._pin = live.button("", self._toggle_pin) if "pin" in controls else None
        self._rival: w.Checkbox | None = None
        if "rival" in controls and SIZE not in self.names:
            tick = w.Checkbox(state.rival, description="Compare with no search", indent=False)
            self._rival = live.watch(tick, self._ticked)
        stretch = w.Checkbox(description="Stretch small values", indent=False)
        parts += filter(None, [self._pin, self._rival, live.watch(stretch, self._stretch)])
        self._fold = Fold(live, "These plots as a table", lambda: self._numbers)
        self._fold.on_open = self._paint
        children = (self._heading, self.plot, row(parts), self._key, self._note, self._fold)
        super().__init__(children, _dom_classes=("acs-column", "acs-long-run"))

    @property
    def names(self) -> tuple[str, ...]:
        return self._state.estimators

    @property
    def reps(self) -> int:
        """How many samples the learner has run."""
        return self.piles["own"].reps if self.piles else 0

    @property
    def busy(self) -> bool:
        return self._piling.running

    @property
    def caption(self) -> str:
        run = plural(self.reps, "simulated sample")
        if not self._exact:
            return run if self.reps else "No samples yet"
        own = [row.bars for each, row in self.shown if each.role == "own" and row.bars]
        simulated = [d.name for d in own if not d.is_exact]
        but = f"; {', '.join(simulated)} simulated" if simulated else ""
        every = f"All possible samples (exact{but})"
        every = "Many possible samples (simulated)" if len(simulated) == len(own) else every
        return f"{every}, and your {run}" if self.reps else every

    def draw(self, estimates: list[Estimate]) -> None:
        state = self._state
        self._yours = {e.name: e.mean for e in estimates}
        self._yours |= {SIZE: state.sample.size} if estimates else {}
        self._paint()
        self._improving.start(self._improve())

    def _drop_stale_piles(self) -> None:
        """The settings may have changed while another tab was showing."""
        state = self._state
        key = (state.design, state.target, self.names, state.rival, state.pinned)
        if key != self._pile_key:
            self._pile_key = key
            self._empty()

    def pause(self) -> None:
        self._improving.stop()
        self._piling.stop()
        self._owed = 0

    def add(self, count: int) -> None:
        """Simulate more samples. A single one is shown on the grid as well."""
        state = self._state
        if count == 1:
            state.draw(design=state.design)
        self._drop_stale_piles()
        if not self.piles:
            rows = self._contenders()
            for index, (role, run) in enumerate({each.role: each.run for each in rows}.items()):
                names = [each.name for each in rows if each.role == role]
                self.piles[role] = Pile(run.space, names, (state.scene.seed, 2, index))
        if count > 1:
            self._owed = min(self._owed + count, MAX_PILE - self.reps)
            self._piling.start(self._pile_up(max(1, count // 10)))
            return
        self.piles["own"].add_one(state.scene.detected, state.sample.findings.draws)
        self._keep_up()
        self._paint()
        self.plot.drop()
        if not state.stepping:
            self._live.say(readings.one_survey(self.shown, state.sample.size, self._truth))

    def _keep_up(self) -> None:
        for pile in self.piles.values():
            pile.grow_to(self.reps)

    def _pile_up(self, stride: int) -> Iterator[float]:
        calm = self._state.speed == "instant"
        while self._owed > 0:
            began = time.perf_counter()
            goal = 0 if calm else max(self._owed - max(stride, self._owed // 10), 0)
            while self._owed > goal and time.perf_counter() - began < 0.05:
                self._owed -= self.piles["own"].grow(min(self._owed - goal, 1000))
                self._keep_up()
            self._paint()
            yield 0.1 if self._owed > 0 else 0
        self._live.say(readings.so_far(self.shown, self.reps, self._truth))

    @property
    def _truth(self) -> float:
        return self._state.target.mean

    def _empty(self) -> None:
        self._piling.stop()
        self.piles, self._owed = {}, 0

    def _start_again(self) -> None:
        self._empty()
        self._paint()
        self._tell()

    def _toggle_exact(self) -> None:
        self._exact = not self._exact
        self._paint()
        self._tell()

    def _tell(self) -> None:
        if self._exact:
            self._live.say(readings.in_the_long_run(self.shown, self._truth))
        elif self.reps:
            self._live.say(readings.so_far(self.shown, self.reps, self._truth))
        else:
            self._live.say("The plot is empty. Press +1 to run a survey.")

    def _toggle_pin(self) -> None:
        state = self._state
        if state.pinned:
            state.set(pinned=None)
            self._live.say("Unpinned.")
        else:
            self._exact = True  # a pile is dropped when the design changes
            state.set(pinned=state.design)
            self._live.say("Pinned. Now change the design, and the two will share one axis.")

    def _ticked(self, rival: bool) -> None:
        if rival != self._state.rival:
            self._state.set(rival=rival)

    def _stretch(self, stretched: bool) -> None:
        self._stretched = stretched
        self._paint()

    def _contenders(self, own: LongRun | None = None) -> list[Contender]:
        state = self._state
        own = own or self._runs.get(state.design, state.target, len(state.scene.cells))
        rival = state.rival and SIZE not in self.names
        return contenders(self._runs, own, self.names, rival, state.pinned)

    def _improve(self) -> Iterator[float]:
        yield 0.15
        # A better figure for the design's size can call for another rival, so look again.
        while rough := [s for each, _ in self.shown for s in each.sources if not s.finished]:
            for source in rough:
                yield from source.improve()
            self._paint()
        # Get ready for the next click, which will most likely add a draw.
        state = self._state
        if state.takes_more and not state.closed().all() and not state.scene.random:
            draws = len(state.scene.cells) + 1
            run = self._runs.get(with_draws(state.design, draws), state.target, draws)
            if run.design.estimators != state.design.estimators:
                return
            for each in (rows := self._contenders(run)):
                yield 0.01
                for source in each.sources:
                    yield from source.improve()
            yield 0.01
            if not self.piles:
                self._sketcher(rows)[1](self.plot.sensor.width)  # its layout is kept

    def _facts(self, each: Contender, limits: list[int]) -> list[str]:
        return [readings.cells(each.run.cells(each.name))]

    def _row(self, each: Contender, limits: list[int]) -> HistogramRow:
        pile = self.piles.get(each.role)
        return HistogramRow(
            each.title,
            each.color,
            each.source.distribution if self._exact else None,
            self._facts(each, limits),
            self._yours.get(each.name, math.nan) if each.role == "own" else math.nan,
            each.group,
            pile.distribution(each.name) if pile and pile.reps else None,
            each.run.summary(each.name),
        )

    def _sketcher(self, rows: list[Contender]) -> tuple[readings.Shown, Callable[[int], Sketch]]:
        size = SIZE in self.names
        limits = budgets(rows) if size else []
        shown = [(each, self._row(each, limits)) for each in rows]
        # The axis is that of all samples, so it holds still while a pile grows.
        every = [d for each in rows if (d := each.source.distribution)]
        axis = axis_for(every, *(limits if size else [self._truth]), whole=size)
        sketch = partial(
            sketch_histograms,
            [row for _, row in shown],
            f"{self._axis_title} (stretched)" if self._stretched else self._axis_title,
            None if size else self._truth,
            [Reference(limit, f"budget {limit:,}", "bad") for limit in limits],
            axis.stretched() if self._stretched else axis,
        )
        return shown, lambda width: sketch(self.plot.within(350 if self._alone else 280), width)

    def _paint(self) -> None:
        self._drop_stale_piles()
        state, rows = self._state, self._contenders()
        self.shown, sketcher = self._sketcher(rows)
        self.plot.show(sketcher)
        about = ["" if rows[-1].group else sizes(state.design), measure_words(state.target)]
        failures = [each.source.error for each in rows if each.name in state.own]
        self._heading.value = (
            f'<p class="acs-heading">{escape(self.caption)} <small>'
            f"{escape(', '.join(filter(None, about)))}</small></p>"
        ) + "".join(f'<p class="acs-biased">{escape(text)}</p>' for text in failures if text)
        own = [each for each in rows if each.role == "own"]
        exact = any(d.is_exact for each in own if (d := each.source.distribution))
        word = "exact" if exact else "long run"
        self._toggle.description = f"Hide {word}" if self._exact else word.capitalize()
        show(self._reset, bool(self.piles))
        if self._pin:
            self._pin.description = "Unpin" if state.pinned else "Pin this design"
        if self._rival:
            self._rival.value = state.rival
        key = [readings.key(self.shown, self._stretched)]
        key += [readings.rival_note(own[0], each) for each in rows if each.role == "rival"]
        self._key.value = note(" ".join(filter(None, key)))
        notes = [misfit(state.pinned, state.target)]
        notes += [each.source.error for each in rows if each.name not in state.own]
        notes += [readings.measure_note(own) if SIZE not in self.names else ""]
        self._note.value = note(" ".join(filter(None, notes)))
        if self._fold.opened:
            self._numbers.value = readings.table(self.shown)._repr_html_()


class Sizes(Distributions):
    title = "Final size"
    _axis_title = "cells observed"

    @property
    def names(self) -> tuple[str, ...]:
        return (SIZE,)

    def _facts(self, each: Contender, limits: list[int]) -> list[str]:
        pile = self.piles.get(each.role)
        so_far = pile.distribution(SIZE) if pile and pile.reps else None
        d = each.source.distribution if self._exact else so_far
        return [f"{percent(d.probability(limit + 1))} over {limit:,}" for limit in limits if d]
