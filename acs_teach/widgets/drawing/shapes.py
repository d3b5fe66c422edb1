"""From sets of cells to the shapes that draw them. Cell (r, c) has its top left at (c, -r)."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints, Mask
from .marks import Pieces, joined, rectangles, segments


def _runs(mask: Mask) -> tuple[Ints, Ints, Ints]:
    """The row, start and end of each unbroken run of cells."""
    padded = np.zeros((mask.shape[0], mask.shape[1] + 2), bool)
    padded[:, 1:-1] = mask
    row, change = np.nonzero(padded[:, 1:] != padded[:, :-1])
    return row[::2], change[::2], change[1::2]


def areas(mask: Mask) -> Pieces:
    row, start, end = _runs(mask)
    return rectangles(start, end, -row - 1, -row)


def borders(labels: Ints) -> Pieces:
    """The lines between cells with different labels. Beyond the grid the label is -1."""
    padded = np.full(np.add(labels.shape, 2), -1)
    padded[1:-1, 1:-1] = labels
    row, left, right = _runs(padded[1:, 1:-1] != padded[:-1, 1:-1])
    column, top, bottom = _runs((padded[1:-1, 1:] != padded[1:-1, :-1]).T)
    return joined([segments(left, -row, right, -row), segments(column, -top, column, -bottom)])


def frames(mask: Mask, inset: float) -> Pieces:
    row, column = np.nonzero(mask)
    return rectangles(column + inset, column + 1 - inset, -row - 1 + inset, -row - inset)


def hatching(mask: Mask) -> Pieces:
    """Two slashes across opposite corners of each cell, clear of its count."""
    row, column = np.nonzero(mask)
    return joined(
        segments(column + x0, -row - y0, column + x1, -row - y1)
        for cut in (0.2, 0.42)
        for x0, y0, x1, y1 in ((0, cut, cut, 0), (1 - cut, 1, 1, 1 - cut))
    )


def windows(cells: list[tuple[int, int]], radius: int, shape: tuple[int, int]) -> Pieces:
    center = np.array(cells).reshape(-1, 2)
    (top, left), (bottom, right) = (
        np.maximum(center - radius, 0).T,
        np.minimum(center + radius + 1, shape).T,
    )
    return rectangles(left, right, -bottom, -top)


def lattice(rows: int, columns: int) -> Pieces:
    across, down = np.arange(rows + 1), np.arange(columns + 1)
    return joined([segments(0, -across, columns, -across), segments(down, 0, down, -rows)])
