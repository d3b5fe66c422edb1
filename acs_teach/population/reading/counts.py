"""Which column holds the counts. It is taken without a word of doubt only if it plainly does."""

import re

import numpy as np

from ...arrays import Floats
from ...errors import plural
from .ambiguity import Ambiguity, as_choices
from .formats.occurrences import absences, export_name
from .numbers import is_blank, parse
from .options import UNCOUNTED, labeled
from .raw_table import where
from .records import Records

_PLAIN = r"counts?|individualcount|observationcount|abundance|individuals"
# These may hold counts, or as well the number of a waypoint or of visits.
_TALLY = rf"{_PLAIN}|.*count(?!y|r[yi]|ies).*|n|number|cases|deaths|organismquantity"
_BOOKKEEPING = (
    r"|unnamed\d+|index|id|fid|(plot|cell|unit|quadrat|point|object|site|network)(id|no|number)?"
    r"|(note|remark|comment)s?|date|year|wave|draw(order|no|number)?"
)
_PRESENCE = r"presen(t|ce)(absence)?|occupied|occurrence(status)?"
_SIGHTING = rf"{_PRESENCE}|detected|found|seen"
_ANSWERS = dict.fromkeys(("yes", "y", "true", "t", "present"), 1.0)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "f", "absent"), 0.0)
_ONCE = ("None: each row is one individual", False)


def candidates(records: Records) -> list[int]:
    """The columns of numbers that could be counts."""
    if records.raw.kind == "waypoints":  # Their names are often numbers.
        return []
    columns = set(records.numeric()) - set(records.matching(_BOOKKEEPING))
    named = records.matching("counts?|observationcount")
    return sorted({*columns, *named} - records.taken)


def yes_or_no(records: Records) -> list[int]:
    def answers(column: int) -> set[float | None]:
        fields = set(records.fields(column))
        return {_ANSWERS.get(field.casefold()) for field in fields if not is_blank(field)}

    return [column for column in records.free() if answers(column) == {0, 1}]


def count_column(records: Records, *, points: bool = False, or_points: bool = False) -> int | None:
    """None if it is in doubt, or if each of the `points` counts once.

    With `or_points` the rows are taken for cells, but might be points that lie in a pattern.
    """
    said = records.options.count
    if isinstance(said, str):
        column: int | None = records.named("count", said)
    elif points and said is False:
        column = None
    elif points and export_name(records):
        column = _of_export(records)
    else:
        column = _likeliest(records, points, or_points)
    if column is not None:
        records.used.add(column)
        records.log.note(f"Counts come from “{records.names[column]}”.")
    elif points:
        records.log.note("Each row is one individual.")
    return column


def _of_export(records: Records) -> int | None:
    filled = [c for c in records.matching(_TALLY) if not all(map(is_blank, records.fields(c)))]
    if len(plain := [c for c in filled if c in records.matching(_PLAIN)]) == 1:
        return plain[0]
    if tallies := [c for c in filled if c in candidates(records)]:
        _doubt(records, None, tallies, once=True)
    return None


def _likeliest(records: Records, points: bool, or_points: bool) -> int | None:
    numbers = candidates(records)
    tallies = [column for column in records.matching(_TALLY) if column in numbers]
    if len(tallies) == 1 and re.fullmatch(_PLAIN, records.keys[tallies[0]]):
        return tallies[0]
    flags = yes_or_no(records)
    presence = [column for column in records.matching(_SIGHTING) if column in flags]
    every, once = sorted(numbers + flags), points or or_points
    if len(every) == 1 and not once and (numbers or presence):
        return every[0]  # A list of cells must have counts, and nothing else could be them.
    if not numbers and points:
        column = presence[0] if len(presence) == 1 else None
    elif len(numbers) == 1 and (tallies or not points) and not _belied(records, numbers, presence):
        column = None if points and _is_serial(records.fields(numbers[0])) else numbers[0]
    else:
        amount = plural(len(every), "column")
        cause = f"{amount} could hold the counts." if every else "No column holds counts."
        records.choose("count", cause, "Which should be used?", every, *([_ONCE] if once else []))
        return None
    if every:
        _doubt(records, column, every, once=once)
    return column


def _doubt(records: Records, column: int | None, columns: list[int], *, once: bool) -> None:
    choices = (*as_choices(records.names[c] for c in columns), *([_ONCE] if once else []))
    question = Ambiguity("count", "No column plainly holds the counts.", "Which does?", choices)
    taken = (
        "Each row was counted once." if column is None else f"“{records.names[column]}” was used."
    )
    records.log.doubt(question, taken)


def _belied(records: Records, numbers: list[int], presence: list[int]) -> bool:
    """Whether the numbers are above zero where the file says that nothing is present."""
    return any(
        _ANSWERS.get(answer.casefold()) == 0 and parse(field, ".")
        for column in set(presence) & set(records.matching(_PRESENCE))
        for answer, field in zip(records.fields(column), records.fields(numbers[0]), strict=True)
    )


def _is_serial(fields: list[str]) -> bool:
    values = [parse(field, ".") or 0 for field in fields]
    return len(values) > 3 and bool((np.diff(values) == 1).all())


def read_counts(records: Records, column: int, rows: list[int]) -> Floats:
    """With nan for a blank."""
    fields = [field.casefold() for field in records.raw.column(rows, column)]
    words = {field for field in set(fields) if not is_blank(field)}
    if words and words <= set(_ANSWERS):
        records.log.note("Yes, true or present counts as 1, and no, false or absent as 0.")
        return np.array([_ANSWERS.get(field, np.nan) for field in fields])
    return records.raw.numbers(rows, [column], counts=True).ravel()


def point_weights(records: Records) -> Floats:
    """How many each point stands for. A sighting may say that there were some, but not how many."""
    column, options = count_column(records, points=True), records.options
    is_export = bool(export_name(records))
    present = ~absences(records) if is_export else np.ones(len(records.rows), bool)
    weights = present.astype(float)
    if column is None:
        return weights
    gaps_too = is_export and options.blank is None
    marks = [f.casefold() == "x" or (gaps_too and is_blank(f)) for f in records.fields(column)]
    uncounted, rows = present & np.array(marks), np.array(records.rows)
    counted = present & ~uncounted
    weights[counted] = read_counts(records, column, rows[counted].tolist())
    records.raw.fill_blanks(weights, records.rows, [column])
    if uncounted.any():
        amount = f"{plural(int(uncounted.sum()), 'row')} of something seen but not counted"
        if options.uncounted is None:
            first = where(int(rows[uncounted][0]), column).lower()
            cause = f"The file has {amount} (X or blank), starting at {first}."
            records.log.ask(Ambiguity("uncounted", cause, "What about those?", labeled(UNCOUNTED)))
        else:
            weights[uncounted] = options.uncounted == "one"
            records.log.note(f"For {amount}: {UNCOUNTED[options.uncounted].lower()}.")
    return weights
