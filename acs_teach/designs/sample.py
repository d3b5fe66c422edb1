"""One sample: what was observed, and the estimates that follow from it."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Cell, Mask, Seed, read_only
from ..errors import InputError, plural
from ..estimators import estimator_name
from ..estimators.estimate import Estimate, attempt, estimate_table
from ..estimators.one_unit import OneUnitVariance, one_unit_variance
from ..estimators.own import NameOrFunction
from ..estimators.ratio import Ratio
from ..estimators.zinger import Zinger
from ..figure import DrawnSample
from ..population.measure import PLAIN, Measure
from ..population.variables import TAKEN
from ..tables import Table, Tabular
from ..working import Working, letter, work_out
from ..working.measured import work_out_measured
from .exported import design_text
from .findings import Findings, check_one_unit
from .remeasured import SampleMeasurements

ONE_WAY = "reached one way"


@dataclass(frozen=True)
class Network:
    """A network that meets the condition, lettered in the order found.

    Attributes
    ----------
    name : str
        "A", "B", and so on.
    cells : tuple of (row, column)
        Its cells, without the edge cells.
    size : int
        Their number.
    total : float
        The sum of their counts.

    Examples
    --------
    >>> import acs_teach as acs
    >>> sample = acs.SimpleRandom(2, threshold=5).sample(acs.load("line5"), [(0, 0), (0, 3)])
    >>> sample.networks
    [Network(name='A', cells=((0, 3), (0, 4)), total=1010.0)]
    """

    name: str
    cells: tuple[Cell, ...]
    total: float

    @property
    def size(self) -> int:
        return len(self.cells)


class Sample(Tabular, DrawnSample):
    """One sample, as `Design.sample` returns it.

    Attributes
    ----------
    design : Design
        The design that took it.
    cells : list of (row, column)
        The draws, in order.
    size : int
        The number of distinct cells observed.
    observed, initial : ndarray of bool
        Grids. `initial`, `added`, `one_way` and `edge` divide `observed` between them.
    waves : ndarray of int
        The wave in which each cell was observed: 0 for initial cells, -1 for never.
    seen : Population
        The observed counts, with nan elsewhere. The estimators see nothing else.
    complete : bool
        Whether the design's rule has ended the survey.
    status : str
        Why it has ended, or what to choose next.

    Examples
    --------
    >>> import acs_teach as acs
    >>> sample = acs.SimpleRandom(2, threshold=5).sample(acs.load("line5"), [(0, 0), (0, 3)])
    >>> sample.waves
    array([[ 0, -1,  1,  0,  1]])
    """

    def __init__(self, design: Any, findings: Findings) -> None:
        self.design, self.findings = design, findings
        self.seen, self.waves, self.status = findings.seen, findings.waves, findings.status
        self.cells: list[Cell] = [self.seen.cell_at(index) for index in findings.cells]
        self.observed: Mask = read_only(self.waves >= 0)
        self.initial: Mask = read_only(self.waves == 0)
        self.size = int(self.observed.sum())
        self.complete = findings.ended and not findings.to_visit

    @cached_property
    def networks(self) -> list[Network]:
        """The networks found that meet the condition."""
        family, counts = self.findings.networks.members, self.seen.counts.ravel()
        parts = (family.indices[slice(*family.indptr[k : k + 2])] for k in self.findings.found)
        return [
            Network(letter(i), tuple(map(self.seen.cell_at, cells)), float(counts[cells].sum()))
            for i, cells in sorted(zip(self.findings.letters.tolist(), parts, strict=True))
        ]

    @cached_property
    def added(self) -> Mask:
        """A grid of the cells that growth added to networks."""
        return read_only((self.findings.network_map >= 0) & ~self.initial)

    @cached_property
    def one_way(self) -> Mask:
        """A grid of the cells that meet the condition, but lie in no network that was drawn.

        Only one-way links reach such cells. Like edge cells, they count in no unbiased estimate.
        """
        growth, beyond = self.findings.start.growth, self.findings.network_map < 0
        if not growth.adjacency.one_way:
            return read_only(np.zeros_like(beyond))
        return read_only(growth.meets.reshape(beyond.shape) & beyond)

    @cached_property
    def edge(self) -> Mask:
        """A grid of the cells that growth added and that fail the condition."""
        return read_only(self.observed & ~self.initial & ~self.added & ~self.one_way)

    def estimate(
        self,
        name: NameOrFunction,
        *,
        variance: str | None = None,
        groups: Any = None,
        rng: Seed = None,
        weight: float | None = None,
        of: str | None = None,
        detection: ArrayLike | str | None = None,
    ) -> Estimate:
        """Estimate the mean and the total with one estimator.

        Parameters
        ----------
        name : str or function
            One of ``design.estimators``, in any letter case. "t2" is "HH", and "t3" is "HT".
        variance : {"split", "paired"}, optional
            A sample of one primary unit has no unbiased variance estimate. For t1 and HH, this asks
            for one of Netharn's biased ones.
        groups : int or list of lists of cells, optional
            The groups for that variance, or their number. Cells are then grouped in reading order.
        rng : int or numpy.random.Generator, optional
            Groups the cells at random instead.
        weight : float, optional
            For Zinger's estimator, a λ in place of the design's. Fix it before seeing the counts.
        of : str, optional
            A second variable, to estimate in place of the counts. The counts decide the networks.
        detection : float, array_like or str, optional
            The known chance of detecting each individual: one number, a grid, or the name of a
            variable that holds it. The estimate and its variance are corrected for those missed.

        Returns
        -------
        Estimate
            With its variance and intervals.

        Examples
        --------
        >>> import acs_teach as acs
        >>> strip = acs.PrimaryUnits(acs.strips("horizontal"), n=1, threshold=5)
        >>> sample = strip.sample(acs.load("netharn24"), [(4, 0)])
        >>> hh = sample.estimate("HH", variance="paired")
        >>> round(hh.mean, 4), round(hh.var_mean, 2)
        (5.9167, 20.35)
        """
        sample = self._weighted(name, weight)
        if measure := Measure(of, None, detection):
            return measurements(sample, variance, groups, rng).estimate(name, measure)
        return sample._estimate(name, variance, groups, rng)[0]

    def ratio(
        self, name: str, *, to: str, of: str | None = None, known_total: float | None = None
    ) -> Ratio:
        """Estimate the ratio of one total to another. It is biased, but often far more precise.

        Parameters
        ----------
        name : str
            The estimator of both totals.
        to : str
            The variable to divide by, or "count".
        of : str, optional
            The variable to divide; by default, the counts.
        known_total : float, optional
            The true total of `to`. A variable that the population has in every cell needs none.

        Returns
        -------
        Ratio
            With the ratio estimate of the total too, if that of `to` is known.

        Examples
        --------
        >>> import acs_teach as acs
        >>> pop = acs.Population([0, 3, 5, 0, 2, 1], variables={"x": [1, 2, 4, 1, 2, 2]})
        >>> sample = acs.SimpleRandom(n=2, threshold=2).sample(pop, [(0, 1), (0, 5)])
        >>> round(sample.ratio("HT", to="x").total, 2)
        12.25
        """
        return measurements(self).ratio(name, Measure(of, to), known_total)

    def estimates(self) -> Table:
        """Estimate with every estimator that the design has.

        Returns
        -------
        Table
            A row for each. They are blank while the sample is not complete.

        Examples
        --------
        >>> import acs_teach as acs
        >>> sample = acs.Restricted(limit=30).sample(acs.load("teal"), rng=1)
        >>> sample.estimates()["estimator"]
        ['Murthy', 'HH', 'HT']
        """
        return estimate_table(available_estimates(self, self.design.estimators), headline(self))

    def working(
        self,
        name: str,
        *,
        variance: str | None = None,
        groups: Any = None,
        rng: Seed = None,
        weight: float | None = None,
        of: str | None = None,
        to: str | None = None,
        detection: ArrayLike | str | None = None,
    ) -> Working:
        """Show an estimator's formulas, with this sample's numbers in them.

        Parameters
        ----------
        name : str
            One of ``design.estimators``, in any letter case. "t2" is "HH", and "t3" is "HT".
        variance, groups, rng, weight, of, detection
            As in `estimate`.
        to : str, optional
            As in `ratio`.

        Returns
        -------
        Working
            It prints as text, and shows as HTML in a notebook.

        Examples
        --------
        >>> import acs_teach as acs
        >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
        >>> sample = acs.SimpleRandom(n=2, threshold=5).sample(line, [(0, 0), (0, 3)])
        >>> print(sample.working("HH").steps[1].formulas[0])
        t2 = (Σ w) / n = (1 + 505) / 2 = 253
        """
        sample = self._weighted(name, weight)
        if measure := Measure(of, to, detection):
            return measured_working(sample, name, measure, variance, groups, rng)
        estimate, one_unit = sample._estimate(name, variance, groups, rng)
        return work_out(sample.findings.space[name], self.findings.taken(), estimate, one_unit)

    def _weighted(self, name: Any, weight: float | None) -> "Sample":
        """The same draws, under the design that has this weight."""
        if weight is None:
            return self
        if (name := estimator_name(name, self.design.estimators, own=True)) != Zinger.name:
            raise InputError(f"weight= is for Zinger's estimator, not for {name}. Leave it out.")
        return dataclasses.replace(self.design, weight=weight).sample(self.seen, self.cells)

    def _estimate(self, name: Any, *options: Any) -> tuple[Estimate, OneUnitVariance | None]:
        name, found = estimator_name(name, self.design.estimators, own=True), self.findings
        _require_complete(self)
        estimate = found.result(found.space[name])
        if all(value is None for value in options):
            return estimate, None
        check_one_unit(self.design, found.start)
        one = one_unit_variance(
            found.space[name], self.seen, np.flatnonzero(self.initial), *options
        )
        note = f"The {one.method} variance estimate is biased: no unbiased one exists for one unit."
        df = len(one.groups) - 1
        return dataclasses.replace(estimate, var_total=one.variance, note=note, df=df, t_df=df), one

    def _table(self) -> Table:
        return plot_table(self)

    def _summary(self) -> Table:
        rows = [(n.name, n.size, n.total) for n in self.networks]
        return Table(("network", "cells", "total"), rows, headline(self), [self.status])


def _require_complete(sample: Sample) -> None:
    if not sample.complete:
        raise InputError(f"The sample is not complete, so it has no estimates. {sample.status}")


def measurements(sample: Sample, *one_unit: Any) -> SampleMeasurements:
    """`one_unit` are the options for a variance from one unit, which cannot be had here."""
    _require_complete(sample)
    if any(option is not None for option in one_unit):
        raise InputError(
            "variance=, groups= and rng= are for the counts as they were made. Leave them out "
            "with a second variable or detection."
        )
    return SampleMeasurements(sample.findings)


def measured_working(sample: Sample, name: str, measure: Measure, *one_unit: Any) -> Working:
    return work_out_measured(
        measurements(sample, *one_unit), name, measure, sample.findings.taken()
    )


def plot_table(sample: Sample) -> Table:
    """A row for each observed cell. The first holds the whole design, and the rest its name."""
    order: dict[Cell, int] = {}
    for draw, cell in enumerate(sample.cells, 1):
        order.setdefault(cell, draw)
    uncounted = bool((sample.observed & ~sample.findings.counted).any())
    rows, design = [], design_text(sample.design, sample.seen, sample.cells, uncounted)
    for row, column in np.argwhere(sample.observed).tolist():
        cell, network = (row, column), sample.findings.letter_map[row, column]
        role = "initial" if sample.initial[cell] else "added" if sample.added[cell] else "edge"
        role = ONE_WAY if sample.one_way[cell] else role
        name = letter(network) if network >= 0 else ""
        count, wave = float(sample.seen.counts[cell]), int(sample.waves[cell])
        others = (float(grid[cell]) for grid in sample.seen.variables.values())
        rows.append((row, column, count, *others, role, wave, name, order.get(cell), design))
        design = type(sample.design).__name__
    return Table((*TAKEN[:3], *sample.seen.variables, *TAKEN[3:]), rows)


def headline(sample: Sample) -> str:
    initial, added, edge = (int(part.sum()) for part in (sample.initial, sample.added, sample.edge))
    size = plural(sample.size, "cell")
    beyond = f"{count:,} {ONE_WAY}, " if (count := int(sample.one_way.sum())) else ""
    return f"This sample: {initial:,} initial, {added:,} added, {beyond}{edge:,} edge ({size})"


def available_estimates(
    sample: Sample, names: Iterable[str], measure: Measure = PLAIN
) -> list[Estimate]:
    """The estimates, with nan and a note for any that cannot be had."""

    def estimate(name: str) -> Estimate:
        return measurements(sample).estimate(name, measure) if measure else sample.estimate(name)

    if sample.complete:
        return [attempt(estimate, name, sample.seen.size) for name in names]
    note = f"The sample is not complete. {sample.status}"
    return [Estimate(name, math.nan, math.nan, sample.seen.size, note) for name in names]
