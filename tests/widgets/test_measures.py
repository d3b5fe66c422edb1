"""Detection, a second variable and double sampling in the explorer, with no browser."""

import json

import numpy as np
import pytest
from widgets.test_state import click, control, walk

import acs_teach as acs
from acs_teach.course.samples import redo
from acs_teach.course.work import Kept
from acs_teach.saved.scenes import Scene
from acs_teach.widgets.design_menu import DesignMenu

MUSSELS = acs.load("mussels")
ROW = acs.Population([0, 3, 5, 0, 2, 1], variables={"x": [0, 2, 4, 0, -2, 2]})


@pytest.fixture(autouse=True)
def short_runs(monkeypatch, caplog):
    monkeypatch.setattr("acs_teach.widgets.explorer.sampling.REPS", 1200)
    yield
    assert not caplog.get_records("call")


@pytest.mark.parametrize(
    ("measure", "link"),
    [
        ({"detection": 0.4, "corrected": False}, "&detection=0.4&corrected=false"),
        ({"of": "gravel"}, "&variable=gravel"),
        ({"to": "gravel"}, "&ratio_to=gravel"),
        ({}, "&random=true"),
    ],
)
def test_links_and_saved_work_keep_what_is_measured(measure, link):
    design = acs.WithoutReplacement(8, of="networks")  # which has an `of` of its own
    explorer = acs.explore(MUSSELS, design, panels=["estimates"], seed=4, **measure)
    control(explorer, "Draw at random").click()
    scene, saved = explorer._state.scene, json.loads(json.dumps(explorer.saved_state()))
    assert scene.to_query().endswith(link)
    for again in (Scene.from_json(saved), Scene.from_query(scene.to_query())):
        assert again.measure == scene.measure
        assert again.sample().to_csv() == explorer.sample.to_csv()
    redone = redo(Kept(saved, explorer.saved_estimators()))
    assert redone.random and redone.estimates == explorer._current
    assert redone.truth.total == (160 if "of" in measure else 293)


@pytest.mark.parametrize("bad", ["detection=0", "detection=x", "variable=sand", "ratio_to=1,2"])
def test_a_damaged_link_is_refused(bad):
    with pytest.raises(acs.InputError):
        Scene.from_query(f"population=mussels&{bad}")


def test_what_was_missed_shows_only_with_the_truth():
    explorer = acs.explore(MUSSELS, cells=[(2, 2)], detection=0.5, hidden=True, seed=1)
    seen = explorer.sample.seen.counts
    assert "overlooked" not in explorer._grid.layers.things(explorer._grid._picture.amounts)
    assert explorer._grid._picture.facts((2, 2))[0] == f"count {seen[2, 2]:g}" != "count 12"
    control(explorer, "Reveal the truth").click()
    picture = explorer._grid._picture
    dots = explorer._grid.layers.things(picture.amounts)
    short = MUSSELS.counts > seen
    assert (len(dots["thing"]), len(dots["overlooked"])) == (
        np.nansum(seen),
        MUSSELS.counts[short].sum(),
    )
    assert picture.facts((2, 2))[:2] == ["count 12", f"{seen[2, 2]:g} detected"]


def test_the_plots_center_on_what_is_estimated():
    explorer = acs.explore(MUSSELS, acs.SimpleRandom(15), estimators=["HT"], detection=0.5, seed=1)
    control(explorer, "Design settings").click()

    def average():
        return explorer._tabs["distributions"].shown[0][1].summary.mean * 180

    assert average() == pytest.approx(293, rel=0.06)
    control(explorer, "Correct for detection").value = False
    assert average() == pytest.approx(293 / 2, rel=0.06)
    control(explorer, "Estimate").value = "gravel"
    assert average() == pytest.approx(160) and "misses nothing" in explorer._live.text


def test_every_panel_copes_with_negative_values_and_with_ratios_that_do_not_exist():
    design = acs.SimpleRandom(2, threshold=2)
    for measure in ({"of": "x"}, {"to": "x"}, {"detection": 0.5}):
        explorer = acs.explore(ROW, design, cells=[(0, 0), (0, 3)], rival=True, seed=2, **measure)
        if "to" in measure:
            assert "does not exist" in explorer._estimates.value
            assert "no ratio in" in explorer._tabs["distributions"]._note.value
        labels = ["Show the working", "X", "Chance seen", "Level", "+1", "+10", "Intervals", "List"]
        for label in (*labels, "Download and share", "Estimates CSV", "Grid SVG"):
            control(explorer, label).click()
            assert explorer._live.tone != "error", (label, explorer._live.text)


def test_a_measure_gives_way_with_a_word_where_it_does_not_fit():
    explorer = acs.explore(MUSSELS, panels=["estimates"], to="gravel")
    control(explorer, "Design settings").click()
    control(explorer, "Population").value = "teal"
    assert not explorer._state.scene.measure and "A ratio is not offered" in explorer._live.text
    control(explorer, "Undo").click()
    assert explorer._state.scene.measure.to == "gravel"


def test_in_double_sampling_an_initial_cell_can_be_counted_and_no_other_count_shows():
    explorer = acs.explore(MUSSELS, acs.DoubleSampling(2, "gravel"), panels=["estimates"])
    click(explorer, (2, 2), (0, 7), (9, 11))
    assert "none of the networks found" in explorer._live.text
    click(explorer, (2, 2), (5, 7))
    assert explorer.sample.complete and "counted in 3, which hold 24" in explorer._live.text
    picture = explorer._grid._picture
    assert np.nansum(picture.counts) == 24 and "not counted" in picture.facts((2, 3))
    click(explorer, (5, 7))
    assert explorer.sample.cells == [(2, 2), (0, 7), (2, 2)]


def test_the_field_survey_says_why_it_has_no_double_sampling():
    page = acs.field_survey()
    next(part for part in walk(page) if isinstance(part, DesignMenu)).value = acs.DoubleSampling
    assert "records only counts" in page._live.text


def test_a_ratio_is_never_plotted_under_the_plain_estimators_name():
    shown = {"estimators": ["HT"], "panels": ["distributions"], "to": "gravel"}
    plots = acs.explore(acs.load("mussels"), acs.SimpleRandom(15), **shown)._tabs["distributions"]
    assert "HT ratio:" in plots.plot.sketch.description
    assert "t3" not in plots.plot.sketch.description
