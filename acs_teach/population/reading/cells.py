"""From a list of cells or points to a grid."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask
from ...errors import InputError, plural
from ..grid import Population
from ..grid_checks import check_shape
from .ambiguity import Ambiguity, AmbiguousError, listed
from .counts import candidates, count_column, point_weights, read_counts, yes_or_no
from .duplicates import merge
from .formats.occurrences import export_name, note_pitfalls
from .geography import note_real_shape, project, unwrap
from .options import FORMS, MEANINGS, labeled
from .positions import Positions
from .records import Records
from .selection import select
from .variable_columns import VariableColumns, of_exported_population

_SLACK = 0.02  # of a cell, for coordinates that were rounded
FAR_APART = (
    "Use larger cells. If the file holds only the plots of a survey, analyze it as surveyed "
    "plots (acs.read_plots), which needs no grid."
)


class Grids(NamedTuple):
    counts: Floats
    inside: Mask | None = None
    variables: dict[str, Floats] | None = None


def read_records(records: Records) -> Grids:
    others = VariableColumns(records, of_exported_population(records))
    grids = _read_records(records, others)
    others.offer()
    return grids


def _read_records(records: Records, variables: VariableColumns) -> Grids:
    options, log = records.options, records.log
    positions = Positions(records)
    others = select(records)
    if len(positions.columns) < 2:
        log.settle()
    positions.drop_unlocated()
    if positions.is_xy and _must_be_points(records):
        return _points(records, positions, positions.read(), variables)
    # A cell that is listed for another species was surveyed, and has none of this one.
    chosen = records.rows
    records.rows = sorted(chosen + positions.located(others))
    places, wanted = positions.read(), np.isin(records.rows, chosen)
    records.rows = chosen
    if not positions.is_xy:
        if options.cell_size is not None:
            raise InputError(
                "A cell size was given, but the file has rows and columns, not x and y. "
                "Leave it out; a population's coarsen() makes larger cells."
            )
        log.note("The file does not say how large a cell is.")
        return _cells(records, _from_origin(records, places), wanted, variables)
    if positions.in_degrees:
        places = unwrap(places, log)
    if _are_points(records, places):
        return _points(records, positions, places[wanted], variables)
    lattice = _lattice(places, options.cell_size)
    if lattice is None:
        if options.cell_size is not None:
            raise InputError(
                f"The coordinates are not whole steps of {options.cell_size:g} apart. "
                "Correct the cell size, or read the file as points."
            )
        cause = "The spacing of the cells cannot be told from their coordinates."
        raise AmbiguousError(_ask_size(cause))
    steps, (dx, dy) = lattice
    log.note(f"Each row is a cell; cells are {dx:g} apart in x and {dy:g} in y.")
    if positions.in_degrees:
        note_real_shape(places, dx, dy, log)
    from_top = np.column_stack([steps[:, 1].max() - steps[:, 1], steps[:, 0]])
    return _cells(records, from_top, wanted, variables)


def _ask_size(cause: str) -> Ambiguity:
    return Ambiguity("cell_size", cause, "How long is a cell's side, in the units of x and y?")


def _must_be_points(records: Records) -> bool:
    options = records.options
    if options.cell_meters and options.form == "cells":
        raise InputError("cell_meters counts points in cells. Leave it out, or the form.")
    if options.cell_meters or options.form or options.absent:
        return bool(options.cell_meters) or options.form == "points"
    return options.count is False or bool(export_name(records))


def _are_points(records: Records, xy: Floats) -> bool:
    options = records.options
    if options.form or options.absent:
        return False
    if not (options.count or candidates(records) or (yes_or_no(records) and not options.cell_size)):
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


def _cells(records: Records, places: Floats, wanted: Mask, variables: VariableColumns) -> Grids:
    """`wanted` marks the `places` of the records. The others are listed for another species."""
    log, options, meaning = records.log, records.options, records.options.absent
    rows, columns = (places.max(axis=0) + 1).tolist()
    check_shape(rows, columns, FAR_APART)
    shape = int(rows), int(columns)
    values, within = np.zeros(len(records.rows)), np.ones(len(records.rows), bool)
    or_points = bool(options.cell_size) and not (options.form or meaning)
    if (column := count_column(records, or_points=or_points)) is not None:
        values = read_counts(records, column, records.rows)
        within = records.raw.fill_blanks(values, records.rows, [column])
    every = (places @ (columns, 1)).astype(np.intp)
    cell = every[wanted]
    first, _, values = merge(records, cell, values)
    if len(empty := np.setdiff1d(every, cell)):
        log.note(f"Taken as 0: {plural(len(empty), 'cell')} listed only for other species.")
    if missing := shape[0] * shape[1] - len(first) - len(empty):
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
    grids = {name: np.full(shape, np.nan) for name in variables.names}
    for name, each in variables.merged(cell).items():
        grids[name].flat[cell[first]] = each
    if grids and (gaps := len(empty) + missing * (meaning == "zero")):
        log.warn(
            f"A count of 0 says nothing of {listed(variables.names)}, which is taken as not "
            f"measured in the {plural(gaps, 'cell')} with no row of their own."
        )
    log.settle()
    counts = np.full(shape, np.nan if meaning == "unsurveyed" else 0.0)
    inside = np.full(shape, meaning != "outside")
    counts.flat[cell[first]] = values
    inside.flat[cell[first]] = within.all() | ~np.isnan(values)
    counts.flat[empty], inside.flat[empty] = 0, True
    return Grids(counts, inside, grids)


def _points(
    records: Records, positions: Positions, xy: Floats, variables: VariableColumns
) -> Grids:
    log, options = records.log, records.options
    size = options.cell_meters or options.cell_size
    if positions.in_degrees and options.cell_size:
        xy = unwrap(xy, log)
        note_real_shape(xy, options.cell_size, options.cell_size, log)
    elif positions.in_degrees:
        xy = project(xy, log)
    if size is None:
        log.ask(_ask_point_size(xy, positions.in_degrees))
    weights = point_weights(records)
    log.settle()
    assert size is not None
    unknown = np.isnan(weights)
    x, y = xy.T
    counts = Population.from_points(x, y, size, weights=np.nan_to_num(weights)).counts
    if unknown.any() and options.blank == "unsurveyed":
        counts = np.where(
            Population.from_points(x, y, size, weights=unknown).counts, np.nan, counts
        )
    unit = " m" if options.cell_meters else "°" if positions.in_degrees else ""
    log.note(
        f"Counted {plural(len(xy), 'point')} in cells of side {size:,g}{unit}. "
        "The study area is the rectangle that just holds them."
    )
    if export_name(records):
        note_pitfalls(records)

    def added_up(values: Floats) -> Floats:
        parts = np.nan_to_num(values).clip(0), np.nan_to_num(-values).clip(0), np.isnan(values)
        above, below, gaps = (Population.from_points(x, y, size, weights=p).counts for p in parts)
        return np.where(gaps, np.nan, above - below)

    grids = {name: added_up(values) for name, values in variables.read().items()}
    if grids:
        log.warn(
            f"Each cell's {listed(variables.names)} is the sum over its points, and 0 if it has "
            "none. That suits an amount such as a weight, and not a property of the ground."
        )
    return Grids(counts, None, grids)


def _ask_point_size(xy: Floats, in_meters: bool) -> Ambiguity:
    width, height = np.ptp(xy, axis=0)
    held = f"The file holds {plural(len(xy), 'point')}, spread over"
    if not in_meters:
        return _ask_size(f"{held} {width:,g} by {height:,g}, to be counted in square cells.")
    cause = f"{held} {width:,.0f} by {height:,.0f} meters, to be counted in square cells."
    return Ambiguity("cell_meters", cause, "How long is a cell's side, in meters?")
