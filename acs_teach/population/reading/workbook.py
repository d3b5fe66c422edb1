"""From the bytes of an xlsx workbook to rows of fields."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ...errors import InputError, TooLargeError, one_of
from .ambiguity import Ambiguity, AmbiguousError, Log, as_choices
from .limits import MAX_ROWS, MAX_UNZIPPED, check_size
from .numbers import is_number


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "The file is an old (xls) or password-protected workbook. "
            "Save it as xlsx with no password, or as CSV."
        )
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, name: str | None, log: Log, head: int | None) -> list[list[str]]:
    """The rows of one sheet. For only the `head` rows, the first sheet will do."""
    with _opened(data) as book:
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if name is None:
            shown = (title for title, sheet in sheets.items() if sheet.sheet_state == "visible")
            names = [title for title in shown if _has_numbers(sheets[title])]
            if not names:
                raise InputError("No sheet of the workbook has numbers in it. Add the counts.")
            if len(names) > 1 and head is None:
                cause = f"The workbook has {len(names)} sheets with numbers in them."
                raise AmbiguousError(
                    Ambiguity("sheet", cause, "Which holds the counts?", as_choices(names))
                )
            name = names[0]
        name = one_of("sheet", name, sheets)
        log.note(f"Read sheet “{name}” of an xlsx workbook.")
        return list(islice(_rows(sheets[name]), head))


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
        if size > MAX_UNZIPPED:
            raise TooLargeError(
                f"The workbook unzips to {size / 1e6:,.0f} MB, but the limit is "
                f"{MAX_UNZIPPED // 10**6} MB. Save the sheet with the counts as CSV."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles, which we do not use
            yield openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # The zip and XML readers raise errors of a dozen kinds.
        raise InputError(
            "The file is a damaged workbook, or a zip file of another kind, such as ods. "
            "Save it again as xlsx or CSV."
        ) from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    values = 0
    for count, row in enumerate(islice(sheet.values, MAX_ROWS + 1), 1):
        values += len(row)
        check_size(count, values)
        yield [_field(value) for value in row]


def _has_numbers(sheet: Any) -> bool:
    return any(is_number(field) for row in _rows(sheet) for field in row if field)


def _field(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    # A stored 1.234 is not in doubt, so it must not look like a thousands mark.
    return (
        text + "0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )
