"""How a design describes its arguments, both to check them and to let a page set them."""

from dataclasses import dataclass
from typing import Any

from ..errors import InputError, flag, one_of, plural, whole
from ..population.condition import check_threshold
from ..population.grid import Population
from ..population.layouts import check_layout
from ..population.neighborhoods import NAMED, check_neighborhood


@dataclass(frozen=True)
class Control:
    """One argument. `start` is what a page offers first.

    `kind` is "count", "limit" (a count or None), "counts" (one count, or a list), "flag",
    "choice", "layout", "threshold" or "neighborhood". A count can follow the number of clicks if
    it gives `other_draws`: how many draws a sample has besides those that it counts.
    """

    name: str
    label: str
    kind: str
    start: Any
    least: int = 1
    options: tuple[str, ...] = ()
    other_draws: int | None = None

    def check(self, value: Any) -> Any:
        """The value in its standard form, or an error."""
        match self.kind:
            case "limit" if value is None:
                return None
            case "counts" if isinstance(value, tuple | list) or getattr(value, "ndim", 0) == 1:
                return tuple(whole(self.name, each, self.least) for each in value)
            case "flag":
                return flag(self.name, value)
            case "choice":
                return one_of(self.name, value, self.options)
            case "layout":
                return check_layout(value)
            case "threshold":
                return check_threshold(value)
            case "neighborhood":
                return check_neighborhood(value)
        return whole(self.name, value, self.least)


def grid_shape(value: Any) -> tuple[int, ...] | None:
    """The shape of population that an argument is made for, if it fits no other."""
    return value.arguments if getattr(value, "kind", "") == "labels" else None


def check_at_most(name: str, value: int, most: int, fact: str, least: int = 1) -> None:
    """`fact` reads like "this layout has 20 strips"."""
    if value > most:
        raise InputError(f"{name}={value}, but {fact}. Choose {name} from {least} to {most}.")


def check_cells(name: str, value: int, population: Population) -> None:
    check_at_most(
        name, value, population.size, f"the population has {plural(population.size, 'cell')}"
    )


THRESHOLD = Control("threshold", "Threshold", "threshold", 1)
NEIGHBORHOOD = Control("neighborhood", "Neighborhood", "neighborhood", "rook", options=(*NAMED,))
CONDITION = (THRESHOLD, NEIGHBORHOOD)
MINIMUM = Control("minimum", "Fewest draws", "count", 2)
CELLS_TO_DRAW = Control("n", "Cells to draw, n", "count", 10, other_draws=0)
