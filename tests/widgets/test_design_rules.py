"""What the explorer shows of a design's rule, and how it moves between designs."""

import numpy as np
from widgets.test_state import click, control

import acs_teach as acs
from acs_teach.drawing.grid_view import GridView

TEAL, MEADOW = acs.load("teal"), acs.load("thompson1991")


def opened(population, design=None):
    explorer = acs.explore(population, design, panels=["estimates"], speed="instant")
    control(explorer, "Design settings").click()
    return explorer


def test_a_latin_square_closes_the_lines_that_it_has_used_until_the_extra_cell():
    explorer = opened(acs.Population(np.zeros((3, 3))), acs.LatinSquare())
    click(explorer, (0, 1))
    assert np.argwhere(~explorer._state.closed()).tolist() == [[1, 0], [1, 2], [2, 0], [2, 2]]
    click(explorer, (1, 0), (2, 2))
    assert explorer._state.closed().sum() == 3
    click(explorer, (0, 0))
    assert GridView(explorer.sample).rule_tags == {(0, 0): "+1"}


def test_the_tags_of_other_rules():
    def tags(design, *cells):
        return GridView(design.sample(MEADOW, cells)).rule_tags

    assert tags(acs.OrderStatistics(3, 1), (7, 2), (7, 1)) == {}
    assert tags(acs.OrderStatistics(3, 1), (7, 2), (7, 1), (0, 0)) == {(7, 1): "c"}
    allocation = acs.AdaptiveAllocation(acs.blocks(5, 5), 2, 2, 1)
    assert tags(allocation, (7, 2), (5, 0), (9, 4), (0, 0)) == {(9, 4): "+"}
    assert tags(acs.SimpleRandom(1, max_waves=1), (6, 1)) == {(6, 2): "×", (7, 1): "×"}


def test_the_level_view_uses_the_threshold_that_the_sample_set():
    sample = acs.OrderStatistics(3, 1).sample(MEADOW, [(7, 2), (7, 1), (0, 0)])
    amounts = GridView(sample, truth=MEADOW, view="level").amounts
    assert (amounts[7, 2], amounts[7, 1], amounts[2, 14]) == (67 / 3, 11, 99 / 4)


def test_unequal_chances_show_on_the_map_and_variables_are_in_the_menu():
    population = acs.Population([0, 3, 0, 0], variables={"area": [1, 2, 3, 4]})
    explorer = opened(population, acs.UnequalChances(2, "equal"))
    assert "likelier" not in explorer._grid._key.value
    control(explorer, "Sizes").value = "area"
    assert explorer.sample.design.sizes == "area" and "likelier" in explorer._grid._key.value
    assert "40% at each draw" in GridView(explorer.sample).describe((0, 3))
    assert "likelier to be drawn" in explorer.sample.figure().svg


def test_a_design_and_a_population_that_do_not_fit_give_way_to_each_other():
    explorer = opened(TEAL)
    control(explorer, "Design").value = acs.LatinSquare
    assert explorer.sample.seen.name == "thompson1991"
    control(explorer, "Population").value = "teal"
    assert "does not fit here" in explorer._live.text
    assert control(explorer, "Design").value is type(explorer.sample.design) is acs.SimpleRandom
    control(explorer, "Undo").click()
    assert explorer.sample.design == acs.LatinSquare() and "fit" not in explorer._live.text


def test_ones_own_population_is_never_given_up_for_a_design():
    explorer = opened(acs.Population(TEAL.counts))
    control(explorer, "Design").value = acs.LatinSquare
    assert explorer._live.tone == "error" and "10 × 20" in explorer._live.text
    assert control(explorer, "Design").value is acs.SimpleRandom


def test_the_threshold_outlasts_a_design_that_has_none_and_sliders_keep_to_what_fits():
    explorer = opened(TEAL, acs.SimpleRandom(5, threshold=7))
    control(explorer, "Design").value = acs.OrderStatistics
    control(explorer, "Largest to follow, r").value = 4
    stops = {f.control.name: f.stops for each in explorer._settings for f in each._design._fields}
    assert (stops["n"][0], stops["n"][-1], stops["r"]) == (5, 200, [*range(1, 10)])
    control(explorer, "Design").value = acs.Inverse
    assert explorer.sample.design.threshold == 7
