"""The numbers in lesson 2."""

from itertools import combinations
from statistics import fmean

import pytest
from course.by_hand import cluster, counts_of, outcomes, read_picture
from course.figures import LessonFigures

LINE, MEADOW = counts_of("line5"), counts_of("thompson1991")
LESSON = LessonFigures(2)
QUESTIONS = LESSON.questions
SAMPLES = {(a, b): cluster(LINE, a, 5) | cluster(LINE, b, 5) for a, b in combinations(LINE, 2)}


def naive_average(n):
    return sum(chance * total / size for chance, size, total in outcomes(MEADOW, n))


def test_all_ten_samples():
    t1 = [fmean(LINE[cell] for cell in start) for start in SAMPLES]
    naive = fmean(fmean(LINE[cell] for cell in seen) for seen in SAMPLES.values())
    assert f"{min(t1):g} {max(t1):g} {fmean(t1):g}" in LESSON["ten-samples"]
    assert f"{naive:g}" in LESSON["ten-samples"]
    assert f"{naive - fmean(LINE.values()):.2f}" in LESSON["ten-samples"]
    assert fmean(LINE[cell] for cell in SAMPLES[(0, 1), (0, 3)]) == 253


def test_chances_of_being_seen():
    times = [sum(cell in seen for seen in SAMPLES.values()) for cell in LINE]
    assert times == [4, 4, 9, 7, 7]
    assert QUESTIONS["chances"].answer == times[4]


def test_the_meadow():
    every, truth = list(outcomes(MEADOW, 10)), fmean(MEADOW.values())
    assert f"{len(MEADOW)} {sum(MEADOW.values())}" in LESSON.notebook
    assert QUESTIONS["meadow"].answer == pytest.approx(naive_average(10), abs=5e-5)
    assert f"{naive_average(10) / truth:.1f}" in LESSON["meadow"]
    assert f"{sum(p for p, _, total in every if not total):.0%}" in LESSON["meadow"]
    assert min(total / size for _, size, total in every if total) > 3 * truth
    assert any(size == 50 for _, size, _ in every)  # the botanist's survey can happen


def test_a_larger_sample():
    assert f"{naive_average(10):.1f} {naive_average(20):.2f}" in LESSON["larger-sample"]
    assert f"{naive_average(100):.2f}" in LESSON["larger-sample"]
    assert f"{naive_average(1):.2f}" in LESSON["larger-sample"]

    def variance(n):
        return (
            sum(p * (y / size) ** 2 for p, size, y in outcomes(MEADOW, n)) - naive_average(n) ** 2
        )

    assert variance(20) < variance(10)


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["naive-mean"].task(seed)
        seen = [y for y, _ in read_picture(problem.figure).values() if y is not None]
        assert problem.answer == pytest.approx(fmean(seen))
