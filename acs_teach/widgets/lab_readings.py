"""What the lab's results say, in a sentence and in a table."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from ..errors import plural
from ..studies.comparison import Result
from ..tables import html_row, html_table, number, percent
from .drawing.efficiency_plots import NAMES
from .lab_setup import Setup

_NEAR_CENSUS = 0.95  # of the cells


class Trial(NamedTuple):
    """One setup, with the results of HH and HT."""

    setup: Setup
    hh: Result
    ht: Result

    @property
    def seen(self) -> float:
        return min(self.ht.size / self.setup.grid.size, 1)

    @property
    def rival_size(self) -> float:
        return min(self.ht.cost / self.setup.costs.initial, self.setup.grid.size)

    @property
    def is_census(self) -> bool:
        """Whether the rival sees so much that a ratio to its variance means next to nothing."""
        return self.rival_size >= _NEAR_CENSUS * self.setup.grid.size

    @property
    def scores(self) -> list[float]:
        return [math.nan if self.is_census else r.cost_efficiency for r in (self.hh, self.ht)]


def _score(value: float) -> str:
    return "under 0.01" if value < 0.01 else "no error" if math.isinf(value) else number(value, 3)


def _outcome(score: float) -> str:
    if math.isinf(score):
        return "never errs"
    if (text := _score(score)) == "1":
        return "breaks even"
    return f"{'wins' if score > 1 else 'loses'} ({text})"


def verdict(trial: Trial) -> str:
    setup, (hh, ht) = trial.setup, trial.scores
    draws, cells = setup.design.n, plural(setup.grid.size, "cell")
    sees = f"{plural(draws, 'draw')} of {cells} grow to {trial.ht.size:,.1f} on average"
    if trial.is_census and trial.seen >= _NEAR_CENSUS:
        return f"{sees}. Both surveys are nearly a census, so their ratio says nothing of use."
    if trial.is_census:
        return f"{sees}. For that money the rival could count nearly every cell, and hardly err."
    if math.isnan(ht):
        return f"{sees}. Both surveys are always exactly right, so there is nothing to compare."
    rival = "a random sample of as many cells"
    if setup.basis == "cost":
        rival = f"the {trial.rival_size:,.0f} random cells that cost as much"
    return f"{sees}. Against {rival}, HT {_outcome(ht)} and HH {_outcome(hh)}."


def table(title: str, labels: Sequence[str], trials: Sequence[Trial], here: int) -> str:
    rows = []
    for index, (label, trial) in enumerate(zip(labels, trials, strict=False)):
        draws, cells = trial.setup.design.n, trial.setup.grid.size
        scores = ["census"] * 2 if trial.is_census else [*map(_score, trial.scores)]
        values = [f"{draws:,}", f"{number(100 * draws / cells, 3)}%", percent(trial.seen)]
        values += [percent(trial.ht.within_share), *scores]
        head, css = (f"{label} ◀", "acs-here") if index == here else (label, "")
        rows.append(html_row(escape(head), values, css))
    notes = ["Exact values. W is the share of the variance that lies within networks."]
    if any(trial.is_census for trial in trials):
        notes[0] += (
            f" “Census”: the rival sees {_NEAR_CENSUS:.0%} of the cells or more, so it hardly "
            "errs, and no ratio is plotted."
        )
    return html_table((title, "n", "drawn", "seen", "W", *NAMES), rows, notes=notes)
