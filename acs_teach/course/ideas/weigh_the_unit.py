"""How much one primary unit should weigh against a few extra cells: Raj's answer, and Zinger's."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...designs import Design, PartiallySystematic
from ...designs.base import check_design
from ...designs.rule import whole_space
from ...drawing.axis import Axis, Reference
from ...drawing.grid_view import GridView
from ...drawing.xy_plot import Point, Series
from ...errors import InputError, plural
from ...estimators import Raj
from ...estimators.zinger import Zinger
from ...population.grid import Population
from ...tables import html_row, html_table, number, percent
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.dot_rows import DotRow, DotRows
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.drawing.plot import XYPlot
from ...widgets.explorer.estimates import swatch
from ...widgets.guide import GuidedPanel, Step

_STOPS = [step / 20 for step in range(21)]
_SHOWN, _REPS = 40, 5000


def weigh_the_unit(
    population: Population, design: Design, *, noun: str = "", steps: Iterable[Step] = ()
) -> WeighTheUnit:
    """Zinger's true variance against his weight λ, and the estimates of the same surveys.

    Parameters
    ----------
    population
    design : PartiallySystematic
        Its draws remove units, and it has two extra cells or more. The slider starts at its weight.
    noun : str, optional
        What is counted, in the plural.
    steps : list of Step, optional
        They can set "weight", and press "Another survey".

    Returns
    -------
    widget
        Its `sample` is the survey on the map.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> design = acs.PartiallySystematic(acs.systematic(4, 4), extra=5)
    >>> ideas.weigh_the_unit(acs.load("thompson1991"), design).settings()
    {'weight': 0.5}
    """
    design = check_design(design)
    suits = isinstance(design, PartiallySystematic) and design.extra > 1
    if not (suits and Zinger.name in design.estimators):
        raise InputError(
            "This picture needs a PartiallySystematic design that has Zinger's estimator and two "
            f"extra cells or more, not {design!r}."
        )
    assert isinstance(design, PartiallySystematic)
    whole_space(design, population, "This picture")
    check_showable(population.shape)
    return WeighTheUnit(population, design, str(noun), steps)


class WeighTheUnit(GuidedPanel):
    def __init__(
        self, population: Population, design: PartiallySystematic, noun: str, steps: Iterable[Step]
    ) -> None:
        self._population, self._design, self._noun = population, design, noun
        self._unit, self._live = design.layout.noun, Live()
        stops = sorted({*_STOPS, design.weight})
        exact = {each: replace(design, weight=each).exact(population) for each in stops}
        self._variances = {each: result[Zinger.name].var_mean for each, result in exact.items()}
        self._raj = exact[0][Raj.name].var_mean
        rng = np.random.default_rng(2)
        self._surveys = [design.sample(population, rng=rng) for _ in range(_SHOWN)]
        # An estimate is a weighted mean of these two, so the dots need no other.
        self._ends = np.array(
            [[s.estimate(Zinger.name, weight=end).mean for s in self._surveys] for end in (0, 1)]
        )
        self._by_raj = np.array([each.estimate(Raj.name).mean for each in self._surveys])
        self._shown = int(self._by_raj.argmax())  # where the extra cells do the most harm

        self.grid, self.plot, self.dots = Grid(self._live, height=340), XYPlot(), DotRows()
        self.grid.board.hint, self._scores, self._risk = "Arrow keys move.", html(), html()
        self._weight = self._live.slider(
            "weight", "Weight on the extra cells, λ", stops, design.weight, lambda _: self._draw()
        )
        again = self._live.button("Another survey", self._another)
        left = column([self.grid, self._scores, row([again])])
        right = column([row([self._weight]), self.plot, self.dots, self._risk])
        columns = side_by_side((left, right))
        super().__init__(self._live, steps, [columns], "acs-idea", "acs-wide")
        self._draw_map()
        self._draw()

    def _another(self) -> None:
        self._shown = (self._shown + 1) % _SHOWN
        self._draw_map()
        self._draw()

    def _draw_map(self) -> None:
        self.sample = self._surveys[self._shown]
        tags = dict.fromkeys(self.sample.cells[1:], "+")
        caption = f"One {self._unit}, and its extra cells, which are marked “+”."
        view = GridView(
            self.sample, truth=self._population, noun=self._noun, tags=tags, caption=caption
        )
        self.grid.draw(view)

    def _draw(self) -> None:
        weight, variances, truth = self._weight.value, self._variances, self._population.mean
        variance, alone = variances[weight], f"{self._unit} alone"
        self.plot.draw(
            [Series(Zinger.name, Zinger.name, [*variances], [*variances.values()])],
            "weight on the extra cells, λ",
            "true variance of the estimated mean",
            [Point(weight, variance, number(variance, 3), Zinger.name)],
            levels=[
                Reference(self._raj, f"Raj: {number(self._raj, 3)}", Raj.name),
                Reference(variances[0], f"{alone}: {number(variances[0], 2)}", "muted"),
            ],
            height=270,
        )
        means = np.array([1 - weight, weight]) @ self._ends
        self.dots.draw(
            [
                DotRow(
                    name,
                    name,
                    values,
                    lit=self._shown,
                    tag=number(values[self._shown], 3),
                    average=False,
                )
                for name, values in ((Raj.name, self._by_raj), (Zinger.name, means))
            ],
            f"estimate of the mean, in the same {_SHOWN} surveys",
            truth,
            axis=Axis.covering(self._ends, self._by_raj, [truth]),
            height=70,
        )
        rows = [
            html_row(label, [number(share), number(mean, 3)])
            for label, share, mean in zip(
                (alone, "extra cells"),
                (1 - weight, weight),
                self._ends[:, self._shown],
                strict=True,
            )
        ]
        rows.append(html_row(swatch(Zinger.name), ["", number(means[self._shown], 3)]))
        self._scores.value = html_table(("this survey", "weight", "estimate"), rows)
        self._risk.value = note(f"Zinger's variance estimate is {self._how_often_negative()}.")
        self._live.say(
            f"With λ = {number(weight)} on the {plural(self._design.extra, 'extra cell')}, the "
            f"true variance is {number(variance, 3)}."
        )

    def _how_often_negative(self) -> str:
        if (weight := self._weight.value) >= 0.5:
            return "never negative"
        design = replace(self._design, weight=weight)
        simulated = design.simulate(self._population, _REPS, rng=0, estimators=[Zinger.name])
        share = percent(float((simulated[Zinger.name].var_mean < 0).mean()))
        return f"negative in {share} of {_REPS:,} simulated surveys"
