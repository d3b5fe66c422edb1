"""t1: the conventional estimator, from the initial sample alone.

    total = N·mean(y)        variance = N²(1 − n/N)s²/n

y is the total of each initial unit's own cells. Whatever the survey added is ignored.
"""

from collections.abc import Sequence

from ..arrays import Floats
from . import expansion


def textbook(counts: Sequence[Sequence[float]], N: int) -> tuple[float, float]:
    """From the counts in the cells of each initial unit."""
    return expansion.textbook([sum(unit) for unit in counts], N)


class InitialSample(expansion.Expansion):
    name, label = "t1", "t1 · initial"
    linear = True

    @property
    def values(self) -> Floats:
        return self.units.totals
