"""Impossible input is refused with the cause and the cure."""

import numpy as np
import pytest

import acs_teach as acs

TEAL, THOMPSON = acs.load("teal"), acs.load("thompson1991")
FIELD = acs.Population([[3, np.nan], [np.nan, 0]])
ONE = acs.SimpleRandom(1)
STRIP = acs.PrimaryUnits(acs.strips("horizontal"), 1).sample(TEAL, [(3, 0)])
BUSY = acs.Population(np.arange(900).reshape(30, 30) % 97)

CASES = [
    (
        lambda: acs.PrimaryUnits(acs.strips(), n=25).sample(THOMPSON),
        r"^n=25, but this layout has 20 strips\. Choose n from 1 to 20\.$",
    ),
    (lambda: acs.SimpleRandom(201).exact(TEAL), "n=201, but the population has 200 cells"),
    (lambda: acs.SimpleRandom(0), "n=0, but it must be a whole number of 1 or more"),
    (lambda: acs.SimpleRandom(2.5), "whole number"),
    (lambda: acs.SimpleRandom(True), "whole number"),
    (lambda: acs.SimpleRandom(2, threshold=np.nan), "threshold=nan"),
    (lambda: acs.SimpleRandom(2, replace="no"), "True or False"),
    (lambda: acs.SimpleRandom(2, neighborhood=[(0, 1)]), r"not symmetric.*\(0, -1\)"),
    (lambda: acs.SimpleRandom(2, neighborhood="bishop"), "'rook', 'queen'"),
    (lambda: acs.SimpleRandom(2, neighborhood=4), "offsets"),
    (lambda: ONE.sample(TEAL, [(10, 0)]), "off the grid. Rows run from 0 to 9"),
    (lambda: ONE.sample(TEAL, [(-1, 0)]), "off the grid"),
    (lambda: ONE.sample(TEAL, (1, 2)), "not a cell"),
    (lambda: ONE.sample(TEAL, 3), "rng="),
    (lambda: ONE.sample(TEAL, [(0, 0)], rng=1), "Both cells and rng"),
    (lambda: ONE.sample(TEAL, rng=-1), "rng=-1"),
    (lambda: ONE.sample([[1, 2]]), "not a Population"),
    (lambda: ONE.sample(TEAL, rng=1).estimate("Murthy"), "Choose one of t1, HH, HT"),
    (lambda: ONE.sample(TEAL, []).estimate("HT"), "not complete.*Choose 1 cell"),
    (lambda: ONE.sample(TEAL, rng=1).estimate("HT").confidence_interval(95), "between 0 and 1"),
    (lambda: ONE.simulate(TEAL, reps=0), "reps=0"),
    (lambda: ONE.sample(FIELD, [(0, 0)]), r"Still to visit: \(0, 1\), \(1, 0\)"),
    (lambda: ONE.exact(FIELD), "needs the whole population"),
    (lambda: ONE.simulate(FIELD), "needs the whole population"),
    (lambda: ONE.distribution(FIELD, "HT"), "needs the whole population"),
    (lambda: ONE.sample(acs.Population([1, 2], inside=[0, 1]), [(0, 0)]), "outside the study area"),
    (lambda: acs.SimpleRandom(2).sample(TEAL, [(0, 0), (0, 0)]), "already in the initial sample"),
    (lambda: acs.PrimaryUnits(acs.strips(), 2).sample(TEAL, [(0, 3), (9, 3)]), "already drawn"),
    (lambda: acs.WithoutReplacement(2).sample(TEAL, [(4, 17), (5, 17)]), "network that is already"),
    (lambda: acs.WithoutReplacement(2, "clusters").sample(TEAL, [(4, 17), (6, 17)]), "cluster"),
    (lambda: acs.WithoutReplacement(2, "units"), "'networks', 'clusters'"),
    (lambda: acs.Stratified(acs.blocks(5, 20), 1).sample(TEAL, [(0, 0), (1, 1)]), "stratum"),
    (lambda: acs.Stratified(acs.blocks(5, 20), [1, 2, 3]).sample(TEAL), "3 numbers.*2 strata"),
    (lambda: acs.Stratified(acs.blocks(9, 19), (2, 2, 2, 2)).sample(TEAL), r"\(9, 19\) has 1 cell"),
    (
        lambda: acs.TwoStage(acs.blocks(5, 5), 2, 2).sample(TEAL, [(0, 0), (9, 9)]),
        "Finish that block",
    ),
    (
        lambda: acs.Restricted(3).sample(TEAL, [(4, 17), (0, 0), (0, 1)]),
        "budget of 3 cells is spent",
    ),
    (lambda: acs.PrimaryUnits([[0, 1]], 1).sample(TEAL), "one label for each cell"),
    (lambda: acs.PrimaryUnits("strips", 1), r"acs\.strips"),
    (lambda: STRIP.estimate("HH", variance="split", groups=3), "can be 2, 4, 5, 10, 20"),
    (lambda: STRIP.estimate("HH", variance="paired", groups=[[(3, 0), (3, 1)]]), "each cell once"),
    (lambda: STRIP.estimate("HT", variance="split"), "Ask for t1 or HH"),
    (lambda: ONE.sample(TEAL, rng=1).estimate("HH", variance="split"), "one primary unit"),
    (lambda: acs.Population([[1, 2], [3]]), "ragged: row 1 has 1 cell"),
    (lambda: acs.Population([[1, np.inf]]), r"\(0, 1\) holds an infinite"),
    (lambda: acs.Population([[1, -999]]), "not negative"),
    (lambda: acs.Population([["a"]]), "rows of numbers"),
    (lambda: acs.Population([]), "at least one cell"),
    (lambda: acs.Population(np.zeros((2, 2, 2))), "rows and columns"),
    (lambda: acs.Population([[1, 2]], inside=[[True]]), "inside must"),
    (lambda: acs.Population.from_points([0, 9e6], [0, 9e6], 1), "limit is 4,000,000"),
    (lambda: acs.Population.from_points([0, 5], [0, 5], 1, bounds=(0, 0, 2, 2)), "outside bounds"),
    (lambda: acs.load("ducks"), "'teal'"),
    (lambda: acs.poisson_cluster(clusters=1e6, offspring=1e6), "limit"),
    (lambda: acs.MultipleResponse(1, radius=500).sample(TEAL), "limit of 60,000,000"),
    (
        lambda: (
            acs.WithoutReplacement(60, of="clusters", threshold=500)
            .sample(BUSY, rng=1)
            .estimate("Murthy")
        ),
        "limit of 250,000",
    ),
    (
        lambda: acs.PrimaryUnits(acs.blocks(2, 2), 20).sample(BUSY, rng=1).estimate("HH-RB"),
        "limit of 20,000",
    ),
    (lambda: acs.SimpleRandom(10).all_samples(TEAL), "too many to list"),
]


@pytest.mark.parametrize(("attempt", "message"), CASES, ids=[message for _, message in CASES])
def test_refused(attempt, message):
    with pytest.raises(acs.InputError, match=message):
        attempt()


def test_an_estimator_past_its_limit_leaves_the_others_working():
    design = acs.PrimaryUnits(acs.blocks(2, 2), 20)
    table = design.sample(BUSY, rng=1).estimates()
    means = dict(zip(table["estimator"], table["mean"], strict=True))
    assert means["HT"] > 0 and np.isnan(means["HT-RB"]) and "limit of 20,000" in repr(table)
    simulation = design.simulate(BUSY, 5, rng=1)
    assert "HT" in list(simulation) and "HT-RB is left out" in repr(simulation)
