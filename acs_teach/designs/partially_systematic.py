"""One primary unit, then a few single cells (Netharn 2009, chapter 4)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Mask
from ..errors import plural
from ..population.grid import Population
from ..population.layouts import Layout, Partition, strips
from .base import check_fits
from .controls import CONDITION, Control
from .neighbors import NeighborDesign
from .plans import removal
from .plans.frame import Frame, every_cell, partition, remember
from .survey import Closed, Gauge, Status, Survey

_REMOVED = ("units", "networks", "clusters")


@dataclass(frozen=True, repr=False)
class PartiallySystematic(NeighborDesign):
    """Draw one unit of a `layout`, then `extra` cells, which give an unbiased variance estimate.

    Each draw removes its own cells ("units"), their "networks" or their "clusters".
    """

    layout: Layout
    extra: int
    of: str = "units"

    _title = "One unit, then single cells"
    _controls = (
        Control("layout", "Primary units", "layout", strips("horizontal")),
        Control("extra", "Extra cells", "count", 2, least=0),
        Control("of", "Each draw removes", "choice", "units", options=_REMOVED),
        *CONDITION,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("Raj",)

    def _units(self, population: Population) -> Partition:
        return partition(population, self.layout)

    def _check(self, population: Population) -> None:
        things = f"the population has {plural(population.size, 'cell')}"
        check_fits("extra", self.extra, population.size - 1, things, least=0)

    def _plan(self, population: Population) -> removal.Removal:
        units = self._units(population)

        def frame() -> Frame:
            direct = sparse.vstack([every_cell(len(units.unit)), units.members], format="csr")
            return Frame(self._networks(population), sparse.csr_array(direct))

        kept = remember(population, (self._condition, "first", self.layout), frame)
        return removal.Removal(population, kept, self.extra + 1, self.of, units)

    def _unit(self, population: Population, cell: int, draw: int) -> Ints:
        units = self._units(population)
        return np.array([cell]) if draw else units.cells_of(units.unit[cell])

    def _grow(self, population: Population, cells: Ints, waves: Ints) -> None:
        if waves.max() < 0:
            cells = np.concatenate([self._unit(population, cells[0], 0), cells[1:]])
        super()._grow(population, cells, waves)

    def _status(self, survey: Survey) -> Status:
        n, noun = self.extra + 1, self.layout.noun
        gauge = Gauge("Draws", len(survey.cells), n)
        if not survey.cells:
            return Status(False, f"Choose one {noun}. Single cells follow.", gauge)
        if len(survey.cells) == n:
            return Status(
                True, f"The sample has its {noun} and {plural(n - 1, 'extra cell')}.", gauge
            )
        return removal.status(survey, n, bool(self._open(survey).any()))._replace(gauge=gauge)

    def _closed(self, survey: Survey) -> list[Closed]:
        initial = survey.drawn
        if survey.cells:
            initial[self._unit(survey.population, survey.cells[0], 0)] = True
        return [removal.removed(survey, self.of, initial, self.threshold)]

    def _chances(self, survey: Survey) -> Floats | Mask:
        if survey.cells:
            return self._open(survey)
        return np.isin(np.arange(survey.counts.size), self._units(survey.population).first)

    def _with_draws(self, count: int) -> Self:
        return self._replace(extra=count - 1)

    def _click(self, draws: int) -> str:
        return "cell" if draws else self.layout.noun
