"""Networks: sets of cells that meet the condition, and can each reach the others through them."""

from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats, Ints, Mask, Sets, sets, support
from ..errors import TooLargeError
from .neighborhoods import Adjacency

MAX_REACH = 10_000_000  # pairs of a network and a cell that it leads to


class Networks:
    """The partition of a grid into networks. Cells are flat indices.

    The first `count` networks meet the condition. Every other cell is a network by itself.
    """

    def __init__(self, y: Floats, meets: Mask, adjacency: Adjacency) -> None:
        self.y, self.meets, self.adjacency = y, meets, adjacency
        self.hot = np.flatnonzero(meets)
        self._source, self._neighbor = adjacency.pairs(self.hot)
        rank = np.cumsum(meets) - 1
        joined = meets[self._neighbor]
        links = sets(rank[self._source[joined]], rank[self._neighbor[joined]], (len(self.hot),) * 2)
        self.count, component = connected_components(links, adjacency.one_way, "strong")
        self.label: Ints = self.count + np.arange(len(y)) - rank - 1
        self.label[self.hot] = component
        self.sizes: Ints = np.bincount(self.label)
        self.totals: Floats = np.bincount(self.label, y).astype(float)

    @cached_property
    def w(self) -> Floats:
        """For each cell, the mean count in its network."""
        return (self.totals / self.sizes)[self.label]

    @cached_property
    def members(self) -> Sets:
        """The cells of every network."""
        return sets(self.label, np.arange(len(self.y)), (len(self.sizes), len(self.y)))

    @cached_property
    def clusters(self) -> Sets:
        """The cells that every network leads to: its own, its edge cells, and any further on."""
        labels = np.concatenate([self.label, self.label[self._source]])
        cells = np.concatenate([np.arange(len(self.y)), self._neighbor])
        near = sets(labels, cells, (len(self.sizes), len(self.y)))
        return self._onward(near) if self.adjacency.one_way else near

    @cached_property
    def reached(self) -> Sets:
        """The clusters without their edge cells. Only one-way links make them more than members."""
        if not self.adjacency.one_way:
            return self.members
        label, cell = self.clusters.nonzero()
        kept = self.meets[cell] | (self.label[cell] == label)
        return sets(label[kept], cell[kept], self.clusters.shape)

    def _onward(self, near: Sets) -> Sets:
        """Add to each network's cells those of all the networks that it leads to."""
        source, target = self.label[self._source], self.label[self._neighbor]
        leaves = (source != target) & (target < self.count)
        after: dict[int, set[int]] = {}
        for k, following in zip(source[leaves].tolist(), target[leaves].tolist(), strict=True):
            after.setdefault(k, set()).add(following)
        reach: dict[int, Ints] = {}
        size = 0
        for k in TopologicalSorter(after).static_order():
            own = near.indices[near.indptr[k] : near.indptr[k + 1]]
            reach[k] = np.unique(np.concatenate([own, *(reach[j] for j in after.get(k, ()))]))
            if (size := size + len(reach[k])) > MAX_REACH:
                raise TooLargeError(
                    f"The one-way links make chains so long that over {MAX_REACH:,} pairs of "
                    "cells lead one to the other. Raise the threshold, or use two-way links."
                )
        if not reach:
            return near
        labels = np.repeat([*reach], [len(cells) for cells in reach.values()])
        return support(near + sets(labels, np.concatenate([*reach.values()]), near.shape))

    @cached_property
    def typical_size(self) -> int:
        """The average size of the network that a random cell belongs to."""
        return int(self.sizes @ self.sizes) // len(self.y)

    @cached_property
    def within_share(self) -> float:
        """The share of the population's variance that lies within networks."""
        y, w = self.y[self.adjacency.inside], self.w[self.adjacency.inside]
        spread = ((y - y.mean()) ** 2).sum()
        return float(((y - w) ** 2).sum() / spread) if spread else np.nan
