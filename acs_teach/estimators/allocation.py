"""Estimates after adaptive allocation (Kremers 1987; Salehi and Smith 2005; Brown et al. 2008).

In a unit of N cells, n₁ are drawn, and more if any of them meets the condition. Of the n seen, l
meet it. Murthy's weights average the estimate from the first n₁ over all the ways that those could
have been. With P the chance that given cells were among them,

    dᵢ = (N/n₁)·P(cell i)                            the unit's total = Σ dᵢyᵢ
    dᵢⱼ = N(N − 1)/(n₁(n₁ − 1))·P(cells i and j)     its variance = Σ_{i<j} (dᵢⱼ − dᵢdⱼ)(yᵢ − yⱼ)²

The m units drawn are expanded to all M, and (M/m)·Σ of their variances is added to that variance.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from ..arrays import Floats, Ints, Mask
from ..population.layouts import Partition
from .base import Estimator
from .estimate import Totals, settle
from .expansion import expand, true_variance
from .kernels.stopping import two_weights
from .murthy import Murthy
from .naive import Naive


class AllocatedDraws(ABC):
    """m units of `layout`. Each has its `quota` of flat cells, or after a find its `most`."""

    layout: Partition
    m: int
    quota: Ints
    most: Ints

    @abstractmethod
    def by_unit(self, draws: Ints) -> tuple[Ints, Ints]:
        """Each sample's units, and a row of cells for each of those, padded with -1."""


def none_among(cells: Ints, finds: Ints, drawn: Ints) -> Floats:
    """The chance that `drawn` of the `cells`, taken at random, hold none of the `finds`."""
    return _ratio(_log_ways(cells - finds, drawn), _log_ways(cells, drawn))


def _log_ways(n: Ints, k: Ints) -> Floats:
    """log C(n, k), which is −inf where there is no way."""
    possible = (k >= 0) & (k <= n)
    n, k = n * possible, k * possible
    return np.where(possible, gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1), -np.inf)


def _ratio(log_top: Floats, log_bottom: Floats) -> Floats:
    return np.exp(log_top - np.where(np.isinf(log_bottom), 0, log_bottom))


class SeenInUnit(NamedTuple):
    """For each unit of a batch: N, n₁, n and l."""

    size: Ints
    first: Ints
    seen: Ints
    finds: Ints

    def possible(self, others: int) -> Floats:
        """The share of first draws that hold a find, given that `others` of them are no finds."""
        share = 1 - none_among(self.seen - others, self.finds, self.first - others)
        return np.where(self.finds > 0, share, 1)


class MurthyAfterAllocation(Estimator):
    name = label = Murthy.name
    needs, linear = AllocatedDraws, True

    def weights(self, unit: SeenInUnit) -> tuple[Floats, Floats]:
        """d for a cell that fails the condition, and for one that meets it."""
        d = unit.size / unit.seen / unit.possible(0)
        return d * unit.possible(1), d

    def seen_in(self, units: Ints, cells: Ints) -> tuple[SeenInUnit, Mask]:
        """For the rows that `by_unit` gives; and which of their cells meet the condition."""
        drawing, drawn = self.drawing, cells >= 0
        finds = self.units.networks.meets[cells] & drawn
        counts = drawn.sum(axis=1), finds.sum(axis=1)
        return SeenInUnit(drawing.layout.sizes[units], drawing.quota[units], *counts), finds

    def within(self, units: Ints, cells: Ints) -> Totals:
        unit, finds = self.seen_in(units, cells)
        pair = unit.size * (unit.size - 1.0) / np.maximum(unit.seen * (unit.seen - 1), 1)
        pair /= unit.possible(0)
        y, groups = self.units.networks.y[cells], ((cells >= 0) & ~finds, finds)
        return two_weights(y, groups, self.weights(unit), (pair * unit.possible(2), pair, pair))

    def estimate(self, draws: Ints) -> Totals:
        (units, cells), count = self.drawing.by_unit(draws), self.drawing.layout.count
        v, v_hat = (part.reshape(units.shape) for part in self.within(units.ravel(), cells))
        total, between = expand(v, count)
        return Totals(total, between + count / self.drawing.m * v_hat.sum(axis=1))

    def moments(self) -> tuple[float, float]:
        layout, m = self.drawing.layout, self.drawing.m
        mean, variance = self._unit_moments()
        between = true_variance(mean, m) + layout.count / m * float(variance.sum())
        return float(mean.sum()), float(settle(np.array(between), mean.sum() ** 2))

    def _unit_moments(self) -> tuple[Floats, Floats]:
        """Given l, the cells of each sort are a simple random sample of the unit's such cells."""
        drawing, networks = self.drawing, self.units.networks
        size, first, most = drawing.layout.sizes, drawing.quota, drawing.most
        hot = (drawing.layout.members @ networks.meets).astype(np.intp)
        finds = np.arange(min(hot.max(), most.max()) + 1)[:, None]
        unit = SeenInUnit(size, first, np.where(finds > 0, most, first), np.minimum(finds, most))
        ways = _log_ways(hot, finds) + _log_ways(size - hot, unit.seen - finds)
        chance = _ratio(ways, _log_ways(size, unit.seen)) * unit.possible(0)

        mean = variance = np.zeros(chance.shape)
        sorts = (~networks.meets, size - hot, unit.seen - unit.finds), (networks.meets, hot, finds)
        for d, (sort, count, n) in zip(self.weights(unit), sorts, strict=True):
            average = drawing.layout.members @ (networks.y * sort) / np.maximum(count, 1)
            off = (networks.y - average[drawing.layout.unit]) * sort
            spread = drawing.layout.members @ off**2 / np.maximum(count - 1, 1)
            mean = mean + d * n * average
            variance = variance + d**2 * n * (1 - n / np.maximum(count, 1)) * spread
        overall = (chance * mean).sum(axis=0)
        return overall, (chance * (variance + (mean - overall) ** 2)).sum(axis=0)


class PlainAfterAllocation(MurthyAfterAllocation):
    """Every cell seen in a unit has the same weight, N/n."""

    name = label = Naive.name
    no_variance = Naive.no_variance
    bias = "Biased: it averages a unit's cells, though a find there brings in more of them."

    def weights(self, unit: SeenInUnit) -> tuple[Floats, Floats]:
        return unit.size / unit.seen, unit.size / unit.seen

    def estimate(self, draws: Ints) -> Totals:
        return Totals(super().estimate(draws).total, np.full(len(draws), np.nan))
