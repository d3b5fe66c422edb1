"""What every drawing is made of: polygons, lines and labels, each in a named color."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats

# An array of shape (pieces, points, 2): polygons or lines that have the same number of points.
Pieces = Floats
NOTHING: Pieces = np.empty((0, 2, 2))


def color(name: str) -> str:
    return f"var(--acs-{name.lower()})"


def rectangles(left: Any, right: Any, bottom: Any, top: Any) -> Pieces:
    return _through(left, bottom, right, bottom, right, top, left, top, left, bottom)


def segments(x0: Any, y0: Any, x1: Any, y1: Any) -> Pieces:
    return _through(x0, y0, x1, y1)


def _through(*coordinates: Any) -> Pieces:
    """From the x and y of each point in turn: numbers, or arrays that broadcast."""
    points = np.empty((*np.broadcast(*coordinates).shape, len(coordinates)))
    if points.size:
        for index, values in enumerate(coordinates):
            points[..., index] = values
    return points.reshape(-1, len(coordinates) // 2, 2)


def joined(parts: Iterable[Pieces]) -> Pieces:
    some = [part for part in parts if len(part)]
    return np.concatenate(some) if some else NOTHING


class Label(NamedTuple):
    x: float
    y: float
    text: str
    color: str = "ink"
