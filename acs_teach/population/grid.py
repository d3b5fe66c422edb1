"""A population: a grid of cells, each with a count."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Cell, Floats, Ints, Mask, Seed, generator, read_only
from ..errors import InputError, brief, is_whole, plural, real, whole
from ..figure import DrawnPopulation
from ..tables import Table, Tabular, number
from .detection import chances, thinned
from .grid_checks import (
    as_grid,
    as_inside,
    check_counts,
)
from .points import Placement, count_points
from .variables import as_variables, variable_name


class Population(Tabular, DrawnPopulation):
    """A grid of counts, top row first.

    Parameters
    ----------
    counts : array_like
        Rows of numbers, 0 or more. ``nan`` is a cell that nobody has surveyed.
        A flat list is a single row.
    inside : array_like of bool, optional
        False for cells outside the study area. They are never drawn or visited, do not
        count toward the mean, and read as 0 in `counts`.
    variables : dict of str to array_like, optional
        Other things measured in each cell, as grids of the counts' shape. They may be negative,
        and ``nan`` where not measured. The counts decide the networks.
    name, credit : str, optional
        What to call the population, and where its counts come from.
    notes : list of str, optional
        Sentences to show with it.

    Attributes
    ----------
    counts, inside : ndarray
        Read-only grids. Copy them to make a changed population.
    variables : mapping of str to ndarray
        A read-only grid for each second variable.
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
        variables: Mapping[str, ArrayLike] | None = None,
        name: str = "",
        credit: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        grid = as_grid(counts)
        self._inside = read_only(as_inside(inside, grid.shape))
        grid[~self._inside] = 0
        check_counts(grid)
        self._counts = read_only(grid)
        self._variables = as_variables(variables, self._inside)
        self.name = str(name)
        self.credit = str(credit)
        self.placement: Placement | None = None
        self.notes = [notes] if isinstance(notes, str) else list(map(str, notes))

    @property
    def counts(self) -> Floats:
        """The counts, read-only. Copy them to make a changed population."""
        return self._counts

    @cached_property
    def summed(self) -> Floats:
        """What the estimators add up. Only a `Measured` population has anything but its counts."""
        return self._counts

    @property
    def inside(self) -> Mask:
        """True for the cells of the study area."""
        return self._inside

    @property
    def variables(self) -> Mapping[str, Floats]:
        """A read-only grid for each second variable."""
        return MappingProxyType(self._variables)

    def variable(self, name: Any, argument: str = "of") -> Floats:
        """One variable's grid, or an error that names the `argument` that asked for it."""
        return self._variables[variable_name(argument, name, self._variables)]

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
        counts, placement = count_points(x, y, real("cell_size", cell_size, 0), weights, bounds)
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
            Each block's total, of the counts and of every variable. A block is in the study area
            if any of its cells is.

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
        coarse = Population(
            merged(self._counts),
            inside=inside,
            variables={name: merged(grid) for name, grid in self._variables.items()},
            name=self.name,
            credit=self.credit,
        )
        if old := self.placement:
            coarse.placement = Placement(old.left, old.top, old.width * columns, old.height * rows)
        if self.notes:
            coarse.notes = [
                *self.notes,
                f"Those cells were then merged, {rows} × {columns} in one.",
            ]
        return coarse

    def thin(self, detection: ArrayLike | str, *, rng: Seed = None) -> Population:
        """Make the counts of a crew that detects each individual only with some chance.

        Parameters
        ----------
        detection : float, array_like or str
            That chance: one number, a grid, or the name of a variable that holds it.
        rng : int or numpy.random.Generator, optional
            A seed, or the generator to draw from.

        Returns
        -------
        Population
            The detected counts. The variables stay as they are.

        Examples
        --------
        >>> import acs_teach as acs
        >>> mussels = acs.load("mussels")
        >>> detected = mussels.thin(0.5, rng=1)
        >>> round(detected.total / mussels.total, 1)
        0.5
        """
        g = chances(detection, self._counts, self._variables)
        detected = self.with_counts(thinned(self._counts, g, generator(rng), 1)[0])
        detected.notes = [*self.notes, "Thinned at random, to the counts that a crew might make."]
        return detected

    def with_counts(
        self, counts: ArrayLike, variables: Mapping[str, ArrayLike] | None = None
    ) -> Population:
        """The same place with other counts. It keeps its variables, unless others are given."""
        changed = Population(
            counts,
            inside=self._inside,
            variables=self._variables if variables is None else variables,
            name=self.name,
            credit=self.credit,
        )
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
        values = (grid[self._inside].tolist() for grid in (self._counts, *self._variables.values()))
        data = zip(rows.tolist(), columns.tolist(), *values, strict=True)
        return Table(("row", "column", "count", *self._variables), data)

    def _summary(self) -> Table:
        occupied = int((self._counts > 0).sum())
        notes = [*filter(None, [self.credit]), *self.notes]
        for name, grid in self._variables.items():
            gaps = int(np.isnan(grid).sum())
            fact = f"not measured in {plural(gaps, 'cell')}" if gaps else ""
            notes.append(f"Variable {name}: {fact or f'total {number(float(grid.sum()))}'}.")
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
