"""The numbers in lesson 1."""

import pytest
from course.by_hand import as_counts, cluster, counts_of, outcomes, read_picture, text_of

from acs_teach.course.contents import outline

TEAL, TEXT = counts_of("teal"), text_of(1)
QUESTIONS = outline("01-find-the-flock").questions


def test_the_big_flock():
    cells = cluster(TEAL, (4, 17))
    network = [cell for cell in cells if TEAL[cell]]
    assert QUESTIONS["cluster-size"].answer == len(cells)
    assert f"network of {len(network)} cells and its {len(cells) - len(network)} edge" in TEXT
    assert f"into {len(TEAL)} cells" in TEXT
    assert cluster(TEAL, (3, 15)) == cluster(TEAL, (5, 16)) == cells


def test_an_edge_cell_leads_nowhere():
    assert (3, 17) in cluster(TEAL, (4, 17))
    assert cluster(TEAL, (3, 17)) == {(3, 17)}
    assert QUESTIONS["edge-start"].answer == "Only that one cell"
    assert f"cell with {TEAL[4, 17]:,} ducks" in TEXT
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
    assert f"About {sum(p for p, size, _ in every if size == 10):.0%} of crews" in TEXT
    assert f"covers {max(size for _, size, _ in every)}." in TEXT
    assert f"average is {sum(p * size for p, size, _ in every):.1f} cells" in TEXT


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["final-size"].task(seed)
        shown = read_picture(problem.figure)
        counts = {cell: y for cell, (y, _) in shown.items()}
        starts = [cell for cell, (_, role) in shown.items() if role == "initial"]
        assert len(starts) == 3
        assert problem.answer == len(set().union(*(cluster(counts, cell) for cell in starts)))
