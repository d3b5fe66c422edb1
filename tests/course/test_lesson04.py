"""The numbers in lesson 4."""

from collections import Counter
from functools import cache
from itertools import product
from math import comb, prod, sqrt
from statistics import NormalDist, fmean, variance

import numpy as np
import pytest
from course.by_hand import cluster, counts_of, read_picture
from course.figures import LessonFigures

TEAL = counts_of("teal")
LESSON = LessonFigures(4)
QUESTIONS = LESSON.questions
TRUTH, Z = fmean(TEAL.values()), NormalDist().inv_cdf(0.975)


def network(counts, cell):
    return frozenset(c for c in cluster(counts, cell) if counts[c])


def level(counts, cell):
    return fmean(map(counts.get, network(counts, cell))) if counts[cell] else 0


NETWORKS = [(len(k), sum(map(TEAL.get, k))) for k in {network(TEAL, c) for c in TEAL} if k]
EMPTY = 200 - sum(m for m, _ in NETWORKS)


@cache
def pi(size, n):
    return 1 - comb(200 - size, n) / comb(200, n)


def every_hh(n):
    """Arrays of chance, estimate and SE, by the number of draws at each level."""
    levels, rows = Counter(level(TEAL, cell) for cell in TEAL if TEAL[cell]), []
    for hits in product(*(range(m + 1) for m in levels.values())):
        if sum(hits) <= n:
            ways = prod(map(comb, levels.values(), hits)) * comb(EMPTY, n - sum(hits))
            first, second = (
                sum(h * w**p for h, w in zip(hits, levels, strict=True)) for p in (1, 2)
            )
            spread = (second - first**2 / n) / (n - 1)
            rows.append((ways / comb(200, n), first / n, sqrt((1 / n - 1 / 200) * spread)))
    return np.transpose(rows)


def every_ht(n):
    """The same, by which networks are hit."""
    rows = []
    for hits in product((False, True), repeat=len(NETWORKS)):
        found = [k for k, hit in zip(NETWORKS, hits, strict=True) if hit]
        ways = sum(
            (-1) ** sum(out)
            * comb(EMPTY + sum(m for (m, _), o in zip(found, out, strict=True) if not o), n)
            for out in product((0, 1), repeat=len(found))
        )
        spread = 0
        for (i, (a, y)), (j, (b, z)) in product(enumerate(found), repeat=2):
            both = pi(a, n) if i == j else pi(a, n) + pi(b, n) - pi(a + b, n)
            spread += y * z * (1 / (pi(a, n) * pi(b, n)) - 1 / both)
        total = sum(y / pi(m, n) for m, y in found)
        rows.append((ways / comb(200, n), total / 200, sqrt(spread) / 200))
    return np.transpose(rows)


def limits(t, se, log):
    if not log:
        return t - Z * se, t + Z * se
    c = np.exp(Z * np.sqrt(np.log(1 + (se / np.where(t > 0, t, 1)) ** 2)))
    return t / c, t * c


def coverage(every, log=False):
    chance, t, se = every
    low, high = limits(t, se, log)
    return chance[(low <= TRUTH) & (high >= TRUTH)].sum()


def test_the_retraced_flight():
    assert not any(TEAL[2, column] for column in range(20))
    w = [level(TEAL, (7, 17))] + [0] * 9
    t, se = fmean(w), sqrt(0.95 * variance(w) / 10)
    assert (5, 313) in NETWORKS
    spread = f"{variance(w):.4g}"
    assert f"313 5 {w[0]:g} {t:g} {spread} {spread} {se:.4g}" in LESSON.notebook
    assert f"{se:.4g}" in LESSON["small-error"]
    weighted = 313 * sqrt(1 / pi(5, 10) ** 2 - 1 / pi(5, 10)) / 200
    assert f"{pi(5, 10):.4g} {weighted:.4g}" in LESSON.notebook
    usual, log = limits(t, se, False), limits(t, se, True)
    assert f"{log[1] / t:.4g}" in LESSON.notebook
    assert f"{usual[0]:.2g} {usual[1]:.3g} {log[0]:.3g} {log[1]:.3g}" in LESSON.notebook


def test_unbiased_is_never_close():
    (chance, t, _), (size, flock) = every_ht(10), max(NETWORKS)
    assert chance @ t == pytest.approx(TRUTH)
    assert f"{TRUTH:.0f}" in LESSON["close"]
    assert f"{TRUTH / 2:.0f} {1.5 * TRUTH:.0f}" in LESSON["close"]
    assert f"{size} {flock / 200 / TRUTH:.0%}" in LESSON["close"]
    assert f"{TRUTH:.0f}" not in QUESTIONS["close"].prompt  # it is still hidden
    assert f"{flock}" in LESSON["manager"]
    assert f"{chance[t < 10].sum():.1%} 10 {chance[t > 225].sum():.1%} 225" in LESSON["close"]
    assert not any((t >= 10) & (t <= 225))
    spreads = (sqrt(p @ (t - TRUTH) ** 2) for p, t, _ in (every_hh(10), every_ht(10)))
    assert "{:.3g} {:.3g}".format(*spreads) in LESSON["close"]
    assert f"{1 - pi(2, 10):.0%}" in LESSON.notes


def test_coverage_with_ten_cells():
    hh, ht = every_hh(10), every_ht(10)
    assert QUESTIONS["coverage"].answer == pytest.approx(100 * coverage(hh), abs=0.05)
    assert f"{coverage(hh):.1%}" in LESSON["coverage"]
    assert f"{1 - pi(200 - EMPTY, 10):.1%}" in LESSON["coverage"]
    assert coverage(ht) == pytest.approx(pi(7, 10)) == coverage(ht, log=True)
    assert f"{coverage(ht, log=True):.1%} {coverage(hh, log=True):.1%}" in LESSON["log-interval"]


def test_coverage_with_more_cells():
    assert next(n for n in range(10, 200) if coverage(every_ht(n)) >= 0.95) == 69
    assert pi(7, 68) < 0.95 < pi(7, 69)
    leads = Counter(seen for start in TEAL for seen in cluster(TEAL, start))
    assert f"69 {sum(pi(m, 69) for m in leads.values()):.0f}" in LESSON["enough"]
    assert f"69 30 {coverage(every_ht(30)):.1%}" in LESSON["enough"]
    for n in (30, 50, 70):
        assert f"{n} {coverage(every_ht(n)):.1%}" in LESSON.notebook
        assert coverage(every_ht(n)) == pytest.approx(pi(7, n), abs=5e-4)
    assert sum(pi(m, 70) for m in leads.values()) == pytest.approx(100, abs=2)
    eighty, hundred = every_hh(80), every_hh(100)
    assert f"80 {coverage(eighty):.1%} {coverage(eighty, log=True):.1%}" in LESSON["enough"]
    assert coverage(hundred, log=True) < coverage(hundred)
    once = 7 * comb(193, 79) / comb(200, 80)
    assert coverage(eighty) == pytest.approx(pi(7, 80) - once, abs=0.002)


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["standard-error"].task(seed)
        shown = read_picture(problem.figure)
        counts = {cell: y or 0 for cell, (y, _) in shown.items()}
        w = [level(counts, cell) for cell, (_, role) in shown.items() if role == "initial"]
        assert problem.answer == pytest.approx(sqrt(0.9 * variance(w) / 4))
