"""A real survey in progress: a study area, a design, a seed, and the counts made so far.

Nothing else needs keeping, because the design draws the same cells again from the same seed.
The draws are saved as well, so that a survey survives a change in how seeds become draws.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Cell
from ..designs.base import Design
from ..designs.from_json import design_from_json
from ..designs.rule import take_sample
from ..designs.sample import Sample
from ..designs.to_json import design_to_json
from ..errors import InputError, brief, real, record, whole
from ..population.grid import Population
from ..population.grid_checks import MAX_CELLS, as_shape
from .link_text import check_page_links
from .scenes import MAX_DRAWS, MAX_SEED

FORMAT, VERSION = "acs_teach field survey", 1


@dataclass(frozen=True)
class Fieldwork:
    shape: tuple[int, int]
    design: Design
    seed: int
    outside: frozenset[Cell] = frozenset()
    counts: dict[Cell, float] = field(default_factory=dict)
    draws: tuple[Cell, ...] = ()
    letters: dict[Cell, int] = field(default_factory=dict, compare=False)  # of each cell's network

    @cached_property
    def population(self) -> Population:
        counts, inside = np.full(self.shape, np.nan), np.ones(self.shape, bool)
        for cell in self.outside:
            inside[cell] = False
        for cell, count in self.counts.items():
            counts[cell] = count
        return Population(counts, inside=inside)

    @cached_property
    def sample(self) -> Sample:
        """The sample as far as the counts allow."""
        check_page_links(self.design)
        sample = take_sample(self.design, self.population, rng=self.seed, first=self.draws)
        if len(sample.cells) > MAX_DRAWS:
            raise InputError(f"A field survey takes at most {MAX_DRAWS:,} draws. Choose fewer.")
        sample.findings.earlier_letters = self.letters
        return sample

    def next_cell(self, after: Cell | None) -> Cell | None:
        """The nearest cell still to visit, so that a crew finishes one cluster before the next."""
        row, column = after or (0, 0)
        return min(
            self.sample.findings.to_visit,
            key=lambda cell: (cell[0] - row) ** 2 + (cell[1] - column) ** 2,
            default=None,
        )

    def counted(self, cell: Cell, count: float | None) -> Fieldwork:
        """The survey with one count added or corrected, or with None taken back."""
        counts = dict(self.counts)
        if count is None:
            del counts[cell]
        else:
            counts[cell] = real("count", count, 0)
        # A correction can call for more counts before later draws are known to stand. Keep those.
        draws = self.sample.cells
        draws = [*draws, *(c for c in self.draws if c not in draws)]
        return replace(self, counts=counts, draws=tuple(draws), letters=self._letters_now())

    def _letters_now(self) -> dict[Cell, int]:
        grid = self.sample.findings.letter_map
        return {(r, c): int(grid[r, c]) for r, c in np.argwhere(grid >= 0).tolist()}

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "shape": list(self.shape),
            "outside": sorted(map(list, self.outside)),
            "design": design_to_json(self.design),
            "seed": self.seed,
            "draws": [list(cell) for cell in self.draws],
            "counts": [[*cell, count] for cell, count in self.counts.items()],
        } | ({"letters": [[*cell, i] for cell, i in self.letters.items()]} if self.letters else {})

    @classmethod
    def from_json(cls, data: Any) -> Fieldwork:
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise InputError("This is not a saved field survey. Choose a file made by Save survey.")
        if data.get("version") != VERSION:
            raise InputError(
                f"The survey has format version {brief(data.get('version'))}, but this acs_teach "
                f"reads version {VERSION}. Update acs_teach to open it."
            )
        lists = ("outside", "draws", "counts")
        record(data, "survey", ("shape", "design", "seed", *lists))
        data = {"letters": [], **data}
        if not all(isinstance(data[key], list) for key in (*lists, "letters")) or not all(
            isinstance(entry, list) and len(entry) == 3
            for entry in data["counts"] + data["letters"]
        ):
            raise InputError("The saved survey's lists of cells are damaged. Use another copy.")
        blank = Population(np.zeros(as_shape(data["shape"])))
        outside = frozenset(blank.check_cell(cell) for cell in data["outside"])
        seed = whole("seed", data["seed"], 0, MAX_SEED)
        survey = cls(blank.shape, design_from_json(data["design"]), seed, outside)

        def inside(cell: Any) -> Cell:
            return survey.population.check_cell(cell)

        counts = {inside(entry[:2]): real("count", entry[2], 0) for entry in data["counts"]}
        letters = {inside(e[:2]): whole("letter", e[2], 0, MAX_CELLS) for e in data["letters"]}
        draws = tuple(map(inside, data["draws"]))
        survey = replace(survey, counts=counts, draws=draws, letters=letters)
        _ = survey.sample
        return survey

    @classmethod
    def from_text(cls, text: str | bytes) -> Fieldwork:
        try:
            data = json.loads(text)
        except (ValueError, RecursionError):
            data = None
        return cls.from_json(data)
