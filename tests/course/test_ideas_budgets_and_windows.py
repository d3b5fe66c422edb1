"""The pictures of lessons 9 and 10, against arithmetic by hand."""

import re
from statistics import fmean

import pytest
from course.test_lesson09 import CLUSTER, MEADOW, W, first_draw_average
from course.test_lesson10 import HOT, PLANTS, near, network
from widgets.test_state import click, control

import acs_teach as acs
from acs_teach.course import ideas

FIELD, PATCHES = acs.load("thompson1991"), acs.load("mosquin")
ONE_WINDOW = acs.MultipleResponse(n=1, threshold=3)


def size(draws):
    return len(set().union(*map(CLUSTER.get, draws)))


@pytest.mark.parametrize("limit", [15, 30, 60])
def test_each_dot_is_where_its_crew_ended(limit):
    picture = ideas.stopping(FIELD, acs.Restricted(30))
    picture._live.sliders["limit"].value = limit
    orders = [[divmod(int(index), 20) for index in order] for order in picture._orders[:40]]
    crews = [next(o[:k] for k in range(2, 99) if size(o[:k]) >= limit) for o in orders]
    assert picture.draws[:40].tolist() == [*map(len, crews)]
    assert picture.estimates[:40] == pytest.approx([fmean(map(W.get, crew)) for crew in crews])

    control(picture, "Murthy").click()
    for crew, estimate in zip(crews, picture.estimates, strict=False):
        last = [
            i for i in range(len(crew)) if len(crew) == 2 or size(crew[:i] + crew[i + 1 :]) < limit
        ]
        assert estimate == pytest.approx(first_draw_average([*map(W.get, crew)], last))

    control(picture, "HH, never stopping early").click()
    assert picture.estimates[:40] == pytest.approx([fmean(map(W.get, o[:limit])) for o in orders])


def test_a_crew_by_eye_is_followed_but_never_joins_the_dots():
    picture = ideas.stopping(FIELD, acs.Restricted(30))
    click(picture, (3, 15), (10, 10))
    assert "11.5, then 5.75" in picture._live.text
    click(picture, (10, 10))
    assert picture._live.tone == "error" and len(picture.sample.cells) == 2
    click(picture, (15, 4))
    assert "stopped after 3 draws and 49 cells" in picture._live.text and not picture._sent
    control(picture, "One crew").click()
    assert picture.sample.complete and picture._sent == 1
    control(picture, "1,000 crews").click()
    assert "Line: average" in picture.plot.sketch.description


def test_a_border_cuts_a_patch():
    blocks = acs.TwoStage(acs.blocks(4, 4), m=2, n=3, limit=30)
    designs = {"Free": acs.Restricted(30), "Blocks": blocks}
    picture = ideas.final_sizes(FIELD, designs, marks={"budget": 30, "promise": 45})
    click(picture, (3, 15))
    assert f"costs {len(CLUSTER[3, 15])} cells" in picture._live.text
    assert "Borders" not in picture._live.text
    control(picture, "Blocks").click()
    beyond = [(r, c) for r, c in CLUSTER[3, 15] if MEADOW[r, c] and (r > 3 or c > 15)]
    assert f"Borders leave {len(beyond)} more" in picture._live.text
    control(picture, "Run a survey").click()
    said = picture.plot.sketch.description.partition("Blocks:")[2]
    assert f" 0% over 45, this sample {picture.sample.size}" in said


def test_the_moving_window_sums_and_finds_the_hot_cells():
    picture = ideas.moving_window(PATCHES, ONE_WINDOW)
    cells = [(0, 0), (0, 2), (6, 8), (7, 7), (12, 13), (14, 14)]
    for cell in cells:
        click(picture, cell, action="read")
        assert f"sum <b>{sum(map(PLANTS.get, near([cell], 1)))}</b>" in picture._card.value
    assert picture.hot == []
    click(picture, *cells)
    assert picture.hot == [cell for cell in cells if cell in HOT]
    picture._live.sliders["threshold"].value = 4
    assert picture.hot == [(7, 7)]


def test_every_plant_shows_its_windows_and_its_share():
    picture = ideas.window_shares(PATCHES, ONE_WINDOW)
    control(picture, "Add up its network").click()
    assert picture._live.text.startswith("First click")
    for plant in (cell for cell, y in PLANTS.items() if y):
        click(picture, plant)
        windows, shown = near([plant], 1), picture._cards.value
        cards = re.findall(r"<span>\((\d+), (\d+)\)</span>.*?<strong>(.*?)<", shown)
        assert {(int(r), int(c)): word == "hot" for r, c, word in cards} == {
            cell: cell in HOT for cell in windows
        }
        assert f"<b>{len(windows & HOT)}/{len(windows)}</b> goes to the network" in shown
    click(picture, (6, 8))
    control(picture, "Add up its network").click()
    assert "m = 15 " in picture._live.text and f"y* = {58 / 9:.3f}" in picture._live.text


def test_the_working_shares_plants_as_the_lesson_does():
    plants = sorted(u for u in near(network((7, 7)), 1) if PLANTS[u])
    hot = [len(near([u], 1) & HOT) for u in plants]
    text = repr(ONE_WINDOW.sample(PATCHES, [(7, 7)]).working("HT"))
    assert " + ".join(f"{h}/9" for h in hot) in text and "Edge cells" not in text
    two = acs.MultipleResponse(n=2, threshold=3).sample(PATCHES, [(7, 7), (14, 0)])
    shares = [1 - (1 - (1 - (9 - h) / 225) ** 2) / (1 - (1 - 9 / 225) ** 2) for h in hot]
    assert f"{shares[-1]:.5g} = {sum(shares):.5g}" in repr(two.working("HT"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("stopping", "has no budget"),
        ("final_sizes", "must name some"),
        ("moving_window", "has no windows"),
        ("window_shares", "has no windows"),
    ],
)
def test_a_design_that_does_not_suit_is_refused(name, message):
    with pytest.raises(acs.InputError, match=message):
        getattr(ideas, name)(FIELD, acs.SimpleRandom(n=3))
