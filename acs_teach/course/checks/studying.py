"""Lab 3: a simulation, its summaries, and a design for a budget."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...designs import SimpleRandom
from ...designs.sample import Sample
from ...drawing.grid_view import GridView
from ...errors import OwnCodeError, brief
from ...estimators import HansenHurwitz, HorvitzThompson, Naive
from ...estimators.own_code import as_number
from ...population.grid import Population
from ...tables import number
from .assignment import Assignment, Pictures, Slip, SlipError, Slips
from .surveys import THRESHOLD, SmallSurvey, plots


def _grid(population: Population) -> Pictures:
    return [("The grid", GridView(population, view="numbers", caption=""))]


def _array(values: Floats | Ints) -> str:
    shown = ", ".join(map(number, values[:10].tolist()))
    return f"[{shown}, …]" if len(values) > 10 else f"[{shown}]"


@cache
def _samples(plot: SmallSurvey) -> list[Sample]:
    cells = [(r, c) for r, c in np.ndindex(plot.population.shape)]
    return [
        plot.design.sample(plot.population, each) for each in combinations(cells, plot.design.n)
    ]


@cache
def _column(population: Population, n: int, name: str) -> Floats:
    """The final size or an estimate, for every sample."""
    table = SimpleRandom(n, threshold=THRESHOLD).all_samples(
        population, estimators=[] if name == "size" else [name]
    )
    return np.array(table[name])


class Dealer:
    """Stands in for a design. Where that would draw at random, this deals every sample in turn."""

    def __init__(self, plot: SmallSurvey, rng: np.random.Generator) -> None:
        self._plot, self._rng, self._dealt = plot, rng, 0

    def __getattr__(self, name: str) -> Any:
        if name == "simulate":
            cure = "You will use that next. This once, write the loop around `design.sample`."
            raise SlipError(Slip("leaves the work to `design.simulate`", cure))
        return getattr(self._plot.design, name)

    def sample(self, population: Population, cells: Any = None, *, rng: Any = None) -> Sample:
        if cells is not None:
            cure = "Let the design draw: `design.sample(population, rng=rng)`."
            raise SlipError(Slip("gives the design its cells", cure))
        if rng is None:
            cure = "Without `rng=rng`, nobody can repeat your study, not even you."
            raise SlipError(Slip("does not pass on the generator", cure))
        if rng is not self._rng:
            cure = "One seed gives the same survey each time. Pass on the generator: `rng=rng`."
            raise SlipError(Slip("sets a seed of its own", cure))
        samples, self._dealt = _samples(self._plot), self._dealt + 1
        return samples[(self._dealt - 1) % len(samples)]


class Simulate(Assignment[SmallSurvey]):
    parameters, noun = ("design", "population", "reps", "rng"), "grid"
    _two = Slip(
        "takes the estimate from one survey and the size from another",
        "Call `design.sample` once in each round, and keep the sample.",
    )
    slips: ClassVar = {
        "total": Slip("gives the total, where the mean was asked for", "Use `.mean`."),
        "leveled": Slip("uses HH", 'This study is of HT: `sample.estimate("HT")`.'),
        "all seen": Slip("averages the observed cells", 'Use `sample.estimate("HT").mean`.'),
        "initial": Slip("records n, and not the final size", "The effort is `sample.size`."),
        "once": Slip("runs one survey, and repeats its result", "Draw inside the loop."),
        "size second": _two,
        "size first": _two,
        "swapped": Slip("returns the sizes first", "Return `estimates, sizes`."),
        "short": Slip("runs one survey too few", "`range(reps)` has `reps` rounds."),
        "early": Slip("returns in its first round", "Move `return` out of the loop."),
    }

    def cases(self) -> Sequence[SmallSurvey]:
        return plots()[:2]

    def scope(self) -> str:
        count = sum(len(_samples(plot)) for plot in self.cases())
        return f"2 small grids, with a design that dealt it each of their {count} samples in turn"

    def arguments(self, case: SmallSurvey) -> tuple[Any, ...]:
        rng = np.random.default_rng(1)
        return Dealer(case, rng), case.population, len(_samples(case)), rng

    def answer(self, case: SmallSurvey, slips: Slips = ()) -> Any:
        kind = HansenHurwitz if "leveled" in slips else HorvitzThompson
        name, n = (Naive if "all seen" in slips else kind).name, case.design.n
        means, sizes = (_column(case.population, n, each) for each in (name, "size"))
        count = 1 if "early" in slips else len(means) - ("short" in slips)
        step = 2 if {"size first", "size second"} & {*slips} else 0 if "once" in slips else 1
        turns = step * np.arange(count)
        means = means[(turns + ("size first" in slips)) % len(means)]
        sizes = sizes[(turns + ("size second" in slips)) % len(sizes)]
        means = means * (case.population.size if "total" in slips else 1)
        sizes = np.full(count, n) if "initial" in slips else sizes
        return (sizes, means) if "swapped" in slips else (means, sizes)

    def read(self, value: Any) -> Any:
        if value is None:
            as_number(value)
        try:
            means, sizes = (np.array([as_number(each) for each in part]) for part in value)
        except (TypeError, ValueError):
            raise OwnCodeError(
                f"It returned {brief(value)}, where two arrays of numbers are needed: the "
                "estimates of the mean, and the final sizes."
            ) from None
        if not all(isinstance(part, np.ndarray) for part in value):
            raise OwnCodeError("It returned lists, and arrays are needed. Use `np.array` on each.")
        return means, sizes

    def same(self, a: Any, b: Any) -> bool:
        return all(x.shape == y.shape and np.allclose(x, y) for x, y in zip(a, b, strict=True))

    def written(self, value: Any) -> str:
        return f"{_array(value[0])} and {_array(value[1])}"

    def posed(self, case: SmallSurvey) -> str:
        reps = len(_samples(case))
        return f"n = {case.design.n}, a threshold of {THRESHOLD}, and `reps = {reps}`"

    def pictures(self, case: SmallSurvey, theirs: Any) -> Pictures:
        return _grid(case.population)


class Estimated(NamedTuple):
    """One estimator on every sample of a grid."""

    plot: SmallSurvey
    estimates: Floats
    sizes: Floats


class OnEstimates(Assignment[Estimated]):
    noun = "grid"

    def cases(self) -> Sequence[Estimated]:
        return [
            Estimated(
                plot, *(_column(plot.population, plot.design.n, c) for c in (kind.name, "size"))
            )
            for plot in plots()
            for kind in (HorvitzThompson, Naive)
        ]

    def scope(self) -> str:
        count = sum(len(case.sizes) for case in self.cases()) // 2
        return (
            f"the estimates from all {count:,} possible samples of {len(plots())} small grids, "
            "by an unbiased estimator and by a biased one"
        )

    def pictures(self, case: Estimated, theirs: Any) -> Pictures:
        return _grid(case.plot.population)


_ERRORS = {
    "spread": Slip(
        "measures errors from the estimates' own average",
        "That hides any bias. Measure them from the truth.",
    ),
    "ddof": Slip(
        "divides by one less than the number of estimates",
        "The truth is known, and not estimated from them, so a plain mean is right.",
    ),
    "summed": Slip("adds the squared errors up", "Average them."),
}


def _mean_square(case: Estimated, slips: Slips) -> float:
    center = case.estimates.mean() if "spread" in slips else case.plot.population.mean
    count = 1 if "summed" in slips else len(case.estimates) - ("ddof" in slips)
    return float(((case.estimates - center) ** 2).sum() / count)


class RootMeanSquare(OnEstimates):
    parameters = ("estimates", "truth")
    slips: ClassVar = _ERRORS | {
        "no root": Slip("gives the mean squared error", "Take its root."),
        "absolute": Slip(
            "takes the root before the mean", "Square, then average, and take the root last."
        ),
        "bias": Slip(
            "averages before it squares", "Errors then cancel, and only the bias is left."
        ),
    }

    def arguments(self, case: Estimated) -> tuple[Any, ...]:
        return case.estimates.copy(), case.plot.population.mean

    def answer(self, case: Estimated, slips: Slips = ()) -> float:
        errors = case.estimates - case.plot.population.mean
        if "absolute" in slips or "bias" in slips:
            return float(abs(errors.mean()) if "bias" in slips else np.abs(errors).mean())
        return _mean_square(case, slips) ** (1 if "no root" in slips else 0.5)

    def posed(self, case: Estimated) -> str:
        return f"`estimates = {_array(case.estimates)}` and `truth = {case.plot.population.mean:g}`"


class Efficiency(OnEstimates):
    parameters = ("design", "population", "estimates", "sizes")
    slips: ClassVar = _ERRORS | {
        "unequal": Slip(
            "compares at unequal effort",
            "The rival gets only n cells, while the search takes more. That flatters the search. "
            "Give the rival the average final size.",
        ),
        "largest": Slip("gives the rival the largest final size", "Give it the average."),
        "rounded": Slip("rounds the average size", "The formula takes a fraction as it is."),
        "floored": Slip("rounds the average size down", "The formula takes a fraction as it is."),
        "inverse": Slip("is upside down", "The rival is on top, so above 1 the search wins."),
        "infinite": Slip("lacks the finite-population factor", "Multiply by 1 − ν/N."),
        "S": Slip("divides by N where S² has N − 1", "Give `var` the argument `ddof=1`."),
        "roots": Slip("compares standard errors", "Efficiency is a ratio of their squares."),
        "one root": Slip("divides a variance by an RMSE", "Square the RMSE."),
    }

    def arguments(self, case: Estimated) -> tuple[Any, ...]:
        return case.plot.design, case.plot.population, case.estimates.copy(), case.sizes.copy()

    def answer(self, case: Estimated, slips: Slips = ()) -> float:
        counts, mean = case.plot.population.counts, float(case.sizes.mean())
        efforts = {"unequal": case.plot.design.n, "largest": case.sizes.max()}
        efforts |= {"rounded": round(mean), "floored": math.floor(mean)}
        effort = next((efforts[slip] for slip in slips if slip in efforts), mean)
        factor = 1 if "infinite" in slips else 1 - effort / counts.size
        rival = float(factor * counts.var(ddof=int("S" not in slips)) / effort)
        ratio = rival / _mean_square(case, slips) ** (0.5 if "one root" in slips else 1)
        return (1 / ratio if "inverse" in slips else ratio) ** (0.5 if "roots" in slips else 1)

    def posed(self, case: Estimated) -> str:
        return (
            f"n = {case.plot.design.n}, `estimates = {_array(case.estimates)}` and "
            f"`sizes = {_array(case.sizes)}`"
        )


class Budgeted(NamedTuple):
    population: Population
    budget: int
    risk: float

    @property
    def sizes(self) -> dict[int, Floats]:
        return {n: _column(self.population, n, "size").copy() for n in range(1, 5)}


class LargestN(Assignment[Budgeted]):
    parameters, noun = ("sizes", "budget", "risk"), "case"
    slips: ClassVar = {
        "average": Slip(
            "holds the average size to the budget",
            "Then the crew overruns far too often. Find the share of surveys over the budget.",
        ),
        "worst": Slip("allows no overrun at all", "A share of up to `risk` may overrun."),
        "initial": Slip("holds n to the budget", "The crew must pay for the final size."),
        "at budget": Slip(
            "counts a survey that just meets the budget as over it", "Over is `size > budget`."
        ),
        "at risk": Slip("refuses a share that equals the risk", "At most is `<=`."),
        "smallest": Slip("gives the smallest n that fits", "Give the largest."),
        "next": Slip("gives the first n that does not fit", "Give the one before it."),
        "counted": Slip("compares a number of surveys with the risk", "Use their share."),
    }

    def cases(self) -> Sequence[Budgeted]:
        return [
            Budgeted(plot.population, budget, risk)
            for plot in plots()[:3]
            for budget in range(1, plot.population.size)
            for risk in (0.25, 0.5, 0.0625)  # exact in binary, so that a tie is a tie
        ]

    def scope(self) -> str:
        return (
            f"{len(self.cases())} budgets and risks, with the sizes of all samples of 3 small grids"
        )

    def arguments(self, case: Budgeted) -> tuple[Any, ...]:
        return case.sizes, case.budget, case.risk

    def answer(self, case: Budgeted, slips: Slips = ()) -> float:
        def fits(n: int, sizes: Floats) -> bool:
            instead = {"average": sizes.mean(), "worst": sizes.max(), "initial": n}
            sizes = next((np.array([instead[s]]) for s in slips if s in instead), sizes)
            over = sizes >= case.budget if "at budget" in slips else sizes > case.budget
            share = over.sum() if "counted" in slips else over.mean()
            return bool(share < case.risk if "at risk" in slips else share <= case.risk)

        fitting = [n for n, sizes in case.sizes.items() if fits(n, sizes)]
        if "next" in slips:
            return min(len(fitting) + 1, len(case.sizes))
        return (min if "smallest" in slips else max)(fitting, default=0)

    def guess(self, case: Budgeted, theirs: Any, call: Callable[..., Any]) -> Slip | None:
        return None

    def posed(self, case: Budgeted) -> str:
        shares = (f"{(sizes > case.budget).mean():.3g}" for sizes in case.sizes.values())
        return (
            f"`budget = {case.budget}` and `risk = {case.risk}`. For n = 1 to 4, the shares of "
            f"samples over the budget are {', '.join(shares)}"
        )

    def pictures(self, case: Budgeted, theirs: Any) -> Pictures:
        return _grid(case.population)

    advice: ClassVar = {ValueError: "If no n fits, return 0. `max(fitting, default=0)` does that."}
