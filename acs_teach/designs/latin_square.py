"""A start with one cell in each row and column, and one more (Borkowski 1999)."""

from dataclasses import dataclass

from ..errors import InputError, plural
from ..estimators.latin_square import HansenHurwitzInSquare, HorvitzThompsonInSquare
from ..population.grid import Population
from .base import NeighborDesign
from .controls import CONDITION
from .growth import Growth
from .questions import WHERE_TO_START
from .rule import Estimators
from .starts.square import SquareStart


@dataclass(frozen=True, repr=False)
class LatinSquare(NeighborDesign):
    """Draw one cell in each row and column of a square grid, and then one more.

    The extra cell lets any two cells be drawn together, which a variance estimate needs. Chosen
    cells are given with those of the square first, and the extra one last.

    Parameters
    ----------
    threshold, neighborhood
        As in `SimpleRandom`.

    Notes
    -----
    HT's work doubles with each column that networks span, and past 16 it raises `TooLargeError`.
    HH has no limit. The idea is credited to Borkowski (1999). These forms are our own derivation,
    and have not been compared with that paper.

    Examples
    --------
    >>> import acs_teach as acs
    >>> pond = acs.Population([[3, 5, 0], [0, 0, 0], [0, 1, 2]])
    >>> sample = acs.LatinSquare(threshold=2).sample(pond, [(0, 0), (1, 1), (2, 2), (2, 1)])
    >>> round(sample.estimate("HH").total, 6)  # 9 × the mean of 4, 0, 2 and 1
    15.75
    """

    title = "Latin square plus one"
    question = WHERE_TO_START
    summary = "Spread the start evenly, with one cell in every row and column of a square grid."
    controls = CONDITION
    home = "thompson1991"

    def _estimators(self) -> Estimators:
        return HansenHurwitzInSquare, HorvitzThompsonInSquare

    def _start(self, growth: Growth) -> SquareStart:
        return SquareStart(growth)

    def _check(self, population: Population) -> None:
        rows, columns = population.shape
        if rows != columns or rows < 2:
            raise InputError(
                f"A Latin square needs as many rows as columns, 2 or more, but this grid is "
                f"{rows:,} × {columns:,}. Choose a square population, or a stratified start."
            )
        if outside := rows * columns - population.size:
            raise InputError(
                f"A Latin square needs the whole grid, but this has {plural(outside, 'cell')} "
                "outside the study area. Choose a full square, or a stratified start."
            )
