"""The table of all samples, for a tiny population."""

from __future__ import annotations

from fractions import Fraction

import ipywidgets as w
import numpy as np

from ...errors import TooLargeError
from ...estimators.estimate import LABELS, Estimate
from ...tables import number
from ..common import Live, note
from .estimates import table, table_row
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
        plan, ordered = state.design._plan(state.population), "Raj" in names or "HT" not in names
        try:
            plan.listing("Raj" in names, MAX_ROWS)
        except TooLargeError:
            self.value = note(
                f"There are more than {MAX_ROWS} possible samples, too many for one page. "
                "Try fewer draws, or a tiny population such as the line of 5 cells."
            )
            return
        listed = state.design.all_samples(state.population, estimators=names)
        arrange = list if ordered else sorted

        def key(cells: list[tuple[int, int]]) -> list[int]:
            return arrange(plan.encode(list(map(state.population.index_of, cells))).tolist())

        rows, mine = [], key(state.sample.cells)
        for row in listed:
            chance = Fraction(row["probability"]).limit_denominator(10**6)
            here = key(row["cells"]) == mine
            nouns = (state.design._click(draw) for draw in range(len(row["cells"])))
            named = (
                f"{noun} at " * (noun != "cell") + str(cell)
                for noun, cell in zip(nouns, row["cells"], strict=True)
            )
            cells = " ".join(named) + " ◀" * here
            values = [str(chance), str(row["size"]), *(number(row[name], 5) for name in names)]
            rows.append(table_row(cells, values, "acs-here" * here))
        averages = [
            number(float(np.dot(listed["probability"], listed[c])), 5) for c in ("size", *names)
        ]
        heads = ("initial sample", "chance", "size", *(LABELS[name] for name in names))
        self.value = (
            f'<p class="acs-heading">{listed.title} <small>estimates of the mean, which is '
            f"{number(state.population.mean, 5)}</small></p>"
        ) + table(heads, rows, table_row("average", ["", *averages], "acs-truth"))
