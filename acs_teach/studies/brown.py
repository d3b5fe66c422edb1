"""Brown's (2003) factorial study, rebuilt from its description in Swanson (2013).

Poisson cluster populations are crossed with neighborhoods, thresholds and initial sizes. The
review leaves some things open, and we chose: clusters fall on a 30 × 30 area whose central
20 × 20 cells are surveyed; distances from the center are exponential; the two-cell neighborhood
is a row; and efficiency is the ratio of the variances, each averaged over the populations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Seed
from ..designs import SimpleRandom
from ..designs.base import start_of
from ..errors import whole
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..inference.exact import RIVAL, ratio
from ..population.generators import generator, poisson_cluster
from ..tables import Table
from .running import Progress, run

_DESIGNS = tuple(product(("row", "rook", "queen"), (1, 2), (10, 40)))
_COLUMNS = ("clusters", "offspring", "spread", "neighborhood", "threshold", "n")
_RESULTS = ("total", "networks", "size", "HH_efficiency", "HT_efficiency")


def brown_study(
    replicates: int = 200,
    *,
    clusters: Iterable[float] = range(5, 101, 5),
    rng: Seed = 0,
    executor: Executor | None = None,
    progress: Progress = True,
    stop: Callable[[], bool] | None = None,
) -> Table:
    """One row for each population model and design, averaged over `replicates` populations.

    Variances are exact for each population. The last three arguments are as in `study`.
    """
    replicates, seeds = whole("replicates", replicates), generator(rng)
    models = product(clusters, (10, 20), (0.5, 1.5, 3.5))
    tasks = [(*model, replicates, int(seeds.integers(2**63))) for model in models]
    done = run(_model, tasks, executor, progress, stop)
    notes = [f"Stopped after {len(done)} of {len(tasks)} models."] if len(done) < len(tasks) else []
    return Table((*_COLUMNS, *_RESULTS), (row for part in done for row in part), notes=notes)


def _model(
    clusters: float, offspring: float, spread: float, replicates: int, seed: int
) -> list[tuple[Any, ...]]:
    rng, sums = np.random.default_rng(seed), np.zeros((len(_DESIGNS), 6))
    for _ in range(replicates):
        population = poisson_cluster(
            clusters=clusters,
            offspring=offspring,
            spread=spread,
            dispersal="exponential",
            margin=5,
            rng=rng,
        )
        for row, (neighborhood, threshold, n) in zip(sums, _DESIGNS, strict=True):
            design = SimpleRandom(n, threshold=threshold, neighborhood=neighborhood)
            exact, networks = (
                design.exact(population),
                start_of(design, population).growth.networks.count,
            )
            variances = (
                exact[name].var_mean for name in (RIVAL, HansenHurwitz.name, HorvitzThompson.name)
            )
            row += (population.total, networks, exact.expected_size, *variances)
    return [
        (clusters, offspring, spread, *design, *plain, ratio(rival, hh), ratio(rival, ht))
        for design, (*plain, rival, hh, ht) in zip(
            _DESIGNS, (sums / replicates).tolist(), strict=True
        )
    ]
