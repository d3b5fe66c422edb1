"""The expansion estimator, which t1 and Hansen–Hurwitz apply to different values v.

    total = N·mean(v)        variance = N²(1 − n/N)s²/n

With replacement the factor (1 − n/N) is dropped. Strata are expanded one by one, and added.
"""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import accumulate
from statistics import mean, variance

import numpy as np

from ..arrays import Floats, Ints, gather
from .base import Estimator
from .estimate import Totals, settle
from .kernels.missing import EqualChances


def textbook(v: Sequence[float], N: int, replace: bool = False) -> tuple[float, float]:
    """The total and its variance estimate, from the values of n draws among N units."""
    n = len(v)
    return N * mean(v), N**2 * (1 if replace else 1 - n / N) * variance(v) / n


class Expansion(Estimator):
    needs = EqualChances

    @property
    @abstractmethod
    def values(self) -> Floats:
        """Each unit's v."""

    def by_stratum(self, draws: Ints) -> list[Totals]:
        """The draws must come stratum by stratum."""
        values, ends = gather(self.values, draws), [*accumulate(self.drawing.n[:-1])]
        parts = np.split(values, ends, axis=1) if ends else [values]
        sizes, replace = self.drawing.units, self.drawing.replace
        return [expand(part, size, replace) for part, size in zip(parts, sizes, strict=True)]

    def estimate(self, draws: Ints) -> Totals:
        parts = self.by_stratum(draws)
        return parts[0] if len(parts) == 1 else Totals(*np.sum(parts, axis=0))

    def moments(self) -> tuple[float, float]:
        return float(self.values.sum()), self.variance_at(self.drawing.n)

    def variance_at(self, sizes: Sequence[float]) -> float:
        """The true variance, had each stratum this many draws."""
        v, strata = self.values, self.drawing.strata
        if strata is None:
            return true_variance(v, sizes[0], self.drawing.replace)
        return float(sum(true_variance(v[strata.cells_of(h)], n) for h, n in enumerate(sizes)))


def variance_factor(units: float, n: float, replace: bool = False) -> float:
    """What turns s² into the variance of the total. n may be fractional."""
    return units**2 / n if replace else units * max(units - n, 0) / n


def expand(values: Floats, units: int, replace: bool = False) -> Totals:
    """`textbook` for each row of values."""
    n, total = values.shape[1], values.sum(axis=1)
    factor = variance_factor(units, n, replace)
    if n == 1:
        return Totals(total * units, np.full(len(total), np.nan if factor else 0.0))
    squares = np.einsum("ij,ij->i", values, values)
    return Totals(total * (units / n), factor / (n - 1) * settle(squares - total**2 / n, squares))


def spread(values: Floats, replace: bool = False) -> float:
    """The population's S², or σ² for draws with replacement."""
    if values.min() == values.max():
        return 0.0
    return float(values.var(ddof=0 if replace else 1))


def true_variance(values: Floats, n: float, replace: bool = False) -> float:
    """The variance of `expand` over all samples of n of these values."""
    return variance_factor(len(values), n, replace) * spread(values, replace)
