"""One finished sample's estimates of a second variable, of a ratio, and of what was missed.

The counts decide the networks and the weights. Each of these applies the same weights to other
values, so each needs an estimator that is `linear`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError, plural, real
from ..population.detection import chances
from ..population.measure import Measure, check_apart
from ..population.variables import COUNT, column_name
from . import detection, estimator_name
from .base import NEGATIVE, Estimator
from .estimate import Estimate, Totals
from .ratio import BIASED, Ratio, RatioParts, ratio_values, ratios


def linear_names(kinds: Iterable[type[Estimator]], measure: Measure) -> tuple[str, ...]:
    """The names of those that serve a measure, or an error if there are none."""
    kinds = tuple(kinds)
    names = tuple(kind.name for kind in kinds if kind.linear)
    if not names:
        which = " and ".join(kind.name for kind in kinds)
        raise InputError(
            f"{measure.use} is not offered with this design, since its {which} has not been "
            "proved unbiased in that use. Choose another design, such as a simple random start."
        )
    return names


def linear_name(kinds: Iterable[type[Estimator]], name: Any, measure: Measure) -> str:
    """The standard spelling of an estimator's name, if it serves the measure."""
    by_name = {kind.name: kind for kind in kinds}
    name = estimator_name(name, tuple(by_name))
    if name not in (offered := linear_names(by_name.values(), measure)):
        why = "is biased already" if by_name[name].bias else "has not been proved in that use"
        raise InputError(
            f"{measure.use} is not offered with {name}, which {why}. "
            f"Choose one of {', '.join(offered)}."
        )
    return name


class Measurements(ABC):
    """`counts` and `variables` have one shape, and `seen` marks the cells that were visited.

    `known_totals` are the true totals of the variables that were known beforehand.
    """

    def __init__(
        self,
        kinds: Iterable[type[Estimator]],
        draws: Ints,
        counts: Floats,
        variables: Mapping[str, Floats],
        seen: Mask,
        known_totals: Mapping[str, float],
    ) -> None:
        self.kinds, self.draws, self.counts, self.variables = tuple(kinds), draws, counts, variables
        self.seen, self.known_totals = seen, known_totals

    @abstractmethod
    def estimator(self, name: str, values: Floats) -> Estimator:
        """The estimator, set up to add these values in place of the counts."""

    @abstractmethod
    def result(self, estimator: Estimator) -> Estimate:
        """Its estimate from this sample."""

    @abstractmethod
    def gaps(self, missing: Mask) -> str:
        """These cells, as a user knows them."""

    def totals(self, name: str, values: Floats) -> Totals:
        return self.estimator(name, values).estimate(self.draws[None, :])

    def column(self, name: str, argument: str, given: Any) -> tuple[str, Floats]:
        """A variable's name and values, if it was measured wherever the estimator needs it."""
        found = column_name(argument, COUNT if given is None else given, self.variables)
        values = self.counts if found == COUNT else self.variables[found]
        missing = self.seen & np.isnan(values)
        if missing.any() and self.totals(name, missing.astype(float)).total[0]:
            raise InputError(
                f"{name} needs {found} in every initial cell, even an empty one, and throughout "
                f"the networks found. It is missing in {plural(int(missing.sum()), 'cell')} that "
                f"the survey visited: {self.gaps(missing)}. Fill in those that count."
            )
        return found, np.where(self.seen, np.nan_to_num(values), 0.0)

    def chances(self, measure: Measure) -> float | Floats:
        return chances(measure.detection, self.counts, self.variables)

    def estimate(self, name: Any, measure: Measure) -> Estimate:
        name = linear_name(self.kinds, name, measure)
        values = self.column(name, "of", measure.of)[1]
        usual = self.result(self.estimator(name, values))
        if measure.to is not None:
            return self.ratio(name, measure).as_estimate(usual.cells)
        if measure.detection is None:
            return usual
        g = self.chances(measure)
        if not measure.corrected:
            return replace(usual, biased=True, note=f"{detection.UNCORRECTED} {usual.note}".strip())
        if isinstance(g, float):
            totals = detection.corrected(self.totals(name, values), g)
        else:
            parts = (self.totals(name, each) for each in detection.values_by_cell(values, g))
            totals = detection.corrected_by_cell(*parts)
        return self._with(usual, totals)

    def ratio_parts(self, name: str, measure: Measure) -> tuple[str, str, RatioParts]:
        (of, y), (to, x) = self.column(name, "of", measure.of), self.column(name, "to", measure.to)
        check_apart(of, to)
        s, values = ratio_values(y, x)
        return of, to, ratios(s, lambda i: self.totals(name, values[i]))

    def ratio(self, name: Any, measure: Measure, known_total: Any = None) -> Ratio:
        if measure.to is None:
            raise InputError('A ratio needs something to divide by. Name it, as in to="cover".')
        name = linear_name(self.kinds, name, measure)
        of, to, parts = self.ratio_parts(name, measure)
        known = self.known_totals.get(to, math.nan)
        known = known if known_total is None else real("known_total", known_total)
        usual = self.result(self.estimator(name, self.column(name, "to", to)[1]))
        noted = self._with(usual, Totals(parts.value, parts.variance))
        notes = [BIASED, noted.note]
        if math.isnan(noted.total):
            notes.insert(0, f"The estimated total of {to} is 0, so the ratio does not exist.")
        elif math.isnan(known):
            notes.append(f"There is no total, since that of {to} is not known.")
        note = " ".join(filter(None, notes))
        return Ratio(name, of, to, noted.total, noted.var_total, known, note, usual.t_df)

    @staticmethod
    def _with(usual: Estimate, totals: Totals) -> Estimate:
        """Other figures from the same sample, whose variance may have another sign."""
        total, variance = (float(part[0]) for part in totals)
        notes = [usual.note.replace(NEGATIVE, "").strip(), NEGATIVE if variance < 0 else ""]
        return replace(usual, total=total, var_total=variance, note=" ".join(filter(None, notes)))
