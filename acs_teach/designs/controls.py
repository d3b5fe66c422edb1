"""How a design describes its arguments, both to check them and to let a page set them."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..errors import InputError, brief, flag, one_of, plural, real, whole
from ..population.condition import check_threshold
from ..population.grid import Population
from ..population.grid_checks import MAX_COUNT
from ..population.layouts import check_layout
from ..population.neighborhoods import NAMES, check_neighborhood


class NumberGrid(tuple[tuple[float, ...], ...]):
    """Rows of numbers that a design can compare, hash and save."""

    @classmethod
    def of(cls, name: str, value: Any) -> Self:
        with suppress(TypeError, ValueError, OverflowError):
            grid = np.atleast_2d(np.array(value, float))
            if grid.ndim == 2 and grid.size and ((grid >= 0) & (grid <= MAX_COUNT)).all():
                return cls(map(tuple, grid.tolist()))
        raise InputError(
            f"{name}={brief(value)}, but it must be a grid with a finite number, 0 or more, for "
            "every cell, such as [[1, 2], [4, 1]]."
        )

    def __repr__(self) -> str:
        return f"<{len(self)}×{len(self[0])} numbers>"


@dataclass(frozen=True)
class Control:
    """One argument. `start` is what a page offers first.

    `kind` is "count", "limit" (a count or None), "counts" (one count, or a list), "flag",
    "choice", "grid" (a choice, a variable's name, or a number for each cell), "layout" (which may
    be None if it starts so), "share" (from 0 to 1), "threshold" or "neighborhood". A count can
    follow the number of clicks if it gives `other_draws`: how many draws a sample has besides those
    that it counts.

    A "number" is any number, and a "variable" is the name of one of the population's.

    An `optional` one stays among the folded settings, and out of a design's printed and saved forms
    while it has its `start`, which must be its default.
    """

    name: str
    label: str
    kind: str
    start: Any
    least: int = 1
    options: tuple[str, ...] = ()
    other_draws: int | None = None
    optional: bool = False

    def is_stated(self, design: Any) -> bool:
        return not (self.optional and getattr(design, self.name) == self.start)

    def choices(self, population: Population) -> tuple[str, ...]:
        """The names that it can take on this population."""
        own = population.variables if self.kind in ("grid", "variable") else ()
        return tuple(dict.fromkeys((*self.options, *own)))

    def check(self, value: Any) -> Any:
        """The value in its standard form, or an error."""
        match self.kind:
            case "limit" if value is None:
                return None
            case "counts" if isinstance(value, tuple | list) or getattr(value, "ndim", 0) == 1:
                return tuple(whole(self.name, each, self.least) for each in value)
            case "flag":
                return flag(self.name, value)
            case "grid":
                return value if isinstance(value, str) else NumberGrid.of(self.name, value)
            case "choice":
                return one_of(self.name, value, self.options)
            case "layout":
                return None if value is self.start is None else check_layout(value)
            case "share":
                return check_share(self.name, value)
            case "number":
                return real(self.name, value)
            case "variable":
                return check_name(self.name, value)
            case "threshold":
                return check_threshold(value)
            case "neighborhood":
                return check_neighborhood(value)
        return whole(self.name, value, self.least)


def check_name(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name}={brief(value)}, but it must be a variable's name, in quotes.")
    return value


def check_share(name: str, value: Any) -> float:
    if not 0 <= (share := real(name, value)) <= 1:
        raise InputError(f"{name}={share:g}, but it must lie from 0 to 1, such as 0.5.")
    return share


def grid_shape(value: Any) -> tuple[int, ...] | None:
    """The shape of population that an argument is made for, if it fits no other."""
    if isinstance(value, NumberGrid):
        return len(value), len(value[0])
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
NEIGHBORHOOD = Control("neighborhood", "Neighborhood", "neighborhood", "rook", options=NAMES)
CONDITION = (THRESHOLD, NEIGHBORHOOD)
MINIMUM = Control("minimum", "Fewest draws", "count", 2)
CELLS_TO_DRAW = Control("n", "Cells to draw, n", "count", 10, other_draws=0)
