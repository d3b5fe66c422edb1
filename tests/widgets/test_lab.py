"""The efficiency lab, with no browser."""

import asyncio
import re

import numpy as np
import pytest
from widgets.test_state import control, walk

import acs_teach as acs
from acs_teach.course import Step
from acs_teach.widgets.common import Slider

LINE = acs.load("line5")
Y, V = np.array([1, 0, 2, 10, 1000]), np.array([1, 0, 2, 505, 505])


def hh_against(rival_size):
    """On the line, with two draws and a threshold of 5."""
    return (1 / rival_size - 1 / 5) * Y.var(ddof=1) / (0.3 * V.var(ddof=1))


def sliders(lab):
    return {part.label: part for part in walk(lab) if isinstance(part, Slider)}


def column_of(lab, index):
    rows = re.findall(r'<th scope="row">.*?</tr>', lab._table.value)
    return [re.findall(r"<td[^>]*>(.*?)</td>", row)[index] for row in rows]


def test_it_shows_exact_efficiency_against_every_setting():
    lab = acs.efficiency_lab(LINE, n=2, threshold=5)
    assert "3.1 on average" in lab._live.text
    for setting in ("threshold", "neighborhood", "n", "cell size", "price", "population"):
        control(lab, "Plot against").value = setting
        assert f">{hh_against(3.1):.3g}<" in lab._table.value
        assert f"HH wins ({hh_against(3.1):.3g})" in lab._live.text


def test_a_step_follows_the_price_and_only_the_named_controls_show():
    steps = [Step("Halve it.", set={"price": 0.5})]
    lab = acs.efficiency_lab(LINE, n=2, threshold=5, controls="price", steps=steps)
    (price,) = sliders(lab).values()
    assert not [part for part in walk(lab) if getattr(part, "description", "").endswith("against")]
    price.value = 0.5
    assert f"HH wins ({hh_against(2 + 1.1 / 2):.3g})" in lab._guide.outcome


def test_the_slider_and_the_boxes_agree_on_prices():
    lab = acs.efficiency_lab(LINE, n=2, costs=(2, 1, 1))
    control(lab, "Prices").click()
    sliders(lab)["Price of added and edge cells"].value = 0.2
    assert control(lab, "Added cell").value == control(lab, "Edge cell").value == 0.4
    control(lab, "Edge cell").value = 0.1
    sliders(lab)["Price of added cells"].value = 0.5
    assert (control(lab, "Added cell").value, control(lab, "Edge cell").value) == (1, 0.1)


def test_the_same_share_scales_n_and_says_whose_n_it_shows():
    places = {"Teal": acs.load("teal"), "Meadow": acs.load("thompson1991")}
    lab = acs.efficiency_lab(places, vary="population")
    assert column_of(lab, 1) == ["10%", "5%"]
    control(lab, "Draw the same share of every grid").value = True
    assert (column_of(lab, 0), column_of(lab, 1)) == (["20", "40"], ["10%", "10%"])
    assert sliders(lab)["n in Teal"].value == 20


def test_a_census_is_named_and_not_scored():
    crowded = acs.Population(np.arange(1, 101).reshape(10, 10))
    lab = acs.efficiency_lab(crowded)
    assert "nearly a census" in lab._live.text and column_of(lab, -1)[0] == "census"
    dear = acs.efficiency_lab(acs.load("teal"), costs=(1, 50, 50))
    assert "the rival could count nearly every cell" in dear._live.text


def test_n_is_lowered_to_fit_and_a_given_threshold_stays_a_stop():
    lab = acs.efficiency_lab(LINE, threshold=5)
    assert sliders(lab)["n"].value == 2 and "no room for n = 20" in lab._live.text
    threshold = sliders(lab)["Threshold"]
    threshold.value = 10
    assert threshold.stops == [1, 2, 5, 10, 1000]


def test_an_empty_population_has_nothing_to_compare():
    lab = acs.efficiency_lab(acs.Population(np.zeros((9, 9))))
    assert "nothing to compare" in lab._live.text


def test_it_shows_progress_and_stops():
    async def run():
        lab = acs.efficiency_lab(acs.fish_stock("small", (90, 90), rng=1))
        assert "1 of" in lab._progress.value
        control(lab, "Stop").click()
        assert lab._live.text.startswith("Stopped") and len(column_of(lab, 0)) == 1

    asyncio.run(run())


def test_an_unknown_control_is_refused():
    with pytest.raises(acs.InputError, match="'cell_size'"):
        acs.efficiency_lab(LINE, controls=["size"])
