"""The columns that hold second variables. None is read unless the user or our own export says."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError, plural
from ..variables import TAKEN, as_variables
from .counts import candidates
from .duplicates import merge
from .numbers import is_blank, parse
from .records import Records

_MOST_OFFERED = 50


class VariableColumns:
    """Make it first, so that its columns are not taken for positions or counts.

    `exported` are the names that the file itself gives, which count if the user gives none.
    """

    def __init__(self, records: Records, exported: Iterable[str] = ()) -> None:
        self._records, said = records, records.options.variables
        names = exported if said is None else said
        self.columns = [*dict.fromkeys(records.named("variables", name) for name in names)]
        self.names = [records.names[column] for column in self.columns]
        as_variables(dict.fromkeys(self.names, 0), np.ones((1, 1), bool))  # which checks the names

    def read(self) -> dict[str, Floats]:
        """A value for each record. A blank is not measured, whatever it means among the counts."""
        records, values = self._records, {}
        for name, column in zip(self.names, self.columns, strict=True):
            values[name] = records.raw.numbers(records.rows, [column], counts=True, signed=True)[
                :, 0
            ]
            gaps = int(np.isnan(values[name]).sum())
            blank = f" It is taken as not measured in {plural(gaps, 'blank row')}." if gaps else ""
            records.log.note(f"“{name}” is read as a second variable.{blank}")
        return values

    def merged(self, cell: Ints) -> dict[str, Floats]:
        """A value for each distinct `cell`, by the rule for the counts."""
        records = self._records
        repeats = len(np.unique(cell)) < len(cell)
        if self.names and repeats and records.options.duplicates == "sum":
            raise InputError(
                f"A cell's counts are to be added, but that would suit “{self.names[0]}” only if "
                "it is an amount, and not if it describes the cell. Give each cell one row."
            )
        return {name: merge(records, cell, values)[2] for name, values in self.read().items()}

    def offer(self) -> None:
        """Tell a page which columns could be read so. Call it when the counts are settled."""
        records = self._records
        free = [records.names[c] for c in candidates(records) if c not in records.used]
        usable = (name for name in [*self.names, *free] if name.lower() not in TAKEN)
        records.log.variable_offers = [*usable][:_MOST_OFFERED]


def of_exported_population(records: Records) -> list[str]:
    """The variables of a file that is just as `Population.to_csv` writes one."""
    names, options = records.names[3:], records.options
    if tuple(records.names[:3]) != TAKEN[:3] or records.raw.kind != "table":
        return []
    if options.count not in (None, TAKEN[2]) or options.x or options.y or options.where:
        return []
    cells = set(zip(records.fields(0), records.fields(1), strict=True))
    fields = {field for column in range(2, records.width) for field in records.fields(column)}
    # Every value that we write has a decimal point or an exponent.
    ours = all(
        is_blank(f) or (parse(f, ".") is not None and not f.lstrip("-").isdigit()) for f in fields
    )
    with suppress(InputError):
        as_variables(dict.fromkeys(names, 0), np.ones((1, 1), bool))
        return names if ours and len(cells) == len(records.rows) else []
    return []
