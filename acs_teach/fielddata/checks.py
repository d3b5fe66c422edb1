"""Checking that the plots of a file are a whole adaptive cluster sample."""

import numpy as np

from ..arrays import Floats, Mask
from ..errors import plural
from ..population.condition import meets, written
from ..population.networks import Networks
from ..population.reading.ambiguity import Ambiguity, listed
from ..population.reading.surveyed_plots import PlotFile
from .scattered import Scattered

MAX_AREA = 10**10  # cells; beyond it, rounding shows in HT's variance estimate
MAX_INITIAL = 1_000_000
_ABSENT = (
    ("They lie outside the study area, or past a border where the search stopped", "outside"),
    ("They were surveyed and empty: empty plots are not listed", "zero"),
    ("They were never surveyed", "unsurveyed"),
)


def named(places: Floats) -> str:
    pairs = [f"({a:.12g}, {b:.12g})" for a, b in places[:12].tolist()]
    return listed(pairs, 12, total=len(places))


def _ask_absent(file: PlotFile, cause: str) -> None:
    cause += " If empty plots were left out, the number of initial plots is needed too."
    file.log.ask(Ambiguity("absent", cause, "Why are they missing?", _ABSENT))


def foresee_gaps(file: PlotFile, ground: Scattered, threshold: float) -> None:
    """Ask now about missing neighbors, if every choice of count column would lead to that."""
    hot = [np.flatnonzero(meets(counts, threshold)) for counts in file.possible_counts()]
    gaps = [file.as_written(ground.missing(plots)) for plots in hot if len(plots)]
    if file.options.absent is None and gaps and all(map(len, gaps)):
        most = max(gaps, key=len)
        _ask_absent(
            file,
            "Whichever column holds the counts, plots that meet the condition have neighbors that "
            f"are not in the file: up to {len(most):,}, such as {named(most[:3])}.",
        )


def check_gaps(file: PlotFile, ground: Scattered, counts: Floats, threshold: float) -> None:
    options, hot = file.options, np.flatnonzero(meets(counts, threshold))
    axes = "x, y" if file.is_xy else "row, column"
    if len(gaps := file.as_written(ground.missing(hot))):
        amount = plural(len(gaps), "neighbor")
        at = f"({axes}) = {named(gaps)}"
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
            f"The sample needs a count for ({axes}) = {named(uncounted)}. "
            "Initial plots need one, as do the neighbors of plots that meet the condition."
        )


def check_reached(
    file: PlotFile, ground: Scattered, counts: Floats, marked: Mask, threshold: float
) -> None:
    if not marked.any():
        file.log.fault("No plot is marked as initial. Mark those that were drawn at random.")
        return
    reached = reached_from(marked, counts, ground, threshold)
    if not reached.all() and (file.options.blank or not np.isnan(counts).any()):
        file.log.fault(
            f"No initial plot leads to {plural(int((~reached).sum()), 'plot')} in the file: "
            f"{named(file.positions[~reached])}. Check the threshold ({written(threshold)}), the "
            "neighborhood, the cell size and the marks, or take those plots out."
        )


def reached_from(marked: Mask, counts: Floats, ground: Scattered, threshold: float) -> Mask:
    """The plots that the marked ones lead to, and those with no count."""
    networks = Networks(np.nan_to_num(counts), meets(counts, threshold), ground)
    reached = marked | np.isnan(counts)
    reached[networks.clusters[np.unique(networks.label[marked])].indices] = True
    return reached
