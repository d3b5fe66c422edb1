"""Raj's estimate averaged over orders, for draws that remove clusters, without listing them.

Most draws are interchangeable empty cells, so a recursion over how many of each kind have been
drawn takes the place of the n! orders.
"""

import math
from collections import Counter, defaultdict
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, group_rows, owners
from ...errors import TooLargeError
from ...progress import counted
from ..estimate import Totals, settle
from .initial_units import InitialUnits

MAX_MURTHY_STATES = 250_000


class Kind(NamedTuple):
    """Interchangeable draws: how many, their w, and the cells and total that each removes."""

    copies: int
    w: float
    cells: int
    total: float
    after: tuple[int, ...] = ()  # kinds that this one would remove, so they came before it


class Shared(NamedTuple):
    """Cells that go with whichever of several kinds is drawn first."""

    cells: int
    total: float
    kinds: tuple[int, ...]


@lru_cache(maxsize=4096)
def murthy(
    kinds: tuple[Kind, ...], shared: tuple[Shared, ...], cells: int, n: int
) -> tuple[float, float]:
    """Murthy's total and variance estimate, by recursion over how many of each kind are drawn.

    Each state carries the chance of reaching it, times 1, Σz, (Σz)² and Σz².
    """
    shape = [kind.copies + 1 for kind in kinds]
    if math.prod(shape) > MAX_MURTHY_STATES:
        raise TooLargeError(
            f"Murthy's estimator would track more than its limit of {MAX_MURTHY_STATES:,} partial "
            f"samples, because the draws found {len(kinds)} different things. "
            "Use Raj's estimator, or fewer draws."
        )
    drawn = np.indices(shape, dtype=np.int32).reshape(len(kinds), -1).T
    copies, w, size, total = np.array([kind[:4] for kind in kinds], dtype=float).T
    removed, left = drawn @ total, cells - drawn @ size
    for part in shared:
        gone = drawn[:, part.kinds].any(axis=1)
        removed, left = removed + gone * part.total, left - gone * part.cells
    ways = copies - drawn
    for index, kind in enumerate(kinds):
        if kind.after:
            ways[:, index] *= (drawn[:, kind.after] == copies[list(kind.after)]).all(axis=1)

    stride = np.array([math.prod(shape[index + 1 :]) for index in range(len(kinds))])
    states, moments = np.zeros(1, np.intp), np.array([[1.0], [0], [0], [0]])
    draws = int(copies.sum())
    for _ in range(draws):
        at, step = np.nonzero(ways[states])
        source = states[at]
        chance = ways[source, step] / left[source]
        grown = _add(moments[:, at] * chance, removed[source] + left[source] * w[step])
        states, target = np.unique(source + stride[step], return_inverse=True)
        moments = np.array([np.bincount(target, row) for row in grown])
        moments /= moments[0].sum()
    for _ in range(n - draws):  # the population ran out, so its total is known
        moments = _add(moments, removed[-1:])

    _, sums, squared_sums, squares = moments[:, 0].tolist()
    if n == 1:
        return sums, math.nan
    raj_estimate = (squares - squared_sums / n) / (n * (n - 1))
    variance = raj_estimate - (squared_sums - sums**2) / n**2
    return sums / n, float(settle(np.array(variance), np.array(squares / n)))


def _add(moments: Floats, z: Floats) -> Floats:
    one, sums, squared_sums, squares = moments
    term = one * z * z
    return np.array([one, sums + one * z, squared_sums + 2 * sums * z + term, squares + term])


class Orders:
    """Sorts n draws of flat cells into kinds."""

    def __init__(self, units: InitialUnits, n: int) -> None:
        self.networks, self.final, self.area = units.networks, units.final, units.area
        self.n, self.cells = n, len(units.networks.y)

    def average(self, draws: Ints) -> Totals:
        kinds = np.sort(self._kinds(draws), axis=1)
        first, same = group_rows(kinds)
        distinct = counted(list(kinds[first]), "outcomes")
        results = [self._murthy(row[row >= 0].tolist()) for row in distinct]
        total, variance = np.array(results)[same].T
        return Totals(total, variance)

    @cached_property
    def _stand_ins(self) -> tuple[Ints, Ints]:
        """For each cell, the first with its network or count; and with its clusters as well."""
        networks = self.networks
        count = np.unique(networks.y, return_inverse=True)[1]
        kind = np.where(networks.meets, -1 - networks.label, count)
        first, same = group_rows(kind[:, None])
        near_first, near_same = group_rows(np.column_stack([kind, self.final.atoms[0]]))
        return np.append(first[same], -1), np.append(near_first[near_same], -1)

    def _kinds(self, draws: Ints) -> Ints:
        """Each draw, replaced by a cell that stands for all that are like it."""
        plain, near = self._stand_ins
        edge = self.final.in_clusters(draws) & ~self.networks.meets[draws]
        # Cells beside a network that was found are told apart by an offset.
        return np.where(edge, near[draws] + self.cells, plain[draws])

    @cached_property
    def _edge_atoms(self) -> tuple[list[list[int]], list[int], list[float]]:
        """Each network's atoms of edge cells, and each atom's number of them and their total."""
        atom, cluster_atoms = self.final.atoms
        edge, atoms = ~self.networks.meets, cluster_atoms.shape[1]
        cells = np.bincount(atom[edge], minlength=atoms).tolist()
        beside: list[list[int]] = [[] for _ in range(self.networks.count)]
        for k, a in zip(owners(cluster_atoms), cluster_atoms.indices.tolist(), strict=True):
            beside[k] += [a] if cells[a] else []
        return beside, cells, np.bincount(atom[edge], self.networks.y[edge], atoms).tolist()

    def _murthy(self, drawn: list[int]) -> tuple[float, float]:
        networks, (beside, atom_cells, atom_totals) = self.networks, self._edge_atoms
        kinds: list[Kind] = []
        found: list[int] = []
        drawn_edges: dict[int, list[int]] = defaultdict(list)
        free: Counter[tuple[float, int, float]] = Counter()
        for cell, copies in Counter(drawn).items():
            y = float(networks.y[cell % self.cells])
            if cell >= self.cells:
                drawn_edges[int(self.final.atoms[0][cell - self.cells])].append(len(kinds))
                kinds.append(Kind(copies, y, 1, y))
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
            kinds.append(Kind(1, *effect, after))
        shared = tuple(Shared(*undrawn(a), tuple(group)) for a, group in sharing.items())
        kinds += [Kind(copies, *effect) for effect, copies in sorted(free.items())]
        return murthy(tuple(kinds), shared, self.area, self.n)
