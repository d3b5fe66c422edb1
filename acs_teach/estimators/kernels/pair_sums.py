"""The sums of the Horvitz–Thompson estimator, for many samples at once.

A target is something that draws can hit, usually a network. It has a value and a trigger set:
the units that lead to it.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints, Sets, distinct_rows, members, owners, set_sizes, sets, support
from ...errors import TooLargeError
from ...progress import counted
from ..estimate import Totals, settle
from .final_sample import Incidence
from .missing import EqualChances, FixedDraws, covariance, hit_chance, log_miss

_BLOCK = 2_000_000  # pairs held at once
MAX_PAIR_WORK = 200_000_000


def pair_coefficient(log_k: Floats, log_l: Floats, excess: Floats, estimated: bool) -> Floats:
    """What multiplies yₖyₗ in the variance of HT, or in its estimate."""
    product = hit_chance(log_k) * hit_chance(log_l)
    cov = covariance(log_k, log_l, excess)
    if not estimated:
        return cov / product
    joint = product + cov
    # Pairs that are never drawn together enter no estimate.
    return np.divide(cov / product, joint, out=np.zeros_like(joint), where=joint > 1e-9 * product)


def one_sample(values: Floats, triggers: Sets, drawing: FixedDraws, draws: Ints) -> Totals | None:
    """The estimate from a single sample, if its sums are so small that setting up `PairSums`
    would take far longer than they do. Every click on a page asks for one."""
    if not isinstance(drawing, EqualChances) or len(drawing.n) > 1:
        return None
    targets = np.flatnonzero(values)
    size = (triggers.indptr[targets + 1] - triggers.indptr[targets]).sum()
    if size * max(len(targets), len(draws)) > 50_000:
        return None
    target, unit = members(triggers, targets)
    units, column = np.unique(unit, return_inverse=True)
    table = np.zeros((len(targets), len(units)))
    table[target, column] = 1
    hit = table @ (units[:, None] == draws).any(axis=1) > 0
    y, shared = values[targets[hit]], (table[hit] @ table[hit].T).astype(np.intp)
    m = shared.diagonal()
    union = log_miss(drawing.units[0], drawing.n[0], drawing.replace, m + m[:, None] - shared)
    log_q = union.diagonal()
    terms = pair_coefficient(log_q, log_q[:, None], union - log_q - log_q[:, None], True)
    expanded = y / hit_chance(log_q)
    variance = settle(y @ terms @ y, (expanded @ np.sqrt(np.exp(log_q))) ** 2)
    return Totals(
        expanded.sum(keepdims=True), np.array([variance if drawing.measurable else np.nan])
    )


class PairSums:
    """For any draws, pair by pair."""

    def __init__(self, values: Floats, triggers: Sets, drawing: FixedDraws) -> None:
        # Targets worth nothing add nothing, and targets with one trigger set act as one.
        triggers, values = triggers[values != 0], values[values != 0]
        first, same = distinct_rows(triggers)
        self.values = np.bincount(same, values, len(first)).astype(float)
        self.triggers, self.drawing = triggers[first], drawing
        self.incidence = Incidence(self.triggers)
        self.m = set_sizes(self.triggers)
        self.log_q = self._log_miss()
        self.pi = hit_chance(self.log_q)

    def _log_miss(self) -> Floats:
        return self.drawing.log_miss_sets(self.triggers)

    def estimate(self, draws: Ints) -> Totals:
        patterns, row = self.incidence.hits(draws)
        total, variance = self.from_patterns(patterns)
        if not self.drawing.measurable:
            variance = np.full(len(total), np.nan)
        return Totals(total[row], variance[row])

    def total(self, patterns: Sets) -> Floats:
        return patterns @ (self.values / self.pi)

    def from_patterns(self, patterns: Sets) -> Totals:
        """The estimates for samples that hit these sets of targets."""
        scale = patterns @ (self.values / self.pi * np.sqrt(np.exp(self.log_q)))
        return Totals(self.total(patterns), settle(self._double_sum(patterns, True), scale**2))

    def true_variance(self) -> float:
        everything = sparse.csr_array(np.ones((1, len(self.values))))
        scale = (self.values * np.sqrt(np.exp(self.log_q) / self.pi)).sum()
        return float(settle(self._double_sum(everything, False), scale**2)[0])

    def _double_sum(self, patterns: Sets, estimated: bool) -> Floats:
        if not len(self.values):
            return np.zeros(patterns.shape[0])
        y = sparse.csr_array(
            (self.values[patterns.indices], patterns.indices.copy(), patterns.indptr),
            patterns.shape,
        )
        present = np.flatnonzero(np.bincount(patterns.indices, minlength=len(self.values)))
        return self._over_pairs(y, present, estimated)

    def _over_pairs(self, y: Sets, present: Ints, estimated: bool) -> Floats:
        work = len(present) * self.m[present].sum()
        if not estimated and work > MAX_PAIR_WORK:
            raise TooLargeError(
                f"HT's true variance sums over every pair of {len(present):,} networks, which is "
                f"over the limit of {MAX_PAIR_WORK:,} terms. Use simulate()."
            )
        result = np.zeros(y.shape[0])
        blocks = np.array_split(present, max(1, min(work // _BLOCK, len(present))))
        for some in counted(blocks, "blocks of pairs"):
            together = support(y[:, some].T @ y)
            a, b = some[owners(together)], together.indices
            union = self.drawing.log_miss_sets(support(self.triggers[a] + self.triggers[b]))
            log_a, log_b = self.log_q[a], self.log_q[b]
            together.data = pair_coefficient(log_a, log_b, union - log_a - log_b, estimated)
            result += _quadratic(y[:, some], together, y)
        return result


class PairSumsBySize(PairSums):
    """For equal chances. Trigger sets may overlap only if there is a single stratum.

    For two targets with no unit in common, the pair's coefficient depends only on their sizes.
    The double sums therefore run over sizes, and only overlapping pairs are corrected one by one.
    """

    drawing: EqualChances

    def _log_miss(self) -> Floats:
        by_stratum = self.drawing.by_stratum(self.triggers)
        example, self.kind = distinct_rows(by_stratum)
        self.kinds = by_stratum[example]
        self.kind_log_q = self.drawing.log_miss_sizes(self.kinds)
        return self.kind_log_q[self.kind]

    def _over_pairs(self, y: Sets, present: Ints, estimated: bool) -> Floats:
        count, kinds = len(self.values), self.kinds.shape[0]
        by_kind = y @ sets(np.arange(count), self.kind, (count, kinds))
        result = _quadratic(by_kind, self._disjoint_pairs(estimated), by_kind)
        neighbors = self.triggers @ set_sizes(self.incidence.by_unit)
        block = (np.cumsum(np.minimum(neighbors[present], count)) // _BLOCK).astype(np.intp)
        blocks = np.split(present, np.flatnonzero(np.diff(block)) + 1)
        for targets in counted(blocks, "blocks of pairs"):
            if len(targets):
                result += _quadratic(y[:, targets], self._overlapping_pairs(targets, estimated), y)
        return result

    @cached_property
    def _disjoint_excess(self) -> tuple[Ints, Ints, Floats]:
        """The excess for each pair of sizes that share a stratum; other pairs are independent."""
        by_stratum = self.kinds.T.tocsr()
        stratum, m = owners(by_stratum), by_stratum.data.astype(np.intp)
        together = sets(np.arange(len(m)), stratum, (len(m), len(self.drawing.n)))
        i, j = (together @ together.T).nonzero()
        alone = self.drawing.log_miss(stratum, m)
        excess = self.drawing.log_miss(stratum[i], m[i] + m[j]) - alone[i] - alone[j]
        summed = sparse.coo_array((excess, (by_stratum.indices[i], by_stratum.indices[j])))
        summed.sum_duplicates()
        return summed.row, summed.col, summed.data

    def _disjoint_pairs(self, estimated: bool) -> Sets:
        a, b, excess = self._disjoint_excess
        terms = pair_coefficient(self.kind_log_q[a], self.kind_log_q[b], excess, estimated)
        return sparse.csr_array((terms, (a, b)), shape=(self.kinds.shape[0],) * 2)

    def _overlapping_pairs(self, targets: Ints, estimated: bool) -> Sets:
        """How much the pairs that share a unit differ from disjoint pairs of their sizes."""
        shared = (self.triggers[targets] @ self.incidence.by_unit).tocsr()
        a, b = targets[owners(shared)], shared.indices
        log_a, log_b = self.log_q[a], self.log_q[b]
        if len(self.drawing.n) == 1:
            m = self.m[a] + self.m[b]
            union = self.drawing.log_miss(m, m - shared.data.astype(np.intp))
            apart = self.drawing.log_miss(m, m)
        else:
            union, apart = log_a, self.drawing.log_miss_sizes(2 * self.kinds)[self.kind[a]]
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
