"""Two-stage designs, plain (Salehi and Seber 1997) and restricted (Rocco 2007)."""

from dataclasses import dataclass

from ..errors import plural
from ..estimators.two_stage import TwoStageHorvitzThompson, TwoStageMurthy
from ..population.grid import Population
from ..population.layouts import Layout, blocks
from .base import Estimators, NeighborDesign, check_at_most, check_fit
from .controls import CONDITION, Control
from .growth import Growth, partition
from .starts.stages import TwoStages


@dataclass(frozen=True, repr=False)
class TwoStage(NeighborDesign):
    """Draw `m` units of a `layout`, and `n` cells in each. Growth stops at a unit's border.

    A unit with fewer than `n` cells is surveyed whole. With a `limit`, further units are drawn
    until the final size reaches it.
    """

    layout: Layout
    m: int
    n: int
    limit: int | None = None

    title = "Two-stage"
    controls = (
        Control("layout", "Primary units", "layout", blocks(5, 5)),
        Control("m", "Units to draw, m", "count", 3),
        Control("n", "Cells per unit, n", "count", 2),
        Control("limit", "Budget in cells", "limit", None),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return (TwoStageHorvitzThompson if self.limit is None else TwoStageMurthy,)

    def _start(self, growth: Growth) -> TwoStages:
        units = partition(growth.population, self.layout)
        return TwoStages(growth, units, self.m, self.n, self.limit or 0)

    def _check(self, population: Population) -> None:
        units, noun = partition(population, self.layout), self.layout.noun
        largest = int(units.sizes.max())
        check_at_most("m", self.m, units.count, f"this layout has {plural(units.count, noun)}")
        check_at_most("n", self.n, largest, f"the largest {noun} has {plural(largest, 'cell')}")

    def _growth(self, population: Population) -> Growth:
        return Growth(population, self.threshold, self.neighborhood, borders=self.layout)

    def max_size(self, population: Population) -> int:
        """A number of cells that the final size can never exceed, whatever the counts."""
        check_fit(self, population)
        return self._start(self._growth(population)).max_size
