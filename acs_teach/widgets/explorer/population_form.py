"""Controls that choose, generate, coarsen, paint or upload the explorer's population."""

from typing import Any

import ipywidgets as w
import numpy as np

from ...designs import DESIGNS
from ...errors import InputError, real
from ...population.bundled import BUNDLED, load, usual_neighborhood
from ...population.generators import STOCKS, fish_stock, poisson_cluster
from ...population.grid import Population
from ...population.links import Links
from ...population.neighborhoods import off_the_grid
from ...saved.scenes import starting_design
from ..common import Live, html, note, row, show
from ..design_form import whole_box
from ..drawing.grid import check_showable
from ..lean import LeanBox
from .state import State

_POISSON, _OTHER = "poisson", "other"
_OPTIONS = [
    *((entry.title, name) for name, entry in BUNDLED.items()),
    ("Generate: Poisson clusters", _POISSON),
    *((f"Generate: {kind} {'stock' if kind == 'random' else 'patches'}", kind) for kind in STOCKS),
]


def adopt(state: State, population: Population, threshold: float | None = None) -> None:
    """Move to another population, with the design cut down to fit it, or else the plainest."""
    check_showable(population.shape)
    values = vars(state.scene.design) | ({} if threshold is None else {"threshold": threshold})
    usual = usual_neighborhood(population)
    same_cells = np.array_equal(population.inside, state.population.inside)
    if isinstance(usual, Links) or (state.links and not same_cells):
        values["neighborhood"] = usual
    kind, remark = type(state.scene.design), ""
    try:
        design = starting_design(kind, population, **values)
    except InputError:
        kept = {"threshold": values.get("threshold", 1), "neighborhood": usual}
        design = starting_design(DESIGNS[0], population, **kept)
        remark = f"“{kind.title}” does not fit here, so the design is now “{design.title}”."
    state.change(population, design, remark)


class PopulationForm(LeanBox):
    """With `tools`, also the buttons that coarsen and paint."""

    def __init__(self, state: State, live: Live, tools: bool) -> None:
        self._state, self._writing = state, False
        self._shown: Population | None = None
        self._generated: Population | None = None
        self._choice = live.watch(w.Dropdown(description="Population"), self._chosen)
        self._side, self._seed = whole_box("Side", 20, 2, 300), whole_box("Pattern", 1, 0)
        self._poisson = {
            "clusters": whole_box("Clusters", 4, 0, 2000),
            "offspring": whole_box("Offspring", 40, 0, 2000),
            "spread": w.BoundedFloatText(0.8, min=0, max=100, step=0.1, description="Spread"),
        }
        for box in (self._side, self._seed, *self._poisson.values()):
            live.watch(box, self._chosen)
        self._paint = w.Checkbox(description="Paint counts", indent=False)
        self._brush = w.BoundedFloatText(5, min=0, max=1e9, description="Count to paint")
        for box in (self._paint, self._brush):
            live.watch(box, self._set_brush)
        coarsen = live.button("Merge 2 × 2 cells", self._coarsen)
        self._credit = html()
        fields = [self._choice, self._side, *self._poisson.values(), self._seed]
        extras = [row([coarsen, self._paint, self._brush], "acs-form")] if tools else []
        super().__init__(
            (row(fields, "acs-form"), self._credit, *extras), _dom_classes=("acs-column",)
        )

    def draw(self) -> None:
        population = self._state.population
        show(self._brush, self._paint.value)
        if population is self._shown:
            return
        self._shown, self._writing = population, True
        if population is not self._generated:
            bundled = population.name in BUNDLED and population.shape == load(population.name).shape
            rows, columns = population.shape
            other = (f"{population.name[:30] or 'Yours'}, {rows} × {columns}", _OTHER)
            self._choice.options = _OPTIONS if bundled else [*_OPTIONS, other]
            self._choice.value = population.name if bundled else _OTHER
        self._writing = False
        for box in self._poisson.values():
            show(box, self._choice.value == _POISSON)
        for box in (self._side, self._seed):
            show(box, self._choice.value in (_POISSON, *STOCKS))
        self._credit.value = note(population.credit)

    def _chosen(self, _: Any) -> None:
        choice, shape = self._choice.value, (self._side.value,) * 2
        if self._writing or choice in (None, _OTHER):
            return
        if choice in BUNDLED:
            adopt(self._state, load(choice), BUNDLED[choice].threshold)
            return
        if choice == _POISSON:
            options = {name: box.value for name, box in self._poisson.items()}
            self._generated = poisson_cluster(shape, rng=self._seed.value, **options)
        else:
            self._generated = fish_stock(choice, shape, rng=self._seed.value)
        # A stock has a background of stray fish, which must not set off growth.
        adopt(self._state, self._generated, 1 if choice == _POISSON else 4)

    def _coarsen(self) -> None:
        if neighbors := off_the_grid(self._state.start.growth.neighborhood):
            raise InputError(
                f"Cells cannot be merged with {neighbors}, because a block of them has no such "
                "neighbors. Choose a neighborhood of squares first."
            )
        adopt(self._state, self._state.population.coarsen(2))

    def _set_brush(self, _: Any) -> None:
        self._state.set(brush=real("count", self._brush.value, 0) if self._paint.value else None)
        if self._paint.value:
            self._state.reveal()
