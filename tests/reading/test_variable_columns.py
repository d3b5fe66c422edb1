"""Second variables from files: read only when asked for, and never filled in with zeros."""

import numpy as np
import pytest

import acs_teach as acs

NAN = float("nan")
CELLS = b"row,column,mussels,gravel,depth\n0,0,0,1,-2\n0,1,3,,4\n1,0,5,4,1\n1,1,0,2,0"
# One row of 0, 3, 5, 0, 2, 1, with a threshold of 2. Its worked example has these results.
PLOTS = b"x,y,count,cover,g,initial\n0,0,0,,,0\n1,0,3,2,.5,1\n2,0,5,4,.5,0\n3,0,0,,,0\n5,0,1,2,.5,1"
RULE = {"cells": 6, "threshold": 2, "neighborhood": "row", "cell_size": 1}


def grids(population):
    return {"count": population.counts, **population.variables}


def test_only_the_columns_asked_for_are_read_and_a_blank_is_not_measured():
    pop = acs.read_population(CELLS, variables=["Depth", "gravel"], blank="zero")
    expected = {"count": [[0, 3], [5, 0]], "depth": [[-2, 4], [1, 0]], "gravel": [[1, NAN], [4, 2]]}
    np.testing.assert_equal(grids(pop), expected)
    assert "not measured in 1 blank row" in " ".join(pop.notes)
    assert not acs.read_population(CELLS, count="mussels").variables
    assert not acs.read_population(b"row,column,count,depth\n0,0,1,2.5\n0,1,3,4.5").variables


def test_an_exported_population_reads_back_whole():
    variables = {"x": [[1, -2.5], [NAN, 4]], "y": [[1e-7, 0], [3e20, 1]], "wet days": [[1, 1]] * 2}
    pop = acs.Population([[0, 3], [5, 1]], variables=variables)
    np.testing.assert_equal(grids(acs.read_population(pop.to_csv().encode())), grids(pop))
    assert not acs.read_population(acs.load("mussels").to_csv().encode(), variables=[]).variables


def test_a_cell_with_no_row_has_no_value_even_where_its_count_is_zero():
    with pytest.warns(UserWarning, match="says nothing of gravel"):
        pop = acs.read_population(
            b"row,col,count,gravel\n0,0,2,1\n0,2,3,4", variables="gravel", absent="zero"
        )
    np.testing.assert_equal(grids(pop), {"count": [[2, 0, 3]], "gravel": [[1, NAN, 4]]})


def test_over_points_a_variable_is_added_up_with_a_warning():
    points = b"x,y,kg\n0.1,0.1,2\n0.5,0.2,-0.5\n2.5,0.3,7\n3.5,0.3,NA"
    with pytest.warns(UserWarning, match="sum over its points"):
        pop = acs.read_population(points, cell_size=1, variables=["kg"])
    np.testing.assert_equal(grids(pop), {"count": [[2, 0, 1, 1]], "kg": [[1.5, 0, 7, NAN]]})


def test_repeated_rows_follow_the_rule_for_the_counts():
    twice = b"row,col,count,gravel\n0,0,2,1\n0,0,4,3\n0,1,3,4"
    pop = acs.read_population(twice, variables=["gravel"], duplicates="mean")
    np.testing.assert_equal(grids(pop), {"count": [[3, 3]], "gravel": [[2, 4]]})
    with pytest.raises(acs.InputError, match="only if it is an amount"):
        acs.read_population(twice, variables=["gravel"], duplicates="sum")


def test_surveyed_plots_give_the_worked_examples():
    plots = acs.read_plots(PLOTS, variables=["cover", "g"], **RULE)
    assert plots.variables == ("cover", "g")
    x, ratio = plots.estimate("HT", of="cover"), plots.ratio("HT", to="cover", known_total=12)
    assert (x.total, x.var_total) == pytest.approx((16, 4))
    assert (ratio.total, ratio.var_total) == pytest.approx((49 / 4, 11625 / 1024))
    assert "Assumes a simple random start" in ratio.note
    # HH's total from the counts is 15, with the variance estimate 54.
    for g in (0.5, "g"):
        corrected = plots.estimate("HH", detection=g)
        assert (corrected.total, corrected.var_total) == pytest.approx((30, 4 * 54 + 30))


def test_detection_needs_no_row_for_an_empty_plot():
    file = b"x,y,count,initial\n10,10,4,1\n11,10,2,0"
    plots = acs.read_plots(file, cells=400, absent="zero", n=20)
    assert plots.estimate("HH", detection=0.75).total == pytest.approx(400 * 3 / 20 / 0.75)


@pytest.mark.parametrize("design", [acs.Stratified(acs.blocks(6, 5), 3), acs.Inverse(2)], ids=repr)
def test_an_exported_sample_keeps_its_variables(design):
    sample = design.sample(acs.load("mussels"), rng=1)
    plots, name = acs.read_plots(sample.to_csv().encode()), design.estimators[0]
    assert plots.ratio(name, to="gravel", known_total=160) == sample.ratio(name, to="gravel")


@pytest.mark.parametrize(
    ("read", "file", "options", "cause"),
    [
        (acs.read_population, CELLS, {"variables": ["sand"]}, "no such column"),
        (acs.read_population, CELLS, {"variables": [3]}, "must list names of columns"),
        (acs.read_population, CELLS, {"variables": ["row"]}, "cannot be called 'row'"),
        (acs.read_population, b"0,3\n1,0", {"variables": ["x"]}, "is a grid of counts"),
        (
            acs.read_population,
            CELLS.replace(b"-2", b"deep"),
            {"variables": ["depth"], "count": "mussels"},
            "Row 2, column 5 of the file holds 'deep', but a variable must be a number",
        ),
        (
            acs.read_plots,
            PLOTS,
            {"variables": ["cover"], "absent": "zero", "n": 2, **RULE},
            "needed in every initial plot",
        ),
    ],
)
def test_what_cannot_be_read_is_refused(read, file, options, cause):
    with pytest.raises(acs.InputError, match=cause):
        read(file, **options)


def test_an_initial_plot_with_no_value_is_named():
    plots = acs.read_plots(PLOTS.replace(b"5,0,1,2", b"5,0,1,"), variables=["cover"], **RULE)
    with pytest.raises(acs.InputError, match=r"needs cover in every initial cell.*\(5, 0\)"):
        plots.estimate("HH", of="cover")
