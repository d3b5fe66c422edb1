"""The numbers in lesson 8."""

from itertools import combinations
from math import sqrt
from statistics import fmean, pvariance, variance

import oracle
import pytest
from course.by_hand import counts_of, networks_of, read_picture, world_of, z_variances
from course.figures import LessonFigures

LESSON = LessonFigures(8)
QUESTIONS = LESSON.questions
MARSH, TEAL = world_of(counts_of("netharn24"), 5), world_of(counts_of("teal"), 1)


def sums(world, groups):
    """What each group is worth: a network's share is divided among the groups that touch it."""
    touched = [{frozenset(world.networks([cell])) for cell in group} for group in groups]

    def part(network):
        share = sum(world.y[cell] for cell in network) / len({r for r, _ in network})
        return share / sum(network in each for each in touched)

    return [sum(map(part, each)) for each in touched]


def hh(world, row):
    return sums(world, [row])[0] / len(row)


def split(world, row, groups=None):
    half = len(row) // 2
    means = [each / half for each in sums(world, groups or [row[:half], row[half:]])]
    return (1 - 1 / len(world.units)) * variance(means) / 2


def paired(world, row):
    values = sums(world, [[cell] for cell in row])
    squares = sum((a - b) ** 2 for a, b in zip(values[::2], values[1::2], strict=True))
    return (1 - 1 / len(world.units)) * squares / len(row) ** 2


def w(world, cell):
    return fmean(world.y[c] for c in world.networks([cell]))


def two_z(world, row, cell):
    gone = world.networks(row)
    first = len(world.units) * sum(w(world, c) for c in row)
    return first, sum(world.y[c] for c in gone) + (len(world.y) - len(gone)) * w(world, cell)


def test_one_strip_of_the_marsh():
    row, means = MARSH.units[4], [hh(MARSH, row) for row in MARSH.units]
    assert f"4 {len(MARSH.grow(row))} 4 {len(MARSH.grow(row))}" in LESSON["error-bar"]
    assert f"4 {means[4]:.3f}" in LESSON.notebook
    assert f"{min(means)} {max(means):.3f} {pvariance(means):.3f}" in LESSON["error-bar"]
    spread = f"{split(MARSH, row) * 2 * 6 / 5:.2f}"
    assert (
        f"{spread} 6 {spread} 2 {split(MARSH, row):.2f} 4 {paired(MARSH, row):.2f}"
        in LESSON.notebook
    )
    assert split(MARSH, row, [[row[0], row[3]], row[1:3]]) > 1.5 * split(MARSH, row)
    assert split(MARSH, MARSH.units[3]) == 0
    both = f"{means[3]:.3f} {fmean(MARSH.y.values()):.3f}"
    assert f"{both} {both}" in LESSON["zero"]


def test_the_bias_of_the_recipes():
    def averages(world):
        true = pvariance([hh(world, row) for row in world.units])
        return true, *(fmean(f(world, row) for row in world.units) for f in (split, paired))

    marsh, teal = averages(MARSH), averages(TEAL)
    shares = [f"{world[i] / world[0]:.0%}" for i in (1, 2) for world in (marsh, teal)]
    assert f"{marsh[2]:.3f}" in LESSON["safe-side"]
    assert " ".join([*shares, shares[-1]]) in LESSON["safe-side"]  # a table, and its last again
    row = TEAL.units[5]
    mean, reach = hh(TEAL, row), 2.262 * sqrt(paired(TEAL, row))  # t with 9 degrees of freedom
    assert f"{mean - reach:.0f} {mean + reach:.0f}" in LESSON["safe-side"]
    striped = world_of({(r, c): 3 * r for r in range(4) for c in range(4)}, 5)
    assert [split(striped, row) for row in striped.units] == [0] * 4


def test_a_strip_and_a_cell():
    a, b = two_z(MARSH, MARSH.units[4], (0, 2))
    assert f"11.8 11.8 {a:.1f} 4 {b:.0f} {(a + b) / 2:.1f}" in LESSON.notebook
    assert f"{b:.0f} {a:.1f} 4 {variance([a, b]) / 2:.1f}" in LESSON.notebook


def test_the_price():
    samples = [
        (p, len(seen), two_z(TEAL, TEAL.unit_of(first), cell))
        for (first, cell), p, seen in oracle.partially_systematic(TEAL, 1, "networks")
    ]
    truth, means = sum(TEAL.y.values()), [hh(TEAL, row) for row in TEAL.units]
    spread = sum(p * (fmean(z) - truth) ** 2 for p, _, z in samples)
    assert sum(p * variance(z) / 2 for p, _, z in samples) == pytest.approx(spread)
    assert f"{sqrt(pvariance(means)):.0f}" in LESSON["price"]
    assert f"{sqrt(spread) / 200:.0f}" in LESSON["price"]
    held = sum(p for p, _, z in samples if abs(fmean(z) - truth) <= 1.96 * sqrt(variance(z) / 2))
    assert f"{float(held):.0%}" in LESSON["price"]
    assert {round(fmean(z) / 200, -2) for _, _, z in samples if z[1] > 10 * truth} == {900}

    pairs = list(combinations(TEAL.units, 2))
    size = fmean(len(TEAL.grow(a + b)) for a, b in pairs)
    assert f"{size:.0f} {sum(float(p) * n for p, n, _ in samples):.0f}" in LESSON["price"]
    assert f"{sqrt(pvariance(map(fmean, combinations(means, 2)))):.0f}" in LESSON["price"]


def test_ten_extra_cells():
    spread = pvariance([two_z(TEAL, row, row[0])[0] for row in TEAL.units])
    for gone in map(TEAL.networks, TEAL.units):
        left = [(len(cells), y) for cells, y in networks_of(TEAL).items() if not cells & gone]
        spread += sum(z_variances(left, 200 - len(gone), 10)) / 10
    assert f"{sqrt(spread) / 11 / 200:.0f}" in LESSON["price"]


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["split"].task(seed)
        cells = read_picture(problem.figure)
        world = world_of({cell: y or 0 for cell, (y, _) in cells.items()}, 5)
        row = [cell for cell, (_, role) in cells.items() if role == "initial"]
        assert problem.answer == pytest.approx(split(world, row))
