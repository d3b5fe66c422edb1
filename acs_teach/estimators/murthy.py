"""Murthy's estimator: Raj's, averaged over the orders in which the same draws could occur.

Each order has its probability as its weight. With t and v̂ Raj's results in that order,

    total = average of t        variance = average of v̂ − (t − total)²

If draws remove networks, that is an integral. If they remove clusters, a recursion gives it.

When units are drawn until a rule says stop, the average has a closed form (Salehi and Seber
2002). Of n units drawn from N, unit i could have been last (Lᵢ = 1) if the rule fails without it.
With l = ΣLᵢ,

    dᵢ  = N(l − Lᵢ) / (l(n − 1))                       total    = Σ dᵢvᵢ
    dᵢⱼ = N(N − 1)(l − Lᵢ − Lⱼ) / (l(n − 1)(n − 2))    variance = Σ_{i<j} (dᵢⱼ − dᵢdⱼ)(vᵢ − vⱼ)²
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from ..arrays import Ints, Mask, gather, set_sizes
from .base import Estimator
from .estimate import Totals
from .kernels.orders import Orders
from .kernels.stopping import Stopped
from .kernels.waiting_times import after_networks
from .raj import RajAfterRemoval, RemovingDraws


def textbook(orders: Sequence[tuple[float, float, float]]) -> tuple[float, float]:
    """From each order's probability, t and v̂."""
    chance = sum(p for p, _, _ in orders)
    total = sum(p * t for p, t, _ in orders) / chance
    return total, sum(p * (v - (t - total) ** 2) for p, t, v in orders) / chance


def textbook_stopped(v: Sequence[float], L: Sequence[int], N: int) -> tuple[float, float]:
    """From the values of three or more units, and whether each could have been last."""
    n, lasts, variance = len(v), sum(L), 0.0
    d = [N * (lasts - L[i]) / (lasts * (n - 1)) for i in range(n)]
    for i, j in combinations(range(n), 2):
        d_ij = N * (N - 1) * (lasts - L[i] - L[j]) / (lasts * (n - 1) * (n - 2))
        variance += (d_ij - d[i] * d[j]) * (v[i] - v[j]) ** 2
    return sum(d[i] * v[i] for i in range(n)), variance


class Murthy(Estimator):
    """For cells that remove their networks or clusters."""

    name = label = "Murthy"
    needs, improves = RemovingDraws, RajAfterRemoval
    linear = True

    @cached_property
    def _orders(self) -> Orders:
        return Orders(self.units, self.drawing.n)

    def estimate(self, draws: Ints) -> Totals:
        units, of = self.units, self.drawing.of
        if of == "units" or (set_sizes(units.cells) != 1).any():
            raise TypeError("Murthy needs draws of single cells that remove networks or clusters.")
        if of == "networks":
            return after_networks(units.networks, draws, units.area, self.drawing.n)
        return self._orders.average(draws)


class StoppedDraws(ABC):
    """Flat cells, at least `minimum` of them, drawn until a rule says stop."""

    minimum: int

    @abstractmethod
    def fails_without(self, draws: Ints) -> Mask:
        """Whether the rule would fail without each draw."""


class MurthyAfterStopping(Estimator):
    """A cell's v is the mean of its network."""

    name = label = Murthy.name
    needs = StoppedDraws
    linear = True

    def stopped(self, draws: Ints) -> Stopped:
        v, fails = gather(self.units.networks.w, draws), self.drawing.fails_without(draws)
        return Stopped.of(v, draws >= 0, fails, self.units.area, self.drawing.minimum)

    def estimate(self, draws: Ints) -> Totals:
        return self.stopped(draws).murthy()
