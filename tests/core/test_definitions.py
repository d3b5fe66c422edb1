"""The fast estimators against their definitions, worked the slow way."""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from math import comb

import numpy as np
import oracle
import pytest
from pytest import approx

import acs_teach as acs

ROWS = [[7, 2, 5, 6], [4, 1, 0, 3], [0, 0, 1, 0]]


def averages(groups):
    """For each group of (weight, total, variance estimate): Rao–Blackwell's total and variance."""
    for key, group in groups.items():
        weight, total, variance = np.array(group, dtype=float).T
        mean = np.average(total, weights=weight)
        yield key, (mean, np.average(variance - (total - mean) ** 2, weights=weight))


@pytest.mark.parametrize("name", ["t1", "HH", "HT"])
@pytest.mark.parametrize("labels", [None, [[0, 0, 1, 2], [3, 4, 1, 2], [5, 4, 6, 6]]])
def test_rao_blackwell_averages_over_the_samples_with_the_same_data(name, labels):
    world, population = oracle.World(ROWS, 4, labels), acs.Population(ROWS)
    design = (
        acs.PrimaryUnits(labels, 4, threshold=4) if labels else acs.SimpleRandom(4, threshold=4)
    )
    groups, samples = defaultdict(list), defaultdict(list)
    for units in combinations(world.units or [[cell] for cell in world.cells], 4):
        sample = design.sample(population, [unit[0] for unit in units])
        data = frozenset(world.grow([cell for unit in units for cell in unit]))
        groups[data].append((1, sample.estimate(name).total, sample.estimate(name).var_total))
        samples[data].append(sample)
    assert max(map(len, groups.values())) > 2
    for data, expected in averages(groups):
        improved = samples[data][-1].estimate(f"{name}-RB")
        assert (improved.total, improved.var_total) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("of", ["networks", "clusters"])
def test_murthy_averages_raj_over_the_orders_that_can_occur(of):
    world, population = oracle.World(ROWS, 4), acs.Population(ROWS)
    design, groups, example = acs.WithoutReplacement(4, of, threshold=4), defaultdict(list), {}
    for draws, chance, _ in oracle.without_replacement(world, 4, of):
        groups[frozenset(draws)].append((chance, *oracle.raj(world, draws, of, 4)))
        example[frozenset(draws)] = draws
    for drawn, expected in averages(groups):
        sample = design.sample(population, example[drawn])
        murthy, raj = sample.estimate("Murthy"), sample.estimate("Raj")
        assert (murthy.total, murthy.var_total) == approx(expected, abs=1e-9)
        assert (raj.total, raj.var_total) == approx(groups[drawn][-1][1:])
        orders = sample.working("Murthy").steps[-3].table
        assert len(orders) == len(groups[drawn])
        assert np.dot(orders["weight"], orders["Raj's total"]) == approx(expected[0])


def exact_ht(cells, n, networks, replace=False):
    """HT's total, variance estimate and true variance in fractions, for (size, total) pairs."""

    def miss(m):
        return (
            Fraction(cells - m, cells) ** n
            if replace
            else Fraction(comb(cells - m, n), comb(cells, n))
        )

    estimated = true = 0
    for i, (m, y) in enumerate(networks):
        for j, (other, z) in enumerate(networks):
            product = (1 - miss(m)) * (1 - miss(other))
            both = 1 - miss(m) - miss(other) + miss(m if i == j else m + other)
            estimated += y * z * (1 / product - 1 / both)
            true += y * z * (both / product - 1)
    return [float(v) for v in (sum(y / (1 - miss(m)) for m, y in networks), estimated, true)]


@pytest.mark.parametrize(("n", "replace"), [(3, False), (3, True), (400, False)])
def test_probabilities_stay_accurate_for_a_million_cells(n, replace):
    counts = np.zeros((1000, 1000))
    counts[0, 0], counts[5, :2], counts[500:530, 500:540] = 3, 10, 2
    population, design = acs.Population(counts), acs.SimpleRandom(n, replace)
    cells = [(0, 0), (5, 1), (510, 510), *((999, column) for column in range(n - 3))]
    ht, exact = design.sample(population, cells).estimate("HT"), design.exact(population)
    expected = exact_ht(10**6, n, [(1, 3), (2, 20), (1200, 2400)], replace)
    assert [ht.total, ht.var_total, exact["HT"].var_total] == approx(expected, rel=1e-9)
    alone = 1 - Fraction(10**6 - 1, 10**6) ** n if replace else Fraction(n, 10**6)
    assert exact.inclusion[999, 999] == approx(float(alone), rel=1e-13)


def test_a_network_that_is_certain_to_be_hit_adds_no_variance():
    population, design = acs.Population([[4, 5, 6, 7, 0, 2]]), acs.SimpleRandom(n=3)
    ht = design.sample(population, [(0, 0), (0, 1), (0, 4)]).estimate("HT")
    assert (ht.total, ht.var_total) == (22, 0)
    assert design.exact(population)["HT"].var_total == approx(2**2 * (1 / 0.5 - 1))


@pytest.mark.parametrize("counts", [[[3, 0], [1, 9]], [[5]]])
def test_a_census_is_exactly_right(counts):
    population = acs.Population(counts)
    design = acs.SimpleRandom(n=population.size)
    sample, exact = design.sample(population, rng=1), design.exact(population)
    for name in ("t1", "HH", "HT", "t1-RB", "HH-RB", "HT-RB"):
        estimate = sample.estimate(name)
        assert (estimate.total, estimate.var_total) == (approx(np.sum(counts)), 0)
        assert exact[name].var_total == 0
    assert design.coverage(population, "HT").covered == 1


def test_an_infinite_threshold_gives_the_conventional_design():
    design = acs.SimpleRandom(n=30, threshold=np.inf)
    sample = design.sample(acs.load("thompson1991"), rng=4)
    y = np.array([sample.seen.counts[cell] for cell in sample.cells])
    assert sample.size == 30 and y.any()
    for name in ("t1", "HH", "HT", "HT-RB"):
        estimate = sample.estimate(name)
        assert (estimate.mean, estimate.var_mean) == approx((y.mean(), 0.925 * y.var(ddof=1) / 30))


def test_one_draw_has_no_variance_estimate_and_says_why():
    estimate = acs.SimpleRandom(n=1).sample(acs.load("teal"), [(4, 17)]).estimate("HT")
    assert estimate.total == approx(200 * 13_753 / 7)
    assert np.isnan([estimate.var_mean, *estimate.confidence_interval()]).all()
    assert "no unbiased estimate" in estimate.note


def test_a_negative_variance_estimate_is_kept_and_explained():
    # The compatible samples pair the first 7 with 4, 7 or 8. Their variance estimates average
    # 12.5, and their totals 27.5, 35 and 37.5 have variance 325/18.
    sample = acs.SimpleRandom(2, threshold=4).sample(
        acs.Population([7, 1, 4, 7, 8]), [(0, 0), (0, 2)]
    )
    estimate = sample.estimate("t1-RB")
    assert estimate.var_total == approx(12.5 - 325 / 18)
    assert "negative" in estimate.note
    assert np.isnan([estimate.se_mean, *estimate.confidence_interval(method="log")]).all()


def test_the_log_interval():
    # CV = 0.5, so the factor is exp(1.96·√ln 1.25) = 2.5240.
    low, high = acs.Estimate("HT", 200, 100**2, 10).confidence_interval(method="log")
    assert (low, high) == approx((20 / 2.5240, 20 * 2.5240), rel=1e-4)
    assert acs.Estimate("HT", 0, 0, 10).confidence_interval(method="log") == (0, 0)


def test_waves_and_custom_neighborhoods():
    population = acs.Population([[1, 0, 1, 0, 1, 0, 0, 0, 9]])
    sample = acs.SimpleRandom(n=1, neighborhood=[(0, 2), (0, -2)]).sample(population, [(0, 0)])
    assert sample.waves.tolist() == [[0, -1, 1, -1, 2, -1, 3, -1, -1]]
    assert [(n.name, n.size, n.total) for n in sample.networks] == [("A", 3, 3)]


def test_two_stage_never_passes_its_upper_limit():
    population = acs.Population(np.ones((20, 20)))
    for limit, bound in ((None, 40), (30, 49), (41, 60), (10**6, 400)):
        design = acs.TwoStage(acs.blocks(4, 5), m=2, n=2, limit=limit)
        assert design.max_size(population) == bound
        assert design.simulate(population, 50, rng=1).size.max() <= bound


@pytest.mark.parametrize("seed", range(6))
def test_exact_and_simulated_moments_agree_on_larger_random_populations(seed):
    """Many networks at once take the code paths that small grids do not."""
    rng = np.random.default_rng(seed)
    population = acs.Population(rng.poisson(0.8, (13, 17)), inside=rng.random((13, 17)) > 0.1)
    design = [
        acs.SimpleRandom(30, threshold=2),
        acs.PrimaryUnits(acs.blocks(2, 3), 9, threshold=2, neighborhood="queen"),
        acs.Stratified(acs.blocks(7, 6), [2, 3, 4, 5, 6, 7], cross=True, threshold=2),
        acs.TwoStage(acs.blocks(5, 6), 4, 3, threshold=2),
        acs.MultipleResponse(6, always_search=True, threshold=11),
        acs.MultipleResponse(5, radius=2, threshold=26),
    ][seed]
    names = [name for name in design.estimators if name in ("t1", "HH", "HT", "Raj")]
    exact, simulated = (
        design.exact(population),
        design.simulate(population, 6000, rng=rng, estimators=names),
    )

    def agrees(values, expected):
        return abs(values.mean() - expected) < 4.5 * values.std() / len(values) ** 0.5

    assert agrees(simulated.size, exact.expected_size)
    for name in names:
        result = simulated[name]
        assert agrees(result.mean, population.mean)
        assert agrees((result.mean - population.mean) ** 2, exact[name].var_mean)
        assert np.isnan(result.var_mean).all() or agrees(result.var_mean, exact[name].var_mean)
