"""The units of counts never matter, "more than 0" is a condition, and small strata are whole."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import acs_teach as acs
from acs_teach.saved.scenes import Scene


def test_a_window_that_just_reaches_the_threshold():
    line = acs.Population([0.1, 0.7, 0, 0, 0, 0, 0])
    assert acs.MultipleResponse(1, threshold=0.8).sample(line, [(0, 0)]).size == 5
    assert acs.MultipleResponse(1, threshold=0.8000001).sample(line, [(0, 0)]).size == 2


@pytest.mark.parametrize("kind", [acs.MultipleResponse, acs.SimpleRandom])
def test_rescaling_never_changes_a_sample(kind):
    rng = np.random.default_rng(8)
    for seed in range(60):
        counts = rng.integers(1, 6, (12, 12)) * (rng.random((12, 12)) < 0.15)
        threshold, scale = int(rng.integers(2, 9)), rng.choice([0.1, 0.7, 1e-9, 1 / 3, 1.1e7])
        whole, scaled = (
            kind(3, threshold=threshold * k).sample(acs.Population(counts * k).coarsen(2), rng=seed)
            for k in (1, scale)
        )
        assert_array_equal(scaled.waves, whole.waves)
        assert scaled.estimate("HT").total == pytest.approx(scale * whole.estimate("HT").total)


def test_more_than_zero():
    biomass = acs.Population([0, 0, 1e-200, 0.3, 0, 0])
    design = acs.SimpleRandom(1, threshold=">0")
    sample = design.sample(biomass, [(0, 2)])
    assert (sample.size, sample.estimate("HT").total) == (4, pytest.approx(0.9))
    assert design.sample(biomass, [(0, 1)]).size == 1
    assert acs.MultipleResponse(1, threshold="more than 0").sample(biomass, [(0, 0)]).size == 2
    assert "threshold='>0'" in repr(design)
    scene = Scene(acs.load("teal"), design)
    assert "threshold=%3E0" in scene.to_query()
    assert Scene.from_query(scene.to_query()).design == design
    assert Scene.from_json(json.loads(json.dumps(scene.to_json()))).design == design
    with pytest.raises(acs.InputError, match="or '>0'"):
        acs.SimpleRandom(1, threshold=">3")


def test_a_small_stratum_is_surveyed_in_full():
    teal, design = acs.load("teal"), acs.Stratified(acs.blocks(3, 3), 3)
    sample = design.sample(teal, rng=1)
    assert sample.initial[9, 18:].all() and sample.initial.sum() == 27 * 3 + 2
    line = acs.Population([0, 2, 9, 0, 0, 0, 4])
    every = acs.Stratified(acs.blocks(1, 3), 2, cross=True).all_samples(line)
    for name in ("t1", "HH", "HT"):
        assert np.dot(every["probability"], every[name]) == pytest.approx(15 / 7)
    with pytest.raises(acs.InputError, match="largest stratum has 9 cells"):
        acs.Stratified(acs.blocks(3, 3), 10).sample(teal)
