"""One sample being taken, draw by draw, as a field crew would take it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Mask
from ..errors import UnsurveyedError, plural
from ..population.grid import Population


class Gauge(NamedTuple):
    """Progress toward what ends the survey."""

    label: str
    used: int
    limit: int


class Status(NamedTuple):
    """`text` says what to choose next or, once the sample is complete, why it ended."""

    complete: bool
    text: str
    gauge: Gauge | None = None


class Closed(NamedTuple):
    """Cells that cannot be drawn next. `reason` follows the words "Cell (r, c)"."""

    cells: Mask
    reason: str


class Survey:
    """The cells chosen so far, as flat indices. Growth waits until something asks for it."""

    def __init__(self, population: Population, grow: Callable[[Ints, Ints], None]) -> None:
        self.population, self._grow = population, grow
        self.counts = population.counts.ravel()
        self.cells: list[int] = []
        self._waves = np.full(self.counts.size, -1)
        self._grown = 0

    @property
    def drawn(self) -> Mask:
        mask = np.zeros(self.counts.size, bool)
        mask[self.cells] = True
        return mask

    @property
    def observed(self) -> Mask:
        """Every cell seen so far; UnsurveyedError if one of them has no count."""
        if self._grown < len(self.cells):
            self._grow(np.array(self.cells[self._grown :]), self._waves)
            self._grown = len(self.cells)
        if not self.population.is_complete and (missing := self.missing(self._waves)):
            raise UnsurveyedError(missing)
        return self._waves >= 0

    def waves(self) -> Ints:
        """The wave in which each cell joins when all draws grow together; -1 if it never does."""
        waves = np.full(self.counts.size, -1)
        if self.cells:
            self._grow(np.array(self.cells), waves)
        return waves

    def missing(self, waves: Ints) -> list[tuple[int, int]]:
        """The cells that are called for and have no count, earlier waves first."""
        cells = np.flatnonzero((waves >= 0) & np.isnan(self.counts))
        return [self.population.cell_at(i) for i in cells[np.argsort(waves[cells], kind="stable")]]


def countdown(chosen: int, n: int, noun: str) -> Status:
    """The status of a design that takes a fixed number of draws."""
    gauge = Gauge(f"{noun.capitalize()}s drawn", chosen, n)
    if chosen >= n:
        return Status(
            True, f"The sample is complete, with n = {plural(n, f'initial {noun}')}.", gauge
        )
    more = n - chosen
    return Status(
        False, f"Choose {more:,} {'more ' * bool(chosen)}{noun}{'s' * (more > 1)}.", gauge
    )


def already_drawn(survey: Survey) -> Closed:
    return Closed(survey.drawn, "is already in the initial sample. Choose another cell.")
