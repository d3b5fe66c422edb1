"""Brown's (2003) factorial study, rebuilt from its description in Swanson (2013).

Poisson cluster populations are crossed with neighborhoods, thresholds and initial sizes. The
review leaves some things open, and we chose: clusters fall on a 30 × 30 area whose central
20 × 20 cells are surveyed; distances from the center are exponential; the two-cell neighborhood
is a row; and efficiency is the ratio of the variances, each averaged over the populations.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Seed, generator
from ..designs import SimpleRandom
from ..designs.rule import start_of
from ..errors import whole
from ..estimators import HansenHurwitz, HorvitzThompson
from ..inference.exact import RIVAL, ratio
from ..population.generators import poisson_cluster
from ..progress import counted
from .comparison import Study
from .running import Progress, run

_DESIGNS = tuple(product(("row", "rook", "queen"), (1, 2), (10, 40)))
_COMPARED = (RIVAL, HansenHurwitz.name, HorvitzThompson.name)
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
) -> Study:
    """Run Brown's factorial study of when adaptive sampling pays.

    Parameters
    ----------
    replicates : int
        The populations to generate from each model. Variances are exact for each.
    clusters : list of float
        The expected numbers of clusters to try.
    rng : int or numpy.random.Generator, optional
        A seed, or the generator to draw from.
    executor : concurrent.futures.Executor, optional
        Where to run the work. The result does not depend on it.
    progress : bool or callable
        True shows a line during long work. A function is called with (done, total).
    stop : callable, optional
        Asked between tasks. If it returns True, or on an interrupt, the finished rows come back.

    Returns
    -------
    Study
        A table with one row for each population model and design, averaged over the replicates.

    References
    ----------
    Brown, J. A. (2003). Designing an efficient adaptive cluster sample. *Environmental and
    Ecological Statistics* 10, 95–105. We rebuilt it from the description in:

    Swanson, E. (2013). A review of adaptive cluster sampling. Montana State University.

    Examples
    --------
    >>> import acs_teach as acs
    >>> table = acs.brown_study(replicates=1, clusters=[5], progress=False)
    >>> len(table)  # 6 models × 12 designs
    72
    """
    replicates, seeds = whole("replicates", replicates), generator(rng)
    models = product(clusters, (10, 20), (0.5, 1.5, 3.5))
    tasks = [(*model, replicates, int(seeds.integers(2**63))) for model in models]
    done = run(_model, tasks, executor, progress, stop)
    notes = [f"Stopped after {len(done)} of {len(tasks)} models."] if len(done) < len(tasks) else []
    return Study((*_COLUMNS, *_RESULTS), (row for part in done for row in part), notes=notes)


def _model(
    clusters: float, offspring: float, spread: float, replicates: int, seed: int
) -> list[tuple[Any, ...]]:
    rng, sums = np.random.default_rng(seed), np.zeros((len(_DESIGNS), 6))
    for _ in counted(range(replicates), "populations"):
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
            exact, growth = design.exact(population), start_of(design, population).growth
            variances = (exact[name].var_mean for name in _COMPARED)
            row += (population.total, growth.networks.count, exact.expected_size, *variances)
    means = (sums / replicates).tolist()
    return [
        (clusters, offspring, spread, *design, *plain, ratio(rival, hh), ratio(rival, ht))
        for design, (*plain, rival, hh, ht) in zip(_DESIGNS, means, strict=True)
    ]
