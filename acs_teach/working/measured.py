"""The working of a second variable, a ratio, and a correction for detection."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats, members
from ..estimators import InitialSample, detection
from ..estimators.estimate import Estimate, settle
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.measurements import Measurements, linear_name
from ..population.measure import Measure
from ..tables import Table
from . import work_out
from .steps import Paragraph, Taken, Working, conclusion, num


def work_out_measured(sample: Measurements, name: str, measure: Measure, taken: Taken) -> Working:
    name = linear_name(sample.kinds, name, measure)
    estimate, (of, values) = sample.estimate(name, measure), sample.column(name, "of", measure.of)

    def usual(values: Floats) -> tuple[Estimate, list[Paragraph]]:
        result = sample.result(estimator := sample.estimator(name, values))
        return result, [*work_out(estimator, taken, replace(result, note=""), None).steps]

    if measure.to is not None:
        steps = _ratio(sample, name, measure, taken, estimate)
    elif measure.detection is None:
        opening = f"The counts decided the networks and their weights. Here y stands for {of}."
        steps = [Paragraph(f"{opening} {estimate.note}".strip()), *usual(values)[1]]
    elif not measure.corrected:
        steps = [Paragraph(f"Here y is what was detected. {estimate.note}"), *usual(values)[1]]
    elif isinstance(g := sample.chances(measure), float):
        found, steps = usual(values)
        opening = "First estimate from the detected counts, as if nothing had been missed."
        steps = [Paragraph(opening), *steps, _correction(found, g, estimate), conclusion(estimate)]
    else:
        scaled, luck = detection.values_by_cell(values, g)
        found, steps = usual(scaled)
        opening = "Here y is each detected count d, divided by its cell's chance of detection g."
        extra = _luck(found, float(sample.totals(name, luck).total[0]), estimate)
        steps = [Paragraph(opening), *steps, extra, conclusion(estimate)]
    return Working(name, tuple(steps))


def _correction(found: Estimate, g: float, estimate: Estimate) -> Paragraph:
    t, v, squared = found.total, found.var_total, f"{num(g)}²"
    text = (
        f"That total, t, is what a crew would detect in the whole area. It detects each individual "
        f"with the chance g = {num(g)}."
    )
    lines = [f"total = t / g = {num(t)} / {num(g)} = {num(estimate.total)}"]
    if not math.isnan(v):
        text += (
            f" The variance of t is v = cells² × that of the mean = {num(v)}. The second term "
            "below is the luck of detection."
        )
        lines.append(
            f"variance = v / g² + t (1 − g) / g² = {num(v)} / {squared} + {num(t)} × {num(1 - g)} "
            f"/ {squared} = {num(v / g**2)} + {num(t * (1 - g) / g**2)} = {num(estimate.var_total)}"
        )
    return Paragraph(text, tuple(lines))


def _luck(found: Estimate, luck: float, estimate: Estimate) -> Paragraph:
    text = (
        "The luck of detection adds to the variance of the total: it is the same estimator's "
        "total of the values d (1 − g) / g²."
    )
    line = f"variance = {num(found.var_total)} + {num(luck)} = {num(estimate.var_total)}"
    return Paragraph(text, () if math.isnan(found.var_total) else (line,))


def _ratio(
    sample: Measurements, name: str, measure: Measure, taken: Taken, estimate: Estimate
) -> list[Paragraph]:
    of, to, parts = sample.ratio_parts(name, measure)
    y, x, value, residual, variance = (float(part[0]) for part in parts)
    text = f"Estimate both totals by {name}, with the same weights. Here y is {of}, and x is {to}."
    table = _found(sample, name, measure, taken, value)
    steps = [Paragraph(text, (f"t(y) = {num(y)}", f"t(x) = {num(x)}"), table)]
    if math.isnan(value):
        return [*steps, Paragraph(estimate.note)]
    lines = [f"R = t(y) / t(x) = {num(y)} / {num(x)} = {num(value)}"]
    text = "Divide one by the other."
    if not math.isnan(variance):
        text += f" What x does not explain is e = y − R x, and v(e) is {name}'s variance for that."
        lines.append(
            f"variance of R = v(e) / t(x)² = {num(residual)} / {num(x)}² = {num(variance)}"
        )
    steps.append(Paragraph(text, tuple(lines)))
    if math.isnan(estimate.total):
        return [*steps, Paragraph(estimate.note)]
    known = num(sample.known_totals[to])
    lines = [f"total = R × τ_{{x}} = {num(value)} × {known} = {num(estimate.total)}"]
    if not math.isnan(variance):
        lines.append(f"variance = {known}² × {num(variance)} = {num(estimate.var_total)}")
    text = "Scale up by the true total of x, τ_{x}, which is known."
    return [*steps, Paragraph(text, tuple(lines)), conclusion(estimate)]


def _found(
    sample: Measurements, name: str, measure: Measure, taken: Taken, ratio: float
) -> Table | None:
    """Both totals of each network that the draws hit, for the estimators that add networks."""
    both = [sample.column(name, *each)[1] for each in (("of", measure.of), ("to", measure.to))]
    y, x = (sample.estimator(name, values).units for values in both)
    if name == InitialSample.name or type(y) is not InitialUnits:
        return None
    hit = dict.fromkeys(members(y.triggers.T.tocsr(), taken.draws[taken.draws >= 0])[1].tolist())
    totals = np.column_stack([y.networks.totals, x.networks.totals])
    e = settle(totals @ (1, -ratio), np.abs(totals[:, 0]))
    rows = [(taken.namer(y.networks)(k), *totals[k], e[k]) for k in hit if totals[k].any()]
    return Table(("found", "y*", "x*", "e*"), rows) if rows else None
