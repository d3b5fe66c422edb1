"""Samples by a crew that misses some individuals, with fresh luck in every replicate.

Each replicate has its own networks. Where the draws do not depend on the counts, many thinned
copies of the grid are laid end to end as one population, and each sample is taken in its own copy.
Otherwise every replicate is set up by itself, which is slower.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, members, tally
from ..errors import TooLargeError
from ..estimators.detection import UNCORRECTED
from ..estimators.kernels.initial_units import InitialUnits
from ..estimators.kernels.missing import FixedDraws
from ..inference.measured import CorrectedSpace, DerivedSpace
from ..inference.sample_space import Batch, SampleSpace
from ..population.condition import meets
from ..population.detection import thinned
from ..population.grid import Population
from ..population.measure import Measure, Measured
from ..population.neighborhoods import Adjacency
from ..population.networks import Networks
from .growth import Growth

_CELLS_AT_ONCE = 1 << 17


class ThinnedSpace(DerivedSpace):
    """`lay_on` gives the design's plain sample space on a population."""

    def __init__(
        self, plain: SampleSpace, lay_on: Callable[[Population], SampleSpace], measure: Measure
    ) -> None:
        super().__init__(plain)
        self._lay_on, self._g, self._corrects = lay_on, measure.detection, measure.corrected
        self.caution = "" if measure.corrected else UNCORRECTED

    @property
    def has_formulas(self) -> bool:
        return False

    def listing(self, ordered: bool, limit: int) -> NoReturn:
        raise TooLargeError(
            "With imperfect detection the networks are random too, so nothing is exact. "
            "Use simulate()."
        )

    def cases(self, name: str, with_variance: bool, limit: int) -> NoReturn:
        self.listing(False, limit)

    @cached_property
    def _stacks(self) -> bool:
        start = self.start
        plain = type(start.growth) is Growth and type(start.units) is InitialUnits
        fixed = isinstance(start.drawing, FixedDraws) and not start.looks_at_counts
        return plain and fixed and start.drawing.repeated(1) is not None

    @property
    def batch_size(self) -> int:
        return max(1, _CELLS_AT_ONCE // self.population.counts.size) if self._stacks else 1

    @property
    def quick_batch(self) -> int:
        return min(max(self.batch_size, 10), 400)

    def random(self, rng: np.random.Generator, reps: int) -> Iterator[Batch]:
        for rows in self.batches(reps):
            d = thinned(self.population.counts, self._g, rng, rows.stop - rows.start)
            if self._stacks:
                draws = self.start.draw(rng, len(d))
                t_df = self.start.degrees_of_freedom(draws)
                draws = draws + self.start.units.cells.shape[0] * np.arange(len(d))[:, None]
                yield Batch(rows, self._stacked(d), draws, t_df)
            else:
                space = self.after(self.population.with_counts(d[0]))
                draws = space.start.draw(rng, 1)
                yield Batch(rows, space, draws, space.start.degrees_of_freedom(draws))

    def after(self, detected: Population) -> SampleSpace:
        def revalue(values: Floats) -> SampleSpace:
            return self._lay_on(Measured(detected, values))

        return self._corrected(self._lay_on(detected), revalue, detected.counts)

    def _stacked(self, d: Floats) -> SampleSpace:
        start, copies = self.start, len(d)
        adjacency: Any = _Copies(start.growth.adjacency, copies)
        hot = meets(d.ravel(), start.growth.threshold) & adjacency.inside
        cells = sparse.csr_array(sparse.kron(sparse.identity(copies), start.units.cells, "csr"))

        def revalue(values: Floats) -> SampleSpace:
            networks = Networks(values.ravel(), hot, adjacency)
            units = InitialUnits(networks, cells, start.units.overlap)
            return SampleSpace(_Stack(start, units, copies), self.kinds)

        return self._corrected(revalue(d), revalue, d)

    def _corrected(
        self, plain: SampleSpace, revalue: Callable[[Floats], SampleSpace], d: Floats
    ) -> SampleSpace:
        return CorrectedSpace(plain, revalue, d, self._g) if self._corrects else plain


class _Stack:
    """As much of a start as estimators need, for copies laid end to end."""

    def __init__(self, start: Any, units: InitialUnits, copies: int) -> None:
        self.population, self.footprint = start.population, start.footprint
        self.units, self.drawing = units, start.drawing.repeated(copies)


class _Copies:
    """An adjacency, repeated. No cell has a neighbor in another copy."""

    def __init__(self, one: Adjacency, copies: int) -> None:
        self._one, self._size = one, one.inside.size
        self.inside = np.tile(one.inside, copies)
        self._neighbors = tally(*one.pairs(np.flatnonzero(one.inside)), (self._size,) * 2)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._one, name)

    def pairs(self, cells: Ints) -> tuple[Ints, Ints]:
        within = cells % self._size
        place, neighbor = members(self._neighbors, within)
        return cells[place], neighbor + (cells - within)[place]
