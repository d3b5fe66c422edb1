"""Field mode: the page says which cell to visit, takes its count, and follows the rule."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import Any

import anywidget
import ipywidgets as w
import traitlets

from ..arrays import Cell
from ..designs import Design, SimpleRandom
from ..designs.base import check_design
from ..errors import InputError, plural, whole
from ..population.grid import as_shape
from ..saved.fieldwork import Fieldwork
from ..saved.scenes import MAX_SEED, fresh_seed, starting_design
from ..tables import number
from .common import Browser, Fold, Live, Panel, Upload, asset, column, html, note, row, show
from .design_form import DesignForm, describe, parse_number, whole_box
from .drawing.grid import MAX_SIDE, Grid, Picture, check_showable
from .explorer.estimates import gauge_html, table_html

_KEY = "acs_teach field survey"
_MAX_FILE = 10_000_000


def field_survey(
    shape: tuple[int, int] = (10, 10), design: Design | None = None, *, seed: int | None = None
) -> FieldSurvey:
    """A guide through a real survey of a grid of `shape` (rows, columns), one count at a time.

    The arguments only fill in the page's first form. By default each page gets its own `seed`.
    """
    shape = as_shape(shape)
    check_showable(shape)
    seed = fresh_seed() if seed is None else whole("seed", seed, 0, MAX_SEED)
    work = Fieldwork(shape, SimpleRandom(1) if design is None else check_design(design), seed)
    if design is None:
        work = replace(work, design=starting_design(SimpleRandom, work.population))
    work.design._check(work.population)
    return FieldSurvey(work)


class CountEntry(anywidget.AnyWidget):
    """A form for one count. It sends the cell that it showed, so a count cannot go astray."""

    _esm = asset("frontend/count.js")
    cell = traitlets.List(traitlets.Int()).tag(sync=True)
    was = traitlets.Unicode().tag(sync=True)


class FieldSurvey(Panel):
    def __init__(self, work: Fieldwork) -> None:
        self._work, self._started, self._kept = work, False, ""
        self._current: Cell | None = None
        self._changed: Callable[[], Any] = lambda: None
        self._live = live = Live(_dom_classes=("acs-prompt",))
        self._grid, self._entry = Grid(live, self._act), CountEntry()
        self._grid.board.hint = "Arrow keys move, Enter picks a cell."
        self._entry.on_msg(live.guard(lambda _, message, __: self._record(message)))
        self._browser = Browser(live, _KEY, self._recalled)

        self._boxes = [whole_box(label, 1, 1, MAX_SIDE) for label in ("Grid rows", "Grid columns")]
        self._boxes.append(whole_box("Seed", 0, 0, MAX_SEED))
        self._writing = False
        for box in self._boxes:
            live.watch(box, self._resize)
        self._form = DesignForm(live, lambda: self._work.population, self._redesign)
        self._resume = live.button("Carry on with the survey kept on this device", self._carry_on)
        self._setup = column(
            [
                row(self._boxes, "acs-form"),
                self._form,
                row([live.button("Start the survey", self._start, "acs-primary"), self._resume]),
            ],
            "acs-inset",
        )
        self._results, self._working = html("", "acs-estimates"), html()
        self._fold = Fold(live, "Show the working", lambda: column([self._working], "acs-inset"))
        self._fold.on_open = self._draw
        self._running = [
            live.button("Save survey", self._download),
            live.button(
                "Counts CSV",
                lambda: self._browser.download("counts.csv", self._work.sample.to_csv()),
            ),
            live.button(
                "Estimates CSV",
                lambda: self._browser.download(
                    "estimates.csv", self._work.sample.estimates().to_csv()
                ),
            ),
            live.button("New survey", self._start_over),
        ]
        load = Upload(
            live,
            "Load a saved survey",
            ".json",
            _MAX_FILE,
            lambda _, data: self._open(Fieldwork.from_text(data)),
        )
        files = row([*self._running, load])
        right = column([self._setup, self._results, self._fold, files, self._browser])
        columns = w.Box((column([self._entry, self._grid]), right), _dom_classes=("acs-columns",))
        super().__init__([live, columns], "acs-survey", "acs-wide")
        self._draw()

    def _save(self) -> dict[str, Any] | None:
        return self._work.to_json() if self._started else None

    def _watch(self, changed: Callable[[], Any]) -> None:
        self._changed = changed

    def _prepare(self, data: Any) -> Callable[[], None]:
        if data is None:
            return lambda: None
        work = Fieldwork.from_json(data)
        check_showable(work.shape)
        return lambda: self._open(work)

    def _plan(self, work: Fieldwork) -> None:
        """Change the set-up, if the design can be cut down to fit."""
        try:
            check_showable(work.shape)
            design = starting_design(type(work.design), work.population, **vars(work.design))
            self._work = replace(work, design=design)
        finally:
            self._draw()

    def _resize(self, _: int) -> None:
        if not self._writing:
            rows, columns, seed = (box.value for box in self._boxes)
            outside = frozenset(c for c in self._work.outside if c[0] < rows and c[1] < columns)
            self._plan(replace(self._work, shape=(rows, columns), seed=seed, outside=outside))

    def _redesign(self, design: Design) -> None:
        design._check(self._work.population)
        self._plan(replace(self._work, design=design))

    def _start(self) -> None:
        self._open(self._work)

    def _start_over(self) -> None:
        self._kept, self._started = json.dumps(self._work.to_json()), False
        self._work = replace(self._work, counts={}, draws=(), seed=fresh_seed())
        self._draw()

    def _recalled(self, text: str) -> None:
        self._kept = text
        self._draw()

    def _carry_on(self) -> None:
        self._open(Fieldwork.from_text(self._kept))

    def _open(self, work: Fieldwork, after: Cell | None = None) -> None:
        check_showable(work.shape)
        self._current = work.next_cell(after)
        self._work, self._started = work, True
        if work.counts:
            self._browser.remember(_KEY, json.dumps(work.to_json()))
        self._draw(f"Recorded {number(work.counts[after])} at {after}. " if after else "")
        self._changed()

    def _act(self, action: str, cell: Cell) -> None:
        work = self._work
        if action == "calm":
            return
        if not self._started:
            self._plan(replace(work, outside=work.outside ^ {cell}))
        elif work.sample.observed[cell]:
            self._current = cell
            self._draw()
            self._browser.move_focus(".acs-count input")
        else:
            raise InputError(
                f"The rule does not call for cell {cell}. Pick one to visit, or a counted "
                "one to correct."
            )

    def _record(self, message: dict[str, Any]) -> None:
        population = self._work.population
        cell = population.check_cell(message["cell"])
        count = parse_number("Count", str(message["text"]))
        self._open(self._work.counted(cell, count), after=cell)

    def _download(self) -> None:
        self._browser.download("survey.json", json.dumps(self._work.to_json()), "application/json")

    def _draw(self, news: str = "") -> None:
        work, started = self._work, self._started
        sample = work.sample if started else work.design._sample(work.population, [])
        current = self._current if started else None
        self._grid.draw(
            Picture(sample, sample.observed, to_visit=sample._to_visit, pointed=current)
        )
        show(self._setup, not started)
        show(self._resume, bool(self._kept))
        show(self._entry, current is not None)
        show(self._fold, sample.complete)
        for widget in (*self._running, self._results):
            show(widget, started)
        if not started:
            self._writing = True
            for box, value in zip(self._boxes, (*work.shape, work.seed), strict=True):
                box.value = value
            self._writing = False
            self._form.draw(work.design)
            self._live.say(
                "Set the grid and the design, then start. Click any cells that lie outside your "
                f"study area: {plural(work.population.size, 'cell')} inside it now."
            )
            return

        with self._entry.hold_sync():
            self._entry.cell = list(current or ())
            self._entry.was = number(work.counts[current]) if current in work.counts else ""
        left, names = len(sample._to_visit), work.design.estimators[:4]
        if current in work.counts:
            self._live.say(f"Type the right count for row {current[0]}, column {current[1]}.")
        elif current:
            todo = f"Still to visit, so far: {plural(left, 'cell')}."
            self._live.say(f"{news}Go to row {current[0]}, column {current[1]}. {todo}")
        else:
            self._live.say(
                f"{news}The survey is complete. To correct a count, click its cell.", "good"
            )
        counted = f"{plural(sample.size - left, 'cell')} counted, {left:,} to visit"
        spare = len(work.counts) - (sample.size - left)
        self._results.value = (
            f'<p class="acs-heading">{escape(sample._headline if sample.complete else counted)}</p>'
            + note(f"{describe(work.design)} · Seed: {work.seed}")
            + gauge_html(sample) * (work.design._with_draws(1) is work.design)
            + (table_html(names, sample._available(names), "normal") if sample.complete else "")
            + note(
                (
                    f"Since a correction, the rule no longer uses {plural(spare, 'count')}; "
                    "nothing is erased."
                )
                * (spare > 0)
            )
            + note(
                "This browser keeps a copy as you go. Save survey gives you a file that is safer."
                * (left > 0)
            )
        )
        if self._fold.opened and sample.complete:
            usable = [e.name for e in sample._available(names) if e.total == e.total]
            self._working.value = "".join(
                f'<p class="acs-heading">{name}</p>{sample.working(name)._repr_html_()}'
                for name in usable
            )
