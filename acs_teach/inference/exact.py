"""True means, variances and inclusion probabilities: by formula, or else by listing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, read_only
from ..errors import TooLargeError
from ..estimators import estimator_name
from ..estimators.kernels.final_sample import FinalSample
from ..estimators.kernels.listing import MAX_SAMPLES, Cases
from ..estimators.own import NameOrFunction
from ..progress import counted, progress
from ..tables import Table, Tabular, number, percent
from .sample_space import SampleSpace

RIVAL = "t1*"
_WORKING = "Working out exact results"


def ratio(rival: float, own: float) -> float:
    """Relative efficiency. Between two estimators that never err, there is none."""
    return rival / own if own else math.inf if rival else math.nan


@dataclass(frozen=True, repr=False)
class Moments(Tabular):
    """One estimator over all samples.

    Attributes
    ----------
    name : str
        The estimator.
    mean, total : float
        The expected values of its estimates of the mean and of the total.
    bias : float
        That of the mean.
    var_mean, var_total, se_mean, se_total : float
        Its true variances and standard errors.
    efficiency : float
        var(t1*) over its mean squared error, which is its variance if it is unbiased.
    cells : int
        The size of the study area.

    Examples
    --------
    >>> import acs_teach as acs
    >>> exact = acs.SimpleRandom(n=2, threshold=5).exact(acs.load("line5"))
    >>> exact["HT"].bias, round(exact["naive"].mean, 2)
    (0.0, 202.75)
    """

    name: str
    mean: float
    bias: float
    var_mean: float
    efficiency: float
    cells: int

    @property
    def total(self) -> float:
        return self.mean * self.cells

    @property
    def var_total(self) -> float:
        return self.var_mean * self.cells**2

    @property
    def se_mean(self) -> float:
        return math.sqrt(self.var_mean)

    @property
    def se_total(self) -> float:
        return self.se_mean * self.cells

    def _table(self) -> Table:
        return _tabulate([self])


def _tabulate(results: list[Moments], title: str = "", notes: tuple[str, ...] = ()) -> Table:
    columns = ("mean", "bias", "var_mean", "se_mean", "efficiency")
    rows = [(result.name, *(getattr(result, column) for column in columns)) for result in results]
    return Table(("estimator", *columns), rows, title, notes)


class Exact(Tabular):
    """What a design does on average, as `Design.exact` returns it.

    Attributes
    ----------
    expected_size : float
        The expected number of distinct cells observed.
    inclusion : ndarray
        A grid of each cell's chance of being observed.

    Examples
    --------
    >>> import acs_teach as acs
    >>> exact = acs.SimpleRandom(n=2, threshold=5).exact(acs.load("line5"))
    >>> exact.inclusion.round(2)
    array([[0.4, 0.4, 0.9, 0.7, 0.7]])
    """

    @progress(_WORKING)
    def __init__(self, space: SampleSpace) -> None:
        self._space, self._names = space, space.names
        self._moments: dict[str, Moments] = {}
        self._undefined: dict[str, float] = {}
        self._scale = float(np.abs(space.population.summed).sum())
        #: A grid of each cell's chance of being observed.
        self.inclusion: Floats = read_only(self._inclusion(space.final))
        #: The expected number of distinct cells observed.
        self.expected_size = float(self.inclusion.sum())

    @cached_property
    def expected_initial(self) -> float:
        """The part of the expected size that is initial cells."""
        return float(self._inclusion(self._space.final.stages[0]).sum())

    @cached_property
    def expected_added(self) -> float:
        """The part that is added cells in networks."""
        in_networks = float(self._inclusion(self._space.final.drawn_networks).sum())
        return max(in_networks - self.expected_initial, 0)

    @cached_property
    def expected_one_way(self) -> float:
        """The part that meets the condition, but is reached only by one-way links."""
        if not self._space.start.growth.adjacency.one_way:
            return 0.0
        meeting = float(self._inclusion(self._space.final.stages[1]).sum())
        return max(meeting - self.expected_initial - self.expected_added, 0)

    @property
    def expected_edge(self) -> float:
        """The part that is added edge cells."""
        others = self.expected_initial + self.expected_added + self.expected_one_way
        return max(self.expected_size - others, 0)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __getitem__(self, name: NameOrFunction) -> Moments:
        """An estimator's `Moments`. "t1*" is a conventional sample of the same expected size."""
        return self._get(name, MAX_SAMPLES)

    def _get(self, name: Any, limit: int) -> Moments:
        name = RIVAL if str(name).lower() == RIVAL else estimator_name(name, self._names, own=True)
        if name not in self._moments:
            truth, cells = self._space.population.total, self._space.population.size
            total, variance = (truth, self._rival) if name == RIVAL else self._of_total(name, limit)
            # What is left of an unbiased estimator's bias is rounding error.
            bias = 0.0 if abs(total - truth) <= 1e-11 * self._scale else total - truth
            efficiency = ratio(self._rival, variance + bias**2)
            self._moments[name] = Moments(
                name, total / cells, bias / cells, variance / cells**2, efficiency, cells
            )
        return self._moments[name]

    @cached_property
    def _rival(self) -> float:
        cells = self._space.population.size
        census = self.expected_size >= cells * (1 - 1e-13)
        return self._space.rival_variance(cells if census else self.expected_size)

    @cached_property
    def _listing(self) -> Cases:
        return self._space.listing(False, MAX_SAMPLES)

    @progress(_WORKING)
    def _of_total(self, name: str, limit: int) -> tuple[float, float]:
        if formula := self._space.moments(name):
            return formula
        draws, chance = self._space.cases(name, False, limit)
        totals = self._space.evaluate(name, draws).total
        if (missing := np.isnan(totals)).any():
            self._undefined[name] = float(chance[missing].sum())
            if missing.all():
                return math.nan, math.nan
            totals, chance = totals[~missing], chance[~missing] / chance[~missing].sum()
        mean = float(chance @ totals)
        variance = float(chance @ (totals - mean) ** 2)
        return mean, variance if variance > (1e-13 * mean) ** 2 else 0.0

    @progress(_WORKING)
    def _inclusion(self, final: FinalSample) -> Floats:
        if self._space.has_formulas:
            chances = self._space.start.inclusion(final)
        else:
            draws, chance = self._listing
            chances = np.zeros(self._space.population.counts.size)
            for rows in self._space.batches(len(draws)):
                chances += final.observed(draws[rows]).T @ chance[rows]
        return np.minimum(chances, 1).reshape(self._space.population.shape)

    @progress(_WORKING)
    def _table(self) -> Table:
        results, missing = [], []
        # Printing should be quick, so beside formulas only short listings are made unasked.
        limit = MAX_SAMPLES if "_listing" in vars(self) else MAX_SAMPLES // 8
        for name in counted((*self._names, RIVAL), "estimators"):
            try:
                results.append(self._get(name, limit))
            except TooLargeError:
                missing.append(name)
        notes = [
            "t1*: a conventional sample of the same expected size. Above 1, efficiency beats it."
        ]
        notes += filter(None, [self._space.caution])
        for name, chance in self._undefined.items():
            notes.append(f"{name} does not exist in {percent(chance)} of samples, left out here.")
        if missing:
            notes.append(
                f"{', '.join(missing)}: many samples to list; ask by name, or use simulate()."
            )
        title = f"All possible samples (exact): {number(self.expected_size)} cells on average"
        return _tabulate(results, title, tuple(notes))
