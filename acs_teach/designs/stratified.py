"""Stratified adaptive cluster sampling (Thompson 1991, Biometrika).

With fₕ = nₕ/Nₕ, a cell of network k in stratum h has the HH value fₕ·yₖ / Σ f over the network's
cells. Where a network lies in one stratum, that is its mean.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, gather
from ..errors import InputError, plural
from ..estimators.chances import Draws
from ..estimators.estimate import Totals
from ..estimators.expansion import expand, true_variance
from ..estimators.triggers import HorvitzThompson
from ..inference import listing
from ..inference.drawing import draw_distinct
from ..inference.plan import Cases
from ..inference.reach import Reach
from ..population.grid import Population
from ..population.layouts import Layout, Partition, blocks
from ..tables import Table
from .controls import CONDITION, Control
from .neighbors import NeighborDesign
from .plans import explain
from .plans.frame import Frame, cell_frame, partition
from .plans.working import ExplainedPlan, Step, Taken, num, written_sum
from .survey import Closed, Gauge, Status, Survey, already_drawn


@dataclass(frozen=True, repr=False)
class Stratified(NeighborDesign):
    """Draw `n` cells in every stratum of a `layout`: one number for all, or one for each.

    Growth stops at the strata's borders unless `cross`.
    """

    layout: Layout
    n: int | tuple[int, ...]
    cross: bool = False

    _title = "Stratified"
    _controls = (
        Control("layout", "Strata", "layout", blocks(10, 10)),
        Control("n", "Cells per stratum", "counts", 3),
        Control("cross", "Growth crosses borders", "flag", False),
        *CONDITION,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("t1", "HH", "HT")

    def _units(self, population: Population) -> Partition:
        return partition(population, self.layout)

    def _borders(self) -> Layout | None:
        return None if self.cross else self.layout

    def _quota(self, population: Population) -> Ints:
        return np.broadcast_to(np.array(self.n), self._units(population).count)

    def _check(self, population: Population) -> None:
        strata = self._units(population)
        if isinstance(self.n, tuple) and len(self.n) != strata.count:
            raise InputError(
                f"n has {plural(len(self.n), 'number')}, but this layout has "
                f"{plural(strata.count, 'stratum', 'strata')}. Give one number, or one for each."
            )
        for h in np.flatnonzero(self._quota(population) > strata.sizes)[:1]:
            raise InputError(
                f"n={self._quota(population)[h]}, but the stratum that starts at "
                f"{population.cell_at(strata.first[h])} has "
                f"{plural(int(strata.sizes[h]), 'cell')}. "
                f"Choose n from 1 to {strata.sizes[h]} there, or larger strata."
            )

    def _plan(self, population: Population) -> Strata:
        frame = cell_frame(population, self._condition, self._networks(population))
        return Strata(population, frame, self._units(population), self._quota(population))

    def _status(self, survey: Survey) -> Status:
        quota = self._quota(survey.population)
        short = quota - self._units(survey.population).count_in(survey.cells)
        gauge = Gauge("Cells drawn", len(survey.cells), int(quota.sum()))
        if not short.any():
            return Status(True, "Every stratum has all of its initial cells.", gauge)
        where = plural(int(np.count_nonzero(short)), "stratum that is", "strata that are")
        more = plural(int(short.sum()), "more cell" if survey.cells else "cell")
        return Status(False, f"Choose {more}, in the {where} not full yet.", gauge)

    def _closed(self, survey: Survey) -> list[Closed]:
        strata = self._units(survey.population)
        full = strata.spread(strata.count_in(survey.cells) >= self._quota(survey.population))
        reason = "is in a stratum that has all its initial cells. Choose in another stratum."
        return [already_drawn(survey), Closed(full, reason)]

    def _draw(self, survey: Survey, rng: np.random.Generator) -> None:
        strata = self._units(survey.population)
        for h, n in enumerate(self._quota(survey.population)):
            survey.cells += rng.choice(strata.cells_of(h), n, replace=False).tolist()

    def _variance_note(self, name: str, missing: bool) -> str:
        return "A stratum with one draw gives no unbiased estimate of the variance." * missing


class Strata(ExplainedPlan):
    """Draws are flat cells, stratum by stratum."""

    def __init__(self, population: Population, frame: Frame, strata: Partition, n: Ints) -> None:
        self.population, self.frame, self.strata, self.n = population, frame, strata, n
        sizes, stratum = tuple(strata.sizes.tolist()), np.maximum(strata.unit, 0)
        self.draws = Draws(sizes, tuple(n.tolist()), stratum=stratum)

    @property
    def reach(self) -> Reach:
        return self.frame.reach

    @property
    def footprint(self) -> int:
        return int(self.n.sum())

    @cached_property
    def ht(self) -> HorvitzThompson:
        return HorvitzThompson(self.frame.networks.totals, self.frame.triggers, self.draws)

    @cached_property
    def _w(self) -> Floats:
        networks, f = self.frame.networks, (self.n / self.strata.sizes)[self.strata.unit]
        return f * (networks.totals / np.bincount(networks.label, f))[networks.label]

    def _values(self, name: str) -> Floats:
        return self.frame.networks.y if name == "t1" else self._w

    def _by_stratum(self, name: str, draws: Ints) -> list[Totals]:
        parts = np.split(gather(self._values(name), draws), np.cumsum(self.n)[:-1], axis=1)
        return [expand(part, size) for part, size in zip(parts, self.draws.units, strict=True)]

    def _variance(self, name: str, n: Floats | Ints) -> float:
        values = self._values(name)
        return sum(true_variance(values[self.strata.cells_of(h)], n[h]) for h in range(len(n)))

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        parts = [
            gather(self.strata.cells_of(h), draw_distinct(rng, size, reps, n)).T
            for h, (size, n) in enumerate(zip(self.draws.units, self.draws.n, strict=True))
        ]
        return np.vstack(parts).T

    def estimate(self, name: str, draws: Ints) -> Totals:
        if name == "HT":
            return self.ht.estimate(draws)
        return Totals(*np.sum(self._by_stratum(name, draws), axis=0))

    def moments(self, name: str) -> tuple[float, float]:
        variance = self.ht.true_variance() if name == "HT" else self._variance(name, self.n)
        return self.population.total, float(variance)

    def inclusion(self, reach: Reach) -> Floats:
        return reach.inclusion(self.draws) * self.population.inside.ravel()

    def rival_variance(self, size: float) -> float:
        effort = self.strata.members @ self.inclusion(self.reach)
        return float(self._variance("t1", effort * (size / effort.sum())))

    def listing(self, ordered: bool, limit: int) -> Cases:
        parts, count = [], 1
        for h, (size, n) in enumerate(zip(self.draws.units, self.draws.n, strict=True)):
            draws, chance = listing.subsets(size, n, limit)
            listing.check_count(count := count * len(draws), 1, limit)
            parts.append(Cases(self.strata.cells_of(h)[draws], chance))
        return listing.product(parts, limit)

    def encode(self, cells: list[int]) -> Ints:
        return np.array(sorted(cells, key=self.strata.unit.__getitem__), np.intp)

    def encode_in_order(self, cells: list[int]) -> Ints:
        return np.array(cells, np.intp)

    def explain(self, name: str, taken: Taken) -> list[Step]:
        networks, draws = self.frame.networks, taken.draws
        if name == "HT":
            things = (networks.totals, self.frame.triggers, draws)
            thing = explain.network_namer(networks, taken)
            return [
                *explain.horvitz_thompson(self.ht, *things, thing, "cell"),
                *explain.horvitz_thompson_variance(self.ht, *things, thing),
            ]
        values = np.split(self._values(name)[draws], np.cumsum(self.n)[:-1])
        totals, variances = np.array(self._by_stratum(name, draws[None, :]))[:, :, 0].T
        starts = [f"at {self.population.cell_at(cell)}" for cell in self.strata.first]
        columns = (
            starts,
            self.draws.units,
            self.draws.n,
            map(written_sum, values),
            totals,
            variances,
        )
        table = Table(("stratum", "N", "n", "Σ w", "total", "variance"), zip(*columns, strict=True))
        text = (
            "Each initial cell's value w is its own count."
            if name == "t1"
            else "Each initial cell's value w is its network's total y* times f/Σf, "
            "where f = n/N in "
            "a cell's stratum and Σf is over the network's cells. In one stratum that is y*/m."
        )
        each = ("stratum total = N × (Σ w) / n", "stratum variance = N² (1 − n/N) s² / n")
        lines = [f"total = {written_sum(totals)} = {num(totals.sum())}"]
        if not np.isnan(variances).any():
            lines.append(f"variance = {written_sum(variances)} = {num(variances.sum())}")
        return [Step(text, each, table), Step("Strata are drawn independently, so add.", (*lines,))]
