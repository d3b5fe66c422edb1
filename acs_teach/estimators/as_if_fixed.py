"""HH and HT after a stopping rule, worked as if the number of draws had been fixed beforehand.

Both are biased, and they are here to show it.
"""

from functools import cached_property
from typing import ClassVar

import numpy as np

from ..arrays import Ints
from .base import Estimator
from .estimate import Totals
from .hansen_hurwitz import HansenHurwitz
from .horvitz_thompson import HorvitzThompson
from .kernels.missing import EqualChances
from .murthy import StoppedDraws


class AsIfFixed(Estimator):
    usual: ClassVar[type[Estimator]]
    needs = StoppedDraws
    bias = "Biased: it treats n as fixed, though the counts decided n."

    @cached_property
    def _by_size(self) -> dict[int, Estimator]:
        return {}

    def of_size(self, n: int) -> Estimator:
        fresh = self.usual(self.units, EqualChances((self.units.area,), (n,)))
        return self._by_size.setdefault(n, fresh)

    def estimate(self, draws: Ints) -> Totals:
        sizes, result = (draws >= 0).sum(axis=1), np.empty((2, len(draws)))
        for n in np.unique(sizes).tolist():
            some = draws[sizes == n]
            result[:, sizes == n] = self.of_size(n).estimate(some[some >= 0].reshape(-1, n))
        return Totals(*result)


class HansenHurwitzAsIfFixed(AsIfFixed):
    usual, name, label = HansenHurwitz, HansenHurwitz.name, HansenHurwitz.label


class HorvitzThompsonAsIfFixed(AsIfFixed):
    usual, name, label = HorvitzThompson, HorvitzThompson.name, HorvitzThompson.label
