"""The working of the estimators that average one value for each draw: t1, HH and the naive."""

import numpy as np

from ..arrays import Floats, Ints, Sets, members, set_sizes
from ..estimators import Estimator, HansenHurwitz, InitialSample, Naive, NaiveClusters
from ..estimators.expansion import Expansion, expand
from ..estimators.one_unit import OneUnitVariance
from ..tables import Table
from .steps import Namer, Paragraph, Taken, added_up, explain, num, written_sum


def expansion(values: Floats, units: int, replace: bool, symbol: str, noun: str) -> Paragraph:
    n, (total, variance) = len(values), expand(values[None, :], units, replace)
    lines = [
        f"total = N × (Σ {symbol}) / n = {units:,} × ({written_sum(values)}) / {n} = "
        f"{num(total[0])}"
    ]
    if n > 1:
        factor, figures = ("", "") if replace else (" (1 − n/N)", f" × (1 − {n}/{units:,})")
        lines.append(
            f"variance = N²{factor} s² / n = {units:,}²{figures} × {num(values.var(ddof=1))} / {n}"
            f" = {num(variance[0])}"
        )
    text = f"Scale the average of the n = {n} values up to all N = {units:,} {noun}s."
    return Paragraph(f"{text} Their sample variance is s²." if n > 1 else text, tuple(lines))


def shares(values: Floats, triggers: Sets, m: Ints, taken: Taken, name: Namer) -> Paragraph:
    """Each drawn unit's Hansen–Hurwitz share of targets that m units lead to."""
    draw, hit = members(triggers.T.tocsr(), taken.draws)
    draw, hit = draw[values[hit] != 0], hit[values[hit] != 0]
    rows = [
        (
            taken.places[i],
            ", ".join(name(k) for k in hit[draw == i][:10]),
            added_up(f"{num(values[k])}/{m[k]}" for k in hit[draw == i]),
            float((values / np.maximum(m, 1))[hit[draw == i]].sum()),
        )
        for i in np.unique(draw)
    ]
    text = (
        f"Share each total y* equally among the m {taken.noun}s that lead to it, and give each "
        "draw its shares, w. A draw that finds nothing has w = 0."
    )
    return Paragraph(text, table=Table(("draw", "finds", "y*/m", "w"), rows) if rows else None)


def network_shares(estimator: Estimator, taken: Taken) -> Paragraph:
    networks, triggers = estimator.units.networks, estimator.units.triggers
    return shares(networks.totals, triggers, set_sizes(triggers), taken, taken.namer(networks))


def expanded(estimator: Expansion, taken: Taken, symbol: str) -> Paragraph:
    values, drawing = estimator.values[taken.draws], estimator.drawing
    return expansion(values, drawing.units[0], drawing.replace, symbol, taken.noun)


@explain.register
def _(t1: InitialSample, taken: Taken) -> list[Paragraph]:
    if t1.drawing.strata:
        return _strata(t1, taken, "Each initial cell's value w is its own count.")
    rows = [row for row in zip(taken.places, t1.values[taken.draws], strict=True) if row[1]]
    text = f"Take each initial {taken.noun}'s own count y, and ignore every added cell."
    return [
        Paragraph(text, table=Table(("draw", "y"), rows) if rows else None),
        expanded(t1, taken, "y"),
    ]


@explain.register
def _(hh: HansenHurwitz, taken: Taken) -> list[Paragraph]:
    if hh.drawing.strata:
        text = (
            "Each initial cell's value w is its network's total y* times f/Σf, where f = n/N in "
            "a cell's stratum and Σf is over the network's cells. In one stratum that is y*/m."
        )
        return _strata(hh, taken, text)
    return [network_shares(hh, taken), expanded(hh, taken, "w")]


def _strata(estimator: Expansion, taken: Taken, text: str) -> list[Paragraph]:
    drawing = estimator.drawing
    sums = map(written_sum, np.split(estimator.values[taken.draws], np.cumsum(drawing.n)[:-1]))
    totals, variances = np.array(estimator.by_stratum(taken.draws[None, :]))[:, :, 0].T
    starts = [f"at {taken.seen.cell_at(cell)}" for cell in drawing.strata.first]
    rows = zip(starts, drawing.units, drawing.n, sums, totals, variances, strict=True)
    table = Table(("stratum", "N", "n", "Σ w", "total", "variance"), rows)
    each = ("stratum total = N × (Σ w) / n", "stratum variance = N² (1 − n/N) s² / n")
    lines = [f"total = {written_sum(totals)} = {num(totals.sum())}"]
    if not np.isnan(variances).any():
        lines.append(f"variance = {written_sum(variances)} = {num(variances.sum())}")
    return [
        Paragraph(text, each, table),
        Paragraph("Strata are drawn independently, so add.", (*lines,)),
    ]


@explain.register
def _(naive: Naive, taken: Taken) -> list[Paragraph]:
    batch, units = taken.draws[None, :], naive.units
    seen, size = units.final.total(batch, units.networks.y)[0], units.final.total(batch)[0]
    line = f"total = cells × (Σ y) / size = {units.area:,} × {num(seen)} / {num(size)}"
    line += f" = {num(naive.estimate(batch).total[0])}"
    return [Paragraph("Average every observed cell, however it got in.", (line,))]


@explain.register
def _(naive: NaiveClusters, taken: Taken) -> list[Paragraph]:
    means = naive.units.cluster_means[taken.draws]
    total = naive.estimate(taken.draws[None, :]).total.item()
    line = f"total = {naive.units.area:,} × ({written_sum(means)}) / {len(means)} = {num(total)}"
    text = "Average all the cells observed because of each draw, then average those averages."
    return [
        Paragraph(text, (line,), Table(("draw", "average"), zip(taken.places, means, strict=True)))
    ]


def one_unit_figures(result: OneUnitVariance, cells_per_unit: float) -> Floats:
    """Each group's mean per cell, or the difference within each pair."""
    if result.method == "split":
        return result.values * len(result.values) / cells_per_unit
    return np.abs(result.values)


def one_unit_formula(result: OneUnitVariance, units: int, area: int) -> str:
    """The variance estimate of the mean, in the notation of lesson 8."""
    figures, factor = one_unit_figures(result, area / units), f"(1 − 1/{units:,})"
    if result.method == "split":
        line = f"s² / p = {factor} × {num(figures.var(ddof=1))} / {len(figures)}"
    else:
        line = f"Σ d² / M² = {factor} × {num(float(figures @ figures))} / {num(area / units)}²"
    return f"variance = (1 − 1/N) {line} = {num(result.variance / area**2)}"


def one_unit(result: OneUnitVariance, taken: Taken, units: int) -> Paragraph:
    places = [[str(taken.seen.cell_at(cell)) for cell in group[:5]] for group in result.groups]
    names = [", ".join([*each[:4], "…"] if len(each) > 4 else each) for each in places]
    if result.method == "split":
        text = "Treat p groups of the unit's cells as p samples, whose means have the sample "
        text += "variance s². Groups in one network divide its share."
    else:
        text = "Take the difference d within each pair. Cells in one network divide its share."
    columns, area = ("cells", "mean" if result.method == "split" else "d"), taken.seen.size
    table = Table(columns, zip(names, one_unit_figures(result, area / units), strict=True))
    return Paragraph(text, (one_unit_formula(result, units, area),), table)
