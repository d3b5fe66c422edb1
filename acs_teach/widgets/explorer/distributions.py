"""The panels about all samples: distributions of the estimates, and of the final size."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from functools import partial
from html import escape

import ipywidgets as w
import numpy as np

from ...designs.base import with_draws
from ...errors import plural
from ...estimators import LABELS
from ...estimators.estimate import Estimate
from ...inference.distribution import Distribution
from ...inference.sample_space import SIZE
from ...tables import Table, number, percent
from ..common import Fold, Live, html, note, row, show
from ..drawing.histograms import Axis, Histograms, Row
from ..jobs import Job
from .sampling import Pile, Source, Sources
from .state import State

MAX_PILE = 200_000


class Distributions(w.Box):
    """With `exact` off, the panel starts empty and fills as samples are added."""

    title = "Estimates"

    def __init__(self, state: State, live: Live, exact: bool = True) -> None:
        self._state, self._live, self._exact, self._root = state, live, exact, False
        self._sources, self._plot = Sources(), Histograms()
        self._improving, self._piling = Job(live.guard), Job(live.guard)
        self.pile: Pile | None = None
        self._pile_key: object = None
        self._owed = 0
        self._markers: dict[str, float] = {}
        self._heading, self._note, self._numbers = html(), html(), html()
        self._toggle = live.button("", self._toggle_exact)
        self._reset = live.button("Reset", self._empty)
        adders = [live.button(f"+{count}", partial(self.add, count)) for count in (1, 10, 1000)]
        stretch = w.Checkbox(description="Stretch small values", indent=False)
        live.watch(stretch, self._stretch)
        self._fold = Fold(live, "These plots as a table", lambda: self._numbers)
        self._fold.on_open = self._paint
        buttons = row([*adders, self._reset, self._toggle, stretch])
        children = (self._heading, self._plot.figure, buttons, self._note, self._fold)
        super().__init__(children, _dom_classes=("acs-column",))

    @property
    def names(self) -> tuple[str, ...]:
        return self._state.estimators

    @property
    def caption(self) -> str:
        sources = [s.distribution for s in self._current() if s.distribution]
        simulated = [d.name for d in sources if not d.is_exact]
        if self.pile and self.pile.reps:
            return plural(self.pile.reps, "simulated sample")
        if not self._exact:
            return "No samples yet"
        if len(simulated) == len(sources):
            return "Many possible samples (simulated)"
        but = f"; {', '.join(simulated)} simulated" if simulated else ""
        return f"All possible samples (exact{but})"

    def draw(self, estimates: list[Estimate]) -> None:
        state = self._state
        self._markers = {e.name: e.mean for e in estimates} | (
            {SIZE: state.sample.size} if estimates else {}
        )
        if (key := (state.design, state.population, self.names)) != self._pile_key:
            self._piling.stop()
            self._pile_key, self.pile, self._owed = key, None, 0
        self._paint()
        self._improving.start(self._improve())

    def pause(self) -> None:
        self._improving.stop()

    def add(self, count: int) -> None:
        """Simulate more samples. A single one is shown on the grid as well."""
        state = self._state
        if self.pile is None:
            self.pile = Pile(state.design, state.population, self.names, state.scene.seed)
        if count == 1:
            pile = self.pile
            state.draw(design=state.design)
            space, draws = state.sample.findings.space, state.sample.findings.draws[None, :]
            pile.add({name: space.evaluate(name, draws) for name in pile.names})
            self._paint()
        else:
            self._owed = min(self._owed + count, MAX_PILE - self.pile.reps)
            self._piling.start(self._pile_up(self.pile, max(1, count // 10)))

    def _pile_up(self, pile: Pile, stride: int) -> Iterator[float]:
        calm = self._state.speed == "instant"
        while self._owed > 0:
            began, goal = (
                time.perf_counter(),
                0 if calm else max(self._owed - max(stride, self._owed // 10), 0),
            )
            while self._owed > goal and time.perf_counter() - began < 0.05:
                self._owed -= pile.grow(self._owed - goal)
            self._paint()
            yield 0.1 if self._owed > 0 else 0
        self._live.say(self._live.text, self._live.tone, f"{self.caption}. {self._spoken()}")

    def _empty(self) -> None:
        self._piling.stop()
        self.pile, self._owed = None, 0
        self._paint()

    def _toggle_exact(self) -> None:
        self._exact = not self._exact
        self._paint()
        self._live.say(self._live.text, self._live.tone, f"{self.caption}. {self._spoken()}")

    def _stretch(self, root: bool) -> None:
        self._root = root
        self._paint()

    def _current(self) -> list[Source]:
        state, draws = self._state, len(self._state.scene.cells)
        return [self._sources.get(state.design, state.population, n, draws) for n in self.names]

    def _improve(self) -> Iterator[float]:
        yield 0.15
        if rough := [source for source in self._current() if not source.finished]:
            for source in rough:
                yield from source.improve()
            self._paint()
        # Get ready for the next click, which will most likely add a draw.
        state = self._state
        if state.takes_more and not state.closed().all() and not state.scene.random:
            draws = len(state.scene.cells) + 1
            design = with_draws(state.design, draws)
            for name in self.names:
                yield 0.01
                yield from self._sources.get(design, state.population, name, draws).improve()

    def _shown(self) -> list[tuple[str, Distribution | None, Distribution | None]]:
        """For each row: its name, the distribution in bars, and the one in outline."""
        shown = []
        for name, source in zip(self.names, self._current(), strict=True):
            every = source.distribution if self._exact else None
            piled = self.pile.distribution(name) if self.pile and self.pile.reps else None
            shown.append((name, piled or every, every if piled else None))
        return shown

    def _spoken(self) -> str:
        return " ".join(
            f"{name}: average {number(d.mean)}, standard deviation {number(d.sd)}."
            for name, d, _ in self._shown()
            if d
        )

    def _reference(self, every: list[Distribution]) -> tuple[float, str]:
        return self._state.population.mean, "truth"

    def _paint(self) -> None:
        sources, shown = self._current(), self._shown()
        every = [source.distribution for source in sources if source.distribution]
        reference, size = self._reference(every), self.names == (SIZE,)
        low = min([reference[0], *(d.quantile(0.002) for d in every)])
        high = max([reference[0], *(d.quantile(0.995) for d in every)])
        axis = Axis.covering(low, high, self._root, whole=size)
        rows = [
            Row(
                LABELS.get(name, "final size"),
                name,
                _details(bars) + _exact_details(outline, len(shown)),
                bars,
                outline,
                self._markers.get(name, math.nan),
            )
            for name, bars, outline in shown
        ]
        title = "cells observed" if size else "estimate of the mean"
        self._plot.draw(rows, axis, f"{title} (stretched)" if self._root else title, reference)
        self._heading.value = (
            f'<p class="acs-heading">{escape(self.caption)} <small>'
            f"{escape(_size(self._state))}</small></p>"
        )
        word = "exact" if any(d.is_exact for d in every) else "long run"
        self._toggle.description = f"Hide {word}" if self._exact else word.capitalize()
        show(self._reset, bool(self.pile))
        outline = "all possible" if all(d.is_exact for d in every) else "many more"
        keys = {
            "▲ this sample.": self._markers,
            f"Outline: {outline} samples.": any(s[2] for s in shown),
            "“None”: samples that estimate exactly 0.": any(d.probability(0, 0) for d in every),
            "A broken bar is taller than drawn.": self._plot.broken,
            "± is the Monte Carlo error.": any(d and not d.is_exact for _, d, _ in shown),
        }
        said = [key for key, applies in keys.items() if applies]
        self._note.value = note(" ".join(said + [source.error for source in sources]))
        if self._fold.opened:
            self._numbers.value = _table([d for _, *both in shown for d in both if d])._repr_html_()


class Sizes(Distributions):
    title = "Final size"

    @property
    def names(self) -> tuple[str, ...]:
        return (SIZE,)

    def _reference(self, every: list[Distribution]) -> tuple[float, str]:
        return every[0].mean, "average"


def _size(state: State) -> str:
    design = state.design
    counts = [c.name for c in design.controls if c.kind in ("count", "counts", "limit")]
    return ", ".join(f"{name} = {v}" for name in counts if (v := getattr(design, name)) is not None)


def _details(d: Distribution | None) -> list[str]:
    if d is None:
        return []
    error = "" if d.is_exact or math.isnan(d.mc_error) else f" ± {number(d.mc_error, 2)}"
    return [f"avg {number(d.mean, 4 if d.is_exact else 3)}{error}", f"SD {number(d.sd, 3)}"]


def _exact_details(d: Distribution | None, rows: int) -> list[str]:
    """What the outline says, in as many lines as a row has room for."""
    if d is None or not d.is_exact:
        return []
    return [f"exact {line}" for line in _details(d)[rows > 3 :]]


def _table(distributions: list[Distribution]) -> Table:
    rows = [
        (
            d.name,
            "exact" if d.is_exact else f"{d.reps:,} simulated",
            *(float(np.round(value, 12)) for value in (d.mean, d.mc_error, d.sd)),
            percent(d.probability(0, 0)),
            *(d.quantile(p) for p in (0.025, 0.5, 0.975)),
        )
        for d in distributions
    ]
    columns = ("of", "samples", "average", "MC error", "SD", "exactly 0", "2.5%", "median", "97.5%")
    return Table(columns, rows)
