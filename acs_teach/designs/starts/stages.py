"""Primary units drawn one at a time, and a simple random sample of cells within each."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import plural
from ...estimators.across_borders import CrossingDraws
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.two_stage import TwoStageDraws
from ...population.layouts import Partition
from ..growth import Growth
from .base import ALREADY_DRAWN, Gauge, Start, without
from .random_draws import draw_distinct
from .strata import drawn_in, within_each


class UnitByUnit(Start):
    """m units, each finished before the next. Each has its `quota` of cells, and up to `most`."""

    layout: Partition

    def __init__(self, growth: Growth, layout: Partition, m: int, n: int, most: int) -> None:
        super().__init__(growth)
        self.layout, self.m = layout, m
        self.quota, self.most = np.minimum(layout.sizes, n), np.minimum(layout.sizes, most)
        self._widest, self._most_units = int(self.most.max()), m

    def _wanted(self, draws: Ints) -> Ints:
        """How many cells each unit is to have, if it is drawn."""
        return self.quota

    def _takes_another(self, units: Ints, draws: Ints) -> Mask:
        return units < self.m

    def _begun(self, draws: Ints) -> tuple[Mask, Ints]:
        """Which units each sample has begun, and how many cells each of those still needs."""
        taken = drawn_in(self.layout, draws)
        return taken > 0, np.where(taken > 0, self._wanted(draws) - taken, 0)

    def next_chances(self, draws: Ints) -> Floats | Mask:
        begun, short = self._begun(draws)
        new = ~begun & self._takes_another(begun.sum(axis=1), draws)[:, None]
        units = np.where(short.any(axis=1, keepdims=True), short > 0, new)
        return without((units / self.layout.sizes)[:, self.layout.unit] * self.inside, draws)

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        (begun, short), noun = self._begun(draws[None, :]), self.layout.noun
        gauge = Gauge(f"{noun.capitalize()}s drawn", int(begun.sum()), self.m)
        if short.any():
            return f"Choose {plural(int(short.sum()), 'more cell')} in this {noun}.", gauge
        if not complete:
            return f"Choose a cell in {'a new' if begun.any() else 'any'} {noun}.", gauge
        return f"The sample is complete, with m = {plural(self.m, noun)}.", gauge

    def refusal(self, draws: Ints, cell: int) -> str:
        noun = self.layout.noun
        if not self._begun(draws[None, :])[1].any():
            return f"is in a finished {noun}. Choose in a new {noun}."
        if cell in draws:
            return ALREADY_DRAWN
        return f"is outside the {noun} in hand. Finish that {noun} first."

    def degrees_of_freedom(self, draws: Ints) -> Floats:
        if self.m == self.layout.count:  # The units are then strata.
            return np.full(len(draws), (self.quota - 1.0).sum())
        if self._most_units == self.m:
            return np.full(len(draws), self.m - 1.0)
        return (self.by_unit(draws)[0] >= 0).sum(axis=1) - 1.0

    def _cells_in_units(self, rng: np.random.Generator, reps: int) -> Ints:
        """For each of the most units that each sample can have, a row of its most cells."""
        units = draw_distinct(rng, self.layout.count, reps, self._most_units).ravel()
        family, sizes = self.layout.members, self.layout.sizes[units]
        cells = np.full((len(units), self._widest), -1)
        for size in np.unique(sizes).tolist():
            rows, n = np.flatnonzero(sizes == size), min(size, self._widest)
            places = draw_distinct(rng, size, len(rows), n)
            cells[rows, :n] = family.indices[family.indptr[units[rows], None] + places]
        return cells

    def by_unit(self, draws: Ints) -> tuple[Ints, Ints]:
        sample, column = np.nonzero(draws >= 0)
        cells = draws[sample, column]
        key = sample * self.layout.count + self.layout.unit[cells]
        order = np.argsort(key, kind="stable")
        key, cells = key[order], cells[order]
        new = np.diff(key, prepend=-1) != 0
        starts, group = np.flatnonzero(new), np.cumsum(new) - 1
        parts = np.full((len(starts), self._widest), -1)
        parts[group, np.arange(len(key)) - starts[group]] = cells
        counts = np.bincount(key[starts] // self.layout.count, minlength=len(draws))
        units = np.full((len(draws), counts.max()), -1)
        units[np.arange(counts.max()) < counts[:, None]] = key[starts] % self.layout.count
        return units, parts

    @property
    def footprint(self) -> int:
        return 4 * self._most_units * self._widest


class TwoStages(UnitByUnit, TwoStageDraws):
    """At least m units, and more until the final size reaches `limit`, which may be 0."""

    def __init__(self, growth: Growth, layout: Partition, m: int, n: int, limit: int) -> None:
        super().__init__(growth, layout, m, n, n)
        self.limit, self.looks_at_counts = limit, limit > 0
        self.within = within_each(layout, self.quota)
        self._most_units = max(m, min(layout.count, -(-limit // int(self.quota.min()))))

    def _size(self, draws: Ints) -> Floats:
        return self.units.final.total(draws) if self.limit else np.zeros(len(draws))

    def _goes_on(self, units: Ints, size: Floats) -> Mask:
        return (units < self.m) | (size < self.limit)

    def _takes_another(self, units: Ints, draws: Ints) -> Mask:
        return self._goes_on(units, self._size(draws))

    def fails_without(self, units: Ints, cells: Ints) -> Mask:
        size = np.zeros(units.shape)
        size[units >= 0] = self._size(cells)
        return size.sum(axis=1, keepdims=True) - size < self.limit

    @cached_property
    def max_size(self) -> int:
        sizes = np.sort(self.layout.sizes)
        overshoot = self.limit - 1 + sizes[-1] if self.limit else 0
        return int(min(max(sizes[-self.m :].sum(), overshoot), self.population.size))

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        text, gauge = super().status(draws, complete)
        if not self.limit:
            return text, gauge
        used = int(self._size(draws[None, :])[0])
        gauge = Gauge(f"Budget used (never over {self.max_size:,})", used, self.limit)
        if not complete:
            return text, gauge
        if used < self.limit:
            return f"Every {self.layout.noun} is drawn, so the survey has stopped.", gauge
        return f"The budget of {self.limit:,} cells is spent: the survey stops.", gauge

    def caution(self, missing: bool) -> str:
        if missing:
            return "With one unit, or one cell in a unit, there is no unbiased variance estimate."
        return "With m = 1 this variance estimate is biased." if self.m == 1 else ""

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        cells = self._cells_in_units(rng, reps)
        if self._most_units > self.m:
            effort = self._size(cells).reshape(reps, -1)
            going = self._goes_on(np.arange(self._most_units), np.cumsum(effort, axis=1) - effort)
            cells[~going.ravel()] = -1
        return cells.reshape(reps, -1)

    def in_possible_order(self, draws: Ints) -> Ints:
        parts = self.by_unit(draws[None, :])[1]
        # The unit that costs most can always have been the last.
        parts = parts[np.argsort(self.units.final.total(parts), kind="stable")]
        return parts[parts >= 0]

    @property
    def has_formulas(self) -> bool:
        return self._most_units == self.m

    def inclusion(self, final: FinalSample) -> Floats:
        return self.m / self.layout.count * final.inclusion(self.within) * self.inside


class CrossingStages(TwoStages):
    """m units, from whose cells the search runs on into units that were not drawn."""

    draw, inclusion = TwoStages.draw, Start.inclusion
    has_formulas = True

    @cached_property
    def max_size(self) -> int:
        return self.population.size

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        text, gauge = super().status(draws, complete)
        seen, unit = self.units.final.observed(draws[None, :]).indices, self.layout.unit
        if others := len(np.setdiff1d(unit[seen], unit[draws])):
            text += f" The search has crossed into {plural(others, f'other {self.layout.noun}')}."
        return text, gauge

    def caution(self, missing: bool) -> str:
        return super().caution(missing) if missing else ""

    @property
    def drawing(self) -> CrossingDraws:
        return CrossingDraws(self.m, self.within)
