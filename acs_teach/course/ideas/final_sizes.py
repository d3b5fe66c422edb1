"""What several designs cost, on one axis, beside a map of where their searches stop."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np

from ...arrays import Cell, Mask
from ...designs import Design, SimpleRandom
from ...designs.base import NeighborDesign, check_design
from ...drawing.axis import Reference
from ...drawing.grid_view import GridView
from ...drawing.histograms import HistogramRow, axis_for
from ...errors import InputError, brief, plural, whole
from ...population.grid import Population, check_population
from ...saved.scenes import fresh_seed
from ...tables import percent
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.drawing.plot import Histograms
from ...widgets.guide import GuidedPanel, Step
from .switch import Switch

_REPS = 10_000


def final_sizes(
    population: Population,
    designs: Mapping[str, Design],
    *,
    marks: Mapping[str, int] | None = None,
    steps: Iterable[Step] = (),
    noun: str = "",
) -> FinalSizes:
    """The final sizes of several designs on one axis. A click shows what one draw costs in each.

    Parameters
    ----------
    population : Population
    designs : dict
        The designs, under the labels of their buttons.
    marks : dict, optional
        Sizes to mark, such as ``{"budget": 30}``. Each row says how often it passes the largest.
    steps : list of Step
    noun : str
        What is counted, in the plural.

    Returns
    -------
    widget
        Its `sample` is the one on the map.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> designs = {"Fixed": acs.SimpleRandom(n=10), "Restricted": acs.Restricted(limit=30)}
    >>> picture = ideas.final_sizes(acs.load("thompson1991"), designs, marks={"budget": 30})
    """
    check_showable(check_population(population).shape)
    if not isinstance(designs, Mapping) or not designs:
        raise InputError(
            f'designs={brief(designs)}, but it must name some, as in {{"Fixed": design}}.'
        )
    named = {str(label): check_design(design) for label, design in designs.items()}
    sizes = {str(label): whole(str(label), size) for label, size in (marks or {}).items()}
    return FinalSizes(population, named, sizes, steps, noun)


class FinalSizes(GuidedPanel):
    def __init__(
        self,
        population: Population,
        designs: dict[str, Design],
        marks: dict[str, int],
        steps: Iterable[Step],
        noun: str,
    ) -> None:
        self._population, self._designs, self._marks, self._noun = population, designs, marks, noun
        self._rng = np.random.default_rng(fresh_seed())
        self._sizes = {
            label: design.distribution(population, "size", reps=_REPS, rng=self._rng)
            for label, design in designs.items()
        }
        self._first: list[Cell] = []
        self._yours: dict[str, int] = {}
        self._live = live = Live()
        self._switch, self.plot = Switch(live, designs, self._show_first), Histograms()
        self._grid = Grid(live, self._act, height=400)
        run = live.button("Run a survey", self._run, "acs-primary")
        key = "▲ is a design's average."
        if not all(sizes.is_exact for sizes in self._sizes.values()):
            key += f" A row with a ± comes from {_REPS:,} simulated surveys."
        left = column([self._switch, self._grid, row([run], "acs-toolbar")])
        columns = side_by_side((left, column([self.plot, html(note(key))])))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._show_first()

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    @property
    def _design(self) -> Design:
        return self._designs[self._switch.value]

    def _act(self, action: str, cell: Cell) -> None:
        if action == "choose":
            self._first = [self._population.check_cell(cell)]
            self._show_first()

    def _show_first(self) -> None:
        self.sample = self._design.sample(self._population, self._first)
        if self._first:
            self._draw(f"one draw at {self._first[0]} costs {plural(self.sample.size, 'cell')}.")
        else:
            self._draw("click a cell to see what one draw costs, or run a survey.")

    def _run(self) -> None:
        self.sample = sample = self._design.sample(self._population, rng=self._rng)
        self._yours[self._switch.value] = sample.size
        self._draw(f"{plural(len(sample.cells), 'draw')} cost {plural(sample.size, 'cell')}.")

    def _cut_off(self) -> Mask:
        """The cells of patches that a search with no borders would have gone on to."""
        design = self._design
        cells = [(r, c) for r, c in np.argwhere(self.sample.initial).tolist()]
        if not cells or not isinstance(design, NeighborDesign):
            return np.zeros(self._population.shape, bool)
        free = SimpleRandom(
            len(cells), threshold=design.threshold, neighborhood=design.neighborhood
        )
        return free.sample(self._population, cells).added & ~self.sample.observed

    def _draw(self, news: str) -> None:
        cut, marks = self._cut_off(), self._marks
        self._grid.draw(
            GridView(
                self.sample,
                truth=self._population,
                noun=self._noun,
                lit=cut,
                words={"lit": "cut off by a border"},
            )
        )
        rows = [
            HistogramRow(
                label,
                "accent" if label == self._switch.value else "size",
                sizes,
                [
                    f"{percent(sizes.probability(m + 1))} over {m:,}"
                    for m in sorted(marks.values())[-1:]
                ],
                self._yours.get(label, math.nan),
            )
            for label, sizes in self._sizes.items()
        ]
        lines = [
            Reference(size, f"{label} {size:,}", "bad" if size == max(marks.values()) else "ink")
            for label, size in marks.items()
        ]
        axis = axis_for([*self._sizes.values()], *marks.values(), whole=True)
        self.plot.draw(rows, "cells observed", marks=lines, axis=axis, room=460)
        if cut.any():
            news += f" Borders leave {plural(int(cut.sum()), 'more cell')} of patches unsearched."
        self._live.say(f"{self._switch.value}: {news}")
