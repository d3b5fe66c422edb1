"""t3: the Horvitz–Thompson estimator (Thompson 1990).

Network k has the total y*ₖ, and the set Tₖ of initial units leads to it. With q(T) the chance
that no draw falls in T,

    πₖ = 1 − q(Tₖ)        πₖₗ = 1 − q(Tₖ) − q(Tₗ) + q(Tₖ ∪ Tₗ)

    total    = Σ y*ₖ/πₖ                          over the distinct networks hit
    variance = ΣΣ y*ₖy*ₗ(1/(πₖπₗ) − 1/πₖₗ)       over the same

The true variance is ΣΣ y*ₖy*ₗ(πₖₗ/(πₖπₗ) − 1) over all networks.
"""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

from ..arrays import Floats, Ints, Sets
from .base import Estimator
from .estimate import Totals
from .kernels.missing import EqualChances, FixedDraws
from .kernels.pair_sums import PairSums, PairSumsBySize, one_sample


def textbook(
    hit: list[tuple[float, set[int]]], q: Callable[[set[int]], float]
) -> tuple[float, float]:
    """From (y*, T) for each distinct network hit."""

    def pi(S: set[int], T: set[int]) -> float:
        return 1 - q(S) - q(T) + q(S | T)

    total = sum(y / pi(T, T) for y, T in hit)
    terms = (x * y * (1 / (pi(S, S) * pi(T, T)) - 1 / pi(S, T)) for x, S in hit for y, T in hit)
    return total, sum(terms)


class HorvitzThompson(Estimator):
    name, label, aliases = "HT", "t3 · HT", ("t3",)
    needs: ClassVar[type] = FixedDraws
    linear = True

    @property
    def targets(self) -> tuple[Floats, Sets]:
        """y* and T for everything that the draws can hit."""
        return self.units.networks.totals, self.units.triggers

    @cached_property
    def sums(self) -> PairSums:
        kind = PairSumsBySize if isinstance(self.drawing, EqualChances) else PairSums
        return kind(*self.targets, self.drawing)

    def estimate(self, draws: Ints) -> Totals:
        alone = one_sample(*self.targets, self.drawing, draws[0]) if len(draws) == 1 else None
        return alone or self.sums.estimate(draws)

    def moments(self) -> tuple[float, float]:
        return float(self.units.networks.y.sum()), self.sums.true_variance()
