"""Controls for what is measured: the chance of detection, and a second variable."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import ipywidgets as w

from ...errors import InputError
from ...population.grid import Population
from ...population.measure import Measure, measure_of
from ..common import Live, Slider, row, show, styled
from ..lean import LeanBox
from .state import State

MEASURE_OPTIONS = ("detection", "corrected", "estimate")
_CHANCES = tuple(step / 10 for step in range(1, 11))


def measure_settings(measure: Measure) -> dict[str, Any]:
    """The values that a step can ask for."""
    estimate = "ratio" if measure.to else measure.of or "count"
    return dict(
        zip(MEASURE_OPTIONS, (measure.detection or 1, measure.corrected, estimate), strict=True)
    )


def measure_words(population: Population) -> str:
    """What the estimates are of, unless it is the plain counts."""
    measure = measure_of(population)
    if measure.detection is not None:
        how = "corrected" if measure.corrected else "not corrected"
        return f"{how} for a detection of {measure.detection:g}"
    if measure.to is None:
        return f"of {measure.of}" if measure else ""
    return f"{'' if measure.of == 'count' else f'of {measure.of}, '}by the ratio to {measure.to}"


class MeasureForm(LeanBox):
    def __init__(self, state: State, live: Live, wanted: Collection[str]) -> None:
        self._state, self._writing = state, False
        self._slider = Slider(label="Detection", stops=[*_CHANCES], value=1.0)
        self._tick = w.Checkbox(description="Correct for detection", indent=False)
        self._menu = w.Dropdown(description="Estimate")
        self._choices: dict[str, tuple[str | None, str | None]] = {}
        actions: list[Callable[[Any], None]] = [self._detect, self._correct, self._aim]
        parts = zip(MEASURE_OPTIONS, (self._slider, self._tick, self._menu), actions, strict=True)
        children = [
            live.watch(styled(widget, f"acs-setting-{name}"), action)
            for name, widget, action in parts
            if name in wanted
        ]
        super().__init__((row(children, "acs-form"),), _dom_classes=("acs-column",))

    def draw(self) -> None:
        measure, names = self._state.scene.measure, self._state.population.variables
        choices: dict[str, tuple[str | None, str | None]] = {"the counts": (None, None)}
        for name in names:
            choices |= {name: (name, None), f"the counts, by their ratio to {name}": (None, name)}
        if (aim := (measure.of, measure.to)) not in choices.values():
            choices[measure_words(self._state.target)] = aim
        self._writing = True
        try:
            g = measure.detection or 1.0
            with self._slider.hold_sync():
                self._slider.stops, self._slider.value = sorted({*_CHANCES, g}), g
            self._tick.value = measure.corrected
            if choices != self._choices:
                self._choices, self._menu.options = choices, [*choices]
            self._menu.value = next(label for label, each in choices.items() if each == aim)
        finally:
            self._writing = False
        show(self._tick, g < 1)
        show(self._menu, bool(names))

    def _detect(self, g: float) -> None:
        old = self._state.scene.measure
        remark = "The estimates are of the counts again." if old.of or old.to else ""
        self._apply(Measure(detection=None if g == 1 else g, corrected=old.corrected), remark)

    def _correct(self, corrected: bool) -> None:
        self._apply(replace(self._state.scene.measure, corrected=corrected))

    def _aim(self, label: str | None) -> None:
        if label in self._choices:
            missing = self._state.scene.measure.detection is not None
            remark = "With a second variable, the crew misses nothing." if missing else ""
            self._apply(Measure(*self._choices[label]), remark)

    def _apply(self, measure: Measure, remark: str = "") -> None:
        if self._writing:
            return
        try:
            self._state.remeasure(measure, remark)
        except InputError:
            self.draw()  # put back what is still in force
            raise
