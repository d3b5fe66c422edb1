"""What a population's grids may hold, and how large they may be."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError, TooLargeError, brief, plural, whole
from ..tables import number

MAX_CELLS = 4_000_000
MAX_COUNT = 1e100  # squares of totals must stay finite


def check_shape(rows: float, columns: float, cure: str = "Use larger cells.") -> None:
    """Refuse a grid that is too large, before any memory is spent on it."""
    if not rows * columns <= MAX_CELLS:
        raise TooLargeError(
            f"The grid would have {rows:,.0f} × {columns:,.0f} cells, "
            f"but the limit is {MAX_CELLS:,} cells. {cure}"
        )


def as_shape(shape: Any) -> tuple[int, int]:
    if not isinstance(shape, tuple | list) or len(shape) != 2:
        raise InputError(f"shape={brief(shape)}, but it must be (rows, columns), such as (20, 20).")
    rows, columns = whole("rows", shape[0]), whole("columns", shape[1])
    check_shape(rows, columns, "Choose fewer rows or columns.")
    return rows, columns


def as_grid(counts: Any) -> Floats:
    if isinstance(counts, Sequence) and all(hasattr(row, "__len__") for row in counts):
        for index, row in enumerate(counts):
            if len(row) != len(counts[0]):
                raise InputError(
                    f"The grid is ragged: row {index} has {plural(len(row), 'cell')}, but row 0 "
                    f"has {len(counts[0])}. Give every row the same number of cells."
                )
    if getattr(counts, "ndim", 0) in (1, 2):
        check_shape(counts.shape[0] if counts.ndim == 2 else 1, counts.shape[-1])
    if np.ma.isMaskedArray(counts):
        raise InputError(
            "A masked cell could be unsurveyed or outside the study area. Give "
            "counts.filled(nan) for the first, or inside=~counts.mask for the second."
        )
    try:
        grid = np.array(counts, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The counts must be rows of numbers ({error}).") from None
    if grid.ndim not in (1, 2) or grid.size == 0:
        raise InputError(
            f"The counts have shape {grid.shape}, but a population is rows and columns "
            "with at least one cell, such as [[0, 3], [1, 0]]."
        )
    grid = np.atleast_2d(grid)
    check_shape(*grid.shape)
    return grid


def as_inside(inside: Any, shape: tuple[int, ...]) -> Mask:
    if inside is None:
        return np.ones(shape, bool)
    try:
        mask = np.atleast_2d(np.array(inside))
    except ValueError:
        mask = np.zeros(0)
    if mask.shape != shape or mask.dtype.kind not in "biuf" or not np.isin(mask, (0, 1)).all():
        raise InputError(
            f"inside must be True or False for each cell, in the counts' shape {shape}."
        )
    if not mask.any():
        raise InputError("Every cell is outside the study area. At least one must be inside.")
    return mask.astype(bool, order="C")


def check_counts(grid: Floats) -> None:
    bad = (grid < 0) | (grid > MAX_COUNT)
    if bad.any():
        row, column = np.argwhere(bad)[0].tolist()
        value = grid[row, column]
        raise InputError(
            f"Cell {row, column} holds "
            f"{'an infinite value' if np.isinf(value) else number(value)}, "
            f"but counts must be finite (at most {MAX_COUNT:g}) and not negative. "
            "Use nan for a cell that was not surveyed."
        )
