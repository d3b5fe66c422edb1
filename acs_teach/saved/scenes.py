"""A scene is a population, a design and the cells chosen. This is how one is saved and linked.

Saved work and links in the wild depend on these names, so they can gain keys but never lose any.
"""

from __future__ import annotations

import secrets
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np

from ..arrays import Cell, Floats
from ..designs import DESIGNS, Design
from ..designs.base import with_draws
from ..designs.controls import grid_shape
from ..designs.from_json import defaults, design_class, design_from_json
from ..designs.rule import check_fit, measured_names, require_variables
from ..designs.sample import Sample
from ..designs.to_json import design_to_json
from ..errors import InputError, TooLargeError, brief, flag, one_of, real, record, whole
from ..population.bundled import BUNDLED, load, usual_neighborhood
from ..population.grid import Population
from ..population.measure import PLAIN, Measure, measure_of
from ..population.points import Placement
from ..population.soho import usual_placement
from .link_text import check_page_links, links_from_text, links_to_text
from .measures import MEASURE_KEYS, detected, measure_from_json, measure_to_json, target

MAX_SEED = 10**9
MAX_DRAWS = 5000
_PINNED = "pinned."


@dataclass(frozen=True)
class Scene:
    """`design` is as planned. If `follow`, its size gives way to the number of `cells`.

    `random` says that the cells were drawn from `seed`, not picked by eye. The seed also says
    which individuals are missed, if the `measure` has a chance of detection.
    """

    population: Population
    design: Design
    cells: tuple[Cell, ...] = ()
    seed: int = 1
    random: bool = False
    revealed: bool = False
    follow: bool = True
    measure: Measure = PLAIN

    @property
    def target(self) -> Population:
        """The population as the long run takes it, with the total that is to be estimated."""
        return target(self.population, self.measure)

    @property
    def detected(self) -> Population:
        """The counts that this scene's crew makes."""
        return detected(self.population, self.measure.detection, self.seed)

    def check_measure(self) -> None:
        measured_names(self.design, None, measure_of(self.target))

    def sample(self) -> Sample:
        if len(self.cells) > MAX_DRAWS:
            raise InputError(
                f"A page takes at most {MAX_DRAWS:,} draws, not {len(self.cells):,}. "
                "For more, use design.sample in code."
            )
        check_page_links(self.design)
        check_fit(self.design, self.population)
        require_variables(self.design, self.population)
        self.check_measure()
        follows = self.follow and self.cells and not self.random
        design = with_draws(self.design, len(self.cells)) if follows else self.design
        return design.sample(self.detected, self.cells)

    def to_json(self) -> dict[str, Any]:
        return {
            "population": population_to_json(self.population),
            "design": design_to_json(self.design),
            "cells": [list(cell) for cell in self.cells],
            **{name: getattr(self, name) for name in ("seed", "random", "revealed", "follow")},
            **measure_to_json(self.measure),
        }

    @classmethod
    def from_json(cls, data: Any) -> Scene:
        """A scene whose sample is known to be possible, or InputError."""
        data = record(data, "scene", ("population", "design", "cells"))
        population = population_from_json(data["population"])
        population.require_complete("A scene")
        if not isinstance(data["cells"], list):
            raise InputError(f"cells={brief(data['cells'])}, but it must be a list of cells.")
        scene = cls(
            population,
            design_from_json(data["design"]),
            tuple(population.check_cell(cell) for cell in data["cells"]),
            whole("seed", data.get("seed", 1), 0, MAX_SEED),
            flag("random", data.get("random", False)),
            flag("revealed", data.get("revealed", False)),
            flag("follow", data.get("follow", True)),
            measure_from_json(data),
        )
        scene.sample()
        return scene

    def to_query(self) -> str:
        """The part of a link after the question mark."""
        name, design = population_to_json(self.population), design_to_json(self.design)
        if not isinstance(name, str):
            raise InputError(
                "A link can carry only a bundled population. Download this one as CSV."
            )
        design |= links_to_text(self.design, self.population)
        if any(map(_is_nested, design.values())):
            raise InputError("A link can carry only the built-in layouts, neighborhoods and sizes.")
        fields = {"population": name, **{key: _to_text(value) for key, value in design.items()}}
        fields["seed"] = str(self.seed)
        if self.cells:
            fields["cells"] = "_".join(f"{row}.{column}" for row, column in self.cells)
        fields |= {key: "true" for key in ("random", "revealed") if getattr(self, key)}
        fields |= {key: _to_text(value) for key, value in measure_to_json(self.measure).items()}
        return urlencode(fields, safe=",")

    @classmethod
    def from_query(cls, query: str) -> Scene | None:
        """The scene in a link, if there is one. What the link leaves out takes its usual value."""
        fields = dict(parse_qsl(query))
        if not fields.keys() & {"population", "design"}:
            return None
        kind = design_class(fields.get("design", DESIGNS[0].__name__))
        name = one_of("population", fields.get("population", kind.home), BUNDLED)
        usual = defaults(kind) | {"threshold": BUNDLED[name].threshold}
        if "neighborhood" not in fields:
            usual["neighborhood"] = usual_neighborhood(load(name))
        design = design_to_json(starting_design(kind, load(name), **usual))
        design |= {c.name: _from_text(fields[c.name]) for c in kind.controls if c.name in fields}
        design |= links_from_text(fields, load(name))
        pairs = [cell.split(".") for cell in fields.get("cells", "").split("_") if cell]
        cells = [[_from_text(part) for part in pair] for pair in pairs]
        keys = ("seed", "random", "revealed", *MEASURE_KEYS.values())
        rest = {key: _from_text(fields[key]) for key in keys if key in fields}
        return cls.from_json({"population": name, "design": design, "cells": cells, **rest})


def pinned_to_fields(pinned: Design | None) -> dict[str, str]:
    """A second design as the fields of a link, such as pinned.n=10; or none, if it cannot be."""
    try:
        design = design_to_json(pinned) | links_to_text(pinned) if pinned else {}
    except TooLargeError:
        return {}
    if any(map(_is_nested, design.values())):
        return {}
    return {_PINNED + key: _to_text(value) for key, value in design.items()}


def pinned_from_fields(fields: dict[str, Any]) -> Design | None:
    own = {k.removeprefix(_PINNED): str(v) for k, v in fields.items() if k.startswith(_PINNED)}
    design = {key: _from_text(text) for key, text in own.items()} | links_from_text(own)
    return design_from_json(design) if design else None


def fresh_seed() -> int:
    """Short enough to read out, and unlikely to be a neighbor's."""
    return 1 + secrets.randbelow(9999)


def starting_design(kind: type[Design], population: Population, **values: Any) -> Design:
    """A design with these values, the rest as first offered, and counts cut down to fit."""
    values = {c.name: values.get(c.name, c.start) for c in kind.controls}
    counts = [c for c in kind.controls if c.kind in ("count", "counts")]
    for control in kind.controls:
        if grid_shape(values[control.name]) not in (None, population.shape):
            values[control.name] = control.start
        elif control.kind == "grid" and isinstance(name := values[control.name], str):
            known = name.lower() in map(str.lower, control.choices(population))
            values[control.name] = name if known else control.start
        elif control.kind == "variable" and values[control.name] not in population.variables:
            values[control.name] = next(iter(population.variables), control.start)
    while True:
        try:
            design = kind(**values)
            check_fit(design, population)
            return design
        except InputError:
            # Go down to 2 before 1, since one draw has no variance estimate.
            sizes = {c.name: int(np.max(values[c.name])) for c in counts}
            floor = min(2, max(sizes.values(), default=1) - 1)
            smaller = {
                c.name: min(sizes[c.name], max(sizes[c.name] // 2, floor, c.least)) for c in counts
            }
            if all(values[name] == size for name, size in smaller.items()):
                raise
            values |= smaller


def population_to_json(population: Population) -> str | dict[str, Any]:
    """A bundled population's name, or else the rows, with null for cells outside the study area."""
    named = population.name in BUNDLED
    if named and _same_values(population, load(population.name)):
        return population.name

    def rows(grid: Floats) -> list[list[float | None]]:
        values = np.where(population.inside, grid, np.nan).tolist()
        return [[int(v) if v.is_integer() else v if v == v else None for v in r] for r in values]

    data: dict[str, Any] = {"name": population.name, "credit": population.credit}
    data["counts"] = rows(population.counts)
    if population.variables:
        data["variables"] = {name: rows(grid) for name, grid in population.variables.items()}
    # Only Soho has a map under its cells. A user's own coordinates stay out of what they hand in.
    if population.name == "snow" and population.placement:
        return data | {"placement": list(population.placement)}
    return data


def _same_values(one: Population, other: Population) -> bool:
    grids = [{"": each.counts, **each.variables} for each in (one, other)]
    same = (np.array_equal(grid, grids[1][name]) for name, grid in grids[0].items())
    alike = grids[0].keys() == grids[1].keys() and np.array_equal(one.inside, other.inside)
    return alike and all(same)


def population_from_json(data: Any) -> Population:
    if isinstance(data, str):
        return load(data)
    data = record(data, "population", ("counts",))
    counts = Population(data["counts"]).counts
    name, credit = str(data.get("name", "")), str(data.get("credit", ""))
    population = Population(
        counts, inside=~np.isnan(counts), variables=data.get("variables"), name=name, credit=credit
    )
    if "placement" in data:
        population.placement = _placement(data["placement"])
    elif name == "snow":
        population.placement = usual_placement(population)
    return population


def _placement(data: Any) -> Placement:
    if isinstance(data, list) and len(data) == len(Placement._fields):
        placement = Placement(*(real("placement", value, -1e12) for value in data))
        if min(placement.width, placement.height) > 0:
            return placement
    raise InputError("The saved population is damaged: its cells have no size. Use another copy.")


def _is_nested(value: Any) -> bool:
    rows = isinstance(value, list) and (not value or isinstance(value[0], list))
    return rows or isinstance(value, dict)


def _to_text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_to_text, value))
    return str(value).lower().removesuffix(".0") if not isinstance(value, str) else value


def _from_text(text: str) -> Any:
    if "," in text:
        return [_from_text(part) for part in text.split(",")]
    try:
        number = float(text)
    except ValueError:
        return {"true": True, "false": False, "none": None}.get(text.lower(), text)
    return int(number) if number.is_integer() else number
