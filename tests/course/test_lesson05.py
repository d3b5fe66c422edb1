"""The numbers in lesson 5."""

import re
from collections import Counter
from itertools import combinations, product
from math import comb, sqrt
from statistics import fmean, variance

import pytest
from course.by_hand import cluster, counts_of, read_picture, text_of

from acs_teach.course.contents import outline

MEADOW, TEXT = counts_of("thompson1991"), text_of(5)
QUESTIONS = outline("05-strips-and-systematic").questions


class Start:
    """n primary units, where `unit` names the one that a cell is in."""

    def __init__(self, unit, n, counts=MEADOW):
        self.unit, self.n, self.counts = unit, n, counts
        self.units = sorted(set(map(unit, counts)))
        networks = {frozenset(filter(counts.get, cluster(counts, c))) for c in counts if counts[c]}
        self.networks = [(sum(map(counts.get, k)), set(map(unit, k))) for k in networks]

    def pi(self, units):
        return 1 - comb(len(self.units) - len(units), self.n) / comb(len(self.units), self.n)

    def t2(self, drawn):
        shares = sum(y * len(units & set(drawn)) / len(units) for y, units in self.networks)
        return shares * len(self.units) / self.n / len(self.counts)

    def t3(self, drawn):
        return sum(y / self.pi(k) for y, k in self.networks if k & set(drawn)) / len(self.counts)

    def true_variance(self, estimate):
        truth = fmean(self.counts.values())
        return fmean((estimate(drawn) - truth) ** 2 for drawn in combinations(self.units, self.n))

    def spread(self):
        return variance(
            fmean(y for cell, y in self.counts.items() if self.unit(cell) == u) for u in self.units
        )

    def size(self):
        leads = {cell: set() for cell in self.counts}
        for start in self.counts:
            for seen in cluster(self.counts, start):
                leads[seen].add(self.unit(start))
        return sum(map(self.pi, leads.values()))

    def conventional(self, cells):
        return (len(self.counts) / cells - 1) * self.spread() / len(self.units)

    def efficiency(self):
        return self.conventional(self.size()) / self.true_variance(self.t3)


def column(cell):
    return cell[1]


def pattern(cell):
    return cell[0] % 4, cell[1] % 4


STRIPS, PATTERNS = Start(column, 5), Start(pattern, 2)


def test_thompsons_two_samples():
    for start, drawn in (STRIPS, [2, 4, 8, 11, 18]), (PATTERNS, [(1, 2), (2, 3)]):
        assert f"He got {start.t2(drawn):.4g} for t2 and {start.t3(drawn):.4g} for t3" in TEXT
    shares = Counter((y, len(k)) for y, k in STRIPS.networks for drawn in (2, 4) if drawn in k)
    assert shares == {(106, 4): 1, (105, 4): 2}


def test_the_misprint():
    found = [(y, k) for y, k in PATTERNS.networks if k & {(1, 2), (2, 3)}]
    pi, estimate = PATTERNS.pi, 0
    for (y, a), (z, b) in product(found, repeat=2):
        estimate += y * z * (1 / (pi(a) * pi(b)) - 1 / (pi(a) + pi(b) - pi(a | b))) / 400**2
    assert QUESTIONS["misprint"].answer == pytest.approx(estimate, abs=1e-6)
    assert f"{sqrt(estimate):.4g}² is about {estimate:.3g}," in TEXT
    for typed in f"{estimate:.3g}", f"{round(sqrt(estimate), 4) ** 2:.4g}":
        assert QUESTIONS["misprint"].mark(typed).right


def test_the_fair_race():
    size, t2 = STRIPS.size(), STRIPS.true_variance(STRIPS.t2)
    t1, fair = STRIPS.conventional(100), STRIPS.conventional(size)
    assert f"has variance {t1:.3f}, and the adaptive t2 has {t2:.3f}." in TEXT
    assert f"averages {size:.1f}, or {size / 20:.2f} strips" in TEXT
    assert f"falls to {fair:.5f}," in TEXT
    assert f"from {1 - t2 / t1:.0%} to {1 - t2 / fair:.0%}." in TEXT
    assert f"S^2 = {STRIPS.spread():.4g}$" in TEXT
    two = Start(column, 2)
    assert (
        f"{{{two.size() / 20:.2f}}}" in TEXT and f"= {two.conventional(two.size()):.3g}$$" in TEXT
    )
    gains = (Start(column, n).efficiency() for n in (1, 5, 10))
    assert "{:.2f} with one strip, {:.2f} with five and {:.2f} with ten".format(*gains) in TEXT


def test_strips_against_patterns():
    strips, patterns = (start.true_variance(start.t3) for start in (STRIPS, PATTERNS))
    assert f"give {patterns:.5f}, a fifth of the strips' {strips:.5f}." in TEXT
    assert round(strips / patterns) == 5
    assert f"{PATTERNS.size():.0f} cells on average against {STRIPS.size():.1f}." in TEXT
    assert {len(k) for _, k in STRIPS.networks} == {4}
    hits = sorted(len(k) for _, k in PATTERNS.networks)
    assert f"by {hits[0]} to {hits[-1]} of the 16" in TEXT
    assert 16 - hits[0] + 1 == 7
    t1 = PATTERNS.conventional(50)
    assert f"from {t1:.3f} to {patterns:.4f}, so it is {t1 / patterns:.0f} times" in TEXT
    fair = PATTERNS.conventional(PATTERNS.size())
    assert f"{fair:.5f}, so the efficiency is {fair / patterns:.2f}." in TEXT


def test_the_strip_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["strip-estimate"].task(seed)
        shown = read_picture(problem.figure)
        drawn = {column(cell) for cell, (_, role) in shown.items() if role == "initial"}
        counts = {cell: y or 0 for cell, (y, _) in shown.items()}
        assert problem.answer == pytest.approx(Start(column, 2, counts).t3(drawn))


def test_the_rival_can_be_found_from_the_rounded_figures():
    for seed in range(60):
        problem = QUESTIONS["rival"].task(seed)
        given = re.search(r"S² = (\S+)\. .* observes (\S+) .* variance (\S+)\. ", problem.prompt)
        spread, cells, own = map(float, given.groups())
        assert problem.mark(f"{(10 / cells - 1 / 20) * spread / own:.3g}").right
