"""The two obvious averages. Both are biased, and they are here to show it.

naive:          total = cells × the mean of all observed cells
naive-clusters: total = cells × the mean over draws of (the mean of the cells that it led to)
"""

from collections.abc import Sequence
from functools import cached_property
from statistics import mean

import numpy as np

from ..arrays import Floats, Ints
from .base import Estimator
from .estimate import Totals
from .expansion import Expansion

_NO_VARIANCE = "It has no valid variance estimate."


def textbook(observed: Sequence[float], cells: int) -> float:
    return cells * mean(observed)


def textbook_clusters(observed_by_draw: Sequence[Sequence[float]], cells: int) -> float:
    return cells * mean(mean(cluster) for cluster in observed_by_draw)


class Naive(Estimator):
    name = label = "naive"
    needs, no_variance = object, _NO_VARIANCE
    bias = "Biased: it averages all cells seen, though finding something adds more cells."

    def estimate(self, draws: Ints) -> Totals:
        final = self.units.final
        average = final.total(draws, self.units.networks.y) / final.total(draws)
        return Totals(average * self.units.area, np.full(len(draws), np.nan))


class NaiveClusters(Expansion):
    name = label = "naive-clusters"
    no_variance = _NO_VARIANCE
    bias = "Biased: it averages each draw's cluster, edge cells included."

    @cached_property
    def values(self) -> Floats:
        return self.units.cluster_means * (self.units.area / sum(self.drawing.units))

    def estimate(self, draws: Ints) -> Totals:
        return Totals(super().estimate(draws).total, np.full(len(draws), np.nan))
