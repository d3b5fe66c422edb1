"""Listing every sample of a small population."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln

from ...arrays import Floats, Ints, group_rows
from ...errors import TooLargeError
from ...progress import still_working

MAX_SAMPLES = 200_000
_WIDTH = 50  # a listing may hold this many numbers for each sample of its limit


class Cases(NamedTuple):
    """Samples that between them stand for every sample, and the probability of each."""

    draws: Ints
    probabilities: Floats


def check_count(samples: float, width: int, limit: int) -> None:
    if samples > limit or samples * width > max(limit, MAX_SAMPLES) * _WIDTH:
        raise TooLargeError(
            f"No formula gives this here, and the samples are too many to list (the limit is "
            f"{limit:,}, and less on large grids). Use simulate(), or a smaller population."
        )


def _count(top: int, n: int, ordered: bool) -> float:
    """The number of ways to take n of `top`, or inf if that is astronomical."""
    log = math.lgamma(top + 1) - math.lgamma(top - n + 1) - (0 if ordered else math.lgamma(n + 1))
    if log > 40:
        return math.inf
    return math.perm(top, n) if ordered else math.comb(top, n)


def subsets(units: int, n: int, limit: int, ordered: bool = False) -> Cases:
    """Every sample of n draws without replacement."""
    count = _count(units, n, ordered)
    check_count(count, n, limit)
    each = (itertools.permutations if ordered else itertools.combinations)(range(units), n)
    draws = np.fromiter(itertools.chain.from_iterable(each), np.intp).reshape(int(count), n)
    return Cases(draws, np.full(len(draws), 1 / count))


def multisets(units: int, n: int, limit: int, p: Floats | None = None) -> Cases:
    """Every sample of n draws with replacement, regardless of order. By default p is equal."""
    check_count(_count(units + n - 1, n, False), n, limit)
    draws = subsets(units + n - 1, n, limit).draws - np.arange(n)
    position = np.broadcast_to(np.arange(n), draws.shape)
    starts = np.where(np.diff(draws, prepend=-1) != 0, position, 0)
    repeat = position - np.maximum.accumulate(starts, axis=1) + 1
    orders = gammaln(n + 1) - np.log(repeat).sum(axis=1)
    each_order = -n * math.log(units) if p is None else np.log(p)[draws].sum(axis=1)
    return Cases(draws, np.exp(orders + each_order))


def product(parts: list[Cases], limit: int) -> Cases:
    """Every way to take one sample from each of several independent parts."""
    counts = [len(part.draws) for part in parts]
    check_count(math.prod(counts), sum(part.draws.shape[1] for part in parts), limit)
    index, draws, chance = np.arange(math.prod(counts)), [], np.ones(math.prod(counts))
    for part, count in zip(parts, counts, strict=True):
        index, pick = np.divmod(index, count)
        draws.append(part.draws[pick])
        chance = chance * part.probabilities[pick]
    return Cases(np.hstack(draws), chance)


def walk(
    weights: Callable[[Ints], Any], width: int, limit: int, merge: bool, depth: int = -1
) -> Cases:
    """Every sample of a sequential design.

    `weights` gives, for a batch of unfinished samples, the relative chance of each of `width`
    next draws; a row of zeros ends that sample, as does reaching `depth` draws. With `merge`,
    reorderings count as one.
    """
    draws, chance = np.empty((1, 0), np.intp), np.ones(1)
    done: list[Cases] = []
    while len(draws):
        if draws.shape[1] == depth:
            done.append(Cases(draws, chance))
            break
        check_count(len(draws), width, limit)
        still_working()
        weight = weights(draws)
        total = weight.sum(axis=1, dtype=float)
        done.append(Cases(draws[total == 0], chance[total == 0]))
        finished = sum(len(part.draws) for part in done)
        # Merging shrinks a level by at most its length.
        shrink = draws.shape[1] + 1 if merge else 1
        check_count(finished + np.count_nonzero(weight) / shrink, draws.shape[1] + 1, limit)
        row, step = np.nonzero(weight)
        chance = chance[row] * weight[row, step] / total[row]
        draws = np.column_stack([draws[row], step])
        if merge:
            draws.sort(axis=1)
            first, same = group_rows(draws)
            draws, chance = draws[first], np.bincount(same, chance).astype(float)
    longest = done[-1].draws.shape[1]
    padded = [
        np.pad(part.draws, ((0, 0), (0, longest - part.draws.shape[1])), constant_values=-1)
        for part in done
    ]
    return Cases(np.vstack(padded), np.concatenate([part.probabilities for part in done]))
