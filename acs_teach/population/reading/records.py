"""A file with a row for each cell, point or plot: finding its header and its columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from ...errors import InputError, brief, plural
from .ambiguity import Ambiguity, as_choices, listed
from .grids import TableBody
from .names import POSITION, key, name_positions
from .numbers import is_number, is_text
from .raw_table import TOP, TOTAL, RawTable

_NO_ROWS = "The file has a header but nothing under it. Add a row for each cell."


class Records:
    """`names` are the columns' names, and `rows` the rows of the file that hold records.

    Columns are `taken` once they cannot be the counts, and `used` if the result depends on them.
    """

    def __init__(self, raw: RawTable, header: int | None, rows: list[int]) -> None:
        self.raw, self.log, self.options = raw, raw.log, raw.options
        self.headed = header is not None
        names = [] if header is None else list(raw.rows[header])
        if names[:1] == ["#"] and raw.separator == " ":
            del names[0]  # as numpy writes a header
        if not rows:
            raise InputError(_NO_ROWS)
        plain = [row for row in rows if not raw.is_comment(row)] or rows
        length = Counter(len(raw.rows[row]) for row in plain[:TOP]).most_common(1)[0][0]
        if raw.separator and length == len(names) + 1 and self._has_row_names(plain):
            names.insert(0, "")  # R leaves out the name of its row labels.
        self.width = len(names) if self.headed else length
        self.keys = [key(name) for name in names] or ["unnamed"] * self.width
        self.names, times = [], Counter(name.casefold() for name in names)
        for place, name in enumerate(names or [""] * self.width, 1):
            unique = name and times[name.casefold()] == 1
            self.names.append(name if unique else f"{name} column {place}".strip())
        self.taken: set[int] = set()
        self.used: set[int] = set()
        given = [key(name) for name in (raw.options.x, raw.options.y) if name]
        self._placing = self.matching("|".join([POSITION, *map(re.escape, given)]))
        self.rows = rows
        if raw.kind == "table":
            self.rows = self._without_footnotes(self._without_units(self._without_comments(rows)))
        self._check_even()

    @classmethod
    def with_known_header(cls, raw: RawTable) -> Records | None:
        """The records under a header that names their positions, if there is one."""
        if raw.kind in ("points", "waypoints"):
            return cls(raw, 0, raw.filled[1:])
        given = {key(name) for name in (raw.options.x, raw.options.y) if name}
        for place, row in enumerate(raw.filled[:TOP]):
            words = list(filter(None, raw.rows[row][:1000]))
            keys = set(map(key, words))
            named = name_positions(words) or (len(given) == 2 and given <= keys)
            below = raw.rows[raw.filled[min(place + 1, len(raw.filled) - 1)]]
            # A title may speak of rows and columns, and a wide grid's letters reach X and Y.
            prose = raw.separator == " " and not -1 <= len(words) - len(below) <= (words[0] == "#")
            if (
                named
                and not prose
                and not set("abcuvw") <= keys
                and not any(map(is_number, words[:2]))
            ):
                raw.skip(raw.filled[:place], "above the table")
                return cls(raw, row, raw.filled[place + 1 :])
        return None

    @classmethod
    def from_body(cls, body: TableBody) -> Records:
        start = body.rows[0] if body.header is None else body.header
        body.raw.skip([row for row in body.comments if row < start], "of comments at the top")
        marked = [row for row in body.comments if row > start]
        return cls(body.raw, body.header, sorted(body.rows + marked))

    def _has_row_names(self, rows: list[int]) -> bool:
        firsts = self.raw.column(rows, 0)
        return len(set(firsts)) == len(rows) and any(self.raw.rows[row][-1] for row in rows)

    def _has_position(self, row: int) -> bool:
        """Whether a row could be a record, however it begins."""
        fields = self.raw.rows[row]
        if self.raw.separator == " " and len(fields) != self.width:
            return False
        columns = self._placing if len(self._placing) > 1 else range(len(fields))
        return sum(is_number(self.raw.field(row, column)) for column in columns) > 1

    def _without_comments(self, rows: list[int]) -> list[int]:
        marked = [row for row in rows if self.raw.is_comment(row)]
        placed = list(filter(self._has_position, marked))
        tags = [row for row in placed if not self.raw.field(row, 0).startswith("# ")]
        if tags:
            self.log.warn(
                f"Kept {plural(len(tags), 'row')} with a position and a leading #, starting with "
                f"row {tags[0] + 1}. To make a row a comment, put a space after the #."
            )
        comments = {*marked} - {*tags}
        self.raw.skip(sorted(comments), "of comments", like_data=len(placed) > len(tags))
        if len(comments) == len(rows):
            raise InputError(_NO_ROWS)
        return [row for row in rows if row not in comments]

    def _without_units(self, rows: list[int]) -> list[int]:
        places = [self.raw.field(rows[0], column) for column in self._placing]
        units = [field for field in places if is_text(field) and not re.search(r"\d", field)]
        worded = not any(map(is_number, self.raw.rows[rows[0]]))
        dashes = all(field in ("", "-", "–") for field in self.raw.rows[rows[0]])
        likely = dashes or (len(units) > 1 and worded)
        if len(rows) > 1 and likely and self._has_position(rows[1]):
            self.raw.skip(rows[:1], "of units under the header")
            return rows[1:]
        return rows

    def _without_footnotes(self, rows: list[int]) -> list[int]:
        stop = len(rows)
        while stop > 1 and self._is_footnote(rows[stop - 1]):
            stop -= 1
        like_data = any(map(self._has_position, rows[stop:]))
        self.raw.skip(rows[stop:], "below the table", like_data=like_data)
        return rows[:stop]

    def _is_footnote(self, row: int) -> bool:
        fields = self.raw.rows[row]
        words = list(filter(None, fields))
        if TOTAL.fullmatch(words[0]):
            return True
        # A workbook does not store the blanks at the end of a row.
        uneven = len(fields) != self.width and (self.raw.separator or len(words) < 3)
        prose = uneven and 2 * sum(map(is_text, words)) > len(words)
        return is_text(words[0]) and bool(len(words) == 1 or prose) and not self._has_position(row)

    def _check_even(self) -> None:
        """A value too many or, between spaces, too few would shift the others along."""
        spaced = self.raw.separator == " "
        for row in self.rows if self.raw.separator else ():
            fields = self.raw.rows[row]
            if len(fields) != self.width and (spaced or any(fields[self.width :])):
                raise InputError(
                    f"Row {row + 1} of the file has {plural(len(fields), 'value')}, but the table "
                    f"has {plural(self.width, 'column')}. Give one for each, with NA for a gap, "
                    "and put quotes around a value that holds the separator."
                )

    def fields(self, column: int) -> list[str]:
        return self.raw.column(self.rows, column)

    def matching(self, pattern: str) -> list[int]:
        return [column for column, k in enumerate(self.keys) if re.fullmatch(pattern, k)]

    def named(self, option: str, name: str) -> int:
        """The column that an option names."""
        folds: tuple[Callable[[str], str], ...] = (str.casefold, key)
        for fold in folds:
            found = [c for c, own in enumerate(self.names) if fold(own) == fold(name)]
            if len(found) == 1:
                self.taken.add(found[0])
                self.used.add(found[0])
                return found[0]
        raise InputError(
            f"{option}={brief(name)}, but the file has no such column. "
            f"Choose one of {listed(list(map(brief, self.names)), 30, 'or')}."
        )

    def numeric(self) -> list[int]:
        """The columns not yet taken that hold mostly numbers, or nothing but gaps."""

        def holds_numbers(column: int) -> bool:
            fields = self.raw.column(self.rows[:1000], column)
            return sum(map(is_number, fields)) >= sum(map(is_text, fields)) and (
                any(fields) or bool(self.keys[column])
            )

        return list(filter(holds_numbers, self.free()))

    def free(self) -> list[int]:
        return [column for column in range(min(self.width, 1000)) if column not in self.taken]

    def choose(
        self, option: str, cause: str, question: str, columns: list[int], *more: tuple[str, bool]
    ) -> None:
        choices = (*as_choices(self.names[column] for column in columns), *more)
        if choices:
            self.log.ask(Ambiguity(option, cause, question, choices))
        else:
            self.log.fault(f"{cause} Add one.")

    def note_unused(self) -> None:
        unused = [f"“{name[:30]}”" for c, name in enumerate(self.names) if c not in self.used]
        if unused:
            self.log.note(f"Columns not used: {listed(unused)}.")
