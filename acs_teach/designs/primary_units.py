"""Starts of whole strips, systematic patterns or blocks (Thompson 1991)."""

from dataclasses import dataclass

from ..errors import plural
from ..population.grid import Population
from ..population.layouts import Layout, strips
from .base import Estimators, NeighborDesign, check_at_most
from .controls import CONDITION, Control
from .growth import Growth, partition
from .simple_random import WITHOUT_REPLACEMENT
from .starts.simple import SimpleStart


@dataclass(frozen=True, repr=False)
class PrimaryUnits(NeighborDesign):
    """Draw `n` units of a `layout` without replacement, and grow from all their cells."""

    layout: Layout
    n: int

    title = "Strips, systematic or blocks"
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
