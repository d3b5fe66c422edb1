"""Steps, the news of what happened, and sliders."""

import asyncio

import pytest
from widgets.test_state import click, control, walk

import acs_teach as acs
from acs_teach.course import Step
from acs_teach.widgets.common import Slider

TEAL, MEADOW = acs.load("teal"), acs.load("thompson1991")


def slider(explorer, label):
    return next(s for s in walk(explorer) if isinstance(s, Slider) and s.label == label)


def test_steps_are_confirmed_in_order_and_never_block():
    steps = [
        Step("Click it.", click=(4, 17)),
        Step("Clear.", press="Clear", then=lambda w: f"**{w.sample.size}** cells <left>"),
        Step("Raise it.", set={"threshold": 5}, then="Raised."),
    ]
    explorer = acs.explore(TEAL, steps=steps, noun="ducks", controls=["clear", "threshold"])
    guide = explorer._guide
    control(explorer, "Clear").click()
    click(explorer, (0, 0))
    assert (guide.done, guide.step["cells"], explorer.sample.size) == (0, [(4, 17)], 1)
    click(explorer, (4, 17))
    assert guide.done == 1 and "13,753 ducks in all" in guide.outcome
    click(explorer, (9, 0))
    assert guide.done == 1 and not guide.outcome  # The earlier Clear does not count.
    control(explorer, "Clear").click()
    assert "<strong>0</strong> cells" in guide.outcome
    slider(explorer, "Threshold").value = 5
    assert (guide.done, guide.outcome) == (3, "<p>Raised.</p>")


def test_a_clue_is_ringed_only_on_request_and_steps_done_are_saved():
    def make():
        find = Step("Find.", until=lambda w: w.sample.networks, clue=(4, 17))
        return acs.explore(TEAL, steps=[find, Step("Undo.", press="Undo")], hidden=True)

    explorer = make()
    assert explorer._guide.step["cells"] == []
    explorer._guide._handle_custom_msg({"action": "clue"}, [])
    assert explorer._guide.step["cells"] == [(4, 17)]
    click(explorer, (3, 6))
    again = make()
    again.prepare(explorer.saved_state())()
    assert again._guide.step["press"] == "Undo"
    again._guide._handle_custom_msg({"action": "skip"}, [])
    assert again.saved_state()["steps_done"] == 2


def test_a_step_waits_for_the_growth_that_it_set_off():
    async def run():
        explorer = acs.explore(TEAL, steps=[Step("Go.", click=(4, 17))], speed="fast")
        click(explorer, (4, 17))
        assert explorer._guide.done == 0
        while explorer._state.growing:
            await asyncio.sleep(0.01)
        await asyncio.sleep(0.01)
        assert explorer._guide.done == 1

    asyncio.run(run())


def test_any_cell_of_a_strip_does_for_the_ringed_one():
    strips = acs.PrimaryUnits(acs.strips("vertical"), 2)
    explorer = acs.explore(MEADOW, strips, steps=[Step("Go.", click=(0, 2))], noun="plants")
    click(explorer, (9, 2))
    own = int(MEADOW.counts[:, 2].sum())
    assert f"The strip at (9, 2) has {own} plants" in explorer._guide.outcome


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Step("Look."), "could never be done"),
        (lambda: Step("Go.", click=(1, 2, 3)), "must be a cell"),
        (lambda: acs.explore(steps=["Click."]), "not a step"),
        (lambda: acs.explore(steps=[Step("Go.", click=(99, 0))]), "off the grid"),
    ],
)
def test_an_authors_slips_are_explained(make, message):
    with pytest.raises(acs.InputError, match=message):
        make()


def test_the_news_says_what_was_found():
    explorer = acs.explore(acs.Population([0, 1, 4, 0, 0, 1]), noun="ducks", hidden=True)
    for cell, told in [
        ((0, 4), "Cell (0, 4) is empty. No search starts."),
        ((0, 1), "has 1 duck. The search spreads to 3 more cells, and finds 5 ducks in all."),
        ((0, 2), "was seen already"),
    ]:
        click(explorer, cell)
        assert told in explorer._live.text
    control(explorer, "Reveal the truth").click()
    assert "The whole area has 6 ducks. This sample saw 5." in explorer._live.text


def test_an_error_does_not_outlive_the_next_act():
    explorer = acs.explore(TEAL, acs.SimpleRandom(1), fixed_n=True)
    click(explorer, (0, 0), (1, 1))
    assert "one draw too many" in explorer._live.text
    control(explorer, "Show the working").click()
    assert explorer._live.tone == "info" and "(0, 0) is empty" in explorer._live.text


def test_the_slider_shows_the_n_of_the_sample_and_sets_it():
    explorer = acs.explore(TEAL, controls=["n", "threshold", "clear"], cells=[(4, 17), (0, 0)])
    n = slider(explorer, "Cells to draw, n")
    assert (n.value, n.stops[0], n.stops[-1]) == (2, 1, 200)
    slider(explorer, "Threshold").value = 5
    assert explorer.sample.cells == [(4, 17), (0, 0)]
    control(explorer, "Clear").click()
    assert n.value == 10
    click(explorer, (0, 0))
    n.value = 25
    assert len(explorer.sample.cells) == control(explorer, "Cells to draw, n").value == 25


def test_a_spoken_status_names_no_estimator_that_is_not_shown():
    explorer = acs.explore(TEAL, panels=["networks"], cells=[(4, 17)])
    assert "estimates" not in explorer._live.spoken


def test_the_panel_of_means_passes_no_verdict():
    explorer = acs.explore(MEADOW, cells=[(3, 15)], estimators=["t1", "naive"], panels=["means"])
    shown = explorer._estimates.value
    assert "<td>38</td>" in shown and "0.815" in shown
    assert not any(word in shown.lower() for word in ("bias", "interval", "se of"))
