"""Estimates from a Latin square and one more cell (Borkowski 1999).

On a K × K grid, the square has one cell in each row and column. If rⱼ counts the ways to choose j
cells of T with no two in a row or column, then all K + 1 draws miss T with the chance

    q(T) = (1 − |T|/(K² − K)) · Σⱼ (−1)ʲ rⱼ (K − j)!/K!

Horvitz–Thompson needs no more. Hansen–Hurwitz is K²·mean(w). Its variance is Horvitz–Thompson's
for the drawn cells themselves, each with the value w and the chance π = (K + 1)/K².
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Sets, set_sizes
from ..errors import TooLargeError
from ..progress import counted
from .base import Estimator
from .estimate import Totals, settle
from .hansen_hurwitz import HansenHurwitz
from .horvitz_thompson import HorvitzThompson
from .kernels.missing import NEVER, FixedDraws
from .kernels.rooks import Board, board_of, open_columns, rook_numbers, work

MAX_COLUMNS = 16
_MAX_WORK, _MAX_CELLS = 4 * 10**9, 2_000_000  # for one call: a few seconds each


@dataclass(frozen=True)
class LatinDraws(FixedDraws):
    """Units are the flat cells of a grid with `side` rows and columns."""

    side: int

    @property
    def measurable(self) -> bool:
        return True

    @property
    def pi(self) -> float:
        return (self.side + 1) / self.side**2

    @property
    def pair_chances(self) -> tuple[float, float]:
        """That two cells are both drawn: if they share a row or column, and if they do not."""
        k, others = self.side, self.side**2 - self.side
        return 2 / (k * others), (1 + 2 * (k - 2) / others) / others

    def board(self, cells: Ints) -> Board:
        return board_of(divmod(cell, self.side) for cell in cells.tolist())

    def log_miss_sets(self, family: Sets) -> Floats:
        k, sizes = self.side, set_sizes(family)
        extra_misses = np.maximum(1 - sizes / (k * k - k), 0)
        # Most sets have one cell or two, and need no counting.
        square_misses = 1 - sizes / k
        pairs = np.flatnonzero(sizes == 2)
        a, b = (family.indices[family.indptr[pairs] + i] for i in (0, 1))
        square_misses[pairs] += ((a // k != b // k) & (a % k != b % k)) / (k * k - k)
        larger = np.flatnonzero((sizes > 2) & (extra_misses > 0))
        square_misses[larger] = self._square_misses(family[larger])
        q = extra_misses * square_misses
        with np.errstate(divide="ignore"):  # Below the cut, the alternating sum is only rounding.
            return np.maximum(np.log(np.where(q > 1e-12, q, 0)), NEVER)

    def _square_misses(self, family: Sets) -> list[float]:
        if family.nnz > _MAX_CELLS:
            raise _too_many(family)
        spans = map(slice, family.indptr[:-1], family.indptr[1:])
        boards = [self.board(family.indices[span]) for span in spans]
        distinct = set(boards)
        if (widest := max(map(open_columns, distinct), default=0)) > MAX_COLUMNS:
            raise TooLargeError(
                f"The chance that a Latin square finds a network takes 2^columns steps. Here the "
                f"networks span {widest} columns side by side, and the limit is {MAX_COLUMNS}. "
                "Use HH, a higher threshold or larger cells."
            )
        if sum(map(work, distinct)) > _MAX_WORK:
            raise _too_many(family)
        # That j given cells, no two in a line, are all in the square, with the sign of its term.
        terms = np.append(1, np.cumprod(-1 / (self.side - np.arange(self.side))))
        miss = {
            each: float((r := rook_numbers(each)) @ terms[: len(r)])
            for each in counted([*distinct], "shapes")
        }
        return [miss[each] for each in boards]


def _too_many(family: Sets) -> TooLargeError:
    return TooLargeError(
        "The chance that a Latin square finds a network takes 2^columns steps, and here "
        f"{family.shape[0]:,} networks and pairs of them would pass the limit. Use HH, a higher "
        "threshold or larger cells."
    )


class HorvitzThompsonInSquare(HorvitzThompson):
    """The usual estimator. Only its working differs."""

    needs, linear = LatinDraws, True


class HansenHurwitzInSquare(Estimator):
    name, label = HansenHurwitz.name, HansenHurwitz.label
    needs, linear = LatinDraws, True

    @cached_property
    def coefficients(self) -> Floats:
        """1/π² − 1/πᵢⱼ for a cell with itself, for two cells in a line, and for two apart."""
        pi = self.drawing.pi
        return 1 / pi**2 - 1 / np.array([pi, *self.drawing.pair_chances])

    def products(self, cells: Ints) -> Floats:
        """For each row of cells, Σ wᵢwⱼ over the ordered pairs of each of those three kinds."""
        k, w = self.drawing.side, self.units.networks.w[cells]
        own, offset = (w * w).sum(axis=1), k * np.arange(len(cells))[:, None]
        in_line = -2 * own
        for line in divmod(cells, k):
            sums = np.bincount((offset + line).ravel(), w.ravel(), k * len(cells)).reshape(-1, k)
            in_line += (sums * sums).sum(axis=1)
        every = w.sum(axis=1) ** 2
        return np.array([own, settle(in_line, every), settle(every - own - in_line, every)])

    def estimate(self, draws: Ints) -> Totals:
        total = self.units.networks.w[draws].sum(axis=1) / self.drawing.pi
        return Totals(total, settle(self.coefficients @ self.products(draws), total**2))

    def moments(self) -> tuple[float, float]:
        w, pi = self.units.networks.w, self.drawing.pi
        excess = np.array([pi, *self.drawing.pair_chances]) / pi**2 - 1
        variance = excess @ self.products(np.arange(len(w))[None, :])
        return float(w.sum()), float(settle(variance, w.sum() ** 2)[0])
