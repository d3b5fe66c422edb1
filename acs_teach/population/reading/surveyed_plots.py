"""A file of surveyed plots: where each lies, its count, and whether it was an initial one."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError, brief
from .counts import candidates, count_column, read_counts
from .duplicates import merge
from .grids import TableBody
from .names import key
from .numbers import is_blank, parse
from .positions import Positions
from .raw_table import RawTable, where
from .records import Records
from .selection import select

_INITIAL = {"initial", "init", "primary", "random", "srs", "srswor"}
_YES = {*_INITIAL, "true", "t", "yes", "y", "x", "*", "✓", "wahr", "vrai", "ja", "oui"}
_NO = {"false", "f", "no", "n", "falsch", "faux", "nein", "non", "", "-"}
_NO |= {"added", "adaptive", "edge", "cluster", "network", "neighbor", "neighbour", "secondary"}
_MARK = r"(is|in)?init(ial)?(plot|cell|unit|sample)?|role"
_DRAW = r"draw(order|no|number)?"


class PlotFile:
    """One entry for each distinct plot. What is still in doubt is None, and is in `log`."""

    def __init__(self, raw: RawTable) -> None:
        records = Records.with_known_header(raw)
        if records is None:
            body = TableBody(raw)
            if body.header is None:
                raise InputError(
                    "A file of surveyed plots needs a header that names its columns, such as "
                    "x, y, count, initial. Add one, with a row under it for each plot."
                )
            records = Records.from_body(body)
        self._records, self.log, self.options = records, raw.log, raw.options
        places = Positions(records)
        select(records)
        self.is_xy = places.is_xy
        draws = records.matching(_DRAW)[:1]
        initial = self._initial(draws)
        column = count_column(records)
        if len(places.columns) < 2:
            self.log.settle()
        positions = places.read()
        counts = np.zeros(len(positions))
        if column is not None:
            counts = read_counts(records, column, records.rows)
            raw.fill_blanks(counts, records.rows, [column])

        plot = np.unique(positions, axis=0, return_inverse=True)[1].ravel()
        first, group, counts = merge(records, plot, counts)
        order = np.argsort(first)  # as in the file
        self._first: Ints = first[order]
        self.positions: Floats = positions[self._first]
        self.counts: Floats | None = None if column is None else counts[order]
        self.initial: Mask | None = None
        if initial is not None:
            self.initial = np.bincount(group, initial)[order] > 0
        self.draws: Floats | None = None
        if draws:
            numbers = np.full(len(first), np.nan)
            np.fmin.at(numbers, group, raw.numbers(records.rows, draws, counts=True).ravel())
            self.draws = numbers[order]

    def possible_counts(self) -> list[Floats]:
        """While the count column is in doubt, each candidate's values, roughly read."""
        return [
            np.array([parse(field, ".") or 0 for field in self._records.fields(c)])[self._first]
            for c in candidates(self._records)
        ]

    def _initial(self, draws: list[int]) -> Mask | None:
        records, said = self._records, self.options.initial
        free = [c for c in range(min(len(records.names), 1000)) if c not in records.taken]
        values = {column: set(records.fields(column)) for column in free}
        worded = [column for column in free if "initial" in map(key, values[column])]
        found = [records.named("initial", said)] if said else records.matching(_MARK) or worded
        found = found or draws
        if len(found) != 1:
            marks = [c for c in free if {*map(_mark, values[c])} == {True, False}]
            cause = (
                "Several columns could mark the initial plots."
                if found
                else "Nothing says which plots were the initial ones, drawn at random. The file "
                "needs a column named initial, with 1 for those and 0 for the rest."
            )
            question = "If another column already marks them, which is it?"
            records.choose("initial", cause, "Which does?" if found else question, found or marks)
            return None
        column = found[0]
        records.taken.add(column)
        self.log.note(f"“{records.names[column]}” marks the initial plots.")
        fields = records.fields(column)
        if column in draws:
            return np.array([not is_blank(field) for field in fields])
        meanings = [_mark(field) for field in fields]
        if None in meanings:
            bad = meanings.index(None)
            self.log.fault(
                f"{where(records.rows[bad], column)} holds {brief(fields[bad])}, but a plot is "
                "marked as initial by 1, yes, true or initial, and otherwise by 0, no, false, "
                "added, edge or nothing. Correct it."
            )
            return None
        return np.array(meanings, bool)


def _mark(field: str) -> bool | None:
    word, number = field.casefold(), parse(field.replace(",", "."), ".")
    return True if word in _YES or number == 1 else False if word in _NO or number == 0 else None
