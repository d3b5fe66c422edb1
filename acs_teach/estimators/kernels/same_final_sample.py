"""The initial samples that give the same final sample, over which Rao–Blackwell averages."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...arrays import (
    Floats,
    Ints,
    Mask,
    distinct_rows,
    from_padded,
    gather,
    group_rows,
    members,
    set_sizes,
    support,
)
from ...errors import TooLargeError
from ...progress import counted
from ..estimate import Totals, settle
from .initial_units import InitialUnits
from .listing import subsets
from .polynomial import SumMoments, check_work, sum_moments

MAX_CANDIDATES = 20_000


def alike(units: InitialUnits, draws: Ints, free: Mask) -> Iterator[tuple[Ints, Ints, int]]:
    """Samples that found the same networks and have as many draws within their clusters."""
    patterns, row = units.final.incidence.hits(draws)
    inside = free.sum(axis=1)
    _, group = group_rows(np.column_stack([distinct_rows(patterns)[1][row], inside]))
    order = np.argsort(group, kind="stable")
    for rows in counted(np.split(order, np.flatnonzero(np.diff(group[order])) + 1), "outcomes"):
        start, stop = patterns.indptr[row[rows[0]] :][:2]
        found = patterns.indices[start:stop]
        yield rows, found[np.argsort(units.networks.sizes[found])], int(inside[rows[0]])


def _cluster_cells(units: InitialUnits, found: Ints) -> Ints:
    clusters = units.final.clusters
    parts = [clusters.indices[clusters.indptr[k] : clusters.indptr[k + 1]] for k in found]
    return np.unique(np.concatenate([np.empty(0, np.intp), *parts]))


def edge_cells(units: InitialUnits, found: Ints) -> Ints:
    cells = _cluster_cells(units, found)
    return cells[~units.networks.meets[cells]]


def by_polynomial(units: InitialUnits, draws: Ints, sums: Floats, squares: Floats) -> SumMoments:
    """For single cells. The values v of each network have these `sums` and sums of `squares`."""
    final, networks = units.final, units.networks
    patterns, row = final.incidence.hits(draws)
    covered = support(patterns @ final.atoms[1])
    free = final.in_clusters(draws, (covered, row))
    lone, spare = gather(units.totals, draws) * ~free, free.sum(axis=1) - set_sizes(patterns)[row]
    # Samples that found the same networks, and have as many spare draws, are worked out once.
    first, same = group_rows(np.column_stack([distinct_rows(patterns)[1][row], spare]))
    row, spare = row[first], spare[first]
    found = set_sizes(patterns)[row]
    worst = np.argmax(found * (spare + 1) ** 2)
    check_work(int(found[worst]), int(spare[worst]))

    # For each group: its cells, Σv and Σv². Large networks come first, so later factors are short.
    groups = np.zeros((3, 1 + found.max(), len(row)))
    groups[0] = 1
    groups[:, 0] = (covered @ units.edge_sums)[row].T
    sample, k = members(patterns, row)
    k = k[np.lexsort((-networks.sizes[k], sample))]
    rank = 1 + np.arange(len(k)) - (np.cumsum(found) - found)[sample]
    groups[:, rank, sample] = networks.sizes[k], sums[k], squares[k]
    moments = np.empty((3, len(row)))
    for count in counted(np.unique(spare).tolist(), "polynomials"):
        some = np.flatnonzero(spare == count)
        cells, v, vv = np.take(groups[:, : 1 + found[some].max()], some, axis=2)
        moments[:, some] = sum_moments(cells, v, vv, count)
    mean, variance, mean_squares = np.take(moments, same, axis=1)
    return SumMoments(mean + lone.sum(axis=1), variance, mean_squares + (lone**2).sum(axis=1))


def listed(initial: InitialUnits, draws: Ints) -> Iterator[tuple[Ints, Ints]]:
    """For primary units: pieces of (a sample's row, an initial sample with its final sample)."""
    final, sizes, by_cell = initial.final, set_sizes(initial.cells), initial.by_cell
    # A drawn unit is free to be swapped if it lies wholly within its sample's clusters.
    covered, row = final.covered(draws)
    parts = final.unit_atom_sizes[draws.ravel()].multiply(covered[np.repeat(row, draws.shape[1])])
    free = (parts @ np.ones(parts.shape[1])).reshape(draws.shape) == sizes[draws]
    alone = np.flatnonzero(~free.any(axis=1))
    if len(alone):
        yield alone, draws[alone]
    some = np.flatnonzero(free.any(axis=1))
    for rows, found, inside in alike(initial, draws[some], free[some]) if len(some) else ():
        crossing = by_cell.indices[by_cell.indptr[_cluster_cells(initial, found)]]
        units, cells = np.unique(crossing, return_counts=True)
        units = units[cells == sizes[units]]
        if math.comb(len(units), inside) > MAX_CANDIDATES:
            raise TooLargeError(
                f"Rao–Blackwell would list every choice of {inside} from {len(units):,} primary "
                f"units, over its limit of {MAX_CANDIDATES:,}. Use the plain estimator."
            )
        choices = units[subsets(len(units), inside, MAX_CANDIDATES).draws]
        for piece in np.array_split(some[rows], -(-len(rows) * len(choices) // 50_000)):
            kept = draws[piece][~free[piece]].reshape(len(piece), -1)
            others = np.hstack([kept.repeat(len(choices), 0), np.tile(choices, (len(piece), 1))])
            hits = from_padded(others, len(sizes)) @ final.incidence.by_unit
            keep = set_sizes(hits) == len(found)
            yield piece.repeat(len(choices))[keep], others[keep]


def by_listing(units: InitialUnits, draws: Ints, plain: Callable[[Ints], Totals]) -> Totals:
    sums = np.zeros((4, len(draws)))
    for rows, others in _joined(listed(units, draws)):
        total, variance = plain(others)
        for target, terms in zip(sums, (None, total, total**2, variance), strict=True):
            target += np.bincount(rows, terms, len(draws))
    mean, squares, variance = sums[1:] / sums[0]
    return Totals(mean, settle(variance - settle(squares - mean**2, squares), squares))


def _joined(pieces: Iterator[tuple[Ints, Ints]]) -> Iterator[tuple[Ints, Ints]]:
    """Small pieces put together, since each call of an estimator has a fixed cost."""
    rows, others, held = list[Ints](), list[Ints](), 0
    for piece in pieces:
        rows.append(piece[0])
        others.append(piece[1])
        if (held := held + piece[1].size) > 500_000:
            yield np.concatenate(rows), np.vstack(others)
            rows, others, held = [], [], 0
    if rows:
        yield np.concatenate(rows), np.vstack(others)
