"""A learner's function as an estimator: what it sees, its exact distribution, and its failures."""

import gc
import sys
import types
from collections import Counter
from itertools import combinations
from math import comb

import numpy as np
import oracle
import pytest

import acs_teach as acs
from acs_teach import course
from acs_teach.course.report import report
from acs_teach.course.work import read_work
from acs_teach.designs import DESIGNS
from acs_teach.designs.rule import sample_space
from acs_teach.saved.scenes import starting_design

ROWS = [[9, 5, 2, 7], [1, 0, 2, 0], [0, 6, 8, 1], [7, 0, 0, 0]]
POND, THREE = acs.Population(ROWS), acs.SimpleRandom(3, threshold=5)


def leveled(sample):
    w = np.array([hit.total / hit.size for hit in sample.hits])
    return w.mean(), (1 - sample.n / sample.N) * w.var(ddof=1) / sample.n


def weighted(sample):
    N, n = sample.N, sample.n
    return sum(k.total / (1 - comb(N - k.size, n) / comb(N, n)) for k in set(sample.hits)) / N


def everything(sample):
    return sample.counts.mean() + sample.edge.sum() + sample.initial @ sample.initial


def test_it_gives_what_the_built_in_estimator_gives_wherever_a_name_goes():
    teal, ten = acs.load("teal"), acs.SimpleRandom(10)
    for mine, name in ((leveled, "HH"), (weighted, "HT")):
        ours, theirs = ten.distribution(teal, name), ten.distribution(teal, mine)
        assert theirs.is_exact
        assert (theirs.mean, theirs.sd) == pytest.approx((teal.mean, ours.sd))
        assert theirs.probability(0, 0) == pytest.approx(ours.probability(0, 0))
    sample = THREE.sample(POND, rng=1)
    assert sample.estimate(leveled).var_mean == pytest.approx(sample.estimate("HH").var_mean)
    assert "no variance estimate" in sample.estimate(weighted).note
    assert THREE.coverage(POND, leveled).covered == pytest.approx(
        THREE.coverage(POND, "HH").covered
    )
    runs = THREE.simulate(POND, 50, rng=1, estimators=["HT", weighted])
    assert runs[weighted].mean == pytest.approx(runs["HT"].mean)
    assert THREE.exact(POND)[weighted].bias == 0


def test_the_bias_that_the_manual_states():
    def pooled(sample):
        return sum(hit.total for hit in sample.hits) / sum(hit.size for hit in sample.hits)

    (a, x), (b, y), (c, z) = (10, 115), (13, 106), (12, 105)  # the meadow's networks
    average = sum(
        comb(a, i)
        * comb(b, j)
        * comb(c, k)
        * comb(400 - a - b - c, rest)
        / comb(400, 10)
        * (i * x + j * y + k * z)
        / (i * a + j * b + k * c + rest)
        for i, j, k in np.ndindex(11, 11, 11)
        if (rest := 10 - i - j - k) >= 0
    )
    found = acs.SimpleRandom(10).exact(acs.load("thompson1991"))[pooled]
    assert (found.mean, round(found.bias, 2)) == pytest.approx((average, 2.74))


def by_hand(world, cells):
    seen, networks = world.grow(cells), world.networks(cells)
    initial, edge = [world.y[c] for c in cells], [world.y[c] for c in seen - networks]
    return initial, edge, [world.y[c] for c in seen]


@pytest.mark.parametrize(
    ("function", "plain"),
    [
        (lambda s: s.initial.max(), lambda initial, edge, counts: max(initial)),
        (lambda s: s.edge.sum(), lambda initial, edge, counts: sum(edge)),
        (lambda s: np.median(s.counts), lambda initial, edge, counts: np.median(counts)),
        # It reads the edges only on rare samples.
        (
            lambda s: len(s.edge) if s.initial.min() >= 7 else 0,
            lambda initial, edge, counts: len(edge) if min(initial) >= 7 else 0,
        ),
    ],
)
def test_its_distribution_is_that_over_every_sample(function, plain):
    world = oracle.World(ROWS, 5)
    values = Counter(plain(*by_hand(world, cells)) for cells in combinations(world.cells, 3))
    found = THREE.distribution(POND, function)
    assert found.values.tolist() == pytest.approx(sorted(values))
    assert found.probabilities * comb(16, 3) == pytest.approx([values[v] for v in sorted(values)])


@pytest.mark.parametrize("kind", DESIGNS, ids=lambda kind: kind.__name__)
def test_a_design_refuses_it_or_shows_it_only_what_was_observed(kind):
    teal = acs.load("teal")
    try:
        design = starting_design(kind, teal)
    except acs.InputError:
        pytest.skip("It needs another population.")
    space = sample_space(design, teal)
    for seed in range(6):
        sample = design.sample(teal, rng=seed)
        if not space.takes_own:
            with pytest.raises(acs.InputError, match="cannot take your everything"):
                sample.estimate(everything)
            return
        batch = space[everything].estimate(sample.findings.draws[None, :]).total[0]
        assert batch == pytest.approx(sample.estimate(everything).total)
        assert sample.estimate(lambda s: len(s.counts)).mean == sample.size


def test_a_search_that_is_cut_short_refuses_it():
    with pytest.raises(acs.InputError, match="cannot take your leveled"):
        acs.SimpleRandom(2, max_waves=1).distribution(POND, leveled)


def test_nothing_in_its_argument_leads_to_an_unobserved_count():
    given, secret = [], acs.Population([9, 5, 2, 0, 31337])
    space = sample_space(acs.SimpleRandom(1, threshold=5), secret)
    space[lambda sample: given.append(sample) or 0].estimate(np.array([[4], [0]]))
    reached, todo = [], [given[-1]]
    while todo:
        reached.append(todo.pop())
        todo += [each for each in gc.get_referents(reached[-1]) if not isinstance(each, type)]
    assert {each for each in reached if isinstance(each, float)} == {9, 5, 2, 14}
    assert not [each for each in reached if isinstance(each, np.ndarray | types.FunctionType)]


def test_a_function_that_is_written_again_is_run_again():
    sample, exact = THREE.sample(POND, rng=1), THREE.exact(POND)
    for value in (1, 2):
        function = lambda sample, value=value: value  # noqa: E731
        assert (sample.estimate(function).mean, exact[function].mean) == pytest.approx((value,) * 2)


def forever(sample):
    while True:
        try:
            sample.hits[0]
        except Exception:
            continue


def rarely(sample):
    return 1 / (sample.hits[0].total != 14)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (forever, r"Your forever fails when .* never finished"),
        (rarely, r"ZeroDivisionError .* at line \d+ .*: return 1 / \(sample"),
        (lambda s: None, "returned None"),
        (lambda s: s.initial, "one number is needed"),
        (lambda s: s.edge.mean(), "returned .*nan"),
        (lambda s: s.total, "a sample has no total, only N, n"),
        (lambda s: np.random.default_rng().random(), "two answers"),
    ],
)
def test_a_failure_is_explained(function, message):
    tracer = sys.gettrace()
    with pytest.raises(acs.InputError, match=message):
        THREE.distribution(POND, function)
    assert sys.gettrace() is tracer


def text_of(widget):
    own = getattr(widget, "value", "")
    return (own if isinstance(own, str) else "") + "".join(
        map(text_of, getattr(widget, "children", ()))
    )


def test_it_is_a_row_of_the_explorer_with_a_color_of_its_own(capsys):
    def noisy(sample):
        print("here")
        return sample.counts.mean()

    explorer = acs.explore(POND, THREE, cells=[(0, 0), (1, 1)], estimators=["HH", noisy])
    each, row = explorer._tabs["distributions"].shown[-1]
    assert (row.title, row.color, row.bars.is_exact) == ("your noisy", "own", True)
    assert row.bars.mean == pytest.approx(explorer.sample.design.exact(POND)["naive"].mean)
    assert row.yours == pytest.approx((9 + 5 + 2 + 1 + 0) / 5)
    assert 'var(--acs-own)"></i>your noisy' in text_of(explorer)
    assert explorer._view()["estimators"] == "HH"
    assert "#b0158f" in row.bars.figure().svg
    for tab in ("intervals", "samples"):
        explorer._open_tab(tab)
    assert capsys.readouterr().out == ""
    explorer._state.change(design=acs.PrimaryUnits(acs.strips("vertical"), n=2))
    assert explorer._state.estimators == ("HH",)
    assert "This design cannot take your noisy" in text_of(explorer)
    explorer._state.undo()
    assert "cannot take" not in text_of(explorer)
    assert explorer._state.estimators == ("HH", each.name)


@pytest.mark.parametrize("panel", ["estimates", "distributions", "intervals", "samples"])
def test_its_failure_goes_on_the_page(panel):
    cells = [(0, 0), (0, 1)]
    explorer = acs.explore(POND, THREE, cells=cells, estimators=[rarely], panels=[panel])
    assert "Your rarely fails when" in text_of(explorer)


def test_saved_work_keeps_the_sample_and_says_that_the_estimator_is_not_in_it():
    lesson = course.Lesson("pond")
    explorer = lesson.keep("mine", acs.explore(POND, THREE, estimators=["HH", weighted]))
    explorer._state.draw(1)
    saved = read_work("work.json", lesson._record.work().dumps().encode())
    assert saved.panels["mine"].estimators == ("HH", "own")
    assert "It is not saved" in report(lesson._record)
