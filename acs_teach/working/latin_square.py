"""The working after a Latin square and one more cell."""

import numpy as np

from ..arrays import members, set_sizes
from ..estimators.kernels.missing import hit_chance
from ..estimators.kernels.rooks import rook_numbers
from ..estimators.latin_square import HansenHurwitzInSquare, HorvitzThompsonInSquare
from ..tables import Table
from .averages import network_shares
from .horvitz_thompson import hit_by, total_step, variance_steps
from .steps import Paragraph, Taken, explain, num, written_sum


@explain.register
def _(ht: HorvitzThompsonInSquare, taken: Taken) -> list[Paragraph]:
    (y, triggers), name, k = ht.targets, taken.namer(ht.units.networks), ht.drawing.side
    hit = hit_by(y, triggers, taken.draws)
    m, pi = set_sizes(triggers)[hit], hit_chance(ht.drawing.log_miss_sets(triggers[hit]))
    rows = []
    for network in hit[(m > 1) & (m < k * k - k)]:  # A larger one is always found.
        r = rook_numbers(ht.drawing.board(members(triggers, np.array([network]))[1]))
        shown = ", ".join(map(num, r[:7]))
        rows.append((name(network), f"{shown}, …" if len(r) > 7 else shown))
    chance = Paragraph(
        "A network's chance π depends on its shape, since the square takes only one cell from any "
        "row or column. r_{j} counts the ways to choose j of its m cells with no two in a line.",
        (f"π = 1 − (1 − m/(K² − K)) × Σ_{{j}} (−1)ʲ r_{{j}} (K − j)!/K!, with K = {k}",),
        Table(("network", "r_{0}, r_{1}, …"), rows) if rows else None,
    )
    return [chance, total_step([*map(name, hit)], y[hit], m, pi), *variance_steps(ht, taken, name)]


@explain.register
def _(hh: HansenHurwitzInSquare, taken: Taken) -> list[Paragraph]:
    batch, k = taken.draws[None, :], hh.drawing.side
    (total, variance), products = hh.estimate(batch), hh.products(batch)[:, 0]
    w = written_sum(hh.units.networks.w[taken.draws])
    kinds = ("a cell and itself", "in one row or column", "in no common line")
    chances = (hh.drawing.pi, *hh.drawing.pair_chances)
    return [
        network_shares(hh, taken),
        Paragraph(
            f"All K² = {k * k:,} cells have the same chance, π = (K + 1)/K², so average the draws.",
            (f"total = K² × (Σ w) / (K + 1) = {k * k:,} × ({w}) / {k + 1} = {num(total[0])}",),
        ),
        Paragraph(
            "Two cells in a line are seldom drawn together, so the usual variance does not hold. "
            "Sum over ordered pairs of draws, each with its chance π_{ij} of being drawn.",
            (f"variance = Σ w_{{i}}w_{{j}} (1/π² − 1/π_{{ij}}) = {num(variance[0])}",),
            Table(
                ("pairs", "π_{ij}", "Σ w_{i}w_{j}", "adds to the sum"),
                zip(kinds, chances, products, hh.coefficients * products, strict=True),
            ),
        ),
    ]
