"""The plan shared by designs whose draws remove cells, networks or clusters."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask, Sets, members, owners, support
from ...estimators import ordered
from ...estimators.estimate import Totals
from ...inference.drawing import Pool
from ...inference.listing import walk
from ...inference.plan import Cases
from ...inference.reach import Reach
from ...population.grid import Population
from ...population.layouts import Partition
from ..survey import Closed, Status, Survey, countdown
from . import explain
from .frame import Frame
from .working import ExplainedPlan, Step, Taken


def removed(survey: Survey, of: str, initial: Mask, threshold: float) -> Closed:
    """The cells that a survey's draws have taken out of play."""
    if of == "units":
        return Closed(initial, "is already in the initial sample. Choose another cell.")
    if of == "networks":
        cells = initial | (survey.observed & (survey.counts >= threshold))
        reason = (
            "is in a network that is already drawn. Edge cells and unseen cells are still open."
        )
        return Closed(cells, reason)
    return Closed(survey.observed, "is in a cluster that is already drawn. Choose an unseen cell.")


def status(survey: Survey, n: int, any_open: bool) -> Status:
    counted = countdown(len(survey.cells), n, "cell")
    if counted.complete or any_open:
        return counted
    return Status(True, "Nothing is left to draw, so the total is known.", counted.gauge)


class Removal(ExplainedPlan):
    """Draws are flat cells. With `first`, the first draw is a primary unit, numbered after them."""

    def __init__(
        self, population: Population, frame: Frame, n: int, of: str, first: Partition | None = None
    ) -> None:
        self.population, self.frame, self.n, self.of, self.first = population, frame, n, of, first
        self.networks, self.cells = frame.networks, population.counts.size

    @property
    def reach(self) -> Reach:
        return self.frame.reach

    @property
    def footprint(self) -> int:
        return self.n + self.cells // 16 + self.networks.typical_size

    @cached_property
    def _w(self) -> Floats:
        """The value of each possible draw, then a 0 for padding."""
        return np.append(self.frame.direct @ self.networks.w, 0)

    @property
    def _removes(self) -> Sets:
        return self.networks.members if self.of == "networks" else self.networks.clusters

    def _pool(self, reps: int) -> Pool:
        values = self.networks.w if self.of == "units" else self.networks.y
        return Pool(reps, self.population.inside.ravel(), values)

    def _remove(self, pool: Pool, step: int, drawn: Ints) -> None:
        if self.first and step == 0:
            cells = self.frame.direct[drawn]
            if self.of != "units":
                cells = support(cells @ self.networks.members.T) @ self._removes
            pool.remove(owners(cells), cells.indices)
            return
        rows = np.flatnonzero(drawn >= 0)
        if self.of == "units":
            pool.remove(rows, drawn[rows])
        else:
            position, cells = members(self._removes, self.networks.label[drawn[rows]])
            pool.remove(rows[position], cells)

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        pool, draws = self._pool(reps), np.empty((reps, self.n), np.intp, order="F")
        for step in range(self.n):
            if self.first and step == 0:
                draws[:, 0] = self.cells + rng.integers(0, self.first.count, reps)
            else:
                draws[:, step] = pool.draw(rng)
            self._remove(pool, step, draws[:, step])
        return draws

    def sequence(self, draws: Ints) -> ordered.Sequence:
        draws = np.pad(draws, ((0, 0), (0, self.n - draws.shape[1])), constant_values=-1)
        pool, gone, left = self._pool(len(draws)), [], []
        for step in range(self.n):
            gone.append(pool.removed.copy())
            left.append(pool.left.copy())
            self._remove(pool, step, draws[:, step])
        if self.first:
            left[0][:] = self.first.count
        return ordered.Sequence(np.array(gone).T, np.array(left).T, self._w[draws])

    def estimate(self, name: str, draws: Ints) -> Totals:
        return ordered.raj(self.sequence(draws))

    def listing(self, ordered: bool, limit: int) -> Cases:
        width = self.frame.direct.shape[0]

        def weights(draws: Ints) -> Mask:
            weight = np.zeros((len(draws), width), bool)
            if self.first and not draws.shape[1]:
                weight[:, self.cells :] = True
            else:
                pool = self._pool(len(draws))
                for step, drawn in enumerate(draws.T):
                    self._remove(pool, step, drawn)
                weight[:, : self.cells] = pool.open
            return weight

        return walk(weights, width, limit, merge=False, depth=self.n)

    def encode(self, cells: list[int]) -> Ints:
        draws = np.array(cells, np.intp)
        if self.first:
            draws[:1] = self.cells + self.first.unit[draws[:1]]
        return draws

    def decode(self, draws: Ints) -> Ints:
        direct = self.frame.direct
        return direct.indices[direct.indptr[draws[draws >= 0]]]

    def explain(self, name: str, taken: Taken) -> list[Step]:
        thing = explain.network_namer(self.networks, taken)
        names = [str(self.population.cell_at(cell)) for cell in self.decode(taken.draws)]
        draw, hit = members(self.reach.incidence.by_unit, taken.draws)
        finds = [", ".join(map(thing, hit[draw == i][:10])) for i in range(len(names))]
        text = "A cell's value w is the mean of its network. Each draw removes its "
        text += {"units": "own cells", "networks": "network"}.get(self.of, "network and edge cells")
        if self.first:
            names[0] = f"{self.first.noun} at {names[0]}"
            text += f". The first is one of {self.first.count:,} {self.first.noun}s, "
            text += "and its w is the sum over its cells"
        return [Step(text + "."), *explain.raj(self.sequence(taken.draws[None, :]), names, finds)]
