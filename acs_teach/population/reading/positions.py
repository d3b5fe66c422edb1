"""Where each record lies: which columns say so, and what they hold."""

import re

import numpy as np

from ...arrays import Floats
from ...errors import InputError, brief, plural
from .ambiguity import Ambiguity
from .geography import degrees, off_the_globe
from .names import LATITUDE, LONGITUDE, ROLES
from .numbers import is_blank, is_text
from .options import UNLOCATED, labeled
from .raw_table import where
from .records import Records

_LETTERS = re.compile(r"[A-Za-z][A-Z]?")


class Positions:
    """`columns` are those of (row, column), or with `is_xy` of (x, y). Fewer than two, in doubt."""

    def __init__(self, records: Records) -> None:
        self._records, options = records, records.options
        variables = set(records.taken)
        found = {k: [c for c in v if c not in variables] for k, v in _by_name(records).items()}
        mapped = options.form == "points" or bool(options.x or options.y or options.cell_meters)
        if not records.headed and records.width > 1:
            found |= {"x": [0], "y": [1]} if mapped else {"row": [0], "column": [1]}
        self.is_xy = mapped or not len(found["row"]) == len(found["column"]) == 1
        if self.is_xy:
            self.columns = self._x_and_y(found)
        else:
            self.columns = found["row"] + found["column"]
            if found["x"] and found["y"]:
                records.taken.update(found["x"] + found["y"])
                self._doubt_rows(found["x"][0], found["y"][0])
        records.taken.update(self.columns + found["row"] + found["column"])
        records.used.update(self.columns)
        keys = [records.keys[column] for column in self.columns]
        named = len(keys) == 2 and all(map(re.fullmatch, (LONGITUDE, LATITUDE), keys))
        self._named_degrees = named
        self.in_degrees = self.is_xy and (named or bool(options.cell_meters))

    def _x_and_y(self, found: dict[str, list[int]]) -> list[int]:
        records, columns = self._records, []
        for axis, way in (("x", "east"), ("y", "north")):
            if (name := getattr(records.options, axis)) is not None:
                columns.append(records.named(axis, name))
            elif len(found[axis]) == 1:
                columns += found[axis]
            else:
                cause = f"No one column is named {axis}, nor is a pair named row and column."
                choices = records.numeric() or found[axis]
                records.choose(axis, cause, f"Which gives the distance {way}?", choices)
        if len(columns) == 2 and columns[0] == columns[1]:
            raise InputError("x and y are the same column. Choose a different one for each.")
        return columns

    def _doubt_rows(self, x: int, y: int) -> None:
        """Rows and columns come first, but x and y may tell of other places."""
        records = self._records

        def agree(a: int, b: int) -> bool:
            pairs = set(zip(records.fields(a), records.fields(b), strict=True))
            return len(pairs) == len(dict(pairs)) == len({second for _, second in pairs})

        if records.options.form is None and not all(map(agree, self.columns, (y, x))):
            cause = "The file has rows and columns, and also x and y that do not match them."
            choices = (("Rows and columns, of cells", "cells"), ("x and y, of points", "points"))
            question = Ambiguity("form", cause, "Which give the positions?", choices)
            records.log.doubt(question, "Rows and columns were used.")

    def located(self, rows: list[int]) -> list[int]:
        field = self._records.raw.field
        return [row for row in rows if not any(is_blank(field(row, c)) for c in self.columns)]

    def drop_unlocated(self) -> None:
        records = self._records
        kept = self.located(records.rows)
        if not (lost := sorted({*records.rows} - {*kept})):
            return
        if not kept:
            raise InputError("No row of the file has a position. Give each row its coordinates.")
        amount = f"{plural(len(lost), 'row has', 'rows have')} no position"
        if records.options.unlocated is None:
            column = next(c for c in self.columns if is_blank(records.raw.field(lost[0], c)))
            field = records.raw.field(lost[0], column)
            cause = (
                f"{amount}. {where(lost[0], column)} holds {brief(field) if field else 'nothing'}."
            )
            question = "Unless you can fill that in, should such rows be left out?"
            records.log.ask(Ambiguity("unlocated", cause, question, labeled(UNLOCATED)))
        else:
            records.log.note(f"Left out: {amount}, starting with row {lost[0] + 1}.")
        records.rows = kept

    def read(self) -> Floats:
        records = self._records
        first, second = (records.names[column] for column in self.columns)
        if not self.is_xy:
            records.log.note(f"Rows come from “{first}”, and columns from “{second}”.")
            return self._rows_and_columns()
        records.log.note(
            f"Positions come from “{first}” (east) and “{second}” (north, at the top)."
        )
        values = self._angles() if self.in_degrees else None
        if values is None:
            values = records.raw.numbers(records.rows, self.columns, counts=False)
        if self.in_degrees:
            self._check_degrees(values, f"“{first}” and “{second}”")
        return values

    def _check_degrees(self, values: Floats, names: str) -> None:
        options = self._records.options
        if off_the_globe(values):
            self.in_degrees = False
            if options.cell_meters:
                raise InputError(
                    f"cell_meters needs longitude and latitude, but {names} go beyond 180 and 90 "
                    "degrees. Are they swapped? If they are in meters, give cell_size."
                )
        elif not self._named_degrees and not (options.x and options.y):
            self._records.log.warn(
                f"{names} were taken as longitude and latitude. If they are, name them as x= and "
                "y=. If they are in meters, give cell_size in place of cell_meters."
            )

    def _angles(self) -> Floats | None:
        """Degrees written with minutes or compass points, if any are."""
        records, axes = self._records, []
        if not any(is_text(field) for c in self.columns for field in set(records.fields(c))):
            return None
        for column, sides in zip(self.columns, ("EW", "NS"), strict=True):
            fields = records.fields(column)
            axes.append([degrees(field, sides) for field in fields])
            if None in axes[-1]:
                bad = axes[-1].index(None)
                raise InputError(
                    f"{where(records.rows[bad], column)} holds {brief(fields[bad])}, but a "
                    "position must be a number. Use decimal degrees, such as -1.2058."
                )
        records.log.note("Degrees, minutes and seconds were turned into decimal degrees.")
        return np.array(axes, float).T

    def _rows_and_columns(self) -> Floats:
        records = self._records
        lettered = [c for c in self.columns if all(map(_LETTERS.fullmatch, records.fields(c)))]
        numbered = [c for c in self.columns if c not in lettered]
        values = records.raw.numbers(records.rows, numbered, counts=False)
        if len(bad := np.argwhere((values % 1 != 0) | (values < 0))):
            row, column = records.rows[bad[0, 0]], numbered[bad[0, 1]]
            raise InputError(
                f"{where(row, column)} holds {brief(records.raw.field(row, column))}, but rows and "
                "columns are whole numbers, 0 or more. For coordinates, head the columns x and y."
            )
        axes = dict(zip(numbered, values.T, strict=True))
        first = int(values.all()) if records.options.origin is None else records.options.origin
        for column in lettered:
            axes[column] = np.array([_place(field) + first for field in records.fields(column)])
            records.log.note(f"“{records.names[column]}” is lettered, and A comes first.")
        return np.column_stack([axes[column] for column in self.columns]).astype(float)


def _by_name(records: Records) -> dict[str, list[int]]:
    if records.raw.kind in ("points", "waypoints"):
        records.taken.update(records.matching("|".join([LONGITUDE, LATITUDE, "x", "y"])))
        return {"row": [], "column": [], "x": [0], "y": [1]}
    found = {role: records.matching(pattern) for role, pattern in ROLES.items()}
    if len(found["x"]) > 1 and records.keys[0] == "x" and records.fields(0)[:2] == ["1", "2"]:
        records.taken.add(found["x"].pop(0))  # R calls a saved row number X.
    lon, lat = records.matching(LONGITUDE), records.matching(LATITUDE)
    if lon and lat and (records.options.cell_meters or not (found["x"] and found["y"])):
        if found["x"] and found["y"]:
            records.taken.update({*found["x"], *found["y"]} - {*lon, *lat})
        found |= {"x": lon, "y": lat}
    return found


def _place(letters: str) -> int:
    """0 for A and 26 for AA, as in a spreadsheet."""
    *tens, last = (ord(letter) - ord("A") for letter in letters.upper())
    return last + sum(26 * (ten + 1) for ten in tens)
