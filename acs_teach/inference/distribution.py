"""Sampling distributions and the coverage of intervals: exact if possible, else simulated."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError, real
from ..estimators.estimate import Totals, interval
from ..estimators.one_unit import one_unit_variance
from ..figure import DrawnDistribution
from ..progress import counted, progress
from ..tables import Table, Tabular
from .sample_space import SIZE, SampleSpace
from .simulation import simulate


@dataclass(frozen=True, eq=False)
class Outcomes:
    """An estimator's results with their probabilities. `reps` is None if they are exact.

    `t_df` and `df` are degrees of freedom, as in an `Estimate`.
    """

    totals: Totals
    probabilities: Floats
    reps: int | None
    t_df: Floats | float
    df: Floats | float = math.inf

    @classmethod
    def exact(
        cls, space: SampleSpace, name: str, limit: int, with_variance: bool = False
    ) -> Outcomes:
        draws, chance = space.cases(name, with_variance, limit)
        return cls(space.evaluate(name, draws), chance, None, space.start.degrees_of_freedom(draws))

    @classmethod
    @progress("Listing every sample")
    def of_one_unit(cls, space: SampleSpace, name: str, variance: Any, groups: Any) -> Outcomes:
        """Every sample of a single primary unit, with its split or paired variance estimate."""
        layout = space.start.layout
        each = [
            one_unit_variance(space[name], space.population, cells, variance, groups, None)
            for cells in map(layout.cells_of, counted(range(layout.count), "samples"))
        ]
        total = space.evaluate(name, np.arange(layout.count)[:, None]).total
        totals = Totals(total, np.array([one.variance for one in each]))
        df = np.array([len(one.groups) - 1.0 for one in each])
        return cls(totals, np.full(layout.count, 1 / layout.count), None, df, df)

    @classmethod
    def simulated(
        cls, space: SampleSpace, name: str, reps: int, rng: np.random.Generator
    ) -> Outcomes:
        result = simulate(space, () if name == SIZE else (name,), reps, rng)
        if name == SIZE:
            return cls.of(Totals(result.size.astype(float), np.zeros(reps)), math.inf)
        return cls.of(Totals(result[name].total, result[name].var_total), result[name].t_df)

    @classmethod
    def of(cls, totals: Totals, t_df: Floats | float) -> Outcomes:
        reps = len(totals.total)
        return cls(totals, np.full(reps, 1 / reps), reps, t_df)

    def distribution(self, name: str, cells: int, truth: float | None = None) -> Distribution:
        exists = ~np.isnan(self.totals.total)  # as a ratio may not
        order = np.argsort(self.totals.total)[: exists.sum()]
        values = self.totals.total[order] / (1 if name == SIZE else cells)
        # Sums taken in another order differ in their last digits.
        starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > 1e-12 * np.abs(values))
        chance = np.add.reduceat(self.probabilities[order], starts)
        undefined = float(self.probabilities[~exists].sum())
        reps = self.reps and len(order)
        return Distribution(name, values[starts], chance / (1 - undefined), reps, truth, undefined)

    def coverage(self, name: str, truth: float, level: float, method: str) -> Coverage:
        verdict = verdicts(*interval(*self.totals, level, method, self.t_df, self.df), truth)
        covered, low, high, undefined = np.bincount(verdict, self.probabilities, 4).tolist()
        return Coverage(name, level, method, min(covered, 1.0), low, high, undefined, self.reps)


def _source(reps: int | None) -> str:
    return "exact" if reps is None else f"{reps:,} simulated samples"


@dataclass(frozen=True, repr=False, eq=False)
class Distribution(Tabular, DrawnDistribution):
    """The sampling distribution of an estimate of the mean, or of the final size.

    Attributes
    ----------
    name : str
        The estimator, or "size".
    values, probabilities : ndarray
        The values that it takes, in rising order, and the chance of each.
    mean, variance, sd : float
        Those of the distribution.
    is_exact : bool
        False if it was simulated.
    reps : int or None
        The number of simulated samples, if any.
    truth : float or None
        The population's mean; None for the final size.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.SimpleRandom(n=2, threshold=5)
    >>> size = design.distribution(acs.load("line5"), "size")
    >>> size.values, size.probabilities.round(2)
    (array([2., 3., 4.]), array([0.3, 0.3, 0.4]))
    """

    name: str
    values: Floats
    probabilities: Floats
    reps: int | None
    truth: float | None = None
    undefined: float = 0.0  # the share of samples that have no estimate, and are left out

    @property
    def is_exact(self) -> bool:
        return self.reps is None

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.values)

    @property
    def variance(self) -> float:
        if len(self.values) == 1:
            return 0.0
        return float(self.probabilities @ (self.values - self.mean) ** 2)

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def mc_error(self) -> float:
        """The Monte Carlo standard error of `mean`; 0 if the distribution is exact."""
        if self.reps is None:
            return 0.0
        return self.sd / math.sqrt(self.reps - 1) if self.reps > 1 else math.nan

    def probability(self, low: float = -math.inf, high: float = math.inf) -> float:
        """Find the chance of a value in a range.

        Parameters
        ----------
        low, high : float
            The ends, both included.

        Returns
        -------
        float
            From 0 to 1.

        Examples
        --------
        >>> import acs_teach as acs
        >>> design = acs.SimpleRandom(n=2, threshold=5)
        >>> size = design.distribution(acs.load("line5"), "size")
        >>> round(size.probability(high=3), 2)
        0.6
        """
        slack = 1e-12 * np.abs(self.values)
        within = (self.values + slack >= low) & (self.values - slack <= high)
        return min(float(self.probabilities[within].sum()), 1.0)

    def quantile(self, p: float) -> float:
        """Find the smallest value that has at least the share p at or below it.

        Parameters
        ----------
        p : float
            From 0 to 1.

        Returns
        -------
        float
            One of `values`.

        Examples
        --------
        >>> import acs_teach as acs
        >>> design = acs.SimpleRandom(n=2, threshold=5)
        >>> size = design.distribution(acs.load("line5"), "size")
        >>> size.quantile(0.5)
        3.0
        """
        if not 0 <= real("p", p) <= 1:
            raise InputError(f"p={p:g}, but it must lie from 0 to 1, such as 0.5 for the median.")
        index = int(np.searchsorted(np.cumsum(self.probabilities), p - 1e-12))
        return float(self.values[-1 if p == 1 else min(index, len(self.values) - 1)])

    def _table(self) -> Table:
        rows = zip(self.values.tolist(), self.probabilities.tolist(), strict=True)
        return Table(("value", "probability"), rows)

    def _summary(self) -> Table:
        quantiles = [self.quantile(p) for p in (0.025, 0.5, 0.975)]
        return Table(
            ("mean", "Monte Carlo SE", "sd", "P(0)", "2.5%", "median", "97.5%"),
            [(self.mean, self.mc_error, self.sd, self.probability(0, 0), *quantiles)],
            f"Distribution of {self.name} ({_source(self.reps)})",
        )


@dataclass(frozen=True, repr=False)
class Coverage(Tabular):
    """How often an interval holds the truth, as `Design.coverage` returns it.

    Attributes
    ----------
    covered, too_low, too_high, undefined : float
        The chances that it holds the truth, lies below or above it, or cannot be formed. They
        add up to 1.
    name, level, method
        The estimator and the interval.
    is_exact : bool
        False if the chances were simulated.
    reps : int or None
        The number of simulated samples, if any.

    Examples
    --------
    >>> import acs_teach as acs
    >>> coverage = acs.SimpleRandom(n=30).coverage(acs.load("teal"), "HT")
    >>> round(coverage.covered, 3), coverage.is_exact
    (0.685, True)
    """

    name: str
    level: float
    method: str
    covered: float
    too_low: float
    too_high: float
    undefined: float
    reps: int | None

    @property
    def is_exact(self) -> bool:
        return self.reps is None

    @property
    def mc_error(self) -> float:
        """The Monte Carlo standard error of `covered`; 0 if it is exact."""
        return math.sqrt(self.covered * (1 - self.covered) / self.reps) if self.reps else 0.0

    def _table(self) -> Table:
        columns = ("covered", "too_low", "too_high", "undefined", "mc_error")
        kind = f"{100 * self.level:g}% {self.method}"
        title = f"{kind} intervals of {self.name} ({_source(self.reps)})"
        return Table(columns, [[getattr(self, column) for column in columns]], title)


def verdicts(low: Floats, high: Floats, truth: float) -> np.ndarray:
    """0 where an interval holds the truth, 1 if it is too low, 2 too high, 3 undefined."""
    slack = 1e-10 * abs(truth)  # an interval of no width can sit on the truth
    return np.select([np.isnan(low), high < truth - slack, low > truth + slack], [3, 1, 2], 0)
