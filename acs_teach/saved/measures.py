"""What a scene measures: a second variable, a ratio, or counts with some of them missed."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..designs.controls import check_name
from ..errors import flag
from ..population.detection import check_chance
from ..population.grid import Population
from ..population.measure import PLAIN, Measure, measured

# In saved work and links, where `of` is taken by some designs.
MEASURE_KEYS = {
    "of": "variable",
    "to": "ratio_to",
    "detection": "detection",
    "corrected": "corrected",
}


def scene_measure(of: Any, to: Any, detection: Any, corrected: Any) -> Measure:
    """A scene has one chance of detection for all cells, and none if that is 1."""
    of, to = (name and check_name(key, name) for key, name in (("of", of), ("to", to)))
    g = 1.0 if detection is None else check_chance(detection)
    return Measure(of or None, to or None, None if g == 1 else g, flag("corrected", corrected))


def measure_to_json(measure: Measure) -> dict[str, Any]:
    usual = vars(PLAIN)
    return {MEASURE_KEYS[k]: value for k, value in vars(measure).items() if value != usual[k]}


def measure_from_json(data: Mapping[str, Any]) -> Measure:
    return scene_measure(*(data.get(MEASURE_KEYS[k], v) for k, v in vars(PLAIN).items()))


# Both are kept, since what is known of a population goes with the object.


def target(population: Population, measure: Measure) -> Population:
    return _target(population, measure) if measure else population


def detected(population: Population, g: float | None, seed: int) -> Population:
    return population if g is None else _detected(population, g, seed)


_target = lru_cache(maxsize=8)(measured)


@lru_cache(maxsize=4)
def _detected(population: Population, g: float, seed: int) -> Population:
    # Not the seed itself, whose numbers draw the cells.
    return population.thin(g, rng=np.random.default_rng((seed, 3)))
