"""The explorer's buttons and settings."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

import ipywidgets as w

from ...designs import Design
from ...estimators import label_of, one_unit
from ...estimators.estimate import INTERVALS
from ...population.bundled import BUNDLED, load
from ...saved.scenes import MAX_SEED, population_to_json, starting_design
from ..common import Live, replace_children, row, set_class, show
from ..design_form import DesignForm, whole_box
from ..lean import LeanBox
from .link_form import LinkForm
from .measure_form import MEASURE_OPTIONS, MeasureForm
from .population_form import PopulationForm
from .state import SPEEDS, State

BUTTONS = ("undo", "clear", "draw", "reveal", "speed")
OPTIONS = ("population", "design", "estimators", "interval", "variance", *MEASURE_OPTIONS)


class Toolbar(LeanBox):
    def __init__(self, state: State, live: Live, controls: Collection[str]) -> None:
        self._state = state
        self._parts: dict[str, Any] = {}
        makers: dict[str, Callable[[], dict[str, Any]]] = {
            "undo": lambda: {"undo": live.button("Undo", state.undo)},
            "clear": lambda: {"clear": live.button("Clear", state.clear)},
            "draw": lambda: {
                "draw": live.button("Draw at random", state.draw, "acs-primary"),
                "seed": live.watch(whole_box("Seed", state.scene.seed, 0, MAX_SEED), self._reseed),
            },
            "reveal": lambda: {
                "reveal": live.button("", lambda: state.reveal(not state.scene.revealed))
            },
        }
        for name, make in makers.items():
            self._parts |= make() if name in controls else {}
        rows = [row(self._parts.values())]
        if "speed" in controls or state.speed == "step":
            options = [("step by step" if name == "step" else name, name) for name in SPEEDS]
            speed = w.Dropdown(description="Growth", options=options, value=state.speed)
            growth = {
                "speed": live.watch(speed, state.set_speed),
                "wave": live.button("Next wave", state.next_wave),
                "skip": live.button("Skip", state.skip),
            }
            self._parts |= growth
            rows.append(row(growth.values()))
        super().__init__(rows, _dom_classes=("acs-column", "acs-toolbar"))

    def _reseed(self, seed: int) -> None:
        if seed != self._state.scene.seed:
            self._state.draw(seed)

    def draw(self) -> None:
        state, scene = self._state, self._state.scene
        truth = "truth" if state.hidden else "counts"
        wanted = {
            "seed": ("value", scene.seed),
            "reveal": ("description", f"{'Hide' if scene.revealed else 'Reveal'} the {truth}"),
            "speed": ("value", state.speed),
        }
        # Buttons are faded, not disabled: a disabled one would drop the keyboard's focus.
        idle = {"undo": not state.can_undo, "clear": not scene.cells}
        idle |= dict.fromkeys(("wave", "skip"), not state.growing)
        for name, part in self._parts.items():
            if name in wanted:
                setattr(part, *wanted[name])
            elif name in idle:
                set_class(part, "acs-idle", idle[name])


class Settings(LeanBox):
    """The settings that are `wanted`. With `full`, populations can be made and painted too."""

    def __init__(self, state: State, live: Live, wanted: Collection[str], full: bool) -> None:
        self._state, self._live = state, live
        self._population = PopulationForm(state, live, full) if "population" in wanted else None
        self._design = DesignForm(
            live,
            lambda: state.population,
            state.redesign,
            wanted,
            lambda: state.population.counts.max() if state.truth_known else 1000,
            self._go_home,
        )
        self._measure = MeasureForm(state, live, wanted) if {*wanted} & {*MEASURE_OPTIONS} else None
        self._links = LinkForm(state, live) if full else None
        self._estimators = row([]) if "estimators" in wanted else None
        self._offered: tuple[str, ...] = ()
        self._writing = False
        menus = {
            "interval": ("Interval", INTERVALS),
            "variance": ("Variance from one unit", ("none", *one_unit.METHODS)),
        }
        self._menus = {
            name: live.watch(
                w.Dropdown(
                    description=label, options=options, _dom_classes=(f"acs-setting-{name}",)
                ),
                partial(self._picked, name),
            )
            for name, (label, options) in menus.items()
            if name in wanted
        }
        menu_row = row(self._menus.values(), "acs-form") if self._menus else None
        parts = (
            self._population,
            self._design,
            self._links,
            self._measure,
            self._estimators,
            menu_row,
        )
        super().__init__(
            [p for p in parts if p is not None], _dom_classes=("acs-column", "acs-settings")
        )

    def draw(self) -> None:
        state, self._writing = self._state, True
        try:
            if self._population:
                self._population.draw()
            self._design.draw(state.design)
            if self._measure:
                self._measure.draw()
            if self._links:
                self._links.draw()
            for name, menu in self._menus.items():
                menu.value = getattr(state, name)
            if "variance" in self._menus:
                show(self._menus["variance"], state.sample.findings.is_one_unit)
            if self._estimators:
                self._draw_estimators(self._estimators)
        finally:
            self._writing = False

    def _go_home(self, kind: type[Design]) -> bool:
        """Take up a design on a population that it fits, unless that would lose the user's own."""
        if not self._population or not isinstance(population_to_json(self._state.population), str):
            return False
        home, entry = load(kind.home), BUNDLED[kind.home]
        remark = f"“{kind.title}” did not fit, so the population is now “{entry.title}”."
        self._state.change(home, starting_design(kind, home, threshold=entry.threshold), remark)
        return True

    def _draw_estimators(self, box: w.Box) -> None:
        state = self._state
        if state.offered != self._offered:
            self._offered = state.offered
            boxes = (w.Checkbox(description=label_of(name), indent=False) for name in self._offered)
            replace_children(box, [self._live.watch(each, self._ticked) for each in boxes])
        for name, tick in zip(self._offered, box.children, strict=True):
            tick.value = name in state.estimators

    def _picked(self, option: str, value: str) -> None:
        if not self._writing:
            self._state.set(**{option: value})

    def _ticked(self, _: bool) -> None:
        if not self._writing and self._estimators:
            ticks = zip(self._offered, self._estimators.children, strict=True)
            self._state.set(wanted=tuple(name for name, tick in ticks if tick.value))
