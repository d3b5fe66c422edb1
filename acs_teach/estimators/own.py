"""A learner's own estimator: a function from an `Observed` sample to an estimate of the mean.

It may return a pair instead: that estimate, and an estimate of its variance.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeAlias

import numpy as np

from ..arrays import Ints, set_sizes
from ..errors import InputError, OwnCodeError
from ..progress import counted
from .as_if_fixed import HansenHurwitzAsIfFixed
from .base import Estimator
from .estimate import Estimate, Totals
from .hansen_hurwitz import HansenHurwitz
from .kernels.initial_units import InitialUnits
from .observed import Observed, Observer, looked_at
from .own_code import Guarded, as_number, name_of

NameOrFunction: TypeAlias = str | Callable[[Any], Any]
OWN = "own"  # stands for any of them, as a color and in saved work
_LINES = 2_000_000
_NO_VARIANCE = "It gives no variance estimate. To give one, return a pair: (mean, variance)."


class OwnName(str):
    """Such as "your median". It carries its function wherever the names of estimators go."""

    function: Callable[[Observed], Any]

    def __new__(cls, function: Callable[[Observed], Any]) -> Self:
        name = super().__new__(cls, f"your {name_of(function)[:18] or 'estimator'}")
        name.function = function
        return name

    def __getnewargs__(self) -> tuple[Any]:
        return (self.function,)

    def __eq__(self, other: object) -> bool:
        # A function that is written again keeps its name, and must not keep its results.
        if isinstance(other, OwnName):
            return self.function is other.function
        return str(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def plain_name(name: str) -> str:
    """The name under which an estimator has its color, and is saved."""
    return OWN if isinstance(name, OwnName) else name


def takes_own(kinds: Iterable[type[Estimator]], units: InitialUnits) -> bool:
    """Whether each draw is one cell, whose whole network is then observed, as HH needs."""
    whole = not {HansenHurwitz, HansenHurwitzAsIfFixed}.isdisjoint(kinds)
    return whole and type(units) is InitialUnits and bool((set_sizes(units.cells) == 1).all())


def refusal(name: str) -> InputError:
    return InputError(
        f"This design cannot take {name}. It must offer HH, draw single cells and observe their "
        "whole networks, with no second variable and no missed animals. Use one such as "
        "acs.SimpleRandom(n=10)."
    )


def as_pair(value: Any) -> tuple[float, float]:
    """What a function returned, as a mean and a variance estimate, which may be nan."""
    if not (isinstance(value, tuple) and len(value) == 2):
        return as_number(value), math.nan
    unknown = isinstance(value[1], float) and math.isnan(value[1])
    return as_number(value[0]), math.nan if unknown else as_number(value[1])


class OwnEstimator(Estimator):
    """`reads` names the arrays of a sample that the function has been seen to look at."""

    needs = object

    def __init__(self, units: InitialUnits, drawing: Any, name: OwnName) -> None:
        super().__init__(units, drawing)
        self.name = self.label = name  # type: ignore[misc]
        self.reads: set[str] = set()
        self._call, self._observe = (
            Guarded(name.function, _LINES),
            Observer(units.networks, units.area),
        )
        self._cell_of: list[int] = units.cells.indices.tolist()
        self._known: dict[tuple[int, ...], tuple[float, float]] = {}

    def estimate(self, draws: Ints) -> Totals:
        with self._call.quiet():
            rows = map(tuple, counted(draws.tolist(), "calls"))
            pairs = [self._known.get(row) or self._one(row) for row in rows]
        mean, variance = np.array(pairs).reshape(-1, 2).T
        return Totals(mean * self.units.area, variance * self.units.area**2)

    def needs_no_more(self, draws: Ints) -> bool:
        """Whether the function reads nothing new on these samples. Its results are kept."""
        before, self._known = len(self.reads), {}
        with self._call.quiet():
            for row in map(tuple, counted(draws.tolist(), "calls")):
                self._known[row] = self._one(row)
                if len(self.reads) > before:
                    return False
            if not np.allclose(self._one(row), self._known[row], 1e-9, equal_nan=True):
                raise OwnCodeError(
                    f"{self.name} gave two answers for one sample, so it has no exact "
                    "distribution. Let it depend on the sample alone."
                )
        return True

    def _one(self, draws: tuple[int, ...]) -> tuple[float, float]:
        cells = [self._cell_of[unit] for unit in draws if unit >= 0]
        sample = self._observe(cells)
        try:
            pair = as_pair(self._call(sample))
        except OwnCodeError as error:
            runs = Counter(sample.initial.tolist()).items()
            counts = [f"{y:g} ({times} times)" if times > 1 else f"{y:g}" for y, times in runs]
            held = ", ".join(counts[:12]) + (" and more" if len(counts) > 12 else "")
            text = f"Y{self.name[1:]} fails when the drawn cells hold {held}. {error}"
            raise OwnCodeError(text) from error.__cause__
        self.reads |= looked_at(sample)
        return pair

    def result(
        self, draws: Ints, cells: int, caution: Callable[[bool], str], t_df: float
    ) -> Estimate:
        return super().result(draws, cells, lambda missing: _NO_VARIANCE if missing else "", t_df)
