"""The numbers in lesson 2."""

from itertools import combinations
from statistics import fmean

import pytest
from course.by_hand import cluster, counts_of, outcomes, read_picture, text_of

from acs_teach.course.contents import outline

LINE, MEADOW, TEXT = counts_of("line5"), counts_of("thompson1991"), text_of(2)
QUESTIONS = outline("02-the-obvious-average").questions
SAMPLES = {(a, b): cluster(LINE, a, 5) | cluster(LINE, b, 5) for a, b in combinations(LINE, 2)}


def naive_average(n):
    return sum(chance * total / size for chance, size, total in outcomes(MEADOW, n))


def test_all_ten_samples():
    t1 = [fmean(LINE[cell] for cell in start) for start in SAMPLES]
    naive = fmean(fmean(LINE[cell] for cell in seen) for seen in SAMPLES.values())
    assert f"from {min(t1):g} to {max(t1):g}, yet they average exactly {fmean(t1):g}" in TEXT
    assert f"naive means average {naive:g}" in TEXT
    assert f"The gap, {naive - fmean(LINE.values()):.2f}," in TEXT
    assert fmean(LINE[cell] for cell in SAMPLES[(0, 1), (0, 3)]) == 253


def test_chances_of_being_seen():
    times = [sum(cell in seen for seen in SAMPLES.values()) for cell in LINE]
    assert times == [4, 4, 9, 7, 7]
    assert QUESTIONS["chances"].answer == times[4]


def test_the_meadow():
    every, truth = list(outcomes(MEADOW, 10)), fmean(MEADOW.values())
    assert f"{len(MEADOW)} cells, with {sum(MEADOW.values())} plants" in TEXT
    assert QUESTIONS["meadow"].answer == pytest.approx(naive_average(10), abs=5e-5)
    assert f"about {naive_average(10) / truth:.1f} times" in TEXT
    assert f"About {sum(p for p, _, total in every if not total):.0%} of samples" in TEXT
    assert min(total / size for _, size, total in every if total) > 3 * truth
    assert any(size == 50 for _, size, _ in every)  # the botanist's survey can happen


def test_a_larger_sample():
    assert f"from {naive_average(10):.1f} to {naive_average(20):.2f}," in TEXT
    assert f"the naive mean averages {naive_average(100):.2f}." in TEXT
    assert f"one initial cell it averages {naive_average(1):.2f}." in TEXT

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
