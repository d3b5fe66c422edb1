"""Point at a cell to light the starts that lead to it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape

from ...arrays import Cell
from ...designs import SimpleRandom
from ...drawing.grid_view import GridView
from ...population.grid import Population
from ...tables import percent
from ...widgets.common import Live, column, html, side_by_side
from ...widgets.drawing.grid import Grid
from ...widgets.guide import GuidedPanel, Step
from .single_cells import named_spaces, starts_leading_to


def leading_starts(
    populations: Population | Mapping[str, Population],
    design: SimpleRandom,
    *,
    cells: Iterable[Cell] = (),
    noun: str = "",
    steps: Iterable[Step] = (),
) -> GuidedPanel:
    """Maps that light every start from which a survey reaches the cell that is pointed at.

    A click keeps that cell lit when the pointer leaves.

    Parameters
    ----------
    populations : Population, or dict of str to Population
        Those in a dict stand side by side under their names, and must have the same cells.
    design : SimpleRandom
    cells : list of (row, column), optional
        One crew's initial cells. All that it observes is outlined.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional

    Returns
    -------
    widget

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> picture = ideas.leading_starts(acs.load("line5"), acs.SimpleRandom(n=1, threshold=5))
    """
    return LeadingStarts(populations, design, list(cells), noun, steps)


class LeadingStarts(GuidedPanel):
    def __init__(
        self,
        populations: Population | Mapping[str, Population],
        design: SimpleRandom,
        cells: list[Cell],
        noun: str,
        steps: Iterable[Step],
    ) -> None:
        self._spaces, self._design, self._noun = named_spaces(populations, design), design, noun
        self._seen = {
            name: [design.sample(space.population, cells).observed] if cells else []
            for name, space in self._spaces.items()
        }
        self._live = live = Live()
        self._kept: Cell | None = None
        self._grids = {name: Grid(live, self._act, self._draw, cell=62) for name in self._spaces}
        self._headings = {name: html() for name in self._spaces}
        for grid in self._grids.values():
            grid.board.hint = "Arrow keys move, Enter tells which starts lead to a cell."
        halves = [column([self._headings[name], self._grids[name]]) for name in self._spaces]
        live.say("Point at a cell, or click it.")
        self._draw(None)
        parts = side_by_side(halves, "acs-halves")
        super().__init__(live, steps, [parts], "acs-idea", "acs-wide", "acs-snug")

    def ring(self, cells: list[Cell]) -> None:
        next(iter(self._grids.values())).ring(cells)

    def _act(self, action: str, cell: Cell) -> None:
        if action != "calm":
            readings = [
                f"{name}: {self._reading(name, cell)}".lstrip(": ") for name in self._spaces
            ]
            self._kept = cell
            self._live.say(" ".join(readings))
            self._draw(cell)

    def _reading(self, name: str, cell: Cell) -> str:
        space = self._spaces[name]
        starts, cells = starts_leading_to(space, cell).sum(), space.population.size
        chance = percent(self._design.exact(space.population).inclusion[cell])
        return f"{starts} of {cells} starts reach {cell}, a chance of {chance}."

    def _draw(self, pointed: Cell | None) -> None:
        for name, space in self._spaces.items():
            population = space.population
            cell = pointed if pointed and population.inside[pointed] else self._kept
            self._grids[name].draw(
                GridView(
                    population,
                    neighborhood=self._design.neighborhood,
                    view="numbers",
                    noun=self._noun,
                    groups=self._seen[name],
                    lit=starts_leading_to(space, cell) if cell else (),
                    pointed=cell,
                    words={"lit": "leads to the framed cell", "group": "seen by the crew"},
                )
            )
            reading = self._reading(name, cell) if cell else "Point at a cell."
            self._headings[
                name
            ].value = f'<p class="acs-heading">{escape(name)}</p><p>{reading}</p>'
