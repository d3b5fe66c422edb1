"""The numbers in lesson 2."""

from itertools import combinations
from statistics import fmean

import pytest
from course.by_hand import as_counts, cluster, counts_of, outcomes, read_picture
from course.figures import LessonFigures

STRIP, CLUMP, MEADOW = [0, 0, 9, 10, 11], [0, 0, 30, 0, 0], counts_of("thompson1991")
LESSON = LessonFigures(2)
QUESTIONS = LESSON.questions


def samples(strip, threshold=10):
    """The columns seen from each pair of columns."""
    reach = [{c for _, c in cluster(as_counts([strip]), (0, i), threshold)} for i in range(5)]
    return {(a, b): reach[a] | reach[b] for a, b in combinations(range(5), 2)}


def averages(strip, threshold=10):
    """Of t1, and of the naive mean."""
    every = samples(strip, threshold)
    return [
        fmean(fmean(strip[c] for c in cells) for cells in each) for each in (every, every.values())
    ]


def naive_average(n):
    return sum(chance * total / size for chance, size, total in outcomes(MEADOW, n))


def test_two_samples_by_hand():
    assert all(any(str(strip) in code for code in LESSON.cells) for strip in (STRIP, CLUMP))
    assert f"{sum(STRIP)} 5 {fmean(STRIP):g} 10" in LESSON.notebook
    seen = [STRIP[c] for c in samples(STRIP)[0, 3]]
    assert f"10 2 5 {sum(seen)} {len(seen)} {fmean(seen):g}" in LESSON.notebook
    assert samples(STRIP)[1, 2] == {1, 2} and f"9 2 {fmean(STRIP[1:3]):g}" in LESSON.notebook


def test_all_ten_samples():
    (t1, naive), (t1_of_clump, naive_of_clump) = averages(STRIP), averages(CLUMP)
    assert t1 == t1_of_clump == fmean(STRIP) == fmean(CLUMP)
    assert naive_of_clump < t1 < naive
    assert f"{naive:g} {t1:g} {naive_of_clump:g}" in LESSON.notes


# Copies of the released notebook ask the same questions about Thompson's line.
@pytest.mark.parametrize(("strip", "threshold"), [(STRIP, 10), ([1, 0, 2, 10, 1000], 5)])
def test_the_answers_hold_for_either_strip(strip, threshold):
    times = [sum(c in seen for seen in samples(strip, threshold).values()) for c in range(5)]
    assert times == [4, 4, 9, 7, 7]
    assert QUESTIONS["chances"].answer == times[4]
    assert averages(strip, threshold)[1] > fmean(strip)
    assert QUESTIONS["ten-samples"].answer.startswith("Above")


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
    assert f"20 {naive_average(10):.1f} {naive_average(20):.2f}" in LESSON.notebook
    assert f"100 {naive_average(100):.2f} {fmean(MEADOW.values()):g}" in LESSON.notebook
    assert f"1 {naive_average(1):.2f}" in LESSON.notebook

    def variance(n):
        return (
            sum(p * (y / size) ** 2 for p, size, y in outcomes(MEADOW, n)) - naive_average(n) ** 2
        )

    assert variance(100) < variance(20) < variance(10)


def test_the_exercise_can_be_solved_from_its_picture():
    for seed in range(60):
        problem = QUESTIONS["naive-mean"].task(seed)
        seen = [y for y, _ in read_picture(problem.figure).values() if y is not None]
        assert problem.answer == pytest.approx(fmean(seen))
