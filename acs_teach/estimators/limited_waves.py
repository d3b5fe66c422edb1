"""Hansen–Hurwitz when the search stops after S waves, as field crews work it. It is biased.

Let B(u) be the cell u and, if u meets the condition, the cells within S waves of it that meet it
too. The mean of B(u) takes the place of the network's mean:

    w(u) = the mean of B(u)        total = N·mean(w)

A cell in the middle of a network lies in more of these sets than one on its rim, so it counts for
more, and the w no longer add up to the total.
"""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Sets, members, set_sizes, sets, support
from ..errors import TooLargeError
from ..population.networks import Networks
from .expansion import Expansion
from .hansen_hurwitz import HansenHurwitz
from .kernels.final_sample import FinalSample
from .kernels.initial_units import InitialUnits

MAX_REACHED = 10_000_000


class UnitsWithinWaves(InitialUnits):
    """Single cells. Each that meets the condition leads to a cluster of its own."""

    def __init__(self, networks: Networks, cells: Sets, overlap: bool, waves: int) -> None:
        super().__init__(networks, cells, overlap)
        self.waves = waves

    @cached_property
    def reached(self) -> Sets:
        """For each cell that meets the condition, the cells observed because of it."""
        hot, size = self.networks.hot, len(self.networks.y)
        step = sets(*self.networks.adjacency.pairs(hot), (size, size))
        reached = new = sets(np.arange(len(hot)), hot, (len(hot), size))
        for _ in range(self.waves):
            wider = support(reached + new @ step)
            if wider.nnz == reached.nnz:
                break
            if wider.nnz > MAX_REACHED:
                raise TooLargeError(
                    f"max_waves={self.waves} around each of {len(hot):,} cells that meet the "
                    f"condition passes the limit of {MAX_REACHED:,} cells in all. Choose fewer "
                    "waves, no limit on them, or a higher threshold."
                )
            reached, new = wider, wider - reached
        return reached

    @cached_property
    def patches(self) -> Sets:
        """B(u), for the same cells."""
        hot = self.networks.hot
        which, cells = members(self.reached, np.arange(len(hot)))
        keep = self.networks.meets[cells]
        return sets(which[keep], cells[keep], self.reached.shape)

    @cached_property
    def final(self) -> FinalSample:
        triggers = self.by_cell[self.networks.hot]
        return FinalSample(self.cells, triggers, self.patches, self.reached, self.overlap)

    @cached_property
    def patch_sums(self) -> tuple[Floats, Ints]:
        """The total and the size of B(u), for each unit."""
        y, hot, cell = self.networks.y, self.networks.hot, self.cells.indices
        totals, sizes = y.copy(), np.ones(len(y), np.intp)
        totals[hot], sizes[hot] = self.patches @ y, set_sizes(self.patches)
        return totals[cell], sizes[cell]


class HansenHurwitzWithinWaves(Expansion):
    name, label = HansenHurwitz.name, HansenHurwitz.label
    bias = "Biased: it takes the part of a network that the waves reach for the whole."
    units: UnitsWithinWaves

    @cached_property
    def values(self) -> Floats:
        return np.divide(*self.units.patch_sums)
