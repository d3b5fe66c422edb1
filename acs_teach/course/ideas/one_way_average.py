"""Why averaging all that a draw reaches is biased when links are one-way."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...arrays import Cell, set_sizes
from ...designs import SimpleRandom
from ...designs.rule import start_of
from ...drawing.axis import Axis
from ...drawing.grid_view import GridView
from ...errors import InputError, plural
from ...estimators import HansenHurwitz, Naive
from ...population.grid import Population
from ...population.links import Links
from ...tables import html_row, html_table, number
from ...widgets.common import Live, html, row
from ...widgets.drawing.dot_rows import DotRow, DotRows
from ...widgets.drawing.grid import Grid
from ...widgets.guide import GuidedPanel, Step
from .single_cells import checked_space, left_and_right
from .switch import Switch

MOST = 12
_DRAW, _CHANGE = "Draw one", "Change arrows"
_REACHED, _OWN = "all reached", "own network"


def one_way_average(
    population: Population, design: SimpleRandom, *, noun: str = "", steps: Iterable[Step] = ()
) -> GuidedPanel:
    """Each single draw in turn, with the average of all that it reaches and of its own network.

    When all are listed, the bias of the first shows as a gap. The learner can then add or remove
    arrows, and watch the gap change.

    Parameters
    ----------
    population : Population
        With 12 cells at most in its study area.
    design : SimpleRandom
        With one-way links. Its `n` is not used.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional

    Returns
    -------
    widget
        Its `links` are the arrows as they stand, and `bias` is that of averaging all reached.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> design = acs.SimpleRandom(1, neighborhood=acs.links([((0, 0), (0, 1))], one_way=True))
    >>> ideas.one_way_average(acs.Population([2, 10]), design).bias
    2.0
    """
    return OneWayAverage(population, design, noun, steps)


class OneWayAverage(GuidedPanel):
    def __init__(
        self, population: Population, design: SimpleRandom, noun: str, steps: Iterable[Step]
    ) -> None:
        checked_space(population, design)
        links = design.neighborhood
        if not isinstance(links, Links) or not links.one_way or population.size > MOST:
            raise InputError(
                f"This picture lists every draw of {MOST} cells at most, with one-way links. Give "
                "a small population, and neighborhood=acs.links([...], one_way=True)."
            )
        self._population, self._design, self._noun = population, replace(design, n=1), noun
        self._cells = [*map(population.cell_at, population.inside_indices)]
        self._first_links, self._axis = links, Axis.covering(population.counts[population.inside])
        self._live = live = Live()
        self._mode = Switch(live, (_DRAW, _CHANGE), self._switched)
        buttons = [
            live.button("List them all", self._list_all, "acs-primary"),
            live.button("Start again", self._start),
        ]
        self._grid = Grid(live, self._act, height=320, cell=64, controls=[row(buttons)])
        self._grid.board.hint = "Arrow keys move, Enter picks a cell."
        self._plot, self._table = DotRows(), html("", "acs-strips")
        parts = left_and_right([self._mode, self._grid], [self._plot, self._table])
        self._start()
        super().__init__(live, steps, [parts], "acs-idea", "acs-wide", "acs-snug")

    @property
    def bias(self) -> float:
        return float(self._values[_REACHED].mean()) - self._population.mean

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def _link(self, links: Links) -> None:
        """Work out each draw's two averages, and how often the first counts each cell."""
        self.links, self._design = links, replace(self._design, neighborhood=links)
        networks = start_of(self._design, self._population).growth.networks
        inside = self._population.inside_indices
        reached = networks.reached[networks.label[inside]]
        shares = 1 / set_sizes(reached)
        self._values = {_REACHED: shares * (reached @ networks.y), _OWN: networks.w[inside]}
        self._times = (reached.T @ shares)[inside]

    def _start(self) -> None:
        self._listed: list[int] = []
        self._link(self._first_links)
        self._switched()

    def _switched(self) -> None:
        self._picked: Cell | None = None
        drawing = "Click a cell to draw it."
        changing = "Click two cells to add an arrow from the first to the second, or to remove it."
        self._live.say(drawing if self._mode.value == _DRAW else changing)
        self._draw()

    def _act(self, action: str, cell: Cell) -> None:
        if action != "choose":
            return
        at, first = self._cells.index(self._population.check_cell(cell)), self._picked
        if self._mode.value == _DRAW:
            self._picked = cell
            if at not in self._listed:
                self._listed.append(at)
            self._live.say(self._says(at))
        elif first is None:
            self._picked = cell
            self._live.say(f"Now click the cell that the arrow from {cell} leads to.")
        elif first == cell:
            self._switched()
        else:
            self._link(self.links.toggled(first, cell))
            done = "Added an" if (first, cell) in self.links.pairs else "Removed the"
            self._list_all(f"{done} arrow from {first} to {cell}. ")
        self._draw()

    def _list_all(self, news: str = "") -> None:
        self._listed += [at for at in range(len(self._cells)) if at not in self._listed]
        self._picked = None
        reached, own = (number(values.mean()) for values in self._values.values())
        self._live.say(
            f"{news}Over all {len(self._cells)} draws, “{_REACHED}” averages {reached}, and "
            f"“{_OWN}” {own}. The truth is {number(self._population.mean)}."
        )
        self._draw()

    def _says(self, at: int) -> str:
        sample = self._design.sample(self._population, [self._cells[at]])
        reached, own = (number(values[at]) for values in self._values.values())
        if not sample.networks:
            return f"{self._cells[at]} starts no search, so both averages are {own}."
        size = sample.networks[0].size
        finds = plural(size + int(sample.one_way.sum()), "find")
        return (
            f"The search from {self._cells[at]} makes {finds}, with an average of {reached}. Its "
            f"own network has {plural(size, 'cell')}, with an average of {own}."
        )

    def _draw(self) -> None:
        population, picked, listed = self._population, self._picked, self._listed
        drawing, complete = self._mode.value == _DRAW, len(listed) == len(self._cells)
        view = GridView(population, view="numbers", noun=self._noun, neighborhood=self.links)
        if drawing and picked:
            sample = self._design.sample(population, [picked])
            self._grid.draw(replace(view, shown=sample, truth=population))
        else:
            self._grid.draw(replace(view, pointed=picked))
        at = self._cells.index(picked) if drawing and picked else None
        dots = [
            DotRow(
                title,
                kind.name,
                values[listed],
                lit=None if at is None else listed.index(at),
                average=complete,
                bias=True,
            )
            for (title, values), kind in zip(
                self._values.items(), (Naive, HansenHurwitz), strict=True
            )
        ]
        title = "one draw's estimate of the mean"
        self._plot.draw(dots, title, population.mean, axis=self._axis, height=76)
        self._table.value = self._table_html(at, complete)

    def _table_html(self, here: int | None, complete: bool) -> str:
        counts, rows = self._population.counts[self._population.inside], []
        for at in np.argsort(-counts, kind="stable").tolist():
            known = at in self._listed
            averages = [number(values[at]) if known else "?" for values in self._values.values()]
            times = f"{self._times[at]:.2f} times" if complete else "?"
            cells = [number(counts[at]), *averages, times if counts[at] else ""]
            rows.append(html_row(str(self._cells[at]), cells, "acs-here" if at == here else ""))
        means = [number(values.mean()) if complete else "?" for values in self._values.values()]
        heads = ("draw", self._noun or "count", _REACHED, _OWN, f"counted by “{_REACHED}”")
        foot = html_row("average", [number(self._population.mean), *means, ""], "acs-truth")
        return html_table(heads, rows, foot)
