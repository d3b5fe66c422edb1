"""The numbers in lesson 7."""

from collections import Counter, defaultdict
from itertools import combinations, product
from math import comb, sqrt
from statistics import fmean, pvariance, variance

import oracle
import pytest
from course.by_hand import counts_of, networks_of, read_picture, world_of
from course.figures import LessonFigures

LESSON = LessonFigures(7)
QUESTIONS = LESSON.questions
LINE, MEADOW = world_of(counts_of("line5"), 5), world_of(counts_of("thompson1991"), 5)


def w(world, cell):
    return fmean(world.y[c] for c in world.networks([cell]))


def hh(world, start):
    return fmean(w(world, cell) for cell in start)


def like(world, start):
    seen = world.grow(start)
    return [s for s in combinations(sorted(seen), len(start)) if world.grow(s) == seen]


def hh_rb(world, start):
    return fmean(hh(world, each) for each in like(world, start))


def ht(things, cells, n, only_hit=True):
    """HT's mean and its variance estimate from (size, total); or else its true variance."""

    def hit(m):
        return 1 - comb(cells - m, n) / comb(cells, n)

    spread = 0
    for (i, (m, y)), (j, (k, x)) in product(enumerate(things), repeat=2):
        both = hit(m) if i == j else hit(m) + hit(k) - hit(m + k)
        spread += y * x * (both / hit(m) / hit(k) - 1) / (both if only_hit else 1)
    return sum(y / hit(m) for m, y in things) / cells, spread / cells**2


def test_the_line():
    starts = list(combinations(LINE.cells, 2))
    plain, averaged = ([f(LINE, start) for start in starts] for f in (hh, hh_rb))
    assert plain[-3:] == [253.5, 253.5, 505] and plain[:-3] == averaged[:-3]
    assert f"253.5 253.5 505 3 {averaged[-1]:.1f}" in LESSON.notebook
    assert f"253.5 505 {averaged[-1]:.1f}" in LESSON.notebook
    assert f"10 {fmean(averaged):.1f}" in LESSON.notebook
    assert f"{fmean(averaged):.1f}" in LESSON["same-data"]
    before, after = pvariance(plain), pvariance(averaged)
    assert f"{before:.0f} {after:.0f} {1 - after / before:.0%}" in LESSON["same-data"]
    corrected = oracle.World([[1, 0, 4, 10, 1000]], 5)
    assert f"{averaged[-1]:.1f} {hh_rb(corrected, starts[-1]):g}" in LESSON["edge-count"]


def test_counting_starts():
    world = oracle.World([[0] * 4, [0, 9, 9, 0], [0, 0, 9, 0], [0] * 4], 5)
    assert len(world.grow([(1, 1)])) == 3 + 7
    assert QUESTIONS["starts"].answer == len(like(world, [(1, 1), (1, 2)]))


def noise(n, repeats, edges=True):
    """The average variance, among the starts that give one final sample, of the estimate."""
    networks, result = networks_of(MEADOW), 0
    free = 400 - sum(map(len, networks))
    for hit in (s for count in (1, 2, 3) for s in combinations(networks, count)):
        inside = set().union(*hit)
        rim = MEADOW.grow(inside) - inside
        groups = [(len(k), repeats * networks[k] / len(k), 1) for k in hit]
        groups += [(m, edges * y, 0) for y, m in Counter(MEADOW.y[c] for c in rim).items()]
        sums = {0: (1, 0, 0)}  # by number of draws: the ways, their sum and their sum of squares
        for size, value, least in groups:
            wider = defaultdict(lambda: (0, 0, 0))
            for (k, (ways, s, q)), j in product(sums.items(), range(least, size + 1)):
                x, c = j * value / n, comb(size, j)
                new = ways, s + ways * x, q + 2 * s * x + ways * x * x
                wider[k + j] = tuple(a + c * b for a, b in zip(wider[k + j], new, strict=True))
            sums = {k: each for k, each in wider.items() if k <= n}
        for k, (ways, s, q) in sums.items():
            result += (q - s * s / ways) * comb(free - len(rim), n - k) / comb(400, n)
    return result


@pytest.mark.parametrize("n", [40, 10])
def test_the_gain_in_the_meadow(n):
    things = [(len(cells), y) for cells, y in networks_of(MEADOW).items()]
    things += [(1, y) for y in MEADOW.y.values() if 0 < y < 5]
    of_hh = (1 - n / 400) * variance([w(MEADOW, cell) for cell in MEADOW.cells]) / n
    of_ht, a, b = ht(things, 400, n, False)[1], noise(n, True), noise(n, False)
    assert f"40 {n} {a / of_hh:.0%} {b / of_ht:.1%}" in LESSON["gain"]
    assert noise(n, True, edges=False) > 0.9 * a
    assert of_ht < of_hh - a
    if n == 40:
        assert f"{sqrt(of_hh):.3f} {sqrt(of_hh - a):.3f}" in LESSON["gain"]
        assert f"{sqrt(of_ht):.3f} {sqrt(of_ht - b):.3f}" in LESSON["gain"]
        assert f"40 {sqrt(of_hh):.3f} {sqrt(of_hh - a):.3f}" in LESSON.notebook
        leads = Counter(seen for cell in MEADOW.cells for seen in MEADOW.grow([cell]))
        size = sum(1 - comb(400 - m, n) / comb(400, n) for m in leads.values())
        rival = sqrt((1 / size - 1 / 400) * variance(MEADOW.y.values()))
        assert f"40 {size:.0f} {rival:.3f}" in LESSON["gain"]


def test_negative_variance_estimates():
    starts = [[LINE.y[c] for c in start] for start in like(LINE, [(0, 0), (0, 1), (0, 3)])]
    t, v = list(map(fmean, starts)), [(1 - 3 / 5) * variance(y) / 3 for y in starts]
    gap, both = f"{sqrt(pvariance(t)):.0f}", f"{v[0]:.0f} {v[1]:.0f}"
    assert f"{t[0]:.4g} {t[1]:.4g} {gap} {both}" in LESSON.notebook
    assert f"{both} {both} {gap} {fmean(v) - pvariance(t):.0f}" in LESSON.notebook
    assert f"{fmean(v) - pvariance(t):.0f} 2" in LESSON.notebook  # in a step

    def things(start):
        hit = {frozenset(LINE.networks([cell])) for cell in start}
        return [(len(cells), sum(LINE.y[c] for c in cells)) for cells in hit]

    t, v = zip(*(ht(things(s), 5, 4) for s in like(LINE, LINE.cells[:4])), strict=True)
    assert fmean(v) - pvariance(t) < 0


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["average-hh"].task(seed)
        cells = read_picture(problem.figure)
        world = world_of({cell: y or 0 for cell, (y, _) in cells.items()}, 5)
        start = [cell for cell, (_, role) in cells.items() if role == "initial"]
        assert problem.answer == pytest.approx(hh_rb(world, start))
