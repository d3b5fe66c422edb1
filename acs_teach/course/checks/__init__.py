"""Checks of the functions that learners write in the coding labs.

An `Assignment` lists every case of a few small grids, and can answer each rightly or with any of
the usual slips. `running.py` calls the learner's function on them, and names the slips that give
just the same answers.
"""

from typing import Any

from .assignment import Assignment
from .estimating import Chance, HitsMean, HitsVariance, WeightedMean, WeightedVariance
from .growing import Grow, Neighbors, NetworkOf, NetworksHit
from .studying import Efficiency, LargestN, RootMeanSquare, Simulate
from .surveys import Invention

# Saved work names a check by these ids, so they never change.
ASSIGNMENTS: dict[str, type[Assignment[Any]]] = {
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
