"""A pandas DataFrame, as the rows that a file of it would have."""

import sys
from typing import Any

from ..ambiguity import Log
from ..limits import check_size
from ..numbers import as_field


def is_frame(source: Any) -> bool:
    pandas = sys.modules.get("pandas")  # Nobody has a DataFrame without having imported it.
    return pandas is not None and isinstance(source, pandas.DataFrame)


def read_frame(frame: Any, log: Log) -> tuple[list[list[str]], bool]:
    """The rows, and whether the first is a header. Columns that are only numbered are a grid's."""
    check_size(len(frame), frame.size)
    headed = any(isinstance(name, str) for name in frame.columns)
    if headed and any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = (column for _, column in frame.items())
    fields = [
        ["NA" if gap else as_field(value) for value, gap in zip(c.array, c.isna(), strict=True)]
        for c in columns
    ]
    rows = [list(row) for row in zip(*fields, strict=True)]
    if not headed:
        log.note("Read the values of a DataFrame, without its labels.")
        return rows, False
    log.note("Read a DataFrame, counting its header as row 1.")
    return [[as_field(name) for name in frame.columns], *rows], True
