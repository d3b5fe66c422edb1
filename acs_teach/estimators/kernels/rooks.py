"""Rook numbers: rⱼ counts the ways to choose j cells of a set with no two in a row or column.

They are found row by row, with a count for each set of columns used. A column is open only from
the first row that has it to the last, so the work grows as 2 to the most columns open at once.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from ...arrays import Cell, Floats

Board: TypeAlias = tuple[tuple[int, ...], ...]  # the columns that each row has


def board_of(cells: Iterable[Cell]) -> Board:
    """The cells with no gaps between their lines, turned so that the fewer columns are open."""
    cells = list(cells)
    return min(_closed_up(cells), _closed_up([(c, r) for r, c in cells]), key=open_columns)


def _closed_up(cells: list[Cell]) -> Board:
    rows: dict[int, list[int]] = {}
    number: dict[int, int] = {}
    for row, column in sorted(cells):
        rows.setdefault(row, []).append(number.setdefault(column, len(number)))
    return tuple(map(tuple, rows.values()))


def _last_rows(board: Board) -> dict[int, int]:
    return {column: i for i, row in enumerate(board) for column in row}


@lru_cache(maxsize=20_000)
def open_columns(board: Board) -> int:
    """The most that are open at once."""
    last, now, most = _last_rows(board), set[int](), 0
    for i, row in enumerate(board):
        now.update(row)
        most = max(most, len(now))
        now.difference_update(column for column in row if last[column] == i)
    return most


def work(board: Board) -> int:
    """About how many additions `rook_numbers` takes."""
    return sum(map(len, board)) * (2 ** open_columns(board) * len(board) + 3000)


@lru_cache(maxsize=20_000)
def rook_numbers(board: Board) -> Floats:
    """r₀, r₁, ..., as far as they are not zero."""
    last, width = _last_rows(board), open_columns(board)
    # ways[used, j], where each open column has one bit of `used`
    ways = np.zeros((2**width, min(len(board), len(last)) + 1))
    ways[0, 0] = 1
    bit, spare = dict[int, int](), list(range(width))

    def split(table: Floats, column: int) -> Floats:
        """A view whose second axis says whether the column is used."""
        return table.reshape(-1, 2, 2 ** bit[column], table.shape[1])

    for i, row in enumerate(board):
        before = ways.copy()
        for column in row:
            if column not in bit:
                bit[column] = spare.pop()
            split(ways, column)[:, 1, :, 1:] += split(before, column)[:, 0, :, :-1]
        for column in (column for column in row if last[column] == i):
            halves = split(ways, column)
            halves[:, 0] += halves[:, 1]
            halves[:, 1] = 0
            spare.append(bit.pop(column))
    return np.trim_zeros(ways[0], "b").copy()
