"""Detection, a second variable, ratios and double sampling: worked examples, and bad input.

The expected values were worked out in fractions, by listing every detection and every sample.
"""

from fractions import Fraction
from itertools import combinations

import numpy as np
import oracle
import pytest

import acs_teach as acs

NAN = float("nan")
COUNTS, X = [0, 3, 5, 0, 2, 1], [1, 2, 4, 1, 2, 2]
ROW = acs.Population(COUNTS, variables={"x": X})
TWO = acs.SimpleRandom(2, threshold=2)
PAIRS = [[(0, a), (0, b)] for a, b in combinations(range(6), 2)]
MUSSELS = acs.load("mussels")


def close(value):
    return pytest.approx(value, rel=1e-11, abs=1e-11, nan_ok=True)


def pair(estimate):
    return estimate.total, estimate.var_total


def last(working, start):
    lines = [line for step in working.steps for line in step.formulas if line.startswith(start)]
    return pytest.approx(float(lines[-1].rsplit("= ", 1)[1].replace(",", "")), rel=1e-4)


@pytest.mark.parametrize("g", [0.5, np.full((1, 6), 0.5), "g"], ids=["number", "grid", "name"])
def test_the_example_of_detection(g):
    detected = acs.Population([0, 2, 3, 0, 1, 1], variables={"g": [NAN, *[0.5] * 5]})
    sample = TWO.sample(detected, [(0, 1), (0, 4)])
    for name, expected in (("HH", (21, 75)), ("HT", (68 / 3, 520 / 9))):
        assert pair(sample.estimate(name, detection=g)) == close(expected)
        working = sample.working(name, detection=g)
        assert expected == (last(working, "total ="), last(working, "variance ="))


def test_the_true_variances_over_detection_and_sampling():
    expected = {"HH": 1513 / 20, "HT": 34277 / 480}
    squares = dict.fromkeys(expected, 0.0)
    for (d,), chance in oracle.detections([COUNTS], [[Fraction(1, 2)] * 6]):
        exact = TWO.exact(acs.Population(d))
        for name in squares:
            squares[name] += chance * (4 * exact[name].var_total + (2 * sum(d) - 11) ** 2)
    assert squares == close(expected)
    simulation = TWO.simulate(ROW, 60_000, rng=1, detection=0.5, estimators=expected)
    for name, variance in expected.items():
        result = simulation[name]
        assert result.total.mean() == pytest.approx(11, abs=4 * np.sqrt(variance / 60_000))
        assert result.total.var() == pytest.approx(variance, rel=0.03)
        assert result.var_total.mean() == pytest.approx(variance, rel=0.03)


@pytest.mark.parametrize(
    "design",
    [acs.SimpleRandom(6), acs.Inverse(6, 6), acs.Stratified(acs.blocks(1, 3), 3)],
    ids=repr,
)
def test_even_a_census_varies_since_every_replicate_is_thinned_afresh(design):
    result = design.simulate(ROW, 300, rng=2, detection=0.5)[design.estimators[0]]
    assert result.total.var() == pytest.approx(11, rel=0.25)  # 11 × (1 − g)/g
    assert result.var_total == close(result.total)


def test_thinning_is_binomial_by_cell_and_keeps_the_rest():
    pop = acs.Population([[4000, 4000, NAN, 7]], inside=[1, 1, 1, 0], variables={"x": [1, 2, 3, 4]})
    detected = pop.thin([0.25, 1, 0.5, NAN], rng=1)
    assert detected.counts[0, 0] == pytest.approx(1000, abs=4 * np.sqrt(750))
    np.testing.assert_equal(detected.counts[0, 1:], [4000, NAN, 0])
    assert detected.variables["x"].tolist() == [[1, 2, 3, 0]]


def test_the_example_of_a_second_variable_and_a_ratio():
    sample = TWO.sample(ROW, [(0, 1), (0, 5)])
    table = {
        "HH": [(15, 6), (1, 8 / 75), (12, 384 / 25)],
        "HT": [(16, 4), (49 / 48, 3875 / 49152), (49 / 4, 11625 / 1024)],
    }
    for name, (x, value, total) in table.items():
        ratio, working = sample.ratio(name, to="x"), sample.working(name, to="x")
        assert pair(sample.estimate(name, of="x")) == close(x)
        assert x[0] == last(sample.working(name, of="x"), "total =")
        assert (ratio.value, ratio.variance) == close(value)
        assert pair(ratio) == close(total)
        assert total == (last(working, "total ="), last(working, "variance ="))
        assert sample.ratio(name, of="x", to="count").value == close(1 / value[0])


def test_the_ratio_is_biased_and_says_so():
    ratios = [TWO.sample(ROW, cells).ratio("HH", to="x") for cells in PAIRS]
    totals, variances = np.array([pair(each) for each in ratios]).T
    figures = totals.mean(), totals.var(), variances.mean()
    assert figures == pytest.approx((9.9867, 18.6478, 12.3362), abs=5e-5)
    assert all(each.biased and "Biased" in each.note for each in ratios)
    exact = TWO.exact(ROW, to="x")
    assert pair(exact["HH"]) == close(figures[:2]) and "Biased" in repr(exact)
    simulation = TWO.simulate(ROW, 500, rng=1, to="x")
    got = np.column_stack(pair(simulation["HH"])).round(8)
    assert {*map(tuple, got)} == {*map(tuple, np.column_stack([totals, variances]).round(8))}


def test_a_ratio_is_exact_where_the_counts_are_proportional_and_nan_where_it_does_not_exist():
    pop = acs.Population(COUNTS, variables={"x": np.array(COUNTS) / 7})
    for cells in PAIRS[:2] + PAIRS[3:]:
        ratio = TWO.sample(pop, cells).ratio("HT", to="x")
        assert (ratio.total, ratio.variance) == (close(11), 0)
    nothing = TWO.sample(pop, [(0, 0), (0, 3)])
    assert np.isnan(nothing.ratio("HT", to="x").value)
    assert "does not exist" in repr(nothing.ratio("HT", to="x"))
    assert "does not exist" in repr(nothing.working("HT", to="x"))
    simulation = TWO.simulate(pop, 6000, rng=1, to="x", estimators=["HT"])
    assert simulation["HT"].undefined == pytest.approx(1 / 15, abs=0.012)
    assert "HT does not exist in" in repr(simulation) and "1.8333" in repr(simulation)
    assert "HT does not exist in 6.7%" in repr(TWO.exact(pop, to="x"))


def test_a_ratio_has_a_total_only_if_that_of_x_is_known():
    field = acs.Population(COUNTS, variables={"x": [NAN, 2, 4, NAN, NAN, 2]})  # no edge cell
    sample = TWO.sample(field, [(0, 1), (0, 5)])
    ratio = sample.ratio("HT", to="x")
    assert ratio.value == close(49 / 48) and np.isnan(ratio.total) and "not known" in ratio.note
    assert sample.ratio("HT", to="x", known_total=12).total == close(49 / 4)
    assert np.isnan(TWO.sample(ROW, PAIRS[0]).ratio("HT", of="x", to="count").total)
    with pytest.raises(acs.InputError, match=r"even an empty one.*\(0, 0\)"):
        TWO.sample(field, [(0, 1), (0, 0)]).estimate("HT", of="x")


@pytest.mark.parametrize(
    ("slope", "expected", "variance"),
    [(0, (237 / 8, 1521 / 64), 3119 / 40), (2, (267 / 8, 1761 / 64), 2819 / 40)],
)
def test_the_example_of_double_sampling(slope, expected, variance):
    x, draws = {"x": [0, 2, 3, 4, 0, 1]}, [(0, 1), (0, 5), (0, 1), (0, 2)]
    design = acs.DoubleSampling(2, cheap="x", measure=2, slope=slope, threshold=2)
    whole = acs.Population([1, 4, 7, 8, 0, 3], variables=x)
    for pop in (whole, acs.Population([NAN, 4, 7, NAN, NAN, 3], variables=x)):
        sample = design.sample(pop, draws)
        assert pair(sample.estimate("HT")) == close(expected)
        np.testing.assert_equal(sample.seen.counts, [[NAN, 4, 7, NAN, NAN, 3]])
    assert expected[1] == last(sample.working("HT"), "variance =")
    assert design.exact(whole)["HT"].var_total == close(variance)


def test_double_sampling_in_the_field_asks_for_the_cheap_variable_and_then_for_a_few_counts():
    design = acs.DoubleSampling(12, "gravel", keep=5)
    counts, gravel = np.full((2, *MUSSELS.shape), NAN)
    while True:
        try:
            field = design.sample(acs.Population(counts, variables={"gravel": gravel}), rng=3)
            break
        except acs.UnsurveyedError as error:
            for cell in error.cells:
                if not np.isnan(gravel[cell]):
                    counts[cell] = MUSSELS.counts[cell]
                gravel[cell] = MUSSELS.variables["gravel"][cell]
    assert pair(field.estimate("HT")) == pair(design.sample(MUSSELS, rng=3).estimate("HT"))
    assert 5 <= (~np.isnan(counts)).sum() <= 10 < 12 < (~np.isnan(gravel)).sum() == field.size


SAMPLE = TWO.sample(ROW, [(0, 1), (0, 5)])
DOUBLE = acs.DoubleSampling(2, "x", threshold=2)
GAPS = acs.Population(COUNTS, variables={"x": [NAN, *X[1:]]})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ROW.thin(50), "such as 0.5 for 50%"),
        (lambda: ROW.thin(0), "above 0"),
        (lambda: ROW.thin(True), "must be a chance"),
        (lambda: ROW.thin(NAN), "must be a chance"),
        (lambda: ROW.thin([[0.5], [0.5, 1]]), "must be a chance"),
        (lambda: ROW.thin([0.5, 0.5]), r"has shape \(1, 2\)"),
        (lambda: ROW.thin("x"), "is 2 in a cell that holds something"),
        (lambda: acs.Population([0.5]).thin(0.5), "whole individuals"),
        (lambda: SAMPLE.estimate("HT", of="z"), "Choose one of 'x'"),
        (lambda: SAMPLE.estimate("HT", of="x", detection=0.5), "corrects the counts alone"),
        (lambda: SAMPLE.estimate("naive", detection=0.5), "which is biased already"),
        (lambda: SAMPLE.estimate("HH", of="x", variance="split"), "Leave them out"),
        (lambda: SAMPLE.ratio("HT", to="count"), "is always 1"),
        (lambda: SAMPLE.ratio("HT", to=None), "something to divide by"),
        (lambda: TWO.sample(ROW, [(0, 1)]).ratio("HT", to="x"), "not complete"),
        (lambda: TWO.simulate(ROW, of="x", estimators=["HT-RB"]), "has not been proved"),
        (lambda: TWO.simulate(acs.load("teal"), of="x"), "has only its counts"),
        (lambda: TWO.exact(GAPS, of="x"), "not measured in 1 cell"),
        (lambda: DOUBLE.simulate(GAPS), "not measured in 1 cell"),
        (lambda: DOUBLE.simulate(ROW, detection=0.5), "not offered with this design"),
        (lambda: DOUBLE.sample(acs.load("teal")), "has only its counts"),
        (lambda: DOUBLE.sample(ROW, [(0, 1), (0, 0), (0, 4)]), "one draw too many"),
        (lambda: acs.DoubleSampling(2, "x", measure=1), "of 2 or more"),
        (lambda: acs.DoubleSampling(2, X), "a variable's name"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(acs.InputError, match=cause):
        call()
