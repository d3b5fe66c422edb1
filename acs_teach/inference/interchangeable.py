"""Which units a statistic cannot tell apart, so that its distribution needs few terms."""

import numpy as np

from ..arrays import Floats, Ints, distinct_rows, set_sizes
from ..errors import TooLargeError
from ..estimators import Estimator, HorvitzThompson, Naive, Raj
from ..estimators.expansion import Expansion
from ..estimators.kernels.final_sample import Incidence
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.kernels.listing import Cases, check_count, walk
from ..estimators.kernels.missing import EqualChances
from ..estimators.rao_blackwell import RaoBlackwell
from .stand_ins import MAX_BITS, UnitGroup, code, stand_ins

_MAX_GROUPS = 2000


def few_cases(
    estimator: Estimator | None,
    units: InitialUnits,
    drawing: EqualChances,
    variance: bool,
    limit: int,
) -> Cases:
    """Samples that stand for all, for an estimator (with its `variance` estimate) or the size."""
    if isinstance(estimator, Raj):
        return in_order(units.shares, drawing.n[0], limit)
    if isinstance(estimator, Expansion):
        groups = by_value(estimator.values, variance)
    elif isinstance(estimator, HorvitzThompson):
        groups = by_targets(estimator, variance)
    else:
        groups = by_final_sample(units, estimator)
    return stand_ins(groups, drawing.n[0], drawing.replace, limit)


def _require(possible: bool) -> None:
    if not possible:
        raise TooLargeError("The units do not fall into a few groups.")


def _groups(*keys: Floats | Ints) -> list[Ints]:
    """The units that agree in every key, in rising order of the first key."""
    order = np.lexsort(keys[::-1])
    changes = np.flatnonzero(np.any([np.diff(key[order]) != 0 for key in keys], axis=0))
    _require(len(changes) < _MAX_GROUPS)
    return np.split(order, changes + 1)


def _sum_code(feature: object, value: float, with_squares: bool) -> int:
    return code((feature, 1), value) + (code((feature, 2), value * value) if with_squares else 0)


def _blank_last(groups: list[UnitGroup]) -> list[UnitGroup]:
    # The last group takes whatever draws remain, so it should be the large one that does nothing.
    return sorted(groups, key=lambda group: not (group.each or group.once or group.bits))


def by_value(values: Floats, with_variance: bool) -> list[UnitGroup]:
    """For an average of values: only Σv matters, and Σv² for its variance estimate."""
    groups = [UnitGroup(g, _sum_code("v", values[g[0]], with_variance)) for g in _groups(values)]
    return _blank_last(groups)


def by_targets(estimator: HorvitzThompson, with_variance: bool) -> list[UnitGroup]:
    """For HT: only the targets hit matter. Those that share no unit simply add up, by size."""
    ht, by_unit = estimator.sums, estimator.sums.incidence.by_unit
    per_unit = set_sizes(by_unit)
    tangled = np.flatnonzero(ht.triggers @ (per_unit > 1).astype(float))
    _require(len(tangled) <= MAX_BITS)
    bit = dict(zip(tangled.tolist(), (1 << i for i in range(len(tangled))), strict=True))

    # Without replacement, targets with a single unit and equal values are interchangeable.
    lone = (per_unit == 1) & (by_unit @ ht.m == 1) & (not estimator.drawing.replace)
    groups = []
    for units in _groups(
        ~lone * 1, by_unit @ ht.values, np.where(lone, 0, distinct_rows(by_unit)[1])
    ):
        targets = by_unit.indices[by_unit.indptr[units[0]] : by_unit.indptr[units[0] + 1]].tolist()
        if not targets or targets[0] in bit:
            groups.append(UnitGroup(units, bits=sum(bit[k] for k in targets)))
            continue
        step = _sum_code(int(ht.m[targets[0]]), ht.values[targets[0]], with_variance)
        groups.append(
            UnitGroup(units, each=step) if lone[units[0]] else UnitGroup(units, once=step)
        )
    return _blank_last(groups)


def by_final_sample(initial: InitialUnits, estimator: Estimator | None) -> list[UnitGroup]:
    """For the final size, the naive mean and the Rao–Blackwell estimators."""
    final, y = initial.final, initial.networks.y
    _require(not final.overlap and isinstance(estimator, Naive | RaoBlackwell | None))
    if final.cell_of is None:
        _require(not isinstance(estimator, RaoBlackwell))
        keys = [distinct_rows(final.unit_atoms(np.ones(len(y))))[1]]
        keys.append(distinct_rows(final.incidence.by_unit)[1])
        if estimator:
            keys.append(np.where(initial.totals > 0, np.arange(len(initial.totals)), -1))
        alike = sorted(_groups(*keys), key=len)
        return [UnitGroup(units, code(i)) for i, units in enumerate(alike)]

    # With single cells, what matters is the networks found and the draws beyond their clusters.
    _require(initial.networks.count <= MAX_BITS)
    finds = final.incidence.bits[:-1].astype(np.intp)
    near = Incidence(final.clusters).bits[final.cell_of].astype(np.intp)
    count = np.where(finds > 0, 0, y[final.cell_of]) if estimator else np.zeros(len(finds))
    groups = []
    for units in _groups(-finds, -near, -count):
        unit = units[0]
        each = code("draws") + _sum_code("y", count[unit], not isinstance(estimator, Naive))
        groups.append(UnitGroup(units, each, bits=int(finds[unit]), unless=int(near[unit])))
    return groups


def in_order(values: Floats, n: int, limit: int) -> Cases:
    """For Raj: every sequence of values, each drawing the next unused unit that has that value."""
    groups = _groups(values)
    sizes = np.array([len(units) for units in groups])

    def left(kinds: Ints) -> Floats:
        taken = (kinds[:, :, None] == np.arange(len(sizes))).sum(axis=1)
        return (sizes - taken).astype(float)

    # Refuse at once if the two largest groups alone make too many sequences.
    second = int(np.sort(sizes)[-2]) if len(sizes) > 1 else 0
    check_count(2.0 ** min(n, second, 60), n, limit)
    check_count(n, n * len(sizes), max(limit, n))
    kinds, chance = walk(left, len(sizes), limit, merge=False, depth=n)
    starts, units = np.cumsum(sizes) - sizes, np.concatenate(groups)
    used = np.zeros((len(kinds), len(sizes)), np.intp)
    draws, rows = np.empty_like(kinds), np.arange(len(kinds))
    for i, kind in enumerate(kinds.T):
        draws[:, i] = units[starts[kind] + used[rows, kind]]
        used[rows, kind] += 1
    return Cases(draws, chance)
