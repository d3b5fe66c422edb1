"""A population under one condition, seen from the units that a design draws."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...arrays import Floats, Sets, support
from ...estimators.triggers import shares
from ...inference.reach import Reach
from ...population.grid import Population
from ...population.layouts import Layout, Partition
from ...population.networks import Networks

T = TypeVar("T")
_KEPT: WeakKeyDictionary[Population, dict[Hashable, Any]] = WeakKeyDictionary()


def remember(population: Population, key: Hashable, make: Callable[[], T]) -> T:
    """Keep a few results with a population, so that changing n does not find its networks again."""
    kept = _KEPT.setdefault(population, {})
    value = kept.get(key)
    if value is None:
        if len(kept) >= 8:
            kept.clear()
        value = kept[key] = make()
    return value


def partition(population: Population, layout: Layout | None = None) -> Partition:
    return _partition(population.inside.tobytes(), population.shape, layout)


@lru_cache(maxsize=8)
def _partition(inside: bytes, shape: tuple[int, int], layout: Layout | None) -> Partition:
    return Partition(np.frombuffer(inside, bool).reshape(shape), layout)


def every_cell(cells: int) -> Sets:
    """Units that are single cells, numbered by their flat index."""
    return sparse.csr_array((np.ones(cells), np.arange(cells), np.arange(cells + 1)))


class Frame:
    """`direct` holds the cells of each unit."""

    def __init__(self, networks: Networks, direct: Sets, overlap: bool = False) -> None:
        self.networks, self.direct, self.overlap = networks, direct, overlap

    @cached_property
    def triggers(self) -> Sets:
        """The units that cross each network."""
        return support(self.networks.members @ self.direct.T)

    @cached_property
    def totals(self) -> Floats:
        return self.direct @ self.networks.y

    @cached_property
    def shares(self) -> Floats:
        return shares(self.networks.totals, self.triggers)

    @cached_property
    def reach(self) -> Reach:
        hot, networks = slice(self.networks.count), self.networks
        members, clusters = networks.members[hot], networks.clusters[hot]
        return Reach(self.direct, self.triggers[hot], members, clusters, self.overlap)

    @cached_property
    def cluster_means(self) -> Floats:
        """For each unit, the average of all cells that drawing it observes."""
        alone = np.arange(self.direct.shape[0])[:, None]
        return self.reach.total(alone, self.networks.y) / self.reach.total(alone)


def cell_frame(population: Population, condition: Hashable, networks: Networks) -> Frame:
    """The frame whose units are flat cells."""
    return remember(
        population, (condition, "cells"), lambda: Frame(networks, every_cell(len(networks.y)))
    )
