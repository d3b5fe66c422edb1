"""The menu of designs, grouped by the question that each answers."""

from html import escape
from typing import Any

import traitlets

from ..designs import DESIGNS
from ..designs.questions import SURVEY_QUESTIONS
from .common import asset
from .lean import Scripted


class DesignMenu(Scripted):
    """`value` is the class of the design chosen, and `index` its place in `DESIGNS`."""

    _esm = asset("frontend/design_menu.js")
    description = traitlets.Unicode("Design").tag(sync=True)
    groups = traitlets.List(traitlets.Dict()).tag(sync=True)
    index = traitlets.Int(0, min=0, max=len(DESIGNS) - 1).tag(sync=True)
    value = traitlets.Any(DESIGNS[0])

    def __init__(self) -> None:
        groups = [{"question": each, "designs": _answers(each)} for each in SURVEY_QUESTIONS]
        super().__init__(groups=groups)

    def still(self) -> str:
        return f"<p>{escape(f'{self.description}: {self.value.title}. {self.value.summary}')}</p>"

    @traitlets.observe("index")
    def _picked(self, _: Any) -> None:
        self.value = DESIGNS[self.index]

    @traitlets.observe("value")
    def _set(self, _: Any) -> None:
        self.index = DESIGNS.index(self.value)


def _answers(question: str) -> list[dict[str, Any]]:
    return [
        {"index": index, "title": kind.title, "summary": kind.summary}
        for index, kind in enumerate(DESIGNS)
        if kind.question == question
    ]
