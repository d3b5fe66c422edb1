"""From the bytes of an xlsx workbook to rows of fields."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ...errors import InputError, TooLargeError, one_of, plural
from .ambiguity import Ambiguity, AmbiguousError, Log, as_choices
from .limits import MAX_ROWS, MAX_UNZIPPED, check_size
from .numbers import as_field, is_number
from .options import HIDDEN, ReadOptions, labeled

_ROW = re.compile(rb"""<(?:\w+:)?row\b([^<>]*)>""")
_ATTRIBUTE = re.compile(rb"""\b(r|hidden)=["'](\w{1,9})""")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, options: ReadOptions, log: Log, head: int | None) -> list[list[str]]:
    """The rows of one sheet. For only the `head` rows, the first sheet will do."""
    name = options.sheet
    with _opened(data) as reader:
        sheets = {sheet.title: sheet for sheet in reader.wb.worksheets}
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
        rows = list(islice(_rows(sheets[name]), head))
        hidden = [] if head else _hidden_rows(reader, name)
    _settle_hidden(rows, [i for i in hidden if 0 <= i < len(rows) and any(rows[i])], options, log)
    return rows


def _hidden_rows(reader: Any, name: str) -> list[int]:
    """openpyxl tells these only if it loads the whole workbook, at many times the memory."""
    path = next(link.target for sheet, link in reader.parser.find_sheets() if sheet.name == name)
    hidden, number = [], 0
    for tag in _ROW.finditer(reader.archive.read(path)):
        attributes = dict(_ATTRIBUTE.findall(tag[1]))
        number = int(attributes.get(b"r", number + 1))
        if attributes.get(b"hidden") in (b"1", b"true"):
            hidden.append(number - 1)
    return hidden


def _settle_hidden(
    rows: list[list[str]], hidden: list[int], options: ReadOptions, log: Log
) -> None:
    if not hidden:
        return
    cause = (
        f"{plural(len(hidden), 'row is', 'rows are')} hidden, by a filter or by hand, "
        f"starting with row {hidden[0] + 1}."
    )
    if options.hidden is None:
        question = Ambiguity("hidden", cause, "What about those?", labeled(HIDDEN))
        log.doubt(question, "Hidden rows were counted.")
    elif options.hidden == "keep":
        log.note(f"{cause} Hidden rows were counted.")
    else:
        log.note(f"{cause} Hidden rows were left out.")
        for index in hidden:
            rows[index] = []


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    from openpyxl.reader.excel import ExcelReader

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
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
            reader.read()
            yield reader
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
        yield [as_field(value) for value in row]


def _has_numbers(sheet: Any) -> bool:
    return any(is_number(field) for row in _rows(sheet) for field in row if field)
