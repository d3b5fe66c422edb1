"""Rao–Blackwell and Murthy where no listing reaches, against whole numbers and fractions."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import comb

import numpy as np
import oracle
import pytest
from pytest import approx

import acs_teach as acs
from acs_teach.estimators.kernels import orders
from acs_teach.estimators.kernels.waiting_times import integrate

PATCHY = acs.poisson_cluster((100, 100), clusters=40, offspring=60, spread=1.5, rng=1)


def rao_blackwell(world, draws, name):
    """t1-RB or HH-RB, from the starts counted in whole numbers, with their Σv, (Σv)² and Σv²."""
    networks = {frozenset(world.networks([c])) for c in draws if world.y[c] >= world.threshold}
    hot = set().union(*networks)
    near = world.grow(hot)
    groups = [(cells, 1) for cells in networks] + [(near - hot, 0)]
    groups += [({cell}, 1) for cell in draws if cell not in near]
    n, N, totals = len(draws), len(world.cells), {0: np.array([1, 0, 0, 0], object)}
    for cells, least in groups:
        values = [Fraction(world.y[cell]) for cell in cells]
        if name == "HH" and least:
            values = [sum(values) / len(values)] * len(values)
        m, s, q, grown = len(values), sum(values), sum(v * v for v in values), {}
        for j in range(least, m + 1):
            ways, one, two = (comb(m - k, j - k) if j >= k else 0 for k in range(3))
            for used, (a, b, c, d) in totals.items():
                if used + j <= n:
                    square = c * ways + 2 * b * one * s + a * (one * q + two * (s * s - q))
                    terms = [a * ways, b * ways + a * one * s, square, d * ways + a * one * q]
                    grown[used + j] = grown.get(used + j, 0) + np.array(terms, object)
        totals = grown
    starts, *sums = totals[n]
    mean, square, squares = (Fraction(each, starts) for each in sums)
    estimate = Fraction(N * (N - n), n * (n - 1)) * (squares - square / n)
    return mean * N / n, estimate - (square - mean**2) * N**2 / n**2, starts


@pytest.mark.parametrize("name", ["t1", "HH"])
def test_rao_blackwell_on_a_real_population(name):
    world, design = oracle.World(PATCHY.counts.astype(int).tolist(), 1), acs.SimpleRandom(100)
    chosen = [cell for cell in world.cells if world.y[cell]][:100]  # as no random start would
    for sample in design.sample(PATCHY, rng=1), design.sample(PATCHY, chosen):
        total, variance, starts = rao_blackwell(world, sample.cells, name)
        estimate = sample.estimate(f"{name}-RB")
        assert (estimate.total, estimate.var_total) == approx((total, variance), rel=1e-11)
        assert f"K = {starts:,} starts" in str(sample.working(f"{name}-RB"))


def test_rao_blackwell_keeps_its_range_when_the_starts_pass_the_largest_float():
    counts = np.zeros((60, 60), int)
    counts[:50, :50] = 1 + np.arange(2500).reshape(50, 50) % 7
    cells = [divmod(i, 50) for i in range(1200)]
    sample = acs.SimpleRandom(1200).sample(acs.Population(counts), cells)
    # Any 1,200 of the cluster's 2,600 cells will do, since only 100 are edge cells.
    assert comb(2600, 1200) > 10**700
    assert sample.estimate("t1-RB").mean == approx(counts.sum() / 2600, rel=1e-11)


@pytest.mark.parametrize("design", [acs.SimpleRandom(40, threshold=2), acs.WithoutReplacement(40)])
def test_a_batch_of_unlike_samples_gives_what_each_gives_alone(design):
    space = acs.designs.rule.sample_space(design, PATCHY)
    draws = space.start.draw(np.random.default_rng(1), 300)
    for name in {"t1-RB", "HH-RB", "HT-RB", "Murthy"} & {*design.estimators}:
        batch = np.transpose(space.evaluate(name, draws))
        for row in range(0, 300, 60):
            alone = design.sample(PATCHY, [divmod(int(i), 100) for i in draws[row]]).estimate(name)
            assert batch[row] == approx((alone.total, alone.var_total), rel=1e-10)


def murthy_in_fractions(m, y, area):
    """The integral with its product multiplied out, so that each term is a plain fraction."""

    def chance(*without):
        terms = Counter({area - sum(m): 1})
        for size in (size for i, size in enumerate(m) if i not in without):
            terms.subtract({rate + size: count for rate, count in terms.items()})
        return sum(Fraction(count, rate) for rate, count in terms.items())

    whole, w = chance(), [Fraction(total, size) for total, size in zip(y, m, strict=True)]
    d = [chance(i) / whole for i in range(len(m))]
    variance = sum(
        (chance(i, j) / whole - d[i] * d[j]) * m[i] * m[j] * (w[i] - w[j]) ** 2
        for i, j in combinations(range(len(m)), 2)
        if w[i] != w[j]
    )
    return sum(a * b for a, b in zip(d, y, strict=True)), variance


@pytest.mark.parametrize(
    ("m", "y", "area"),
    [
        ([1, 1], [3, 0], 3),
        ([1, 1], [3, 0], 4_000_000),
        ([3_999_998, 1], [4_000_000, 900], 4_000_000),
        ([1000, 1000], [1000, 10**7], 2001),
        ([10**6, 1000, 30, 1, 1], [10**6, 10**5, 900, 0, 2], 1_001_040),
        ([10**6, 1000, 30, 1, 1], [10**6, 10**5, 900, 0, 2], 4_000_000),
        ([9, 4, *[1] * 58], [100, 7, *[0] * 58], 72),
        ([9, 4, *[1] * 58], [100, 7, *[0] * 58], 10**6),
    ],
)
def test_murthys_integral_holds_for_very_unequal_sizes(m, y, area):
    total, variance = integrate(np.array([m]), np.array([y], float), area)
    assert (total[0], variance[0]) == approx(murthy_in_fractions(m, y, area), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "threshold", "n"),
    [*(("netharn24", 5, n) for n in (2, 3, 9, 16)), ("thompson1991", 1, 30), ("teal", 1, 120)],
)
def test_murthys_integral_agrees_with_the_recursion(name, threshold, n):
    population = acs.load(name)
    world = oracle.World(population.counts.tolist(), threshold)
    for seed in range(4):
        sample = acs.WithoutReplacement(n, threshold=threshold).sample(population, rng=seed)
        found = (world.networks([cell]) for cell in sample.cells)
        alike = Counter((len(cells), sum(map(world.y.get, cells))) for cells in found)
        kinds = tuple(orders.Kind(copies, y / m, m, y) for (m, y), copies in alike.items())
        murthy = sample.estimate("Murthy")
        expected = orders.murthy(kinds, (), population.size, n)
        assert (murthy.total, murthy.var_total) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("n", [4, 5])
def test_murthy_knows_the_total_after_a_census(n):
    simulation = acs.WithoutReplacement(n, threshold=5).simulate(acs.load("line5"), 20, rng=1)
    assert {*simulation["Murthy"].total} == {1013} and {*simulation["Murthy"].var_total} == {0}


@pytest.mark.parametrize("n", [50, 400])
def test_murthy_is_unbiased_and_beats_raj_with_many_networks(n):
    simulation = acs.WithoutReplacement(n).simulate(PATCHY, 600, rng=1)
    murthy, raj = simulation["Murthy"], simulation["Raj"]
    assert murthy.total.mean() == approx(PATCHY.total, abs=4 * murthy.total.std() / 600**0.5)
    assert murthy.var_total.mean() == approx(murthy.total.var(), rel=0.25)
    assert murthy.total.var() < raj.total.var()


def test_an_empty_cell_keeps_the_networks_and_a_count_does_not():
    def networks(threshold, *cells):
        design = acs.SimpleRandom(len(cells), threshold=threshold)
        sample = design.sample(acs.Population([[9, 0, 0, 0, 2, 9]]), [(0, c) for c in cells])
        return sample.findings.start.units.networks

    first = networks(5, 0)
    assert networks(5, 0, 2) is first
    assert networks(5, 0, 2, 4).y.tolist() == [9, 0, 0, 0, 2, 0]
    assert networks(10, 0, 2).count == 0
