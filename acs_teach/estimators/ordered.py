"""Mechanism B: ordered draws that remove what they find.

With R the cells removed before draw i, and w the mean of the network that the draw finds,

    zᵢ = (the total of R) + (N − |R|)·w

Raj's estimate is mean(z), with variance estimate s²(z)/n. Murthy's is the average of Raj's over
all orders in which the same draws could occur, each weighted by its probability.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import TooLargeError
from .estimate import Totals, settle
from .expansion import expand, spread

MAX_MURTHY_STATES = 250_000


class Sequence(NamedTuple):
    """Before each draw: the total removed and the number of units left; then the draw's value."""

    removed: Floats
    left: Floats
    value: Floats

    @property
    def z(self) -> Floats:
        return self.removed + self.left * self.value


def raj(sequence: Sequence) -> Totals:
    return expand(sequence.z, 1, replace=True)


def removing_units(values: Floats, units: int) -> Sequence:
    """Draws that each remove their own unit and nothing else."""
    left = np.broadcast_to(float(units) - np.arange(values.shape[1]), values.shape)
    return Sequence(np.cumsum(values, axis=1) - values, left, values)


def raj_variance(values: Floats, n: int) -> float:
    """The true variance for `removing_units`: the zᵢ are uncorrelated, each M(M − 1)S²."""
    left = float(len(values)) - np.arange(n)
    return float((left * (left - 1)).sum()) * spread(values) / n**2


class Kind(NamedTuple):
    """Interchangeable draws: how many, their w, and the cells and total that each removes."""

    copies: int
    w: float
    cells: int
    total: float
    after: tuple[int, ...] = ()  # kinds that this one would remove, so they came before it


class Shared(NamedTuple):
    """Cells that go with whichever of several kinds is drawn first."""

    cells: int
    total: float
    kinds: tuple[int, ...]


@lru_cache(maxsize=4096)
def murthy(
    kinds: tuple[Kind, ...], shared: tuple[Shared, ...], cells: int, n: int
) -> tuple[float, float]:
    """Murthy's total and variance estimate, by recursion over how many of each kind are drawn.

    Each state carries the chance of reaching it, times 1, Σz, (Σz)² and Σz².
    """
    shape = [kind.copies + 1 for kind in kinds]
    if math.prod(shape) > MAX_MURTHY_STATES:
        raise TooLargeError(
            f"Murthy's estimator would track more than its limit of {MAX_MURTHY_STATES:,} partial "
            f"samples, because the draws found {len(kinds)} different things. "
            "Use Raj's estimator, or fewer draws."
        )
    drawn = np.indices(shape, dtype=np.int32).reshape(len(kinds), -1).T
    copies, w, size, total = np.array([kind[:4] for kind in kinds], dtype=float).T
    removed, left = drawn @ total, cells - drawn @ size
    for part in shared:
        gone = drawn[:, part.kinds].any(axis=1)
        removed, left = removed + gone * part.total, left - gone * part.cells
    ways = copies - drawn
    for index, kind in enumerate(kinds):
        if kind.after:
            ways[:, index] *= (drawn[:, kind.after] == copies[list(kind.after)]).all(axis=1)

    stride = np.array([math.prod(shape[index + 1 :]) for index in range(len(kinds))])
    states, moments = np.zeros(1, np.intp), np.array([[1.0], [0], [0], [0]])
    draws = int(copies.sum())
    for _ in range(draws):
        at, step = np.nonzero(ways[states])
        source = states[at]
        chance = ways[source, step] / left[source]
        grown = _add(moments[:, at] * chance, removed[source] + left[source] * w[step])
        states, target = np.unique(source + stride[step], return_inverse=True)
        moments = np.array([np.bincount(target, row) for row in grown])
        moments /= moments[0].sum()
    for _ in range(n - draws):  # the population ran out, so its total is known
        moments = _add(moments, removed[-1:])

    _, sums, squared_sums, squares = moments[:, 0].tolist()
    if n == 1:
        return sums, math.nan
    raj_estimate = (squares - squared_sums / n) / (n * (n - 1))
    variance = raj_estimate - (squared_sums - sums**2) / n**2
    return sums / n, float(settle(np.array(variance), np.array(squares / n)))


def _add(moments: Floats, z: Floats) -> Floats:
    one, sums, squared_sums, squares = moments
    term = one * z * z
    return np.array([one, sums + one * z, squared_sums + 2 * sums * z + term, squares + term])
