"""Adaptive cluster sampling from a simple random start (Thompson 1990)."""

from dataclasses import dataclass, field
from typing import TypeGuard

from ..errors import whole
from ..estimators import (
    RAO_BLACKWELL,
    HansenHurwitz,
    HorvitzThompson,
    InitialSample,
    Naive,
    NaiveClusters,
    Raj,
)
from ..estimators.limited_waves import HansenHurwitzWithinWaves
from ..population.grid import Population
from ..population.grid_checks import MAX_CELLS
from .base import NeighborDesign
from .controls import CELLS_TO_DRAW, CONDITION, Control, check_cells
from .growth import Growth
from .questions import WHERE_TO_START
from .rule import Estimators
from .starts.limited import LimitedGrowth, LimitedStart
from .starts.simple import SimpleStart

_UNBIASED = (InitialSample, HansenHurwitz, HorvitzThompson)
_BIASED = (Naive, NaiveClusters)
WITHOUT_REPLACEMENT = (*_UNBIASED, Raj, *RAO_BLACKWELL, *_BIASED)


@dataclass(frozen=True, repr=False)
class SimpleRandom(NeighborDesign):
    """Draw cells at random, and grow from each.

    Parameters
    ----------
    n : int
        The number of draws.
    replace : bool
        Whether a cell can be drawn again.
    max_waves : int, optional
        Stop the search after this many waves. A sample's networks are then only the parts that it
        saw, and its one estimator is HH, which is biased.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Thompson, S. K. (1990). Adaptive cluster sampling. *Journal of the American Statistical
    Association* 85, 1050–1059.

    Examples
    --------
    >>> import acs_teach as acs
    >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
    >>> sample = acs.SimpleRandom(n=2, threshold=5).sample(line, [(0, 0), (0, 3)])
    >>> sample.estimate("HH").mean, round(sample.estimate("HT").mean, 2)
    (253.0, 289.07)
    """

    n: int
    replace: bool = False
    max_waves: int | None = field(default=None, kw_only=True)

    title = "Simple random start"
    question = WHERE_TO_START
    summary = "Draw cells at random, and search around each one that meets the condition."
    controls = (
        CELLS_TO_DRAW,
        Control("replace", "With replacement", "flag", False),
        Control("max_waves", "Most waves", "limit", None, optional=True),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        if self.max_waves:
            return (HansenHurwitzWithinWaves,)
        return _UNBIASED + _BIASED if self.replace else WITHOUT_REPLACEMENT

    def _start(self, growth: Growth) -> SimpleStart:
        return (LimitedStart if self.max_waves else SimpleStart)(growth, None, self.n, self.replace)

    def _growth(self, population: Population) -> Growth:
        if not self.max_waves:
            return super()._growth(population)
        return LimitedGrowth(population, self.threshold, self.neighborhood, waves=self.max_waves)

    def _check(self, population: Population) -> None:
        if self.replace:
            whole("n", self.n, 1, MAX_CELLS)
        else:
            check_cells("n", self.n, population)


def is_plain(design: object) -> TypeGuard[SimpleRandom]:
    """Whether it has a simple random start, and searches every network to its edge."""
    return isinstance(design, SimpleRandom) and design.max_waves is None
