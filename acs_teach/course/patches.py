"""Small random populations and starts, for exercises that can be worked by hand."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Cell
from ..errors import InputError
from ..population.grid import Population

_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))


def patchy(
    rng: np.random.Generator,
    sizes: Sequence[int],
    shape: tuple[int, int] = (5, 8),
    counts: tuple[int, int] = (1, 9),
) -> tuple[Population, list[list[Cell]]]:
    """A small random population for an exercise: zeros, but for patches that share no side.

    Parameters
    ----------
    rng : numpy.random.Generator
        The one that the exercise was given.
    sizes : sequence of int
        The number of cells in each patch.
    shape : (int, int)
        Rows and columns.
    counts : (int, int)
        The least and the greatest count in a patch's cell.

    Returns
    -------
    population : Population
    patches : list of list of (row, column)
        The cells of each patch.

    Examples
    --------
    >>> import numpy as np
    >>> from acs_teach import course
    >>> pond, (large, small) = course.patchy(np.random.default_rng(1), [4, 2])
    >>> len(large), len(small), int((pond.counts > 0).sum())
    (4, 2, 6)
    """
    if not all(1 <= size <= shape[0] * shape[1] for size in sizes):
        raise InputError(f"sizes={sizes}, but each must lie from 1 to {shape[0] * shape[1]}.")
    for _ in range(1000):
        patches = [_patch(rng, size, shape) for size in sizes]
        pairs = ((a, b) for i, a in enumerate(patches) for b in patches[:i])
        if all(abs(r - s) + abs(c - d) > 1 for a, b in pairs for r, c in a for s, d in b):
            grid, cells = np.zeros(shape), np.concatenate(patches)
            grid[tuple(cells.T)] = rng.integers(counts[0], counts[1] + 1, len(cells))
            return Population(grid), patches
    raise InputError(f"Patches of {sizes} cells do not fit apart in {shape}. Give a larger shape.")


def pick(
    rng: np.random.Generator, cells: Sequence[Cell] | np.ndarray, count: int = 1
) -> list[Cell]:
    """Distinct cells at random, such as the initial sample of an exercise.

    Parameters
    ----------
    rng : numpy.random.Generator
        The one that the exercise was given.
    cells : list of (row, column), or grid of bool
        The cells to choose among.
    count : int
        How many to take. If there are fewer, all are taken.

    Returns
    -------
    list of (row, column)

    Examples
    --------
    >>> import numpy as np
    >>> from acs_teach import course
    >>> counts = np.array([[0, 4], [7, 0]])
    >>> sorted(course.pick(np.random.default_rng(1), counts > 0, 2))
    [(0, 1), (1, 0)]
    """
    pool = np.argwhere(cells) if isinstance(cells, np.ndarray) else np.array(cells)
    return [(row, column) for row, column in pool[rng.permutation(len(pool))[:count]].tolist()]


def _patch(rng: np.random.Generator, size: int, shape: tuple[int, int]) -> list[Cell]:
    patch = pick(rng, np.ones(shape, bool))
    while len(patch) < size:
        around = {(r + dr, c + dc) for r, c in patch for dr, dc in _STEPS} - set(patch)
        patch += pick(rng, [(r, c) for r, c in np.ndindex(shape) if (r, c) in around])
    return patch
