"""The `design` column of an exported sample, which lets `read_plots` take the sample again."""

import json
from typing import Any

import numpy as np

from ..arrays import Cell
from ..population.grid import Population
from .to_json import design_to_json

_LONGEST = 32_000  # characters that a spreadsheet's cell keeps


def design_text(design: Any, seen: Population, draws: list[Cell], uncounted: bool) -> str:
    """The design and what its rows cannot show, as JSON. What is too long is left out.

    `edges` are the flat indices at which the study area stops or starts again. `again` has, for
    each draw that repeats an earlier one, the number of that one. `uncounted` says that some plots
    were observed and not counted.
    """
    first: dict[Cell, int] = {}
    again = [
        first[cell] for turn, cell in enumerate(draws, 1) if first.setdefault(cell, turn) < turn
    ]
    edges = np.flatnonzero(np.diff(seen.inside.ravel(), prepend=True)).tolist()
    rule = design_to_json(design) | {"cells": seen.size}
    # The rows hold a variable only where it was observed, so one that the rule reads goes in whole.
    grids = {name.lower(): grid for name, grid in seen.variables.items()}
    for control in design.controls:
        if control.kind == "grid" and (name := str(rule[control.name]).lower()) in grids:
            rule[control.name] = grids[name].tolist()
    rule |= {"variables": [*seen.variables]} if seen.variables else {}
    rule |= {"uncounted": True} if uncounted else {}
    area = {"shape": list(seen.shape), "edges": edges, "again": again}
    for each in (rule | area, rule):
        if len(text := json.dumps(each, separators=(",", ":"))) <= _LONGEST:
            return text
    return json.dumps({"design": rule["design"]})
