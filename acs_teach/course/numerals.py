"""Numbers as people type them."""

from __future__ import annotations

import math
import re

from ..errors import InputError, brief

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)


def readings(text: str) -> list[float]:
    """What the text may mean: "1,250" is 1250 to some and 1.25 to others."""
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
        if grouped or group not in text:
            plain = text.replace(group, "").replace(point, ".")
            if _PLAIN.fullmatch(plain):
                values.append(float(plain))
    return list(dict.fromkeys(values))
