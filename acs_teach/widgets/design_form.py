"""Controls for a design, built from what the design says of its own arguments."""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as w

from ..designs import Design
from ..designs.controls import Control, grid_shape
from ..designs.proved import UnprovedError
from ..designs.rule import check_fit
from ..errors import InputError
from ..numerals import parse_number
from ..population import layouts
from ..population.bundled import usual_neighborhood
from ..population.condition import is_more_than_zero, written
from ..population.grid import Population
from ..population.links import Links
from ..saved.scenes import starting_design
from .common import Live, Slider, replace_children, row, show
from .design_menu import DesignMenu
from .lean import LeanBox

_NEIGHBORHOODS = {
    "rook": "rook: 4 sides",
    "queen": "queen: all 8",
    "row": "row: left, right",
    "column": "column: up, down",
    "hex": "hexagons: 6 sides",
}
_NO_LAYOUT, _SIZED = "single cells", ("systematic", "blocks")
_LAYOUTS: tuple[str, ...] = ("vertical strips", "horizontal strips", *_SIZED)
NUMERIC = ("count", "counts", "limit", "share", "threshold")
# Where a slider stops: at every small number, and then at round ones. Others can be typed.
_COUNTS = (*range(1, 20), *range(20, 60, 5), *range(60, 100, 10), 100, 120, 150, 200, 300, 400, 500)
_THRESHOLDS = (*range(1, 11), *(k * 10**i for i in range(9) for k in (15, 20, 30, 50, 100)))


def describe(design: Design) -> str:
    """A design in the words of its controls."""
    values = ((control, getattr(design, control.name)) for control in design.controls)
    parts = [
        c.label if value is True else f"{c.label}: {in_words(c, value)}"
        for c, value in values
        if value is not None and value is not False and c.is_stated(design)
    ]
    return " · ".join([design.title, *parts])


def in_words(control: Control, value: Any) -> str:
    """An argument's value, with no code in it."""
    if control.kind == "layout":
        return value.words if value else _NO_LAYOUT
    if isinstance(value, tuple):
        return " ".join(map(str, value)) if control.kind == "counts" else "custom"
    return written(value) if isinstance(value, float) else str(value)


def _layout_name(layout: layouts.Layout | None) -> str:
    if layout is None:
        return _NO_LAYOUT
    if layout.kind == "strips":
        return f"{layout.arguments[0]} strips"
    return layout.kind if layout.kind in _SIZED else "custom"


def _custom_name(value: Any) -> str:
    return str(value) if isinstance(value, str | Links) else "custom"


def whole_box(label: str, value: int, least: int = 1, most: int = 10**9) -> w.BoundedIntText:
    return w.BoundedIntText(value, min=least, max=most, description=label)


class _Field:
    """One argument's widgets, with the way to read and to write its value."""

    def __init__(self, control: Control, value: Any) -> None:
        self.control, self.given, label = control, value, control.label
        match control.kind:
            case "flag":
                self.inputs = [w.Checkbox(description=label, indent=False)]
            case "choice" | "grid" | "neighborhood" | "variable":
                options = [(_NEIGHBORHOODS.get(name, name), name) for name in control.options]
                custom = [] if value in control.options else [(_custom_name(value), value)]
                self.inputs = [w.Dropdown(description=label, options=options + custom)]
            case "layout":
                kinds = (*_LAYOUTS, "custom") if self.is_custom(value) else _LAYOUTS
                kinds = (_NO_LAYOUT, *kinds) if control.start is None else kinds
                self.inputs = [w.Dropdown(description=label, options=kinds)]
                self.inputs += [whole_box("rows", 4), whole_box("columns", 4)]
            case "count":
                self.inputs = [w.IntText(description=label)]
            case _:
                hint = {"limit": "none", "counts": "3, or 3 2 4", "threshold": "1, or >0"}.get(
                    control.kind, ""
                )
                self.inputs = [w.Text(description=label, placeholder=hint, continuous_update=False)]
        self.slider = Slider(label=label, plain=True) if control.kind in NUMERIC else None
        self.row = row([*self.inputs, *filter(None, [self.slider])], f"acs-setting-{control.name}")
        self.bounds: Any = None  # what the slider's `stops` were worked out from
        self.stops: list[float] = []
        if self.slider:
            self.row.add_class("acs-sliding")

    def slide(self, value: Any, stops: list[float]) -> None:
        assert self.slider
        if value is None or isinstance(value, tuple) or not math.isfinite(value):
            value = stops[-1] if stops else 1
        offered = sorted({*stops, value})
        if (offered, value) != (self.slider.stops, self.slider.value):
            with self.slider.hold_sync():
                self.slider.stops, self.slider.value = [*offered], value

    def is_custom(self, value: Any) -> bool:
        """Whether only code could have given this value, so that no menu offers it."""
        options = self.control.options
        return value not in options if options else bool(grid_shape(value))

    def write(self, value: Any) -> None:
        first, kind = self.inputs[0], self.control.kind
        if kind == "layout":
            first.value = _layout_name(value)
            sized = first.value in _SIZED
            for place, box in enumerate(self.inputs[1:]):
                box.value = value.arguments[place] if sized else box.value
                show(box, sized)
        elif isinstance(first, w.Text):
            parts = () if value is None else value if isinstance(value, tuple) else (value,)
            first.value = " ".join(written(part, 12) for part in parts)
        else:
            first.value = value

    def read(self) -> Any:
        value, control = self.inputs[0].value, self.control
        if control.kind == "layout":
            if value == _NO_LAYOUT:
                return None
            if value in _SIZED:
                return getattr(layouts, value)(self.inputs[1].value, self.inputs[2].value)
            return self.given if value == "custom" else layouts.strips(value.split()[0])
        if control.kind == "counts":
            counts = [parse_number(control.label, part) for part in value.replace(",", " ").split()]
            return counts[0] if len(counts) == 1 else counts
        if control.kind == "limit" and value.strip().lower() in ("", "none"):
            return None
        if control.kind == "threshold" and is_more_than_zero(value):
            return value
        return parse_number(control.label, value) if isinstance(self.inputs[0], w.Text) else value


class DesignForm(LeanBox):
    """Shows the arguments named in `only`, or all of them and the choice of design.

    A threshold's slider goes just past the `largest` count. A design that does not fit the
    population is offered to `elsewhere`, which says whether it found a place for it.
    """

    def __init__(
        self,
        live: Live,
        population: Callable[[], Population],
        apply: Callable[[Design], Any],
        only: Collection[str] | None = None,
        largest: Callable[[], float] = lambda: 50,
        elsewhere: Callable[[type[Design]], bool] = lambda kind: False,
    ) -> None:
        self._largest, self._elsewhere = largest, elsewhere
        self._threshold = 1.0  # the last in force, kept while a design has none
        self._live, self._population, self._apply, self._only = live, population, apply, only
        self._design: Design | None = None
        self._fields: list[_Field] = []
        self._writing = False
        self._menus = [DesignMenu()] if only is None or "design" in only else []
        for menu in self._menus:
            live.watch(menu, partial(self._edited, None)).add_class("acs-setting-design")
        super().__init__(self._menus, _dom_classes=("acs-row", "acs-form"))

    def draw(self, design: Design) -> None:
        self._writing = True
        try:
            if type(design) is not type(self._design) or not self._fits(design):
                self._build(design)
            self._design = design
            self._threshold = vars(design).get("threshold", self._threshold)
            for menu in self._menus:
                menu.value = type(design)
            for field in self._fields:
                self._write(field, design)
        finally:
            self._writing = False

    def _write(self, field: _Field, design: Design) -> None:
        field.write(value := getattr(design, field.control.name))
        if field.slider:
            # A click changes n and nothing else, and so leaves the stops of n as they are.
            others = {k: v for k, v in vars(design).items() if k != field.control.name}
            bounds = others, self._population(), self._largest(), value is None
            if bounds != field.bounds:
                field.bounds, field.stops = bounds, self._stops(field.control, design)
            field.slide(value, field.stops)

    def _stops(self, control: Control, design: Design) -> list[float]:
        if control.kind == "threshold":
            return [*_THRESHOLDS[: max(5, 1 + bisect_left(_THRESHOLDS, self._largest()))]]
        if control.kind == "share":
            return [step / 20 for step in range(21)]
        population = self._population()

        def unfit(count: int) -> bool:
            try:
                check_fit(replace(design, **{control.name: count}), population)
            except InputError:
                return True
            return count > population.size

        counts = [count for count in _COUNTS if count >= control.least]
        # Another argument can bound a count from either side, so look outward from one that fits.
        own = getattr(design, control.name)
        at = bisect_left(counts, own if isinstance(own, int) else 0)
        if own is None:
            at = next((i for i, count in enumerate(counts) if not unfit(count)), 0)
        low = bisect_left(counts, True, hi=at, key=lambda count: not unfit(count))
        return [*counts[low : bisect_left(counts, True, at, key=unfit)]]

    def _controls(self, design: Design) -> list[Control]:
        shown = (c for c in design.controls if self._only is None or c.name in self._only)
        return [replace(c, options=c.choices(self._population())) for c in shown]

    def _fits(self, design: Design) -> bool:
        """Whether the menus already hold the population's variables, and any custom value."""
        if self._controls(design) != [field.control for field in self._fields]:
            return False
        values = ((field, getattr(design, field.control.name)) for field in self._fields)
        return all(value == field.given for field, value in values if field.is_custom(value))

    def _build(self, design: Design) -> None:
        self._fields = [_Field(c, getattr(design, c.name)) for c in self._controls(design)]
        for field in self._fields:
            # Fill it in before it is shown, or a late value could overwrite what is being typed.
            self._write(field, design)
            for widget in field.inputs:
                self._live.watch(widget, partial(self._edited, field))
            if field.slider:
                self._live.watch(field.slider, partial(self._edited, field, slid=True))
        replace_children(self, [*self._menus, *(field.row for field in self._fields)])

    def _changed(self, field: _Field, value: Any) -> Design:
        assert self._design
        design = replace(self._design, **{field.control.name: value})
        if field.control.kind != "layout":
            return design
        return starting_design(type(design), self._population(), **vars(design))

    def _switch(self, kind: type[Design]) -> None:
        population = self._population()
        neighborhood = vars(self._design).get("neighborhood", usual_neighborhood(population))
        kept = {"threshold": self._threshold, "neighborhood": neighborhood}
        try:
            design = starting_design(kind, population, **kept)
        except InputError as error:
            if isinstance(error, UnprovedError) or not self._elsewhere(kind):
                raise
        else:
            self._apply(design)

    def _edited(self, field: _Field | None, new: Any, slid: bool = False) -> None:
        if self._writing or self._design is None:
            return
        try:
            if field:
                self._apply(self._changed(field, new if slid else field.read()))
            else:
                self._switch(new)
        except InputError:
            self.draw(self._design)  # put back the value that is still in force
            raise
