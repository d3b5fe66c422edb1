"""Mechanism A: a fixed number of draws, and things that draws can hit.

Thing k has a value yₖ and a trigger set Tₖ of units. It is hit with chance πₖ = 1 − q(Tₖ).

    HH share of a unit = Σ yₖ/|Tₖ| over the things it hits
    HT                 = Σ yₖ/πₖ over the distinct things hit
    var(HT)            = ΣΣ yₖyₗ(πₖₗ − πₖπₗ)/(πₖπₗ) over all things
    its estimate       = the same over the things hit, each term divided by πₖₗ

For two things with no unit in common, the pair's coefficient depends only on their sizes. The
double sums therefore run over sizes, and only overlapping pairs are corrected one by one.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import (
    Floats,
    Ints,
    Sets,
    distinct_rows,
    from_padded,
    gather,
    owners,
    set_sizes,
    sets,
    support,
)
from .chances import Draws, covariance, hit_chance
from .estimate import Totals, settle

_BLOCK = 2_000_000  # pairs held at once


class Hits(NamedTuple):
    """Sets of things, and for each sample the row of the set that it hit."""

    patterns: Sets
    row: Ints


class Incidence:
    """Which things each unit hits."""

    def __init__(self, triggers: Sets) -> None:
        self.by_unit = triggers.T.tocsr()
        self.count = triggers.shape[0]

    @cached_property
    def bits(self) -> Ints:
        """Each unit's things as one integer, then a 0 for padding. For up to 50 things."""
        bits = np.append(self.by_unit @ 2.0 ** np.arange(self.count), 0)
        return bits.astype(np.uint16 if self.count <= 16 else np.intp)

    @cached_property
    def subsets(self) -> Sets:
        every = np.arange(2**self.count)[:, None] >> np.arange(self.count) & 1
        return sparse.csr_array(every.astype(float))

    def hits(self, draws: Ints) -> Hits:
        if self.count <= 14 and 2**self.count < len(draws):
            # So few things that it is cheaper to work out every subset of them once.
            row = np.bitwise_or.reduce(gather(self.bits, draws), axis=1)
            return Hits(self.subsets, row.astype(np.intp))
        chosen = from_padded(draws, self.by_unit.shape[0])
        return Hits(support(chosen @ self.by_unit), np.arange(len(draws)))


def shares(values: Floats, triggers: Sets) -> Floats:
    """Each unit's share of the total, for Hansen–Hurwitz."""
    return triggers.T @ (values / np.maximum(set_sizes(triggers), 1))


def pair_coefficient(log_k: Floats, log_l: Floats, excess: Floats, estimated: bool) -> Floats:
    """What multiplies yₖyₗ in the variance of HT, or in its estimate."""
    product = hit_chance(log_k) * hit_chance(log_l)
    cov = covariance(log_k, log_l, excess)
    if not estimated:
        return cov / product
    joint = product + cov
    # Pairs that are never drawn together enter no estimate.
    return np.divide(cov / product, joint, out=np.zeros_like(joint), where=joint > 1e-9 * product)


class HorvitzThompson:
    """The HT estimator for some things under some draws.

    Trigger sets may overlap only if there is a single stratum.
    """

    def __init__(self, values: Floats, triggers: Sets, draws: Draws) -> None:
        # Things worth nothing add nothing, and things with one trigger set act as one thing.
        triggers, values = triggers[values != 0], values[values != 0]
        first, same = distinct_rows(triggers)
        self.values = np.bincount(same, values, len(first)).astype(float)
        self.triggers, self.draws = triggers[first], draws
        self.incidence = Incidence(self.triggers)
        self.m = set_sizes(self.triggers)

        by_stratum = draws.by_stratum(self.triggers)
        example, self.kind = distinct_rows(by_stratum)
        self.kinds = by_stratum[example]
        self.kind_log_q = draws.log_miss_sizes(self.kinds)
        self.log_q = self.kind_log_q[self.kind]
        self.pi = hit_chance(self.log_q)

    def estimate(self, draws: Ints) -> Totals:
        patterns, row = self.incidence.hits(draws)
        total, variance = self.from_patterns(patterns)
        if not self.draws.measurable:
            variance = np.full(len(total), np.nan)
        return Totals(total[row], variance[row])

    def total(self, patterns: Sets) -> Floats:
        return patterns @ (self.values / self.pi)

    def from_patterns(self, patterns: Sets) -> Totals:
        """The estimates for samples that hit these sets of things."""
        scale = patterns @ (self.values / self.pi * np.sqrt(np.exp(self.log_q)))
        return Totals(self.total(patterns), settle(self._double_sum(patterns, True), scale**2))

    def true_variance(self) -> float:
        everything = sparse.csr_array(np.ones((1, len(self.values))))
        scale = (self.values * np.sqrt(np.exp(self.log_q) / self.pi)).sum()
        return float(settle(self._double_sum(everything, False), scale**2)[0])

    def _double_sum(self, patterns: Sets, estimated: bool) -> Floats:
        count, kinds = len(self.values), self.kinds.shape[0]
        if not count:
            return np.zeros(patterns.shape[0])
        y = sparse.csr_array(
            (self.values[patterns.indices], patterns.indices.copy(), patterns.indptr),
            patterns.shape,
        )
        by_kind = y @ sets(np.arange(count), self.kind, (count, kinds))
        result = _quadratic(by_kind, self._disjoint_pairs(estimated), by_kind)
        present = np.flatnonzero(np.bincount(patterns.indices, minlength=count))
        neighbors = self.triggers @ set_sizes(self.incidence.by_unit)
        block = (np.cumsum(np.minimum(neighbors[present], count)) // _BLOCK).astype(np.intp)
        for things in np.split(present, np.flatnonzero(np.diff(block)) + 1):
            if len(things):
                result += _quadratic(y[:, things], self._overlapping_pairs(things, estimated), y)
        return result

    @cached_property
    def _disjoint_excess(self) -> tuple[Ints, Ints, Floats]:
        """The excess for each pair of sizes that share a stratum; other pairs are independent."""
        by_stratum = self.kinds.T.tocsr()
        stratum, m = owners(by_stratum), by_stratum.data.astype(np.intp)
        together = sets(np.arange(len(m)), stratum, (len(m), len(self.draws.n)))
        i, j = (together @ together.T).nonzero()
        alone = self.draws.log_miss(stratum, m)
        excess = self.draws.log_miss(stratum[i], m[i] + m[j]) - alone[i] - alone[j]
        summed = sparse.coo_array((excess, (by_stratum.indices[i], by_stratum.indices[j])))
        summed.sum_duplicates()
        return summed.row, summed.col, summed.data

    def _disjoint_pairs(self, estimated: bool) -> Sets:
        a, b, excess = self._disjoint_excess
        terms = pair_coefficient(self.kind_log_q[a], self.kind_log_q[b], excess, estimated)
        return sparse.csr_array((terms, (a, b)), shape=(self.kinds.shape[0],) * 2)

    def _overlapping_pairs(self, things: Ints, estimated: bool) -> Sets:
        """How much the pairs that share a unit differ from disjoint pairs of their sizes."""
        shared = (self.triggers[things] @ self.incidence.by_unit).tocsr()
        a, b = things[owners(shared)], shared.indices
        log_a, log_b = self.log_q[a], self.log_q[b]
        if len(self.draws.n) == 1:
            m = self.m[a] + self.m[b]
            union = self.draws.log_miss(m, m - shared.data.astype(np.intp))
            apart = self.draws.log_miss(m, m)
        else:
            union, apart = log_a, self.draws.log_miss_sizes(2 * self.kinds)[self.kind[a]]
        terms = pair_coefficient(log_a, log_b, union - log_a - log_b, estimated)
        terms -= pair_coefficient(log_a, log_b, apart - log_a - log_b, estimated)
        return sparse.csr_array((terms, shared.indices, shared.indptr), shared.shape)


def _quadratic(left: Sets, matrix: Sets, right: Sets) -> Floats:
    """left[r] @ matrix @ right[r] for each row r."""
    cost = np.minimum(support(left) @ set_sizes(matrix), matrix.shape[1])
    stops = np.flatnonzero(np.diff(np.cumsum(cost) // _BLOCK)) + 1
    if not len(stops):
        return (left @ matrix).multiply(right) @ np.ones(right.shape[1])
    spans = map(slice, [0, *stops], [*stops, None])
    ones = np.ones(right.shape[1])
    return np.concatenate([(left[s] @ matrix).multiply(right[s]) @ ones for s in spans])
