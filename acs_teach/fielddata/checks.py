"""Reading a file of surveyed plots, and checking that it is a whole adaptive cluster sample."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError, plural, real, whole
from ..estimators import RAO_BLACKWELL
from ..estimators.base import Estimator
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..estimators.initial_sample import InitialSample
from ..estimators.raj import Raj
from ..population.neighborhoods import Neighborhood, check_neighborhood, offsets
from ..population.networks import Networks
from ..population.reading.ambiguity import Ambiguity, listed
from ..population.reading.limits import Source, contents
from ..population.reading.options import ReadOptions
from ..population.reading.raw_table import RawTable
from ..population.reading.surveyed_plots import PlotFile
from ..tables import Table
from .scattered import Scattered
from .surveyed_plots import SurveyedPlots

MAX_AREA = 10**10  # cells; beyond it, rounding shows in HT's variance estimate
MAX_INITIAL = 1_000_000
_ABSENT = (
    ("They lie outside the study area", "outside"),
    ("They were surveyed and empty: empty plots are not listed", "zero"),
    ("They were never surveyed", "unsurveyed"),
)


def read_plots(
    source: Source,
    *,
    cells: int | None = None,
    threshold: float = 1,
    neighborhood: Neighborhood = "rook",
    count: str | None = None,
    initial: str | None = None,
    x: str | None = None,
    y: str | None = None,
    cell_size: float | None = None,
    blank: str | None = None,
    absent: str | None = None,
    n: int | None = None,
    duplicates: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> SurveyedPlots:
    """A finished survey, from a file with a row for each surveyed plot, however far apart.

    The initial plots must be a simple random sample, without replacement, of the study area's
    `cells`. The file gives x and y (or row and column), a count, and a mark for the initial plots.
    Whatever is missing is named in one error.

    Parameters
    ----------
    cells : int
        How many plots the whole study area would hold.
    threshold, neighborhood
        The rule by which plots were added.
    count, initial, x, y : str
        The names of those columns.
    cell_size : float
        The distance between neighbors; by default, that between the two closest plots.
    absent : "outside" or "zero"
        Why neighbors that the rule demands are not in the file. "zero" means that empty plots
        were left out, and then `n` must give the number of initial plots, empty ones included.
    blank, duplicates, sheet, decimal, encoding
        As in `read_population`.
    """
    threshold = real("threshold", threshold, infinite=True)
    steps = offsets(check_neighborhood(neighborhood))
    cells = None if cells is None else whole("cells", cells, 1, MAX_AREA)
    n = None if n is None else whole("n", n, 1, MAX_INITIAL)
    options = ReadOptions(
        count=count,
        initial=initial,
        x=x,
        y=y,
        cell_size=cell_size,
        blank=blank,
        absent=absent,
        duplicates=duplicates,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
    )
    file = PlotFile(RawTable(contents(source)[0], options))
    log, counts, marked = file.log, file.counts, file.initial
    if cells is None:
        cause = "The file cannot tell the size of the study area."
        log.ask(Ambiguity("cells", cause, "How many plots would it hold in all, surveyed or not?"))
    ground = Scattered(file.positions, file.is_xy, options.cell_size, steps)
    if file.is_xy:
        how = "" if options.cell_size else ", the distance between the two closest"
        log.note(f"Neighboring plots are {ground.cell_size:g} apart{how}.")
    if counts is None:
        _foresee_gaps(file, ground, threshold)
    else:
        _check_gaps(file, ground, counts, threshold)
    if options.absent == "zero" and n is None:
        cause = "The estimates depend on the empty initial plots too."
        log.ask(Ambiguity("n", cause, "How many initial plots were there, empty ones included?"))
    if counts is not None and marked is not None:
        _check_reached(file, ground, counts, marked, threshold)
    log.settle()
    assert cells is not None and counts is not None and marked is not None
    return _analysis(file, ground, counts, marked, threshold, cells, n)


def _named(places: Floats) -> str:
    pairs = [f"({a:.12g}, {b:.12g})" for a, b in places[:12].tolist()]
    return listed(pairs, 12, total=len(places))


def _ask_absent(file: PlotFile, cause: str) -> None:
    cause += " If empty plots were left out, the number of initial plots is needed too."
    file.log.ask(Ambiguity("absent", cause, "Why are they missing?", _ABSENT))


def _foresee_gaps(file: PlotFile, ground: Scattered, threshold: float) -> None:
    """Ask now about missing neighbors, if every choice of count column would lead to that."""
    hot = [np.flatnonzero(counts >= threshold) for counts in file.possible_counts()]
    gaps = [ground.missing(plots) for plots in hot if len(plots)]
    if file.options.absent is None and gaps and all(map(len, gaps)):
        most = max(gaps, key=len)
        _ask_absent(
            file,
            "Whichever column holds the counts, plots that meet the condition have neighbors that "
            f"are not in the file: up to {len(most):,}, such as {_named(most[:3])}.",
        )


def _check_gaps(file: PlotFile, ground: Scattered, counts: Floats, threshold: float) -> None:
    options, hot = file.options, np.flatnonzero(counts >= threshold)
    axes = "x, y" if file.is_xy else "row, column"
    if len(gaps := ground.missing(hot)):
        amount = plural(len(gaps), "neighbor")
        at = f"({axes}) = {_named(gaps)}"
        cause = f"The file lacks {amount} of plots that meet the condition, at {at}."
        if options.absent is None:
            _ask_absent(file, cause)
        elif options.absent == "unsurveyed" or (options.absent == "zero" and threshold <= 0):
            file.log.fault(f"{cause} The survey is not complete: count them, and add them to it.")
        else:
            meaning = "empty" if options.absent == "zero" else "outside the study area"
            file.log.note(f"Taken as {meaning}: {amount} not in the file.")
    needed = np.zeros(len(counts), bool) if file.initial is None else file.initial.copy()
    if options.blank == "unsurveyed":
        needed[ground.pairs(hot)[1]] = True
    if options.blank and len(uncounted := file.positions[needed & np.isnan(counts)]):
        file.log.fault(
            f"The sample needs a count for ({axes}) = {_named(uncounted)}. "
            "Initial plots need one, as do the neighbors of plots that meet the condition."
        )


def _check_reached(
    file: PlotFile, ground: Scattered, counts: Floats, marked: Mask, threshold: float
) -> None:
    if not marked.any():
        file.log.fault("No plot is marked as initial. Mark those that were drawn at random.")
        return
    networks = Networks(np.nan_to_num(counts), counts >= threshold, ground)
    reached = marked | np.isnan(counts)
    reached[networks.clusters[np.unique(networks.label[marked])].indices] = True
    if not reached.all() and (file.options.blank or not np.isnan(counts).any()):
        file.log.fault(
            f"No initial plot leads to {plural(int((~reached).sum()), 'plot')} in the file: "
            f"{_named(file.positions[~reached])}. Check the threshold ({threshold:g}), the "
            "neighborhood, the cell size and the marks, or take those plots out."
        )


def _draw_order(file: PlotFile, plots: Ints, unlisted: Ints) -> Ints:
    """The initial plots in the order drawn. Empty ones that are not listed fill the gaps."""
    draws = np.concatenate([plots, unlisted])
    if file.draws is None:
        return draws
    numbers, every = file.draws[plots], np.arange(1, len(draws) + 1)
    if len(np.intersect1d(numbers, every)) < len(plots):
        raise InputError(
            f"The draw column must give each initial plot its own number from 1 to {len(draws):,}. "
            "Only a simple random start without replacement can be analyzed from its plots; "
            "if this was one, correct that column or take it out."
        )
    return draws[np.argsort(np.concatenate([numbers, np.setdiff1d(every, numbers)]))]


def _analysis(
    file: PlotFile,
    ground: Scattered,
    counts: Floats,
    marked: Mask,
    threshold: float,
    cells: int,
    n: int | None,
) -> SurveyedPlots:
    log, counted, listed_n = file.log, ~np.isnan(counts), int(marked.sum())
    sparse = file.options.absent == "zero"
    if n is not None and (n < listed_n or (n > listed_n and not (sparse and threshold > 0))):
        raise InputError(
            f"n={n}, but the file marks {plural(listed_n, 'initial plot')}. n can be larger only "
            "if empty plots are not listed, and never smaller."
        )
    size, extra = int(counted.sum()), (n or listed_n) - listed_n
    if cells < size + extra:
        raise InputError(
            f"cells={cells}, but the survey alone covers {plural(size + extra, 'plot')}. "
            "Give the number of plots that the whole study area would hold."
        )
    renumbered = np.cumsum(counted) - 1
    draws = _draw_order(file, np.flatnonzero(marked), len(counts) + np.arange(extra))
    draws = np.append(renumbered, size + np.arange(extra))[draws]
    y = np.append(counts[counted], np.zeros(extra))
    networks = Networks(y, y >= threshold, ground.among(counted))

    estimators: list[type[Estimator]]
    estimators = [
        InitialSample,
        HansenHurwitz,
        HorvitzThompson,
        *([] if file.draws is None else [Raj]),
    ]
    if sparse:
        log.note("The Rao–Blackwell estimators need every plot, and empty ones are not listed.")
    else:
        estimators += RAO_BLACKWELL
    positions = file.positions[counted]
    places = (
        Table(("x", "y"), positions.tolist())
        if file.is_xy
        else Table(("row", "column"), positions.astype(int).tolist())
    )
    return SurveyedPlots(places, networks, draws, cells, estimators, log.notes)
