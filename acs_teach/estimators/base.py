"""What every estimator is."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from ..arrays import Ints
from ..progress import progress
from .estimate import Estimate, Totals
from .kernels.initial_units import InitialUnits

NEGATIVE = (
    "The variance estimate is negative, so there is no standard error. It is right on average "
    "over all samples, and this sample falls below zero."
)


class Estimator(ABC):
    """An estimator of the total, set up for some initial `units` and a way of `drawing` them.

    A subclass that keeps the name is the same estimator in the form that other draws call for.
    """

    name: ClassVar[str]
    label: ClassVar[str]  # on a page
    aliases: ClassVar[tuple[str, ...]] = ()
    needs: ClassVar[type]  # the kind of drawing that its formula holds for
    improves: ClassVar[type[Estimator] | None] = None  # the `plain` estimator that it averages
    bias: ClassVar[str] = ""  # why it is biased, if it is
    no_variance: ClassVar[str] = ""  # why no number of draws gives it a variance estimate
    uses_order: ClassVar[bool] = False
    # Whether it stays unbiased for any values put in place of the counts, negative ones too. The
    # listing proves that of each class that says so, and no subclass inherits it.
    linear: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        cls.linear = vars(cls).get("linear", False)

    def __init__(self, units: InitialUnits, drawing: Any, plain: Any = None) -> None:
        if not isinstance(drawing, self.needs):
            raise TypeError(
                f"{type(self).__name__} needs {self.needs.__name__}, but this design's start gives "
                f"{type(drawing).__name__}. Take it out of the design's estimators."
            )
        self.units = units
        self.drawing: Any = drawing
        self.plain: Any = self.improves(units, drawing) if self.improves and not plain else plain

    @abstractmethod
    def estimate(self, draws: Ints) -> Totals:
        """The total and its variance estimate for each row of draws. Short rows end in -1."""

    def moments(self) -> tuple[float, float] | None:
        """Its true mean and variance over all samples, where a formula gives them."""
        return None

    @progress("Estimating")
    def result(
        self, draws: Ints, cells: int, caution: Callable[[bool], str], t_df: float
    ) -> Estimate:
        """The estimate from one sample. `caution` is told whether the variance is missing."""
        total, variance = (float(part[0]) for part in self.estimate(draws[None, :]))
        notes = [self.bias, self.no_variance or caution(math.isnan(variance))]
        note = " ".join(filter(None, [*notes, NEGATIVE if variance < 0 else ""]))
        return Estimate(self.name, total, variance, cells, note, bool(self.bias), t_df=t_df)


def set_up(
    kinds: Iterable[type[Estimator]], units: InitialUnits, drawing: Any
) -> dict[str, Estimator]:
    """Estimators by name. One that improves another shares that one's work."""
    made: dict[Any, Estimator] = {}
    for kind in kinds:
        made[kind] = kind(units, drawing, made.get(kind.improves))
    return {each.name: each for each in made.values()}


def too_few_draws(missing: bool, noun: str = "draw") -> str:
    return f"One {noun} gives no unbiased estimate of the variance." if missing else ""
