"""Lab 2: HH and HT, their variance estimates, and an estimator of the learner's own."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, groupby
from statistics import fmean
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Cell, Floats
from ...designs import SimpleRandom
from ...designs.base import start_of
from ...drawing.grid_view import GridView
from ...estimators.observed import Hit, Observed, Observer, looked_at
from ...estimators.own import as_pair
from ...population.grid import Population
from ...tables import Table
from .trial import Averages, Pictures, Slip, Slips, Trial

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


def _chance(m: int, N: int, n: int, slips: Slips = ()) -> float:
    if "replaced" in slips:
        return 1 - (1 - m / N) ** n
    if "expected" in slips:
        return n * m / N
    if "one draw" in slips:
        return m / N
    if "one cell" in slips:
        return n / N
    miss = math.comb(N - m, n) / math.comb(N, n)
    return miss if "missed" in slips else 1 - miss


def _hits(sample: Observed, slips: Slips, each_draw: bool) -> list[Hit]:
    hits = list(sample.hits if each_draw else dict.fromkeys(sample.hits))
    if "twins" in slips:
        hits = list({(hit.size, hit.total): hit for hit in hits}.values())
    if "singles" in slips:
        hits = [hit for hit in hits if hit.size > 1]
    if "failing" in slips:
        hits = [hit for hit in hits if hit.total >= THRESHOLD]
    return hits + [Hit(1, count) for count in sample.edge.tolist() if "edges" in slips]


_TOTAL = Slip("gives the total, where the mean was asked for", "Divide by N.")
_EDGES = Slip(
    "counts edge cells that were not drawn",
    "The sample cannot tell how likely an edge cell was to be seen, so it counts only if it is "
    "drawn. Then it is in `sample.hits`, which is all that you need.",
)
_DROPS = Slip(
    "leaves out a drawn cell that is a network of one",
    "Every draw counts, even one that starts no search.",
)
_CHOOSING = {"edges": _EDGES, "singles": _DROPS, "failing": _DROPS}
_ONCE = {
    "once": Slip(
        "counts a network once, though it was hit twice", "HH has one term for each *draw*."
    ),
    "totals": Slip("uses a network's total in place of its mean", "Level it: `total / size`."),
    "floor": Slip("divides with //", "That drops the fraction. Use `/`."),
}
_CHANCES = {
    "replaced": Slip(
        "uses the π of draws with replacement",
        "1 − (1 − m/N)ⁿ lets a cell be drawn again. Here each draw has one cell fewer to choose "
        "from, so count the samples that miss: `comb(N - m, n)`.",
    ),
    "expected": Slip(
        "takes nm/N for π",
        "That is the expected *number* of hits, and can pass 1. π is the chance of at least one.",
    ),
    "one draw": Slip("takes m/N for π", "That is the chance for one draw, and there are n."),
    "one cell": Slip("takes n/N for π", "That is for one cell. A network has m ways to be hit."),
    "missed": Slip("takes the chance of a miss for π", "π is 1 minus that."),
}
_DISTINCT = {
    "twice": Slip(
        "counts a network twice",
        "HT counts a network once, however many draws hit it. Go through `set(sample.hits)`.",
    ),
    "twins": Slip(
        "takes two networks for one when their sizes and totals agree",
        "They are still two. `set(sample.hits)` can tell them apart.",
    ),
}
_SCALES = {
    "of total": Slip("gives the variance of the total", "For the mean, divide by N²."),
    "root": Slip("gives the standard error", "The variance was asked for, so take no root."),
}


class OnSamples(Trial[Drawn]):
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
        hits = ", ".join(f"({hit.size}, {hit.total:g})" for hit in case.seen.hits)
        return (
            f"N = {case.seen.N}, n = {case.seen.n} and a threshold of {THRESHOLD}. Draw by draw, "
            f"the networks hit have the size and total {hits}"
        )

    def pictures(self, case: Drawn, theirs: Any) -> Pictures:
        sample = case.plot.design.sample(case.plot.population, case.places)
        return [("The sample", GridView(sample, view="numbers", caption=""))]

    def guess(self, case: Drawn, theirs: Any, call: Callable[..., Any]) -> Slip | None:
        call(sample := case.plot.observer(case.cells))
        read_edges = looked_at(sample) - {"initial"} and len(sample.edge)
        return super().guess(case, theirs, call) or (_EDGES if read_edges else None)

    def averages(self, results: Sequence[Any]) -> Averages:
        rows = [(p.title, len(v), p.population.mean, v.mean()) for p, v in _by_plot(results)]
        return _judged(rows, "true mean")


_OTHERS = {
    "plain": Slip("is t1, the mean of the drawn cells", "It makes no use of the search."),
    "all seen": Slip(
        "is the mean of all observed cells",
        "That counts the edge cells, and favors large networks, which are found more often.",
    ),
}


def _other(sample: Observed, slips: Slips) -> float | None:
    if "plain" in slips:
        return fmean(sample.initial)
    return fmean(sample.counts) if "all seen" in slips else None


def _levels(sample: Observed, slips: Slips) -> list[float]:
    hits = _hits(sample, slips, "once" not in slips)
    if "floor" in slips:
        return [hit.total // hit.size for hit in hits]
    return [hit.total / (1 if "totals" in slips else hit.size) for hit in hits]


def _leveled(sample: Observed, slips: Slips) -> float:
    w = _levels(sample, slips)
    if "pooled" in slips:
        hits = _hits(sample, slips, "once" not in slips)
        return sum(hit.total for hit in hits) / sum(hit.size for hit in hits)
    count = 1 if "summed" in slips else sample.N if "by N" in slips else sample.n
    return sum(w) / (len(w) if "by terms" in slips else count)


def _weighted(sample: Observed, slips: Slips) -> float:
    N, n = sample.N, sample.n
    total = sum(
        hit.total / (hit.size if "means" in slips else 1) / _chance(hit.size, N, n, slips)
        for hit in _hits(sample, slips, "twice" in slips)
    )
    return total / (n if "by n" in slips else N)


class HitsMean(OnSamples):
    asked = "the Hansen–Hurwitz estimator"
    slips: ClassVar = {
        "total": _TOTAL,
        **_OTHERS,
        "weighted": Slip("is t3, the Horvitz–Thompson estimator", "That one comes later."),
        **_ONCE,
        **_CHOOSING,
        "summed": Slip("adds the w up, and does not average them", "Divide by n."),
        "by N": Slip("divides by N", "It is an average over the n draws."),
        "pooled": Slip(
            "pools the networks' cells",
            "That gives large networks more weight. Level each network, and then average.",
        ),
        "by terms": Slip("divides by the number of its terms", "There should be n of them."),
    }

    def answer(self, case: Drawn, slips: Slips = ()) -> float:
        seen = case.seen
        if (mean := _other(seen, slips)) is None:
            mean = _weighted(seen, ()) if "weighted" in slips else _leveled(seen, slips)
        return mean * (seen.N if "total" in slips else 1)


class WeightedMean(OnSamples):
    asked = "the Horvitz–Thompson estimator"
    slips: ClassVar = {
        "total": _TOTAL,
        **_OTHERS,
        "leveled": Slip(
            "is t2, the Hansen–Hurwitz estimator",
            "That is what comes of one term for each draw, with nm/N for π. HT has one term for "
            "each network, and π is the chance of at least one hit.",
        ),
        **_DISTINCT,
        **_CHOOSING,
        **_CHANCES,
        "means": Slip("uses a network's mean in place of its total", "HT levels nothing."),
        "by n": Slip("divides by n", "The sum estimates the total of all N cells. Divide by N."),
    }

    def answer(self, case: Drawn, slips: Slips = ()) -> float:
        seen = case.seen
        if (mean := _other(seen, slips)) is None:
            mean = _leveled(seen, ()) if "leveled" in slips else _weighted(seen, slips)
        return mean * (seen.N if "total" in slips else 1)


class OnVariances(OnSamples):
    """A function of one sample, which should average the variance of the estimator `of`."""

    of: ClassVar[type[OnSamples]]

    def averages(self, results: Sequence[Any]) -> Averages:
        estimates = _by_plot([*map(self.of().answer, self.cases())])
        pairs = zip(_by_plot(results), estimates, strict=True)
        rows = [(plot.title, len(v), each.var(), v.mean()) for (plot, v), (_, each) in pairs]
        return _judged(rows, "true variance")


class HitsVariance(OnVariances):
    of, asked = HitsMean, "the usual variance estimate of HH"
    slips: ClassVar = {
        **_SCALES,
        "infinite": Slip(
            "lacks the finite-population factor",
            "No cell is drawn twice, so multiply by 1 − n/N. With n = N, nothing is left to chance.",
        ),
        "ddof": Slip(
            "divides by n where s² has n − 1", "`np.var` does that unless you give it `ddof=1`."
        ),
        "of one": Slip("gives the variance of a single w", "For a mean of n, divide by n."),
        "N - 1": Slip("has (N − n)/(N − 1) for 1 − n/N", "With s², the factor is (N − n)/N."),
        "final": Slip("takes the final size for n", "HH is a mean of only the n draws."),
        "plain": Slip("uses the drawn cells' own counts", "That is for t1. Use the w."),
        "sd": Slip("has s where it needs s²", "Use `np.var`, and not `np.std`."),
        **_ONCE,
        **_CHOOSING,
    }

    def answer(self, case: Drawn, slips: Slips = ()) -> float:
        seen, N = case.seen, case.seen.N
        w = seen.initial.tolist() if "plain" in slips else _levels(seen, slips)
        mean, n = fmean(w), len(seen.counts) if "final" in slips else seen.n
        spread = sum((each - mean) ** 2 for each in w) / (len(w) - ("ddof" not in slips))
        factor = 1 if "infinite" in slips else (N - n) / (N - ("N - 1" in slips))
        spread = math.sqrt(spread) if "sd" in slips else spread
        return _scaled(factor * spread / (1 if "of one" in slips else n), N, slips)


def _scaled(variance: float, N: int, slips: Slips) -> float:
    variance *= N**2 if "of total" in slips else N if "by N" in slips else 1
    return math.sqrt(variance) if "root" in slips else variance


class WeightedVariance(OnVariances):
    of, asked = WeightedMean, "the usual variance estimate of HT"
    slips: ClassVar = {
        **_SCALES,
        "by N": Slip("divides by N", "A variance scales with the square: divide by N²."),
        "no pairs": Slip(
            "has no terms for pairs of networks",
            "Hitting one network uses up a draw, which makes another less likely. So πⱼₖ is not "
            "πⱼπₖ, and every pair has a term.",
        ),
        "half": Slip("counts each pair once", "The double sum has both (j, k) and (k, j)."),
        "only pairs": Slip("leaves out the terms with j = k", "They belong, with πₖₖ = πₖ."),
        "self": Slip(
            "treats a network and itself as two networks",
            "To hit k and k is just to hit k, so πₖₖ = πₖ. Test `j is k`.",
        ),
        "alike": Slip(
            "takes two networks of one size for the same network", "Test `j is k`, not their sizes."
        ),
        "either": Slip(
            "takes the chance of hitting either network for πⱼₖ",
            "You need the chance of both: πⱼ + πₖ, less the chance of either.",
        ),
        "true": Slip(
            "uses the formula of the true variance",
            "That one sums over the whole population. In a sample, divide each term by πⱼₖ.",
        ),
        **_DISTINCT,
        **_CHOOSING,
        "replaced": _CHANCES["replaced"],
    }

    def answer(self, case: Drawn, slips: Slips = ()) -> float:
        N, n, total = case.seen.N, case.seen.n, 0.0
        hits = _hits(case.seen, slips, "twice" in slips)
        for a, j in enumerate(hits):
            for k in hits[a:] if "half" in slips else hits:
                if ("only pairs" if j is k else "no pairs") in slips:
                    continue
                one, other = _chance(j.size, N, n, slips), _chance(k.size, N, n, slips)
                same = j.size == k.size if "alike" in slips else j is k and "self" not in slips
                either = one if same else _chance(j.size + k.size, N, n, slips)
                both = either if "either" in slips else one + other - either
                term = j.total * k.total * (1 / (one * other) - 1 / both)
                total += term * both if "true" in slips else term
        return _scaled(total / N**2, N, slips)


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


class Chance(Trial[tuple[int, int, int]]):
    parameters, noun = ("m", "N", "n"), "case"
    slips: ClassVar = _CHANCES

    def cases(self) -> Sequence[tuple[int, int, int]]:
        return [(m, N, n) for N in (5, 8, 12) for n in range(1, N + 1) for m in range(1, N + 1)]

    def scope(self) -> str:
        return "every size of network and of sample, in grids of 5, 8 and 12 cells"

    def arguments(self, case: tuple[int, int, int]) -> tuple[Any, ...]:
        return case

    def answer(self, case: tuple[int, int, int], slips: Slips = ()) -> float:
        return _chance(*case, slips)

    def posed(self, case: tuple[int, int, int]) -> str:
        m, N, n = case
        every = math.comb(N, n)
        hit = every - math.comb(N - m, n)
        return f"`m = {m}`, `N = {N}` and `n = {n}`. Of the {every} samples, {hit} hit the network"
