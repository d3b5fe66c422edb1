"""A survey that stops at its budget: the estimate against the number of draws."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Cell, Floats, Ints
from ...designs import Design, Restricted, SimpleRandom
from ...designs.rule import whole_space
from ...designs.starts.random_draws import draw_distinct
from ...drawing.axis import Axis, Reference
from ...drawing.grid_view import GridView
from ...drawing.xy_plot import Point, Series
from ...errors import InputError, brief, plural
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...estimators.horvitz_thompson import HorvitzThompson
from ...estimators.murthy import Murthy
from ...population.grid import Population
from ...saved.scenes import fresh_seed
from ...tables import number
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.drawing.plot import XYPlot
from ...widgets.guide import GuidedPanel, Step
from ...widgets.jobs import Job
from .switch import Switch

CREWS = 1000
_BUDGETS = (10, 15, 20, 30, 40, 50, 60, 80)
_HH, _HT, _MURTHY = HansenHurwitz.name, HorvitzThompson.name, Murthy.name
_ENDLESS = f"{_HH}, never stopping early"


def stopping(
    population: Population, design: Restricted, *, steps: Iterable[Step] = (), noun: str = ""
) -> Stopping:
    """Each crew's estimate, plotted against the number of draws that its budget allowed.

    Parameters
    ----------
    population : Population
    design : Restricted
        Its `limit` is the budget to start with. A step can set it, as "limit".
    steps : list of Step
    noun : str
        What is counted, in the plural.

    Returns
    -------
    widget
        Its `sample` is the crew on the map.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> ideas.stopping(acs.load("thompson1991"), acs.Restricted(limit=30)).sample.size
    0
    """
    if not isinstance(design, Restricted):
        raise InputError(f"{brief(design)} has no budget. Give one such as acs.Restricted(30).")
    whole_space(design, population, "This picture")
    check_showable(population.shape)
    return Stopping(population, design, steps, noun)


class Stopping(GuidedPanel):
    """A crew is an order of cells. It keeps that order whatever the budget and the estimator."""

    def __init__(
        self, population: Population, design: Restricted, steps: Iterable[Step], noun: str
    ) -> None:
        self._population, self._design, self._noun = population, design, noun
        budgets = sorted({design.limit, *(b for b in _BUDGETS if b < population.size)})
        self._longest = min(max(budgets[-1], design.minimum), population.size)
        self._rng = np.random.default_rng(fresh_seed())
        self._orders = self._new_orders()
        self._nudges = self._rng.uniform(-0.3, 0.3, CREWS)  # so that equal dots do not hide
        self._crew: Ints = np.empty(0, np.intp)
        self._sent, self._by_eye, self._calm = 0, True, False

        self._live = live = Live()
        self._job, self.plot, self._note = Job(live.guard), XYPlot(), html()
        self._grid = Grid(live, self._act, height=400)
        self._switch = Switch(live, (_HH, _HT, _MURTHY, _ENDLESS), self._rework)
        slider = live.slider("limit", "Budget in cells", budgets, design.limit, self._set_budget)
        self._work_out()
        self._up = Axis.covering(np.quantile(self.estimates, 0.99), 2 * population.mean)
        buttons = [
            live.button("One crew", self._send_one, "acs-primary"),
            live.button(f"{CREWS:,} crews", self._send_all),
            live.button("Clear", self._clear),
        ]
        left = column([self._grid, row(buttons, "acs-toolbar")])
        right = column([self._switch, row([slider]), self.plot, self._note])
        columns = side_by_side((left, right))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._clear()

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        return clicked and cell in self.sample.cells

    def busy(self) -> bool:
        return self._job.running

    @property
    def _most(self) -> int:
        """The draws of a crew that finds nothing."""
        return min(max(self._design.limit, self._design.minimum), self._population.size)

    @property
    def _endless(self) -> bool:
        return self._switch.value == _ENDLESS

    @property
    def _name(self) -> str:
        return _HH if self._endless else self._switch.value

    @property
    def _rule(self) -> Design:
        design = self._design
        if not self._endless:
            return design
        return SimpleRandom(
            self._most, threshold=design.threshold, neighborhood=design.neighborhood
        )

    def _new_orders(self) -> Ints:
        cells = self._population.inside_indices
        return cells[draw_distinct(self._rng, len(cells), CREWS, self._longest)]

    def _draws_made(self, orders: Ints) -> Ints:
        start, most = self._space.start, min(self._most, orders.shape[1])
        made, going = np.full(len(orders), most), np.arange(len(orders))
        for count in () if self._endless else range(1, most):
            goes_on = start.goes_on(start.progress(orders[going, :count]), count)
            made[going[~goes_on]], going = count, going[goes_on]
            if not len(going):
                break
        return made

    def _means(self, orders: Ints, made: Ints) -> Floats:
        draws = np.where(np.arange(made.max()) < made[:, None], orders[:, : made.max()], -1)
        return self._space.evaluate(self._name, draws).total / self._population.size

    def _path(self, turns: Ints) -> Floats:
        """The estimate of the crew on the map, after each of these numbers of draws."""
        return self._means(np.tile(self._crew, (len(turns), 1)), turns)

    def _work_out(self) -> None:
        self._space = whole_space(self._design, self._population, "This picture")
        self.draws = self._draws_made(self._orders)
        self.estimates = self._means(self._orders, self.draws)

    def _set_budget(self, limit: int) -> None:
        self._design = replace(self._design, limit=limit)
        self._rework()

    def _rework(self) -> None:
        self._job.stop()
        self._work_out()
        self._draw(slide=True)
        self._live.say(self._about_all() if self._sent == CREWS else self._about_crew())

    def _act(self, action: str, cell: Cell) -> None:
        self._calm |= action == "calm"
        if action != "choose":
            return
        so_far = self.sample.cells if self._by_eye and not self.sample.complete else []
        cells = self._rule.sample(self._population, [*so_far, cell]).cells
        self._job.stop()
        self._crew, self._by_eye = np.array([*map(self._population.index_of, cells)]), True
        self._draw()
        self._live.say(self._about_crew())

    def _send_one(self) -> None:
        index = self._sent if self._sent < CREWS else self._rng.integers(CREWS)
        self._crew, self._by_eye = self._orders[index], False
        self._sent = min(self._sent + 1, CREWS)
        self._job.start(self._surveying(int(self.draws[index])))

    def _surveying(self, draws: int) -> Iterator[float]:
        self._live.say("The crew is out.")
        for count in () if self._calm else range(1, draws, 1 + draws // 12):
            self._draw(count)
            yield 0.2
        self._draw()
        self._live.say(self._about_crew())

    def _send_all(self) -> None:
        self._job.stop()
        self._sent, self._crew, self._by_eye = CREWS, self._orders[-1], False
        self._draw()
        self._live.say(self._about_all())

    def _clear(self) -> None:
        self._job.stop()
        if self._sent:  # or the same crews would go out again
            self._orders = self._new_orders()
            self._work_out()
        self._sent, self._crew, self._by_eye = 0, self._crew[:0], True
        self._draw()
        self._live.say(self._about_crew())

    def _draw(self, count: int | None = None, slide: bool = False) -> None:
        """With `count`, the crew on the map has made only so many of its draws."""
        population, crew, name = self._population, self._crew, self._name
        sent = self._sent - (count is not None and self._sent < CREWS)
        count = count or int(self._draws_made(crew[None, :])[0])
        cells = [*map(population.cell_at, crew[:count])]
        self.sample = self._rule.sample(population, cells)
        tags = {cell: str(turn) for turn, cell in enumerate(cells, 1)}
        self._grid.draw(
            GridView(
                self.sample, truth=population, noun=self._noun, tags=tags, words={"tag": "draw"}
            )
        )
        x, y = (self.draws + self._nudges)[:sent], self.estimates[:sent]
        series = [Series("", name, x, y, "", 2.2 if sent == CREWS else 5)]
        levels, points = [Reference(population.mean, f"truth {number(population.mean, 3)}")], []
        if sent == CREWS:
            levels.insert(0, Reference(y.mean(), f"average {number(y.mean(), 3)}", name))
        up = self._up
        # Murthy's weights have a meaning only once the survey has stopped.
        if count and (name != _MURTHY or self.sample.complete):
            turns = np.arange(count if name == _MURTHY else 1, count + 1)
            path = self._path(turns)
            series.append(Series("", "ink", turns.tolist(), path))
            points = [Point(count, path[-1], f"this crew {number(path[-1], 3)}")]
            if not sent:
                up = Axis.covering(up.high, path)
        self.plot.draw(
            series,
            "number of draws",
            f"{name}'s estimate of the mean",
            points,
            levels,
            x=Axis.covering(self._most + 1, whole=True),
            y=up,
            height=400,
            slide=slide,
        )
        words = "The line follows the crew on the map, draw by draw. " if name != _MURTHY else ""
        if sent:
            words += f"Each dot is where a random crew ended, and {np.mean(y == 0):.0%} are at 0."
        self._note.value = note(words)

    def _about_crew(self) -> str:
        sample, draws = self.sample, len(self.sample.cells)
        if not draws:
            return "No crew is out yet."
        spent = f"{plural(draws, 'draw')} and {plural(sample.size, 'cell')}"
        if sample.complete:
            mean = number(sample.estimate(self._name).mean, 3)
            return f"The crew stopped after {spent}. {self._name} estimates {mean}."
        said = f"So far {spent}, so the crew goes on."
        if self._name == _MURTHY:
            return said
        turns = np.arange(max(draws - 3, 1), draws + 1)
        path = ", then ".join(number(mean, 3) for mean in self._path(turns))
        return f"{said} {self._name}'s running estimate: {path}."

    def _about_all(self) -> str:
        y, truth, soon = self.estimates, self._population.mean, self._most // 3
        error, early = 2 * y.std(ddof=1) / np.sqrt(CREWS), self.draws <= soon
        said = f"{self._name} averages {number(y.mean(), 3)} ± {number(error, 1)}"
        if self._endless:
            said = f"With all {self._most} draws, {said}"
        if self._endless or self._name == _MURTHY:
            return f"{said}. It is unbiased: any gap from {number(truth, 3)} is these crews' luck."
        said += f", against a truth of {number(truth, 3)}."
        if early.all() or not early.any():
            return said
        return (
            f"{said} Crews that stopped within {soon} draws average {number(y[early].mean(), 2)}, "
            f"and the rest {number(y[~early].mean(), 2)}."
        )
