"""Small random populations and starts, for exercises that can be worked by hand."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Cell
from ...population.grid import Population

_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))


def patchy(
    rng: np.random.Generator,
    sizes: Sequence[int],
    shape: tuple[int, int] = (5, 8),
    counts: tuple[int, int] = (1, 9),
) -> tuple[Population, list[list[Cell]]]:
    """Zeros, but for patches of these sizes that share no side; and the cells of each patch."""
    for _ in range(1000):
        patches = [_patch(rng, size, shape) for size in sizes]
        cells = [cell for patch in patches for cell in patch]
        pairs = ((a, b) for i, a in enumerate(patches) for b in patches[:i])
        if all(abs(r - s) + abs(c - d) > 1 for a, b in pairs for r, c in a for s, d in b):
            grid = np.zeros(shape)
            grid[tuple(np.transpose(cells))] = rng.integers(counts[0], counts[1] + 1, len(cells))
            return Population(grid), patches
    raise ValueError(f"Patches of {sizes} cells do not fit apart in a grid of {shape}.")


def pick(
    rng: np.random.Generator, cells: Sequence[Cell] | np.ndarray, count: int = 1
) -> list[Cell]:
    """Distinct cells, from a list of them or from where a grid of booleans is True."""
    pool = np.argwhere(cells) if isinstance(cells, np.ndarray) else np.array(cells)
    return [(row, column) for row, column in pool[rng.permutation(len(pool))[:count]].tolist()]


def _patch(rng: np.random.Generator, size: int, shape: tuple[int, int]) -> list[Cell]:
    patch = pick(rng, np.ones(shape, bool))
    while len(patch) < size:
        around = {(r + dr, c + dc) for r, c in patch for dr, dc in _STEPS} - set(patch)
        patch += pick(
            rng, sorted((r, c) for r, c in around if 0 <= r < shape[0] and 0 <= c < shape[1])
        )
    return patch
