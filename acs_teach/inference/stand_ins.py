"""Exact distributions from a few stand-in samples.

Most units are interchangeable: a statistic depends only on how many draws fall in each group of
them, and those numbers are multivariate hypergeometric (multinomial, with replacement). Groups
are taken one at a time, and partial samples that the statistic cannot tell apart are merged. One
real sample stands for each outcome, so the ordinary estimators give its value.
"""

import random
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..estimators.kernels.listing import Cases, check_count
from ..progress import counted

_PRIME = (1 << 61) - 1
MAX_BITS = 50


def code(feature: Hashable, value: float = 1.0) -> int:
    """A fingerprint that adds as `value` does, and is unrelated to those of other features."""
    top, bottom = float(value).as_integer_ratio()
    salt = random.Random(repr(feature)).getrandbits(61)
    return salt * top * pow(bottom, -1, _PRIME) % _PRIME


class UnitGroup(NamedTuple):
    """Interchangeable units, and what drawing them does to a sample's fingerprint."""

    units: Ints
    each: int = 0  # added for every draw, unless the sample holds one of the bits `unless`
    once: int = 0  # added if there is any draw
    bits: int = 0  # set if there is any draw
    unless: int = 0


def stand_ins(groups: list[UnitGroup], n: int, replace: bool, limit: int) -> Cases:
    """Groups that set bits must come before those that read them."""
    sizes = np.array([len(group.units) for group in groups])
    odds = n / (sizes.sum() if replace else sizes.sum() - n + 1)
    room = np.cumsum((np.full_like(sizes, n) if replace else sizes)[::-1])[::-1]
    key, bits, used = np.zeros((3, 1), np.int64)
    chance, work = np.ones(1), 0
    steps: list[tuple[Ints, Ints]] = []
    each = counted(groups, "groups of units")
    for group, size, later in zip(each, sizes.tolist(), [*room[1:].tolist(), 0], strict=True):
        most = n if replace else min(size, n)
        least = np.maximum(n - used - later, 0)
        choices = np.minimum(most, n - used) - least + 1
        work += int(choices.sum()) + 200
        check_count(work / 20, 1, limit)
        source = np.repeat(np.arange(len(key)), choices)
        j = np.arange(len(source)) + (least - np.cumsum(choices) + choices)[source]

        # Weights of C(size, j) or sizeʲ/j!. `odds` cancels in the end and keeps them in range.
        i = np.arange(most)
        logs = np.append(0, np.cumsum(np.log((size if replace else size - i) * odds / (i + 1))))
        chance = chance[source] * np.exp(logs - logs.max())[j]
        bits, used = bits[source] | np.where(j > 0, group.bits, 0), used[source] + j
        added = np.array([0, *((group.each * k + group.once) % _PRIME for k in range(1, most + 1))])
        key = (key[source] + np.where(bits & group.unless, 0, added[j])) % _PRIME

        # The products wrap around, which is all that a hash needs.
        state = key ^ (bits * 0x5851F42D4C957F2D + used * 0x14057B7EF767814F)
        order = np.argsort(state)
        starts = np.flatnonzero(np.append(True, np.diff(state[order]) != 0))
        check_count(len(starts), 1, limit)
        first = order[starts]
        key, bits, used = key[first], bits[first], used[first]
        chance = np.add.reduceat(chance[order], starts)
        chance /= chance.sum()
        steps.append((source[first], j[first]))

    check_count(len(key), n, limit)
    return Cases(_trace(groups, steps, n), chance)


def _trace(groups: list[UnitGroup], steps: list[tuple[Ints, Ints]], n: int) -> Ints:
    """Follow each outcome back, taking the first units of every group that it drew from."""
    state = np.arange(len(steps[-1][0]))
    draws, filled = np.empty((len(state), n), np.intp, order="F"), np.zeros(len(state), np.intp)
    for group, (source, taken) in zip(reversed(groups), reversed(steps), strict=True):
        j = taken[state]
        rows = np.flatnonzero(j)
        for k in range(j.max()):
            draws[rows, filled[rows] + k] = group.units[min(k, len(group.units) - 1)]
            rows = rows[j[rows] > k + 1]
        filled, state = filled + j, source[state]
    return draws
