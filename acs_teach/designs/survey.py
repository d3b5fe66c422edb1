"""One sample being taken, draw by draw, as a field crew would take it."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..arrays import Cell, Floats, Ints, Mask
from ..errors import InputError, UnsurveyedError
from .starts.base import Gauge, Start, pick


class Survey:
    """`cells` are those chosen so far, as flat indices."""

    def __init__(self, start: Start, cells: Iterable[int] = ()) -> None:
        self.start, self.population, self.cells = start, start.population, list(cells)
        self._reached = np.full(start.inside.size, -1)

    @property
    def draws(self) -> Ints:
        return self.start.number(np.array(self.cells, np.intp), np.arange(len(self.cells)))

    @cached_property
    def _may_wait(self) -> bool:
        return self.start.looks_at_counts and bool(np.isnan(self.start.growth.deciding).any())

    def chances(self) -> Floats | Mask:
        """Those of the next draw. UnsurveyedError if the rule waits for a count."""
        if self._may_wait and (missing := self._undecided(self._grow(self._reached))):
            raise UnsurveyedError(missing)
        return self.start.next_chances(self.draws[None, :])[0]

    def open_cells(self) -> Mask:
        """The cells that could be chosen next."""
        draws = self.start.number(np.arange(self.start.inside.size), len(self.cells))
        return (self.chances()[draws] > 0) & self.start.inside

    def choose(self, cell: int) -> None:
        chances, place = self.chances(), self.population.cell_at(cell)
        if not chances.any():
            text = self.start.status(self.draws, True)[0]
            raise InputError(f"Cell {place} is one draw too many. {text}")
        if not chances[self.start.number(np.array([cell]), len(self.cells))]:
            raise InputError(f"Cell {place} {self.start.refusal(self.draws, cell)}")
        self.cells.append(cell)

    def draw(self, rng: np.random.Generator, first: Iterable[int] = ()) -> None:
        """Finish at random, keeping the draws in `first` for as long as the rule allows them."""
        for cell in first:
            if self.open_cells()[cell]:
                self.cells.append(cell)
                rng.random()  # the number that this draw used
        self.cells = self.cells or self.start.draw_one(rng)
        while (chances := self.chances()).any():
            self.cells += self.start.cells_of(pick(chances[None, :], rng)).tolist()

    def status(self) -> tuple[bool, str, Gauge | None]:
        """Whether the rule has ended the survey, in a word, a sentence and a gauge."""
        try:
            complete = not self.chances().any()
        except UnsurveyedError:
            return False, "Count the cells still to visit.", None
        return complete, *self.start.status(self.draws, complete)

    def waves(self) -> Ints:
        """The wave in which each cell joins when all draws grow together; -1 if it never does."""
        return self._grow(np.full(self.start.inside.size, -1))

    def _grow(self, waves: Ints) -> Ints:
        if self.cells:
            initial = self.start.initial_cells(np.array(self.cells))
            self.start.growth_after(self.draws).spread(initial, waves)
        return waves

    def missing(self, waves: Ints) -> list[Cell]:
        """The cells that are called for and have no count, earlier waves first."""
        if (undecided := self._undecided(waves)) or (
            cells := self.start.counted(self.draws)
        ) is None:
            return undecided
        return [*map(self.population.cell_at, cells[np.isnan(self.population.counts.flat[cells])])]

    def _undecided(self, waves: Ints) -> list[Cell]:
        cells = np.flatnonzero((waves >= 0) & np.isnan(self.start.growth.deciding.ravel()))
        return [self.population.cell_at(i) for i in cells[np.argsort(waves[cells], kind="stable")]]
