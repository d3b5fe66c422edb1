"""The numbers in lesson 6."""

import re
from collections import defaultdict
from math import comb, sqrt
from statistics import variance

import oracle
import pytest
from course.by_hand import counts_of, networks_of, outcomes, read_picture, world_of, z_variances
from course.figures import LessonFigures

import acs_teach as acs

LESSON = LessonFigures(6)
QUESTIONS = LESSON.questions


POND, TEAL = world_of(counts_of("netharn12"), 3), world_of(counts_of("teal"), 1)


def orders(n, of):
    """For each set of draws: the chance and Raj's total of each order."""
    found = defaultdict(list)
    for draws, chance, _ in oracle.without_replacement(POND, n, of):
        found[frozenset(draws)].append((chance, oracle.raj(POND, draws, of, n)[0]))
    return found


def murthy(rows):
    return sum(p * t for p, t in rows) / sum(p for p, _ in rows)


def no_search(world, cells):
    return sqrt((1 / cells - 1 / len(world.y)) * variance(world.y.values()))


def test_one_pair_in_both_orders():
    rows = (p, mine), (q, theirs) = orders(2, "networks")[frozenset([(0, 0), (1, 0)])]
    assert f"{sum(POND.y.values())} 3" in LESSON.notebook
    assert f"{float(mine)} {float(mine)} 12 {float(mine / 12):.3f}" in LESSON.notebook
    assert f"{float(theirs)} {float(theirs / 12):.3f}" in LESSON["order"]
    shares = f"{p} {q} {p / (p + q)} {q / (p + q)}".replace("/", " ")
    assert f"{float(theirs)} {shares} {float(mine)}" in LESSON["murthy"]
    assert QUESTIONS["murthy"].answer == pytest.approx(murthy(rows), abs=1e-4)
    slips = (mine + theirs) / 2, murthy([(q, mine), (p, theirs)]), p * mine + q * theirs
    expected = [*map(float, slips), float(murthy(rows) / 12)]
    assert list(QUESTIONS["murthy"].mistakes) == pytest.approx(expected, abs=1e-4)
    ((_, only),) = orders(2, "clusters")[frozenset([(0, 0), (1, 0)])]
    assert f"{float(murthy(rows) / 12):.3f} {float(only / 12):.3f}" in LESSON["clusters"]
    assert f"{float(only)} {float(only / 12):.3f}" in LESSON.notebook


def test_all_samples_of_four():
    sets = orders(4, "networks").values()
    raj = [(p, t / 12) for rows in sets for p, t in rows]
    averaged = [(sum(p for p, _ in rows), murthy(rows) / 12) for rows in sets]
    assert murthy(raj) == murthy(averaged) == 2.25
    a, b = (sqrt(sum(p * (t - 2.25) ** 2 for p, t in each)) for each in (raj, averaged))
    assert f"{a:.2f} {b:.2f}" in LESSON["all-orders"]
    assert f"2.25 {a:.2f} {b:.2f}" in LESSON.notebook
    size = float(
        sum(p * len(seen) for _, p, seen in oracle.without_replacement(POND, 4, "networks"))
    )
    assert f"{size:.1f} {no_search(POND, size):.2f}" in LESSON["all-orders"]


def test_sorting_the_sheet_biases_raj_upward():
    average = sum(
        p * oracle.raj(POND, sorted(draws, key=POND.y.get, reverse=True), "networks", 3)[0]
        for draws, p, _ in oracle.without_replacement(POND, 3, "networks")
    )
    assert average > 27


def test_the_teal():
    networks = [(len(cells), y) for cells, y in networks_of(TEAL).items()]
    w = [y / m for m, y in networks for _ in range(m)]
    hh = sqrt(0.95 * variance(w + [0] * (200 - len(w))) / 10)
    raj = sqrt(sum(z_variances(networks, 200, 10))) / 10 / 200  # the z are uncorrelated
    assert f"{hh:.1f}" in LESSON["payoff"]
    assert f"{raj:.1f} {1 - raj / hh:.0%}" in LESSON["payoff"]

    def miss(m):
        return comb(200 - m, 10) / comb(200, 10)

    ht = sum(
        y * x * ((miss(m if i == j else m + k) - miss(m) * miss(k)) / (1 - miss(m)) / (1 - miss(k)))
        for i, (m, y) in enumerate(networks)
        for j, (k, x) in enumerate(networks)
    )
    assert f"{sqrt(ht) / 200:.1f}" in LESSON["payoff"]
    size = sum(chance * cells for chance, cells, _ in outcomes(counts_of("teal"), 10))
    assert f"{size:.0f} {no_search(TEAL, size):.0f}" in LESSON["payoff"]
    assert f"{hh:.1f} {raj:.0f}" in LESSON.notebook
    own = acs.WithoutReplacement(10).distribution(acs.load("teal"), "size")
    assert round(own.mean) == round(size)
    flock, _ = max(networks, key=lambda network: network[1])
    again = 1 - miss(flock) - flock * comb(200 - flock, 9) / comb(200, 10)
    assert f"{flock} {again:.0%} {miss(flock):.0%}" in LESSON["payoff"]
    for of in ("networks", "clusters"):
        shown = acs.WithoutReplacement(10, of=of).distribution(acs.load("teal"), "Murthy")
        assert shown.sd == pytest.approx(raj, rel=0.02)


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["raj"].task(seed)
        seen = {cell: int(y or 0) for cell, (y, _) in read_picture(problem.figure).items()}
        draws = [(int(r), int(c)) for r, c in re.findall(r"\((\d), (\d)\)", problem.prompt)]
        total, _ = oracle.raj(world_of(seen, 1), draws, "networks", 3)
        assert problem.answer == pytest.approx(float(total))
