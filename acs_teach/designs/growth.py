"""How a sample grows from its initial cells. Usually, a cell that meets the condition brings in
its neighbors."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Floats, Ints, Mask, Sets
from ..estimators.kernels.initial_units import InitialUnits
from ..population.condition import meets
from ..population.grid import Population
from ..population.layouts import Layout, Partition
from ..population.neighborhoods import Adjacency, Neighborhood, laid_on
from ..population.networks import Networks

T = TypeVar("T")
_MOST_COMPARED = 100_000  # cells, as many as a page can show
_KEPT: WeakKeyDictionary[object, dict[Hashable, Any]] = WeakKeyDictionary()


def remember(population: object, key: Any, make: Callable[[], T]) -> T:
    """Keep a few results with a population, so that changing n does not find its networks again."""
    kept = _KEPT.setdefault(population, {})
    value = kept.get(key)
    if value is None:
        if len(kept) >= 8:
            kept.clear()
        value = kept[key] = make()
    return value


class _Keeper:
    """Stands in `remember` for all the partly seen populations that have the same contents."""


@lru_cache(maxsize=2)
def keeper_of(*contents: Hashable) -> _Keeper:
    return _Keeper()


def partition(population: Population, layout: Layout | None = None) -> Partition:
    return _partition(population.inside.tobytes(), population.shape, layout)


@lru_cache(maxsize=8)
def _partition(inside: bytes, shape: tuple[int, int], layout: Layout | None) -> Partition:
    return Partition(np.frombuffer(inside, bool).reshape(shape), layout)


@dataclass
class Growth:
    """Growth on one population. It never leaves a unit of `borders`."""

    population: Population
    threshold: float
    neighborhood: Neighborhood = "rook"
    borders: Layout | None = None

    noun = "cell"  # what a draw of one cell observes at once,
    span = 1  # and the side of that square
    radius = 0  # of the window that the condition looks at

    @property
    def deciding(self) -> Floats:
        """What the condition looks at, in every cell that is observed."""
        return self.population.counts

    @cached_property
    def meets(self) -> Mask:
        """Whether each flat cell meets the condition."""
        return (meets(self.deciding, self.threshold) & self.population.inside).ravel()

    @cached_property
    def adjacency(self) -> Adjacency:
        borders = partition(self.population, self.borders).unit if self.borders else None
        return laid_on(self.population.inside, self.neighborhood, borders)

    @cached_property
    def _y(self) -> Floats:
        return np.nan_to_num(self.population.summed.ravel())

    @cached_property
    def _keeper(self) -> object:
        """What its networks are kept with. A sample that gains an empty cell keeps those it had."""
        population = self.population
        if population.is_complete or population.counts.size > _MOST_COMPARED:
            return population
        contents = self._y, self.meets, population.inside
        return keeper_of(population.shape, *(each.tobytes() for each in contents))

    @cached_property
    def networks(self) -> Networks:
        return self._kept(
            "networks", lambda: Networks(self._y, self.meets, self.adjacency), self._keeper
        )

    def units(
        self, key: Hashable, cells: Callable[[], Sets], overlap: bool = False
    ) -> InitialUnits:
        """The networks, seen from the units that hold these `cells`. `key` names those units."""
        return self._kept(key, lambda: InitialUnits(self.networks, cells(), overlap), self._keeper)

    def _kept(self, key: Hashable, make: Callable[[], T], keeper: object = None) -> T:
        condition = type(self), self.threshold, self.neighborhood, self.borders
        return remember(keeper or self.population, (condition, key), make)

    def spread(self, initial: Ints, waves: Ints) -> None:
        """Write into `waves` the wave in which each new cell is observed, from these cells."""
        new, wave = initial, 0
        while len(new := new[waves[new] < 0]):
            waves[new] = wave
            growing = new[self.meets[new]]
            if not len(growing):
                break
            new, wave = np.unique(self.adjacency.pairs(growing)[1]), wave + 1
