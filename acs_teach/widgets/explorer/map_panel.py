"""The explorer's map: its grid, the switch of views, and the chances that one view shows."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from ...arrays import Cell, Floats
from ...designs.rule import sample_space
from ...drawing.grid_view import VIEWS, GridView
from ...errors import InputError, TooLargeError, one_of
from ...inference.sample_space import SampleSpace
from ...population.grid import Population
from ..common import Live, replace_children, row, select, set_class
from ..drawing.grid import Grid
from ..jobs import Job
from .state import State

MOST_LISTED, REPS = 5000, 10_000
_OF = "of:"
_BATCH_CELLS = 100_000  # so that a batch takes milliseconds, and a click never waits behind one


def views_of(population: Population) -> dict[str, str]:
    """Each view's label. A variable has one too, under a name that no other view can have."""
    return VIEWS | {_OF + name: name[0].upper() + name[1:20] for name in population.variables}


def view_name(view: Any, population: Population) -> str:
    named = isinstance(view, str) and view not in VIEWS and view in population.variables
    return one_of("view", _OF + view if named else view, views_of(population))


class MapPanel(Grid):
    """With `switch`, a button for each view."""

    def __init__(
        self, state: State, live: Live, act: Callable[[str, Cell], Any], switch: bool, height: int
    ) -> None:
        self._state, self._job = state, Job(live.guard)
        self._buttons: dict[str, w.Button] = {}
        self._switch = row([], "acs-views") if switch else None
        self._chance: Floats | None = None
        self._chance_of: Any = None
        self._source = ""
        super().__init__(live, act, height=height, controls=filter(None, [self._switch]))

    def _offer(self, views: dict[str, str]) -> None:
        if self._switch and views.keys() != self._buttons.keys():
            self._buttons = {
                view: self._buttons.get(view)
                or self._live.button(label, partial(self._choose, view))
                for view, label in views.items()
            }
            replace_children(self._switch, self._buttons.values())

    def _choose(self, view: str) -> None:
        if view == "chance" and not self._state.truth_known:
            raise InputError(
                "The chances would show where the networks are. Reveal the truth first."
            )
        self._state.set(view=view)

    def refresh(self) -> None:
        state = self._state
        self._offer(views := views_of(state.population))
        barred = state.view not in views or (state.view == "chance" and not state.truth_known)
        view = "dots" if barred else state.view
        if view == "chance":
            self._find_chances()
        elif self._job.running:
            self._job.stop()
            self._chance_of = None
        shaded, variable = view == "chance", view.removeprefix(_OF) if view not in VIEWS else ""
        # Only what a crew detects makes networks, and so only that can be leveled.
        truth = state.scene.detected if view == "level" else state.population
        self.draw(
            GridView(
                state.sample,
                state.visible,
                truth if state.scene.revealed else None,
                state.closed(),
                view="level" if variable else view,
                variable=variable,
                noun=state.noun,
                pointed=state.link_from,
                links_known=state.truth_known,
                chance=self._chance if shaded else None,
                caption=f"Each cell's chance of being seen {self._source}." if shaded else None,
            )
        )
        self.board.painting = state.brush is not None
        select(self._buttons, view)
        if button := self._buttons.get("chance"):
            set_class(button, "acs-idle", not state.truth_known)

    def _find_chances(self) -> None:
        design, population = self._state.design, self._state.target
        if (design, population) == self._chance_of:
            return
        self._chance_of, space = (design, population), sample_space(design, population)
        self._job.stop()
        if space.has_formulas:
            chance = np.minimum(space.start.inclusion(space.final), 1)
            self._chance, self._source = chance.reshape(population.shape), "(exact)"
        else:
            self._chance, self._source = None, "is being worked out"
            self._job.start(self._tallying(space))

    def _tallying(self, space: SampleSpace) -> Iterator[float]:
        """List every sample if they are few. Otherwise simulate, and redraw as that settles."""
        yield 0.05
        shape, times = space.population.shape, np.zeros(space.population.counts.size)
        with suppress(TooLargeError):
            draws, chance = space.listing(False, MOST_LISTED)
            seen = space.final.observed(draws).T @ chance
            self._found(np.minimum(seen.round(12), 1).reshape(shape), "(exact)")
            return
        rng, done, next_shown = np.random.default_rng(self._state.scene.seed), 0, REPS // 25
        while done < REPS:
            most = min(max(1, _BATCH_CELLS // space.start.footprint), space.batch_size)
            batch = min(most, next_shown - done)
            for _, own, draws, _ in space.random(rng, batch):
                # Replicates that are thinned each have their own copy of the grid.
                copies = own.final.observed(draws).T @ np.ones(len(draws))
                times += copies.reshape(-1, len(times)).sum(axis=0)
            done += batch
            if done == next_shown:
                self._found((times / done).reshape(shape), f"(simulated, from {done:,} samples)")
                next_shown *= 5
            yield 0

    def _found(self, chance: Floats, source: str) -> None:
        self._chance, self._source = chance, source
        self.refresh()
