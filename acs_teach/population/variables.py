"""Second variables: what else was measured in each cell, beside the count."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, Mask, read_only
from ..errors import InputError, brief, one_of
from .grid_checks import MAX_COUNT

COUNT = "count"  # what the counts are called, beside the variables
# The other columns of an exported population or sample.
TAKEN = ("row", "column", COUNT, "role", "wave", "network", "draw", "design")


def as_variables(variables: Any, inside: Mask) -> dict[str, Floats]:
    """Read-only grids by name, which are 0 outside the study area."""
    if variables is None:
        return {}
    if not isinstance(variables, Mapping):
        raise InputError(
            f"variables={brief(variables)}, but it must give each grid a name, such as "
            '{"cover": [[3, 0], [1, 2]]}.'
        )
    taken = set(TAKEN)
    for name in variables:
        if not isinstance(name, str) or not name or name != name.strip() or not name.isprintable():
            raise InputError(f'{brief(name)} cannot name a variable. Use a word such as "cover".')
        if name.lower() in taken:
            raise InputError(
                f"A variable cannot be called {brief(name)}, since an exported table has another "
                "column of that name. Choose another name."
            )
        taken.add(name.lower())
    return {name: _as_variable(name, values, inside) for name, values in variables.items()}


def _as_variable(name: str, values: Any, inside: Mask) -> Floats:
    try:
        filled = (
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMaskedArray(values) else values
        )
        grid = np.array(filled, dtype=float, order="C", ndmin=2)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"The variable {brief(name)} must be rows of numbers, all of one length."
        ) from None
    if grid.shape != inside.shape:
        raise InputError(
            f"The variable {brief(name)} has shape {grid.shape}, but the counts have shape "
            f"{inside.shape}. Give one value for each cell, and nan where it was not measured."
        )
    grid[~inside] = 0
    if (bad := np.abs(grid) > MAX_COUNT).any():
        cell = tuple(np.argwhere(bad)[0].tolist())
        raise InputError(
            f"The variable {brief(name)} is {grid[cell]:g} in cell {cell}, but it must be finite "
            f"(within ±{MAX_COUNT:g}). Use nan where it was not measured."
        )
    return read_only(grid)


def variable_name(argument: str, name: Any, names: Iterable[str]) -> str:
    """The population's own spelling of a variable's name."""
    if not (names := tuple(names)):
        raise InputError(
            f"{argument}={brief(name)}, but this population has only its counts. Choose one with a "
            "second variable, or make one with acs.Population(counts, variables={...})."
        )
    return one_of(argument, name, names)


def column_name(argument: str, name: Any, names: Iterable[str]) -> str:
    """The same, where the counts will do too."""
    if isinstance(name, str) and name.lower() == COUNT:
        return COUNT
    return variable_name(argument, name, names)
