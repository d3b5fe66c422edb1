"""Numbered draws that can be reordered: Raj's estimate moves, and Murthy's stays."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import permutations

import numpy as np

from ...arrays import Cell
from ...designs import Design, WithoutReplacement
from ...designs.base import check_design
from ...designs.rule import whole_space
from ...designs.starts.removal import Removal
from ...designs.survey import Survey
from ...drawing.axis import Axis
from ...drawing.grid_view import GridView
from ...errors import InputError, flag, plural
from ...estimators.murthy import Murthy
from ...estimators.raj import Raj
from ...population.grid import Population
from ...tables import number
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.dot_rows import DotRow, DotRows
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.guide import GuidedPanel, Step
from ...widgets.lean import LeanBox

_MOST = 4  # draws: there is a map for each, and a dot for each order


def draw_order(
    population: Population,
    design: Design,
    cells: Iterable[Cell],
    *,
    murthy: bool = True,
    steps: Iterable[Step] = (),
) -> DrawOrder:
    """What is left before each draw, with buttons that put the draws in another order.

    Parameters
    ----------
    population
        A small one.
    design : WithoutReplacement
        Of two to four draws.
    cells
        The draws, in their first order.
    murthy : bool, optional
        False shows Raj's estimate alone.
    steps : list of Step, optional
        They can press "Swap 1 and 2", and so on.

    Returns
    -------
    widget
        Its `cells` are the draws in the order on show.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> two = acs.WithoutReplacement(2, threshold=3)
    >>> ideas.draw_order(acs.load("netharn12"), two, [(0, 0), (1, 0)]).cells
    [(0, 0), (1, 0)]
    """
    design = check_design(design)
    if not isinstance(design, WithoutReplacement) or not 2 <= design.n <= _MOST:
        raise InputError(
            f"This picture needs a WithoutReplacement design of 2 to {_MOST} draws, not {design!r}."
        )
    sample = design.sample(population, cells)
    if len(sample.cells) < design.n:
        raise InputError(f"This picture needs all {design.n} draws. {sample.status}")
    return DrawOrder(population, design, sample.cells, flag("murthy", murthy), steps)


class DrawOrder(GuidedPanel):
    def __init__(
        self,
        population: Population,
        design: Design,
        cells: list[Cell],
        murthy: bool,
        steps: Iterable[Step],
    ) -> None:
        self._space = whole_space(design, population, "This picture")
        check_showable(population.shape)
        self._population, self._design, self._murthy = population, design, murthy
        self._live = live = Live()
        self.cells, turns = list(cells), range(len(cells))
        side = (540 // len(cells) - 38) // population.shape[1]
        self.grids = [
            Grid(live, partial(self._act, turn), cell=max(min(side, 56), 12), key=False)
            for turn in turns
        ]
        self._sums, self._result, self.plot = [html() for _ in turns], html(), DotRows()
        hats = []
        for turn, grid in enumerate(self.grids):
            grid.board.hint = f"Arrow keys move, Enter makes a cell draw {turn + 1}."
            title = html(f'<p class="acs-heading">Draw {turn + 1}</p>')
            hats.append(column([title, grid, self._sums[turn]], "acs-hat"))
        swaps = [
            live.button(f"Swap {turn} and {turn + 1}", partial(self._swap, turn), "acs-primary")
            for turn in turns[1:]
        ]
        key = "The draw's network is lit, and crossed cells are out of the hat. "
        key += "Click a cell to draw it instead."
        left = column([LeanBox(hats, _dom_classes=("acs-hats",)), row(swaps), html(note(key))])
        columns = side_by_side((left, column([self.plot, self._result])))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._draw()

    def ring(self, cells: list[Cell]) -> None:
        self.grids[-1].ring(cells)

    def _swap(self, turn: int) -> None:
        self.cells[turn - 1 : turn + 1] = self.cells[turn], self.cells[turn - 1]
        self._draw()

    def _act(self, turn: int, action: str, cell: Cell) -> None:
        if action == "choose":
            cells = [cell if each == turn else old for each, old in enumerate(self.cells)]
            self.cells = self._design.sample(self._population, cells).cells
            self._draw()

    def _draw(self) -> None:
        start, raj = self._space.start, self._space[Raj.name]
        assert isinstance(start, Removal) and isinstance(raj, Raj)
        draws = [self._population.index_of(cell) for cell in self.cells]
        orders = np.array(list(permutations(sorted(draws))))
        chances = start.probabilities(orders)
        orders, chances = orders[chances > 0], chances[chances > 0]
        totals, listed = raj.estimate(orders).total, orders.tolist()
        place = listed.index(draws) if draws in listed else None
        z, trouble = self._draw_hats(raj, draws)
        rows = [DotRow(Raj.name, Raj.name, totals.tolist(), chances, place, average=self._murthy)]
        said = trouble or f"In this order, Raj's estimate of the total is {number(z.mean())}."
        lines = (
            []
            if trouble
            else [f"Raj = ({' + '.join(map(number, z))}) / {len(z)} = {number(z.mean())}"]
        )
        if self._murthy:
            murthy = self._space.evaluate(Murthy.name, orders[:1]).total[0]
            rows.append(DotRow(Murthy.name, Murthy.name, [murthy], lit=0, average=False))
            said += f" Murthy's {'estimate ' if trouble else ''}is {number(murthy)}."
            over = plural(len(orders), "possible order")
            lines.append(f"Murthy = Raj's average over {over} = {number(murthy)}")
        truth = self._population.total
        axis = Axis.covering(truth, 1.05 * totals)
        self.plot.draw(rows, "estimate of the total", truth, axis=axis, height=80)
        key = "Raj has a dot for each order that can occur. The ringed one is on show."
        key += " ▲ is their average, weighted by their chances." if self._murthy else ""
        formulas = "".join(f'<p class="acs-formula">{line}</p>' for line in lines)
        self._result.value = formulas + note(key)
        self._live.say(said)

    def _draw_hats(self, raj: Raj, draws: list[int]) -> tuple[np.ndarray, str]:
        """Each draw's z, and why this order cannot occur, if it cannot."""
        population, start, trouble = self._population, self._space.start, ""
        terms = raj.terms(np.array([draws]))
        for turn, cell in enumerate(self.cells):
            left = Survey(start, draws[:turn]).open_cells().reshape(population.shape)
            network = np.zeros(population.shape, bool)
            removed, count, mean, z = (number(part[0, turn]) for part in (*terms, terms.z))
            if not (trouble or left[cell]):
                trouble = (
                    f"This order cannot occur: {cell} is out of the hat before draw {turn + 1}."
                )
            if trouble:
                text = "cannot occur"
            else:
                labels = start.growth.networks.label.reshape(population.shape)
                network = labels == labels[cell]
                text = f"{removed} removed, {count} left<br>"
                text += f"<i>z</i><sub>{turn + 1}</sub> = {removed} + {count} × {mean} = <b>{z}</b>"
            self._sums[turn].value = f"<p>{text}</p>"
            view = GridView(
                population,
                neighborhood=self._space.start.growth.neighborhood,
                view="numbers",
                initial=[cell],
                lit=network,
                gone=population.inside & ~left,
                tags={cell: str(turn + 1)},
                words={"lit": "in this draw's network", "gone": "out of the hat", "tag": "draw"},
            )
            self.grids[turn].draw(view)
        return terms.z[0], trouble
