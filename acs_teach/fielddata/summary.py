"""Estimates from the summary numbers of an exercise or a report."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, TooLargeError, brief, flag, plural, real, whole
from ..estimators.estimate import Estimate, estimate_table
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..estimators.kernels.initial_units import InitialUnits, every_cell
from ..estimators.kernels.missing import EqualChances
from ..population.grid import Population
from ..population.grid_checks import MAX_COUNT
from ..population.neighborhoods import NAMED, Adjacency
from ..population.networks import Networks
from ..tables import Table, Tabular
from ..working import Taken, Working, letter, work_out
from .analysis import Analysis
from .checks import MAX_AREA, MAX_INITIAL

MAX_FOUND = 1_000_000  # cells in all the networks
KINDS = (HansenHurwitz, HorvitzThompson)
_Row = tuple[int, float, int]


class NetworkSummary(Tabular):
    """A survey that is known only by its networks: the result of `from_networks`.

    Attributes
    ----------
    n : int
        The number of initial cells.
    estimators : tuple of str
        HH and HT, which need nothing but these numbers.
    """

    def __init__(self, rows: list[_Row], cells: int, n: int, replace: bool) -> None:
        self._rows, self.n = rows, n
        # Any arrangement gives the same estimates, so lay the networks in a line, a cell apart.
        sizes = np.array([size for size, _, _ in rows], np.intp)
        starts, end = np.cumsum(sizes + 1) - sizes - 1, int((sizes + 1).sum())
        hits = [s + np.arange(k) % size for s, (size, _, k) in zip(starts, rows, strict=True)]
        empty = n - sum(map(len, hits))
        y, meets = np.zeros(end + empty), np.arange(end + empty) < end
        y[starts], meets[starts + sizes] = [total for _, total, _ in rows], False
        networks = Networks(y, meets, Adjacency(np.ones((1, len(y)), bool), NAMED["row"]))
        how = "with" if replace else "without"
        self._analysis = Analysis(
            KINDS,
            InitialUnits(networks, every_cell(len(y)), replace),
            EqualChances((cells,), (n,), replace),
            np.concatenate([*hits, end + np.arange(empty)]),
            cells,
            f"Assumes a simple random start, of {n:,} cells among {cells:,}, {how} replacement.",
        )
        self._letters = {int(k): letter(i) for i, k in enumerate(networks.label[starts])}
        self.estimators = tuple(self._analysis.estimators)

    def estimate(self, name: str) -> Estimate:
        """Give one estimator's result.

        Parameters
        ----------
        name : {"HH", "HT"}
            The estimator.

        Returns
        -------
        Estimate

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.from_networks([(2, 3), (3, 6)], cells=1000, n=100).estimate("HH").total
        35.0
        """
        return self._analysis.estimate(name)

    def estimates(self) -> Table:
        """Give both estimators' results.

        Returns
        -------
        Table

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.from_networks([(2, 3)], cells=1000, n=100).estimates()["estimator"]
        ['HH', 'HT']
        """
        return estimate_table([self.estimate(name) for name in self.estimators])

    def working(self, name: str) -> Working:
        """Write out an estimator's formulas, with these numbers in them.

        Parameters
        ----------
        name : {"HH", "HT"}
            The estimator.

        Returns
        -------
        Working

        Examples
        --------
        >>> import acs_teach as acs
        >>> print(acs.from_networks([(2, 3)], cells=1000, n=100).working("HH"))
        Working for ...(1.5 + 99 × 0) / 100 = 0.015...
        """
        analysis = self._analysis
        places = [f"draw {turn}" for turn in range(1, self.n + 1)]
        seen = Population(analysis.networks.y)
        taken = Taken(analysis.draws, places, "cell", self._letters, seen, None)
        return work_out(analysis[name], taken, self.estimate(name), None)

    def _table(self) -> Table:
        rows = [(letter(i), *row) for i, row in enumerate(self._rows)]
        empty = plural(self.n - sum(draws for *_, draws in self._rows), "other draw")
        notes = [f"{empty} found nothing.", self._analysis.assumed]
        return Table(("network", "cells", "total", "draws"), rows, "The networks found", notes)


def from_networks(
    networks: Iterable[Sequence[float]], *, cells: int, n: int, replace: bool = False
) -> NetworkSummary:
    """Estimate from the sizes and totals of the networks found, with no grid or coordinates.

    Parameters
    ----------
    networks : list of (size, total) or (size, total, draws)
        Each distinct network, without its edge cells, and how many draws fell in it if not 1.
        A drawn cell with a count too low to meet the condition is a network of size 1.
        Draws that are not listed found nothing.
    cells : int
        The number of cells in the study area, N.
    n : int
        The number of initial cells, drawn as a simple random sample.
    replace : bool
        Whether they were drawn with replacement.

    Returns
    -------
    NetworkSummary
        With HH and HT, and their working.

    See Also
    --------
    read_plots : For a file with a row for each plot.

    Examples
    --------
    Thompson's *Sampling*, chapter 24, exercise 2:

    >>> import acs_teach as acs
    >>> ht = acs.from_networks([(2, 3), (3, 6, 1)], cells=1000, n=100).estimate("HT")
    >>> round(ht.total, 4), round(ht.var_total, 4)
    (37.9023, 552.9228)
    """
    cells, replace = whole("cells", cells, 1, MAX_AREA), flag("replace", replace)
    n = whole("n", n, 1, MAX_INITIAL if replace else min(cells, MAX_INITIAL))
    if isinstance(networks, str) or not np.iterable(networks):
        raise InputError(f"networks={brief(networks)}, but it must be a list such as [(2, 3)].")
    rows = [_row(letter(i), each, replace) for i, each in enumerate(networks)]
    found, hits = sum(size for size, _, _ in rows), sum(draws for *_, draws in rows)
    if hits > n:
        raise InputError(
            f"n={n}, but {hits:,} draws fell in these networks. n counts all the initial cells, "
            "empty ones included."
        )
    if (least := found + (min(n - hits, 1) if replace else n - hits)) > cells:
        raise InputError(
            f"cells={cells}, but the networks and the empty draws alone cover {least:,}. "
            "Give the number of cells in the whole study area."
        )
    if found > MAX_FOUND:
        raise TooLargeError(f"The networks hold over {MAX_FOUND:,} cells. Check their sizes.")
    return NetworkSummary(rows, cells, n, replace)


def _row(name: str, given: Any, replace: bool) -> _Row:
    parts = list(given) if np.iterable(given) and not isinstance(given, str) else []
    if len(parts) not in (2, 3):
        raise InputError(
            f"Network {name} is {brief(given)}, but it must be (size, total) or "
            "(size, total, draws), such as (3, 6)."
        )
    size, total = (
        whole(f"Network {name}: size", parts[0]),
        real(f"Network {name}: total", parts[1], 0),
    )
    if total > MAX_COUNT:
        raise InputError(f"Network {name}: total={total:g}, but it must be at most {MAX_COUNT:g}.")
    draws = whole(f"Network {name}: draws", [*parts, 1][2], 1, MAX_INITIAL if replace else size)
    return size, total, draws
