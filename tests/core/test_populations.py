"""Making, binning, coarsening and generating populations."""

import numpy as np
import pytest
from pytest import approx

import acs_teach as acs


def test_a_population_keeps_its_own_copy():
    counts = np.array([[1.0, 2.0]])
    population = acs.Population(counts)
    counts[0, 0] = 9
    assert (population.total, population.mean) == (3, 1.5)
    assert not population.counts.flags.writeable


def test_cells_outside_the_study_area_do_not_count():
    population = acs.Population([[4, np.nan], [2, 99]], inside=[[1, 0], [1, 0]])
    assert (population.size, population.total, population.mean) == (2, 6, 3)


def test_points_are_binned_with_north_at_the_top():
    x, y = [0.0, 0.3, 0.05, 0.29], [0.0, 0.0, 0.15, 0.05]
    assert acs.Population.from_points(x, y, 0.1, weights=[1, 2, 3, 4]).counts.tolist() == [
        [3, 0, 0, 0],
        [1, 0, 4, 2],
    ]
    on_the_border = acs.Population.from_points([2], [2], 1, bounds=(0, 0, 2, 2))
    assert on_the_border.counts.tolist() == [[0, 1], [0, 0]]


def test_coarsening_keeps_the_total_and_short_blocks():
    coarse = acs.Population(np.arange(15).reshape(3, 5)).coarsen(2)
    assert coarse.counts.tolist() == [[12, 20, 13], [21, 25, 14]]
    assert acs.load("snow", cell_size=100).total == 392


@pytest.mark.parametrize(
    ("layout", "firsts"),
    [
        (acs.strips("horizontal"), [(0, 0), (1, 0), (2, 0)]),
        (acs.blocks(2, 2), [(0, 0), (0, 2), (2, 0), (2, 2)]),
        (acs.systematic(2, 2), [(0, 0), (0, 1), (1, 0), (1, 1)]),
        ([list("zzb"), list("azb"), list("aaa")], [(0, 0), (0, 2), (1, 0)]),
    ],
)
def test_units_are_numbered_in_reading_order(layout, firsts):
    table = acs.PrimaryUnits(layout, 1).all_samples(acs.Population(np.zeros((3, 3))))
    assert table["cells"] == [[cell] for cell in firsts]


@pytest.mark.parametrize(("dispersal", "variance"), [("normal", 9), ("exponential", 9)])
def test_poisson_clusters_have_the_asked_size_and_spread(dispersal, variance):
    totals, spreads = [], []
    for seed in range(300):
        counts = acs.poisson_cluster(
            (300, 300), clusters=1, offspring=200, spread=3, dispersal=dispersal, rng=seed
        ).counts
        totals.append(counts.sum())
        if 170 < counts.sum() < 230:
            spreads.append(np.cov(np.arange(300), fweights=counts.sum(axis=0).astype(int)))
    assert np.mean(totals) == approx(200, rel=0.2)
    assert np.median(spreads) == approx(variance, rel=0.12)


def test_the_four_stocks_differ_as_their_names_say():
    def correlation(kind, lag):
        grids = [acs.fish_stock(kind, rng=seed).counts for seed in range(8)]
        return np.mean([np.corrcoef(g[:, lag:].ravel(), g[:, :-lag].ravel())[0, 1] for g in grids])

    assert abs(correlation("random", 1)) < 0.05
    assert correlation("big", 5) > 0.3 > 0.1 > correlation("small", 5)
    assert correlation("small", 1) > 0.5
    assert (acs.fish_stock("rare", rng=1).counts > 5).mean() < 0.04
    assert np.array_equal(acs.fish_stock("big", rng=3).counts, acs.fish_stock("big", rng=3).counts)
