"""One primary unit, then a few single cells (Netharn 2009, chapter 4)."""

from dataclasses import dataclass

from ..errors import plural
from ..estimators.raj import RajAfterRemoval
from ..population.grid import Population
from ..population.layouts import Layout, strips
from .base import Estimators, NeighborDesign, check_at_most
from .controls import CONDITION, Control
from .growth import Growth
from .starts.removal import Removal

_REMOVED = ("units", "networks", "clusters")


@dataclass(frozen=True, repr=False)
class PartiallySystematic(NeighborDesign):
    """Draw one unit of a `layout`, then `extra` cells, which give an unbiased variance estimate.

    Each draw removes its own cells ("units"), their "networks" or their "clusters".
    """

    layout: Layout
    extra: int
    of: str = "units"

    title = "One unit, then single cells"
    controls = (
        Control("layout", "Primary units", "layout", strips("horizontal")),
        Control("extra", "Extra cells", "count", 2, least=0, other_draws=1),
        Control("of", "Each draw removes", "choice", "units", options=_REMOVED),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return (RajAfterRemoval,)

    def _start(self, growth: Growth) -> Removal:
        return Removal(growth, self.extra + 1, self.of, first=self.layout)

    def _check(self, population: Population) -> None:
        fact = f"the population has {plural(population.size, 'cell')}"
        check_at_most("extra", self.extra, population.size - 1, fact, least=0)
