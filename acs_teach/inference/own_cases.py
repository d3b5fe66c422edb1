"""Samples that stand for all, for a learner's own estimator.

The function is a closed box, but it cannot tell apart cells that agree in all that it reads. So
cells are grouped by what it has read so far, and grouped again whenever it reads more.
"""

import numpy as np

from ..errors import TooLargeError
from ..estimators.kernels.listing import Cases
from ..estimators.own import OwnEstimator
from .stand_ins import UnitGroup, code, stand_ins

DEARER = 3  # A term costs a call in Python, so fewer are allowed than for other estimators.
_MAX_GROUPS = 2000


def own_cases(estimator: OwnEstimator, n: int, limit: int) -> Cases:
    """For n draws of equal chance, without replacement."""
    while True:
        cases = stand_ins(_alike(estimator), n, False, limit)
        if estimator.needs_no_more(cases.draws):
            return cases


def _alike(estimator: OwnEstimator) -> list[UnitGroup]:
    units, networks = estimator.units, estimator.units.networks
    label = networks.label
    keys = [np.where(networks.sizes[label] > 1, label, -1), networks.totals[label]]
    if "initial" in estimator.reads:
        keys.append(networks.y)
    if estimator.reads - {"initial"}:
        keys.append(units.final.atoms[0])  # the clusters that a cell lies in
    kinds, kind = np.unique(np.transpose(keys)[units.cells.indices], axis=0, return_inverse=True)
    if len(kinds) > _MAX_GROUPS:
        raise TooLargeError("The cells do not fall into a few groups. Use simulate().")
    groups = sorted((np.flatnonzero(kind.ravel() == k) for k in range(len(kinds))), key=len)
    return [UnitGroup(group, code(k)) for k, group in enumerate(groups)]
