"""One primary unit, and then a simple random sample of the other cells."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Sets, set_sizes, sets
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.kernels.missing import NEVER, FixedDraws, log_miss
from ...estimators.zinger import UnitThenCellDraws
from ...population.layouts import Layout, Partition
from ..growth import Growth
from .removal import Removal


class UnitThenCells(Removal, UnitThenCellDraws):
    """Draws remove nothing but their own cells, so the counts play no part and formulas exist."""

    layout: Partition
    draw, has_formulas = Removal.draw, True

    def __init__(self, growth: Growth, first: Layout, extra: int, weight: float) -> None:
        super().__init__(growth, extra + 1, "units", first)
        self.weight = weight

    @property
    def first_among(self) -> Partition:
        return self.layout

    def caution(self, missing: bool) -> str:
        if missing and self.n == 2:  # Raj's is never missing here.
            return "With one extra cell, only the weight 0.5 has an estimate of the variance."
        return super().caution(missing)

    def inclusion(self, final: FinalSample) -> Floats:
        return np.where(self.inside, final.inclusion(_Missing(self.layout, self.n - 1)), 0)


@dataclass(frozen=True)
class _Missing(FixedDraws):
    """For sets of flat cells, each with the primary units that hold them, numbered after them."""

    layout: Partition
    extra: int

    @property
    def measurable(self) -> bool:
        return self.extra > 0

    def log_miss_sets(self, family: Sets) -> Floats:
        # The unit must be one of those that miss the set. All its cells then lie in the rest.
        layout, cells = self.layout, len(self.layout.unit)
        sizes, kind = np.unique(layout.sizes, return_inverse=True)
        by_size = sets(np.arange(layout.count), kind, (layout.count, len(sizes)))
        missing = np.bincount(kind) - (family[:, cells:] @ by_size).toarray()
        m, q = set_sizes(family[:, :cells]), np.zeros(family.shape[0])
        for count, outside in zip(missing.T, (len(layout.cells) - sizes).tolist(), strict=True):
            extra = min(self.extra, outside)
            q += count * (np.exp(log_miss(outside, extra, False, m)) if extra else 1)
        with np.errstate(divide="ignore"):
            return np.maximum(np.log(q / layout.count), NEVER)
