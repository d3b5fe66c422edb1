"""Grow a sample one click at a time, and then name its parts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from html import escape

import numpy as np

from ...arrays import Cell, Mask
from ...designs import SimpleRandom
from ...drawing.grid_view import GridView, usual_noun
from ...errors import InputError, plural
from ...population.grid import Population
from ...population.links import Links
from ...population.neighborhoods import HEX
from ...tables import number
from ...widgets.common import Live, column, html, row, select
from ...widgets.drawing.grid import Grid
from ...widgets.explorer.news import amount
from ...widgets.guide import GuidedPanel, Step
from .single_cells import checked_space, left_and_right

_MEANINGS = {
    "Initial sample": "the cells that you start with",
    "Network": "connected cells that meet the condition",
    "Edge cells": "a network's neighbors that fail the condition",
    "Cluster": "a network with its edge cells",
    "Final sample": "every cell that was observed",
}


def grow_by_hand(
    population: Population,
    design: SimpleRandom,
    *,
    cells: Iterable[Cell],
    noun: str = "",
    steps: Iterable[Step] = (),
) -> GuidedPanel:
    """A survey in which the learner clicks each cell that the rule demands.

    A wrong click is explained, and so is pressing "Finished" too soon. The buttons
    "Initial sample", "Network", "Edge cells", "Cluster" and "Final sample" light up those cells.

    Parameters
    ----------
    population : Population
        A small one. Its counts are hidden until they are visited.
    design : SimpleRandom
    cells : list of (row, column)
        The initial sample.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional

    Returns
    -------
    widget
        Its `finished` is true once the learner has rightly said that the survey is over.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> pond = acs.Population([[0, 4, 9, 0], [0, 0, 0, 2]])
    >>> ideas.grow_by_hand(pond, acs.SimpleRandom(n=1), cells=[(0, 1)]).finished
    False
    """
    return GrowByHand(population, design, cells, noun, steps)


class GrowByHand(GuidedPanel):
    def __init__(
        self,
        population: Population,
        design: SimpleRandom,
        cells: Iterable[Cell],
        noun: str,
        steps: Iterable[Step],
    ) -> None:
        self._growth = checked_space(population, design).start.growth
        if self._growth.adjacency.one_way:
            raise InputError(
                "This picture takes every find to be in a drawn network, so it needs two-way "
                "links. For one-way links, use ideas.one_way_average or acs.explore."
            )
        self._population, self._sample = population, design.sample(population, cells)
        self._noun, self._live = noun or usual_noun(population), (live := Live())
        self._meets = self._growth.meets.reshape(population.shape)
        buttons = [
            live.button("Finished", self._finish),
            live.button("Start again", self._start),
        ]
        self._grid = Grid(live, self._act, height=340, cell=62, controls=[row(buttons)])
        self._grid.board.hint = "Arrow keys move, Enter visits a cell."
        self._buttons = {
            name: live.button(name, partial(self._light, name), "acs-naming") for name in _MEANINGS
        }
        self._counts = {name: html() for name in _MEANINGS}
        rule = html(
            f'<p class="acs-heading">The rule</p><p>When a cell holds '
            f"{escape(amount(design.threshold, self._noun))} or more, visit its neighbors.</p>"
        )
        words = [row([self._buttons[name], self._counts[name]]) for name in _MEANINGS]
        parts = left_and_right([self._grid], [rule, column(words, "acs-words", "acs-views")])
        self._start()
        super().__init__(live, steps, [parts], "acs-idea", "acs-wide", "acs-snug")

    def ring(self, cells: list[Cell]) -> None:
        # A clue shows only the cells that the rule asks for so far.
        due = self._due()
        self._grid.ring(cell for cell in cells if due[cell])

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        return bool(self._visited[cell])

    def _around(self, cells: Mask) -> Mask:
        around = np.zeros_like(cells)
        around.flat[self._growth.adjacency.pairs(np.flatnonzero(cells))[1]] = True
        return around

    def _due(self) -> Mask:
        return self._around(self._visited & self._meets) & ~self._visited

    def _beside(self, cell: Cell) -> Mask:
        alone = np.zeros_like(self._visited)
        alone[cell] = True
        return self._around(alone)

    def _holds(self, cell: Cell) -> str:
        count = self._population.counts[cell]
        return f"{cell} has {amount(count, self._noun)}" if count else f"{cell} is empty"

    def _start(self) -> None:
        self._visited, self.finished = self._sample.initial.copy(), False
        self._lit: str | None = None
        self._live.say(
            "The framed cells are the initial sample. Click where the crew must go next."
        )
        self._draw()

    def _act(self, action: str, cell: Cell) -> None:
        if action != "choose":
            return
        self._population.index_of(cell)  # refuses a cell outside the study area
        if self._visited[cell]:
            self._live.say(f"Cell {self._holds(cell)}. It is counted already, and once is enough.")
            return
        if not self._due()[cell]:
            raise InputError(self._why_not(cell))
        self._visited[cell], self._lit = True, None
        follows = "Its neighbors must be visited too" if self._meets[cell] else "It adds no others"
        self._live.say(f"Cell {self._holds(cell)}. {follows}.")
        self._draw()

    def _why_not(self, cell: Cell) -> str:
        finds = _listed(self._visited & self._meets)
        neighborhood = self._growth.neighborhood
        close = [f for f in finds if math.dist(f, cell) < 2.3]
        if close and isinstance(neighborhood, Links):
            return f"Not {cell}: it lies near {close[0]} on the map, but no link joins the two."
        corners = [f for f in close if abs(f[0] - cell[0]) == abs(f[1] - cell[1]) == 1]
        if corners and neighborhood != HEX:
            return f"Not {cell}: it touches {corners[0]} only at a corner, so it is no neighbor."
        if beside := _listed(self._beside(cell) & self._visited):
            return f"Not {cell}: its neighbor {self._holds(beside[0])}, which starts no search."
        return f"Not {cell}: the crew visits only the neighbors of a find, and never looks around."

    def _finish(self) -> None:
        if owing := _listed(self._around(self._due()) & self._visited & self._meets):
            left = plural(int((self._beside(owing[0]) & ~self._visited).sum()), "neighbor")
            raise InputError(f"Not yet: {self._holds(owing[0])}, and {left} still to visit.")
        self.finished = True
        missed = self._population.counts[self._population.inside & ~self._visited].sum()
        self._live.say(
            f"The rule asks for nothing more: {plural(self._sample.size, 'cell')} in all. "
            f"The crew missed {amount(missed, self._noun)}.",
            "good",
        )
        self._draw()

    def _parts(self) -> dict[str, Mask]:
        network = self._visited & self._meets
        edge = self._around(network) & self._visited & ~network
        parts = (self._sample.initial, network, edge, network | edge, self._visited)
        return dict(zip(_MEANINGS, parts, strict=True))

    def _light(self, name: str) -> None:
        self._lit = name
        size = plural(int(self._parts()[name].sum()), "cell")
        self._live.say(
            f"{name}: {_MEANINGS[name]}. {'Here' if self.finished else 'So far'}, {size}."
        )
        self._draw()

    def _draw(self) -> None:
        parts, lit = self._parts(), self._lit
        self._grid.draw(
            GridView(
                self._sample,
                self._visited.copy(),
                self._population if self.finished else None,
                view="numbers",
                noun=self._noun,
                lit=parts[lit] if lit else (),
            )
        )
        select(self._buttons, lit)
        for name, cells in parts.items():
            self._counts[name].value = f"<b>{number(cells.sum())}</b><span>{_MEANINGS[name]}</span>"


def _listed(cells: Mask) -> list[Cell]:
    return [(row, column) for row, column in np.argwhere(cells).tolist()]
