"""Unequal chances: a worked example, the case of equal sizes, and bad sizes."""

import json

import numpy as np
import pytest
from pytest import approx

import acs_teach as acs
from acs_teach.saved.scenes import Scene, starting_design

ROW, TEAL = acs.Population([0, 3, 5, 0, 2, 1]), acs.load("teal")
DESIGN = acs.UnequalChances(3, [1, 2, 3, 1, 2, 1], threshold=2)


def test_the_worked_example():
    sample = DESIGN.sample(ROW, [(0, 1), (0, 2), (0, 4)])
    hh, ht, exact = sample.estimate("HH"), sample.estimate("HT"), DESIGN.exact(ROW)
    assert (hh.total, hh.var_total) == approx((14, 4))
    assert (ht.total, ht.var_total) == approx((5654 / 427, 84896128 / 7110831))
    assert (exact["HH"].var_total, exact["HT"].var_total) == approx((37 / 3, 1216375 / 115717))
    assert sample.working("HH").steps[0].table["z"] == approx([16, 16, 10])
    assert sample.working("HT").steps[1].table["p"] == approx([0.5, 0.2])


@pytest.mark.parametrize("threshold", [1, 50, np.inf])
def test_equal_sizes_are_simple_random_sampling_with_replacement(threshold):
    ours = acs.UnequalChances(30, "equal", threshold=threshold)
    usual = acs.SimpleRandom(30, replace=True, threshold=threshold)
    sample = usual.sample(TEAL, rng=1)
    assert ours.exact(TEAL).inclusion == approx(usual.exact(TEAL).inclusion)
    for name in ours.estimators:
        a, b = ours.sample(TEAL, sample.cells).estimate(name), sample.estimate(name)
        assert (a.total, a.var_total) == approx((b.total, b.var_total))
        assert ours.exact(TEAL)[name].var_mean == approx(usual.exact(TEAL)[name].var_mean)


def test_sizes_in_proportion_to_the_counts_leave_no_error():
    counts = [[1, 7, 2], [3, 0.1, 9]]
    exact = acs.UnequalChances(2, counts, threshold=np.inf).exact(acs.Population(counts))
    assert exact["HH"].var_mean == 0


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("larger-east", [[1, 3, 5]] * 3),
        ("larger-south", [[1] * 3, [3] * 3, [5] * 3]),
        ("larger-center", [[1, 1, 1], [1, 5, 1], [1, 1, 1]]),
    ],
)
def test_the_named_sizes(name, sizes):
    chances = acs.UnequalChances(1, name).exact(acs.Population(np.zeros((3, 3)))).inclusion
    assert chances == approx(np.array(sizes) / np.sum(sizes))


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ([1, 2, 3], r"shape \(1, 3\)"),
        ([1, 2, 0, 1, 2, 1], r"cell at \(0, 2\) has size 0"),
        ([1, 2, -3, 1, 2, 1], "0 or more"),
        ([1, 2, np.nan, 1, 2, 1], "finite"),
        ([[1, 2], [3]], "grid"),
        (None, "grid"),
        ("area", "Choose one of"),
    ],
)
def test_bad_sizes(sizes, words):
    with pytest.raises(acs.InputError, match=words):
        acs.UnequalChances(2, sizes).sample(ROW, rng=0)


def test_a_cell_may_have_no_size_if_its_unit_has():
    design = acs.UnequalChances(2, [0, 1, 2, 0, 0, 5], acs.blocks(1, 2), threshold=2)
    assert design.exact(ROW)["HH"].bias == 0


def test_ones_own_sizes_are_saved_but_not_linked_or_carried_to_another_grid():
    design = acs.UnequalChances(2, TEAL.counts + 0.5, acs.strips())
    scene = Scene(TEAL, design, ((4, 17), (0, 0)))
    assert Scene.from_json(json.loads(json.dumps(scene.to_json()))).design == design
    assert "sizes=<10×20 numbers>" in repr(design)
    with pytest.raises(acs.InputError, match="built-in"):
        scene.to_query()
    assert starting_design(acs.UnequalChances, ROW, **vars(design)).sizes == "larger-center"


SIZED = acs.Population(ROW.counts, variables={"Area": [1, 2, 3, 1, 2, 1], "gaps": [1, np.nan] * 3})


def test_sizes_can_name_a_variable_and_the_export_still_reads_back():
    design = acs.UnequalChances(3, "area", threshold=2)
    sample = design.sample(SIZED, [(0, 1), (0, 2), (0, 4)])
    again = Scene.from_json(Scene(SIZED, design, tuple(sample.cells)).to_json()).sample()
    for each in (sample, again, acs.read_plots(sample.to_csv().encode())):
        assert (each.estimate("HH").total, each.estimate("HH").var_total) == approx((14, 4))
    assert design.exact(SIZED)["HH"].var_total == approx(37 / 3)
    by_unit = acs.UnequalChances(1, "Area", acs.blocks(1, 2), threshold=np.inf)
    assert by_unit.exact(SIZED).inclusion[0] == approx([0.3, 0.3, 0.4, 0.4, 0.3, 0.3])
    assert starting_design(acs.UnequalChances, ROW, **vars(design)).sizes == "larger-center"


@pytest.mark.parametrize(
    ("sizes", "words"), [("gaps", r"not measured in cell \(0, 1\)"), ("depth", "'Area', 'gaps'")]
)
def test_a_variable_that_cannot_give_sizes(sizes, words):
    with pytest.raises(acs.InputError, match=words):
        acs.UnequalChances(2, sizes).sample(SIZED, rng=0)
