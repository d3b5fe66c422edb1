"""A sample's second variables, as its estimators see them: only in the cells that it observed."""

import numpy as np

from ..arrays import Floats, Mask
from ..estimators import Estimator
from ..estimators.estimate import Estimate
from ..estimators.measurements import Measurements
from ..population.measure import Measured
from .findings import Findings


class SampleMeasurements(Measurements):
    def __init__(self, findings: Findings) -> None:
        self._findings, seen = findings, findings.seen
        kinds, visited = findings.space.kinds, findings.waves >= 0
        super().__init__(
            kinds, findings.draws, seen.counts, seen.variables, visited, findings.known_totals
        )

    def estimator(self, name: str, values: Floats) -> Estimator:
        return self._findings.lay_on(Measured(self._findings.seen, values))[name]

    def result(self, estimator: Estimator) -> Estimate:
        return self._findings.result(estimator)

    def gaps(self, missing: Mask) -> str:
        cells = [str(tuple(cell)) for cell in np.argwhere(missing).tolist()]
        return ", ".join([*cells[:10], "…"] if len(cells) > 10 else cells)
