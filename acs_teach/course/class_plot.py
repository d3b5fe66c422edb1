"""The class's estimates as a sampling distribution, under the true one."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from statistics import fmean

import numpy as np

from ..designs.to_json import design_to_json
from ..drawing.histograms import HistogramRow, Summary, axis_for, sketch_histograms
from ..errors import InputError, plural
from ..estimators import LABELS
from ..inference.distribution import Distribution
from ..saved.scenes import population_to_json
from ..tables import Table
from ..widgets.common import note
from .contents import outline
from .gathering import Handed
from .report import document

_WIDTH = 700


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
        "A triangle marks a row's average, in a band of ± 1 SD. The black line shows how far "
        "chance can move the average of so many random samples. Those picked by eye need not "
        "follow the distribution."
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
        parts.append(f"<h3>{LABELS[name]}</h3>")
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
    name, known = every.name, Summary.of(every)
    rows = [HistogramRow("all samples" if every.is_exact else "simulated", name, every)]
    # Chance sets a limit to the error of random samples only.
    kinds = (("this class", name, True, known), ("by eye", "muted", False, known._replace(sd=0)))
    for title, color, wanted, summary in kinds:
        if values := [value for value, random in dots if random == wanted]:
            distinct, counts = np.unique(values, return_counts=True)
            pile = Distribution(name, distinct, counts / len(values), len(values))
            facts = [plural(len(values), "sample")]
            rows.append(HistogramRow(title, color, None, facts, pile=pile, summary=summary))
    axis = axis_for([every], truth, *(value for value, _ in dots))
    title = f"estimate of the mean, by {LABELS[name]}"
    return sketch_histograms(rows, title, truth, (), axis, 110 * len(rows), _WIDTH).svg()
