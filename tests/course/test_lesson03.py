"""The numbers in lesson 3."""

from itertools import product
from math import comb, sqrt
from statistics import fmean, variance

import pytest
from course.by_hand import as_counts, cluster, counts_of, outcomes, read_picture
from course.figures import LessonFigures

MEADOW = counts_of("thompson1991")
LESSON = LessonFigures(3)
QUESTIONS = LESSON.questions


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
    assert f"{fmean(map(MEADOW.get, thick)):g} {fmean(map(MEADOW.get, thin)):g}" in LESSON.notebook
    assert cluster(MEADOW, thick[0]) == cluster(MEADOW, thin[0])
    patch = [MEADOW[cell] for cell in network(MEADOW, thick[0])]
    w = f"{fmean(patch):g}"
    assert f"{sum(patch)} {len(patch)} {w} {w} 2 {hh(MEADOW, thin):g}" in LESSON.notebook
    assert f"{chance(len(patch), 2):.4g}" in LESSON.notebook
    assert f"{400 * ht(MEADOW, thin):.0f} {ht(MEADOW, thin):.4g}" in LESSON.notebook


def test_leveling_and_the_map_of_chances():
    patch = [MEADOW[cell] for cell in network(MEADOW, (3, 15))]
    extremes = f"{max(patch)} {min(patch)}"
    assert f"{sum(patch)} {len(patch)} {fmean(patch):g} {extremes}" in LESSON.notebook
    assert f"{fmean(hh(MEADOW, [cell]) for cell in MEADOW):g}" in LESSON.notebook
    leads = [sum(cell in cluster(MEADOW, s) for s in MEADOW) for cell in ((11, 11), (3, 15))]
    assert leads == [1, 10]
    lonely, found = (chance(m, 10) for m in leads)
    assert f"{lonely:.1%} {found:.1%}" in LESSON.notebook
    assert f"1 {found:.3f} {1 / found:.1f}" in LESSON.notebook


def test_a_network_hit_twice():
    twice, once = ([(3, 15), second, (16, 4), (11, 11)] for second in ((4, 16), (11, 15)))
    assert f"{hh(MEADOW, twice):.4g} {hh(MEADOW, once):.4g}" in LESSON["hit-twice"]
    assert ht(MEADOW, twice) == pytest.approx(ht(MEADOW, once))
    assert f"{ht(MEADOW, once):.4g}" in LESSON["hit-twice"]


def test_the_spreads():
    assert "{:.3g} {:.3g} {:.3g}".format(*deviations(10)) in LESSON["spread"]
    assert "{1:.4g} {2:.4g}".format(*deviations(100)) in LESSON.notes
    assert f"{fmean(MEADOW.values()):g}" in LESSON["spread"]
    every = list(outcomes(MEADOW, 10))
    assert f"{sum(p for p, _, total in every if not total):.0%}" in LESSON["spread"]
    effort = sum(p * size for p, size, _ in every)
    plain = [sqrt((1 / n - 1 / 400) * variance(MEADOW.values())) for n in (effort, round(effort))]
    assert f"{effort:.1f} 10 {effort:.1f} {plain[0]:.3g}" in LESSON["spread"]
    assert f"{effort:.1f} 10" in LESSON.notebook
    assert f"{effort:.1f} {plain[0]:.3g} {round(effort)} {plain[1]:.3g}" in LESSON.notes
    assert max(plain) < min(deviations(10))


def test_edge_cells_count_only_when_drawn():
    inner = sum(map(MEADOW.get, network(MEADOW, (3, 15), 5)))
    seen = cluster(MEADOW, (3, 15), 5)
    outer = sum(map(MEADOW.get, seen)) - inner
    assert f"{inner} {outer} {outer} {inner} {outer}" in LESSON["edges"]
    far, near = [(3, 15), (11, 11)], [(3, 15), (3, 16)]
    assert near[1] in seen and MEADOW[near[1]] == 3
    assert f"{hh(MEADOW, far, 5):g} {ht(MEADOW, far, 5):.4g}" in LESSON["edges"]
    assert f"{hh(MEADOW, near, 5):g} {ht(MEADOW, near, 5):.4g}" in LESSON["edges"]
    assert f"{outer} {inner} 5 0 2 {hh(MEADOW, far, 5):g} {outer}" in LESSON.notebook
    assert f"{1 / chance(1, 2):.0f} {1 / chance(1, 2):.0f}" in LESSON["edges"]


def test_two_gardens_give_one_sample():
    lone = [[0] * 7, [0, 8, 6, 3, 0, 0, 0], [0] * 7]
    twin = [[0] * 7, [0, 8, 6, 3, 9, 7, 0], [0, 0, 0, 0, 5, 6, 0]]
    assert any(str(lone[1]) in code and str(twin[1:])[1:] in code for code in LESSON.cells)
    plots = as_counts(lone), as_counts(twin)
    first, second = ({c: plot[c] for c in cluster(plot, (1, 1), 5)} for plot in plots)
    assert first == second
    ways = [sum((1, 3) in cluster(plot, start, 5) for start in plot) for plot in plots]
    share = f"{ways[0]} {len(plots[0])}"
    assert f"{share} {share} {share} {ways[1]}" in LESSON["edge-chance"]
    assert f"{ways[0]} {ways[1]} {ways[1] - ways[0]}" in LESSON.notebook
    assert [sum((1, 1) in cluster(plot, start, 5) for start in plot) for plot in plots] == [2, 2]


@pytest.mark.parametrize(("name", "estimate", "scale"), [("hh-mean", hh, 1), ("ht-total", ht, 40)])
def test_an_exercise_can_be_solved_from_its_picture(name, estimate, scale):
    for seed in range(60):
        problem = QUESTIONS[name].task(seed)
        shown = read_picture(problem.figure)
        counts = {cell: y or 0 for cell, (y, _) in shown.items()}
        draws = [cell for cell, (_, role) in shown.items() if role == "initial"]
        assert problem.answer == pytest.approx(scale * estimate(counts, draws, 5))
        assert any(y and role == "edge" for y, role in shown.values())
