"""Stratified adaptive cluster sampling (Thompson 1991, Biometrika)."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, plural
from ..estimators import HansenHurwitz, HorvitzThompson, InitialSample
from ..population.grid import Population
from ..population.layouts import Layout, blocks
from .base import NeighborDesign
from .controls import CONDITION, Control, check_at_most
from .growth import Growth, partition
from .questions import WHERE_TO_START
from .rule import Estimators
from .starts.strata import StratifiedStart


@dataclass(frozen=True, repr=False)
class Stratified(NeighborDesign):
    """Draw a simple random sample of cells in every stratum.

    Parameters
    ----------
    layout : Layout or array_like
        From `strips`, `systematic` or `blocks`, or a grid of labels.
    n : int or list of int
        The draws in each stratum: one number for all, or one for each. Given one number, a
        stratum with fewer cells is surveyed whole.
    cross : bool
        Whether growth crosses the borders of strata.
    threshold : float
        A cell meets the condition if its count is at least this. Infinity turns growth off.
    neighborhood : {"rook", "queen", "row", "column", "hex"}, (row, column) offsets, or `links`
        The cells that are added around one that meets the condition.

    References
    ----------
    Thompson, S. K. (1991). Stratified adaptive cluster sampling. *Biometrika* 78, 389–397.

    Examples
    --------
    >>> import acs_teach as acs
    >>> design = acs.Stratified(acs.strips("horizontal"), n=1)
    >>> sample = design.sample(acs.Population([[2, 4, 0], [0, 9, 0]]), [(0, 0), (1, 0)])
    >>> sample.estimate("HH").total  # 3 × the mean of 2 and 4, and 3 × 0
    9.0
    """

    layout: Layout
    n: int | tuple[int, ...]
    cross: bool = False

    title = "Stratified"
    question = WHERE_TO_START
    summary = "Draw cells in every part of the area, so that no part is left out."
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
