"""The table of all samples, for a tiny population."""

from fractions import Fraction

import numpy as np

from ...designs.findings import place
from ...designs.rule import sample_space
from ...designs.sample import Sample
from ...designs.survey import Survey
from ...errors import OwnCodeError, TooLargeError
from ...estimators import label_of
from ...estimators.estimate import Estimate
from ...population.grid import Population
from ...tables import html_row, html_table, number
from ..common import Live, note
from ..lean import LeanHTML
from .state import State

MAX_ROWS = 300
_LONGEST_STRIP = 8


def is_strip(population: Population) -> bool:
    rows, columns = population.shape
    return rows == 1 and population.size == columns <= _LONGEST_STRIP


def strip_html(sample: Sample, population: Population, searched: bool = True) -> str:
    """A sample of a one-row population, as the map draws it. Until `searched`, only its frames."""
    cells, seen = [], []
    for at, count in enumerate(map(number, population.counts[0])):
        cell, role = (0, at), "unseen"
        if searched and sample.observed[cell]:
            found = sample.findings.letter_map[cell] >= 0
            role = "network" if found else "edge" if sample.edge[cell] else "seen"
            seen.append(count)
        frame = " acs-strip-initial" if sample.initial[cell] else ""
        text = "" if role == "unseen" else count
        cells.append(f'<span class="acs-strip-{role}{frame}">{text}</span>')
    said = f"Starts at {' and '.join(map(str, sample.cells))}"
    said += f", and sees {', '.join(seen)}" if seen else ""
    return f'<span class="acs-strip" role="img" aria-label="{said}">{"".join(cells)}</span>'


class AllSamples(LeanHTML):
    title = "List"

    def __init__(self, state: State, live: Live) -> None:
        super().__init__(_dom_classes=("acs-all-samples",))
        self._state = state

    def pause(self) -> None:
        """Nothing runs in the background."""

    def draw(self, estimates: list[Estimate]) -> None:
        state, names = self._state, self._state.estimators
        space = sample_space(state.design, state.target)
        try:
            listed = space.table(names, MAX_ROWS)
        except TooLargeError:
            if state.scene.measure.detection:
                self.value = note(
                    "There is no list, since what is detected is a matter of luck too."
                )
                return
            self.value = note(
                f"There are more than {MAX_ROWS} possible samples, too many for one page. "
                "Try fewer draws, or a tiny population such as the line of 5 cells."
            )
            return
        except OwnCodeError as error:
            self.value = note(str(error))
            return
        start, index_of = space.start, state.population.index_of
        arrange = list if start.keeps_order or space.needs_order(names) else sorted

        def key(cells: list[tuple[int, int]]) -> list[int]:
            return arrange(Survey(start, map(index_of, cells)).draws.tolist())

        # A strip cannot show the order of the draws, or that a cell was drawn twice.
        population = state.population
        as_strips = is_strip(population) and arrange is sorted and not start.replace
        as_strips = as_strips and len(listed) <= 30 and not start.growth.radius
        rows, mine = [], key(state.sample.cells)
        for row in listed:
            chance = Fraction(row["probability"]).limit_denominator(10**6)
            here = key(row["cells"]) == mine
            cells = " ".join(place(start, turn, cell) for turn, cell in enumerate(row["cells"]))
            if as_strips:
                cells = strip_html(state.design.sample(population, row["cells"]), population)
            values = [str(chance), str(row["size"]), *(number(row[name], 5) for name in names)]
            rows.append(
                html_row(f"{cells} ◀", values, "acs-here") if here else html_row(cells, values)
            )
        columns = (np.ma.masked_invalid(listed[c]) for c in ("size", *names))  # a ratio has gaps
        averages = [number(np.ma.average(c, weights=listed["probability"]), 5) for c in columns]
        heads = ("initial sample", "chance", "size", *(label_of(name) for name in names))
        self.value = (
            f'<p class="acs-heading">{listed.title} <small>estimates of the mean, which is '
            f"{number(state.target.mean, 5)}</small></p>"
        ) + html_table(heads, rows, html_row("average", ["", *averages], "acs-truth"))
