"""Restricted adaptive cluster sampling (Brown and Manly 1998; Salehi and Seber 2002)."""

from dataclasses import dataclass

from ..estimators.as_if_fixed import HansenHurwitzAsIfFixed, HorvitzThompsonAsIfFixed
from ..estimators.murthy import MurthyAfterStopping
from ..population.grid import Population
from .base import NeighborDesign
from .controls import CONDITION, MINIMUM, Control, check_cells
from .growth import Growth
from .questions import HOW_MUCH_EFFORT
from .rule import Estimators
from .starts.stopped import UntilBudget


@dataclass(frozen=True, repr=False)
class Restricted(NeighborDesign):
    """Draw cells until the final size reaches a budget.

    Parameters
    ----------
    limit : int
        The budget, in cells. The last cluster is finished even if it passes this.
    minimum : int
        The fewest draws. Below 2, the variance estimate can be biased.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Brown, J. A. and Manly, B. J. F. (1998). Restricted adaptive cluster sampling. *Environmental
    and Ecological Statistics* 5, 49–63.

    Salehi, M. M. and Seber, G. A. F. (2002). Unbiased estimators for restricted adaptive cluster
    sampling. *Australian and New Zealand Journal of Statistics* 44, 63–74.

    Examples
    --------
    >>> import acs_teach as acs
    >>> sample = acs.Restricted(limit=30).sample(acs.load("teal"), rng=1)
    >>> sample.size >= 30, sample.estimate("Murthy").biased, sample.estimate("HT").biased
    (True, False, True)
    """

    limit: int
    minimum: int = 2

    title = "Restricted: until a budget"
    question = HOW_MUCH_EFFORT
    summary = "Draw cells one at a time, and stop when the budget is spent."
    controls = (Control("limit", "Budget in cells", "count", 30), MINIMUM, *CONDITION)

    def _estimators(self) -> Estimators:
        return MurthyAfterStopping, HansenHurwitzAsIfFixed, HorvitzThompsonAsIfFixed

    def _start(self, growth: Growth) -> UntilBudget:
        return UntilBudget(growth, self.limit, self.minimum)

    def _check(self, population: Population) -> None:
        check_cells("minimum", self.minimum, population)
