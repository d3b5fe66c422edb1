"""The ratio of two totals (after Dryver and Chao 2007; the form is our own). It is biased.

With t and v̂ from one estimator, and e = y − Rx in each cell,

    R = t(y)/t(x)        variance = v̂(e)/t(x)²

If x's true total τₓ is known, R·τₓ estimates y's, with τₓ² times that variance. If t(x) = 0, the
ratio does not exist.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import one_of
from ..tables import Table, Tabular
from .estimate import Estimate, Interval, Totals, interval, settle

BIASED = "Biased: it divides one estimate by another."


class RatioParts(NamedTuple):
    """For each sample of a batch: t(y), t(x), the ratio, v̂(e), and the ratio's variance."""

    y: Floats
    x: Floats
    value: Floats
    residual: Floats
    variance: Floats


def ratio_values(y: Floats, x: Floats) -> tuple[float, list[Floats]]:
    """A slope s that gives x the scale of y, and the values whose estimates `ratios` needs."""
    s = float(np.nansum(np.abs(y)) / (np.nansum(np.abs(x)) or 1)) or 1.0
    return s, [y, x, y - s * x, np.abs(x)]


def ratios(s: float, each: Callable[[int], Totals]) -> RatioParts:
    """`each(i)` gives the estimates from the values numbered i by `ratio_values`."""
    y, x, e, size = map(each, range(4))
    # Values of both signs can cancel to rounding error.
    divisor = np.where(np.abs(x.total) > 1e-12 * size.total, x.total, np.nan)
    value = y.total / divisor
    # v̂(y − bx) is a parabola in b, so its values at 0 and s give it at each sample's own R.
    linear = (e.variance - y.variance) / s - s * x.variance
    scale = np.abs(y.variance) + (s**2 + value**2) * np.abs(x.variance)
    residual = settle(y.variance + value * linear + value**2 * x.variance, 100 * scale)
    return RatioParts(y.total, np.nan_to_num(divisor), value, residual, residual / divisor**2)


@dataclass(frozen=True, repr=False)
class Ratio(Tabular):
    """The ratio of two estimated totals, as `Sample.ratio` returns it.

    Attributes
    ----------
    name, of, to : str
        The estimator, and the two variables. The counts are called "count".
    value, variance, se : float
        The ratio, its estimated variance and its standard error. All are nan if the estimated
        total of `to` is 0.
    known_total : float
        The true total of `to`, or nan if that is not known.
    total, var_total, se_total : float
        The ratio estimate of the total of `of`, which is `value` times `known_total`.
    biased : bool
        Always true.
    note : str
        What explains a missing or biased result.
    t_df : float
        The degrees of freedom for ``method="t"``.

    Examples
    --------
    >>> import acs_teach as acs
    >>> pop = acs.Population([0, 3, 5, 0, 2, 1], variables={"x": [1, 2, 4, 1, 2, 2]})
    >>> ratio = acs.SimpleRandom(2, threshold=2).sample(pop, [(0, 1), (0, 5)]).ratio("HH", to="x")
    >>> ratio.value, round(ratio.variance, 4), ratio.total
    (1.0, 0.1067, 12.0)
    """

    name: str
    of: str
    to: str
    value: float
    variance: float
    known_total: float
    note: str
    t_df: float

    biased = True

    @property
    def se(self) -> float:
        return math.sqrt(self.variance) if self.variance >= 0 else math.nan

    @property
    def total(self) -> float:
        return self.value * self.known_total

    @property
    def var_total(self) -> float:
        return self.variance * self.known_total**2

    @property
    def se_total(self) -> float:
        return self.se * abs(self.known_total)

    def confidence_interval(
        self, level: float = 0.95, *, method: str = "normal", of: str = "ratio"
    ) -> Interval:
        """Form a confidence interval.

        Parameters
        ----------
        level : float
            Between 0 and 1.
        method : {"normal", "log", "t"}
            As in `Estimate.confidence_interval`.
        of : {"ratio", "total"}
            What the interval is for.

        Returns
        -------
        Interval
            Its `low` and `high` ends.

        Examples
        --------
        >>> import acs_teach as acs
        >>> sample = acs.SimpleRandom(n=20).sample(acs.load("mussels"), rng=1)
        >>> ratio = sample.ratio("HT", to="gravel")
        >>> low, high = ratio.confidence_interval()
        >>> low < ratio.value < high
        True
        """
        scale = 1 if one_of("of", of, ("ratio", "total")) == "ratio" else self.known_total
        value, variance = np.array(self.value * scale), np.array(self.variance * scale**2)
        return Interval(*map(float, interval(value, variance, level, method, self.t_df)))

    def as_estimate(self, cells: int) -> Estimate:
        return Estimate(
            self.name, self.total, self.var_total, cells, self.note, True, t_df=self.t_df
        )

    def _table(self) -> Table:
        columns = ("value", "variance", "se", "total", "se_total")
        row = (self.name, *(getattr(self, column) for column in columns))
        title = f"The ratio of {self.of} to {self.to}"
        return Table(("estimator", *columns), [row], title, [self.note])
