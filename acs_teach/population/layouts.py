"""Layouts: ways to divide a grid into primary units or strata."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Ints, Mask, Sets, set_sizes, sets
from ..errors import InputError, brief, one_of, whole

_NOUNS = {"strips": "strip", "systematic": "pattern", "blocks": "block", "labels": "unit"}


@dataclass(frozen=True, repr=False)
class Layout:
    """A way to divide any grid into primary units or strata.

    `strips`, `systematic` and `blocks` make one. In its place, a design also takes an array with
    a label for each cell. Units are numbered in reading order of their first cell.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.Stratified(acs.blocks(10, 10), n=3).layout
    blocks(10, 10)
    """

    kind: str
    arguments: tuple[Any, ...]
    _labels: bytes = field(default=b"")

    @property
    def noun(self) -> str:
        """What one unit is called."""
        return _NOUNS[self.kind]

    def labels(self, shape: tuple[int, ...]) -> Ints:
        """A grid in which cells of the same unit hold the same number."""
        if self.kind == "labels":
            if self.arguments != tuple(shape):
                raise InputError(
                    f"The layout's labels have shape {self.arguments}, but the population has "
                    f"shape {tuple(shape)}. Give one label for each cell."
                )
            return np.frombuffer(self._labels, np.intp).reshape(shape)
        row, column = np.indices(shape)
        if self.kind == "strips":
            return column if self.arguments == ("vertical",) else row
        divide = np.mod if self.kind == "systematic" else np.floor_divide
        return divide(row, self.arguments[0]) * shape[1] + divide(column, self.arguments[1])

    @property
    def words(self) -> str:
        """Such as "vertical strips" or "4 × 5 blocks"."""
        if self.kind in ("strips", "labels"):
            return f"{self.arguments[0]} strips" if self.kind == "strips" else "custom units"
        rows, columns = self.arguments
        return f"{rows} × {columns} {'blocks' if self.kind == 'blocks' else 'systematic patterns'}"

    def __repr__(self) -> str:
        if self.kind == "labels":
            return f"<{self.arguments[0]}×{self.arguments[1]} labels>"
        return f"{self.kind}({', '.join(map(repr, self.arguments))})"


def strips(direction: str = "vertical") -> Layout:
    """Divide a grid into its columns, or into its rows.

    Parameters
    ----------
    direction : {"vertical", "horizontal"}
        Whether each column or each row is a unit.

    Returns
    -------
    Layout
        For the `layout` of a design, such as `PrimaryUnits` or `Stratified`.

    See Also
    --------
    systematic, blocks

    References
    ----------
    Thompson, S. K. (1991). Adaptive cluster sampling: designs with primary and secondary units.
    *Biometrics* 47, 1103–1115.

    Examples
    --------
    >>> import acs_teach as acs
    >>> bare = acs.Population([[0, 0, 0], [0, 0, 0]])
    >>> design = acs.PrimaryUnits(acs.strips("vertical"), n=1)
    >>> design.sample(bare, [(0, 1)]).initial.astype(int)
    array([[0, 1, 0],
           [0, 1, 0]])
    """
    return Layout("strips", (one_of("direction", direction, ("vertical", "horizontal")),))


def systematic(rows: int, columns: int) -> Layout:
    """Divide a grid into patterns, each a starting cell and its evenly spaced repeats.

    Parameters
    ----------
    rows, columns : int
        The steps down and across between repeats. There are `rows` × `columns` patterns.

    Returns
    -------
    Layout
        For the `layout` of a design, such as `PrimaryUnits` or `Stratified`.

    See Also
    --------
    strips, blocks

    References
    ----------
    Thompson, S. K. (1991). Adaptive cluster sampling: designs with primary and secondary units.
    *Biometrics* 47, 1103–1115.

    Examples
    --------
    >>> import acs_teach as acs
    >>> bare = acs.Population([[0] * 6] * 3)
    >>> design = acs.PrimaryUnits(acs.systematic(2, 3), n=1)
    >>> design.sample(bare, [(0, 1)]).initial.astype(int)
    array([[0, 1, 0, 0, 1, 0],
           [0, 0, 0, 0, 0, 0],
           [0, 1, 0, 0, 1, 0]])
    """
    return Layout("systematic", (whole("rows", rows), whole("columns", columns)))


def blocks(rows: int, columns: int) -> Layout:
    """Divide a grid into rectangles.

    Parameters
    ----------
    rows, columns : int
        The size of a block, in cells. Those at the right and bottom may be cut short.

    Returns
    -------
    Layout
        For the `layout` of a design, such as `PrimaryUnits` or `Stratified`.

    See Also
    --------
    strips, systematic

    Examples
    --------
    >>> import acs_teach as acs
    >>> bare = acs.Population([[0] * 6] * 3)
    >>> design = acs.PrimaryUnits(acs.blocks(2, 3), n=1)
    >>> design.sample(bare, [(0, 1)]).initial.astype(int)
    array([[1, 1, 1, 0, 0, 0],
           [1, 1, 1, 0, 0, 0],
           [0, 0, 0, 0, 0, 0]])
    """
    return Layout("blocks", (whole("rows", rows), whole("columns", columns)))


def check_layout(layout: Any) -> Layout:
    if isinstance(layout, Layout):
        return layout
    try:
        labels = np.array(layout)
        usable = labels.ndim in (1, 2) and labels.size > 0 and bool((labels == labels).all())
        codes = np.unique(labels, return_inverse=True)[1]
    except (TypeError, ValueError):
        usable = False
    if not usable:
        raise InputError(
            f"layout={brief(layout)}, but it must be acs.strips(...), acs.systematic(...), "
            "acs.blocks(...) or an array with a label (not nan) for every cell."
        )
    return Layout("labels", np.atleast_2d(labels).shape, codes.astype(np.intp).tobytes())


class Partition:
    """A layout laid on one study area: units numbered in reading order of their first cell.

    With no layout, every cell is a unit. Cells are flat indices.
    """

    def __init__(self, inside: Mask, layout: Layout | None = None) -> None:
        self.cells = np.flatnonzero(inside)
        self.noun = layout.noun if layout else "cell"
        self.unit: Ints = np.full(inside.size, -1, np.intp)
        if layout is None:
            self.first = self.cells
            self.unit[self.cells] = np.arange(len(self.cells))
        else:
            labels = layout.labels(inside.shape)[inside]
            _, first, code = np.unique(labels, return_index=True, return_inverse=True)
            self.first = self.cells[np.sort(first)]
            self.unit[self.cells] = np.argsort(np.argsort(first))[code]
        self.count = len(self.first)

    @cached_property
    def members(self) -> Sets:
        return sets(self.unit[self.cells], self.cells, (self.count, len(self.unit)))

    @cached_property
    def sizes(self) -> Ints:
        return set_sizes(self.members)

    def cells_of(self, unit: int) -> Ints:
        start, stop = self.members.indptr[unit : unit + 2]
        return self.members.indices[start:stop].astype(np.intp)

    def spread(self, per_unit: Mask) -> Mask:
        """For each cell, the value of its unit; False outside the study area."""
        return np.append(per_unit, False)[self.unit]
