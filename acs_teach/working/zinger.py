"""The working of Zinger's estimator."""

import math

from ..estimators.zinger import Zinger
from .steps import Paragraph, Taken, explain, num, written_sum


@explain.register
def _(zinger: Zinger, taken: Taken) -> list[Paragraph]:
    batch, layout = taken.draws[None, :], zinger.drawing.first_among
    unit, outside, z1, z2, v2 = (float(part[0]) for part in zinger.parts(batch))
    total, variance = (float(part[0]) for part in zinger.estimate(batch))
    w, noun, weight = zinger.units.networks.w[taken.draws[1:]], layout.noun, zinger.drawing.weight
    rest, share = num(1 - weight), num(weight)
    second = [
        f"z_{{2}} = U + (N − M) × (Σ w) / e = {num(unit)} + {num(outside)} × ({written_sum(w)}) / "
        f"{max(len(w), 1)} = {num(z2)}"
    ]
    if len(w) > 1:
        second.append(
            f"v_{{2}} = (N − M)² (1 − e/(N − M)) s² / e = {num(outside)}² × "
            f"(1 − {len(w)}/{num(outside)}) × {num(w.var(ddof=1))} / {len(w)} = {num(v2)}"
        )
    lines = [
        f"total = (1 − λ) z_{{1}} + λ z_{{2}} = {rest} × {num(z1)} + {share} × {num(z2)} = "
        f"{num(total)}"
    ]
    if not math.isnan(variance):
        last = "0" if weight == 0.5 else f"({num(2 * weight - 1)}) × {num(v2)}"
        lines.append(
            f"variance = (1 − λ)² (z_{{1}} − z_{{2}})² + (2λ − 1) v_{{2}} = {rest}² × "
            f"({num(z1)} − {num(z2)})² + {last} = {num(variance)}"
        )
    return [
        Paragraph(
            f"A cell's value w is the mean of its network, and U is their sum over the {noun}. "
            f"The {noun} alone gives a first estimate.",
            (f"z_{{1}} = {noun}s × U = {layout.count:,} × {num(unit)} = {num(z1)}",),
        ),
        Paragraph(
            f"The e extra cells give a second: they stand for the N − M cells outside the {noun}.",
            tuple(second),
        ),
        Paragraph(f"Join the two with the weight λ = {share}, fixed beforehand.", tuple(lines)),
    ]
