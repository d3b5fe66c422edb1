"""What the pictures of a simple random start share. It is no picture itself."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets as w
import numpy as np

from ...arrays import Cell, Mask
from ...designs.rule import whole_space
from ...designs.simple_random import is_plain
from ...errors import InputError, brief
from ...inference.sample_space import SampleSpace
from ...population.grid import Population
from ...widgets.common import column, side_by_side
from ...widgets.drawing.grid import check_showable


def checked_space(population: Population, design: Any) -> SampleSpace:
    if not is_plain(design):
        raise InputError(
            f"This picture shows a simple random start with no limit on waves, but the design is "
            f"{brief(design)}. Give one such as acs.SimpleRandom(n=2)."
        )
    space = whole_space(design, population, "This picture")
    check_showable(population.shape)
    return space


def named_spaces(populations: Any, design: Any) -> dict[str, SampleSpace]:
    """From one population, or from a dict of them by name. All must have one shape."""
    named = populations if isinstance(populations, Mapping) else {"": populations}
    spaces = {str(name): checked_space(each, design) for name, each in named.items()}
    grids = {(s.population.shape, s.population.inside.tobytes()) for s in spaces.values()}
    if len(grids) != 1:
        raise InputError("Give one population, or a dict of populations that have the same cells.")
    return spaces


def starts_leading_to(space: SampleSpace, cell: Cell) -> Mask:
    """The cells whose drawing gets this cell observed."""
    population, draws = space.population, np.arange(space.population.size)
    leads = space.final.observed(draws[:, None])[:, [population.index_of(cell)]].toarray()[:, 0]
    starts = np.zeros(population.shape, bool)
    starts.flat[space.start.cells_of(draws[leads > 0])] = True
    return starts


def left_and_right(left: Iterable[Any], right: Iterable[Any]) -> w.Box:
    return side_by_side((column(left, "acs-left"), column(right, "acs-right")))
