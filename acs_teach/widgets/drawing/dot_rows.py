"""A few estimates as dots, in rows on one axis, each row with its average."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...drawing.axis import Axis, Reference
from ...drawing.lanes import Heading, Lane, Lanes, references
from ...drawing.sketch import Sketch, discs
from ...tables import number
from .plot import Plot


class DotRow(NamedTuple):
    """`lit` is the index of a dot to ring, and `tag` is written by it: by default, its value.

    `weights` are the dots' chances, which set their areas and weigh the average. With `bias`, a
    gap between the average and the truth is marked: use it when the dots are all that can happen.
    """

    title: str
    color: str
    values: Sequence[float] | Floats
    weights: Sequence[float] | Floats | None = None
    lit: int | None = None
    tag: str = ""
    facts: Sequence[str] = ()
    average: bool = True
    bias: bool = False
    group: str = ""


class DotRows(Plot):
    def draw(
        self,
        rows: Sequence[DotRow],
        title: str,
        truth: float | None = None,
        marks: Sequence[Reference] = (),
        axis: Axis | None = None,
        height: float = 90,
        slide: bool = True,
    ) -> None:
        """`title` names the axis, and `height` is that of a row.

        Dots slide from their last places if each row has as many as before.
        """
        self.show(partial(sketch_dots, rows, title, truth, marks, axis, height), slide)


def sketch_dots(
    rows: Sequence[DotRow],
    title: str,
    truth: float | None,
    marks: Sequence[Reference],
    axis: Axis | None,
    height: float,
    width: int,
) -> Sketch:
    lines = references(truth, marks)
    axis = axis or Axis.covering([line.value for line in lines], *(row.values for row in rows))
    means = [
        float(np.average(row.values, weights=row.weights))
        if row.average and len(row.values)
        else None
        for row in rows
    ]
    headings = [
        Heading(r.title, r.color, r.facts if m is None else [f"avg {number(m)}", *r.facts], r.group)
        for r, m in zip(rows, means, strict=True)
    ]
    beyond = any(value > axis.high * (1 + 1e-9) for row in rows for value in row.values)
    frame = Lanes(width, headings, axis, title, lines, height, beyond)
    said = [", ".join([f"Dots for the {title}", *(line.label for line in lines)])]
    for row, lane, mean, heading in zip(rows, frame.lanes, means, headings, strict=True):
        if len(row.values):
            _dots(frame, lane, row)
        if mean is not None:
            frame.average(lane, row.color, mean)
            if row.bias and truth is not None and abs(mean - truth) > 1e-9 * abs(truth):
                frame.gap(lane, truth, mean)
        facts = [fact.replace("avg", "average") for fact in heading.facts]
        if row.lit is not None:
            facts.append(f"ringed: {row.tag or number(row.values[row.lit])}")
        said.append(f"{row.title}: {'; '.join([_listed(row.values), *facts])}")
    frame.sketch.description = ". ".join(said) + "."
    return frame.sketch


def _listed(values: Sequence[float] | Floats) -> str:
    if len(values) > 12:
        return f"{len(values)} values from {number(min(values))} to {number(max(values))}"
    return ", ".join(map(number, values)) or "none yet"


def _dots(frame: Lanes, lane: Lane, row: DotRow) -> None:
    sketch, x = frame.sketch, np.array([frame.at(value) for value in row.values])
    largest = 7 if len(x) <= 24 else 5 if len(x) <= 100 else 3.5
    weights = np.ones(len(x)) if row.weights is None else np.asarray(row.weights, float)
    radius = np.maximum(largest * np.sqrt(weights / weights.max()), 2)
    levels = _levels(x, 2 * largest)
    rise = min(2 * largest + 1, (lane.base - lane.top - 2 * largest - 4) / max(levels.max(), 1))
    y = lane.base - largest - 1 - rise * levels
    sketch.add("solid", row.color, discs(x, y, radius))
    sketch.keep_clear(*zip(x - radius, x + radius, y - radius, y + radius, strict=True))
    if row.lit is not None:
        across, down = x[row.lit], y[row.lit]
        sketch.add("top", "newest", discs(across, down, largest))
        sketch.add("line", "ink", discs(across, down, largest + 1.5))
        text, aside = row.tag or number(row.values[row.lit]), largest + 7
        above = max(y[np.abs(x - across) < 30].min() - largest - 12, lane.top + 6)
        spots = [(sketch.inside(across, text), above, "middle")]
        spots += [(across + aside, h, "start") for h in (down, above)]
        spots += [(across - aside, h, "end") for h in (down, above)]
        sketch.label(text, spots, needed=True)


def _levels(x: Floats, apart: float) -> np.ndarray:
    """The lowest level at which each dot touches none to its left."""
    levels, ends = np.zeros(len(x), np.intp), list[float]()
    for i in np.argsort(x, kind="stable"):
        level = next((k for k, end in enumerate(ends) if x[i] - end >= apart), len(ends))
        ends[level : level + 1] = [x[i]]
        levels[i] = level
    return levels
