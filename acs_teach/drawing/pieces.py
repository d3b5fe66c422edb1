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
    left, right, bottom, top = np.broadcast_arrays(left, right, bottom, top)
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    return np.array(corners, float).reshape(5, 2, -1).transpose(2, 0, 1)


def segments(x0: Any, y0: Any, x1: Any, y1: Any) -> Pieces:
    return np.array(np.broadcast_arrays(x0, y0, x1, y1), float).reshape(2, 2, -1).transpose(2, 0, 1)


def joined(parts: Iterable[Pieces]) -> Pieces:
    some = [part for part in parts if len(part)]
    return np.concatenate(some) if some else NOTHING


class Label(NamedTuple):
    x: float
    y: float
    text: str
    color: str = "ink"
