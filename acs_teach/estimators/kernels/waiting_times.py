"""Murthy's estimator for draws that remove their networks, at any n.

Give every cell an exponential waiting time, and the draws come in the order of those times.
Network k, of mₖ cells, has come by time s with chance gₖ = 1 − exp(−s·mₖ). The sample occurs if
all its networks come before the first of the R other cells, so its chance is

    P = ∫ R·exp(−R·s) Πgₖ ds

Leave gᵢ out of the product for Pᵢ, the same chance given that i came first, and gᵢgⱼ for Pᵢⱼ.
With dᵢ = Pᵢ/P and dᵢⱼ = Pᵢⱼ/P,

    total = Σ dᵢy*ᵢ        variance = Σ_{i<j} (dᵢⱼ − dᵢdⱼ)·mᵢmⱼ·(wᵢ − wⱼ)²

Take the integrand as a density of s. Then dᵢ = 1 + E(hᵢ), where h = 1/g − 1, and dᵢⱼ − dᵢdⱼ is
the covariance of hᵢ and hⱼ. So the sum over pairs is Cov(Σhm, Σhmw²) − Var(Σhmw).
"""

import math

import numpy as np

from ...arrays import Floats, Ints, group_rows
from ...population.networks import Networks
from ..estimate import Totals, settle

_ROWS = 2000  # samples integrated at once


def after_networks(networks: Networks, draws: Ints, area: int, n: int) -> Totals:
    """For n draws of flat cells. A row ends in -1 if the `area` ran out first."""
    if n == 1:
        return Totals(area * networks.w[draws[:, 0]], np.full(len(draws), np.nan))
    label = np.where(draws >= 0, networks.label[draws], -1)
    m, y = np.append(networks.sizes, 0)[label], np.append(networks.totals, 0)[label]
    total, variance = y.sum(axis=1), np.zeros(len(draws))
    short = np.flatnonzero(m.sum(axis=1) < area)  # of a census, whose total is known
    first, same = group_rows(np.sort(np.where((m == 1) & (y == 0), -1, label)[short], axis=1))
    results = np.empty((2, len(first)))
    for start in range(0, len(first), _ROWS):
        rows = short[first[start : start + _ROWS]]
        results[:, start : start + _ROWS] = integrate(m[rows], y[rows], area)
    total[short], variance[short] = results[:, same]
    return Totals(total, variance)


def integrate(m: Ints, y: Floats, area: int) -> Totals:
    """Each row has the sizes and totals of two or more networks, which leave some of the area."""
    (count, n), left = m.shape, area - m.sum(axis=1)
    sizes, kind = np.unique(m, return_inverse=True)
    place = (kind.reshape(m.shape) + len(sizes) * np.arange(count)[:, None]).ravel()

    def summed(values: Floats | Ints, table: Floats) -> Floats:
        """Σ over a sample's networks of their value times the table's row for their size."""
        return np.bincount(place, values.ravel(), count * len(sizes)).reshape(count, -1) @ table

    s = _times(n, area, int(left.min()))
    g = -np.expm1(-np.outer(sizes, s))
    h = np.exp(-np.outer(sizes, s)) / g
    logs = summed(np.ones(m.shape), np.log(g)) - np.outer(left, s) + np.log(s)
    density = np.exp(logs - logs.max(axis=1, keepdims=True))
    density /= density.sum(axis=1, keepdims=True)

    def mean(values: Floats) -> Floats:
        return (density * values).sum(axis=1, keepdims=True)

    # Only differences of w matter, and near zero they lose fewer digits.
    w = y / m - (y / m).mean(axis=1, keepdims=True)
    a, b, c = (x - mean(x) for x in (summed(m * w**power, h) for power in range(3)))
    total = y.sum(axis=1) + mean(summed(y, h))[:, 0]
    return Totals(total, settle(mean(a * c - b * b)[:, 0], total**2))


def _times(n: int, area: int, left: int) -> Floats:
    """Points for the trapezoid rule in log s, which then errs by less than rounding does.

    Whatever the sizes, the log of each integrand rises with a slope of at least n − 1 − s·area,
    falls with one of at least s·left − n − 1, and has a peak no sharper than a gamma density's.
    """
    low, high = -40 / (n - 1) - math.log(area), math.log((n + 41 + 9 * math.sqrt(n + 1)) / left)
    return np.exp(np.arange(low, high, 1 / math.sqrt(2.5 * n + 25)))
