"""What a survey estimates, when that is not simply the total of the counts that it makes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError, plural
from .detection import chances
from .grid import Population, check_population
from .variables import COUNT, column_name


@dataclass(frozen=True)
class Measure:
    """The total `of` a variable, perhaps by its ratio `to` another; or counts with a `detection`.

    Unless `corrected`, the estimates take no notice of what was missed.
    """

    of: Any = None
    to: Any = None
    detection: Any = None
    corrected: bool = True

    def __post_init__(self) -> None:
        if self.detection is not None and (self.of is not None or self.to is not None):
            raise InputError(
                "detection= corrects the counts alone, since nothing says how a missed individual "
                "changes another variable. Leave it out with a second variable."
            )

    def __bool__(self) -> bool:
        return self.use != ""

    @property
    def use(self) -> str:
        """What it is called in a refusal."""
        if self.detection is not None:
            return "A correction for detection"
        return "A ratio" if self.to is not None else "" if self.of is None else "A second variable"


PLAIN = Measure()


class Measured(Population):
    """The same population, for estimators that add up the grid `summed` in place of the counts.

    The counts still decide the networks. `total` and `mean` are those of `summed`.
    """

    def __init__(self, population: Population, summed: Floats, measure: Measure = PLAIN) -> None:
        vars(self).update(vars(population))
        self.summed, self.total = summed, float(summed.sum())
        self.measure = measure


def measured(population: Population, measure: Measure) -> Population:
    """A whole population, set up for the long run of some measure."""
    if not measure:
        return population
    counts, variables = check_population(population).counts, population.variables
    if measure.detection is not None:
        g = chances(measure.detection, counts, variables)
        return Measured(population, counts, Measure(detection=g, corrected=measure.corrected))
    of = column_name("of", COUNT if measure.of is None else measure.of, variables)
    to = None if measure.to is None else column_name("to", measure.to, variables)
    for name in variables.keys() & {of, to or of}:
        require_measured(population, name)
    check_apart(of, to)
    if to is not None and not column(population, to).any():
        raise InputError(f"No ratio to {to} exists, since it is 0 in every cell. Choose another.")
    if of == COUNT and to is None:
        return population
    return Measured(population, column(population, of), Measure(of, to))


def measure_of(population: Population) -> Measure:
    return population.measure if isinstance(population, Measured) else PLAIN


def column(population: Population, name: str) -> Floats:
    return population.counts if name == COUNT else population.variables[name]


def check_apart(of: str, to: str | None) -> None:
    if of == to:
        raise InputError(f"The ratio of {of} to {to} is always 1. Choose two different variables.")


def require_measured(population: Population, name: str) -> None:
    if gaps := int(np.isnan(population.variable(name)).sum()):
        raise InputError(
            f"What all samples give depends on {name} in every cell, but it was not measured in "
            f"{plural(gaps, 'cell')}. With field data, use design.sample and its estimates."
        )
