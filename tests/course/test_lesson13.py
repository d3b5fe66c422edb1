"""The numbers in lesson 13, and its picture."""

import re
from itertools import product
from math import comb, sqrt
from statistics import variance

import numpy as np
import pytest
from course.by_hand import cluster, counts_of, read_picture
from course.figures import LessonFigures, figures

import acs_teach as acs
from acs_teach.course import ideas

MUSSELS, GRAVEL = counts_of("mussels"), counts_of("mussels_gravel")
N, TOTAL, AREA = len(MUSSELS), sum(MUSSELS.values()), sum(GRAVEL.values())
LESSON = LessonFigures(13)
QUESTIONS = LESSON.questions


def network(counts, cell):
    return frozenset(c for c in cluster(counts, cell) if counts[c]) or frozenset([cell])


def networks(counts):
    return sorted({network(counts, cell) for cell in counts}, key=sorted)


def chance(m, n=15):
    return 1 - comb(N - m, n) / comb(N, n)


def ht_variance(groups, values):
    things = [(len(g), y) for g in groups if (y := sum(values[c] for c in g))]
    total = 0
    for (i, (m, y)), (j, (k, z)) in product(enumerate(things), repeat=2):
        both = chance(m) if i == j else chance(m) + chance(k) - chance(m + k)
        total += y * z * (both / (chance(m) * chance(k)) - 1)
    return total


def expected_size(counts):
    seen = [cluster(counts, start) for start in counts]
    return sum(chance(sum(cell in each for each in seen)) for cell in counts)


def test_the_bed_fades_and_breaks_as_the_steps_say():
    bed = network(MUSSELS, (2, 2))
    there = sum(MUSSELS[c] for c in bed)
    assert f"{len(bed)} {there}" in LESSON.notebook and MUSSELS[4, 5] == 1
    seed = int(re.search(r"seed=(\d+)", "".join(LESSON.cells))[1])
    upstream = acs.Population(acs.load("mussels").counts[:9, :10])
    picture = ideas.fading(upstream, acs.SimpleRandom(1), seed=seed)
    picture._act("choose", (2, 2))
    before = upstream.counts
    for g in (1.0, 0.9, 0.8, 0.7, 0.6, 0.5):
        picture._slider.value = g
        seen = picture.sample.seen.counts
        assert not (seen > before).any()
        assert (set(picture.sample.networks[0].cells) == bed) == (g > 0.5)
        before = seen
    assert seen[4, 5] == 0 and np.isnan(seen[5, 7])
    assert f"4 5 {np.nansum(seen):.0f} {there}" in LESSON.notebook
    fates = re.findall(r"<b>(\d+)</b>", picture._tally.value)
    searched = upstream.counts[~np.isnan(seen)].sum()
    assert [*map(int, fates)] == [
        np.nansum(seen),
        searched - np.nansum(seen),
        upstream.total - searched,
    ]
    picture._act("choose", (5, 7))
    assert len(picture.sample.networks) == 2


def test_the_figures_on_detection():
    assert QUESTIONS["seems-empty"].answer == 100 * 0.5**3
    assert f"{TOTAL / N:.2f} 15 {TOTAL / N:.2f} {TOTAL / N / 2:.2f}" in LESSON["half-seen"]
    assert f"150 0.5 0.5 {sqrt(150 * 0.5 / 0.25):.1f}" in LESSON.notebook
    assert f"150 300 {sqrt(300):.0f}" in LESSON["census"]
    assert f"0.5 0.4 {1 - 0.4 / 0.5:.0%}" in LESSON["wrong-chance"]
    # Given what is detected, HT's variance has a formula. Detection adds that of a binomial.
    rng, within = np.random.default_rng(1), []
    for _ in range(150):
        detected = dict(zip(MUSSELS, rng.binomial([*MUSSELS.values()], 0.5).tolist(), strict=True))
        within.append(
            ht_variance({network(detected, c) for c in detected if detected[c]}, detected)
        )
    assert sqrt(4 * np.mean(within) + TOTAL) / N == pytest.approx(0.72, abs=0.015)
    assert "0.72 0.5" in LESSON.notes


def test_one_survey_of_both_variables():
    bed = network(MUSSELS, (2, 2))
    y, x = (sum(values[c] for c in bed) / chance(len(bed), 2) for values in (MUSSELS, GRAVEL))
    assert MUSSELS[0, 0] == GRAVEL[0, 0] == 0
    assert f"{y / N:.2f} {x / N:.2f} {AREA / N:.3f}" in LESSON.notebook
    assert f"{y:.1f} {x:.1f} {AREA} {y / x * AREA:.0f} {TOTAL}" in LESSON.notebook
    assert 2.8 < y / TOTAL < 3 < x / AREA < 3.1


def test_the_ratio_over_many_surveys():
    groups, rng = networks(MUSSELS), np.random.default_rng(1)
    label = np.array([next(i for i, g in enumerate(groups) if cell in g) for cell in MUSSELS])
    values = np.array([[*MUSSELS.values()], [*GRAVEL.values()]])
    pi = np.array([chance(len(g)) for g in groups])
    y, x = (np.bincount(label, each) for each in values)
    order = rng.permuted(np.tile(np.arange(N, dtype=np.uint8), (60_000, 1)), axis=1)
    hit = np.zeros((len(order), len(groups)), bool)
    np.put_along_axis(hit, label[order[:, :15]], True, 1)
    hit = hit[hit @ x > 0]
    ratio = (hit @ (y / pi)) / (hit @ (x / pi))
    none = 1 - chance(sum(len(g) for g, gravel in zip(groups, x, strict=True) if gravel))
    size = round(expected_size(MUSSELS))
    plain = np.divide(*values[:, order[:, :size]].sum(axis=2))
    spreads = [sqrt(ht_variance(groups, MUSSELS)) / N, ratio.std() * AREA / N]
    assert f"{spreads[0]:.2f} {spreads[1]:.1f} 1% {none:.1%} {size}" in LESSON["ratio"]
    assert f"{size} {plain.std() * AREA / N:.2f}" in LESSON["ratio"]
    assert f"{spreads[1]:.1f} {spreads[0]:.2f}" in LESSON.notes
    assert 0 < ratio.mean() * AREA / TOTAL - 1 < 0.01

    used = x + y > 0
    m = np.array([len(g) for g in groups])[used]
    both = np.array([[chance(a) + chance(b) - chance(a + b) for a in m] for b in m])
    np.fill_diagonal(both, pi[used])
    e = hit[:, used] * (y[used] - ratio[:, None] * x[used])
    v = np.einsum("ik,kl,il->i", e, 1 / np.outer(pi[used], pi[used]) - 1 / both, e)
    error = np.abs(ratio - TOTAL / AREA) * (hit @ (x / pi))
    covered = (error**2 <= 1.96**2 * v).sum() / len(order)
    assert f"15 95% {round(covered, 1):.0%}" in LESSON.notes


def test_double_sampling():
    bed, a, b = network(GRAVEL, (2, 2)), MUSSELS[2, 3], MUSSELS[5, 7]
    assert {(2, 3), (5, 7)} < bed and GRAVEL[0, 7] == 0
    looked = len(cluster(GRAVEL, (2, 2)) | {(0, 7)})
    mean = (a + b) / 2
    assert (
        f"{len(bed)} {a} {b} {looked} 3 {a + b} {len(bed)} {mean} {len(bed) * mean}"
        in LESSON.notebook
    )
    groups = networks(GRAVEL)
    dug = sum(chance(len(g)) * min(len(g), 2) for g in groups)
    within = sum(
        len(g) * (len(g) - 2) / 2 * variance(MUSSELS[c] for c in g) / chance(len(g))
        for g in groups
        if len(g) > 2
    )
    own = sqrt(ht_variance(groups, MUSSELS) + within) / N
    plain = sqrt((1 / 15 - 1 / N) * variance(MUSSELS.values()))
    assert f"15 {dug:.1f} {own:.2f} 15 {plain:.2f} {expected_size(GRAVEL):.0f}" in LESSON.notebook


def test_the_exercises_can_be_solved_from_what_they_show():
    for seed in range(40):
        problem = QUESTIONS["corrected-total"].task(seed)
        found = [y for y, _ in read_picture(problem.figure).values() if y]
        _, cells, g = map(float, figures(problem.prompt))
        assert problem.answer == pytest.approx(cells * sum(found) / len(found) / 3 / g)

        problem = QUESTIONS["ratio-total"].task(seed)
        y, x, known = map(float, figures(problem.prompt))
        assert problem.answer == pytest.approx(y / x * known)
