"""How large a file may be, and getting its bytes without passing that."""

from __future__ import annotations

import io
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from ...errors import InputError, TooLargeError, brief
from .ambiguity import Log

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | bytes | bytearray | memoryview | IO[Any] | pd.DataFrame"

MAX_BYTES = 20_000_000
MAX_UNZIPPED = 50_000_000
MAX_ROWS = 1_048_576  # as in a spreadsheet
MAX_VALUES = 5_000_000  # the largest grid, with room for its labels
MAX_DEPTH = 50  # of nesting, in XML and JSON


class Uploaded(io.BytesIO):
    """A file from a page. Its `log` asks in place of warning, and outlives a failure."""

    def __init__(self, data: bytes | memoryview, name: str = "") -> None:
        super().__init__(data)
        self.name, self.log = name, Log(asks=True)


def check_size(rows: int, values: int) -> None:
    for amount, limit, noun in ((rows, MAX_ROWS, "rows"), (values, MAX_VALUES, "values")):
        if amount > limit:
            raise TooLargeError(
                f"The file has more than the limit of {limit:,} {noun}, counting empty ones. "
                "Use larger cells, or leave out the rows and columns that are not needed."
            )


def contents(source: Any) -> tuple[bytes, str]:
    """The bytes of a file, and its name if it has one."""
    name: Any = getattr(source, "name", "")
    try:
        if isinstance(source, str | PathLike):
            name = source
            with Path(source).expanduser().open("rb") as file:
                data: Any = file.read(MAX_BYTES + 1)
        else:
            data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"The file {str(name)[:200]!r} cannot be read ({reason}). "
            'Give its path, its bytes, or the file opened with "rb".'
        ) from None
    if isinstance(data, str):
        data = data.encode("utf-8-sig", errors="replace")
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(
            f"{brief(source)} is not a file. Give a path, bytes, an open file or a DataFrame. "
            "For counts already in Python, use acs.Population(counts)."
        )
    if len(data) > MAX_BYTES:
        raise TooLargeError(
            f"The file is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Use larger cells, or leave out the columns that are not needed."
        )
    return bytes(data), Path(name).stem if isinstance(name, str | PathLike) else ""
