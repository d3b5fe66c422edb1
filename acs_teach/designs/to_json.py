"""A design as plain values, for saved work, links and exported samples."""

import math
from typing import Any

from ..population import layouts
from ..population.condition import MORE_THAN_ZERO, written
from ..population.links import Links


def design_to_json(design: Any) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, layouts.Layout):
            if value.kind == "labels":
                return {"labels": value.labels(value.arguments).tolist()}
            return [value.kind, *value.arguments]
        if isinstance(value, Links):
            return {"links": [[*a, *b] for a, b in value.pairs], "one_way": value.one_way}
        if isinstance(value, tuple):
            return [plain(each) for each in value]
        if value == MORE_THAN_ZERO:
            return written(value)
        if isinstance(value, float):
            return "inf" if math.isinf(value) and value > 0 else max(value, -1e300)
        return value

    values = {
        c.name: plain(getattr(design, c.name)) for c in design.controls if c.is_stated(design)
    }
    return {"design": type(design).__name__, **values}
