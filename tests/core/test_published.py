"""Numbers from the papers, corrected where docs/methods.md says that they are misprinted."""

import numpy as np
import pytest
from pytest import approx

import acs_teach as acs

# Thompson (1991): n, E(ν) in primary units, and the variances of t1, t1*, t2 and t3.
TABLE_1 = """
1 1.57 1.30628 0.80706 0.79253 0.79253
2 3.01 0.61876 0.38751 0.37541 0.34713
3 4.35 0.38959 0.24758 0.23637 0.19944
4 5.58 0.27501 0.17749 0.16685 0.12651
5 6.74 0.20625 0.13530 0.12514 0.08378
6 7.82 0.16042 0.10702 0.09733 0.05636
7 8.85 0.12768 0.08666 0.07746 0.03788
8 9.82 0.10313 0.07123 0.06257 0.02510
9 10.76 0.08403 0.05907 0.05098 0.01621
10 11.66 0.06875 0.04917 0.04171 0.01008
"""
TABLE_2 = """
1 2.98 0.44078 0.12825 0.08441 0.08441
2 4.36 0.20570 0.07846 0.03939 0.01684
3 5.31 0.12734 0.05919 0.02439 0.00363
4 6.15 0.08816 0.04701 0.01688 0.00072
5 6.98 0.06465 0.03798 0.01238 0.00011
6 7.80 0.04898 0.03089 0.00938 0.00001
7 8.62 0.03778 0.02516 0.00724 0.00000
8 9.44 0.02939 0.02042 0.00563 0.00000
"""
ROWS = acs.strips("horizontal")


@pytest.mark.parametrize(
    ("layout", "cells", "row"),
    [(acs.strips("vertical"), 20, row) for row in TABLE_1.strip().splitlines()]
    + [(acs.systematic(4, 4), 25, row) for row in TABLE_2.strip().splitlines()],
)
def test_thompsons_tables(layout, cells, row):
    n, size, *variances = map(float, row.split())
    exact = acs.PrimaryUnits(layout, n=n).exact(acs.load("thompson1991"))
    assert exact.expected_size / cells == approx(size, abs=0.01)
    assert [exact[name].var_mean for name in ("t1", "t1*", "t2", "t3")] == approx(
        variances, abs=1e-5
    )


def test_thompsons_efficiency():
    exact = acs.PrimaryUnits(acs.strips("vertical"), n=10).exact(acs.load("thompson1991"))
    assert exact["t3"].efficiency == approx(4.88, abs=0.005)


@pytest.mark.parametrize(
    ("layout", "cells", "expected"),
    [
        (
            acs.strips("vertical"),
            [(0, 2), (0, 4), (0, 8), (0, 11), (0, 18)],
            [0.79, 0.208446, 0.734407, 0.099698],
        ),
        (acs.systematic(4, 4), [(1, 2), (2, 3)], [0.556154, 0.046288, 0.600366, 0.016425]),
    ],
)
def test_thompsons_worked_samples(layout, cells, expected):
    sample = acs.PrimaryUnits(layout, n=len(cells)).sample(acs.load("thompson1991"), cells)
    t2, t3 = sample.estimate("t2"), sample.estimate("T3")
    assert [t2.mean, t2.var_mean, t3.mean, t3.var_mean] == approx(expected, abs=1e-6)


def test_swansons_example():
    counts = np.zeros(100)
    counts[:4] = [3, 2, 10, 6]
    counts[10:23] = [1, 4, 4, 12, 6, 9, 3, 7, 3, 1, 1, 3, 3]
    cells = [(0, column) for column in (1, 15, *range(50, 63))]
    sample = acs.SimpleRandom(n=15).sample(acs.Population(counts), cells)
    ht, hh = sample.estimate("HT"), sample.estimate("HH")
    assert (ht.total, hh.total) == approx((107.0303, 64.2308), abs=1e-4)
    assert (ht.se_total, hh.se_total) == approx((36.349, 40.538), abs=1e-3)
    half = 1.959964 * 36.349
    assert ht.confidence_interval(of="total") == approx(
        (107.0303 - half, 107.0303 + half), abs=0.01
    )


def test_the_inverse_example():
    cells = [(0, column) for column in (1, 3, 7, 9, 15, 4, 11)]
    sample = acs.Inverse(k=2, minimum=5).sample(acs.load("line20"), cells)
    assert sample.estimate("Murthy").total == approx(94.444, abs=1e-3)


def test_netharns_single_strip():
    population, design = acs.load("netharn24"), acs.PrimaryUnits(ROWS, n=1, threshold=5)
    samples = [design.sample(population, [(row, 0)]) for row in range(6)]
    means = [sample.estimate("HH").mean for sample in samples]
    assert means == approx([3.25, 0.25, 5.1667, 4.9167, 5.9167, 0.5], abs=1e-4)
    assert design.exact(population)["HH"].var_mean == approx(5.0139, abs=1e-4)

    methods = [(name, method) for name in ("HH", "t1") for method in ("split", "paired")]
    row_4 = [samples[4].estimate(name, variance=m, groups=2).var_mean for name, m in methods]
    assert row_4 == approx([12.78, 20.35, 1.875, 5.4167], rel=3e-4)
    every = [
        [
            sample.estimate(name, variance=m, groups=[[(row, 0), (row, a)], [(row, b), (row, c)]])
            for name, m in methods
        ]
        for row, sample in enumerate(samples)
        for a, b, c in ((1, 2, 3), (2, 1, 3), (3, 1, 2))
    ]
    averages = np.mean([[estimate.var_mean for estimate in case] for case in every], axis=0)
    assert averages == approx([6.901, 7.274, 4.6875, 4.6875], abs=1e-3)


def test_one_unit_intervals_use_students_t():
    sample = acs.PrimaryUnits(ROWS, n=1, threshold=5).sample(acs.load("netharn24"), [(4, 0)])
    low, high = sample.estimate("HH", variance="split").confidence_interval()
    assert (high - low) / 2 == approx(12.7062 * 12.7836**0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("of", "mean", "estimated", "true"),
    [
        ("units", 3.5833, 3.835, 1.1204),
        ("networks", 3.4167, 3.210, 1.0321),
        ("clusters", 2.8333, 1.460, 0.7590),
    ],
)
def test_netharns_partially_systematic_example(of, mean, estimated, true):
    population = acs.load("netharn12")
    design = acs.PartiallySystematic(ROWS, extra=1, of=of, threshold=3)
    raj = design.sample(population, [(1, 0), (0, 0)]).estimate("Raj")
    assert raj.mean == approx(mean, abs=1e-4)
    assert raj.var_mean == approx(estimated, abs=1e-3)
    assert design.exact(population)["Raj"].var_mean == approx(true, abs=1e-4)


def test_teal_with_one_unit():
    teal, design = acs.load("teal"), acs.PrimaryUnits(acs.systematic(5, 1), n=1)
    means = [design.sample(teal, [(row, 0)]).estimate("HH").mean for row in range(5)]
    assert means == approx([114.833, 0.075, 2.608, 118.167, 117.342], abs=1e-3)
    exact = design.exact(teal)
    assert (exact["HH"].var_mean, exact["t1"].var_mean) == approx((3200.12, 6743.84), abs=0.01)

    rows = acs.PrimaryUnits(ROWS, n=1).all_samples(teal)["HH"]
    assert rows == approx(
        [0.25, 0.15, 0, 231.117, 229.367, 229.417, 0, 5.217, 5.217, 5.317], abs=1e-3
    )


@pytest.mark.parametrize(
    ("of", "threshold", "variance"),
    [
        ("units", 1, 29220.7),
        ("networks", 1, 23149.8),
        ("clusters", 1, 22811.5),
        ("units", np.inf, 95977.1),
    ],
)
def test_teal_with_one_row_and_one_more_cell(of, threshold, variance):
    design = acs.PartiallySystematic(ROWS, extra=1, of=of, threshold=threshold)
    assert design.exact(acs.load("teal"))["Raj"].var_mean == approx(variance, abs=0.1)


def test_mosquins_network():
    population = acs.load("mosquin")
    sample = acs.MultipleResponse(n=1, threshold=3).sample(population, [(7, 7)])
    (network,) = sample.networks
    counted = {(r + a, c + b) for r, c in network.cells for a in (-1, 0, 1) for b in (-1, 0, 1)}
    assert (network.size, len(counted), sample.size) == (15, 38, 106)
    assert sum(population.counts[cell] for cell in counted) == 10


def test_thompsons_five_cells():
    line, design = acs.load("line5"), acs.SimpleRandom(n=2, threshold=5)
    first, second = (design.sample(line, [(0, column), (0, 3)]) for column in (0, 2))
    assert [first.estimate(name).mean for name in ("HH", "HT")] == approx([253, 289.0714], abs=1e-4)
    improved = [second.estimate(name).mean for name in ("HH-RB", "t3-rb")]
    assert improved == approx([337.3333, 289.2381], abs=1e-4)
    # By hand: the sample sees 1, 2, 10 and 1000; the draws bring in 1, and 2, 10 and 1000.
    assert first.estimate("naive").mean == approx(1013 / 4)
    assert first.estimate("naive-clusters").mean == approx((1 + 1012 / 3) / 2)


@pytest.mark.parametrize(
    ("name", "shape", "total"),
    [
        ("thompson1991", (20, 20), 326),
        ("teal", (10, 20), 14_121),
        ("mosquin", (15, 15), 19),
        ("netharn24", (6, 4), 80),
        ("netharn12", (3, 4), 27),
        ("line20", (1, 20), 135),
        ("line5", (1, 5), 1013),
        ("snow", (19, 17), 392),
    ],
)
def test_bundled_populations(name, shape, total):
    population = acs.load(name)
    assert (population.shape, population.total) == (shape, total)
    assert population.credit
    assert name in acs.populations()["name"]
