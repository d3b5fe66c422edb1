"""Exact distributions at classroom sizes, and the fall back to simulation."""

from math import comb

import numpy as np
import pytest
from pytest import approx

import acs_teach as acs

CLASSROOM = [
    *((name, acs.SimpleRandom(n)) for name in ("teal", "thompson1991") for n in (1, 10, 30, 60)),
    ("teal", acs.SimpleRandom(8, replace=True)),
    ("thompson1991", acs.SimpleRandom(20, threshold=5)),
    ("thompson1991", acs.PrimaryUnits(acs.strips(), 10)),
    ("thompson1991", acs.PrimaryUnits(acs.systematic(4, 4), 8)),
    ("teal", acs.PrimaryUnits(acs.blocks(2, 2), 10)),
    ("mosquin", acs.SimpleRandom(20)),
]


@pytest.mark.parametrize(("name", "design"), CLASSROOM, ids=str)
def test_classroom_distributions_are_exact_and_have_the_moments_of_the_formulas(name, design):
    population = acs.load(name)
    exact = design.exact(population)
    for estimator in ("t1", "HH", "HT"):
        distribution = design.distribution(population, estimator)
        assert distribution.is_exact and distribution.mc_error == 0
        assert (np.diff(distribution.values) > 0).all()
        assert distribution.probabilities.sum() == approx(1)
        assert distribution.mean == approx(population.mean)
        assert distribution.variance == approx(exact[estimator].var_mean, rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("name", ["teal", "thompson1991"])
def test_the_final_size_and_the_chance_of_finding_nothing(name):
    population, design = acs.load(name), acs.SimpleRandom(10)
    size, empty = design.distribution(population, "size"), int((population.counts == 0).sum())
    nothing = comb(empty, 10) / comb(population.size, 10)
    assert size.is_exact
    assert size.mean == approx(design.exact(population).expected_size)
    assert size.values[0] == 10 and size.probabilities[0] >= nothing * (1 - 1e-12)
    assert design.distribution(population, "t3").probability(0, 0) == approx(nothing)


def test_too_many_terms_are_simulated_and_say_so():
    population, design = acs.load("teal"), acs.Restricted(limit=40)
    distribution = design.distribution(population, "Murthy", reps=4000, rng=1)
    assert not distribution.is_exact and "4,000 simulated" in repr(distribution)
    assert distribution.mc_error == approx(distribution.sd / 3999**0.5)
    assert distribution.mean == approx(population.mean, abs=4.5 * distribution.mc_error)
    with pytest.raises(acs.TooLargeError, match=r"200,000.*simulate"):
        design.exact(population)


@pytest.mark.parametrize("method", ["normal", "log"])
def test_exact_coverage_agrees_with_counting_simulated_intervals(method):
    teal, design = acs.load("teal"), acs.SimpleRandom(10)
    coverage = design.coverage(teal, "HT", method=method)
    simulated = design.simulate(teal, 20_000, rng=1, estimators="HT")["HT"]
    low, high = simulated.confidence_interval(method=method)
    assert coverage.is_exact
    assert coverage.covered == approx(np.mean((low <= teal.mean) & (teal.mean <= high)), abs=0.015)
    assert coverage.too_low == approx(np.mean(high < teal.mean), abs=0.015)


def test_quantiles():
    distribution = acs.SimpleRandom(1, threshold=5).distribution(acs.load("line5"), "HH")
    assert distribution.values.tolist() == [0, 1, 2, 505]
    assert [distribution.quantile(p) for p in (0, 0.2, 0.5, 0.61, 1)] == [0, 0, 2, 505, 505]


def test_a_seed_gives_the_same_samples_whichever_estimators_are_asked_for():
    teal, design = acs.load("teal"), acs.SimpleRandom(10)
    one, every = (
        design.simulate(teal, 300, rng=7, estimators=["t3"]),
        design.simulate(teal, 300, rng=7),
    )
    assert np.array_equal(one["HT"].mean, every["t3"].mean) and np.array_equal(one.size, every.size)
    assert list(every) == list(design.estimators)


@pytest.mark.parametrize(("units", "n"), [(7, 2), (7, 5), (900, 250)])
def test_random_draws_are_distinct_and_uniform_in_every_position(units, n):
    from acs_teach.designs.starts.random_draws import draw_distinct

    draws = draw_distinct(np.random.default_rng(0), units, 4000, n)
    assert (np.diff(np.sort(draws), axis=1) > 0).all()
    for position in (0, n - 1):
        counts = np.bincount(draws[:, position], minlength=units)
        assert ((counts - 4000 / units) ** 2).sum() * units / 4000 < units + 5 * (2 * units) ** 0.5
