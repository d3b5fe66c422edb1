"""A start is a design's rule for drawing initial units, laid on one population.

The rule is stated once, in `next_chances`. Everything else follows from it here: which clicks
are allowed, when a sample is complete, one random sample, many, and the list of all.

A start may add shortcuts that reach the same results faster: `draw_one`, `draw`, `listing` and
`has_formulas`. They hold only for the rule that they were written for, so no subclass inherits
them.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import plural
from ...estimators.base import too_few_draws
from ...estimators.kernels.final_sample import FinalSample
from ...estimators.kernels.initial_units import InitialUnits, every_cell
from ...estimators.kernels.listing import Cases, walk
from ...population.layouts import Partition
from ..growth import Growth, partition

ALREADY_DRAWN = "is already in the initial sample. Choose another cell."


class Gauge(NamedTuple):
    """Progress toward what ends the survey."""

    label: str
    used: int
    limit: int


class RuleMarks(NamedTuple):
    """What a map adds, to show a rule at work: a short `tag` on some flat `cells`.

    Where they differ, `chances` are each flat cell's of being in the unit that a draw takes.
    """

    cells: Sequence[int] = ()
    tag: str = ""
    meaning: str = ""
    chances: Floats | None = None


class Start(ABC):
    """Unless a start numbers its draws in another way, a draw is the flat index of a cell."""

    layout: Partition | None = None  # primary units or strata
    noun = "cell"  # what one initial unit is called
    replace = False  # whether a unit can be drawn twice
    looks_at_counts = False  # whether the rule needs the counts that earlier draws led to
    searches_at_once = True  # whether a draw that meets the condition sets off a search
    effort = ""  # why the cells that it observes are no fair measure of its effort
    longest = -1  # the most draws in a sample, where that is fixed
    keeps_order: ClassVar[bool] = False  # whether reordered draws are always another sample
    has_formulas: Any = False  # whether `drawing` gives exact results, with no listing

    def __init_subclass__(cls) -> None:
        for shortcut in {"draw_one", "draw", "listing", "has_formulas"} - vars(cls).keys():
            setattr(cls, shortcut, getattr(Start, shortcut))

    def __init__(self, growth: Growth) -> None:
        self.growth, self.population = growth, growth.population
        self.inside: Mask = self.population.inside.ravel()

    @abstractmethod
    def next_chances(self, draws: Ints) -> Floats | Mask:
        """For each row of draws, every unit's relative chance of being next. Zeros end it."""

    @abstractmethod
    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        """What to choose after these draws, or why the sample has ended."""

    def refusal(self, draws: Ints, cell: int) -> str:
        """Why a cell has no chance of being next. It follows the words "Cell (r, c)"."""
        return ALREADY_DRAWN

    def caution(self, missing: bool) -> str:
        """Why a variance estimate is missing, or what is wrong with one that is not."""
        return too_few_draws(missing)

    def degrees_of_freedom(self, draws: Ints) -> Floats:
        """Those of Student's t, for each sample of a batch."""
        return (draws >= 0).sum(axis=1) - 1.0

    def counted(self, draws: Ints) -> Ints | None:
        """The cells whose count is made, if those are not all that are observed."""
        return None

    def marks(self, draws: Ints) -> RuleMarks:
        return RuleMarks()

    def growth_after(self, draws: Ints) -> Growth:
        """How the sample of these draws grows."""
        return self.growth

    def networks_after(self, draws: Ints) -> FinalSample:
        """The networks that the sample of these draws lists and a map letters."""
        return self.units.final

    # What follows from the rule.

    def draw_one(self, rng: np.random.Generator) -> list[int]:
        """The first draws of one sample, as far as they can be made all at once."""
        return []

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        """A batch of random samples."""
        draws, rows = np.empty((reps, 0), np.intp), np.arange(reps)
        while (going := (chances := self.next_chances(draws[rows])).any(axis=1)).any():
            rows, draws = rows[going], np.pad(draws, ((0, 0), (0, 1)), constant_values=-1)
            draws[rows, -1] = pick(chances[going], rng)
        return self.arranged(draws)

    def listing(self, ordered: bool, limit: int) -> Cases:
        """Every sample, or TooLargeError. Unless `ordered`, reorderings may count as one."""
        width, merge = self.units.final.direct.shape[0], not (ordered or self.keeps_order)
        draws, chance = walk(self.next_chances, width, limit, merge, self.longest)
        return Cases(self.arranged(draws), chance)

    @property
    def footprint(self) -> int:
        """Roughly how many numbers one sample of a batch keeps in memory."""
        return self.inside.size

    # What the estimators are given.

    @cached_property
    def units(self) -> InitialUnits:
        return self.growth.units("cells", lambda: every_cell(self.inside.size))

    @property
    def drawing(self) -> Any:
        """What an estimator may know of the rule. Each says which kind it `needs`."""
        return self

    def inclusion(self, final: FinalSample) -> Floats:
        """Each cell's chance of being observed, if the start `has_formulas`."""
        return np.where(self.inside, final.inclusion(self.drawing), 0)

    def arranged(self, draws: Ints) -> Ints:
        """A batch, with each row in the order that the estimators expect."""
        return draws

    # Between cells and draws.

    def choices(self, turn: int) -> Partition:
        """The units that a draw chooses among. The first draw is turn 0."""
        return self._every_cell

    @cached_property
    def _every_cell(self) -> Partition:
        return partition(self.population)

    def number(self, cells: Ints, turn: Ints | int) -> Ints:
        """The draws that choosing these cells amounts to."""
        return cells

    def cells_of(self, draws: Ints) -> Ints:
        """A cell that makes each of these draws."""
        return draws

    def in_possible_order(self, draws: Ints) -> Ints:
        """One sample of a listing, in an order in which it could be drawn."""
        return draws[draws >= 0]

    def initial_cells(self, cells: Ints) -> Ints:
        """Every cell of the units that these cells choose."""
        return cells


def pick(chances: Floats | Mask, rng: np.random.Generator) -> Ints:
    """One column for each row, with these relative chances."""
    running = np.cumsum(chances, axis=1, dtype=float)
    return (running > rng.random((len(running), 1)) * running[:, -1:]).argmax(axis=1)


def without(chances: Floats | Mask, draws: Ints) -> Floats | Mask:
    """The same array, with no chance left for the units that each row has drawn."""
    chances[np.arange(len(draws))[:, None], draws] = 0
    return chances


def countdown(chosen: int, n: int, noun: str) -> tuple[str, Gauge]:
    """The status of a start that takes a fixed number of draws."""
    gauge = Gauge(f"{noun.capitalize()}s drawn", chosen, n)
    if chosen >= n:
        return f"The sample is complete, with n = {plural(n, f'initial {noun}')}.", gauge
    return f"Choose {plural(n - chosen, f'more {noun}' if chosen else noun)}.", gauge
