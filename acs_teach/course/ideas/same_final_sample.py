"""One frozen final sample, the starts that lead to it, and their estimates' average."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from math import comb

import numpy as np

from ...arrays import Cell
from ...designs import Design
from ...designs.base import check_design
from ...designs.rule import whole_space
from ...designs.sample import Sample
from ...designs.simple_random import is_plain
from ...drawing.axis import Axis
from ...drawing.grid_view import GridView, leveled
from ...errors import InputError, TooLargeError, plural
from ...estimators import HansenHurwitz, HansenHurwitzRB
from ...population.grid import Population
from ...tables import number
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.dot_rows import DotRow, DotRows
from ...widgets.drawing.grid import Grid, check_showable
from ...widgets.guide import GuidedPanel, Step
from ...working import letter
from ...working.steps import added_up

_MOST = 5000  # sets of observed cells to try


def same_final_sample(
    population: Population, design: Design, cells: Iterable[Cell], *, steps: Iterable[Step] = ()
) -> SameFinalSample:
    """Step through the starts that give one final sample, and average their HH estimates.

    Parameters
    ----------
    population
    design : SimpleRandom
        Without replacement.
    cells
        A start. Its final sample stays on the map.
    steps : list of Step, optional
        They can click the cells of a start, and press "Next start" and "Average them".

    Returns
    -------
    widget
        Its `starts` are all that give this final sample, and `tried` those shown so far.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> two = acs.SimpleRandom(2, threshold=5)
    >>> ideas.same_final_sample(acs.load("line5"), two, [(0, 2), (0, 3)]).starts
    [((0, 2), (0, 3)), ((0, 2), (0, 4)), ((0, 3), (0, 4))]
    """
    design = check_design(design)
    if not is_plain(design) or design.replace:
        raise InputError(
            f"This picture needs a SimpleRandom design without replacement or a limit on waves, "
            f"not {design!r}."
        )
    sample = design.sample(population, cells)
    if not sample.complete:
        raise InputError(f"This picture needs a whole start. {sample.status}")
    if comb(sample.size, design.n) > _MOST:
        raise TooLargeError(
            f"This picture would try every {design.n} of {sample.size:,} cells, over its limit of "
            f"{_MOST:,} starts. Use fewer draws, or a smaller cluster."
        )
    return SameFinalSample(population, sample, steps)


class SameFinalSample(GuidedPanel):
    def __init__(self, population: Population, sample: Sample, steps: Iterable[Step]) -> None:
        space = whole_space(sample.design, population, "This picture")
        check_showable(population.shape)
        self._population, self._sample = population, sample
        draws = np.array(list(combinations(np.flatnonzero(sample.observed), len(sample.cells))))
        # Such a start can see nothing new, so it sees the same cells if it sees as many.
        draws = draws[space.final.total(draws) == sample.size]
        self.starts = [tuple(map(population.cell_at, start)) for start in draws.tolist()]
        self._estimates = space.evaluate(HansenHurwitz.name, draws).total / population.size
        self._average = sample.estimate(HansenHurwitzRB.name).mean
        self._w = leveled(sample.seen.counts, sample.findings.network_map)
        self._chosen, self._averaged = sorted(sample.cells), False
        self.tried: list[int] = []

        self._live = live = Live()
        self._toggle = live.button("Average them", self._toggle_average)
        buttons = row([live.button("Next start", self._next, "acs-primary"), self._toggle])
        self.grid, self.plot, self._sums = Grid(live, self._act, height=240), DotRows(), html()
        self.grid.board.hint = "Arrow keys move, Enter puts a cell in the start or takes it out."
        both = column([self.grid, buttons]), column([self.plot, self._sums])
        columns = side_by_side(both)
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._draw()

    def ring(self, cells: list[Cell]) -> None:
        self.grid.ring(cells)

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        return clicked and cell in self._chosen

    def _next(self) -> None:
        """One not yet tried, if there is any."""
        count, last = len(self.starts), self.tried[-1]
        later = [(last + step) % count for step in range(1, count + 1)]
        self._chosen = [*self.starts[min(later, key=self.tried.__contains__)]]
        self._draw()

    def _toggle_average(self) -> None:
        self._chosen = [*self.starts[self.tried[-1]]]
        if len(self.tried) < len(self.starts):
            # Show the missing dots first, so that all of them are seen to slide.
            self.tried[:0] = [i for i in range(len(self.starts)) if i not in self.tried]
            self._draw()
        self._averaged = not self._averaged
        self._toggle.description = "Spread them out" if self._averaged else "Average them"
        self._draw()
        if self._averaged:
            count, average = plural(len(self.starts), "start"), number(self._average)
            self._live.say(f"Averaged over {count}, HH becomes {average}, whichever was drawn.")

    def _act(self, action: str, cell: Cell) -> None:
        if action == "calm":
            return
        if not self._sample.observed[cell]:
            raise InputError(f"Cell {cell} is not in this final sample. Choose an observed cell.")
        if action == "choose" and len(self._chosen) == len(self._sample.cells):
            self._chosen = []
        self._chosen = sorted({*self._chosen} ^ {cell})
        self._draw()

    def _draw(self) -> None:
        sample, start, count = self._sample, tuple(self._chosen), len(self.starts)
        place = self.starts.index(start) if start in self.starts else None
        if place is not None:
            self.tried = [*(i for i in self.tried if i != place), place]
        networks = sample.findings.letter_map
        in_clusters = sample.findings.space.final.in_clusters(
            np.flatnonzero(sample.observed)[None, :]
        )
        edge = np.zeros(networks.shape, bool)
        edge[sample.observed] = in_clusters[0]
        self.grid.draw(
            GridView(
                sample.seen,
                neighborhood=sample.design.neighborhood,
                view="numbers",
                initial=self._chosen,
                edge=edge & (networks < 0),
                networks=networks,
                caption="The final sample stays as it is. Click its cells to try a start.",
            )
        )
        shown = sorted(self.tried)
        values = [self._average if self._averaged else self._estimates[i] for i in shown]
        dots = DotRow(
            "t2 · HH-RB" if self._averaged else "t2 · HH",
            HansenHurwitzRB.name if self._averaged else HansenHurwitz.name,
            values,
            lit=None if place is None else shown.index(place),
            facts=[f"{len(shown)} of {plural(count, 'start')}"],
            average=len(shown) == count,
        )
        axis = Axis.covering(1.05 * self._estimates)
        self.plot.draw([dots], "estimate of the mean", axis=axis, height=130)
        lines = []
        if place is not None:
            terms = added_up(number(self._w[cell]) for cell in start)
            lines.append(f"HH = ({terms}) / {len(start)} = {number(self._estimates[place])}")
        if self._averaged:
            terms = added_up(map(number, self._estimates))
            lines.append(f"HH-RB = ({terms}) / {count} = {number(self._average)}")
        formulas = "".join(f'<p class="acs-formula">{line}</p>' for line in lines)
        means = [f"{number(each.total / each.size)} for {each.name}" for each in sample.networks]
        rule = f"HH values a network's cells at its mean: {', '.join(means)}." if means else ""
        self._sums.value = formulas + note(rule)
        self._live.say(self._news(place))

    def _news(self, place: int | None) -> str:
        if more := len(self._sample.cells) - len(self._chosen):
            return f"Choose {plural(more, 'more cell')} for this start."
        if place is not None:
            name, value = (
                (HansenHurwitzRB.name, self._average)
                if self._averaged
                else (HansenHurwitz.name, self._estimates[place])
            )
            cells = ", ".join(map(str, self._chosen))
            return f"The start {cells} gives this final sample, and {name} says {number(value)}."
        missed = ~self._sample.design.sample(self._population, self._chosen).observed
        networks = self._sample.findings.letter_map[missed].max(initial=-1)
        if networks >= 0:
            return f"This start does not count: it would never find network {letter(networks)}."
        lone = self._population.cell_at(int(np.argmax(missed & self._sample.observed)))
        return f"This start does not count: nothing would lead it to the lone cell {lone}."
