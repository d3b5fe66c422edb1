"""The explorer: a grid to click, this sample's estimates, and what all samples would give."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from ...arrays import Cell
from ...designs import DESIGNS, Design, SimpleRandom
from ...designs.base import check_design, check_fit, estimator_names
from ...designs.sample import Sample, headline
from ...errors import InputError, flag, one_of, plural, whole
from ...estimators.estimate import INTERVALS, Estimate
from ...population.bundled import BUNDLED, load
from ...population.grid import Population, check_population
from ...saved.scenes import MAX_SEED, Scene, fresh_seed, starting_design
from ...tables import number
from ..common import Fold, Live, SavablePanel, column, html, note, row, show, styled
from ..design_form import NUMERIC
from ..drawing.grid import check_showable
from ..drawing.grid_view import VIEWS
from ..files import population_upload
from ..guide import GuidedPanel, Step, check_steps
from ..jobs import Job
from .all_samples import AllSamples
from .distributions import Distributions, Sizes
from .estimates import TABLES, Estimates, WorkingFold, current
from .exports import Exports
from .intervals import Intervals
from .map_panel import MapPanel, usual_view
from .news import news
from .settings import BUTTONS, OPTIONS, Settings, Toolbar
from .state import SPEEDS, State

_TABS: dict[str, Any] = {
    "distributions": Distributions,
    "size": Sizes,
    "intervals": Intervals,
    "samples": AllSamples,
}
USUAL_PANELS = ("estimates", "working", *_TABS)
USUAL_VIEW = {"estimators": "", "tab": "distributions", "interval": "normal", "variance": "none"}
USUAL_VIEW |= {"rival": "shown"}
PANELS = (*TABLES, "working", *_TABS)
_ARGUMENTS = tuple(dict.fromkeys(control.name for kind in DESIGNS for control in kind.controls))
_SLIDERS = tuple({c.name for kind in DESIGNS for c in kind.controls if c.kind in NUMERIC})
CONTROLS_IN_FULL = (*BUTTONS, "settings", "upload", "export")
CONTROLS = (*CONTROLS_IN_FULL, "file", "view", "link", "pin", "rival", *OPTIONS, *_ARGUMENTS)


def explore(
    population: Population | None = None,
    design: Design | None = None,
    *,
    cells: Iterable[Cell] = (),
    estimators: Iterable[str] | None = None,
    panels: Iterable[str] = USUAL_PANELS,
    controls: Iterable[str] = CONTROLS_IN_FULL,
    hidden: bool = False,
    revealed: bool = False,
    fixed_n: bool = False,
    exact: bool = True,
    speed: str = "normal",
    seed: int | None = None,
    prompt: str = "",
    view: str | None = None,
    noun: str = "",
    steps: Iterable[Step] = (),
    rival: bool = False,
    pinned: Design | None = None,
    interval: str = "normal",
) -> Explorer:
    """A grid to click, with estimates and sampling distributions that follow the clicks.

    Parameters
    ----------
    population, design
        By default, the teal counts and a simple random start.
    cells
        Draws to start with.
    estimators
        Those to show; by default the design's first four.
    panels
        Any of "estimates", "networks" and "working", about this sample; and "distributions",
        "size", "intervals" and "samples", about all samples. "means" is "estimates" with no
        standard errors, intervals or warnings of bias.
    controls
        Any of "undo", "clear", "draw", "reveal", "speed", "settings", "upload" and "export"; "link"
        adds the sandbox's link to "export", and "view" is the map's switch, which "settings"
        brings too. "pin" and "rival" let a learner set `pinned` and `rival`.
        "file" is "upload", open and at the top.
        Single settings can be named:
        "population", "design", "estimators", "interval",
        "variance", or an argument of the design such as "n" or "threshold".
    hidden
        Show nothing that gives the truth away until it is revealed.
    revealed
        Start with every count showing.
    fixed_n
        Keep the design's own size, which otherwise follows the number of clicks.
    exact
        False starts the distributions empty, to be built up sample by sample.
    speed
        Of growth: "slow", "normal", "fast", "instant" or "step".
    seed
        For the first random draw; by default each page gets its own.
    prompt
        What the top line says while nothing is chosen.
    view
        Of the map: "dots", "numbers", "level" (each network's mean) or "chance" (of being seen).
        By default dots; but numbers on a tiny grid, or if you name "working" among the panels.
    noun
        What is counted, in the plural, such as "ducks".
    steps
        What a learner should do, in order: a list of `acs_teach.course.Step`.
    rival
        Add a row to the distributions for the conventional survey of equal effort.
    pinned
        Another design, whose distributions share the axis.
    interval
        The kind of 95% interval: "normal", "log", or "t" for Student's.

    Returns
    -------
    Explorer
        A widget. End a notebook's cell with it. Its `sample` is the sample on show.

    Examples
    --------
    >>> import acs_teach as acs
    >>> explorer = acs.explore(acs.load("teal"), cells=[(4, 17)], panels=["estimates"])
    >>> explorer.sample.size
    18
    """
    population = load("teal") if population is None else check_population(population)
    check_showable(population.shape)
    if design is None:
        usual = BUNDLED.get(population.name)
        design = starting_design(
            SimpleRandom, population, threshold=usual.threshold if usual else 1
        )
    scene = Scene(
        population,
        check_design(design),
        tuple(population.check_cell(cell) for cell in cells),
        fresh_seed() if seed is None else whole("seed", seed, 0, MAX_SEED),
        revealed=flag("revealed", revealed),
        follow=not flag("fixed_n", fixed_n),
    )
    live = Live()
    state = State(scene, Job(live.guard), flag("hidden", hidden), one_of("speed", speed, SPEEDS))
    state.wanted = None if estimators is None else estimator_names(design, estimators)
    chosen = _choices("panels", panels, PANELS)
    if view is None:
        calculates = "working" in chosen and panels is not USUAL_PANELS
        view = "numbers" if calculates else usual_view(population)
    state.view, state.noun = one_of("view", view, VIEWS), str(noun)
    steps = check_steps(steps)
    for cell in (cell for step in steps for cell in (*step.click, *step.clue)):
        population.check_cell(cell)
    state.rival = flag("rival", rival)
    state.interval = one_of("interval", interval, INTERVALS)
    if pinned is not None:
        check_fit(check_design(pinned), population)
        state.pinned = pinned
    return Explorer(
        state,
        live,
        chosen,
        _choices("controls", controls, CONTROLS),
        exact,
        str(prompt),
        steps,
    )


def _choices(name: str, given: Iterable[str], allowed: Iterable[str]) -> list[str]:
    return [one_of(name, each, allowed) for each in ([given] if isinstance(given, str) else given)]


class Explorer(GuidedPanel, SavablePanel):
    """What `explore` returns. `sample` is the sample on show."""

    def __init__(
        self,
        state: State,
        live: Live,
        panels: list[str],
        controls: list[str],
        exact: bool,
        prompt: str,
        steps: Iterable[Step] = (),
    ) -> None:
        self._state, self._live, self._opening = state, live, prompt
        self._told, self._news = (state.scene, state.sample), news(state.scene, state.sample, state)
        self._shows_estimates = bool(
            {*panels} & {"estimates", "means", "working", "distributions", "samples"}
        )
        buttons = " or ".join(name.capitalize() for name in ("undo", "clear") if name in controls)
        self._again = f" Press {buttons} to try again." if buttons else ""
        self._grid = MapPanel(state, live, self._act, "view" in controls or "settings" in controls)
        self._toolbar = Toolbar(state, live, controls)
        self._estimates = Estimates(state, panels)
        self._working = WorkingFold(state, live) if "working" in panels else None
        self._current: list[Estimate] = []
        self._stepping = False
        self._settings: list[Settings] = []

        self._left = column([self._grid, self._toolbar], "acs-left")
        inline = [name for name in controls if name in (*OPTIONS, *_ARGUMENTS)]
        if "settings" in controls:
            inline += _SLIDERS
        settings = self._new_settings(inline, full=False) if inline else None
        # A lesson's sliders stand over the plot that they change.
        by_plot = "settings" not in controls and bool({*panels} & {*_TABS})
        if settings and not by_plot:
            self._append(settings)
        if "settings" in controls:
            rest = {*OPTIONS, *_ARGUMENTS} - {*_SLIDERS}
            self._append(
                Fold(live, "Design settings", lambda: styled(self._new_settings(rest), "acs-inset"))
            )
        if "upload" in controls:
            self._append(Fold(live, "Use your own file", lambda: population_upload(state, live)))
        if "export" in controls:
            linked = "link" in controls
            self._append(
                Fold(
                    live,
                    "Download and share",
                    lambda: Exports(
                        state,
                        live,
                        self._grid.caption,
                        self._plot_caption,
                        self._view if linked else None,
                    ),
                )
            )

        # Tabs are built when first shown, so that a page pays only for what it uses.
        alone = not {*TABLES} & {*panels}
        piled = {"exact": exact, "controls": controls, "alone": alone}
        self._tab_options = dict.fromkeys(("distributions", "size"), piled)
        self._tab_options["intervals"] = {"alone": alone}
        self._tabs: dict[str, Any] = {name: None for name in panels if name in _TABS}
        self._tab = next(iter(self._tabs), "")
        self._tab_buttons = {
            name: live.button(_TABS[name].title, partial(self._open_tab, name))
            for name in (self._tabs if len(self._tabs) > 1 else ())
        }
        self._veil = html(
            note("What other samples would give stays hidden until the truth is revealed."),
            "acs-veil",
        )
        self._tab_row = row(self._tab_buttons.values(), "acs-tabs")
        self._all = column([self._veil, self._tab_row], "acs-distributions")
        right = [settings if by_plot else None, self._estimates, self._working]
        right.append(self._all if self._tabs else None)
        columns = w.Box(
            (self._left, column(filter(None, right), "acs-right")), _dom_classes=("acs-columns",)
        )
        above = [population_upload(state, live)] if "file" in controls else []
        super().__init__(live, steps, [*above, columns], "acs-explorer", "acs-wide")
        state.listen(self._draw)
        self._draw("scene")

    @property
    def sample(self) -> Sample:
        return self._state.sample

    def _append(self, widget: Any) -> None:
        self._left.children = (*self._left.children, widget)

    def _new_settings(self, wanted: Collection[str], full: bool = True) -> Settings:
        self._settings.append(settings := Settings(self._state, self._live, wanted, full))
        settings.draw()
        return settings

    def saved_state(self) -> dict[str, Any]:
        done = self._guide.done if self._guide else 0
        return self._state.scene.to_json() | ({"steps_done": done} if done else {})

    def saved_estimators(self) -> tuple[str, ...]:
        return self._state.estimators if self._shows_estimates else ()

    def prepare(self, state: Any) -> Callable[[], None]:
        scene = Scene.from_json(state)
        check_showable(scene.population.shape)
        done = whole("steps_done", state.get("steps_done", 0), 0)

        def restore() -> None:
            if self._guide:
                self._guide.go_to(done)
            self._state.restore(scene)

        return restore

    def ring(self, cells: list[Cell]) -> None:
        self._grid.ring(cells)

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        if self._state.start.growth.radius:
            return cell in self.sample.cells
        return [*cell] in np.argwhere(self.sample.initial).tolist()  # with the rest of its unit

    def settings(self) -> dict[str, Any]:
        state = self._state
        shown = {"interval": state.interval, "variance": state.variance}
        return vars(state.design) | shown | {"working": self._working and self._working.showing}

    def busy(self) -> bool:
        growing = self._state.growing and not self._state.stepping
        return growing or getattr(self._tabs.get(self._tab), "busy", False)

    def stepped(self) -> None:
        if self.on_change:
            self.on_change()

    def _act(self, action: str, cell: Cell) -> None:
        state = self._state
        if action == "calm":
            if state.speed not in ("step", "instant"):
                state.set_speed("instant")
        elif state.brush is not None:
            state.paint(cell, same_stroke=action == "drag")
        elif action == "remove":
            state.remove(cell)
        else:
            state.choose(cell)

    def _draw(self, change: str) -> None:
        state = self._state
        self._grid.refresh()
        if change != "growth" or self._stepping:
            self._stepping = state.stepping
            self._current = current(state)
            self._estimates.draw(self._current)
            if self._told[0] is not state.scene:
                self._news, self._told = news(*self._told, state), (state.scene, state.sample)
            self._live.say(self._prompt(), spoken=self._spoken())
            if self._tabs:
                self._draw_tab()
            if self._working:
                self._working.draw()
            for settings in self._settings:
                settings.draw()
        self._toolbar.draw()
        if change != "growth" and self.on_change:
            self.on_change()

    def _open_tab(self, name: str) -> None:
        self._tab = name
        self._draw("view")

    def _view(self) -> dict[str, str]:
        """How the scene is shown, as a link says it."""
        state = self._state
        view = {"estimators": ",".join(state.estimators if state.wanted else ()), "tab": self._tab}
        view |= {"interval": state.interval, "variance": state.variance}
        view |= {"view": state.view, "rival": "shown" if state.rival else "hidden"}
        usual = USUAL_VIEW | {"view": usual_view(state.population)}
        return {key: value for key, value in view.items() if value != usual[key]}

    def _draw_tab(self) -> None:
        known = self._state.truth_known
        show(self._veil, not known)
        show(self._tab_row, known and bool(self._tab_buttons))
        if known and self._tabs[self._tab] is None:
            kind, options = _TABS[self._tab], self._tab_options.get(self._tab, {})
            self._tabs[self._tab] = tab = kind(self._state, self._live, **options)
            self._all.children = (*self._all.children, tab)
        for name, tab in self._tabs.items():
            showing = known and name == self._tab
            if name in self._tab_buttons:
                self._tab_buttons[name]._dom_classes = ("acs-selected",) if showing else ()
            if tab is not None:
                show(tab, showing)
                (tab.add_class if showing else tab.remove_class)("acs-showing")
                tab.draw(self._current) if showing else tab.pause()

    def _plot_caption(self) -> str:
        tab: Any = self._tabs.get(self._tab)
        if not self._state.truth_known or not hasattr(tab, "caption"):
            raise InputError("No plot is showing. Reveal the truth, or choose a tab with a plot.")
        return tab.caption

    def _prompt(self) -> str:
        state, sample = self._state, self._state.sample
        count = len(sample.cells)
        noun = state.start.choices(count).noun
        if state.brush is not None:
            return (
                f"Click or drag to paint a count of {number(state.brush)}. Untick Paint counts to "
                "sample again."
            )
        if state.stepping:
            return "Something was found, so its neighbors must be searched. Press Next wave."
        if self._guide:
            return self._news or "Nothing is surveyed yet."
        if not count:
            advice = f"Click a {noun} to start the sample." if state.takes_more else sample.status
            advice = self._opening or advice
        elif not state.takes_more:
            advice = sample.status + self._again if sample.complete else sample.status
        elif state.closed().all():
            advice = "Nothing is left to draw." + self._again
        else:
            back = "Shift-click" if state.start.replace else "click"
            advice = f"Click another {noun}, or {back} a chosen one to take it back."
        return f"{self._news} {advice}".strip()

    def _spoken(self) -> str:
        state = self._state
        if state.stepping:
            return f"{plural(int(state.visible.sum()), 'cell')} observed so far."
        shown = self._current if self._shows_estimates else []
        means = "".join(f" {e.name} estimates a mean of {number(e.mean)}." for e in shown)
        if state.scene.revealed:
            means += f" The true mean is {number(state.population.mean)}."
        return f"{headline(state.sample)}.{means}"
