"""Networks: connected sets of cells that meet the condition."""

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats, Ints, Mask, Sets, sets
from .neighborhoods import Adjacency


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
        self.count, component = connected_components(links, directed=False)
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
        """The cells of every network, with its edge cells."""
        labels = np.concatenate([self.label, self.label[self._source]])
        cells = np.concatenate([np.arange(len(self.y)), self._neighbor])
        return sets(labels, cells, (len(self.sizes), len(self.y)))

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
