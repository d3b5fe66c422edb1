"""What every design can do, and the few fact that each must say."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

from ..arrays import Cell, Seed
from ..errors import InputError, TooLargeError, UnsurveyedError, brief, plural, whole
from ..estimators import estimator_name
from ..estimators.base import Estimator
from ..estimators.kernels.listing import MAX_SAMPLES
from ..inference.distribution import Coverage, Distribution, Outcomes
from ..inference.exact import Exact
from ..inference.sample_space import SIZE, SampleSpace
from ..inference.simulation import MAX_REPS, Simulation, simulate
from ..population.condition import MORE_THAN_ZERO, written
from ..population.generators import generator
from ..population.grid import Population, check_population
from ..population.neighborhoods import Neighborhood
from ..tables import Table
from .controls import Control
from .findings import Findings, check_one_unit
from .growth import Growth
from .sample import Sample
from .starts.base import Start
from .survey import Survey

Estimators: TypeAlias = tuple[type[Estimator], ...]


@dataclass(frozen=True, repr=False)
class Design(ABC):
    """A way to draw and grow a sample. A cell meets the condition if its count ≥ `threshold`."""

    threshold: float = field(default=1, kw_only=True)

    title: ClassVar[str]
    controls: ClassVar[tuple[Control, ...]]

    # What a design says.

    @abstractmethod
    def _estimators(self) -> Estimators:
        """The estimators that it offers."""

    @abstractmethod
    def _start(self, growth: Growth) -> Start:
        """Its rule for drawing initial units from `growth.population`. A nan cell is unseen."""

    @abstractmethod
    def _growth(self, population: Population) -> Growth:
        """Its rule for adding cells."""

    @abstractmethod
    def _check(self, population: Population) -> None:
        """Refuse a population that it does not fit."""

    # The same for every design.

    def __post_init__(self) -> None:
        for control in self.controls:
            object.__setattr__(self, control.name, control.check(getattr(self, control.name)))

    def __repr__(self) -> str:
        values = ((c.name, getattr(self, c.name)) for c in self.controls)
        values = ((k, written(v) if v == MORE_THAN_ZERO else v) for k, v in values)
        shown = (f"{k}={v:g}" if isinstance(v, float) else f"{k}={v!r}" for k, v in values)
        return f"{type(self).__name__}({', '.join(shown)})"

    @property
    def estimators(self) -> tuple[str, ...]:
        """The names of the estimators that this design has."""
        return tuple(kind.name for kind in self._estimators())

    def sample(
        self, population: Population, cells: Iterable[Cell] | None = None, *, rng: Seed = None
    ) -> Sample:
        """One sample: from the initial `cells` in the order chosen, or else at random.

        Too few cells give a sample that is not `complete` yet.
        """
        sample = take_sample(self, population, cells, rng)
        if sample.findings.to_visit:
            raise UnsurveyedError(sample.findings.to_visit)
        return sample

    def exact(self, population: Population) -> Exact:
        """True variances, expected size and inclusion probabilities, with no simulation."""
        return Exact(whole_space(self, population, "exact()"))

    def simulate(
        self,
        population: Population,
        reps: int = 10_000,
        *,
        rng: Seed = None,
        estimators: Iterable[str] | None = None,
    ) -> Simulation:
        """`reps` random samples. Naming only the `estimators` that you need saves time."""
        space, reps = whole_space(self, population, "simulate()"), whole("reps", reps, 1, MAX_REPS)
        return simulate(
            space, estimator_names(self, estimators), reps, generator(rng), estimators is None
        )

    def distribution(
        self, population: Population, estimator: str, *, reps: int = 20_000, rng: Seed = 0
    ) -> Distribution:
        """The sampling distribution of an estimator of the mean, or of the final "size".

        It is exact where that is feasible, and otherwise comes from `reps` simulated samples.
        """
        size = isinstance(estimator, str) and estimator.lower() == SIZE
        name = SIZE if size else estimator_name(estimator, self.estimators)
        outcomes = self._outcomes(population, name, False, reps, rng)
        return outcomes.distribution(name, population.size)

    def coverage(
        self,
        population: Population,
        estimator: str,
        level: float = 0.95,
        *,
        method: str = "normal",
        variance: str | None = None,
        groups: int | None = None,
        reps: int = 20_000,
        rng: Seed = 0,
    ) -> Coverage:
        """How often the "normal" or "log" interval holds the truth; exact where feasible."""
        name = estimator_name(estimator, self.estimators)
        if variance is None and groups is None:
            outcomes = self._outcomes(population, name, True, reps, rng)
        else:
            space = whole_space(self, population, "coverage()")
            check_one_unit(self, space.start)
            groups = None if groups is None else whole("groups", groups)
            outcomes = Outcomes.of_one_unit(space, name, variance, groups)
        return outcomes.coverage(name, population.total, level, method)

    def all_samples(
        self, population: Population, *, estimators: Iterable[str] | None = None
    ) -> Table:
        """Every sample of a small population, with its probability and its estimates of the mean.

        Where only Raj depends on order, orders are listed apart only if you name it.
        """
        space = whole_space(self, population, "all_samples()")
        names = estimator_names(self, estimators)
        if estimators is None and not space.start.keeps_order:
            names = tuple(name for name in names if not space[name].uses_order)
        return space.table(names, MAX_SAMPLES)

    def _outcomes(
        self, population: Population, name: str, with_variance: bool, reps: int, rng: Seed
    ) -> Outcomes:
        space = whole_space(self, population, "A sampling distribution")
        reps, random = whole("reps", reps, 1, MAX_REPS), generator(rng)
        try:
            return Outcomes.exact(space, name, MAX_SAMPLES, with_variance)
        except TooLargeError:
            return Outcomes.simulated(space, name, reps, random)


@dataclass(frozen=True, repr=False)
class NeighborDesign(Design):
    """A design in which a cell that meets the condition brings in its `neighborhood`."""

    neighborhood: Neighborhood = field(default="rook", kw_only=True)

    def _growth(self, population: Population) -> Growth:
        return Growth(population, self.threshold, self.neighborhood)


# For the rest of the package. They are functions, so that users see only a design's own methods.


def start_of(design: Design, population: Population) -> Start:
    return design._start(design._growth(population))


def sample_space(design: Design, population: Population) -> SampleSpace:
    return SampleSpace(start_of(design, population), design._estimators())


def whole_space(design: Design, population: Population, purpose: str) -> SampleSpace:
    """The sample space, on a population that has every count and that the design fits."""
    check_population(population).require_complete(purpose)
    check_fit(design, population)
    return sample_space(design, population)


def take_sample(
    design: Design,
    population: Population,
    cells: Any = None,
    rng: Seed = None,
    first: Sequence[Cell] = (),
) -> Sample:
    """`design.sample`, except that it stops short where counts are missing.

    A random sample keeps the draws in `first`, for as long as the rule allows them.
    """
    check_fit(design, population)
    if cells is not None and rng is not None:
        raise InputError("Both cells and rng were given. Choose the cells, or draw at random.")
    if cells is not None and (isinstance(cells, str) or not isinstance(cells, Iterable)):
        raise InputError(
            f"cells={brief(cells)}, but it must be a list such as [(0, 2), (5, 1)]. "
            "To draw at random from a seed, write rng=."
        )
    survey = Survey(start_of(design, population))
    with suppress(UnsurveyedError):
        if cells is None:
            survey.draw(generator(rng), [population.index_of(cell) for cell in first])
        else:
            for index in [population.index_of(cell) for cell in cells]:
                survey.choose(index)
    return Sample(design, Findings(survey, lambda seen: sample_space(design, seen)))


def with_draws(design: Design, count: int) -> Design:
    """The design that `count` clicks complete, if its size is free to follow them."""
    for control in design.controls:
        if control.other_draws is not None:
            size: dict[str, Any] = {control.name: count - control.other_draws}
            return dataclasses.replace(design, **size)
    return design


def estimator_names(design: Design, estimators: Iterable[str] | None) -> tuple[str, ...]:
    """The standard spellings of those asked for, or else all that the design has."""
    if estimators is None:
        return design.estimators
    single = isinstance(estimators, str) or not isinstance(estimators, Iterable)
    given = [estimators] if single else estimators
    return tuple(dict.fromkeys(estimator_name(name, design.estimators) for name in given))


def check_fit(design: Design, population: Population) -> None:
    design._check(check_population(population))


def check_design(design: Any) -> Design:
    if not isinstance(design, Design):
        raise InputError(
            f"{brief(design)} is not a design. Make one such as acs.SimpleRandom(n=10)."
        )
    return design


def check_at_most(name: str, value: int, most: int, fact: str, least: int = 1) -> None:
    """`fact` reads like "this layout has 20 strips"."""
    if value > most:
        raise InputError(f"{name}={value}, but {fact}. Choose {name} from {least} to {most}.")


def check_cells(name: str, value: int, population: Population) -> None:
    check_at_most(
        name, value, population.size, f"the population has {plural(population.size, 'cell')}"
    )
