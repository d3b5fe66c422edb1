"""The numbers in lesson 4."""

from collections import Counter
from itertools import product
from math import comb, prod, sqrt
from statistics import NormalDist, fmean, variance

import numpy as np
import pytest
from course.by_hand import cluster, counts_of, read_picture, text_of

from acs_teach.course.contents import outline

TEAL, TEXT = counts_of("teal"), text_of(4)
QUESTIONS = outline("04-how-far-off").questions
TRUTH, Z = fmean(TEAL.values()), NormalDist().inv_cdf(0.975)


def network(counts, cell):
    return frozenset(c for c in cluster(counts, cell) if counts[c])


def level(counts, cell):
    return fmean(map(counts.get, network(counts, cell))) if counts[cell] else 0


NETWORKS = [(len(k), sum(map(TEAL.get, k))) for k in {network(TEAL, c) for c in TEAL} if k]
EMPTY = 200 - sum(m for m, _ in NETWORKS)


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
    assert (5, 313) in NETWORKS and f"313/5 = {w[0]:g}$" in TEXT
    assert f"t_2 = {t:g}$ and $s^2 = {variance(w):.4g}$" in TEXT
    assert f"= {se:.4g}$$" in TEXT and f"standard error of {se:.4g} " in TEXT
    usual, log = limits(t, se, False), limits(t, se, True)
    assert f"c = {log[1] / t:.4g}$" in TEXT
    assert f"{-usual[0]:.2g} to {usual[1]:.3g} becomes {log[0]:.3g} to {log[1]:.3g}." in TEXT


def test_unbiased_is_never_close():
    (chance, t, _), (size, flock) = every_ht(10), max(NETWORKS)
    assert chance @ t == pytest.approx(TRUTH)
    assert f"about {TRUTH:.0f} teal" in TEXT
    assert f"about {TRUTH / 2:.0f} to {1.5 * TRUTH:.0f}." in TEXT
    assert f"network of {size} cells holds {flock / 200 / TRUTH:.0%}" in TEXT
    assert f"at least {flock:,} teal" in TEXT
    assert f"miss it, {chance[t < 10].sum():.1%} of them" in TEXT
    assert f"The other {chance[t > 225].sum():.1%} give" in TEXT
    assert not any((t >= 10) & (t <= 225))
    spreads = (sqrt(p @ (t - TRUTH) ** 2) for p, t, _ in (every_hh(10), every_ht(10)))
    assert "{:.3g} for t2 and {:.3g} for t3".format(*spreads) in TEXT
    assert f"largest counts in {1 - pi(2, 10):.0%} of" in TEXT


def test_coverage_with_ten_cells():
    hh, ht = every_hh(10), every_ht(10)
    assert QUESTIONS["coverage"].answer == pytest.approx(100 * coverage(hh), abs=0.05)
    assert f"About {coverage(hh):.1%} of the intervals" in TEXT
    assert f"In {1 - pi(200 - EMPTY, 10):.1%} of surveys" in TEXT
    assert coverage(ht) == pytest.approx(pi(7, 10)) == coverage(ht, log=True)
    assert f"stays at {coverage(ht, log=True):.1%} for t3" in TEXT
    assert f"falls, to {coverage(hh, log=True):.1%}," in TEXT


def test_coverage_with_more_cells():
    assert next(n for n in range(10, 200) if coverage(every_ht(n)) >= 0.95) == 69
    assert pi(7, 68) < 0.95 < pi(7, 69)
    leads = Counter(seen for start in TEAL for seen in cluster(TEAL, start))
    assert f"observes {sum(pi(m, 69) for m in leads.values()):.0f} cells" in TEXT
    assert f"30 cells give only {coverage(every_ht(30)):.1%}" in TEXT
    eighty, hundred = every_hh(80), every_hh(100)
    assert f"drops to {coverage(eighty):.1%}" in TEXT
    assert f"and gives {coverage(eighty, log=True):.1%}" in TEXT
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
