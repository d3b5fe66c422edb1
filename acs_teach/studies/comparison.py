"""Designs × populations, in one tidy table.

At equal effort the rival t1* observes as many cells as the adaptive design does on average. At
equal cost it spends as much, buying initial cells only.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Seed, generator
from ..designs import Design
from ..designs.base import NeighborDesign, check_design
from ..designs.controls import THRESHOLD
from ..designs.rule import check_fit, whole_space
from ..errors import InputError, TooLargeError, brief, real, whole
from ..estimators import LABELS, MAIN, estimator_name
from ..figure import DrawnStudy
from ..inference.exact import ratio
from ..inference.simulation import MAX_REPS
from ..population.grid import Population, check_population
from ..tables import Table
from .running import Progress, run

_MAIN = tuple(kind.name for kind in MAIN)
_DESIGNS_PER_TASK = 8  # they share the work of finding networks


class Costs(NamedTuple):
    initial: float = 1
    added: float = 1
    edge: float = 1


class Result(NamedTuple):
    """One estimator of one design on one population. Variances are those of the mean."""

    estimator: str
    size: float
    initial: float
    added: float
    edge: float
    cost: float
    bias: float
    variance: float
    rival_variance: float
    efficiency: float
    cost_efficiency: float
    within_share: float
    exact: bool
    mc_error: float


class Study(Table, DrawnStudy):
    """The table that `study` or `brown_study` returns, which can also draw itself.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.study(acs.SimpleRandom(20), acs.load("teal"))["estimator"]
    ['t1', 'HH', 'HT', 'Raj']
    """


def study(
    designs: Design | Iterable[Design] | Mapping[str, Design],
    populations: Population | Iterable[Population] | Mapping[str, Population],
    *,
    estimators: Iterable[str] | None = None,
    costs: tuple[float, float, float] = (1, 1, 1),
    reps: int = 10_000,
    rng: Seed = 0,
    executor: Executor | None = None,
    progress: Progress = True,
    stop: Callable[[], bool] | None = None,
) -> Study:
    """Compare designs on populations: exactly if possible, else by simulation.

    Parameters
    ----------
    designs, populations : one, a list, or a dict that names them
        Every design is tried on every population.
    estimators : list of str, optional
        Those to report, where a design has them; by default t1, HH, HT, Raj and Murthy.
    costs : (float, float, float)
        The price of an initial cell, an added cell and an edge cell.
    reps : int
        How many samples to simulate, where there is no exact result.
    rng : int or numpy.random.Generator, optional
        A seed, or the generator to draw from.
    executor : concurrent.futures.Executor, optional
        Where to run the work. The result does not depend on it.
    progress : bool or callable
        True shows a line during long work. A function is called with (done, total).
    stop : callable, optional
        Asked between tasks. If it returns True, or on an interrupt, the finished rows come back.

    Returns
    -------
    Study
        A table with one row for each population, design and estimator. `mc_error` is the Monte
        Carlo standard error of `variance`, and `within_share` the share of the population's
        variance that lies within networks.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.PrimaryUnits(acs.strips("vertical"), n=5)
    >>> table = acs.study(design, acs.load("thompson1991"), estimators=["HH", "HT"])
    >>> [round(variance, 3) for variance in table["variance"]]
    [0.125, 0.084]
    """
    named_designs = _named(designs, lambda _, d: repr(check_design(d)))
    named = _named(populations, lambda i, p: check_population(p).name or f"population {i + 1}")
    asked = [estimators] if isinstance(estimators, str) else estimators or _MAIN
    names = tuple(estimator_name(name, (*LABELS,)) for name in asked)
    prices, reps = check_costs(costs), whole("reps", reps, 2, MAX_REPS)
    for _, design in named_designs:
        if not set(names) & set(design.estimators):
            raise InputError(
                f"{design!r} has none of the estimators asked for. "
                f"Add one of {', '.join(design.estimators)}."
            )
        for _, population in named:
            population.require_complete("A study")
            check_fit(design, population)

    seeds, tasks = generator(rng), []
    for label, population in named:
        for start in range(0, len(named_designs), _DESIGNS_PER_TASK):
            some = named_designs[start : start + _DESIGNS_PER_TASK]
            tasks.append((label, population, some, names, prices, reps, int(seeds.integers(2**63))))
    done = run(_rows, tasks, executor, progress, stop)
    stopped = f"Stopped after {len(done):,} of {len(tasks):,} tasks."
    notes = [stopped] if len(done) < len(tasks) else []
    rows = (row for part in done for row in part)
    return Study(("population", "design", *Result._fields), rows, notes=notes)


def check_costs(costs: Any) -> Costs:
    if not isinstance(costs, tuple | list) or len(costs) != 3 or not costs[0]:
        raise InputError(
            f"costs={brief(costs)}, but it must be three prices, (initial, added, edge), such as "
            "(1, 0.5, 0.2). The first must be more than 0."
        )
    return Costs(*(real(f"the {k} cost", v, 0) for k, v in zip(Costs._fields, costs, strict=True)))


def compare(
    design: Design,
    population: Population,
    names: Iterable[str],
    costs: Costs,
    reps: int,
    rng: np.random.Generator,
) -> list[Result]:
    space, cells = whole_space(design, population, "A study"), population.size
    names = [name for name in names if name in design.estimators]
    moments: dict[str, tuple[float, float, bool, float]] = {}
    effort: tuple[float, ...]
    try:
        exact = design.exact(population)
        added = exact.expected_added + exact.expected_one_way  # both are counted in full
        effort = (exact.expected_initial, added, exact.expected_edge)
    except TooLargeError:
        exact, reached = None, np.zeros(3)
        for rows in space.batches(reps):
            draws = space.start.draw(rng, rows.stop - rows.start)
            reached += [stage.total(draws).sum() / reps for stage in space.final.stages]
        effort = tuple(np.diff(reached, prepend=0).tolist())
    for name in names:
        with suppress(TooLargeError):
            if exact:
                moments[name] = (exact[name].bias, exact[name].var_mean, True, 0.0)
    if rest := [name for name in names if name not in moments]:
        simulation = design.simulate(population, reps, rng=rng, estimators=rest)
        for name in rest:
            means = simulation[name].mean
            squares = (means - means.mean()) ** 2
            # An unbiased estimator's simulated bias would be pure noise.
            bias = float(means.mean() - population.mean) if space[name].bias else 0.0
            error = float(squares.std() / math.sqrt(reps))
            moments[name] = (bias, float(means.var(ddof=1)), False, error)

    size, cost = sum(effort), float(np.dot(costs, effort))
    rivals = [space.rival_variance(n) / cells**2 for n in (size, cost / costs.initial)]
    by_neighbors = isinstance(design, NeighborDesign) and THRESHOLD in design.controls
    within = space.start.growth.networks.within_share if by_neighbors else math.nan
    results = []
    for name in names:
        bias, variance, is_exact, error = moments[name]
        efficiencies = (ratio(rival, variance + bias**2) for rival in rivals)
        numbers = (size, *effort, cost, bias, variance, rivals[0], *efficiencies, within)
        results.append(Result._make((name, *numbers, is_exact, error)))
    return results


def pilot_threshold(
    population: Population, n: int, percentile: float, *, rng: Seed = None
) -> float:
    """Choose a threshold from a pilot survey of random cells.

    Parameters
    ----------
    population : Population
        With a count in every cell.
    n : int
        The cells in the pilot.
    percentile : float
        Which percentile of their counts to take, from 0 to 100.
    rng : int or numpy.random.Generator, optional
        A seed, or the generator to draw from.

    Returns
    -------
    float
        A threshold of 0 would observe every cell, so it gives way to the pilot's least count
        above 0, or to 1 if the pilot found nothing.

    Examples
    --------
    >>> import acs_teach as acs
    >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
    >>> acs.pilot_threshold(line, n=5, percentile=80)
    10.0
    """
    check_population(population).require_complete("A pilot survey")
    if not real("percentile", percentile, 0) <= 100:
        raise InputError(f"percentile={percentile:g}, but it must lie from 0 to 100, such as 90.")
    n = whole("n", n, 1, population.size)
    counts = generator(rng).choice(population.counts[population.inside], n, replace=False)
    value = np.percentile(counts, percentile, method="inverted_cdf")
    return float(value or (counts[counts > 0].min() if counts.any() else 1))


def _rows(
    label: str,
    population: Population,
    designs: list[tuple[str, Design]],
    names: tuple[str, ...],
    costs: Costs,
    reps: int,
    seed: int,
) -> list[tuple[Any, ...]]:
    rng = np.random.default_rng(seed)
    return [
        (label, title, *result)
        for title, design in designs
        for result in compare(design, population, names, costs, reps, rng)
    ]


def _named(given: Any, name: Callable[[int, Any], str]) -> list[tuple[str, Any]]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    items = list(given.values() if isinstance(given, Mapping) else given if several else [given])
    usual = [name(index, item) for index, item in enumerate(items)]
    if isinstance(given, Mapping):
        usual = list(map(str, given))
    elif len(set(usual)) < len(usual):
        usual = [f"{each} ({index + 1})" for index, each in enumerate(usual)]
    return list(zip(usual, items, strict=True))
