"""A crew that misses some individuals, and what that does to its search."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...arrays import Cell
from ...designs import SimpleRandom
from ...designs.sample import Sample
from ...drawing.amounts import MOST_DOTS
from ...drawing.grid_view import GridView, usual_noun
from ...errors import InputError, plural, whole
from ...population.detection import chances
from ...population.grid import Population
from ...tables import html_row, html_table, number
from ...widgets.common import Live, column, html, note, row, side_by_side
from ...widgets.drawing.grid import Grid
from ...widgets.guide import GuidedPanel, Step
from ...working import NETWORK_COLORS
from .single_cells import checked_space

_FATES = {"counted": "counted", "overlooked": "overlooked", "unreached": "in cells never searched"}
_MOST_ROWS = 5


def fading(
    population: Population,
    design: SimpleRandom,
    *,
    steps: Iterable[Step] = (),
    noun: str = "",
    seed: int = 0,
) -> Fading:
    """A slider on the chance of detection, under which individuals fade and networks break.

    Parameters
    ----------
    population : Population
        With whole counts.
    design : SimpleRandom
        It gives the condition. The learner clicks the initial cells.
    steps : list of Step
        A step can set the slider, as "detection".
    noun : str
        What is counted, in the plural.
    seed : int
        It decides how hard each individual is to see, for the first crew.

    Returns
    -------
    widget
        Its `sample` is what the crew recorded.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import ideas
    >>> ideas.fading(acs.load("mussels"), acs.SimpleRandom(n=1)).sample.size
    0
    """
    checked_space(population, design)
    chances(1, population.counts, {})
    if population.total > MOST_DOTS:
        raise InputError(
            f"fading draws each individual, up to {MOST_DOTS:,}, but this population has "
            f"{number(population.total)}. Choose a smaller one."
        )
    return Fading(population, design, steps, noun or usual_noun(population), whole("seed", seed, 0))


class Fading(GuidedPanel):
    def __init__(
        self, truth: Population, design: SimpleRandom, steps: Iterable[Step], noun: str, seed: int
    ) -> None:
        self._truth, self._design, self._noun, self._seed = truth, design, noun, seed
        self._starts: list[Cell] = []
        self._live = live = Live()
        self._grid, self._tally = Grid(live, self._act, height=440), html("", "acs-fates")
        stops = [step / 10 for step in range(1, 11)]
        self._slider = live.slider("detection", "Detection", stops, 1.0, lambda _: self._tell())
        buttons = [live.button("Another crew", self._again), live.button("Clear", self._clear)]
        right = column([row([self._slider]), self._tally, row(buttons)])
        columns = side_by_side((self._grid, right))
        super().__init__(live, steps, [columns], "acs-idea", "acs-wide")
        self._tell()

    @property
    def sample(self) -> Sample:
        # Each individual keeps its own number, so that lowering the chance only ever loses some.
        counts = self._truth.counts
        cells = np.arange(counts.size).repeat(counts.ravel().astype(int))
        seen = np.random.default_rng(self._seed).random(len(cells)) < self._slider.value
        detected = np.bincount(cells, seen, counts.size).reshape(counts.shape)
        design = replace(self._design, n=max(len(self._starts), 1))
        return design.sample(self._truth.with_counts(detected), self._starts)

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        return cell in self._starts

    def _act(self, action: str, cell: Cell) -> None:
        if action == "calm":
            return
        others = [each for each in self._starts if each != self._truth.check_cell(cell)]
        adds = action == "choose" and others == self._starts
        self._starts = [*others, cell] if adds else others
        self._tell()

    def _again(self) -> None:
        self._seed += 1
        self._tell("A new crew, with new luck. ")

    def _clear(self) -> None:
        self._starts = []
        self._tell()

    def _tell(self, opening: str = "") -> None:
        sample, truth, noun = self.sample, self._truth, self._noun
        counted, there = float(np.nansum(sample.seen.counts)), truth.counts[sample.observed].sum()
        self._grid.draw(GridView(sample, truth=truth, noun=noun))
        fates = dict(zip(_FATES, (counted, there - counted, truth.total - there), strict=True))
        self._tally.value = self._bar(fates) + self._networks(sample)
        said = (
            f"The crew searches {plural(sample.size, 'cell')}, counts {number(counted)} {noun} "
            f"and overlooks {number(there - counted)}."
        )
        self._live.say(opening + (said if self._starts else "Nothing is surveyed yet."))

    def _bar(self, fates: dict[str, float]) -> str:
        parts = (f'<i class="acs-{k}" style="flex:{v:g}"></i>' for k, v in fates.items() if v)
        lines = (
            f'<li><i class="acs-{k}"></i><b>{number(v)}</b> {_FATES[k]}</li>'
            for k, v in fates.items()
        )
        return (
            f'<p class="acs-heading">What became of all {number(self._truth.total)}</p>'
            f'<div aria-hidden="true">{"".join(parts)}</div><ul>{"".join(lines)}</ul>'
        )

    def _networks(self, sample: Sample) -> str:
        rows = [
            html_row(
                f'<b class="acs-network acs-network-{i % NETWORK_COLORS}">{each.name}</b>',
                map(
                    number, (each.size, each.total, sum(self._truth.counts[c] for c in each.cells))
                ),
            )
            for i, each in enumerate(sample.networks[:_MOST_ROWS])
        ]
        if not rows:
            return note("No network has been found.")
        more = len(sample.networks) - _MOST_ROWS
        table = html_table(("network", "cells", "counted", "really there"), rows)
        return table + note(f"… and {more} more." if more > 0 else "")
