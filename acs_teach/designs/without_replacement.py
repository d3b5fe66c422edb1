"""Networks (Salehi and Seber 1997) or clusters (Dryver and Thompson 2007), never drawn twice."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Self

import numpy as np

from ..arrays import Ints, group_rows, owners
from ..estimators import ordered
from ..estimators.estimate import Totals
from ..population.grid import Population
from ..tables import Table
from .base import check_cells
from .controls import CONDITION, Control
from .neighbors import NeighborDesign
from .plans import explain, removal
from .plans.frame import cell_frame
from .plans.working import Step, Taken
from .survey import Closed, Status, Survey


@dataclass(frozen=True, repr=False)
class WithoutReplacement(NeighborDesign):
    """Draw `n` cells in turn. Each removes what it finds: its "networks" or its "clusters"."""

    n: int
    of: str = "networks"

    _title = "Never the same network twice"
    _controls = (
        Control("n", "Cells to draw, n", "count", 10),
        Control("of", "Each draw removes", "choice", "networks", options=("networks", "clusters")),
        *CONDITION,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("Raj", "Murthy")

    def _check(self, population: Population) -> None:
        check_cells("n", self.n, population)

    def _plan(self, population: Population) -> _Plan:
        frame = cell_frame(population, self._condition, self._networks(population))
        return _Plan(population, frame, self.n, self.of)

    def _status(self, survey: Survey) -> Status:
        return removal.status(survey, self.n, bool(self._open(survey).any()))

    def _closed(self, survey: Survey) -> list[Closed]:
        return [removal.removed(survey, self.of, survey.drawn, self.threshold)]

    def _with_draws(self, count: int) -> Self:
        return self._replace(n=count)


class _Plan(removal.Removal):
    """Adds Murthy's estimator, which depends on what was drawn and not on the order."""

    def estimate(self, name: str, draws: Ints) -> Totals:
        if name == "Raj":
            return super().estimate(name, draws)
        kinds = np.sort(self._kinds(draws), axis=1)
        first, same = group_rows(kinds)
        results = [self._murthy(row[row >= 0].tolist()) for row in kinds[first]]
        total, variance = np.array(results)[same].T
        return Totals(total, variance)

    @cached_property
    def _like_cells(self) -> tuple[Ints, Ints]:
        """For each cell, the first with its network or count; and with its clusters as well."""
        networks = self.networks
        count = np.unique(networks.y, return_inverse=True)[1]
        kind = np.where(networks.meets, -1 - networks.label, count)
        first, same = group_rows(kind[:, None])
        near_first, near_same = group_rows(np.column_stack([kind, self.reach.atoms[0]]))
        return np.append(first[same], -1), np.append(near_first[near_same], -1)

    def _kinds(self, draws: Ints) -> Ints:
        """Each draw, replaced by a cell that stands for all that are like it."""
        plain, near = self._like_cells
        if self.of == "networks":
            return plain[draws]
        edge = self.reach.in_clusters(draws) & ~self.networks.meets[draws]
        # Cells beside a network that was found are told apart by an offset.
        return np.where(edge, near[draws] + self.cells, plain[draws])

    @cached_property
    def _edges(self) -> tuple[list[list[int]], list[int], list[float]]:
        """Each network's atoms of edge cells, and each atom's number of them and their total."""
        atom, cluster_atoms = self.reach.atoms
        edge, atoms = ~self.networks.meets, cluster_atoms.shape[1]
        cells = np.bincount(atom[edge], minlength=atoms).tolist()
        beside: list[list[int]] = [[] for _ in range(self.networks.count)]
        if self.of == "clusters":
            for k, a in zip(owners(cluster_atoms), cluster_atoms.indices.tolist(), strict=True):
                beside[k] += [a] if cells[a] else []
        return beside, cells, np.bincount(atom[edge], self.networks.y[edge], atoms).tolist()

    def _murthy(self, drawn: list[int]) -> tuple[float, float]:
        networks, (beside, atom_cells, atom_totals) = self.networks, self._edges
        kinds: list[ordered.Kind] = []
        found: list[int] = []
        drawn_edges: dict[int, list[int]] = defaultdict(list)
        free: Counter[tuple[float, int, float]] = Counter()
        for cell, copies in Counter(drawn).items():
            y = float(networks.y[cell % self.cells])
            if cell >= self.cells:
                drawn_edges[int(self.reach.atoms[0][cell - self.cells])].append(len(kinds))
                kinds.append(ordered.Kind(copies, y, 1, y))
            elif networks.meets[cell]:
                found.append(int(networks.label[cell]))
            else:
                free[y, 1, y] += copies

        def undrawn(atom: int) -> tuple[int, float]:
            taken = [kinds[i] for i in drawn_edges.get(atom, ())]
            cells = atom_cells[atom] - sum(kind.copies for kind in taken)
            return cells, atom_totals[atom] - sum(kind.copies * kind.w for kind in taken)

        holders = Counter(atom for k in found for atom in beside[k])
        sharing: dict[int, list[int]] = defaultdict(list)
        for k in found:
            own = [undrawn(atom) for atom in beside[k] if holders[atom] == 1]
            m, total = int(networks.sizes[k]), float(networks.totals[k])
            effect = (total / m, m + sum(c for c, _ in own), total + sum(t for _, t in own))
            after = tuple(i for atom in beside[k] for i in drawn_edges.get(atom, ()))
            common = [atom for atom in beside[k] if holders[atom] > 1]
            if not after and not common:
                free[effect] += 1
                continue
            for atom in common:
                sharing[atom].append(len(kinds))
            kinds.append(ordered.Kind(1, *effect, after))
        shared = tuple(ordered.Shared(*undrawn(a), tuple(group)) for a, group in sharing.items())
        kinds += [ordered.Kind(copies, *effect) for effect, copies in sorted(free.items())]
        return ordered.murthy(tuple(kinds), shared, self.population.size, self.n)

    def explain(self, name: str, taken: Taken) -> list[Step]:
        steps = super().explain("Raj", taken)
        if name == "Murthy":
            both = (self.estimate(each, taken.draws[None, :]) for each in ("Raj", name))
            over = "every order in which these same draws could occur, weighted by its probability"
            steps += [self._orders(taken.draws)] if 1 < len(taken.draws) <= 4 else []
            steps.append(explain.averaged(next(both), next(both), "Raj", over))
        return steps

    def _orders(self, draws: Ints) -> Step:
        """The orders one by one, while they are few enough to read."""
        orders = np.array(list(permutations(draws)))
        pool, chance = self._pool(len(orders)), np.ones(len(orders))
        for step, drawn in enumerate(orders.T):
            chance *= pool.open[np.arange(len(orders)), drawn] / np.maximum(pool.left, 1)
            self._remove(pool, step, drawn)
        rows = [
            (" ".join(str(self.population.cell_at(cell)) for cell in order), weight, total)
            for order, weight, total in zip(
                orders, chance / chance.sum(), self.estimate("Raj", orders).total, strict=True
            )
            if weight
        ]
        text = "These are the orders that could occur, each with its share of their probability."
        return Step(text, table=Table(("order", "weight", "Raj's total"), rows))
