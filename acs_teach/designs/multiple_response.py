"""A condition on the sum over a window (Mosquin).

A cell is hot if the counts within r steps of it add up to the threshold. Hot cells within 2r of
each other form a network, and finding a network observes all cells within 3r of it. A hot draw
finds its network. With `always_search`, every draw observes the cells within 3r, and so finds any
network within 2r.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..arrays import Ints, Mask, Sets
from ..errors import TooLargeError, whole
from ..estimators import windows
from ..population.condition import meets
from ..population.grid import Population
from ..population.grid_checks import MAX_CELLS
from .base import Design
from .controls import THRESHOLD, Control
from .growth import Growth
from .questions import WHAT_TO_SEARCH
from .rule import Estimators
from .starts.simple import SimpleStart

MAX_WINDOW_CELLS = 60_000_000


@dataclass(frozen=True, repr=False)
class MultipleResponse(Design):
    """Draw cells with replacement, and apply the condition to the sum over a window.

    Parameters
    ----------
    n : int
        The number of draws.
    radius : int
        A window holds the cells within this many steps of its center, diagonals included.
    always_search : bool
        Search around every draw as if it were hot, which gives HT a variance estimate.
    threshold : float
        A cell is hot if its window's sum is at least this.

    References
    ----------
    Mosquin, P. L. *Adaptive Sampling with a Multiple Response Condition.*

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.MultipleResponse(n=1, threshold=3).sample(acs.load("mosquin"), [(7, 7)]).size
    106
    """

    n: int
    radius: int = 1
    always_search: bool = False

    title = "Multiple response: windows"
    question = WHAT_TO_SEARCH
    summary = "Search where a window of cells holds enough, though no single cell may."
    controls = (
        Control("n", "Windows to draw, n", "count", 3, other_draws=0),
        Control("radius", "Window radius", "count", 1),
        Control("always_search", "Always search", "flag", False),
        THRESHOLD,
    )

    def _estimators(self) -> Estimators:
        if self.always_search or self.n == 1:
            return windows.WindowsHansenHurwitz, windows.WindowsHorvitzThompson
        return windows.WindowsHansenHurwitz, windows.WindowsWithoutJointChances

    def _start(self, growth: Growth) -> SimpleStart:
        return SimpleStart(growth, None, self.n, replace=True)

    def _growth(self, population: Population) -> Growth:
        return WindowGrowth(population, self.threshold, self.radius, self.always_search)

    def _check(self, population: Population) -> None:
        whole("n", self.n, 1, MAX_CELLS)
        span = 2 * self.radius * (3 if self.always_search else 1) + 1
        searched = (6 * self.radius + 1) ** 2 * min(population.size, 2000)
        if max(population.counts.size * span**2, searched) > MAX_WINDOW_CELLS:
            raise TooLargeError(
                f"radius={self.radius} on {population.size:,} cells passes the limit of "
                f"{MAX_WINDOW_CELLS:,} cells in all windows. Choose a smaller radius or coarsen."
            )


class WindowGrowth(Growth):
    noun = "window"

    def __init__(self, population: Population, threshold: float, radius: int, always: bool) -> None:
        super().__init__(population, threshold)
        self.radius, self.always = radius, always
        self.span = 2 * radius * (3 if always else 1) + 1

    @cached_property
    def meets(self) -> Mask:
        """The hot cells. A window with an unknown count is not known to be hot."""
        return self._kept(("hot", self.radius), self._find_hot)

    def _find_hot(self) -> Mask:
        sums = self.population.counts
        for axis in (0, 1):
            sums = ndimage.correlate1d(sums, np.ones(2 * self.radius + 1), axis, mode="constant")
        return (meets(sums, self.threshold) & self.population.inside).ravel()

    def units(
        self, key: Hashable, cells: Callable[[], Sets], overlap: bool = False
    ) -> windows.Windows:
        y, inside = np.nan_to_num(self.population.summed.ravel()), self.population.inside
        rule = self.radius, self.always
        return self._kept(rule, lambda: windows.Windows(y, self.meets, inside, *rule))

    def spread(self, initial: Ints, waves: Ints) -> None:
        population = self.population
        hot, grid = self.meets.reshape(population.shape), waves.reshape(population.shape)

        def within(mask: Mask, steps: int) -> Mask:
            size = 2 * steps * self.radius + 1
            return ndimage.maximum_filter(mask, size, mode="constant") & population.inside

        drawn = np.zeros(population.shape, bool)
        drawn.ravel()[initial] = True
        grid[within(drawn, 3 if self.always else 1)] = 0
        found = new = hot & (within(drawn, 2) if self.always else drawn)
        wave = 1
        while new.any():
            grid[within(new, 3) & (grid < 0)] = wave
            new = hot & within(new, 2) & ~found
            found, wave = found | new, wave + 1
