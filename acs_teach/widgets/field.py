"""Field mode: the page says which cell to visit, takes its count, and follows the rule."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import replace
from html import escape
from itertools import product
from typing import Any

import traitlets

from ..arrays import Cell
from ..designs import Design, SimpleRandom
from ..designs.base import check_design, with_draws
from ..designs.proved import links_of
from ..designs.rule import check_fit, take_sample
from ..designs.sample import available_estimates, headline
from ..drawing.grid_view import GridView
from ..errors import InputError, plural, whole
from ..numerals import parse_number
from ..population.grid_checks import as_shape
from ..saved.fieldwork import Fieldwork
from ..saved.link_text import check_page_links
from ..saved.scenes import MAX_SEED, fresh_seed, starting_design
from ..tables import number
from .common import (
    Browser,
    Fold,
    Live,
    SavablePanel,
    Upload,
    asset,
    column,
    html,
    note,
    row,
    show,
    side_by_side,
)
from .design_form import DesignForm, describe, whole_box
from .drawing.grid import MAX_SIDE, Grid, check_showable
from .explorer.estimates import gauge_html, table_html
from .lean import Scripted
from .memory import OLD_COPY, Memory, Shelf
from .stills.markup import no_still

_MAX_FILE = 10_000_000


def field_survey(
    shape: tuple[int, int] = (10, 10), design: Design | None = None, *, seed: int | None = None
) -> FieldSurvey:
    """A guide through a real survey of a grid, one count at a time.

    The arguments only fill in the page's first form. The browser keeps the survey as it goes.

    Parameters
    ----------
    shape : (int, int)
        The grid's rows and columns.
    design : Design, optional
        By default, a simple random start.
    seed : int, optional
        It decides the initial cells. By default each page gets its own.

    Returns
    -------
    widget
        End a notebook's cell with it.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.field_survey((8, 8), acs.SimpleRandom(n=8))
    <FieldSurvey: display it in a notebook>
    """
    shape = as_shape(shape)
    check_showable(shape)
    seed = fresh_seed() if seed is None else whole("seed", seed, 0, MAX_SEED)
    work = Fieldwork(shape, SimpleRandom(1) if design is None else check_design(design), seed)
    if design is None:
        work = replace(work, design=starting_design(SimpleRandom, work.population))
    check_page_links(work.design)
    check_fit(work.design, work.population)
    return FieldSurvey(work)


class CountEntry(Scripted):
    """A form for one count. It sends the cell that it showed, so a count cannot go astray."""

    _esm = asset("frontend/count.js")
    still = no_still
    survey = traitlets.Unicode().tag(sync=True)  # tells one survey from another
    cell = traitlets.List(traitlets.Int()).tag(sync=True)
    was = traitlets.Unicode().tag(sync=True)


class SaveButton(Scripted):
    """Downloads `text`, which the browser already has, so that it works with no signal."""

    _esm = asset("frontend/download.js") + asset("frontend/save.js")
    still = no_still
    label = traitlets.Unicode().tag(sync=True)
    name = traitlets.Unicode().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)


class FieldSurvey(SavablePanel):
    """In a lesson, the survey under way is part of the lesson's work. Alone, it keeps itself."""

    def __init__(self, work: Fieldwork) -> None:
        self._work, self._started = work, False
        self._current: Cell | None = None
        self._changes: list[tuple[Cell, float | None]] = []  # each cell's count before, for Undo
        self._live = live = Live(_dom_classes=("acs-prompt",))
        self._grid, self._entry = Grid(live, self._act), CountEntry()
        self._grid.board.hint = "Arrow keys move, Enter picks a cell."
        self._entry.on_msg(live.guard(lambda _, message, __: self._record(message)))
        self._browser = Browser(live)
        self._memory = Memory("survey", live, self._recalled, old_key="acs_teach field survey")
        self._shelf = Shelf(self._memory, live, lambda s: self._switch(Fieldwork.from_json(s)))

        self._boxes = [whole_box(label, 1, 1, MAX_SIDE) for label in ("Grid rows", "Grid columns")]
        self._boxes.append(whole_box("Seed", 0, 0, MAX_SEED))
        self._writing = False
        for box in self._boxes:
            live.watch(box, self._resize)
        self._form = DesignForm(
            live, lambda: self._work.population, self._redesign, elsewhere=_counts_only
        )
        self._unlinked = live.button("Leave out cells with no link", self._leave_out_unlinked)
        self._setup = column(
            [
                row(self._boxes, "acs-form"),
                self._form,
                self._unlinked,
                live.button("Start the survey", lambda: self._open(self._work), "acs-primary"),
            ],
            "acs-inset",
        )
        self._results, self._working = html("", "acs-estimates"), html()
        self._fold = Fold(live, "Show the working", lambda: column([self._working], "acs-inset"))
        self._fold.on_open = self._draw
        self._undo_button = live.button("Undo", self._undo)
        self._save_button = SaveButton(label="Save survey", name="survey.json")
        self._running = [
            row([self._save_button]),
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
            live.button("New survey", lambda: self._switch(None)),
        ]
        load = Upload(
            live,
            "Load a saved survey",
            ".json",
            _MAX_FILE,
            lambda _, data: self._switch(Fieldwork.from_text(data)),
        )
        files = row([*self._running, load])
        self._entering = column([self._entry])
        left = column([self._entering, self._undo_button, self._grid])
        right = column([self._setup, self._results, self._fold, files, self._shelf, self._browser])
        columns = side_by_side((left, right))
        super().__init__([live, columns, self._memory], "acs-survey", "acs-wide")
        self._draw()

    def saved_state(self) -> dict[str, Any] | None:
        return self._work.to_json() if self._started else None

    def prepare(self, state: Any) -> Callable[[], None]:
        work = None if state is None else Fieldwork.from_json(state)
        check_showable(work.shape if work else (1, 1))
        return lambda: self._replace(work)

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

    def _leave_out_unlinked(self) -> None:
        if links := links_of(self._work.design):
            rows, columns = self._work.shape
            linked = {cell for pair in links.pairs for cell in pair}
            outside = frozenset(product(range(rows), range(columns))) - linked
            self._plan(replace(self._work, outside=outside))

    def _redesign(self, design: Design) -> None:
        check_fit(design, self._work.population)
        self._plan(replace(self._work, design=design))

    def _recalled(self, items: dict[str, Any], opening: bool) -> None:
        self._shelf.draw()
        if "current" in items and not self.on_change:
            self.prepare(items["current"])()
        if old := items.get(OLD_COPY):
            work = Fieldwork.from_json(old)
            if not (self._started or self.on_change):
                self._replace(work)
            elif work != self._work:
                self._set_aside(work)
            self._memory.keep({OLD_COPY: None})
        if opening and self._started and not self.on_change:
            counts = plural(len(self._work.counts), "count")
            self._memory.announce(f"Your survey is back, with its {counts}.")

    def _set_aside(self, work: Fieldwork) -> Callable[[], None]:
        size, counts = " × ".join(map(str, work.shape)), plural(len(work.counts), "count")
        return self._shelf.add(f"{size} survey, seed {work.seed}, {counts}.", work.to_json())

    def _switch(self, work: Fieldwork | None) -> None:
        """Go to another survey, or to the set-up of a new one, and set this one aside."""
        check_showable(work.shape if work else (1, 1))
        if self._started and self._work.counts and work != self._work:
            undo = {"Undo": self._set_aside(self._work)}
            self._memory.announce("The earlier survey is set aside, with all its counts.", undo)
        self._replace(work)

    def _replace(self, work: Fieldwork | None) -> None:
        self._changes.clear()
        if work:
            self._shelf.remove(work.to_json())
            self._open(work)
        elif self._started:
            self._work = replace(self._work, counts={}, draws=(), letters={}, seed=fresh_seed())
            self._started = False
            self._keep()
            self._draw()

    def _open(self, work: Fieldwork, news: str = "", visit: Cell | None = None) -> None:
        self._current = visit or work.next_cell(next(reversed(work.counts), None))
        self._work, self._started = work, True
        self._keep()
        self._draw(news)

    def _keep(self) -> None:
        if self.on_change:
            self.on_change()
        else:
            self._memory.keep({"current": self.saved_state()})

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
        self._entry.send({"received": True})
        if message["survey"] != self._entry.survey:
            raise InputError("That count was for another survey, so it was not recorded.")
        cell = self._work.population.check_cell(message["cell"])
        count, before = parse_number("Count", str(message["text"])), self._work.counts.get(cell)
        work = self._work.counted(cell, count)
        if count != before:
            self._changes.append((cell, before))
        self._open(work, f"Recorded {number(count)} at {cell}. ", work.next_cell(cell))

    def _last_change(self) -> tuple[Cell, float | None]:
        """After a reload only the order of the counts is known, so Undo takes the last back."""
        return self._changes[-1] if self._changes else (next(reversed(self._work.counts)), None)

    def _undo(self) -> None:
        if not self._work.counts:
            return
        cell, before = self._last_change()
        del self._changes[-1:]
        work = self._work.counted(cell, before)
        if before is None:
            visit = cell if work.sample.observed[cell] else None
            self._open(work, f"Took back the count at {cell}. ", visit)
        else:
            self._open(work, f"Put {number(before)} back at {cell}. ")

    def _draw(self, news: str = "") -> None:
        work, started = self._work, self._started
        sample = work.sample if started else take_sample(work.design, work.population, [])
        current = self._current if started else None
        to_visit = sample.findings.to_visit
        self._grid.draw(
            GridView(sample, to_visit=to_visit, pointed=current, view="numbers", caption="")
        )
        show(self._setup, not started)
        show(self._undo_button, started and bool(work.counts))
        self._entry.survey = f"{work.shape} {work.design!r} {work.seed}" if started else ""
        show(self._entering, current is not None)
        show(self._fold, sample.complete)
        for widget in (*self._running, self._results):
            show(widget, started)
        if not started:
            self._writing = True
            for box, value in zip(self._boxes, (*work.shape, work.seed), strict=True):
                box.value = value
            self._writing = False
            self._form.draw(work.design)
            show(self._unlinked, links_of(work.design) is not None)
            self._live.say(
                "Set the grid and the design, then start. Click any cells that lie outside your "
                f"study area: {plural(work.population.size, 'cell')} inside it now."
            )
            return

        self._save_button.text = json.dumps(work.to_json())
        if work.counts:
            cell = self._last_change()[0]
            self._undo_button.description = f"Undo {number(work.counts[cell])} at {cell}"
        with self._entry.hold_sync():
            self._entry.cell = list(current or ())
            self._entry.was = number(work.counts[current]) if current in work.counts else ""
        left, names = len(to_visit), work.design.estimators[:4]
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
        title = headline(sample) if sample.complete else counted
        parts = [
            f'<p class="acs-heading">{escape(title)}</p>',
            note(f"{describe(work.design)} · Seed: {work.seed}"),
        ]
        if with_draws(work.design, 1) is work.design:
            parts.append(gauge_html(sample))
        if sample.complete:
            parts.append(table_html(names, available_estimates(sample, names), "normal"))
        if spare > 0:
            unused = f"the rule no longer uses {plural(spare, 'count')}"
            parts.append(note(f"Since a correction, {unused}; nothing is erased."))
        if left:
            parts.append(note("This browser keeps a copy as you go. A saved file is safer still."))
        self._results.value = "".join(parts)
        if self._fold.opened and sample.complete:
            usable = [e.name for e in available_estimates(sample, names) if e.total == e.total]
            self._working.value = "".join(
                f'<p class="acs-heading">{name}</p>{sample.working(name)._repr_html_()}'
                for name in usable
            )


def _counts_only(kind: type[Design]) -> bool:
    if any(control.kind == "variable" for control in kind.controls):
        raise InputError(
            f"“{kind.title}” needs a second variable, but this page records only counts. Choose "
            "another design, or run it in code with design.sample."
        )
    return False
