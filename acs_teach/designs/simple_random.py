"""Adaptive cluster sampling from a simple random start (Thompson 1990)."""

from dataclasses import dataclass

from ..errors import whole
from ..estimators import RAO_BLACKWELL
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..estimators.initial_sample import InitialSample
from ..estimators.naive import Naive, NaiveClusters
from ..estimators.raj import Raj
from ..population.grid import MAX_CELLS, Population
from .base import Estimators, NeighborDesign, check_cells
from .controls import CELLS_TO_DRAW, CONDITION, Control
from .growth import Growth
from .starts.simple import SimpleStart

_UNBIASED = (InitialSample, HansenHurwitz, HorvitzThompson)
_BIASED = (Naive, NaiveClusters)
WITHOUT_REPLACEMENT = (*_UNBIASED, Raj, *RAO_BLACKWELL, *_BIASED)


@dataclass(frozen=True, repr=False)
class SimpleRandom(NeighborDesign):
    """Draw `n` cells at random, with replacement if `replace`, and grow from each."""

    n: int
    replace: bool = False

    title = "Simple random start"
    controls = (
        CELLS_TO_DRAW,
        Control("replace", "With replacement", "flag", False),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return _UNBIASED + _BIASED if self.replace else WITHOUT_REPLACEMENT

    def _start(self, growth: Growth) -> SimpleStart:
        return SimpleStart(growth, None, self.n, self.replace)

    def _check(self, population: Population) -> None:
        if self.replace:
            whole("n", self.n, 1, MAX_CELLS)
        else:
            check_cells("n", self.n, population)
