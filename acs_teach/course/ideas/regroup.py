"""The groups or pairs within one primary unit, open to regrouping."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from ...arrays import Cell, Ints
from ...designs import Design
from ...designs.base import check_design
from ...designs.sample import Sample
from ...drawing.grid_key import GROUP_STYLES
from ...drawing.grid_view import GridView
from ...errors import InputError, one_of, plural
from ...estimators import HansenHurwitz
from ...estimators.one_unit import METHODS, OneUnitVariance, one_unit_variance
from ...population.grid import Population
from ...tables import number
from ...widgets.common import Live, column, html, note, row, select, side_by_side
from ...widgets.drawing.dot_rows import DotRow, DotRows
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.guide import GuidedPanel, Step
from ...working.averages import one_unit_figures, one_unit_formula

_MOST = 100  # units: each has a dot, which is worked out again at every regrouping
_NARROW = 10  # columns: with more, cells are small


def regroup(
    population: Population,
    design: Design,
    cell: Cell,
    *,
    variance: str = "split",
    steps: Iterable[Step] = (),
) -> Regroup:
    """HH's split and paired variance estimates, with their groups drawn on the strip.

    Parameters
    ----------
    population
    design : PrimaryUnits
        With n=1, and units of one even size.
    cell
        A cell of the unit that is drawn first.
    variance : str, optional
        The recipe to start with: "split" or "paired".
    steps : list of Step, optional
        They can click cells, and press "Split", "Paired", "Shuffle" and "In order".

    Returns
    -------
    widget
        Its `estimate` is the one on show.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> one_row = acs.PrimaryUnits(acs.strips("horizontal"), n=1, threshold=5)
    >>> round(ideas.regroup(acs.load("netharn24"), one_row, (4, 0)).estimate.var_mean, 2)
    12.78
    """
    found = check_design(design).sample(population, [cell]).findings
    if not found.is_one_unit:
        raise InputError(f"This picture needs PrimaryUnits with n=1, not {design!r}.")
    layout = found.start.choices(0)
    sizes = set(np.bincount(layout.unit[layout.unit >= 0]).tolist())
    if not 2 <= layout.count <= _MOST or len(sizes) > 1 or min(sizes) % 2 or min(sizes) < 4:
        raise InputError(
            f"This picture needs 2 to {_MOST} {layout.noun}s, all with the same even number of "
            "cells, and at least 4. Choose another layout."
        )
    samples = [design.sample(population, [population.cell_at(first)]) for first in layout.first]
    unit = int(layout.unit[population.index_of(cell)])
    return Regroup(population, samples, unit, one_of("variance", variance, METHODS), steps)


class Regroup(GuidedPanel):
    def __init__(
        self,
        population: Population,
        samples: list[Sample],
        unit: int,
        method: str,
        steps: Iterable[Step],
    ) -> None:
        self._truth = samples[0].design.exact(population)[HansenHurwitz.name].var_mean
        check_showable(population.shape)
        self._population, self._samples, self._unit, self._method = (
            population,
            samples,
            unit,
            method,
        )
        self._layout = samples[0].findings.start.choices(0)
        # A grouping is an order of a unit's places, cut into equal parts. So it fits every unit.
        self._order = np.arange(samples[0].initial.sum())
        self._held: Cell | None = None
        self._rng = np.random.default_rng(0)

        self._live = live = Live()
        self._recipes = {
            name: live.button(name.capitalize(), partial(self._use, name)) for name in METHODS
        }
        orders = live.button("Shuffle", self._shuffle), live.button("In order", self._sort)
        controls = row([row(self._recipes.values(), "acs-views"), *orders])
        self.grid = Grid(live, self._act, height=360, controls=[controls])
        self.grid.board.hint = "Arrow keys move, Enter picks a cell to swap, or another strip."
        self.plot, self._sums = DotRows(), html()
        columns = side_by_side((self.grid, column([self._sums, self.plot])))
        if population.shape[1] > _NARROW:
            columns.add_class("acs-long-strips")
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._draw()

    def ring(self, cells: list[Cell]) -> None:
        self.grid.ring(cells)

    def _use(self, method: str) -> None:
        self._method, self._held = method, None
        self._draw()

    def _shuffle(self) -> None:
        self._order, self._held = self._rng.permutation(self._order), None
        self._draw()

    def _sort(self) -> None:
        self._order, self._held = np.sort(self._order), None
        self._draw()

    def _act(self, action: str, cell: Cell) -> None:
        if action != "choose":
            return
        unit = int(self._layout.unit[self._population.index_of(cell)])
        held, self._held = self._held, None
        if unit != self._unit:
            self._unit = unit
        elif held is None:
            self._held = cell
        else:
            cells = self._groups(self._samples[unit]).ravel().tolist()
            a, b = (cells.index(self._population.index_of(each)) for each in (held, cell))
            self._order[[a, b]] = self._order[[b, a]]
        self._draw()

    def _groups(self, sample: Sample) -> Ints:
        cells = np.flatnonzero(sample.initial)[self._order]
        return cells.reshape((2, -1) if self._method == "split" else (-1, 2))

    def _listed(self, sample: Sample) -> list[list[Cell]]:
        return [list(map(sample.seen.cell_at, group)) for group in self._groups(sample).tolist()]

    def _draw(self) -> None:
        method, noun, sample = self._method, self._layout.noun, self._samples[self._unit]
        estimates = [
            each.estimate(HansenHurwitz.name, variance=method, groups=self._listed(each))
            for each in self._samples
        ]
        self.estimate = estimate = estimates[self._unit]
        groups, cells = self._listed(sample), np.flatnonzero(sample.initial)
        result = one_unit_variance(
            sample.findings.space[HansenHurwitz.name], sample.seen, cells, method, groups, None
        )
        self._draw_map(sample, result, groups)
        select(self._recipes, method)
        dots = DotRow(
            f"{method}, from each {noun}",
            HansenHurwitz.name,
            [each.var_mean for each in estimates],
            lit=self._unit,
            tag=f"this {noun}",
            bias=True,
        )
        self.plot.draw([dots], "estimate of HH's variance", self._truth, height=100)
        self._write(result)
        if self._held:
            self._live.say(f"Now click the cell of this {noun} that {self._held} should swap with.")
        else:
            self._live.say(
                f"The {method} variance estimate is {number(estimate.var_mean)}, so the standard "
                f"error is {number(estimate.se_mean)}."
            )

    def _draw_map(self, sample: Sample, result: OneUnitVariance, groups: list[list[Cell]]) -> None:
        values, noun = sample.seen.counts.copy(), self._layout.noun
        values.flat[result.groups] = result.cell_values()
        networks = sample.findings.letter_map
        words = {"value": "worth", "tag": "marked"}
        if len(groups) <= GROUP_STYLES:  # More would fill the key.
            words["group"] = "group" if self._method == "split" else "pair"
        # Small cells have no room for a tag that only repeats what one outline says.
        tags = {
            cell: str(i)
            for i, group in enumerate(groups, 1)
            if values.shape[1] <= _NARROW or np.prod(np.ptp(group, axis=0) + 1) > len(group)
            for cell in group
        }
        self.grid.draw(
            GridView(
                sample.seen,
                neighborhood=sample.design.neighborhood,
                truth=self._population,
                view="numbers",
                networks=networks,
                values=np.where(sample.observed, values, self._population.counts),
                groups=groups,
                tags=tags,
                pointed=self._held,
                words=words,
                caption=f"In the {noun}, a network's cells show their part of its share. Click two "
                f"cells to swap them, or another {noun} to draw it.",
            )
        )

    def _write(self, result: OneUnitVariance) -> None:
        estimate, split = self.estimate, self._method == "split"
        low, high = estimate.confidence_interval(method="t")
        listed = "; ".join(map(number, one_unit_figures(result, result.groups.size)))
        lines = [
            f"{'group means' if split else 'differences d'}: {listed}",
            one_unit_formula(result, self._layout.count, self._population.size),
            f"95% t interval: {number(low, 3)} to {number(high, 3)}",
        ]
        rule = f"Student's t has {plural(int(estimate.t_df), 'degree')} of freedom here"
        if estimate.se_mean:
            reach = number((high - estimate.mean) / estimate.se_mean, 3)
            rule += f", so the interval is ± {reach} SE"
        self._sums.value = (
            f'<p class="acs-heading">HH estimates the mean as {number(estimate.mean)} '
            f"<small>The true mean is {number(self._population.mean)}.</small></p>"
            + "".join(f'<p class="acs-formula">{line}</p>' for line in lines)
            + note(f"{rule}.")
        )
