"""The numbers in lesson 9."""

from functools import cache
from itertools import permutations
from math import comb
from random import Random
from statistics import fmean, pstdev, variance

import pytest
from course.by_hand import cluster, counts_of, outcomes, read_picture
from course.figures import LessonFigures, figures

MEADOW = counts_of("thompson1991")
LESSON = LessonFigures(9)
QUESTIONS = LESSON.questions
CELLS, REPS = list(MEADOW), 20_000
CLUSTER = {cell: frozenset(cluster(MEADOW, cell)) for cell in MEADOW}


def network_mean(counts, cells):
    return fmean([counts[cell] for cell in cells if counts[cell]] or [0])


W = {cell: network_mean(MEADOW, CLUSTER[cell]) for cell in MEADOW}


def ht(clusters, cells, n):
    networks = [[MEADOW[cell] for cell in each if MEADOW[cell]] for each in set(clusters)]
    return sum(sum(y) / (1 - comb(cells - len(y), n) / comb(cells, n)) for y in networks if y)


def first_draw_average(values, could_be_last):
    """Whichever draw is last, each of the others is equally likely to be first."""
    return fmean((sum(values) - values[i]) / (len(values) - 1) for i in could_be_last)


def by_every_order(counts, draws, limit):
    """Murthy's mean, from the orders in which the budget lasts until the final draw."""
    reach = {cell: cluster(counts, cell) for cell in draws}
    orders = [o for o in permutations(draws) if len(set().union(*map(reach.get, o[:-1]))) < limit]
    return fmean(network_mean(counts, reach[order[0]]) for order in orders)


def restricted(rng, limit):
    draws, seen = [], set()
    while len(seen) < limit:
        if (cell := rng.choice(CELLS)) not in draws:
            draws.append(cell)
            seen |= CLUSTER[cell]
    return draws, len(seen)


def restricted_murthy(rng):
    draws, size = restricted(rng, 30)
    without = [set().union(*(CLUSTER[c] for c in draws if c != cell)) for cell in draws]
    last = [i for i, seen in enumerate(without) if len(seen) < 30]
    return size, first_draw_average([W[cell] for cell in draws], last)


def inverse(rng):
    draws, finds = [], []
    while len(finds) < 2:
        if (cell := rng.choice(CELLS)) not in draws:
            finds += [len(draws)] * (MEADOW[cell] > 0)
            draws.append(cell)
    size = len(set().union(*map(CLUSTER.get, draws)))
    return size, first_draw_average([W[cell] for cell in draws], finds)


@cache
def blocks(side):
    """For each block, the fenced cluster of each of its cells."""
    parts = {}
    for (r, c), y in MEADOW.items():
        parts.setdefault((r // side, c // side), {})[r, c] = y
    return [[frozenset(cluster(part, cell)) for cell in part] for part in parts.values()]


def within(rng, block):
    hit = rng.sample(block, 3)
    return len(frozenset().union(*hit)), ht(hit, len(block), 3)


def stratified(rng):
    sizes, totals = zip(*(within(rng, block) for block in blocks(10)), strict=True)
    return sum(sizes), sum(totals) / 400


def two_stage(rng):
    sizes, totals = [], []
    for block in rng.sample(blocks(4), 25):
        size, total = within(rng, block)
        sizes, totals = [*sizes, size], [*totals, total]
        if sum(sizes) >= 30:
            break
    last = [i for i, size in enumerate(sizes) if sum(sizes) - size < 30]
    return sum(sizes), first_draw_average(totals, last) / 16


def test_the_largest_sizes():
    largest = max(map(len, CLUSTER.values()))
    assert f"{largest} 30" in LESSON["overshoot"]
    assert QUESTIONS["overshoot"].answer == 29 + largest
    assert 75 <= max(size for _, size, _ in outcomes(MEADOW, 10)) < 80
    networks = sorted(sum(MEADOW[c] > 0 for c in each) for each in set(CLUSTER.values()))
    column = [LESSON.row(name)[1] for name in ("restricted", "inverse", "stratified", "two-stage")]
    assert column == [
        29 + largest,
        400 - networks[-3],  # every empty cell, and then the two largest networks
        sum(max(map(len, block)) + 2 for block in blocks(10)),
        29 + 16,
    ]


def test_stopping_biases_hh_and_ht():
    rng = Random(1)
    small, large = ([restricted(rng, limit)[0] for _ in range(REPS)] for limit in (30, 60))
    hh = [fmean(map(W.get, draws)) for draws in small]
    assert fmean(hh) == pytest.approx(1.2, abs=0.06)
    assert fmean(hh) / 0.815 == pytest.approx(1.5, abs=0.05)
    assert pstdev(hh) == pytest.approx(1.1, abs=0.1)
    usual = fmean(ht(map(CLUSTER.get, draws), 400, len(draws)) / 400 for draws in small)
    assert f"1.2 {usual:.1f}" in LESSON["stopping"]
    assert f"60 {fmean(fmean(map(W.get, d)) for d in large):.1f}" in LESSON["stopping"]


@pytest.mark.parametrize(
    ("name", "survey"),
    [
        ("restricted", restricted_murthy),
        ("inverse", inverse),
        ("stratified", stratified),
        ("two-stage", two_stage),
    ],
)
def test_the_table_of_designs(name, survey):
    rng = Random(2)
    sizes, means = zip(*(survey(rng) for _ in range(REPS)), strict=True)
    size, _, sd, rival = LESSON.row(name)
    assert fmean(sizes) == pytest.approx(size, abs=0.8)
    assert pstdev(means) == pytest.approx(sd, abs=0.08)
    assert fmean(means) == pytest.approx(0.815, abs=0.03)
    assert rival == round(((1 / size - 1 / 400) * variance(MEADOW.values())) ** 0.5, 1)


def test_half_of_murthys_estimates_are_zero():
    rng = Random(3)
    zeros = fmean(restricted_murthy(rng)[1] == 0 for _ in range(2000))
    assert zeros == pytest.approx(0.5, abs=0.05)


def test_the_six_draws():
    six = [(3, 15), (10, 10), (0, 4), (12, 17), (18, 12), (15, 4)]
    assert any(str(six) in code for code in LESSON.cells)
    total = 400 * by_every_order(MEADOW, six, 30)
    assert total == pytest.approx(40 * (W[3, 15] + W[15, 4]))
    assert f"{total:.0f} {400 * fmean(map(W.get, six)):.0f}" in LESSON.notes
    assert f"400 1 2 5 40 400 6 {400 / 6:.1f}" in LESSON.notebook

    def size(*gone):
        return len(set().union(*(CLUSTER[cell] for cell in six if cell not in gone)))

    assert f"{size()}" in LESSON.notebook
    assert f"{size((0, 4))} {size((15, 4))} 0 4 15 4" in LESSON.notebook
    assert [cell for cell in six if size(cell) < 30] == [(3, 15), (15, 4)]


def test_a_late_find():
    found = CLUSTER[3, 15]
    assert (len(found), W[3, 15], sum(map(MEADOW.get, found))) == (23, 11.5, 115)
    assert len(found) + 8 >= 30
    assert QUESTIONS["late-find"].answer == first_draw_average([0] * 9 + [11.5], [9])


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["weights"].task(seed)
        shown = read_picture(problem.figure)
        counts = {cell: y for cell, (y, _) in shown.items() if y is not None}
        draws = [cell for cell, (_, role) in shown.items() if role == "initial"]
        limit = int(figures(problem.prompt)[0])
        assert problem.answer == pytest.approx(40 * by_every_order(counts, draws, limit))
