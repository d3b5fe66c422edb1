"""Which cells are next door to a cell."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Cell, Ints, Mask, members, sets
from ..errors import InputError, brief, is_whole, one_of
from .links import Links

Offsets: TypeAlias = tuple[Cell, ...]
Neighborhood: TypeAlias = str | Iterable[Cell] | Links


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
HEX = "hex"
NAMES = (*NAMED, HEX)
# Odd rows are shifted right. The steps from an even row and from an odd one, clockwise from the
# upper right.
HEX_STEPS: Ints = np.array(
    [
        [(-1, 0), (0, 1), (1, 0), (1, -1), (0, -1), (-1, -1)],
        [(-1, 1), (0, 1), (1, 1), (1, 0), (0, -1), (-1, 0)],
    ]
)


def check_neighborhood(neighborhood: Any, inside: Mask | None = None) -> str | Offsets | Links:
    """A name, sorted offsets that are symmetric, or links that lie `inside` a study area."""
    if isinstance(neighborhood, Links):
        if inside is not None:
            neighborhood.check_within(inside)
        return neighborhood
    if isinstance(neighborhood, str):
        return one_of("neighborhood", neighborhood, NAMES)
    try:
        given = [(down, right) for down, right in neighborhood]
    except (TypeError, ValueError):
        given = [(None, None)]
    if not all(is_whole(step) and abs(step) < 10**9 for offset in given for step in offset):
        raise InputError(
            f"neighborhood={brief(neighborhood)}, but it must be one of "
            f"{', '.join(map(repr, NAMES))}, a list of (row, column) offsets in whole numbers, or "
            "acs.links([...]) for pairs of cells."
        )
    steps = {(int(down), int(right)) for down, right in given} - {(0, 0)}
    for down, right in sorted(steps):
        if (-down, -right) not in steps:
            raise InputError(
                f"The neighborhood is not symmetric: it has the offset {down, right} but not "
                f"{-down, -right}. Add that one, so that neighbors are neighbors of each other."
            )
    return tuple(sorted(steps))


def offsets(neighborhood: str | Iterable[Cell]) -> Offsets:
    return NAMED[neighborhood] if isinstance(neighborhood, str) else tuple(neighborhood)


def off_the_grid(neighborhood: Neighborhood) -> str:
    """In words, the kind of neighbors that are not steps on a square grid. Otherwise nothing."""
    if isinstance(neighborhood, Links):
        return f"{neighborhood.way} links"
    return "hexagons" if neighborhood == HEX else ""


class Adjacency:
    """A neighborhood laid on one study area. `borders` labels regions that it may not leave."""

    one_way = False  # whether a cell's neighbor can lack it as a neighbor

    def __init__(self, inside: Mask, steps: Offsets, borders: Ints | None = None) -> None:
        self.shape = inside.shape
        self.inside = inside.ravel()
        self.steps = np.array(steps, dtype=np.intp).reshape(-1, 2)
        self.borders = borders

    def pairs(self, cells: Ints) -> tuple[Ints, Ints]:
        """Every (cell, neighbor) pair for these cells, as flat indices."""
        source, neighbor = self._on_grid(cells)
        keep = self.inside[neighbor]
        if self.borders is not None:
            keep &= self.borders[source] == self.borders[neighbor]
        return source[keep], neighbor[keep]

    def _on_grid(self, cells: Ints) -> tuple[Ints, Ints]:
        height, width = self.shape
        steps = self._steps_from(row := cells // width)
        rows, columns = row[:, None] + steps[..., 0], (cells % width)[:, None] + steps[..., 1]
        on_grid = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        return cells[np.nonzero(on_grid)[0]], (rows * width + columns)[on_grid]

    def _steps_from(self, row: Ints) -> Ints:
        return self.steps


class HexAdjacency(Adjacency):
    def _steps_from(self, row: Ints) -> Ints:
        return HEX_STEPS[row % 2]


class LinkAdjacency(Adjacency):
    def __init__(self, inside: Mask, links: Links, borders: Ints | None = None) -> None:
        super().__init__(inside, (), borders)
        source, target = (links.ends @ (inside.shape[1], 1)).T
        self.one_way, self._leads_to = links.one_way, sets(source, target, (inside.size,) * 2)

    def _on_grid(self, cells: Ints) -> tuple[Ints, Ints]:
        position, neighbor = members(self._leads_to, cells)
        return cells[position], neighbor.astype(np.intp)


def laid_on(inside: Mask, neighborhood: Neighborhood, borders: Ints | None = None) -> Adjacency:
    if isinstance(neighborhood, Links):
        return LinkAdjacency(inside, neighborhood, borders)
    if neighborhood == HEX:
        return HexAdjacency(inside, (), borders)
    return Adjacency(inside, offsets(neighborhood), borders)
