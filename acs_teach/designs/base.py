"""What every design can do. What each must say is in `rule`."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from ..arrays import Cell, Seed, generator
from ..errors import InputError, TooLargeError, UnsurveyedError, brief, whole
from ..estimators import estimator_name
from ..estimators.kernels.listing import MAX_SAMPLES
from ..estimators.own import NameOrFunction
from ..inference.distribution import Coverage, Distribution, Outcomes
from ..inference.exact import Exact
from ..inference.sample_space import SIZE
from ..inference.simulation import MAX_REPS, Simulation, simulate
from ..population.grid import Population
from ..population.measure import Measure, measure_of, measured
from ..population.neighborhoods import Neighborhood
from ..progress import progress
from ..tables import Table
from .findings import check_one_unit
from .growth import Growth
from .proved import check_proved
from .rule import (
    Rule,
    estimator_names,
    measured_names,
    take_sample,
    whole_space,
)
from .sample import Sample


@dataclass(frozen=True, repr=False)
class Design(Rule):
    """A way to draw and grow a sample. Every design has these methods.

    Attributes
    ----------
    threshold : float
        A cell meets the condition if its count is at least this.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.Inverse(k=2)
    >>> isinstance(design, acs.Design), design.estimators
    (True, ('Murthy',))
    """

    def sample(
        self, population: Population, cells: Iterable[Cell] | None = None, *, rng: Seed = None
    ) -> Sample:
        """Take one sample: from the initial cells that you choose, or else at random.

        Parameters
        ----------
        population : Population
            It needs counts only in the cells that the sample observes.
        cells : list of (row, column), optional
            The draws, in order. Too few give a sample that is not `complete` yet.
        rng : int or numpy.random.Generator, optional
            A seed, or the generator to draw from.

        Returns
        -------
        Sample
            What was observed, and its estimates.

        Raises
        ------
        UnsurveyedError
            If the sample calls for cells that have no count. The error lists them.

        Examples
        --------
        >>> import acs_teach as acs
        >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
        >>> acs.SimpleRandom(n=2, threshold=5).sample(line, [(0, 0), (0, 3)]).size
        4
        """
        sample = take_sample(self, population, cells, rng)
        if sample.findings.to_visit:
            raise UnsurveyedError(sample.findings.to_visit, self._wanted())
        return sample

    def exact(
        self, population: Population, *, of: str | None = None, to: str | None = None
    ) -> Exact:
        """Work out true variances, the expected size and inclusion probabilities.

        Parameters
        ----------
        population : Population
            With a count in every cell.
        of, to : str, optional
            As in `simulate`.

        Returns
        -------
        Exact
            By formula, or else by listing every sample. It never simulates.

        Examples
        --------
        >>> import acs_teach as acs
        >>> exact = acs.PrimaryUnits(acs.strips("vertical"), n=5).exact(acs.load("thompson1991"))
        >>> round(exact["HT"].var_mean, 4), round(exact["t1*"].var_mean, 4)
        (0.0838, 0.1353)
        """
        return Exact(whole_space(self, measured(population, Measure(of, to)), "exact()"))

    def simulate(
        self,
        population: Population,
        reps: int = 10_000,
        *,
        rng: Seed = None,
        estimators: Iterable[NameOrFunction] | None = None,
        of: str | None = None,
        to: str | None = None,
        detection: ArrayLike | str | None = None,
    ) -> Simulation:
        """Take many random samples.

        Parameters
        ----------
        population : Population
            With a count in every cell.
        reps : int
            The number of samples.
        rng : int or numpy.random.Generator, optional
            A seed, or the generator to draw from.
        estimators : list of str or function, optional
            By default, all. Naming only those that you need saves time.
        of : str, optional
            A second variable, whose total is estimated in place of the counts'.
        to : str, optional
            Estimate that total by its ratio to this variable, as `Sample.ratio` does.
        detection : float, array_like or str, optional
            Thin the population afresh for each sample, as `Population.thin` does, and correct the
            estimates for it.

        Returns
        -------
        Simulation
            Each sample's final size and estimates.

        Examples
        --------
        >>> import acs_teach as acs
        >>> simulation = acs.SimpleRandom(n=10).simulate(acs.load("teal"), 500, rng=1)
        >>> simulation["HT"].mean.shape
        (500,)
        """
        population = measured(population, Measure(of, to, detection))
        space, reps = whole_space(self, population, "simulate()"), whole("reps", reps, 1, MAX_REPS)
        names = measured_names(self, estimators, measure_of(population))
        return simulate(space, names, reps, generator(rng), estimators is None)

    def distribution(
        self,
        population: Population,
        estimator: NameOrFunction,
        *,
        reps: int = 20_000,
        rng: Seed = 0,
    ) -> Distribution:
        """Find the sampling distribution of an estimator of the mean, or of the final size.

        Parameters
        ----------
        population : Population
            With a count in every cell.
        estimator : str or function
            One of `estimators`, "size", or an estimator of your own.
        reps : int
            How many samples to simulate, if the exact terms are too many.
        rng : int or numpy.random.Generator
            The seed for that simulation.

        Returns
        -------
        Distribution
            Exact where that is feasible.

        Examples
        --------
        >>> import acs_teach as acs
        >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
        >>> hh = acs.SimpleRandom(n=2, threshold=5).distribution(line, "HH")
        >>> hh.is_exact, round(hh.mean, 1)
        (True, 202.6)
        """
        size = isinstance(estimator, str) and estimator.lower() == SIZE
        name = SIZE if size else estimator_name(estimator, self.estimators, own=True)
        outcomes = self._outcomes(population, name, False, reps, rng)
        return outcomes.distribution(name, population.size, None if size else population.mean)

    def coverage(
        self,
        population: Population,
        estimator: NameOrFunction,
        level: float = 0.95,
        *,
        method: str = "normal",
        variance: str | None = None,
        groups: int | None = None,
        reps: int = 20_000,
        rng: Seed = 0,
    ) -> Coverage:
        """Find how often a confidence interval holds the truth.

        Parameters
        ----------
        population : Population
            With a count in every cell.
        estimator : str or function
            One of `estimators`, or an estimator of your own.
        level : float
            What the interval claims, between 0 and 1.
        method : {"normal", "log", "t"}
            As in `Estimate.confidence_interval`.
        variance : {"split", "paired"}, optional
            For one primary unit, as in `Sample.estimate`.
        groups : int, optional
            The number of groups for that variance.
        reps : int
            How many samples to simulate, if the exact terms are too many.
        rng : int or numpy.random.Generator
            The seed for that simulation.

        Returns
        -------
        Coverage
            Exact where that is feasible.

        Examples
        --------
        >>> import acs_teach as acs
        >>> round(acs.SimpleRandom(n=10).coverage(acs.load("teal"), "HH").covered, 3)
        0.305
        """
        name = estimator_name(estimator, self.estimators, own=True)
        if variance is None and groups is None:
            outcomes = self._outcomes(population, name, True, reps, rng)
        else:
            space = whole_space(self, population, "coverage()")
            check_one_unit(self, space.start)
            groups = None if groups is None else whole("groups", groups)
            outcomes = Outcomes.of_one_unit(space, name, variance, groups)
        return outcomes.coverage(name, population.total, level, method)

    def all_samples(
        self, population: Population, *, estimators: Iterable[NameOrFunction] | None = None
    ) -> Table:
        """List every sample of a small population.

        Parameters
        ----------
        population : Population
            With a count in every cell.
        estimators : list of str or function, optional
            By default, all. But where only Raj depends on the order of the draws, it is left
            out, and orders are listed apart only if you name it.

        Returns
        -------
        Table
            Each sample's cells, probability, final size and estimates of the mean.

        Examples
        --------
        >>> import acs_teach as acs
        >>> table = acs.SimpleRandom(n=2, threshold=5).all_samples(acs.load("line5"))
        >>> len(table), table["probability"][0]
        (10, 0.1)
        """
        space = whole_space(self, population, "all_samples()")
        names = estimator_names(self, estimators)
        if estimators is None and not space.start.keeps_order:
            names = tuple(name for name in names if not space[name].uses_order)
        return space.table(names, MAX_SAMPLES)

    @progress("Finding the distribution")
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

    def __post_init__(self) -> None:
        super().__post_init__()
        check_proved(self)

    def _growth(self, population: Population) -> Growth:
        return Growth(population, self.threshold, self.neighborhood)


def with_draws(design: Design, count: int) -> Design:
    """The design that `count` clicks complete, if its size is free to follow them."""
    for control in design.controls:
        if control.other_draws is not None:
            size: dict[str, Any] = {control.name: count - control.other_draws}
            return dataclasses.replace(design, **size)
    return design


def check_design(design: Any) -> Design:
    if not isinstance(design, Design):
        cure = "Make one such as acs.SimpleRandom(n=10)."
        raise InputError(f"{brief(design)} is not a design. {cure}")
    return design
