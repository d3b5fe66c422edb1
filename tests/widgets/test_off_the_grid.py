"""Hexagons and links on the map, and the controls that choose and edit them."""

from collections import Counter
from math import sqrt

import numpy as np
import pytest

import acs_teach as acs
from acs_teach.course import ideas
from acs_teach.drawing.grid_layers import GridLayers
from acs_teach.drawing.grid_view import GridView
from acs_teach.drawing.tilings import Hexagons, Nodes
from acs_teach.widgets.design_menu import DesignMenu

ROW = acs.Population([0, 3, 5, 0, 2, 1])
PAIRS = [((0, a), (0, b)) for a, b in [(0, 1), (1, 2), (2, 1), (2, 4), (3, 4), (4, 5)]]
ONE_WAY = acs.SimpleRandom(1, threshold=2, neighborhood=acs.links(PAIRS, one_way=True))


def area(piece):
    x, y = piece.T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def ends(pieces):
    return Counter(map(tuple, pieces.reshape(-1, 2).round(6) + 0))


def within(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from within(child)


def control(panel, label):
    return next(w for w in within(panel) if getattr(w, "description", "") == label)


def click(panel, *cells):
    for cell in cells:
        panel._grid.board._handle_custom_msg({"action": "choose", "cell": list(cell)}, [])


def with_settings(*args, **options):
    explorer = acs.explore(*args, panels=[], controls=["settings", "undo"], **options)
    control(explorer, "▸ Design settings").click()
    return explorer


def test_hexagons_share_a_side_just_where_they_are_neighbors():
    tiling, cells = Hexagons(4, 4), [*np.ndindex(4, 4)]
    shapes = dict(zip(cells, tiling.areas(np.ones((4, 4), bool)), strict=True))
    assert [*map(area, shapes.values())] == pytest.approx([sqrt(3) / 2] * 16)
    corners = np.concatenate([*shapes.values()])
    assert [*corners.min(0), *corners.max(0)] == pytest.approx([0, -tiling.height, 4.5, 0])
    for cell in cells:
        counts = np.zeros((4, 4))
        counts[cell] = 1
        edge = acs.SimpleRandom(1, neighborhood="hex").sample(acs.Population(counts), [cell]).edge
        shared = [len(ends(shapes[cell]).keys() & ends(shapes[other]).keys()) for other in cells]
        assert [count == 2 for count in shared] == edge.ravel().tolist()


def test_the_outline_of_any_hexagons_closes():
    mask, tiling = np.random.default_rng(1).random((6, 7)) < 0.6, Hexagons(6, 7)
    assert set(ends(tiling.outline(mask, 0.1)).values()) == {2}
    assert ends(tiling.outline(mask, 0)) == ends(tiling.borders(mask - 1))


@pytest.mark.parametrize("tiling", [Hexagons(1, 4), Nodes(1, 4, 0.66)])
def test_a_level_fills_its_share_of_the_cell(tiling):
    shares, whole = np.array([0.05, 0.3, 0.9, 1]), area(tiling.areas(np.ones((1, 4), bool))[0])
    levels = tiling.levels(np.zeros(4, int), np.arange(4), shares)
    assert [area(level) / whole for level in levels] == pytest.approx(shares, abs=1e-3)


def test_arrows_point_the_right_way_and_go_around_other_cells():
    view = GridView(ONE_WAY.sample(ROW, [(0, 1)]))
    layers = GridLayers(view, 60)

    def joined(lines):
        return sorted((int(line[0, 0]), int(line[-2, 0])) for line in lines)

    assert joined(layers.backdrop()["link"]) == [(a[1], b[1]) for a, b in PAIRS]
    assert joined(layers.clusters()["followed"]) == [(1, 2), (2, 1), (2, 4), (4, 5)]
    (long,) = (line for line in layers.clusters()["followed"] if joined([line]) == [(2, 4)])
    assert np.hypot(*(long - (3.5, -0.5)).T).min() > view.tiling.room / 2
    assert view.facts((0, 4)) == ["count 2", "reached one way", "leads to (0, 5)"]
    assert len(layers.clusters()["one-way-line"]) == 1


def test_links_that_were_not_followed_give_nothing_away():
    def everything(more):
        design = acs.SimpleRandom(
            1, threshold=2, neighborhood=acs.links(PAIRS[1:] + more, one_way=True)
        )
        grid = acs.explore(ROW, design, cells=[(0, 4)], hidden=True, panels=[], controls=[])._grid
        marks = [(m.x.tobytes(), m.y.tobytes()) for m in grid.canvas.figure.marks]
        said = [grid._picture.describe((0, column)) for column in range(6)]
        return marks, said, grid._key.value, grid.figure("").svg

    assert everything([]) == everything([((0, 0), (0, 3)), ((0, 5), (0, 1))])


def test_figures_draw_hexagons_and_links():
    figure = ONE_WAY.sample(ROW, [(0, 1)]).figure()
    assert "Reached one way: (0, 4)" in figure.description and "link followed" in figure.svg
    assert "hexagons" in ROW.figure(neighborhood="hex").description
    assert "two-way links" in acs.load("stream").figure().description
    with pytest.raises(acs.InputError, match="off this grid"):
        ROW.figure(neighborhood=acs.links("stream"))


def test_a_whole_map_with_more_networks_than_letters_has_none():
    def letters(count):
        picture = GridView(acs.Population([1] * count), networks=np.arange(count)[None, :])
        return GridLayers(picture, 20).corners()[1][0]

    assert (len(letters(26)), len(letters(27))) == (26, 0)


def test_a_linked_population_brings_its_links_and_takes_them_away():
    explorer = with_settings()
    control(explorer, "Population").value = "contacts"
    assert explorer.sample.design.neighborhood == acs.links("contacts", one_way=True)
    assert any("HT-RB: not offered" in str(getattr(w, "value", "")) for w in within(explorer))
    control(explorer, "Merge 2 × 2 cells").click()
    assert "cannot be merged with one-way links" in explorer._live.text
    control(explorer, "Population").value = "teal"
    assert explorer.sample.design.neighborhood == "rook"


def test_links_are_edited_by_clicking_and_undone():
    explorer = with_settings(ROW, acs.SimpleRandom(1, threshold=2), cells=[(0, 1)])
    control(explorer, "Edit links").value = True
    assert len(explorer.sample.design.neighborhood.pairs) == 5 and explorer.sample.size == 4
    click(explorer, (0, 4), (0, 2))
    assert explorer.sample.networks[0].size == 3 and "Added a link" in explorer._live.text
    click(explorer, (0, 2), (0, 4))
    assert explorer.sample.networks[0].size == 2 and "Removed the link" in explorer._live.text
    control(explorer, "One-way links").value = True
    assert explorer.sample.one_way.sum() == 1
    for _ in range(4):
        control(explorer, "Undo").click()
    assert (
        explorer.sample.design.neighborhood == "rook" and not control(explorer, "Edit links").value
    )


def test_a_refusal_is_shown_and_changes_nothing():
    design = acs.WithoutReplacement(2, of="clusters", neighborhood=acs.links(PAIRS))
    explorer = with_settings(ROW, design)
    control(explorer, "One-way links").value = True
    assert "Clusters cannot be removed" in explorer._live.text
    assert explorer.sample.design == design and not control(explorer, "One-way links").value


def test_the_design_menu_refuses_what_is_not_proved_and_keeps_a_populations_links():
    explorer = with_settings(acs.load("stream"))
    menu = next(widget for widget in within(explorer) if isinstance(widget, DesignMenu))
    menu.value = acs.LatinSquare
    assert "not offered with two-way links" in explorer._live.text
    assert menu.value is acs.SimpleRandom and explorer.sample.seen.name == "stream"
    menu.value = acs.MultipleResponse
    menu.value = acs.Inverse
    assert explorer.sample.design.neighborhood == acs.links("stream")


def test_a_field_survey_follows_the_links():
    stream = acs.load("stream")
    design = acs.SimpleRandom(8, neighborhood=acs.links("stream", one_way=True))
    survey = acs.field_survey(stream.shape, design, seed=6)
    control(survey, "Leave out cells with no link").click()
    control(survey, "Start the survey").click()
    while cell := survey._current:
        survey._record({"survey": survey._entry.survey, "cell": cell, "text": stream.counts[cell]})
    known = design.sample(stream, rng=6)
    assert known.one_way.any() and survey._work.sample.to_csv() == known.to_csv()


def test_what_needs_squares_or_two_way_links_says_so():
    with pytest.raises(acs.InputError, match="takes no hexagons"):
        acs.efficiency_lab(ROW, neighborhood="hex")
    with pytest.raises(acs.InputError, match="needs two-way links"):
        ideas.grow_by_hand(ROW, ONE_WAY, cells=[(0, 1)])
    with pytest.raises(acs.InputError, match="one_way=True"):
        ideas.one_way_average(ROW, acs.SimpleRandom(1))


def test_the_picture_of_one_way_averages():
    picture = ideas.one_way_average(ROW, ONE_WAY)
    assert picture.bias == pytest.approx((29 / 3 - 11) / 6)
    control(picture, "Change arrows").click()
    click(picture, (0, 4), (0, 1))
    assert picture.bias == pytest.approx(0) and "Added an arrow" in picture._live.text
