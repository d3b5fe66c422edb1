"""The class's estimates as a sampling distribution, under the true one."""

from __future__ import annotations

import json
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from html import escape
from statistics import fmean

import numpy as np

from ..errors import InputError, plural
from ..estimators import LABELS
from ..inference.distribution import Distribution
from ..saved.scenes import design_to_json, population_to_json
from ..tables import Table, number, percent
from ..widgets.common import note
from ..widgets.drawing.histograms import nice_step
from .contents import outline
from .gathering import Handed
from .report import document

_BINS, _LEFT, _WIDTH, _BASE, _TALLEST, _DOT = 48, 110, 600, 120, 85, 10


def class_plot(samples: Sequence[Handed]) -> str:
    """A web page. Only samples of the same population and design share a plot."""
    groups = defaultdict(list)
    for each in samples:
        setting = population_to_json(each.population), design_to_json(each.redone.sample.design)
        groups[each.lesson, each.item, json.dumps(setting)].append(each)
    order = sorted(groups, key=lambda key: (key[0], -len(groups[key])))
    body = "".join(_section(groups[key]) for key in order) or note(
        "No complete sample was handed in."
    )
    key = note(
        "● one learner's random sample. ◇ one picked by eye, which need not follow the "
        "distribution. Dashed line: the true mean."
    )
    return document("The class's estimates", f"<h1>The class's estimates</h1>{key}{body}")


def _section(group: list[Handed]) -> str:
    first = group[0]
    population, design = first.population, first.redone.sample.design
    parts = [
        f"<h2>{escape(outline(first.lesson).title)} <small>{escape(first.item)}</small></h2>",
        note(f"{plural(len(group), 'sample')} of {population.name or 'a population'}, {design!r}"),
    ]
    for name in dict.fromkeys(e.name for each in group for e in each.redone.estimates):
        dots = [
            (e.mean, each.redone.random)
            for each in group
            for e in each.redone.estimates
            if e.name == name and math.isfinite(e.mean)
        ]
        try:
            every = design.distribution(population, name)
        except InputError as error:
            parts.append(note(f"{name}: {error}"))
            continue
        parts += [_plot(every, dots, population.mean), _summary(every, dots, population.mean)]
    return f"<section>{''.join(parts)}</section>"


def _source(every: Distribution) -> str:
    return "all samples (exact)" if every.is_exact else f"{every.reps:,} simulated"


def _summary(every: Distribution, dots: list[tuple[float, bool]], truth: float) -> str:
    rows: list[tuple[object, ...]] = [
        ("the truth", None, truth),
        (_source(every), None, every.mean),
    ]
    for label, wanted in (("class, at random", True), ("class, by eye", False)):
        if values := [value for value, random in dots if random == wanted]:
            rows.append((label, len(values), fmean(values)))
    return Table((LABELS[every.name], "samples", "average"), rows)._repr_html_()


def _plot(every: Distribution, dots: list[tuple[float, bool]], truth: float) -> str:
    values = [truth, every.quantile(0.001), every.quantile(0.999), *(value for value, _ in dots)]
    low, high = min(0, *values), max(values) or 1
    step = nice_step(high - low, 6)
    ticks = np.arange(math.floor(low / step), math.floor(high / step) + 2) * step
    low, high = ticks[0], ticks[-1]
    color, bar = f"var(--acs-{every.name.lower()})", _WIDTH / _BINS

    def x(value: float) -> float:
        return round(_LEFT + _WIDTH * (value - low) / (high - low), 1)

    def text(across: float, down: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{across}" y="{down}" text-anchor="{anchor}">{words}</text>'

    shares = np.histogram(every.values, _BINS, (low, high), weights=every.probabilities)[0]
    marks = [
        f'<rect x="{_LEFT + i * bar}" y="{_BASE - height:.1f}" width="{bar - 1}" '
        f'height="{height:.1f}" fill="{color}"/>'
        for i, height in enumerate(_TALLEST * shares / shares.max())
        if height
    ]
    peak = _LEFT + (int(shares.argmax()) + 0.5) * bar
    marks.append(text(peak, _BASE - _TALLEST - 4, escape(percent(shares.max()))))
    places = [(min(int((x(value) - _LEFT) / bar), _BINS - 1), random) for value, random in dots]
    floor = _BASE + 26 + _DOT * max([2, *Counter(place for place, _ in places).values()])
    stacked: Counter[int] = Counter()
    for place, random in sorted(places, reverse=True):
        across, down = _LEFT + (place + 0.5) * bar, floor - 6 - _DOT * stacked[place]
        stacked[place] += 1
        marks.append(
            f'<circle cx="{across}" cy="{down}" r="4.3" fill="{color}"/>'
            if random
            else f'<path d="M{across} {down - 4.5}l4.5 4.5-4.5 4.5-4.5-4.5z" '
            'fill="none" stroke="currentColor"/>'
        )
    marks += [text(x(tick), floor + 16, number(round(tick, 12))) for tick in ticks]
    marks += [
        f'<path d="M{_LEFT} {_BASE}h{_WIDTH}M{_LEFT} {floor}h{_WIDTH}" stroke="gray"/>',
        f'<path d="M{x(truth)} 18V{floor}" stroke="currentColor" stroke-dasharray="5 4"/>',
        text(x(truth), 13, f"truth {number(truth)}"),
        text(0, 60, f'<tspan font-weight="700">{LABELS[every.name]}</tspan>', "start"),
        text(0, _BASE - 4, "all samples" if every.is_exact else "simulated", "start"),
        text(0, floor - 4, "this class", "start"),
        text(_LEFT + _WIDTH / 2, floor + 33, "estimate of the mean per cell"),
    ]
    label = f"{every.name}: the class beside {_source(every)}. A table follows."
    opening = f'<svg viewBox="0 0 736 {floor + 42}" role="img" aria-label="{label}">'
    return f"{opening}{''.join(marks)}</svg>"
