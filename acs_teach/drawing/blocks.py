"""A map with more marks than a picture can hold, as a map of blocks of cells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Cell, Mask
from ..population.grid import Population
from .grid_view import GridView


def in_blocks(picture: GridView, side: int) -> GridView:
    """A block shows the total of its cells, and any mark that one of them has."""
    rows, columns = picture.population.shape

    def merged(grid: Any, how: np.ufunc = np.maximum) -> Any:
        grid = how.reduceat(grid, np.arange(0, rows, side), axis=0)
        return how.reduceat(grid, np.arange(0, columns, side), axis=1)

    def marked(cells: Sequence[Cell] | Mask) -> Mask:
        return merged(picture.mask(cells))

    def block(cell: Cell) -> Cell:
        return cell[0] // side, cell[1] // side

    roles, known = picture.roles, merged(~np.isnan(picture.amounts))
    totals = np.where(known, merged(np.nan_to_num(picture.amounts), np.add), np.nan)
    blocks = Population(totals.clip(0), inside=merged(picture.population.inside))
    networks = merged(roles.network)
    return replace(
        GridView(blocks, merged(roles.observed), blocks if picture.truth else None),
        view="chance" if picture.view == "chance" else "dots",
        noun=picture.noun,
        words=picture.words,
        initial=merged(roles.initial),
        one_way=merged(roles.one_way) & (networks < 0),
        edge=merged(roles.edge) & (networks < 0),
        networks=networks,
        chance=None if picture.chance is None else merged(picture.chance, np.fmax),
        chance_top=picture.chance_top,
        lit=marked(picture.lit),
        groups=[*map(marked, picture.groups)],
        to_visit=[*dict.fromkeys(map(block, picture.to_visit))],
    )
