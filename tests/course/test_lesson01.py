"""The numbers in lesson 1."""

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


def test_the_small_survey():
    pond = as_counts([[0] * 7, [0, 0, 4, 9, 0, 0, 0], [0, 0, 0, 2, 0, 0, 0], [0] * 7])
    assert len(cluster(pond, (1, 2))) == 10
    assert len(cluster(pond, (1, 2)) | cluster(pond, (3, 6))) == 11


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
