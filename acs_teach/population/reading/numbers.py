"""Numbers as people write them: with a decimal point or comma, and thousands marked or not."""

import re
from collections.abc import Iterable
from typing import Any

from ...errors import brief
from .ambiguity import Ambiguity, AmbiguousError
from .options import DECIMALS, labeled

BLANKS = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", ".", "-", "--", "–", "—", "?"]
)
_SPACES = " '’\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
_GROUPING = {".": "," + _SPACES, ",": "." + _SPACES}
_PATTERNS = {
    mark: re.compile(
        rf"[-+−]?(([1-9]\d?\d?([{grouping}]\d\d\d){{1,5}}|\d+)([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, grouping in _GROUPING.items()
}
_PLAIN = {mark: str.maketrans(mark + "−", ".-", grouping) for mark, grouping in _GROUPING.items()}


def parse(field: str, decimal: str) -> float | None:
    if _PATTERNS[decimal].fullmatch(field):
        return float(field.translate(_PLAIN[decimal]))
    return None


def as_field(value: Any) -> str:
    """A stored value as text. 1.234 is not in doubt, so it must not look like a thousand."""
    text = "" if value is None else str(value).strip()
    stored = not isinstance(value, str) and text[-4:-3] == "." and "e" not in text
    return text + "0" if stored else text


def is_number(field: str) -> bool:
    return any(pattern.fullmatch(field) for pattern in _PATTERNS.values())


def is_blank(field: str) -> bool:
    return field.lower() in BLANKS


def is_text(field: str) -> bool:
    return not is_blank(field) and not is_number(field)


def decimal_mark(fields: Iterable[str]) -> str | None:
    """The mark that most of these fields need, if any of them can be read in only one way."""
    votes = dict.fromkeys(DECIMALS, 0)
    for field in fields:
        if "." in field or "," in field:
            marks = [mark for mark in votes if _PATTERNS[mark].fullmatch(field)]
            if len(marks) == 1:
                votes[marks[0]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def in_doubt(field: str, separator: str) -> bool:
    """Like 1,234. So is 1.234, in the kinds of file that have decimal commas."""
    marked = "," in field or ("." in field and separator in (";", "\t"))
    return marked and is_number(field)


def ask_decimal(field: str, place: str) -> AmbiguousError:
    small, large = sorted(parse(field, mark) or 0 for mark in DECIMALS)
    cause = f"{place} holds {brief(field)}, which could be {small:.15g} or {large:.15g}."
    return AmbiguousError(
        Ambiguity("decimal", cause, "What is the decimal mark?", labeled(DECIMALS))
    )
