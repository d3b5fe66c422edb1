"""Lines and points on two axes, each named where it is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..tables import number
from .axis import Axis, Reference
from .lanes import write_ticks
from .pieces import rectangles, segments
from .sketch import LINE, Sketch, Spot, arrowhead, discs, text_width, wrap


class Series(NamedTuple):
    """`line` is "solid", "dashed" or "" for none. `dots` is their radius, or one for each.

    A nan leaves a gap. `faint` dots suit a cloud of many. An empty `name` writes nothing.
    """

    name: str
    color: str
    x: Sequence[float] | Floats
    y: Sequence[float] | Floats
    line: str = "solid"
    dots: float | Sequence[float] | Floats = 0
    faint: bool = False


class Point(NamedTuple):
    """A ringed point, with its label beside it."""

    x: float
    y: float
    label: str = ""
    color: str = "newest"


def sketch_xy(
    series: Sequence[Series],
    x_title: str,
    y_title: str,
    points: Sequence[Point] = (),
    levels: Sequence[Reference] = (),
    uprights: Sequence[Reference] = (),
    x: Axis | None = None,
    y: Axis | None = None,
    height: int = 340,
    band: tuple[float, float] | None = None,
    *,
    width: int,
) -> Sketch:
    """`levels` and `uprights` are lines at a y and at an x, and `band` shades a range of x.

    The axes by default cover everything, and zero. An arrowhead marks a value beyond them.
    """
    xs = [*(s.x for s in series), [p.x for p in points], [r.value for r in uprights]]
    ys = [*(s.y for s in series), [p.y for p in points], [r.value for r in levels]]
    across, up = x or Axis.covering(*xs), y or Axis.covering(*ys)
    frame = _frame(Sketch(width, height), across, up, x_title, y_title, series)
    if band:
        left, right = frame.x(band)
        frame.sketch.add("faint", "line", rectangles(left, right, frame.top, frame.bottom))
    ends = [frame.series(each) for each in series]
    for point in points:
        frame.ring(point)
    frame.names(series, ends)
    frame.label_points(points)
    frame.references(levels, uprights)
    said = [f"{y_title}, against {x_title}", *(_said(each, across) for each in series)]
    said += [f"{p.label or 'Ringed'}: {number(p.y)} at {_at(across, p.x)}" for p in points]
    said += [f"Line: {line.label}" for line in (*levels, *uprights)]
    frame.sketch.description = ". ".join(filter(None, said)) + "."
    return frame.sketch


def _at(axis: Axis, value: float) -> str:
    if axis.names and value in axis.ticks:
        return axis.names[axis.ticks.index(value)]
    return number(value)


def _said(series: Series, axis: Axis) -> str:
    known = [(x, y) for x, y in zip(series.x, series.y, strict=True) if not np.isnan(y)]
    if not (known and series.name):
        return ""
    some = np.unique(np.linspace(0, len(known) - 1, 10).round().astype(int))
    pairs = (f"{number(known[i][1], 3)} at {_at(axis, known[i][0])}" for i in some)
    return f"{series.name}: {', '.join(pairs)}"


def _frame(
    sketch: Sketch, across: Axis, up: Axis, x_title: str, y_title: str, series: Sequence[Series]
) -> _Frame:
    """Draw the axes and their titles. On a wide plot, the lines' names get a margin."""
    above, below = wrap(y_title.split(), sketch.width), wrap(x_title.split(), sketch.width)
    names = max([0, *(text_width(each.name, True) for each in series if each.name)])
    left = max(map(text_width, up.labels)) + 12
    right = sketch.width - (max(names + 12, 16) if names < 0.24 * sketch.width else 16)
    room = (right - left) / len(across.ticks)
    crowded = any(text_width(word) + 6 > 2 * room for name in across.names for word in name.split())
    stacked = [] if crowded else _stacked(across.names, room)
    extra = LINE * ((len(across.names) if crowded else max(map(len, stacked), default=1)) - 1)
    extra += 6 if extra else 0
    sketch.height += extra
    frame = _Frame(
        sketch,
        across,
        up,
        left,
        right,
        top=LINE * len(above) + 16,
        bottom=sketch.height - LINE * len(below) - 28 - extra,
    )
    for index, line in enumerate(above):
        sketch.write(0, 9 + LINE * index, line, "muted", "start")
    for index, line in enumerate(below):
        middle = sketch.inside((frame.left + frame.right) / 2, line)
        sketch.write(middle, frame.bottom + 36 + extra + LINE * index, line, "muted")
    heights = np.round(frame.y(up.ticks)) + 0.5
    sketch.add("rule", "grid", segments(frame.left, heights, frame.right, heights))
    floor, ticks = round(frame.bottom) + 0.5, frame.x(across.ticks)
    sketch.add("rule", "border", segments(frame.left, floor, frame.right, floor))
    sketch.add("rule", "border", segments(ticks, floor, ticks, floor + 4))
    for at, text in zip(heights.tolist(), up.labels, strict=True):
        sketch.label(text, [(frame.left - 8, at, "end")], "muted")
    if crowded:
        _write_stairs(sketch, ticks.tolist(), floor, across.names)
    elif not stacked:
        write_ticks(sketch, ticks.tolist(), frame.bottom + 18, across.labels)
    for at, lines in zip(ticks.tolist(), stacked, strict=False):
        dropped = lines.count("")
        for index, line in enumerate(lines[dropped:], dropped):
            sketch.write(sketch.inside(at, line), frame.bottom + 18 + LINE * index, line, "muted")
    return frame


def _write_stairs(sketch: Sketch, places: list[float], floor: float, names: Sequence[str]) -> None:
    """A line for each name, at the end of a leader. The first is lowest, so that none crosses."""
    for index, (x, name) in enumerate(zip(places[::-1], names[::-1], strict=True)):
        y = floor + 18 + LINE * index
        sketch.add("rule", "border", segments(x, floor, x, y - 8))
        sketch.write(min(x - 4, sketch.width - text_width(name)), y, name, "muted", "start")


def _stacked(names: Sequence[str], room: float) -> list[list[str]]:
    """Each category's name in lines. If words would touch, every other name stands lower."""
    if all(text_width(word) + 6 <= room for name in names for word in name.split()):
        return [wrap(name.split(), room - 6) for name in names]
    lines = [wrap(name.split(), 2 * room - 6) for name in names]
    lower = ["" for _ in max(lines[::2], key=len)]
    return [[*lower, *each] if index % 2 else each for index, each in enumerate(lines)]


@dataclass
class _Frame:
    sketch: Sketch
    across: Axis
    up: Axis
    left: float
    right: float
    top: float
    bottom: float

    def x(self, values: Any) -> Floats:
        return self.left + self.across.place(values).clip(0, 1) * (self.right - self.left)

    def y(self, values: Any) -> Floats:
        return self.bottom - self.up.place(values).clip(0, 1) * (self.bottom - self.top)

    def series(self, each: Series) -> tuple[float, float] | None:
        """Draw it, and return where it ends."""
        x, y, share = self.x(each.x), self.y(each.y), self.up.place(each.y)
        known, off = ~np.isnan(x + y), np.abs(share - 0.5) > 0.5 + 1e-9
        if not known.any():
            return None
        if each.line:
            layer = "dashed" if each.line == "dashed" else "line"
            # Between two points that are both off the plot, a line along its edge would be false.
            cuts = np.flatnonzero(off[:-1] & off[1:] & (y[:-1] == y[1:])) + 1
            path = np.insert(np.column_stack([x, np.where(known, y, np.nan)]), cuts, np.nan, axis=0)
            self.sketch.add(layer, each.color, path[None])
            order, along = np.argsort(x[known]), np.arange(x[known].min(), x[known].max(), 8)
            on = zip(along, np.interp(along, x[known][order], y[known][order]), strict=True)
            self.sketch.keep_clear(*((a - 2, a + 2, b - 2, b + 2) for a, b in on))
        if np.any(each.dots):
            radius, shown = np.broadcast_to(each.dots, x.shape), known & ~off
            layer = "faint" if each.faint else "top"
            self.sketch.add(layer, each.color, discs(x[shown], y[shown], radius[shown]))
        for i in np.flatnonzero(off)[:: 1 + int(off.sum()) // 40]:
            way = -9 if share[i] > 1 else 9
            self.sketch.add("top", each.color, arrowhead(x[i], y[i] + way / 2, 0, way))
        return float(x[known][-1]), float(y[known][-1])

    def ring(self, point: Point) -> None:
        x, y = float(self.x(point.x)), float(self.y(point.y))
        self.sketch.add("top", point.color, discs(x, y, 7))
        self.sketch.add("thin", "ink", discs(x, y, 7))
        self.sketch.keep_clear((x - 8, x + 8, y - 8, y + 8))

    def names(self, series: Sequence[Series], ends: list[tuple[float, float] | None]) -> None:
        named = [(end, s) for s, end in zip(series, ends, strict=True) if end and s.name]
        for (x, y), each in sorted(named, key=lambda pair: -pair[0][1]):
            after = max(x + 10, self.right + 6) if x > self.right - 60 else x + 10
            spots = [(after, y - up, "bold") for up in (0, 6, 12, 17, -17, 34, -34, 51)]
            start = max(x - text_width(each.name, True), self.left)
            spots += [(start, y - up, "bold") for up in (14, -14, 24, -24, 34, -34, 52, -52)]
            self.sketch.label(each.name, self._within(spots), each.color, needed=True)

    def label_points(self, points: Sequence[Point]) -> None:
        for point in points:
            x, y = float(self.x(point.x)), float(self.y(point.y))
            spots = [
                (x + way, y - up, style)
                for up in (15, -15, 0, 32, -32)
                for way, style in ((11, "start"), (-11, "end"))
            ]
            spots += [
                (self.sketch.inside(x, point.label), y - up, "middle") for up in (20, -20, 38)
            ]
            self.sketch.label(point.label, self._within(spots), needed=True)

    def references(self, levels: Sequence[Reference], uprights: Sequence[Reference]) -> None:
        for value, label, color in levels:
            y = float(self.y(value))
            self.sketch.add("dashed", color, segments(self.left, y, self.right, y))
            self.sketch.keep_clear((self.left, self.right, y - 1, y + 1))
            middle = (self.left + self.right) / 2
            places = ((self.right, "end"), (self.left + 6, "start"), (middle, "middle"))
            spots = [(x, y - up, style) for up in (11, -11) for x, style in places]
            self.sketch.label(label, self._within(spots), color, needed=True)
        for value, label, color in uprights:
            x = float(self.x(value))
            self.sketch.add("dashed", color, segments(x, self.top, x, self.bottom))
            self.sketch.keep_clear((x - 1, x + 1, self.top, self.bottom))
            heights = (self.top + 9, self.bottom - 10, self.top + 27)
            spots = [(x + way, y, s) for y in heights for way, s in ((6, "start"), (-6, "end"))]
            self.sketch.label(label, spots, color, needed=True)

    def _within(self, spots: list[Spot]) -> list[Spot]:
        return [spot for spot in spots if self.top - 12 <= spot[1] <= self.bottom + 1]
