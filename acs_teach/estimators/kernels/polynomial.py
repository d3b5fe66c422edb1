"""Rao–Blackwell estimators for a simple random start, without listing the initial samples.

The initial samples that give the same final sample take every lone cell, at least one cell from
each network, and any of the edge cells. Apart from the lone cells, they are counted by

    (1 + x)^edges · Πₖ((1 + x)^mₖ − 1)

Each estimator depends only on Σv and Σv² over the cells chosen. Given how many cells each factor
supplies, they are a simple random sample of its cells, with known moments. So those moments are
carried through the product beside the counts. The variance estimate is E[v̂] − Var(t).
"""

from math import comb
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats, Ints
from ...errors import TooLargeError
from ..estimate import Totals, settle
from ..expansion import variance_factor
from .missing import log_miss
from .pair_sums import pair_coefficient

MAX_POLYNOMIAL_WORK = 20_000_000


def check_work(networks: int, spare: int) -> None:
    """`spare` is the number of draws beyond the lone cells and one for each network."""
    if networks * (spare + 1) ** 2 > MAX_POLYNOMIAL_WORK:
        raise TooLargeError(
            f"The Rao–Blackwell polynomial for {networks:,} networks and {spare:,} spare draws "
            f"is over the limit of {MAX_POLYNOMIAL_WORK:,} terms. Use the plain estimator."
        )


def count_starts(sizes: list[int], edges: int, spare: int) -> int:
    """The polynomial's coefficient for one sample, in whole numbers."""
    product = [comb(edges, j) for j in range(spare + 1)]
    for m in sizes:
        factor = [comb(m, i + 1) for i in range(min(m, spare + 1))]
        product = [
            sum(ways * product[j - i] for i, ways in enumerate(factor[: j + 1]))
            for j in range(spare + 1)
        ]
    return product[spare]


class SumMoments(NamedTuple):
    """Over the initial samples: the mean and variance of Σv, and the mean of Σv²."""

    mean: Floats
    variance: Floats
    squares: Floats


def sum_moments(cells: Floats, sums: Floats, squares: Floats, spare: int) -> SumMoments:
    """For samples in columns. Row 0 is their edge cells, and each other row one of their networks.

    The arguments are each group's number of cells, Σv and Σv². A lone cell with v = 0 pads.
    """
    # Multiplying x by these odds changes no ratio, and keeps the coefficient near the largest.
    room = cells.sum(axis=0) - (len(cells) - 1)
    odds = (spare + 0.5) / (room - spare + 0.5)
    groups = list(zip(cells, sums, squares, strict=True))
    edges = _factor(*groups[0], odds, spare, least=0)
    product = np.zeros((4, spare + 1, len(odds)))
    product[:, : edges.shape[1]] = edges
    for group in groups[1:]:
        product = _times(product, _factor(*group, odds, spare, least=1))
    mean, second, mean_squares = product[1:, spare] / product[0, spare]
    certain = (sums[1:] / cells[1:]).sum(axis=0)
    return SumMoments(certain + mean, settle(second - mean**2, second), mean_squares)


def _factor(m: Floats, s: Floats, q: Floats, odds: Floats, spare: int, least: int) -> Floats:
    """For each number of spare draws in a group, its weight times the means of 1, S, S² and Σv².

    S is Σv, less its mean over the `least` draws that are certain.
    """
    extra = np.arange(min(spare, int(m.max()) - least) + 1.0)[:, None]
    j = extra + least
    with np.errstate(divide="ignore"):
        steps = np.log(np.maximum(m - j[:-1], 0) / j[1:] * odds)
    logs = np.cumsum(np.vstack([np.zeros(len(m)), steps]), axis=0)
    weight = np.exp(logs - logs.max(axis=0))
    weight /= weight.sum(axis=0)
    m = np.maximum(m, 1)
    mean, scatter = extra * (s / m), np.maximum(q - s**2 / m, 0)
    variance = j * (m - j) * (scatter / (m * np.maximum(m - 1, 1)))
    return np.array([weight, weight * mean, weight * (mean**2 + variance), weight * j * (q / m)])


def _times(product: Floats, factor: Floats) -> Floats:
    """The same four series, for the sums over both parts."""
    terms = factor.shape[1]
    padded = np.concatenate([np.zeros((4, terms - 1, product.shape[2])), product], axis=1)
    earlier = sliding_window_view(padded, terms, axis=1)

    def convolved(which: int | slice, series: Floats) -> Floats:
        return np.einsum("...jri,ir->...jr", earlier[which], series[::-1])

    result = convolved(slice(None), factor[0])
    with_mean = convolved(slice(2), factor[1])
    result[1] += with_mean[0]
    result[2] += 2 * with_mean[1] + convolved(0, factor[2])
    result[3] += convolved(0, factor[3])
    return result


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
