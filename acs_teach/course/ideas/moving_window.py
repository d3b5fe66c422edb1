"""A window that follows the pointer, with its sum."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ...arrays import Cell
from ...designs import MultipleResponse
from ...drawing.grid_view import GridView
from ...population.grid import Population
from ...tables import number
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.grid import Grid
from ...widgets.guide import GuidedPanel, Step
from .window_cards import WindowCards


def moving_window(
    population: Population, design: MultipleResponse, *, steps: Iterable[Step] = (), noun: str = ""
) -> MovingWindow:
    """A window to slide over the map. A click leaves its sum on the cell, and lights it if hot.

    Parameters
    ----------
    population : Population
    design : MultipleResponse
        It gives the window's radius, and the threshold. A step can set that, as "threshold".
    steps : list of Step
    noun : str
        What is counted, in the plural.

    Returns
    -------
    widget
        Its `hot` lists the hot cells among those clicked.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> ideas.moving_window(acs.load("mosquin"), acs.MultipleResponse(n=1, threshold=3)).hot
    []
    """
    return MovingWindow(WindowCards(population, design), steps, noun)


class MovingWindow(GuidedPanel):
    def __init__(self, windows: WindowCards, steps: Iterable[Step], noun: str) -> None:
        self._windows, self._noun, population = windows, noun, windows.population
        self._at = population.cell_at(population.inside_indices[-1])
        self._tried: list[Cell] = []
        self._live = live = Live()
        self._grid = Grid(live, self._act, self._point)
        self._grid.board.hint = "Arrow keys move the window, Enter marks its sum."
        self._card, threshold = html("", "acs-close-up"), windows.design.threshold
        stops = sorted({threshold, *range(1, 6)})
        slider = live.slider("threshold", "Threshold", stops, threshold, self._set_threshold)
        right = column([row([slider]), self._card, row([live.button("Clear", self._clear)])])
        columns = side_by_side((self._grid, right))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._clear()

    @property
    def hot(self) -> list[Cell]:
        return [cell for cell in self._tried if self._windows.hot[cell]]

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def _point(self, cell: Cell | None) -> None:
        if cell and self._windows.population.inside[cell]:
            self._at = cell
            self._draw()

    def _act(self, action: str, cell: Cell) -> None:
        if action == "calm":
            return
        windows = self._windows
        self._at = windows.population.check_cell(cell)
        self._tried = [each for each in self._tried if each != cell]
        if action == "choose":
            self._tried.append(cell)
        self._draw()
        self._live.say(
            f"The window of {cell} adds up to {number(windows.sum(cell))}, so the cell is "
            f"{windows.verdict(cell)}."
        )

    def _set_threshold(self, threshold: float) -> None:
        old = self._windows
        self._windows = WindowCards(old.population, replace(old.design, threshold=threshold))
        self._draw()
        self._live.say(
            f"At a threshold of {number(threshold)}, hot cells among those that you tried: "
            f"{len(self.hot)} of {len(self._tried)}."
        )

    def _clear(self) -> None:
        self._tried = []
        self._draw()
        self._live.say("Point at a cell to move the window there.")

    def _draw(self) -> None:
        windows, at = self._windows, self._at
        self._grid.draw(
            GridView(
                windows.population,
                noun=self._noun,
                window=(at, windows.design.radius),
                lit=self.hot,
                tags={cell: number(windows.sum(cell), 2) for cell in self._tried},
                words={"lit": "hot", "tag": "window's sum"},
            )
        )
        counts = [y for cell in windows.cells(at) if (y := windows.population.counts[cell])]
        added = f"{' + '.join(map(number, counts))} = " if 1 < len(counts) <= 9 else ""
        self._card.value = (
            '<p class="acs-heading">The window, close up</p>'
            f'{windows.card(at, at)}<p class="acs-window-sum">{added}{number(windows.sum(at))}, '
            f"which {'reaches' if windows.hot[at] else 'is short of'} the threshold of "
            f"{number(windows.design.threshold)}.</p>"
        ) + note("The verdict belongs to the framed cell in the middle.")
