"""From the bytes of a text file to rows of fields."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ...errors import InputError, brief
from .ambiguity import Log
from .limits import MAX_VALUES, check_size
from .names import name_positions
from .numbers import is_number

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_DECLARED = re.compile(r'"?sep=([\t;|,])"?$', re.IGNORECASE)


def as_text(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    text, encoding = _decode(data, encoding)
    if _BINARY.search(text):
        raise InputError(
            "The file is neither text nor an xlsx workbook. Save it as CSV or xlsx and try again."
        )
    text = (
        _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    )
    check_size(text.count("\n"), 0)
    return text, encoding


def read_text(text: str, encoding: str, log: Log) -> tuple[Iterator[list[str]], str]:
    """The rows, and what separates their fields."""
    first, _, rest = text.partition("\n")
    if declared := _DECLARED.match(first):
        text, separator = "\n" + rest, declared[1]
    else:
        separator = _separator(text)
    if separator != " ":
        check_size(0, text.count(separator))
    log.note(f"Read as {encoding} text, with values separated by {_SEPARATORS[separator]}.")
    return split(text, separator), separator


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if known is None and max(even, odd) > len(data[:2000]) / 4:
        known = "UTF-16-LE" if odd > even else "UTF-16-BE"
    if known is not None:
        try:
            return data.decode(known), known
        except (LookupError, ValueError):
            raise InputError(
                f"The file cannot be read as {brief(known)} text. Save it again as CSV in UTF-8."
            ) from None
    try:
        return data.decode(), "UTF-8"
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can only garble names.
        return data.decode("cp1252", errors="replace"), "Windows-1252"


def _separator(text: str) -> str:
    """That of a header which names positions, or the one that leaves most digits in numbers."""
    sample = text.lstrip()[:100_000].split("\n")
    for mark in "\t;|,":
        if all(mark in line for line in sample[:2]) and name_positions(sample[0].split(mark)):
            return mark
    lines = list(islice(filter(re.compile(r"\d").search, sample), 200)) or sample[:200]

    def score(separator: str) -> tuple[int, float]:
        fields = [f for line in lines for row in split(line, separator) for f in row if f]
        numbers = [field for field in fields if is_number(field)]
        return sum(map(str.isdigit, "".join(numbers))), len(numbers) / max(len(fields), 1)

    present = [s for s in "\t;|," if any(s in line for line in lines)]
    scores = {separator: score(separator) for separator in present}
    best = max(present, key=lambda separator: scores[separator][0], default=" ")
    if best == " ":
        return best
    digits, share = score(" ")
    # Spaces win if the other mark is only in a title, or proves to be a decimal comma.
    rare = 2 * sum(best in line for line in lines) <= len(lines)
    cleaner = share >= (scores[best][1] if best == "," else 1)
    return " " if digits > scores[best][0] and (rare or cleaner) else best


def split(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        return map(_words, io.StringIO(text))

    def reader(lines: Iterable[str], strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)

    if '"' not in text:
        rows: Iterator[list[str]] = (line.split(separator) for line in io.StringIO(text))
    elif separator == "\t" and len({line.count("\t") for line in text.split("\n") if line}) == 1:
        # GBIF and eBird quote nothing, so two stray quotes must not swallow what lies between.
        rows = ([_unquoted(field) for field in line.split("\t")] for line in io.StringIO(text))
    else:
        try:
            rows = iter(list(reader(io.StringIO(text), True)))
        except csv.Error:
            # A stray quote must not swallow the lines after it.
            limit = csv.field_size_limit()
            rows = (
                next(reader([line], False)) if len(line) < limit else line.split(separator)
                for line in io.StringIO(text)
            )
    return ([field.strip() for field in row] for row in rows)


def _unquoted(field: str) -> str:
    field = field.strip()
    return field[1:-1].replace('""', '"') if field[:1] == field[-1:] == '"' else field


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split(maxsplit=MAX_VALUES)
    return [(word[2] or word[1]).strip() for word in islice(_WORD.finditer(line), MAX_VALUES + 1)]
