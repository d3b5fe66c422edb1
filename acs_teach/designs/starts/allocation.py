"""Primary units drawn one at a time, with more cells in those whose first draws find something."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import plural
from ...estimators.allocation import AllocatedDraws, none_among
from ...estimators.kernels.final_sample import FinalSample
from ...population.layouts import Partition
from ..growth import Growth
from .base import Gauge, RuleMarks
from .stages import UnitByUnit


class AllocatingStart(UnitByUnit, AllocatedDraws):
    looks_at_counts = has_formulas = True
    searches_at_once = False

    def __init__(self, growth: Growth, layout: Partition, m: int, n: int, extra: int) -> None:
        super().__init__(growth, layout, m, n, n + extra)

    @cached_property
    def _finds_in(self) -> Ints:
        return np.bincount(self.layout.unit[self.growth.meets], minlength=self.layout.count)

    def _found(self, draws: Ints) -> Mask:
        """For each sample, the units in which a draw meets the condition."""
        found = np.zeros((len(draws), self.layout.count), bool)
        sample, turn = np.nonzero(self.growth.meets[draws])
        found[sample, self.layout.unit[draws[sample, turn]]] = True
        return found

    def _wanted(self, draws: Ints) -> Ints:
        # An extra cell is drawn only after a find, so a find among them changes nothing.
        return np.where(self._found(draws), self.most, self.quota)

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        text, gauge = super().status(draws, complete)
        earned = self._found(draws[None, :])[0] & (self.most > self.quota)
        if complete:
            where = plural(int(earned.sum()), self.layout.noun) if earned.any() else "none"
            return f"{text} A find earned extra cells in {where}.", gauge
        short = self._begun(draws[None, :])[1][0]
        for unit in np.flatnonzero(earned & (short > 0)):
            extra = plural(int(self.most[unit] - self.quota[unit]), "extra cell")
            text += f" A find there has earned it {extra}."
        return text, gauge

    def marks(self, draws: Ints) -> RuleMarks:
        units, cells = self.by_unit(draws[None, :]) if len(draws) else (draws, draws[:, None])
        extra = np.arange(cells.shape[1]) >= self.quota[units.ravel(), None]
        meaning = f"an extra cell, earned by a find in its {self.layout.noun}"
        return RuleMarks(cells[extra & (cells >= 0)].tolist(), "+", meaning)

    def caution(self, missing: bool) -> str:
        return "One unit of several gives no unbiased estimate of the variance." if missing else ""

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        cells, n = self._cells_in_units(rng, reps), int(self.quota.max())
        found = (self.growth.meets[cells[:, :n]] & (cells[:, :n] >= 0)).any(axis=1)
        cells[~found, n:] = -1
        return cells.reshape(reps, -1)

    def in_possible_order(self, draws: Ints) -> Ints:
        parts = self.by_unit(draws[None, :])[1]
        parts = np.take_along_axis(parts, np.argsort(~self.growth.meets[parts], 1, "stable"), 1)
        return parts[parts >= 0]

    def inclusion(self, final: FinalSample) -> Floats:
        # A cell that is not among the first draws needs a find among the unit's other cells.
        unit = self.layout.unit
        size, first, most = self.layout.sizes[unit], self.quota[unit], self.most[unit]
        earned = 1 - none_among(size - 1, self._finds_in[unit] - self.growth.meets, first)
        return self.m / self.layout.count * (first + earned * (most - first)) / size * self.inside
