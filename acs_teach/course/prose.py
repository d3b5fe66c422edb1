"""An author's text as HTML. A learner's text never comes through here."""

from __future__ import annotations

import re
from html import escape
from importlib.resources import files
from inspect import cleandoc
from typing import Any

import mistune

from ..errors import InputError, brief

_markdown = mistune.create_markdown(escape=False, plugins=["table"])


def asset(name: str) -> str:
    return (files("acs_teach.course") / name).read_text(encoding="utf-8")


def to_html(content: Any) -> str:
    """Markdown, which may be indented as a docstring is, or a result that shows as a table."""
    if isinstance(content, str):
        text = re.sub(r"(\(\d+,) (\d+\))", "\\1\N{NO-BREAK SPACE}\\2", cleandoc(content))  # a cell
        return str(_markdown(text)).strip()
    if hasattr(content, "_repr_html_"):
        return content._repr_html_()
    raise InputError(f"{brief(content)} cannot be shown. Give text, a widget or a result table.")


class Html:
    """Finished markup, to show in a notebook or to put in a question."""

    def __init__(self, markup: str) -> None:
        self._markup = markup

    def _repr_html_(self) -> str:
        return self._markup


def worked(*steps: Any) -> Html:
    """A worked solution.

    Each step is a sentence in Markdown, a pair (sentence, line of arithmetic), or anything that
    shows itself, such as `picture(sample)` or `sample.working("HH")`.
    """

    def one(step: Any) -> str:
        if not isinstance(step, tuple):
            return to_html(step)
        sentence, formula = step
        return f'{to_html(sentence)}<p class="acs-formula">{escape(formula)}</p>'

    return Html("".join(map(one, steps)))
