"""Numbers as people type them."""

import math
import re

from .errors import InputError, brief

_PLAIN = re.compile(r"[\d.,+e-]+", re.ASCII | re.IGNORECASE)


def parse_number(label: str, text: str) -> float:
    """A setting or a count, which must have one meaning.

    A decimal comma is fine, unless it could be a thousands separator.
    """
    whole, comma, fraction = text.strip().partition(",")
    if comma and len(fraction) == 3 and whole.isdigit() and int(whole):
        raise InputError(
            f"{label}: {text} could mean {whole}{fraction} or {whole}.{fraction}. Type "
            "one of those."
        )
    if math.isnan(value := _decimal(text, ",")):
        raise InputError(f"{label}: {brief(text)} is not a number. Type one such as 3 or 2.5.")
    return value


def readings(text: str) -> list[float]:
    """What an answer may mean: "1,250" is 1250 to some and 1.25 to others."""
    compact = re.sub(r"[\s']", "", text).replace("\N{MINUS SIGN}", "-").removesuffix("%")
    top, slash, bottom = compact.partition("/")
    values = _decimals(top)
    if slash:
        values = [a / b for a in values for b in _decimals(bottom) if b]
    if not (values := [value for value in values if math.isfinite(value)]):
        raise InputError(f"{brief(text)} is not a number. Type one such as 12, 0.75, 0,75 or 3/4.")
    return values


def _decimals(text: str) -> list[float]:
    values = []
    for point, group in (".,", ",."):
        grouped = re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d*)?", text)
        if _PLAIN.fullmatch(text) and (grouped or group not in text):
            values.append(_decimal(text.replace(group, ""), point))
    return list(dict.fromkeys(value for value in values if math.isfinite(value)))


def _decimal(text: str, point: str) -> float:
    """The number, or nan. It has no marks for thousands."""
    try:
        return float(text.replace(point, ".").replace("\N{MINUS SIGN}", "-").replace("∞", "inf"))
    except ValueError:
        return math.nan
