"""Two-stage designs, plain (Salehi and Seber 1997) and restricted (Rocco 2007).

Within a unit the total is estimated by HT. Across units the weights are those of mechanism C,
which for a fixed number of units are all M/m; Σ dᵢ·v̂ᵢ is added to the variance estimate.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import plural
from ..estimators.estimate import Totals
from ..estimators.expansion import true_variance
from ..estimators.stopping import Stopped
from ..inference.drawing import draw_distinct
from ..inference.listing import walk
from ..inference.plan import Cases
from ..inference.reach import Reach
from ..population.grid import Population, check_population
from ..population.layouts import Layout, Partition, blocks
from .base import check_fits
from .controls import CONDITION, Control
from .neighbors import NeighborDesign
from .plans import explain
from .plans.frame import cell_frame, partition
from .plans.working import ExplainedPlan, Step, Taken, added_up, num
from .stratified import Strata
from .survey import Closed, Gauge, Status, Survey, already_drawn


@dataclass(frozen=True, repr=False)
class TwoStage(NeighborDesign):
    """Draw `m` units of a `layout`, and `n` cells in each. Growth stops at a unit's border.

    A unit with fewer than `n` cells is surveyed whole. With a `limit`, further units are drawn
    until the final size reaches it.
    """

    layout: Layout
    m: int
    n: int
    limit: int | None = None

    _title = "Two-stage"
    _controls = (
        Control("layout", "Primary units", "layout", blocks(5, 5)),
        Control("m", "Units to draw, m", "count", 3),
        Control("n", "Cells per unit, n", "count", 2),
        Control("limit", "Budget in cells", "limit", None),
        *CONDITION,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return ("HT",) if self.limit is None else ("Murthy",)

    def max_size(self, population: Population) -> int:
        """A number of cells that the final size can never exceed, whatever the counts."""
        self._check(check_population(population))
        sizes = np.sort(self._units(population).sizes)
        overshoot = 0 if self.limit is None else self.limit - 1 + sizes[-1]
        return int(min(max(sizes[-self.m :].sum(), overshoot), population.size))

    def _units(self, population: Population) -> Partition:
        return partition(population, self.layout)

    def _borders(self) -> Layout:
        return self.layout

    def _check(self, population: Population) -> None:
        units, noun = self._units(population), self.layout.noun
        largest = int(units.sizes.max())
        check_fits("m", self.m, units.count, f"this layout has {plural(units.count, noun)}")
        check_fits("n", self.n, largest, f"the largest {noun} has {plural(largest, 'cell')}")

    def _plan(self, population: Population) -> _Plan:
        units = self._units(population)
        frame = cell_frame(population, self._condition, self._networks(population))
        within = Strata(population, frame, units, np.minimum(units.sizes, self.n))
        return _Plan(within, self.m, self.limit or 0)

    def _progress(self, survey: Survey) -> tuple[Partition, Mask, Ints]:
        """The units, which of them are begun, and how many cells each of those still needs."""
        units = self._units(survey.population)
        taken = units.count_in(survey.cells)
        return units, taken > 0, (np.minimum(units.sizes, self.n) - taken) * (taken > 0)

    def _status(self, survey: Survey) -> Status:
        (units, begun, short), noun = self._progress(survey), self.layout.noun
        count = int(begun.sum())
        gauge = Gauge(f"{noun.capitalize()}s drawn", count, self.m)
        if self.limit is not None:
            most = self.max_size(survey.population)
            gauge = Gauge(
                f"Budget used (never over {most:,})", int(survey.observed.sum()), self.limit
            )
        if short.any():
            return Status(
                False, f"Choose {plural(int(short.sum()), 'more cell')} in this {noun}.", gauge
            )
        if count < self.m or (gauge.used < gauge.limit and count < units.count):
            return Status(False, f"Choose a cell in {'a new' if count else 'any'} {noun}.", gauge)
        if self.limit is None:
            return Status(True, f"The sample is complete, with m = {plural(self.m, noun)}.", gauge)
        if gauge.used < gauge.limit:
            return Status(True, f"Every {noun} is drawn, so the survey has stopped.", gauge)
        return Status(
            True, f"The budget of {self.limit:,} cells is spent: the survey stops.", gauge
        )

    def _closed(self, survey: Survey) -> list[Closed]:
        (units, begun, short), noun = self._progress(survey), self.layout.noun
        if short.any():
            reason = f"is outside the {noun} in hand. Finish that {noun} first."
            return [already_drawn(survey), Closed(~units.spread(short > 0), reason)]
        return [Closed(units.spread(begun), f"is in a finished {noun}. Choose in a new {noun}.")]

    def _chances(self, survey: Survey) -> Floats:
        units = self._units(survey.population)
        return self._open(survey) / units.sizes[units.unit]

    def _variance_note(self, name: str, missing: bool) -> str:
        if missing:
            return "With one unit, or one cell in a unit, there is no unbiased variance estimate."
        return "With m = 1 this variance estimate is biased." * (self.m == 1)


class _Plan(ExplainedPlan):
    """Draws are flat cells, in any order. `within` treats the units as strata."""

    def __init__(self, within: Strata, m: int, limit: int) -> None:
        self.population, self.within, self.units = within.population, within, within.strata
        self.m, self.limit, self.take = m, limit, int(within.n.max())
        self.most = max(m, min(self.units.count, -(-limit // int(within.n.min()))))

    @property
    def reach(self) -> Reach:
        return self.within.reach

    @property
    def footprint(self) -> int:
        return 4 * self.most * self.take

    @cached_property
    def _unit(self) -> Ints:
        return np.append(self.units.unit, -1)

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        units = draw_distinct(rng, self.units.count, reps, self.most).ravel()
        family, sizes = self.units.members, self.units.sizes[units]
        cells = np.full((len(units), self.take), -1)
        for size in np.unique(sizes).tolist():
            rows, n = np.flatnonzero(sizes == size), min(size, self.take)
            places = draw_distinct(rng, size, len(rows), n)
            cells[rows, :n] = family.indices[family.indptr[units[rows], None] + places]
        if self.most > self.m:
            effort = self.reach.total(cells).reshape(reps, -1)
            spent = np.cumsum(effort, axis=1) - effort >= self.limit
            cells[(spent & (np.arange(self.most) >= self.m)).ravel()] = -1
        return cells.reshape(reps, -1)

    def _split(self, draws: Ints) -> tuple[Ints, Ints]:
        """Each sample's units, padded with -1, and a row of cells for each real one."""
        sample, column = np.nonzero(draws >= 0)
        cells = draws[sample, column]
        key = sample * self.units.count + self._unit[cells]
        order = np.argsort(key, kind="stable")
        key, cells = key[order], cells[order]
        new = np.diff(key, prepend=-1) != 0
        starts, group = np.flatnonzero(new), np.cumsum(new) - 1
        parts = np.full((len(starts), self.take), -1)
        parts[group, np.arange(len(key)) - starts[group]] = cells
        counts = np.bincount(key[starts] // self.units.count, minlength=len(draws))
        units = np.full((len(draws), counts.max()), -1)
        units[np.arange(counts.max()) < counts[:, None]] = key[starts] % self.units.count
        return units, parts

    def _stopped(self, draws: Ints) -> tuple[Stopped, Floats, Ints]:
        units, parts = self._split(draws)
        drawn, ht = units >= 0, self.within.ht
        patterns, row = ht.incidence.hits(parts)
        total, variance, effort = np.zeros((3, *units.shape))
        total[drawn], variance[drawn] = (part[row] for part in ht.from_patterns(patterns))
        if not self.within.draws.measurable:
            variance[:] = np.nan
        if self.limit:
            effort[drawn] = self.reach.total(parts)
        fails = effort.sum(axis=1, keepdims=True) - effort < self.limit
        return Stopped.of(total, drawn, fails, self.units.count, self.m), variance, units

    def estimate(self, name: str, draws: Ints) -> Totals:
        stopped, within, _ = self._stopped(draws)
        total, between = stopped.murthy()
        return Totals(total, between + (stopped.weights * within).sum(axis=1))

    def moments(self, name: str) -> tuple[float, float] | None:
        if self.most > self.m:
            return None
        between = true_variance(self.units.members @ self.within.frame.networks.y, self.m)
        return (
            self.population.total,
            between + self.units.count / self.m * self.within.ht.true_variance(),
        )

    def inclusion(self, reach: Reach) -> Floats | None:
        return (
            None if self.most > self.m else self.m / self.units.count * self.within.inclusion(reach)
        )

    def listing(self, ordered: bool, limit: int) -> Cases:
        units, quota = self.units, self.within.n

        def weights(draws: Ints) -> Floats:
            rows = np.arange(len(draws))[:, None]
            taken = np.zeros((len(draws), units.count + 1), np.intp)
            np.add.at(taken, (rows, units.unit[draws]), 1)
            taken = taken[:, :-1]
            short = (taken > 0) & (taken < quota)
            going = ((taken > 0).sum(axis=1) < self.m) | (self.reach.total(draws) < self.limit)
            open_units = np.where(
                short.any(axis=1, keepdims=True), short, (taken == 0) & going[:, None]
            )
            weight = (open_units / units.sizes)[:, units.unit] * (units.unit >= 0)
            weight[rows, draws] = 0
            return weight

        return walk(weights, len(units.unit), limit, merge=True)

    def decode(self, draws: Ints) -> Ints:
        parts = self._split(draws[None, :])[1]
        # The unit that costs most can always have been the last.
        parts = parts[np.argsort(self.reach.total(parts), kind="stable")]
        return parts[parts >= 0]

    def explain(self, name: str, taken: Taken) -> list[Step]:
        networks, noun = self.within.frame.networks, self.units.noun
        things = (networks.totals, self.within.frame.triggers, taken.draws)
        thing = explain.network_namer(networks, taken)
        table = explain.horvitz_thompson(self.within.ht, *things, thing, "cell")[1].table
        stopped, within, units = self._stopped(taken.draws[None, :])
        names = [
            f"{noun} at {self.population.cell_at(cell)}" for cell in self.units.first[units[0]]
        ]
        first = Step(
            f"Within each {noun}, HT estimates its total v. A network of m cells there is found "
            f"with probability π, where N and n count that {noun}'s cells and draws.",
            ("π = 1 − C(N − m, n) / C(N, n)", "v = Σ y*/π"),
            table,
        )
        variance = self.estimate(name, taken.draws[None, :]).variance[0]
        between = stopped.murthy().variance[0]
        if self.limit:
            steps = [first, *explain.stopped(stopped, names, "v", noun)]
        else:
            steps = [
                first,
                explain.expansion(stopped.values[0], self.units.count, False, "v", noun),
            ]
        if not np.isnan(variance):
            terms = added_up(
                f"{num(d)} × {num(v)}"
                for d, v in zip(stopped.weights[0], within[0], strict=True)
                if v
            )
            line = f"variance = {num(between)} + {terms} = {num(variance)}"
            steps.append(
                Step(f"Add each {noun}'s own HT variance estimate, times its weight.", (line,))
            )
        return steps
