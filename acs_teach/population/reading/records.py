"""A file with a row for each cell, point or plot: finding its header and its columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError, brief, plural
from .ambiguity import Ambiguity, as_choices, listed
from .grids import TableBody
from .numbers import is_number, is_text
from .options import DUPLICATES, labeled
from .raw_table import TOP, TOTAL, RawTable, where

_UNITS = re.compile(r"\(.*?\)|\[.*?\]")
_ROLES = {
    "row": r"(grid|cell|plot)?rows?(no|number|index|id)?",
    "column": r"(grid|cell|plot)?col(umn)?s?(no|number|index|id)?",
    "x": r"(utm|point|coord)?(x|east(ing)?)(coord(inate)?|utm|k?m)?|utme|lon|long|lng|longitude",
    "y": r"(utm|point|coord)?(y|north(ing)?)(coord(inate)?|utm|k?m)?|utmn|lat|latitude",
}
_BOOKKEEPING = re.compile(
    r"|unnamed\d+|index|id|fid|(plot|cell|unit|quadrat|point|object|site|network)(id|no|number)?"
    r"|(note|remark|comment)s?|date|year|wave|draw(order|no|number)?"
)
_TALLY = re.compile(r".*count.*|n|number|abundance|individuals|cases|deaths")


def key(name: str) -> str:
    """A header without its case, units and punctuation."""
    return re.sub(r"[\W_]", "", _UNITS.sub("", name.casefold()))


class Records:
    """`names` are the columns' names, and `rows` the rows of the file that hold records."""

    def __init__(self, raw: RawTable, header: int | None, rows: list[int]) -> None:
        self.raw, self.log, self.options = raw, raw.log, raw.options
        self.headed = header is not None
        names = [] if header is None else list(raw.rows[header])
        if names[:1] == ["#"] and raw.separator == " ":
            del names[0]  # as numpy writes a header
        rows = [row for row in rows if not raw.is_comment(row)]
        if not rows:
            raise InputError("The file has a header but nothing under it. Add a row for each cell.")
        length = Counter(len(raw.rows[row]) for row in rows[:TOP]).most_common(1)[0][0]
        if raw.separator and length == len(names) + 1 and self._has_row_names(rows):
            names.insert(0, "")  # R leaves out the name of its row labels.
        self._width = len(names) if self.headed else length
        stop = len(rows)
        while stop > 1 and self._is_footnote(rows[stop - 1]):
            stop -= 1
        raw.skip(rows[stop:], "below the table")
        self.rows = rows[:stop]
        self._check_even()
        self.keys = [key(name) for name in names] or ["unnamed"] * self._width
        self.names, times = [], Counter(name.casefold() for name in names)
        for place, name in enumerate(names or [""] * self._width, 1):
            unique = name and times[name.casefold()] == 1
            self.names.append(name if unique else f"{name} column {place}".strip())
        self.taken: set[int] = set()

    @classmethod
    def with_known_header(cls, raw: RawTable) -> Records | None:
        """The records under a header that names their positions, if there is one."""
        given = {key(name) for name in (raw.options.x, raw.options.y) if name}
        for place, row in enumerate(raw.filled[:TOP]):
            words = list(filter(None, raw.rows[row][:1000]))
            keys = set(map(key, words))
            roles = {role for role in _ROLES for k in keys if re.fullmatch(_ROLES[role], k)}
            named = (
                {"row", "column"} <= roles
                or {"x", "y"} <= roles
                or (len(given) == 2 and given <= keys)
            )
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
        return cls(body.raw, body.header, body.rows)

    def _has_row_names(self, rows: list[int]) -> bool:
        firsts = self.raw.column(rows, 0)
        return len(set(firsts)) == len(rows) and any(self.raw.rows[row][-1] for row in rows)

    def _is_footnote(self, row: int) -> bool:
        fields = self.raw.rows[row]
        words = list(filter(None, fields))
        prose = len(fields) != self._width and 2 * sum(map(is_text, words)) > len(words)
        return is_text(words[0]) and (bool(TOTAL.fullmatch(words[0])) or len(words) == 1 or prose)

    def _check_even(self) -> None:
        """A value too many or, between spaces, too few would shift the others along."""
        spaced = self.raw.separator == " "
        for row in self.rows if self.raw.separator else ():
            fields = self.raw.rows[row]
            if len(fields) != self._width and (spaced or any(fields[self._width :])):
                raise InputError(
                    f"Row {row + 1} of the file has {plural(len(fields), 'value')}, but the table "
                    f"has {plural(self._width, 'column')}. Give one for each, with NA for a gap, "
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

        return [
            c for c in range(min(self._width, 1000)) if c not in self.taken and holds_numbers(c)
        ]

    def choose(
        self, option: str, cause: str, question: str, columns: list[int], *more: tuple[str, bool]
    ) -> None:
        choices = (*as_choices(self.names[column] for column in columns), *more)
        if choices:
            self.log.ask(Ambiguity(option, cause, question, choices))
        else:
            self.log.fault(f"{cause} Add one.")

    def position_columns(self) -> tuple[list[int], bool]:
        """The columns of (row, column), or with True of (x, y). Fewer than two if in doubt."""
        found = {role: self.matching(pattern) for role, pattern in _ROLES.items()}
        if len(found["x"]) > 1 and self.keys[0] == "x" and self.fields(0)[:2] == ["1", "2"]:
            self.taken.add(found["x"].pop(0))  # R calls a saved row number X.
        options = self.options
        mapped = options.form == "points" or bool(options.x or options.y)
        if not self.headed and not mapped and self._width > 1:
            found["row"], found["column"] = [0], [1]
        elif not self.headed and self._width > 1:
            found["x"], found["y"] = [0], [1]
        if found["x"] and found["y"]:
            self.taken.update(found["x"] + found["y"])
        if len(found["row"]) == len(found["column"]) == 1 and not mapped:
            columns, is_xy = found["row"] + found["column"], False
        else:
            columns, is_xy = [], True
            self.taken.difference_update(found["x"] + found["y"])
            for axis, name, way in (("x", options.x, "east"), ("y", options.y, "north")):
                if name is not None:
                    columns.append(self.named(axis, name))
                elif len(found[axis]) == 1:
                    columns += found[axis]
                else:
                    cause = f"No one column is named {axis}, nor is a pair named row and column."
                    self.choose(axis, cause, f"Which gives the distance {way}?", self.numeric())
        if len(columns) == 2 and columns[0] == columns[1]:
            raise InputError("x and y are the same column. Choose a different one for each.")
        self.taken.update(columns + found["row"] + found["column"])
        return columns, is_xy

    def positions(self, columns: list[int], is_xy: bool) -> Floats:
        values = self.raw.numbers(self.rows, columns, counts=False)
        first, second = (self.names[column] for column in columns)
        if is_xy:
            self.log.note(
                f"Positions come from “{first}” (east) and “{second}” (north, at the top)."
            )
            return values
        if len(bad := np.argwhere((values % 1 != 0) | (values < 0))):
            row, column = self.rows[bad[0, 0]], columns[bad[0, 1]]
            raise InputError(
                f"{where(row, column)} holds {brief(self.raw.field(row, column))}, but rows and "
                "columns are whole numbers, 0 or more. For coordinates, head the columns x and y."
            )
        self.log.note(f"Rows come from “{first}”, and columns from “{second}”.")
        return values

    def count_candidates(self) -> list[int]:
        columns = [c for c in self.numeric() if not _BOOKKEEPING.fullmatch(self.keys[c])]
        return sorted({*columns, *self.matching("counts?")} - self.taken)

    def count_column(self, points: bool = False) -> int | None:
        """The column of counts. None if it is in doubt, or if each of the `points` counts once."""
        said, columns = self.options.count, self.count_candidates()
        tallies = [column for column in columns if _TALLY.fullmatch(self.keys[column])]
        if isinstance(said, str):
            column = self.named("count", said)
        elif points and (said is False or not columns):
            self.log.note("Each row is one individual.")
            return None
        elif len(tallies) == 1 and self.keys[tallies[0]] in ("count", "counts"):
            column = tallies[0]
        elif len(columns) == 1 and (tallies or not points):
            column = columns[0]
        else:
            amount = plural(len(columns), "column")
            cause = f"{amount} could hold the counts." if columns else "No column holds counts."
            once = [("None: each row is one individual", False)] if points else []
            self.choose("count", cause, "Which should be used?", columns, *once)
            return None
        self.log.note(f"Counts come from “{self.names[column]}”.")
        return column

    def merge(self, cell: Ints, counts: Floats) -> tuple[Ints, Ints, Floats]:
        """For the distinct values of `cell`: the first record, each record's group, the counts."""
        _, first, group, times = np.unique(
            cell, return_index=True, return_inverse=True, return_counts=True
        )
        how = self.options.duplicates
        if len(first) == len(cell):
            return first, group, counts[first]
        repeated = plural(int((times > 1).sum()), "cell is", "cells are")
        if how is None:
            a, b = (self.rows[i] + 1 for i in np.flatnonzero(group == (times > 1).argmax())[:2])
            cause = f"{repeated} listed more than once, as in rows {a} and {b} of the file."
            self.log.ask(
                Ambiguity("duplicates", cause, "What about their counts?", labeled(DUPLICATES))
            )
        else:
            self.log.note(
                f"{repeated} listed more than once. Their counts: {DUPLICATES[how].lower()}."
            )
        if how in ("sum", "mean"):
            return first, group, np.bincount(group, counts) / (times if how == "mean" else 1)
        last = len(cell) - 1 - np.unique(cell[::-1], return_index=True)[1]
        return first, group, counts[last if how == "last" else first]
