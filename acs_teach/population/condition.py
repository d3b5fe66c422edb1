"""The condition: a count of at least some threshold, or of anything more than 0."""

import sys
from typing import Any

from ..arrays import Floats, Mask
from ..errors import InputError, brief, real

MORE_THAN_ZERO = sys.float_info.min  # "at least the smallest number" needs no rule of its own
_ROUNDING = 1e-13


def meets(values: Floats, threshold: float) -> Mask:
    """0.1 + 0.7 meets 0.8, as 1 + 7 meets 8: the units of the counts must not matter."""
    return values >= threshold * (1 - _ROUNDING if threshold > 0 else 1)


def just_above(value: float) -> float:
    """The threshold that is met by more than `value`, and not by what only rounding sets apart."""
    return max(value * (1 + 10 * _ROUNDING), MORE_THAN_ZERO)


def is_more_than_zero(value: Any) -> bool:
    return isinstance(value, str) and "".join(value.lower().split()) in (">0", "morethan0")


def check_threshold(value: Any) -> float:
    if is_more_than_zero(value):
        return MORE_THAN_ZERO
    if isinstance(value, str):
        raise InputError(
            f"threshold={brief(value)}, but it must be a number, or '>0' for any count above zero."
        )
    return real("threshold", value, infinite=True)


def written(value: float, digits: int = 6) -> str:
    """A threshold, or any other setting, as one would type it."""
    return ">0" if value == MORE_THAN_ZERO else f"{value:.{digits}g}"
