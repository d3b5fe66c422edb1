"""Distributions in rows on one axis. No bar is shortened, so each row balances on its average."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..inference.distribution import Distribution
from ..tables import number, percent
from .axis import Axis, Reference
from .lanes import Heading, Lane, Lanes, references
from .pieces import rectangles, segments
from .sketch import Sketch, Spot, discs, text_width

_BAR = 11  # pixels, at the least
_GROUP = 23  # pixels for the name of a group of rows
FEW = 40  # so many samples are drawn one by one, if their stacks fit


class Summary(NamedTuple):
    """`error` is the Monte Carlo error of `mean`, and 0 if that is exact."""

    mean: float
    sd: float
    error: float = 0.0

    @classmethod
    def of(cls, d: Distribution) -> Summary:
        """Simulated samples give the SD with the divisor n − 1, and the error SD/√n."""
        if d.reps is None:
            return cls(d.mean, d.sd)
        sd = d.sd * math.sqrt(d.reps / (d.reps - 1)) if d.reps > 1 else math.nan
        return cls(d.mean, sd, sd / math.sqrt(d.reps))

    def misses(self, truth: float) -> bool:
        """Whether the average is further from the truth than chance or rounding could put it."""
        return abs(self.mean - truth) > 4.5 * self.error + 1e-9 * abs(truth)


class HistogramRow(NamedTuple):
    """`bars` is over all samples, and `pile` over those that a learner has run.

    `facts` follow the average and the SD, and `yours` is this sample's value. `summary` takes the
    place of the bars' own, where better figures are known; without bars, it sets the pile's error.
    """

    title: str
    color: str
    bars: Distribution | None
    facts: Sequence[str] = ()
    yours: float = math.nan
    group: str = ""
    pile: Distribution | None = None
    summary: Summary | None = None


def axis_for(every: Sequence[Distribution], *values: float, whole: bool = False) -> Axis:
    """From zero to where at most 1% of any row is left over, or to the very end if that is near."""
    return _axis_for(tuple(every), values, whole)


@lru_cache(4)
def _axis_for(every: tuple[Distribution, ...], values: tuple[float, ...], whole: bool) -> Axis:
    most = max([0, *values, *(max(d.quantile(0.99), d.mean) for d in every)])
    end = max([most, *(d.values[-1] for d in every)])
    lows = [d.values[0] for d in every]
    return Axis.covering(lows, values, end if end <= 1.25 * most else most, whole=whole)


class Bins(NamedTuple):
    """Each bar's share and its place in pixels. The last is for values past the axis."""

    shares: Floats
    x: Floats


class _Tag(NamedTuple):
    """The arguments of `Sketch.label`."""

    text: str
    spots: list[Spot]
    color: str
    needed: bool


def sketch_histograms(
    rows: Sequence[HistogramRow],
    title: str,
    truth: float | None,
    marks: Sequence[Reference],
    axis: Axis | None,
    room: float,
    width: int,
) -> Sketch:
    lines, every = references(truth, marks), [d for r in rows for d in (r.bars, r.pile) if d]
    axis = axis or axis_for(every, *(line.value for line in lines))
    ends = [*(d.values[-1] for d in every), *(row.yours for row in rows)]
    beyond = any(end > axis.high * (1 + 1e-9) for end in ends)
    plain = tuple(row._replace(yours=math.nan, facts=tuple(row.facts)) for row in rows)
    base, painters = _laid_out(plain, title, truth, tuple(lines), axis, room, width, beyond)
    sketch = base.copy()
    said = [", ".join([f"Distributions of the {title}", *(line.label for line in lines)])]
    for row, (painter, facts, shares) in zip(rows, painters, strict=True):
        if not math.isnan(row.yours):
            painter.yours(sketch, row.yours)
            facts = [*facts, f"this sample {number(row.yours)}"]
        for wordings in shares:
            for tag in wordings:
                if sketch.label(*tag):
                    break
        name = ", ".join(filter(None, [row.group, row.title]))
        said.append(f"{name}: {', '.join(facts) or 'no samples yet'}")
    sketch.description = ". ".join(said) + "."
    return sketch


@lru_cache(4)
def _laid_out(
    rows: tuple[HistogramRow, ...],
    title: str,
    truth: float | None,
    lines: tuple[Reference, ...],
    axis: Axis,
    room: float,
    width: int,
    beyond: bool,
) -> tuple[Sketch, list[tuple[_RowPainter, list[str], list[list[_Tag]]]]]:
    """All that does not depend on this sample. It is kept, so it can be made before a click."""
    summaries = [_summary(row) for row in rows]
    headings = [
        Heading(row.title, row.color, _facts(row, summary), row.group)
        for row, summary in zip(rows, summaries, strict=True)
    ]
    room -= _GROUP * len({row.group for row in rows} - {""})
    height = min(max(room / max(len(rows), 1), 56), 230)
    # The share of the bar at zero goes to its left, if on its right it would hide the truth.
    cramped = truth is not None and axis.place(truth) * (width - 230) < 72
    frame = Lanes(width, headings, axis, title, lines, height, beyond, 30 if cramped else 0)
    step = _bin_width(frame)
    binned = [[_bins(frame, step, d) for d in (row.bars, row.pile)] for row in rows]
    # A few samples are drawn as dots, and would only flatten the bars.
    peaks = [
        max([0, *(b.shares.max() for b in (bars, None if _few(row) else pile) if b)])
        for row, (bars, pile) in zip(rows, binned, strict=True)
    ]
    # Rows share one vertical scale, unless that would leave nothing to see of one.
    shared = min(filter(None, peaks), default=0) > max(peaks, default=0) / 5
    painters = []
    for index, (row, (bars, pile)) in enumerate(zip(rows, binned, strict=True)):
        ceiling = max(peaks) if shared else peaks[index]
        painter = _RowPainter(frame, frame.lanes[index], row, step)
        if bars:
            painter.bars(bars, ceiling, "faint" if pile else "solid")
        if pile:
            painter.pile(pile, ceiling)
        if summary := summaries[index]:
            painter.balance(summary, truth)
        painters.append((painter, _spoken(row, headings[index], axis), painter.shares()))
    return frame.sketch, painters


def _few(row: HistogramRow) -> bool:
    return bool(row.pile and (row.pile.reps or 0) <= FEW)


def pile_summary(row: HistogramRow) -> Summary | None:
    if not row.pile:
        return None
    # A small pile that has missed the rare large values would understate its own error.
    own = Summary.of(row.pile)
    return (
        own._replace(error=row.summary.sd / math.sqrt(row.pile.reps or 1)) if row.summary else own
    )


def _summary(row: HistogramRow) -> Summary | None:
    return row.summary or Summary.of(row.bars) if row.bars else pile_summary(row)


def _facts(row: HistogramRow, summary: Summary | None) -> list[str]:
    if summary is None:
        return list(row.facts)
    average = f"avg {number(summary.mean, 3 if summary.error else 4)}"
    if row.bars and summary.error > 0:
        decimals = max(0, 1 - math.floor(math.log10(2 * summary.error)))
        average = f"avg {summary.mean:,.{decimals}f} ± {2 * summary.error:,.{decimals}f}"
    facts = [average, *_sd(summary), *row.facts]
    if row.bars and row.pile:
        own = Summary.of(row.pile)
        facts.append(", ".join([f"△ {number(own.mean, 3)}", *_sd(own)]))
    return facts


def _sd(summary: Summary) -> list[str]:
    return [] if math.isnan(summary.sd) else [f"SD {number(summary.sd, 3)}"]


def _bin_width(frame: Lanes) -> float:
    """In pixels. Whole numbers need an odd number to a bin, to sit evenly about its middle."""
    length, axis = frame.right - frame.left, frame.axis
    if axis.whole:
        unit = length / (axis.high - axis.low)
        return unit * (math.ceil(0.5 * _BAR / unit) // 2 * 2 + 1)
    parts = len(axis.ticks) - 1
    return length / (parts * max(1, min(length // _BAR, 48) // parts))


def _bins(frame: Lanes, step: float, d: Distribution | None) -> Bins | None:
    """Bins are centered on the ticks, so that estimates of 0 stand on 0."""
    if d is None:
        return None
    x, count = frame.x(d.values), math.floor((frame.right - frame.left) / step + 0.5 + 1e-9) + 1
    index = np.clip((x - frame.left) / step + 0.5, 0, count - 1).astype(np.intp)
    index[x > frame.right + 1e-6] = count
    shares = np.bincount(index, d.probabilities, count + 1).astype(float)
    places = frame.left + step * np.arange(count + 1)
    # A bar with no neighbor can stand just where its values are.
    some = np.concatenate([[False], shares[:count] > 0, [False, False]])
    alone = some[1:-1] & ~some[:-2] & ~some[2:]
    places[alone] = np.bincount(index, d.probabilities * x, count + 1)[alone] / shares[alone]
    places[count] = frame.beyond
    return Bins(shares, places)


def _share(share: float) -> str:
    return f"{share:.0%}" if 0.0095 <= share <= 0.995 else percent(share)


class _RowPainter:
    def __init__(self, frame: Lanes, lane: Lane, row: HistogramRow, step: float) -> None:
        self._frame, self._sketch, self._lane, self._row = frame, frame.sketch, lane, row
        self._half = min(max(step / 2 - 0.75, 0.4 * step), 11)
        self._tallest = lane.base - lane.top
        self._labeled: tuple[Distribution, Bins, Floats] | None = None
        self._skyline: list[tuple[float, float]] = []  # the x and the top of each bar and dot

    def bars(self, bins: Bins, ceiling: float, layer: str, breadth: float = 1) -> None:
        base, row, some = self._lane.base, self._row, bins.shares > 1e-12
        # Even a rare value gets a pixel.
        tops = base - np.maximum(bins.shares / ceiling * self._tallest, 1)
        left, right = (bins.x[some] + side * breadth * self._half for side in (-1, 1))
        self._sketch.add(layer, row.color, rectangles(left, right, tops[some], base))
        self._skyline += zip(bins.x[some].tolist(), tops[some].tolist(), strict=True)
        boxes = zip(left.tolist(), right.tolist(), tops[some].tolist(), strict=True)
        self._sketch.keep_clear(*((a, b, top, base) for a, b, top in boxes if top < base - 3))
        if self._labeled is None and (shown := row.bars or row.pile):
            self._labeled = shown, bins, tops

    def pile(self, bins: Bins, ceiling: float) -> None:
        row, base = self._row, self._lane.base
        if not (row.pile and _few(row)):
            self.bars(bins, ceiling, "solid", 0.45 if row.bars else 1)
            return
        counts = np.rint(bins.shares * (row.pile.reps or 1)).astype(np.intp)
        radius = min(self._half + 0.5, 6)
        rise = min(2 * radius, (self._tallest - 2 * radius) / max(counts.max() - 1, 1))
        x = np.repeat(bins.x, counts)
        y = base - radius - rise * (np.arange(len(x)) - np.repeat(counts.cumsum() - counts, counts))
        self._sketch.add("solid", row.color, discs(x, y, radius))
        self._skyline += zip(x.tolist(), (y - radius).tolist(), strict=True)
        dots = zip(x.tolist(), y.tolist(), strict=True)
        self._sketch.keep_clear(*((a - radius, a + radius, b - radius, base) for a, b in dots))

    def balance(self, summary: Summary, truth: float | None) -> None:
        frame, lane, row, (mean, sd, error) = self._frame, self._lane, self._row, summary
        end = frame.spread(lane, row.color, mean, sd) if sd > 0 else 0
        if row.pile:
            frame.average(lane, row.color, row.pile.mean, hollow=True)
        if row.bars:
            frame.average(lane, row.color, mean)
        if error > 0 and not math.isnan(sd):  # one survey makes no average to be unsure of
            low, high = frame.x([mean - 2 * error, mean + 2 * error]).clip(frame.left, frame.right)
            if high - low > 4:
                y, ends = lane.base + 14, np.array([low, high])
                self._sketch.add("thin", "ink", segments(low, y, high, y))
                self._sketch.add("thin", "ink", segments(ends, y - 3, ends, y + 3))
        if row.bars and truth is not None and summary.misses(truth):
            frame.gap(lane, truth, mean, end)

    def yours(self, sketch: Sketch, value: float) -> None:
        (top, base), x = self._lane, self._frame.at(value)
        under = [height - 11 for at, height in self._skyline if abs(at - x) < self._half + 6]
        y = max(top + 7, min([base - 40, *under]))
        sketch.add("top", "newest-edge", rectangles(x - 0.75, x + 0.75, y, base))
        sketch.add("top", "newest-edge", discs(x, y, 6.7))
        sketch.add("top", "newest", discs(x, y, 5.2))
        text, aside = f"yours {number(value, 3)}", max(self._half + 4, 10)
        spots = [(x + aside, y, "start")]
        if x - aside - text_width(text) > self._frame.left - 10:
            spots.append((x - aside, y, "end"))
        if y - 25 > top:
            spots.append((sketch.inside(x, text), y - 17, "middle"))
        # Rather than hide a dashed line, the name stands past it, at the end of a leader.
        past = [(at + 7, y, "start") for at in self._frame.uprights if 0 < at - x < 100]
        sketch.label(text, [*spots, *past[:1]], needed=True)
        if past and sketch.words[-1][:2] == past[0][:2]:
            sketch.add("top", "newest-edge", rectangles(x, past[0][0] - 2, y - 0.5, y + 0.5))
            sketch.keep_clear((x, past[0][0], y - 1, y + 1))
        sketch.keep_clear((x - 7, x + 7, y - 7, base))

    def shares(self) -> list[list[_Tag]]:
        """The share that is cut off, and those of the tallest bars: for each, its wordings."""
        if self._labeled is None:
            return []
        (shown, bins, heights), (top, base), tags = self._labeled, self._lane, []
        shares, x, tops = bins.shares.tolist(), bins.x.tolist(), heights.tolist()
        if shares[-1] > 1e-12:
            text = _share(shares[-1])
            at = self._sketch.inside(x[-1], text)
            spots = [(at, tops[-1] - 9, "middle"), (at, base + 10, "middle")]
            tags.append([_Tag(text, spots, "ink", True)])
        tallest = np.argsort(-bins.shares[:-1], kind="stable")[:3].tolist()
        for i in tallest:
            peak = shares[i] >= max(shares[max(i - 2, 0) : i + 3])
            if i != tallest[0] and not (peak and shares[i] >= 0.1):
                continue
            text, beside = _share(shares[i]), min(tops[i] + 7, base - 10)
            spots = [(x[i], tops[i] - 9, "middle")] if tops[i] - 16 >= top else []
            right = [
                (x[i] + self._half + 4, y, "start") for y in (beside, min(beside + 18, base - 9))
            ]
            spots += [*right, (x[i] - self._half - 4, beside, "end")]
            zero = shown.values[0] == 0 and i == 0 and _share(shown.probabilities[0]) == text
            longer = [_Tag(f"{text} are 0", right, "muted", False)] if zero else []
            tags.append([*longer, _Tag(text, spots, "muted", i == tallest[0])])
        return tags


def _spoken(row: HistogramRow, heading: Heading, axis: Axis) -> list[str]:
    facts = [fact.replace("avg", "average").replace("△", "your surveys") for fact in heading.facts]
    if (shown := row.bars or row.pile) and shown.values[-1] > axis.high * (1 + 1e-9):
        facts.append(f"{percent(1 - shown.probability(high=axis.high))} above {number(axis.high)}")
    return facts
