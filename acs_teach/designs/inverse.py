"""Inverse adaptive cluster sampling (Christman and Lan 2001): draw until k finds."""

from dataclasses import dataclass

from ..estimators.murthy import MurthyAfterStopping
from ..population.grid import Population
from .base import Estimators, NeighborDesign, check_cells
from .controls import CONDITION, MINIMUM, Control
from .growth import Growth
from .starts.stopped import UntilFinds


@dataclass(frozen=True, repr=False)
class Inverse(NeighborDesign):
    """Draw cells, at least `minimum` of them, until `k` drawn cells meet the condition."""

    k: int
    minimum: int = 2

    title = "Inverse: until k finds"
    controls = (Control("k", "Finds needed, k", "count", 2), MINIMUM, *CONDITION)

    def _estimators(self) -> Estimators:
        return (MurthyAfterStopping,)

    def _start(self, growth: Growth) -> UntilFinds:
        return UntilFinds(growth, self.k, self.minimum)

    def _check(self, population: Population) -> None:
        check_cells("k", self.k, population)
        check_cells("minimum", self.minimum, population)
