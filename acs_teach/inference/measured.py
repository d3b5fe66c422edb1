"""Sample spaces whose estimates are put together from those of other values."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Ints
from ..estimators import detection
from ..estimators.estimate import Totals
from ..estimators.kernels.listing import Cases
from ..estimators.ratio import BIASED, ratio_values, ratios
from .sample_space import SIZE, SampleSpace

# The same samples, for estimators that add up the given values in place of the counts.
Revalue: TypeAlias = Callable[[Floats], SampleSpace]


class DerivedSpace(SampleSpace):
    """The samples of `plain`. The shortcuts that hold for its estimators do not hold here."""

    is_derived = True

    def __init__(self, plain: SampleSpace) -> None:
        super().__init__(plain.start, plain.kinds)
        self.plain = plain

    def moments(self, name: str) -> None:
        return None

    def cases(self, name: str, with_variance: bool, limit: int) -> Cases:
        if name == SIZE:
            return self.plain.cases(name, with_variance, limit)
        return self.start.listing(self[name].uses_order, limit)


class RatioSpace(DerivedSpace):
    """Its totals are the ratio to `x` times x's true total, and nan where there is no ratio."""

    caution = BIASED

    def __init__(self, plain: SampleSpace, revalue: Revalue, x: Floats) -> None:
        super().__init__(plain)
        self._revalue, self._known = revalue, float(x.sum())
        self._slope, self._values = ratio_values(self.population.summed, x)

    @cached_property
    def _spaces(self) -> list[SampleSpace]:
        return [self.plain, *map(self._revalue, self._values[1:])]

    def estimate(self, name: str, draws: Ints) -> Totals:
        parts = ratios(self._slope, lambda i: self._spaces[i].estimate(name, draws))
        return Totals(parts.value * self._known, parts.variance * self._known**2)


class CorrectedSpace(DerivedSpace):
    """For counts `d` that were detected with the chance `g`."""

    def __init__(self, plain: SampleSpace, revalue: Revalue, d: Floats, g: float | Floats) -> None:
        super().__init__(plain)
        self._g = g
        if isinstance(g, np.ndarray):
            self._spaces = [*map(revalue, detection.values_by_cell(d, g))]

    def estimate(self, name: str, draws: Ints) -> Totals:
        if isinstance(self._g, np.ndarray):
            return detection.corrected_by_cell(*(s.estimate(name, draws) for s in self._spaces))
        return detection.corrected(self.plain.estimate(name, draws), self._g)
