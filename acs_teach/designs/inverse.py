"""Inverse adaptive cluster sampling (Christman and Lan 2001): draw until k finds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask, gather
from ..errors import plural
from ..inference.drawing import draw_distinct
from ..population.grid import Population
from .base import check_cells
from .controls import CONDITION, MINIMUM, Control
from .neighbors import NeighborDesign
from .plans import stopped
from .plans.frame import Frame, cell_frame
from .survey import Closed, Gauge, Status, Survey, already_drawn


@dataclass(frozen=True, repr=False)
class Inverse(NeighborDesign):
    """Draw cells, at least `minimum` of them, until `k` drawn cells meet the condition."""

    k: int
    minimum: int = 2

    _title = "Inverse: until k finds"
    _controls = (Control("k", "Finds needed, k", "count", 2), MINIMUM, *CONDITION)

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("Murthy",)

    def _check(self, population: Population) -> None:
        check_cells("k", self.k, population)
        check_cells("minimum", self.minimum, population)

    def _plan(self, population: Population) -> _Plan:
        frame = cell_frame(population, self._condition, self._networks(population))
        return _Plan(population, frame, self.minimum, self.k)

    def _status(self, survey: Survey) -> Status:
        # Asking what is observed makes a field survey count each cell before the next is drawn.
        finds = int((survey.observed & survey.drawn & (survey.counts >= self.threshold)).sum())
        going = f"Finds still needed: {self.k - finds}."
        reached = f"The draws have made {plural(finds, 'find')}"
        return stopped.status(survey, Gauge("Finds", finds, self.k), self.minimum, going, reached)

    def _closed(self, survey: Survey) -> list[Closed]:
        return [already_drawn(survey)]

    def _variance_note(self, name: str, missing: bool) -> str:
        return stopped.variance_note(max(self.minimum, self.k), missing)


class _Plan(stopped.StoppedCells):
    def __init__(self, population: Population, frame: Frame, minimum: int, k: int) -> None:
        super().__init__(population, frame, minimum)
        self.k, self.hot = k, self.networks.hot
        self.meets = np.append(self.networks.meets, False)

    @cached_property
    def cold(self) -> Ints:
        return np.flatnonzero(self.population.inside.ravel() & ~self.networks.meets)

    @property
    def footprint(self) -> int:
        cells = self.population.size
        return min(cells, self.minimum + (self.k + 8) * cells // (len(self.hot) + 1))

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        """Order does not matter to the estimate, so draw how many of each sort, then which."""
        hot, cold, k = len(self.hot), len(self.cold), self.k
        if hot < k:
            return np.tile(self.population.inside_indices, (reps, 1))
        misses = rng.binomial(cold, rng.beta(k, hot - k + 1, reps))  # before the k-th find
        extra = np.maximum(self.minimum - k - misses, 0)
        more = rng.hypergeometric(hot - k, cold - misses, extra)
        parts = []
        for cells, count in ((self.hot, k + more), (self.cold, misses + extra - more)):
            width = int(count.max())
            chosen = gather(cells, draw_distinct(rng, len(cells), reps, width))
            parts.append(np.where(np.arange(width) < count[:, None], chosen, -1))
        return np.hstack(parts)

    def holds(self, draws: Ints) -> Mask:
        return self.meets[draws].sum(axis=1) >= self.k

    def fails_without(self, draws: Ints) -> Mask:
        finds = gather(self.meets, draws)
        return finds.sum(axis=1, keepdims=True) - finds < self.k
