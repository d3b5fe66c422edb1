"""A fixed number of draws among cells or primary units."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask, members
from ...estimators.base import too_few_draws
from ...estimators.kernels.initial_units import InitialUnits
from ...estimators.kernels.listing import Cases, multisets, subsets
from ...estimators.kernels.missing import EqualChances, SimpleRandomDraws
from ...population.layouts import Layout, Partition
from ..growth import Growth, partition
from .base import ALREADY_DRAWN, Gauge, Start, countdown, without
from .random_draws import draw_distinct


class WholeUnits(Start):
    """n draws among the units of a layout, or among cells. A draw is the number of a unit."""

    def __init__(self, growth: Growth, layout: Layout | None, n: int, replace: bool) -> None:
        super().__init__(growth)
        self.among, self._key = partition(self.population, layout), (layout, replace)
        self.layout, self.noun = (self.among, layout.noun) if layout else (None, growth.noun)
        self.n = self.longest = n
        self.replace = replace

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        return countdown(len(draws), self.n, self.noun)

    def refusal(self, draws: Ints, cell: int) -> str:
        if self.layout is None:
            return ALREADY_DRAWN
        return f"is in a {self.noun} that is already drawn. Choose another {self.noun}."

    def caution(self, missing: bool) -> str:
        return too_few_draws(missing, self.noun if self.layout else "draw")

    @property
    def footprint(self) -> int:
        return self.n * self.population.size // self.among.count * self.growth.span**2

    @cached_property
    def units(self) -> InitialUnits:
        return self.growth.units(self._key, lambda: self.among.members, self.replace)

    def choices(self, turn: int) -> Partition:
        return self.among

    def number(self, cells: Ints, turn: Ints | int) -> Ints:
        return self.among.unit[cells]

    def cells_of(self, draws: Ints) -> Ints:
        return self.among.first[draws]

    def initial_cells(self, cells: Ints) -> Ints:
        return members(self.among.members, self.among.unit[cells])[1] if self.layout else cells


class SimpleStart(WholeUnits):
    """Every unit has the same chance."""

    has_formulas = True

    def next_chances(self, draws: Ints) -> Floats | Mask:
        chances = np.full((len(draws), self.among.count), draws.shape[1] < self.n)
        return chances if self.replace else without(chances, draws)

    def draw_one(self, rng: np.random.Generator) -> list[int]:
        return rng.choice(self.among.first, self.n, self.replace).tolist()

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        if self.replace:
            return rng.integers(0, self.among.count, (self.n, reps)).T
        return draw_distinct(rng, self.among.count, reps, self.n)

    def listing(self, ordered: bool, limit: int) -> Cases:
        if self.replace:
            return multisets(self.among.count, self.n, limit)
        return subsets(self.among.count, self.n, limit, ordered)

    @property
    def drawing(self) -> EqualChances:
        kind = EqualChances if self.replace else SimpleRandomDraws
        return kind((self.among.count,), (self.n,), self.replace)
