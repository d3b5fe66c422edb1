"""The lab's plot: efficiency against a setting."""

from ...arrays import Floats
from ...drawing.axis import Axis, Reference
from ...drawing.efficiencies import TITLE, efficiency_axis
from ...drawing.xy_plot import Point, Series
from ...estimators import LABELS
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...estimators.horvitz_thompson import HorvitzThompson
from ...tables import number
from ..common import html
from ..lean import LeanBox
from .plot import XYPlot

NAMES = (HansenHurwitz.name, HorvitzThompson.name)


class EfficiencyPlot(LeanBox):
    """A log axis, so that twice as good and twice as bad are equally far from 1."""

    def __init__(self) -> None:
        self.plot, self._heading = XYPlot(), html()
        super().__init__((self._heading, self.plot), _dom_classes=("acs-column",))

    def draw(self, labels: list[str], scores: Floats, here: int, title: str, basis: str) -> None:
        """`scores` has a row for each of `NAMES`, with nan where there is no value."""
        x, best = range(len(labels)), scores[-1, here]
        axis = efficiency_axis(scores)
        # Nothing lies between two categories, so only numbers are joined.
        lines = ("dashed", "solid") if all(label[:1].isdigit() for label in labels) else ("", "")
        series = [
            Series(LABELS[name], name, x, values, line, dots)
            for name, values, line, dots in zip(NAMES, scores, lines, (3.5, 5), strict=True)
        ]
        self.plot.draw(
            series,
            title,
            TITLE,
            [Point(here, best, number(best, 3))] if axis.low <= best <= axis.high else [],
            [Reference(1, "no search")],
            x=Axis.named(labels),
            y=axis,
            height=330,
            band=(here - 0.5, here + 0.5),
        )
        self._heading.value = (
            f'<p class="acs-heading">Efficiency at equal {basis} '
            "<small>above 1, adaptive sampling wins</small></p>"
        )
