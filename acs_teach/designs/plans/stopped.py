"""What the restricted and inverse designs share: cells drawn until a rule says stop."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from ...arrays import Ints, Mask, gather
from ...estimators.estimate import Totals
from ...estimators.stopping import Stopped
from ...inference.listing import walk
from ...inference.plan import Cases
from ...inference.reach import Reach
from ...population.grid import Population
from ..survey import Gauge, Status, Survey
from . import explain
from .frame import Frame
from .working import ExplainedPlan, Step, Taken


def status(survey: Survey, gauge: Gauge, minimum: int, going: str, reached: str) -> Status:
    """The rule holds once the gauge is full."""
    drawn = len(survey.cells)
    if gauge.used >= gauge.limit:
        if drawn >= minimum:
            return Status(True, f"{reached}: the survey stops.", gauge)
        return Status(False, f"Choose another cell: at least {minimum} must be drawn.", gauge)
    if drawn == survey.population.size:
        return Status(True, "Every cell is drawn, so the survey has stopped.", gauge)
    return Status(False, f"Choose {'another' if drawn else 'a'} cell. {going}", gauge)


def variance_note(minimum: int, missing: bool) -> str:
    if missing:
        return "One draw gives no estimate of the variance."
    return "With minimum = 1 this variance estimate can be biased." * (minimum == 1)


class StoppedCells(ExplainedPlan):
    """Draws are flat cells, in any order."""

    def __init__(self, population: Population, frame: Frame, minimum: int) -> None:
        self.population, self.frame, self.minimum = population, frame, minimum
        self.networks = frame.networks

    @property
    def reach(self) -> Reach:
        return self.frame.reach

    @abstractmethod
    def holds(self, draws: Ints) -> Mask:
        """Whether the rule holds for each sample."""

    @abstractmethod
    def fails_without(self, draws: Ints) -> Mask:
        """Whether it would fail without each draw."""

    def _stopped(self, draws: Ints) -> Stopped:
        values, fails = gather(self.networks.w, draws), self.fails_without(draws)
        return Stopped.of(values, draws >= 0, fails, self.population.size, self.minimum)

    def estimate(self, name: str, draws: Ints) -> Totals:
        return self._stopped(draws).murthy()

    def listing(self, ordered: bool, limit: int) -> Cases:
        def weights(draws: Ints) -> Mask:
            going = ~self.holds(draws) | (draws.shape[1] < self.minimum)
            weight = going[:, None] & self.population.inside.ravel()
            weight[np.arange(len(draws))[:, None], draws] = False
            return weight

        return walk(weights, self.population.counts.size, limit, merge=True)

    def decode(self, draws: Ints) -> Ints:
        draws = draws[draws >= 0]
        return draws[np.argsort(self._stopped(draws[None, :]).last[0], kind="stable")]

    def names(self, taken: Taken) -> list[str]:
        label = self.networks.label
        return [
            str(self.population.cell_at(cell))
            + (f" in {taken.network(label[cell], cell)}" if self.networks.meets[cell] else "")
            for cell in taken.draws
        ]

    def explain(self, name: str, taken: Taken) -> list[Step]:
        stopped = self._stopped(taken.draws[None, :])
        first = Step("Each drawn cell's value w is the mean of its network.")
        return [first, *explain.stopped(stopped, self.names(taken), "w", "cell")]
