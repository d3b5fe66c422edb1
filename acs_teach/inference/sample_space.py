"""All the samples that one design can take from one population, and its estimators on them.

A batch is an array with one row of draws per sample, padded with -1 where samples are short.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import TooLargeError, plural
from ..estimators import InitialSample, estimator_name
from ..estimators.base import Estimator, set_up
from ..estimators.estimate import Totals
from ..estimators.expansion import true_variance
from ..estimators.kernels.final_sample import FinalSample
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.kernels.listing import Cases
from ..estimators.kernels.missing import EqualChances
from ..estimators.own import OwnEstimator, OwnName, refusal, takes_own
from ..population.grid import Population
from ..progress import counted, counting, progress
from ..tables import Table
from .interchangeable import few_cases
from .own_cases import DEARER, own_cases

SIZE = "size"  # stands beside the estimators' names, for the final size


class Batch(NamedTuple):
    """Some `rows` of a simulation: their draws, and the space in which those are samples."""

    rows: slice
    space: SampleSpace
    draws: Ints
    t_df: Floats


class SampleSpace:
    """`start` is a design's `Start`, which alone draws and lists the samples.

    Of the `kinds` of estimator it has those in `names`, or else all.
    """

    is_derived = False  # whether its estimates are more than its estimators' own
    caution = ""  # what is to be said of all its estimates

    def __init__(
        self, start: Any, kinds: tuple[type[Estimator], ...], names: tuple[str, ...] = ()
    ) -> None:
        self.names = names or tuple(kind.name for kind in kinds)
        self.start, self.kinds = start, tuple(kind for kind in kinds if kind.name in self.names)
        self.population: Population = start.population

    @property
    def final(self) -> FinalSample:
        return self.start.units.final

    @cached_property
    def _estimators(self) -> dict[str, Estimator]:
        return set_up(self.kinds, self.start.units, self.start.drawing)

    def __getitem__(self, name: str) -> Estimator:
        name = estimator_name(name, self.names, own=True)
        if isinstance(name, OwnName) and name not in self._estimators:
            if not self.takes_own:
                raise refusal(name)
            self._estimators[name] = OwnEstimator(self.start.units, self.start.drawing, name)
        return self._estimators[name]

    @cached_property
    def takes_own(self) -> bool:
        """Whether a learner's function can stand as an estimator."""
        return takes_own(self.kinds, self.start.units)

    @property
    def has_formulas(self) -> bool:
        return bool(self.start.has_formulas)

    def estimate(self, name: str, draws: Ints) -> Totals:
        return self[name].estimate(draws)

    def moments(self, name: str) -> tuple[float, float] | None:
        return self[name].moments() if self.has_formulas else None

    def listing(self, ordered: bool, limit: int) -> Cases:
        return self.start.listing(ordered, limit)

    def after(self, detected: Population) -> SampleSpace:
        """The samples of one crew, which would make these counts. Here all make the same."""
        return self

    def random(self, rng: np.random.Generator, reps: int) -> Iterator[Batch]:
        for rows in self.batches(reps):
            draws = self.start.draw(rng, rows.stop - rows.start)
            yield Batch(rows, self, draws, self.start.degrees_of_freedom(draws))

    @property
    def _equal_chances(self) -> bool:
        """Whether whole units are drawn with equal chances, as in a conventional survey."""
        plain = type(self.start.units) is InitialUnits
        return plain and self.start.has_formulas and isinstance(self.start.drawing, EqualChances)

    def cases(self, name: str, with_variance: bool, limit: int) -> Cases:
        """Enough samples to give the exact distribution of an estimator, or of the final size."""
        start, estimator = self.start, None if name == SIZE else self[name]
        if isinstance(estimator, OwnEstimator):
            if self._equal_chances and start.drawing.strata is None and not start.replace:
                return own_cases(estimator, start.drawing.n[0], limit // DEARER)
            return start.listing(False, limit // DEARER)
        if self._equal_chances and start.drawing.strata is None:
            with suppress(TooLargeError):
                return few_cases(estimator, start.units, start.drawing, with_variance, limit)
        return start.listing(bool(estimator and estimator.uses_order), limit)

    def needs_order(self, names: tuple[str, ...]) -> bool:
        return any(self[name].uses_order for name in names)

    @progress("Listing every sample")
    def table(self, names: tuple[str, ...], limit: int) -> Table:
        """Every sample, with its probability, its size and these estimates of the mean."""
        start, population = self.start, self.population
        draws, chance = self.listing(self.needs_order(names), limit)
        cells = [
            [*map(population.cell_at, start.cells_of(start.in_possible_order(row)))]
            for row in counted(list(draws), "samples")
        ]
        sizes = self.evaluate(SIZE, draws).total.astype(int).tolist()
        means = [
            (self.evaluate(name, draws).total / population.size).tolist()
            for name in counted(names, "estimators")
        ]
        rows = zip(cells, chance.tolist(), sizes, *means, strict=True)
        title = f"All {plural(len(draws), 'possible sample')}"
        return Table(("cells", "probability", "size", *names), rows, title)

    def rival_draws(self, size: float) -> list[float]:
        """How many units t1* draws in each stratum, to observe `size` cells."""
        start = self.start
        if not self._equal_chances:
            return [size]
        if start.drawing.strata:
            effort = start.drawing.strata.members @ start.inclusion(self.final)
            return (effort * (size / effort.sum())).tolist()
        return [size * start.drawing.units[0] / self.population.size]

    def rival_variance(self, size: float) -> float:
        """The variance of t1*: the total from a conventional sample of `size` cells."""
        start, population = self.start, self.population
        if not self._equal_chances:
            return true_variance(population.summed[population.inside], size)
        return InitialSample(start.units, start.drawing).variance_at(self.rival_draws(size))

    @property
    def batch_size(self) -> int:
        return max(2, min(1 << 16, (1 << 19) // self.start.footprint))

    @property
    def quick_batch(self) -> int:
        """As many samples as a click can wait for."""
        return 100

    def batches(self, count: int) -> Iterator[slice]:
        """`count` samples in pieces small enough to stay in the processor's cache."""
        step = self.batch_size
        with counting(count, "samples") as report:
            for start in range(0, count, step):
                report(start)
                yield slice(start, min(start + step, count))

    def evaluate(self, name: str, draws: Ints) -> Totals:
        """An estimator, or the final size, for any number of samples."""
        total, variance = np.empty(len(draws)), np.zeros(len(draws))
        for rows in self.batches(len(draws)):
            if name == SIZE:
                total[rows] = self.final.total(draws[rows])
            else:
                total[rows], variance[rows] = self.estimate(name, draws[rows])
        return Totals(total, variance)
