"""A class's estimates, piled up as dots. The board and `gather` both draw them so."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean, median, quantiles
from typing import NamedTuple

import numpy as np

from ..drawing.axis import Axis, Reference
from ..drawing.histograms import Summary
from ..drawing.lanes import Heading, Lane, Lanes, references
from ..drawing.pieces import color, rectangles
from ..drawing.sketch import LINE
from ..errors import plural
from ..estimators import LABELS
from ..inference.distribution import Distribution
from ..inference.sample_space import SIZE
from ..tables import number, percent
from .samples import Redone

_FRAME = 61  # pixels that the truth's name and the axis take from the height
Dots = Mapping[int, float]  # each learner's value, in the order of their coming


class PileRow(NamedTuple):
    """`every` is the distribution over all samples. It gives the truth away."""

    title: str
    color: str
    dots: Dots
    by_eye: Dots
    every: Distribution | None = None


def pile_row(
    name: str, samples: Iterable[tuple[int, Redone]], every: Distribution | None
) -> PileRow:
    """The row of one estimator, or of the final size, for these learners' samples."""
    dots: dict[bool, dict[int, float]] = {True: {}, False: {}}
    for learner, redone in samples:
        values = {each.name: each.mean for each in redone.estimates} | {SIZE: redone.sample.size}
        if math.isfinite(value := values.get(name, math.nan)):
            dots[redone.random][learner] = value
    return PileRow(LABELS.get(name, "final size"), name, dots[True], dots[False], every)


def estimates_svg(
    rows: Sequence[PileRow], truth: float | None, width: int, height: int, learners: int = 0
) -> str:
    """Bars are as high as the dots of so many `learners` would pile up, on average."""
    sizes = [row.color for row in rows] == [SIZE]
    drawn = [value for row in rows for value in row.dots.values()]
    drawn += [row.every.quantile(0.99) for row in rows if row.every] + ([truth] if truth else [])
    # Estimates by eye can be so large that they would squeeze the rest into one bar.
    picked = [
        np.quantile([*row.by_eye.values()], 0.75 if drawn else 1) for row in rows if row.by_eye
    ]
    axis = Axis.covering(drawn, picked, whole=sizes)
    title = "cells in the final sample" if sizes else "estimate of the mean"
    headings = [Heading(row.title, row.color, _facts(row)) for row in rows]
    lines = references(None if sizes else truth, ())
    plot = _Piles(rows, headings, axis, title, lines, width, height, learners)
    for row, lane in zip(rows, plot.frame.lanes, strict=True):
        if row.every:
            plot.frame.average(lane, row.color, row.every.mean)
            own = plot.frame.at(fmean(row.dots.values())) if row.dots else 0
            in_the_way = own < plot.frame.at(row.every.mean) + 90  # of the bias's label
            if truth is not None and not sizes and Summary.of(row.every).misses(truth):
                plot.frame.gap(lane, truth, row.every.mean, own if in_the_way else 0)
        if row.dots:
            plot.frame.average(lane, row.color, fmean(row.dots.values()), hollow=True)
    return plot.svg()


def _facts(row: PileRow) -> list[str]:
    facts = []
    if row.dots:
        facts.append(f"△ class {number(fmean(row.dots.values()), 3)}")
    if row.every:
        mean = row.every.mean  # If it is exact, with as many digits as the truth has.
        facts.append(
            f"▲ all {number(mean)}" if row.every.is_exact else f"▲ about {number(mean, 3)}"
        )
    return facts


def guesses_svg(guesses: Dots, title: str, answer: float | None, width: int, height: int) -> str:
    """Numbers that learners typed. A wild one neither stretches the axis nor moves the median."""
    values, facts = list(guesses.values()), []
    low, middle, high = quantiles(values, method="inclusive") if len(values) > 1 else (0, 0, 0)
    fence = 4 * max(high - low, abs(middle)) or math.inf
    usual = [value for value in values if abs(value - middle) <= fence]
    axis = Axis.covering(usual, answer or 0, whole=not any(value % 1 for value in usual))
    shown = {learner: value for learner, value in guesses.items() if value >= axis.low}
    if values:
        facts.append(f"△ median {number(median(values), 3)}")
    if len(shown) < len(values):
        facts.append(f"{len(values) - len(shown)} below {number(axis.low)}")
    lines = [] if answer is None else [Reference(answer, f"answer {number(answer)}")]
    row, heading = PileRow("answers", "accent", shown, {}), Heading("answers", "accent", facts)
    plot = _Piles([row], [heading], axis, title, lines, width, height, 0)
    if values:
        plot.frame.average(plot.frame.lanes[0], "accent", median(values), hollow=True)
    return plot.svg()


class _Piles:
    """Dots stand a few abreast in each bin. Those picked by eye have a shelf above the rest."""

    def __init__(
        self,
        rows: Sequence[PileRow],
        headings: Sequence[Heading],
        axis: Axis,
        title: str,
        lines: Sequence[Reference],
        width: int,
        height: int,
        learners: int,
    ) -> None:
        ends = [v for row in rows for v in (*row.dots.values(), *row.by_eye.values())]
        ends += [row.every.values[-1] for row in rows if row.every]
        beyond = max(ends, default=0) > axis.high * (1 + 1e-9)
        each = max(70, (height - _FRAME + (0 if lines else 22)) / len(rows))
        self.frame = frame = Lanes(width, headings, axis, title, lines, each, beyond, 6)
        widest = 17 if len(rows) > 1 else 25  # pixels across a dot
        self._step = _bin_width(frame, 1.4 * widest)
        self._marks: list[str] = []
        self._said = [", ".join([title.capitalize(), *(line.label for line in lines)])]

        room = frame.lanes[0].base - frame.lanes[0].top - 4
        picked, drawn = (max(len(getattr(r, n)) for r in rows) for n in ("by_eye", "dots"))
        crowded = drawn or any(row.every for row in rows)
        shelf = max(LINE + 2, room * (0.3 if crowded else 0.6)) if picked else 0
        expected = max(learners, drawn)
        bars = [self._shares(row.every) * expected for row in rows]
        tallest = max(*(bar.max() for bar in bars), *(self._tallest(r.dots) for r in rows))
        packing = self._packing(tallest, room - shelf - (6 if shelf else 0), widest)
        for row, heading, lane, bar in zip(rows, headings, frame.lanes, bars, strict=True):
            said = [plural(len(row.dots), "dot"), *(fact.lstrip("△▲ ") for fact in heading.facts)]
            if row.every:
                self._bars(row, lane, bar * packing[1] / packing[0], bar[-1] / max(expected, 1))
            if shelf:
                said += self._shelf(row, Lane(lane.top + 4, lane.top + 4 + shelf), 1.2 * packing[1])
            self._pile(row, row.dots, lane.base, packing)
            self._said.append(f"{row.title}: {', '.join(said)}")

    def svg(self) -> str:
        self.frame.sketch.description = ". ".join(self._said) + "."
        return f"{self.frame.sketch.svg().removesuffix('</svg>')}{''.join(self._marks)}</svg>"

    def _bins(self, values: Iterable[float]) -> np.ndarray:
        """Bins are centered on the ticks. The last is for values past the axis."""
        frame = self.frame
        x = frame.x(np.minimum(list(values), 2 * frame.axis.high - frame.axis.low))
        index = np.floor((x - frame.left) / self._step + 0.5).clip(0).astype(int)
        return np.where(x > frame.right + 1e-6, len(self._places) - 1, index)

    @property
    def _places(self) -> np.ndarray:
        count = math.floor((self.frame.right - self.frame.left) / self._step + 0.5 + 1e-6) + 1
        return np.append(self.frame.left + self._step * np.arange(count), self.frame.beyond)

    def _shares(self, every: Distribution | None) -> np.ndarray:
        if every is None:
            return np.zeros(1)
        return np.bincount(self._bins(every.values), every.probabilities, len(self._places))

    def _tallest(self, dots: Dots) -> int:
        return int(np.bincount(self._bins(dots.values()), minlength=1).max())

    def _packing(self, tallest: float, room: float, widest: float) -> tuple[int, float]:
        """How many dots stand abreast, and how wide each is: the widest that fit."""

        def width(abreast: int) -> float:
            high = max(1, math.ceil(tallest / abreast))
            return min(widest, (self._step - 1) / abreast, room / high)

        return (best := max(range(1, 13), key=width)), width(best)

    def _bars(self, row: PileRow, lane: Lane, heights: np.ndarray, cut_off: float) -> None:
        sketch, some, half = self.frame.sketch, heights > 1e-9, self._step / 2 - 0.5
        x, tops = self._places[some], lane.base - np.maximum(heights[some], 0.7)
        sketch.add("faint", row.color, rectangles(x - half, x + half, tops, lane.base))
        if cut_off > 1e-9:
            text = percent(cut_off) if cut_off >= 0.001 else "rare"
            spot = sketch.inside(self.frame.beyond, text), lane.base + 10, "middle"
            sketch.label(text, [spot], "muted", needed=True)

    def _shelf(self, row: PileRow, shelf: Lane, widest: float) -> list[str]:
        sketch = self.frame.sketch
        sketch.add("faint", "line", rectangles(0, sketch.width, shelf.top, shelf.base))
        if not row.by_eye:
            return []
        packing = self._packing(self._tallest(row.by_eye), shelf.base - shelf.top - 2, widest)
        self._pile(row, row.by_eye, shelf.base - 1, packing, by_eye=True)
        text = f"by eye {number(fmean(row.by_eye.values()), 3)}"
        sketch.label(f"◇ {text}", [(3, shelf.top + 9, "start")], row.color)
        return [f"{len(row.by_eye)} {text}"]

    def _pile(
        self,
        row: PileRow,
        dots: Dots,
        base: float,
        packing: tuple[int, float],
        by_eye: bool = False,
    ) -> None:
        """Each dot is an element with a lasting name, so that the board can let it fall."""
        (abreast, width), bins, places = packing, self._bins(dots.values()).tolist(), self._places
        counts, below, r = Counter(bins), Counter[int](), 0.47 * packing[1]
        for learner, index in zip(dots, bins, strict=True):
            level, place = divmod(below[index], abreast)
            below[index] += 1
            beside = min(abreast, counts[index] - level * abreast)
            x, y = places[index] + (place - (beside - 1) / 2) * width, base - (level + 0.5) * width
            name = f'data-dot="{row.color}/{"picked" if by_eye else "drawn"}/{learner}"'
            if by_eye:
                corners = f"M{x - r:.1f} {y:.1f}l{r:.1f} {-r:.1f} {r:.1f} {r:.1f} {-r:.1f} {r:.1f}z"
                paint = f'fill="{color("paper")}" stroke="{color(row.color)}"'
                paint += f' stroke-width="{0.4 * r:.1f}"'
                self._marks.append(f'<path {name} d="{corners}" {paint}/>')
            else:
                where = f'cx="{x:.1f}" cy="{y:.1f}" r="{r:.1f}"'
                self._marks.append(f'<circle {name} {where} fill="{color(row.color)}"/>')


def _bin_width(frame: Lanes, least: float) -> float:
    """In pixels. Whole numbers need an odd number to a bin, to sit evenly about its middle."""
    length, axis = frame.right - frame.left, frame.axis
    if axis.whole:
        unit = length / (axis.high - axis.low)
        return unit * (math.ceil(0.75 * least / unit) // 2 * 2 + 1)
    tick = length / (len(axis.ticks) - 1)
    return tick / max(1, round(tick / least))
