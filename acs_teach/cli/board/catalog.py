"""A lesson's questions and surveys, as its notebook makes them. No page is taken at its word."""

import asyncio
import os
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import ipywidgets as w
import nbformat
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from acs_teach.cli.board.surveys import ClassSurvey
from acs_teach.course.lesson import take_records
from acs_teach.course.questions import Question
from acs_teach.course.sharing import is_scene
from acs_teach.errors import InputError


class Catalog(NamedTuple):
    title: str
    questions: dict[str, Question]
    surveys: dict[str, ClassSurvey]


def catalog(notebook: Path) -> Catalog:
    """It is read again if the notebook or its questions have been edited."""
    os.chdir(notebook.parent)  # Questions may read data beside them.
    files = [path for path in (notebook, notebook.with_suffix(".py")) if path.exists()]
    return _read(notebook, tuple(path.stat().st_mtime_ns for path in files))


@lru_cache(32)
def _read(notebook: Path, edition: tuple[int, ...]) -> Catalog:
    # Without an event loop, widgets would do at once all the work that they leave for later.
    return asyncio.run(_run(notebook))


@cache
def _shell() -> InteractiveShell:
    return InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))


async def _run(notebook: Path) -> Catalog:
    _shell().reset()
    cells = nbformat.read(notebook, 4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    ran = [_shell().run_cell(source, silent=True) for source in code]
    try:
        if not (records := take_records()):
            errors = (each.error_before_exec or each.error_in_exec for each in ran)
            why = next(filter(None, errors), "It makes no course.Lesson.")
            raise InputError(f"The board could not read {notebook.name}. {why}")
        record = records[-1]
        for gate in record.gates:
            gate.build()
        surveys = {
            name: ClassSurvey(state, panel.saved_estimators())
            for name, panel in record.panels.items()
            if (state := panel.saved_state()) and is_scene(state)
        }
        asked = {name: card.question for name, card in record.cards.items()}
        in_order = {name: asked[name] for name in record.questions if name in asked}
        return Catalog(record.lesson.title, in_order, surveys)
    finally:
        w.Widget.close_all()
