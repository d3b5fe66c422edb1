"""Estimators set up for what a finished survey saw, with no grid around it."""

import dataclasses
from collections.abc import Iterable

from ..arrays import Ints
from ..estimators import estimator_name
from ..estimators.base import Estimator, set_up, too_few_draws
from ..estimators.estimate import Estimate
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.kernels.missing import EqualChances


class Analysis:
    """`units` are only those that were seen; `drawing` knows how many there are in all.

    `assumed` is a sentence on the design, which goes with every estimate.
    """

    def __init__(
        self,
        kinds: Iterable[type[Estimator]],
        units: InitialUnits,
        drawing: EqualChances,
        draws: Ints,
        cells: int,
        assumed: str,
        noun: str = "draw",
    ) -> None:
        self.estimators = set_up(kinds, units, drawing)
        self.networks, self.draws, self.cells, self.assumed = units.networks, draws, cells, assumed
        self._t_df, self._noun = len(draws) - len(drawing.n), noun

    def __getitem__(self, name: str) -> Estimator:
        return self.estimators[estimator_name(name, tuple(self.estimators))]

    def estimate(self, name: str) -> Estimate:
        result = self[name].result(
            self.draws, self.cells, lambda missing: too_few_draws(missing, self._noun), self._t_df
        )
        return dataclasses.replace(result, note=f"{self.assumed} {result.note}".strip())
