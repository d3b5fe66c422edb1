"""The working when units are drawn in turn: Raj, stopping rules and two stages."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import members
from ..estimators.as_if_fixed import AsIfFixed
from ..estimators.kernels.stopping import Stopped
from ..estimators.murthy import MurthyAfterStopping
from ..estimators.raj import Raj, RajAfterRemoval
from ..estimators.two_stage import TwoStageMurthy
from ..tables import Table
from .averages import expansion, network_shares
from .steps import Paragraph, Taken, added_up, explain, num, written_sum

_REMOVES = {"units": "own cells", "networks": "network", "clusters": "network and edge cells"}


@explain.register
def _(raj: Raj, taken: Taken) -> list[Paragraph]:
    return [network_shares(raj, taken), *_raj(raj, taken)]


@explain.register
def _(raj: RajAfterRemoval, taken: Taken) -> list[Paragraph]:
    text = "A cell's value w is the mean of its network. Each draw removes its "
    text += _REMOVES[raj.drawing.of]
    if taken.layout:
        text += f". The first is one of {taken.layout.count:,} {taken.layout.noun}s, "
        text += "and its w is the sum over its cells"
    return [Paragraph(text + "."), *_raj(raj, taken)]


def _raj(raj: Raj, taken: Taken) -> list[Paragraph]:
    batch, name = taken.draws[None, :], taken.namer(raj.units.networks)
    terms, (total, variance) = raj.terms(batch), raj.estimate(batch)
    z, n = terms.z[0], terms.z.shape[1]
    draw, hit = members(raj.units.final.incidence.by_unit, taken.draws)
    places = taken.places + ["none left" for _ in range(len(taken.places), n)]
    finds = [", ".join(map(name, hit[draw == i][:10])) for i in range(n)]
    columns = (places, finds, *(part[0] for part in terms), z)
    lines = [f"total = (Σ z) / n = ({written_sum(z)}) / {n} = {num(total[0])}"]
    if n > 1:
        lines.append(f"variance = s²(z) / n = {num(z.var(ddof=1))} / {n} = {num(variance[0])}")
    return [
        Paragraph(
            "Each draw makes its own estimate z: what earlier draws removed is known, and this "
            "draw's value w stands for all that is left.",
            ("z = removed + left × w",),
            Table(("draw", "finds", "removed", "left", "w", "z"), zip(*columns, strict=True)),
        ),
        Paragraph("Raj's estimate is their average.", tuple(lines)),
    ]


@explain.register
def _(murthy: MurthyAfterStopping, taken: Taken) -> list[Paragraph]:
    networks = murthy.units.networks
    names = [
        f"{place} in {taken.network(networks.label[cell], cell)}" if networks.meets[cell] else place
        for place, cell in zip(taken.places, taken.draws, strict=True)
    ]
    first = Paragraph("Each drawn cell's value w is the mean of its network.")
    return [first, *_weights(murthy.stopped(taken.draws[None, :]), names, "w", "cell")]


@explain.register
def _(estimator: AsIfFixed, taken: Taken) -> list[Paragraph]:
    return explain(estimator.of_size(len(taken.draws)), taken)


def _weights(sample: Stopped, names: Sequence[str], symbol: str, noun: str) -> list[Paragraph]:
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
        Paragraph(
            f"A {noun} could have been the last (L = 1) if the survey would have gone on without "
            f"it; in a sample of the least size, all could. Here l = {lasts} of n = {n} could.",
            (weight,),
            Table(("draw", symbol, "could be last", "d"), rows),
        ),
        Paragraph(
            f"Weight each {noun} by its d. A pair's weight d_{{ij}} is found likewise.", (*lines,)
        ),
    ]


@explain.register
def _(estimator: TwoStageMurthy, taken: Taken) -> list[Paragraph]:
    layout, batch = estimator.drawing.within.strata, taken.draws[None, :]
    (stopped, within, units), noun = estimator.stages(batch), layout.noun
    first = Paragraph(
        f"Within each {noun}, HT estimates its total v. A network of m cells there is found "
        f"with probability π, where N and n count that {noun}'s cells and draws.",
        ("π = 1 − C(N − m, n) / C(N, n)", "v = Σ y*/π"),
        explain(estimator.within, taken)[1].table,
    )
    if estimator.drawing.limit:
        names = [f"{noun} at {taken.seen.cell_at(cell)}" for cell in layout.first[units[0]]]
        steps = [first, *_weights(stopped, names, "v", noun)]
    else:
        steps = [first, expansion(stopped.values[0], layout.count, False, "v", noun)]
    if not np.isnan(variance := estimator.estimate(batch).variance[0]):
        pairs = zip(stopped.weights[0], within[0], strict=True)
        terms = added_up(f"{num(d)} × {num(v)}" for d, v in pairs if v)
        line = f"variance = {num(stopped.murthy().variance[0])} + {terms} = {num(variance)}"
        steps.append(
            Paragraph(f"Add each {noun}'s own HT variance estimate, times its weight.", (line,))
        )
    return steps
