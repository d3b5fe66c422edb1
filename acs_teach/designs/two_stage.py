"""Two-stage designs, plain (Salehi and Seber 1997) and restricted (Rocco 2007)."""

from dataclasses import dataclass, field

from ..errors import InputError, plural
from ..estimators import HorvitzThompson
from ..estimators.two_stage import TwoStageHorvitzThompson, TwoStageMurthy
from ..population.grid import Population
from ..population.layouts import Layout, blocks
from .base import NeighborDesign
from .controls import CONDITION, Control, check_at_most
from .growth import Growth, partition
from .questions import HOW_MUCH_EFFORT
from .rule import Estimators, check_fit
from .starts.stages import CrossingStages, TwoStages


@dataclass(frozen=True, repr=False)
class TwoStage(NeighborDesign):
    """Draw primary units, and cells within each. Growth usually stops at a unit's border.

    Parameters
    ----------
    layout : Layout or array_like
        From `strips`, `systematic` or `blocks`, or a grid of labels.
    m : int
        The number of units to draw.
    n : int
        The cells to draw in each. A unit with fewer is surveyed whole.
    limit : int, optional
        A budget in cells. Further units are drawn until the final size reaches it.
    cross : bool
        Whether growth crosses the borders of units. It cannot, with a `limit`.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Salehi, M. M. and Seber, G. A. F. (1997). Two stage adaptive cluster sampling. *Biometrics*
    53, 959–970.

    Rocco, E. (2007). On two-stage restricted adaptive cluster sampling.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.TwoStage(acs.blocks(5, 5), m=3, n=2)
    >>> len(design.sample(acs.load("thompson1991"), rng=1).cells)
    6
    """

    layout: Layout
    m: int
    n: int
    limit: int | None = None
    cross: bool = field(default=False, kw_only=True)

    title = "Two-stage"
    question = HOW_MUCH_EFFORT
    summary = "Draw blocks, then cells in each. The blocks' borders can fence the search in."
    controls = (
        Control("layout", "Primary units", "layout", blocks(5, 5)),
        Control("m", "Units to draw, m", "count", 3),
        Control("n", "Cells per unit, n", "count", 2),
        Control("limit", "Budget in cells", "limit", None),
        Control("cross", "Growth crosses borders", "flag", False, optional=True),
        *CONDITION,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cross and self.limit is not None:
            raise InputError(
                f"cross=True and limit={self.limit}, but a budget needs the borders, which keep "
                "each unit's cost and estimate its own. Leave out one of the two."
            )

    def _estimators(self) -> Estimators:
        if self.cross:
            return (HorvitzThompson,)
        return (TwoStageHorvitzThompson if self.limit is None else TwoStageMurthy,)

    def _start(self, growth: Growth) -> TwoStages:
        units = partition(growth.population, self.layout)
        kind = CrossingStages if self.cross else TwoStages
        return kind(growth, units, self.m, self.n, self.limit or 0)

    def _check(self, population: Population) -> None:
        check_stages(population, self.layout, self.m, self.n)

    def _growth(self, population: Population) -> Growth:
        borders = None if self.cross else self.layout
        return Growth(population, self.threshold, self.neighborhood, borders)

    def max_size(self, population: Population) -> int:
        """Bound the final size, whatever the counts.

        Parameters
        ----------
        population : Population
            Only its study area matters.

        Returns
        -------
        int
            A number of cells that no sample exceeds.

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.TwoStage(acs.blocks(5, 5), m=3, n=2).max_size(acs.load("thompson1991"))
        75
        """
        check_fit(self, population)
        return self._start(self._growth(population)).max_size


def check_stages(population: Population, layout: Layout, m: int, n: int, least: int = 1) -> None:
    """`least` is the smallest n that the design takes."""
    units, noun = partition(population, layout), layout.noun
    largest = int(units.sizes.max())
    check_at_most("m", m, units.count, f"this layout has {plural(units.count, noun)}")
    fact = f"the largest {noun} has {plural(largest, 'cell')}"
    check_at_most("n", n, max(largest, least), fact, least)
