"""Fetches sampling distributions for the page without ever making a click wait long."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from ...designs import Design
from ...designs.base import with_draws
from ...designs.conventional import conventional
from ...designs.rule import sample_space
from ...drawing.histograms import Summary
from ...errors import OwnCodeError, TooLargeError
from ...estimators.estimate import Totals
from ...estimators.initial_sample import InitialSample
from ...inference.distribution import Distribution, Outcomes
from ...inference.exact import Exact
from ...inference.sample_space import SIZE, SampleSpace
from ...population.grid import Population

REPS = 10_000
_QUICK_LIMIT = 12_000  # terms that a click may wait for
_IDLE_LIMIT = 60_000  # terms worked out between clicks; more would delay the next one
_SLICE = 0.012  # seconds of work between looks at the clicks


class Pile:
    """Simulated results that grow."""

    def __init__(self, space: SampleSpace, names: Sequence[str], seed: Sequence[int]) -> None:
        self.names, self.reps, self._space = tuple(names), 0, space
        self._rng = np.random.default_rng(seed)
        self._parts: dict[str, list[Totals]] = {name: [] for name in names}
        self._t_df: list[np.ndarray] = []
        self._batch = space.quick_batch

    def add_one(self, detected: Population, draws: np.ndarray) -> None:
        """The sample of a crew that made these counts."""
        space, batch = self._space.after(detected), draws[None, :]
        self._add(space, batch, space.start.degrees_of_freedom(batch))

    def _add(self, space: SampleSpace, draws: np.ndarray, t_df: np.ndarray) -> None:
        # All or none, since a learner's own estimator may fail.
        for name, totals in [(name, space.evaluate(name, draws)) for name in self.names]:
            self._parts[name].append(totals)
        self._t_df.append(t_df)
        self.reps += len(draws)

    def grow(self, most: int) -> int:
        """Add as many samples as one slice of time allows, up to `most`."""
        began, count = time.perf_counter(), min(most, self._batch)
        for _, space, draws, t_df in self._space.random(self._rng, count):
            self._add(space, draws, t_df)
        if time.perf_counter() - began < _SLICE:
            self._batch = min(self._batch * 10, max(100, 500_000 // self._space.start.footprint))
        return count

    def grow_to(self, reps: int) -> None:
        while self.reps < reps:
            self.grow(reps - self.reps)

    def outcomes(self, name: str) -> Outcomes:
        return Outcomes.of(Totals(*np.hstack(self._parts[name])), np.hstack(self._t_df))

    def distribution(self, name: str) -> Distribution | None:
        """None if no sample so far has an estimate."""
        distribution = self.outcomes(name).distribution(name, self._space.population.size)
        return distribution if len(distribution.values) else None


class Source:
    """One estimator's distribution under one design: quickly at first, then as well as can be.

    An exact one is sought at once if `quick`, and later unless it is `hopeless`.
    """

    def __init__(
        self, space: SampleSpace, name: str, seed: Sequence[int], quick: bool, hopeless: bool
    ) -> None:
        self._space, self._name = space, name
        self.error, self.hopeless = "", hopeless
        self.distribution: Distribution | None = None
        self.summary: Summary | None = None
        self._pile: Pile | None = None
        if quick and self._exact(_QUICK_LIMIT):
            return
        self._pile = Pile(space, [name], seed)
        self._simulate(100)
        slow = name != SIZE and (
            space[name].improves or space[name].bias or name not in space.names
        )
        self._simulate(100 if slow else 1000)
        self._publish()

    @property
    def finished(self) -> bool:
        return self._pile is None

    def _exact(self, limit: int) -> bool:
        try:
            outcomes = Outcomes.exact(self._space, self._name, limit)
        except TooLargeError:
            return False
        except OwnCodeError as error:
            self._fail(error)
            return True
        self.distribution = outcomes.distribution(self._name, self._space.population.size)
        self.summary, self._pile = Summary.of(self.distribution), None
        return True

    def _simulate(self, most: int) -> None:
        try:
            if self._pile:
                self._pile.grow(most)
        except (TooLargeError, OwnCodeError) as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        self.error, self.distribution, self.summary, self._pile = str(error), None, None, None

    @cached_property
    def _by_formula(self) -> Summary | None:
        space, cells = self._space, self._space.population.size
        if self._name == SIZE:
            return None
        with suppress(TooLargeError):
            if moments := space.moments(self._name):
                return Summary(moments[0] / cells, math.sqrt(max(moments[1], 0)) / cells)
        return None

    def _publish(self) -> None:
        if self._pile and (distribution := self._pile.distribution(self._name)):
            self.distribution = distribution
            self.summary = self._by_formula or Summary.of(distribution)

    def improve(self) -> Iterator[float]:
        if self._pile and not self.hopeless:
            self.hopeless = not self._exact(_IDLE_LIMIT)
            yield 0
        spent = 0.0
        while self._pile and self._pile.reps < REPS and spent < 3:
            began = time.process_time()  # so that a busy server gives no rougher an answer
            self._simulate(REPS - self._pile.reps)
            spent += time.process_time() - began
            yield 0
        self._publish()
        self._pile = None


class LongRun:
    """What one design gives over all its samples, each part worked out when first asked for.

    For the `hopeless` names, a smaller design had too many terms to list. Unless `quick`, no click
    waits for a listing.
    """

    def __init__(
        self, design: Design, population: Population, seed: int, hopeless: set[str], quick: bool
    ) -> None:
        self.design, self.space = design, sample_space(design, population)
        self.sources: dict[str, Source] = {}
        self._seed, self._hopeless, self._quick = seed, hopeless, quick

    def source(self, name: str) -> Source:
        if name not in self.sources:
            hopeless = name in self._hopeless
            # Near a census the terms grow few again.
            late = 2 * self.space.start.longest > self.space.population.size
            self.sources[name] = Source(
                self.space,
                name,
                (self._seed, 1),
                self._quick and not hopeless,
                hopeless and not late,
            )
        return self.sources[name]

    @cached_property
    def _exact(self) -> Exact | None:
        return Exact(self.space) if self.space.has_formulas else None

    @property
    def size(self) -> Summary:
        """The final size. Where a formula gives its mean, the SD is not sought."""
        if self._exact:
            return Summary(self._exact.expected_size, math.nan)
        return self.source(SIZE).summary or Summary(math.nan, math.nan)

    def cells(self, name: str) -> Summary:
        """How many cells an estimator uses."""
        if name == InitialSample.name and self.space.start.has_formulas:
            exact = self._exact or Exact(SampleSpace(self.space.start, ()))  # whatever is detected
            return Summary(exact.expected_initial, math.nan)
        return self.size

    def summary(self, name: str) -> Summary | None:
        summary = self.source(name).summary
        if name == SIZE and summary and self._exact:
            return Summary(self._exact.expected_size, summary.sd)
        return summary

    @property
    def rival_sd(self) -> float:
        """That of t1*, at the fractional size."""
        return math.sqrt(self.space.rival_variance(self.size.mean)) / self.space.population.size


class LongRuns:
    """Those of recent designs on one population. Each page's `seed` gives it its own luck."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._population: Population | None = None
        self._kept: dict[Design, LongRun] = {}

    def get(
        self, design: Design, population: Population, draws: int = 0, quick: bool = True
    ) -> LongRun:
        """`draws` is the number of clicks that make the design, if they do."""
        if population is not self._population:
            self._population, self._kept = population, {}
        if (run := self._kept.pop(design, None)) is None:
            before = self._kept.get(with_draws(design, draws - 1)) if draws > 1 else None
            sources = before.sources.items() if before else ()
            hopeless = {name for name, source in sources if source.hopeless}
            run = LongRun(design, population, self._seed, hopeless, quick)
        self._kept[design] = run
        if len(self._kept) > 16:
            del self._kept[next(iter(self._kept))]
        return run

    def rival(self, run: LongRun) -> LongRun:
        design = conventional(run.design, run.space, run.size.mean)
        return self.get(design, run.space.population, quick=False)
