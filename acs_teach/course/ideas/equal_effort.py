"""Variance against effort: the conventional crew is given the cells that the search takes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...designs import Design, PrimaryUnits
from ...designs.base import check_design
from ...designs.rule import start_of, whole_space
from ...drawing.axis import Axis, Reference
from ...drawing.grid_view import GridView
from ...drawing.xy_plot import Point, Series
from ...errors import InputError, plural
from ...estimators import HansenHurwitz, HorvitzThompson, InitialSample
from ...inference.exact import RIVAL, Exact
from ...population.grid import Population
from ...tables import Table, html_row, html_table, number
from ...widgets.common import Fold, Live, column, html, row, side_by_side
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.drawing.plot import XYPlot
from ...widgets.explorer.estimates import swatch
from ...widgets.guide import GuidedPanel, Step

_ADAPTIVE = {HansenHurwitz.name: "t2", HorvitzThompson.name: "t3"}
_MOST, _STOPS = 20, 5


def equal_effort(
    population: Population,
    design: Design,
    *,
    pinned: Design | None = None,
    noun: str = "",
    steps: Iterable[Step] = (),
) -> EqualEffort:
    """True variances against the cells observed, with t1 sliding over to t1*.

    Parameters
    ----------
    population
    design : PrimaryUnits
    pinned : PrimaryUnits, optional
        Another start, whose t3 is drawn too. The rival then begins at equal effort.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional
        They can set "n" and "cells", and press "Another survey".

    Returns
    -------
    widget
        Its `sample` is the survey on the map.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> strips = acs.PrimaryUnits(acs.strips("vertical"), n=5)
    >>> ideas.equal_effort(acs.load("thompson1991"), strips).settings()
    {'n': 5, 'cells': 100.0}
    """
    other = None if pinned is None else _Sizes(population, pinned)
    return EqualEffort(_Sizes(population, design), other, str(noun), steps)


class _Sizes:
    """A design's exact results for each n, up to half of its units."""

    def __init__(self, population: Population, design: Design) -> None:
        if not isinstance(check_design(design), PrimaryUnits):
            raise InputError(f"This picture needs a PrimaryUnits design, not {design!r}.")
        assert isinstance(design, PrimaryUnits)
        self.space = whole_space(design, population, "This picture")
        self.population, self.design = population, design
        start = start_of(design, population)
        self.noun, units = start.noun, start.choices(0).count
        self.cells_per_unit = population.size / units
        self.exact: dict[int, Exact] = {
            n: replace(design, n=n).exact(population)
            for n in sorted({*range(1, min(units // 2, _MOST) + 1), design.n})
        }

    def conventional(self, cells: float) -> float:
        return self.space.rival_variance(cells) / self.population.size**2

    def series(self, name: str, label: str, color: str, top: float, line: str) -> Series:
        points = [(each.expected_size, each[name].var_mean) for each in self.exact.values()]
        x, y = np.array(points).T
        return Series(label, color, x, np.where(y <= top, y, np.nan), line, dots=3)

    def table(self) -> Table:
        names = (InitialSample.name, RIVAL, *_ADAPTIVE.values())
        rows = [
            [
                str(n),
                f"{exact.expected_size / self.cells_per_unit:.2f}",
                *(f"{exact[name].var_mean:.5f}" for name in names),
            ]
            for n, exact in self.exact.items()
        ]
        size = f"{self.noun}s of {number(self.cells_per_unit)} cells"
        title = "True variances of the estimated mean"
        return Table(
            ["n", "E(ν)", *names], rows, title, [f"E(ν): the average final size, in {size}."]
        )


class EqualEffort(GuidedPanel):
    def __init__(self, own: _Sizes, other: _Sizes | None, noun: str, steps: Iterable[Step]) -> None:
        check_showable(own.population.shape)
        self._own, self._other, self._noun = own, other, noun
        self._live = live = Live()
        self._rng = np.random.default_rng(0)
        self._share = 1.0 if other else 0.0  # of the way from the initial size to equal effort
        self.grid, self.plot = Grid(live, height=440), XYPlot()
        self.grid.board.hint = "Arrow keys move."
        self._n = live.slider(
            "n", f"{own.noun.capitalize()}s, n", own.exact, own.design.n, lambda _: self._resize()
        )
        stops = self._efforts()
        first = stops[-1 if other else 0]
        self._cells = live.slider("cells", "Cells for the rival", stops, first, self._slide)
        self._scores = html()
        again = live.button("Another survey", self._another)
        fold = Fold(live, "Every n as a table", lambda: html(own.table()._repr_html_()))
        left = column([self.grid, row([again])])
        right = column([row([self._n, self._cells], "acs-efforts"), self.plot, self._scores, fold])
        columns = side_by_side((left, right))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._survey()
        self._draw()

    @property
    def _exact(self) -> Exact:
        return self._own.exact[self._n.value]

    def _efforts(self) -> list[float]:
        """From the initial size to the expected final size."""
        ends = self._exact.expected_initial, self._exact.expected_size
        return sorted(set(np.linspace(*ends, _STOPS).round(1).tolist()))

    def _resize(self) -> None:
        stops = self._efforts()
        with self._cells.hold_sync():
            self._cells.stops = [*stops]
            self._cells.value = stops[round(self._share * (len(stops) - 1))]
        self._survey()
        self._draw()

    def _slide(self, cells: float) -> None:
        # The browser may still send a stop that belonged to the last n.
        stops = np.array(self._cells.stops)
        self._share = int(np.abs(stops - cells).argmin()) / max(len(stops) - 1, 1)
        self._draw()

    def _survey(self) -> None:
        population = self._own.population
        self.sample = replace(self._own.design, n=self._n.value).sample(population, rng=self._rng)
        self.grid.draw(GridView(self.sample, truth=population, noun=self._noun))

    def _another(self) -> None:
        self._survey()
        sample = self.sample
        self._live.say(
            f"This survey began with {plural(int(sample.initial.sum()), 'cell')}, found "
            f"{plural(len(sample.networks), 'network')}, and ended with {sample.size:,}."
        )

    def _draw(self) -> None:
        own, exact, equal = self._own, self._exact, self._share == 1
        first, size = exact.expected_initial, exact.expected_size
        cells = first + self._share * (size - first)
        rival, name = own.conventional(cells), RIVAL if equal else InitialSample.name
        both = exact, own.exact[own.design.n]  # so that the axis holds still as n grows
        y = Axis.covering(
            [1.15 * e[each].var_mean for e in both for each in (InitialSample.name, *_ADAPTIVE)]
        )
        most = max(each.expected_size for each in own.exact.values())
        x, along = Axis.covering(most, whole=True), np.linspace(own.cells_per_unit, most, 120)
        curve = np.array([own.conventional(each) for each in along])
        series = [Series("no search", "rival", along, np.where(curve <= y.high, curve, np.nan))]
        series += [own.series(each, t, each, y.high, "solid") for each, t in _ADAPTIVE.items()]
        points = [Point(cells, rival, name, "rival")]
        last = size > 0.85 * most  # where the lines' own names stand
        for each, label in _ADAPTIVE.items():
            points.append(Point(size, exact[each].var_mean, "" if last else label, each))
        if other := self._other:
            series.append(
                other.series(HorvitzThompson.name, f"t3, {other.noun}s", "muted", y.high, "dashed")
            )
            pinned, label = other.exact[other.design.n], plural(other.design.n, other.noun)
            if pinned[HorvitzThompson.name].var_mean <= y.high:
                points.append(
                    Point(
                        pinned.expected_size, pinned[HorvitzThompson.name].var_mean, label, "muted"
                    )
                )
        self.plot.draw(
            series,
            "cells observed, on average",
            "true variance of the estimated mean",
            points,
            uprights=[Reference(size, "equal effort", "muted")],
            x=x,
            y=y,
        )
        rows = [html_row(f"{name}, the rival", [number(cells), number(rival), ""])]
        for each in _ADAPTIVE:
            variance = exact[each].var_mean
            figures = [number(size), number(variance), _lead(variance, rival)]
            rows.append(html_row(swatch(each), figures))
        self._scores.value = html_table(
            ("estimator", "cells", "variance", "against the rival"), rows
        )
        self._live.say(
            f"From {plural(self._n.value, own.noun)}, the adaptive crew counts {number(size)} "
            f"cells on average. Its rival never searches, and counts {number(cells)}."
        )


def _lead(variance: float, rival: float) -> str:
    if not rival:
        return "more" if variance else "the same"
    return f"{abs(1 - variance / rival):.0%} {'more' if variance > rival else 'less'}"
