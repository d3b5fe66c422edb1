"""Two stages, when networks may cross the borders of primary units.

Let qᵢ(T) be the chance that the draws in unit i, if it is drawn, miss the set T. Then q(T) is the
average, over all sets of m of the M units, of the product of their qᵢ. Horvitz–Thompson needs no
more.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Sets, distinct_rows, owners, set_sizes
from .kernels.missing import NEVER, EqualChances, FixedDraws, hit_chance


@dataclass(frozen=True)
class CrossingDraws(FixedDraws):
    """m units are drawn. `within` is the second stage, as if all were."""

    m: int
    within: EqualChances

    @property
    def measurable(self) -> bool:
        return self.within.measurable and (self.m > 1 or len(self.within.units) == 1)

    def log_miss_sets(self, family: Sets) -> Floats:
        by_unit = self.within.by_stratum(family)
        first, same = distinct_rows(by_unit)
        by_unit, units = by_unit[first], len(self.within.units)
        row, touched = owners(by_unit), int(set_sizes(by_unit).max(initial=0))
        hits = np.zeros((touched, len(first)))  # 1 − qᵢ, for each set's first unit, second, ...
        log_q = self.within.log_miss(by_unit.indices, by_unit.data.astype(np.intp))
        hits[np.arange(len(row)) - by_unit.indptr[row], row] = hit_chance(log_q)

        # missed[j]: that j of the units so far were drawn, and the set was missed in all of them
        missed, found = np.zeros((min(touched, self.m) + 1, len(first))), np.zeros(len(first))
        missed[0], wanted = 1, self.m - np.arange(len(missed))[:, None]
        for turn, hit in enumerate(hits):
            drawn = missed * np.minimum(wanted / (units - turn), 1)
            found += drawn.sum(axis=0) * hit
            missed -= drawn
            missed[1:] += drawn[:-1] * (1 - hit)
        with np.errstate(divide="ignore"):  # Take whichever of the two has kept its digits.
            logs = np.where(found < 0.5, np.log1p(-found.clip(0, 1)), np.log(missed.sum(axis=0)))
        return np.maximum(logs, NEVER)[same]
