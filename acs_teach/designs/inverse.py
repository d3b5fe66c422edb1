"""Inverse adaptive cluster sampling (Christman and Lan 2001): draw until k finds."""

from dataclasses import dataclass

from ..estimators.murthy import MurthyAfterStopping
from ..population.grid import Population
from .base import Estimators, NeighborDesign
from .controls import CONDITION, MINIMUM, Control, check_cells
from .growth import Growth
from .questions import HOW_MUCH_EFFORT
from .starts.stopped import UntilFinds


@dataclass(frozen=True, repr=False)
class Inverse(NeighborDesign):
    """Draw cells until enough of them meet the condition.

    Parameters
    ----------
    k : int
        How many drawn cells must meet it.
    minimum : int
        The fewest draws. Below 2, the variance estimate can be biased.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column"} or list of (row, column) offsets
        The cells that are added around one that meets the condition.

    References
    ----------
    Christman, M. C. and Lan, F. (2001). Inverse adaptive cluster sampling. *Biometrics* 57,
    1096–1105.

    Examples
    --------
    >>> import acs_teach as acs
    >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
    >>> acs.Inverse(k=2, threshold=5).sample(line, [(0, 0), (0, 3)]).status
    'Choose another cell. Finds still needed: 1.'
    """

    k: int
    minimum: int = 2

    title = "Inverse: until k finds"
    question = HOW_MUCH_EFFORT
    summary = "Keep drawing until enough is found, so that the survey is not left empty."
    controls = (Control("k", "Finds needed, k", "count", 2), MINIMUM, *CONDITION)

    def _estimators(self) -> Estimators:
        return (MurthyAfterStopping,)

    def _start(self, growth: Growth) -> UntilFinds:
        return UntilFinds(growth, self.k, self.minimum)

    def _check(self, population: Population) -> None:
        check_cells("k", self.k, population)
        check_cells("minimum", self.minimum, population)
