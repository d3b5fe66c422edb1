"""Many random samples at once."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import TooLargeError, one_of, plural
from ..estimators import estimator_name
from ..estimators.estimate import interval
from ..estimators.own import NameOrFunction
from ..progress import progress
from ..tables import Table, Tabular, percent
from .sample_space import SampleSpace

MAX_REPS = 20_000_000


@dataclass(frozen=True, repr=False, eq=False)
class Replicates(Tabular):
    """One estimator over a simulation.

    Attributes
    ----------
    name : str
        The estimator.
    mean, total, var_mean, var_total, t_df : ndarray
        As in `Estimate`, with one value for each replicate.
    undefined : float
        The share of replicates with no estimate, as where a ratio would divide by 0.
    cells : int
        The size of the study area.

    Examples
    --------
    >>> import acs_teach as acs
    >>> simulation = acs.SimpleRandom(n=10).simulate(acs.load("teal"), 500, rng=1)
    >>> simulation["HH"].total.shape
    (500,)
    """

    name: str
    total: Floats
    var_total: Floats
    cells: int
    t_df: Floats | float = math.inf

    @property
    def mean(self) -> Floats:
        return self.total / self.cells

    @property
    def var_mean(self) -> Floats:
        return self.var_total / self.cells**2

    @property
    def undefined(self) -> float:
        return float(np.isnan(self.total).mean())

    def confidence_interval(
        self, level: float = 0.95, *, method: str = "normal", of: str = "mean"
    ) -> tuple[Floats, Floats]:
        """Form each replicate's confidence interval.

        Parameters
        ----------
        level : float
            Between 0 and 1.
        method : {"normal", "log", "t"}
            The log interval never goes below zero. Student's t has `t_df` degrees of freedom.
        of : {"mean", "total"}
            What the interval is for.

        Returns
        -------
        low, high : ndarray
            The ends; nan where the variance estimate is missing or negative.

        Examples
        --------
        >>> import acs_teach as acs
        >>> simulation = acs.SimpleRandom(n=10).simulate(acs.load("teal"), 500, rng=1)
        >>> low, high = simulation["HH"].confidence_interval(method="log")
        >>> bool((low >= 0).all())
        True
        """
        scale = self.cells if one_of("of", of, ("mean", "total")) == "mean" else 1
        low, high = interval(self.total, self.var_total, level, method, self.t_df)
        return low / scale, high / scale

    def _table(self) -> Table:
        columns = (self.mean, self.total, self.var_mean, self.var_total)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return Table(("mean", "total", "var_mean", "var_total"), rows, self.name)

    def _summary(self) -> Table:
        return _summarize([self], f"{self.name}, {plural(len(self.total), 'replicate')}", [])


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Tabular):
    """Many random samples, as `Design.simulate` returns them.

    Attributes
    ----------
    size : ndarray of int
        Each replicate's final size.
    reps : int
        The number of replicates.

    Examples
    --------
    >>> import acs_teach as acs
    >>> simulation = acs.SimpleRandom(n=10).simulate(acs.load("teal"), 500, rng=1)
    >>> simulation.reps, int(simulation.size.min())
    (500, 10)
    """

    size: Ints
    _replicates: dict[str, Replicates]
    _notes: tuple[str, ...] = ()

    @property
    def reps(self) -> int:
        return len(self.size)

    def __getitem__(self, name: NameOrFunction) -> Replicates:
        """An estimator's `Replicates`."""
        return self._replicates[estimator_name(name, tuple(self._replicates))]

    def __iter__(self) -> Iterator[str]:
        return iter(self._replicates)

    def _table(self) -> Table:
        names, columns = ["size"], [self.size.tolist()]
        for name, replicates in self._replicates.items():
            names += [f"{name} mean", f"{name} var_mean"]
            columns += [replicates.mean.tolist(), replicates.var_mean.tolist()]
        return Table(names, zip(*columns, strict=True))

    def _summary(self) -> Table:
        title = (
            f"{plural(self.reps, 'simulated sample')}, of {self.size.mean():.1f} cells on average"
        )
        return _summarize(list(self._replicates.values()), title, list(self._notes))


def _summarize(results: list[Replicates], title: str, notes: list[str]) -> Table:
    rows: list[tuple[object, ...]] = []
    for r in results:
        exists = ~np.isnan(r.total)
        if r.undefined:
            how_often = f"{percent(r.undefined)} of the samples"
            notes = [*notes, f"{r.name} does not exist in {how_often}, which its row leaves out."]
        if not exists.any():
            rows.append((r.name, *[math.nan] * 4))
            continue
        means, variances = r.mean[exists], r.var_mean[exists]
        variance = float(means.var(ddof=1)) if len(means) > 1 else math.nan
        error = math.sqrt(variance / len(means))
        rows.append((r.name, float(means.mean()), error, variance, float(variances.mean())))
    columns = ("estimator", "average mean", "Monte Carlo SE", "variance", "average var_mean")
    return Table(columns, rows, title, notes)


@progress("Simulating")
def simulate(
    space: SampleSpace,
    names: tuple[str, ...],
    reps: int,
    rng: np.random.Generator,
    optional: bool = False,
) -> Simulation:
    """With `optional`, an estimator that passes its limit is left out and noted."""
    cells, size, notes = space.population.size, np.empty(reps, np.intp), [space.caution]
    t_df = np.empty(reps)
    results = {
        name: Replicates(name, np.empty(reps), np.empty(reps), cells, t_df) for name in names
    }
    for rows, own, draws, degrees in space.random(rng, reps):
        size[rows], t_df[rows] = own.final.total(draws), degrees
        for name, result in list(results.items()):
            try:
                result.total[rows], result.var_total[rows] = own.estimate(name, draws)
            except TooLargeError as error:
                if not optional:
                    raise
                notes.append(f"{name} is left out. {error}")
                del results[name]
    return Simulation(size, results, tuple(filter(None, notes)))
