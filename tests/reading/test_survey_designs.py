"""A finished survey is analyzed by its own design."""

import io
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.population.reading import AmbiguousError, Uploaded
from acs_teach.saved.scenes import starting_design

pytestmark = pytest.mark.filterwarnings("error")
FILES = Path(__file__).parent / "files"
WET_DRY = {"wet": 200, "dry": 1800}
# Two hot plots on either side of a border, both drawn.
STRADDLING = b"Habitat;row;col;count;initial\na;5;5;6;1\nb;5;6;2;1\na;0;0;0;1\nb;9;9;0;1\n"
TRANSECTS = b"x\ty\toaks\tTransect\tinitial\n0\t3\t5\tC\tyes\n2\t3\t0\tC\tyes\n0\t5\t1\t\tno\n"
SPREAD = b"east,north,n,initial\n0,0,3,yes\n0,50,5,yes\n400,0,0,yes\n"


def source(file):
    return file if isinstance(file, bytes) else (FILES / file).read_bytes()


def same(mine, theirs):
    assert_allclose(
        [mine.total, mine.var_total, mine.t_df],
        [theirs.total, theirs.var_total, theirs.t_df],
        1e-9,
        1e-7,
    )


def patchy(rng, ragged=True):
    counts = rng.integers(1, 9, (8, 9)) * (rng.random((8, 9)) < 0.3)
    return acs.Population(counts, inside=rng.random((8, 9)) < (0.9 if ragged else 1))


SPARSE = {"absent": "zero", "cells": 4000, "n": 20}
BORDER = {"strata": {"a": 40, "b": 20}, "absent": "outside"}
KNOWN = [
    ("plots_stratified.csv", {"cells": 2000, "strata": WET_DRY}, {"HH": 600, "HT": 600}),
    ("plots_stratified.csv", {"cells": 2000, "strata": False}, {"HT": 3000}),
    (STRADDLING, {**BORDER, "cross": False}, {"HH": 6 * 20 + 2 * 10}),
    (STRADDLING, {**BORDER, "cross": True}, {"HT": 8 / (1 - 0.95 * 0.9)}),
    ("plots_strips.csv", {"cells": 50, "units": 10}, {"HH": 40, "HT": 40}),
    ("plots_all_single.csv", {**SPARSE, "cell_size": 1}, {"HT": 1200}),
    (SPREAD, {**SPARSE, "cell_size": 5}, {"HT": 1600}),
    ("plots_primary_sample.csv", {"cells": 400, "initial": "Sampling"}, {"HT": 800}),
    (b"x,y,count,initial\n0,0,2,random_plot\n1,0,0,Edge plot", {**SPARSE}, {"HT": 400}),
    ("plots_lonlat.csv", {"cells": 1000}, {"HH": 1500}),
    ("plots_lonlat.csv", {"cells": 1000, "cell_meters": 10}, {"HH": 1500}),
    (b"lon,lat,n,initial\n179.99995,-60,4,1\n-179.99995,-60,2,0", SPARSE, {"HH": 600}),
    (b"lon,lat,n,initial\n5,60,4,1\n5.5,60,2,0\n5,60.5,3,0", SPARSE, {"HH": 600}),
]


@pytest.mark.parametrize(("file", "options", "totals"), KNOWN, ids=range(len(KNOWN)))
def test_totals_worked_by_hand(file, options, totals):
    plots = acs.read_plots(source(file), **options)
    for name, total in totals.items():
        assert plots.estimate(name).total == pytest.approx(total)
    again = acs.read_plots(plots.to_frame(), **(options | {"initial": None}))
    assert again.estimates().rows[1][2] == plots.estimates().rows[1][2]


@pytest.mark.parametrize(
    ("file", "options", "option"),
    [
        ("plots_stratified.csv", {"cells": 2000}, "strata"),
        (STRADDLING.replace(b"Habitat", b"Strata"), {"cells": 60, "absent": "outside"}, "strata"),
        ("plots_strips.csv", {"cells": 50}, "units"),
        (TRANSECTS, {"cells": 50, "absent": "outside"}, "units"),
        ("plots_all_single.csv", SPARSE, "cell_size"),
        (SPREAD, SPARSE, "cell_size"),
    ],
    ids=range(6),
)
def test_a_doubtful_design_warns_in_code_and_asks_on_a_page(file, options, option):
    with pytest.warns(UserWarning, match=f"give {option}="):
        acs.read_plots(source(file), **options)
    with pytest.raises(AmbiguousError, match=f"Give {option}="):
        acs.read_plots(Uploaded(source(file)), **options)


def test_every_result_names_the_design_that_it_assumes():
    old = acs.read_plots(FILES / "plots_own_stratified_export.csv", cells=32)
    for result in (old, old.estimate("HT"), old.estimates()):
        assert "Assumes a simple random start" in repr(result)
    assert "SimpleRandom" in old.estimates().to_csv()
    strata = acs.read_plots(FILES / "plots_stratified.csv", strata=WET_DRY)
    assert "2 of 200 in wet and 2 of 1,800 in dry" in strata.estimate("HH").note
    assert "10 m apart" in repr(acs.read_plots(FILES / "plots_lonlat.csv", cells=1000))


def test_an_old_export_of_another_design_says_what_is_assumed():
    rows = ["row,column,count,role,wave,network,draw", "0,0,0.0,initial,0,,2"]
    rows += ["0,3,0.0,edge,1,,", "0,4,6.0,initial,0,A,1", "0,5,0.0,edge,1,,"]
    old = acs.read_plots("\r\n".join(rows).encode(), cells=12, neighborhood="row")
    assert old.estimate("HH").total == pytest.approx(12 * 6 / 2)
    assert "Assumes a simple random start" in old.estimate("HH").note


def test_a_missing_neighbor_is_named_in_degrees():
    data = source("plots_lonlat.csv").replace(b"9.999820,60.000000,0,0\n", b"")
    with pytest.raises(AmbiguousError, match=r"\(9\.99982\d*, (60|59\.9999)"):
        acs.read_plots(data, cells=1000)


@pytest.mark.parametrize("sparse", [False, True])
def test_field_files_agree_with_the_designs(sparse):
    rng = np.random.default_rng(5)
    for trial in range(40):
        population, cross = patchy(rng, ragged=False), bool(trial % 4)
        rule = {"threshold": int(rng.integers(1, 4)), "neighborhood": ["rook", "queen"][trial % 2]}
        stratum = np.add.outer(np.arange(8) // 5 * 2, np.arange(9) // 5)
        sizes = dict(zip(*np.unique(stratum, return_counts=True), strict=True))
        strata = {"strata": sizes, "cross": cross, "n": dict.fromkeys(sizes, 3)}
        layout = [acs.strips("vertical"), acs.systematic(3, 3), acs.blocks(3, 3)][trial % 3]
        for design, column, options in (
            (acs.Stratified(stratum, 3, cross, **rule), "stratum", strata),
            (acs.PrimaryUnits(layout, 3, **rule), "unit", {"units": 9, "cells": 72, "n": 3}),
        ):
            sample = design.sample(population, rng=rng)
            frame = (
                sample.to_frame().drop(columns=["design", "draw"]).sample(frac=1, random_state=0)
            )
            frame[column] = design.layout.labels((8, 9))[frame.row, frame.column]
            frame = frame[frame["count"] > 0] if sparse else frame
            absent = "zero" if sparse else "outside"
            plots = acs.read_plots(frame, absent=absent, **options, **rule)
            for name in ("t1", "HH", "HT"):
                same(plots.estimate(name), sample.estimate(name))


def test_slips_in_labels():
    strata = source("plots_stratified.csv").replace(b"wet,10,10", b"WET,10,10")
    assert acs.read_plots(strata, strata=WET_DRY).estimate("HT").total == pytest.approx(600)
    strips = source("plots_strips.csv").replace(b"1,3,1,", b"l,3,1,")
    with pytest.warns(UserWarning, match="unit 'l'. Is its name mistyped"):
        acs.read_plots(strips, cells=50, units=10)


def test_added_plots_find_their_strip():
    with pytest.warns(UserWarning, match="strips one plot wide"):
        plots = acs.read_plots(TRANSECTS, cells=20, units=10, absent="outside")
    assert plots.estimate("HH").total == 10 * 6 / 2
    bent = TRANSECTS.replace(b"2\t3\t0", b"2\t7\t0")
    with pytest.raises(acs.InputError, match=r"added plots at \(0, 5\).*name the unit"):
        acs.read_plots(bent, cells=20, units=10, absent="outside")


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("plots_stratified.csv", {"strata": {"wet": 200}}, "stratum 'dry', but strata has only"),
        ("plots_stratified.csv", {"strata": WET_DRY, "cells": 999}, "add up to 2000"),
        ("plots_stratified.csv", {"strata": WET_DRY | {"bog": 5}}, "'bog' has no initial plot"),
        ("plots_stratified.csv", {"strata": WET_DRY | {"wet": 5}}, "covers 6 there"),
        ("plots_stratified.csv", {"strata": WET_DRY, "absent": "zero"}, "n={'wet': <a number>"),
        ("plots_stratified.csv", {"strata": WET_DRY, "n": 4}, "a number for each"),
        ("plots_stratified.csv", {"strata": [200, 1800]}, "each stratum's number"),
        ("plots_stratified.csv", {"units": 10, "cells": 50}, "no column named unit"),
        ("plots_strips.csv", {"units": 1, "cells": 50}, "touches 2 units"),
        ("plots_strips.csv", {"units": 10, "strata": WET_DRY}, "within strata"),
        (STRADDLING, BORDER, "Give cross=True or False"),
    ],
    ids=range(11),
)
def test_a_design_that_does_not_fit_the_file(file, options, message):
    with pytest.raises(acs.InputError, match=message):
        acs.read_plots(source(file), **options)


OTHERS = [
    acs.SimpleRandom(40, replace=True, threshold=">0", neighborhood=[(1, 2), (-1, -2)]),
    acs.Stratified(np.arange(72).reshape(8, 9) % 3, (2, 3, 4), cross=True, threshold=3),
    acs.TwoStage(acs.blocks(4, 3), 2, 2, limit=20),
    acs.UnequalChances(6, np.arange(1.0, 73).reshape(8, 9), acs.blocks(2, 3)),
    acs.WithoutReplacement(4, of="clusters"),
    acs.MultipleResponse(9, always_search=True, threshold=12),
    acs.SimpleRandom(9, max_waves=1),
    acs.Inverse(3, maximum=5),
    acs.TwoStage(acs.blocks(4, 3), 2, 3, cross=True),
    acs.PartiallySystematic(acs.strips(), 3, weight=0.2),
]


@pytest.mark.parametrize("design", [*DESIGNS, *OTHERS], ids=repr)
def test_an_export_reads_back_with_the_same_estimates(design):
    rng = np.random.default_rng(7)
    for _ in range(4):
        population = patchy(rng)
        if design is acs.LatinSquare:
            population = acs.Population(population.counts[:, :8])
        if design is acs.DoubleSampling:
            population = population.with_counts(population.counts, {"x": patchy(rng).counts})
        fitted = starting_design(design, population) if isinstance(design, type) else design
        sample = fitted.sample(population, rng=rng)
        resaved = pd.read_csv(io.StringIO(sample.to_csv()))[::-1].to_csv(sep=";", decimal=",")
        for text in (sample.to_csv(), resaved):
            plots = acs.read_plots(text.encode())
            assert (plots.design, plots.size) == (type(fitted).__name__, sample.size)
            for name in fitted.estimators:
                same(plots.estimate(name), sample.estimate(name))
        assert plots.to_csv() == sample.to_csv()


def test_an_export_that_cannot_be_read_back_is_refused_by_name():
    sample = acs.Stratified(acs.blocks(5, 10), 8).sample(acs.load("teal"), rng=3)
    frame, wide = sample.to_frame(), acs.Population(np.zeros((150, 150)))
    irregular = acs.Stratified(np.indices(wide.shape).sum(axis=0) % 2, 2).sample(wide, rng=1)
    edge = frame.index[frame.role == "edge"][-1]
    for file, options, message in (
        (irregular.to_frame(), {}, "too long"),
        (frame[1:], {}, "row that had them is gone"),
        (frame.drop(edge), {}, r"lacks \(row, column\)"),
        (frame.assign(count=0), {}, "no draw leads to"),
        (frame.drop(columns="draw"), {}, "no longer has"),
        (frame, {"cells": 300}, "another value of cells"),
    ):
        with pytest.raises(acs.InputError, match=f"design Stratified.*{message}"):
            acs.read_plots(file, **options)


def test_damaged_exports_raise_only_our_errors():
    warnings.simplefilter("ignore", UserWarning)
    rng, outcomes = np.random.default_rng(9), set()
    seeds = [each.sample(patchy(rng), rng=1).to_csv() for each in OTHERS]
    pieces = ["", "0", "7", "-", "[", "]", "[]", "null", "1e99", ".5", '""a""', "{}", ","]
    for trial in range(200):
        text = seeds[trial % len(seeds)]
        start = rng.integers(text.index("{"), text.index("}") + 60)
        text = text[:start] + rng.choice(pieces) + text[start + rng.integers(3) :]
        try:
            outcomes.add(type(acs.read_plots(text.encode()).estimates()))
        except acs.InputError:
            outcomes.add(None)
    assert len(outcomes) == 2


def test_thompsons_exercise():
    summary = acs.from_networks([(2, 3), (3, 6, 1)], cells=1000, n=100)
    for name, figures in (("HT", (37.9023, 552.9228)), ("HH", (35, 557.0455))):
        estimate = summary.estimate(name)
        assert_allclose((estimate.total, estimate.var_total), figures, atol=5e-5)
    pi = float(1 - Fraction(900 * 899, 1000 * 999))
    assert f"3/{pi:.5g}" in repr(summary.working("HT"))
    assert "(1.5 + 2 + 98 × 0) / 100 = 0.035" in repr(summary.working("HH"))
    assert "98 other draws found nothing" in repr(summary)
    assert acs.from_networks([], cells=10, n=3).estimate("HT").total == 0


@pytest.mark.parametrize("replace", [False, True])
def test_summary_numbers_agree_with_the_sample(replace):
    rng = np.random.default_rng(3)
    for _ in range(20):
        population = patchy(rng)
        sample = acs.SimpleRandom(15, replace, threshold=3).sample(population, rng=rng)
        rows = [(n.size, n.total, sum(c in n.cells for c in sample.cells)) for n in sample.networks]
        low = {cell for cell in sample.cells if 0 < population.counts[cell] < 3}
        rows += [(1, population.counts[cell], sample.cells.count(cell)) for cell in low]
        summary = acs.from_networks(rows, cells=population.size, n=15, replace=replace)
        for name in ("HH", "HT"):
            same(summary.estimate(name), sample.estimate(name))


@pytest.mark.parametrize(
    ("networks", "options", "message"),
    [
        ([(2, 3, 3)], {}, "Network A: draws=3.*from 1 to 2"),
        ([(2, 3), (0, 3)], {}, "Network B: size=0"),
        ([(2, -1)], {}, "total=-1"),
        ([2, 3], {}, r"must be \(size, total\)"),
        (7, {}, "must be a list"),
        ([(9, 3, 6)], {}, "6 draws fell"),
        ([(18, 3)], {}, "alone cover 22"),
        ([], {"n": 21}, "from 1 to 20"),
        ([(10**9, 1)], {"cells": 10**10}, "over 1,000,000"),
    ],
)
def test_impossible_summary_numbers(networks, options, message):
    with pytest.raises(acs.InputError, match=message):
        acs.from_networks(networks, **{"cells": 20, "n": 5, **options})
