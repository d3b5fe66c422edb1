"""What a grid is to show, and the same in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Cell, Floats, Ints, Mask, members
from ..designs.base import Design
from ..designs.rule import start_of
from ..designs.sample import ONE_WAY, Sample
from ..designs.starts.base import RuleMarks
from ..designs.survey import Survey
from ..population.grid import Population
from ..population.links import Links
from ..population.neighborhoods import Neighborhood
from ..tables import number
from ..working import letter
from .shapes import mask_of
from .tilings import Tiling, tiling_for

VIEWS = {"dots": "Dots", "numbers": "Numbers", "level": "Level", "chance": "Chance seen"}
TINY = 60  # cells: so few that every one can have its number
_NOUNS = {"teal": "ducks", "snow": "deaths", "mosquin": "plants", "mussels": "mussels"}
_NOUNS |= {"stream": "crayfish", "contacts": "hives"}


def usual_view(population: Population) -> str:
    return "numbers" if population.counts.size <= TINY else "dots"


def usual_noun(population: Population) -> str:
    return _NOUNS.get(population.name, "individuals")


def network_map(design: Design, population: Population, drawn: Sequence[int] = ()) -> Ints:
    """For each cell, the number of its network, or -1 if it fails the condition.

    In some designs the flat cells `drawn` set the condition.
    """
    survey, grid = Survey(start_of(design, population), drawn), np.full(population.shape, -1)
    family = survey.start.networks_after(survey.draws).members
    index, cells = members(family, np.arange(len(family.indptr) - 1))
    grid.flat[cells] = index
    return grid


def leveled(counts: Floats, networks: Ints) -> Floats:
    """The counts, with each network's total shared equally among its cells."""
    inside, result = networks >= 0, counts.copy()
    labels = networks[inside]
    result[inside] = np.bincount(labels, counts[inside])[labels] / np.bincount(labels)[labels]
    return result


def percent(chance: float) -> str:
    if chance < 1 <= round(chance, 2):
        return f"{min(100 * chance, 99.9):.1f}%"  # only a certainty reads 100%
    return f"{number(100 * chance, 2)}%"


class Roles(NamedTuple):
    """The cells on show as observed, by their part in the sample."""

    observed: Mask
    initial: Mask
    edge: Mask
    network: Ints  # the place of its letter in the alphabet, or -1
    one_way: Mask


@dataclass(frozen=True, eq=False)
class GridView:
    """What to draw. All but `shown` is optional. Cells are a list of pairs, or a grid of bool.

    Attributes
    ----------
    shown
        A sample, or a bare population.
    visible
        The cells to show as observed; by default, all whose counts `shown` holds.
    truth
        Given only when unobserved counts may be shown. They are drawn pale.
    view
        One of `VIEWS`. "chance" shades the cells by `chance`, from 0 to `chance_top`.
    noun
        What is counted, in the plural.
    initial, edge, one_way, networks
        For a bare population: cells to frame, to hatch and to show as reached one way, and a grid
        as from `network_map`.
    neighborhood
        For a bare population. It decides between squares, hexagons and linked units.
    links_known
        False draws only the links that the search has followed.
    values
        A grid of numbers to show in place of the counts. They flow from those shown before.
    variable
        The name of a second variable, to show in place of the counts.
    numbered
        False writes no numbers in the cells.
    lit, gone, closed, to_visit
        Cells that are lit up, cut out of the map, not open to a draw, or still to be counted.
    tags
        Up to three characters on the corner of a cell.
    groups
        Sets of cells, each outlined in its own color and dash.
    window
        The center and radius of a square frame.
    pointed
        A cell in a heavy frame.
    words
        What the key and the reading call "lit" and "gone" cells, and a "value", "tag" or "group".
    caption
        In place of the line that says what the marks mean.
    """

    shown: Sample | Population
    visible: Mask | None = None
    truth: Population | None = None
    closed: Mask | None = None
    to_visit: Sequence[Cell] = ()
    pointed: Cell | None = None
    view: str = "dots"
    noun: str = ""
    initial: Sequence[Cell] | Mask = ()
    edge: Sequence[Cell] | Mask = ()
    networks: Ints | None = None
    values: Floats | None = None
    chance: Floats | None = None
    chance_top: float | None = None
    lit: Sequence[Cell] | Mask = ()
    gone: Sequence[Cell] | Mask = ()
    tags: Mapping[Cell, str] = field(default_factory=dict)
    groups: Sequence[Sequence[Cell] | Mask] = ()
    window: tuple[Cell, int] | None = None
    words: Mapping[str, str] = field(default_factory=dict)
    caption: str | None = None
    numbered: bool = True
    variable: str = ""
    one_way: Sequence[Cell] | Mask = ()
    neighborhood: Neighborhood = "rook"
    links_known: bool = True

    @property
    def sample(self) -> Sample | None:
        return self.shown if isinstance(self.shown, Sample) else None

    @property
    def population(self) -> Population:
        return self.shown.seen if isinstance(self.shown, Sample) else self.shown

    @property
    def neighbors(self) -> Neighborhood:
        return self.sample.findings.start.growth.neighborhood if self.sample else self.neighborhood

    @property
    def links(self) -> Links | None:
        return self.neighbors if isinstance(self.neighbors, Links) else None

    @cached_property
    def tiling(self) -> Tiling:
        return tiling_for(self.neighbors, self.population.inside)

    @cached_property
    def followed(self) -> Mask:
        """For each of the links' `ends`, whether the search on show has gone along it."""
        assert self.links
        roles, sample = self.roles, self.sample
        source, target = (self.links.ends @ (self.population.shape[1], 1)).T
        searched = (roles.network >= 0) | roles.one_way
        called = roles.observed | self.mask(self.to_visit)
        followed: Mask = searched.ravel()[source] & called.ravel()[target]
        if sample and (borders := sample.findings.start.growth.adjacency.borders) is not None:
            followed &= borders[source] == borders[target]
        return followed

    def mask(self, cells: Sequence[Cell] | Mask) -> Mask:
        return mask_of(cells, self.population.shape)

    def word(self, name: str) -> str:
        return self.words.get(name, name)

    def group_name(self, index: int) -> str:
        word = self.word("group")
        return f"{word} {index + 1}" if len(self.groups) > 1 else word

    @cached_property
    def roles(self) -> Roles:
        population, sample = self.population, self.sample
        known = sample.findings.start.growth.deciding if sample else population.counts
        observed = population.inside & ~np.isnan(known)
        if self.visible is not None:
            observed &= self.visible
        initial, edge, network = self.mask(self.initial), self.mask(self.edge), self.networks
        one_way = sample.one_way if sample else self.mask(self.one_way)
        if sample:
            initial, edge, network = sample.initial, sample.edge, sample.findings.letter_map
        network = np.where(observed, -1 if network is None else network, -1)
        return Roles(observed, initial & observed, edge & observed, network, one_way & observed)

    @cached_property
    def rule_tags(self) -> dict[Cell, str]:
        """Those by which a sample's design shows its rule, on the cells that are on show."""
        marks = self.sample.findings.marks if self.sample else RuleMarks()
        cells = map(self.population.cell_at, marks.cells)
        return {cell: marks.tag for cell in cells if self.roles.observed[cell]}

    @cached_property
    def draw_chances(self) -> Floats | None:
        """Each cell's at one draw, if a sample's design makes them unequal."""
        chances = self.sample.findings.marks.chances if self.sample else None
        return None if chances is None else chances.reshape(self.population.shape)

    @cached_property
    def counts(self) -> Floats:
        """The counts that may be shown, with nan elsewhere. Every scale is taken from these."""
        if self.truth:
            return np.where(self.truth.inside, self._grid(self.truth), np.nan)
        return self.recorded

    def _grid(self, population: Population) -> Floats:
        return population.variables[self.variable] if self.variable else population.counts

    @cached_property
    def recorded(self) -> Floats:
        """What the crew wrote down, with nan elsewhere."""
        return np.where(self.roles.observed, self._grid(self.population), np.nan)

    @cached_property
    def overlooked(self) -> Mask:
        """The observed cells in which the truth on show has more than was recorded."""
        if self.variable or self.values is not None:
            return np.zeros_like(self.roles.observed)
        return self.roles.observed & (self.counts > np.nan_to_num(self.recorded))

    @cached_property
    def uncounted(self) -> Mask:
        """The cells of networks that were looked at, and have no count on show."""
        return self.roles.observed & ~self.roles.edge & np.isnan(self.counts)

    @cached_property
    def amounts(self) -> Floats:
        """What each cell shows: its count, its network's mean, or the value given."""
        if self.values is not None:
            values = np.asarray(self.values, float).reshape(self.counts.shape)
            return np.where(np.isnan(self.counts), np.nan, values)
        if self.view != "level" or self.variable:
            return self.counts
        networks = self.roles.network if self.networks is None else self.networks
        if self.truth and self.sample:
            networks = network_map(self.sample.design, self.truth, self.sample.findings.cells)
        return leveled(self.counts, np.where(np.isnan(self.counts), -1, networks))

    @cached_property
    def barred(self) -> Mask:
        """The closed cells, less those that would give away growth still to be shown."""
        closed = self.mask(() if self.closed is None else self.closed) & self.population.inside
        if sample := self.sample:
            return closed & ~sample.initial & (self.roles.observed | ~sample.observed)
        return closed

    def describe(self, cell: Cell) -> str:
        return f"Row {cell[0]}, column {cell[1]}: {', '.join(self.facts(cell))}."

    def facts(self, cell: Cell) -> list[str]:
        """All that the picture says about one cell. What its view shows comes first."""
        if not self.population.inside[cell]:
            return ["outside the study area"]
        if self.mask(self.to_visit)[cell]:
            return ["to visit", *self.linked(cell)]
        roles, count, facts = self.roles, self.counts[cell], []
        if self.view == "chance" and self.chance is not None:
            facts.append(f"chance {percent(self.chance[cell])}")
        if self.values is not None and not np.isnan(self.amounts[cell]):
            facts.append(f"{self.word('value')} {number(self.amounts[cell])}")
        elif self.view == "level" and count != self.amounts[cell] and not np.isnan(count):
            facts.append(f"network mean {number(self.amounts[cell])}")
        if not roles.observed[cell]:
            facts.append("not observed")
        if not np.isnan(count):
            facts.append(f"{self.variable or 'count'} {number(count)}")
        if self.overlooked[cell] and not np.isnan(self.recorded[cell]):
            facts.append(f"{number(self.recorded[cell])} detected")
        elif roles.observed[cell] and np.isnan(self.recorded[cell]):
            facts.append("not measured" if self.variable else "not counted")
        if roles.initial[cell] or roles.edge[cell]:
            facts.append("initial" if roles.initial[cell] else "edge")
        elif roles.one_way[cell]:
            facts.append(ONE_WAY)
        elif roles.observed[cell] and self.sample:
            facts.append("added")
        if roles.network[cell] >= 0:
            facts.append(f"network {letter(roles.network[cell])}")
        if self.barred[cell]:
            facts.append("cannot be drawn next")
        return facts + self._overlays(cell) + self.linked(cell)

    def linked(self, cell: Cell) -> list[str]:
        if not (links := self.links):
            return []
        ends = links.ends if self.links_known else links.ends[self.followed]
        others = [f"({r}, {c})" for r, c in ends[(ends[:, 0] == cell).all(axis=1), 1].tolist()]
        named = " ".join(others[:6]) + (f" and {len(others) - 6:,} more" if others[6:] else "")
        return [f"{'leads' if links.one_way else 'linked'} to {named}"] if others else []

    def _overlays(self, cell: Cell) -> list[str]:
        facts = [
            self.word(name) for name in ("lit", "gone") if self.mask(getattr(self, name))[cell]
        ]
        if self.draw_chances is not None:
            facts.append(f"{percent(self.draw_chances[cell])} at each draw")
        if self.sample and cell in self.rule_tags:
            facts.append(self.sample.findings.marks.meaning)
        if cell in self.tags:
            facts.append(f"{self.word('tag')} {self.tags[cell]}")
        groups = enumerate(self.groups)
        facts += [self.group_name(i) for i, cells in groups if self.mask(cells)[cell]]
        if self.window and np.abs(np.subtract(cell, self.window[0])).max() <= self.window[1]:
            facts.append("in the window")
        return facts
