"""A file that is laid out like the map: finding the counts among its titles and labels."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ...arrays import Floats, Mask
from ...errors import InputError, plural
from ..grid_checks import check_shape
from .ambiguity import Ambiguity, AmbiguousError, listed
from .numbers import is_number, is_text, parse
from .options import FORMS, LABELS, labeled
from .raw_table import REMARKS, TOP, TOTAL, RawTable

_NUMBERED = re.compile(r"(\D+?)\d+|[A-Za-z][A-Z]?")
_CORNER = re.compile(
    r"|#|rows?|index|id|y|y ?[/\\] ?x|row ?[/\\] ?col\w*|unnamed: 0|x", re.IGNORECASE
)
_SURE = 10  # So long a run of 0, 1, 2, ... is no accident.


class TableBody:
    """The table in a file, less its titles and footnotes. `header` is a row of words, if any."""

    def __init__(self, raw: RawTable) -> None:
        self.raw = raw
        rows = [row for row in raw.filled if not raw.is_comment(row)]
        self.comments = [row for row in raw.filled if raw.is_comment(row)]
        numeric = [row for row in rows[: 5 * TOP] if any(map(is_number, raw.rows[row]))]
        if not numeric:
            raise InputError("The file has no numbers in it. It needs at least one count.")
        lower = [raw.rows[row] for row in numeric[len(numeric) // 2 :]]
        self.length = Counter(map(len, lower)).most_common(1)[0][0]
        starts = [self.words(row)[0] for row in numeric]
        self.named_rows = 3 * sum(map(is_text, starts)) > 2 * len(starts)
        used = {column for row in lower for column, field in enumerate(row) if field}
        self.width = max(used) - min(used) + 1
        self._worded = {c for row in lower for c, field in enumerate(row[:1000]) if is_text(field)}

        start, stop = 0, len(rows)
        while start < min(stop - 1, TOP) and self._is_heading(rows[start]):
            start += 1
            names = self.words(rows[start - 1])
            if len(names) > 2 and (_is_series(names) or _is_series(names[1:])):
                break  # After the header, a lone word is the label of an empty row.
        while stop > start + 1 and self._is_footnote(rows[stop - 1]):
            stop -= 1
        headed = start > 0 and self._is_header(rows[start - 1], rows[start:stop])
        if not headed and stop > start + 1 and self._is_short_header(rows[start:stop]):
            start, headed = start + 1, True
        self.header = rows[start - 1] if headed else None
        raw.skip(rows[: start - 1 if headed else start], "above the table")
        raw.skip(rows[stop:], "below the table")
        self.rows = rows[start:stop]
        self.room = range(rows[start - 1] + 1 if start else 0, [*rows, len(raw.rows)][stop])

    def words(self, row: int) -> list[str]:
        return list(filter(None, self.raw.rows[row]))

    def _is_heading(self, row: int) -> bool:
        words = self.words(row)
        texts, numbers = sum(map(is_text, words)), sum(map(is_number, words))
        if not texts or (len(words) > 1 and len(set(words)) == 1):
            return False
        if not numbers:
            return not (self.named_rows and texts == 1 and len(words[0]) <= 2)
        if numbers > 1 and self._is_like_the_rest(row):
            return False
        # A row of counts with a slip in it must be reported, not skipped.
        fits = len(self.raw.rows[row]) == self.length and len(words) >= self.width
        prose = any(len(word) > 2 and is_text(word) for word in words)
        if fits:
            return (
                prose and self.raw.separator == " " and len(set(words)) == len(words) > 2 * numbers
            )
        unbroken = self.raw.rows[row][: len(words)] == words
        return prose and texts >= numbers and (texts > 1 or (unbroken and not self.named_rows))

    def _is_like_the_rest(self, row: int) -> bool:
        """Whether its words stand only in columns where the table has words too."""
        fields = self.raw.rows[row]
        fits = len(fields) == self.length or not self.raw.separator
        return fits and all(c in self._worded for c, f in enumerate(fields) if is_text(f))

    def _is_header(self, row: int, below: list[int]) -> bool:
        """Whether the last row of words names the columns, or is just a title."""
        words, (corner, *under) = self.words(row), self.raw.rows[below[0]]
        if not corner and _counts_up(under, 2) and not _is_series(words):
            return False  # pandas' header is still to come.
        if len(words) == self.width - 1:
            # R leaves out the name of its row labels.
            firsts = [parse(self.words(row)[0], ".") or 0 for row in below]
            labeled_rows = self.named_rows or all(a < b for a, b in pairwise([0, *firsts]))
            if _is_series(words):
                return labeled_rows or len(words) > 1
            return labeled_rows and len(words) > 2 and not any(map(is_number, words))
        if len(words) < self.width:
            return False
        spaced = self.raw.separator == " " and len(words) != self.width
        return _is_series(words) or not (spaced or any(map(is_number, words)))

    def _is_short_header(self, rows: list[int]) -> bool:
        """Between spaces, the blank corner of pandas' header does not show."""
        top, under = (self.raw.rows[row] for row in rows[:2])
        labeled_rows = _counts_up(self.raw.column(rows[1:], 0), 1)
        return len(top) == len(under) - 1 and _counts_up(top, 2) and labeled_rows

    def _is_footnote(self, row: int) -> bool:
        words = self.words(row)
        if TOTAL.fullmatch(words[0]):
            return True
        apart = len(self.raw.rows[row]) != self.length or (len(words) == 1 and not self.named_rows)
        return apart and self.width > 1 and len(words[0]) > 2 and self._is_heading(row)

    def check_is_grid(self) -> None:
        """Ask, if the table might as well be a list of cells or points."""
        words = [] if self.header is None else self.words(self.header)
        names = [name for name in words if is_text(name) and not _is_aside(name)]
        if len(names) > 1 and not (_is_series(names) or (len(names) > 2 and _is_series(names[1:]))):
            shown = listed([name[:30] for name in words])
            cause = f"The header ({shown}) has no row and column, or x and y."
        elif self._starts_with_positions():
            cause = "The first two columns look like positions, but no header says so."
        else:
            return
        raise AmbiguousError(Ambiguity("form", cause, "What does the file hold?", labeled(FORMS)))

    def _starts_with_positions(self) -> bool:
        if self.width not in (2, 3) or len(self.rows) < 4 or not self.raw.rows[self.rows[0]][0]:
            return False
        if self.header is not None and len(self.words(self.header)) < self.width:
            return False  # The first column holds labels.
        pairs = {tuple(self.words(row)[:2]) for row in self.rows}
        across, down = (len({pair[end] for pair in pairs}) for end in (0, -1))
        full = self.width == 3 and across * down == len(pairs) == len(self.rows)
        if full and min(across, down) > 1:
            return True
        zeros = sum("0" in pair for pair in pairs)
        return len(pairs) >= max(_SURE, 0.9 * len(self.rows), 3 * zeros)


def read_grid(body: TableBody) -> tuple[Floats, Mask]:
    """The counts, and which cells are inside the study area."""
    raw, rows = body.raw, body.rows
    like_data = any(
        sum(map(is_number, raw.rows[row])) >= max(body.width - 1, 2) for row in body.comments
    )
    raw.skip(body.comments, "of comments", like_data=like_data)
    length = max(len(raw.rows[row]) for row in rows)
    used = sorted({c for row in rows for c, field in enumerate(raw.rows[row]) if field})
    _check_even(raw, rows, used[-1] + 1)
    names = [] if body.header is None else raw.rows[body.header]
    if body.header is not None and raw.separator and len(names) == used[-1] == length - 1:
        names = ["", *names]  # R leaves out the name of its row labels.
    named = [column for column, word in enumerate(names) if word]
    columns = range(min(used[:1] + named), max(used + named) + 1)

    corner = None if body.header is None else "".join(names[columns[0] : columns[0] + 1])
    top, left = _labels(raw, rows, columns, corner)
    if top and body.header is None:
        names, rows = raw.rows[rows[0]], rows[1:]
    if left:
        columns = columns[1:]
    while top and len(columns) > 1:
        last = "".join(names[columns[-1] : columns[-1] + 1])
        if not (_is_aside(last) or (not last and _counts_up(raw.column(rows, columns[-1]), 2))):
            break
        raw.log.note(f"Skipped column {columns[-1] + 1}, which holds totals, labels or remarks.")
        columns = columns[:-1]
    if not rows or not columns:
        raise InputError("The file has labels but no counts. It needs at least one count.")
    for found, side in ((top, "top row"), (left, "left column")):
        if found:
            raw.log.note(f"The {side} holds labels, not counts.")

    spanned, columns = _with_margins(body, rows, columns, top, left)
    check_shape(len(spanned), len(columns))
    counts = raw.numbers(spanned, columns, counts=True)
    inside = raw.fill_blanks(counts, spanned, columns)
    raw.log.settle()
    raw.log.note("The counts are laid out as a grid, with the top row first.")
    raw.log.note("The file does not say how large a cell is.")
    return counts, inside


def _check_even(raw: RawTable, rows: list[int], width: int) -> None:
    if not raw.separator:
        return  # A workbook does not store the blanks at the end of a row.
    lengths = [min(len(raw.rows[row]), width) for row in rows]
    usual = Counter(lengths).most_common(1)[0][0]
    for row, length in zip(rows, lengths, strict=True):
        if length != usual:
            raise InputError(
                f"Row {row + 1} of the file has {plural(length, 'value')}, but row "
                f"{rows[lengths.index(usual)] + 1} has {usual:,}. Give every row of the grid "
                "the same number, with NA for a cell that has no count."
            )


def _labels(
    raw: RawTable, rows: list[int], columns: range, corner: str | None
) -> tuple[bool, bool]:
    """Whether the top row and the left column are labels. `corner` comes from a header of words."""
    said = raw.options.labels
    if said is not None:
        return corner is not None or said in ("top", "both"), said in ("left", "both")
    if raw.kind == "values":
        return False, False
    top = [raw.field(rows[0], column) for column in columns]
    left = raw.column(rows, columns[0])
    worded = len(columns) > 1 and len(set(left)) == len(left) and all(map(is_text, left))
    if corner is not None:
        if worded or (
            len(columns) > 1
            and _CORNER.fullmatch(corner)
            and all(left)
            and len(set(left)) == len(left)
        ):
            return True, True
        if _NUMBERED.fullmatch(corner) or len(columns) == 1 or not _counts_up(left, 2):
            return True, False
        cause = "The left column counts up in ones, as labels do."
        choices = (("Labels", "both"), ("Counts", "top"))
        raise AmbiguousError(Ambiguity("labels", cause, "Does it hold labels or counts?", choices))

    if len(rows) > 1 and len(columns) > 1 and not is_number(top[0]):
        named = all(map(is_text, left[1:])) and len(set(left)) == len(left)
        names = [name for name in top[1:] if not _is_aside(name)]
        across = _counts_up(names, 1) or _is_scale(names)
        if across and (named or _counts_up(left[1:], 1) or _is_scale(left[1:])):
            return True, True
    if worded and len(rows) > 1:
        return False, True
    if len(rows) == 1 or _counts_up([*top, left[1]], 1):
        return False, False
    run = _counts_up(top, 3 if top[0] == "0" else 5) or _counts_up(top[1:], 5)
    along = run or (not top[0] and _is_scale(top[1:]))
    down = len(columns) > 1 and (_counts_up(left, 4) or _counts_up(left[1:], 5))
    if not along and not down:
        return False, False
    if not down and _counts_up(top, _SURE):
        return True, False
    sides = listed([side for side, found in (("top row", along), ("left column", down)) if found])
    cause = f"The numbers in the {sides} go up in even steps, as labels do."
    raise AmbiguousError(Ambiguity("labels", cause, "Which are labels?", labeled(LABELS)))


def _with_margins(
    body: TableBody, rows: list[int], columns: range, top: bool, left: bool
) -> tuple[list[int], range]:
    """Empty rows and columns around a grid are padding, unless its own cells can be empty too."""
    raw = body.raw
    gaps = any(not raw.field(row, column) for row in rows for column in columns)

    def cells(span: range) -> list[int]:
        # An empty line is not a row of empty cells, but a row of bare separators is.
        bare = len(columns) == 1 or not raw.separator
        return [r for r in span if (bare or len(raw.rows[r]) > 1) and not raw.is_comment(r)]

    tight = cells(range(rows[0], rows[-1] + 1))
    above = body.rows[0] + 1 if top and body.header is None else body.room.start
    loose = tight if left else cells(range(above, body.room.stop))
    wide = columns if top else range(columns.start if left else 0, max(body.length, columns.stop))
    if (loose, wide) == (tight, columns):
        return tight, columns
    if gaps and raw.options.trim is None:
        cause = "The grid has empty cells, and also wholly empty rows or columns around it."
        choices = (
            (f"Yes: the grid is {len(tight):,} × {len(columns):,}", True),
            (f"No: the grid is {len(loose):,} × {len(wide):,}", False),
        )
        raw.log.ask(Ambiguity("trim", cause, "Should those be left off?", choices))
    if raw.options.trim is False:
        return loose, wide
    raw.log.note("Left off the empty rows or columns around the grid.")
    return tight, columns


def _is_aside(name: str) -> bool:
    return bool(TOTAL.fullmatch(name) or REMARKS.fullmatch(name))


def _is_series(names: Sequence[str]) -> bool:
    """Like V1, V2, V3 or A, B, C."""
    matches = [_NUMBERED.fullmatch(name) for name in names]
    if not all(matches) or len(set(names)) < len(names):
        return False
    stems = {match[1] for match in matches if match}
    return len(stems) == 1 and (stems != {None} or names[0] in "Aa")


def _counts_up(fields: Sequence[str], least: int) -> bool:
    return len(fields) >= least and any(
        all(parse(field, ".") == number for number, field in enumerate(fields, start))
        for start in (0, 1)
    )


def _is_scale(fields: Sequence[str]) -> bool:
    """Three or more numbers in even steps, such as coordinates."""
    values = [parse(field.replace(",", "."), ".") for field in fields]
    numbers = [value for value in values if value is not None]
    steps = {round(b - a, 6) for a, b in pairwise(numbers)}
    return len(numbers) == len(fields) > 2 and len(steps) == 1 and 0 not in steps
