"""Analysis after the fact: estimates from the plots of a finished survey, with no grid."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...errors import TooLargeError, plural
from ...estimators import ordered
from ...estimators.chances import Draws
from ...estimators.estimate import Estimate, Totals, estimate_table, estimator_name
from ...estimators.expansion import expand
from ...estimators.triggers import HorvitzThompson
from ...population.networks import Networks
from ...tables import Table, Tabular
from ..plans.compatible import ByPolynomial
from ..plans.fixed import variance_note
from ..plans.frame import Frame, every_cell
from ..plans.working import letter
from ..sample import _NEGATIVE


class SurveyedPlots(Tabular):
    """The result of `read_plots`.

    Attributes
    ----------
    size, n : int
        The number of surveyed plots in the file, and the number of initial plots.
    estimators : tuple of str
        Those that the file allows. Raj needs the draw order, and Rao–Blackwell every plot.
    notes : list of str
        How the file was read.
    """

    def __init__(
        self,
        places: Table,
        networks: Networks,
        draws: Ints,
        cells: int,
        estimators: tuple[str, ...],
        notes: list[str],
    ) -> None:
        self._places, self._networks, self._draws, self._cells = places, networks, draws, cells
        self.size, self.n = len(places), len(draws)
        self.estimators, self.notes = estimators, notes

    def estimate(self, name: str) -> Estimate:
        """One estimator's result."""
        name = estimator_name(name, self.estimators)
        total, variance = (float(part[0]) for part in self._totals(name, self._draws[None, :]))
        note = _NEGATIVE if variance < 0 else variance_note(name, math.isnan(variance), "draw")
        return Estimate(name, total, variance, self._cells, note)

    def estimates(self) -> Table:
        """Every estimator that the file allows."""

        def attempt(name: str) -> Estimate:
            try:
                return self.estimate(name)
            except TooLargeError as error:
                return Estimate(name, math.nan, math.nan, self._cells, str(error))

        return estimate_table([attempt(name) for name in self.estimators], self._headline)

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self._networks, every_cell(len(self._networks.y)))

    @cached_property
    def _ht(self) -> HorvitzThompson:
        draws = Draws((self._cells,), (self.n,))
        return HorvitzThompson(self._networks.totals, self._frame.triggers, draws)

    def _totals(self, name: str, draws: Ints) -> Totals:
        if name == "HT":
            return self._ht.estimate(draws)
        if name.endswith("-RB"):
            average = ByPolynomial(self._frame, self._ht, self.n)
            average.cells = self._cells  # The frame holds only the plots that were seen.
            return average.estimate(name.removesuffix("-RB"), draws)
        values: Floats = (self._frame.totals if name == "t1" else self._frame.shares)[draws]
        if name == "Raj":
            return ordered.raj(ordered.removing_units(values, self._cells))
        return expand(values, self._cells)

    @cached_property
    def _roles(self) -> list[str]:
        roles = np.where(self._networks.meets, "added", "edge").astype(object)
        roles[self._draws] = "initial"
        return roles.tolist()

    @cached_property
    def _letters(self) -> dict[int, str]:
        """The networks that meet the condition, in the order found."""
        found = self._draws[self._networks.meets[self._draws]]
        labels = dict.fromkeys(self._networks.label[found].tolist())
        return {label: letter(place) for place, label in enumerate(labels)}

    @property
    def _headline(self) -> str:
        parts = (f"{self._roles.count(role):,} {role}" for role in ("initial", "added", "edge"))
        area = f"{plural(self.size, 'plot')} listed, in an area of {self._cells:,}"
        return f"This survey: {', '.join(parts)} ({area})"

    def _table(self) -> Table:
        order = {plot: draw for draw, plot in enumerate(self._draws.tolist(), 1)}
        counts, labels = self._networks.y.tolist(), self._networks.label.tolist()
        columns = [*self._places.columns, "count", "role", "network", "draw"]
        width = len(columns) - ("Raj" not in self.estimators)
        rows = [
            (*place, counts[i], self._roles[i], self._letters.get(labels[i], ""), order.get(i))
            for i, place in enumerate(self._places.rows)
        ]
        return Table(columns[:width], [row[:width] for row in rows])

    def _summary(self) -> Table:
        sizes, totals = self._networks.sizes, self._networks.totals
        rows = [(name, int(sizes[k]), float(totals[k])) for k, name in self._letters.items()]
        return Table(("network", "cells", "total"), rows, self._headline, self.notes)
