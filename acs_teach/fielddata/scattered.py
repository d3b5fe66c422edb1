"""Which plots are next door to a plot, when they lie too far apart for a grid."""

from __future__ import annotations

import copy

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError, TooLargeError
from ..population.neighborhoods import Adjacency, Offsets

_SLACK = 0.1  # of a cell, for coordinates that were rounded
MAX_PAIRS = 10_000_000


class Scattered(Adjacency):
    """A neighborhood laid on distinct positions: (x, y) with north up, or (row, column).

    Clusters need not line up with each other. Plots are numbered in the order given.
    """

    def __init__(
        self, positions: Floats, is_xy: bool, cell_size: float | None, steps: Offsets
    ) -> None:
        from scipy.spatial import KDTree  # slow to import, and seldom needed

        super().__init__(np.ones((1, len(positions)), bool), steps)
        if len(positions) * len(steps) > MAX_PAIRS:
            raise TooLargeError(
                f"{len(positions):,} plots with {len(steps):,} neighbors each is over the limit of "
                f"{MAX_PAIRS:,} pairs. Use a smaller neighborhood."
            )
        tree = KDTree(positions)
        closest = float(tree.query(positions, [2], p=np.inf)[0].min())
        spacing = float(f"{closest:.6g}") if is_xy and len(positions) > 1 else 1.0
        self.cell_size = (cell_size or spacing) if is_xy else 1.0
        if closest < (1 - _SLACK) * self.cell_size:
            raise InputError(
                f"The cell size is {self.cell_size:g}, but two plots are only {closest:g} apart, "
                "so they would overlap. Correct the cell size or the coordinates."
            )
        moves = self.steps[:, ::-1] * (1, -1) if is_xy else self.steps
        self._is_xy, self.positions = is_xy, positions
        self._wanted = positions[:, None] + moves * self.cell_size
        distance, nearest = tree.query(self._wanted, p=np.inf)
        self._neighbor: Ints = np.where(distance <= _SLACK * self.cell_size, nearest, -1)

    def pairs(self, cells: Ints) -> tuple[Ints, Ints]:
        neighbor = self._neighbor[cells]
        return cells[np.nonzero(neighbor >= 0)[0]], neighbor[neighbor >= 0]

    def missing(self, cells: Ints) -> Floats:
        """The positions of the neighbors of these plots that are not among the plots."""
        wanted = self._wanted[cells][self._neighbor[cells] < 0]
        if not self._is_xy:
            wanted = wanted[(wanted >= 0).all(axis=1)]  # There is nothing before row 0.
        return wanted[np.unique((wanted / self.cell_size).round(2), axis=0, return_index=True)[1]]

    @property
    def links(self) -> int:
        return int((self._neighbor >= 0).sum())

    def stopping_at(self, labels: list[str]) -> Scattered:
        """The same, where a plot with another label is no neighbor."""
        own, cut = np.array(labels), copy.copy(self)
        theirs = own[self._neighbor]
        cut._neighbor = np.where((theirs == own[:, None]) | (theirs == ""), self._neighbor, -1)
        return cut

    def among(self, kept: Mask) -> Scattered:
        """The same for some of the plots, numbered afresh."""
        number = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
        fewer = copy.copy(self)
        fewer._wanted, fewer._neighbor = self._wanted[kept], number[self._neighbor[kept]]
        fewer.inside, fewer.positions = self.inside[kept], self.positions[kept]
        return fewer
