"""Rao–Blackwell estimators: t1, HH or HT, improved by forgetting which cells came first.

Average the plain estimate t, with its variance estimate v̂, over all the initial samples that
give the same final sample. In a simple random sample they are equally likely.

    total = average of t        variance = average of v̂ − (t − total)²

For single cells a polynomial counts those samples. For primary units they are listed.
"""

from abc import abstractmethod
from collections.abc import Sequence
from statistics import mean

import numpy as np

from ..arrays import Ints, gather
from .base import Estimator
from .estimate import Totals
from .hansen_hurwitz import HansenHurwitz
from .horvitz_thompson import HorvitzThompson
from .initial_sample import InitialSample
from .kernels.missing import SimpleRandomDraws
from .kernels.polynomial import average_expansion, average_horvitz_thompson, lone_cell_coefficient
from .kernels.same_final_sample import by_listing, by_polynomial


def textbook(results: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """From (t, v̂) in each initial sample that gives this final sample."""
    total = mean(t for t, _ in results)
    return total, mean(v - (t - total) ** 2 for t, v in results)


class RaoBlackwell(Estimator):
    needs = SimpleRandomDraws

    def estimate(self, draws: Ints) -> Totals:
        if self.units.final.cell_of is None:
            return by_listing(self.units, draws, self.plain.estimate)
        return self.from_cells(draws, self.drawing.n[0], self.drawing.units[0])

    @abstractmethod
    def from_cells(self, draws: Ints, n: int, N: int) -> Totals:
        """The estimates when the units are single cells."""


class InitialSampleRB(RaoBlackwell):
    name = label = "t1-RB"
    improves = InitialSample

    def from_cells(self, draws: Ints, n: int, N: int) -> Totals:
        networks = self.units.networks
        label, y = networks.label[networks.hot], networks.y[networks.hot]
        squares = np.bincount(label, y**2).astype(float)
        return average_expansion(by_polynomial(self.units, draws, networks.totals, squares), n, N)


class HansenHurwitzRB(RaoBlackwell):
    name, label, aliases = "HH-RB", "t2 · HH-RB", ("t2-RB",)
    improves = HansenHurwitz

    def from_cells(self, draws: Ints, n: int, N: int) -> Totals:
        networks = self.units.networks
        y, m = networks.totals[: networks.count], networks.sizes[: networks.count]
        return average_expansion(by_polynomial(self.units, draws, y, y**2 / m), n, N)


class HorvitzThompsonRB(RaoBlackwell):
    name, label, aliases = "HT-RB", "t3 · HT-RB", ("t3-RB",)
    improves = HorvitzThompson

    def from_cells(self, draws: Ints, n: int, N: int) -> Totals:
        # Every one of the initial samples counts each network once, so only single cells vary.
        units, networks = self.units, self.units.networks
        y, m = networks.totals[: networks.count], networks.sizes[: networks.count]
        singles = by_polynomial(units, draws, np.zeros(len(y)), np.zeros(len(y)))
        in_networks = np.where(gather(networks.meets[units.cells.indices], draws), draws, -1)
        patterns, row = units.final.incidence.hits(draws)
        cross = (patterns @ (y * lone_cell_coefficient(m, n, N)))[row]
        return average_horvitz_thompson(self.plain.estimate(in_networks), cross, singles, n, N)
