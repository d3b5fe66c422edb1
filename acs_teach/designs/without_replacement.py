"""Networks (Salehi and Seber 1997) or clusters (Dryver and Thompson 2007), never drawn twice."""

from dataclasses import dataclass

from ..estimators import Murthy
from ..estimators.raj import RajAfterRemoval
from ..population.grid import Population
from .base import NeighborDesign
from .controls import CELLS_TO_DRAW, CONDITION, Control, check_cells
from .growth import Growth
from .questions import MORE_PER_DRAW
from .rule import Estimators
from .starts.removal import Removal


@dataclass(frozen=True, repr=False)
class WithoutReplacement(NeighborDesign):
    """Draw cells in turn, so that no network is found twice.

    Parameters
    ----------
    n : int
        The number of draws.
    of : {"networks", "clusters"}
        What each draw removes from the later ones.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Salehi, M. M. and Seber, G. A. F. (1997). Adaptive cluster sampling with networks selected
    without replacement. *Biometrika* 84, 209–219.

    Dryver, A. L. and Thompson, S. K. (2007). Adaptive sampling without replacement of clusters.
    *Statistical Methodology* 4, 35–43.

    Examples
    --------
    >>> import acs_teach as acs
    >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
    >>> sample = acs.WithoutReplacement(n=2, threshold=5).sample(line, [(0, 3), (0, 0)])
    >>> sample.estimate("Raj").total  # the mean of 5 × 505 and 1010 + 3 × 1
    1769.0
    """

    n: int
    of: str = "networks"

    title = "Never the same network twice"
    question = MORE_PER_DRAW
    summary = "Take what is found out of later draws, so that each one learns something new."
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
