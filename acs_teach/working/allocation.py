"""The working after adaptive allocation."""

import numpy as np

from ..estimators.allocation import MurthyAfterAllocation
from ..estimators.expansion import expand
from ..tables import Table
from .steps import Paragraph, Taken, added_up, explain, num, written_sum


@explain.register
def _(estimator: MurthyAfterAllocation, taken: Taken) -> list[Paragraph]:
    layout, batch = estimator.drawing.layout, taken.draws[None, :]
    (units,), cells = estimator.drawing.by_unit(batch)
    (unit, finds), noun = estimator.seen_in(units, cells), layout.noun
    (v, v_hat), y = estimator.within(units, cells), estimator.units.networks.y[cells] * (cells >= 0)
    sums = (y * finds).sum(axis=1), (y * ~finds).sum(axis=1)
    terms = [
        added_up(f"{num(d)} × {num(total)}" for d, total in ((d1, y1), (d0, y0)) if total)
        for d0, d1, y1, y0 in zip(*estimator.weights(unit), *sums, strict=True)
    ]
    places = [f"at {taken.seen.cell_at(cell)}" for cell in layout.first[units]]
    counts = (part.tolist() for part in (unit.size, unit.seen, unit.finds))
    table = Table(
        (noun, "N", "n", "finds", "Σ d y", "v"), zip(places, *counts, terms, v, strict=True)
    )
    m, count, ((total,), (between,)) = len(v), layout.count, expand(v[None, :], layout.count)
    scaled = f"Scale the m = {m:,} drawn up to all M = {count:,} {noun}s."
    lines = [f"total = M × (Σ v) / m = {count:,} × ({written_sum(v)}) / {m} = {num(total)}"]
    if estimator.bias:
        text = (
            f"Give each of the n cells seen in a {noun} of N the weight d = N/n, for its total v."
        )
        return [Paragraph(text, (), table), Paragraph(scaled, (*lines,))]

    first = Paragraph(
        f"Of the N cells in a {noun}, n were seen. Extra cells came only because the first n_{{1}} "
        "held a find, so a find is likelier than another cell to have been among those. Weight "
        f"each count by that chance, for the {noun}'s total v.",
        ("d = (N/n_{1}) × the chance that the cell was among the first n_{1}",),
        table,
    )
    if np.isnan(variance := estimator.estimate(batch).variance[0]):
        return [first, Paragraph(scaled, (*lines,))]
    line = (
        f"variance = M² (1 − m/M) s² / m + (M/m) Σ own = {num(between)} + {num(count / m)} × "
        f"({written_sum(v_hat)}) = {num(variance)}"
    )
    text = (
        "The v have the sample variance s², and each has a variance of its own, "
        "Σ_{i<j} (d_{ij} − d_{i}d_{j}) (y_{i} − y_{j})² over its cells."
    )
    return [first, Paragraph(scaled, (*lines,)), Paragraph(text, (line,))]
