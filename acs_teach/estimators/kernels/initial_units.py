"""The networks of a population, seen from the units that a design draws."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ...arrays import Floats, Sets, set_sizes, support
from ...population.networks import Networks
from .final_sample import FinalSample


def every_cell(cells: int) -> Sets:
    """Units that are single cells, numbered by their flat index."""
    return sparse.csr_array((np.ones(cells), np.arange(cells), np.arange(cells + 1)))


def shares(values: Floats, triggers: Sets) -> Floats:
    """For each unit, Σ y*ₖ/|Tₖ| over the targets that it hits."""
    return triggers.T @ (values / np.maximum(set_sizes(triggers), 1))


class InitialUnits:
    """`cells` holds the cells of each unit. With `overlap`, two draws can share a cell."""

    def __init__(self, networks: Networks, cells: Sets, overlap: bool = False) -> None:
        self.networks, self.cells, self.overlap = networks, cells, overlap

    @cached_property
    def area(self) -> int:
        """The number of cells in the study area."""
        return int(self.networks.adjacency.inside.sum())

    @cached_property
    def by_cell(self) -> Sets:
        """The units that hold each cell."""
        return self.cells.T.tocsr()

    @cached_property
    def triggers(self) -> Sets:
        """Tₖ: the units that cross each network."""
        return support(self.networks.members @ self.by_cell)

    @cached_property
    def totals(self) -> Floats:
        """Each unit's own total."""
        return self.cells @ self.networks.y

    @cached_property
    def shares(self) -> Floats:
        return shares(self.networks.totals, self.triggers)

    @cached_property
    def final(self) -> FinalSample:
        hot, networks = slice(self.networks.count), self.networks
        members, clusters = networks.members[hot], networks.clusters[hot]
        reached = networks.reached[hot] if networks.adjacency.one_way else None
        return FinalSample(self.cells, self.triggers[hot], members, clusters, self.overlap, reached)

    @cached_property
    def edge_sums(self) -> Floats:
        """For each atom of `final`: the number of cells that fail the condition, Σy and Σy²."""
        (atom, cluster_atoms), fails = self.final.atoms, ~self.networks.meets
        y, atoms = self.networks.y[fails], cluster_atoms.shape[1]
        return np.column_stack([np.bincount(atom[fails], y**power, atoms) for power in range(3)])

    @cached_property
    def cluster_means(self) -> Floats:
        """For each unit, the average of all cells that drawing it observes."""
        alone = np.arange(self.cells.shape[0])[:, None]
        return self.final.total(alone, self.networks.y) / self.final.total(alone)
