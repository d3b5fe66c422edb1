"""From sets of cells to the shapes that draw them. Cell (r, c) has its top left at (c, -r)."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..arrays import Cell, Floats, Ints, Mask
from .pieces import Pieces, joined, rectangles, segments


def mask_of(cells: Iterable[Cell] | Mask, shape: tuple[int, int]) -> Mask:
    """A grid of bool, from a list of cells or from such a grid."""
    if isinstance(cells, np.ndarray) and cells.dtype == bool:
        return cells.reshape(shape)
    mask = np.zeros(shape, bool)
    mask[tuple(np.array(list(cells), int).reshape(-1, 2).T)] = True
    return mask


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


def outline(mask: Mask, inset: float) -> Pieces:
    """A line just inside a set of cells, so that the lines of two sets that touch both show."""
    padded, (row, column) = np.pad(mask, 1), np.nonzero(mask)
    parts = []
    for down, right in ((0, 1), (1, 0), (0, -1), (-1, 0)):
        exposed = ~padded[row + 1 + down, column + 1 + right]
        r, c, ends = row[exposed], column[exposed], []
        for dr, dc in ((right, down), (-right, -down)):
            goes_on = padded[r + 1 + dr, c + 1 + dc]
            turns_out = padded[r + 1 + dr + down, c + 1 + dc + right]
            along = 0.5 + inset * np.where(goes_on, turns_out, -1)
            ends.append(c + 0.5 + right * (0.5 - inset) + dc * along)
            ends.append(-(r + 0.5 + down * (0.5 - inset) + dr * along))
        parts.append(segments(*ends))
    return joined(parts)


def discs(x: Any, y: Any, radius: Floats | float, corners: int) -> Pieces:
    """Regular polygons with the areas of these discs."""
    step = 2 * np.pi / corners
    turn = step * np.arange(corners + 1)
    unit = np.stack([np.cos(turn), np.sin(turn)], 1) * np.sqrt(step / np.sin(step))
    return np.stack([x, y], 1)[:, None] + np.multiply.outer(np.broadcast_to(radius, len(x)), unit)


def clipped(lines: Pieces, shape: tuple[int, int]) -> Pieces:
    """The parts of these segments that lie on the grid."""
    start, step = lines[:, 0], lines[:, 1] - lines[:, 0]
    bounds = np.array([[0, -shape[0]], [shape[1], 0]])[:, None]
    crossings = (bounds - start) / np.where(step == 0, 1e-12, step)
    enter, leave = crossings.min(0).max(1).clip(0), crossings.max(0).min(1).clip(None, 1)
    ends = start[:, None] + np.stack([enter, leave], 1)[..., None] * step[:, None]
    return ends[enter < leave]


def frames(mask: Mask, inset: float) -> Pieces:
    row, column = np.nonzero(mask)
    return rectangles(column + inset, column + 1 - inset, -row - 1 + inset, -row - inset)


def hatching(mask: Mask) -> Pieces:
    """Two slashes across opposite corners of each cell, clear of its count."""
    row, column = np.nonzero(mask)
    return joined(
        segments(column + x0, -row - y0, column + x1, -row - y1)
        for cut in (0.18, 0.36)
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
