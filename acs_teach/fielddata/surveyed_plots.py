"""Analysis after the fact: estimates from the plots of a finished survey, with no grid."""

from functools import cached_property

import numpy as np

from ..arrays import Ints
from ..errors import plural
from ..estimators import estimator_name
from ..estimators.base import Estimator, set_up, too_few_draws
from ..estimators.estimate import Estimate, attempt, estimate_table
from ..estimators.kernels.initial_units import InitialUnits, every_cell
from ..estimators.kernels.missing import SimpleRandomDraws
from ..population.networks import Networks
from ..tables import Table, Tabular
from ..working import letter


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
        estimators: list[type[Estimator]],
        notes: list[str],
    ) -> None:
        self._places, self._networks, self._draws, self._cells = places, networks, draws, cells
        self.size, self.n = len(places), len(draws)
        units = InitialUnits(networks, every_cell(len(networks.y)))  # only those that were seen
        self._estimators = set_up(estimators, units, SimpleRandomDraws((cells,), (self.n,)))
        self.estimators, self.notes = tuple(self._estimators), notes

    def estimate(self, name: str) -> Estimate:
        """One estimator's result."""
        estimator = self._estimators[estimator_name(name, self.estimators)]
        return estimator.result(self._draws, self._cells, too_few_draws, self.n - 1)

    def estimates(self) -> Table:
        """Every estimator that the file allows."""
        estimates = [attempt(self.estimate, name, self._cells) for name in self.estimators]
        return estimate_table(estimates, self._headline)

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
        width = None if any(each.uses_order for each in self._estimators.values()) else -1
        rows = [
            (*place, counts[i], self._roles[i], self._letters.get(labels[i], ""), order.get(i))
            for i, place in enumerate(self._places.rows)
        ]
        return Table(columns[:width], [row[:width] for row in rows])

    def _summary(self) -> Table:
        sizes, totals = self._networks.sizes, self._networks.totals
        rows = [(name, int(sizes[k]), float(totals[k])) for k, name in self._letters.items()]
        return Table(("network", "cells", "total"), rows, self._headline, self.notes)


def survey_headline(plots: SurveyedPlots) -> str:
    return plots._headline
