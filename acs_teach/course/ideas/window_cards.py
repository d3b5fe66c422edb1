"""What the pictures of windows share: a window's cells, and a close-up of it with its sum."""

from itertools import product

import numpy as np

from ...arrays import Cell, Mask
from ...designs import MultipleResponse
from ...designs.rule import whole_space
from ...errors import InputError, brief
from ...population.grid import Population
from ...tables import number
from ...widgets.drawing.grid import check_showable


class WindowCards:
    def __init__(self, population: Population, design: MultipleResponse) -> None:
        if not isinstance(design, MultipleResponse):
            raise InputError(
                f"{brief(design)} has no windows. Give one such as "
                "acs.MultipleResponse(n=1, threshold=3)."
            )
        self.start = whole_space(design, population, "This picture").start
        check_showable(population.shape)
        self.population, self.design, self.side = population, design, 2 * design.radius + 1
        self.hot: Mask = self.start.growth.meets.reshape(population.shape)

    def around(self, cell: Cell) -> list[Cell | None]:
        """A cell's window in reading order, with None where it passes the border."""
        inside, steps = self.population.inside, range(-self.design.radius, self.design.radius + 1)
        rows, columns = inside.shape
        return [
            (r, c) if 0 <= r < rows and 0 <= c < columns and inside[r, c] else None
            for r, c in ((cell[0] + down, cell[1] + right) for down, right in product(steps, steps))
        ]

    def cells(self, cell: Cell) -> list[Cell]:
        return [each for each in self.around(cell) if each]

    def sum(self, cell: Cell) -> float:
        return float(np.sum([self.population.counts[each] for each in self.cells(cell)]))

    def verdict(self, cell: Cell) -> str:
        return "hot" if self.hot[cell] else "not hot"

    def card(self, center: Cell, marked: Cell) -> str:
        """A close-up of one window, with a frame on its `marked` cell."""
        squares = []
        for cell in self.around(center):
            count = self.population.counts[cell] if cell else 0
            kind = "acs-outside" if not cell else "acs-marked" if cell == marked else ""
            content = "<b></b>" if count == 1 else number(count) if count else ""
            squares.append(f'<i class="{kind}">{content}</i>')
        return (
            f'<div class="acs-window-card {"acs-hot" if self.hot[center] else ""}">'
            f'<div aria-hidden="true" style="--side:{self.side}">{"".join(squares)}</div>'
            f"<p><span>{center}</span> <span>sum <b>{number(self.sum(center))}</b></span> "
            f"<strong>{self.verdict(center)}</strong></p></div>"
        )
