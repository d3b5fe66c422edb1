"""A study's efficiencies, on a log axis: twice as good and twice as bad are equally far from 1."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..tables import number
from .axis import Axis, Reference
from .lanes import write_ticks
from .pieces import rectangles, segments
from .sketch import LINE, Sketch, arrowhead, discs, text_width, wrap
from .xy_plot import Series, sketch_xy

REACH = 100  # times as good or as bad; an arrowhead marks what lies further out
TITLE = "times as efficient (log scale)"
_RIVAL = "no search"
_ROW = 21


class ScoreRow(NamedTuple):
    """One estimator of one design. It has a value for each population that the row stands for."""

    group: str
    design: str
    estimator: str
    color: str
    values: Sequence[float]


def efficiency_axis(values: Sequence[float] | Floats) -> Axis:
    return Axis.logarithmic(np.clip(values, 1 / REACH, REACH), 0.7, 1.4)


def sketch_scores(scores: Sequence[ScoreRow], width: int) -> Sketch:
    """A bar from 1 to each value, or to the median of several."""
    sketch, axis = Sketch(width), efficiency_axis([v for each in scores for v in each.values])
    left = max(text_width(each.estimator, True) for each in scores) + 26
    right = width - text_width("0.000001") + 4

    def x(values: Sequence[float] | float) -> np.ndarray:
        return left + axis.place(values).clip(0, 1) * (right - left)

    one, ticks = float(x(1)), np.round(x(axis.ticks)) + 0.5
    sketch.write(sketch.inside(one, _RIVAL), 8, _RIVAL)
    y, heads, said = 18.0, ("", ""), list[str]()
    for group, design, name, color, values in scores:
        if (group, design) != heads:
            new = [("" if group == heads[0] else group, "bold"), (design, "start")]
            y += 10 if group != heads[0] and said else 3
            for text, style in new:
                for line in wrap(text.split(), width, bold=style == "bold"):
                    sketch.write(0, y + 10, line, "ink", style)
                    y += LINE + 2
            heads = group, design
        middle, known = y + _ROW / 2, np.array([v for v in values if not math.isnan(v)])
        value = float(np.quantile(known, 0.5, method="lower")) if len(known) else math.nan
        if len(known) and math.isfinite(upper := np.quantile(known, 0.5, method="higher")):
            value = (value + upper) / 2
        sketch.add("rule", "grid", segments(ticks, y, ticks, y + _ROW))
        sketch.add("dashed", "ink", segments(one, y + 2.5, one, y + _ROW - 2.5))
        sketch.write(10, middle, name, color, "bold")
        sketch.write(width, middle, number(value, 3), "ink", "end")
        if len(known):
            at = float(x(value))
            sketch.add("solid", color, rectangles(one, at, middle - 1.5, middle + 1.5))
            beyond = np.abs(axis.place(known) - 0.5) > 0.5 + 1e-9
            if len(known) > 1:
                sketch.add("faint", color, discs(x(known[~beyond].tolist()), middle, 7))
            for way in np.unique(np.where(known[beyond] > 1, 10, -10)).tolist():
                sketch.add("top", color, arrowhead((left, right)[way > 0] + way, middle, way, 0))
            if axis.low <= value <= axis.high:
                sketch.add("top", color, discs(at, middle, 4.5))
        said.append(f"{', '.join(filter(None, [group, design, name]))}: {number(value, 3)}")
        y += _ROW
    sketch.add("rule", "border", segments(left, y + 0.5, right, y + 0.5))
    write_ticks(sketch, ticks.tolist(), y + 13, axis.labels)
    sketch.write(sketch.inside((left + right) / 2, TITLE), y + 13 + LINE, TITLE, "muted")
    sketch.height, sketch.description = y + 23 + LINE, ". ".join(said) + "."
    return sketch


def sketch_medians(
    cases: Mapping[str, Sequence[tuple[float, float]]], across: str, color: str, width: int
) -> Sketch:
    """For each named set of (setting, efficiency), a line through the median at each setting."""
    series = []
    for i, (name, pairs) in enumerate(cases.items()):
        at = defaultdict[float, list[float]](list)
        for setting, value in sorted(pairs):
            at[setting] += [] if math.isnan(value) else [value]
        medians = [float(np.median(values)) if values else math.nan for values in at.values()]
        line, dots = ("solid", "dashed")[i % 2], (4.5, 3.5, 2.5)[i % 3]
        series.append(Series(name, color, [*at], medians, line, dots))
    axis = efficiency_axis([value for each in series for value in each.y])
    return sketch_xy(series, across, TITLE, levels=[Reference(1, _RIVAL)], y=axis, width=width)
