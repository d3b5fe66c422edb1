"""An ESRI ASCII grid: a header of keywords, then the values in lines of any length."""

import math
import re
from itertools import chain

import numpy as np

from ....arrays import Floats, Mask
from ....errors import InputError, brief, plural
from ...grid_checks import MAX_COUNT, check_shape
from ..ambiguity import Log
from ..options import MEANINGS, ReadOptions

_KEYWORDS = r"n(cols|rows)|[xy]ll(corner|center)|cellsize|d[xy]|nodata(_value)?"
_START = re.compile(rf"\s*(({_KEYWORDS})[ \t]+\S+\s+){{2}}", re.IGNORECASE)


def is_esri(text: str) -> bool:
    return bool(_START.match(text[:1000]))


def read_esri(rows: list[list[str]], options: ReadOptions, log: Log) -> tuple[Floats, Mask]:
    """The counts, and which cells are inside the study area."""
    header, start = _header(rows)
    height, width = (_length(header, name) for name in ("nrows", "ncols"))
    check_shape(height, width)
    fields = list(chain.from_iterable(rows[start:]))
    if len(fields) != height * width:
        raise InputError(
            f"The ESRI grid's header promises {height:,} × {width:,} values, but the file holds "
            f"{len(fields):,}. It may have been cut short: export it again."
        )
    known = {field: _number(field) for field in set(fields)}
    counts = np.fromiter(map(known.__getitem__, fields), float, len(fields))
    code = header.get("nodata_value", header.get("nodata", -9999.0))
    # The extremes of single precision are often written to fewer digits in the header.
    missing = np.isnan(counts) | np.isclose(counts, code, 1e-5 if abs(code) > 1e20 else 0, 0)
    if len(
        bad := np.flatnonzero(np.isinf(counts) | ~missing & ((counts < 0) | (counts > MAX_COUNT)))
    ):
        row, column = divmod(int(bad[0]), width)
        raise InputError(
            f"Row {row + 1}, column {column + 1} of the ESRI grid holds {brief(fields[bad[0]])}, "
            f"but a count must be a number, 0 or more, or the NODATA value ({code:g}). Correct it."
        )
    log.note(f"Read as an ESRI ASCII grid of {height:,} × {width:,}, with north at the top.")
    dx, dy = (header.get(name, header.get("cellsize")) for name in ("dx", "dy"))
    if dx and dy:
        log.note(f"A cell is {dx:g} by {dy:g}, in the units of the map.")
    meaning = options.blank or "outside"
    if missing.any():
        amount = plural(int(missing.sum()), "cell holds", "cells hold")
        taken = f"{amount} NODATA ({code:g}), taken as {MEANINGS[meaning]}."
        if code == 0 and options.blank is None:
            log.warn(f"{taken} If those are empty cells, give blank='zero'.")
        else:
            log.note(taken)
    counts[missing] = math.nan if meaning == "unsurveyed" else 0
    inside = ~missing | (meaning != "outside")
    return counts.reshape(height, width), inside.reshape(height, width)


def _header(rows: list[list[str]]) -> tuple[dict[str, float], int]:
    header: dict[str, float] = {}
    for index, row in enumerate(rows):
        if row and not re.fullmatch(_KEYWORDS, row[0].lower()):
            return header, index
        if row:
            if len(row) != 2 or math.isinf(value := _number(row[1])):
                raise InputError(
                    f"Row {index + 1} of the ESRI grid's header must give one number after "
                    f"{row[0]}. Correct it."
                )
            header[row[0].lower()] = value
    return header, len(rows)


def _length(header: dict[str, float], name: str) -> int:
    value = header.get(name, 0)
    if not (value >= 1 and value % 1 == 0):
        raise InputError(f"The ESRI grid's header needs {name}, a whole number of 1 or more.")
    return int(value)


def _number(field: str) -> float:
    """Infinite if it is no number. ArcGIS writes a decimal comma where that is the custom."""
    try:
        return float(field.replace(",", "."))
    except ValueError:
        return math.inf
