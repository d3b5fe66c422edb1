"""Every sample of a short strip, each drawn as a strip, and the average of their estimates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import numpy as np

from ...arrays import Cell
from ...designs import SimpleRandom
from ...designs.rule import estimator_names
from ...drawing.axis import Axis
from ...drawing.grid_view import GridView
from ...errors import InputError, plural
from ...estimators import LABELS
from ...estimators.initial_sample import InitialSample
from ...estimators.naive import Naive
from ...population.grid import Population
from ...tables import html_row, html_table, number
from ...widgets.common import Live, html, row, select
from ...widgets.drawing.dot_rows import DotRow, DotRows
from ...widgets.drawing.grid import Grid
from ...widgets.explorer.all_samples import is_strip, strip_html
from ...widgets.explorer.estimates import swatch
from ...widgets.guide import GuidedPanel, Step
from ...widgets.jobs import Job
from .single_cells import left_and_right, named_spaces

MOST = 30


def every_sample(
    populations: Population | Mapping[str, Population],
    design: SimpleRandom,
    *,
    estimators: Iterable[str] = (InitialSample.name, Naive.name),
    noun: str = "",
    steps: Iterable[Step] = (),
) -> GuidedPanel:
    """A list of all samples, which a learner fills in by clicking, or with "List them all".

    Each sample adds a dot for each estimator. When all are in, any bias shows as a gap.

    Parameters
    ----------
    populations : Population, or dict of str to Population
        One row of a few cells. In a dict, each name becomes a button.
    design : SimpleRandom
        Without replacement, and with 30 possible samples at most.
    estimators : list of str, optional
        By default, t1 and the naive mean.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional

    Returns
    -------
    widget
        Its `listed` is the number of samples filled in.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> ideas.every_sample(acs.load("line5"), acs.SimpleRandom(n=2, threshold=5)).listed
    0
    """
    return EverySample(populations, design, estimators, noun, steps)


class EverySample(GuidedPanel):
    def __init__(
        self,
        populations: Population | Mapping[str, Population],
        design: SimpleRandom,
        estimators: Iterable[str],
        noun: str,
        steps: Iterable[Step],
    ) -> None:
        self._spaces, self._design, self._noun = named_spaces(populations, design), design, noun
        self._name, self._names = next(iter(self._spaces)), estimator_names(design, estimators)
        if design.replace or not is_strip(self._population):
            raise InputError(
                "This picture lists the samples of one short row of cells, drawn without "
                'replacement. For others, use acs.explore(panels=["samples"]).'
            )
        self._tables = {key: space.table(self._names, MOST) for key, space in self._spaces.items()}
        self._starts = [sorted(cells) for cells in self._tables[self._name]["cells"]]
        self._axis = Axis.covering(
            *(t[name] for t in self._tables.values() for name in self._names)
        )
        self._live = live = Live()
        self._job, self._calm = Job(live.guard), False
        self._switch = {key: live.button(key, partial(self._show, key)) for key in self._spaces}
        buttons = [
            live.button("List them all", lambda: self._job.start(self._listing()), "acs-primary"),
            live.button("Start again", self._start),
        ]
        self._grid = Grid(live, self._act, controls=[row(buttons)])
        self._plot, self._list = DotRows(), html("", "acs-strips")
        switch = [row(self._switch.values(), "acs-views")] if len(self._switch) > 1 else []
        parts = left_and_right([*switch, self._grid, self._plot], [self._list])
        self._start()
        super().__init__(live, steps, [parts], "acs-idea", "acs-wide", "acs-snug")

    @property
    def listed(self) -> int:
        return len(self._listed)

    @property
    def _population(self) -> Population:
        return self._spaces[self._name].population

    @property
    def _complete(self) -> bool:
        return len(self._listed) == len(self._starts)

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        return clicked and cell in self._cells

    def busy(self) -> bool:
        return self._job.running

    def _start(self) -> None:
        self._job.stop()
        self._cells: list[Cell] = []
        self._listed: list[int] = []
        self._live.say(f"Click {plural(self._design.n, 'cell')} of the strip to take a sample.")
        self._draw()

    def _act(self, action: str, cell: Cell) -> None:
        if action == "calm":
            self._calm = True
            return
        self._job.stop()
        cells = [] if len(self._cells) == self._design.n else self._cells
        self._take([c for c in cells if c != cell] if cell in cells else [*cells, cell])
        if (at := self._current) is None:
            self._live.say(f"Click {plural(self._design.n - len(self._cells), 'more cell')}.")
        elif self._complete:
            self._live.say(f"{self._says(at)} That was one of {len(self._starts)}, all listed.")
        else:
            self._live.say(f"{self._says(at)} {self.listed} of {len(self._starts)} are listed.")

    def _take(self, cells: list[Cell]) -> None:
        self._cells = cells
        if (at := self._current) is not None and at not in self._listed:
            self._listed.append(at)
        self._draw()

    @property
    def _current(self) -> int | None:
        cells = sorted(self._cells)
        return self._starts.index(cells) if cells in self._starts else None

    def _listing(self) -> Iterator[float]:
        for at, cells in enumerate(self._starts):
            if at not in self._listed:
                self._take(cells)
                if not self._calm:
                    yield 0.45
        self._take([])
        self._live.say(self._verdict())

    def _show(self, name: str) -> None:
        self._name = name
        self._draw()
        counts = ", ".join(map(number, self._population.counts.ravel()))
        self._live.say(self._verdict() if self._complete else f"The cells now hold {counts}.")

    def _says(self, at: int) -> str:
        table = self._tables[self._name]
        said = ", and ".join(f"{name} says {number(table[name][at])}" for name in self._names)
        return f"This sample observes {plural(table['size'][at], 'cell')}: {said}."

    def _average(self, name: str) -> str:
        return number(float(np.mean(self._tables[self._name][name])), 5)

    def _verdict(self) -> str:
        averages = ", and ".join(f"{name} averages {self._average(name)}" for name in self._names)
        truth = number(self._population.mean, 5)
        return f"Over all {len(self._starts)} samples, {averages}. The truth is {truth}."

    def _draw(self) -> None:
        population, table, at = self._population, self._tables[self._name], self._current
        sample = self._design.sample(population, self._cells)
        self._grid.draw(GridView(sample, truth=population, view="numbers", noun=self._noun))
        select(self._switch, self._name)
        dots = [
            DotRow(
                LABELS[name],
                name,
                [table[name][i] for i in self._listed],
                lit=None if at is None else self._listed.index(at),
                average=self._complete,
                bias=True,
            )
            for name in self._names
        ]
        self._plot.draw(dots, "estimate of the mean", population.mean, axis=self._axis, height=120)
        self._list.value = self._list_html()

    def _list_html(self) -> str:
        population, table, rows = self._population, self._tables[self._name], []
        for at, cells in enumerate(self._starts):
            known = at in self._listed
            strip = strip_html(self._design.sample(population, cells), population, known)
            values = [number(table[name][at]) if known else "?" for name in self._names]
            rows.append(html_row(strip, values, "acs-here" if at == self._current else ""))
        averages = [self._average(name) if self._complete else "?" for name in self._names]
        heads = (f"the {len(rows)} possible samples", *map(swatch, self._names))
        return html_table(heads, rows, html_row("average", averages, "acs-truth"))
