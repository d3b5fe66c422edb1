"""A simple random start whose own counts set the threshold."""

from __future__ import annotations

import dataclasses
import math
from functools import cached_property

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints, Sets
from ...errors import ordinal
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.kernels.initial_units import InitialUnits
from ...estimators.order_statistics import RankedDraws
from ...population.condition import just_above
from ...tables import number
from ..growth import Growth
from .base import Gauge, RuleMarks
from .simple import SimpleStart

_KEPT_CELLS = 2_000_000  # over all the cutoffs whose networks are kept


class RankedStart(SimpleStart, RankedDraws):
    """Its own `growth` adds nothing. That holds until all n cells are drawn and counted."""

    searches_at_once = False
    draw_one, draw, listing = SimpleStart.draw_one, SimpleStart.draw, SimpleStart.listing

    def __init__(self, growth: Growth, n: int, r: int) -> None:
        super().__init__(growth, None, n, replace=False)
        self.r, self.counts = r, self.population.counts.ravel()[self.among.first]
        self._above: dict[float, InitialUnits] = {}

    def _cutoff(self, draws: Ints) -> float:
        """One sample's, or infinity while it is not set."""
        known = len(draws) == self.n and not np.isnan(self.counts[draws]).any()
        return float(self.cutoffs(draws[None, :])[0]) if known else math.inf

    def _growth_above(self, cutoff: float) -> Growth:
        return dataclasses.replace(self.growth, threshold=just_above(cutoff))

    def growth_after(self, draws: Ints) -> Growth:
        return self._growth_above(self._cutoff(draws))

    def units_above(self, cutoff: float) -> InitialUnits:
        if cutoff not in self._above:
            if len(self._above) * self.inside.size > _KEPT_CELLS:
                self._above.clear()
            self._above[cutoff] = SimpleStart(self._growth_above(cutoff), None, self.n, False).units
        return self._above[cutoff]

    def networks_after(self, draws: Ints) -> FinalSample:
        return self.units_above(self._cutoff(draws)).final

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        (text, gauge), cutoff = super().status(draws, complete), self._cutoff(draws)
        if math.isinf(cutoff):
            text = "Count the initial cells." if complete else text
            return f"{text} The search waits for all {self.n:,} counts to set its threshold.", gauge
        rank, c = ordinal(self.r + 1), number(cutoff)
        return f"The {rank} largest count is {c}, so the condition is more than {c}.", gauge

    def marks(self, draws: Ints) -> RuleMarks:
        if math.isinf(cutoff := self._cutoff(draws)):
            return RuleMarks()
        setter = draws[np.argsort(-self.counts[draws], kind="stable")[[self.r]]]
        meaning = f"the cutoff, {number(cutoff)}"
        return RuleMarks(self.cells_of(setter).tolist(), "c", meaning)

    @cached_property
    def units(self) -> InitialUnits:
        units = InitialUnits(self.growth.networks, self.among.members)
        units.final = FinalAboveCutoff(self, units.final)
        return units

    @property
    def drawing(self) -> RankedDraws:  # type: ignore[override]
        return self


class FinalAboveCutoff(FinalSample):
    """What each sample observes at its own cutoff, up to one of the `stages`."""

    def __init__(self, ranked: RankedDraws, initial: FinalSample, stage: int = 2) -> None:
        super().__init__(initial.direct, initial.triggers, initial.members, initial.clusters)
        self._ranked, self._stage = ranked, stage

    @cached_property
    def stages(self) -> tuple[FinalSample, FinalSample, FinalSample]:
        return (
            FinalAboveCutoff(self._ranked, self, 0),
            FinalAboveCutoff(self._ranked, self, 1),
            self,
        )

    @cached_property
    def drawn_networks(self) -> FinalSample:
        return self.stages[1]  # They differ only with one-way links, which this design refuses.

    def total(self, draws: Ints, weights: Floats | None = None) -> Floats:
        result = np.empty(len(draws))
        for rows, units in self._ranked.by_cutoff(draws):
            result[rows] = units.final.stages[self._stage].total(draws[rows], weights)
        return result

    def observed(self, draws: Ints) -> Sets:
        order, parts = [], []
        for rows, units in self._ranked.by_cutoff(draws):
            order.append(rows)
            parts.append(units.final.stages[self._stage].observed(draws[rows]))
        return sparse.csr_array(sparse.vstack(parts, format="csr"))[np.argsort(np.hstack(order))]
