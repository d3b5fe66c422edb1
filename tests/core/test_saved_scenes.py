"""Scenes, links and field surveys come back whole, and damaged ones raise only our errors."""

import contextlib
import copy
import json
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.saved.fieldwork import Fieldwork
from acs_teach.saved.scenes import Scene, starting_design

TEAL = acs.load("teal")
FIXTURE = Path(__file__).parents[1] / "fixtures" / "survey-v1.json"
JUNK = [
    None,
    -1,
    0,
    2.5,
    10**30,
    1e308,
    "",
    "x",
    "<b>",
    "inf",
    True,
    [],
    [[]],
    [1],
    {},
    [[0, 0, 0]],
    [None, None],
]


def scene_of(design, population=TEAL):
    return Scene(population, design, tuple(design.sample(population, rng=3).cells), 3, random=True)


def survey(work, population, steps=10**6):
    cell = None
    while steps and (cell := work.next_cell(cell)):
        work, steps = work.counted(cell, population.counts[cell]), steps - 1
    return work


@pytest.mark.parametrize("kind", DESIGNS)
def test_scenes_and_links_round_trip(kind):
    home = acs.load(kind.home)
    scene = scene_of(starting_design(kind, home, threshold=2.5), home)
    for again in (
        Scene.from_json(json.loads(json.dumps(scene.to_json()))),
        Scene.from_query(scene.to_query()),
    ):
        assert (again.design, again.cells, again.seed, again.random) == (
            scene.design,
            scene.cells,
            3,
            True,
        )
        assert again.sample().estimates().to_csv() == scene.sample().estimates().to_csv()


def test_a_link_in_the_released_form():
    scene = Scene.from_query(
        "population=thompson1991&design=PrimaryUnits&layout=systematic,4,4&cells=1.2_2.3&seed=9"
    )
    assert scene.sample().estimate("t3").mean == approx(0.600366, abs=1e-6)
    assert Scene.from_query("token=abc") is None


def test_ones_own_population_is_saved_but_not_linked():
    population = acs.Population(
        [[1.5, 0, 7], [0, 2, 0]], inside=[[1, 1, 1], [0, 1, 1]], name="teal"
    )
    design = acs.Stratified(
        [[0, 0, 1], [0, 1, 1]], [1, 2], threshold=np.inf, neighborhood=[(1, 1), (-1, -1)]
    )
    scene = scene_of(design, population)
    again = Scene.from_json(json.loads(json.dumps(scene.to_json(), allow_nan=False)))
    assert again.design == design and again.population.to_csv() == population.to_csv()
    with pytest.raises(acs.InputError, match="bundled"):
        scene.to_query()


def damaged(data, rng):
    data = node = copy.deepcopy(data)
    while True:
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (node[key] and isinstance(node[key], dict | list)) or rng.random() < 0.3:
            break
        node = node[key]
    if rng.random() < 0.2:
        del node[key]
    else:
        node[key] = rng.choice(JUNK)
    return data


@pytest.mark.parametrize("kind", DESIGNS)
def test_damage_raises_only_input_errors(kind):
    bundled = acs.load("netharn24" if kind.home == "teal" else kind.home)
    rng, small = random.Random(1), acs.Population(bundled.counts[:6, :6])
    small = small.with_counts(small.counts, dict.fromkeys(bundled.variables, small.counts))
    design = starting_design(kind, small)
    scene, link = (
        scene_of(design, small).to_json(),
        scene_of(design, bundled).to_query(),
    )
    in_the_field = acs.SimpleRandom(5) if kind is acs.DoubleSampling else design
    work = survey(Fieldwork(small.shape, in_the_field, 1), small, 4).to_json()
    refused = 0
    for _ in range(120):
        parts = link.split("&")
        index = rng.randrange(len(parts))
        parts[index] = (
            parts[index].split("=")[0]
            + "="
            + rng.choice([*map(str, JUNK), "nan", "1,2", "1.", "%ff"])
        )
        for read, data in (
            (Scene.from_json, damaged(scene, rng)),
            (Fieldwork.from_json, damaged(work, rng)),
            (Scene.from_query, "&".join(parts)),
        ):
            refused += 1
            with contextlib.suppress(acs.InputError):
                read(data)
                refused -= 1
    assert refused > 200


# A field survey records counts, and no cheap variable.
@pytest.mark.parametrize("kind", [kind for kind in DESIGNS if kind is not acs.DoubleSampling])
def test_a_field_survey_saved_half_way_matches_the_known_population(kind):
    home = acs.load(kind.home)
    design = starting_design(kind, home)
    known = design.sample(home, rng=11)
    half = survey(Fieldwork(home.shape, design, 11), home, known.size // 2)
    assert not half.sample.complete
    done = survey(Fieldwork.from_text(json.dumps(half.to_json())), home)
    assert done.sample.cells == known.cells and len(done.counts) == known.size
    assert done.sample.estimates().to_csv() == known.estimates().to_csv()


def test_a_correction_keeps_the_later_draws():
    work = survey(
        Fieldwork(TEAL.shape, acs.WithoutReplacement(6, "clusters"), 2),
        acs.Population(np.zeros(TEAL.shape)),
    )
    draws = work.sample.cells
    corrected = work.counted(draws[0], 5)
    assert not corrected.sample.complete
    counts = np.zeros(TEAL.shape)
    counts[draws[0]] = 5
    assert survey(corrected, acs.Population(counts)).sample.cells == draws


def test_a_survey_saved_in_format_1_opens():
    work = Fieldwork.from_text(FIXTURE.read_text())
    assert Fieldwork.from_text(FIXTURE.read_text().encode("utf-16")).to_json() == work.to_json()
    assert work.population.size == 11 and work.sample.cells == [(1, 1), (2, 3)]
    assert work.next_cell(None) == (1, 0)
    assert work.counted((1, 0), 0).sample.estimate("HH").total == approx(11 * 4.5 / 2)


@pytest.mark.parametrize(
    "text", ["", "[", "[]", '{"format": "other"}', b"\xff\xfe\x00", "[" * 10**5], ids=range(6)
)
def test_foreign_files_are_refused(text):
    with pytest.raises(acs.InputError, match="not a saved field survey"):
        Fieldwork.from_text(text)
