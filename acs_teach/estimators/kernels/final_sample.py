"""Which cells end up observed, for many samples at once and with no growing.

A draw of a unit observes some cells directly and finds some networks; a found network brings
its cluster. Cells that lie in just the same clusters form an atom and are counted together.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from ... import arrays
from ...arrays import Floats, Ints, Mask, Sets, entries, gather, owners, set_sizes, sets, support
from .missing import EqualChances, FixedDraws, hit_chance


class Incidence:
    """Which targets each unit hits."""

    def __init__(self, triggers: Sets) -> None:
        self.by_unit = triggers.T.tocsr()
        self.count = triggers.shape[0]

    @cached_property
    def bits(self) -> Ints:
        """Each unit's targets as one integer, then a 0 for padding. For up to 50 targets."""
        bits = np.append(self.by_unit @ 2.0 ** np.arange(self.count), 0)
        return bits.astype(np.uint16 if self.count <= 16 else np.intp)

    @cached_property
    def subsets(self) -> Sets:
        every = np.arange(2**self.count)[:, None] >> np.arange(self.count) & 1
        return sparse.csr_array(every.astype(float))

    def hits(self, draws: Ints) -> tuple[Sets, Ints]:
        """Sets of targets, and for each sample the row of the set that it hit."""
        if self.count <= 14 and 2**self.count < len(draws):
            # So few targets that it is cheaper to work out every subset of them once.
            row = np.bitwise_or.reduce(gather(self.bits, draws), axis=1)
            return self.subsets, row.astype(np.intp)
        chosen = arrays.from_padded(draws, self.by_unit.shape[0])
        return support(chosen @ self.by_unit), np.arange(len(draws))


class FinalSample:
    """`direct` is units × cells, `triggers` networks × units, the other two networks × cells.

    Only networks that meet the condition are listed. `overlap` says whether two draws of one
    sample can observe the same cell directly. `reached` is the clusters without their edge cells,
    where one-way links make that more than the members.
    """

    def __init__(
        self,
        direct: Sets,
        triggers: Sets,
        members: Sets,
        clusters: Sets,
        overlap: bool = False,
        reached: Sets | None = None,
    ) -> None:
        self.direct, self.triggers, self.overlap = direct, triggers, overlap
        self.members, self.clusters = members, clusters
        self._reached = members if reached is None else reached
        self.incidence = Incidence(triggers)

    @cached_property
    def stages(self) -> tuple[FinalSample, FinalSample, FinalSample]:
        """The initial sample alone, then with the cells that meet the condition, then with all."""
        direct, triggers, members, overlap = self.direct, self.triggers, self.members, self.overlap
        initial = FinalSample(direct, triggers[:0], members[:0], members[:0], overlap)
        return initial, FinalSample(direct, triggers, members, self._reached, overlap), self

    @cached_property
    def drawn_networks(self) -> FinalSample:
        """The initial sample with its networks."""
        return FinalSample(self.direct, self.triggers, self.members, self.members, self.overlap)

    @cached_property
    def atoms(self) -> tuple[Ints, Sets]:
        """Each cell's atom, and the atoms in each cluster."""
        by_cell = self.clusters.T.tocsr()
        near = np.flatnonzero(set_sizes(by_cell))
        first, group = arrays.distinct_rows(by_cell[near])
        atom = np.full(by_cell.shape[0], len(first))  # the last atom: cells in no cluster
        atom[near] = group
        within = by_cell[near[first]]
        return atom, sets(within.indices, owners(within), (within.shape[1], len(first) + 1))

    @cached_property
    def cell_of(self) -> Ints | None:
        """Each unit's one cell, if units are single cells that are never drawn twice."""
        single = not self.overlap and (set_sizes(self.direct) == 1).all()
        return self.direct.indices.astype(np.intp) if single else None

    def unit_atoms(self, weights: Floats) -> Sets:
        """How much of each atom's weight each unit observes directly."""
        atom, cluster_atoms = self.atoms
        cells = self.direct.indices
        shape = (self.direct.shape[0], cluster_atoms.shape[1])
        return sparse.csr_array((weights[cells], (owners(self.direct), atom[cells])), shape=shape)

    @cached_property
    def unit_atom_sizes(self) -> Sets:
        return self.unit_atoms(np.ones(self.direct.shape[1]))

    def covered(self, draws: Ints) -> tuple[Sets, Ints]:
        """Sets of atoms, and for each sample the row of the set that its clusters cover."""
        patterns, row = self.incidence.hits(draws)
        return support(patterns @ self.atoms[1]), row

    def in_clusters(self, draws: Ints, found: tuple[Sets, Ints] | None = None) -> Mask:
        """For draws of single cells, whether each lies in a cluster that its sample found."""
        assert self.cell_of is not None
        covered, row = found or self.covered(draws)
        return entries(covered.astype(bool), row[:, None], gather(self._unit_atom, draws))

    @cached_property
    def _unit_atom(self) -> Ints:
        atom, cluster_atoms = self.atoms
        return np.append(atom[self.cell_of], cluster_atoms.shape[1] - 1)

    @cached_property
    def _atom_sizes(self) -> Floats:
        return np.bincount(self.atoms[0], minlength=self.atoms[1].shape[1]).astype(float)

    def total(self, draws: Ints, weights: Floats | None = None) -> Floats:
        """For each sample, the number of cells observed, or the sum of their weights."""
        if len(draws) == 1 and weights is None:  # as after each draw of a survey
            return np.array([float(self._size(draws[draws >= 0]))])
        atom, atoms = self.atoms[0], self.atoms[1].shape[1]
        covered, row = found = self.covered(draws)
        per_atom = self._atom_sizes if weights is None else np.bincount(atom, weights, atoms)
        total = (covered @ per_atom)[row]
        if self.cell_of is not None:
            beyond = ~self.in_clusters(draws, found) & (draws >= 0)
            if weights is None:
                return total + beyond.sum(axis=1, dtype=np.int32)
            return total + (beyond * gather(weights[self.cell_of], draws)).sum(axis=1)
        chosen = arrays.from_padded(draws, self.direct.shape[0])
        if self.overlap:
            seen = chosen @ self.direct
            part, weight = atom[seen.indices], 1.0 if weights is None else weights[seen.indices]
        else:
            seen = chosen @ (self.unit_atom_sizes if weights is None else self.unit_atoms(weights))
            part, weight = seen.indices, seen.data
        sample = owners(seen)
        beyond = entries(covered, row[sample], part) == 0
        return total + np.bincount(sample, beyond * weight, len(draws))

    def _size(self, draws: Ints) -> int:
        found = np.unique(arrays.members(self.incidence.by_unit, draws)[1])
        seen = np.zeros(self.direct.shape[1], bool)
        seen[arrays.members(self.direct, draws)[1]] = True
        seen[arrays.members(self.clusters, found)[1]] = True
        return int(np.count_nonzero(seen))

    def observed(self, draws: Ints) -> Sets:
        """The cells that each sample observes."""
        chosen = arrays.from_padded(draws, self.direct.shape[0])
        found = support(chosen @ self.incidence.by_unit)
        return support(chosen @ self.direct + found @ self.clusters)

    def inclusion(self, drawing: FixedDraws) -> Floats:
        """Each cell's 1 − q(the units that lead to it)."""
        atom, cluster_atoms = self.atoms
        leads = support(cluster_atoms.T @ self.triggers)
        # Add the units that observe the cell directly and lead to it in no other way.
        unit, cell = owners(self.direct), self.direct.indices
        new = entries(leads, atom[cell], unit) == 0
        extra = np.bincount(cell[new], minlength=len(atom))
        if not isinstance(drawing, EqualChances):
            log_q, some = drawing.log_miss_sets(leads)[atom], np.flatnonzero(extra)
            either = support(leads[atom[some]] + self.direct.T.tocsr()[some])
            log_q[some] = drawing.log_miss_sets(either)
            return hit_chance(log_q)

        m, stratum = drawing.by_stratum(leads), np.zeros(len(atom), np.intp)
        stratum[cell] = drawing.stratum_of(unit)
        before = entries(m, atom, stratum).astype(np.intp)
        gain = drawing.log_miss(stratum, before + extra) - drawing.log_miss(stratum, before)
        return hit_chance(drawing.log_miss_sizes(m)[atom] + gain)
