"""The formulas with one sample's numbers in them. Every result shown comes from the estimators.

Each module registers the steps for some estimators with `steps.explain`.
"""

from ..estimators import Estimator
from ..estimators.estimate import Estimate
from ..estimators.one_unit import OneUnitVariance
from ..estimators.rao_blackwell import RaoBlackwell
from . import (  # noqa: F401
    allocation,
    averages,
    changed_search,
    double,
    horvitz_thompson,
    improved,
    in_turn,
    latin_square,
    one_way,
    per_cell,
    windows,
    zinger,
)
from .steps import NETWORK_COLORS, Taken, Working, conclusion, explain, letter

__all__ = ["NETWORK_COLORS", "Taken", "Working", "letter", "work_out"]


def work_out(
    estimator: Estimator, taken: Taken, estimate: Estimate, one_unit: OneUnitVariance | None
) -> Working:
    plain = per_cell.applies(estimator)
    steps = per_cell.explain(estimator, taken, estimate) if plain else explain(estimator, taken)
    steps[:0] = one_way.explain(estimator, taken)
    if one_unit:
        steps.append(averages.one_unit(one_unit, taken, estimator.drawing.units[0]))
    if plain or isinstance(estimator, RaoBlackwell):  # These have arrived at the mean.
        return Working(estimate.name, (*steps, per_cell.conclusion(estimator, estimate)))
    return Working(estimate.name, (*steps, conclusion(estimate)))
