"""The lab's settings: the survey that they describe, and the values that each is tried at."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..designs import SimpleRandom
from ..population.grid import Population
from ..studies.comparison import Costs

NEIGHBORHOODS = ("row", "column", "rook", "queen")
_DRAWS = (2, 5, 10, 20, 40, 80, 160, 320, 640)
_PRICES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1)
_THRESHOLDS = 10


@lru_cache(32)
def _merged(population: Population, side: int) -> Population:
    return population if side == 1 else population.coarsen(side)


@dataclass(frozen=True)
class Setup:
    """With `same_share`, `n` is for the first population's own cells, and is scaled for others."""

    populations: tuple[tuple[str, Population], ...]
    population: str
    threshold: float
    neighborhood: str
    n: int
    costs: Costs
    cell_size: int = 1
    same_share: bool = False

    @property
    def grid(self) -> Population:
        return _merged(dict(self.populations)[self.population], self.cell_size)

    @property
    def _n_is_for(self) -> Population:
        return self.populations[0][1] if self.same_share else self.grid

    @property
    def design(self) -> SimpleRandom:
        n = max(1, round(self.n * self.grid.size / self._n_is_for.size))
        return SimpleRandom(
            min(n, self.grid.size), threshold=self.threshold, neighborhood=self.neighborhood
        )

    @property
    def price(self) -> float:
        """That of an added cell, where an initial cell costs 1."""
        return self.costs.added / self.costs.initial

    @property
    def basis(self) -> str:
        return "cost" if len(set(self.costs)) > 1 else "effort"

    def changed(self, name: str, value: Any) -> Setup:
        if name != "price":
            return replace(self, **{name: value})
        if value == self.price:
            return self
        initial, added, edge = self.costs
        # An edge cell that has a price of its own keeps it.
        costs = Costs(initial, value * initial, value * initial if edge == added else edge)
        return replace(self, costs=costs)

    def fitted(self) -> Setup:
        """The same, with fewer draws if the grid has no room for them."""
        return self if self.n <= self._n_is_for.size else replace(self, n=self.usual("n")[-1])

    def usual(self, name: str) -> list[Any]:
        """The values of a setting that are worth a point on the plot."""
        match name:
            case "population":
                return [label for label, _ in self.populations]
            case "neighborhood":
                return [*NEIGHBORHOODS]
            case "price":
                return [*_PRICES]
            case "n":
                return [n for n in _DRAWS if 2 * n <= self._n_is_for.size] or [1]
            case "cell_size":
                least = self.n if not self.same_share else 20
                sides = (replace(self, cell_size=side) for side in range(2, 7))
                return [1, *(each.cell_size for each in sides if each.grid.size > least)]
        counts = np.unique(self.grid.counts[self.grid.counts > 0])
        if len(counts) > _THRESHOLDS:
            counts = counts[
                np.unique(np.geomspace(1, len(counts), _THRESHOLDS).round().astype(int)) - 1
            ]
        return counts.tolist()
