"""The working when the search is not the usual one: its threshold is drawn, or it is cut off."""

import numpy as np

from ..errors import ordinal
from ..estimators.limited_waves import HansenHurwitzWithinWaves
from ..estimators.order_statistics import (
    AboveCutoff,
    HansenHurwitzAboveCutoff,
    spread_within,
    within_sums,
)
from ..tables import Table
from .averages import expanded
from .steps import Paragraph, Taken, explain, num


@explain.register
def _(estimator: AboveCutoff, taken: Taken) -> list[Paragraph]:
    drawing, batch = estimator.drawing, taken.draws[None, :]
    cutoff, rank = float(drawing.cutoffs(batch)[0]), drawing.r + 1
    units = drawing.units_above(cutoff)
    ranked = [*map(num, np.sort(drawing.counts[taken.draws])[::-1][: rank + 1])]
    shown = ranked if len(ranked) <= 10 else [*ranked[:4], "…", *ranked[-3:]]
    more = ", …" if drawing.n > rank + 1 else ""
    first = Paragraph(
        f"With r = {drawing.r:,}, the cutoff c is the {ordinal(rank)} largest initial count. The "
        "networks are those of the cells with more than c.",
        (f"counts: {', '.join(shown)}{more}", f"c = {num(cutoff)}"),
    )
    usual = estimator.as_usual(units)
    steps = [first, *explain(usual, taken)]
    if not isinstance(estimator, HansenHurwitzAboveCutoff):
        return steps

    networks, s = units.networks, spread_within(units)
    found, times = np.unique(networks.label[units.cells.indices[taken.draws]], return_counts=True)
    rows = [
        (taken.namer(networks)(k), int(networks.sizes[k]), int(a), s[k])
        for k, a in zip(found, times, strict=True)
        if networks.sizes[k] > 1
    ]
    if not rows:
        return steps
    (a,), (b,) = within_sums(units, batch)
    lines = (
        f"A = Σ a S = {num(a)}",
        f"B = Σ a S (m − a)/(m − 1) = {num(b)}",
        f"variance = {num(usual.estimate(batch).variance[0])} + N (N − n)(A − B/n) / (n (n − 1)) − "
        f"(N/n)² B = {num(estimator.estimate(batch).variance[0])}",
    )
    text = (
        "That variance is for a fixed threshold. Correct it from each network's m cells, its a "
        "draws, and S, the mean square of its counts about their mean."
    )
    return [*steps, Paragraph(text, lines, Table(("network", "m", "a", "S"), rows))]


@explain.register
def _(hh: HansenHurwitzWithinWaves, taken: Taken) -> list[Paragraph]:
    totals, sizes = (part[taken.draws] for part in hh.units.patch_sums)
    every = zip(taken.places, totals, sizes.tolist(), hh.values[taken.draws], strict=True)
    rows = [row for row in every if row[1]]
    text = (
        f"The search stops after wave {hh.units.waves:,}. A draw that meets the condition takes "
        "as its w the mean of the cells within its own reach that meet it. Any other draw takes "
        "its own count."
    )
    table = Table(("draw", "total", "cells", "w"), rows) if rows else None
    return [Paragraph(text, (), table), expanded(hh, taken, "w")]
