"""Every design goes through the same checks, on every sample of several small grids."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from core.design_cases import CASES, OFF_THE_GRID, SETTINGS

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.designs.rule import sample_space
from acs_teach.designs.survey import Survey
from acs_teach.population.measure import Measure, measured

every_case = pytest.mark.parametrize("case", CASES)
# For what does not depend on who is whose neighbor.
on_squares = pytest.mark.parametrize("case", [c for c in CASES if not c.endswith((*OFF_THE_GRID,))])


def close(value):
    return pytest.approx(value, rel=1e-10, abs=1e-9, nan_ok=True)


@cache
def listed(case):
    kind, rule, options, (rows, threshold, neighborhood, labels) = CASES[case]
    condition = {"threshold": threshold, "neighborhood": neighborhood}
    extra = {each.name: condition[each.name] for each in kind.controls if each.name in condition}
    if isinstance(neighborhood, dict):
        extra["neighborhood"] = acs.links(**neighborhood)
    if kind is acs.Stratified:
        # Two strata of unequal size, so that the sampling fractions differ.
        labels = [[int(label > 1) for label in row] for row in labels]
        options = options | {"n": 2}
    if "layout" in kind.__dataclass_fields__:
        extra["layout"] = labels
    world = oracle.World(rows, threshold, labels, neighborhood)
    counts = np.array(rows, dtype=float)
    inside, places = ~np.isnan(counts), np.arange(counts.size).reshape(counts.shape)
    variables = {"x": counts, "signed": (3 + 5 * places) % 7 - 2.5}
    if kind is acs.DoubleSampling:  # The oracle's values are then the cheap ones, x.
        counts = (places**2 + counts) % 5
    population = acs.Population(counts, inside=inside, variables=variables)
    arguments = options | extra
    if kind is acs.UnequalChances:
        options = options | {
            "sizes": (1 + np.arange(counts.size) ** 2 % 7).reshape(counts.shape).tolist()
        }
        layout = labels if arguments.pop("by_unit") else None
        arguments |= {"sizes": options["sizes"], "layout": layout}
    design = kind(**arguments)
    cells, chances, seen = zip(*rule(world, **options), strict=True)
    assert sum(chances) == 1
    samples = [design.sample(population, each) for each in cells]
    estimates = {name: [s.estimate(name) for s in samples] for name in design.estimators}
    return SimpleNamespace(
        design=design,
        population=population,
        world=world,
        rule=lambda world: rule(world, **options),
        truth=counts[inside].sum(),
        samples=samples,
        seen=seen,
        p=np.array(chances, dtype=float),
        sizes=np.array([len(each) for each in seen]),
        biased={name: each[0].biased for name, each in estimates.items()},
        totals={name: np.array([e.total for e in each]) for name, each in estimates.items()},
        variances={name: np.array([e.var_total for e in each]) for name, each in estimates.items()},
    )


def test_no_design_is_left_out():
    assert {kind for kind, _, _ in SETTINGS} == set(DESIGNS)


@every_case
def test_samples_observe_the_cells_that_the_rule_demands(case):
    c = listed(case)
    for sample, seen in zip(c.samples, c.seen, strict=True):
        assert sample.complete
        assert set(map(tuple, np.argwhere(sample.observed).tolist())) == seen
        assert sample.size == len(seen)
        assert (
            sample.initial * 1 + sample.added + sample.one_way + sample.edge == sample.observed
        ).all()


@every_case
def test_estimates_and_variance_estimates_are_unbiased(case):
    c = listed(case)
    for name, totals in c.totals.items():
        if c.biased[name]:
            continue
        assert c.p @ totals == close(c.truth), name
        if isinstance(c.design, acs.MultipleResponse) and (name, c.design.always_search) == (
            "HT",
            False,
        ):
            assert np.isnan(c.variances[name]).all()
        else:
            assert c.p @ c.variances[name] == close(c.p @ (totals - c.truth) ** 2), name


@every_case
def test_exact_agrees_with_the_listing(case):
    c = listed(case)
    exact = c.design.exact(c.population)
    assert exact.expected_size == close(c.p @ c.sizes)
    for cell in np.ndindex(c.population.shape):
        assert exact.inclusion[cell] == close(c.p @ [cell in seen for seen in c.seen])
    for part in ("initial", "added", "one_way", "edge"):
        counts = [getattr(sample, part).sum() for sample in c.samples]
        assert getattr(exact, f"expected_{part}") == close(c.p @ counts), part
    for name, totals in c.totals.items():
        mean = c.p @ totals
        assert exact[name].total == close(mean), name
        assert exact[name].bias == close((mean - c.truth) / len(c.world.cells)), name
        assert exact[name].var_total == close(c.p @ (totals - mean) ** 2), name


@every_case
def test_distributions_and_coverage_agree_with_the_listing(case):
    c = listed(case)
    means = {name: totals / len(c.world.cells) for name, totals in c.totals.items()}
    for name, values in (means | {"size": c.sizes}).items():
        distribution = c.design.distribution(c.population, name)
        assert distribution.is_exact
        expected = [
            c.p @ np.isclose(values, v, rtol=1e-10, atol=1e-12) for v in distribution.values
        ]
        assert distribution.probabilities == close(expected), name
        assert sum(expected) == close(1), name
    for name, totals in c.totals.items():
        with np.errstate(invalid="ignore"):
            covers = (
                np.abs(totals - c.truth) <= 1.959963984540054 * np.sqrt(c.variances[name]) + 1e-9
            )
        assert c.design.coverage(c.population, name).covered == close(c.p @ covers), name


@every_case
def test_simulation_gives_the_results_of_single_samples_as_often_as_they_occur(case):
    c, reps = listed(case), 4000
    simulation = c.design.simulate(c.population, reps, rng=1)

    def outcomes(sizes, totals, variances):
        table = np.column_stack([sizes, *totals, *variances])
        return [tuple(row) for row in np.round(np.nan_to_num(table, nan=-1) + np.pi, 6)]

    expected = defaultdict(float)
    for key, p in zip(outcomes(c.sizes, c.totals.values(), c.variances.values()), c.p, strict=True):
        expected[key] += p
    results = [simulation[name] for name in c.totals]
    got = outcomes(simulation.size, [r.total for r in results], [r.var_total for r in results])
    assert set(got) <= set(expected)
    for key, p in expected.items():
        assert abs(got.count(key) - reps * p) <= 5 * np.sqrt(reps * p * abs(1 - p)) + 2


@on_squares
def test_random_samples_follow_the_rule(case):
    c, rng = listed(case), np.random.default_rng(2)
    drawn = [c.design.sample(c.population, rng=rng) for _ in range(300)]
    assert all(c.design.sample(c.population, s.cells).complete for s in drawn[:20])
    frequency = np.mean([sample.initial for sample in drawn], axis=0)
    chance = np.tensordot(c.p, [sample.initial for sample in c.samples], 1)
    assert (
        np.abs(frequency - chance) <= 4.5 * np.sqrt(np.abs(chance * (1 - chance)) / 300) + 1e-9
    ).all()


@every_case
def test_cells_that_were_not_observed_change_nothing(case):
    c, rng = listed(case), np.random.default_rng(3)
    for index in rng.permutation(len(c.samples))[:8]:
        sample = c.samples[index]
        for other in (np.nan, rng.integers(0, 12, c.population.shape)):
            counts = np.where(sample.findings.counted, c.population.counts, other)
            x = np.where(sample.observed, c.population.variables["x"], other)
            again = c.design.sample(c.population.with_counts(counts, {"x": x}), sample.cells)
            assert again.estimates().to_csv() == sample.estimates().to_csv()


@on_squares
def test_a_field_survey_typed_in_cell_by_cell_gives_the_same_estimates(case):
    c = listed(case)
    counts = np.full(c.population.shape, np.nan)
    while True:
        try:
            field = c.design.sample(c.population.with_counts(counts), rng=5)
            break
        except acs.UnsurveyedError as error:
            assert np.isnan(counts[error.cells[0]])
            counts[error.cells[0]] = c.population.counts[error.cells[0]]
    known = c.design.sample(c.population, rng=5)
    assert (~np.isnan(counts) == known.findings.counted).all()
    assert field.estimates().to_csv() == known.estimates().to_csv()


@on_squares
def test_the_table_of_all_samples_can_be_clicked_again(case):
    c = listed(case)
    table, name = c.design.all_samples(c.population), c.design.estimators[0]
    assert sum(table["probability"]) == close(1)
    for row in list(table)[:: max(1, len(table) // 10)]:
        sample = c.design.sample(c.population, row["cells"])
        assert (row["size"], row[name]) == close((sample.size, sample.estimate(name).mean))


@every_case
def test_the_working_arrives_at_the_estimate(case):
    c = listed(case)
    for sample in c.samples[:: max(1, len(c.samples) // 5)]:
        for name in c.design.estimators:
            working = sample.working(name)
            lines = [line for step in working.steps for line in step.formulas]
            last = [line for line in lines if line.startswith("total =")][-1]
            shown = float(last.rsplit("= ", 1)[1].replace(",", ""))
            assert shown == pytest.approx(sample.estimate(name).total, rel=1e-4, abs=1e-9), name
            assert "{" not in working._repr_html_()


@on_squares
def test_an_unfinished_sample_is_a_normal_state(case):
    c = listed(case)
    longest = max(c.samples, key=lambda sample: len(sample.cells))
    for count in range(len(longest.cells)):
        sample = c.design.sample(c.population, longest.cells[:count])
        assert not sample.complete
        assert sample.status.startswith("Choose")
        assert np.isnan(sample.estimates()["mean"]).all()
        assert "This sample" in repr(sample)
    with pytest.raises(acs.InputError, match="one draw too many"):
        c.design.sample(c.population, [*longest.cells, longest.cells[0]])


def offered(c):
    """The estimators that claim to serve a second variable and detection. The rest must refuse."""
    names = [name for name in c.design.estimators if c.samples[0].findings.space[name].linear]
    for name in set(c.design.estimators) - set(names):
        for use in ({"of": "signed"}, {"detection": 0.5}):
            with pytest.raises(acs.InputError, match="is not offered with"):
                c.samples[0].estimate(name, **use)
    return names


def batch(start, samples):
    rows = [Survey(start, map(start.population.index_of, cells)).draws for cells in samples]
    rows = [start.arranged(row[None, :])[0] for row in rows]
    longest = max(map(len, rows))
    return np.array([np.pad(row, (0, longest - len(row)), constant_values=-1) for row in rows])


def assert_unbiased(p, totals, variances, truth, name):
    assert p @ totals == close(truth), name
    if not np.isnan(variances).all():
        assert p @ variances == close(p @ (totals - truth) ** 2), name


@every_case
def test_a_second_variable_is_estimated_without_bias_or_else_refused(case):
    c = listed(case)
    if not (names := offered(c)):
        return
    x = c.population.variables["signed"]
    space = sample_space(c.design, measured(c.population, Measure(of="signed")))
    draws = batch(space.start, [sample.cells for sample in c.samples])
    exact, index = c.design.exact(c.population, of="signed"), int(c.sizes.argsort()[len(c.p) // 2])
    blind = {"signed": np.where(c.samples[index].observed, x, np.nan)}
    one = c.design.sample(
        c.population.with_counts(c.population.counts, blind), c.samples[index].cells
    )
    for name in names:
        totals, variances = space.evaluate(name, draws)
        assert_unbiased(c.p, totals, variances, x.sum(), name)
        assert (np.isnan(variances) == np.isnan(c.variances[name])).all()
        assert exact[name].var_total == close(c.p @ (totals - x.sum()) ** 2), name
        estimate = one.estimate(name, of="signed")
        assert (estimate.total, estimate.var_total) == close((totals[index], variances[index]))


@pytest.mark.parametrize("case", [case for case in CASES if case.endswith("-empty")])
def test_the_correction_for_detection_is_unbiased_over_all_detections_and_samples(case):
    c = listed(case)
    if not (names := offered(c)):
        return
    rows = [[1, 0], [1, 0], [2, 0]]  # Missing the middle one breaks the network in two.
    truth, third = acs.Population(rows), Fraction(1, 3)
    chances = [[[third] * 2] * 3, [[third, 1], [Fraction(1, 2), 1], [Fraction(3, 4), 1]]]
    uses = [1 / 3, np.array(chances[1], float)]
    spaces = [sample_space(c.design, measured(truth, Measure(detection=g))) for g in uses]
    results = defaultdict(list)
    for ways in zip(*(oracle.detections(rows, g) for g in chances), strict=True):
        world, detected = oracle.World(ways[0][0], 1, c.world.labels), acs.Population(ways[0][0])
        cells, p, _ = zip(*c.rule(world), strict=True)
        draws = batch(sample_space(c.design, detected).start, cells)
        for use, (_, chance) in enumerate(ways):
            space = spaces[use].after(detected)
            for name in names:
                results[use, name].append([np.multiply(p, chance), *space.evaluate(name, draws)])
    last = c.design.sample(detected, cells[-1])
    for (use, name), parts in results.items():
        p, totals, variances = np.hstack(parts).astype(float)
        assert_unbiased(p, totals, variances, 4, name)
        estimate = last.estimate(name, detection=uses[use])
        assert (estimate.total, estimate.var_total) == close((totals[-1], variances[-1]))
    # A simulation has those results and no others.
    simulation = c.design.simulate(truth, 40, rng=1, detection=uses[1])
    for name in names:
        possible = np.nan_to_num(np.hstack(results[1, name]).astype(float)[1:].T)
        for got in zip(simulation[name].total, simulation[name].var_total, strict=True):
            assert np.isclose(possible, np.nan_to_num(got)).all(axis=1).any(), name
