"""A simple random sample of cells, and then a random choice of where to count what it found."""

from copy import copy
from functools import cached_property

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints, Mask, members, sets
from ...errors import plural
from ...estimators.double import DoubleDraws
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.kernels.initial_units import InitialUnits, every_cell
from ...estimators.kernels.missing import EqualChances
from ...population.layouts import Partition
from ..growth import Growth
from .base import ALREADY_DRAWN, Gauge, RuleMarks, Start, countdown, without
from .random_draws import draw_distinct


class TwoPhases(Start):
    """Draws are numbered as `DoubleDraws` says."""

    looks_at_counts = True
    has_formulas = True
    effort = "That is more work than this design, which looks at as many cells but counts in few."

    def __init__(self, growth: Growth, n: int, r: int, keep: int | None, slope: float) -> None:
        super().__init__(growth)
        self.n, self.r, self.cells = n, r, self.inside.size
        first = EqualChances((self.population.size,), (n,))
        self._rule = DoubleDraws(first, np.nan_to_num(growth.deciding.ravel()), r, keep, slope)

    def _owed(self, draws: Ints) -> tuple[Ints, Mask, Ints]:
        """For each sample and network: the draws that it may still take, and whether it is kept.

        Then, for each sample, how many more networks it has to choose.
        """
        networks, rows = self.growth.networks, np.arange(len(draws))[:, None]
        found, (sample, cells) = self._rule.found(networks.label, draws), self._rule.later(draws)
        hit, taken = np.zeros((2, len(draws), len(networks.sizes)), np.intp)
        hit[rows, found.labels] = 1
        np.add.at(taken, (sample, networks.label[cells]), 1)
        chooses = (found.c < found.K)[:, None]
        kept = np.where(chooses, taken, hit) > 0
        to_choose = found.c - kept.sum(axis=1)
        quota = np.where(networks.sizes > self.r, self.r, chooses)
        return (quota - taken) * hit * (kept | (to_choose > 0)[:, None]), kept, to_choose

    def next_chances(self, draws: Ints) -> Floats | Mask:
        chances = np.zeros((len(draws), 2 * self.cells))
        if draws.shape[1] < self.n:
            chances[:, : self.cells] = self.inside
        else:
            networks = self.growth.networks
            by_network = (self._owed(draws)[0] > 0) / networks.sizes
            chances[:, self.cells :] = by_network[:, networks.label]
        return without(chances, draws)

    def counted(self, draws: Ints) -> Ints:
        if len(draws) < self.n:
            return draws[:0]
        networks = self.growth.networks
        whole = np.flatnonzero(self._owed(draws[None, :])[1][0] & (networks.sizes <= self.r))
        return np.union1d(members(networks.members, whole)[1], draws[self.n :] - self.cells)

    def marks(self, draws: Ints) -> RuleMarks:
        return RuleMarks(self.counted(draws).tolist(), "✓", "counted")

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        if len(draws) < self.n:
            text, gauge = countdown(len(draws), self.n, "cell")
            return f"{text} Nothing is counted until the search is over.", gauge
        (owed,), (kept,), (to_choose,) = self._owed(draws[None, :])
        done, left = len(self.counted(draws)), int(owed[kept].sum())
        if to_choose:
            gauge = Gauge("Networks kept", int(kept.sum()), int(kept.sum() + to_choose))
            more = plural(int(to_choose), "more network" if kept.any() else "network")
            return f"Choose {more} to count in, by a cell of each. A lone draw is one too.", gauge
        gauge = Gauge("Cells counted", done, done + left)
        if complete:
            return f"The sample is complete, with counts in {plural(done, 'cell')}.", gauge
        text = f"Choose {plural(left, 'more cell')} to count: each large network needs {self.r}."
        return text, gauge

    def refusal(self, draws: Ints, cell: int) -> str:
        if len(draws) < self.n:
            return ALREADY_DRAWN
        label = self.growth.networks.label
        if cell in self.counted(draws):
            return "is counted already. Choose another cell."
        if label[cell] not in label[draws[: self.n]]:
            return "is in none of the networks found. Choose a cell in one of those."
        if self._owed(draws[None, :])[1][0, label[cell]]:
            return f"is in a network that has its {self.r} counts. Choose in another network."
        return "is in a network that was not kept. Choose in one that was."

    def degrees_of_freedom(self, draws: Ints) -> Floats:
        found = self._rule.found(self.growth.networks.label, draws)
        return np.where(found.c < found.K, found.c, self.n) - 1.0

    def draw_one(self, rng: np.random.Generator) -> list[int]:
        return rng.choice(self.population.inside_indices, self.n, replace=False).tolist()

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        networks, inside = self.growth.networks, self.population.inside_indices
        initial = inside[draw_distinct(rng, len(inside), reps, self.n)]
        found = self._rule.found(networks.label, initial)
        rank = np.where(found.first, rng.random(initial.shape), 2).argsort(axis=1).argsort(axis=1)
        sizes = networks.sizes[found.labels]
        needs_draws = (rank < found.c[:, None]) & ((sizes > self.r) | (found.c < found.K)[:, None])
        later = np.full((*initial.shape, min(self.r, int(sizes.max()))), -1)
        for m in np.unique(sizes[needs_draws]).tolist():
            some, count = needs_draws & (sizes == m), self.r if m > self.r else 1
            places = draw_distinct(rng, m, int(some.sum()), count)
            starts = networks.members.indptr[found.labels[some], None]
            later[some, :count] = self.cells + networks.members.indices[starts + places]
        chosen = -np.sort(-later.reshape(reps, -1), axis=1)
        return np.hstack([initial, chosen[:, : (chosen >= 0).sum(axis=1).max()]])

    @property
    def footprint(self) -> int:
        largest = int(self.growth.networks.sizes.max())
        return self.n * (min(self.r, largest) + min(self.n, 30))

    @cached_property
    def units(self) -> InitialUnits:
        # A count is made in a cell that is observed already, so its draw observes nothing.
        none = np.empty(0, np.intp)
        both = every_cell(self.cells), sets(none, none, (self.cells, self.cells))
        return self.growth.units("phases", lambda: sparse.csr_array(sparse.vstack(both, "csr")))

    @property
    def drawing(self) -> DoubleDraws:
        return self._rule

    def inclusion(self, final: FinalSample) -> Floats:
        return np.where(self.inside, final.inclusion(self._rule.first), 0)

    def choices(self, turn: int) -> Partition:
        return super().choices(turn) if turn < self.n else self._to_count

    @cached_property
    def _to_count(self) -> Partition:
        cells = copy(super().choices(0))
        cells.noun = "count"
        return cells

    def number(self, cells: Ints, turn: Ints | int) -> Ints:
        return cells + self.cells * (turn >= self.n)

    def cells_of(self, draws: Ints) -> Ints:
        return draws % self.cells

    def initial_cells(self, cells: Ints) -> Ints:
        return cells[: self.n]
