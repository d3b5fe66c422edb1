"""Stratified adaptive cluster sampling (Thompson 1991, Biometrika)."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, plural
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..estimators.initial_sample import InitialSample
from ..population.grid import Population
from ..population.layouts import Layout, blocks
from .base import Estimators, NeighborDesign, check_at_most
from .controls import CONDITION, Control
from .growth import Growth, partition
from .starts.strata import StratifiedStart


@dataclass(frozen=True, repr=False)
class Stratified(NeighborDesign):
    """Draw `n` cells in every stratum of a `layout`: one number for all, or one for each.

    Growth stops at the strata's borders unless `cross`.
    """

    layout: Layout
    n: int | tuple[int, ...]
    cross: bool = False

    title = "Stratified"
    controls = (
        Control("layout", "Strata", "layout", blocks(10, 10)),
        Control("n", "Cells per stratum", "counts", 3),
        Control("cross", "Growth crosses borders", "flag", False),
        *CONDITION,
    )

    def _estimators(self) -> Estimators:
        return InitialSample, HansenHurwitz, HorvitzThompson

    def _start(self, growth: Growth) -> StratifiedStart:
        strata = partition(growth.population, self.layout)
        return StratifiedStart(growth, strata, np.minimum(self.n, strata.sizes))

    def _check(self, population: Population) -> None:
        strata = partition(population, self.layout)
        if not isinstance(self.n, tuple):
            most = int(strata.sizes.max())
            check_at_most("n", self.n, most, f"the largest stratum has {plural(most, 'cell')}")
            return
        if len(self.n) != strata.count:
            raise InputError(
                f"n has {plural(len(self.n), 'number')}, but this layout has "
                f"{plural(strata.count, 'stratum', 'strata')}. Give one number, or one for each."
            )
        quota = np.array(self.n)
        for h in np.flatnonzero(quota > strata.sizes)[:1]:
            raise InputError(
                f"n={quota[h]}, but the stratum that starts at "
                f"{population.cell_at(strata.first[h])} has "
                f"{plural(int(strata.sizes[h]), 'cell')}. "
                f"Choose n from 1 to {strata.sizes[h]} there, or larger strata."
            )

    def _growth(self, population: Population) -> Growth:
        borders = None if self.cross else self.layout
        return Growth(population, self.threshold, self.neighborhood, borders)
