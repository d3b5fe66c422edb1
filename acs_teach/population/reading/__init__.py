"""Reading counts from files as people save them, and asking where a file is ambiguous."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import InputError
from ...tables import Table
from ..grid import Population
from .ambiguity import Ambiguity, AmbiguousError
from .cells import Grids, read_records
from .formats.esri import read_esri
from .grids import TableBody, read_grid
from .limits import MAX_BYTES, Source, Uploaded
from .options import ReadOptions
from .raw_table import TOP, RawTable
from .records import Records

__all__ = ["MAX_BYTES", "Ambiguity", "AmbiguousError", "Uploaded", "preview", "read_population"]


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
    where: Mapping[str, Any] | None = None,
    unlocated: str | None = None,
    cell_meters: float | None = None,
    uncounted: str | None = None,
    hidden: str | None = None,
    variables: Sequence[str] | None = None,
) -> Population:
    r"""Read a population from a table, an ESRI ASCII grid, GPX or GeoJSON.

    Start with no options. Where the file is ambiguous, the error names the ones that settle it.
    A reading that is likely but not plain gives a warning. The result's `notes` say how the
    file was read.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        The file, of at most 20 MB. A table may be CSV, TSV, text or xlsx, and may be an
        occurrence export from GBIF, iNaturalist or eBird.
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
    where : dict, optional
        Keep the rows with these values, such as ``{"species": "oak", "year": [2023, 2024]}``.
    unlocated : {"skip"}, optional
        Leave out the rows that have no position.
    cell_meters : float, optional
        The side of a cell in meters, for points given by longitude and latitude.
    uncounted : {"one", "skip"}, optional
        What to do with sightings that have no count, such as eBird's X.
    hidden : {"keep", "skip"}, optional
        What to do with a workbook's hidden or filtered rows.
    variables : list of str, optional
        Columns to read as second variables. A blank there, or a cell with no row, is not measured.
        Over points they are added up. What ``population.to_csv()`` writes needs no list.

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

    Count one species of a list of sightings, in cells of 500 m.

    >>> finds = b"species,lon,lat\noak,10.001,60.0\nash,10.002,60.0\noak,10.02,60.0"
    >>> acs.read_population(finds, where={"species": "oak"}, cell_meters=500).counts
    array([[1., 0., 1.]])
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
        where,
        unlocated,
        cell_meters,
        uncounted,
        hidden,
        variables=variables,
    )
    raw = RawTable(source, options)
    counts, inside, others = _grid(raw)
    return Population(
        counts, inside=inside, variables=others, name=raw.name, notes=raw.log.finish()
    )


def preview(data: bytes | memoryview, **options: Any) -> Table | None:
    """The first rows of a file as they stand, or None if it has none that can be shown."""
    try:
        known = ReadOptions(sheet=options.get("sheet"), encoding=options.get("encoding"))
        return RawTable(data, known, head=TOP).preview()
    except InputError:
        return None


def _grid(raw: RawTable) -> Grids:
    options = raw.options
    if raw.kind == "esri":
        _check_suits_a_grid(options)
        return Grids(*read_esri(raw.rows, options, raw.log))
    as_grid = options.form == "grid" and raw.kind in ("table", "values")
    records = None if as_grid else Records.with_known_header(raw)
    if records is None:
        body = TableBody(raw)
        if options.form in (None, "grid") and not (options.x or options.y):
            if options.form is None and options.labels is None:
                body.check_is_grid()
            _check_suits_a_grid(options)
            return Grids(*read_grid(body))
        records = Records.from_body(body)
    grid = read_records(records)
    records.note_unused()
    return grid


def _check_suits_a_grid(options: ReadOptions) -> None:
    if options.variables:
        raise InputError(
            "The file is a grid of counts, so it has no other columns. Read a second grid by "
            'itself, and join them: acs.Population(a.counts, variables={"x": b.counts}).'
        )
    if options.count is not None or options.cell_size or options.cell_meters or options.where:
        raise InputError(
            "The file is a grid of counts, so it has no count column, cell size or rows to "
            "choose. Leave those out, or give the form of the file."
        )
