"""Starts of whole strips, systematic patterns or blocks (Thompson 1991)."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..arrays import Ints, members, set_sizes
from ..errors import InputError, brief, is_whole, one_of, plural
from ..estimators import one_unit
from ..estimators.estimate import Estimate
from ..population.generators import generator
from ..population.grid import Population
from ..population.layouts import Layout, Partition, strips
from ..tables import Table
from .base import check_fits
from .controls import CONDITION, Control
from .neighbors import NeighborDesign
from .plans import fixed
from .plans.frame import Frame, partition, remember
from .plans.working import Step, num
from .sample import Sample
from .survey import Closed, Status, Survey, countdown


@dataclass(frozen=True, repr=False)
class PrimaryUnits(NeighborDesign):
    """Draw `n` units of a `layout` without replacement, and grow from all their cells."""

    layout: Layout
    n: int

    _title = "Strips, systematic or blocks"
    _controls = (
        Control("layout", "Primary units", "layout", strips("vertical")),
        Control("n", "Units to draw, n", "count", 3),
        *CONDITION,
    )

    @property
    def estimators(self) -> tuple[str, ...]:
        return fixed.WITHOUT_REPLACEMENT

    def _units(self, population: Population) -> Partition:
        return partition(population, self.layout)

    def _check(self, population: Population) -> None:
        count = self._units(population).count
        check_fits("n", self.n, count, f"this layout has {plural(count, self.layout.noun)}")

    def _plan(self, population: Population) -> fixed.FixedDraws:
        units = self._units(population)
        frame = remember(
            population,
            (self._condition, self.layout),
            lambda: Frame(self._networks(population), units.members),
        )
        return fixed.FixedDraws(population, frame, units, self.n, False)

    def _starts(self, population: Population, cells: Ints) -> Ints:
        units = self._units(population)
        return members(units.members, units.unit[cells])[1].astype(np.intp)

    def _unit(self, population: Population, cell: int, draw: int) -> Ints:
        return self._starts(population, np.array([cell]))

    def _status(self, survey: Survey) -> Status:
        return countdown(len(survey.cells), self.n, self.layout.noun)

    def _closed(self, survey: Survey) -> list[Closed]:
        units, noun = self._units(survey.population), self.layout.noun
        taken = units.spread(units.count_in(survey.cells) > 0)
        return [Closed(taken, f"is in a {noun} that is already drawn. Choose another {noun}.")]

    def _draw(self, survey: Survey, rng: np.random.Generator) -> None:
        survey.cells += rng.choice(self._units(survey.population).first, self.n, False).tolist()

    def _with_draws(self, count: int) -> Self:
        return self._replace(n=count)

    def _click(self, draws: int) -> str:
        return self.layout.noun

    def _bias(self, name: str) -> str:
        return fixed.BIASES.get(name, "")

    def _variance_note(self, name: str, missing: bool) -> str:
        return fixed.variance_note(name, missing, self.layout.noun)

    def _refines(self, name: str) -> bool:
        return self.n == 1 and name in ("t1", "HH")

    def _refine(self, sample: Sample, estimate: Estimate, **options: Any) -> tuple[Estimate, Step]:
        if self.n != 1:
            return super()._refine(sample, estimate, **options)
        method = one_of("variance", options["variance"], ("split", "paired"))
        if not self._refines(estimate.name):
            raise InputError(f"{estimate.name} has no {method} variance. Ask for t1 or HH.")
        plan, seen = self._plan(sample.seen), sample.seen
        cells = plan.units.cells_of(int(sample._draws[0]))
        groups = _groups(seen, cells, method, options["groups"], options["rng"])
        networks = plan.frame.networks
        if estimate.name == "t1":
            network, share = groups, networks.y[groups]
        else:
            network = networks.label[groups]
            share = networks.totals[network] / set_sizes(plan.frame.triggers)[network]
        split = method == "split"
        values = (one_unit.group_sums if split else one_unit.pair_differences)(share, network)
        variance = (one_unit.split if split else one_unit.paired)(values, plan.units.count)
        note = f"The {method} variance estimate is biased: no unbiased one exists for one unit."
        refined = dataclasses.replace(estimate, var_total=variance, note=note, df=len(groups) - 1)
        return refined, _explain(seen, groups, values, method, plan.units.count, variance)


def _groups(seen: Population, cells: Ints, method: str, groups: Any, rng: Any) -> Ints:
    """The unit's cells, one row for each group."""
    size = len(cells)
    counts = [
        p for p in range(2, size + 1) if size % p == 0 and (method == "split" or size == 2 * p)
    ]
    if size == 2 and method == "paired":
        counts = [1]
    if not counts:
        raise InputError(
            f"This unit has {plural(size, 'cell')}, which cannot be {method}. "
            "Pairs need an even number of cells, and a split at least two."
        )
    if groups is None or is_whole(groups):
        count = counts[0] if groups is None else int(groups)
        if count in counts:
            return (cells if rng is None else generator(rng).permutation(cells)).reshape(count, -1)
    elif isinstance(groups, list | tuple | np.ndarray) and all(map(np.iterable, groups)):
        listed = [[seen.index_of(cell) for cell in group] for group in groups]
        whole_unit = sorted(cell for group in listed for cell in group) == cells.tolist()
        if whole_unit and len(listed) in counts and len(set(map(len, listed))) == 1:
            return np.array(listed)
    raise InputError(
        f"groups={brief(groups)}, but the {method} variance needs the unit's {size} cells in equal "
        f"groups, each cell once. The number of groups can be {', '.join(map(str, counts))}."
    )


def _explain(
    seen: Population, groups: Ints, values: Any, method: str, units: int, variance: float
) -> Step:
    names = [
        ", ".join(str(seen.cell_at(cell)) for cell in group[:4]) + ", …" * (len(group) > 4)
        for group in groups
    ]
    factor = f"{units:,} × {units - 1:,}"
    if method == "split":
        text = (
            "Treat p groups of the unit's cells as p samples. Groups in one network "
            "divide its share."
        )
        line = f"N (N − 1) p s² = {factor} × {len(values)} × {num(values.var(ddof=1))}"
    else:
        text = "Compare the two cells of each pair. Cells in one network divide its share."
        line = f"N (N − 1) Σ difference² = {factor} × {num(values @ values)}"
    columns = ("cells", "sum" if method == "split" else "difference")
    table = Table(columns, zip(names, values, strict=True))
    return Step(text, (f"variance = {line} = {num(variance)}",), table)
