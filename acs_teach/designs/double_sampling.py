"""Adaptive cluster double sampling (after Félix-Medina and Thompson 2004)."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from ..arrays import Floats
from ..estimators.double import DoubleHorvitzThompson
from ..population.grid import Population
from .base import NeighborDesign
from .controls import CONDITION, Control, check_cells
from .growth import Growth, T
from .questions import WHAT_TO_SEARCH
from .rule import Estimators
from .starts.two_phases import TwoPhases


@dataclass(frozen=True, repr=False)
class DoubleSampling(NeighborDesign):
    """Search by a cheap variable, and then count in only a few cells of each network.

    Parameters
    ----------
    n : int
        The number of initial cells, drawn without replacement.
    cheap : str
        The population's variable that decides the networks. It is seen in every observed cell.
    measure : int
        How many cells of each network are counted, chosen at random; 2 or more. A network with no
        more cells is counted whole, and an initial cell that fails the condition is one of those.
    keep : int, optional
        Count in only this many of the networks, chosen at random; 2 or more. By default, in all.
    slope : float
        A guess, made beforehand, at the count for each unit of the cheap variable. A good guess
        lowers the variance, and no guess biases the estimate.
    threshold : float
        A cell meets the condition if its cheap variable is at least this.
    neighborhood
        As in `SimpleRandom`.

    Notes
    -----
    A sample's `cells` are the n initial ones, and then those chosen for counting. A network that
    is counted whole is listed by one of its cells if `keep` chose it, and otherwise not at all.

    The idea is credited to Félix-Medina and Thompson (2004). This form is our own derivation, and
    has not been compared with their paper.

    Examples
    --------
    >>> import acs_teach as acs
    >>> pop = acs.Population([1, 4, 7, 8, 0, 3], variables={"x": [0, 2, 3, 4, 0, 1]})
    >>> design = acs.DoubleSampling(n=2, cheap="x", measure=2, threshold=2)
    >>> sample = design.sample(pop, [(0, 1), (0, 5), (0, 1), (0, 2)])
    >>> sample.seen.counts
    array([[nan,  4.,  7., nan, nan,  3.]])
    >>> round(sample.estimate("HT").total, 3)
    29.625
    """

    n: int
    cheap: str = "x"
    measure: int = 2
    keep: int | None = None
    slope: float = 0.0

    title = "Double sampling"
    question = WHAT_TO_SEARCH
    summary = "Follow a cheap sign, and make the costly count in only a few cells of each network."
    home = "mussels"
    controls = (
        Control("n", "Cells to draw, n", "count", 10),
        Control("cheap", "Cheap variable", "variable", "x"),
        Control("measure", "Counts per network", "count", 2, least=2),
        Control("keep", "Most networks", "limit", None, least=2, optional=True),
        Control("slope", "Slope", "number", 0.0, optional=True),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return (DoubleHorvitzThompson,)

    def _start(self, growth: Growth) -> TwoPhases:
        return TwoPhases(growth, self.n, self.measure, self.keep, self.slope)

    def _growth(self, population: Population) -> Growth:
        return CheapGrowth(population, self.threshold, self.neighborhood, sign=self.cheap)

    def _wanted(self) -> str:
        return f"values of {self.cheap}, or their counts where it is known,"

    def _check(self, population: Population) -> None:
        population.variable(self.cheap, "cheap")
        check_cells("n", self.n, population)


@dataclass
class CheapGrowth(Growth):
    sign: str = ""

    @property
    def deciding(self) -> Floats:
        return self.population.variable(self.sign)

    def _kept(self, key: Hashable, make: Callable[[], T], keeper: object = None) -> T:
        return super()._kept((self.sign, key), make, keeper)
