"""An export of ours, which carries its design: the sample is simply taken again."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ..arrays import Mask
from ..designs import DESIGNS, SimpleRandom
from ..designs.from_json import design_from_json
from ..designs.sample import Sample, measurements, plot_table
from ..designs.simple_random import is_plain
from ..errors import InputError, UnsurveyedError, plural, record, whole
from ..estimators import BY_NAME
from ..population.grid import Population
from ..population.grid_checks import as_shape
from ..population.reading.surveyed_plots import PlotFile
from ..tables import Table
from .checks import MAX_AREA, named
from .surveyed_plots import Reading

_NAMES = {kind.__name__ for kind in DESIGNS}


class Carried:
    """What a file's `design` column says."""

    def __init__(self, data: Any) -> None:
        self._data, self.name = data, record(data, "design", ("design",))["design"]
        if "cells" not in data:
            raise self.refusal(
                "does not hold its settings: they were too long for a spreadsheet's cell, or the "
                "row that had them is gone"
            )
        self.design, self.cells = design_from_json(data), whole("cells", data["cells"], 1, MAX_AREA)
        self.is_simple = is_plain(self.design) and not self.design.replace

    @classmethod
    def of(cls, file: PlotFile) -> Carried | None:
        fields = set(file.design_fields) - {""}
        texts = [field for field in fields if field.startswith('{"design"')]
        if len(texts) > 1:
            raise InputError("The file mixes several exported samples. Analyze one at a time.")
        if texts:
            try:
                data = json.loads(texts[0])
            except (ValueError, RecursionError):
                raise InputError("The file's design column is damaged. Export it again.") from None
            return cls(data)
        if len(fields) == 1 and fields <= _NAMES - {SimpleRandom.__name__}:
            return cls({"design": fields.pop()})
        return None

    def refusal(self, fact: str) -> InputError:
        return InputError(
            f"This is a sample of the design {self.name}, but the file {fact}. Use the export as "
            "it was written, or else give strata= or units= for such a start."
        )

    def obstacle(self, file: PlotFile, said: dict[str, Any]) -> str:
        """Why the sample cannot be taken again as it stands. `said` are arguments of the call."""
        own = {**vars(self.design), "cells": self.cells}
        if differing := [name for name, value in said.items() if value != own.get(name, value)]:
            return f"was made with another value of {' and '.join(differing)} than was given"
        if "shape" not in self._data:
            return "could not hold the outline of so ragged a study area"
        if file.is_xy or file.draws is None:
            return "no longer has its columns row, column and draw"
        return ""

    def reading(self, file: PlotFile) -> Reading:
        sample = self._sample(file)
        file.log.note(f"The file names its design, {self.design!r}, in {self.cells:,} cells.")
        networks = [(each.name, each.size, each.total) for each in sample.networks]
        return Reading(
            sample.estimate,
            measurements(sample),
            # The naive means are there to be warned against, and not for a report.
            tuple(name for name in self.design.estimators if not BY_NAME[name].bias),
            self.name,
            self.cells,
            len(sample.cells),
            plot_table(sample),
            Table(("network", "cells", "total"), networks),
        )

    def _sample(self, file: PlotFile) -> Sample:
        assert file.counts is not None and file.draws is not None
        shape, inside, again = self._area()
        places = file.positions.astype(np.intp)
        if (places >= shape).any() or not inside[tuple(places.T)].all():
            raise self.refusal("lists plots outside its study area")
        grids = np.full((1 + len(file.variables), *shape), np.nan)
        grids[:, places[:, 0], places[:, 1]] = [file.counts, *file.variables.values()]
        variables = dict(zip(file.variables, grids[1:], strict=True))
        cell_of = dict(zip(file.draws.tolist(), map(tuple, places.tolist()), strict=True))
        turns = range(1, np.count_nonzero(~np.isnan(file.draws)) + len(again) + 1)
        repeats = iter(again)
        draws: list[Any] = [cell_of.get(turn) or cell_of.get(next(repeats, 0)) for turn in turns]
        if None in draws:
            raise self.refusal(f"lacks draw {draws.index(None) + 1:,}")
        try:
            sample = self.design.sample(
                Population(grids[0], inside=inside, variables=variables), draws
            )
        except UnsurveyedError as error:
            raise self.refusal(f"lacks (row, column) = {named(np.array(error.cells))}") from None
        if not sample.complete:
            raise self.refusal(f"lacks some of its draws, with only {len(draws):,}")
        if len(strays := places[~sample.observed[tuple(places.T)]]):
            amount = plural(len(strays), "plot")
            raise self.refusal(f"has {amount} that no draw leads to, at {named(strays)}")
        return sample

    def _area(self) -> tuple[tuple[int, int], Mask, list[int]]:
        """The grid's shape, its study area, and the draws that repeat an earlier one."""
        data = record(self._data, "design", ("shape", "edges", "again"))
        shape = as_shape(data["shape"])
        flips = np.zeros(shape[0] * shape[1], int)
        try:
            flips[[whole("edges", index, 0) for index in data["edges"]]] = 1
            again = [whole("again", turn) for turn in data["again"]]
        except (TypeError, ValueError, LookupError):
            raise self.refusal("has a damaged design column") from None
        return shape, (np.cumsum(flips) % 2 == 0).reshape(shape), again
