"""Rows of histograms on one shared axis, readable with a spike at zero and a long tail."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...inference.distribution import Distribution
from ...tables import number, percent
from ..common import styled
from .marks import Canvas, Label, Pieces, joined, rectangles, segments

BINS = 48
_FLOOR, _TALLEST = 0.17, 0.62  # of a row's height: the room for the marker, and the tallest bar
_SLOT = 0.065  # from the axis to the middle of the bars for "exactly 0" and "beyond"


def nice_step(span: float, count: int) -> float:
    """The round step that divides `span` into at most about `count` parts."""
    power = 10 ** math.floor(math.log10(span / count))
    return next(power * m for m in (1, 2, 2.5, 5, 10) if power * m * count >= span * 0.999)


@dataclass(frozen=True)
class Axis:
    """From values to positions between 0 and 1. `root` stretches small values."""

    low: float
    high: float
    ticks: tuple[float, ...]
    root: bool = False
    bins: int = BINS

    @classmethod
    def covering(cls, low: float, high: float, root: bool = False, whole: bool = False) -> Axis:
        if low >= 0 and (root or low < 0.25 * high):
            low = 0
        if high - low <= 1e-9 * abs(high):
            low, high = (low * 0.5, high * 1.5) if high else (0, 1)
        step = nice_step(high - low, 6)
        step = math.ceil(step) if whole else step
        first, last = math.floor(low / step + 1e-9), math.floor(high / step + 1e-9) + 1
        low, high = first * step, last * step
        ticks = [k * step for k in range(first, last + 1)]
        if root:
            ticks = [0, *(float(f"{high * (k / 5) ** 2:.1g}") for k in range(1, 5)), high]
        # Whole numbers need bins of a whole width, or the bars would alternate in height.
        if whole and not root:
            width = math.ceil((high - low) / BINS)
            bins = math.ceil((high - low + 1) / width)
            return cls(low - 0.5, low - 0.5 + bins * width, tuple(ticks), False, bins)
        return cls(low, high, tuple(ticks), root)

    def place(self, values: Floats | float) -> Floats:
        share = (np.asarray(values) - self.low) / (self.high - self.low)
        return np.sqrt(np.maximum(share, 0)) if self.root else share

    def slot(self, values: Floats) -> np.ndarray:
        """0 for exactly zero or below the axis, then the bins, then one for beyond the axis."""
        bins = np.clip(np.floor(self.place(values) * self.bins + 1e-9) + 1, 0, self.bins + 1)
        return np.where(values == 0, 0, bins).astype(np.intp)

    def marker(self, value: float) -> float:
        slot = int(self.slot(np.array([value]))[0])
        return {0: -_SLOT, self.bins + 1: 1 + _SLOT}.get(slot, float(self.place(value)))

    @property
    def middles(self) -> Floats:
        return np.array([-_SLOT, *(np.arange(self.bins) + 0.5) / self.bins, 1 + _SLOT])


class Row(NamedTuple):
    """`bars` is drawn filled and `outline` as a line; `marker` is this sample's value."""

    title: str
    color: str
    details: Sequence[str]
    bars: Distribution | None
    outline: Distribution | None = None
    marker: float = math.nan


def _ceiling(heights: Floats) -> float:
    """The height at which to cut bars, so that one or two spikes do not flatten the rest."""
    top = np.sort(heights[heights > 0])[::-1]
    gaps = [i for i in range(min(2, len(top) - 1)) if top[i] > 3.5 * top[i + 1] > 0.02]
    return float(1.5 * top[gaps[-1] + 1] if gaps else top[0]) if len(top) else 1.0


class Histograms:
    def __init__(self) -> None:
        self.canvas = canvas = Canvas(left=112, right=10, bottom=38, top=16)
        self._guides = canvas.strokes(1, "line", "border")
        self._bars = canvas.fills()
        self._outlines = canvas.strokes(1.3, "ink")
        self._truth = canvas.strokes(1.6, "ink", style="dashed")
        self._titles = canvas.labels(13, "start", True, x_offset=-110)
        self._details = canvas.labels(11, "start", x_offset=-110)
        self._texts = canvas.labels(11.5)
        self._shares = canvas.labels(10.5, y_offset=-7)
        self.broken = False
        self.figure = styled(canvas.figure, "acs-plot")

    def draw(self, rows: Sequence[Row], axis: Axis, title: str, line: tuple[float, str]) -> None:
        """`line` is the value and name of a reference line through all rows."""
        count = len(rows)
        height = 63 if count > 3 else 84 if count > 1 else 150
        self.figure.layout.height = f"{count * height + 54}px"
        self.canvas.span((-0.1, 1.1), (-count, 0))
        floors = -np.arange(count) - 1 + _FLOOR
        ticks = axis.place(np.array(axis.ticks))
        self._guides.draw(segments(ticks, 0, ticks, -count), segments(0, floors, 1, floors))
        at = float(axis.place(line[0]))
        self._truth.draw(segments(at, 0, at, -count))
        texts = [
            Label(x, -count - 9 / height, number(v), "muted")
            for x, v in zip(ticks, axis.ticks, strict=True)
        ]
        texts += [Label(0.5, -count - 27 / height, title, "muted")]
        texts += [Label(min(max(at, 0.06), 0.94), 8 / height, f"{line[1]} {number(line[0])}")]

        filled = np.array([_heights(row.bars, axis) for row in rows])
        lined = np.array([_heights(row.outline, axis) for row in rows])
        # All rows share one vertical scale, so that they can be compared by eye.
        highest = np.maximum(filled, lined).max(axis=0)
        typical = float(np.median(np.maximum(filled, lined).max(axis=1)))
        ceiling = min(_ceiling(highest), 1.6 * typical or 1)
        self.broken = bool((filled > ceiling * (1 + 1e-9)).any())
        apart = (("none" if axis.low == 0 else "less", -_SLOT, 0), ("more", 1 + _SLOT, -1))
        texts += [
            Label(x, -count - 22 / height, word, "muted")
            for word, x, i in apart
            if highest[i] > 1e-9
        ]

        bars, outlines, titles, details, shares = [], [], [], [], []
        for index, (row, floor) in enumerate(zip(rows, floors, strict=True)):
            shape, outline, labels = _shapes(filled[index], lined[index], ceiling, axis, floor)
            bars.append(shape)
            outlines.append(outline)
            shares += labels
            if not math.isnan(row.marker):
                texts.append(Label(axis.marker(row.marker), floor - 5.5 / height, "▲"))
            top = -index - 0.5 + (6 + 7 * len(row.details)) / height
            titles.append(Label(-0.1, top, row.title, row.color))
            details += [
                Label(-0.1, top - (15 + 13 * i) / height, text, "muted")
                for i, text in enumerate(row.details)
            ]
        self._bars.draw(*bars, colors=[row.color for row in rows])
        self._outlines.draw(joined(outlines))
        self._titles.draw(titles)
        self._details.draw(details)
        self._texts.draw(texts)
        self._shares.draw(shares)


def _heights(d: Distribution | None, axis: Axis) -> Floats:
    if d is None:
        return np.zeros(axis.bins + 2)
    return np.bincount(axis.slot(d.values), d.probabilities, axis.bins + 2).astype(float)


def _shapes(
    filled: Floats, lined: Floats, ceiling: float, axis: Axis, floor: float
) -> tuple[Pieces, Pieces, list[Label]]:
    """One row's bars, outlines, and the shares written over its peaks."""
    x, half = axis.middles, 0.43 / max(axis.bins, 24)
    # Even a rare value gets a pixel.
    tops, lines = floor + np.clip(np.array([filled, lined]) / ceiling, 0.025, 1) * _TALLEST
    some, cut = filled > 1e-9, filled > ceiling * (1 + 1e-9)
    ends = np.where(cut, floor + 0.72 * _TALLEST, tops)
    caps = rectangles(x[cut] - half, x[cut] + half, floor + 0.82 * _TALLEST, tops[cut])
    bars = joined([rectangles(x[some] - half, x[some] + half, floor, ends[some]), caps])
    drawn = lined > ceiling / 25
    outline = rectangles(x[drawn] - half, x[drawn] + half, floor, lines[drawn])

    labels: list[Label] = []
    for i in np.argsort(-filled, kind="stable"):
        peak = filled[i] == filled[np.abs(x - x[i]) < 0.055].max()
        clear = all(abs(x[i] - t.x) > (0.062 if min(x[i], t.x) < 0 else 0.1) for t in labels)
        if filled[i] >= 0.01 and (peak or cut[i]) and clear and len(labels) < 5:
            text = percent(filled[i]) if filled[i] > 0.995 else f"{filled[i]:.0%}"
            labels.append(Label(x[i], max(tops[i], lines[i]), text))
    return bars, outline, labels
