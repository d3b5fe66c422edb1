"""A condition on the sum over a window (Mosquin).

A cell is hot if the counts within r steps of it add up to the threshold. Hot cells within 2r of
each other form a network, and finding a network observes all cells within 3r of it.

Standard: a hot draw finds its network. A cell u can be counted by itself, through a draw in its
window a that is not hot (the set c), or through a network. The first way takes the share
ρ = (1 − q(c))/(1 − q(a)) of its count, and the network takes the rest.

Always search: every draw observes the cells within 3r, and so finds any network within 2r. A cell
in a hot window belongs wholly to that network.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import ndimage, sparse

from ..arrays import Floats, Ints, Mask, Sets, gather, owners, set_sizes, sets, support
from ..errors import TooLargeError, whole
from ..estimators.chances import Draws, hit_chance, log_miss
from ..estimators.estimate import Totals
from ..estimators.expansion import expand, true_variance
from ..estimators.triggers import HorvitzThompson, shares
from ..inference.listing import multisets
from ..inference.plan import Cases
from ..inference.reach import Reach
from ..population.grid import MAX_CELLS, Population
from ..population.neighborhoods import Adjacency, square
from ..population.networks import Networks
from .base import Design
from .controls import THRESHOLD, Control
from .plans import explain
from .plans.frame import remember
from .plans.working import ExplainedPlan, Step, Taken
from .survey import Closed, Status, Survey, countdown

MAX_WINDOW_CELLS = 60_000_000


@dataclass(frozen=True, repr=False)
class MultipleResponse(Design):
    """Draw `n` cells with replacement, and observe the window within `radius` of each.

    The `threshold` applies to a window's sum. With `always_search`, every draw is searched
    around as if it were hot, which gives HT a variance estimate.
    """

    n: int
    radius: int = 1
    always_search: bool = False

    _title = "Multiple response: windows"
    _controls = (
        Control("n", "Windows to draw, n", "count", 3),
        Control("radius", "Window radius", "count", 1),
        Control("always_search", "Always search", "flag", False),
        THRESHOLD,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("HH", "HT")

    def _check(self, population: Population) -> None:
        whole("n", self.n, 1, MAX_CELLS)
        span = 2 * self.radius * (3 if self.always_search else 1) + 1
        searched = (6 * self.radius + 1) ** 2 * min(population.size, 2000)
        if max(population.counts.size * span**2, searched) > MAX_WINDOW_CELLS:
            raise TooLargeError(
                f"radius={self.radius} on {population.size:,} cells passes the limit of "
                f"{MAX_WINDOW_CELLS:,} cells in all windows. Choose a smaller radius or coarsen."
            )

    def _hot(self, population: Population) -> Mask:
        """A window with an unknown count is not known to be hot."""

        def find() -> Mask:
            sums = population.counts
            for axis in (0, 1):
                sums = ndimage.correlate1d(
                    sums, np.ones(2 * self.radius + 1), axis, mode="constant"
                )
            return (sums >= self.threshold) & population.inside

        return remember(population, ("hot", self.threshold, self.radius), find)

    def _plan(self, population: Population) -> _Plan:
        key = ("windows", self.threshold, self.radius, self.always_search)
        windows = remember(population, key, lambda: _Windows(population, self))
        return _Plan(population, windows, self.n)

    def _grow(self, population: Population, cells: Ints, waves: Ints) -> None:
        hot, grid = self._hot(population), waves.reshape(population.shape)

        def within(mask: Mask, steps: int) -> Mask:
            size = 2 * steps * self.radius + 1
            return ndimage.maximum_filter(mask, size, mode="constant") & population.inside

        drawn = np.zeros(population.shape, bool)
        drawn.ravel()[cells] = True
        grid[within(drawn, 3 if self.always_search else 1)] = 0
        found = new = hot & (within(drawn, 2) if self.always_search else drawn)
        wave = 1
        while new.any():
            grid[within(new, 3) & (grid < 0)] = wave
            new = hot & within(new, 2) & ~found
            found, wave = found | new, wave + 1

    def _status(self, survey: Survey) -> Status:
        return countdown(len(survey.cells), self.n, "window")

    def _closed(self, survey: Survey) -> list[Closed]:
        return []

    def _draw(self, survey: Survey, rng: np.random.Generator) -> None:
        survey.cells += rng.choice(survey.population.inside_indices, self.n).tolist()

    def _with_draws(self, count: int) -> Self:
        return self._replace(n=count)

    @property
    def _repeats(self) -> bool:
        return True

    def _window(self) -> int:
        return self.radius

    def _variance_note(self, name: str, missing: bool) -> str:
        if name == "HT" and self.n > 1 and not self.always_search:
            return (
                "The sample cannot tell the joint probabilities, so there is no variance estimate."
            )
        return super()._variance_note(name, missing)


class _Windows:
    """The geometry, which does not depend on n. Units are flat cells."""

    def __init__(self, population: Population, design: MultipleResponse) -> None:
        self.inside, self.radius, self.always = (
            population.inside,
            design.radius,
            design.always_search,
        )
        self.y, self.hot = np.nan_to_num(population.counts.ravel()), design._hot(population).ravel()
        networks = Networks(self.y, self.hot, Adjacency(self.inside, square(2 * self.radius)))
        self.members = networks.members[: networks.count]
        self.triggers = self.around(self.members, 2) if self.always else self.members
        self.occupied = np.flatnonzero(self.y)

    def around(self, family: Sets, steps: int) -> Sets:
        """For each set, the cells within `steps` radii of it."""
        reach, (height, width) = steps * self.radius, self.inside.shape

        def band(length: int) -> Sets:
            offsets = range(-min(reach, length - 1), min(reach, length - 1) + 1)
            ones = [np.ones(length - abs(offset)) for offset in offsets]
            return sparse.diags(ones, list(offsets))

        # A square is a step along rows, then one along columns.
        wide = family @ sparse.kron(sparse.identity(height), band(width), "csr")
        full = sparse.csr_array(wide @ sparse.kron(band(height), sparse.identity(width), "csr"))
        return _only(full, self.inside.ravel())

    def singly(self, cells: Ints, rows: int | None = None) -> Sets:
        place = np.arange(len(cells)) if rows is None else cells
        return sets(place, cells, (rows or len(cells), len(self.y)))

    @cached_property
    def reach(self) -> Reach:
        cells = self.singly(np.flatnonzero(self.inside), len(self.y))
        direct = self.around(cells, 3 if self.always else 1)
        return Reach(direct, self.triggers, self.members, self.around(self.members, 3), True)

    @cached_property
    def _parts(self) -> tuple[Sets, Sets, Sets]:
        """Each occupied cell's window, the part of it that is not hot, and each network's cells."""
        windows = self.around(self.singly(self.occupied), 1)
        return windows, _only(windows, ~self.hot), self.around(self.members, 1)[:, self.occupied]

    def things(self, cells: int, n: int) -> tuple[Floats, Sets]:
        """The networks, then the occupied cells: their values and trigger sets."""
        windows, cold, counted = self._parts
        a, c, y = set_sizes(windows), set_sizes(cold), self.y[self.occupied]
        if self.always:
            rho = (a == c).astype(float)
        else:
            rho = hit_chance(log_miss(cells, n, True, c)) / hit_chance(log_miss(cells, n, True, a))
        triggers = sparse.csr_array(sparse.vstack([self.triggers, cold], format="csr"))
        return np.concatenate([counted @ (y * (1 - rho)), y * rho]), triggers


def _only(family: Sets, keep: Mask) -> Sets:
    kept = keep[family.indices]
    if kept.all():
        return support(family)
    return sets(owners(family)[kept], family.indices[kept], family.shape)


class _Plan(ExplainedPlan):
    """Draws are flat cells."""

    def __init__(self, population: Population, windows: _Windows, n: int) -> None:
        self.population, self.windows, self.n = population, windows, n
        self.draws = Draws((population.size,), (n,), replace=True)

    @property
    def reach(self) -> Reach:
        return self.windows.reach

    @property
    def footprint(self) -> int:
        return self.n * (2 * self.windows.radius * (3 if self.windows.always else 1) + 1) ** 2

    @cached_property
    def _ht(self) -> HorvitzThompson:
        return HorvitzThompson(*self.windows.things(self.population.size, self.n), self.draws)

    @cached_property
    def _shares(self) -> Floats:
        return shares(*self.windows.things(self.population.size, 1))

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        return rng.choice(self.population.inside_indices, (self.n, reps)).T

    def estimate(self, name: str, draws: Ints) -> Totals:
        if name == "HH":
            return expand(gather(self._shares, draws), self.population.size, replace=True)
        if self.windows.always:
            return self._ht.estimate(draws)
        patterns, row = self._ht.incidence.hits(draws)
        return Totals(self._ht.total(patterns)[row], np.full(len(draws), np.nan))

    def moments(self, name: str) -> tuple[float, float]:
        if name == "HT":
            return self.population.total, self._ht.true_variance()
        values = self._shares[self.population.inside_indices]
        return self.population.total, true_variance(values, self.n, replace=True)

    def inclusion(self, reach: Reach) -> Floats:
        return reach.inclusion(self.draws)

    def listing(self, ordered: bool, limit: int) -> Cases:
        draws, chance = multisets(self.population.size, self.n, limit)
        return Cases(self.population.inside_indices[draws], chance)

    def explain(self, name: str, taken: Taken) -> list[Step]:
        windows, draws, cells = self.windows, taken.draws, self.population.size
        count = windows.members.shape[0]
        values, triggers = windows.things(cells, 1 if name == "HH" else self.n)
        m = set_sizes(triggers)
        text = (
            "A network's y* is the total of the cells in its hot windows, and any draw "
            "within twice "
            "the radius finds it. Every other cell stands alone, found by a draw in its window."
            if windows.always
            else (
                "A network's y* is the total of the cells in its hot windows. A cell that a "
                "window that is not hot could also count gives up the share ρ, so that it is "
                "not counted twice."
            )
        )
        if not windows.always:
            # ρ is not always known for a cell found by itself, but it cancels from y·ρ/π.
            values = np.concatenate([values[:count], windows.y[windows.occupied]])
            m[count:] = set_sizes(windows._parts[0])
            text += " A cell found by itself counts in full, and m is the size of its window."

        def thing(k: int) -> str:
            return (
                taken.network(k, 0) if k < count else taken.network(-1, windows.occupied[k - count])
            )

        if name == "HH":
            names = [str(self.population.cell_at(cell)) for cell in draws]
            return [
                Step(text),
                explain.shares(values, triggers, draws, names, thing, "window", m),
                explain.expansion(self._shares[draws], cells, True, "w", "window"),
            ]
        steps = explain.horvitz_thompson(self._ht, values, triggers, draws, thing, "window", m)
        if windows.always:
            steps += explain.horvitz_thompson_variance(self._ht, values, triggers, draws, thing)
        return [Step(text), *steps]
