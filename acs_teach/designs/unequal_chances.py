"""Draws with replacement, with chances in proportion to a known size.

Unit i is drawn with chance pᵢ = size / Σ sizes. With p(T) = Σ pᵢ over a set of units,

    q(T) = (1 − p(T))ⁿ        which is all that Horvitz–Thompson needs

Hansen–Hurwitz gives each draw the value z = Σ y*ₖ/p(Tₖ) over the networks that it hits:

    total = mean(z)        variance = s²(z)/n        true variance = Σ pᵢ(zᵢ − τ)²/n
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Sets, gather, members
from ..errors import InputError, brief, one_of, whole
from ..estimators import Estimator, HansenHurwitz, HorvitzThompson
from ..estimators.estimate import Totals, settle
from ..estimators.expansion import expand
from ..estimators.kernels.listing import Cases, multisets
from ..estimators.kernels.missing import NEVER, FixedDraws, hit_chance
from ..population.grid import Population
from ..population.grid_checks import MAX_CELLS
from ..population.layouts import Layout
from ..tables import Table
from ..working.horvitz_thompson import hit_by, total_step, variance_steps
from ..working.steps import Paragraph, Taken, added_up, explain, num, written_sum
from .base import NeighborDesign
from .controls import CONDITION, Control, grid_shape
from .growth import Growth, partition
from .questions import WHERE_TO_START
from .rule import Estimators
from .starts.base import RuleMarks
from .starts.simple import WholeUnits

# Sizes for any study area, from a cell's place down and across it, each from 0 to 1. They cannot
# depend on the counts, which a survey does not know.
PATTERNS = {
    "larger-center": lambda down, across: 5 - 8 * np.maximum(abs(down - 0.5), abs(across - 0.5)),
    "larger-east": lambda down, across: 1 + 4 * across,
    "larger-south": lambda down, across: 1 + 4 * down,
    "equal": lambda down, across: np.ones_like(down),
}


@dataclass(frozen=True, repr=False)
class UnequalChances(NeighborDesign):
    """Draw cells or primary units with replacement, in proportion to their sizes.

    Parameters
    ----------
    n : int
        The number of draws.
    sizes : array_like or str
        A number for each cell, known before the survey: a grid, the name of one of the population's
        variables, or else a pattern. A unit's size is the sum over its cells, and must be more than
        0. The patterns are "equal", and "larger-center", "larger-east" and "larger-south", which
        rise evenly from 1 to at most 5.
    layout : Layout or array_like, optional
        The primary units. By default, single cells are drawn.
    threshold, neighborhood
        As in `SimpleRandom`.

    Notes
    -----
    The idea is credited to Roesch (1993) and Smith et al. (1995). These forms are our own
    derivation, and have not been compared with those papers.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.UnequalChances(n=3, sizes=[1, 2, 3, 1, 2, 1], threshold=2)
    >>> sample = design.sample(acs.Population([0, 3, 5, 0, 2, 1]), [(0, 1), (0, 2), (0, 4)])
    >>> round(sample.estimate("HH").total, 6)  # the mean of 8/0.5, 8/0.5 and 2/0.2
    14.0
    """

    n: int
    sizes: Any
    layout: Layout | None = None

    title = "Unequal chances"
    question = WHERE_TO_START
    summary = "Draw more often where something known beforehand promises more."
    controls = (
        Control("n", "Draws, n", "count", 10, other_draws=0),
        Control("sizes", "Sizes", "grid", "larger-center", options=(*PATTERNS,)),
        Control("layout", "Primary units", "layout", None),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return HansenHurwitzBySize, HorvitzThompsonBySize

    def _start(self, growth: Growth) -> WholeUnits:
        sizes = self._unit_sizes(growth.population)
        return ProportionalStart(growth, self.layout, self.n, sizes / sizes.sum())

    def _known_beforehand(self) -> tuple[str, ...]:
        return (self.sizes,) if isinstance(self.sizes, str) else ()

    def _unit_sizes(self, population: Population) -> Floats:
        return partition(population, self.layout).members @ self._grid(population).ravel()

    def _grid(self, population: Population) -> Floats:
        if not isinstance(self.sizes, str):
            return np.array(self.sizes)
        # Of two spellings the later is taken, so a variable goes before a pattern of its name.
        name = one_of("sizes", self.sizes, (*PATTERNS, *population.variables))
        if name not in population.variables:
            places = (np.linspace(0, 1, side) if side > 1 else [0.5] for side in population.shape)
            return PATTERNS[name](*np.meshgrid(*places, indexing="ij"))
        grid = population.variables[name]
        for index in np.flatnonzero(~(grid >= 0))[:1]:
            fault = "not measured" if np.isnan(grid.flat[index]) else "negative"
            raise InputError(
                f"sizes={brief(name)}, but it is {fault} in cell {population.cell_at(index)}. "
                "Sizes must be known before the survey, and be 0 or more in every cell."
            )
        return grid

    def _check(self, population: Population) -> None:
        whole("n", self.n, 1, MAX_CELLS)
        if (shape := grid_shape(self.sizes)) not in (None, population.shape):
            raise InputError(
                f"sizes has shape {shape}, but the population has shape {population.shape}. "
                "Give one size for each cell."
            )
        units, sizes = partition(population, self.layout), self._unit_sizes(population)
        if sizes.min() <= 1e-12 * sizes.sum():
            raise InputError(
                f"The {units.noun} at {population.cell_at(units.first[sizes.argmin()])} has size "
                f"{sizes.min():g}, so it could never be drawn. Give every {units.noun} a size "
                "above 0, and at least a trillionth of their sum."
            )


@dataclass(frozen=True, eq=False)
class ProportionalDraws(FixedDraws):
    p: Floats
    n: int

    def log_miss_sets(self, family: Sets) -> Floats:
        with np.errstate(divide="ignore"):
            return np.maximum(self.n * np.log1p(-np.minimum(family @ self.p, 1)), NEVER)

    @property
    def measurable(self) -> bool:
        return self.n > 1 or len(self.p) == 1

    def repeated(self, copies: int) -> FixedDraws | None:
        return ProportionalDraws(np.tile(self.p, copies), self.n) if len(self.p) > 1 else None


class ProportionalStart(WholeUnits):
    has_formulas = True

    def __init__(self, growth: Growth, layout: Layout | None, n: int, p: Floats) -> None:
        super().__init__(growth, layout, n, replace=True)
        self.p = p

    def next_chances(self, draws: Ints) -> Floats:
        chances = self.p if draws.shape[1] < self.n else 0.0
        return np.broadcast_to(chances, (len(draws), len(self.p)))

    def marks(self, draws: Ints) -> RuleMarks:
        unequal = np.ptp(self.p) > 1e-9 * self.p.max()
        return RuleMarks(chances=np.append(self.p, np.nan)[self.among.unit] if unequal else None)

    def draw_one(self, rng: np.random.Generator) -> list[int]:
        return self.cells_of(self.draw(rng, 1)[0]).tolist()

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        return rng.choice(len(self.p), (self.n, reps), p=self.p).T

    def listing(self, ordered: bool, limit: int) -> Cases:
        return multisets(len(self.p), self.n, limit, self.p)

    @property
    def drawing(self) -> ProportionalDraws:
        return ProportionalDraws(self.p, self.n)


class HansenHurwitzBySize(Estimator):
    name, label = HansenHurwitz.name, HansenHurwitz.label
    needs = ProportionalDraws
    linear = True

    @cached_property
    def z(self) -> Floats:
        y, triggers = self.units.networks.totals, self.units.triggers
        return triggers.T @ np.divide(y, triggers @ self.drawing.p, np.zeros(len(y)), where=y != 0)

    def estimate(self, draws: Ints) -> Totals:
        return expand(gather(self.z, draws), 1, replace=True)

    def moments(self) -> tuple[float, float]:
        total = self.drawing.p @ self.z
        spread = settle(self.drawing.p @ (self.z - total) ** 2, total**2)
        return float(total), float(spread) / self.drawing.n


class HorvitzThompsonBySize(HorvitzThompson):
    """The usual estimator. Only its working differs."""

    needs = ProportionalDraws
    linear = True


def _what_p_is(taken: Taken) -> str:
    return f"A network's p is the share of all sizes in the {taken.noun}s that lead to it."


@explain.register
def _(hh: HansenHurwitzBySize, taken: Taken) -> list[Paragraph]:
    networks, triggers = hh.units.networks, hh.units.triggers
    y, p, z = networks.totals, triggers @ hh.drawing.p, hh.z[taken.draws]
    draw, hit = members(triggers.T.tocsr(), taken.draws)
    rows = []
    for i in np.flatnonzero(z):
        found = hit[(draw == i) & (y[hit] != 0)]
        names = ", ".join(map(taken.namer(networks), found[:10]))
        rows.append(
            (taken.places[i], names, added_up(f"{num(y[k])}/{num(p[k])}" for k in found), z[i])
        )
    total, variance = (part[0] for part in hh.estimate(taken.draws[None, :]))
    lines = [f"total = (Σ z) / n = ({written_sum(z)}) / {len(z)} = {num(total)}"]
    if len(z) > 1:
        lines.append(f"variance = s²(z) / n = {num(z.var(ddof=1))} / {len(z)} = {num(variance)}")
    text = (
        "Each draw makes its own estimate z from what it finds. One that finds nothing has z = 0."
    )
    table = Table(("draw", "finds", "y*/p", "z"), rows) if rows else None
    return [
        Paragraph(f"{_what_p_is(taken)} {text}", (), table),
        Paragraph("Average them.", tuple(lines)),
    ]


@explain.register
def _(ht: HorvitzThompsonBySize, taken: Taken) -> list[Paragraph]:
    (y, triggers), name = ht.targets, taken.namer(ht.units.networks)
    hit = hit_by(y, triggers, taken.draws)
    p, pi = triggers[hit] @ ht.drawing.p, hit_chance(ht.drawing.log_miss_sets(triggers[hit]))
    text = f"{_what_p_is(taken)} π is the chance that any draw finds it."
    return [
        Paragraph(text, (f"π = 1 − (1 − p)ⁿ, with n = {ht.drawing.n}",)),
        total_step([*map(name, hit)], y[hit], p, pi, "p"),
        *variance_steps(ht, taken, name),
    ]
