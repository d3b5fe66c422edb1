"""The frame for rows on one shared axis: their names, the ticks, the truth, and each average."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..tables import number
from .axis import Axis, Reference
from .pieces import rectangles, segments
from .sketch import LINE, Sketch, arrowhead, text_width, wrap

_UNDER = 19  # pixels below a row's baseline, for its average and spread
_NARROW = 470  # below this width, a row's name stands above it
_BEYOND = 40  # from the end of the axis to the place for what lies past it


class Heading(NamedTuple):
    """`facts` are a few words each. A `group` is written above the first row that has it."""

    title: str
    color: str
    facts: Sequence[str] = ()
    group: str = ""


class Lane(NamedTuple):
    """A row's marks stand on `base`, and reach up to `top` at most."""

    top: float
    base: float


def references(truth: float | None, marks: Sequence[Reference]) -> list[Reference]:
    return [*marks] if truth is None else [Reference(truth, f"truth {number(truth)}"), *marks]


class Lanes:
    """Draws the frame on a new `sketch`. Rows are `height` pixels high, or what their words need.

    With `beyond`, the axis gets one more place, for values past its end. `indent` leaves room
    before its start.
    """

    def __init__(
        self,
        width: int,
        headings: Sequence[Heading],
        axis: Axis,
        title: str,
        lines: Sequence[Reference],
        height: float,
        beyond: bool = False,
        indent: float = 0,
    ) -> None:
        self.sketch, self.axis = Sketch(width), axis
        self.lanes: list[Lane] = []
        self.uprights: list[float] = []  # where the dashed lines stand
        facts = [_lines(each.facts, height) for each in headings]
        widths = [text_width(line) for each in facts for line in each]
        widest = max([80, *widths, *(text_width(each.title, True) for each in headings)])
        # In coarse steps, so that the axis holds still while the figures change.
        gutter = 30 * math.ceil((widest + 6) / 30)
        low = height < 70 and text_width(title) < 180  # then the title stands beside the ticks
        gutter = max(gutter, math.ceil(text_width(title)) - 10) if low else gutter
        self._narrow = width < _NARROW or gutter > 0.42 * width
        self.left = 14 + indent + (0 if self._narrow else gutter)
        self.right = width - (22 + _BEYOND if beyond else 20)
        self.beyond = self.right + _BEYOND

        y, group = 0.0, ""
        for heading, some in zip(headings, facts, strict=True):
            if heading.group != group:
                y, group = self._group(heading.group, y), heading.group
            y = self._row(heading, some, y, height, 22 if lines and not self.lanes else 0)
        self._lines(lines)
        self._ticks(y + 8, beyond)
        y += 12
        if low and not self._narrow:
            self.sketch.write(0, y - 4, title, "muted", "start")
            title = ""
        for line in wrap(title.split(), width):
            y += LINE
            middle = self.sketch.inside((self.left + self.right) / 2, line)
            self.sketch.write(middle, y, line, "muted")
        self.sketch.height = round(y + 10)

    def x(self, values: Any) -> Floats:
        return self.left + self.axis.place(values) * (self.right - self.left)

    def at(self, value: float) -> float:
        """Where one value stands, if need be in the place past the end."""
        x = float(self.x(value))
        return self.beyond if x > self.right + 0.5 else max(x, self.left)

    def average(self, lane: Lane, color: str, value: float, hollow: bool = False) -> None:
        """The point on which a row balances."""
        shape = arrowhead(min(self.at(value), self.right), lane.base + 1, 0, -13)
        self.sketch.add("top", "paper" if hollow else color, shape)
        if hollow:
            self.sketch.add("thin", "ink", shape)

    def spread(self, lane: Lane, color: str, mean: float, sd: float) -> float:
        """A band of one SD each way, pointed where the axis cuts it. Returns its right end."""
        low, high = self.x([mean - sd, mean + sd]).tolist()
        left, right, y = max(low, self.left), min(high, self.right), lane.base + 6
        self.sketch.add("faint", color, rectangles(left, right, y - 3, y + 3))
        if low < left - 0.5:
            self.sketch.add("faint", color, arrowhead(left - 5, y, -5, 0))
        if high > right + 0.5:
            self.sketch.add("faint", color, arrowhead(right + 5, y, 5, 0))
        return right

    def gap(self, lane: Lane, truth: float, mean: float, clear_of: float = 0) -> None:
        """Bias, as a bar from the truth to the average."""
        (left, right), y = sorted((self.at(truth), self.at(mean))), lane.base + 12
        self.sketch.add("solid", "bad", rectangles(left, right, y - 2, y + 2))
        text = f"bias {'+' if mean > truth else ''}{number(mean - truth, 2)}"
        spots = [(max(right, clear_of) + 12, y - 1, "start"), (left - 12, y - 1, "end")]
        self.sketch.label(text, [*spots, (right + 12, y - 1, "start")], "bad", needed=True)

    def _group(self, name: str, y: float) -> float:
        if self.lanes:
            self.sketch.add("rule", "line", segments(0, y + 3.5, self.sketch.width, y + 3.5))
            y += 6
        for line in wrap(re.split(r"(?<!=) (?!=)", name), self.sketch.width, bold=True):
            self.sketch.write(0, y + 10, line, "ink", "bold")
            y += LINE + 1
        return y + 2

    def _row(self, heading: Heading, facts: list[str], y: float, height: float, gap: int) -> float:
        """Write a row's words, and add its lane after a `gap`. Returns where the row ends."""
        sketch = self.sketch
        if self._narrow:
            sketch.write(0, y + 11, heading.title, heading.color, "bold")
            rest = sketch.width - text_width(heading.title, True) - 10
            facts = wrap(heading.facts, rest, ", ")
            if facts and text_width(facts[0]) <= rest:
                sketch.write(sketch.width, y + 11, facts.pop(0), "ink", "end")
            for line in wrap(facts, sketch.width, ", "):
                y += LINE
                sketch.write(sketch.width, y + 11, line, "ink", "end")
            y, height = y + 21 + gap, min(max(height - 20, 56), 100)
        else:
            y, height = y + gap, max(height, LINE * (len(facts) + 1) + 5)
            first = y + height - 13 - LINE * len(facts)
            first -= min(10, max(first - y - 10, 0))
            sketch.write(0, first, heading.title, heading.color, "bold")
            for index, line in enumerate(facts, 1):
                sketch.write(0, first + LINE * index, line, "ink", "start")
        base = round(y + height - _UNDER)
        self.lanes.append(Lane(y + 2, base))
        return base + _UNDER + (4 if self._narrow else 0)

    def _lines(self, lines: Sequence[Reference]) -> None:
        if not self.lanes:
            return
        tops, ends = np.array(self.lanes).T + np.array([[-2], [_UNDER]])
        apart = np.flatnonzero(tops[1:] > ends[:-1] + 1)  # words stand between these rows
        tops, ends = tops[np.append(0, apart + 1)], ends[np.append(apart, -1)]
        ticks = np.round(self.x(self.axis.ticks))[:, None] + 0.5
        self.sketch.add("rule", "grid", segments(ticks, tops, ticks, ends))
        bases = np.array([lane.base for lane in self.lanes]) + 0.5
        self.sketch.add("rule", "border", segments(self.left - 8, bases, self.right + 8, bases))
        for value, label, color in lines:
            x, y = self.at(value), tops[0] - 10
            self.uprights.append(x)
            self.sketch.add("dashed", color, segments(x, tops, x, ends))
            self.sketch.keep_clear((x - 1, x + 1, tops[0], ends[-1]))
            spots = [(self.sketch.inside(x, label), y, "middle"), (x, y, "start"), (x, y, "end")]
            self.sketch.label(label, [*spots, (x + 5, y + 18, "start")], color, needed=True)

    def _ticks(self, y: float, beyond: bool) -> None:
        if beyond:
            self.sketch.write(self.beyond, y, "more", "muted")
        write_ticks(self.sketch, self.x(self.axis.ticks).tolist(), y, self.axis.labels)


def write_ticks(sketch: Sketch, places: list[float], y: float, labels: Sequence[str]) -> None:
    """Every label along a level axis, or every second or third if they would touch."""
    room = min(np.diff(places), default=sketch.width)
    stride = math.ceil((max(map(text_width, labels)) + 6) / room)
    first = labels.index("0") % stride if "0" in labels else 0
    for x, text in list(zip(places, labels, strict=True))[first::stride]:
        sketch.label(text, [(sketch.inside(x, text), y, "middle")], "muted", needed=True)


def _lines(facts: Sequence[str], height: float) -> list[str]:
    """One fact to a line, if the row is high enough."""
    return list(facts) if LINE * (len(facts) + 1) + 5 <= height else wrap(facts, 174, ", ")
