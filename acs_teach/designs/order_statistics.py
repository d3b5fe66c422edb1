"""A threshold taken from the initial sample's order statistics (Thompson 1996)."""

import math
from dataclasses import dataclass, field

from ..errors import InputError
from ..estimators.order_statistics import HansenHurwitzAboveCutoff, HorvitzThompsonAboveCutoff
from ..population.grid import Population
from .base import NeighborDesign
from .controls import NEIGHBORHOOD, Control, check_cells
from .growth import Growth
from .questions import WHAT_TO_SEARCH
from .rule import Estimators
from .starts.ranked import RankedStart


@dataclass(frozen=True, repr=False)
class OrderStatistics(NeighborDesign):
    """Draw cells at random, count them all, and then search around the r largest.

    The condition is a count of more than the (r + 1)th largest initial count, so with ties fewer
    than r cells meet it. There is no `threshold` to give.

    Parameters
    ----------
    n : int
        The number of draws, without replacement.
    r : int
        The most initial cells that can meet the condition. It is less than n.
    neighborhood
        As in `SimpleRandom`.

    Notes
    -----
    HH is unbiased, and its variance estimate is corrected so that it is too. HT is biased. The idea
    is credited to Thompson (1996). These forms are our own derivation, and have not been compared
    with that paper.

    Examples
    --------
    >>> import acs_teach as acs
    >>> row = acs.Population([0, 3, 5, 0, 2, 1])
    >>> sample = acs.OrderStatistics(n=3, r=1).sample(row, [(0, 0), (0, 2), (0, 4)])
    >>> sample.networks  # of the counts above 2
    [Network(name='A', cells=((0, 1), (0, 2)), total=8.0)]
    """

    n: int
    r: int
    threshold: float = field(default=math.inf, init=False)  # until a sample sets it

    title = "Threshold from the sample"
    question = WHAT_TO_SEARCH
    summary = "Count the initial cells first, then search only around the few largest."
    controls = (
        Control("n", "Cells to draw, n", "count", 10, least=2),
        Control("r", "Largest to follow, r", "count", 1),
        NEIGHBORHOOD,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.r >= self.n:
            raise InputError(
                f"r={self.r} and n={self.n}, but one initial cell must be left to set the "
                f"threshold. Choose r from 1 to {self.n - 1}, or a larger n."
            )

    def _estimators(self) -> Estimators:
        return HansenHurwitzAboveCutoff, HorvitzThompsonAboveCutoff

    def _start(self, growth: Growth) -> RankedStart:
        return RankedStart(growth, self.n, self.r)

    def _check(self, population: Population) -> None:
        check_cells("n", self.n, population)
