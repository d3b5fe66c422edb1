"""Random draws without replacement, for many samples at once."""

import numpy as np

from ...arrays import Floats, Ints, Mask


def draw_distinct(rng: np.random.Generator, units: int, reps: int, n: int) -> Ints:
    """`reps` rows of n different units, every ordered choice equally likely."""
    if 3 * n > units:
        return rng.permuted(np.tile(np.arange(units), (reps, 1)), axis=1)[:, :n]
    if n > 200 or reps < n:
        rows = [rng.choice(units, n, replace=False) for _ in range(reps)]
        return np.array(rows, np.intp).reshape(reps, n)
    # Draw with replacement, one column at a time, and redraw the few that repeat.
    small = np.uint16 if units < 1 << 16 else np.uint32
    draws = rng.integers(0, units, (n, reps), dtype=small)
    for i in range(1, n):
        again = np.flatnonzero((draws[:i] == draws[i]).any(axis=0))
        while len(again):
            draws[i, again] = rng.integers(0, units, len(again), dtype=small)
            again = again[(draws[:i, again] == draws[i, again]).any(axis=0)]
    return draws.astype(np.intp).T


class Pool:
    """For each sample of a batch: the cells still open, their number, and the total removed."""

    def __init__(self, reps: int, inside: Mask, values: Floats) -> None:
        self.cells, self.values = np.flatnonzero(inside), values
        self.open = np.tile(inside, (reps, 1))
        self.left = np.full(reps, float(len(self.cells)))
        self.removed = np.zeros(reps)

    def remove(self, rows: Ints, cells: Ints) -> None:
        """Remove cells[i] from sample rows[i]. No pair may be given twice in one call."""
        flat, where = self.open.reshape(-1), rows * self.open.shape[1] + cells
        fresh = flat[where]
        flat[where] = False
        self.left -= np.bincount(rows, fresh, len(self.left))
        self.removed += np.bincount(rows, fresh * self.values[cells], len(self.left))

    def draw(self, rng: np.random.Generator) -> Ints:
        """One open cell for each sample, or -1 where none is left."""
        drawn = np.full(len(self.left), -1)
        rows = np.flatnonzero(self.left > 0)
        for _ in range(8):
            drawn[rows] = self.cells[rng.integers(0, len(self.cells), len(rows))]
            rows = rows[~self.open[rows, drawn[rows]]]
            if not len(rows):
                return drawn
        # These pools are nearly empty, so count along them.
        rank = rng.integers(0, self.left[rows].astype(np.intp))
        passed = self.open[rows].cumsum(axis=1, dtype=np.int32)
        drawn[rows] = (passed > rank[:, None]).argmax(axis=1)
        return drawn
