"""The numbers in lesson 10."""

from functools import cache
from itertools import product
from math import sqrt
from statistics import variance

import pytest
from course.by_hand import cluster, counts_of, read_picture
from course.figures import LessonFigures

PLANTS = counts_of("mosquin")
LESSON = LessonFigures(10)
QUESTIONS = LESSON.questions


def near(cells, steps, grid=PLANTS):
    around = list(product(range(-steps, steps + 1), repeat=2))
    return {(r + a, c + b) for r, c in cells for a, b in around} & grid.keys()


def hot_in(grid):
    return {cell for cell in grid if sum(grid[u] for u in near([cell], 1, grid)) >= 3}


HOT = hot_in(PLANTS)


@cache
def network(cell):
    found = {cell}
    while (wider := HOT & near(found, 2)) != found:
        found = wider
    return frozenset(found)


def chance(triggers, n):
    return 1 - (1 - len(triggers) / 225) ** n


def expected_size(n, always):
    def observed(draw):
        hit = HOT & near([draw], 2 * always)
        return near([draw], 3 if always else 1) | near(set().union(*map(network, hit)), 3)

    seen = [observed(draw) for draw in PLANTS]
    return sum(chance([each for each in seen if cell in each], n) for cell in PLANTS)


def ht_sd(n, always):
    def own(plant):
        window = near([plant], 1)
        return not window & HOT if always else chance(window - HOT, n) / chance(window, n)

    things = [(own(u), near([u], 1) - HOT) for u in PLANTS if PLANTS[u] and own(u)]
    for cells in set(map(network, HOT)):
        value = sum(1 - own(u) for u in near(cells, 1) if PLANTS[u])
        things.append((value, near(cells, 2 * always)))
    assert sum(value for value, _ in things) == pytest.approx(19)
    total = 0
    for (y, s), (z, t) in product(things, repeat=2):
        p, q = chance(s, n), chance(t, n)
        total += y * z * ((p + q - chance(s | t, n)) / (p * q) - 1)
    return sqrt(total) / 225


def test_one_cell_at_a_time():
    assert f"{sum(PLANTS.values())} {len(PLANTS)}" in LESSON.notebook
    assert max(PLANTS.values()) == 1
    assert f"7 6 {sum(PLANTS[cell] for cell in cluster(PLANTS, (7, 6)))}" in LESSON.notes


def test_the_middle_network():
    cells, window = network((7, 7)), near([(7, 7)], 1)
    assert sorted(u for u in window if PLANTS[u]) == [(6, 7), (6, 8), (7, 6), (8, 6)]
    assert QUESTIONS["window"].answer == sum(PLANTS[u] for u in window)
    empty = sum(not PLANTS[u] for u in cells)
    assert f"{len(near(cells, 3))} {len(cells) - 1} {empty} {len(cells)}" in LESSON["empty-start"]
    assert f"{len(near(cells, 1))}" in LESSON["empty-start"]
    assert (6, 8) not in HOT and (7, 7) in HOT and not PLANTS[7, 7]


def test_the_two_estimates_from_one_draw():
    cells = network((7, 7))
    plants = [u for u in near(cells, 1) if PLANTS[u]]
    h, m, wide = sum(len(near([u], 1) & HOT) for u in plants), len(cells), len(near(cells, 2))
    assert f"{h} {sum(len(near([u], 1)) for u in plants)} {h}" in LESSON.notebook
    assert f"{h} 9 {h / 9:.3f} {len(plants)} {wide}" in LESSON.notebook
    assert f"{h} 9 {m} 225 {h / 9 * 225 / m:.2f}" in LESSON.notes
    assert f"{len(plants)} {wide} 225 {len(plants) * 225 / wide:.2f}" in LESSON.notes


def test_the_two_forms():
    size = expected_size(8, False)
    assert f"{expected_size(3, True):.0f} {size:.0f} {size:.0f}" in LESSON["which-form"]
    assert f"{ht_sd(8, False):.3f} {ht_sd(3, True):.3f}" in LESSON["which-form"]
    conventional = sqrt((1 / round(size) - 1 / 225) * variance(PLANTS.values()))
    assert f"{ht_sd(3, True):.3f} {size:.0f} {conventional:.3f}" in LESSON["which-form"]


def test_the_exercises_can_be_solved_from_their_pictures():
    for seed in range(60):
        problem = QUESTIONS["hot-cells"].task(seed)
        grid = {cell: y for cell, (y, _) in read_picture(problem.figure).items()}
        assert problem.answer == len(hot_in(grid))

        problem = QUESTIONS["not-hot"].task(seed)
        grid = {cell: y for cell, (y, _) in read_picture(problem.figure).items()}
        windows = [len(near([cell], 1, grid)) for cell, y in grid.items() if y]
        assert len(windows) == 2
        assert problem.answer == pytest.approx(sum(len(grid) / a for a in windows))
