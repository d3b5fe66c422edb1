"""The windows that hold one cell, and the share of its count that a network takes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...arrays import Cell
from ...designs import MultipleResponse
from ...drawing.grid_view import GridView, network_map
from ...errors import InputError
from ...population.grid import Population
from ...tables import number
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.grid import Grid
from ...widgets.guide import GuidedPanel, Step
from .window_cards import WindowCards


def window_shares(
    population: Population, design: MultipleResponse, *, steps: Iterable[Step] = (), noun: str = ""
) -> WindowShares:
    """Click a cell to see each window that holds it, and how its count is shared in a single draw.

    Parameters
    ----------
    population : Population
    design : MultipleResponse
        It gives the radius and the threshold. The shares are those of the standard form.
    steps : list of Step
    noun : str
        What is counted, in the plural.

    Returns
    -------
    widget

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> picture = ideas.window_shares(acs.load("mosquin"), acs.MultipleResponse(n=1, threshold=3))
    """
    WindowCards(population, design)  # to check them
    return WindowShares(WindowCards(population, replace(design, always_search=False)), steps, noun)


class WindowShares(GuidedPanel):
    def __init__(self, windows: WindowCards, steps: Iterable[Step], noun: str) -> None:
        self._windows, self._noun = windows, noun
        self._networks = network_map(windows.design, windows.population)
        self._at: Cell | None = None
        self._tagged: list[Cell] = []
        self._live = live = Live()
        self._grid, self._cards = Grid(live, self._act, height=420), html()
        self._grid.board.hint = "Arrow keys move, Enter shows the windows that hold a cell."
        add = live.button("Add up its network", self._add_up)
        left = column([self._grid, row([add], "acs-toolbar")])
        columns = side_by_side((left, self._cards))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._draw()
        live.say("No cell is chosen yet.")

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def _share(self, cell: Cell) -> tuple[int, int]:
        """h and a."""
        centers = self._windows.cells(cell)
        return sum(bool(self._windows.hot[each]) for each in centers), len(centers)

    def _act(self, action: str, cell: Cell) -> None:
        if action != "choose":
            return
        population = self._windows.population
        self._at, (h, a) = population.check_cell(cell), self._share(cell)
        said = f"Cell {cell} lies in {a} windows, of which {h} {'is' if h == 1 else 'are'} hot."
        if not population.counts[cell]:
            said += " It is empty, so there is nothing to share."
        elif cell not in self._tagged:
            self._tagged.append(cell)
        self._draw()
        self._live.say(said)

    def _add_up(self) -> None:
        windows, counts = self._windows, self._windows.population.counts
        network = max(self._networks[c] for c in windows.cells(self._at)) if self._at else -1
        if network < 0:
            raise InputError("First click a cell that lies in a hot window.")
        hot = [(r, c) for r, c in np.argwhere(self._networks == network).tolist()]
        self._tagged = sorted({c for each in hot for c in windows.cells(each) if counts[c]})
        self._draw()
        taken = windows.start.units.targets(1)[0][network]
        self._live.say(
            f"This network has m = {len(hot)} hot cells. Their windows hold "
            f"{number(sum(counts[cell] for cell in self._tagged))} in all, and the shares add up "
            f"to y* = {number(taken)}."
        )

    def _draw(self) -> None:
        windows, at = self._windows, self._at
        self._grid.draw(
            GridView(
                windows.population,
                noun=self._noun,
                lit=windows.hot,
                window=(at, windows.design.radius) if at else None,
                tags={cell: "{}/{}".format(*self._share(cell)) for cell in self._tagged},
                words={"lit": "hot", "tag": "network's share"},
            )
        )
        if at is None:
            words = "Click a cell, and every window that holds it will be laid out here."
            self._cards.value = f'<div class="acs-veil">{note(words)}</div>'
            return
        cards = (windows.card(c, at) if c else "<div></div>" for c in windows.around(at))
        h, a = self._share(at)
        pieces = "".join(f'<i class="{"acs-hot" if i < h else ""}"></i>' for i in range(a))
        self._cards.value = (
            f'<p class="acs-heading">The {a} windows that hold {at}</p>'
            f'<div class="acs-window-cards" style="--side:{windows.side}">{"".join(cards)}</div>'
            f'<div class="acs-window-share" aria-hidden="true">{pieces}</div>'
            f'<p class="acs-window-ends"><span><b>{h}/{a}</b> goes to the network</span> '
            f"<span><b>{a - h}/{a}</b> is counted by itself</span></p>"
        )
