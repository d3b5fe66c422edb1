"""The chance that a fixed number of draws misses a set of units.

    q(m) = C(N − m, n) / C(N, n)        or, with replacement, (1 − m/N)ⁿ

Everything is kept as log q, so that π = 1 − q is accurate however small it is.
"""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints, Sets, owners, tally
from ...population.layouts import Partition

# Stands for log 0. It is finite, so that differences of logs are never nan.
NEVER = -1e4


def log_miss(units: int, n: int, replace: bool, m: Ints) -> Floats:
    """log q for sets of m units."""
    with np.errstate(divide="ignore"):
        if replace:
            logs = n * np.log1p(-np.minimum(m / units, 1))
        else:
            left = np.maximum(units - np.arange(np.max(m, initial=0)), n)
            logs = np.concatenate([[0], np.cumsum(np.log1p(-n / left))])[m]
    return np.maximum(logs, NEVER)


def hit_chance(log_q: Floats) -> Floats:
    return 0.0 - np.expm1(log_q)


def covariance(log_k: Floats, log_l: Floats, excess: Floats) -> Floats:
    """πₖₗ − πₖπₗ, where `excess` is log q(Tₖ ∪ Tₗ) − log q(Tₖ) − log q(Tₗ)."""
    return np.exp(log_k + log_l) * np.expm1(np.minimum(excess, 700))


class FixedDraws(ABC):
    """Draws whose chance of missing a set of units is known beforehand. HT needs no more."""

    @abstractmethod
    def log_miss_sets(self, family: Sets) -> Floats:
        """log q for each set of units."""

    @property
    @abstractmethod
    def measurable(self) -> bool:
        """Whether any two units can be drawn together, as a variance estimate needs."""

    def repeated(self, copies: int) -> FixedDraws | None:
        """The same draws in any one of some copies of the units, laid end to end, if it can say."""
        return None


@dataclass(frozen=True)
class EqualChances(FixedDraws):
    """n[h] draws from the units[h] units of each stratum h. With `strata`, units are flat cells."""

    units: tuple[int, ...]
    n: tuple[int, ...]
    replace: bool = False
    strata: Partition | None = None

    def log_miss(self, strata: Ints, m: Ints) -> Floats:
        """log q for sets of m[i] units that lie in stratum strata[i]."""
        if len(self.n) == 1:
            return log_miss(self.units[0], self.n[0], self.replace, m)
        kinds, kind = np.unique(np.array([self.units, self.n]).T, axis=0, return_inverse=True)
        logs, kind = np.empty(len(m)), kind.ravel()[strata]
        for index, (units, n) in enumerate(kinds.tolist()):
            logs[kind == index] = log_miss(units, n, self.replace, m[kind == index])
        return logs

    def by_stratum(self, family: Sets) -> Sets:
        """How many units of each set lie in each stratum."""
        strata = self.stratum_of(family.indices)
        return tally(owners(family), strata, (family.shape[0], len(self.n)))

    def log_miss_sizes(self, sizes: Sets) -> Floats:
        """log q for sets with these numbers of units in each stratum."""
        logs = self.log_miss(sizes.indices, sizes.data.astype(np.intp))
        return np.bincount(owners(sizes), logs, sizes.shape[0]).astype(float)

    def log_miss_sets(self, family: Sets) -> Floats:
        return self.log_miss_sizes(self.by_stratum(family))

    def stratum_of(self, units: Ints) -> Ints:
        return self.strata.unit[units].clip(0) if self.strata else np.zeros(len(units), np.intp)

    @property
    def measurable(self) -> bool:
        return all(n > 1 or units == 1 for units, n in zip(self.units, self.n, strict=True))

    def repeated(self, copies: int) -> FixedDraws:
        if self.strata is None:
            return self
        strata = copy(self.strata)
        strata.unit = np.tile(strata.unit, copies)
        return dataclasses.replace(self, strata=strata)


class SimpleRandomDraws(EqualChances):
    """One stratum and no replacement: the case that Raj and Rao–Blackwell need."""
