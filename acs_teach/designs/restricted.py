"""Restricted adaptive cluster sampling (Brown and Manly 1998; Salehi and Seber 2002)."""

from dataclasses import dataclass

from ..estimators.hansen_hurwitz import HansenHurwitzAsIfFixed
from ..estimators.horvitz_thompson import HorvitzThompsonAsIfFixed
from ..estimators.murthy import MurthyAfterStopping
from ..population.grid import Population
from .base import Estimators, NeighborDesign, check_cells
from .controls import CONDITION, MINIMUM, Control
from .growth import Growth
from .starts.stopped import UntilBudget


@dataclass(frozen=True, repr=False)
class Restricted(NeighborDesign):
    """Draw cells, at least `minimum` of them, until the final size reaches `limit`."""

    limit: int
    minimum: int = 2

    title = "Restricted: until a budget"
    controls = (Control("limit", "Budget in cells", "count", 30), MINIMUM, *CONDITION)

    def _estimators(self) -> Estimators:
        return MurthyAfterStopping, HansenHurwitzAsIfFixed, HorvitzThompsonAsIfFixed

    def _start(self, growth: Growth) -> UntilBudget:
        return UntilBudget(growth, self.limit, self.minimum)

    def _check(self, population: Population) -> None:
        check_cells("minimum", self.minimum, population)
