"""Networks (Salehi and Seber 1997) or clusters (Dryver and Thompson 2007), never drawn twice."""

from dataclasses import dataclass

from ..estimators.murthy import Murthy
from ..estimators.raj import RajAfterRemoval
from ..population.grid import Population
from .base import Estimators, NeighborDesign, check_cells
from .controls import CELLS_TO_DRAW, CONDITION, Control
from .growth import Growth
from .starts.removal import Removal


@dataclass(frozen=True, repr=False)
class WithoutReplacement(NeighborDesign):
    """Draw `n` cells in turn. Each removes what it finds: its "networks" or its "clusters"."""

    n: int
    of: str = "networks"

    title = "Never the same network twice"
    controls = (
        CELLS_TO_DRAW,
        Control("of", "Each draw removes", "choice", "networks", options=("networks", "clusters")),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return RajAfterRemoval, Murthy

    def _start(self, growth: Growth) -> Removal:
        return Removal(growth, self.n, self.of)

    def _check(self, population: Population) -> None:
        check_cells("n", self.n, population)
