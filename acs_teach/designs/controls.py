"""How a design describes its arguments, both to check them and to let a page set them."""

from dataclasses import dataclass
from typing import Any

from ..errors import flag, one_of, whole
from ..population.condition import check_threshold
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


THRESHOLD = Control("threshold", "Threshold", "threshold", 1)
NEIGHBORHOOD = Control("neighborhood", "Neighborhood", "neighborhood", "rook", options=(*NAMED,))
CONDITION = (THRESHOLD, NEIGHBORHOOD)
MINIMUM = Control("minimum", "Fewest draws", "count", 2)
CELLS_TO_DRAW = Control("n", "Cells to draw, n", "count", 10, other_draws=0)
