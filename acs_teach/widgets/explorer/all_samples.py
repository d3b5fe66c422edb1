"""The table of all samples, for a tiny population."""

from __future__ import annotations

from fractions import Fraction

import ipywidgets as w
import numpy as np

from ...designs.base import sample_space
from ...designs.findings import place
from ...designs.survey import Survey
from ...errors import TooLargeError
from ...estimators import LABELS
from ...estimators.estimate import Estimate
from ...tables import html_row, html_table, number
from ..common import Live, note
from .state import State

MAX_ROWS = 300


class AllSamples(w.HTML):
    title = "List"

    def __init__(self, state: State, live: Live) -> None:
        super().__init__(_dom_classes=("acs-all-samples",))
        self._state = state

    def pause(self) -> None:
        """Nothing runs in the background."""

    def draw(self, estimates: list[Estimate]) -> None:
        state, names = self._state, self._state.estimators
        space = sample_space(state.design, state.population)
        try:
            listed = space.table(names, MAX_ROWS)
        except TooLargeError:
            self.value = note(
                f"There are more than {MAX_ROWS} possible samples, too many for one page. "
                "Try fewer draws, or a tiny population such as the line of 5 cells."
            )
            return
        start, index_of = space.start, state.population.index_of
        arrange = list if start.keeps_order or space.needs_order(names) else sorted

        def key(cells: list[tuple[int, int]]) -> list[int]:
            return arrange(Survey(start, map(index_of, cells)).draws.tolist())

        rows, mine = [], key(state.sample.cells)
        for row in listed:
            chance = Fraction(row["probability"]).limit_denominator(10**6)
            here = key(row["cells"]) == mine
            cells = " ".join(place(start, turn, cell) for turn, cell in enumerate(row["cells"]))
            values = [str(chance), str(row["size"]), *(number(row[name], 5) for name in names)]
            rows.append(
                html_row(f"{cells} ◀", values, "acs-here") if here else html_row(cells, values)
            )
        averages = [
            number(float(np.dot(listed["probability"], listed[c])), 5) for c in ("size", *names)
        ]
        heads = ("initial sample", "chance", "size", *(LABELS[name] for name in names))
        self.value = (
            f'<p class="acs-heading">{listed.title} <small>estimates of the mean, which is '
            f"{number(state.population.mean, 5)}</small></p>"
        ) + html_table(heads, rows, html_row("average", ["", *averages], "acs-truth"))
