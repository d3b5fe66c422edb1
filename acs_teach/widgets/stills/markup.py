"""A tree of widgets as plain HTML, which reads well even where styles are stripped.

A widget with a method `still()` speaks for itself and all that it holds. Boxes, text and the
standard controls need none. Only what is on show is read, so nothing hidden can come out.
"""

import re
from collections.abc import Iterable, Iterator
from html import escape, unescape
from typing import Any

import ipywidgets as w

from ...drawing.svg import standalone
from ...figure import Figure
from ...tables import number
from ..lean import HIDDEN

NO_STILL = "has no still form"


def no_still(_: Any) -> str:
    """The `still` of a widget that shows nothing worth keeping, such as a button."""
    return ""


def still_of(widget: Any) -> str:
    classes = getattr(widget, "_dom_classes", ())
    if _is_hidden(widget) or "acs-style" in classes:
        return ""
    if hasattr(widget, "still"):
        return widget.still()
    if isinstance(widget, w.Box):
        return block("".join(map(still_of, widget.children)), *classes)
    if isinstance(widget, w.HTML):
        return block(block(plain(widget.value), "widget-html-content"), *classes)
    if isinstance(widget, w.Button):
        return _button(widget.description, classes)
    if isinstance(widget, w.Dropdown):
        return setting(widget.description, widget.label or "")
    if isinstance(value := getattr(widget, "value", None), str | int | float):
        return setting(getattr(widget, "description", ""), value)
    return f'<p class="acs-note">A {escape(type(widget).__name__)} {NO_STILL}.</p>'


def sources(widget: Any) -> Iterator[Any]:
    """Every widget whose change could change this one's still form."""
    if getattr(type(widget), "still", None) is no_still:
        return
    yield from filter(None, (widget, getattr(widget, "layout", None)))
    if not _is_hidden(widget):
        for part in (*getattr(widget, "children", ()), *getattr(widget, "marks", ())):
            yield from sources(part)


def block(content: str, *classes: str) -> str:
    return f'<div class="{" ".join(classes)}">{content}</div>' if content and classes else content


def setting(label: str, value: str | float) -> str:
    if isinstance(value, bool):
        return f"<span>{'☑' if value else '☐'} {escape(label)}</span> "
    text = number(value, 6) if isinstance(value, float) else str(value)
    lead = f"{escape(label)}: " if label else ""
    return f"<span>{lead}<b>{escape(text)}</b></span> " if text else ""


def plain(markup: str) -> str:
    """Markup that has no inline SVG, and whose words stay apart without a style sheet."""
    markup = re.sub(r'<div class="acs-unseen">.*?</div>', "", markup, flags=re.S)
    markup = re.sub(r'<svg [^>]*aria-label="([^"]*)".*?</svg>', _image, markup, flags=re.S)
    return re.sub(r"(</(span|i|b)>)(?=<(span|i)\b)", r"\1 ", markup)


def stills_of(widgets: Iterable[Any]) -> str:
    return "".join(map(still_of, widgets))


def _image(svg: re.Match[str]) -> str:
    drawing = svg[0].replace(f' aria-label="{svg[1]}"', "", 1)
    return Figure(standalone(drawing, paper=False), unescape(svg[1]))._repr_html_()


def _is_hidden(widget: Any) -> bool:
    layout = getattr(widget, "layout", None)  # A notebook may hide a widget of its own by that.
    by_layout = layout and (layout.display == "none" or layout.visibility == "hidden")
    return bool(by_layout) or HIDDEN in getattr(widget, "_dom_classes", ())


def _button(label: str, classes: tuple[str, ...]) -> str:
    """Nobody can press it, so it stays only if it names what is beside it."""
    if "acs-selected" in classes:
        return setting("On show", label)
    named = label.startswith("▾") or "acs-naming" in classes
    return setting("", label.lstrip("▾ ")) if named else ""
