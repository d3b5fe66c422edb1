"""HH and HT when the condition is on the sum over a window (Mosquin).

Standard: a hot draw finds its network. A cell u can be counted by itself, through a draw in its
window a that is not hot (the set c), or through a network. The first way takes the share
ρ = (1 − q(c))/(1 − q(a)) of its count, and the network takes the rest.

Always search: a draw finds any network within 2r. A cell in a hot window belongs wholly to that
network.

In both, HH is the mean of the n one-draw HT estimates.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Mask, Sets, owners, set_sizes, sets, support
from ..population.neighborhoods import Adjacency, square
from ..population.networks import Networks
from .estimate import Totals
from .hansen_hurwitz import HansenHurwitz
from .horvitz_thompson import HorvitzThompson
from .kernels.final_sample import FinalSample
from .kernels.initial_units import InitialUnits, shares
from .kernels.missing import hit_chance, log_miss


class Windows(InitialUnits):
    """The geometry, which does not depend on n. The units are the cells of the study area."""

    def __init__(self, y: Floats, hot: Mask, inside: Mask, radius: int, always: bool) -> None:
        self.inside, self.radius, self.always = inside, radius, always
        self.networks = Networks(y, hot, Adjacency(inside, square(2 * radius)))
        self.members = self.networks.members[: self.networks.count]
        self.triggers = self._as_units(self.around(self.members, 2) if always else self.members)
        self.occupied = np.flatnonzero(y)

    def around(self, family: Sets, steps: int) -> Sets:
        """For each set, the cells within `steps` radii of it."""
        reach, (height, width) = steps * self.radius, self.inside.shape

        def band(length: int) -> Sets:
            offsets = range(-min(reach, length - 1), min(reach, length - 1) + 1)
            ones = [np.ones(length - abs(offset)) for offset in offsets]
            return sparse.diags(ones, list(offsets))

        # A square is a step along rows, then one along columns.
        wide = family @ sparse.kron(sparse.identity(height), band(width), "csr")
        full = sparse.csr_array(wide @ sparse.kron(band(height), sparse.identity(width), "csr"))
        return _only(full, self.inside.ravel())

    def _singly(self, cells: Ints) -> Sets:
        return sets(np.arange(len(cells)), cells, (len(cells), self.inside.size))

    def _as_units(self, family: Sets) -> Sets:
        return family if self.inside.all() else family[:, np.flatnonzero(self.inside)]

    @cached_property
    def final(self) -> FinalSample:
        direct = self.around(self._singly(np.flatnonzero(self.inside)), 3 if self.always else 1)
        return FinalSample(direct, self.triggers, self.members, self.around(self.members, 3), True)

    @cached_property
    def parts(self) -> tuple[Ints, Sets, Sets]:
        """Each occupied cell's |a| and c, and the occupied cells that each network counts."""
        windows = self.around(self._singly(self.occupied), 1)
        cold = self._as_units(_only(windows, ~self.networks.meets))
        return set_sizes(windows), cold, self.around(self.members, 1)[:, self.occupied]

    def targets(self, n: int) -> tuple[Floats, Sets]:
        """The networks, then the occupied cells: their values and trigger sets."""
        a, cold, counted = self.parts
        c, y, cells = set_sizes(cold), self.networks.y[self.occupied], self.area
        if self.always:
            rho = (a == c).astype(float)
        else:
            rho = hit_chance(log_miss(cells, n, True, c)) / hit_chance(log_miss(cells, n, True, a))
        triggers = sparse.csr_array(sparse.vstack([self.triggers, cold], format="csr"))
        return np.concatenate([counted @ (y * (1 - rho)), y * rho]), triggers


def _only(family: Sets, keep: Mask) -> Sets:
    kept = keep[family.indices]
    if kept.all():
        return support(family)
    return sets(owners(family)[kept], family.indices[kept], family.shape)


class WindowsHansenHurwitz(HansenHurwitz):
    units: Windows
    linear = True

    @cached_property
    def values(self) -> Floats:
        return shares(*self.units.targets(1))


class WindowsHorvitzThompson(HorvitzThompson):
    units: Windows
    linear = True

    @property
    def targets(self) -> tuple[Floats, Sets]:
        return self.units.targets(self.drawing.n[0])

    def estimate(self, draws: Ints) -> Totals:
        if self.units.always:
            return super().estimate(draws)
        patterns, row = self.sums.incidence.hits(draws)
        return Totals(self.sums.total(patterns)[row], np.full(len(draws), np.nan))


class WindowsWithoutJointChances(WindowsHorvitzThompson):
    linear = True
    no_variance = (
        "The sample cannot tell the joint probabilities, so there is no variance estimate."
    )
