"""Uploads: show the file, ask what it leaves open, and say how it was read."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w

from ..errors import InputError, plural
from ..numerals import parse_number
from ..population import example_export
from ..population.condition import MORE_THAN_ZERO
from ..population.reading import MAX_BYTES, Ambiguity, AmbiguousError, preview, read_population
from ..population.reading.ambiguity import Choices
from ..population.reading.limits import Uploaded
from ..tables import number
from .common import Browser, Fold, Live, Upload, column, html, note, replace_children, row, show
from .explorer.population_form import adopt
from .explorer.state import State
from .lean import LeanBox

# Formats that we cannot read are accepted too, so as to say what to export in their place.
_ACCEPT = ".csv,.tsv,.txt,.dat,.xlsx,.asc,.ag,.gpx,.geojson,.json,.zip,.tif,.tiff,.shp,.gpkg,.kml"
_MOST_BOXES = 50


class _Menu(w.Dropdown):
    """`answer` is the value of the choice made, or None."""

    def __init__(self, label: str, unsaid: str, choices: Choices, said: Any = None) -> None:
        self._values = [None, *(value for _, value in choices)]
        options = [(text, i) for i, text in enumerate([unsaid, *(text for text, _ in choices)])]
        start = self._values.index(said) if said in self._values else 0
        super().__init__(description=label, options=options, value=start)

    @property
    def answer(self) -> Any:
        return self._values[self.value]


class _Question(LeanBox):
    def __init__(
        self, question: Ambiguity, live: Live, act: Callable[[Any], Any], said: Any
    ) -> None:
        self._question = question
        if len(question.keys) > _MOST_BOXES:
            raise InputError(f"{question.cause} That is too many for a page: use acs.read_plots.")
        if question.choices:
            self._inputs = [_Menu("Answer", "choose…", question.choices, said)]
        else:
            value = "" if said is None else str(said)
            labels = [key[:30] for key in question.keys] or ["Answer"]
            self._inputs = [w.Text(value, description=k, continuous_update=False) for k in labels]
        text = html(f"<p>{escape(question.cause)} <b>{escape(question.text)}</b></p>")
        inputs = row([live.watch(each, act) for each in self._inputs], "acs-form")
        super().__init__((text, inputs), _dom_classes=("acs-row", "acs-asked"))

    @property
    def answer(self) -> Any:
        if self._question.choices:
            return self._inputs[0].answer
        if not all(box.value.strip() for box in self._inputs):
            return None
        numbers = [parse_number(box.description, box.value) for box in self._inputs]
        keys = self._question.keys
        return dict(zip(keys, numbers, strict=True)) if keys else numbers[0]


class FileForm(LeanBox):
    """`read(file, options)` uses the file, and returns a sentence on the result.

    `controls` are always on offer, and `read` looks at those itself. `clear` takes a result away.
    """

    def __init__(
        self,
        read: Callable[[Uploaded, dict[str, Any]], str],
        controls: list[Any],
        formats: str,
        clear: Callable[[], Any] = lambda: None,
    ) -> None:
        self._read, self._clear = read, clear
        self._file: tuple[str, bytes] | None = None
        self._presets: dict[str, Any] = {}
        self._asked: dict[str, _Question] = {}
        self._filters: dict[str, _Menu] = {}
        self._variable: _Menu | None = None
        self._previewed: object = None
        self.live = live = Live()
        self._filter_row, self._questions = row([], "acs-form"), column([])
        self._warnings, self._notes, self._preview = html(), html(), html()
        self._account = Fold(
            live, "How the file was read", lambda: column([self._notes, self._preview])
        )
        show(self._account, False)
        for widget in controls:
            live.watch(widget, self._try)
        upload = Upload(live, "Choose a file", _ACCEPT, MAX_BYTES, self.take)
        self.top = row([upload, *controls], "acs-form")
        limits = html(note(f"{formats}, up to {MAX_BYTES // 10**6} MB."))
        parts = (self._filter_row, self._questions, self._warnings, self._account)
        super().__init__((self.top, limits, live, *parts), _dom_classes=("acs-column", "acs-file"))

    def take(self, name: str, data: bytes, presets: dict[str, Any] | None = None) -> None:
        """`presets` answer the questions, if they come up."""
        self._file, self._presets, self._previewed = (name, data), presets or {}, None
        self._asked, self._filters, self._variable = {}, {}, None
        replace_children(self._questions, [])
        replace_children(self._filter_row, [])
        show(self._account, True)
        if self._account.opened == bool(presets):
            self._account.toggle()
        self._try()

    def _options(self) -> dict[str, Any]:
        options = {name: question.answer for name, question in self._asked.items()}
        chosen = (menu.answer or {} for menu in self._filters.values())
        options["where"] = {name: value for each in chosen for name, value in each.items()} or None
        options["variables"] = self._variable and self._variable.answer
        return {name: value for name, value in options.items() if value is not None}

    def _try(self, _: Any = None) -> None:
        if self._file is None:
            return
        self._clear()
        self._warnings.value = self._notes.value = ""
        (name, data), options = self._file, self._options()
        if self._previewed != (sheet := options.get("sheet", "")):
            table, self._previewed = preview(data, **options), sheet
            self._preview.value = "" if table is None else table._repr_html_()
        file = Uploaded(data, name)
        questions: tuple[Ambiguity, ...] = ()
        try:
            result = self._read(file, options)
        except AmbiguousError as error:
            questions = error.questions
            again = " ".join(q.cause for q in questions if q.option in options)
            self.live.say(f"{name} leaves something open. {again or 'Please answer below.'}")
        except InputError as error:
            self.live.say(f"{name}: {error}", "error")
        else:
            notes = [line for line in file.log.notes if line not in file.log.warnings]
            self._notes.value = f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in notes)}</ul>"
            self._warnings.value = "".join(
                f"<p><b>Take care:</b> {escape(line)}</p>" for line in file.log.warnings
            )
            self.live.say(f"{name} was read: {result}", "good")
        if not self._variable and (names := file.log.variable_offers):
            choices = (*((name[:30], [name]) for name in names), ("none", []))
            menu = _Menu("Second variable", "choose…", choices)
            self._variable = self.live.watch(menu, self._try)
        self._offer(file.log.offers, questions)
        if self._presets and self._options() != options:
            self._try()

    def _offer(self, offers: dict[str, Choices], questions: tuple[Ambiguity, ...]) -> None:
        for name, choices in offers.items():
            if name not in self._filters:
                menu = _Menu(f"Keep {name[:30]}", "all", choices, self._presets.get("where"))
                self._filters[name] = self.live.watch(menu, self._try)
        for question in questions:
            if (option := question.option) not in self._asked:
                self._asked[option] = _Question(
                    question, self.live, self._try, self._presets.get(option)
                )
        self._filter_row.children = (*self._filters.values(), *filter(None, [self._variable]))
        self._questions.children = tuple(self._asked.values())


def population_upload(state: State, outer: Live) -> FileForm:
    """`outer` is the explorer's own, whose steps must hear of a new population."""
    forms = [("detect", ""), ("a grid", "grid"), ("a row per cell", "cells"), ("points", "points")]
    read_as = w.Dropdown(description="Read as", options=forms)

    def read(file: Uploaded, options: dict[str, Any]) -> str:
        population = read_population(file, **({"form": read_as.value or None} | options))
        if not population.is_complete:
            raise InputError(
                "Exploring needs the whole population, but some cells are unsurveyed. If they are "
                "empty or outside the study area, say so. For a real survey, see lesson 12."
            )
        fractional = ((population.counts > 0) & (population.counts < 1)).any()
        any_amount = fractional and state.scene.design.threshold == 1
        adopt(state, population, MORE_THAN_ZERO if any_amount else None)
        outer.guard(outer.begin)("set")
        (rows, columns), cells = population.shape, plural(population.size, "cell")
        return (
            f"{rows:,} × {columns:,}, with {cells} and a total of {number(population.total, 6)}."
            + "".join(f" It has the variable {name}." for name in population.variables)
            + (" Some counts are below 1, so the threshold is now >0." if any_amount else "")
        )

    def try_example() -> None:
        answers = {"cell_meters": 500, "unlocated": "skip", "uncounted": "one"}
        where = {"where": {"species": "Invented bog orchid"}}
        read_as.value = ""
        form.take(example_export.NAME, example_export.example_export().encode(), answers | where)
        show(download, True)

    form = FileForm(read, [read_as], "A table (CSV, text or xlsx), ESRI ASCII grid, GPX or GeoJSON")
    browser = Browser(form.live)
    download = form.live.button(
        "Download that export",
        lambda: browser.download(example_export.NAME, example_export.example_export()),
    )
    show(download, False)
    example = form.live.button("Try a generated export", try_example)
    form.top.children = (*form.top.children, example, download, browser)
    form.add_class("acs-inset")
    return form
