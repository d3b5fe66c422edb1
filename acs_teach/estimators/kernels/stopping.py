"""Murthy's weights after a stopping rule, for many samples at once.

There are only two weights in a sample, so the double sum needs only each group's moments.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask
from ..estimate import Totals, settle


class Stopped(NamedTuple):
    """A batch of stopped samples. Rows are padded where `drawn` is False."""

    values: Floats
    drawn: Mask
    last: Mask
    units: int

    @classmethod
    def of(cls, values: Floats, drawn: Mask, fails: Mask, units: int, minimum: int) -> Stopped:
        """`fails` says whether the rule fails without each unit."""
        # A sample of the least size stopped whatever its order.
        last = drawn & (fails | (drawn.sum(axis=1) <= minimum)[:, None])
        return cls(np.where(drawn, values, 0.0), drawn, last, units)

    def _weight(self, last: int) -> Floats:
        n, lasts = self.drawn.sum(axis=1), self.last.sum(axis=1)
        weight = self.units * (lasts - last) / (lasts * np.maximum(n - 1, 1))
        return np.where(n == 1, float(self.units), weight)

    def _pair_weight(self, last: int) -> Floats:
        n, lasts = self.drawn.sum(axis=1), self.last.sum(axis=1)
        share = np.where(n > 2, (lasts - last) / np.maximum((n - 1) * (n - 2), 1), 1)
        return self.units * (self.units - 1.0) * share / lasts

    @property
    def weights(self) -> Floats:
        both = np.where(self.last, self._weight(1)[:, None], self._weight(0)[:, None])
        return both * self.drawn

    def murthy(self) -> Totals:
        d = self._weight(0), self._weight(1)
        pairs = self._pair_weight(0), self._pair_weight(1), self._pair_weight(2)
        total, variance = two_weights(self.values, (self.drawn & ~self.last, self.last), d, pairs)
        single = (self.drawn.sum(axis=1) == 1) & (self.units > 1)
        return Totals(total, np.where(single, np.nan, variance))


def two_weights(
    values: Floats,
    groups: tuple[Mask, Mask],
    d: tuple[Floats, Floats],
    pairs: tuple[Floats, Floats, Floats],
) -> Totals:
    """Murthy's sums, given each group's dᵢ, and dᵢⱼ for pairs with 0, 1 or 2 in the second."""
    (n0, mean0, squares0), (n1, mean1, squares1) = (_moments(values, group) for group in groups)
    between = n0 * squares1 + n1 * squares0 + n0 * n1 * (mean0 - mean1) ** 2
    variance = (
        (pairs[0] - d[0] * d[0]) * n0 * squares0
        + (pairs[1] - d[0] * d[1]) * between
        + (pairs[2] - d[1] * d[1]) * n1 * squares1
    )
    total = d[0] * n0 * mean0 + d[1] * n1 * mean1
    return Totals(total, settle(variance, total**2))


def _moments(values: Floats, group: Mask) -> tuple[Floats, Floats, Floats]:
    """Each row's count, mean and sum of squared deviations, over the group."""
    count = group.sum(axis=1).astype(float)
    mean = np.einsum("ij,ij->i", values, group) / np.maximum(count, 1)
    deviations = (values - mean[:, None]) * group
    return count, mean, np.einsum("ij,ij->i", deviations, deviations)
