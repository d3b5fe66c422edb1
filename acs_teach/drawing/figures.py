"""What `figure()` draws for a population, a sample, a distribution and a study."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..designs.sample import Sample, headline
from ..errors import InputError, brief, one_of, plural, whole
from ..estimators import LABELS
from ..estimators.own import plain_name
from ..figure import Figure, draw
from ..inference.distribution import Distribution
from ..inference.sample_space import SIZE
from ..population.bundled import usual_neighborhood
from ..population.grid import Population, check_population
from ..population.neighborhoods import check_neighborhood
from ..studies.comparison import Study
from .efficiencies import REACH, ScoreRow, sketch_medians, sketch_scores
from .grid_view import GridView, usual_view
from .histograms import HistogramRow, axis_for, sketch_histograms
from .maps import map_svg
from .sheet import MARGIN, sheet
from .sketch import Sketch
from .svg import Svg

_FEW_POPULATIONS, _MOST_ROWS = 6, 200


def plot_figure(sketch: Sketch, title: str = "", notes: Iterable[str] = ()) -> Figure:
    return sheet(sketch.drawn(), title, notes)


def _room(width: Any) -> int:
    return whole("width", width, 320, 2000) - 2 * MARGIN


def _titled(drawing: Svg, title: str | None, usual: str, notes: Iterable[str]) -> Figure:
    return sheet(drawing, str(title or usual), notes, titled=title != "")


def _view(view: str | None, population: Population, *more: str) -> str:
    if view is None:
        return usual_view(population)
    return one_of("view", view, ("dots", "numbers", *more))


@draw.register
def _population(
    population: Population,
    *,
    view: str | None,
    noun: str,
    title: str | None,
    width: int,
    neighborhood: Any,
) -> Figure:
    neighbors = usual_neighborhood(population) if neighborhood is None else neighborhood
    neighbors = check_neighborhood(neighbors, population.inside)
    picture = GridView(
        population, view=_view(view, population), noun=str(noun), neighborhood=neighbors
    )
    usual = f"Population {population.name}".strip()
    return _titled(map_svg(picture, _room(width)), title, usual, [population.credit])


@draw.register
def _sample(
    sample: Sample, *, truth: Any, view: str | None, noun: str, title: str | None, width: int
) -> Figure:
    seen = sample.seen
    if truth is not None:
        check_population(truth).require_complete("A figure with truth=")
        fits = np.array_equal(truth.inside, seen.inside)
        if not (fits and (truth.counts == seen.counts)[sample.observed].all()):
            raise InputError(
                "truth= does not hold the counts that this sample saw. "
                "Give the population that was sampled, or leave it out."
            )
    picture = GridView(sample, truth=truth, view=_view(view, seen, "level"), noun=str(noun))
    notes = ["" if sample.complete else f"The sample is not complete. {sample.status}", seen.credit]
    usual = headline(sample).replace("This sample", "Sample")
    return _titled(map_svg(picture, _room(width)), title, usual, notes)


def _source(every: Distribution) -> str:
    return "exact" if every.is_exact else f"{every.reps:,} simulated"


@draw.register
def _distributions(
    first: Distribution, *, others: Sequence[Any], labels: Any, title: str | None, width: int
) -> Figure:
    every, sizes, truth = [first, *others], first.name == SIZE, first.truth
    for each in others:
        if not isinstance(each, Distribution):
            raise InputError(f"{brief(each)} is not a distribution. Use design.distribution.")
        if (each.name == SIZE) != sizes or each.truth != truth:
            raise InputError(
                "These distributions cannot share an axis. Give only final sizes, or only "
                "estimates of one population's mean."
            )
    if labels is None:
        labels = ["final size" if sizes else LABELS.get(each.name, each.name) for each in every]
    elif not isinstance(labels, list | tuple) or len(labels) != len(every):
        raise InputError(
            f"labels={brief(labels)}, but it must be a list of {plural(len(every), 'name')}."
        )
    rows = [
        HistogramRow(str(label), plain_name(d.name), d, [_source(d)])
        for label, d in zip(labels, every, strict=True)
    ]
    axis = axis_for(every, *([] if truth is None else [truth]), whole=sizes)
    name = "final size, in cells" if sizes else "estimate of the mean per cell"
    room = max(230, 130 * len(rows))
    sketch = sketch_histograms(rows, name, truth, (), axis, room, _room(width))
    key = ["Bars are shares of samples. A triangle marks the average, in a band of ± 1 SD."]
    if any(each.values[-1] > axis.high * (1 + 1e-9) for each in every):
        key.append("“more” is the share past the end of the axis.")
    if not all(each.is_exact for each in every):
        key.append("A simulated average is given ± twice its Monte Carlo error.")
    usual = "Sampling distributions" if others else "Sampling distribution"
    return _titled(sketch.drawn(), title, usual, [" ".join(key)])


@draw.register
def _study(study: Study, *, of: str | None, title: str | None, width: int) -> Figure:
    columns = [name for name in study.columns if name.endswith("efficiency")]
    factorial = "design" not in study.columns
    of = columns[-1 if factorial else 0] if of is None else one_of("of", of, columns)
    if not len(study):
        raise InputError("The study has no rows, so there is nothing to draw. Let it run longer.")
    basis = "cost" if of.startswith("cost") else "effort"
    sketch, key = (_factorial if factorial else _compared)(study, of, _room(width))
    key.insert(0, f"Above 1, adaptive sampling beats a conventional survey of equal {basis}.")
    usual = f"Efficiency at equal {basis}"
    return _titled(sketch.drawn(), title, usual, [" ".join(key), *study.notes])


def _compared(study: Study, of: str, width: int) -> tuple[Sketch, list[str]]:
    populations = len({*study["population"]})
    pooled, values, key = populations > _FEW_POPULATIONS, defaultdict(list), []
    for row in study:
        values["" if pooled else row["population"], row["design"], row["estimator"]].append(row)
    if len(values) > _MOST_ROWS:
        raise InputError(
            f"The figure would have {len(values):,} rows, but it holds {_MOST_ROWS}. "
            "Study fewer designs or estimators, or plot to_frame() yourself."
        )
    scores = []
    for (group, design, name), rows in values.items():
        label = LABELS.get(name, name) + ("" if all(row["exact"] for row in rows) else " †")
        scores.append(ScoreRow(group, design, label, name, [row[of] for row in rows]))
    if pooled:
        key.append(f"Pale dots are the {populations:,} populations; the number is their median.")
    if any(value > REACH or value < 1 / REACH for value in study[of]):
        key.append("An arrowhead marks a value beyond the axis.")
    if not all(study["exact"]):
        key.append("† From simulation.")
    return sketch_scores(scores, width), key


def _factorial(study: Study, of: str, width: int) -> tuple[Sketch, list[str]]:
    name, cases = of.partition("_")[0], defaultdict(list)
    for row in study:
        cases[f"spread {row['spread']:g}"].append((row["clusters"], row[of]))
    sketch = sketch_medians(cases, "expected number of clusters", name, width)
    return sketch, [
        f"Each point is the median for {LABELS[name]} over designs and numbers of offspring. "
        "The populations are generated."
    ]
