"""Which plots are next door to a plot, when they lie too far apart for a grid."""

from __future__ import annotations

import copy

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError, TooLargeError
from ..population.links import Links
from ..population.neighborhoods import HEX, HEX_STEPS, Adjacency, Neighborhood, offsets

_SLACK = 0.1  # of a cell, for coordinates that were rounded
MAX_PAIRS = 10_000_000


def steps_for(neighborhood: Neighborhood, is_xy: bool) -> Ints:
    """The steps from a plot in an even row, and from one in an odd row."""
    if isinstance(neighborhood, Links):
        raise InputError(
            "With links, only a file that sample.to_csv() wrote can be read, as it was written. "
            "Otherwise put the counts in a Population, with nan for cells not visited, and call "
            "design.sample(population, initial_cells)."
        )
    if neighborhood != HEX:
        return np.array([offsets(neighborhood)] * 2, np.intp).reshape(2, -1, 2)
    if is_xy:
        raise InputError(
            "x and y do not tell how the hexagons lie. Give each plot a row and a column instead, "
            "with odd rows shifted right."
        )
    return HEX_STEPS


class Scattered(Adjacency):
    """A neighborhood laid on distinct positions: (x, y) with north up, or (row, column).

    Clusters need not line up with each other. Plots are numbered in the order given.
    """

    def __init__(
        self, positions: Floats, is_xy: bool, cell_size: float | None, steps: Ints
    ) -> None:
        from scipy.spatial import KDTree  # slow to import, and seldom needed

        super().__init__(np.ones((1, len(positions)), bool), ())
        if len(positions) * (each := steps.shape[1]) > MAX_PAIRS:
            raise TooLargeError(
                f"{len(positions):,} plots with {each:,} neighbors each is over the limit of "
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
        moves = steps[0, :, ::-1] * (1, -1) if is_xy else steps[(positions[:, 0] % 2).astype(int)]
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
