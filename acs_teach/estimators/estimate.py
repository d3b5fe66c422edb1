"""One estimate with its variance and intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from ..arrays import Floats
from ..errors import InputError, OwnCodeError, TooLargeError, one_of, real
from ..tables import Table, Tabular

INTERVALS = ("normal", "log", "t")


class Totals(NamedTuple):
    """For each sample of a batch, the estimated total and its estimated variance."""

    total: Floats
    variance: Floats


def settle(variance: Floats, scale: Floats) -> Floats:
    """Zero where terms of size `scale` cancel to rounding error. Truly negative values stay."""
    return np.where(np.abs(variance) <= 1e-13 * scale, 0.0, variance)


def interval(
    value: Floats,
    variance: Floats,
    level: float,
    method: str,
    t_df: Floats | float,
    df: Floats | float = math.inf,
) -> tuple[Floats, Floats]:
    """value ± z·SE, or on the log scale value ×/÷ exp(z·√log(1 + CV²)).

    z comes from Student's t with `t_df` degrees of freedom for the method "t", and else with `df`.
    """
    if not 0 < real("level", level) < 1:
        raise InputError(f"level={level:g}, but it must lie between 0 and 1, such as 0.95.")
    method, share = one_of("method", method, INTERVALS), (1 + level) / 2
    each = np.asarray(t_df if method == "t" else df, float)
    z = ndtri(share)
    if not np.isinf(each).all():
        degrees, which = np.unique(each, return_inverse=True)  # few, and the quantile is slow
        z = np.where(np.isinf(degrees), z, stdtrit(degrees, share))[which].reshape(each.shape)
    variance = np.where(variance >= 0, variance, np.nan)
    if method == "t":
        z = np.where(variance == 0, 0, z)  # A census has no degrees of freedom, and needs none.
    if method != "log":
        return value - z * np.sqrt(variance), value + z * np.sqrt(variance)
    value = np.where(value < 0, np.nan, value)  # as a second variable can be
    factor = np.exp(z * np.sqrt(np.log1p(variance / np.where(value > 0, value, 1) ** 2)))
    return value / factor, value * factor


class Interval(NamedTuple):
    """A confidence interval.

    Attributes
    ----------
    low, high : float
        Its ends. They are nan if the variance estimate is missing or negative.

    Examples
    --------
    >>> import acs_teach as acs
    >>> low, high = acs.Estimate("HH", 100.0, 25.0, cells=10).confidence_interval()
    >>> round(low, 2), round(high, 2)
    (9.02, 10.98)
    """

    low: float
    high: float


@dataclass(frozen=True, repr=False)
class Estimate(Tabular):
    """What one estimator makes of one sample, as `Sample.estimate` returns it.

    Attributes
    ----------
    name : str
        The estimator.
    mean, total : float
        The estimates of the mean per cell, and of the total.
    var_mean, var_total : float
        Their estimated variances. One that does not exist is nan, and a negative one is kept.
    se_mean, se_total : float
        Their standard errors.
    cells : int
        The size of the study area.
    note : str
        What explains a missing, negative or biased result.
    biased : bool
        Whether the estimator is biased under this design.
    df : float
        Finite only for a variance from one primary unit, whose every interval uses Student's t.
    t_df : float
        The degrees of freedom for ``method="t"``.

    Examples
    --------
    >>> import acs_teach as acs
    >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
    >>> sample = acs.SimpleRandom(n=2, threshold=5).sample(line, [(0, 0), (0, 3)])
    >>> hh = sample.estimate("HH")
    >>> hh.mean, hh.total
    (253.0, 1265.0)
    """

    name: str
    total: float
    var_total: float
    cells: int
    note: str = ""
    biased: bool = False
    df: float = math.inf
    t_df: float = math.inf

    @property
    def mean(self) -> float:
        return self.total / self.cells

    @property
    def var_mean(self) -> float:
        return self.var_total / self.cells**2

    @property
    def se_total(self) -> float:
        return math.sqrt(self.var_total) if self.var_total >= 0 else math.nan

    @property
    def se_mean(self) -> float:
        return self.se_total / self.cells

    def confidence_interval(
        self, level: float = 0.95, *, method: str = "normal", of: str = "mean"
    ) -> Interval:
        """Form a confidence interval.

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
        Interval
            Its `low` and `high` ends.

        Examples
        --------
        >>> import acs_teach as acs
        >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
        >>> sample = acs.SimpleRandom(n=2, threshold=5).sample(line, [(0, 0), (0, 3)])
        >>> hh = sample.estimate("HH")
        >>> hh.confidence_interval().low < 0 < hh.confidence_interval(method="log").low
        True
        """
        scale = self.cells if one_of("of", of, ("mean", "total")) == "mean" else 1
        total, variance = np.array(self.total), np.array(self.var_total)
        ends = interval(total, variance, level, method, self.t_df, self.df)
        return Interval(float(ends[0]) / scale, float(ends[1]) / scale)

    def _table(self) -> Table:
        return estimate_table([self])


def attempt(estimate: Callable[[str], Estimate], name: str, cells: int) -> Estimate:
    """The estimate, or nan and a note if the work would pass a limit or a learner's code fails."""
    try:
        return estimate(name)
    except (TooLargeError, OwnCodeError) as error:
        return Estimate(name, math.nan, math.nan, cells, str(error))


def estimate_table(estimates: list[Estimate], title: str = "") -> Table:
    """One row per estimate, with the normal 95% interval for the mean."""
    columns = ("estimator", "mean", "total", "var_mean", "se_mean", "se_total", "low", "high")
    rows = [
        (e.name, e.mean, e.total, e.var_mean, e.se_mean, e.se_total, *e.confidence_interval())
        for e in estimates
    ]
    notes = ["low, high: the 95% interval for the mean.", *grouped_notes(estimates)]
    return Table(columns, rows, title, notes)


def grouped_notes(estimates: list[Estimate]) -> list[str]:
    """Each distinct note once, after the names of the estimators that it concerns."""
    names: dict[str, list[str]] = {}
    for estimate in estimates:
        if estimate.note:
            names.setdefault(estimate.note, []).append(estimate.name)
    return [f"{', '.join(group)}: {note}" for note, group in names.items()]
