"""A simple random start whose search is cut off after a number of waves."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Ints, Sets
from ...errors import plural
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.kernels.initial_units import InitialUnits
from ...estimators.limited_waves import UnitsWithinWaves
from ..growth import Growth
from .base import Gauge, RuleMarks
from .simple import SimpleStart


@dataclass
class LimitedGrowth(Growth):
    waves: int = field(kw_only=True)

    def spread(self, initial: Ints, waves: Ints) -> None:
        super().spread(initial, waves)
        waves[waves > self.waves] = -1

    def units(
        self, key: Hashable, cells: Callable[[], Sets], overlap: bool = False
    ) -> InitialUnits:
        return self._kept(
            (key, self.waves), lambda: UnitsWithinWaves(self.networks, cells(), overlap, self.waves)
        )


class LimitedStart(SimpleStart):
    growth: LimitedGrowth
    draw_one, draw, listing = SimpleStart.draw_one, SimpleStart.draw, SimpleStart.listing
    has_formulas = True

    def networks_after(self, draws: Ints) -> FinalSample:
        return InitialUnits(self.growth.networks, self.among.members, self.replace).final

    def _cut_off(self, draws: Ints) -> Ints:
        """The cells that meet the condition and have a neighbor that was not searched."""
        waves = np.full(self.inside.size, -1)
        self.growth.spread(self.cells_of(draws), waves)
        cell, neighbor = self.growth.adjacency.pairs(
            np.flatnonzero(self.growth.meets & (waves > 0))
        )
        return np.unique(cell[waves[neighbor] < 0])

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        text, gauge = super().status(draws, complete)
        if cut := len(self._cut_off(draws)):
            text += f" The search was cut off at {plural(cut, 'cell')}, after {self._limit}."
        return text, gauge

    def marks(self, draws: Ints) -> RuleMarks:
        meaning = f"meets the condition, but the search stopped after {self._limit}"
        return RuleMarks(self._cut_off(draws).tolist(), "×", meaning)

    @property
    def _limit(self) -> str:
        return plural(self.growth.waves, "wave")
