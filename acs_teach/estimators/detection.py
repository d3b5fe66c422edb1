"""The correction for imperfect detection (after Thompson and Seber 1994; the form is our own).

Each individual is detected with the known chance g, and each cell is counted once. With t and v̂
an unbiased estimator's results from the detected counts d,

    total = t/g        variance = v̂/g² + t(1 − g)/g²

The second term is the luck of detection, which even a census would have. If g differs by cell,
estimate from the values d/g, and add to v̂ the same estimator's total of d(1 − g)/g².
"""

from ..arrays import Floats
from .estimate import Totals

UNCORRECTED = "Biased: it estimates what a crew would detect, and not what is there."


def corrected(found: Totals, g: float) -> Totals:
    return Totals(found.total / g, (found.variance + found.total * (1 - g)) / g**2)


def values_by_cell(d: Floats, g: Floats) -> tuple[Floats, Floats]:
    """The values whose totals are the estimate, and the second term of its variance."""
    return d / g, d * (1 - g) / g**2


def corrected_by_cell(scaled: Totals, luck: Totals) -> Totals:
    return Totals(scaled.total, scaled.variance + luck.total)
