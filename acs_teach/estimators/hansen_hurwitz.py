"""t2: the Hansen–Hurwitz estimator (Thompson 1990).

Network k has the total y*ₖ, and mₖ initial units lead to it. Each of them gets an equal share:

    w = Σ y*ₖ/mₖ over the networks that a unit hits
    total = N·mean(w)        variance = N²(1 − n/N)s²/n

For a single cell, w is the mean of its network. With strata, shares go by the sampling fractions
f = nₕ/Nₕ: a cell gets f·y*ₖ / Σ f, the sum being over its network's cells.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Floats
from . import expansion


def textbook(hit: Sequence[Sequence[tuple[float, int]]], N: int) -> tuple[float, float]:
    """From (y*, m) for each network that each initial unit hits."""
    w = [sum(y / m for y, m in networks) for networks in hit]
    return expansion.textbook(w, N)


class HansenHurwitz(expansion.Expansion):
    name, label, aliases = "HH", "t2 · HH", ("t2",)
    linear = True

    @cached_property
    def values(self) -> Floats:
        networks, strata = self.units.networks, self.drawing.strata
        if strata is None:
            return self.units.shares
        f = np.divide(self.drawing.n, self.drawing.units)[strata.unit]
        return f * (networks.totals / np.bincount(networks.label, f))[networks.label]
