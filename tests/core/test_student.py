"""Student's t intervals, and the coverage of intervals from one primary unit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import acs_teach as acs

POPULATION = acs.load("thompson1991")
STRIPS, GRID = acs.strips("vertical"), acs.systematic(4, 4)


@pytest.mark.parametrize(
    ("layout", "n", "normal", "t"),
    [
        (STRIPS, 3, 78.9, 84.6),
        (STRIPS, 5, 85.9, 96.7),
        (GRID, 2, 75.0, 80.0),
        (GRID, 3, 83.6, 95.9),
        (GRID, 4, 84.1, 96.9),
    ],
)
def test_exact_coverage(layout, n, normal, t):
    design = acs.PrimaryUnits(layout, n)
    shares = [design.coverage(POPULATION, "HH", method=m).covered for m in ("normal", "t")]
    assert_allclose(shares, [normal / 100, t / 100], atol=5e-4)


@pytest.mark.parametrize(
    ("design", "name", "df"),
    [
        (acs.SimpleRandom(30), "HT", 29),
        (acs.PrimaryUnits(STRIPS, 5), "HH", 4),
        (acs.Stratified(acs.blocks(10, 10), 9), "HH", 32),
        (acs.TwoStage(acs.blocks(5, 5), 6, 8), "HT", 5),
        (acs.TwoStage(acs.blocks(10, 10), 4, 9), "HT", 32),
    ],
)
def test_degrees_of_freedom(design, name, df):
    estimate = design.sample(POPULATION, rng=4).estimate(name)
    assert estimate.se_mean > 0
    right = stats.t.interval(0.9, df, estimate.mean, estimate.se_mean)
    assert_allclose(estimate.confidence_interval(0.9, method="t"), right)
    many = design.simulate(POPULATION, 20, rng=1, estimators=[name])[name]
    high = many.confidence_interval(method="t")[1]
    assert_allclose(high, many.mean + stats.t.ppf(0.975, df) * np.sqrt(many.var_mean))


@pytest.mark.parametrize(
    "design",
    [
        acs.Inverse(k=2),
        acs.TwoStage(acs.blocks(1, 2), 2, 2, limit=5),
        acs.TwoStage(acs.blocks(1, 3), 2, 2, limit=5),
        acs.PrimaryUnits(acs.blocks(1, 2), 2),
        acs.SimpleRandom(3, replace=True),
    ],
    ids=repr,
)
def test_coverage_counts_each_samples_own_interval(design):
    line, name, share = acs.Population([0, 2, 9, 0, 0, 1, 4, 0]), design.estimators[-1], 0
    name = "HH" if "HH" in design.estimators else name
    for row in design.all_samples(line, estimators=[name]):
        estimate = design.sample(line, row["cells"]).estimate(name)
        low, high = estimate.confidence_interval(0.6, method="t", of="total")
        share += row["probability"] * (low - 1e-9 <= 16 <= high + 1e-9)
    assert design.coverage(line, name, 0.6, method="t").covered == pytest.approx(share)


@pytest.mark.parametrize("options", [{"variance": "split", "groups": 4}, {"variance": "paired"}])
def test_coverage_from_one_unit(options):
    design, held = acs.PrimaryUnits(STRIPS, 1), []
    for column in range(20):
        estimate = design.sample(POPULATION, [(0, column)]).estimate("HH", **options)
        df = 3 if "groups" in options else 9
        held.append(abs(estimate.total - 326) <= stats.t.ppf(0.975, df) * estimate.se_total)
    assert design.coverage(POPULATION, "HH", **options).covered == pytest.approx(np.mean(held))
    with pytest.raises(acs.InputError, match="one primary unit"):
        acs.PrimaryUnits(STRIPS, 2).coverage(POPULATION, "HH", **options)
