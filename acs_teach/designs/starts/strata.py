"""A simple random sample of cells in every stratum."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask, gather
from ...errors import plural
from ...estimators.kernels.listing import Cases, check_count, product, subsets
from ...estimators.kernels.missing import EqualChances
from ...population.layouts import Partition
from ..growth import Growth
from .base import ALREADY_DRAWN, Gauge, Start, without
from .random_draws import draw_distinct


def drawn_in(layout: Partition, draws: Ints) -> Ints:
    """For each row of cells, how many lie in each unit."""
    places = np.arange(len(draws))[:, None] * layout.count + layout.unit[draws]
    return np.bincount(places.ravel(), minlength=len(draws) * layout.count).reshape(len(draws), -1)


def within_each(layout: Partition, quota: Ints) -> EqualChances:
    return EqualChances(tuple(layout.sizes.tolist()), tuple(quota.tolist()), strata=layout)


class StratifiedStart(Start):
    layout: Partition
    has_formulas = True

    def __init__(self, growth: Growth, strata: Partition, quota: Ints) -> None:
        super().__init__(growth)
        self.layout, self.quota = strata, quota

    def next_chances(self, draws: Ints) -> Floats | Mask:
        short = drawn_in(self.layout, draws) < self.quota
        return without(short[:, self.layout.unit] & self.inside, draws)

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        gauge = Gauge("Cells drawn", len(draws), int(self.quota.sum()))
        if complete:
            return "Every stratum has all of its initial cells.", gauge
        short = self.quota - drawn_in(self.layout, draws[None, :])
        where = plural(int(np.count_nonzero(short)), "stratum that is", "strata that are")
        more = plural(int(short.sum()), "more cell" if len(draws) else "cell")
        return f"Choose {more}, in the {where} not full yet.", gauge

    def refusal(self, draws: Ints, cell: int) -> str:
        if cell in draws:
            return ALREADY_DRAWN
        return "is in a stratum that has all its initial cells. Choose in another stratum."

    def caution(self, missing: bool) -> str:
        reason = "A stratum with one draw gives no unbiased estimate of the variance."
        return reason if missing else ""

    def degrees_of_freedom(self, draws: Ints) -> Floats:
        return np.full(len(draws), (self.quota - 1.0).sum())

    def _strata(self) -> list[tuple[Ints, int]]:
        return [(self.layout.cells_of(h), n) for h, n in enumerate(self.quota.tolist())]

    def draw_one(self, rng: np.random.Generator) -> list[int]:
        return np.hstack([rng.choice(cells, n, False) for cells, n in self._strata()]).tolist()

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        parts = (gather(c, draw_distinct(rng, len(c), reps, n)).T for c, n in self._strata())
        return np.vstack(list(parts)).T

    def listing(self, ordered: bool, limit: int) -> Cases:
        parts, count = [], 1
        for cells, n in self._strata():
            draws, chance = subsets(len(cells), n, limit)
            check_count(count := count * len(draws), 1, limit)
            parts.append(Cases(cells[draws], chance))
        return product(parts, limit)

    @property
    def footprint(self) -> int:
        return int(self.quota.sum())

    @cached_property
    def drawing(self) -> EqualChances:
        return within_each(self.layout, self.quota)

    def arranged(self, draws: Ints) -> Ints:
        return np.take_along_axis(draws, np.argsort(self.layout.unit[draws], 1, "stable"), 1)
