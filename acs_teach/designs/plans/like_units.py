"""Which units a statistic cannot tell apart, so that its distribution needs few terms."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, distinct_rows, set_sizes
from ...errors import TooLargeError
from ...estimators.triggers import HorvitzThompson, Incidence
from ...inference.classes import MAX_BITS, Class, code
from ...inference.listing import check_count, walk
from ...inference.plan import SIZE, Cases
from .frame import Frame

_MAX_CLASSES = 2000


def _require(possible: bool) -> None:
    if not possible:
        raise TooLargeError("The units do not fall into a few classes.")


def _groups(*keys: Floats | Ints) -> list[Ints]:
    """The units that agree in every key, in rising order of the first key."""
    order = np.lexsort(keys[::-1])
    changes = np.flatnonzero(np.any([np.diff(key[order]) != 0 for key in keys], axis=0))
    _require(len(changes) < _MAX_CLASSES)
    return np.split(order, changes + 1)


def _sum_code(feature: object, value: float, with_squares: bool) -> int:
    return code((feature, 1), value) + with_squares * code((feature, 2), value * value)


def _blank_last(classes: list[Class]) -> list[Class]:
    # The last class takes whatever draws remain, so it should be the large one that does nothing.
    return sorted(classes, key=lambda c: not (c.each or c.once or c.bits))


def by_value(values: Floats, with_variance: bool) -> list[Class]:
    """For an average of values: only Σv matters, and Σv² for its variance estimate."""
    classes = [Class(g, _sum_code("v", values[g[0]], with_variance)) for g in _groups(values)]
    return _blank_last(classes)


def by_things(ht: HorvitzThompson, with_variance: bool) -> list[Class]:
    """For HT: only the things hit matter. Those that share no unit simply add up, by size."""
    by_unit = ht.incidence.by_unit
    per_unit = set_sizes(by_unit)
    tangled = np.flatnonzero(ht.triggers @ (per_unit > 1).astype(float))
    _require(len(tangled) <= MAX_BITS)
    bit = dict(zip(tangled.tolist(), (1 << i for i in range(len(tangled))), strict=True))

    # Without replacement, things with a single unit and equal values are interchangeable.
    lone = (per_unit == 1) & (by_unit @ ht.m == 1) & (not ht.draws.replace)
    classes = []
    for units in _groups(
        ~lone * 1, by_unit @ ht.values, np.where(lone, 0, distinct_rows(by_unit)[1])
    ):
        things = by_unit.indices[by_unit.indptr[units[0]] : by_unit.indptr[units[0] + 1]].tolist()
        if not things or things[0] in bit:
            classes.append(Class(units, bits=sum(bit[k] for k in things)))
            continue
        step = _sum_code(int(ht.m[things[0]]), ht.values[things[0]], with_variance)
        classes.append(Class(units, each=step) if lone[units[0]] else Class(units, once=step))
    return _blank_last(classes)


def by_final_sample(frame: Frame, name: str) -> list[Class]:
    """For the final size, the naive mean and the Rao–Blackwell estimators."""
    reach, y = frame.reach, frame.networks.y
    _require(not reach.overlap)
    if reach.cell_of is None:
        _require(not name.endswith("-RB"))
        keys = [distinct_rows(reach.unit_atoms(np.ones(len(y))))[1]]
        keys.append(distinct_rows(reach.incidence.by_unit)[1])
        if name != SIZE:
            keys.append(np.where(frame.totals > 0, np.arange(len(frame.totals)), -1))
        groups = sorted(_groups(*keys), key=len)
        return [Class(units, code(i)) for i, units in enumerate(groups)]

    # With single cells, what matters is the networks found and the draws beyond their clusters.
    _require(frame.networks.count <= MAX_BITS)
    finds = reach.incidence.bits[:-1].astype(np.intp)
    near = Incidence(reach.clusters).bits[reach.cell_of].astype(np.intp)
    count = np.where(finds > 0, 0, y[reach.cell_of]) * (name != SIZE)
    classes = []
    for units in _groups(-finds, -near, -count):
        unit = units[0]
        each = code("draws") + _sum_code("y", count[unit], name != "naive")
        classes.append(Class(units, each, bits=int(finds[unit]), unless=int(near[unit])))
    return classes


def in_order(values: Floats, n: int, limit: int) -> Cases:
    """For Raj: every sequence of values, each drawing the next unused unit that has that value."""
    groups = _groups(values)
    sizes = np.array([len(units) for units in groups])

    def left(kinds: Ints) -> Floats:
        taken = (kinds[:, :, None] == np.arange(len(sizes))).sum(axis=1)
        return (sizes - taken).astype(float)

    # Refuse at once if the two largest classes alone make too many sequences.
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
