"""A cell or plot that has several rows."""

import numpy as np

from ...arrays import Floats, Ints
from ...errors import plural
from .ambiguity import Ambiguity
from .options import DUPLICATES, labeled
from .records import Records
from .selection import ask_which, told_apart_by


def merge(records: Records, cell: Ints, counts: Floats) -> tuple[Ints, Ints, Floats]:
    """For the distinct values of `cell`: the first record, each record's group, the counts."""
    _, first, group, times = np.unique(
        cell, return_index=True, return_inverse=True, return_counts=True
    )
    if len(first) == len(cell):
        return first, group, counts[first]
    how, log = records.options.duplicates, records.log
    repeated = f"{plural(int((times > 1).sum()), 'cell is', 'cells are')} listed more than once"
    twins = [records.rows[i] for i in np.flatnonzero(group == (times > 1).argmax())]
    if how is not None:
        log.note(f"{repeated}. Their counts: {DUPLICATES[how].lower()}.")
    else:
        cause = f"{repeated}, as in rows {twins[0] + 1} and {twins[1] + 1} of the file."
        if name := told_apart_by(records, twins):
            cause += f" Those differ in “{name}”, so you may want just one value of it."
        # A page has the values on offer already.
        if name and not log.asks and not records.options.where:
            ask_which(records, name, cause)
        else:
            log.ask(Ambiguity("duplicates", cause, "What about their counts?", labeled(DUPLICATES)))
    if how in ("sum", "mean"):
        return first, group, np.bincount(group, counts) / (times if how == "mean" else 1)
    last = len(cell) - 1 - np.unique(cell[::-1], return_index=True)[1]
    return first, group, counts[last if how == "last" else first]
