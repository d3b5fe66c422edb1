"""One primary unit, then a few single cells (Netharn 2009, chapter 4)."""

from dataclasses import dataclass, field

from ..errors import plural
from ..estimators.raj import RajAfterRemoval
from ..estimators.zinger import RajAfterUnit, Zinger
from ..population.grid import Population
from ..population.layouts import Layout, strips
from .base import NeighborDesign
from .controls import CONDITION, Control, check_at_most
from .growth import Growth
from .questions import MORE_PER_DRAW
from .rule import Estimators
from .starts.removal import Removal
from .starts.unit_then_cells import UnitThenCells

_REMOVED = ("units", "networks", "clusters")


@dataclass(frozen=True, repr=False)
class PartiallySystematic(NeighborDesign):
    """Draw one primary unit, then single cells, which give an unbiased variance estimate.

    Parameters
    ----------
    layout : Layout or array_like
        From `strips`, `systematic` or `blocks`, or a grid of labels.
    extra : int
        The number of single cells.
    of : {"units", "networks", "clusters"}
        What each draw removes: its own cells, their networks, or their clusters.
    weight : float
        Zinger's λ, from 0 to 1: the weight on the estimate from the extra cells. Fix it before
        the survey. His estimator exists where draws remove units, and there are extra cells.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Netharn, U. (2009). *Variance Estimation for Adaptive Cluster Sampling with a Single Primary
    Unit and the Partially Systematic Adaptive Cluster Sampling.* Dissertation, National Institute
    of Development Administration.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.PartiallySystematic(acs.strips("horizontal"), extra=1, threshold=3)
    >>> sample = design.sample(acs.load("netharn12"), [(1, 0), (0, 0)])
    >>> round(sample.estimate("Raj").mean, 4)
    3.5833
    """

    layout: Layout
    extra: int
    of: str = "units"
    weight: float = field(default=0.5, kw_only=True)

    title = "One unit, then single cells"
    question = MORE_PER_DRAW
    summary = "Add a few random cells to a single transect, to get an honest standard error."
    controls = (
        Control("layout", "Primary units", "layout", strips("horizontal")),
        Control("extra", "Extra cells", "count", 2, least=0, other_draws=1),
        Control("of", "Each draw removes", "choice", "units", options=_REMOVED),
        Control("weight", "Zinger's weight, λ", "share", 0.5, optional=True),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        if self.of != "units":
            return (RajAfterRemoval,)
        return (RajAfterUnit, Zinger) if self.extra else (RajAfterUnit,)

    def _start(self, growth: Growth) -> Removal:
        if self.of == "units":
            return UnitThenCells(growth, self.layout, self.extra, self.weight)
        return Removal(growth, self.extra + 1, self.of, first=self.layout)

    def _check(self, population: Population) -> None:
        fact = f"the population has {plural(population.size, 'cell')}"
        check_at_most("extra", self.extra, population.size - 1, fact, least=0)
