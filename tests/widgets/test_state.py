"""The explorer's behavior, with no browser."""

import asyncio
import gc
import json
import logging
import random
import re

import ipywidgets as w
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.saved.scenes import starting_design

TEAL = acs.load("teal")


def click(explorer, *cells, action="choose"):
    for cell in cells:
        explorer._grid.board._handle_custom_msg({"action": action, "cell": list(cell)}, [])


def small_for(kind):
    marsh = acs.load("netharn24")
    marsh = marsh.with_counts(marsh.counts, {"x": marsh.counts[::-1] - 1})
    return acs.Population(marsh.counts[2:]) if kind is acs.LatinSquare else marsh


def walk(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from walk(child)


def control(root, label):
    return next(
        part for part in walk(root) if getattr(part, "description", "").lstrip("▸▾ ") == label
    )


def test_n_follows_the_clicks_and_a_second_click_takes_a_draw_back():
    explorer = acs.explore(TEAL)
    click(explorer, (4, 17), (0, 0), (9, 0))
    assert explorer.sample.design.n == 3
    click(explorer, (0, 0))
    assert explorer.sample.cells == [(4, 17), (9, 0)]
    control(explorer, "Clear").click()
    assert explorer.sample.cells == []
    control(explorer, "Undo").click()
    assert explorer.sample.estimate("HH").mean == pytest.approx(13_753 / 7 / 2)


def test_with_replacement_a_second_click_draws_again():
    explorer = acs.explore(TEAL, acs.SimpleRandom(5, replace=True))
    click(explorer, (4, 17), (4, 17))
    assert explorer.sample.cells == [(4, 17), (4, 17)]
    click(explorer, (4, 17), action="remove")
    assert explorer.sample.cells == [(4, 17)]


def test_the_seed_shown_is_the_seed_of_the_sample():
    explorer = acs.explore(TEAL, acs.SimpleRandom(6), seed=40)
    for seed in (40, 41):
        control(explorer, "Draw at random").click()
        assert control(explorer, "Seed").value == seed
        assert explorer.sample.cells == acs.SimpleRandom(6).sample(TEAL, rng=seed).cells


def test_a_draw_that_others_depend_on_stays():
    explorer = acs.explore(TEAL, acs.PartiallySystematic(acs.strips("horizontal"), 2))
    click(explorer, (2, 0), (5, 5), (2, 9))
    assert explorer.sample.cells == [(2, 0), (5, 5)]
    assert "Later draws depend" in explorer._live.text


def test_a_bad_setting_is_refused_and_put_back():
    explorer = acs.explore(TEAL, controls=["n", "threshold"], cells=[(4, 17)])
    control(explorer, "Cells to draw, n").value = 999
    assert "Choose n from 1 to 200" in explorer._live.text
    assert control(explorer, "Cells to draw, n").value == 1
    control(explorer, "Threshold").value = "100,5"
    assert explorer.sample.cells == [(4, 17)] and explorer.sample.networks[0].size == 4


@pytest.mark.parametrize("kind", DESIGNS)
def test_every_setting_reaches_the_design(kind):
    home = acs.load(kind.home)
    for each in kind.controls:
        explorer = acs.explore(home, starting_design(kind, home), panels=[])
        control(explorer, "Design settings").click()
        typed, expected = {
            "count": (4, 4),
            "counts": ("2", 2),
            "limit": ("25", 25),
            "threshold": ("2,5", 2.5),
            "share": ("0.25", 0.25),
            "number": ("-1.5", -1.5),
            "variable": ("gravel", "gravel"),
            "flag": (True, True),
            "neighborhood": ("queen", "queen"),
            "layout": ("systematic", acs.systematic(4, 4)),
        }.get(each.kind) or (each.options[-1],) * 2
        control(explorer, each.label).value = typed
        if each.kind == "layout":
            control(explorer, "rows").value = control(explorer, "columns").value = 4
        assert getattr(explorer.sample.design, each.name) == expected, explorer._live.text


def test_nothing_gives_a_hidden_truth_away():
    """Two populations that agree only where they were observed make identical pages."""

    def page(population):
        before = set(_instances)
        explorer = acs.explore(population, cells=[(3, 7), (0, 0)], hidden=True, seed=1)
        control(explorer, "Show the working").click()
        states = [_instances[key].get_state() for key in _instances if key not in before]
        text = json.dumps(states, default=lambda data: bytes(data).hex())
        return explorer, re.sub("IPY_MODEL_[0-9a-f]+", "", text)

    explorer = page(TEAL)[0]
    other = np.where(explorer.sample.observed, TEAL.counts, 17)
    assert page(acs.Population(other))[1] == page(acs.Population(TEAL.counts))[1]
    control(explorer, "Reveal the truth").click()
    assert "14,121" in explorer._estimates.value


def test_growth_can_be_stepped_and_clicks_during_it_are_kept():
    async def run():
        explorer = acs.explore(TEAL, speed="step")
        state = explorer._state
        click(explorer, (3, 6))
        assert state.visible.sum() == 1 and "still growing" in explorer._estimates.value
        control(explorer, "Next wave").click()
        click(explorer, (9, 0))
        assert state.visible.sum() == 6
        control(explorer, "Growth").value = "fast"
        while state.growing:
            await asyncio.sleep(0.01)
        assert (
            state.visible.sum() == 15 and "2 initial, 3 added, 10 edge" in explorer._estimates.value
        )

    asyncio.run(run())


def test_an_unexpected_error_is_shown_and_logged(monkeypatch, caplog):
    explorer = acs.explore(TEAL)
    monkeypatch.setattr(explorer._state, "choose", lambda cell: 1 / 0)
    with caplog.at_level(logging.ERROR):
        click(explorer, (0, 0))
    assert explorer._live.tone == "error" and "ZeroDivisionError" in explorer._live.text
    assert "ZeroDivisionError" in caplog.text


def test_piles_count_their_samples_and_start_again_with_n():
    explorer = acs.explore(TEAL, exact=False, cells=[(0, 0), (1, 1)])
    tab = explorer._tabs["distributions"]
    assert tab.caption == "No samples yet"
    for label in ("+1", "+10", "+1000"):
        control(explorer, label).click()
    assert tab.caption == "1,011 simulated samples" and explorer.sample.design.n == 2
    first = tab.piles["own"].outcomes("HT").totals.total[0]
    assert first == explorer.sample.estimate("HT").total
    click(explorer, (9, 9))
    assert tab.caption == "No samples yet"


@pytest.mark.parametrize("kind", DESIGNS)
def test_random_use_never_breaks_the_page(kind, caplog):
    rng, small = random.Random(kind.__name__), small_for(kind)
    explorer = acs.explore(small, starting_design(kind, small, threshold=5), seed=1)
    for title in ("Design settings", "Show the working", "Download and share"):
        control(explorer, title).click()
    for _ in range(60):
        part = rng.choice(
            [
                p
                for p in walk(explorer)
                if isinstance(p, w.Button | w.Dropdown | w.Checkbox | w.Text)
            ]
        )
        if rng.random() < 0.45:
            click(explorer, [rng.randrange(side) for side in explorer.sample.seen.shape])
        elif part.description in ("Design", "Population", "Simulation CSV", "+1000"):
            continue
        elif isinstance(part, w.Button):
            part.click()
        elif isinstance(part, w.Dropdown) and part.options:
            part.index = rng.randrange(len(part.options))
        elif not isinstance(part, w.Dropdown):
            part.value = (
                not part.value
                if isinstance(part, w.Checkbox)
                else rng.choice(["2", "x", "", "9", "0"])
            )
    assert caplog.text == ""


def test_every_population_in_the_menu_opens_and_can_be_painted(caplog):
    explorer = acs.explore(TEAL, acs.Stratified(acs.blocks(5, 5), 3), panels=["estimates"])
    control(explorer, "Design settings").click()
    menu, shapes = control(explorer, "Population"), set()
    for index in range(len(menu.options)):
        menu.index = index
        assert explorer._live.tone == "info", explorer._live.text
        shapes.add(explorer.sample.seen.shape)
    assert {(1, 5), (19, 17), (20, 20)} <= shapes
    control(explorer, "Merge 2 × 2 cells").click()
    before = explorer._state.population.counts
    control(explorer, "Paint counts").value = True
    control(explorer, "Count to paint").value = 77
    click(explorer, (0, 0))
    click(explorer, (0, 1), action="drag")
    assert explorer._state.population.counts[0, :2].tolist() == [77, 77]
    control(explorer, "Undo").click()
    assert np.array_equal(explorer._state.population.counts, before) and before.shape == (10, 10)
    assert caplog.text == ""


def test_use_leaves_the_number_of_widgets_flat():
    explorer = acs.explore(acs.load("line20"), panels=["estimates", "distributions"])
    control(explorer, "Design settings").click()

    def use():
        for kind in (acs.Inverse, acs.SimpleRandom):
            control(explorer, "Design").value = kind
            click(explorer, (0, 5), (0, 1), (0, 5))
        gc.collect()
        return len(_instances)

    assert use() == use() == use()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"population": acs.Population([[1, np.nan]])}, "needs the whole population"),
        ({"population": acs.Population(np.zeros((400, 400)))}, "up to 100,000 cells"),
        ({"design": "HT"}, "not a design"),
        ({"panels": ["plots"]}, "'distributions'"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(acs.InputError, match=message):
        acs.explore(**options)
