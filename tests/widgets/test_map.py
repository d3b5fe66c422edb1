"""What the map draws, read back from its bqplot marks."""

import asyncio
import json
from collections import Counter
from importlib.resources import files
from itertools import permutations
from math import atan, comb, degrees, hypot, sinh

import numpy as np
import pytest

import acs_teach as acs
from acs_teach.drawing import shapes
from acs_teach.drawing.grid_view import GridView
from acs_teach.errors import InputError
from acs_teach.population.soho import street_map
from acs_teach.saved.fieldwork import Fieldwork
from acs_teach.saved.scenes import population_from_json, population_to_json
from acs_teach.widgets.common import Live
from acs_teach.widgets.drawing.grid import Grid
from acs_teach.widgets.explorer.sandbox import Sandbox

TEAL, THOMPSON, LINE5 = (acs.load(name) for name in ("teal", "thompson1991", "line5"))


def map_of(*args, **options):
    return acs.explore(*args, **{"panels": [], "controls": ["view"], **options})._grid


def drawn(grid, color):
    """The pieces in one color, each an array of (column, row) points."""
    for mark in grid.canvas.figure.marks:
        names = getattr(mark, "fill_colors", None) or mark.colors
        if f"var(--acs-{color})" in names and not hasattr(mark, "text"):
            path = names.index(f"var(--acs-{color})")
            points = np.stack([np.atleast_2d(mark.x)[path], -np.atleast_2d(mark.y)[path]], 1)
            parts = np.split(points.astype(float), np.flatnonzero(np.isnan(points[:, 0])))
            return [part[1:] for part in parts if len(part) > 2]
    return []


def cell_of(piece):
    return tuple(int(v) for v in piece[:-1].mean(0)[::-1])


def area(piece):
    x, y = (piece - piece[0]).T
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def key(grid):
    return grid.children[-1].value


def point_at(grid, cell):
    grid.board._handle_custom_msg({"action": "read", "cell": list(cell)}, [])
    return grid.board.reading["spoken"]


def press(grid, label):
    next(b for b in grid.children[1].children if b.description == label).click()


def test_there_is_one_dot_for_each_thing_and_none_ever_moves():
    grid = map_of(THOMPSON, cells=[(7, 2)], noun="beetles")
    first = drawn(grid, "thing")
    assert len(first) == 106 and not drawn(grid, "missed")
    assert "Dots are beetles" in key(grid) and "Pale" not in key(grid)
    grid = map_of(THOMPSON, cells=[(7, 2), (3, 15)], revealed=True)
    everything = Counter(map(cell_of, drawn(grid, "missed")))
    assert everything == {cell: y for cell, y in np.ndenumerate(THOMPSON.counts) if y}
    assert "Pale ones were never seen" in key(grid)
    later = np.array([dot[:-1].mean(0) for dot in drawn(grid, "thing")])
    assert all(np.abs(later - dot[:-1].mean(0)).max(1).min() < 1e-4 for dot in first)


def test_a_discs_area_is_its_count_and_a_missed_flock_is_larger_than_a_cell():
    grid = map_of(TEAL, cells=[(0, 0)], revealed=True)
    areas = {cell_of(disc): area(disc) for disc in drawn(grid, "missed")}
    assert areas[4, 17] > 2
    for cell in (5, 17), (4, 16), (8, 18):
        assert areas[cell] / areas[4, 17] == pytest.approx(TEAL.counts[cell] / 7144, rel=1e-3)
    assert len(areas) == np.count_nonzero(TEAL.counts)
    assert "the largest is 7,144 ducks" in key(grid)


@pytest.mark.parametrize("view", ["dots", "numbers", "level", "chance"])
def test_no_view_tells_apart_two_hidden_truths(view):
    def everything(flock):
        counts = np.zeros((10, 10))
        counts[1, 1:4], counts[7, 6:8] = (60, 90, 3), flock
        grid = map_of(acs.Population(counts), cells=[(1, 1)], hidden=True, view=view)
        press(grid, "Chance seen")
        marks = [(m.x.tobytes(), m.y.tobytes(), m.colors) for m in grid.canvas.figure.marks]
        return marks, key(grid), point_at(grid, (7, 7))

    assert everything(0) == everything(5000)


def test_level_shares_a_networks_total_among_its_cells():
    grid = map_of(LINE5, acs.SimpleRandom(1, threshold=5), cells=[(0, 3)], view="level")
    levels = {cell_of(bar): area(bar) for bar in drawn(grid, "level")}
    assert levels[0, 3] == levels[0, 4] == pytest.approx(505 / 1000)
    assert "network mean 505, count 10, initial" in point_at(grid, (0, 3))
    missed = map_of(THOMPSON, revealed=True, view="level")
    assert f"network mean {106 / 13:.4g}, not observed" in point_at(missed, (7, 2))


def test_cells_too_small_for_levels_have_equal_discs():
    counts = np.zeros((100, 100))
    counts[0, :2] = 10, 30
    grid = map_of(acs.Population(counts), cells=[(0, 0)], view="level")
    first, second = map(area, drawn(grid, "thing"))
    assert first == pytest.approx(second, rel=1e-3) and "area is the share" in key(grid)


def test_leveling_flows_and_keeps_the_total_unless_motion_is_reduced():
    grid, frames = Grid(Live()), []
    pair, networks = acs.Population([2, 10]), np.zeros((1, 2), int)
    grid.draw(GridView(pair, view="numbers"))
    grid._things.mark.observe(lambda _: frames.append([*map(area, drawn(grid, "level"))]), "y")
    grid.draw(GridView(pair, view="level", networks=networks))
    assert len(frames) > 5 and np.allclose([frames[0], frames[-1]], [[0.2, 1], [0.6, 0.6]])
    assert np.allclose(np.sum(frames, 1), 1.2)
    grid.board._handle_custom_msg({"action": "calm", "cell": [0, 0]}, [])
    frames.clear()
    grid.draw(GridView(pair, view="level", values=np.array([[4, 8]])))
    assert np.allclose(frames, [[0.4, 0.8]])


def test_an_overlay_does_not_start_the_flow_again():
    async def light_cells_while_leveling():
        grid, pair = Grid(Live()), acs.Population([2, 10])
        grid.draw(GridView(pair, view="level"))
        for turn in range(300):
            grid.draw(GridView(pair, view="level", values=[[6, 6]], lit=[(0, turn % 2)]))
            if np.allclose([*map(area, drawn(grid, "level"))], 0.6):
                return True
            await asyncio.sleep(0.02)
        return False

    assert asyncio.run(light_cells_while_leveling())


def test_chances_by_formula():
    grid = map_of(THOMPSON, acs.SimpleRandom(10), view="chance")
    assert grid._chance[7, 2] == pytest.approx(1 - comb(387, 10) / comb(400, 10))
    assert "chance 28%" in point_at(grid, (7, 2))
    assert "(exact)" in key(grid) and "other cells have 2.5%" in key(grid)


def test_chances_by_listing_and_by_simulation(monkeypatch):
    # The second draw is from outside the first's network. Cells 3 and 4 find 2, 3 and 4.
    chance = np.zeros(5)
    for first, second in permutations(range(5), 2):
        if {first, second} != {3, 4}:
            seen = {first, second} | ({2, 3, 4} if max(first, second) > 2 else set())
            chance[[*seen]] += 1 / 5 / (3 if first > 2 else 4)
    design = acs.WithoutReplacement(2, threshold=5)
    grid = map_of(LINE5, design, view="chance")
    assert grid._chance[0] == pytest.approx(chance) and "(exact)" in key(grid)
    monkeypatch.setattr("acs_teach.widgets.explorer.map_panel.MOST_LISTED", 1)
    grid = map_of(LINE5, design, view="chance", seed=1)
    assert grid._chance[0] == pytest.approx(chance, abs=0.02)
    assert "simulated, from 10,000 samples" in key(grid)


def test_the_usual_view_and_the_view_in_links_and_memory():
    assert acs.explore(TEAL)._state.view == "dots"
    assert acs.explore(TEAL, panels=["working"])._state.view == "numbers"
    assert acs.explore(LINE5, panels=[])._state.view == "numbers"
    with pytest.raises(InputError, match="chance"):
        acs.explore(view="discs")
    linked, other = Sandbox("population=teal&view=level"), Sandbox("")
    assert linked._view() == {"view": "level"} and other._view() == {}
    other._show_item(json.loads(json.dumps(linked._item())))
    assert "shared equally" in key(other._grid)


def test_overlays_are_drawn_and_spoken():
    pointed = []
    grid = Grid(Live(), point=pointed.append)
    grid.ring([(0, 1)])
    words = {"lit": "leads <here>", "gone": "removed", "tag": "draw", "group": "pair"}
    overlays = {"lit": [(0, 3)], "gone": [(0, 4)], "tags": {(0, 3): "2"}, "window": ((0, 2), 1)}
    grid.draw(GridView(LINE5, groups=[[(0, 0)], [(0, 2), (0, 3)]], words=words, **overlays))
    assert point_at(grid, (0, 3)).endswith("count 10, leads <here>, draw 2, pair 2, in the window.")
    assert [cell_of(piece) for piece in drawn(grid, "paper")] == [(0, 4)]
    assert (0, 4) not in map(cell_of, drawn(grid, "thing"))
    assert "leads &lt;here&gt;" in key(grid) and grid.board.rings == [[0, 1]]
    grid.board._handle_custom_msg({"action": "leave", "cell": [0, 3]}, [])
    assert pointed == [(0, 3), None]


def test_an_outline_closes_around_any_group():
    mask = np.random.default_rng(1).random((6, 7)) < 0.6
    ends = Counter(map(tuple, shapes.outline(mask, 0.1).reshape(-1, 2).round(6)))
    assert set(ends.values()) == {2}


def test_streets_are_cut_at_the_edge():
    lines = np.array([[[-1, -1], [5, -1]], [[1, 1], [3, -1]], [[4, 0], [4, -2]]], float)
    assert np.allclose(shapes.clipped(lines, (2, 3)), [[[0, -1], [3, -1]], [[2, 0], [3, -1]]])


@pytest.mark.parametrize(
    ("size", "merge"), [(50, (1, 1)), (37.5, (1, 1)), (50, (2, 2)), (20, (3, 2))]
)
def test_soho_lies_under_its_cells_at_any_size_and_after_saving(size, merge):
    made = acs.load("snow", cell_size=size).coarsen(*merge)
    soho = population_from_json(json.loads(json.dumps(population_to_json(made))))
    left, top, width, height = soho.placement
    counts = np.zeros(soho.shape)
    for line in (files("acs_teach.population") / "data/snow_points.csv").read_text().split()[1:]:
        x, y, deaths = map(float, line.split(","))
        counts[int((top - y - 1e-6) // height), int((x - left) // width)] += deaths
    assert np.array_equal(counts, soho.counts)

    # Broad Street is now Broadwick Street, at 51.5133° N, 0.1367° W.
    across, down = street_map(soho)[1][0]
    x, y = (left + across * width) / 6378137, (top - down * height) / 6378137
    assert hypot(degrees(x) + 0.1367, degrees(atan(sinh(y))) - 51.5133) < 2e-4
    grid = map_of(soho, hidden=True)
    assert len(drawn(grid, "street")) > 80 and "Broad Street pump" in key(grid)


def test_soho_saved_without_its_place_gets_streets_only_if_they_are_sure():
    merged = acs.load("snow").coarsen(2).coarsen(2)
    saved = {"name": "snow", "counts": merged.counts.tolist()}
    assert population_from_json(saved).placement == merged.placement
    assert not drawn(map_of(population_from_json(saved | {"counts": [[1, 2]]})), "street")
    with pytest.raises(InputError, match="damaged"):
        population_from_json(saved | {"placement": [0, 0, 0, 1]})


@pytest.mark.parametrize("seed", range(4))
def test_letters_stay_with_their_networks_through_a_field_survey(seed):
    rng = np.random.default_rng(seed)
    truth = (rng.random((7, 7)) < 0.4) * 3.0
    work, before = Fieldwork((7, 7), acs.SimpleRandom(12), seed), []
    while cells := work.sample.findings.to_visit:
        cell = cells[rng.integers(len(cells))]
        work = Fieldwork.from_text(json.dumps(work.counted(cell, truth[cell]).to_json()))
        networks = work.sample.networks
        assert len({network.name for network in networks}) == len(networks)
        for network in networks:
            earlier = [old.name for old in before if set(old.cells) <= set(network.cells)]
            assert network.name == min(earlier, default=network.name)
        before = networks
    working = work.sample.working("HT")._repr_html_()
    assert len(before) > 1
    for network in before:
        row = next(row for row in working.split("<tr") if f">{network.name}</" in row)
        assert f">{network.total:g}<" in row
