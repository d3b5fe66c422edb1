"""Counting points in square cells."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError, brief
from .grid_checks import check_shape


class Placement(NamedTuple):
    """Where a grid made from points lies: its top left corner, and the sides of a cell."""

    left: float
    top: float
    width: float
    height: float


def count_points(
    x: Any, y: Any, cell_size: float, weights: Any, bounds: Any
) -> tuple[Floats, Placement]:
    if cell_size == 0:
        raise InputError("cell_size=0, but it must be more than 0, in the units of x and y.")
    try:
        points = np.array([x, y, np.ones(len(x)) if weights is None else weights], dtype=float)
        box = None if bounds is None else np.array(bounds, dtype=float).reshape(2, 2)
    except (TypeError, ValueError):
        raise InputError(
            "x, y and weights must be lists of numbers of one length, and bounds four numbers: "
            "(x_min, y_min, x_max, y_max)."
        ) from None
    if points.ndim != 2 or not np.isfinite(points).all() or (points[2] < 0).any():
        raise InputError("Every point needs a finite x and y, and a weight of 0 or more.")
    xy = points[:2].T
    if box is None:
        if not len(xy):
            raise InputError("There are no points. Give bounds to make an empty population.")
        box = np.array([xy.min(axis=0), xy.max(axis=0)])
    elif not (np.isfinite(box).all() and (box[1] > box[0]).all()):
        raise InputError(f"bounds={brief(bounds)}, but it must be (x_min, y_min, x_max, y_max).")
    outside = ((xy < box[0]) | (xy > box[1])).any(axis=1)
    if outside.any():
        raise InputError(
            f"The point {tuple(xy[outside][0].tolist())} lies outside bounds={brief(bounds)}. "
            "Widen the bounds or leave such points out."
        )

    def in_cells(position: Floats) -> Floats:
        # Rounded, so that 0.3 lies on the third line of a 0.1 grid.
        with np.errstate(over="ignore", invalid="ignore"):
            return np.round((position - box[0]) / cell_size, 7)

    extent = in_cells(box[1])
    width, height = (np.floor(extent) + 1 if bounds is None else np.ceil(extent).clip(1)).tolist()
    check_shape(height, width, "Choose a larger cell size, or leave out the far-off points.")
    column, up = np.minimum(in_cells(xy), (width - 1, height - 1)).astype(np.intp).T
    rows, columns = math.floor(height), math.floor(width)
    counts = np.bincount((rows - 1 - up) * columns + column, points[2], rows * columns)
    left, bottom = box[0].tolist()
    placement = Placement(left, bottom + rows * cell_size, cell_size, cell_size)
    return counts.reshape(rows, columns).astype(float), placement
