"""Raj's estimator, for ordered draws that remove what they find (Salehi and Seber 1997).

With R the units removed before draw i, and wᵢ the mean of the network that the draw finds,

    zᵢ = (the total of R) + (N − |R|)·wᵢ
    total = mean(z)        variance = s²(z)/n
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from statistics import mean, variance
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, gather
from .base import Estimator
from .estimate import Totals
from .expansion import expand, spread
from .kernels.missing import SimpleRandomDraws


def textbook(draws: Sequence[tuple[float, Sequence[float]]], N: int) -> tuple[float, float]:
    """From each draw in order: its w, and the values of the units that it removes."""
    z, removed = [], list[float]()
    for w, removes in draws:
        z.append(sum(removed) + (N - len(removed)) * w)
        removed += removes
    return mean(z), variance(z) / len(z)


class Terms(NamedTuple):
    """Before each draw: the total removed and the number of units left; then the draw's w."""

    removed: Floats
    left: Floats
    w: Floats

    @property
    def z(self) -> Floats:
        return self.removed + self.left * self.w


class Raj(Estimator):
    """In a simple random sample, each draw removes its own unit and nothing else."""

    name = label = "Raj"
    needs: ClassVar[type] = SimpleRandomDraws
    uses_order = True
    linear = True

    def terms(self, draws: Ints) -> Terms:
        w = gather(self.units.shares, draws)
        left = float(self.drawing.units[0]) - np.arange(w.shape[1])
        return Terms(np.cumsum(w, axis=1) - w, np.broadcast_to(left, w.shape), w)

    def estimate(self, draws: Ints) -> Totals:
        return expand(self.terms(draws).z, 1, replace=True)

    def moments(self) -> tuple[float, float] | None:
        # The zᵢ are uncorrelated. With M units left, each has the variance M(M − 1)S².
        w, n = self.units.shares, self.drawing.n[0]
        left = float(len(w)) - np.arange(n)
        return float(self.units.networks.y.sum()), float(left @ (left - 1)) * spread(w) / n**2


class RemovingDraws(ABC):
    """n draws, each of which removes its "units", "networks" or "clusters", as `of` says."""

    n: int
    of: str

    @abstractmethod
    def removed_and_left(self, draws: Ints) -> tuple[Floats, Floats]:
        """The first two of the `Terms`."""

    @abstractmethod
    def probabilities(self, draws: Ints) -> Floats:
        """The chance of each row of draws, in that order."""


class RajAfterRemoval(Raj):
    """If nothing is left to draw, each remaining z is the total, which is then known."""

    needs = RemovingDraws
    linear = True

    @cached_property
    def _w(self) -> Floats:
        """The value of each possible draw, then a 0 for padding."""
        return np.append(self.units.cells @ self.units.networks.w, 0)

    def terms(self, draws: Ints) -> Terms:
        draws = np.pad(draws, ((0, 0), (0, self.drawing.n - draws.shape[1])), constant_values=-1)
        removed, left = self.drawing.removed_and_left(draws)
        return Terms(removed, left, self._w[draws])

    def moments(self) -> tuple[float, float] | None:
        return None
