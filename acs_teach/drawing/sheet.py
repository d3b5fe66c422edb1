"""A drawing on a sheet of its own, between its title and its notes."""

import textwrap
from collections.abc import Iterable

from ..figure import Figure
from .sketch import LINE, SIZE, text_width, wrap
from .svg import Svg

MARGIN = 12


def sheet(drawing: Svg, title: str, notes: Iterable[str] = (), *, titled: bool = True) -> Figure:
    """Unless `titled`, only a screen reader gets the title."""
    notes = [*filter(None, notes)]
    said = " ".join([drawing.description, *notes])
    page, y = Svg(drawing.width + 2 * MARGIN, 0, SIZE, said), float(MARGIN)
    if titled and title:
        y = paragraph(page, title, MARGIN, y, drawing.width, "ink", bold=True) + 8
    page.place(drawing, MARGIN, y)
    y += drawing.height
    for note in notes:
        y = paragraph(page, note, MARGIN, y + 5, drawing.width, "muted")
    page.height = y + MARGIN
    return page.figure(title)


def paragraph(
    svg: Svg, text: str, x: float, top: float, width: float, color: str, bold: bool = False
) -> float:
    """Write text in as many lines as it needs, and return where it ends."""
    letters = int(width / text_width("W", bold))
    words = [
        part
        for word in text.split()
        for part in (textwrap.wrap(word, letters) if text_width(word, bold) > width else [word])
    ]
    lines = wrap(words, width, bold=bold)
    svg.write(((x, top + 9 + LINE * i, line) for i, line in enumerate(lines)), color, bold=bold)
    return top + LINE * len(lines) + 1
