"""The class's estimates as a sampling distribution, under the true one."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from statistics import fmean

from ..designs.to_json import design_to_json
from ..errors import InputError, plural
from ..population.measure import measure_of
from ..saved.scenes import population_to_json
from ..tables import Table
from ..widgets.common import note
from .contents import outline
from .gathering import Handed
from .piles import PileRow, estimates_svg, pile_row
from .report import document

_WIDTH = 700


def class_plot(samples: Sequence[Handed]) -> str:
    """A web page. Only samples of the same population and design share a plot."""
    groups = defaultdict(list)
    for each in samples:
        setting = population_to_json(each.population), design_to_json(each.redone.sample.design)
        groups[
            each.lesson, each.item, json.dumps(setting) + repr(measure_of(each.population))
        ].append(each)
    order = sorted(groups, key=lambda key: (key[0], -len(groups[key])))
    body = "".join(_section(groups[key]) for key in order) or note(
        "No complete sample was handed in."
    )
    key = note(
        "A dot is one random sample, and the bars are all possible samples. A hollow triangle "
        "marks the average of the dots, and a full one that of the bars. Chance seldom parts them "
        "by more than the table's last column. Diamonds were picked by eye, and need not follow "
        "the bars."
    )
    return document("The class's estimates", f"<h1>The class's estimates</h1>{key}{body}")


def _section(group: list[Handed]) -> str:
    first = group[0]
    population, design = first.population, first.redone.sample.design
    parts = [
        f"<h2>{escape(outline(first.lesson).title)} <small>{escape(first.item)}</small></h2>",
        note(f"{plural(len(group), 'sample')} of {population.name or 'a population'}, {design!r}"),
    ]
    samples = [(learner, each.redone) for learner, each in enumerate(group)]
    rows = []
    for name in dict.fromkeys(e.name for each in group for e in each.redone.estimates):
        try:
            rows.append(pile_row(name, samples, design.distribution(population, name)))
        except InputError as error:
            parts.append(note(f"{name}: {error}"))
    if rows:
        parts.append(estimates_svg(rows, population.mean, _WIDTH, 60 + 170 * len(rows), 10))
        parts.append(_summary(rows, population.mean))
    return f"<section>{''.join(parts)}</section>"


def _summary(rows: list[PileRow], truth: float) -> str:
    lines: list[tuple[object, ...]] = [("the truth", "", None, truth, None)]
    for title, _, drawn, picked, every in rows:
        assert every
        source = "all samples (exact)" if every.is_exact else f"{every.reps:,} simulated"
        lines.append((title, source, None, every.mean, None))
        if drawn:
            chance = 2 * every.sd / math.sqrt(len(drawn))
            lines.append((title, "class, at random", len(drawn), fmean(drawn.values()), chance))
        if picked:
            lines.append((title, "class, by eye", len(picked), fmean(picked.values()), None))
    return Table(("estimator", "from", "samples", "average", "± by chance"), lines)._repr_html_()
