"""Reading counts from files as people save them, and asking where a file is ambiguous."""

from __future__ import annotations

from pathlib import PurePath
from typing import Any, NamedTuple

from ...errors import InputError, plural
from ...tables import Table, number
from ..grid import Population
from .ambiguity import Ambiguity, AmbiguousError
from .cells import read_records
from .grids import TableBody, read_grid
from .limits import MAX_BYTES, Source, contents
from .options import ReadOptions
from .raw_table import TOP, RawTable
from .records import Records

__all__ = [
    "MAX_BYTES",
    "Ambiguity",
    "AmbiguousError",
    "UploadedPopulation",
    "preview",
    "read_population",
    "read_upload",
]


def read_population(
    source: Source,
    *,
    form: str | None = None,
    count: str | bool | None = None,
    x: str | None = None,
    y: str | None = None,
    cell_size: float | None = None,
    blank: str | None = None,
    absent: str | None = None,
    duplicates: str | None = None,
    origin: int | None = None,
    labels: str | None = None,
    trim: bool | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Population:
    r"""Read a population from a CSV, TSV, text or xlsx file.

    Start with no options. Where the file is ambiguous, the error names the ones that settle it.

    Parameters
    ----------
    source : path, bytes or open file
        The file, of at most 20 MB.
    form : {"grid", "cells", "points"}, optional
        Counts laid out like the map, a row for each cell, or points to count in cells.
    count, x, y : str, optional
        The names of those columns. ``count=False`` counts each point once.
    cell_size : float, optional
        The side of a cell, in the units of x and y.
    blank, absent : {"zero", "unsurveyed", "outside"}, optional
        What a blank or NA count means, and what it means that a cell has no row.
    duplicates : {"sum", "mean", "first", "last"}, optional
        What to do with a cell that has several rows.
    origin : {0, 1}, optional
        The number of the first row and column.
    labels : {"none", "top", "left", "both"}, optional
        Which edges of a grid hold labels that look like counts.
    trim : bool, optional
        Whether to leave off empty rows and columns around a grid that has empty cells.
    sheet : str, optional
        The name of a workbook's sheet.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a text file, such as "cp1251".

    Returns
    -------
    Population
        Named after the file.

    Raises
    ------
    InputError
        If the file is ambiguous, or holds a bad value. The message gives its row and column.
    TooLargeError
        If the file or its grid is too large.

    See Also
    --------
    read_plots : For a file that holds only the plots of a survey.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.read_population(b"0,3,0\n0,12,1").counts
    array([[ 0.,  3.,  0.],
           [ 0., 12.,  1.]])

    A gap could mean three things, so say which.

    >>> acs.read_population(b"0,3,NA\n0,12,1", blank="outside").size
    5
    """
    options = ReadOptions(
        form,
        count,
        x,
        y,
        cell_size,
        blank,
        absent,
        duplicates,
        origin,
        labels,
        trim,
        sheet,
        decimal,
        encoding,
    )
    data, name = contents(source)
    return _population(RawTable(data, options), name)


class UploadedPopulation(NamedTuple):
    """`notes` say in plain words how the file was read. They quote the file, so escape them."""

    population: Population
    notes: list[str]
    preview: Table


def read_upload(data: bytes | memoryview, filename: str, **options: Any) -> UploadedPopulation:
    """`read_population` for a page. If it fails, `preview` still shows the file."""
    raw = RawTable(contents(data)[0], ReadOptions(**options))
    population = _population(raw, PurePath(filename).stem)
    rows, columns = population.shape
    total = f", with a total of {number(population.total, 6)}" if population.is_complete else ""
    cells = plural(population.size, "cell")
    result = f"The result: {rows:,} × {columns:,}, {cells} in the study area{total}."
    return UploadedPopulation(population, [*raw.log.notes, result], raw.preview())


def preview(data: bytes | memoryview, **options: Any) -> Table | None:
    """The first rows of a file as they stand, or None if it has none that can be shown."""
    try:
        known = ReadOptions(sheet=options.get("sheet"), encoding=options.get("encoding"))
        return RawTable(contents(data)[0], known, head=TOP).preview()
    except InputError:
        return None


def _population(raw: RawTable, name: str) -> Population:
    options = raw.options
    records = None if options.form == "grid" else Records.with_known_header(raw)
    if records is None:
        body = TableBody(raw)
        if options.form in (None, "grid") and not (options.x or options.y):
            if options.form is None and options.labels is None:
                body.check_is_grid()
            if options.count is not None or options.cell_size is not None:
                raise InputError(
                    "The file is a grid of counts, so it has no count column or cell size to "
                    "choose. Leave those out, or give the form of the file."
                )
            return read_grid(body, name)
        records = Records.from_body(body)
    return read_records(records, name)
