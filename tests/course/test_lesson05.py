"""The numbers in lesson 5."""

from collections import Counter
from itertools import combinations, product
from math import comb, sqrt
from statistics import fmean, variance

import pytest
from course.by_hand import cluster, counts_of, read_picture
from course.figures import LessonFigures, figures
from scipy.stats import t as student

MEADOW = counts_of("thompson1991")
LESSON = LessonFigures(5)
QUESTIONS = LESSON.questions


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
        assert f"{start.t2(drawn):.4g} {start.t3(drawn):.4g}" in LESSON.notebook
    shares = Counter((y, len(k)) for y, k in STRIPS.networks for drawn in (2, 4) if drawn in k)
    assert shares == {(106, 4): 1, (105, 4): 2}


def test_the_misprint():
    found = [(y, k) for y, k in PATTERNS.networks if k & {(1, 2), (2, 3)}]
    pi, estimate = PATTERNS.pi, 0
    for (y, a), (z, b) in product(found, repeat=2):
        estimate += y * z * (1 / (pi(a) * pi(b)) - 1 / (pi(a) + pi(b) - pi(a | b))) / 400**2
    assert QUESTIONS["misprint"].answer == pytest.approx(estimate, abs=1e-6)
    assert f"{sqrt(estimate):.4g} {estimate:.3g}" in LESSON["misprint"]
    for typed in f"{estimate:.3g}", f"{round(sqrt(estimate), 4) ** 2:.4g}":
        assert QUESTIONS["misprint"].mark(typed).right


def test_the_fair_race():
    size, t2 = STRIPS.size(), STRIPS.true_variance(STRIPS.t2)
    t1, fair = STRIPS.conventional(100), STRIPS.conventional(size)
    assert f"{t1:.3f} {t2:.3f}" in LESSON["fair-race"]
    assert f"{size:.1f} {size / 20:.2f}" in LESSON["fair-race"]
    assert f"{fair:.5f} {1 - t2 / t1:.0%} {1 - t2 / fair:.0%}" in LESSON["fair-race"]
    two, spread = Start(column, 2), f"{STRIPS.spread():.4g}"
    rival = two.conventional(two.size())
    assert f"{spread} {two.size() / 20:.2f} {spread} {rival:.3g}" in LESSON.notebook
    gains = (Start(column, n).efficiency() for n in (1, 5, 10))
    assert "{:.2f} {:.2f} {:.2f}".format(*gains) in LESSON["fair-race"]


def test_strips_against_patterns():
    strips, patterns = (start.true_variance(start.t3) for start in (STRIPS, PATTERNS))
    assert f"{patterns:.5f} {strips:.5f}" in LESSON["layout"]
    assert round(strips / patterns) == 5
    assert f"{PATTERNS.size():.0f} {STRIPS.size():.1f}" in LESSON["layout"]
    assert {len(k) for _, k in STRIPS.networks} == {4}
    hits = sorted(len(k) for _, k in PATTERNS.networks)
    assert f"4 20 {hits[0]} {hits[-1]} 16" in LESSON["layout"]
    assert 16 - hits[0] + 1 == 7
    t1 = PATTERNS.conventional(50)
    assert f"{t1:.3f} {patterns:.4f} {t1 / patterns:.0f}" in LESSON["claim"]
    fair = PATTERNS.conventional(PATTERNS.size())
    assert f"{fair:.5f} {fair / patterns:.2f}" in LESSON["claim"]


def test_the_steps_of_the_race():
    size, t2 = STRIPS.size(), STRIPS.true_variance(STRIPS.t2)
    leads = (1 - t2 / STRIPS.conventional(cells) for cells in (100, size))
    assert "5 {:.1f} {:.0%} {:.0%}".format(size, *leads) in LESSON.notebook
    assert PATTERNS.size() < size
    pairs = list(combinations(PATTERNS.units, 2))
    assert fmean(all(k & set(pair) for _, k in PATTERNS.networks) for pair in pairs) > 0.8


def test_students_t_helps_and_falls_short():
    def misses(start, multiplier):
        """For each sample, the standard error if t2's interval misses, and else None."""
        one, truth = Start(start.unit, 1), fmean(MEADOW.values())
        for drawn in combinations([one.t2([unit]) for unit in start.units], start.n):
            mean = fmean(drawn)
            spread = sum((each - mean) ** 2 for each in drawn) / (start.n - 1)
            se = sqrt((1 / start.n - 1 / len(start.units)) * spread)
            yield se if abs(mean - truth) > multiplier * se else None

    five, two = student.ppf(0.975, [4, 1])
    assert f"1.96 {five:.2f} {two:.1f}" in LESSON.notebook
    cases = (STRIPS, 1.96), (STRIPS, five), (PATTERNS, 1.96), (PATTERNS, two)
    held = [f"{fmean(se is None for se in misses(*case)):.0%}" for case in cases]
    assert " ".join(held) in LESSON.notebook and f"{held[1]} {held[3]}" in LESSON.notes
    assert max(se or 0 for se in misses(PATTERNS, two)) < 0.012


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
        strips, length, spread, _, cells, own = map(float, figures(problem.prompt))
        assert problem.mark(f"{(length / cells - 1 / strips) * spread / own:.3g}").right
