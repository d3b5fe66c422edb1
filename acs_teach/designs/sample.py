"""One sample: what was observed, and the estimates that follow from it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Cell, Ints, Mask, Seed, members, read_only
from ..errors import InputError, TooLargeError, plural
from ..estimators.estimate import Estimate, estimate_table, estimator_name
from ..population.grid import Population
from ..tables import Table, Tabular
from .plans.working import ExplainedPlan, Step, Taken, Working, conclusion, letter
from .survey import Status, Survey

if TYPE_CHECKING:
    from .base import Design

_NEGATIVE = (
    "The variance estimate is negative, so there is no standard error. It is right on average "
    "over all samples, and this sample falls below zero."
)


@dataclass(frozen=True)
class Network:
    """A network that meets the condition, lettered in the order found."""

    name: str
    cells: tuple[Cell, ...]
    total: float

    @property
    def size(self) -> int:
        return len(self.cells)


class Sample(Tabular):
    """The result of `design.sample`.

    Attributes
    ----------
    cells : list of (row, column)
        The draws, in order.
    observed, initial, added, edge : grids of bool
        The last three divide the first. An initial cell is not counted as added or edge.
    waves : grid of int
        The wave in which each cell was observed: 0 for initial cells, -1 for never.
    seen : Population
        The observed counts, with nan elsewhere. The estimators see nothing else.
    complete : bool
        Whether the design's rule has ended the survey. `status` says why, or what comes next.
    """

    def __init__(self, design: Design, survey: Survey, status: Status) -> None:
        population, waves = survey.population, survey.waves()
        self.design = design
        self.cells: list[Cell] = [population.cell_at(index) for index in survey.cells]
        self.waves: Ints = read_only(waves.reshape(population.shape))
        self.observed: Mask = read_only(self.waves >= 0)
        self.initial: Mask = read_only(self.waves == 0)
        self.size = int(self.observed.sum())
        self.seen: Population = population.with_counts(
            np.where(self.observed, population.counts, np.nan)
        )
        self._to_visit = survey.missing(waves)
        self._indices = list(survey.cells)
        self._gauge = status.gauge
        self.complete = status.complete and not self._to_visit
        self.status = status.text

    @cached_property
    def networks(self) -> list[Network]:
        """The networks found that meet the condition."""
        counts = self.seen.counts.ravel()
        return [
            Network(letter(i), tuple(map(self.seen.cell_at, cells)), float(counts[cells].sum()))
            for i, cells in enumerate(self._network_cells)
        ]

    @cached_property
    def added(self) -> Mask:
        return read_only((self._network_map >= 0) & ~self.initial)

    @cached_property
    def edge(self) -> Mask:
        return read_only(self.observed & ~self.initial & ~self.added)

    def estimate(
        self, name: str, *, variance: str | None = None, groups: Any = None, rng: Seed = None
    ) -> Estimate:
        """One estimator's result.

        A sample of one primary unit has no unbiased variance estimate. For t1 and HH, ask for
        ``variance="split"`` or ``"paired"``. `groups` is a list of lists of cells, or their
        number; cells are then grouped in reading order, or at random if `rng` is given.
        """
        return self._estimate(name, variance=variance, groups=groups, rng=rng)[0]

    def estimates(self) -> Table:
        """Every estimator that the design has."""
        return estimate_table(self._available(self.design.estimators), self._headline)

    def working(
        self, name: str, *, variance: str | None = None, groups: Any = None, rng: Seed = None
    ) -> Working:
        """An estimator's formulas, with this sample's numbers in them."""
        estimate, extra = self._estimate(name, variance=variance, groups=groups, rng=rng)
        letters = {int(k): letter(i) for i, k in enumerate(self._found)}
        steps = self._plan.explain(estimate.name, Taken(self._draws, letters, self.seen))
        return Working(estimate.name, (*steps, *extra, conclusion(estimate)))

    @cached_property
    def _plan(self) -> ExplainedPlan:
        return self.design._plan(self.seen)

    @cached_property
    def _draws(self) -> Ints:
        return self._plan.encode(self._indices)

    @cached_property
    def _found(self) -> Ints:
        by_unit = self._plan.reach.incidence.by_unit
        draws = self._plan.encode_in_order(self._indices)
        return np.array(list(dict.fromkeys(members(by_unit, draws)[1].tolist())), np.intp)

    @cached_property
    def _network_cells(self) -> list[Ints]:
        family = self._plan.reach.members
        return [family.indices[family.indptr[k] : family.indptr[k + 1]] for k in self._found]

    @cached_property
    def _network_map(self) -> Ints:
        """For each cell, its place in `networks`, or -1."""
        grid = np.full(self.observed.size, -1)
        position, cells = members(self._plan.reach.members, self._found)
        grid[cells] = position
        return grid.reshape(self.observed.shape)

    @property
    def _headline(self) -> str:
        initial, added, edge = (int(part.sum()) for part in (self.initial, self.added, self.edge))
        return (
            f"This sample: {initial:,} initial, {added:,} added, {edge:,} edge "
            f"({plural(self.size, 'cell')})"
        )

    def _estimate(self, name: str, **options: Any) -> tuple[Estimate, list[Step]]:
        name = estimator_name(name, self.design.estimators)
        if not self.complete:
            raise InputError(f"The sample is not complete, so it has no estimates. {self.status}")
        totals = self._plan.estimate(name, self._draws[None, :])
        total, variance = float(totals.total[0]), float(totals.variance[0])
        bias = self.design._bias(name)
        notes = [bias, self.design._variance_note(name, math.isnan(variance))]
        note = " ".join(filter(None, [*notes, _NEGATIVE * (variance < 0)]))
        estimate = Estimate(name, total, variance, self.seen.size, note, bool(bias))
        if all(value is None for value in options.values()):
            return estimate, []
        estimate, step = self.design._refine(self, estimate, **options)
        return estimate, [step]

    def _available(self, names: tuple[str, ...]) -> list[Estimate]:
        """The estimates, with nan and a note for any that cannot be had."""

        def attempt(name: str) -> Estimate:
            try:
                if self.complete:
                    return self.estimate(name)
                note = f"The sample is not complete. {self.status}"
            except TooLargeError as error:
                note = str(error)
            return Estimate(name, math.nan, math.nan, self.seen.size, note)

        return [attempt(name) for name in names]

    def _table(self) -> Table:
        order: dict[Cell, int] = {}
        for draw, cell in enumerate(self.cells, 1):
            order.setdefault(cell, draw)
        rows = []
        for row, column in np.argwhere(self.observed).tolist():
            cell, network = (row, column), self._network_map[row, column]
            role = "initial" if self.initial[cell] else "added" if self.added[cell] else "edge"
            name = letter(network) if network >= 0 else ""
            count, wave = float(self.seen.counts[cell]), int(self.waves[cell])
            rows.append((row, column, count, role, wave, name, order.get(cell)))
        return Table(("row", "column", "count", "role", "wave", "network", "draw"), rows)

    def _summary(self) -> Table:
        rows = [(n.name, n.size, n.total) for n in self.networks]
        return Table(("network", "cells", "total"), rows, self._headline, [self.status])
