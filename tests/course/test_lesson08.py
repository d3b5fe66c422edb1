"""The numbers in lesson 8."""

from itertools import combinations
from math import comb, sqrt
from random import Random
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


def holds(z, multiplier):
    return abs(fmean(z) - sum(TEAL.y.values())) <= multiplier * sqrt(variance(z) / len(z))


def no_search(cells):
    return sqrt((1 / cells - 1 / 200) * variance(TEAL.y.values()))


def surveys(extra, removes):
    """Raj's z values and the final size, in simulated surveys of the teal."""
    rng, value = Random(1), {cell: w(TEAL, cell) for cell in TEAL.cells}
    for row in TEAL.units * 300:
        z, drawn, gone = [10 * sum(map(value.get, row))], [*row], removes(row)
        for _ in range(extra):
            while (cell := rng.choice(TEAL.cells)) in gone:
                pass
            z.append(sum(map(TEAL.y.get, gone)) + (200 - len(gone)) * value[cell])
            drawn, gone = [*drawn, cell], gone | removes([cell])
        yield z, len(TEAL.grow(drawn))


def test_one_strip_of_the_marsh():
    row, means = MARSH.units[4], [hh(MARSH, row) for row in MARSH.units]
    assert f"4 {len(MARSH.grow(row))} 4 {len(MARSH.grow(row))}" in LESSON["error-bar"]
    assert f"4 {means[4]:.3f}" in LESSON.notebook
    assert f"{min(means)} {max(means):.3f} {pvariance(means):.3f}" in LESSON["error-bar"]
    spread = f"{split(MARSH, row) * 2 * 6 / 5:.2f}"
    assert f"4 {split(MARSH, row):.2f}" in LESSON.notebook
    assert (
        f"{spread} 6 {spread} 2 {split(MARSH, row):.2f} 4 {paired(MARSH, row):.2f} 12.7"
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
    assert f"{sqrt(pvariance(means)):.0f} {sqrt(spread) / 200:.0f}" in LESSON.notebook
    for multiplier in 1.96, 12.7:
        held = sum(p for p, _, z in samples if holds(z, multiplier))
        assert f"{float(held):.0%} {multiplier}" in LESSON["price"]
    assert {round(fmean(z) / 200, -2) for _, _, z in samples if z[1] > 10 * truth} == {900}


def test_more_extra_cells():
    def sd(extra):
        spread = pvariance([two_z(TEAL, row, row[0])[0] for row in TEAL.units])
        for gone in map(TEAL.networks, TEAL.units):
            left = [(len(cells), y) for cells, y in networks_of(TEAL).items() if not cells & gone]
            spread += sum(z_variances(left, 200 - len(gone), extra)) / 10
        return sqrt(spread) / (extra + 1) / 200

    assert sd(4) > sqrt(pvariance([hh(TEAL, row) for row in TEAL.units])) > sd(5)
    assert f"{sd(10):.0f}" in LESSON["price"]
    zs, sizes = zip(*surveys(10, TEAL.networks), strict=True)
    assert f"10 {sd(10):.0f} 47" in LESSON.notebook and fmean(sizes) == pytest.approx(47, abs=1)
    assert sd(10) < no_search(fmean(sizes))
    assert 0.5 < fmean(holds(z, 2.228) for z in zs) < 0.58  # t with 10 degrees of freedom


def weighted_variances(world, units, extra):
    """Those of the mean: Zinger's as a function of the weight, and Raj's."""
    value, cells = {cell: w(world, cell) for cell in world.cells}, len(world.cells)
    first = pvariance([len(units) * sum(map(value.get, unit)) for unit in units])
    spread = fmean(variance([v for c, v in value.items() if c not in unit]) for unit in units)
    rest = cells - len(units[0])
    second = rest * (rest - extra) / extra * spread
    raj = first + sum(left * (left - 1) * spread for left in range(rest, rest - extra, -1))

    def zinger(weight):
        return ((1 - weight) ** 2 * first + weight**2 * second) / cells**2

    return zinger, raj / (extra + 1) ** 2 / cells**2


def meadow_variances():
    world = world_of(counts_of("thompson1991"), 1)
    patterns = [
        [cell for cell in world.cells if (cell[0] % 4, cell[1] % 4) == divmod(start, 4)]
        for start in range(16)
    ]
    return weighted_variances(world, patterns, 5)


def test_the_factor_of_ten_and_its_cure():
    zinger, raj = meadow_variances()
    assert round(raj / zinger(0)) == 10 and raj == pytest.approx(zinger(0.85), rel=0.05)
    assert min((step / 20 for step in range(21)), key=zinger) == 0.05
    steps = f"0 {zinger(0):.3f} {raj:.2f} 0.05 {zinger(0.05):.3f} 0.5 {zinger(0.5):.2f}"
    assert steps in LESSON.notebook and "25 375" in LESSON.notebook
    assert f"{raj:.2f} {zinger(0):.3f}" in LESSON.notes
    teal = weighted_variances(TEAL, TEAL.units, 10)[0]
    assert f"0.5 {teal(0):.0f} {teal(0.5):.0f}" in LESSON.notes


def test_four_surveys_of_equal_effort():
    pairs = list(combinations(TEAL.units, 2))
    size = fmean(len(TEAL.grow(a + b)) for a, b in pairs)
    by_hh = [(hh(TEAL, a) + hh(TEAL, b)) / 2 for a, b in pairs]
    weighted = {
        cells: y / (1 - comb(10 - len({r for r, _ in cells}), 2) / comb(10, 2))
        for cells, y in networks_of(TEAL).items()
    }
    by_ht = [sum(y for cells, y in weighted.items() if cells & {*a, *b}) / 200 for a, b in pairs]
    sds = f"{no_search(size):.0f} {sqrt(pvariance(by_hh)):.0f} {sqrt(pvariance(by_ht)):.0f}"
    assert f"{size:.0f} {sds}" in LESSON["price"]
    zs, sizes = zip(*surveys(14, TEAL.grow), strict=True)
    assert fmean(sizes) == pytest.approx(size, abs=1.5)
    simulated = sqrt(pvariance([fmean(z) / 200 for z in zs]))
    assert LESSON.row("a row and 14 cells, removing clusters") == pytest.approx(
        [14, simulated], abs=2
    )


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["split"].task(seed)
        cells = read_picture(problem.figure)
        world = world_of({cell: y or 0 for cell, (y, _) in cells.items()}, 5)
        row = [cell for cell, (_, role) in cells.items() if role == "initial"]
        assert problem.answer == pytest.approx(split(world, row))
