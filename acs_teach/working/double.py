"""The working of Horvitz–Thompson after double sampling."""

import math

import numpy as np

from ..estimators.double import DoubleHorvitzThompson
from ..estimators.kernels.missing import hit_chance
from ..tables import Table
from .horvitz_thompson import chance_step
from .steps import Paragraph, Taken, added_up, explain, num


@explain.register
def _(ht: DoubleHorvitzThompson, taken: Taken) -> list[Paragraph]:
    batch, rule, name = taken.draws[None, :], ht.drawing, taken.namer(ht.units.networks)
    each, (total, variance) = ht.networks(batch), ht.estimate(batch)
    shown = each.kept & ((each.y != 0) | (each.m > rule.r))
    labels, m, y, v = (part[shown] for part in (each.found.labels, each.m, each.y, each.v))
    count, c = int(each.found.K[0]), int(each.found.c[0])
    pi = hit_chance(ht.log_q(m)) * c / count

    def counts(label: int) -> str:
        values = taken.seen.counts.ravel()[ht.units.networks.label == label]
        return added_up(map(num, values[~np.isnan(values)]))

    names = [*map(name, labels)]
    rows = list(zip(names, m.tolist(), map(counts, labels), y, v, strict=True))
    e = "y − b x" if rule.slope else "y"
    text = (
        f"A network of more than r = {rule.r} cells was counted in only r of them, so its total is "
        "itself an estimate ŷ, with the variance v. A smaller one was counted whole."
    )
    formulas = [f"ŷ = m × (the mean of {e})", f"v = m² (1 − r/m) s² / r, where s² is that of {e}"]
    if rule.slope:
        formulas[0] += f" + b x*, where b = {num(rule.slope)} and x* is the cheap variable's total"
    steps = [
        Paragraph(
            text, (*formulas,), Table(("found", "m", "Σ y", "ŷ", "v"), rows) if rows else None
        ),
        chance_step(rule.first, taken.noun),
    ]
    text, symbol = "Divide each ŷ by its π. Zeros add nothing.", "π"
    if c < count:
        text = f"Only {c} of the {count} networks found were kept, so each has the chance "
        text, symbol = f"{text}p = π × {c}/{count} of being counted. Divide each ŷ by that.", "p"
    terms = added_up(f"{num(a)}/{num(p)}" for a, p in zip(y, pi, strict=True))
    steps.append(Paragraph(text, (f"total = Σ ŷ/{symbol} = {terms} = {num(total[0])}",)))
    if math.isnan(variance[0]):
        return steps
    within, p = float((v / pi).sum()), symbol
    line = (
        f"variance = Σ_{{k}} Σ_{{l}} ŷ_{{k}} ŷ_{{l}} (1/({p}_{{k}}{p}_{{l}}) − 1/{p}_{{kl}}) + "
        f"Σ v/{p} = {num(variance[0] - within)} + {num(within)} = {num(variance[0])}"
    )
    text = "The variance is HT's usual sum over pairs, and what counting only a part has added."
    return [*steps, Paragraph(text, (line,))]
