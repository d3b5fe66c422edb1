"""Horvitz–Thompson after double sampling (after Félix-Medina and Thompson 2004; our own form).

A cheap variable x finds K networks. Of those, c are kept, and y is counted in r of the mₖ cells
of each, or in all if they are fewer. With a slope b that was fixed beforehand,

    ŷₖ = mₖ·mean(y − bx) + b·x*ₖ        v̂ₖ = mₖ²(1 − r/mₖ)s²(y − bx)/r
    π′ₖ = πₖ·c/K                        π′ₖₗ = πₖₗ·c(c − 1)/(K(K − 1)),  and π′ₖₖ = π′ₖ

    total = Σ ŷₖ/π′ₖ        variance = ΣΣ ŷₖŷₗ(1/(π′ₖπ′ₗ) − 1/π′ₖₗ) + Σ v̂ₖ/π′ₖ
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from .base import Estimator
from .estimate import Totals, settle
from .horvitz_thompson import HorvitzThompson
from .kernels.missing import EqualChances, covariance, hit_chance, log_miss


class Found(NamedTuple):
    """For each sample, the `labels` of its initial cells' networks in rising order, which of them
    are the `first` of their network, their number K, and the number c to keep."""

    labels: Ints
    first: Mask
    K: Ints
    c: Ints


@dataclass(frozen=True, eq=False)
class DoubleDraws:
    """A row starts with the flat cells of the `first` phase. Each later draw is a cell in which y
    was counted, numbered after those. A small network is counted whole: it needs a draw only to
    say that it was kept, and none if all were."""

    first: EqualChances
    x: Floats
    r: int
    keep: int | None
    slope: float

    @property
    def n(self) -> int:
        return self.first.n[0]

    def found(self, label: Ints, draws: Ints) -> Found:
        labels = np.sort(label[draws[:, : self.n]], axis=1)
        first = np.diff(labels, axis=1, prepend=-1) != 0
        count = first.sum(axis=1)
        return Found(labels, first, count, np.minimum(count, self.keep or self.n))

    def later(self, draws: Ints) -> tuple[Ints, Ints]:
        """The sample and the cell of each draw of the second phase."""
        sample, turn = np.nonzero(draws[:, self.n :] >= 0)
        return sample, draws[sample, self.n + turn] - len(self.x)


class NetworkEstimates(NamedTuple):
    """In the places of `found.labels`: whether it stands for a network kept, and mₖ, ŷₖ and v̂ₖ."""

    found: Found
    kept: Mask
    m: Ints
    y: Floats
    v: Floats


class DoubleHorvitzThompson(Estimator):
    name, label = HorvitzThompson.name, HorvitzThompson.label
    needs = DoubleDraws
    drawing: DoubleDraws

    def networks(self, draws: Ints) -> NetworkEstimates:
        nets, rule, r = self.units.networks, self.drawing, self.drawing.r
        found, (sample, cells) = rule.found(nets.label, draws), rule.later(draws)
        labels, count = found.labels, len(nets.sizes)
        keys = (labels + count * np.arange(len(draws))[:, None]).ravel()
        place = np.searchsorted(keys, nets.label[cells] + count * sample)
        e = (nets.y - rule.slope * rule.x)[cells]
        drawn, total, squares = (
            np.bincount(place, values, labels.size).astype(float).reshape(labels.shape)
            for values in (None, e, e**2)
        )
        kept, m = found.first & ((found.c == found.K)[:, None] | (drawn > 0)), nets.sizes[labels]
        scaled = m * total / r + rule.slope * np.bincount(nets.label, rule.x)[labels]
        spread = settle(squares - total**2 / r, squares) / (r - 1)
        y, v = np.where(m > r, scaled, nets.totals[labels]), m * np.maximum(m - r, 0) * spread / r
        return NetworkEstimates(found, kept, m, y * kept, v * kept)

    def log_q(self, m: Ints) -> Floats:
        return log_miss(self.drawing.first.units[0], self.drawing.n, False, m)

    def estimate(self, draws: Ints) -> Totals:
        found, _, m, y, v = self.networks(draws)
        c, count = found.c[:, None], found.K[:, None]
        one, two = c / count, np.where(count > 1, c * (c - 1) / np.maximum(count**2 - count, 1), 1)
        within = (v / (one * hit_chance(self.log_q(m)))).sum(axis=1)
        # Most networks are one empty cell, and need no part in the sum over pairs.
        order = np.argsort(y == 0, axis=1)[:, : np.count_nonzero(y, axis=1).max(initial=0)]
        m, y = np.take_along_axis(m, order, 1), np.take_along_axis(y, order, 1)
        log_q = self.log_q(m)
        pi = hit_chance(log_q)
        z, a, b = y / (one * pi), log_q[:, :, None], log_q[:, None, :]
        excess = self.log_q(m[:, :, None] + m[:, None, :]) - a - b
        product = pi[:, :, None] * pi[:, None, :]
        joint = two[..., None] * (product + covariance(a, b, excess))
        own = np.arange(m.shape[1])
        joint[:, own, own] = one * pi
        share = np.divide(
            one[..., None] ** 2 * product, joint, np.ones_like(joint), where=joint > 0
        )
        between = settle(np.einsum("ik,ikl,il->i", z, 1 - share, z), np.abs(z).sum(axis=1) ** 2)
        variance = between + within if self.drawing.first.measurable else np.full(len(z), np.nan)
        return Totals(z.sum(axis=1), variance)

    def moments(self) -> tuple[float, float] | None:
        """If every network is kept: HT's own variance, and what counting only a part adds."""
        rule, nets = self.drawing, self.units.networks
        if rule.keep is not None and rule.keep < rule.n:
            return None
        total, between = HorvitzThompson(self.units, rule.first).moments()
        e, m = nets.y - rule.slope * rule.x, nets.sizes
        squares = np.bincount(nets.label, (e - (np.bincount(nets.label, e) / m)[nets.label]) ** 2)
        within = m * np.maximum(m - rule.r, 0) / rule.r * squares / np.maximum(m - 1, 1)
        return total, between + float((within / hit_chance(self.log_q(m))).sum())
