"""The populations that ship with the package, and their credit."""

from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError, one_of
from ..tables import Table
from .grid import Population
from .linked import LINKED
from .links import Links, links


class Entry(NamedTuple):
    title: str
    threshold: float
    credit: str
    variables: tuple[str, ...] = ()


_SNOW_CELL = 50.0

BUNDLED = {
    "teal": Entry(
        "Blue-winged teal",
        1,
        "Blue-winged teal counted in central Florida, in cells of 25 km². Smith, Conroy and "
        "Brakhage (1995), as printed in Netharn (2009), Figure 3.1.",
    ),
    "thompson1991": Entry(
        "Thompson's three clusters",
        1,
        "Simulated clusters. Thompson, Preprint 1989 No. 6 (Biometrics 47, 1991), Appendix C.",
    ),
    "snow": Entry(
        "Snow's cholera deaths",
        1,
        "Cholera deaths in Soho, 1854, mapped by John Snow. Digitized in the examples of libpysal "
        "(BSD 3-Clause, copyright PySAL Developers); the binning into cells is ours.",
    ),
    "mosquin": Entry(
        "Mosquin's sparse patches",
        3,
        "Mosquin, Adaptive Sampling with a Multiple Response Condition, Figure 1. Rebuilt from a "
        "scan in which shading hides some cells; the middle network matches the paper's figures.",
    ),
    "mussels": Entry(
        "Mussels and gravel (generated)",
        1,
        "Generated for teaching: invented patches of gravel, in m² per cell, and random counts of "
        "mussels in rough proportion to it.",
        ("gravel",),
    ),
    "netharn24": Entry("Netharn's 24 cells", 5, "An example from Netharn (2009), Table 3.1."),
    "netharn12": Entry("Netharn's 12 cells", 3, "An example from Netharn (2009), Table 4.1."),
    "line20": Entry(
        "A line of 20 cells",
        1,
        "The inverse sampling example in Swanson (2013), cut to its stated 20 cells.",
    ),
    "line5": Entry("A line of 5 cells", 5, "The small example of Thompson (1990)."),
    "stream": Entry(
        "Crayfish in a stream (generated)",
        1,
        "Generated, and no real stream. A cell is a reach, and its count is crayfish.",
    ),
    "contacts": Entry(
        "Beekeepers' contacts (generated)",
        1,
        "Generated, and no real people. A cell is a person, and its count is beehives.",
    ),
}


def load(name: str, *, cell_size: float | None = None) -> Population:
    """One of the populations that come with the package.

    Parameters
    ----------
    name : str
        Such as "teal", "thompson1991", "snow" or "mussels". `populations` lists them all.
        "stream" and "contacts" are generated, and their neighbors are the `links` of those names.
    cell_size : float, optional
        Only for "snow", which is a set of points: the side of a cell, 50 by default. It is in Web
        Mercator units, each about 0.62 m on the ground.

    Returns
    -------
    Population
        Its `credit` names the source of the counts.

    See Also
    --------
    populations : The size, usual threshold and source of each.

    Examples
    --------
    >>> import acs_teach as acs
    >>> teal = acs.load("teal")
    >>> teal.shape, teal.total
    ((10, 20), 14121.0)
    >>> acs.load("line5").credit
    'The small example of Thompson (1990).'
    """
    name = one_of("name", name, BUNDLED)
    credit, data = BUNDLED[name].credit, files(__package__) / "data"
    if name == "snow":
        lines = (data / "snow_points.csv").read_text().splitlines()[1:]
        x, y, deaths = np.loadtxt(lines, delimiter=",", unpack=True)
        side = _SNOW_CELL if cell_size is None else cell_size
        return Population.from_points(x, y, side, weights=deaths, name=name, credit=credit)
    if cell_size is not None:
        raise InputError(f"{name!r} is already a grid, so it has no cell_size. Use its coarsen().")
    if name in LINKED:
        cells = LINKED[name]().counts
        counts = np.full(np.max([*cells], axis=0) + 1, np.nan)
        counts[tuple(np.transpose([*cells]))] = [*cells.values()]
        way = ", one_way=True" if LINKED[name]().one_way else ""
        how = f'Give a design neighborhood=acs.links("{name}"{way}).'
        return Population(counts, inside=~np.isnan(counts), name=name, credit=credit, notes=how)

    def grid(stem: str) -> Floats:
        return np.loadtxt((data / f"{stem}.csv").read_text().splitlines(), delimiter=",", ndmin=2)

    variables = {each: grid(f"{name}_{each}") for each in BUNDLED[name].variables}
    return Population(grid(name), variables=variables, name=name, credit=credit)


def usual_neighborhood(population: Population) -> str | Links:
    """The links of a bundled population that has them, and otherwise the rook's."""
    name = population.name
    if name in LINKED and np.array_equal(population.inside, load(name).inside):
        return links(name, one_way=LINKED[name]().one_way)
    return "rook"


def populations() -> Table:
    """List the populations that `load` offers.

    Returns
    -------
    Table
        For each: its name, rows, columns, total, usual threshold and credit.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.populations()["name"]
    ['teal', 'thompson1991', 'snow', 'mosquin', 'mussels', ...]
    """
    rows = []
    for name, entry in BUNDLED.items():
        population = load(name)
        rows.append((name, *population.shape, population.total, entry.threshold, entry.credit))
    return Table(("name", "rows", "columns", "total", "threshold", "credit"), rows)
