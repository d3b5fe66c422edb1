"""Which cells are next door to a cell."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Cell, Ints, Mask
from ..errors import InputError, brief, is_whole, one_of

Offsets: TypeAlias = tuple[Cell, ...]
Neighborhood: TypeAlias = str | Iterable[Cell]


def square(radius: int) -> Offsets:
    """All steps of at most `radius` rows and columns, no step at all included."""
    steps = range(-radius, radius + 1)
    return tuple((down, right) for down in steps for right in steps)


NAMED: dict[str, Offsets] = {
    "rook": ((-1, 0), (0, -1), (0, 1), (1, 0)),
    "queen": tuple(step for step in square(1) if step != (0, 0)),
    "row": ((0, -1), (0, 1)),
    "column": ((-1, 0), (1, 0)),
}


def check_neighborhood(neighborhood: Any) -> str | Offsets:
    """A name, or sorted offsets that are known to be symmetric."""
    if isinstance(neighborhood, str):
        return one_of("neighborhood", neighborhood, NAMED)
    try:
        given = [(down, right) for down, right in neighborhood]
    except (TypeError, ValueError):
        given = [(None, None)]
    if not all(is_whole(step) and abs(step) < 10**9 for offset in given for step in offset):
        raise InputError(
            f"neighborhood={brief(neighborhood)}, but it must be one of "
            f"{', '.join(map(repr, NAMED))}, or a list of (row, column) offsets in whole numbers."
        )
    steps = {(int(down), int(right)) for down, right in given} - {(0, 0)}
    for down, right in sorted(steps):
        if (-down, -right) not in steps:
            raise InputError(
                f"The neighborhood is not symmetric: it has the offset {down, right} but not "
                f"{-down, -right}. Add that one, so that neighbors are neighbors of each other."
            )
    return tuple(sorted(steps))


def offsets(neighborhood: Neighborhood) -> Offsets:
    return NAMED[neighborhood] if isinstance(neighborhood, str) else tuple(neighborhood)


class Adjacency:
    """A neighborhood laid on one study area. `borders` labels regions that it may not leave."""

    def __init__(self, inside: Mask, steps: Offsets, borders: Ints | None = None) -> None:
        self.shape = inside.shape
        self.inside = inside.ravel()
        self.steps = np.array(steps, dtype=np.intp).reshape(-1, 2)
        self.borders = borders

    def pairs(self, cells: Ints) -> tuple[Ints, Ints]:
        """Every (cell, neighbor) pair for these cells, as flat indices."""
        height, width = self.shape
        rows = (cells // width)[:, None] + self.steps[:, 0]
        columns = (cells % width)[:, None] + self.steps[:, 1]
        on_grid = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        source, neighbor = cells[np.nonzero(on_grid)[0]], (rows * width + columns)[on_grid]
        keep = self.inside[neighbor]
        if self.borders is not None:
            keep &= self.borders[source] == self.borders[neighbor]
        return source[keep], neighbor[keep]
