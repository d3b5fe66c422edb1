"""Hexagons and links. test_every_design.py lists every sample of each design that takes them."""

import copy
import dataclasses
import json
import pickle
from itertools import combinations, product
from zlib import crc32

import numpy as np
import oracle
import pytest

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.designs.base import NeighborDesign
from acs_teach.designs.proved import PROVED
from acs_teach.designs.rule import start_of
from acs_teach.saved.fieldwork import Fieldwork
from acs_teach.saved.scenes import Scene, pinned_from_fields, pinned_to_fields, starting_design

ROW = acs.Population([0, 3, 5, 0, 2, 1])
PAIRS = [((0, a), (0, b)) for a, b in [(0, 1), (1, 2), (2, 1), (2, 4), (3, 4), (4, 5)]]
ONE_WAY, TWO_WAY = acs.links(PAIRS, one_way=True), acs.links(PAIRS)
STREAM, TEAL = acs.load("stream"), acs.load("teal")


def example(neighborhood):
    design = acs.SimpleRandom(2, threshold=2, neighborhood=neighborhood)
    return design.sample(ROW, [(0, 1), (0, 3)])


def cells_of(mask):
    return set(map(tuple, np.argwhere(mask).tolist()))


@pytest.mark.parametrize(
    ("links", "size", "hh", "ht"),
    [(ONE_WAY, 5, (12, 96), (40 / 3, 640 / 9)), (TWO_WAY, 6, (10, 200 / 3), (25 / 2, 125 / 4))],
)
def test_the_worked_example(links, size, hh, ht):
    sample = example(links)
    assert sample.size == size
    for name, expected in ("HH", hh), ("HT", ht):
        estimate = sample.estimate(name)
        assert (estimate.total, estimate.var_total) == pytest.approx(expected)


def test_averaging_all_that_a_draw_reaches_is_biased():
    design = acs.SimpleRandom(1, threshold=2, neighborhood=ONE_WAY)
    samples = [design.sample(ROW, [(0, column)]) for column in range(6)]
    averages = [ROW.counts[s.observed & ~s.edge].mean() for s in samples]
    assert sum(averages) == pytest.approx(29 / 3) and ROW.total == 11


def test_a_cell_reached_one_way_has_its_own_role_and_words():
    sample = example(ONE_WAY)
    roles = [cells_of(part) for part in (sample.added, sample.one_way, sample.edge)]
    assert roles == [{(0, 2)}, {(0, 4)}, {(0, 5)}]
    assert [network.cells for network in sample.networks] == [((0, 1), (0, 2))]
    assert "2 initial, 1 added, 1 reached one way, 1 edge (5 cells)" in repr(sample)
    assert "0,4,2,reached one way,2,," in sample.to_csv().replace("2.0", "2")
    for name in "HH", "HT", "Raj":
        assert "found (0, 4), with a count of 2 in all" in repr(sample.working(name))
    assert "one-way" not in repr(sample.working("t1")) + repr(example(TWO_WAY).working("HH"))
    assert not example(TWO_WAY).one_way.any()


@pytest.mark.parametrize(
    ("cell", "around"),
    [
        ((2, 2), {(2, 1), (2, 3), (1, 2), (3, 2), (1, 1), (3, 1)}),
        ((1, 2), {(1, 1), (1, 3), (0, 2), (2, 2), (0, 3), (2, 3)}),
        ((1, 4), {(1, 3), (0, 4), (2, 4)}),
    ],
)
def test_odd_rows_of_hexagons_are_shifted_right(cell, around):
    counts = np.zeros((5, 5))
    counts[cell] = 1
    sample = acs.SimpleRandom(1, neighborhood="hex").sample(acs.Population(counts), [cell])
    assert cells_of(sample.edge) == around


@pytest.mark.parametrize("seed", range(6))
def test_roles_and_estimates_on_random_one_way_links(seed):
    rng = np.random.default_rng(seed)
    rows = (rng.integers(1, 9, (2, 4)) * (rng.random((2, 4)) < 0.8)).tolist()
    cells = [*product(range(2), range(4))]
    pairs = [(a, b) for a, b in product(cells, cells) if a != b and rng.random() < 0.24]
    world = oracle.World(rows, 2, neighborhood={"pairs": pairs, "one_way": True})
    design = acs.SimpleRandom(2, threshold=2, neighborhood=acs.links(pairs, one_way=True))
    totals = []
    for draws in combinations(cells, 2):
        sample, own = design.sample(acs.Population(rows), draws), world.networks(draws)
        beyond = world.grow(draws) - own
        assert cells_of(sample.initial | sample.added) == own
        assert cells_of(sample.one_way) == {cell for cell in beyond if world.y[cell] >= 2}
        assert cells_of(sample.edge) == {cell for cell in beyond if world.y[cell] < 2}
        totals.append([sample.estimate(name).total for name in ("HH", "HT")])
    assert np.mean(totals, axis=0) == pytest.approx([np.sum(rows)] * 2)


@pytest.mark.parametrize("neighborhood", ["hex", TWO_WAY, ONE_WAY], ids=str)
def test_the_correction_for_detection_holds(neighborhood):
    rows = [[0, 1], [2, 0], [0, 1]] if neighborhood == "hex" else [[0, 1, 2, 0, 1, 0]]
    design, results = acs.SimpleRandom(2, neighborhood=neighborhood), []
    for seen, chance in oracle.detections(rows, np.full(np.shape(rows), 0.5).tolist()):
        detected = acs.Population(seen)
        for draws in combinations(np.ndindex(detected.shape), 2):
            estimate = design.sample(detected, draws).estimate("HT", detection=0.5)
            results.append((chance / 15, estimate.total, estimate.var_total))
    p, totals, variances = np.array(results, float).T
    assert (p @ totals, p @ variances) == pytest.approx((4, p @ (totals - 4) ** 2))
    simulated = design.simulate(acs.Population(rows), 500, rng=1, detection=0.5)["HT"].total
    assert set(simulated.round(9)) <= set(totals.round(9))


@pytest.mark.parametrize("neighborhood", ["hex", TWO_WAY, ONE_WAY], ids=str)
def test_what_is_not_proved_is_refused(neighborhood):
    class Unlisted(acs.SimpleRandom):
        pass

    home = acs.load("thompson1991")
    for kind in [kind for kind in (*DESIGNS, Unlisted) if issubclass(kind, NeighborDesign)]:
        design = starting_design(kind, acs.load(kind.home) if kind.home != "teal" else home)
        if kind.__name__ not in PROVED:
            with pytest.raises(acs.InputError, match=r"not offered with .* not been proved"):
                dataclasses.replace(design, neighborhood=neighborhood)
            continue
        known = (*PROVED[kind.__name__], "threshold", "neighborhood")
        for control in (c for c in kind.controls if c.name not in known):
            other = {"flag": True, "limit": 30, "share": 0.25}[control.kind]
            with pytest.raises(acs.InputError, match=f"{control.name}=.* is not offered"):
                dataclasses.replace(design, neighborhood=neighborhood, **{control.name: other})


def test_one_way_links_rule_out_rao_blackwell_and_removing_clusters():
    sample = example(ONE_WAY)
    design, why = sample.design, "HH-RB is not offered with one-way links, because"
    assert "HH-RB" in example(TWO_WAY).design.estimators
    for names in design.estimators, pickle.loads(pickle.dumps(design.estimators)):
        assert names == copy.copy(names) == ("t1", "HH", "HT", "Raj", "naive", "naive-clusters")
    for call in (
        lambda: sample.estimate("hh-rb"),
        lambda: design.exact(ROW)["HH-RB"],
        lambda: design.simulate(ROW, estimators=["HH-RB"]),
        lambda: design.distribution(ROW, "HH-RB"),
    ):
        with pytest.raises(acs.InputError, match=why):
            call()
    with pytest.raises(acs.InputError, match="Clusters cannot be removed"):
        acs.WithoutReplacement(2, of="clusters", neighborhood=ONE_WAY)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ("river", "'stream', 'contacts'"),
        (7, "must be a list of links"),
        ([(0, 1)], r"\(0, 1\) is not a link"),
        ([((0, 1), (2, 4), (3, 3))], "is not a link"),
        ([((0, 1), (-1, 4))], "is not a link"),
        ([((0, 1), (0.5, 4))], "is not a link"),
        ([("ab", "cd")], "is not a link"),
    ],
)
def test_bad_links(pairs, message):
    with pytest.raises(acs.InputError, match=message):
        acs.links(pairs)


def test_links_must_lie_in_the_study_area():
    def sample(link):
        acs.SimpleRandom(1, neighborhood=acs.links([link])).sample(STREAM, rng=1)

    with pytest.raises(acs.InputError, match=r"\(11, 0\) is off this grid of 11 × 18"):
        sample(((5, 8), (11, 0)))
    with pytest.raises(acs.InputError, match=r"\(0, 0\) is outside the study area"):
        sample(((0, 0), (5, 8)))
    with pytest.raises(acs.InputError, match=r"acs\.links"):
        acs.SimpleRandom(1, neighborhood=PAIRS)
    assert acs.links(np.array([*PAIRS, PAIRS[0], ((0, 3), (0, 3))])) == TWO_WAY
    assert acs.SimpleRandom(1, neighborhood=acs.links([])).sample(ROW, [(0, 1)]).size == 1


def test_a_chain_of_one_way_links_has_a_limit(monkeypatch):
    monkeypatch.setattr("acs_teach.population.networks.MAX_REACH", 100)
    chain = acs.links([((0, i), (0, i + 1)) for i in range(29)], one_way=True)
    with pytest.raises(acs.TooLargeError, match="use two-way links"):
        acs.SimpleRandom(1, neighborhood=chain).exact(acs.Population([1] * 30))


def test_the_generated_populations_never_change():
    found = [
        crc32(repr((acs.load(name).counts.tolist(), acs.links(name).pairs)).encode())
        for name in ("stream", "contacts")
    ]
    assert found == [2259523000, 3118472438]
    assert all(acs.load(name).credit.startswith("Generated") for name in ("stream", "contacts"))


@pytest.mark.parametrize(
    ("population", "neighborhood", "query"),
    [
        (TEAL, "hex", "neighborhood=hex"),
        (TEAL, ONE_WAY, "neighborhood=one-way&links=0.0.0.1_0.1.0.2_"),
        (STREAM, acs.links([]), "neighborhood=two-way&links=none"),
        (STREAM, acs.links("stream", one_way=True), "neighborhood=one-way&seed"),
        (STREAM, "rook", "neighborhood=rook"),
    ],
)
def test_scenes_and_surveys_are_saved_and_linked(population, neighborhood, query):
    design = acs.SimpleRandom(2, neighborhood=neighborhood)
    scene = Scene(population, design, ((0, 1), (4, 7)))
    assert query in scene.to_query()
    saved = json.loads(json.dumps(scene.to_json()))
    for again in Scene.from_json(saved), Scene.from_query(scene.to_query()):
        assert (again.design, again.cells) == (design, scene.cells)
        assert again.sample().to_csv() == scene.sample().to_csv()
    assert pinned_from_fields(pinned_to_fields(design)) == design
    work = Fieldwork(population.shape, design, 1)
    assert Fieldwork.from_text(json.dumps(work.to_json())) == work


def test_a_linked_population_opens_with_its_links():
    contacts = Scene.from_query("population=contacts").design.neighborhood
    assert contacts == acs.links("contacts", one_way=True)


@pytest.mark.parametrize(
    "query",
    [
        "neighborhood=one-way&links=0.0.1",
        "neighborhood=one-way&links=0.0.1.x",
        "neighborhood=one-way&links=0.0.1.1_",
        "neighborhood=one-way&links=0.0.99.99",
        f"neighborhood=two-way&links=0.0.1.{'9' * 5000}",
        "neighborhood=sideways&links=0.0.1.1",
        "links=0.0.1.1",
        "design=WithoutReplacement&of=clusters&neighborhood=one-way&links=0.0.1.1",
    ],
    ids=lambda query: query[-24:],
)
def test_a_damaged_address(query):
    with pytest.raises(acs.InputError):
        Scene.from_query(f"population=teal&{query}")


@pytest.mark.parametrize(
    "neighborhood",
    [
        {"links": [[0, 0, 0, 1]]},
        {"links": 3, "one_way": True},
        {"links": [None], "one_way": True},
        {"links": [[0, 0, 0, [1]]], "one_way": True},
        {"links": [[0, 0, 0, 1]], "one_way": "yes"},
    ],
)
def test_damaged_saved_links(neighborhood):
    saved = Scene(ROW, acs.SimpleRandom(1)).to_json()
    saved["design"]["neighborhood"] = neighborhood
    with pytest.raises(acs.InputError):
        Scene.from_json(saved)


def test_an_address_and_a_page_have_limits():
    pairs = [*combinations(product(range(10), range(11)), 2)]
    with pytest.raises(acs.TooLargeError, match="can carry 400 links"):
        Scene(TEAL, acs.SimpleRandom(1, neighborhood=acs.links(pairs[:401]))).to_query()
    with pytest.raises(acs.TooLargeError, match="at most 5,000 links"):
        Scene(TEAL, acs.SimpleRandom(1, neighborhood=acs.links(pairs))).sample()


@pytest.mark.parametrize("neighborhood", ["hex", TWO_WAY, ONE_WAY], ids=str)
def test_an_export_is_read_again(neighborhood):
    sample = example(neighborhood)
    plots = acs.read_plots(sample.to_csv().encode())
    assert plots.estimate("HT").total == sample.estimate("HT").total


def test_plots_on_hexagons_are_read_by_row_and_column():
    # (1, 1) touches (2, 2), and not (2, 0).
    rows = "1,1,4,1\n2,2,8,0\n2,0,3,1"
    rule = {"cells": 30, "neighborhood": "hex", "absent": "zero", "n": 3}
    plots = acs.read_plots(f"row,column,count,initial\n{rows}".encode(), **rule)
    assert plots.estimate("HH").total == pytest.approx(30 * (6 + 3) / 3)
    with pytest.raises(acs.InputError, match="how the hexagons lie"):
        acs.read_plots(f"x,y,count,initial\n{rows}".encode(), **rule)
    with pytest.raises(acs.InputError, match=r"design\.sample"):
        acs.read_plots(f"row,column,count,initial\n{rows}".encode(), cells=30, neighborhood=ONE_WAY)


def test_a_study_prices_cells_reached_one_way_as_added_cells():
    design = acs.SimpleRandom(1, threshold=2, neighborhood=ONE_WAY)
    # A draw of the 3 or the 5 adds the other, the 2 and the edge 1. One of the 2 adds that edge.
    (row,) = acs.study({"a": design}, ROW, estimators=["HH"], costs=(1, 10, 100))
    assert row["cost"] == pytest.approx(1 + 10 * 4 / 6 + 100 * 3 / 6)
    stages = start_of(design, ROW).units.final.stages
    assert [stage.total(np.array([[1]]))[0] for stage in stages] == [1, 3, 4]
