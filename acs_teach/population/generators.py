"""Made-up populations with a chosen amount of clumping."""

import numpy as np
from scipy import ndimage

from ..arrays import Seed, generator
from ..errors import TooLargeError, one_of, real
from .grid import Population
from .grid_checks import as_shape

MAX_INDIVIDUALS = 20_000_000

# Range of the correlation as a share of the grid's side, share of cells in patches, mean count
# in a patch, and mean count of the background.
STOCKS = {
    "random": (0.0, 0.0, 0.0, 2.0),
    "big": (0.12, 0.25, 8.0, 0.1),
    "small": (0.03, 0.12, 16.0, 0.1),
    "rare": (0.035, 0.03, 50.0, 0.5),
}


def poisson_cluster(
    shape: tuple[int, int] = (20, 20),
    *,
    clusters: float = 3,
    offspring: float = 100,
    spread: float = 0.6,
    dispersal: str = "normal",
    margin: float = 0,
    rng: Seed = None,
) -> Population:
    """Individuals scattered around cluster centers that fall at random.

    Parameters
    ----------
    shape : (int, int)
        The numbers of rows and columns.
    clusters, offspring : float
        The mean number of centers, and of individuals per center. Both numbers are Poisson.
    spread : float
        In cells. With "normal" dispersal, the standard deviation along each axis; with
        "exponential", the mean distance from the center, in a random direction.
    dispersal : {"normal", "exponential"}
        How individuals scatter around their center.
    margin : float
        Centers also fall this many cells beyond each border, and count toward `clusters`.
        Individuals that land off the grid are lost.
    rng : int or numpy.random.Generator, optional
        A seed makes the same population each time.

    Returns
    -------
    Population

    See Also
    --------
    brown_study : Efficiency over many such populations.

    References
    ----------
    Swanson, E. (2013). A review of adaptive cluster sampling. Montana State University.
    It describes the populations of Brown (2003).

    Examples
    --------
    With no spread, each cluster stays in one cell. Spread out, the same clusters fill many.

    >>> import acs_teach as acs
    >>> tight = acs.poisson_cluster((30, 30), clusters=5, spread=0, rng=1)
    >>> loose = acs.poisson_cluster((30, 30), clusters=5, spread=2, rng=1)
    >>> int((tight.counts > 0).sum()), int((loose.counts > 0).sum())
    (7, 296)
    """
    size = np.array(as_shape(shape))
    clusters, offspring = real("clusters", clusters, 0), real("offspring", offspring, 0)
    spread, margin = real("spread", spread, 0), real("margin", margin, 0)
    dispersal = one_of("dispersal", dispersal, ("normal", "exponential"))
    if max(clusters, 1) * max(offspring, 1) > MAX_INDIVIDUALS:
        raise TooLargeError(
            f"clusters × offspring is over the limit of {MAX_INDIVIDUALS:,}. Choose fewer."
        )
    random = generator(rng)
    centers = random.uniform(-margin, size + margin, (random.poisson(clusters), 2))
    points = np.repeat(centers, random.poisson(offspring, len(centers)), axis=0)
    if dispersal == "normal":
        points += random.normal(0, spread, points.shape)
    else:
        angle = random.uniform(0, 2 * np.pi, len(points))
        points += (random.exponential(spread, len(points)) * [np.sin(angle), np.cos(angle)]).T
    row, column = points[((points >= 0) & (points < size)).all(axis=1)].astype(np.intp).T
    counts = np.bincount(row * size[1] + column, minlength=size.prod()).reshape(size)
    return Population(counts, name="Poisson clusters", credit="Simulated: Poisson clusters.")


def fish_stock(kind: str, shape: tuple[int, int] = (40, 40), *, rng: Seed = None) -> Population:
    """A made-up stock of fish, scattered at random or gathered in patches.

    Parameters
    ----------
    kind : {"random", "big", "small", "rare"}
        No patches, or the kind of patch.
    shape : (int, int)
        The numbers of rows and columns.
    rng : int or numpy.random.Generator, optional
        A seed makes the same population each time.

    Returns
    -------
    Population

    Notes
    -----
    The four kinds are those of Conners and Schwager (2002), as described by Swanson (2013). The
    review gives no parameters, so the recipe is ours: patches are the peaks of smoothed noise,
    and counts are Poisson.

    References
    ----------
    Conners, E. M. and Schwager, S. J. (2002). The use of adaptive cluster sampling for
    hydroacoustic surveys. *ICES Journal of Marine Science* 59, 1314–1325.

    Swanson, E. (2013). A review of adaptive cluster sampling. Montana State University.

    Examples
    --------
    Counts at random have a variance near their mean. Patches raise it far above.

    >>> import acs_teach as acs
    >>> for kind in ("random", "rare"):
    ...     stock = acs.fish_stock(kind, rng=1)
    ...     print(kind, round(stock.counts.var() / stock.mean))
    random 1
    rare 63
    """
    kind = one_of("kind", kind, STOCKS)
    correlation, cover, patch, background = STOCKS[kind]
    shape, random = as_shape(shape), generator(rng)
    mean = np.full(shape, background)
    if cover:
        field = ndimage.gaussian_filter(random.normal(size=shape), correlation * max(shape))
        height = np.maximum(field - np.quantile(field, 1 - cover), 0)
        if height.any():
            mean += patch * height / height[height > 0].mean()
    name = "random stock" if kind == "random" else f"{kind} patches"
    credit = "Simulated, after the four kinds of fish stock in Conners and Schwager (2002)."
    return Population(random.poisson(mean), name=name, credit=credit)
