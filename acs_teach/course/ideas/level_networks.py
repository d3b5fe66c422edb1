"""Level a network, and watch its counts flow while its total stays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from html import escape
from typing import NamedTuple

import numpy as np

from ...arrays import Cell, Floats
from ...designs import SimpleRandom
from ...drawing.grid_view import GridView, leveled, network_map, usual_noun
from ...drawing.pieces import rectangles, segments
from ...drawing.sketch import Sketch, text_width
from ...errors import InputError, plural
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...population.grid import Population
from ...tables import number
from ...widgets.common import Live, html, row
from ...widgets.drawing.grid import Grid
from ...widgets.drawing.plot import Plot
from ...widgets.explorer.news import amount
from ...widgets.guide import GuidedPanel, Step
from ...working import letter
from .single_cells import checked_space, left_and_right

_ROWS, _ROOM = 3, 450  # networks that the plot shows, and the pixels that they share
_LEAST = 110  # pixels for one of them


def level_networks(
    population: Population, design: SimpleRandom, *, noun: str = "", steps: Iterable[Step] = ()
) -> GuidedPanel:
    """A map on which a click shares a network's total equally among its cells, or undoes that.

    Its buttons are "Level them all" and "Put them back".

    Parameters
    ----------
    population : Population
    design : SimpleRandom
        Its condition and neighborhood make the networks.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional

    Returns
    -------
    widget
        Its `values` is the grid of numbers on show.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> picture = ideas.level_networks(acs.load("thompson1991"), acs.SimpleRandom(n=10))
    >>> float(picture.values.sum())
    326.0
    """
    return LevelNetworks(population, design, noun, steps)


class Bars(NamedTuple):
    """One network's cells: their counts, and the heights that they have now."""

    title: str
    counts: Floats
    heights: Floats
    level: bool


class LevelNetworks(GuidedPanel):
    def __init__(
        self, population: Population, design: SimpleRandom, noun: str, steps: Iterable[Step]
    ) -> None:
        checked_space(population, design)
        self._neighborhood = design.neighborhood
        self._population, self._networks = population, network_map(design, population)
        self._noun, self._all = noun or usual_noun(population), range(self._networks.max() + 1)
        if not self._all:
            raise InputError(
                "No cell meets the condition, so nothing can be leveled. Lower the threshold."
            )
        self._level: set[int] = set()
        self._plotted = [*self._all[:_ROWS]]
        self._live = live = Live()
        buttons = [
            live.button("Level them all", partial(self._set_all, True), "acs-primary"),
            live.button("Put them back", partial(self._set_all, False)),
        ]
        self._grid = Grid(live, self._act, height=500, controls=[row(buttons)])
        self._grid.board.hint = "Arrow keys move, Enter levels a network."
        self._plot, self._whole = Plot(), html()
        live.say("Click a network to level it.")
        self._draw()
        parts = left_and_right([self._grid], [self._plot, self._whole])
        super().__init__(live, steps, [parts], "acs-idea", "acs-wide")

    @property
    def values(self) -> Floats:
        chosen = np.where(np.isin(self._networks, [*self._level]), self._networks, -1)
        return leveled(self._population.counts, chosen)

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        return clicked or self._networks[cell] in self._level

    def _act(self, action: str, cell: Cell) -> None:
        if action == "calm":
            return
        self._population.index_of(cell)  # refuses a cell outside the study area
        if (network := int(self._networks[cell])) < 0:
            count = number(self._population.counts[cell])
            self._live.say(
                f"Cell {cell} is a network by itself, so it keeps its own count: {count}."
            )
            return
        self._level ^= {network}
        if network not in self._plotted:
            self._plotted = [*self._plotted[1:], network]
        now = f"each now holds {number(self.values[cell])}"
        now = now if network in self._level else "they are back where they were found"
        self._live.say(f"Network {self._title(network)}: {now}.")
        self._draw()

    def _set_all(self, level: bool) -> None:
        self._level = {*self._all} if level else set()
        state = "Every network is level" if level else "Every count is back"
        self._live.say(f"{state}. The mean of the whole area is {number(self._population.mean)}.")
        self._draw()

    def _title(self, network: int) -> str:
        counts = self._population.counts[self._networks == network]
        total, size = amount(counts.sum(), self._noun), plural(len(counts), "cell")
        return f"{letter(network)} has {total} in {size}"

    def _draw(self) -> None:
        population, values = self._population, self.values
        self._grid.draw(
            GridView(
                population,
                neighborhood=self._neighborhood,
                networks=self._networks,
                view="level",
                values=values,
                numbered=False,  # a cell has no room for 11.5, and 12 would not add up
                noun=self._noun,
                words={"value": "now holds"},
            )
        )
        bars = [
            Bars(self._title(k), population.counts[cells], values[cells], k in self._level)
            for k in self._plotted
            for cells in [self._networks == k]
        ]
        plot = self._plot
        plot.show(lambda width: _sketch(bars, plot.within(_ROOM), width), slide=True)
        total = values[population.inside].sum()
        self._whole.value = (
            f'<p class="acs-heading">The whole area: {escape(amount(total, self._noun))} in '
            f"{population.size:,} cells, a mean of {number(total / population.size)}</p>"
            '<p class="acs-note">A bar is a cell. Its outline is the count found there.</p>'
        )


def _sketch(rows: Sequence[Bars], room: int, width: int) -> Sketch:
    height = max(room / max(len(rows), 2), _LEAST)
    sketch, top = Sketch(width, height * len(rows)), max(each.counts.max() for each in rows) or 1
    pitch = min((width - 76) / max(len(each.counts) for each in rows), 48)
    for i, (title, counts, heights, level) in enumerate(rows):
        base, order = (i + 1) * height - 28, np.argsort(-counts, kind="stable")
        counts, heights, scale = counts[order], heights[order], (height - 54) / top
        left = pitch * np.arange(len(counts)) + 1
        right = left + 0.86 * pitch
        sketch.write(0, i * height + 10, title, "ink", "bold")
        sketch.add("solid", "water", rectangles(left, right, base - scale * heights, base))
        sketch.add("thin", "muted", rectangles(left, right, base - scale * counts, base))
        sketch.add("rule", "border", segments(0, base + 0.5, right[-1] + 1, base + 0.5))
        texts = [number(each, 3) for each in heights]
        if max(map(text_width, texts)) < pitch + 2:
            for x, text in zip((left + right) / 2, texts, strict=True):
                sketch.write(x, base + 12, text, HansenHurwitz.name if level else "ink")
        if level:
            mean = f"w = {number(heights[0], 3)}"
            sketch.write(
                right[-1] + 6, base - scale * heights[0], mean, HansenHurwitz.name, "start"
            )
    said = (f"Network {e.title}: {', '.join(map(number, e.heights[:20]))}." for e in rows)
    sketch.description = " ".join(["Bars for each network's cells.", *said])
    return sketch
