"""The pictures of lessons 1 to 3, worked as a learner would, with no browser."""

import re

import numpy as np
import pytest
from course.by_hand import as_counts, cluster
from widgets.test_state import control, walk

import acs_teach as acs
from acs_teach.course import Step, ideas
from acs_teach.widgets.drawing.grid import Board

POND = [[0, 0, 0, 0, 0], [0, 4, 9, 0, 0], [0, 0, 0, 6, 0]]
STRIPS = {"Patch": acs.Population([0, 0, 9, 10, 11]), "Clump": acs.Population([0, 0, 30, 0, 0])}
ONE, TWO = acs.SimpleRandom(1), acs.SimpleRandom(2, threshold=10)


def click(picture, *cells, action="choose"):
    board = next(part for part in walk(picture) if isinstance(part, Board))
    for cell in cells:
        board._handle_custom_msg({"action": action, "cell": list(cell)}, [])
    return picture._live.text


def press(picture, label):
    control(picture, label).click()
    return picture._live.text


def cells_of(mask):
    return set(map(tuple, np.argwhere(mask).tolist()))


def test_growing_by_hand_explains_each_wrong_move_and_shows_nothing_early():
    picture = ideas.grow_by_hand(acs.Population(POND), ONE, cells=[(1, 1)], noun="ducks")
    assert "touches (1, 1) only at a corner" in click(picture, (0, 0))
    assert "only the neighbors of a find" in click(picture, (0, 4))
    assert "(1, 1) has 4 ducks, and 4 neighbors still" in press(picture, "Finished")
    assert "neighbor (1, 3) is empty" in click(picture, (1, 2), (1, 3), (1, 4))
    assert "counted already" in click(picture, (1, 2))
    assert cells_of(~np.isnan(picture._grid._picture.counts)) == {(1, 1), (1, 2), (1, 3)}
    whole = cluster(as_counts(POND), (1, 1))
    click(picture, *whole)
    assert not picture.finished
    assert "8 cells in all. The crew missed 6 ducks" in press(picture, "Finished")
    network = {(1, 1), (1, 2)}
    for name, cells in {
        "Network": network,
        "Edge cells": whole - network,
        "Cluster": whole,
    }.items():
        press(picture, name)
        assert cells_of(picture._grid._picture.lit) == cells
    press(picture, "Start again")
    assert not picture.finished and picture._grid._picture.truth is None


def test_a_clue_rings_only_what_the_rule_asks_for_so_far():
    step = Step("Go on.", until=lambda w: w.finished, clue=[(1, 2), (1, 3)])
    picture = ideas.grow_by_hand(acs.Population(POND), ONE, cells=[(1, 1)], steps=[step])
    picture._guide._handle_custom_msg({"action": "clue"}, [])
    assert picture._grid.board.rings == [[1, 2]]
    click(picture, (1, 2))
    assert picture._grid.board.rings == [[1, 3]]


def test_the_bias_shows_only_when_every_sample_is_listed():
    picture = ideas.every_sample(STRIPS, TWO)

    def labels():
        return {each.text for each in picture._plot.sketch.words}

    assert "4 cells: t1 says 5.5, and naive says 7.5" in click(picture, (0, 4), (0, 0))
    click(picture, (0, 0), (0, 4))
    assert picture.listed == 1 and not any("bias" in text or "avg" in text for text in labels())
    assert "t1 averages 6, and naive averages 6.9" in press(picture, "List them all")
    assert [text for text in labels() if "bias" in text] == ["bias +0.9"]
    strips = re.findall(r'aria-label="(Starts at[^"]*)', picture._list.value)
    assert len(strips) == 10 and "Starts at (0, 1) and (0, 3), and sees 0, 9, 10, 11" in strips
    assert "t1 averages 6, and naive averages 3.5" in press(picture, "Clump")
    press(picture, "Start again")
    assert picture.listed == 0


def test_leveling_moves_counts_only_within_a_network():
    picture = ideas.level_networks(acs.Population(POND), ONE, noun="ducks")
    assert "13 ducks in 2 cells: each now holds 6.5" in click(picture, (1, 1))
    assert picture.values.tolist() == [POND[0], [0, 6.5, 6.5, 0, 0], POND[2]]
    assert "6.5, 6.5" in picture._plot.sketch.description
    assert "by itself" in click(picture, (1, 2), (0, 0))
    assert picture.values.tolist() == POND
    press(picture, "Level them all")
    assert picture.values.sum() == 19 and picture.values.max() == 6.5


def test_the_map_fills_toward_each_cells_chance():
    picture = ideas.chance_map(STRIPS["Patch"], TWO, rng=1)
    click(picture, (0, 0))
    press(picture, "Run 1")
    assert set(picture.shares.flat) == {0, 1}
    for _ in range(11):
        press(picture, "Run 1000")
    assert picture.surveys == 10_000 and picture._live.tone == "error"
    assert picture.shares[0] == pytest.approx([0.4, 0.4, 0.9, 0.7, 0.7], abs=0.02)
    assert "reached from 3 starts" in click(picture, (0, 2))
    assert "from 40% to 90%" in press(picture, "Exact")
    assert "exact 90%" in picture._plot.sketch.description
    press(picture, "Start again")
    assert picture.surveys == 0


def test_pointing_lights_the_starts_that_lead_to_a_cell():
    counts, picture = as_counts(POND), ideas.leading_starts(acs.Population(POND), ONE)
    (grid,) = picture._grids.values()
    for cell in counts:
        click(picture, cell, action="read")
        assert cells_of(grid._picture.lit) == {s for s in counts if cell in cluster(counts, s)}
    assert click(picture, (1, 3)) == "4 of 15 starts reach (1, 3), a chance of 26.7%."
    click(picture, (0, 0), action="read")
    click(picture, (0, 0), action="leave")
    assert grid._picture.pointed == (1, 3)


@pytest.mark.parametrize(
    ("make", "cure"),
    [
        (lambda: ideas.chance_map(STRIPS["Patch"], "two"), "SimpleRandom"),
        (lambda: ideas.level_networks(acs.Population([0, 0]), ONE), "Lower"),
        (lambda: ideas.every_sample(acs.Population(POND), ONE), "one short row"),
        (lambda: ideas.leading_starts({}, ONE), "same cells"),
        (lambda: ideas.leading_starts(STRIPS | {"Pond": acs.Population(POND)}, ONE), "same cells"),
    ],
)
def test_a_picture_refuses_what_it_cannot_show(make, cure):
    with pytest.raises(acs.InputError, match=cure):
        make()
