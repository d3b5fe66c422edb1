"""The few facts that each design must say, and the samples that follow from them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar, TypeAlias

from ..arrays import Cell, Seed, generator
from ..errors import InputError, UnsurveyedError, brief
from ..estimators import Estimator, Offered, estimator_name
from ..estimators.measurements import linear_name, linear_names
from ..inference.measured import RatioSpace
from ..inference.sample_space import SampleSpace
from ..population.condition import MORE_THAN_ZERO, written
from ..population.grid import Population, check_population
from ..population.measure import Measure, Measured, column, measure_of, require_measured
from .controls import Control
from .findings import Findings
from .growth import Growth
from .proved import check_links, withheld
from .sample import Sample
from .starts.base import Start
from .survey import Survey
from .thinned import ThinnedSpace

Estimators: TypeAlias = tuple[type[Estimator], ...]


@dataclass(frozen=True, repr=False)
class Rule(ABC):
    """What a design says. `Design` adds what users do with it."""

    threshold: float = field(default=1, kw_only=True)

    title: ClassVar[str]
    question: ClassVar[str]  # the one of `SURVEY_QUESTIONS` that it answers,
    summary: ClassVar[str]  # and its answer in a sentence
    controls: ClassVar[tuple[Control, ...]]
    home: ClassVar[str] = "teal"  # a bundled population that it fits, for a page to fall back on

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

    def _known_beforehand(self) -> tuple[str, ...]:
        """The variables that its rule reads in every cell. Others are seen only where observed."""
        return ()

    def _wanted(self) -> str:
        """What a crew brings back from the cells that it is sent to."""
        return "counts"

    # The same for every design.

    def __post_init__(self) -> None:
        for control in self.controls:
            object.__setattr__(self, control.name, control.check(getattr(self, control.name)))

    def __repr__(self) -> str:
        values = ((c.name, getattr(self, c.name)) for c in self.controls if c.is_stated(self))
        values = ((k, written(v) if v == MORE_THAN_ZERO else v) for k, v in values)
        shown = (f"{k}={v:g}" if isinstance(v, float) else f"{k}={v!r}" for k, v in values)
        return f"{type(self).__name__}({', '.join(shown)})"

    @property
    def estimators(self) -> tuple[str, ...]:
        """The names of the estimators that this design has."""
        names = tuple(kind.name for kind in self._estimators())
        return Offered(names, why) if (why := withheld(self, self._estimators())) else names


# For the rest of the package. They are functions, so that users see only a design's own methods.


def start_of(design: Rule, population: Population) -> Start:
    return design._start(design._growth(population))


def sample_space(design: Rule, population: Population) -> SampleSpace:
    measure = measure_of(population)
    names = measured_names(design, None, measure)

    def lay_on(some: Population) -> SampleSpace:
        return SampleSpace(start_of(design, some), design._estimators(), names)

    if measure.detection is not None:
        return ThinnedSpace(lay_on(population), lay_on, measure)
    if measure.to is None:
        return lay_on(population)
    x = column(population, measure.to)
    return RatioSpace(lay_on(population), lambda values: lay_on(Measured(population, values)), x)


def whole_space(design: Rule, population: Population, purpose: str) -> SampleSpace:
    """The sample space, on a population that has every count and that the design fits."""
    check_population(population).require_complete(purpose)
    check_fit(design, population)
    require_variables(design, population)
    return sample_space(design, population)


def require_variables(design: Rule, population: Population) -> None:
    """Refuse a population that lacks, in any cell, a variable that the design searches by."""
    for control in design.controls:
        if control.kind == "variable":
            require_measured(population, getattr(design, control.name))


def take_sample(
    design: Rule,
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
    known = design._known_beforehand()
    return Sample(design, Findings(survey, partial(sample_space, design), known))


def estimator_names(design: Rule, estimators: Iterable[Any] | None) -> tuple[str, ...]:
    """The standard spellings of those asked for, or else all that the design has."""
    if estimators is None:
        return design.estimators
    single = isinstance(estimators, str) or not isinstance(estimators, Iterable)
    given = [estimators] if single else estimators
    return tuple(dict.fromkeys(estimator_name(name, design.estimators, own=True) for name in given))


def measured_names(design: Rule, estimators: Any, measure: Measure) -> tuple[str, ...]:
    """`estimator_names`, among those that serve a measure."""
    names = estimator_names(design, estimators)
    if not measure:
        return names
    kinds = [kind for kind in design._estimators() if kind.name in design.estimators]
    if estimators is None:
        return linear_names(kinds, measure)
    return tuple(linear_name(kinds, name, measure) for name in names)


def check_fit(design: Rule, population: Population) -> None:
    check_links(design, check_population(population))
    design._check(population)
