"""A file that is laid out like the map: finding the counts among its titles and labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ...errors import InputError, plural
from ..grid import Population, check_shape
from .numbers import is_number, is_text, parse
from .options import FORMS, LABELS, labeled
from .questions import AmbiguousError, Question, listed
from .sheet import TOP, TOTAL, Sheet

_NUMBERED = re.compile(r"(\D+?)\d+|[A-Za-z][A-Z]?")
_CORNER = re.compile(
    r"|#|rows?|index|id|y|y ?[/\\] ?x|row ?[/\\] ?col\w*|unnamed: 0|x", re.IGNORECASE
)
_SURE = 10  # So long a run of 0, 1, 2, ... is no accident.


class Block:
    """The table in a file, less its titles and footnotes. `header` is a row of words, if any."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        rows = [row for row in sheet.filled if not sheet.is_comment(row)]
        sheet.skip([row for row in sheet.filled if sheet.is_comment(row)], "of comments")
        numeric = [row for row in rows[: 5 * TOP] if any(map(is_number, sheet.rows[row]))]
        if not numeric:
            raise InputError("The file has no numbers in it. It needs at least one count.")
        lower = [sheet.rows[row] for row in numeric[len(numeric) // 2 :]]
        self.length = Counter(map(len, lower)).most_common(1)[0][0]
        starts = [self._words(row)[0] for row in numeric]
        self.named_rows = len(starts) > 2 and 3 * sum(map(is_text, starts)) > 2 * len(starts)
        self.width = max(len(self._words(row)) for row in numeric[len(numeric) // 2 :])

        start, stop = 0, len(rows)
        while start < min(stop - 1, TOP) and self._is_heading(rows[start]):
            start += 1
        while stop > start + 1 and self._is_footnote(rows[stop - 1]):
            stop -= 1
        headed = start > 0 and self._is_header(rows[start - 1], rows[start:stop])
        self.header = rows[start - 1] if headed else None
        sheet.skip(rows[: start - headed], "above the table")
        sheet.skip(rows[stop:], "below the table")
        self.rows = rows[start:stop]
        self.room = range(rows[start - 1] + 1 if start else 0, [*rows, len(sheet.rows)][stop])

    def _words(self, row: int) -> list[str]:
        return list(filter(None, self.sheet.rows[row]))

    def _is_heading(self, row: int) -> bool:
        words = self._words(row)
        texts, numbers = sum(map(is_text, words)), sum(map(is_number, words))
        if not texts or (len(words) > 1 and len(set(words)) == 1):
            return False
        if not numbers:
            return True
        # A row of counts with a slip in it must be reported, not skipped.
        fits = len(self.sheet.rows[row]) == self.length and len(words) >= self.width
        prose = any(len(word) > 2 and is_text(word) for word in words)
        if fits:
            return (
                prose
                and self.sheet.separator == " "
                and len(set(words)) == len(words) > 2 * numbers
            )
        return prose and texts >= numbers and (texts > 1 or not self.named_rows)

    def _is_header(self, row: int, below: list[int]) -> bool:
        """Whether the last row of words names the columns, or is just a title."""
        words = self._words(row)
        if len(words) == self.width - 1:
            firsts = [self._words(row)[0] for row in below]
            if not (self.named_rows or _counts_up(firsts, 1) or all(map(is_text, firsts))):
                return False
            return len(words) > 2 or _is_series(words)
        if len(words) < self.width:
            return False
        spaced = self.sheet.separator == " " and len(words) != self.width
        return _is_series(words) or not (spaced or any(map(is_number, words)))

    def _is_footnote(self, row: int) -> bool:
        words = self._words(row)
        if TOTAL.fullmatch(words[0]):
            return True
        apart = len(self.sheet.rows[row]) != self.length or (
            len(words) == 1 and not self.named_rows
        )
        return apart and self.width > 1 and len(words[0]) > 2 and self._is_heading(row)

    def check_is_grid(self) -> None:
        """Ask, if the table might as well be a list of cells or points."""
        if self.header is not None:
            names = self._words(self.header)
            columns = [name for name in names[1:] if not TOTAL.fullmatch(name)]
            if len(names) == 1 or _is_series(names) or (len(columns) > 1 and _is_series(columns)):
                return
            cause = (
                f"The header ({listed([n[:30] for n in names])}) has no row and column, or x and y."
            )
        else:
            if self.width not in (2, 3) or len(self.rows) < 4:
                return
            pairs = {tuple(self._words(row)[:2]) for row in self.rows}
            across, down = (len({pair[end] for pair in pairs}) for end in (0, -1))
            full = self.width == 3 and across * down == len(pairs) and min(across, down) > 1
            if not (
                (full and len(pairs) == len(self.rows))
                or len(pairs) >= max(_SURE, 0.9 * len(self.rows))
            ):
                return
            cause = "The file has no header, and its first two columns look like positions."
        raise AmbiguousError(Question("form", cause, "What does the file hold?", labeled(FORMS)))


def read_grid(block: Block, name: str) -> Population:
    sheet, rows = block.sheet, block.rows
    length = max(len(sheet.rows[row]) for row in rows)
    check_shape(len(rows) - 1, max(map(len, map(block._words, rows))) - 1)
    used = sorted({c for row in rows for c, field in enumerate(sheet.rows[row]) if field})
    _check_even(sheet, rows, used[-1] + 1)
    names = [] if block.header is None else sheet.rows[block.header]
    short = (
        block.header is not None
        and len(names) == length - 1
        and bool(sheet.separator)
        and used[-1] == length - 1
    )
    names = [""] * short + names  # R leaves out the name of its row labels.
    named = [column for column, word in enumerate(names) if word]
    columns = range(min(used[:1] + named), max(used + named) + 1)

    corner = None if block.header is None else "".join(names[columns[0] : columns[0] + 1])
    top, left = _labels(sheet, rows, columns, corner)
    if top and block.header is None:
        names, rows = sheet.rows[rows[0]], rows[1:]
    if left:
        columns = columns[1:]
    if (
        columns
        and TOTAL.fullmatch("".join(names[columns[-1] : columns[-1] + 1]))
        and len(columns) > 1
    ):
        sheet.log.note("Skipped the last column, which holds totals.")
        columns = columns[:-1]
    if not rows or not columns:
        raise InputError("The file has labels but no counts. It needs at least one count.")
    for found, side in ((top, "top row"), (left, "left column")):
        if found:
            sheet.log.note(f"The {side} holds labels, not counts.")

    spanned, columns = _with_margins(block, rows, columns, top, left)
    check_shape(len(spanned), len(columns))
    counts = sheet.numbers(spanned, columns, counts=True)
    inside = sheet.fill_blanks(counts, spanned, columns)
    sheet.log.settle()
    sheet.log.note("The counts are laid out as a grid, with the top row first.")
    return Population(counts, inside=inside, name=name)


def _check_even(sheet: Sheet, rows: list[int], reach: int) -> None:
    if not sheet.separator:
        return  # A workbook does not store the blanks at the end of a row.
    lengths = [min(len(sheet.rows[row]), reach) for row in rows]
    usual = Counter(lengths).most_common(1)[0][0]
    for row, length in zip(rows, lengths, strict=True):
        if length != usual:
            raise InputError(
                f"Row {row + 1} of the file has {plural(length, 'value')}, but row "
                f"{rows[lengths.index(usual)] + 1} has {usual:,}. Give every row of the grid "
                "the same number, with NA for a cell that has no count."
            )


def _labels(sheet: Sheet, rows: list[int], columns: range, corner: str | None) -> tuple[bool, bool]:
    """Whether the top row and the left column are labels. `corner` comes from a header of words."""
    said = sheet.options.labels
    if said is not None:
        return corner is not None or said in ("top", "both"), said in ("left", "both")
    top = [sheet.field(rows[0], column) for column in columns]
    left = sheet.column(rows, columns[0])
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
        raise AmbiguousError(Question("labels", cause, "Does it hold labels or counts?", choices))

    if len(rows) > 1 and len(columns) > 1 and not is_number(top[0]):
        named = all(map(is_text, left[1:])) and len(set(left)) == len(left)
        names = [name for name in top[1:] if not TOTAL.fullmatch(name)]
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
    sides = listed(["top row"] * along + ["left column"] * down)
    cause = f"The numbers in the {sides} go up in even steps, as labels do."
    raise AmbiguousError(Question("labels", cause, "Which are labels?", labeled(LABELS)))


def _with_margins(
    block: Block, rows: list[int], columns: range, top: bool, left: bool
) -> tuple[list[int], range]:
    """Empty rows and columns around a grid are padding, unless its own cells can be empty too."""
    sheet = block.sheet
    gaps = any(not sheet.field(row, column) for row in rows for column in columns)

    def cells(span: range) -> list[int]:
        # An empty line is not a row of empty cells, but a row of bare separators is.
        bare = len(columns) == 1 or not sheet.separator
        return [r for r in span if (bare or len(sheet.rows[r]) > 1) and not sheet.is_comment(r)]

    tight = cells(range(rows[0], rows[-1] + 1))
    above = block.rows[0] + 1 if top and block.header is None else block.room.start
    loose = tight if left else cells(range(above, block.room.stop))
    wide = columns if top else range(columns.start if left else 0, max(block.length, columns.stop))
    if not gaps or (loose, wide) == (tight, columns):
        return tight, columns
    if sheet.options.trim is None:
        cause = "The grid has empty cells, and also wholly empty rows or columns around it."
        choices = (
            (f"Yes: the grid is {len(tight):,} × {len(columns):,}", True),
            (f"No: the grid is {len(loose):,} × {len(wide):,}", False),
        )
        sheet.log.ask(Question("trim", cause, "Should those be left off?", choices))
    return (loose, wide) if sheet.options.trim is False else (tight, columns)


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
