"""Variance estimates from a single primary unit (Netharn 2009, chapter 3). Both are biased.

Each cell of the unit is tagged with its network k and that network's share sₖ = yₖ/|Tₖ|.
For t1, every cell is its own network. With N units in all, on the scale of the total:

    split:  N(N − 1)·p·s²(group sums), a group's sum being Σ sₖ/hₖ over the networks it touches,
            where hₖ of the p groups touch network k
    paired: N(N − 1)·Σ(difference within a pair)², a cell's value being sₖ over the number of
            the unit's cells in network k
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from .expansion import spread


def group_sums(share: Floats, network: Ints) -> Floats:
    """One row of `share` and `network` for each group."""
    sums = np.zeros(len(network))
    for k in np.unique(network[share != 0]):
        touching = (network == k).any(axis=1)
        sums += touching * share[network == k][0] / touching.sum()
    return sums


def split(sums: Floats, units: int) -> float:
    return float(units * (units - 1) * len(sums) * spread(sums))


def pair_differences(share: Floats, network: Ints) -> Floats:
    """One row of `share` and `network` for each pair."""
    _, index, cells = np.unique(network.ravel(), return_inverse=True, return_counts=True)
    value = share / cells[index].reshape(share.shape)
    return value[:, 0] - value[:, 1]


def paired(differences: Floats, units: int) -> float:
    return float(units * (units - 1) * (differences @ differences))
