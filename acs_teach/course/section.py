"""The outer box of each part of a lesson, and still content within it."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as w

from ..widgets.common import Panel, html, stylesheet
from .prose import asset, to_html


class Section(Panel):
    def __init__(self, children: Iterable[Any], *classes: str) -> None:
        super().__init__((stylesheet(asset("course.css")), *children), "acs-course", *classes)


def as_widget(content: Any) -> w.Widget:
    if isinstance(content, w.Widget):
        return content
    return html(
        to_html(content), "acs-measure", "acs-text" if isinstance(content, str) else "acs-still"
    )
