"""Every sample of four small grids, and what a function of a sample gives on average."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, groupby
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Cell, Floats
from ...designs import SimpleRandom
from ...designs.rule import start_of
from ...drawing.grid_view import GridView
from ...estimators.observed import Observed, Observer, looked_at
from ...estimators.own import as_pair
from ...population.grid import Population
from ...tables import Table
from .assignment import Assignment, Averages, Pictures, Slip, Slips

THRESHOLD = 5
# Counts, and n. They have occupied edge cells, two networks of equal size and total, two of equal
# size alone, and an edge cell that two networks share.
_GRIDS = (
    ([[6, 10, 2, 0, 3]], 2),
    ([[5, 9, 0, 8], [0, 1, 2, 6]], 2),
    ([[12, 7, 3, 0], [20, 1, 9, 0], [0, 4, 6, 0]], 3),
    ([[0, 0, 2, 30, 8], [7, 0, 0, 11, 5], [1, 0, 14, 3, 0]], 4),
)


class SmallSurvey(NamedTuple):
    population: Population
    design: SimpleRandom
    observer: Observer

    @property
    def title(self) -> str:
        return "{} × {}, n = {}".format(*self.population.shape, self.design.n)


class Drawn(NamedTuple):
    plot: SmallSurvey
    cells: tuple[int, ...]
    seen: Observed

    @property
    def places(self) -> list[Cell]:
        return [self.plot.population.cell_at(cell) for cell in self.cells]


@cache
def plots() -> list[SmallSurvey]:
    made = []
    for counts, n in _GRIDS:
        population, design = Population(counts), SimpleRandom(n, threshold=THRESHOLD)
        networks = start_of(design, population).units.networks
        made.append(SmallSurvey(population, design, Observer(networks, population.size)))
    return made


@cache
def _drawn() -> list[Drawn]:
    cases = [
        Drawn(plot, cells, plot.observer(cells))
        for plot in plots()
        for cells in combinations(range(plot.population.size), plot.design.n)
    ]
    return sorted(cases, key=lambda case: (case.seen.N, len(case.seen.counts)))


def _by_plot(results: Sequence[Any]) -> Iterator[tuple[SmallSurvey, Floats]]:
    for plot, pairs in groupby(zip(_drawn(), results, strict=True), lambda pair: pair[0].plot):
        yield plot, np.array([result for _, result in pairs])


def _judged(rows: list[tuple[Any, ...]], target: str, subject: str = "It") -> Averages:
    """Each row has a grid's title, its number of samples, the target and the average."""
    signs = [0 if math.isclose(row[3], row[2], rel_tol=1e-8) else row[3] - row[2] for row in rows]
    words = ["equal" if not sign else "too high" if sign > 0 else "too low" for sign in signs]
    columns = ("grid", "samples", target, "your average", "which is")
    table = Table(columns, [(*row, word) for row, word in zip(rows, words, strict=True)])
    if not any(signs):
        said = f"over all samples of each grid, it averages exactly the {target}"
        return Averages(True, f"{subject} is unbiased: {said}.", table)
    ways = " or ".join(sorted({*words} - {"equal"}))
    where = "every grid" if all(signs) else f"{np.count_nonzero(signs)} of the {len(rows)} grids"
    return Averages(False, f"{subject} is biased: its average is {ways} on {where}.", table)


EDGES = Slip(
    "counts edge cells that were not drawn",
    "The sample cannot tell how likely an edge cell was to be seen, so it counts only if it is "
    "drawn. Then it is in `sample.hits`, which is all that you need.",
)


class OnSamples(Assignment[Drawn]):
    """A function of one sample, which should average the true mean."""

    parameters = ("sample",)
    advice: ClassVar = {
        AttributeError: "Each of `sample.hits` has a `size` and a `total`, and nothing else."
    }

    def cases(self) -> Sequence[Drawn]:
        return _drawn()

    def scope(self) -> str:
        return f"all {len(_drawn()):,} possible samples of {len(_GRIDS)} small grids"

    def arguments(self, case: Drawn) -> tuple[Any, ...]:
        return (case.plot.observer(case.cells),)

    def posed(self, case: Drawn) -> str:
        hits = "; ".join(f"size {hit.size} and total {hit.total:g}" for hit in case.seen.hits)
        return (
            f"N = {case.seen.N}, n = {case.seen.n} and a threshold of {THRESHOLD}. "
            f"Its `hits` are: {hits}"
        )

    def pictures(self, case: Drawn, theirs: Any) -> Pictures:
        sample = case.plot.design.sample(case.plot.population, case.places)
        return [("The sample", GridView(sample, view="numbers", caption=""))]

    def guess(self, case: Drawn, theirs: Any, call: Callable[..., Any]) -> Slip | None:
        call(sample := case.plot.observer(case.cells))
        read_edges = looked_at(sample) - {"initial"} and len(sample.edge)
        return super().guess(case, theirs, call) or (EDGES if read_edges else None)

    def averages(self, results: Sequence[Any]) -> Averages:
        rows = [(p.title, len(v), p.population.mean, v.mean()) for p, v in _by_plot(results)]
        return _judged(rows, "true mean")


class OnVariances(OnSamples):
    """A function of one sample, which should average the variance of the estimator `of`."""

    of: ClassVar[type[OnSamples]]

    def averages(self, results: Sequence[Any]) -> Averages:
        estimates = _by_plot([*map(self.of().answer, self.cases())])
        pairs = zip(_by_plot(results), estimates, strict=True)
        rows = [(plot.title, len(v), each.var(), v.mean()) for (plot, v), (_, each) in pairs]
        return _judged(rows, "true variance")


class Invention(OnSamples):
    """Any estimator of the mean, with a variance estimate if it likes."""

    has_answer = False

    def answer(self, case: Drawn, slips: Slips = ()) -> None:
        return None

    def read(self, value: Any) -> Any:
        return as_pair(value)

    def same(self, a: Any, b: Any) -> bool:
        return bool(np.allclose(a, b, 1e-8, equal_nan=True))

    def averages(self, results: Sequence[Any]) -> Averages:
        means = super().averages([mean for mean, _ in results])
        if any(math.isnan(variance) for _, variance in results):
            return means
        rows = [(p.title, len(v), v[:, 0].var(), v[:, 1].mean()) for p, v in _by_plot(results)]
        spreads = _judged(rows, "true variance", "Its variance estimate")
        columns = (*means.table.columns[:4], "true variance", "your average estimate of it")
        both = [(*a[:4], *b[2:]) for a, b in zip(means.table.rows, rows, strict=True)]
        sentence = f"{means.sentence} {spreads.sentence}"
        return Averages(means.unbiased, sentence, Table(columns, both))
