"""Adaptive cluster sampling from a simple random start (Thompson 1990)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..errors import whole
from ..population.grid import MAX_CELLS, Population
from .base import check_cells
from .controls import CONDITION, Control
from .neighbors import NeighborDesign
from .plans import fixed
from .plans.frame import Frame, partition, remember
from .survey import Closed, Status, Survey, already_drawn, countdown


@dataclass(frozen=True, repr=False)
class SimpleRandom(NeighborDesign):
    """Draw `n` cells at random, with replacement if `replace`, and grow from each."""

    n: int
    replace: bool = False

    _title = "Simple random start"
    _controls = (
        Control("n", "Cells to draw, n", "count", 10),
        Control("replace", "With replacement", "flag", False),
        *CONDITION,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return fixed.WITH_REPLACEMENT if self.replace else fixed.WITHOUT_REPLACEMENT

    def _check(self, population: Population) -> None:
        if self.replace:
            whole("n", self.n, 1, MAX_CELLS)
        else:
            check_cells("n", self.n, population)

    def _plan(self, population: Population) -> fixed.FixedDraws:
        cells = partition(population)
        frame = remember(
            population,
            (self._condition, self.replace),
            lambda: Frame(self._networks(population), cells.members, self.replace),
        )
        return fixed.FixedDraws(population, frame, cells, self.n, self.replace)

    def _status(self, survey: Survey) -> Status:
        return countdown(len(survey.cells), self.n, "cell")

    def _closed(self, survey: Survey) -> list[Closed]:
        return [] if self.replace else [already_drawn(survey)]

    def _draw(self, survey: Survey, rng: np.random.Generator) -> None:
        survey.cells += rng.choice(survey.population.inside_indices, self.n, self.replace).tolist()

    def _with_draws(self, count: int) -> Self:
        return self._replace(n=count)

    @property
    def _repeats(self) -> bool:
        return self.replace

    def _bias(self, name: str) -> str:
        return fixed.BIASES.get(name, "")

    def _variance_note(self, name: str, missing: bool) -> str:
        return fixed.variance_note(name, missing, "draw")
