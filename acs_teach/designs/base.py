"""What every design can do, and the hooks through which each says how."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from ..arrays import Cell, Floats, Ints, Mask, Seed
from ..errors import InputError, TooLargeError, UnsurveyedError, brief, plural, whole
from ..estimators.estimate import Estimate, estimator_name
from ..inference.distribution import Coverage, Distribution, Outcomes
from ..inference.exact import Exact
from ..inference.listing import MAX_SAMPLES
from ..inference.plan import SIZE
from ..inference.simulation import MAX_REPS, Simulation, simulate
from ..population.generators import generator
from ..population.grid import Population, check_population
from ..population.layouts import Partition
from ..tables import Table
from .controls import Control
from .plans.working import ExplainedPlan, Step
from .sample import Sample
from .survey import Closed, Status, Survey


@dataclass(frozen=True, repr=False)
class Design(ABC):
    """A way to draw and grow a sample. A cell meets the condition if its count ≥ `threshold`."""

    threshold: float = field(default=1, kw_only=True)

    _title: ClassVar[str]
    _controls: ClassVar[tuple[Control, ...]]

    def __post_init__(self) -> None:
        for control in self._controls:
            object.__setattr__(self, control.name, control.check(getattr(self, control.name)))

    def __repr__(self) -> str:
        values = ((c.name, getattr(self, c.name)) for c in self._controls)
        shown = (f"{k}={v:g}" if isinstance(v, float) else f"{k}={v!r}" for k, v in values)
        return f"{type(self).__name__}({', '.join(shown)})"

    @property
    @abstractmethod
    def estimators(self) -> tuple[str, ...]:
        """The names of the estimators that this design has."""

    def sample(
        self, population: Population, cells: Iterable[Cell] | None = None, *, rng: Seed = None
    ) -> Sample:
        """One sample: from the initial `cells` in the order chosen, or else at random.

        Too few cells give a sample that is not `complete` yet.
        """
        sample = self._sample(population, cells, rng)
        if sample._to_visit:
            raise UnsurveyedError(sample._to_visit)
        return sample

    def exact(self, population: Population) -> Exact:
        """True variances, expected size and inclusion probabilities, with no simulation."""
        return Exact(self._whole(population, "exact()"), self.estimators)

    def simulate(
        self,
        population: Population,
        reps: int = 10_000,
        *,
        rng: Seed = None,
        estimators: Iterable[str] | None = None,
    ) -> Simulation:
        """`reps` random samples. Naming only the `estimators` that you need saves time."""
        plan, reps = self._whole(population, "simulate()"), whole("reps", reps, 1, MAX_REPS)
        return simulate(plan, self._names(estimators), reps, generator(rng), estimators is None)

    def distribution(
        self, population: Population, estimator: str, *, reps: int = 20_000, rng: Seed = 0
    ) -> Distribution:
        """The sampling distribution of an estimator of the mean, or of the final "size".

        It is exact where that is feasible, and otherwise comes from `reps` simulated samples.
        """
        size = isinstance(estimator, str) and estimator.lower() == SIZE
        name = SIZE if size else estimator_name(estimator, self.estimators)
        outcomes = self._outcomes(population, name, False, reps, rng)
        return Distribution._of(name, outcomes, population.size)

    def coverage(
        self,
        population: Population,
        estimator: str,
        level: float = 0.95,
        *,
        method: str = "normal",
        reps: int = 20_000,
        rng: Seed = 0,
    ) -> Coverage:
        """How often the "normal" or "log" interval holds the truth; exact where feasible."""
        name = estimator_name(estimator, self.estimators)
        outcomes = self._outcomes(population, name, True, reps, rng)
        return Coverage._of(name, outcomes, population.total, level, method)

    def all_samples(
        self, population: Population, *, estimators: Iterable[str] | None = None
    ) -> Table:
        """Every sample of a small population, with its probability and its estimates of the mean.

        Where only Raj depends on order, orders are listed apart only if you name it.
        """
        plan, names = self._whole(population, "all_samples()"), self._names(estimators)
        if estimators is None and "HT" in names:
            names = tuple(name for name in names if name != "Raj")
        draws, chance = plan.listing("Raj" in names, MAX_SAMPLES)
        cells = [[population.cell_at(i) for i in plan.decode(row)] for row in draws]
        sizes = plan.evaluate(SIZE, draws).total.astype(int).tolist()
        means = [(plan.evaluate(name, draws).total / population.size).tolist() for name in names]
        rows = zip(cells, chance.tolist(), sizes, *means, strict=True)
        title = f"All {plural(len(draws), 'possible sample')}"
        return Table(("cells", "probability", "size", *names), rows, title)

    # What a design must say.

    @abstractmethod
    def _plan(self, population: Population) -> ExplainedPlan:
        """The design laid on a population, for batches of samples. A nan cell is unseen."""

    @abstractmethod
    def _status(self, survey: Survey) -> Status:
        """Whether the sample is complete, and what to tell the person taking it."""

    @abstractmethod
    def _closed(self, survey: Survey) -> list[Closed]:
        """The cells that cannot be drawn next."""

    @abstractmethod
    def _grow(self, population: Population, cells: Ints, waves: Ints) -> None:
        """Write into `waves` the wave in which each new cell is observed, from these draws."""

    # What a design may say.

    def _check(self, population: Population) -> None:  # noqa: B027
        """Refuse a population that the design does not fit."""

    def _chances(self, survey: Survey) -> Floats | Mask:
        """Each cell's relative chance of being the next draw."""
        return self._open(survey)

    def _draw(self, survey: Survey, rng: np.random.Generator) -> None:
        while not self._status(survey).complete:
            running = np.cumsum(self._chances(survey))
            survey.cells.append(int(np.searchsorted(running, rng.random() * running[-1], "right")))

    def _with_draws(self, count: int) -> Self:
        """The design that `count` clicks complete, if its size is free to follow them."""
        return self

    def _unit(self, population: Population, cell: int, draw: int) -> Ints:
        """The cells that would make the same choice as `cell` does at this draw."""
        return np.array([cell])

    def _units(self, population: Population) -> Partition | None:
        """The primary units or strata to draw on a map."""
        return None

    @property
    def _repeats(self) -> bool:
        """Whether the same draw can be made twice."""
        return False

    def _window(self) -> int:
        """How many steps around a drawn cell its window reaches."""
        return 0

    def _click(self, draws: int) -> str:
        """What the next click chooses."""
        return "cell"

    def _bias(self, name: str) -> str:
        """Why an estimator is biased, if it is."""
        return ""

    def _variance_note(self, name: str, missing: bool) -> str:
        """Why a variance estimate is missing, or what is wrong with one that is not."""
        return "One draw gives no unbiased estimate of the variance." if missing else ""

    def _refines(self, name: str) -> bool:
        """Whether `_refine` applies to an estimator."""
        return False

    def _refine(self, sample: Sample, estimate: Estimate, **options: Any) -> tuple[Estimate, Step]:
        """The estimate with another variance estimator, and its working."""
        raise InputError(
            f"variance= and groups= are for a sample of one primary unit, but this is {self!r}. "
            "Leave them out, or use PrimaryUnits with n=1."
        )

    # The same for every design.

    def _replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def _names(self, estimators: Iterable[str] | None) -> tuple[str, ...]:
        if estimators is None:
            return self.estimators
        single = isinstance(estimators, str) or not isinstance(estimators, Iterable)
        given = [estimators] if single else estimators
        return tuple(dict.fromkeys(estimator_name(name, self.estimators) for name in given))

    def _whole(self, population: Population, purpose: str) -> ExplainedPlan:
        check_population(population).require_complete(purpose)
        self._check(population)
        return self._plan(population)

    def _outcomes(
        self, population: Population, name: str, with_variance: bool, reps: int, rng: Seed
    ) -> Outcomes:
        plan = self._whole(population, "A sampling distribution")
        reps, random = whole("reps", reps, 1, MAX_REPS), generator(rng)
        try:
            return Outcomes.exact(plan, name, MAX_SAMPLES, with_variance)
        except TooLargeError:
            return Outcomes.simulated(plan, name, reps, random)

    def _open(self, survey: Survey) -> Mask:
        allowed = survey.population.inside.ravel()
        for closed in self._closed(survey):
            allowed = allowed & ~closed.cells
        return allowed

    def _sample(
        self,
        population: Population,
        cells: Any = None,
        rng: Seed = None,
        first: Sequence[Cell] = (),
    ) -> Sample:
        """`sample`, except that it stops short where counts are missing.

        A random sample keeps the draws in `first`, for as long as the rule allows them.
        """
        self._check(check_population(population))
        if cells is not None and rng is not None:
            raise InputError("Both cells and rng were given. Choose the cells, or draw at random.")
        if cells is not None and (isinstance(cells, str) or not isinstance(cells, Iterable)):
            raise InputError(
                f"cells={brief(cells)}, but it must be a list such as [(0, 2), (5, 1)]. "
                "To draw at random from a seed, write rng=."
            )
        survey = Survey(population, lambda new, waves: self._grow(population, new, waves))
        try:
            if cells is None:
                self._resume(survey, [population.index_of(cell) for cell in first], generator(rng))
            else:
                for index in [population.index_of(cell) for cell in cells]:
                    self._admit(survey, index)
            status = self._status(survey)
        except UnsurveyedError:
            status = Status(False, "Count the cells still to visit.")
        return Sample(self, survey, status)

    def _resume(self, survey: Survey, first: list[int], rng: np.random.Generator) -> None:
        for index in first:
            if not self._status(survey).complete and self._open(survey)[index]:
                survey.cells.append(index)
                rng.random()  # the number that this draw used
        (Design._draw if survey.cells else type(self)._draw)(self, survey, rng)

    def _admit(self, survey: Survey, index: int) -> None:
        cell, status = survey.population.cell_at(index), self._status(survey)
        if status.complete:
            raise InputError(f"Cell {cell} is one draw too many. {status.text}")
        for closed in self._closed(survey):
            if closed.cells[index]:
                raise InputError(f"Cell {cell} {closed.reason}")
        survey.cells.append(index)


def check_design(design: Any) -> Design:
    if not isinstance(design, Design):
        raise InputError(
            f"{brief(design)} is not a design. Make one such as acs.SimpleRandom(n=10)."
        )
    return design


def check_fits(name: str, value: int, most: int, things: str, least: int = 1) -> None:
    """`things` reads like "this layout has 20 strips"."""
    if value > most:
        raise InputError(f"{name}={value}, but {things}. Choose {name} from {least} to {most}.")


def check_cells(name: str, value: int, population: Population) -> None:
    check_fits(
        name, value, population.size, f"the population has {plural(population.size, 'cell')}"
    )
