"""Restricted adaptive cluster sampling (Brown and Manly 1998; Salehi and Seber 2002)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, Mask, gather, members
from ..estimators.chances import Draws
from ..estimators.estimate import Totals
from ..estimators.expansion import expand_ragged
from ..estimators.triggers import HorvitzThompson
from ..inference.drawing import Pool, draw_distinct
from ..population.grid import Population
from .base import check_cells
from .controls import CONDITION, MINIMUM, Control
from .neighbors import NeighborDesign
from .plans import explain, stopped
from .plans.frame import Frame, cell_frame
from .plans.working import Step, Taken
from .survey import Closed, Gauge, Status, Survey, already_drawn


@dataclass(frozen=True, repr=False)
class Restricted(NeighborDesign):
    """Draw cells, at least `minimum` of them, until the final size reaches `limit`."""

    limit: int
    minimum: int = 2

    _title = "Restricted: until a budget"
    _controls = (Control("limit", "Budget in cells", "count", 30), MINIMUM, *CONDITION)

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("Murthy", "HH", "HT")

    def _check(self, population: Population) -> None:
        check_cells("minimum", self.minimum, population)

    def _plan(self, population: Population) -> _Plan:
        frame = cell_frame(population, self._condition, self._networks(population))
        return _Plan(population, frame, self.minimum, self.limit)

    def _status(self, survey: Survey) -> Status:
        gauge = Gauge("Budget used", int(survey.observed.sum()), self.limit)
        going = f"Cells left in the budget: {self.limit - gauge.used:,}."
        reached = f"The budget of {self.limit:,} cells is spent"
        return stopped.status(survey, gauge, self.minimum, going, reached)

    def _closed(self, survey: Survey) -> list[Closed]:
        return [already_drawn(survey)]

    def _bias(self, name: str) -> str:
        return "Biased: it treats n as fixed, though the counts decided n." * (name != "Murthy")

    def _variance_note(self, name: str, missing: bool) -> str:
        return stopped.variance_note(self.minimum, missing)


class _Plan(stopped.StoppedCells):
    def __init__(self, population: Population, frame: Frame, minimum: int, limit: int) -> None:
        super().__init__(population, frame, minimum)
        self.limit = limit
        self.most = min(population.size, max(limit, minimum))
        self._hts: dict[int, HorvitzThompson] = {}

    @property
    def footprint(self) -> int:
        return self.most + self.population.counts.size // 32 + 2 * self.networks.typical_size

    def _clusters(self, cells: Ints) -> tuple[Ints, Ints]:
        return members(self.networks.clusters, self.networks.label[cells])

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        cells = self.population.inside_indices
        draws = gather(cells, draw_distinct(rng, len(cells), reps, self.most))
        unseen, rows = Pool(reps, self.population.inside.ravel(), self.networks.y), np.arange(reps)
        kept = np.full_like(draws, -1)
        for step in range(self.most):
            kept[rows, step] = draws[rows, step]
            position, reached = self._clusters(draws[rows, step])
            unseen.remove(rows[position], reached)
            if step + 1 >= self.minimum:
                rows = rows[len(cells) - unseen.left[rows] < self.limit]
            if not len(rows):
                break
        return kept[:, : step + 1]

    def holds(self, draws: Ints) -> Mask:
        return self.reach.total(draws) >= self.limit

    def fails_without(self, draws: Ints) -> Mask:
        # Without a draw, the sample loses the cells that no other draw leads to.
        sample, column = np.nonzero(draws >= 0)
        draw, cells = self._clusters(draws[sample, column])
        _, same, times = np.unique(
            sample[draw] * self.population.counts.size + cells, False, True, True
        )
        lost = np.zeros(draws.shape)
        lost[sample, column] = np.bincount(draw, times[same] == 1)
        return self.reach.total(draws)[:, None] - lost < self.limit

    def _ht(self, n: int) -> HorvitzThompson:
        if n not in self._hts:
            draws = Draws((self.population.size,), (n,))
            self._hts[n] = HorvitzThompson(self.networks.totals, self.frame.triggers, draws)
        return self._hts[n]

    def estimate(self, name: str, draws: Ints) -> Totals:
        if name == "Murthy":
            return super().estimate(name, draws)
        if name == "HH":
            return expand_ragged(self.networks.w[draws], draws >= 0, self.population.size)
        n, result = (draws >= 0).sum(axis=1), np.empty((2, len(draws)))
        for size in np.unique(n).tolist():
            result[:, n == size] = self._ht(size).estimate(draws[n == size])
        return Totals(*result)

    def explain(self, name: str, taken: Taken) -> list[Step]:
        if name == "Murthy":
            return super().explain(name, taken)
        draws, thing = taken.draws, explain.network_namer(self.networks, taken)
        things = (self.networks.totals, self.frame.triggers, draws)
        if name == "HH":
            names = [str(self.population.cell_at(cell)) for cell in draws]
            return [
                explain.shares(*things, names, thing, "cell"),
                explain.expansion(self.networks.w[draws], self.population.size, False, "w", "cell"),
            ]
        return [
            *explain.horvitz_thompson(self._ht(len(draws)), *things, thing, "cell"),
            *explain.horvitz_thompson_variance(self._ht(len(draws)), *things, thing),
        ]
