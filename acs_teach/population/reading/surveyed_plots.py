"""A file of surveyed plots: where each lies, its count, and whether it was an initial one."""

import json
import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError, brief
from .counts import candidates, count_column, read_counts
from .duplicates import merge
from .geography import moved, project
from .grids import TableBody
from .names import key
from .numbers import is_blank, parse
from .positions import Positions
from .raw_table import RawTable, where
from .records import Records
from .selection import select
from .variable_columns import VariableColumns

_INITIAL = {"initial", "init", "primary", "random", "srs", "srswor"}
_YES = {*_INITIAL, "true", "t", "yes", "y", "x", "*", "✓", "wahr", "vrai", "ja", "oui"}
_NO = {"false", "f", "no", "n", "falsch", "faux", "nein", "non", "", "-"}
_NO |= {"added", "adaptive", "edge", "cluster", "network", "neighbor", "neighbour", "secondary"}
_NO |= {"reached one way"}
_MARK = r"(is|in)?init(ial)?(plot|cell|unit|sample)?|role"
_STRATUM = r"strat(um|a)(id|no|number|name)?"
_UNIT = r"unit|(primaryunit|psu|strip|transect)(id|no|number|name)?"
_DRAW = r"draw(order|no|number)?"


class Grouping(NamedTuple):
    column: str
    values: list[str]


def label(value: Any) -> str:
    """A stratum's or unit's name. pandas writes 3 as 3.0 in a column that has gaps."""
    text = unicodedata.normalize("NFKC", str(value)).strip()
    return "" if is_blank(text) else re.sub(r"^(\d+)\.0$", r"\1", text)


class PlotFile:
    """One entry for each distinct plot. What is still in doubt is None, and is in `log`.

    `strata` and `units` are labels, if a column has them. Any column will do for strata that
    holds `stratum_names`.
    """

    def __init__(self, raw: RawTable, stratum_names: Collection[str] = ()) -> None:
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
        designs = records.matching("design")[:1]
        exported = _exported([field for c in designs for field in records.fields(c)])
        variables = VariableColumns(records, exported.get("variables", ()))
        places = Positions(records)
        select(records)
        self.is_xy = places.is_xy
        strata = records.matching(_STRATUM)[:1] or self._holding(stratum_names)
        units = records.matching(_UNIT)[:1]
        self.design_fields = [field for c in designs for field in records.fields(c)]
        records.taken.update(strata + units + designs)
        draws = records.matching(_DRAW)[:1]
        initial = self._initial(draws)
        column = count_column(records)
        if len(places.columns) < 2:
            self.log.settle()
        positions = places.read()
        self.in_degrees = places.in_degrees
        counts = np.zeros(len(positions))
        if column is not None:
            counts = read_counts(records, column, records.rows)
            if not exported.get("uncounted"):
                raw.fill_blanks(counts, records.rows, [column])
            records.taken.update(draws)
            variables.offer()

        plot = np.unique(positions, axis=0, return_inverse=True)[1].ravel()
        first, group, counts = merge(records, plot, counts)
        order = np.argsort(first)  # as in the file
        self._first: Ints = first[order]
        self.positions: Floats = positions[self._first]
        self.counts: Floats | None = None if column is None else counts[order]
        self.variables = {name: each[order] for name, each in variables.merged(plot).items()}
        if self.variables and self.options.absent == "zero":
            raise InputError(
                f"absent='zero' says that empty plots were left out, but {variables.names[0]} is "
                "needed in every initial plot, even an empty one. List them, or read no variable."
            )
        self.initial: Mask | None = None
        if initial is not None:
            self.initial = np.bincount(group, initial)[order] > 0
        self.draws: Floats | None = None
        if draws:
            numbers = np.full(len(first), np.nan)
            np.fmin.at(numbers, group, raw.numbers(records.rows, draws, counts=True).ravel())
            self.draws = numbers[order]
        self.strata, self.units = self._labels(strata), self._labels(units)
        self._meters: Floats | None = None

    def in_meters(self) -> Floats:
        """Longitudes and latitudes, laid flat. `as_written` then takes meters."""
        self._meters = project(self.positions, self.log)
        return self._meters

    def as_written(self, places: Floats) -> Floats:
        """Places next to the plots, in the file's own coordinates."""
        if self._meters is None or not len(places):
            return places
        from scipy.spatial import KDTree  # slow to import, and seldom needed

        nearest = KDTree(self._meters).query(places)[1]
        return moved(self.positions[nearest], places - self._meters[nearest]).round(7)

    def _holding(self, names: Collection[str]) -> list[int]:
        records = self._records
        found = [c for c in records.free() if len(names) > 1 and {*names} <= {*records.fields(c)}]
        return found if len(found) == 1 else []

    def _labels(self, columns: list[int]) -> Grouping | None:
        for column in columns:
            fields = self._records.fields(column)
            return Grouping(self._records.names[column], [label(fields[i]) for i in self._first])
        return None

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


def _exported(fields: list[str]) -> dict[str, Any]:
    """What an export of ours says of its own columns. Damage is reported with the design."""
    for field in fields:
        if field.startswith('{"design"'):
            with suppress(ValueError, RecursionError):
                data = json.loads(field)
                names = data.get("variables", [])
                if isinstance(names, list) and all(isinstance(name, str) for name in names):
                    return data
    return {}


def _mark(field: str) -> bool | None:
    word, number = field.casefold(), parse(field.replace(",", "."), ".")
    word = re.sub(r"(?<=\w)[ _-](sample|plot|unit|cell|quadrat)$", "", word)
    return True if word in _YES or number == 1 else False if word in _NO or number == 0 else None
