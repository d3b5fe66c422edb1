"""Imperfect detection: each individual is found with a known chance, whatever befalls the rest."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError, brief
from ..tables import number
from .variables import variable_name

_LEAST = 1e-6  # below this, a division by its square is all rounding error
_MOST_INDIVIDUALS = 1e15


def check_chance(value: Any) -> float:
    """One chance of detection, for every cell."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.number):
        raise InputError(f"detection={brief(value)}, but it must be a chance, such as 0.5.")
    if not _LEAST <= value <= 1:
        raise InputError(
            f"detection={brief(value)}, but it must be a chance above 0 and at most 1, such as 0.5 "
            "for 50%."
        )
    return float(value)


def chances(detection: Any, counts: Floats, variables: Mapping[str, Floats]) -> float | Floats:
    """A user's number, grid or variable's name. Where nothing was counted, any value will do."""
    _check_whole(counts)
    if isinstance(detection, str):
        detection = variables[variable_name("detection", detection, variables)]
    grid = None
    with suppress(TypeError, ValueError, OverflowError):
        if np.ndim(detection) == 0:
            grid = np.asarray(detection).item()
        else:
            grid = np.array(detection, float, ndmin=counts.ndim)
    if not isinstance(grid, np.ndarray):
        return check_chance(detection if grid is None else grid)
    if grid.shape != counts.shape:
        raise InputError(
            f"detection has shape {grid.shape}, but the counts have shape {counts.shape}. "
            "Give one chance for each cell, or one number for all."
        )
    matters = counts > 0
    if len(bad := grid[matters & ~((grid >= _LEAST) & (grid <= 1))]):
        raise InputError(
            f"detection is {bad[0]:g} in a cell that holds something, but it must be a chance "
            "above 0 and at most 1. Correct it."
        )
    return np.where(matters, grid, 1.0)


def _check_whole(counts: Floats) -> None:
    if len(bad := counts[(counts % 1 > 0) | (counts > _MOST_INDIVIDUALS)]):
        raise InputError(
            f"Detection finds or misses whole individuals, but a cell holds {number(bad[0])}. "
            "Use it only with counts."
        )


def thinned(counts: Floats, g: float | Floats, rng: np.random.Generator, copies: int) -> Floats:
    """What each of `copies` crews would count in every cell."""
    result, occupied = np.tile(counts.ravel(), (copies, 1)), np.flatnonzero(counts > 0)
    each = np.broadcast_to(g, counts.shape).ravel()[occupied]
    result[:, occupied] = rng.binomial(result[:, occupied].astype(np.int64), each)
    return result.reshape(copies, *counts.shape)
