"""Neighbors given as a list: which cell leads to which, however far apart they lie."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from ..arrays import Cell, Ints, Mask, read_only
from ..errors import InputError, TooLargeError, brief, flag, is_whole, plural
from .linked import LINKED

MAX_LINKS = 500_000
Pair = tuple[Cell, Cell]


@dataclass(frozen=True, repr=False)
class Links:
    """A neighborhood of links, as `links` returns it.

    Attributes
    ----------
    pairs : tuple of ((row, column), (row, column))
        Each link's two cells, sorted and without repeats.
    one_way : bool
        Whether a link leads only from its first cell to its second.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.links([((0, 1), (2, 4))]).pairs
    (((0, 1), (2, 4)),)
    """

    pairs: tuple[Pair, ...]
    one_way: bool = False

    def __repr__(self) -> str:
        return f"<{self}>"

    def __str__(self) -> str:
        return plural(len(self.ends) // (1 if self.one_way else 2), f"{self.way} link")

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, because a design is hashed at every click."""
        return hash((self.pairs, self.one_way))

    @property
    def way(self) -> str:
        return "one-way" if self.one_way else "two-way"

    @cached_property
    def ends(self) -> Ints:
        """Every step that a search can take, as (from, to) × (row, column)."""
        back = () if self.one_way else (pair[::-1] for pair in self.pairs)
        return read_only(np.array(sorted({*self.pairs, *back}), np.intp).reshape(-1, 2, 2))

    def toggled(self, source: Cell, target: Cell) -> "Links":
        """The same with one more link, or without it if it is there."""
        same = {(source, target)} if self.one_way else {(source, target), (target, source)}
        pairs = set(self.pairs)
        pairs = pairs - same if pairs & same else pairs | {(source, target)}
        return Links(tuple(sorted(pairs)), self.one_way)

    def check_within(self, inside: Mask) -> None:
        cells = self.ends.reshape(-1, 2)
        off = (cells >= inside.shape).any(axis=1)
        bad = off if off.any() else ~inside[cells[:, 0], cells[:, 1]]
        if not bad.any():
            return
        source, target = map(tuple, self.ends[bad.argmax() // 2].tolist())
        size = " × ".join(map(str, inside.shape))
        where = f"off this grid of {size} cells" if off.any() else "outside the study area"
        raise InputError(
            f"A link joins {source} and {target}, but {(source, target)[bad.argmax() % 2]} is "
            f"{where}. Correct the link or leave it out."
        )


def links(pairs: Iterable[Pair] | str, *, one_way: bool = False) -> Links:
    """Make a neighborhood from a list of links, such as a stream's reaches or named contacts.

    The units are still cells: give each a place on the grid, and hide the other cells with the
    population's `inside`. Cells that touch are not neighbors unless they are linked.

    Parameters
    ----------
    pairs : list of ((row, column), (row, column)), or str
        The two cells of each link. Repeats, and links from a cell to itself, are dropped.
        "stream" and "contacts" name the links of those populations in `load`.
    one_way : bool
        Whether a link leads only from its first cell to its second. A network is then a set of
        cells that meet the condition and can each reach the others through such cells.

    Returns
    -------
    Links
        For a design's `neighborhood`.

    Examples
    --------
    >>> import acs_teach as acs
    >>> row = acs.Population([4, 0, 6, 2])
    >>> onward = acs.links([((0, 0), (0, 2)), ((0, 2), (0, 0)), ((0, 2), (0, 3))], one_way=True)
    >>> sample = acs.SimpleRandom(1, neighborhood=onward).sample(row, [(0, 0)])
    >>> sample.size, sample.networks
    (3, [Network(name='A', cells=((0, 0), (0, 2)), total=10.0)])
    >>> acs.links("stream")
    <47 two-way links>
    """
    if isinstance(pairs, str) and pairs in LINKED:
        pairs = LINKED[pairs]().pairs
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(
            f"pairs={brief(pairs)}, but it must be a list of links, such as [((0, 1), (2, 4))], "
            f"or one of {', '.join(map(repr, LINKED))}."
        )
    given = list(islice(pairs, MAX_LINKS + 1))
    if len(given) > MAX_LINKS:
        raise TooLargeError(f"There are over {MAX_LINKS:,} links, which is the limit. Give fewer.")
    distinct = {pair for pair in map(_pair, given) if pair[0] != pair[1]}
    return Links(tuple(sorted(distinct)), flag("one_way", one_way))


def _pair(link: Any) -> Pair:
    try:
        (a, b), (c, d) = link
    except (TypeError, ValueError):
        a = b = c = d = None
    if not all(is_whole(index) and 0 <= index < 10**9 for index in (a, b, c, d)):
        raise InputError(
            f"{brief(link)} is not a link. Give two cells, each a (row, column) of whole numbers "
            "from 0, such as ((0, 1), (2, 4))."
        )
    return (int(a), int(b)), (int(c), int(d))
