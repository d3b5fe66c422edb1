"""Inverse adaptive cluster sampling (Christman and Lan 2001): draw until k finds."""

from dataclasses import dataclass, field

from ..errors import InputError
from ..estimators.murthy import MurthyAfterStopping
from ..population.grid import Population
from .base import NeighborDesign
from .controls import CONDITION, MINIMUM, Control, check_cells
from .growth import Growth
from .questions import HOW_MUCH_EFFORT
from .rule import Estimators
from .starts.stopped import UntilFinds, UntilFindsOrMaximum


@dataclass(frozen=True, repr=False)
class Inverse(NeighborDesign):
    """Draw cells until enough of them meet the condition.

    Parameters
    ----------
    k : int
        How many drawn cells must meet it.
    minimum : int
        The fewest draws. Below 2, the variance estimate can be biased.
    maximum : int, optional
        The most draws. The survey stops there even if it has fewer than k finds.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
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
    maximum: int | None = field(default=None, kw_only=True)

    title = "Inverse: until k finds"
    question = HOW_MUCH_EFFORT
    summary = "Keep drawing until enough is found, so that the survey is not left empty."
    controls = (
        Control("k", "Finds needed, k", "count", 2),
        MINIMUM,
        Control("maximum", "Most draws", "limit", None, optional=True),
        *CONDITION,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.maximum is not None and self.maximum < self.minimum:
            raise InputError(
                f"maximum={self.maximum}, but minimum={self.minimum}. Choose a maximum of "
                f"{self.minimum} or more, or a smaller minimum."
            )

    def _estimators(self) -> Estimators:
        return (MurthyAfterStopping,)

    def _start(self, growth: Growth) -> UntilFinds:
        if self.maximum is None:
            return UntilFinds(growth, self.k, self.minimum)
        return UntilFindsOrMaximum(growth, self.k, self.minimum, self.maximum)

    def _check(self, population: Population) -> None:
        check_cells("k", self.k, population)
        check_cells("minimum", self.minimum, population)
