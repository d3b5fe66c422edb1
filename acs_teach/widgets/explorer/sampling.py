"""Fetches sampling distributions for the page without ever making a click wait long."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import numpy as np

from ...designs import Design
from ...designs.base import sample_space, with_draws
from ...errors import TooLargeError
from ...estimators import BY_NAME
from ...estimators.estimate import Totals
from ...inference.distribution import Distribution, Outcomes
from ...inference.sample_space import SIZE
from ...population.grid import Population

REPS = 10_000
_QUICK_LIMIT = 12_000  # terms that a click may wait for
_IDLE_LIMIT = 60_000  # terms worked out between clicks; more would delay the next one
_SLICE = 0.012  # seconds of work between looks at the clicks


class Pile:
    """Simulated results that grow. `seed` makes a pile the same on every visit."""

    def __init__(
        self, design: Design, population: Population, names: Sequence[str], seed: int
    ) -> None:
        self.names, self.reps = tuple(names), 0
        self._space, self._cells = sample_space(design, population), population.size
        self._rng = np.random.default_rng(seed)
        self._parts: dict[str, list[Totals]] = {name: [] for name in names}
        self._batch = 100

    def add(self, results: dict[str, Totals]) -> None:
        for name, totals in results.items():
            self._parts[name].append(totals)
        self.reps += len(totals.total)

    def grow(self, most: int) -> int:
        """Add as many samples as one slice of time allows, up to `most`."""
        began, count = time.perf_counter(), min(most, self._batch)
        draws = self._space.start.draw(self._rng, count)
        self.add({name: self._space.evaluate(name, draws) for name in self.names})
        if time.perf_counter() - began < _SLICE:
            self._batch = min(self._batch * 10, max(100, 500_000 // self._space.start.footprint))
        return count

    def outcomes(self, name: str) -> Outcomes:
        return Outcomes.of(Totals(*np.hstack(self._parts[name])))

    def distribution(self, name: str) -> Distribution:
        return self.outcomes(name).distribution(name, self._cells)


class Source:
    """One estimator's distribution under one design: quickly at first, then as well as can be."""

    def __init__(self, design: Design, population: Population, name: str, try_exact: bool) -> None:
        self._design, self._population, self._name = design, population, name
        self.error, self.hopeless = "", not try_exact
        self.distribution: Distribution | None = None
        self._pile: Pile | None = None
        if try_exact and self._exact(_QUICK_LIMIT):
            return
        self._pile = Pile(design, population, [name], seed=0)
        self._simulate(100)
        self._simulate(
            100 if name != SIZE and (BY_NAME[name].improves or BY_NAME[name].bias) else 1000
        )
        self._publish()

    @property
    def finished(self) -> bool:
        return self._pile is None

    def _exact(self, limit: int) -> bool:
        try:
            outcomes = Outcomes.exact(
                sample_space(self._design, self._population), self._name, limit
            )
        except TooLargeError:
            return False
        self.distribution = outcomes.distribution(self._name, self._population.size)
        self._pile = None
        return True

    def _simulate(self, most: int) -> None:
        try:
            if self._pile:
                self._pile.grow(most)
        except TooLargeError as error:
            self.error, self.distribution, self._pile = str(error), None, None

    def _publish(self) -> None:
        if self._pile:
            self.distribution = self._pile.distribution(self._name)

    def improve(self) -> Iterator[float]:
        if self._pile and not self.hopeless:
            self.hopeless = not self._exact(_IDLE_LIMIT)
            yield 0
        spent = 0.0
        while self._pile and self._pile.reps < REPS and spent < 3:
            began = time.perf_counter()
            self._simulate(REPS - self._pile.reps)
            spent += time.perf_counter() - began
            yield 0
        self._publish()
        self._pile = None


class Sources:
    """The sources for recent designs on one population."""

    def __init__(self) -> None:
        self._population: Population | None = None
        self._kept: dict[tuple[Design, str], Source] = {}

    def get(self, design: Design, population: Population, name: str, draws: int) -> Source:
        if population is not self._population:
            self._population, self._kept = population, {}
        if (source := self._kept.pop((design, name), None)) is None:
            # If one draw fewer had too many terms, so has this, unless it nears a census.
            before = self._kept.get((with_draws(design, draws - 1), name)) if draws > 1 else None
            source = Source(design, population, name, try_exact=not (before and before.hopeless))
            source.hopeless = False if draws * 2 > population.size else source.hopeless
        self._kept[design, name] = source
        if len(self._kept) > 48:
            del self._kept[next(iter(self._kept))]
        return source
