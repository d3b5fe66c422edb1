"""What lies behind a `Sample`, for the rest of the package. It sees only the observed cells."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from ..arrays import Cell, Ints, Mask, members, read_only
from ..errors import InputError
from ..estimators import Estimator
from ..estimators.estimate import Estimate
from ..estimators.kernels.final_sample import FinalSample
from ..inference.sample_space import SampleSpace
from ..population.grid import Population
from ..working import Taken, letter
from .starts.base import RuleMarks, Start
from .starts.simple import SimpleStart
from .survey import Survey


class Findings:
    """`lay_on` gives the design's sample space on a population.

    The variables named in `known` were known in every cell before the survey.
    """

    def __init__(
        self,
        survey: Survey,
        lay_on: Callable[[Population], SampleSpace],
        known: tuple[str, ...] = (),
    ) -> None:
        population, waves = survey.population, survey.waves()
        self.waves: Ints = read_only(waves.reshape(population.shape))
        observed, known = self.waves >= 0, tuple(name.lower() for name in known)
        variables = {
            name: grid if name.lower() in known else np.where(observed, grid, np.nan)
            for name, grid in population.variables.items()
        }
        #: The cells whose count was made. Only double sampling observes others.
        self.counted: Mask = observed
        if (cells := survey.start.counted(survey.draws)) is not None:
            self.counted = np.isin(np.arange(waves.size), cells).reshape(population.shape)
        counts = np.where(self.counted, population.counts, np.nan)
        self.seen = population.with_counts(counts, variables)
        self.cells, self.to_visit = survey.cells, survey.missing(waves)
        self.ended, self.status, self.gauge = survey.status()
        self.lay_on, self.space = lay_on, lay_on(self.seen)
        #: Of the variables that are known in every cell, as from a map.
        totals = ((name, float(grid.sum())) for name, grid in population.variables.items())
        self.known_totals = {name: total for name, total in totals if not np.isnan(total)}
        self.start: Start = self.space.start
        self._in_order = survey.draws
        #: The letters that cells' networks had earlier in a field survey. Set before any is read.
        self.earlier_letters: Mapping[Cell, int] = {}
        #: As the estimators take them.
        self.draws = self.start.arranged(self._in_order[None, :])[0]

    @property
    def is_one_unit(self) -> bool:
        return _is_one_unit(self.start)

    @cached_property
    def networks(self) -> FinalSample:
        return self.start.networks_after(self._in_order)

    @cached_property
    def marks(self) -> RuleMarks:
        return self.start.marks(self._in_order)

    @cached_property
    def found(self) -> Ints:
        """The networks that meet the condition, in the order found."""
        hit = members(self.networks.incidence.by_unit, self._in_order)[1]
        return np.array(list(dict.fromkeys(hit.tolist())), np.intp)

    @cached_property
    def network_map(self) -> Ints:
        """For each cell, the place of its network in `found`, or -1."""
        grid = np.full(self.waves.size, -1)
        position, cells = members(self.networks.members, self.found)
        grid[cells] = position
        return grid.reshape(self.waves.shape)

    @cached_property
    def letters(self) -> Ints:
        """For each network found, the place of its letter in the alphabet.

        A network keeps an earlier letter. Two that have met keep the first of theirs.
        """
        letters = np.full(len(self.found), -1)
        for cell, index in sorted(self.earlier_letters.items(), key=lambda item: item[1]):
            network = self.network_map[cell]
            if network >= 0 and letters[network] < 0 and index not in letters:
                letters[network] = index
        new = letters < 0
        letters[new] = letters.max(initial=-1) + 1 + np.arange(new.sum())
        return letters

    @cached_property
    def letter_map(self) -> Ints:
        """For each cell, the place of its network's letter in the alphabet, or -1."""
        return np.append(self.letters, -1)[self.network_map]

    def result(self, estimator: Estimator) -> Estimate:
        t_df = float(self.start.degrees_of_freedom(self.draws[None, :])[0])
        return estimator.result(self.draws, self.seen.size, self.start.caution, t_df)

    def taken(self) -> Taken:
        """The sample in the words of its working."""
        letters = {int(k): letter(i) for i, k in zip(self.letters, self.found, strict=True)}
        cells = self.start.cells_of(self.draws)
        places = [place(self.start, i, self.seen.cell_at(cell)) for i, cell in enumerate(cells)]
        return Taken(self.draws, places, self.start.noun, letters, self.seen, self.start.layout)


def _is_one_unit(start: Start) -> bool:
    """Whether the design draws a single primary unit, and nothing more."""
    return isinstance(start, SimpleStart) and start.layout is not None and start.n == 1


def check_one_unit(design: object, start: Start) -> None:
    if not _is_one_unit(start):
        raise InputError(
            "variance= and groups= are for a sample of one primary unit, but this is "
            f"{design!r}. Leave them out, or use PrimaryUnits with n=1."
        )


def place(start: Start, turn: int, cell: tuple[int, int]) -> str:
    """A draw in words: "(0, 2)", or "strip at (0, 2)"."""
    noun = start.choices(turn).noun
    return str(cell) if noun == "cell" else f"{noun} at {cell}"
