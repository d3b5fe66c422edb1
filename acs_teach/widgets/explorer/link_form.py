"""Controls that turn the explorer's neighbors into links, and add or remove one by clicking."""

from dataclasses import replace
from typing import Any

import ipywidgets as w

from ...arrays import Cell
from ...designs.base import NeighborDesign
from ...errors import InputError
from ...estimators import Offered
from ...population.bundled import usual_neighborhood
from ...population.links import Links, links
from ..common import Live, html, note, row, show
from ..lean import LeanBox
from .state import State


def _relink(state: State, new: Links, remark: str) -> None:
    design: Any = state.scene.design
    state.change(design=replace(design, neighborhood=new), remark=remark)


def link_click(state: State, cell: Cell) -> None:
    """The first click picks a cell, and the second adds or removes a link from it."""
    assert state.links
    cell, first = state.population.check_cell(cell), state.link_from
    state.set(link_from=None if first else cell)
    if first and first != cell:
        new = state.links.toggled(first, cell)
        done = "Added a" if len(new.pairs) > len(state.links.pairs) else "Removed the"
        _relink(state, new, f"{done} link from {first} to {cell}.")


def link_prompt(state: State) -> str:
    if state.link_from:
        return f"Now click the cell that {state.link_from} leads to, or the same one to let go."
    advice = "Click two cells to link them, or to remove their link."
    return f"{state.remark} {advice} Untick Edit links to sample again.".strip()


class LinkForm(LeanBox):
    def __init__(self, state: State, live: Live) -> None:
        self._state, self._writing = state, False
        self._edit = w.Checkbox(description="Edit links", indent=False)
        self._one_way = w.Checkbox(description="One-way links", indent=False)
        for box in (self._edit, self._one_way):
            live.watch(box, self._ticked)
        self._remove = live.button("Remove all links", self._remove_all)
        self._withheld = html()
        controls = row([self._edit, self._one_way, self._remove], "acs-form")
        super().__init__((controls, self._withheld), _dom_classes=("acs-column",))

    def draw(self) -> None:
        state, self._writing = self._state, True
        try:
            self._edit.value = state.linking
            self._one_way.value = bool(state.links and state.links.one_way)
        finally:
            self._writing = False
        show(self._edit, isinstance(state.design, NeighborDesign))
        show(self._one_way, state.links is not None)
        show(self._remove, self._edit.value)
        names, reasons = state.design.estimators, dict[str, list[str]]()
        for name, why in names.withheld.items() if isinstance(names, Offered) else ():
            reasons.setdefault(why, []).append(name)
        said = (f"{', '.join(each)}: not offered {why}." for why, each in reasons.items())
        self._withheld.value = note(" ".join(said))

    def _ticked(self, _: bool) -> None:
        if self._writing:
            return
        state, editing, one_way = self._state, self._edit.value, self._one_way.value
        try:
            if not state.links:
                _relink(state, self._as_links(), "The neighbors are now links.")
            elif state.links.one_way != one_way:
                new = replace(state.links, one_way=one_way)
                _relink(state, new, f"The links are now {new.way}.")
        except InputError:
            self.draw()  # put back what is still in force
            raise
        if editing and not state.truth_known:
            state.reveal()  # until then, only the links that were followed are on show
        state.set(linking=editing, link_from=None)

    def _as_links(self) -> Links:
        population, growth = self._state.population, self._state.start.growth
        if isinstance(own := usual_neighborhood(population), Links):
            return own
        ends = replace(growth, borders=None).adjacency.pairs(population.inside_indices)
        return links(
            (population.cell_at(a), population.cell_at(b))
            for a, b in zip(*ends, strict=True)
            if a < b
        )

    def _remove_all(self) -> None:
        if old := self._state.links:
            _relink(self._state, replace(old, pairs=()), "No cell is linked now.")
