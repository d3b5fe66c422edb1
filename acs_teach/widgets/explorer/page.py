"""The explorer: a grid to click, this sample's estimates, and what all samples would give."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Cell
from ...designs import DESIGNS
from ...designs.sample import Sample, headline
from ...drawing.figures import plot_figure
from ...drawing.grid_view import usual_view
from ...errors import InputError, plural, whole
from ...estimators.estimate import Estimate
from ...estimators.own import plain_name
from ...figure import WIDTH, Figure
from ...saved.scenes import Scene, pinned_to_fields
from ...tables import number
from ..common import (
    Fold,
    Live,
    SavablePanel,
    column,
    html,
    note,
    row,
    select,
    set_class,
    show,
    side_by_side,
    styled,
)
from ..design_form import NUMERIC, describe
from ..drawing.grid import check_showable
from ..files import population_upload
from ..guide import GuidedPanel, Step
from .all_samples import AllSamples
from .distributions import Distributions, Sizes
from .estimates import TABLES, Estimates, WorkingFold, current
from .exports import Exports
from .intervals import Intervals
from .link_form import link_click, link_prompt
from .map_panel import MapPanel, views_of
from .measure_form import measure_settings, measure_words
from .news import news
from .settings import BUTTONS, OPTIONS, Settings, Toolbar
from .state import State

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
_SLIDERS = tuple(
    {c.name for kind in DESIGNS for c in kind.controls if c.kind in NUMERIC and not c.optional}
)
CONTROLS_IN_FULL = (*BUTTONS, "settings", "upload", "export")
CONTROLS = (*CONTROLS_IN_FULL, "file", "view", "link", "pin", "rival", *OPTIONS, *_ARGUMENTS)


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
        switch = "view" in controls or "settings" in controls
        # A map with no panel beside it has everything else below it, and must leave room.
        self._grid = MapPanel(state, live, self._act, switch, 460 if panels else 420)
        self._toolbar = Toolbar(state, live, controls)
        self._estimates = Estimates(state, panels)
        self._working = WorkingFold(state, live) if "working" in panels else None
        self._current: list[Estimate] = []
        self._stepping = False
        self._settings: list[Settings] = []

        # With no table, the lines on this sample go under the map, and leave the plot its height.
        alone = not {*TABLES} & {*panels}
        by_map = alone and bool({*panels} & {*_TABS})
        left = [self._grid, self._toolbar, self._estimates if by_map else None]
        self._left = column(filter(None, left), "acs-left")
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
                        lambda: self._grid.figure(headline(state.sample)),
                        self._plot_figure,
                        self._view if linked else None,
                    ),
                )
            )

        # Tabs are built when first shown, so that a page pays only for what it uses.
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
        right = [settings if by_plot else None, None if by_map else self._estimates, self._working]
        right.append(self._all if self._tabs else None)
        columns = side_by_side((self._left, column(filter(None, right), "acs-right")))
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
        return tuple(map(plain_name, self._state.estimators)) if self._shows_estimates else ()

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
        if self._state.start.growth.radius or cell in self.sample.cells:
            return cell in self.sample.cells
        return [*cell] in np.argwhere(self.sample.initial).tolist()  # with the rest of its unit

    def settings(self) -> dict[str, Any]:
        state = self._state
        shown = {"interval": state.interval, "variance": state.variance}
        shown |= measure_settings(state.scene.measure)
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
        elif state.linking:
            link_click(state, cell)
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
        names = [name for name in state.estimators if state.wanted and name not in state.own]
        view = {"estimators": ",".join(names), "tab": self._tab}
        view |= {"interval": state.interval, "variance": state.variance}
        shown = state.view if state.view in views_of(state.population) else "dots"
        view |= {"view": shown, "rival": "shown" if state.rival else "hidden"}
        usual = USUAL_VIEW | {"view": usual_view(state.population)}
        view = {key: value for key, value in view.items() if value != usual[key]}
        return view | pinned_to_fields(state.pinned)

    def _draw_tab(self) -> None:
        known = self._state.truth_known
        show(self._veil, not known)
        show(self._tab_row, known and bool(self._tab_buttons))
        if known and self._tabs[self._tab] is None:
            kind, options = _TABS[self._tab], self._tab_options.get(self._tab, {})
            self._tabs[self._tab] = tab = kind(self._state, self._live, **options)
            self._all.children = (*self._all.children, tab)
        select(self._tab_buttons, self._tab if known else None)
        for name, tab in self._tabs.items():
            showing = known and name == self._tab
            if tab is not None:
                show(tab, showing)
                set_class(tab, "acs-showing", showing)
                tab.draw(self._current) if showing else tab.pause()

    def _plot_figure(self) -> Figure:
        tab: Any = self._tabs.get(self._tab)
        if not self._state.truth_known or not hasattr(tab, "caption"):
            raise InputError("No plot is showing. Reveal the truth, or choose a tab with a plot.")
        words = measure_words(self._state.target)
        notes = [describe(self._state.design), words and f"Estimates {words}."]
        return plot_figure(tab.plot.at(WIDTH), tab.caption, [*filter(None, notes)])

    def _prompt(self) -> str:
        state, sample = self._state, self._state.sample
        count = len(sample.cells)
        noun = state.start.choices(count).noun
        if state.brush is not None:
            return (
                f"Click or drag to paint a count of {number(state.brush)}. Untick Paint counts to "
                "sample again."
            )
        if state.linking:
            return link_prompt(state)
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
            means += f" The true mean is {number(state.target.mean)}."
        return f"{headline(state.sample)}.{means}"
