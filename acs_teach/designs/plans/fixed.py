"""The plan shared by simple random and primary-unit starts: n draws from N units."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, gather, members
from ...errors import TooLargeError
from ...estimators import ordered
from ...estimators.chances import Draws
from ...estimators.estimate import Totals
from ...estimators.expansion import expand, true_variance
from ...estimators.triggers import HorvitzThompson
from ...inference import listing
from ...inference.classes import stand_ins
from ...inference.drawing import draw_distinct
from ...inference.plan import Cases
from ...inference.reach import Reach
from ...population.grid import Population
from ...population.layouts import Partition
from ...tables import Table
from . import explain, like_units
from .compatible import ByListing, ByPolynomial
from .frame import Frame
from .working import ExplainedPlan, Step, Taken, num, written_sum

WITH_REPLACEMENT = ("t1", "HH", "HT", "naive", "naive-clusters")
WITHOUT_REPLACEMENT = ("t1", "HH", "HT", "Raj", "t1-RB", "HH-RB", "HT-RB", *WITH_REPLACEMENT[3:])
BIASES = {
    "naive": "Biased: it averages all cells seen, though finding something adds more cells.",
    "naive-clusters": "Biased: it averages each draw's cluster, edge cells included.",
}


def variance_note(name: str, missing: bool, noun: str) -> str:
    if name in BIASES:
        return "It has no valid variance estimate."
    return f"One {noun} gives no unbiased estimate of the variance." if missing else ""


class FixedDraws(ExplainedPlan):
    """Draws are the numbers of units."""

    def __init__(
        self, population: Population, frame: Frame, units: Partition, n: int, replace: bool
    ) -> None:
        self.population, self.frame, self.units = population, frame, units
        self.n, self.replace = n, replace
        self.draws = Draws((units.count,), (n,), replace)

    @property
    def reach(self) -> Reach:
        return self.frame.reach

    @property
    def footprint(self) -> int:
        return self.n * self.population.size // self.units.count

    @cached_property
    def ht(self) -> HorvitzThompson:
        return HorvitzThompson(self.frame.networks.totals, self.frame.triggers, self.draws)

    @cached_property
    def rao_blackwell(self) -> ByPolynomial | ByListing:
        if self.units.count == self.population.size:
            return ByPolynomial(self.frame, self.ht, self.n)
        return ByListing(self.frame, self.estimate)

    def values(self, name: str) -> Floats:
        """The value of each unit, for the estimators that are an average of such values."""
        if name == "naive-clusters":
            return self.frame.cluster_means * (self.population.size / self.units.count)
        return self.frame.totals if name == "t1" else self.frame.shares

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        if self.replace:
            return rng.integers(0, self.units.count, (self.n, reps)).T
        return draw_distinct(rng, self.units.count, reps, self.n)

    def estimate(self, name: str, draws: Ints) -> Totals:
        if name == "HT":
            return self.ht.estimate(draws)
        if name.endswith("-RB"):
            return self.rao_blackwell.estimate(name.removesuffix("-RB"), draws)
        if name == "naive":
            mean = self.reach.total(draws, self.frame.networks.y) / self.reach.total(draws)
            return Totals(mean * self.population.size, np.full(len(draws), np.nan))
        values = gather(self.values(name), draws)
        if name == "Raj":
            return ordered.raj(ordered.removing_units(values, self.units.count))
        total, variance = expand(values, self.units.count, self.replace)
        return Totals(total, np.full(len(draws), np.nan) if name in BIASES else variance)

    def moments(self, name: str) -> tuple[float, float] | None:
        if name == "naive" or name.endswith("-RB"):
            return None
        if name == "HT":
            return self.population.total, self.ht.true_variance()
        values = self.values(name)
        if name == "Raj":
            return self.population.total, ordered.raj_variance(values, self.n)
        return float(values.sum()), true_variance(values, self.n, self.replace)

    def inclusion(self, reach: Reach) -> Floats:
        return reach.inclusion(self.draws)

    def rival_variance(self, size: float) -> float:
        n = size * self.units.count / self.population.size
        return true_variance(self.frame.totals, n, self.replace)

    def listing(self, ordered: bool, limit: int) -> Cases:
        if self.replace:
            return listing.multisets(self.units.count, self.n, limit)
        return listing.subsets(self.units.count, self.n, limit, ordered)

    def cases(self, name: str, with_variance: bool, limit: int) -> Cases:
        try:
            if name in ("t1", "HH", "naive-clusters"):
                classes = like_units.by_value(self.values(name), with_variance)
            elif name == "HT":
                classes = like_units.by_things(self.ht, with_variance)
            elif name == "Raj":
                return like_units.in_order(self.frame.shares, self.n, limit)
            else:
                classes = like_units.by_final_sample(self.frame, name)
            return stand_ins(classes, self.n, self.replace, limit)
        except TooLargeError:
            return super().cases(name, with_variance, limit)

    def encode(self, cells: list[int]) -> Ints:
        return self.units.unit[cells]

    def decode(self, draws: Ints) -> Ints:
        return self.units.first[draws]

    def explain(self, name: str, taken: Taken) -> list[Step]:
        draws, frame, noun = taken.draws, self.frame, self.units.noun
        names = [self._name(unit) for unit in draws]
        thing = explain.network_namer(frame.networks, taken)
        things = (frame.networks.totals, frame.triggers, draws)
        if name == "HT":
            return [
                *explain.horvitz_thompson(self.ht, *things, thing, noun),
                *explain.horvitz_thompson_variance(self.ht, *things, thing),
            ]
        if name.endswith("-RB"):
            plain = name.removesuffix("-RB")
            step, count = self.rao_blackwell.explain(draws, thing)
            over = f"the {count:,} initial sample{'s' * (count > 1)} with this same final sample"
            both = self.estimate(plain, draws[None, :]), self.estimate(name, draws[None, :])
            return [step, explain.averaged(*both, plain, over)]
        if name in BIASES:
            return [self._explain_naive(name, draws, names)]
        values = self.values(name)[draws]
        if name == "t1":
            rows = [row for row in zip(names, values, strict=True) if row[1]]
            text = f"Take each initial {noun}'s own count y, and ignore every added cell."
            first = Step(text, table=Table(("draw", "y"), rows) if rows else None)
        else:
            first = explain.shares(*things, names, thing, noun)
        if name == "Raj":
            draw, hit = members(self.reach.incidence.by_unit, draws)
            finds = [", ".join(map(thing, hit[draw == i][:10])) for i in range(self.n)]
            sequence = ordered.removing_units(values[None, :], self.units.count)
            return [first, *explain.raj(sequence, names, finds)]
        symbol = "y" if name == "t1" else "w"
        return [first, explain.expansion(values, self.units.count, self.replace, symbol, noun)]

    def _name(self, unit: int) -> str:
        cell = self.population.cell_at(self.units.first[unit])
        return str(cell) if self.units.noun == "cell" else f"{self.units.noun} at {cell}"

    def _explain_naive(self, name: str, draws: Ints, names: list[str]) -> Step:
        batch, cells = draws[None, :], f"{self.population.size:,}"
        total = num(self.estimate(name, batch).total[0])
        if name == "naive":
            seen, size = self.reach.total(batch, self.frame.networks.y), self.reach.total(batch)
            line = f"total = cells × (Σ y) / size = {cells} × {num(seen[0])} / {num(size[0])}"
            return Step("Average every observed cell, however it got in.", (f"{line} = {total}",))
        means = self.frame.cluster_means[draws]
        line = f"total = {cells} × ({written_sum(means)}) / {self.n} = {total}"
        text = "Average all the cells observed because of each draw, then average those averages."
        return Step(text, (line,), Table(("draw", "average"), zip(names, means, strict=True)))
