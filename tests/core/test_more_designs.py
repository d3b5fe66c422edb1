"""Worked examples, biases and limits of the designs whose forms are our own derivation."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import oracle
import pytest
from pytest import approx

import acs_teach as acs
from acs_teach.estimators import zinger
from acs_teach.estimators.kernels.rooks import board_of, rook_numbers
from acs_teach.saved.scenes import Scene

ROW = acs.Population([0, 3, 5, 0, 2, 1])
TEAL, MEADOW = acs.load("teal"), acs.load("thompson1991")
ROWS = acs.strips("horizontal")


def taken(design, columns, population=ROW):
    return design.sample(population, [(0, column) for column in columns])


def pair(sample, name, **options):
    estimate = sample.estimate(name, **options)
    return estimate.total, estimate.var_total


def test_a_threshold_from_the_sample():
    design = acs.OrderStatistics(3, 1)
    sample, exact = taken(design, [0, 2, 4]), design.exact(ROW)
    assert pair(sample, "HH") == approx((12, 22))
    assert "c = 2" in repr(sample.working("HH")) and "variance = 24 +" in repr(sample.working("HH"))
    assert "2nd largest count is 2, so the condition is more than 2" in sample.status
    assert (exact["HH"].total, exact["HH"].var_total) == approx((11, 201 / 10))
    assert sample.estimate("HT").biased and not sample.estimate("HH").biased
    assert exact["HT"].total == approx(491 / 40)


def test_the_two_tempting_forms_of_that_design_are_biased():
    usual, at_least = [], []
    for columns in combinations(range(6), 3):
        _, cutoff, largest = sorted(ROW.counts[0, columns])
        usual.append(pair(taken(acs.SimpleRandom(3, threshold=cutoff + 0.5), columns), "HH")[1])
        at_least.append(pair(taken(acs.SimpleRandom(3, threshold=largest), columns), "HH")[0])
    assert (np.mean(usual), np.mean(at_least)) == approx((427 / 20, 233 / 20))
    simulation = acs.OrderStatistics(30, 3).simulate(TEAL, 100_000, rng=1)
    bias = [100 * (simulation[name].total.mean() / TEAL.total - 1) for name in ("HH", "HT")]
    assert bias == approx([0, 3.3], abs=1.2)


def test_no_search_starts_until_the_threshold_is_set():
    design = acs.OrderStatistics(3, 1)
    assert taken(design, [0, 2]).size == 2
    with pytest.raises(acs.UnsurveyedError) as todo:
        taken(design, [0, 2, 4], acs.Population([0, np.nan, 5, np.nan, np.nan, np.nan]))
    assert todo.value.cells == [(0, 4)]
    assert taken(design, [0, 2, 4], acs.Population([0, 1, 0.8, 0, 0.1 + 0.7, 0])).size == 3


def test_a_latin_square():
    pond, design = acs.Population([[3, 5, 0], [0, 0, 0], [0, 1, 2]]), acs.LatinSquare(threshold=2)
    sample = design.sample(pond, [(0, 0), (1, 1), (2, 2), (2, 1)])
    assert pair(sample, "HH") == approx((63 / 4, 909 / 16))
    assert pair(sample, "HT") == approx((477 / 28, 224487 / 8624))
    assert design.exact(pond).inclusion[0, 0] == approx(7 / 9)
    assert "8/0.77778" in repr(sample.working("HT"))
    for cell, line in (((0, 2), "row"), ((2, 0), "column")):
        with pytest.raises(acs.InputError, match=f"in a {line} that has its cell"):
            design.sample(pond, [(0, 0), cell])


def test_a_latin_square_on_thompsons_population():
    exact, simulation = acs.LatinSquare().exact(MEADOW), acs.LatinSquare().simulate(MEADOW, rng=1)
    assert exact["HT"].var_mean == approx(0.2271, abs=5e-5)
    assert acs.SimpleRandom(21).exact(MEADOW)["HT"].var_mean == approx(0.2448, abs=5e-5)
    assert simulation.size.mean() == approx(exact.expected_size, rel=0.02)
    for name in ("HH", "HT"):
        both = simulation[name].mean.var(), simulation[name].var_mean.mean()
        assert both == approx((exact[name].var_mean,) * 2, rel=0.06)


def test_a_latin_square_corrected_for_detection_over_all_detections_and_samples():
    rows, design, found = [[2, 1], [0, 1]], acs.LatinSquare(), []
    for detected, chance in oracle.detections(rows, [[Fraction(1, 3)] * 2] * 2):
        for cells, p, _ in oracle.latin_square(oracle.World(detected, 1)):
            sample = design.sample(acs.Population(detected), cells)
            both = [pair(sample, name, detection=1 / 3) for name in ("HH", "HT")]
            found.append([chance * p, *both[0], *both[1]])
    p, *results = np.array(found, float).T
    for totals, variances in results[:2], results[2:]:
        assert (p @ totals, p @ variances) == approx((4, p @ (totals - 4) ** 2))


def test_rook_numbers_against_a_listing():
    rng = np.random.default_rng(0)
    for _ in range(40):
        cells = [tuple(cell) for cell in np.argwhere(rng.random((5, 6)) < 0.4).tolist()]
        counts = [
            sum(
                all(len({c[axis] for c in some}) == j for axis in (0, 1))
                for some in combinations(cells, j)
            )
            for j in range(6)
        ]
        assert rook_numbers(board_of(cells)).tolist() == [count for count in counts if count]


def test_a_latin_square_says_when_a_network_is_too_wide_and_hh_still_works():
    counts = np.zeros((30, 30))
    counts[:17, :17] = 1
    wide, design = acs.Population(counts), acs.LatinSquare()
    sample = design.sample(wide, rng=0)
    with pytest.raises(acs.TooLargeError, match="17 columns side by side, and the limit is 16"):
        sample.estimate("HT")
    assert sample.estimates()["total"][0] == approx(900 * counts[sample.initial].mean())
    assert list(design.simulate(wide, 10, rng=0)) == ["HH"]
    # A thin patch may be as long as it likes.
    river = acs.Population(np.eye(30) + np.eye(30, k=1))
    assert design.exact(river)["HT"].var_total > 0


def test_zingers_weights():
    design = acs.PartiallySystematic(acs.systematic(1, 3), 2, threshold=2)
    sample = taken(design, [1, 0, 5])
    assert pair(sample, "Zinger", weight=0.75) == approx((21 / 2, 29 / 4))
    assert zinger.textbook([4, 2], [0, 1], 6, 3, 0.75) == approx((21 / 2, 29 / 4))
    assert "0.25 × 18 + 0.75 × 8 = 10.5" in repr(sample.working("Zinger", weight=0.75))
    assert pair(sample, "Zinger") == approx((13, 25))
    weighted = acs.PartiallySystematic(acs.systematic(1, 3), 2, weight=0.75, threshold=2)
    assert weighted.exact(ROW)["Zinger"].var_total == approx(11)


def test_with_one_extra_cell_zingers_estimator_is_rajs():
    design = acs.PartiallySystematic(ROWS, 1, threshold=3)
    sample = design.sample(acs.load("netharn12"), [(1, 0), (0, 0)])
    estimate = sample.estimate("Zinger")
    assert (estimate.mean, estimate.var_mean) == approx((3.5833, 3.835), abs=5e-4)
    other = sample.estimate("Zinger", weight=0.3)
    assert np.isnan(other.var_total) and "only the weight 0.5" in other.note


@pytest.mark.parametrize(
    ("population", "layout", "cells", "extra", "raj", "variances", "slack"),
    [
        (TEAL, ROWS, 20, 5, 14_620, [8031, 8634, 7987, 11_520], 1),
        (TEAL, ROWS, 20, 10, 8324, [5382, 5364, 5940, 11_520], 1),
        (MEADOW, acs.systematic(4, 4), 25, 5, 0.862, [0.330, 0.370, 0.096, 0.084], 5e-4),
    ],
)
def test_the_true_variances_of_zingers_weights(
    population, layout, cells, extra, raj, variances, slack
):
    outside = (population.size - cells) / population.size
    weights = (0.5, 0.5 / outside, extra / (cells + extra) / outside, 0)
    exact = [acs.PartiallySystematic(layout, extra, weight=w).exact(population) for w in weights]
    assert [each["Zinger"].var_mean for each in exact] == approx(variances, abs=slack)
    assert exact[0]["Raj"].var_mean == approx(raj, rel=0.02)  # That figure was simulated.


def test_adaptive_allocation():
    design = acs.AdaptiveAllocation(ROWS, 1, 2, 2, threshold=2)
    sample, exact = taken(design, [0, 1, 3, 5]), design.exact(ROW)
    assert pair(sample, "Murthy") == approx((10, 42))
    assert "3 × 3 + 1 × 1" in repr(sample.working("Murthy"))
    assert (exact["Murthy"].total, exact["Murthy"].var_total) == approx((11, 529 / 20))
    assert sample.estimate("naive").biased and exact["naive"].total == approx(193 / 20)
    assert taken(design, [0, 3]).complete and "earned it 2 extra" in taken(design, [0, 1]).status
    assert (
        acs.AdaptiveAllocation(acs.blocks(5, 5), 3, 2, 4).simulate(MEADOW, rng=0).size.max() == 18
    )


@pytest.mark.parametrize(("m", "n", "extra"), [(1, 3, 2), (2, 2, 3), (2, 2, 0), (2, 4, 9)])
def test_adaptive_allocation_in_larger_units(m, n, extra):
    rows = [[0, 3, 5, 0, 1, 7], [1, 0, 0, 4, None, 0]][:m]
    world = oracle.World(rows, 2, [[0] * 6, [1] * 6])
    counts = np.array(rows, float)
    population = acs.Population(counts, inside=~np.isnan(counts))
    design, listing = acs.AdaptiveAllocation(ROWS, m, n, extra, threshold=2), []
    for cells, chance, _ in oracle.adaptive_allocation(world, m, n, extra):
        listing.append((float(chance), *pair(design.sample(population, cells), "Murthy")))
    p, totals, variances = np.transpose(listing)
    spread = p @ (totals - population.total) ** 2
    assert (p @ totals, p @ variances) == approx((population.total, spread))
    assert design.exact(population)["Murthy"].var_total == approx(spread)


def test_a_limit_on_waves_is_biased():
    line, design = acs.Population([0, 2, 9, 4, 0, 1]), acs.SimpleRandom(2, max_waves=1, threshold=2)
    sample = taken(design, [1, 5], line)
    assert sample.estimate("HH").total == approx(6 * (Fraction(11, 2) + 1) / 2)
    assert sample.estimate("HH").biased and design.exact(line)["HH"].total == approx(18)
    assert [(n.size, n.total) for n in sample.networks] == [(2, 11)]
    assert "cut off at 1 cell, after 1 wave" in sample.status
    means = [acs.SimpleRandom(10, max_waves=s).exact(TEAL)["HH"].mean for s in (1, 2, 3, 99)]
    assert [100 * (mean / TEAL.mean - 1) for mean in means] == approx([13.7, 7.1, 1.2, 0], abs=0.05)


def test_the_export_of_a_limited_search_is_not_read_as_a_whole_one():
    frame = acs.SimpleRandom(1, max_waves=1).sample(TEAL, [(4, 17)]).to_frame()
    assert acs.read_plots(frame).estimate("HH").biased
    with pytest.raises(acs.InputError, match=r"design SimpleRandom.*no longer has"):
        acs.read_plots(frame.drop(columns="draw"))


def test_inverse_sampling_with_a_maximum():
    design = acs.Inverse(2, maximum=4, threshold=2)
    sample = taken(design, [0, 1, 3, 5])
    assert pair(sample, "Murthy") == approx((15 / 2, 43 / 4))
    assert "maximum of 4 draws is reached, with 1 find" in sample.status
    assert taken(design, [1, 4]).complete
    assert acs.Inverse(2, maximum=10**9, threshold=2).simulate(ROW, 50, rng=0).size.max() == 6


def test_two_stages_with_growth_across_borders():
    design = acs.TwoStage(acs.blocks(1, 2), 2, 2, cross=True, threshold=2)
    sample = taken(design, [0, 1, 4, 5])
    assert pair(sample, "HT") == approx((25 / 2, 27 / 4))
    assert "crossed into 1 other block" in sample.status and design.max_size(ROW) == 6
    # With every unit drawn, it is the stratified design.
    every, strata = acs.blocks(5, 5), acs.Stratified(acs.blocks(5, 5), 2, cross=True).exact(MEADOW)
    exact = acs.TwoStage(every, 16, 2, cross=True).exact(MEADOW)
    assert exact["HT"].var_mean == approx(strata["HT"].var_mean)
    assert exact.inclusion == approx(strata.inclusion)


@pytest.mark.parametrize(
    ("plain", "optioned", "name"),
    [
        (acs.SimpleRandom(5), acs.SimpleRandom(5, max_waves=2), "max_waves=2"),
        (acs.Inverse(2), acs.Inverse(2, maximum=9), "maximum=9"),
        (acs.TwoStage(ROWS, 2, 2), acs.TwoStage(ROWS, 2, 2, cross=True), "cross=True"),
        (acs.PartiallySystematic(ROWS, 2), acs.PartiallySystematic(ROWS, 2, weight=0), "weight=0"),
    ],
)
def test_an_option_is_printed_saved_and_linked_only_when_it_is_used(plain, optioned, name):
    word = name.split("=")[0]
    assert name in repr(optioned) and word not in repr(plain) + Scene(TEAL, plain).to_query()
    for design in (plain, optioned):
        scene = Scene(TEAL, design, tuple(design.sample(TEAL, rng=1).cells))
        assert Scene.from_query(scene.to_query()).design == design
        assert Scene.from_json(scene.to_json()).design == design


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: acs.OrderStatistics(3, 3), "Choose r from 1 to 2"),
        (lambda: acs.OrderStatistics(3, 1, neighborhood="hex"), "not offered with hexagons"),
        (lambda: acs.LatinSquare(neighborhood="hex"), "not offered with hexagons"),
        (lambda: acs.SimpleRandom(2, max_waves=1, neighborhood="hex"), "max_waves=1 is not"),
        (lambda: acs.OrderStatistics(7, 1).sample(ROW), "has 6 cells"),
        (lambda: acs.LatinSquare().sample(TEAL), "this grid is 10 × 20"),
        (
            lambda: acs.LatinSquare().sample(acs.Population(np.eye(2), inside=np.eye(2))),
            "2 cells outside",
        ),
        (lambda: acs.AdaptiveAllocation(ROWS, 1, 1, 2), "n=1.*2 or more"),
        (lambda: acs.AdaptiveAllocation(ROWS, 2, 2, 2).sample(ROW), "has 1 strip"),
        (lambda: acs.SimpleRandom(2, max_waves=0), "1 or more"),
        (lambda: acs.Inverse(2, minimum=5, maximum=4), "maximum of 5 or more"),
        (lambda: acs.TwoStage(ROWS, 2, 2, 30, cross=True), "a budget needs the borders"),
        (lambda: acs.PartiallySystematic(ROWS, 2, weight=1.5), "from 0 to 1"),
        (lambda: acs.SimpleRandom(2).sample(ROW).estimate("HH", weight=0.5), "for Zinger's"),
        (
            lambda: acs.PartiallySystematic(ROWS, 2, "networks").sample(TEAL).estimate("Zinger"),
            "Choose one of Raj",
        ),
    ],
)
def test_bad_settings(call, words):
    with pytest.raises(acs.InputError, match=words):
        call()
