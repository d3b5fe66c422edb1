"""Each cell's chance of being seen, as a map that fills while surveys run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ...arrays import Cell, Floats, Ints, Seed, generator
from ...designs import SimpleRandom
from ...drawing.axis import Axis, Reference
from ...drawing.grid_view import GridView
from ...drawing.xy_plot import Series
from ...errors import InputError, plural
from ...estimators.horvitz_thompson import HorvitzThompson
from ...population.grid import Population
from ...tables import html_row, html_table, percent
from ...widgets.common import Live, html, row
from ...widgets.drawing.grid import Grid
from ...widgets.drawing.plot import XYPlot
from ...widgets.guide import GuidedPanel, Step
from ...widgets.jobs import Job
from .single_cells import checked_space, left_and_right, starts_leading_to

MOST = 10_000
_COLORS = (HorvitzThompson.name, "muted")  # of the cell chosen last, and of the one before


def chance_map(
    population: Population, design: SimpleRandom, *, rng: Seed = None, steps: Iterable[Step] = ()
) -> GuidedPanel:
    """A map of how often each cell has been seen, by surveys that the learner runs.

    Its buttons are "Run 1", "Run 10", "Run 1000", "Exact" and "Start again". A click outlines the
    starts that lead to a cell, and plots the share of surveys that saw it.

    Parameters
    ----------
    population : Population
    design : SimpleRandom
    rng : int, optional
        A seed. By default each page has its own luck.
    steps : list of Step, optional

    Returns
    -------
    widget
        Its `surveys` is how many have run, and `shares` the grid of how often each cell was seen.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> ideas.chance_map(acs.load("thompson1991"), acs.SimpleRandom(n=10)).surveys
    0
    """
    return ChanceMap(population, design, rng, steps)


class ChanceMap(GuidedPanel):
    def __init__(
        self, population: Population, design: SimpleRandom, rng: Seed, steps: Iterable[Step]
    ) -> None:
        self._space, self._rng = checked_space(population, design), generator(rng)
        self._population, self._chances = population, design.exact(population).inclusion
        self._live = live = Live()
        self._job, self._calm = Job(live.guard), False
        buttons = [live.button(f"Run {k}", partial(self._run, k)) for k in (1, 10, 1000)]
        buttons += [live.button("Exact", self._show_exact), live.button("Start again", self._start)]
        self._grid = Grid(live, self._act, controls=[row(buttons)])
        self._grid.board.hint = "Arrow keys move, Enter follows a cell."
        self._plot, self._table = XYPlot(), html()
        self._start()
        parts = left_and_right([self._grid], [self._plot, self._table])
        super().__init__(live, steps, [parts], "acs-idea", "acs-wide")

    @property
    def surveys(self) -> int:
        return len(self._draws)

    @property
    def shares(self) -> Floats:
        return (self._times / max(self.surveys, 1)).reshape(self._population.shape)

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def busy(self) -> bool:
        return self._job.running

    def _start(self) -> None:
        self._job.stop()
        self._draws: Ints = np.empty((0, self._space.start.n), np.intp)
        self._times, self._exact, self._owed = np.zeros(self._population.counts.size), False, 0
        self._followed: list[Cell] = []
        self._live.say("No survey has run yet.")
        self._draw()

    def _run(self, count: int) -> None:
        if self.surveys >= MOST:
            raise InputError(f"{MOST:,} surveys are enough. Press Exact, or Start again.")
        self._exact, self._owed = False, min(self._owed + count, MOST - self.surveys)
        self._job.start(self._running())

    def _running(self) -> Iterator[float]:
        while self._owed:
            # One by one at first, and faster as each survey matters less.
            count = self._owed if self._calm else min(self._owed, max(1, self.surveys // 3))
            draws = self._space.start.draw(self._rng, count)
            self._times += self._space.final.observed(draws).T @ np.ones(count)
            self._draws, self._owed = np.vstack([self._draws, draws]), self._owed - count
            self._draw()
            if self._owed:
                yield 0.16
        times = self._times[self._population.inside.ravel()]
        if self.surveys == 1:
            self._live.say(f"This survey saw {int(times.sum()):,} of the {len(times):,} cells.")
        else:
            self._live.say(
                f"In {self.surveys:,} surveys, one cell was seen {plural(int(times.max()), 'time')}"
                f", and another {plural(int(times.min()), 'time')}."
            )

    def _show_exact(self) -> None:
        self._job.stop()
        self._exact, self._owed, chances = True, 0, self._chances[self._population.inside]
        low, high = percent(chances.min()), percent(chances.max())
        self._live.say(f"Over all possible surveys, the chances run from {low} to {high}.")
        self._draw()

    def _act(self, action: str, cell: Cell) -> None:
        if action == "calm":
            self._calm = True
            return
        starts = int(starts_leading_to(self._space, cell).sum())
        self._followed = [cell, *(each for each in self._followed if each != cell)][: len(_COLORS)]
        seen = f" {percent(self.shares[cell])} of your surveys saw it." if self.surveys else ""
        self._live.say(f"Cell {cell} is reached from {plural(starts, 'start')}.{seen}")
        self._draw()

    def _series(self, cell: Cell, color: str) -> Series:
        index = self._population.index_of(cell)
        saw = self._space.final.observed(self._draws)[:, [index]].toarray()[:, 0]
        runs = np.unique(np.geomspace(1, self.surveys, 150).round().astype(int))
        return Series(str(cell), color, runs, 100 * saw.cumsum()[runs - 1] / runs, dots=1.5)

    def _draw(self) -> None:
        followed = dict(zip(self._followed, _COLORS, strict=False))
        starts = {cell: starts_leading_to(self._space, cell) for cell in followed}
        so_far = f"Times seen, as a share of {plural(self.surveys, 'survey')}."
        so_far = so_far if self.surveys else "No survey has run."
        self._grid.draw(
            GridView(
                self._population,
                neighborhood=self._space.start.growth.neighborhood,
                view="chance",
                chance=self._chances if self._exact else self.shares,
                chance_top=None if self.surveys or self._exact else 1,
                lit=next(iter(starts.values()), ()),
                words={"lit": f"leads to {self._followed[0]}"} if followed else {},
                caption="Each cell's exact chance of being seen." if self._exact else so_far,
            )
        )
        exact = {cell: percent(self._chances[cell]) for cell in followed if self._exact}
        series = [self._series(*each) for each in followed.items() if self.surveys]
        self._plot.draw(
            series,
            "surveys run",
            "percent of them that saw the cell" if followed else "Click a cell to follow it here.",
            levels=[Reference(100 * self._chances[c], f"exact {p}") for c, p in exact.items()],
            x=Axis(1, max(1000, self.surveys), (1, 10, 100, 1000), "log"),
            y=Axis.covering(50, *(each.y for each in series), 100 * self._chances.max()),
            height=380,
            slide=False,
        )
        rows = [
            html_row(
                str(cell),
                [
                    f"{starts[cell].sum():,}",
                    percent(self.shares[cell]) if self.surveys else "—",
                    exact.get(cell, "?"),
                ],
            )
            for cell in followed
        ]
        heads = ("cell", "starts that lead to it", "seen so far", "exact chance")
        self._table.value = html_table(heads, rows) if rows else ""
