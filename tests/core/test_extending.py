"""What someone who adds a design, an estimator or an argument can count on."""

import dataclasses
import pickle

import numpy as np
import pytest
from pytest import approx

import acs_teach as acs
from acs_teach.designs import DESIGNS, from_json
from acs_teach.designs.controls import Control
from acs_teach.designs.starts.simple import SimpleStart
from acs_teach.estimators import ESTIMATORS, LABELS, Estimator, Murthy, Raj
from acs_teach.estimators.estimate import Totals
from acs_teach.saved.scenes import Scene, starting_design

ROW = acs.Population([0, 3, 5, 0, 2, 1])
POND = acs.Population([[7, 2, 5], [4, 1, 0], [0, 0, 9]])
POND = POND.with_counts(POND.counts, {"x": POND.counts})


class LeaningStart(SimpleStart):
    def next_chances(self, draws):
        return super().next_chances(draws) * np.array([0, 1, 3, 0, 0, 0])


class Leaning(acs.SimpleRandom):
    def _start(self, growth):
        return LeaningStart(growth, None, self.n, self.replace)


def test_chances_changed_in_one_place_are_followed_everywhere():
    # The 3 is drawn a quarter of the time, and otherwise the 5: t1 averages 4.5, not 11/6.
    design, rng = Leaning(1, threshold=2), np.random.default_rng(0)
    means = [design.sample(ROW, rng=rng).estimate("t1").mean for _ in range(400)]
    assert np.mean(means) == approx(4.5, abs=0.15)
    assert design.simulate(ROW, 4000, rng=0)["t1"].mean.mean() == approx(4.5, abs=0.05)
    exact = design.exact(ROW)
    assert (exact["t1"].bias, exact["t1"].var_mean) == approx((4.5 - 11 / 6, 0.75))
    assert exact.inclusion[0] == approx([1, 1, 1, 1, 0, 0])
    assert design.distribution(ROW, "t1").probabilities == approx([0.25, 0.75])
    with pytest.raises(acs.InputError, match=r"Cell \(0, 4\)"):
        design.sample(ROW, [(0, 4)])


def small(kind):
    values = {"n": 2, "m": 2, "limit": 5, "layout": acs.strips(), "threshold": 4}
    return starting_design(kind, POND, **values)


@pytest.mark.parametrize("kind", DESIGNS)
def test_the_shortcuts_agree_with_the_rule(kind):
    class RuleOnly(kind):
        def _start(self, growth):
            start = super()._start(growth)
            start.__class__ = type("Subclass", (type(start),), {})  # which inherits no shortcuts
            return start

    design = small(kind)
    plain = RuleOnly(**vars(design))
    fast, slow = design.exact(POND), plain.exact(POND)
    simulation = plain.simulate(POND, 2000, rng=0)
    assert slow.inclusion == approx(fast.inclusion)
    for name in design.estimators:
        assert (slow[name].mean, slow[name].var_mean) == approx(
            (fast[name].mean, fast[name].var_mean)
        )
        slack = 4.5 * fast[name].se_mean / 2000**0.5 + 1e-9
        assert simulation[name].mean.mean() == approx(fast[name].mean, abs=slack)


@pytest.mark.parametrize("kind", DESIGNS)
def test_a_sample_can_be_pickled_and_its_estimators_are_listed(kind):
    sample = small(kind).sample(POND, rng=1)
    assert repr(pickle.loads(pickle.dumps(sample)).estimates()) == repr(sample.estimates())
    assert set(sample.design.estimators) <= LABELS.keys()


def offering(*estimators):
    return type("Mine", (acs.SimpleRandom,), {"_estimators": lambda self: estimators})


@pytest.mark.parametrize(("estimator", "replace"), [(Murthy, False), (Raj, True)])
def test_an_estimator_that_the_design_cannot_compute_fails_loudly(estimator, replace):
    design = offering(estimator)(2, replace)
    for use in (
        lambda: design.sample(ROW, rng=0).estimate(estimator.name),
        lambda: design.exact(ROW)[estimator.name],
        lambda: design.simulate(ROW, 5),
    ):
        with pytest.raises(TypeError, match=f"{estimator.name} needs"):
            use()


def test_a_new_estimator_is_one_class():
    class First(Estimator):
        name = label = "first"
        needs = object

        def estimate(self, draws):
            return Totals(6 * self.units.totals[draws[:, 0]], np.full(len(draws), np.nan))

    design = offering(ESTIMATORS[0], First)(1)
    sample = design.sample(ROW, [(0, 2)])
    assert sample.estimate("FIRST").total == 30
    assert "total = 30" in repr(sample.working("first"))
    assert design.exact(ROW)["first"].total == approx(11)
    assert set(design.simulate(ROW, 200, rng=0)["first"].total) == {0, 6, 12, 18, 30}


def test_a_design_that_gains_an_argument_opens_old_links_and_saved_work(monkeypatch):
    old = Scene(acs.load("teal"), acs.SimpleRandom(2, replace=True), ((0, 0), (4, 17)))

    @dataclasses.dataclass(frozen=True, repr=False)
    class SimpleRandom(acs.SimpleRandom):
        crews: int | None = None
        controls = (*acs.SimpleRandom.controls, Control("crews", "Crews", "limit", 3))

    monkeypatch.setattr(from_json, "DESIGNS", (SimpleRandom,))
    for scene in (Scene.from_json(old.to_json()), Scene.from_query(old.to_query())):
        assert (scene.design, scene.cells) == (SimpleRandom(2, True, None), old.cells)
    for lost in ("n", "threshold"):
        saved = old.to_json()
        del saved["design"][lost]
        with pytest.raises(acs.InputError, match="damaged"):
            Scene.from_json(saved)
