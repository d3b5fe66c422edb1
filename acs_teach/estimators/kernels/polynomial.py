"""Rao–Blackwell estimators for a simple random start, without listing the initial samples.

The initial samples that give the same final sample take every lone cell, at least one cell from
each network, and any of the edge cells. Apart from the lone cells, they are counted by

    (1 + x)^edges · Πₖ((1 + x)^mₖ − 1)

Each estimator is linear, and its variance estimate quadratic, in which cells are chosen, so the
chances of one cell and of a pair give everything. The variance estimate is E[v̂] − Var(t).
"""

from collections import Counter
from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...errors import TooLargeError
from ..estimate import Totals, settle
from ..expansion import variance_factor
from .missing import log_miss
from .pair_sums import pair_coefficient

MAX_POLYNOMIAL_WORK = 20_000_000


class CellChances(NamedTuple):
    """For groups of cells (the networks, then the edge cells), the chance that an initial sample
    holds a given cell, two given cells of one group, or a given cell from each of two groups."""

    one: Floats
    within: Floats
    across: Floats
    samples: int


@lru_cache(maxsize=1024)
def chances(sizes: tuple[int, ...], edges: int, spare: int) -> CellChances:
    """`spare` is the number of draws beyond the lone cells and one for each network."""
    kinds = Counter(sizes)
    if (len(kinds) ** 2 + len(sizes)) * (spare + 1) ** 2 > MAX_POLYNOMIAL_WORK:
        raise TooLargeError(
            f"The Rao–Blackwell polynomial for {len(sizes):,} networks and {spare:,} spare draws "
            f"is over the limit of {MAX_POLYNOMIAL_WORK:,} terms. Use the plain estimator."
        )

    def binomials(m: int, shift: int = 0) -> list[int]:
        return [comb(m, j + shift) if min(m, j + shift) >= 0 else 0 for j in range(spare + 1)]

    def times(a: list[int], b: list[int]) -> list[int]:
        return [sum(a[i] * b[j - i] for i in range(j + 1)) for j in range(spare + 1)]

    def over(a: list[int], b: list[int]) -> list[int]:
        quotient: list[int] = []
        for j in range(spare + 1):
            quotient.append((a[j] - sum(q * b[j - i] for i, q in enumerate(quotient))) // b[0])
        return quotient

    # A network's factor is divided by x, so that powers of x count spare draws. Whole numbers
    # keep the division of polynomials exact.
    groups = [(m, 1) for m in kinds] + [(edges, 0)]
    factor = [binomials(m, least) for m, least in groups]
    with_one = [binomials(m - 1, least - 1) for m, least in groups]
    with_two = [binomials(m - 2, least - 2) for m, least in groups]
    product = factor[-1]
    for m in sizes:
        product = times(product, binomials(m, 1))
    samples = product[spare]

    def share(a: list[int], b: list[int]) -> float:
        return sum(a[i] * b[spare - i] for i in range(spare + 1)) / samples

    count = len(groups)
    one, within, across = np.zeros(count), np.zeros(count), np.zeros((count, count))
    for g in range(count):
        others = over(product, factor[g])
        one[g], within[g] = share(others, with_one[g]), share(others, with_two[g])
        holding = times(others, with_one[g])
        repeated = g < count - 1 and kinds[groups[g][0]] > 1
        for h in range(g if repeated else g + 1, count):
            across[g, h] = across[h, g] = share(over(holding, factor[h]), with_one[h])
    index = [*map(list(kinds).index, sizes), count - 1]
    return CellChances(one[index], within[index], across[np.ix_(index, index)], samples)


class SumMoments(NamedTuple):
    """Over the initial samples: the mean and variance of Σv, and the mean of Σv²."""

    mean: Floats
    variance: Floats
    squares: Floats


def moments(chance: CellChances, sums: Floats, squares: Floats) -> tuple[float, float, float]:
    """`SumMoments` from each group's Σv and Σv²."""
    mean, mean_squares = float(chance.one @ sums), float(chance.one @ squares)
    pairs = sums @ chance.across @ sums - np.diag(chance.across) @ sums**2
    second = mean_squares + chance.within @ (sums**2 - squares) + pairs
    return mean, float(settle(second - mean**2, second)), mean_squares


def average_expansion(v: SumMoments, n: int, cells: int) -> Totals:
    """The Rao–Blackwell version of `expand`."""
    factor = variance_factor(cells, n)
    scatter = v.squares - (v.variance + v.mean**2) / n
    estimated = factor * scatter / (n - 1) if n > 1 else np.nan if factor else 0.0
    variance = estimated - (cells / n) ** 2 * v.variance
    return Totals(v.mean * (cells / n), settle(variance, (cells / n) ** 2 * v.squares))


def lone_cell_coefficient(sizes: Ints, n: int, cells: int) -> Floats:
    """What multiplies yₖy in HT's variance estimate, for a network and a single cell."""
    network, single = (log_miss(cells, n, False, m) for m in (sizes, np.ones_like(sizes)))
    excess = log_miss(cells, n, False, sizes + 1) - network - single
    return pair_coefficient(network, single, excess, estimated=True)


def average_horvitz_thompson(
    networks: Totals, cross: Floats, singles: SumMoments, n: int, cells: int
) -> Totals:
    """The Rao–Blackwell version of HT. Only the cells that fail the condition can vary.

    `networks` is HT from the networks alone, and `cross` their Σ yₖ·`lone_cell_coefficient`.
    Among single cells HT is `expand`, in its variance estimate too.
    """
    total, variance = average_expansion(singles, n, cells)
    variance = variance + networks.variance + 2 * cross * singles.mean
    total = total + networks.total
    return Totals(total, settle(variance, total**2))
