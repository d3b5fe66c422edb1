"""Estimates from two stages (Salehi and Seber 1997; Rocco 2007).

Within primary unit i, Horvitz–Thompson gives its total vᵢ with the variance estimate v̂ᵢ. Across
units the weights dᵢ are Murthy's, which for a fixed number m of the M units are all M/m.

    total = Σ dᵢvᵢ        variance = Murthy's, from the vᵢ, + Σ dᵢv̂ᵢ
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from .base import Estimator
from .estimate import Totals
from .expansion import true_variance
from .horvitz_thompson import HorvitzThompson
from .kernels.missing import EqualChances
from .kernels.stopping import Stopped
from .murthy import Murthy


class TwoStageDraws(ABC):
    """Flat cells in at least m units. `within` is the second stage, as if all units were drawn."""

    m: int
    limit: int
    within: EqualChances

    @abstractmethod
    def by_unit(self, draws: Ints) -> tuple[Ints, Ints]:
        """Each sample's units, padded with -1, and a row of cells for each real one."""

    @abstractmethod
    def fails_without(self, units: Ints, cells: Ints) -> Mask:
        """Whether the rule would fail without each of the units that `by_unit` gives."""


class TwoStageMurthy(Estimator):
    name = label = Murthy.name
    needs = TwoStageDraws
    linear = True

    @cached_property
    def within(self) -> HorvitzThompson:
        return HorvitzThompson(self.units, self.drawing.within)

    def stages(self, draws: Ints) -> tuple[Stopped, Floats, Ints]:
        """The units' totals vᵢ with their weights; then the v̂ᵢ; then the units' numbers."""
        units, cells = self.drawing.by_unit(draws)
        drawn, (v, v_hat) = units >= 0, np.zeros((2, *units.shape))
        v[drawn], v_hat[drawn] = self.within.estimate(cells)
        fails, count = self.drawing.fails_without(units, cells), len(self.drawing.within.units)
        return Stopped.of(v, drawn, fails, count, self.drawing.m), v_hat, units

    def estimate(self, draws: Ints) -> Totals:
        stopped, v_hat, _ = self.stages(draws)
        total, between = stopped.murthy()
        return Totals(total, between + (stopped.weights * v_hat).sum(axis=1))

    def moments(self) -> tuple[float, float]:
        """For a number of units that the counts cannot change."""
        layout, m = self.drawing.within.strata, self.drawing.m
        total, within = self.within.moments()
        between = true_variance(layout.members @ self.units.networks.y, m)
        return total, between + layout.count / m * within


class TwoStageHorvitzThompson(TwoStageMurthy):
    """With no budget, the same sum is the Horvitz–Thompson estimator."""

    name, label = HorvitzThompson.name, HorvitzThompson.label
    linear = True
