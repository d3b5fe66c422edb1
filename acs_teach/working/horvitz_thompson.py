"""The working of the Horvitz–Thompson estimator."""

import math

import numpy as np

from ..arrays import Floats, Ints, Sets, members, set_sizes, support
from ..estimators import HorvitzThompson
from ..estimators.across_borders import CrossingDraws
from ..estimators.kernels.missing import EqualChances, FixedDraws, hit_chance
from ..tables import Table
from .steps import Namer, Paragraph, Taken, added_up, explain, num


def hit_by(values: Floats, triggers: Sets, draws: Ints) -> Ints:
    """The targets that are worth something, in the order found."""
    hit = np.array(list(dict.fromkeys(members(triggers.T.tocsr(), draws)[1].tolist())), np.intp)
    return hit[values[hit] != 0]


@explain.register
def _(ht: HorvitzThompson, taken: Taken) -> list[Paragraph]:
    (values, triggers), name = ht.targets, taken.namer(ht.units.networks)
    hit = hit_by(values, triggers, taken.draws)
    pi = hit_chance(ht.drawing.log_miss_sets(triggers[hit]))
    total = total_step([*map(name, hit)], values[hit], set_sizes(triggers)[hit], pi)
    return [chance_step(ht.drawing, taken.noun), total, *variance_steps(ht, taken, name)]


def chance_step(drawing: FixedDraws, noun: str) -> Paragraph:
    text = f"A network is found if any of the m {noun}s that lead to it is drawn. "
    text += "π is the chance of that."
    if isinstance(drawing, CrossingDraws):
        text += (
            " A network may lie in several units. If unit i is drawn, its n draws among N cells "
            "miss the network's m_{i} cells there with the chance q_{i}."
        )
        chosen = f"{drawing.m:,} of the {len(drawing.within.units):,} units"
        lines = (
            "q_{i} = C(N − m_{i}, n) / C(N, n)",
            f"π = 1 − the average of Π q_{{i}}, over all ways to draw {chosen}",
        )
        return Paragraph(text, lines)
    if not isinstance(drawing, EqualChances):
        return Paragraph(text)
    (units, *strata), n = drawing.units, drawing.n[0]
    if drawing.replace:
        return Paragraph(text, (f"π = 1 − (1 − m/N)ⁿ, with N = {units:,} and n = {n}",))
    chance = f"π = 1 − C(N − m, n) / C(N, n) = 1 − C({units:,} − m, {n}) / C({units:,}, {n})"
    if strata:
        chance = "π = 1 − Π_{h} C(N_{h} − m_{h}, n_{h}) / C(N_{h}, n_{h}), over the strata h"
    return Paragraph(f"{text} C(a, b) counts the ways to choose b things from a.", (chance,))


def total_step(
    names: list[str], y: Floats, m: Floats | Ints, pi: Floats, size: str = "m"
) -> Paragraph:
    rows = list(zip(names, y, m.tolist(), pi, y / pi, strict=True))
    terms = added_up(f"{num(each)}/{num(p)}" for each, p in zip(y, pi, strict=True))
    return Paragraph(
        "Divide each total y* by its π, once, however many draws found it. Edge cells count "
        "only if they were drawn, and zeros add nothing.",
        (f"total = Σ y*/π = {terms} = {num((y / pi).sum())}",),
        Table(("found", "y*", size, "π", "y*/π"), rows) if rows else None,
    )


def variance_steps(ht: HorvitzThompson, taken: Taken, name: Namer) -> list[Paragraph]:
    (values, triggers), draws = ht.targets, taken.draws
    variance = ht.estimate(draws[None, :]).variance[0]
    if math.isnan(variance):
        return []
    hit = hit_by(values, triggers, draws)
    formula = "variance = Σ_{k} Σ_{l} y*_{k} y*_{l} (1/(π_{k}π_{l}) − 1/π_{kl})"
    text = "The variance sums over pairs: π_{kl} is the chance of finding both, and π_{kk} = π_{k}."
    if not 0 < len(hit) <= 6:
        return [Paragraph(text, (f"{formula} = {num(variance)}",))]
    pi, rows = hit_chance(ht.drawing.log_miss_sets(triggers[hit])), []
    for a, b in zip(*np.triu_indices(len(hit)), strict=True):
        either = ht.drawing.log_miss_sets(support(triggers[[hit[a]]] + triggers[[hit[b]]]))
        both = pi[a] + pi[b] - hit_chance(either)[0]
        term = values[hit[a]] * values[hit[b]] * (1 / (pi[a] * pi[b]) - 1 / both)
        term = 0.0 if abs(both - pi[a] * pi[b]) < 1e-14 * both else term if a == b else 2 * term
        rows.append((f"{name(hit[a])} and {name(hit[b]) if a != b else 'itself'}", both, term))
    table = Table(("pair", "π_{kl}", "adds to the sum"), rows)
    return [Paragraph(text, (f"{formula} = {num(variance)}",), table)]
