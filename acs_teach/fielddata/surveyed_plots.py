"""What `read_plots` gives."""

from collections.abc import Callable
from typing import NamedTuple

from ..estimators.estimate import Estimate, attempt, estimate_table
from ..estimators.measurements import Measurements, linear_names
from ..estimators.ratio import Ratio
from ..population.measure import Measure
from ..tables import Table, Tabular


class Reading(NamedTuple):
    """A survey as understood. `plots` has a row for each, and `networks` one for each found."""

    estimate: Callable[[str], Estimate]
    measurements: Measurements
    estimators: tuple[str, ...]
    design: str
    cells: int
    n: int
    plots: Table
    networks: Table


class SurveyedPlots(Tabular):
    """A finished survey: the result of `read_plots`.

    Attributes
    ----------
    size, n : int
        The number of surveyed plots in the file, and the number of initial draws.
    design : str
        The design by which it is analyzed.
    estimators : tuple of str
        Those that the file allows. Raj needs the draw order, and Rao–Blackwell every plot.
    variables : tuple of str
        The second variables that were read.
    notes : list of str
        How the file was read.
    """

    def __init__(self, reading: Reading, notes: list[str]) -> None:
        self._reading, self.notes = reading, notes
        self.size, self.n = len(reading.plots), reading.n
        self.design, self.estimators = reading.design, reading.estimators
        self.variables = tuple(reading.measurements.variables)

    def estimate(
        self, name: str, *, of: str | None = None, detection: float | str | None = None
    ) -> Estimate:
        r"""Give one estimator's result.

        Parameters
        ----------
        name : str
            One of `estimators`.
        of : str, optional
            One of `variables`, to estimate in place of the counts.
        detection : float or str, optional
            The known chance of detecting each individual, or the variable that holds each plot's.

        Returns
        -------
        Estimate
            Its `note` names the design, if that had to be assumed.

        Examples
        --------
        >>> import acs_teach as acs
        >>> file = b"x,y,count,initial\n10,10,4,1\n11,10,2,0"
        >>> acs.read_plots(file, cells=400, absent="zero", n=20).estimate("HH").total
        60.0
        """
        if measure := Measure(of, None, detection):
            return self._reading.measurements.estimate(name, measure)
        return self._reading.estimate(name)

    def ratio(
        self, name: str, *, to: str, of: str | None = None, known_total: float | None = None
    ) -> Ratio:
        r"""Estimate the ratio of one total to another.

        Parameters
        ----------
        name, to, of, known_total
            As in `Sample.ratio`.

        Returns
        -------
        Ratio

        Examples
        --------
        >>> import acs_teach as acs
        >>> file = b"x,y,count,cover,initial\n1,1,0,1,1\n5,1,3,5,1"
        >>> plots = acs.read_plots(file, cells=40, threshold=9, cell_size=1, variables=["cover"])
        >>> plots.ratio("HH", to="cover", known_total=100).total
        50.0
        """
        return self._reading.measurements.ratio(name, Measure(of, to), known_total)

    def estimates(self) -> Table:
        r"""Give the result of every estimator that the file allows.

        Returns
        -------
        Table
            With the design in its last column.

        Examples
        --------
        >>> import acs_teach as acs
        >>> file = b"x,y,count,initial\n10,10,4,1\n11,10,2,0"
        >>> acs.read_plots(file, cells=400, absent="zero", n=20).estimates()["estimator"]
        ['t1', 'HH', 'HT']
        """
        estimates = [attempt(self.estimate, name, self._reading.cells) for name in self.estimators]
        table = estimate_table(estimates)
        rows = [(*row, self.design) for row in table.rows]
        return Table((*table.columns, "design"), rows, survey_headline(self), table.notes)

    def _table(self) -> Table:
        return self._reading.plots

    def _summary(self) -> Table:
        networks = self._reading.networks
        return Table(networks.columns, networks.rows, survey_headline(self), self.notes)


def measured_estimates(survey: SurveyedPlots, measure: Measure) -> list[Estimate]:
    """Those of every estimator that serves the measure."""
    measurements = survey._reading.measurements
    names = linear_names(measurements.kinds, measure)
    return [measurements.estimate(name, measure) for name in names]


def survey_headline(survey: SurveyedPlots) -> str:
    roles, cells = survey._reading.plots["role"], survey._reading.cells
    parts = (f"{roles.count(role):,} {role}" for role in ("initial", "added", "edge"))
    return (
        f"This survey: {', '.join(parts)} ({survey.size:,} listed, in an area of {cells:,} plots)"
    )
