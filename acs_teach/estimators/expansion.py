"""The expansion estimator, which t1 and Hansen–Hurwitz apply to different values.

    total = N·mean(v)        variance = N²(1 − n/N)s²/n

With replacement the factor (1 − n/N) is dropped.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Mask
from .estimate import Totals, settle


def variance_factor(units: float, n: float, replace: bool = False) -> float:
    """What turns s² into the variance of the total. n may be fractional."""
    return units**2 / n if replace else units * max(units - n, 0) / n


def expand(values: Floats, units: int, replace: bool = False) -> Totals:
    total = values.sum(axis=1)
    squares = np.einsum("ij,ij->i", values, values)
    return expand_sums(total, squares, values.shape[1], units, replace)


def expand_sums(
    total: Floats, squares: Floats, n: int, units: int, replace: bool = False
) -> Totals:
    """`expand`, from each sample's Σv and Σv²."""
    factor = variance_factor(units, n, replace)
    if n == 1:
        variance = np.full(len(total), np.nan if factor else 0.0)
    else:
        variance = factor / (n - 1) * settle(squares - total**2 / n, squares)
    return Totals(total * (units / n), variance)


def expand_ragged(values: Floats, drawn: Mask, units: int) -> Totals:
    """`expand` for samples of different sizes: the entries of each row where `drawn` holds."""
    n = drawn.sum(axis=1)
    total, variance = np.empty(len(n)), np.empty(len(n))
    for size in np.unique(n):
        rows = n == size
        total[rows], variance[rows] = expand(values[rows][drawn[rows]].reshape(-1, size), units)
    return Totals(total, variance)


def spread(values: Floats, replace: bool = False) -> float:
    """The population's S², or σ² for draws with replacement."""
    if values.min() == values.max():
        return 0.0
    return float(values.var(ddof=0 if replace else 1))


def true_variance(values: Floats, n: float, replace: bool = False) -> float:
    """The variance of `expand` over all samples of n of these values."""
    return variance_factor(len(values), n, replace) * spread(values, replace)
