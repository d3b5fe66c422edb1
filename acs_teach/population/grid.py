"""A population: a grid of cells, each with a count."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Cell, Floats, Ints, Mask, read_only
from ..errors import InputError, TooLargeError, brief, is_whole, plural, real, whole
from ..tables import Table, Tabular, number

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


class Placement(NamedTuple):
    """Where a grid made from points lies: its top left corner, and the sides of a cell."""

    left: float
    top: float
    width: float
    height: float


class Population(Tabular):
    """A grid of counts, top row first.

    Parameters
    ----------
    counts : array_like
        Rows of numbers, 0 or more. ``nan`` is a cell that nobody has surveyed.
        A flat list is a single row.
    inside : array_like of bool, optional
        False for cells outside the study area. They are never drawn or visited, do not
        count toward the mean, and read as 0 in `counts`.
    name, credit : str, optional
        What to call the population, and where its counts come from.
    notes : list of str, optional
        Sentences to show with it.

    Attributes
    ----------
    counts, inside : ndarray
        Read-only grids. Copy them to make a changed population.
    shape : (int, int)
        The numbers of rows and columns.
    size : int
        The number of cells in the study area, N.
    total, mean : float
        The true total and mean per cell; ``nan`` while any cell is unsurveyed.
    is_complete : bool
        Whether every cell has a count.
    notes : list of str
        How its file was read: the columns used, what was skipped, and the size of a cell.

    See Also
    --------
    load, read_population, poisson_cluster, fish_stock

    Examples
    --------
    >>> import acs_teach as acs
    >>> pond = acs.Population([[0, 4], [2, 0]], inside=[[True, True], [True, False]])
    >>> pond.size, pond.total, pond.mean
    (3, 6.0, 2.0)
    """

    def __init__(
        self,
        counts: ArrayLike,
        *,
        inside: ArrayLike | None = None,
        name: str = "",
        credit: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        grid = _as_grid(counts)
        self._inside = read_only(_as_inside(inside, grid.shape))
        grid[~self._inside] = 0
        _check_counts(grid)
        self._counts = read_only(grid)
        self.name = str(name)
        self.credit = str(credit)
        self.placement: Placement | None = None
        self.notes = [notes] if isinstance(notes, str) else list(map(str, notes))

    @property
    def counts(self) -> Floats:
        """The counts, read-only. Copy them to make a changed population."""
        return self._counts

    @property
    def inside(self) -> Mask:
        """True for the cells of the study area."""
        return self._inside

    @property
    def shape(self) -> tuple[int, int]:
        return self._counts.shape[0], self._counts.shape[1]

    @cached_property
    def size(self) -> int:
        """The number of cells in the study area."""
        return int(self._inside.sum())

    @cached_property
    def is_complete(self) -> bool:
        """Whether every cell has a count."""
        return not np.isnan(self._counts).any()

    @cached_property
    def total(self) -> float:
        """The true total; nan while any cell is unsurveyed."""
        return float(self._counts.sum())

    @property
    def mean(self) -> float:
        """The true mean per cell; nan while any cell is unsurveyed."""
        return self.total / self.size

    @classmethod
    def from_points(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        cell_size: float,
        *,
        weights: ArrayLike | None = None,
        bounds: tuple[float, float, float, float] | None = None,
        name: str = "",
        credit: str = "",
    ) -> Population:
        """Count points in square cells, with north (the largest y) at the top.

        Parameters
        ----------
        x, y : array_like
            Each point's distance east and north.
        cell_size : float
            The side of a cell. A point on a line belongs to the cell to its right or above it.
        weights : array_like, optional
            The number of individuals at each point; by default, one.
        bounds : (x_min, y_min, x_max, y_max), optional
            The study area; by default, the points' own extent. Cells start at its lower left.
        name, credit : str, optional
            As for `Population`.

        Returns
        -------
        Population

        Examples
        --------
        >>> import acs_teach as acs
        >>> x, y = [0.1, 0.4, 2.5], [0.1, 0.7, 1.6]
        >>> acs.Population.from_points(x, y, cell_size=1).counts
        array([[0., 0., 1.],
               [2., 0., 0.]])
        """
        counts, placement = _bin(x, y, real("cell_size", cell_size, 0), weights, bounds)
        population = cls(counts, name=name, credit=credit)
        population.placement = placement
        return population

    def coarsen(self, rows: int, columns: int | None = None) -> Population:
        """Merge blocks of cells into larger cells.

        Parameters
        ----------
        rows, columns : int
            The size of a block, square by default. Those at the right and bottom may be short.

        Returns
        -------
        Population
            Each block's total. A block is in the study area if any of its cells is.

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.Population([[0, 3, 0, 0], [0, 12, 1, 0]]).coarsen(2).counts
        array([[15.,  1.]])
        """
        rows = whole("rows", rows)
        columns = rows if columns is None else whole("columns", columns)

        def merged(grid: Any) -> Any:
            grid = np.add.reduceat(grid, np.arange(0, self.shape[0], rows), axis=0)
            return np.add.reduceat(grid, np.arange(0, self.shape[1], columns), axis=1)

        inside = merged(self._inside.astype(int)) > 0
        coarse = Population(merged(self._counts), inside=inside, name=self.name, credit=self.credit)
        if old := self.placement:
            coarse.placement = Placement(old.left, old.top, old.width * columns, old.height * rows)
        if self.notes:
            coarse.notes = [
                *self.notes,
                f"Those cells were then merged, {rows} × {columns} in one.",
            ]
        return coarse

    def with_counts(self, counts: ArrayLike) -> Population:
        changed = Population(counts, inside=self._inside, name=self.name, credit=self.credit)
        changed.placement = self.placement
        return changed

    @cached_property
    def inside_indices(self) -> Ints:
        """Flat indices of the cells in the study area."""
        return np.flatnonzero(self._inside)

    def cell_at(self, index: int | np.integer[Any]) -> Cell:
        return divmod(int(index), self.shape[1])

    def index_of(self, cell: Any) -> int:
        """The flat index of a user's (row, column)."""
        pair = tuple(cell) if isinstance(cell, tuple | list) or np.ndim(cell) == 1 else ()
        if len(pair) != 2 or not all(map(is_whole, pair)):
            raise InputError(
                f"{brief(cell)} is not a cell. Give a list of (row, column) pairs of whole "
                "numbers, such as [(0, 2), (5, 1)]."
            )
        (row, column), (rows, columns) = map(int, pair), self.shape
        if not (0 <= row < rows and 0 <= column < columns):
            raise InputError(
                f"Cell {brief((row, column))} is off the grid. Rows run from 0 to {rows - 1} "
                f"and columns from 0 to {columns - 1}."
            )
        if not self._inside[row, column]:
            raise InputError(f"Cell {row, column} is outside the study area. Choose one inside it.")
        return row * columns + column

    def check_cell(self, cell: Any) -> Cell:
        """A user's (row, column) as a pair of ints, if it lies in the study area."""
        return self.cell_at(self.index_of(cell))

    def require_complete(self, purpose: str) -> None:
        if not self.is_complete:
            missing = plural(int(np.isnan(self._counts).sum()), "cell")
            raise InputError(
                f"{purpose} needs the whole population, but the count is unknown (nan) for "
                f"{missing}. With field data, use design.sample and its estimates."
            )

    def _table(self) -> Table:
        rows, columns = np.nonzero(self._inside)
        data = zip(
            rows.tolist(), columns.tolist(), self._counts[self._inside].tolist(), strict=True
        )
        return Table(("row", "column", "count"), data)

    def _summary(self) -> Table:
        occupied = int((self._counts > 0).sum())
        notes = [*filter(None, [self.credit]), *self.notes]
        if not self.is_complete:
            notes.insert(0, f"Not surveyed: {plural(int(np.isnan(self._counts).sum()), 'cell')}.")
        return Table(
            ("rows", "columns", "cells", "occupied", "total", "mean"),
            [(*self.shape, self.size, occupied, self.total, self.mean)],
            f"Population {self.name}".strip(),
            notes,
        )


def check_population(population: Any) -> Population:
    if not isinstance(population, Population):
        raise InputError(
            f"{brief(population)} is not a Population. "
            'Make one with acs.Population(counts) or acs.load("teal").'
        )
    return population


def _as_grid(counts: Any) -> Floats:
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


def _as_inside(inside: Any, shape: tuple[int, ...]) -> Mask:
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


def _check_counts(grid: Floats) -> None:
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


def _bin(x: Any, y: Any, cell_size: float, weights: Any, bounds: Any) -> tuple[Floats, Placement]:
    if cell_size == 0:
        raise InputError("cell_size=0, but it must be more than 0, in the units of x and y.")
    try:
        points = np.array([x, y, np.ones(len(x)) if weights is None else weights], dtype=float)
        box = None if bounds is None else np.array(bounds, dtype=float).reshape(2, 2)
    except (TypeError, ValueError):
        raise InputError(
            "x, y and weights must be lists of numbers of one length, and bounds four numbers: "
            "(x_min, y_min, x_max, y_max)."
        ) from None
    if points.ndim != 2 or not np.isfinite(points).all() or (points[2] < 0).any():
        raise InputError("Every point needs a finite x and y, and a weight of 0 or more.")
    xy = points[:2].T
    if box is None:
        if not len(xy):
            raise InputError("There are no points. Give bounds to make an empty population.")
        box = np.array([xy.min(axis=0), xy.max(axis=0)])
    elif not (np.isfinite(box).all() and (box[1] > box[0]).all()):
        raise InputError(f"bounds={brief(bounds)}, but it must be (x_min, y_min, x_max, y_max).")
    outside = ((xy < box[0]) | (xy > box[1])).any(axis=1)
    if outside.any():
        raise InputError(
            f"The point {tuple(xy[outside][0].tolist())} lies outside bounds={brief(bounds)}. "
            "Widen the bounds or leave such points out."
        )

    def in_cells(position: Floats) -> Floats:
        # Rounded, so that 0.3 lies on the third line of a 0.1 grid.
        with np.errstate(over="ignore", invalid="ignore"):
            return np.round((position - box[0]) / cell_size, 7)

    extent = in_cells(box[1])
    width, height = (np.floor(extent) + 1 if bounds is None else np.ceil(extent).clip(1)).tolist()
    check_shape(height, width, "Choose a larger cell size, or leave out the far-off points.")
    column, up = np.minimum(in_cells(xy), (width - 1, height - 1)).astype(np.intp).T
    rows, columns = math.floor(height), math.floor(width)
    counts = np.bincount((rows - 1 - up) * columns + column, points[2], rows * columns)
    left, bottom = box[0].tolist()
    placement = Placement(left, bottom + rows * cell_size, cell_size, cell_size)
    return counts.reshape(rows, columns).astype(float), placement
