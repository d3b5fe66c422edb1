"""Two generated populations that are no grids: crayfish in a stream, and beekeepers' contacts.

Saved work names them, so they must never change. They use only `random()`, which Python promises
to keep the same for a seed.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from random import Random
from typing import NamedTuple

from ..arrays import Cell


class Linked(NamedTuple):
    counts: dict[Cell, int]
    pairs: list[tuple[Cell, Cell]]
    one_way: bool  # as they are usually followed


# Each channel runs from its spring down to where it joins another, as "row.column".
_CHANNELS = """
3.0 4.1 5.2 5.4 6.5 6.7 5.8 5.10 6.11 6.13 5.14 5.16 6.17
0.1 1.2 1.4 2.5 3.6 4.7 5.8
0.5 2.5
0.7 1.8 2.9 3.10 4.11 4.13 5.14
0.11 1.12 2.13 4.13
0.15 1.16 3.16 5.16
9.0 8.1 8.3 7.4 6.5
10.3 8.3
10.5 9.6 9.8 8.9 7.10 6.11
10.9 8.9
10.11 9.12 9.14 8.15 7.16 6.17
"""
_HAUNTS = "4.7 6.7 5.8 5.10 3.10 4.11 9.12 9.14 8.15"


def _cells(text: str) -> list[Cell]:
    places = (place.split(".") for place in text.split())
    return [(int(row), int(column)) for row, column in places]


def _skewed(random: Random, mean: float) -> int:
    """A count of 1 or more, usually small and sometimes large."""
    return 1 + int(mean / 2 * math.log(1 - random.random()) ** 2)


@cache
def stream() -> Linked:
    """Links lead downstream."""
    random, haunts = Random(1), _cells(_HAUNTS)
    channels = [_cells(line) for line in _CHANNELS.strip().splitlines()]
    reaches = sorted({reach for channel in channels for reach in channel})
    counts = {reach: _skewed(random, 10) if reach in haunts else 0 for reach in reaches}
    return Linked(counts, [pair for channel in channels for pair in pairwise(channel)], False)


@cache
def contacts() -> Linked:
    """Everybody names a near neighbor. A keeper also names the largest keeper close by."""
    random, people = Random(9), list[Cell]()
    for _ in range(2000):
        place = int(11 * random.random()), int(18 * random.random())
        if len(people) < 40 and all(math.dist(place, other) >= 2 for other in people):
            people.append(place)
    orchards = people[:3]
    keeps = [min(math.dist(p, each) for each in orchards) < 3.1 for p in people]
    counts = {
        p: _skewed(random, 6) if keeper else 0 for p, keeper in zip(people, keeps, strict=True)
    }
    pairs = []
    for person in people:
        near = sorted(people, key=lambda other: math.dist(person, other))[1:5]
        pairs.append((person, near[int(3 * random.random())]))
        if counts[person]:
            pairs.append((person, max(near, key=counts.__getitem__)))
    return Linked(counts, pairs, True)


LINKED: dict[str, Callable[[], Linked]] = {"stream": stream, "contacts": contacts}
