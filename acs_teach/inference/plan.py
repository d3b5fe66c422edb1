"""A plan is a design laid on one population. It works on batches of samples.

A batch is an array with one row of draws per sample, padded with -1 where samples are short.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..estimators.estimate import Totals
from ..estimators.expansion import true_variance
from ..population.grid import Population
from .reach import Reach

SIZE = "size"  # stands beside the estimators' names, for the final size


class Cases(NamedTuple):
    """Samples that between them stand for every sample, and the probability of each."""

    draws: Ints
    probabilities: Floats


class Plan(ABC):
    population: Population

    @property
    @abstractmethod
    def reach(self) -> Reach:
        """The cells that each draw leads to."""

    @property
    @abstractmethod
    def footprint(self) -> int:
        """Roughly how many numbers one sample of a batch keeps in memory."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        """A batch of random samples."""

    @abstractmethod
    def estimate(self, name: str, draws: Ints) -> Totals:
        """One estimator on each sample of a batch."""

    @abstractmethod
    def listing(self, ordered: bool, limit: int) -> Cases:
        """Every sample, or TooLargeError. Unless `ordered`, reorderings may count as one."""

    def cases(self, name: str, with_variance: bool, limit: int) -> Cases:
        """Enough samples to give the exact distribution of an estimator, or of the final size."""
        return self.listing(name == "Raj", limit)

    def moments(self, name: str) -> tuple[float, float] | None:
        """The mean and variance of an estimator of the total, where a formula gives them."""
        return None

    def inclusion(self, reach: Reach) -> Floats | None:
        """Each cell's chance of being reached, where a formula gives it."""
        return None

    def rival_variance(self, size: float) -> float:
        """The variance of t1*: the total from a conventional sample of `size` cells."""
        return true_variance(self.population.counts[self.population.inside], size)

    def encode(self, cells: list[int]) -> Ints:
        """The draws that choosing these cells amounts to."""
        return np.array(cells, np.intp)

    def decode(self, draws: Ints) -> Ints:
        """A cell that selects each of one sample's draws."""
        return draws[draws >= 0]

    def batches(self, count: int) -> Iterator[slice]:
        """`count` samples in pieces small enough to stay in the processor's cache."""
        step = max(2, min(1 << 16, (1 << 19) // self.footprint))
        return (slice(start, min(start + step, count)) for start in range(0, count, step))

    def evaluate(self, name: str, draws: Ints) -> Totals:
        """`estimate`, or the final size, for any number of samples."""
        total, variance = np.empty(len(draws)), np.zeros(len(draws))
        for rows in self.batches(len(draws)):
            if name == SIZE:
                total[rows] = self.reach.total(draws[rows])
            else:
                total[rows], variance[rows] = self.estimate(name, draws[rows])
        return Totals(total, variance)
