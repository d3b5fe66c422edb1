"""Estimates when the sample sets its own threshold (Thompson 1996).

With c the (r + 1)th largest initial count, the condition is y > c. Given the initial cells at or
below c, the others are a simple random sample of the cells above it. So Hansen–Hurwitz, with the
networks of that condition, is unbiased. Horvitz–Thompson is not, and nor is HH's usual variance
estimate. If network k has mₖ > 1 cells and aₖ draws, and Sₖ = Σ(y − w)²/mₖ over its cells,

    A = Σ aₖSₖ        B = Σ aₖSₖ(mₖ − aₖ)/(mₖ − 1)
    variance = the usual one + N(N − n)(A − B/n)/(n(n − 1)) − (N/n)²B
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from ..arrays import Floats, Ints, entries, tally
from ..progress import counted
from .base import Estimator
from .estimate import Totals, settle
from .hansen_hurwitz import HansenHurwitz
from .horvitz_thompson import HorvitzThompson
from .kernels.initial_units import InitialUnits
from .kernels.missing import SimpleRandomDraws


class RankedDraws(ABC):
    """A simple random sample of n cells, whose (r + 1)th largest count is the cutoff c."""

    n: int
    r: int
    counts: Floats  # of each cell that can be drawn

    def cutoffs(self, draws: Ints) -> Floats:
        """Each sample's c."""
        return -np.partition(-self.counts[draws], self.r, axis=1)[:, self.r]

    @abstractmethod
    def units_above(self, cutoff: float) -> InitialUnits:
        """The cells, with the networks of the condition y > c."""

    def by_cutoff(self, draws: Ints) -> Iterator[tuple[Ints, InitialUnits]]:
        """The rows of a batch that share a cutoff, with their networks."""
        cutoffs = self.cutoffs(draws)
        for cutoff in counted(np.unique(cutoffs).tolist(), "cutoffs"):
            yield np.flatnonzero(cutoffs == cutoff), self.units_above(cutoff)


class AboveCutoff(Estimator):
    """The `usual` estimator, on the networks that each sample's cutoff makes."""

    usual: ClassVar[type[Estimator]]
    needs = RankedDraws

    def as_usual(self, units: InitialUnits) -> Estimator:
        return self.usual(units, SimpleRandomDraws((units.area,), (self.drawing.n,)))

    def given(self, units: InitialUnits, draws: Ints) -> Totals:
        return self.as_usual(units).estimate(draws)

    def estimate(self, draws: Ints) -> Totals:
        result = np.empty((2, len(draws)))
        for rows, units in self.drawing.by_cutoff(draws):
            result[:, rows] = self.given(units, draws[rows])
        return Totals(*result)


class HorvitzThompsonAboveCutoff(AboveCutoff):
    usual, name, label = HorvitzThompson, HorvitzThompson.name, HorvitzThompson.label
    bias = "Biased: it treats the threshold as fixed, though the sample set it."


class HansenHurwitzAboveCutoff(AboveCutoff):
    usual, name, label = HansenHurwitz, HansenHurwitz.name, HansenHurwitz.label
    linear = True

    def given(self, units: InitialUnits, draws: Ints) -> Totals:
        (total, usual), (a, b) = super().given(units, draws), within_sums(units, draws)
        cells, n = units.area, self.drawing.n
        variance = usual + cells * (cells - n) * (a - b / n) / (n * (n - 1)) - (cells / n) ** 2 * b
        return Totals(total, settle(variance, total**2))


def spread_within(units: InitialUnits) -> Floats:
    """Each network's S."""
    networks = units.networks
    return np.bincount(networks.label, (networks.y - networks.w) ** 2) / networks.sizes


def within_sums(units: InitialUnits, draws: Ints) -> tuple[Floats, Floats]:
    """A and B for each sample."""
    networks = units.networks
    labels = networks.label[units.cells.indices[draws]]
    sample, turn = np.nonzero(networks.sizes[labels] > 1)
    k = labels[sample, turn]
    a = entries(tally(sample, k, (len(draws), max(networks.count, 1))), sample, k)
    s, m = spread_within(units)[k], networks.sizes[k]
    return (
        np.bincount(sample, s, len(draws)).astype(float),
        np.bincount(sample, s * (m - a) / (m - 1), len(draws)).astype(float),
    )
