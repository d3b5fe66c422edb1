"""Links as lines or arrows from one disc's rim to another's."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats, Mask
from ..population.links import Links
from .pieces import Pieces

_BOWS = (
    0,
    0.25,
    -0.25,
    0.46,
    -0.46,
    0.7,
    -0.7,
    0.95,
    -0.95,
)  # how far the middle of a link may swing aside
_POINTS, _PROBES = 11, 24


def link_lines(links: Links, inside: Mask, radius: float) -> Pieces:
    """A line for each of the links' `ends`. Two that join the same cells lie on each other."""
    return _lines(links, inside.tobytes(), inside.shape, radius)


@lru_cache(maxsize=4)
def _lines(links: Links, area: bytes, shape: tuple[int, int], radius: float) -> Pieces:
    inside = np.frombuffer(area, bool).reshape(shape)
    ends = (links.ends[:, :, 1] + 0.5) - 1j * (links.ends[:, :, 0] + 0.5)
    backward = np.diff(links.ends @ (shape[1], 1))[:, 0] < 0
    start, end = np.where(backward[:, None], ends[:, ::-1], ends).T[:, :, None]
    length = np.abs(end - start)

    def curve(bow: Floats | float, points: int) -> np.ndarray:
        rim = radius / np.hypot(length, 3.4 * bow)
        t = rim + (1 - 2 * rim) * np.linspace(0, 1, points)
        return np.asarray(start + (end - start) * (t + 4j * t * (1 - t) * bow / length))

    # A line through another cell would seem to stop there, so it swings aside if that helps.
    faults = [_crossings(curve(bow, _PROBES), start, end, inside, radius) for bow in _BOWS]
    best = np.argmin(np.transpose(faults) + np.abs(_BOWS), axis=1)
    line = curve(np.array(_BOWS)[best, None], _POINTS)
    line = np.where(backward[:, None], line[:, ::-1], line)
    if links.one_way:
        tip, back = line[:, -1:], line[:, -2:-1] - line[:, -1:]
        barb = back / np.abs(back) * min(0.5 * radius + 0.03, 0.25)
        line = np.hstack([line, tip + barb * np.exp(0.5j), tip, tip + barb * np.exp(-0.5j)])
    return np.stack([line.real, line.imag], 2)


def _crossings(
    points: np.ndarray, start: np.ndarray, end: np.ndarray, inside: Mask, radius: float
) -> Floats:
    """How many of each line's points lie on other cells. Off the map is worse."""
    row, column = np.floor(-points.imag).astype(int), np.floor(points.real).astype(int)
    off = (row < 0) | (row >= inside.shape[0]) | (column < 0) | (column >= inside.shape[1])
    center = column + 0.5 - 1j * (row + 0.5)
    near = (np.abs(points - center) < radius + 0.06) & (center != start) & (center != end)
    on_cell = near & inside[np.where(off, 0, row), np.where(off, 0, column)]
    return np.where(off, 3.0, on_cell).sum(axis=1)
