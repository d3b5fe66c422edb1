"""One cell in each row and column of a square grid, and then one more."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import TooLargeError, plural
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.kernels.listing import Cases, product, subsets
from ...estimators.latin_square import LatinDraws
from ..growth import Growth
from .base import ALREADY_DRAWN, Gauge, RuleMarks, Start, without


class SquareStart(Start):
    def __init__(self, growth: Growth) -> None:
        super().__init__(growth)
        self.side = self.population.shape[0]
        self.longest = self.side + 1

    def next_chances(self, draws: Ints) -> Floats | Mask:
        reps, made = draws.shape
        if made >= self.side:
            return without(np.full((reps, self.side**2), made == self.side), draws)
        rows, columns = (
            without(np.ones((reps, self.side), bool), line) for line in divmod(draws, self.side)
        )
        return (rows[:, :, None] * columns[:, None, :]).reshape(reps, -1)

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        gauge, left = Gauge("Cells drawn", len(draws), self.longest), self.side - len(draws)
        if complete:
            return "The sample has a cell in every row and column, and its extra one.", gauge
        if not left:
            return "Choose one more cell, anywhere: every row and column now has its own.", gauge
        free = f"{plural(left, 'row')} and {plural(left, 'column')}"
        return f"Choose a cell whose row and column are both free. Still free: {free}.", gauge

    def refusal(self, draws: Ints, cell: int) -> str:
        if cell in draws:
            return ALREADY_DRAWN
        line = "row" if cell // self.side in draws // self.side else "column"
        return f"is in a {line} that has its cell already. Choose in a free row and column."

    def marks(self, draws: Ints) -> RuleMarks:
        return RuleMarks(draws[self.side :].tolist(), "+1", "the extra cell")

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        columns = rng.permuted(np.tile(np.arange(self.side), (reps, 1)), axis=1)
        return self._cells(columns, rng.integers(0, self.side**2 - self.side, reps))

    def listing(self, ordered: bool, limit: int) -> Cases:
        k = self.side
        parts = [subsets(k, k, limit, ordered=True), subsets(k * k - k, 1, limit)]
        draws, chance = product(parts, limit)
        return Cases(self._cells(draws[:, :k], draws[:, k]), chance)

    def _cells(self, columns: Ints, extra: Ints) -> Ints:
        """From each row's column, and the extra cell's place among the cells that are left."""
        k = self.side
        row, step = divmod(extra, k - 1)
        column = (columns[np.arange(len(row)), row] + 1 + step) % k
        return np.column_stack([k * np.arange(k) + columns, k * row + column])

    def in_possible_order(self, draws: Ints) -> Ints:
        # Only the extra cell shares both its row and its column.
        rows, columns = divmod(draws, self.side)
        shared = np.bincount(rows)[rows] + np.bincount(columns)[columns]
        return draws[np.argsort(shared == 4, kind="stable")]

    @property
    def footprint(self) -> int:
        return 4 * self.side

    @property
    def drawing(self) -> LatinDraws:
        return LatinDraws(self.side)

    @cached_property
    def _seen(self) -> Floats | None:
        try:
            return super().inclusion(self.units.final)
        except TooLargeError:
            return None

    @property
    def has_formulas(self) -> bool:
        return self._seen is not None

    def inclusion(self, final: FinalSample) -> Floats:
        known = self._seen if final is self.units.final else None
        return super().inclusion(final) if known is None else known
