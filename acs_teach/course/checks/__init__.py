"""Checks of the functions that learners write in the coding labs.

A `Trial` lists every case of a few small grids, and can answer each rightly or with any of the
usual slips. `running.py` calls the learner's function on them, and names the slips that give just
the same answers.
"""

from typing import Any

from .estimating import Chance, HitsMean, HitsVariance, Invention, WeightedMean, WeightedVariance
from .growing import Grow, Neighbors, NetworkOf, NetworksHit
from .studying import Efficiency, LargestN, RootMeanSquare, Simulate
from .trial import Trial

# Saved work names a check by these ids, so they never change.
TRIALS: dict[str, type[Trial[Any]]] = {
    "neighbors": Neighbors,
    "grow": Grow,
    "network": NetworkOf,
    "networks-hit": NetworksHit,
    "hh": HitsMean,
    "hh-variance": HitsVariance,
    "chance": Chance,
    "ht": WeightedMean,
    "ht-variance": WeightedVariance,
    "invention": Invention,
    "simulate": Simulate,
    "rmse": RootMeanSquare,
    "efficiency": Efficiency,
    "largest-n": LargestN,
}
