"""A population's second variables: what they may hold, and that nothing loses them."""

import json
import pickle

import numpy as np
import pytest

import acs_teach as acs
from acs_teach.saved.scenes import Scene

NAN = float("nan")


def test_variables_may_be_negative_or_missing_and_are_zero_outside():
    pop = acs.Population([0, 3, 5], inside=[1, 1, 0], variables={"x": [-1, NAN, 4]})
    np.testing.assert_equal(pop.variables["x"], [[-1, NAN, 0]])
    assert not pop.variables["x"].flags.writeable
    assert pop.to_csv().splitlines()[:2] == ["row,column,count,x", "0,0,0.0,-1.0"]
    assert "x: not measured in 1 cell" in repr(pop)
    assert list(pickle.loads(pickle.dumps(pop)).variables) == ["x"]


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ([[1, 2]], "must give each grid a name"),
        ({3: [1, 2]}, "cannot name a variable"),
        ({"Count": [1, 2]}, "another column of that name"),
        ({"x": [1, 2], "X": [1, 2]}, "another column of that name"),
        ({"x": [1, 2, 3]}, r"has shape \(1, 3\)"),
        ({"x": [1, "many"]}, "rows of numbers"),
        ({"x": [1, -np.inf]}, r"in cell \(0, 1\)"),
    ],
)
def test_bad_variables_are_refused(variables, cause):
    with pytest.raises(acs.InputError, match=cause):
        acs.Population([0, 3], variables=variables)


def test_merged_cells_add_their_variables():
    pop = acs.Population([0, 3, 5, 0], variables={"x": [1, 2, 4, -1]})
    assert pop.coarsen(1, 2).variables["x"].tolist() == [[3, 3]]


def test_a_sample_sees_a_variable_only_where_it_went():
    pop = acs.Population([0, 3, 0, 0, 1], variables={"x": [1, 2, 3, 4, 5]})
    seen = acs.SimpleRandom(1).sample(pop, [(0, 1)]).seen
    np.testing.assert_equal(seen.variables["x"], [[1, 2, 3, NAN, NAN]])


def test_a_saved_scene_keeps_the_variables_even_of_a_bundled_population():
    line = acs.load("line5")
    pop = acs.Population(line.counts, variables={"x": [1, -2.5, NAN, 0, 4]}, name="line5")
    text = json.dumps(Scene(pop, acs.SimpleRandom(2)).to_json(), allow_nan=False)
    back = Scene.from_json(json.loads(text)).population
    np.testing.assert_equal(dict(back.variables), dict(pop.variables))
