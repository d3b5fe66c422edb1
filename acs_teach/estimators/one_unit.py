"""Variance estimates from a single primary unit (Netharn 2009, chapter 3). Both are biased.

Each cell of the unit is tagged with its network k and that network's share sₖ = yₖ/|Tₖ|.
For t1, every cell is its own network. With N units in all, on the scale of the total:

    split:  N(N − 1)·p·s²(group sums), a group's sum being Σ sₖ/hₖ over the networks it touches,
            where hₖ of the p groups touch network k
    paired: N(N − 1)·Σ(difference within a pair)², a cell's value being sₖ over the number of
            the unit's cells in network k
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, generator, set_sizes
from ..errors import InputError, brief, is_whole, one_of, plural
from ..population.grid import Population
from .base import Estimator
from .expansion import spread
from .hansen_hurwitz import HansenHurwitz
from .initial_sample import InitialSample

METHODS = ("split", "paired")
APPLIES_TO = (InitialSample.name, HansenHurwitz.name)


def group_sums(share: Floats, network: Ints) -> Floats:
    """One row of `share` and `network` for each group."""
    sums = np.zeros(len(network))
    for k in np.unique(network[share != 0]):
        touching = (network == k).any(axis=1)
        sums += touching * share[network == k][0] / touching.sum()
    return sums


def pair_differences(share: Floats, network: Ints) -> Floats:
    """One row of `share` and `network` for each pair."""
    _, index, cells = np.unique(network.ravel(), return_inverse=True, return_counts=True)
    value = share / cells[index].reshape(share.shape)
    return value[:, 0] - value[:, 1]


class OneUnitVariance(NamedTuple):
    method: str
    groups: Ints  # a row of cells for each
    values: Floats  # their sums or differences
    variance: float
    share: Floats  # of each cell's network, laid out as `groups` is
    network: Ints

    def cell_values(self) -> Floats:
        """Each cell's part of its network's share, laid out as `groups` is."""
        parts = np.zeros(self.groups.shape)
        for k in np.unique(self.network[self.share != 0]):
            cells = self.network == k
            if self.method == "split":
                in_group = cells.sum(axis=1, keepdims=True)
                parts += cells / np.maximum(in_group, 1) / np.count_nonzero(in_group)
            else:
                parts += cells / cells.sum()
        return parts * self.share


def one_unit_variance(
    estimator: Estimator, seen: Population, cells: Ints, variance: Any, groups: Any, rng: Any
) -> OneUnitVariance:
    """From the unit's `cells`. The last three arguments are as in `Sample.estimate`."""
    method, networks = one_of("variance", variance, METHODS), estimator.units.networks
    if estimator.name not in APPLIES_TO:
        raise InputError(f"{estimator.name} has no {method} variance. Ask for t1 or HH.")
    groups, N = _groups(seen, cells, method, groups, rng), estimator.drawing.units[0]
    network, share = groups, networks.y[groups]
    if isinstance(estimator, HansenHurwitz):
        network = networks.label[groups]
        share = networks.totals[network] / set_sizes(estimator.units.triggers)[network]
    if method == "split":
        sums = group_sums(share, network)
        variance = N * (N - 1) * len(sums) * spread(sums)
        return OneUnitVariance(method, groups, sums, variance, share, network)
    d = pair_differences(share, network)
    return OneUnitVariance(method, groups, d, float(N * (N - 1) * (d @ d)), share, network)


def _groups(seen: Population, cells: Ints, method: str, groups: Any, rng: Any) -> Ints:
    """The unit's cells, one row for each group."""
    size = len(cells)
    counts = [
        p for p in range(2, size + 1) if size % p == 0 and (method == "split" or size == 2 * p)
    ]
    if size == 2 and method == "paired":
        counts = [1]
    if not counts:
        raise InputError(
            f"This unit has {plural(size, 'cell')}, which cannot be {method}. "
            "Pairs need an even number of cells, and a split at least two."
        )
    if groups is None or is_whole(groups):
        count = counts[0] if groups is None else int(groups)
        if count in counts:
            return (cells if rng is None else generator(rng).permutation(cells)).reshape(count, -1)
    elif isinstance(groups, list | tuple | np.ndarray) and all(map(np.iterable, groups)):
        listed = [[seen.index_of(cell) for cell in group] for group in groups]
        whole_unit = sorted(cell for group in listed for cell in group) == cells.tolist()
        if whole_unit and len(listed) in counts and len(set(map(len, listed))) == 1:
            return np.array(listed)
    raise InputError(
        f"groups={brief(groups)}, but the {method} variance needs the unit's {size} cells in equal "
        f"groups, each cell once. The number of groups can be {', '.join(map(str, counts))}."
    )
