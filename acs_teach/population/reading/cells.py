"""From a list of cells or points to a grid."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...errors import InputError, plural
from ..grid import Population, check_shape
from .ambiguity import Ambiguity, AmbiguousError
from .options import FORMS, MEANINGS, labeled
from .records import Records

_SLACK = 0.02  # of a cell, for coordinates that were rounded
FAR_APART = (
    "Use larger cells. If the file holds only the plots of a survey, analyze it as surveyed "
    "plots (acs.read_plots), which needs no grid."
)


def read_records(records: Records, name: str) -> Population:
    options = records.options
    columns, is_xy = records.position_columns()
    if len(columns) < 2:
        records.log.settle()
    positions = records.positions(columns, is_xy)
    if not is_xy:
        if options.cell_size is not None:
            raise InputError(
                "A cell size was given, but the file has rows and columns, not x and y. "
                "Leave it out; a population's coarsen() makes larger cells."
            )
        return _cells(records, _from_origin(records, positions), name)
    if _are_points(records, positions):
        return _points(records, positions, name)
    lattice = _lattice(positions, options.cell_size)
    if lattice is None:
        if options.cell_size is not None:
            raise InputError(
                f"The coordinates are not whole steps of {options.cell_size:g} apart. "
                "Correct the cell size, or read the file as points."
            )
        cause = "The spacing of the cells cannot be told from their coordinates."
        raise AmbiguousError(_ask_size(cause))
    places, (dx, dy) = lattice
    records.log.note(f"Each row is a cell; cells are {dx:g} apart in x and {dy:g} in y.")
    return _cells(records, np.column_stack([places[:, 1].max() - places[:, 1], places[:, 0]]), name)


def _ask_size(cause: str) -> Ambiguity:
    return Ambiguity("cell_size", cause, "How long is a cell's side, in the units of x and y?")


def _are_points(records: Records, xy: Floats) -> bool:
    options = records.options
    if options.form or options.absent:
        return options.form == "points"
    if options.count is False or not (options.count or records.count_candidates()):
        return True
    lattice = _lattice(xy, options.cell_size)
    if lattice is None:
        return True
    span = (lattice[0].max(axis=0) + 1).prod()
    if options.cell_size or 2 * len(np.unique(lattice[0], axis=0)) >= span:
        return False
    cause = (
        "The coordinates would fill less than half of a regular grid. (If these are the plots of "
        "an adaptive survey, analyze them as surveyed plots, not as a population.)"
    )
    raise AmbiguousError(Ambiguity("form", cause, "What does the file hold?", labeled(FORMS)[1:]))


def _lattice(xy: Floats, size: float | None) -> tuple[Floats, list[float]] | None:
    """Each position in whole steps from the lower left, and the steps, if they are regular."""
    xy = xy - xy.min(axis=0)
    gaps = [np.diff(np.unique(axis.round(9))) for axis in xy.T]
    least = min((float(gap.min()) for gap in gaps if len(gap)), default=1.0)
    own = [float(gap.min()) if len(gap) else least for gap in gaps]
    # Cells are taken to be oblong only if no row or column is skipped, or squares do not fit.
    unbroken = all(gap.max() < 1.5 * gap.min() for gap in gaps if len(gap))
    for guess in [[size, size]] if size else [own] if unbroken else [[least, least], own]:
        steps = list(guess)
        for axis, gap in enumerate(gaps):
            if not size and len(gap) and (count := np.round(gap / guess[axis]).sum()):
                steps[axis] = float(gap.sum() / count)
        places = xy / steps
        if np.abs(places - places.round()).max() <= _SLACK and np.allclose(steps, guess, _SLACK, 0):
            return places.round(), steps
    return None


def _from_origin(records: Records, places: Floats) -> Floats:
    origin, low = records.options.origin, places.min(axis=0)
    if origin == 1 and low.min() == 0:
        raise InputError("The file has a row or column 0, so they cannot be numbered from 1.")
    if origin is None:
        origin = int(low.min() > 0)
        # From 0, a file that starts at (1, 1) would have to leave out a whole row and column.
        if origin and len(np.unique(places, axis=0)) < places.max(axis=0).prod():
            cause = "The file has no row 0 or column 0, and does not list every cell."
            choices = (("From 0", 0), ("From 1", 1))
            records.log.ask(Ambiguity("origin", cause, "How are they numbered?", choices))
    records.log.note(f"Each row is a cell. The file numbers rows and columns from {origin}.")
    return places - origin


def _cells(records: Records, places: Floats, name: str) -> Population:
    log, meaning = records.log, records.options.absent
    rows, columns = (places.max(axis=0) + 1).tolist()
    check_shape(rows, columns, FAR_APART)
    shape = int(rows), int(columns)
    values, within = np.zeros(len(places)), np.ones(len(places), bool)
    if (column := records.count_column()) is not None:
        values = records.raw.numbers(records.rows, [column], counts=True).ravel()
        within = records.raw.fill_blanks(values, records.rows, [column])
    cell = (places @ (columns, 1)).astype(np.intp)
    first, _, values = records.merge(cell, values)
    if missing := shape[0] * shape[1] - len(first):
        cause = (
            f"The cells span {shape[0]:,} × {shape[1]:,}, and {missing:,} of those "
            f"{'is' if missing == 1 else 'are'} not in the file"
        )
        if meaning is None:
            log.ask(Ambiguity("absent", f"{cause}.", "What does that mean?", labeled(MEANINGS)))
        else:
            log.note(
                f"{cause}: taken as {MEANINGS[meaning]}. The grid ends at the last cell listed."
            )
    log.settle()
    counts = np.full(shape, np.nan if meaning == "unsurveyed" else 0.0)
    inside = np.full(shape, meaning != "outside")
    counts.flat[cell[first]] = values
    inside.flat[cell[first]] = within.all() | ~np.isnan(values)
    return Population(counts, inside=inside, name=name)


def _points(records: Records, xy: Floats, name: str) -> Population:
    size, weights = records.options.cell_size, np.ones(len(xy))
    if size is None:
        width, height = np.ptp(xy, axis=0)
        spread = f"{plural(len(xy), 'point')}, spread over {width:,g} by {height:,g}"
        records.log.ask(_ask_size(f"The file holds {spread}, to be counted in square cells."))
    if (column := records.count_column(points=True)) is not None:
        weights = records.raw.numbers(records.rows, [column], counts=True).ravel()
        records.raw.fill_blanks(weights, records.rows, [column])
    records.log.settle()
    assert size is not None
    unknown = np.isnan(weights)
    x, y = xy.T
    counts = Population.from_points(x, y, size, weights=np.nan_to_num(weights)).counts
    if unknown.any() and records.options.blank == "unsurveyed":
        counts = np.where(
            Population.from_points(x, y, size, weights=unknown).counts, np.nan, counts
        )
    records.log.note(
        f"Counted {plural(len(xy), 'point')} in square cells of side {size:g}. "
        "The study area is the rectangle that just holds them."
    )
    return Population(counts, name=name)
