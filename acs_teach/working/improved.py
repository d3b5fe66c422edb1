"""The working of the estimators that average a plainer one: Rao–Blackwell and Murthy."""

import math
from itertools import permutations

import numpy as np

from ..errors import plural
from ..estimators import Estimator, Murthy
from ..estimators.kernels.polynomial import count_starts, sum_moments
from ..estimators.kernels.same_final_sample import alike, edge_cells, listed
from ..estimators.rao_blackwell import RaoBlackwell
from ..tables import Table
from .steps import Paragraph, Taken, explain, num


def _averaged(estimator: Estimator, taken: Taken, over: str) -> Paragraph:
    name, batch = estimator.plain.name, taken.draws[None, :]
    plain, improved = estimator.plain.estimate(batch), estimator.estimate(batch)
    lines = [
        f"{name}'s total in this sample = {num(plain.total[0])}",
        f"total = average of {name} = {num(improved.total[0])}",
    ]
    if not math.isnan(improved.variance[0]):
        lines.append(
            f"variance = average of [{name}'s variance estimate − ({name} − total)²] = "
            f"{num(improved.variance[0])}"
        )
    return Paragraph(f"Average {name} over {over}.", tuple(lines))


@explain.register
def _(estimator: RaoBlackwell, taken: Taken) -> list[Paragraph]:
    """These steps lead to the mean per cell, as in lesson 7."""
    if estimator.units.final.cell_of is None:
        step = Paragraph(
            "A unit that lies wholly within the clusters found could be swapped for another such "
            "unit, if every network is still found. Every other unit had to be drawn."
        )
        count = sum(len(rows) for rows, _ in listed(estimator.units, taken.draws[None, :]))
    else:
        step, count = _groups_of_cells(estimator, taken)
    t, batch, area = estimator.plain.name, taken.draws[None, :], estimator.units.area
    total, variance = estimator.estimate(batch)
    lines = [
        f"{t} for this start = {num(estimator.plain.estimate(batch).total[0] / area)}",
        f"{estimator.name} = average of {t} = {num(total[0] / area)}",
    ]
    if not math.isnan(variance[0]):
        lines.append(
            f"variance = average of {t}'s variance estimate − average of ({t} − {estimator.name})² "
            f"= {num(variance[0] / area**2)}"
        )
    text = f"Average {t} over the K = {plural(count, 'start')} with this same final sample."
    return [step, Paragraph(text, tuple(lines))]


def _groups_of_cells(estimator: Estimator, taken: Taken) -> tuple[Paragraph, int]:
    units, draws = estimator.units, taken.draws
    free = units.final.in_clusters(draws[None, :])
    _, found, inside = next(alike(units, draws[None, :], free))
    networks, lone, edges = units.networks, draws[~free[0]], edge_cells(units, found)
    sizes, spare = networks.sizes[found].tolist(), inside - len(found)
    # Give one cell of a group v = 1. Then the mean of Σv is its chance of being chosen.
    one = np.eye(len(sizes) + 1)
    chances = sum_moments(np.outer([len(edges), *sizes], np.ones(len(one))), one, one, spare).mean
    rows = [
        (taken.namer(networks)(k), int(networks.sizes[k]), networks.totals[k], chance)
        for k, chance in zip(found, chances[1:], strict=True)
    ]
    if len(edges):
        rows.append(("edge cells", len(edges), networks.y[edges].sum(), chances[0]))
    if len(lone):
        rows.append(("lone cells", len(lone), units.totals[lone].sum(), 1.0))
    text = (
        "Another start gives this final sample if it takes every lone cell, at least "
        "one cell of each network, and edge cells for any draws left over."
    )
    table = Table(("group", "cells", "total", "chance that a cell is initial"), rows)
    return Paragraph(text, table=table), count_starts(sizes, len(edges), spare)


@explain.register
def _(murthy: Murthy, taken: Taken) -> list[Paragraph]:
    steps = explain(murthy.plain, taken)
    if 1 < len(taken.draws) <= 4:  # few enough orders to read
        orders = np.array(list(permutations(taken.draws)))
        chance, totals = murthy.drawing.probabilities(orders), murthy.plain.estimate(orders).total
        places = map(" ".join, permutations(taken.places))
        rows = [row for row in zip(places, chance / chance.sum(), totals, strict=True) if row[1]]
        text = "These are the orders that could occur, each with its share of their probability."
        steps.append(Paragraph(text, table=Table(("order", "weight", "Raj's total"), rows)))
    over = "every order in which these same draws could occur, weighted by its probability"
    return [*steps, _averaged(murthy, taken, over)]
