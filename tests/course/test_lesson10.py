"""The numbers in lesson 10."""

from functools import cache
from itertools import product
from math import sqrt
from statistics import variance

import pytest
from course.by_hand import cluster, counts_of, read_picture, text_of

from acs_teach.course.contents import outline

PLANTS, TEXT = counts_of("mosquin"), text_of(10)
QUESTIONS = outline("10-a-neighborhood-decides").questions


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
    assert f"{sum(PLANTS.values())} plants in {len(PLANTS)} cells" in TEXT
    assert max(PLANTS.values()) == 1
    assert f"finds {sum(PLANTS[cell] for cell in cluster(PLANTS, (7, 6)))} of the" in TEXT


def test_the_middle_network():
    cells, window = network((7, 7)), near([(7, 7)], 1)
    assert sorted(u for u in window if PLANTS[u]) == [(6, 7), (6, 8), (7, 6), (8, 6)]
    assert QUESTIONS["window"].answer == sum(PLANTS[u] for u in window)
    assert f"They observe {len(near(cells, 3))} cells" in TEXT
    assert f"and {sum(not PLANTS[u] for u in cells)} of the {len(cells)} hold no plant" in TEXT
    assert f"cover {len(near(cells, 1))} cells" in TEXT
    assert (6, 8) not in HOT and (7, 7) in HOT and not PLANTS[7, 7]


def test_the_two_estimates_from_one_draw():
    cells = network((7, 7))
    plants = [u for u in near(cells, 1) if PLANTS[u]]
    h, m, wide = sum(len(near([u], 1) & HOT) for u in plants), len(cells), len(near(cells, 2))
    assert f"have {h} hot windows among their {sum(len(near([u], 1)) for u in plants)}," in TEXT
    assert f"({h} / 9) / ({m} / 225) = {h / 9 * 225 / m:.2f}" in TEXT
    assert f"{len(plants)} / ({wide} / 225) = {len(plants) * 225 / wide:.2f}" in TEXT


def test_the_two_forms():
    size = expected_size(8, False)
    assert f"observe {expected_size(3, True):.0f} cells on average" in TEXT
    assert f"only {size:.0f}." in TEXT
    assert f"{ht_sd(8, False):.3f} for the standard form and {ht_sd(3, True):.3f} for" in TEXT
    conventional = sqrt((1 / round(size) - 1 / 225) * variance(PLANTS.values()))
    assert f"deviation of {conventional:.3f}." in TEXT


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
