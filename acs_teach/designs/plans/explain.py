"""The working for the three mechanisms. Every result shown comes from the estimators."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Floats, Ints, Sets, members, set_sizes, support
from ...estimators import ordered
from ...estimators.chances import hit_chance
from ...estimators.estimate import Totals
from ...estimators.expansion import expand
from ...estimators.stopping import Stopped
from ...estimators.triggers import HorvitzThompson
from ...population.networks import Networks
from ...tables import Table
from .working import Step, Taken, added_up, num, written_sum

Namer = Callable[[int], str]


def network_namer(networks: Networks, taken: Taken) -> Namer:
    family = networks.members
    return lambda k: taken.network(k, family.indices[family.indptr[k]])


def expansion(values: Floats, units: int, replace: bool, symbol: str, noun: str) -> Step:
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
    return Step(text + " Their sample variance is s²." * (n > 1), tuple(lines))


def shares(
    values: Floats,
    triggers: Sets,
    draws: Ints,
    names: Sequence[str],
    thing: Namer,
    noun: str,
    m: Ints | None = None,
) -> Step:
    """Each drawn unit's Hansen–Hurwitz share. `m` overrides the sizes of the trigger sets."""
    m = set_sizes(triggers) if m is None else m
    draw, hit = members(triggers.T.tocsr(), draws)
    draw, hit = draw[values[hit] != 0], hit[values[hit] != 0]
    rows = [
        (
            names[i],
            ", ".join(thing(k) for k in hit[draw == i][:10]),
            added_up(f"{num(values[k])}/{m[k]}" for k in hit[draw == i]),
            float((values / np.maximum(m, 1))[hit[draw == i]].sum()),
        )
        for i in np.unique(draw)
    ]
    text = (
        f"Share each total y* equally among the m {noun}s that lead to it, and give each draw "
        "its shares, w. A draw that finds nothing has w = 0."
    )
    return Step(text, table=Table(("draw", "finds", "y*/m", "w"), rows) if rows else None)


def _things_hit(values: Floats, triggers: Sets, draws: Ints) -> Ints:
    hit = np.array(list(dict.fromkeys(members(triggers.T.tocsr(), draws)[1].tolist())), np.intp)
    return hit[values[hit] != 0]


def horvitz_thompson(
    ht: HorvitzThompson,
    values: Floats,
    triggers: Sets,
    draws: Ints,
    thing: Namer,
    noun: str,
    m: Ints | None = None,
) -> list[Step]:
    """HT's table of things and its sum. `m` overrides the sizes of the trigger sets."""
    hit = _things_hit(values, triggers, draws)
    if m is None:
        m, pi = set_sizes(triggers)[hit], hit_chance(ht.draws.log_miss_sets(triggers[hit]))
    else:
        m, pi = m[hit], hit_chance(ht.draws.log_miss(hit, m[hit]))
    rows = list(zip(map(thing, hit), values[hit], m.tolist(), pi, values[hit] / pi, strict=True))
    (units, *strata), n = ht.draws.units, ht.draws.n[0]
    if strata:
        chance = "π = 1 − Π_{h} C(N_{h} − m_{h}, n_{h}) / C(N_{h}, n_{h}), over the strata h"
    elif ht.draws.replace:
        chance = f"π = 1 − (1 − m/N)ⁿ, with N = {units:,} and n = {n}"
    else:
        chance = f"π = 1 − C(N − m, n) / C(N, n) = 1 − C({units:,} − m, {n}) / C({units:,}, {n})"
    terms = added_up(f"{num(y)}/{num(p)}" for y, p in zip(values[hit], pi, strict=True))
    table = Table(("found", "y*", "m", "π", "y*/π"), rows) if rows else None
    return [
        Step(
            f"A network is found if any of the m {noun}s that lead to it is drawn. π is the chance "
            "of that." + " C(a, b) counts the ways to choose b things from a." * ("C(" in chance),
            (chance,),
        ),
        Step(
            "Divide each total y* by its π, once, however many draws found it. Edge cells count "
            "only if they were drawn, and zeros add nothing.",
            (f"total = Σ y*/π = {terms} = {num((values[hit] / pi).sum())}",),
            table,
        ),
    ]


def horvitz_thompson_variance(
    ht: HorvitzThompson, values: Floats, triggers: Sets, draws: Ints, thing: Namer
) -> list[Step]:
    variance = ht.estimate(draws[None, :]).variance[0]
    if math.isnan(variance):
        return []
    hit = _things_hit(values, triggers, draws)
    formula = "variance = Σ_{k} Σ_{l} y*_{k} y*_{l} (1/(π_{k}π_{l}) − 1/π_{kl})"
    text = "The variance sums over pairs: π_{kl} is the chance of finding both, and π_{kk} = π_{k}."
    if not 0 < len(hit) <= 6:
        return [Step(text, (f"{formula} = {num(variance)}",))]
    pi, rows = hit_chance(ht.draws.log_miss_sets(triggers[hit])), []
    for a, b in zip(*np.triu_indices(len(hit)), strict=True):
        either = ht.draws.log_miss_sets(support(triggers[[hit[a]]] + triggers[[hit[b]]]))
        both = pi[a] + pi[b] - hit_chance(either)[0]
        term = values[hit[a]] * values[hit[b]] * (1 / (pi[a] * pi[b]) - 1 / both)
        term = 0.0 if abs(both - pi[a] * pi[b]) < 1e-14 * both else term * (1 + (a != b))
        rows.append((f"{thing(hit[a])} and {thing(hit[b]) if a != b else 'itself'}", both, term))
    table = Table(("pair", "π_{kl}", "adds to the sum"), rows)
    return [Step(text, (f"{formula} = {num(variance)}",), table)]


def raj(sequence: ordered.Sequence, names: Sequence[str], finds: Sequence[str]) -> list[Step]:
    removed, left, value = (part[0] for part in sequence)
    z, n, (total, variance) = sequence.z[0], len(removed), ordered.raj(sequence)
    pad = n - len(names)
    columns = ([*names, *["none left"] * pad], [*finds, *[""] * pad], removed, left, value, z)
    lines = [f"total = (Σ z) / n = ({written_sum(z)}) / {n} = {num(total[0])}"]
    if n > 1:
        lines.append(f"variance = s²(z) / n = {num(z.var(ddof=1))} / {n} = {num(variance[0])}")
    return [
        Step(
            "Each draw makes its own estimate z: what earlier draws removed is known, and this "
            "draw's value w stands for all that is left.",
            ("z = removed + left × w",),
            Table(("draw", "finds", "removed", "left", "w", "z"), zip(*columns, strict=True)),
        ),
        Step("Raj's estimate is their average.", tuple(lines)),
    ]


def stopped(sample: Stopped, names: Sequence[str], symbol: str, noun: str) -> list[Step]:
    values, last, weights = sample.values[0], sample.last[0], sample.weights[0]
    n, lasts, (total, variance) = len(names), int(last.sum()), sample.murthy()
    rows = zip(names, values, np.where(last, "yes", "no").tolist(), weights, strict=False)
    terms = (f"{num(d)} × {num(v)}" for d, v in zip(weights, values, strict=True) if v)
    weight = (
        f"d = N (l − L) / (l (n − 1)) = {sample.units:,} × ({lasts} − L) / ({lasts} × {n - 1})"
        if n > 1
        else f"d = N = {sample.units:,}"
    )
    lines = [f"total = Σ d {symbol} = {added_up(terms)} = {num(total[0])}"]
    if not math.isnan(variance[0]):
        difference = f"({symbol}_{{i}} − {symbol}_{{j}})²"
        lines.append(
            f"variance = Σ_{{i<j}} (d_{{ij}} − d_{{i}}d_{{j}}) {difference} = {num(variance[0])}"
        )
    return [
        Step(
            f"A {noun} could have been the last (L = 1) if the survey would have gone on without "
            f"it; in a sample of the least size, all could. Here l = {lasts} of n = {n} could.",
            (weight,),
            Table(("draw", symbol, "could be last", "d"), rows),
        ),
        Step(
            f"Weight each {noun} by its d. A pair's weight d_{{ij}} is found likewise.", (*lines,)
        ),
    ]


def averaged(plain: Totals, improved: Totals, name: str, over: str) -> Step:
    """A Rao–Blackwell or Murthy average of a simpler estimator."""
    lines = [
        f"{name}'s total in this sample = {num(plain.total[0])}",
        f"total = average of {name} = {num(improved.total[0])}",
    ]
    if not math.isnan(improved.variance[0]):
        lines.append(
            f"variance = average of [{name}'s variance estimate − ({name} − total)²] = "
            f"{num(improved.variance[0])}"
        )
    return Step(f"Average {name} over {over}.", tuple(lines))
