"""The shape and place of each cell: squares, hexagons, or the discs that links join.

Cells in a row are one apart. x runs right from 0, and y down from 0 to -height.
`widgets/frontend/tiling.js` has the same places, for the pointer.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..population.links import Links
from ..population.neighborhoods import HEX, HEX_STEPS, Neighborhood
from . import shapes
from .pieces import NOTHING, Pieces, joined, rectangles, segments

_RADIUS = 1 / math.sqrt(3)  # from a hexagon's center to a corner


@dataclass(frozen=True)
class Tiling:
    """Square cells. Its subclasses change their shape."""

    rows: int
    columns: int
    room: float = 1  # the width that a cell has for its count

    name: ClassVar[str] = "squares"
    corner: ClassVar[float] = 0.5  # from the center to where a badge sits, each way, in `room`s

    @property
    def width(self) -> float:
        return self.columns

    @property
    def height(self) -> float:
        return self.rows

    def centers(self, row: Any, column: Any) -> tuple[Any, Any]:
        return column + 0.5, -row - 0.5

    def areas(self, mask: Mask) -> Pieces:
        return shapes.areas(mask)

    def lattice(self) -> Pieces:
        return shapes.lattice(self.rows, self.columns)

    def borders(self, labels: Ints) -> Pieces:
        """The lines between cells with different labels. Beyond the grid the label is -1."""
        return shapes.borders(labels)

    def regions(self, labels: Ints) -> Pieces:
        """The borders of strata or primary units."""
        return self.borders(labels)

    def outline(self, mask: Mask, inset: float) -> Pieces:
        """A line just inside a set of cells."""
        return shapes.outline(mask, inset)

    def frames(self, mask: Mask, inset: float) -> Pieces:
        """A line just inside each cell."""
        return shapes.frames(mask, inset)

    def hatching(self, mask: Mask) -> Pieces:
        return shapes.hatching(mask)

    def slashes(self, mask: Mask, inset: float, lean: int = 1) -> Pieces:
        """A diagonal in each cell, rising if `lean` is 1 and falling if it is -1."""
        (x, y), half = self.centers(*np.nonzero(mask)), (1 - 2 * inset) * self.corner * self.room
        return segments(x - half, y - lean * half, x + half, y + lean * half)

    def levels(self, row: Ints, column: Ints, share: Floats) -> Pieces:
        """Each cell, filled from the bottom to this share of its area."""
        return rectangles(column, column + 1, -row - 1, -row - 1 + share)


class Polygons(Tiling):
    """Each cell is the same regular polygon, with a corner at the top and one at the bottom."""

    corner = 0.36

    @property
    @abstractmethod
    def _polygon(self) -> tuple[int, float]:
        """Its number of sides, and the distance from its center to a corner."""

    @cached_property
    def _corners(self) -> Floats:
        """Clockwise from the top, and back to it."""
        sides, radius = self._polygon
        turn = 2 * np.pi * np.arange(sides + 1) / sides
        return radius * np.stack([np.sin(turn), np.cos(turn)], 1)

    def _at(self, row: Ints, column: Ints, shape: Floats) -> Pieces:
        return np.stack(self.centers(row, column), 1)[:, None] + shape

    def areas(self, mask: Mask) -> Pieces:
        return self.frames(mask, 0)

    def frames(self, mask: Mask, inset: float) -> Pieces:
        row, column = np.nonzero(mask)
        return self._at(row, column, self._corners * (1 - 2 * inset / self.room))

    def hatching(self, mask: Mask) -> Pieces:
        """Two slashes at the upper left and two at the lower right, clear of the count."""
        out, along = np.array([-1, 1]) / math.sqrt(2), np.array([1, 1]) / math.sqrt(2)
        sides = (self._corners[1:] + self._corners[:-1]) / 2
        (row, column), chords = np.nonzero(mask), []
        for away in (0.3, 0.41):
            middle = away * self.room * out
            meets = ((sides - middle) * sides).sum(axis=1) / (sides @ along + 1e-12)
            chord = middle + np.outer([meets[meets < 0].max(), meets[meets > 0].min()], along)
            chords += [chord, -chord]
        return joined(self._at(row, column, chord) for chord in chords)

    def levels(self, row: Ints, column: Ints, share: Floats) -> Pieces:
        x, y = self._corners[self._polygon[0] // 2 :: -1].T  # the right side, from the bottom up
        heights = np.linspace(y[0], y[-1], 201)
        widths = np.interp(heights, y, x)
        below = np.append(0, np.cumsum(widths[1:] + widths[:-1]))
        tops = np.minimum(y, np.interp(share, below / below[-1], heights)[:, None])
        right = np.stack([np.interp(tops, y, x), tops], 2)
        return self._at(row, column, np.concatenate([right, right[:, ::-1] * (-1, 1)], 1))


class Hexagons(Polygons):
    """Odd rows are shifted right."""

    name = "hexagons"

    @property
    def _polygon(self) -> tuple[int, float]:
        return 6, _RADIUS

    @property
    def width(self) -> float:
        return self.columns + 0.5 if self.rows > 1 else self.columns

    @property
    def height(self) -> float:
        return _RADIUS * (0.5 + 1.5 * self.rows)

    def centers(self, row: Any, column: Any) -> tuple[Any, Any]:
        return column + 0.5 + 0.5 * (row % 2), -_RADIUS * (1 + 1.5 * row)

    def _across(self, labels: Ints) -> tuple[Ints, Ints, Ints]:
        """The cells that have a label, and the label across each of their six sides."""
        row, column = np.nonzero(labels >= 0)
        steps, padded = HEX_STEPS[row % 2] + 1, np.pad(labels, 1, constant_values=-1)
        return row, column, padded[row[:, None] + steps[..., 0], column[:, None] + steps[..., 1]]

    def lattice(self) -> Pieces:
        return self.borders(np.arange(self.rows * self.columns).reshape(self.rows, -1))

    def borders(self, labels: Ints) -> Pieces:
        row, column, other = self._across(labels)
        cell, side = np.nonzero(other < labels[row, column][:, None])  # so each is drawn once
        return self._at(row[cell], column[cell], self._corners[side[:, None] + (0, 1)])

    def outline(self, mask: Mask, inset: float) -> Pieces:
        row, column, other = self._across(mask - 1)
        cell, side = np.nonzero(other < 0)
        ends = []
        for corner, beside, far in ((side, side - 1, side - 1), (side + 1, side + 1, side + 2)):
            # An end moves toward the center, or along the side that the set goes on across.
            here, goes_on = self._corners[corner], other[cell, beside % 6, None] >= 0
            ends.append(here + 2 * inset * (self._corners[far % 6] * goes_on - here))
        return self._at(row[cell], column[cell], np.stack(ends, 1))


class Nodes(Polygons):
    """Discs that do not touch, because only a link makes two cells neighbors."""

    name, corner = "nodes", 0.5

    @property
    def _polygon(self) -> tuple[int, float]:
        return 24 if self.rows * self.columns <= 900 else 8, self.room / 2

    def lattice(self) -> Pieces:
        return NOTHING

    def borders(self, labels: Ints) -> Pieces:
        return self.frames(labels >= 0, 0)

    def regions(self, labels: Ints) -> Pieces:
        return shapes.borders(labels)

    def outline(self, mask: Mask, inset: float) -> Pieces:
        return self.frames(mask, inset)


def tiling_for(neighborhood: Neighborhood, inside: Mask) -> Tiling:
    rows, columns = inside.shape
    if isinstance(neighborhood, Links):
        crowded = (inside[1:] & inside[:-1]).any() or (inside[:, 1:] & inside[:, :-1]).any()
        return Nodes(rows, columns, 0.66 if crowded else 0.94)
    return (Hexagons if neighborhood == HEX else Tiling)(rows, columns)
