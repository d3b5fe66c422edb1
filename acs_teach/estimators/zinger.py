"""Zinger's weights, for one primary unit and e single cells from the rest (Zinger 1980).

The unit is one of Nₚ, has M of the N cells, and U is the sum of w over them. Two unbiased estimates
follow, which are uncorrelated, so any weight λ that is fixed beforehand can join them:

    z₁ = Nₚ·U        z₂ = U + (N − M)·mean(w of the extra cells), with the usual variance v̂₂

    total = (1 − λ)z₁ + λz₂        variance = (1 − λ)²(z₁ − z₂)² + (2λ − 1)v̂₂

The true variance is (1 − λ)²var(z₁) + λ²E(v̂₂). Raj's estimator has e terms like z₂ beside its one
z₁, and weights them all alike, so the whole unit counts as much as one cell.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..population.layouts import Partition
from . import expansion
from .base import Estimator
from .estimate import Totals, settle
from .kernels.initial_units import InitialUnits
from .raj import RajAfterRemoval, RemovingDraws


def textbook(
    unit: Sequence[float], extra: Sequence[float], N: int, units: int, weight: float
) -> tuple[float, float]:
    """From the w of the unit's cells, and of two or more extra cells."""
    rest, v2 = expansion.textbook(extra, N - len(unit))
    z1, z2 = units * sum(unit), sum(unit) + rest
    total = (1 - weight) * z1 + weight * z2
    return total, (1 - weight) ** 2 * (z1 - z2) ** 2 + (2 * weight - 1) * v2


class UnitThenCellDraws(RemovingDraws):
    """The first draw is a unit of `layout`, and n − 1 flat cells outside it follow."""

    weight: float

    @property
    @abstractmethod
    def first_among(self) -> Partition:
        """The primary units."""


class Parts(NamedTuple):
    """For each sample: the unit's sum, the cells outside it, and the two estimates."""

    unit: Floats
    outside: Floats
    z1: Floats
    z2: Floats
    v2: Floats


class ByUnit(NamedTuple):
    """What the true variances need. `outside` and `spread` are for each primary unit."""

    total: float
    first_variance: float  # that of z₁
    outside: Floats  # the number of other cells
    spread: Floats  # their S²

    @classmethod
    def of(cls, units: InitialUnits, layout: Partition) -> "ByUnit":
        w, outside = units.networks.w, units.area - layout.sizes.astype(float)
        centered = w - w.sum() / units.area
        sums, squares = layout.members @ centered, layout.members @ centered**2
        rest = settle(squares.sum() - squares - sums**2 / np.maximum(outside, 1), w @ w)
        first = expansion.true_variance(layout.members @ w, 1)
        return cls(float(w.sum()), first, outside, rest / np.maximum(outside - 1, 1))


class Zinger(Estimator):
    name = label = "Zinger"
    needs, linear = UnitThenCellDraws, True

    def parts(self, draws: Ints) -> Parts:
        layout, w = self.drawing.first_among, self.units.networks.w
        first, drawn = draws[:, 0] - len(w), draws[:, 1:] >= 0
        unit, outside = self._unit_sums[first], self.units.area - layout.sizes[first].astype(float)
        values, e = w[draws[:, 1:]] * drawn, np.maximum(drawn.sum(axis=1), 1)
        mean = values.sum(axis=1) / e
        squares = (((values - mean[:, None]) * drawn) ** 2).sum(axis=1)
        v2 = outside * (outside - e) / e * settle(squares, mean**2) / np.maximum(e - 1, 1)
        v2 = np.where(outside <= e, 0, np.where(e > 1, v2, np.nan))
        return Parts(unit, outside, layout.count * unit, unit + outside * mean, v2)

    @cached_property
    def _unit_sums(self) -> Floats:
        return self.drawing.first_among.members @ self.units.networks.w

    def estimate(self, draws: Ints) -> Totals:
        parts, weight = self.parts(draws), self.drawing.weight
        total = (1 - weight) * parts.z1 + weight * parts.z2
        variance = ((1 - weight) * (parts.z1 - parts.z2)) ** 2
        if weight != 0.5:  # where one extra cell is enough
            variance = variance + (2 * weight - 1) * parts.v2
        return Totals(total, settle(variance, total**2))

    def moments(self) -> tuple[float, float]:
        by, weight = ByUnit.of(self.units, self.drawing.first_among), self.drawing.weight
        e = self.drawing.n - 1
        second = float(np.mean(by.outside * np.maximum(by.outside - e, 0) / e * by.spread))
        return by.total, (1 - weight) ** 2 * by.first_variance + weight**2 * second


class RajAfterUnit(RajAfterRemoval):
    """The usual estimator. Here its true variance has a formula."""

    needs, linear = UnitThenCellDraws, True

    def moments(self) -> tuple[float, float]:
        # The zᵢ are uncorrelated. With L cells left, each has the variance L(L − 1)S².
        by, n = ByUnit.of(self.units, self.drawing.first_among), self.drawing.n
        sizes, which = np.unique(by.outside, return_inverse=True)
        left = np.maximum(sizes[:, None] - np.arange(n - 1), 0)
        later = np.mean((left * (left - 1)).sum(axis=1)[which] * by.spread)
        return by.total, (by.first_variance + float(later)) / n**2
