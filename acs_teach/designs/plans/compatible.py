"""Rao–Blackwell averages over the initial samples that give the same final sample."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...arrays import Ints, Mask, distinct_rows, from_padded, gather, group_rows, set_sizes
from ...errors import TooLargeError
from ...estimators import rao_blackwell as rb
from ...estimators.estimate import Totals, settle
from ...estimators.triggers import HorvitzThompson
from ...inference.listing import subsets
from ...tables import Table
from .explain import Namer
from .frame import Frame
from .working import Step

MAX_CANDIDATES = 20_000


def _alike(frame: Frame, draws: Ints, free: Mask) -> Iterator[tuple[Ints, Ints, int]]:
    """Samples that found the same networks and have as many draws within their clusters."""
    patterns, row = frame.reach.incidence.hits(draws)
    inside = free.sum(axis=1)
    _, group = group_rows(np.column_stack([distinct_rows(patterns)[1][row], inside]))
    order = np.argsort(group, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        start, stop = patterns.indptr[row[rows[0]] :][:2]
        found = patterns.indices[start:stop]
        yield rows, found[np.argsort(frame.networks.sizes[found])], int(inside[rows[0]])


def _cluster_cells(frame: Frame, found: Ints) -> Ints:
    clusters = frame.reach.clusters
    parts = [clusters.indices[clusters.indptr[k] : clusters.indptr[k + 1]] for k in found]
    return np.unique(np.concatenate([np.empty(0, np.intp), *parts]))


class ByPolynomial:
    """For a simple random start."""

    def __init__(self, frame: Frame, ht: HorvitzThompson, n: int) -> None:
        self.frame, self.ht, self.n = frame, ht, n
        self.networks = networks = frame.networks
        self.cells = frame.direct.shape[0]
        self.squares = np.bincount(networks.label, networks.y**2)

    def _chances(self, found: Ints, inside: int) -> tuple[rb.Chances, Ints]:
        cells = _cluster_cells(self.frame, found)
        edges = cells[~self.networks.meets[cells]]
        sizes = tuple(self.networks.sizes[found].tolist())
        return rb.chances(sizes, len(edges), inside - len(found)), edges

    def estimate(self, name: str, draws: Ints) -> Totals:
        networks, free = self.networks, self.frame.reach.in_clusters(draws)
        lone = gather(self.frame.totals, draws) * ~free
        mean, variance, squares = lone.sum(axis=1), np.zeros(len(draws)), (lone**2).sum(axis=1)
        for rows, found, inside in _alike(self.frame, draws, free):
            chances, edges = self._chances(found, inside)
            # HT counts each network once in every compatible sample, so it is added afterward.
            totals = networks.totals[found] * (name != "HT")
            within = self.squares[found] if name == "t1" else totals**2 / networks.sizes[found]
            y = networks.y[edges]
            part = rb.moments(chances, np.append(totals, y.sum()), np.append(within, y @ y))
            mean[rows] += part[0]
            variance[rows] = part[1]
            squares[rows] += part[2]
        moments = rb.Moments(mean, variance, squares)
        if name != "HT":
            return rb.average_expansion(moments, self.n, self.cells)
        in_networks = np.where(gather(networks.meets[self.frame.direct.indices], draws), draws, -1)
        hot = slice(networks.count)
        cross = networks.totals[hot] * rb.lone_cell_coefficient(
            networks.sizes[hot], self.n, self.cells
        )
        patterns, row = self.frame.reach.incidence.hits(draws)
        return rb.average_horvitz_thompson(
            self.ht.estimate(in_networks), (patterns @ cross)[row], moments, self.n, self.cells
        )

    def explain(self, draws: Ints, thing: Namer) -> tuple[Step, int]:
        free = self.frame.reach.in_clusters(draws[None, :])
        _, found, inside = next(_alike(self.frame, draws[None, :], free))
        chances, edges = self._chances(found, inside)
        networks, lone = self.networks, draws[~free[0]]
        rows = [
            (thing(k), int(networks.sizes[k]), networks.totals[k], chance)
            for k, chance in zip(found, chances.one, strict=False)
        ]
        if len(edges):
            rows.append(("edge cells", len(edges), networks.y[edges].sum(), chances.one[-1]))
        if len(lone):
            rows.append(("lone cells", len(lone), self.frame.totals[lone].sum(), 1.0))
        text = (
            "Another initial sample gives this final sample if it takes every lone cell, at least "
            "one cell of each network, and edge cells for any draws left over."
        )
        table = Table(("group", "cells", "total", "chance that a cell is initial"), rows)
        return Step(text, table=table), chances.samples


class ByListing:
    """For primary units."""

    def __init__(self, frame: Frame, plain: Callable[[str, Ints], Totals]) -> None:
        self.frame, self.plain = frame, plain
        self.unit_atoms = frame.reach.unit_atoms(np.ones(frame.direct.shape[1]))
        self.sizes = set_sizes(frame.direct)
        self.by_cell = frame.direct.T.tocsr()

    def _free(self, draws: Ints) -> Mask:
        """Whether each drawn unit lies wholly within its sample's clusters."""
        covered, row = self.frame.reach.covered(draws)
        parts = self.unit_atoms[draws.ravel()].multiply(covered[np.repeat(row, draws.shape[1])])
        return (parts @ np.ones(parts.shape[1])).reshape(draws.shape) == self.sizes[draws]

    def _compatible(self, draws: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Pieces of (the sample's row, a compatible initial sample)."""
        free, incidence = self._free(draws), self.frame.reach.incidence
        alone = np.flatnonzero(~free.any(axis=1))
        if len(alone):
            yield alone, draws[alone]
        some = np.flatnonzero(free.any(axis=1))
        for rows, found, inside in _alike(self.frame, draws[some], free[some]) if len(some) else ():
            crossing = self.by_cell.indices[self.by_cell.indptr[_cluster_cells(self.frame, found)]]
            units, cells = np.unique(crossing, return_counts=True)
            units = units[cells == self.sizes[units]]
            if math.comb(len(units), inside) > MAX_CANDIDATES:
                raise TooLargeError(
                    f"Rao–Blackwell would list every choice of {inside} from "
                    f"{len(units):,} primary "
                    f"units, over its limit of {MAX_CANDIDATES:,}. Use the plain estimator."
                )
            choices = units[subsets(len(units), inside, MAX_CANDIDATES).draws]
            for piece in np.array_split(some[rows], -(-len(rows) * len(choices) // 50_000)):
                fixed = draws[piece][~free[piece]].reshape(len(piece), -1)
                listed = np.hstack(
                    [fixed.repeat(len(choices), 0), np.tile(choices, (len(piece), 1))]
                )
                hits = from_padded(listed, len(self.sizes)) @ incidence.by_unit
                keep = set_sizes(hits) == len(found)
                yield piece.repeat(len(choices))[keep], listed[keep]

    def estimate(self, name: str, draws: Ints) -> Totals:
        sums = np.zeros((4, len(draws)))
        for rows, listed in _joined(self._compatible(draws)):
            total, variance = self.plain(name, listed)
            for target, terms in zip(sums, (None, total, total**2, variance), strict=True):
                target += np.bincount(rows, terms, len(draws))
        mean, squares, variance = sums[1:] / sums[0]
        return Totals(mean, settle(variance - settle(squares - mean**2, squares), squares))

    def explain(self, draws: Ints, thing: Namer) -> tuple[Step, int]:
        text = (
            "A unit that lies wholly within the clusters found could be swapped for another such "
            "unit, if every network is still found. Every other unit had to be drawn."
        )
        return Step(text), sum(len(rows) for rows, _ in self._compatible(draws[None, :]))


def _joined(pieces: Iterator[tuple[Ints, Ints]]) -> Iterator[tuple[Ints, Ints]]:
    """Small pieces put together, since each call of an estimator has a fixed cost."""
    rows: list[Ints] = []
    listed: list[Ints] = []
    held = 0
    for piece in pieces:
        rows.append(piece[0])
        listed.append(piece[1])
        held += piece[1].size
        if held > 500_000:
            yield np.concatenate(rows), np.vstack(listed)
            rows, listed, held = [], [], 0
    if rows:
        yield np.concatenate(rows), np.vstack(listed)
