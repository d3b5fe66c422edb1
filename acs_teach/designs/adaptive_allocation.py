"""More draws where the first ones find something, with no neighborhood (Salehi and Smith 2005)."""

from dataclasses import dataclass

from ..estimators.allocation import MurthyAfterAllocation, PlainAfterAllocation
from ..population.grid import Population
from ..population.layouts import Layout, blocks
from .base import Design
from .controls import THRESHOLD, Control
from .growth import Growth, partition
from .questions import HOW_MUCH_EFFORT
from .rule import Estimators
from .starts.allocation import AllocatingStart
from .two_stage import check_stages


@dataclass(frozen=True, repr=False)
class AdaptiveAllocation(Design):
    """Draw primary units and cells in each, and more cells in a unit where any meets the condition.

    No neighbors are searched, so there are no edge cells, and never more than m × (n + extra)
    cells. All are draws, and count as initial. Chosen cells are given unit by unit, each unit's
    extra cells after its first n.

    Parameters
    ----------
    layout : Layout or array_like
        From `strips`, `systematic` or `blocks`, or a grid of labels.
    m : int
        The number of units to draw. If that is all of them, they are strata.
    n : int
        The first cells to draw in each, 2 or more. A unit with fewer is surveyed whole.
    extra : int
        The further cells to draw, once, in a unit where any of those meets the condition.
    threshold : float
        A cell meets the condition if its count is at least this.

    Notes
    -----
    The idea is credited to Kremers (1987), Salehi and Smith (2005) and Brown et al. (2008). These
    forms are our own derivation, and have not been compared with those papers.

    Examples
    --------
    >>> import acs_teach as acs
    >>> row = acs.Population([0, 3, 5, 0, 2, 1])
    >>> design = acs.AdaptiveAllocation(acs.strips("horizontal"), m=1, n=2, extra=2, threshold=2)
    >>> sample = design.sample(row, [(0, 0), (0, 1), (0, 3), (0, 5)])
    >>> round(sample.estimate("Murthy").total, 6)  # 3 × 3 + 1 × 1
    10.0
    """

    layout: Layout
    m: int
    n: int
    extra: int

    title = "Adaptive allocation"
    question = HOW_MUCH_EFFORT
    summary = "Search no neighbors: draw a set number of extra cells in each block with a find."
    controls = (
        Control("layout", "Primary units", "layout", blocks(5, 5)),
        Control("m", "Units to draw, m", "count", 3),
        Control("n", "Cells per unit, n", "count", 2, least=2),
        Control("extra", "Extra cells", "count", 4, least=0),
        THRESHOLD,
    )

    def _estimators(self) -> Estimators:
        return MurthyAfterAllocation, PlainAfterAllocation

    def _start(self, growth: Growth) -> AllocatingStart:
        units = partition(growth.population, self.layout)
        return AllocatingStart(growth, units, self.m, self.n, self.extra)

    def _growth(self, population: Population) -> Growth:
        return Growth(population, self.threshold, ())

    def _check(self, population: Population) -> None:
        check_stages(population, self.layout, self.m, self.n, least=2)
