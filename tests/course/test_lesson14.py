"""The numbers in lesson 14."""

import re
from itertools import combinations
from math import comb, sqrt
from statistics import mean, variance

import numpy as np
import oracle
import pytest
from course.figures import LessonFigures

import acs_teach as acs

LESSON = LessonFigures(14)
QUESTIONS = LESSON.questions


def world(population, pairs=None, one_way=False):
    rows = np.where(population.inside, population.counts, None).tolist()
    rule = "hex" if pairs is None else {"pairs": pairs, "one_way": one_way}
    return oracle.World(rows, 1, neighborhood=rule)


def from_notebook(start):
    """The names that one cell of the lesson defines."""
    names = {"acs": acs, "np": np}
    exec(next(cell for cell in LESSON.cells if cell.startswith(start)), names)
    return names


def reached(village, start):
    return {cell for cell in village.grow([start]) if village.y[cell]} or {start}


def all_reached(village):
    return mean(mean(village.y[c] for c in reached(village, start)) for start in village.cells)


def test_the_stream():
    stream = world(acs.load("stream"), acs.links("stream").pairs)
    assert f"{len(stream.cells)}" in LESSON.notebook
    assert f"{stream.y[4, 11]:g} 4 11" in LESSON.notebook
    assert (4, 11) not in stream.grow([(5, 10)]) and len(stream.grow([(5, 10)])) == 7
    assert len([cell for cell in stream.neighbors((5, 8)) if stream.y[cell]]) == 3  # a fork


def test_the_hexagons():
    meadow = world(acs.poisson_cluster((9, 15), clusters=4, offspring=14, spread=0.7, rng=2))
    lone, patch = meadow.grow([(6, 9)]), meadow.grow([(2, 9)])
    assert sum(meadow.y[cell] for cell in lone) == meadow.y[6, 9] == 1
    assert f"{len(lone) - 1} {len(lone & patch)}" in LESSON.notes
    assert f"{len(lone & patch)} 6 9 2 9" in LESSON.notebook

    rows = [[0] * 5, [0, 2, 5, 0, 0], [0, 0, 1, 0, 0], [0] * 5]
    on_hexagons, on_squares = (oracle.World(rows, 1, neighborhood=k) for k in ("hex", "rook"))
    assert QUESTIONS["six-sides"].answer == len(on_hexagons.grow([(1, 1)])) - 3
    assert len(on_squares.grow([(1, 1)])) - 3 in QUESTIONS["six-sides"].mistakes


def test_the_village():
    names = from_notebook("hives")
    village = world(names["village"], names["named"], True)

    def counted(cell):
        sets = [reached(village, start) for start in village.cells]
        return [1 / len(each) for each in sets if cell in each]

    truth, big, small = mean(village.y.values()), counted((2, 3)), counted((0, 2))
    figures = f"{all_reached(village):.2f} {truth:g}"
    assert figures in LESSON.notes and all_reached(village) > truth and len(small) == 1
    figures += f" {village.y[2, 3]:g} {len(big)} {sum(big):.2f} {village.y[0, 2]:g} {small[0]:.2f}"
    assert figures in LESSON["all-reached"]

    def bias(*more):
        return all_reached(world(names["village"], [*names["named"], *more], True)) - truth

    back = (2, 3), (0, 2)
    assert 0 < bias(back) < bias()
    for keeper in (0, 2), (2, 3), (2, 5):
        assert [bias(back, (keeper, cell)) for cell in ((4, 0), (4, 2))] == pytest.approx([0, 0])
    turned = world(names["village"], [pair[::-1] for pair in names["named"]], True)
    assert all_reached(turned) < truth


def size_and_sd(stream, n):
    """The expected final size, and HT's standard deviation."""
    cells = len(stream.cells)

    def chance(count):
        return 1 - comb(cells - count, n) / comb(cells, n)

    seen = [stream.grow([start]) for start in stream.cells]
    size = sum(chance(sum(cell in each for each in seen)) for cell in stream.cells)
    networks = {frozenset(stream.networks([cell])) for cell in stream.cells if stream.y[cell]}
    things = [(sum(stream.y[cell] for cell in each), len(each)) for each in networks]
    total = sum(y * y * (1 / chance(m) - 1) for y, m in things)
    for (y, m), (z, k) in combinations(things, 2):
        total += 2 * y * z * ((chance(m) + chance(k) - chance(m + k)) / chance(m) / chance(k) - 1)
    return size, sqrt(total) / cells


def test_drifting_downstream():
    population, pairs = acs.load("stream"), acs.links("stream").pairs
    down, both = world(population, pairs, True), world(population, pairs)
    assert all(down.networks([cell]) == {cell} for cell in down.cells)
    (size, sd), (same_size, better) = size_and_sd(down, 8), size_and_sd(both, 6)
    plain = sqrt((1 / round(size) - 1 / 48) * variance(down.y.values()))
    figures = f"{size:.1f} {sd:.2f} {size:.0f} {plain:.2f} 6 {same_size:.1f} {better:.2f}"
    assert figures in LESSON["downstream"] and f"{size:.1f}" == f"{same_size:.1f}"
    # The first step speaks of dashed cells.
    canoe = acs.SimpleRandom(8, neighborhood=acs.links(pairs, one_way=True))
    assert '"seed": 6' in "".join(LESSON.cells) and canoe.sample(population, rng=6).one_way.any()


def test_the_contacts():
    people = acs.load("contacts")
    assert f"{people.size} {people.size}" in LESSON.notebook
    assert f"{people.size} {people.total:g}" in LESSON.notes


def test_the_exercise_can_be_solved_from_its_pictures_words():
    def cells(text):
        return [(int(r), int(c)) for r, c in re.findall(r"\((\d+), (\d+)\)", text)]

    for seed in range(40):
        problem = QUESTIONS["own-network"].task(seed)
        lines = re.findall(r'<th scope="row">.*?</tr>', problem.figure._repr_html_())
        said = [re.findall(r"<td[^>]*>(.*?)</td>", line) for line in lines]
        rows = [[None if t == "outside" else int(re.match(r"\d+", t)[0]) for t in r] for r in said]
        pairs = [((r, c), to) for r, c in np.ndindex(5, 7) for to in cells(said[r][c])]
        village = oracle.World(rows, 1, neighborhood={"pairs": pairs, "one_way": True})
        (draw,) = cells(problem.prompt)
        assert problem.answer == pytest.approx(mean(village.y[c] for c in village.networks([draw])))
        wrong = mean(village.y[cell] for cell in reached(village, draw))
        assert "lead back?" in problem.mark(f"{wrong:.3f}").feedback
