"""A design from the plain values that `to_json` gives."""

import math
from dataclasses import MISSING
from dataclasses import fields as fields_of
from typing import Any

from ..errors import InputError, brief, one_of, record
from ..population import layouts
from ..population.links import Links, links
from . import DESIGNS, Design
from .controls import CONDITION

_MAKERS: dict[str, Any] = {
    "strips": layouts.strips,
    "systematic": layouts.systematic,
    "blocks": layouts.blocks,
}


def design_class(name: Any) -> type[Design]:
    kinds = {kind.__name__: kind for kind in DESIGNS}
    return kinds[one_of("design", name, kinds)]


def defaults(kind: type[Design]) -> dict[str, Any]:
    """The arguments that work saved before they existed can lack. The condition is never one."""
    given = {f.name: f.default for f in fields_of(kind) if f.default is not MISSING}
    return {c.name: given[c.name] for c in kind.controls if c.name in given and c not in CONDITION}


def design_from_json(data: Any) -> Design:
    kind = design_class(record(data, "design", ("design",))["design"])
    saved = [c for c in kind.controls if c.name in data or c.name not in defaults(kind)]
    values = {c.name: record(data, "design", (c.name,))[c.name] for c in saved}
    for control in saved:
        if control.kind == "layout" and not (values[control.name] is control.start is None):
            values[control.name] = layout_from_json(values[control.name])
        elif control.kind == "neighborhood" and isinstance(values[control.name], dict):
            values[control.name] = links_from_json(values[control.name])
        elif values[control.name] == "inf":
            values[control.name] = math.inf
    return kind(**values)


def links_from_json(data: Any) -> Links:
    rows = record(data, "neighborhood", ("links", "one_way"))["links"]
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError("The saved links are damaged: they are not lists. Use another copy.")
    return links([(tuple(row[:2]), tuple(row[2:])) for row in rows], one_way=data["one_way"])


def layout_from_json(data: Any) -> layouts.Layout:
    if isinstance(data, dict):
        return layouts.check_layout(record(data, "layout", ("labels",))["labels"])
    if isinstance(data, list) and data and len(data) == (2 if data[0] == "strips" else 3):
        return _MAKERS[one_of("layout", data[0], _MAKERS)](*data[1:])
    raise InputError(
        f"layout={brief(data)}, but it must read like strips,vertical or blocks,4,5 or "
        "systematic,4,4."
    )
