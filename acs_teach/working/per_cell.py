"""t1, t2, t3 and the naive mean after a simple random start, worked as the lessons write them.

Each arrives at the mean per cell, and only then scales up to the total.
"""

import math
from typing import Any

import numpy as np

from ..arrays import Floats, set_sizes
from ..estimators.base import Estimator
from ..estimators.estimate import Estimate
from ..estimators.expansion import Expansion
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..estimators.initial_sample import InitialSample
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.kernels.missing import EqualChances, hit_chance
from ..estimators.naive import Naive
from ..tables import Table
from .averages import network_shares
from .horvitz_thompson import chance_step, hit_by, variance_steps
from .steps import Paragraph, Taken, added_up, num, written_sum

SYMBOLS = {
    InitialSample: InitialSample.name,
    HansenHurwitz: "t2",
    HorvitzThompson: "t3",
    Naive: "naive mean",
}
_MOST_DRAWS = 12  # of more than these, the draws that are worth nothing share one row


def applies(estimator: Estimator) -> bool:
    drawing = estimator.drawing
    plain = type(estimator) in SYMBOLS and type(estimator.units) is InitialUnits
    return plain and isinstance(drawing, EqualChances) and not drawing.strata


def explain(estimator: Estimator, taken: Taken, estimate: Estimate) -> list[Paragraph]:
    """The steps to the mean and its variance estimate."""
    if isinstance(estimator, HorvitzThompson):
        return _weighted(estimator, taken, estimate)
    if isinstance(estimator, Expansion):
        return _averaged(estimator, taken, estimate)
    final, batch = estimator.units.final, taken.draws[None, :]
    seen, size = final.total(batch, estimator.units.networks.y)[0], final.total(batch)[0]
    line = f"naive mean = (Σ y) / cells observed = {num(seen)} / {num(size)} = {num(estimate.mean)}"
    return [Paragraph("Average every observed cell, however it got in.", (line,))]


def conclusion(estimator: Estimator, estimate: Estimate) -> Paragraph:
    symbol = SYMBOLS.get(type(estimator), estimator.name)
    lines = [
        f"total = cells × {symbol} = {estimate.cells:,} × {num(estimate.mean)} "
        f"= {num(estimate.total)}"
    ]
    text = "Last, the total."
    if not math.isnan(estimate.se_mean):
        text = "Last, the standard error of the mean, and the total."
        lines.insert(0, f"SE = √variance = √{num(estimate.var_mean)} = {num(estimate.se_mean)}")
    return Paragraph(f"{text} {estimate.note}".strip(), tuple(lines))


def _unit_size(estimator: Estimator, taken: Taken) -> tuple[float, str]:
    """M, and a sentence that brings it in. Single cells need none."""
    size = estimator.units.area / estimator.drawing.units[0]
    if taken.layout is None:
        return size, ""
    uneven = " on average" if np.ptp(taken.layout.sizes) else ""
    return size, f" A {taken.noun} has M = {num(size)} cells{uneven}."


def _by_draw(heads: tuple[str, ...], rows: list[tuple[Any, ...]], values: Floats) -> Table:
    if len(rows) > _MOST_DRAWS and (zeros := int((values == 0).sum())) > 1:
        rows = [row for row, value in zip(rows, values, strict=True) if value]
        rows.append((f"{zeros:,} draws", *[None] * (len(heads) - 2), 0.0))
    return Table(heads, rows)


def _values_step(estimator: Expansion, taken: Taken, values: Floats) -> Paragraph:
    if isinstance(estimator, InitialSample):
        text = f"Take each initial {taken.noun}'s own count y, and ignore every added cell."
        rows: list[tuple[Any, ...]] = list(zip(taken.places, values, strict=True))
        return Paragraph(text, table=_by_draw(("draw", "y"), rows, values))
    if taken.layout:
        return network_shares(estimator, taken)
    networks, cells = estimator.units.networks, np.flatnonzero(taken.seen.inside)[taken.draws]
    labels = networks.label[cells]
    names = [taken.network(k, 0) if k in taken.letters else "alone" for k in labels.tolist()]
    sizes = set_sizes(estimator.units.triggers)[labels].tolist()
    rows = list(zip(taken.places, names, networks.totals[labels], sizes, values, strict=True))
    text = "Give each draw the mean of its network: the total y*, shared among its m cells."
    return Paragraph(text, table=_by_draw(("draw", "network", "y*", "m", "w = y*/m"), rows, values))


def _averaged(estimator: Expansion, taken: Taken, estimate: Estimate) -> list[Paragraph]:
    values, t = estimator.values[taken.draws], SYMBOLS[type(estimator)]
    v = "y" if isinstance(estimator, InitialSample) else "w"
    n, units, (size, about_size) = (
        len(values),
        estimator.drawing.units[0],
        _unit_size(estimator, taken),
    )
    divisor, figure, center = (
        ("(nM)", f"({n} × {num(size)})", f"M {t}") if about_size else ("n", n, t)
    )
    mean = f"{t} = (Σ {v}) / {divisor} = ({written_sum(values)}) / {figure} = {num(estimate.mean)}"
    steps = [
        _values_step(estimator, taken, values),
        Paragraph(f"Average over the n = {n} draws, zeros too.{about_size}", (mean,)),
    ]
    if n == 1:
        return steps
    spread, replace = num(values.var(ddof=1)), estimator.drawing.replace
    factor, figures = ("", "") if replace else ("(1 − n/N) ", f"(1 − {n}/{units:,}) × ")
    if about_size:
        divisor, figure = "(nM²)", f"({n} × {num(size)}²)"
    lines = (
        f"s² = Σ ({v} − {center})² / (n − 1) = {spread}",
        f"variance = {factor}s² / {divisor} = {figures}{spread} / {figure} = "
        f"{num(estimate.var_mean)}",
    )
    text = f"The spread of the draws, among N = {units:,} {taken.noun}s, gives the variance of {t}."
    return [*steps, Paragraph(text, lines)]


def _weighted(ht: HorvitzThompson, taken: Taken, estimate: Estimate) -> list[Paragraph]:
    (totals, triggers), name = ht.targets, taken.namer(ht.units.networks)
    hit = hit_by(totals, triggers, taken.draws)
    y, pi = totals[hit], hit_chance(ht.drawing.log_miss_sets(triggers[hit]))
    rows = list(zip(map(name, hit), y, set_sizes(triggers)[hit].tolist(), pi, y / pi, strict=True))
    terms = added_up(f"{num(each)}/{num(p)}" for each, p in zip(y, pi, strict=True))
    about_size, cells = _unit_size(ht, taken)[1], f"{estimate.cells:,}"
    divisor = "(NM)" if about_size else "N"
    steps = [
        chance_step(ht.drawing, taken.noun),
        Paragraph(
            "Divide each total y* by its π, once, however many draws found it. Zeros add nothing."
            f"{about_size}",
            (f"t3 = (Σ y*/π) / {divisor} = ({terms}) / {cells} = {num(estimate.mean)}",),
            Table(("found", "y*", "m", "π", "y*/π"), rows) if rows else None,
        ),
    ]
    variance = (
        "variance = Σ_{k} Σ_{l} y*_{k} y*_{l} (1/(π_{k}π_{l}) − 1/π_{kl}) "
        f"/ {divisor}² = {num(estimate.var_total)} / {cells}² = {num(estimate.var_mean)}"
    )
    return steps + [
        Paragraph(s.text, (variance,), s.table) for s in variance_steps(ht, taken, name)
    ]
