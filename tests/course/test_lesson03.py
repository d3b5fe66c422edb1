"""The numbers in lesson 3."""

from itertools import product
from math import comb, sqrt
from statistics import fmean, variance

import pytest
from course.by_hand import as_counts, cluster, counts_of, outcomes, read_picture, text_of

from acs_teach.course.contents import outline

MEADOW, TEXT = counts_of("thompson1991"), text_of(3)
QUESTIONS = outline("03-three-estimators").questions


def network(counts, cell, threshold=1):
    found = frozenset(c for c in cluster(counts, cell, threshold) if counts[c] >= threshold)
    return found or frozenset([cell])


def chance(size, n, cells=400):
    return 1 - comb(cells - size, n) / comb(cells, n)


def hh(counts, draws, threshold=1):
    return fmean(fmean(counts[c] for c in network(counts, d, threshold)) for d in draws)


def ht(counts, draws, threshold=1):
    hit, cells = {network(counts, d, threshold) for d in draws}, len(counts)
    return sum(sum(map(counts.get, k)) / chance(len(k), len(draws), cells) for k in hit) / cells


def deviations(n):
    """The true standard deviations of t1, t2 and t3."""
    leveled = [hh(MEADOW, [cell]) for cell in MEADOW]
    first = [sqrt((1 / n - 1 / 400) * variance(v)) for v in (MEADOW.values(), leveled)]
    patches = {network(MEADOW, cell) for cell, y in MEADOW.items() if y}
    third = 0
    for a, b in product(patches, repeat=2):
        pa, pb = chance(len(a), n), chance(len(b), n)
        both = pa + pb - chance(len(a | b), n)
        third += sum(map(MEADOW.get, a)) * sum(map(MEADOW.get, b)) * (both / (pa * pb) - 1)
    return *first, sqrt(third) / 400


def test_two_ways_in():
    thick, thin = [(3, 15), (11, 11)], [(4, 16), (11, 11)]
    assert [MEADOW[cell] for cell in (*thick, *thin)] == [38, 0, 1, 0]
    assert "t1 fell from 19 to 0.5" in TEXT
    assert cluster(MEADOW, thick[0]) == cluster(MEADOW, thin[0])
    patch = [MEADOW[cell] for cell in network(MEADOW, thick[0])]
    assert f"w = {sum(patch)}/{len(patch)} = {fmean(patch):g}" in TEXT
    assert f"/2 = {hh(MEADOW, thin):g}$" in TEXT
    assert f"= {chance(len(patch), 2):.4g}$" in TEXT
    assert f"{400 * ht(MEADOW, thin):,.0f}".replace(",", "{,}") in TEXT
    assert f"the mean at {ht(MEADOW, thin):.4g}." in TEXT


def test_a_network_hit_twice():
    twice, once = ([(3, 15), second, (16, 4), (11, 11)] for second in ((4, 16), (11, 15)))
    assert f"fall from {hh(MEADOW, twice):.4g} to {hh(MEADOW, once):.4g}." in TEXT
    assert ht(MEADOW, twice) == pytest.approx(ht(MEADOW, once))
    assert f"stays at {ht(MEADOW, once):.4g}." in TEXT


def test_the_spreads():
    assert "are {:.3g} for t1, {:.3g} for t2 and {:.3g} for t3".format(*deviations(10)) in TEXT
    assert "deviations are {1:.4g} and {2:.4g}.".format(*deviations(100)) in TEXT
    assert f"average exactly {fmean(MEADOW.values()):g}" in TEXT
    every = list(outcomes(MEADOW, 10))
    assert f"the {sum(p for p, _, total in every if not total):.0%} of surveys" in TEXT
    assert f"use {sum(p * size for p, size, _ in every):.4g} cells" in TEXT


def test_edge_cells_count_only_when_drawn():
    inner = sum(map(MEADOW.get, network(MEADOW, (3, 15), 5)))
    seen = cluster(MEADOW, (3, 15), 5)
    assert f"holds {inner} plants" in TEXT
    assert f"finds {sum(map(MEADOW.get, seen)) - inner} more" in TEXT
    far, near = [(3, 15), (11, 11)], [(3, 15), (3, 16)]
    assert near[1] in seen and MEADOW[near[1]] == 3
    assert f"= {hh(MEADOW, far, 5):g}, and t3 is {ht(MEADOW, far, 5):.4g}." in TEXT
    assert f"= {hh(MEADOW, near, 5):g}, and t3 to {ht(MEADOW, near, 5):.4g}." in TEXT
    assert f"one survey in {1 / chance(1, 2):.0f}," in TEXT


def test_two_gardens_give_one_sample():
    lone = [[0] * 7, [0, 8, 6, 3, 0, 0, 0], [0] * 7]
    twin = [[0] * 7, [0, 8, 6, 3, 9, 7, 0], [0, 0, 0, 0, 5, 6, 0]]
    assert str(lone[1]) in TEXT and str(twin[1:])[1:-1] in TEXT
    plots = as_counts(lone), as_counts(twin)
    first, second = ({c: plot[c] for c in cluster(plot, (1, 1), 5)} for plot in plots)
    assert first == second
    ways = [sum((1, 3) in cluster(plot, start, 5) for start in plot) for plot in plots]
    assert "{} of the 21 starts lead to that cell. In the second, {} do".format(*ways) in TEXT


@pytest.mark.parametrize(("name", "estimate", "scale"), [("hh-mean", hh, 1), ("ht-total", ht, 40)])
def test_an_exercise_can_be_solved_from_its_picture(name, estimate, scale):
    for seed in range(60):
        problem = QUESTIONS[name].task(seed)
        shown = read_picture(problem.figure)
        counts = {cell: y or 0 for cell, (y, _) in shown.items()}
        draws = [cell for cell, (_, role) in shown.items() if role == "initial"]
        assert problem.answer == pytest.approx(scale * estimate(counts, draws, 5))
        assert any(y and role == "edge" for y, role in shown.values())
