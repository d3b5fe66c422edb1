"""Estimators set up for what a finished survey saw, with no grid around it."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..estimators import estimator_name
from ..estimators.base import Estimator, set_up, too_few_draws
from ..estimators.estimate import Estimate
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.kernels.missing import EqualChances
from ..estimators.measurements import Measurements
from ..population.networks import Networks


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
        self.units, self.drawing = units, drawing
        self._t_df, self._noun = len(draws) - len(drawing.n), noun

    def __getitem__(self, name: str) -> Estimator:
        return self.estimators[estimator_name(name, tuple(self.estimators))]

    def estimate(self, name: str) -> Estimate:
        return self.result(self[name])

    def result(self, estimator: Estimator) -> Estimate:
        result = estimator.result(
            self.draws, self.cells, lambda missing: too_few_draws(missing, self._noun), self._t_df
        )
        return dataclasses.replace(result, note=f"{self.assumed} {result.note}".strip())


class PlotMeasurements(Measurements):
    """`counts` and `variables` are those of the listed plots. `named` puts some into words."""

    def __init__(
        self,
        analysis: Analysis,
        counts: Floats,
        variables: Mapping[str, Floats],
        named: Callable[[Mask], str],
    ) -> None:
        self._analysis, self._named = analysis, named
        kinds = map(type, analysis.estimators.values())
        super().__init__(kinds, analysis.draws, counts, variables, np.ones(len(counts), bool), {})

    def estimator(self, name: str, values: Floats) -> Estimator:
        analysis, old = self._analysis, self._analysis.networks
        padded = np.pad(
            values, (0, len(old.y) - len(values))
        )  # for empty plots that are not listed
        networks = Networks(padded, old.meets, old.adjacency)
        return type(analysis[name])(InitialUnits(networks, analysis.units.cells), analysis.drawing)

    def result(self, estimator: Estimator) -> Estimate:
        return self._analysis.result(estimator)

    def gaps(self, missing: Mask) -> str:
        return self._named(missing)
