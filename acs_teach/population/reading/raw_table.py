"""A file as rows of fields, whatever its format, and the numbers in them."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np

from ...arrays import Floats, Mask
from ...errors import InputError, brief, plural
from ...tables import Table
from ..grid_checks import MAX_COUNT
from .ambiguity import Ambiguity, Log
from .formats.esri import is_esri
from .formats.frame import is_frame, read_frame
from .formats.geojson import is_json, read_geojson
from .formats.gpx import is_xml, read_gpx
from .formats.unreadable import refuse_unreadable
from .limits import Source, Uploaded, check_size, contents
from .numbers import ask_decimal, decimal_mark, in_doubt, is_blank, is_number, parse
from .options import MEANINGS, ReadOptions, labeled
from .text import as_text, read_text, split
from .workbook import is_workbook, read_workbook

TOP = 100  # rows in which to look for a header
TOTAL = re.compile(r"((grand|row|col(umn)?) ?)?(totals?|sums?|mean|average):?", re.IGNORECASE)
REMARKS = re.compile(r"(note|remark|comment)s?", re.IGNORECASE)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|\d)")  # but not a spreadsheet's error, or plot #3
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 12


class RawTable:
    """`rows[i]` is row i + 1 of the file. `separator` is empty unless it is a table in text.

    `kind` is "table" if the rows are yet to be made sense of. "values" are a grid with no labels,
    "esri" is that format, and "points" and "waypoints" have a header and begin with x and y.
    """

    def __init__(self, source: Source, options: ReadOptions, head: int | None = None) -> None:
        self.options, self.log = options, source.log if isinstance(source, Uploaded) else Log()
        self.name, self.separator, self.kind = "", "", "table"
        self.rows: list[list[str]] = []
        values = 0
        for row in islice(self._read(source, head), head):
            values += len(row)
            check_size(0, values)
            self.rows.append(row)
        self.filled = [index for index, row in enumerate(self.rows) if any(row)]
        if not self.filled:
            raise InputError("The file is empty. It needs at least one count.")

    def _read(self, source: Source, head: int | None) -> Iterable[list[str]]:
        if is_frame(source):
            table, headed = read_frame(source, self.log)
            self.kind = "table" if headed else "values"
            return table
        data, self.name = contents(source)
        refuse_unreadable(data)
        if is_workbook(data):
            return read_workbook(data, self.options, self.log, head)
        text, encoding = as_text(data, self.options.encoding)
        if is_xml(text):
            self.kind = "waypoints"
            return read_gpx(text, self.log)
        if is_json(text):
            self.kind = "points"
            return read_geojson(text, self.log)
        if is_esri(text):
            self.kind = "esri"
            return split(text, " ")
        rows, self.separator = read_text(text, encoding, self.log)
        return rows

    def preview(self) -> Table:
        """The first rows as they stand, numbered as in messages."""
        shown = self.filled[:_PREVIEW_ROWS]
        full = max(len(self.rows[index]) for index in shown)
        width = min(full, _PREVIEW_COLUMNS)
        rows = [
            (i + 1, *(_short(self.field(i, column), 30) for column in range(width))) for i in shown
        ]
        notes = [f"... and {plural(full - width, 'more column')}."] if full > width else []
        return Table(("row", *map(str, range(1, width + 1))), rows, "The start of the file", notes)

    def field(self, row: int, column: int) -> str:
        fields = self.rows[row]
        return fields[column] if column < len(fields) else ""

    def column(self, rows: Sequence[int], column: int) -> list[str]:
        return [self.field(row, column) for row in rows]

    def is_comment(self, row: int) -> bool:
        return bool(_COMMENT.match(self.field(row, 0)))

    def skip(self, rows: Sequence[int], where: str, *, like_data: bool = False) -> None:
        if rows:
            text = _short(" ".join(filter(None, self.rows[rows[0]])), 60)
            say = self.log.warn if like_data else self.log.note
            say(f"Skipped {plural(len(rows), 'row')} {where}, starting “{text}”.")

    def numbers(
        self, rows: Sequence[int], columns: Sequence[int], *, counts: bool, signed: bool = False
    ) -> Floats:
        """A block of the file. Only `counts` may be blank, which gives nan.

        `signed` counts are the values of a second variable, and may be negative.
        """
        most = MAX_COUNT if counts else 1e15
        least = 0 if counts and not signed else -most
        check_size(0, len(rows) * len(columns))
        fields = [self.field(row, column) for row in rows for column in columns]

        def place(index: int) -> str:
            row, column = divmod(index, len(columns))
            return where(rows[row], columns[column])

        distinct = dict.fromkeys(fields)
        decimal = self.options.decimal
        if decimal is None and any("," in field or "." in field for field in distinct):
            decimal = decimal_mark(distinct) or self._decimal
            doubtful = (field for field in distinct if in_doubt(field, self.separator))
            if decimal is None and (field := next(doubtful, None)):
                raise ask_decimal(field, place(fields.index(field)))
        if decimal == ",":
            self.log.note("The decimal mark is a comma.")

        def value(field: str) -> float:
            number = parse(field, decimal or ".")
            if number is None:
                return math.nan if counts and is_blank(field) else math.inf
            return number if least <= number <= most else math.inf

        known = {field: value(field) for field in distinct}
        values = np.fromiter(map(known.__getitem__, fields), float, len(fields))
        if len(bad := np.flatnonzero(np.isinf(values))):
            field = fields[bad[0]]
            rule = (
                "a count must be a number, 0 or more" if counts else "a position must be a number"
            )
            rule = "a variable must be a number, or blank" if signed else rule
            if is_number(field) and parse(field, decimal or ".") is None:
                rule = f"the decimal mark in this file is “{decimal}”"
            others = f", and {plural(len(bad) - 1, 'more value')} like it" if len(bad) > 1 else ""
            self.log.fault(
                f"{place(bad[0])} holds {brief(field) if field else 'nothing'}, but {rule}. "
                f"Correct it{others}."
            )
            self.log.settle()
        return values.reshape(len(rows), len(columns))

    def fill_blanks(self, counts: Floats, rows: Sequence[int], columns: Sequence[int]) -> Mask:
        """Settle in place what the nan in a block of `numbers` mean. True where inside the area."""
        blank, meaning = np.isnan(counts), self.options.blank
        if blank.any():
            row, column = divmod(int(blank.argmax()), len(columns))
            amount = plural(int(blank.sum()), "count is", "counts are")
            if meaning is None:
                first = where(rows[row], columns[column]).lower()
                cause = f"{amount} blank or NA, starting at {first}."
                self.log.ask(Ambiguity("blank", cause, "What does that mean?", labeled(MEANINGS)))
            else:
                self.log.note(f"{amount} blank or NA, taken as {MEANINGS[meaning]}.")
        if meaning == "zero":
            counts[blank] = 0
        return ~blank | (meaning != "outside")

    @cached_property
    def _decimal(self) -> str | None:
        """The mark that the rest of the file uses, titles apart."""
        wide = (row for row in self.rows if sum(map(is_number, row[:50])) > 1)
        return decimal_mark(set(chain.from_iterable(islice(wide, 2000))))


def where(row: int, column: int) -> str:
    return f"Row {row + 1}, column {column + 1} of the file"


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
