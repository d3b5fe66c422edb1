"""The streets and pumps of Snow's map, to draw under the cells of the "snow" population."""

from functools import cache
from importlib.resources import files

import numpy as np

from ..arrays import Floats
from .bundled import load
from .grid import Population
from .points import Placement


def _read(name: str) -> Floats:
    lines = (files(__package__) / "data" / f"snow_{name}.csv").read_text().splitlines()
    return np.loadtxt(lines[1:], delimiter=",")


@cache
def _features() -> tuple[Floats, Floats]:
    streets, pumps, deaths = _read("streets"), _read("pumps"), _read("points")
    same_street = streets[1:, 0] == streets[:-1, 0]
    segments = np.stack([streets[:-1, 1:], streets[1:, 1:]], 1)[same_street]
    # The pumps have no names. As Snow found, most deaths were nearest to that of Broad Street.
    nearest = np.linalg.norm(deaths[:, None, :2] - pumps, axis=2).argmin(1)
    return segments, pumps[np.argsort(-np.bincount(nearest, deaths[:, 2], len(pumps)))]


def usual_placement(population: Population) -> Placement | None:
    """Where a Soho grid saved with no placement lies, if its cells are the usual ones, merged."""
    usual = load("snow")
    while usual.counts.size > population.counts.size:
        usual = usual.coarsen(2)
    return usual.placement if np.array_equal(usual.counts, population.counts) else None


def street_map(population: Population) -> tuple[Floats, Floats]:
    """The segments of streets, and the pumps on the grid with that of Broad Street first.

    A point is in cells, right and down from the grid's top left. Other places have none.
    """
    if population.name != "snow" or population.placement is None:
        return np.empty((0, 2, 2)), np.empty((0, 2))
    left, top, width, height = population.placement
    streets, pumps = ((points - (left, top)) / (width, -height) for points in _features())
    on_grid = np.flatnonzero(((pumps >= 0) & (pumps <= population.shape[::-1])).all(1))
    return streets, pumps[on_grid if 0 in on_grid else []]
