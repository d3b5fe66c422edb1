"""Draws in turn, each among the cells that earlier draws have not removed."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints, Mask, Sets, members, sets
from ...errors import plural
from ...estimators.kernels.initial_units import InitialUnits, every_cell
from ...estimators.raj import RemovingDraws
from ...population.layouts import Layout, Partition
from ..growth import Growth, partition
from .base import ALREADY_DRAWN, Gauge, Start, countdown
from .random_draws import Pool

_REFUSALS = {
    "units": ALREADY_DRAWN,
    "networks": "is in a network that is already drawn. "
    "Edge cells and unseen cells are still open.",
    "clusters": "is in a cluster that is already drawn. Choose an unseen cell.",
}


class Removal(Start, RemovingDraws):
    """With a layout, the first draw is one of its units. They are numbered after the flat cells."""

    keeps_order = True

    def __init__(self, growth: Growth, n: int, of: str, first: Layout | None = None) -> None:
        super().__init__(growth)
        self.n, self.longest, self.of, self._first = n, n, of, first
        self.layout = partition(self.population, first) if first else None
        self.looks_at_counts, self.cells = of != "units", self.inside.size
        self._kept: dict[bytes, Sets] = {}

    def removes(self, drawn: Ints, turn: int) -> tuple[Ints, Ints]:
        """The cells that some draws remove, each after the place of its draw in `drawn`."""
        if self.layout and turn == 0:
            return self._first_removes(self.layout, drawn - self.cells)
        place = np.flatnonzero(drawn >= 0)
        if self.of == "units":
            return place, drawn[place]
        which, cells = members(self._network_removes, self.growth.networks.label[drawn[place]])
        return place[which], cells

    def _first_removes(self, layout: Partition, units: Ints) -> tuple[Ints, Ints]:
        if self.of == "units":
            return members(layout.members, units)
        networks, (distinct, same) = self.growth.networks, np.unique(units, return_inverse=True)
        if (key := distinct.tobytes()) not in self._kept:  # A survey asks again at every draw.
            place, cells = members(layout.members, distinct)
            found = sets(place, networks.label[cells], (len(distinct), len(networks.sizes)))
            self._kept = {key: found @ self._network_removes}
        return members(self._kept[key], same)

    @property
    def _network_removes(self) -> Sets:
        networks = self.growth.networks
        return networks.members if self.of == "networks" else networks.clusters

    def next_chances(self, draws: Ints) -> Floats | Mask:
        reps, made = draws.shape
        chances = np.zeros((reps, self.cells + (self.layout.count if self.layout else 0)), bool)
        if self.layout and not made:
            chances[:, self.cells :] = True
        elif made < self.n:
            chances[:, : self.cells] = self.inside
            if self.layout:
                chances[self.removes(draws[:, 0], 0)] = False
                draws = draws[:, 1:]
            place, cells = self.removes(draws.ravel(), 1)
            chances[place // max(draws.shape[1], 1), cells] = False
        return chances

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        text, gauge = countdown(len(draws), self.n, "cell")
        if complete and len(draws) < self.n:
            text = "Nothing is left to draw, so the total is known."
        if not self.layout:
            return text, gauge
        if len(draws) == 0:
            text = f"Choose one {self.layout.noun}. Single cells follow."
        elif len(draws) == self.n:
            text = f"The sample has its {self.layout.noun} and {plural(self.n - 1, 'extra cell')}."
        return text, Gauge("Draws", len(draws), self.n)

    def refusal(self, draws: Ints, cell: int) -> str:
        return _REFUSALS[self.of]

    def _pools(self, draws: Ints) -> Iterator[Pool]:
        """What is open before each turn. A turn's draws are read only after it."""
        networks = self.growth.networks
        pool = Pool(len(draws), self.inside, networks.w if self.of == "units" else networks.y)
        for turn in range(draws.shape[1]):
            if turn:
                pool.remove(*self.removes(draws[:, turn - 1], turn - 1))
            yield pool

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        draws = np.empty((reps, self.n), np.intp, order="F")
        for turn, pool in enumerate(self._pools(draws)):
            if self.layout and turn == 0:
                draws[:, 0] = self.cells + rng.integers(0, self.layout.count, reps)
            else:
                draws[:, turn] = pool.draw(rng)
        return draws

    def removed_and_left(self, draws: Ints) -> tuple[Floats, Floats]:
        removed, left = np.empty((2, *draws.T.shape))
        for turn, pool in enumerate(self._pools(draws)):
            removed[turn] = pool.removed
            left[turn] = self.layout.count if self.layout and turn == 0 else pool.left
        return removed.T, left.T

    def probabilities(self, draws: Ints) -> Floats:
        result = np.ones(len(draws))
        for turn, drawn in enumerate(draws.T):
            chances = self.next_chances(draws[:, :turn])
            result *= chances[np.arange(len(draws)), drawn] / np.maximum(chances.sum(axis=1), 1)
        return result

    @property
    def footprint(self) -> int:
        return self.n + self.cells // 16 + self.growth.networks.typical_size

    @cached_property
    def units(self) -> InitialUnits:
        if not (layout := self.layout):
            return super().units
        both = every_cell(self.cells), layout.members
        return self.growth.units(
            ("first", self._first), lambda: sparse.csr_array(sparse.vstack(both, format="csr"))
        )

    def choices(self, turn: int) -> Partition:
        return self.layout if self.layout and turn == 0 else super().choices(turn)

    def number(self, cells: Ints, turn: Ints | int) -> Ints:
        return np.where(turn, cells, self.cells + self.layout.unit[cells]) if self.layout else cells

    def cells_of(self, draws: Ints) -> Ints:
        if not self.layout:
            return draws
        return np.where(draws < self.cells, draws, self.layout.first[(draws - self.cells).clip(0)])

    def initial_cells(self, cells: Ints) -> Ints:
        if not self.layout:
            return cells
        return np.append(self.layout.cells_of(self.layout.unit[cells[0]]), cells[1:])
