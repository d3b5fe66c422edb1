"""What a learner's own estimator is given: the counts that a crew observed, and nothing else.

It holds no positions and no order of drawing. So many samples look alike to the function, and a
few of them can stand for all in its exact distribution.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, read_only
from ..population.networks import Networks


@dataclass(frozen=True, eq=False)
class Hit:
    """A network that a draw fell in. Two are equal only if they are the same network."""

    size: int
    total: float


class Observed:
    """One sample, as a function of your own sees it.

    Attributes
    ----------
    N, n : int
        The numbers of cells in the study area, and of draws.
    hits : tuple
        For each draw, the network that it fell in, with its `size` and `total`. They stand in
        rising order of total. A cell that fails the condition is a network of one.
    initial : ndarray
        The count in each drawn cell, in the order of `hits`.
    edge, counts : ndarray
        The counts in the edge cells that were not drawn, and in all observed cells, sorted.
        With one-way links, `edge` also has the cells that were reached one way only.
    """

    N: int
    n: int
    hits: tuple[Hit, ...]
    _counts: tuple[Sequence[float], ...]

    def __init__(self, N: int, hits: tuple[Hit, ...], *counts: Sequence[float]) -> None:
        """`counts` are those of the drawn cells, of the edge cells, and of the networks hit."""
        vars(self).update(N=N, n=len(hits), hits=hits, _counts=counts)

    @cached_property
    def initial(self) -> Floats:
        return read_only(np.array(self._counts[0]))

    @cached_property
    def edge(self) -> Floats:
        return read_only(np.array(sorted(self._counts[1])))

    @cached_property
    def counts(self) -> Floats:
        return read_only(np.array(sorted([*self._counts[1], *self._counts[2]])))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a sample is read-only, so {name} cannot be set")

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"a sample has no {name}, only N, n, hits, initial, edge and counts")

    def __repr__(self) -> str:
        return f"Observed(N={self.N}, n={self.n}, hits={self.hits})"


def looked_at(sample: Observed) -> set[str]:
    """Which of its arrays have been read."""
    return vars(sample).keys() & {"initial", "edge", "counts"}


class Observer:
    """Copies out of a population what a sample observes, so that nothing leads back to it."""

    def __init__(self, networks: Networks, area: int) -> None:
        self._networks, self._area = networks, area
        self._y: list[float] = networks.y.tolist()
        self._labels: list[int] = networks.label.tolist()
        self._found: dict[int, tuple[Hit, list[int], list[int]]] = {}

    def _network(self, label: int) -> tuple[Hit, list[int], list[int]]:
        """With its cells, and those of its cluster."""
        if label not in self._found:
            networks = self._networks
            cells, cluster = (
                family.indices[family.indptr[label] : family.indptr[label + 1]].tolist()
                for family in (networks.members, networks.clusters)
            )
            self._found[label] = Hit(len(cells), float(networks.totals[label])), cells, cluster
        return self._found[label]

    def __call__(self, drawn: Iterable[int]) -> Observed:
        y, draws, within, seen = self._y, [], set[int](), set[int]()
        for cell in drawn:
            hit, cells, cluster = self._network(label := self._labels[cell])
            draws.append((hit.total, hit.size, label, y[cell]))
            within.update(cells)
            seen.update(cluster)
        draws.sort()
        return Observed(
            self._area,
            tuple([self._found[label][0] for _, _, label, _ in draws]),
            [count for *_, count in draws],
            [y[cell] for cell in seen - within],
            [y[cell] for cell in within],
        )
