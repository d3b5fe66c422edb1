"""The numbers in lesson 12, and its example files."""

import re
from statistics import fmean

import pytest
from course.by_hand import read_picture
from course.figures import LessonFigures, Passages

import acs_teach as acs

LESSON = LessonFigures(12)
QUESTIONS = LESSON.questions
CELLS = LESSON.cells
GRID, ROWS, POINTS, PLOTS = re.findall(r"```text\n(.*?)```", "\n".join(CELLS), re.DOTALL)


def test_the_practice_lawn():
    (cell,) = (cell for cell in CELLS if cell.startswith("practice ="))
    exec(cell.partition("lesson.show")[0], names := {})
    assert f"{sum(map(sum, names['practice']))}" in Passages([cell])


def test_the_three_forms_of_a_population():
    for text in (GRID, ROWS):
        assert acs.read_population(text.encode()).counts.tolist() == [[0, 3, 0], [0, 12, 1]]
    with pytest.raises(acs.InputError, match="cell_size"):
        acs.read_population(POINTS.encode())
    assert acs.read_population(POINTS.encode(), cell_size=1).total == 3


def test_the_plots_with_and_without_their_zeros():
    header, *rows = PLOTS.splitlines()
    occupied = [row for row in rows if ",0," not in row]
    w, n = fmean(int(row.split(",")[2]) for row in occupied), PLOTS.count("yes")
    assert (len(rows), n) == (11, 4)
    assert f"{n} {100 * w / n:g} 1 {100 * w:g}" in LESSON["empty-rows"]
    assert acs.read_plots(PLOTS.encode(), cells=100).estimate("HH").total == 100 * w / n
    tidied = "\n".join([header, *occupied]).encode()
    with pytest.raises(acs.InputError, match="absent"):
        acs.read_plots(tidied, cells=100)
    with pytest.raises(acs.InputError, match="initial plots"):
        acs.read_plots(tidied, cells=100, absent="zero")


def test_the_code_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lawn.csv").write_text(GRID)
    (tmp_path / "plots.csv").write_text(PLOTS)
    exec(re.search(r"```python\n(.*?)```", "\n".join(CELLS), re.DOTALL)[1], names := {"acs": acs})
    assert (names["lawn"].total, names["plots"].size) == (16, 11)
    assert acs.from_networks([(2, 6)], cells=100, n=4).estimate("HH").total == 75
    gaps = acs.read_population(b"0,3,NA\n0,12,1\n", blank="unsurveyed")
    with pytest.raises(acs.UnsurveyedError, match=r"\(0, 2\)"):
        acs.SimpleRandom(n=1).sample(gaps, [(0, 1)])


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["density"].task(seed)
        w = fmean(y for y, _ in read_picture(problem.figure).values() if y)
        side = int(re.search(r"(\d+) cm", problem.prompt)[1]) / 100
        assert problem.answer == pytest.approx(w / 5 / side**2)
