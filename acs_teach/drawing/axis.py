"""From values to positions along an axis, with round numbers for its ticks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..tables import number


class Reference(NamedTuple):
    """A dashed line at a value, such as the truth or a budget. `label` is written as given."""

    value: float
    label: str
    color: str = "ink"


def nice_step(span: float, count: int) -> float:
    """The round step that divides `span` into at most about `count` parts."""
    power = 10 ** math.floor(math.log10(span / count))
    return next(power * m for m in (1, 2, 5, 10) if power * m * count >= span * 0.999)


@dataclass(frozen=True)
class Axis:
    """`scale` is "linear", "log", or "root", which stretches small values.

    `names` are written in place of the ticks' numbers. A `whole` axis carries whole numbers only.
    """

    low: float
    high: float
    ticks: tuple[float, ...]
    scale: str = "linear"
    names: tuple[str, ...] = ()
    whole: bool = False

    @classmethod
    def covering(cls, *values: Any, zero: bool = True, whole: bool = False) -> Axis:
        """An axis with round ends for these numbers or arrays, and for zero unless told not to."""
        known = _finite([0, *values] if zero else values)
        low, high = (float(known.min()), float(known.max())) if len(known) else (0, 0)
        if high - low <= 1e-9 * abs(high):
            low, high = min(low, 0), max(high, 0) + (0 if high else 1)
        step = nice_step(high - low, 8)
        step = math.ceil(step) if whole else step
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        ticks = tuple(k * step for k in range(first, last + 1))
        return cls(ticks[0], ticks[-1], ticks, whole=whole)

    @classmethod
    def logarithmic(cls, *values: Any) -> Axis:
        """An axis on which equal ratios are equal steps, for the positive ones of these numbers."""
        known = _finite(values)
        known = known[known > 0] if (known > 0).any() else np.ones(1)
        low, high = float(known.min()), float(known.max())
        steps = (1, 1.4, 2, 3, 5, 7) if high / low < 6 else (1, 2, 5) if high / low < 200 else (1,)
        powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
        rounds = [step * 10.0**power for power in powers for step in steps]
        first = max(i for i, value in enumerate(rounds) if value <= low * (1 + 1e-9))
        last = min(i for i, value in enumerate(rounds) if value >= high * (1 - 1e-9))
        ticks = tuple(rounds[first : max(last, first + 1) + 1])
        return cls(ticks[0], ticks[-1], ticks, "log")

    @classmethod
    def named(cls, names: Sequence[str]) -> Axis:
        """Categories, at 0, 1, 2 and so on."""
        return cls(-0.5, len(names) - 0.5, tuple(range(len(names))), names=tuple(names))

    def stretched(self) -> Axis:
        """The same range with small values spread out. It must start at zero."""
        inner = (float(f"{self.high * (k / 5) ** 2:.1g}") for k in range(1, 5))
        return Axis(0, self.high, (0, *inner, self.high), "root")

    @property
    def labels(self) -> tuple[str, ...]:
        return self.names or tuple(map(number, self.ticks))

    def place(self, values: Any) -> Floats:
        """0 at the low end and 1 at the high end."""
        if self.scale == "log":
            return np.log(np.maximum(values, 1e-300) / self.low) / math.log(self.high / self.low)
        low, high = float(self.low), float(self.high)  # numpy 1 takes a huge int for an object.
        share = (np.asarray(values, float) - low) / (high - low)
        return np.sign(share) * np.sqrt(np.abs(share)) if self.scale == "root" else share


def _finite(values: Sequence[Any]) -> Floats:
    flat = np.concatenate([np.zeros(0), *(np.ravel(each) for each in values)])
    return flat[np.isfinite(flat)]
