"""Starts of whole strips, systematic patterns or blocks (Thompson 1991)."""

from dataclasses import dataclass

from ..errors import plural
from ..population.grid import Population
from ..population.layouts import Layout, strips
from .base import NeighborDesign
from .controls import CONDITION, Control, check_at_most
from .growth import Growth, partition
from .questions import WHERE_TO_START
from .rule import Estimators
from .simple_random import WITHOUT_REPLACEMENT
from .starts.simple import SimpleStart


@dataclass(frozen=True, repr=False)
class PrimaryUnits(NeighborDesign):
    """Draw strips, patterns or blocks without replacement, and grow from all their cells.

    Parameters
    ----------
    layout : Layout or array_like
        From `strips`, `systematic` or `blocks`, or a grid of labels.
    n : int
        The number of units to draw.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Thompson, S. K. (1991). Adaptive cluster sampling: designs with primary and secondary units.
    *Biometrics* 47, 1103–1115.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.PrimaryUnits(acs.strips("vertical"), n=5)
    >>> sample = design.sample(acs.load("thompson1991"), [(0, c) for c in (2, 4, 8, 11, 18)])
    >>> round(sample.estimate("HT").mean, 4)
    0.7344
    """

    layout: Layout
    n: int

    title = "Strips, systematic or blocks"
    question = WHERE_TO_START
    summary = "Start from whole transects, lattices or blocks, which are cheap to travel."
    controls = (
        Control("layout", "Primary units", "layout", strips("vertical")),
        Control("n", "Units to draw, n", "count", 3, other_draws=0),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return WITHOUT_REPLACEMENT

    def _start(self, growth: Growth) -> SimpleStart:
        return SimpleStart(growth, self.layout, self.n, replace=False)

    def _check(self, population: Population) -> None:
        count = partition(population, self.layout).count
        check_at_most("n", self.n, count, f"this layout has {plural(count, self.layout.noun)}")
