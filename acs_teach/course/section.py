"""The outer box of each part of a lesson, and still content within it."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import Any

import ipywidgets as w

from ..widgets.common import Panel, html
from .prose import asset, to_html


@functools.cache
def _stylesheet() -> w.HTML:
    return html(f"<style>{asset('course.css')}</style>", "acs-style")


class Section(Panel):
    def __init__(self, children: Iterable[Any], *classes: str) -> None:
        super().__init__((_stylesheet(), *children), "acs-course", *classes)


def as_widget(content: Any) -> w.Widget:
    if isinstance(content, w.Widget):
        return content
    return html(
        to_html(content), "acs-measure", "acs-text" if isinstance(content, str) else "acs-still"
    )
