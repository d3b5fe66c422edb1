"""Lab 2: HH and HT, and their variance estimates."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any, ClassVar

from ...estimators.observed import Hit, Observed
from .assignment import Assignment, Slip, Slips
from .surveys import EDGES, THRESHOLD, Drawn, OnSamples, OnVariances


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
_DROPS = Slip(
    "leaves out a drawn cell that is a network of one",
    "Every draw counts, even one that starts no search.",
)
_CHOOSING = {"edges": EDGES, "singles": _DROPS, "failing": _DROPS}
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
        "by terms": Slip("", ""),  # as np.mean does, once another slip has changed their number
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


class HitsVariance(OnVariances):
    of, asked = HitsMean, "the usual variance estimate of HH"
    slips: ClassVar = {
        **_SCALES,
        "infinite": Slip(
            "lacks the finite-population factor",
            "No cell is drawn twice, so multiply by 1 − n/N. A census leaves nothing to chance.",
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


class Chance(Assignment[tuple[int, int, int]]):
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
