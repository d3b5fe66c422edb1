"""The keywords that settle what a file leaves open. None means: not said."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import InputError, brief, flag, one_of, real, whole

MEANINGS = {
    "zero": "a count of zero",
    "unsurveyed": "not surveyed",
    "outside": "outside the study area",
}
FORMS = {
    "grid": "A grid, laid out like the map",
    "cells": "A row for each cell",
    "points": "Points to be counted in cells",
}
DUPLICATES = {
    "sum": "Add them up",
    "mean": "Average them",
    "first": "Keep the first",
    "last": "Keep the last",
}
LABELS = {
    "none": "None: all are counts",
    "top": "The top row",
    "left": "The left column",
    "both": "Both",
}
DECIMALS = {".": "A point, as in 1,234.5", ",": "A comma, as in 1.234,5"}
UNLOCATED = {"skip": "Leave them out"}
UNCOUNTED = {"one": "Count each as one", "skip": "Leave them out of the counts"}
HIDDEN = {"skip": "Leave them out", "keep": "Count them too"}
_WORDS = {
    "unlocated": UNLOCATED,
    "uncounted": UNCOUNTED,
    "hidden": HIDDEN,
    "form": FORMS,
    "blank": MEANINGS,
    "absent": MEANINGS,
    "duplicates": DUPLICATES,
    "labels": LABELS,
    "decimal": DECIMALS,
}


@dataclass
class ReadOptions:
    form: str | None = None
    count: str | bool | None = None
    x: str | None = None
    y: str | None = None
    cell_size: float | None = None
    blank: str | None = None
    absent: str | None = None
    duplicates: str | None = None
    origin: int | None = None
    labels: str | None = None
    trim: bool | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    where: Mapping[str, Any] | None = None
    unlocated: str | None = None
    cell_meters: float | None = None
    uncounted: str | None = None
    hidden: str | None = None
    initial: str | None = None
    variables: Any = None

    def __post_init__(self) -> None:
        for name, allowed in _WORDS.items():
            if getattr(self, name) is not None:
                setattr(self, name, one_of(name, getattr(self, name), allowed))
        for name in ("count", "x", "y", "sheet", "encoding", "initial"):
            value = getattr(self, name)
            if not (
                value is None or isinstance(value, str) or (name == "count" and value is False)
            ):
                raise InputError(f"{name}={brief(value)}, but it must be a name, in quotes.")
        if self.variables is not None:
            self.variables = _column_names(self.variables)
        if self.origin is not None:
            self.origin = whole("origin", self.origin, 0, 1)
        if self.trim is not None:
            self.trim = flag("trim", self.trim)
        if self.cell_size is not None:
            self.cell_size = real("cell_size", self.cell_size)
            if not self.cell_size >= 1e-12:
                raise InputError(
                    f"The cell size is {self.cell_size:g}, but it must be more than 0, "
                    "in the units of x and y."
                )
        if self.cell_meters is not None:
            self.cell_meters = real("cell_meters", self.cell_meters, 0.001)
            if self.cell_size is not None:
                raise InputError("Both cell_size and cell_meters were given. Leave one out.")
        if self.where is not None and not (
            isinstance(self.where, Mapping) and all(isinstance(name, str) for name in self.where)
        ):
            raise InputError(
                f"where={brief(self.where)}, but it must give a value for a column's name, "
                'such as {"species": "oak"}.'
            )


def _column_names(given: Any) -> list[str]:
    names = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(name, str) for name in names):
        raise InputError(
            f'variables={brief(given)}, but it must list names of columns, such as ["cover"].'
        )
    return names


def labeled(words: dict[str, str]) -> tuple[tuple[str, str], ...]:
    """An option's words as (label, value) choices."""
    return tuple((label[0].upper() + label[1:], value) for value, label in words.items())
