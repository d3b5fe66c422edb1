"""Occurrence exports, which are known by their columns: each row is a sighting."""

from collections import Counter

import numpy as np

from ....arrays import Mask
from ....errors import plural
from ..names import SPECIES
from ..numbers import parse
from ..records import Records

# An export has a column to match each pattern.
_EXPORTS = {
    "a Darwin Core (GBIF)": (
        "decimallatitude",
        "gbifid|occurrenceid|basisofrecord|individualcount|occurrencestatus|eventdate",
    ),
    "an eBird": ("latitude", "observationcount|submissionid", "commonname|scientificname"),
    "an iNaturalist": ("latitude", "observedon", "qualitygrade|taxonid|iconictaxonname|userlogin"),
}


def export_name(records: Records) -> str:
    """Empty, if the file is no such export."""
    known = (name for name, marks in _EXPORTS.items() if all(map(records.matching, marks)))
    return next(known, "")


def absences(records: Records) -> Mask:
    """True for the rows which say that the species was looked for, and not found."""
    absent = np.zeros(len(records.rows), bool)
    for column in records.matching("occurrencestatus")[:1]:
        absent = np.array([field.casefold() == "absent" for field in records.fields(column)])
        records.used.add(column)
    if absent.any():
        records.log.note(f"{plural(int(absent.sum()), 'row is', 'rows are')} marked absent: 0.")
    return absent


def note_pitfalls(records: Records) -> None:
    log, size = records.log, records.options.cell_meters
    log.note(
        f"This is {export_name(records)} export. A cell with no record counts as 0, though it may "
        "be that nobody looked there."
    )
    for column in records.matching("coordinateuncertaintyinmeters|positionalaccuracy")[:1]:
        if size and (vague := sum((parse(f, ".") or 0) > size for f in records.fields(column))):
            log.note(f"{plural(vague, 'position is', 'positions are')} uncertain by over a cell.")
    for column in records.matching("coordinatesobscured")[:1]:
        if hidden := sum(field.casefold() == "true" for field in records.fields(column)):
            log.warn(
                f"{plural(hidden, 'position is', 'positions are')} obscured, by up to some 20 km. "
                f"To leave those out, give where={{'{records.names[column]}': False}}."
            )
    for column in records.matching("groupidentifier")[:1]:
        kinds = map(records.fields, records.matching(SPECIES))
        lists = Counter(row for row in zip(records.fields(column), *kinds, strict=True) if row[0])
        if copies := lists.total() - len(lists):
            log.warn(
                f"{plural(copies, 'row repeats', 'rows repeat')} a shared checklist, whose birds "
                f"count again. Keep one row for each “{records.names[column]}” and species."
            )
