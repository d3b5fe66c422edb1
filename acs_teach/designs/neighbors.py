"""Ordinary growth: a cell that meets the condition brings in its neighbors."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Ints
from ..population.grid import Population
from ..population.layouts import Layout
from ..population.neighborhoods import Adjacency, Neighborhood, offsets
from ..population.networks import Networks
from .base import Design
from .plans.frame import partition, remember


@dataclass(frozen=True, repr=False)
class NeighborDesign(Design):
    """A design in which a cell that meets the condition brings in its `neighborhood`."""

    neighborhood: Neighborhood = field(default="rook", kw_only=True)

    def _borders(self) -> Layout | None:
        """The regions that growth may not leave."""
        return None

    def _starts(self, population: Population, cells: Ints) -> Ints:
        """The cells that these draws observe at once."""
        return cells

    def _adjacency(self, population: Population) -> Adjacency:
        layout = self._borders()
        borders = partition(population, layout).unit if layout else None
        return Adjacency(population.inside, offsets(self.neighborhood), borders)

    @property
    def _condition(self) -> tuple[Any, ...]:
        return self.threshold, self.neighborhood, self._borders()

    def _networks(self, population: Population) -> Networks:
        def find() -> Networks:
            counts = population.counts.ravel()
            meets = (counts >= self.threshold) & population.inside.ravel()
            return Networks(np.nan_to_num(counts), meets, self._adjacency(population))

        return remember(population, self._condition, find)

    def _grow(self, population: Population, cells: Ints, waves: Ints) -> None:
        counts, adjacency = population.counts.ravel(), self._adjacency(population)
        new, wave = self._starts(population, cells), 0
        while len(new := new[waves[new] < 0]):
            waves[new] = wave
            growing = new[counts[new] >= self.threshold]
            if not len(growing):
                break
            new, wave = np.unique(adjacency.pairs(growing)[1]), wave + 1
