"""The numbers in lesson 1."""

import ast
import re

import pytest
from course.by_hand import as_counts, cluster, counts_of, outcomes, read_picture
from course.figures import LessonFigures

TEAL = counts_of("teal")
LESSON = LessonFigures(1)
QUESTIONS = LESSON.questions


def test_the_big_flock():
    cells = cluster(TEAL, (4, 17))
    network = [cell for cell in cells if TEAL[cell]]
    assert QUESTIONS["cluster-size"].answer == len(cells)
    parts = f"{len(network)} {len(cells) - len(network)}"
    assert parts in LESSON["cluster-size"] and parts in LESSON.notes
    assert f"{len(TEAL)} 25" in LESSON.notebook  # cells, and the area of each
    assert cluster(TEAL, (3, 15)) == cluster(TEAL, (5, 16)) == cells
    total = sum(map(TEAL.get, cells))
    assert f"4 17 {total}" in LESSON.notebook and f"5 16 {TEAL[5, 16]} {total}" in LESSON.notebook
    assert TEAL[3, 7]  # the first step's clue


def test_an_edge_cell_leads_nowhere():
    assert (3, 17) in cluster(TEAL, (4, 17))
    assert cluster(TEAL, (3, 17)) == {(3, 17)}
    assert QUESTIONS["edge-start"].answer == QUESTIONS["edge-start"].options[2]  # only that cell
    assert f"{TEAL[4, 17]}" in LESSON["edge-start"]
    assert TEAL[4, 17] / sum(TEAL.values()) == pytest.approx(0.5, abs=0.01)


def test_a_higher_threshold():
    seen = sorted(TEAL[cell] for cell in cluster(TEAL, (4, 17), 100))
    assert seen == [0] * 5 + [1, 6, 10, 103, 150, 6339, 7144]
    assert QUESTIONS["threshold"].answer == 4
    assert len(seen) in QUESTIONS["threshold"].mistakes
    failing = [TEAL[cell] for cell in cluster(TEAL, (4, 17), 10) if 0 < TEAL[cell] < 10]
    assert "10 10 {} {}".format(*sorted(failing, reverse=True)) in LESSON.notebook
    assert len(seen) < len(cluster(TEAL, (4, 17), 10))
    network = {cell for cell in cluster(TEAL, (4, 17), 100) if TEAL[cell] >= 100}
    queen = {
        (r + down, c + right) for r, c in network for down in (-1, 0, 1) for right in (-1, 0, 1)
    }
    assert {cell for cell in queen if TEAL[cell] >= 100} == network
    assert len(queen) > len(seen) and len(queen) in QUESTIONS["threshold"].mistakes


def test_the_pond_that_is_grown_by_hand():
    (code,) = (cell for cell in LESSON.cells if cell.startswith("pond ="))
    pond = as_counts(map(ast.literal_eval, re.findall(r"\[[\d, ]+\]", code)))
    assert "[(1, 2), (1, 6)]" in code
    seen = cluster(pond, (1, 2)) | cluster(pond, (1, 6))
    added = sum(pond[cell] > 0 for cell in seen) - 1
    assert f"2 {added} {len(seen) - 2 - added} {len(seen)}" in LESSON.notebook
    assert f"1 3 2 2 {pond[1, 3]}" in LESSON.notebook
    assert f"3 3 {sum(pond.values()) - sum(map(pond.get, seen))}" in LESSON.notebook


def test_the_final_size_of_ten_draws():
    every = list(outcomes(TEAL, 10))
    assert sum(chance for chance, _, _ in every) == pytest.approx(1)
    assert f"{sum(p for p, size, _ in every if size == 10):.0%}" in LESSON["ten-cells"]
    assert f"{max(size for _, size, _ in every)}" in LESSON["ten-cells"]
    assert f"{sum(p * size for p, size, _ in every):.1f}" in LESSON["ten-cells"]


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["final-size"].task(seed)
        shown = read_picture(problem.figure)
        counts = {cell: y for cell, (y, _) in shown.items()}
        starts = [cell for cell, (_, role) in shown.items() if role == "initial"]
        assert len(starts) == 3
        assert problem.answer == len(set().union(*(cluster(counts, cell) for cell in starts)))
