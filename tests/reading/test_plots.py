"""Analysis after the fact, from a file of surveyed plots only."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

import acs_teach as acs
from acs_teach.population.reading import AmbiguousError

# A network of two plots with its six edge plots, and two empty initial plots far away.
NETWORK = [(0, 0, 3, 1), (1, 0, 5, 0)]
EDGES = [(x, y, 0, 0) for x, y in [(-1, 0), (2, 0), (0, 1), (1, 1), (0, -1), (1, -1)]]
LONE = [(9000, 4000, 0, 1), (-7000, 20000, 0, 1)]


def survey(plots, header="x,y,count,initial", size=1):
    rows = [(479000 + size * x, 3276000 + size * y, *rest) for x, y, *rest in plots]
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def same(mine, theirs):
    assert_allclose([mine.total, mine.var_total], [theirs.total, theirs.var_total], 1e-9, 1e-7)
    assert (mine.cells, mine.note) == (theirs.cells, theirs.note)


@pytest.mark.parametrize("neighborhood", ["rook", "queen", "row", [(1, 2), (-1, -2)]])
def test_an_exported_sample_gives_the_same_estimates(neighborhood):
    rng = np.random.default_rng(2)
    for _ in range(15):
        counts = rng.integers(1, 9, (8, 9)) * (rng.random((8, 9)) < 0.4)
        population = acs.Population(counts, inside=rng.random((8, 9)) < 0.9)
        rule = {"threshold": int(rng.integers(1, 5)), "neighborhood": neighborhood}
        sample = acs.SimpleRandom(n=int(rng.integers(1, 14)), **rule).sample(population, rng=rng)
        frame = sample.to_frame().sample(frac=1, random_state=0)
        mapped = frame.assign(x=479000 + 2.5 * frame.column, y=3276000 - 2.5 * frame.row)
        for text, size in (
            (sample.to_csv(), None),
            (mapped.drop(columns=["row", "column"]).to_csv(), 2.5),
        ):
            plots = acs.read_plots(
                text.encode(), cells=population.size, absent="outside", cell_size=size, **rule
            )
            assert plots.size == sample.size
            assert plots.estimators == ("t1", "HH", "HT", "Raj", "t1-RB", "HH-RB", "HT-RB")
            for name in plots.estimators:
                same(plots.estimate(name), sample.estimate(name))


def test_swansons_example():
    networks = [(x, 0, y, x == 0) for x, y in enumerate([18, 1, 1, 1])]
    networks += [(x, 5, 45 if x == 0 else 1, x == 0) for x in range(13)]
    plots = acs.read_plots(survey(networks), cells=100, absent="zero", n=15)
    assert plots.estimators == ("t1", "HH", "HT")
    for name, total, se in (("t3", 107.0303, 36.349), ("t2", 64.2308, 40.538)):
        assert_allclose(
            [plots.estimate(name).total, plots.estimate(name).se_total], [total, se], 2e-5
        )


@pytest.mark.parametrize("cells", [10**9, 10**10])
def test_a_vast_area_agrees_with_exact_fractions(cells):
    second = [
        (5000, 0, 7, 1),
        *((5000 + x, y, 0, 0) for x, y in [(1, 0), (-1, 0), (0, 1), (0, -1)]),
    ]
    plots = acs.read_plots(survey(NETWORK + EDGES + LONE + second, size=0.5), cells=cells)
    q = [Fraction(comb(cells - m, 4), comb(cells, 4)) for m in range(4)]
    a, b, both = 1 - q[2], 1 - q[1], 1 - q[2] - q[1] + q[3]
    variance = 64 * (1 - a) / a**2 + 49 * (1 - b) / b**2 + 2 * 56 * (1 / (a * b) - 1 / both)
    assert_allclose(plots.estimate("HT").total, float(8 / a + 7 / b), 1e-12)
    assert_allclose(plots.estimate("HT").var_total, float(variance), 1e-5)
    assert_allclose([plots.estimate(e).mean for e in ("t1", "HH", "t1-RB")], [2.5, 2.75, 2.75])


def test_clusters_need_not_line_up():
    shifted = [(x + 300.37, y + 0.61, *rest) for x, y, *rest in NETWORK + EDGES]
    plots = acs.read_plots(survey(NETWORK + EDGES + shifted), cells=1000)
    assert plots.estimate("HH").mean == 4


def test_the_result_prints_and_exports():
    plots = acs.read_plots(survey(NETWORK + EDGES + LONE), cells=1000)
    assert "3 initial, 1 added, 6 edge" in repr(plots)
    assert "<table>" in plots._repr_html_()
    assert plots.to_frame().role.tolist() == ["initial", "added", *["edge"] * 6, *["initial"] * 2]
    again = acs.read_plots(plots.to_csv().encode(), cells=1000)
    assert again.estimates().rows == plots.estimates().rows
    with pytest.raises(acs.InputError, match="no estimator 'Raj'"):
        plots.estimate("Raj")


def test_missing_neighbors_are_named():
    data = survey(NETWORK + EDGES[1:] + LONE)
    with pytest.raises(AmbiguousError, match=r"1 neighbor .*\(478999, 3276000\).*'outside'"):
        acs.read_plots(data, cells=1000)
    with pytest.raises(acs.InputError, match="not complete"):
        acs.read_plots(data, cells=1000, absent="unsurveyed")
    with pytest.raises(AmbiguousError, match="n=<a number>"):
        acs.read_plots(data, cells=1000, absent="zero")
    assert acs.read_plots(data, cells=1000, absent="outside").estimate("HH").mean == pytest.approx(
        4 / 3
    )


def test_a_blank_count():
    data = survey([(-1, 0, "NA", 0), *NETWORK, *EDGES[1:], *LONE])
    with pytest.raises(AmbiguousError, match="blank="):
        acs.read_plots(data, cells=1000)
    with pytest.raises(acs.InputError, match=r"needs a count for .*\(478999, 3276000\)"):
        acs.read_plots(data, cells=1000, blank="unsurveyed")
    for blank, size in (("zero", 10), ("outside", 9)):
        plots = acs.read_plots(data, cells=1000, blank=blank)
        assert (plots.size, plots.estimate("HH").mean) == (size, pytest.approx(4 / 3))


def test_everything_missing_is_named_at_once():
    data = survey([(0, 0, 3, 1), (1, 0, 5, 2)], "x,y,oak,ash")
    with pytest.raises(acs.InputError, match="4 things") as caught:
        acs.read_plots(data)
    for words in ("column named initial", "count='oak' or 'ash'", "cells=", "absent="):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("plots", "options", "message"),
    [
        ([(50, 50, 0, 0)], {}, r"No initial plot leads to 1 plot .*\(479050, 3276050\)"),
        ([], {"threshold": 4}, "No initial plot leads to 7 plots"),
        ([(50, 50, 0, "maybe")], {}, "Row 12, column 4 of the file holds 'maybe'"),
        ([(0, 0, 3, 0)], {}, "rows 2 and 12.*duplicates="),
        ([], {"cells": 9}, "covers 10 plots"),
        ([], {"n": 5}, "marks 3 initial plots"),
        ([], {"cell_size": 2}, "would overlap"),
    ],
)
def test_an_impossible_survey_is_refused(plots, options, message):
    with pytest.raises(acs.InputError, match=message):
        acs.read_plots(survey(NETWORK + EDGES + LONE + plots), **{"cells": 1000, **options})


def test_an_old_export_of_strips_is_refused():
    sample = acs.PrimaryUnits(acs.strips("vertical"), n=2).sample(acs.load("teal"), rng=1)
    with pytest.raises(acs.InputError, match="For strips or other primary units, give units="):
        acs.read_plots(sample.to_frame().drop(columns="design"), cells=200, absent="outside")
