"""Shapes and words as SVG, in few bytes. Lengths are in pixels from the top left."""

import re
from collections.abc import Iterable
from html import escape

import numpy as np

from ..arrays import Floats
from ..figure import Figure
from .palette import resolved
from .pieces import Pieces, color

_FONT = "Helvetica, Arial, Liberation Sans, sans-serif"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Svg:
    """Painted from the bottom up, in named colors. `size` is that of its type."""

    def __init__(self, width: float, height: float, size: float, description: str = "") -> None:
        self.width, self.height, self.size, self.description = width, height, size, description
        self._parts: list[str] = []

    def fill(self, name: str, parts: Iterable[Pieces], opacity: float = 1) -> None:
        """Polygons that stand for discs are written as discs."""
        start, faint = len(self._parts), opacity < 1
        for pieces in parts:
            if pieces.shape[1] > 8 and np.allclose(*_radii(pieces)):
                self.discs(name, pieces)
            elif path := _path(pieces):
                self._parts.append(f'<path d="{path}" fill="{color(name)}"/>')
        if faint:
            self._parts[start:] = [f'<g opacity="{opacity}">', *self._parts[start:], "</g>"]

    def discs(self, name: str, pieces: Pieces, more: float = 0) -> None:
        """The discs that have the areas of these regular polygons, and `more` radius.

        Each is a stroke of next to no length with round ends, which takes a dozen bytes.
        """
        step = 2 * np.pi / (pieces.shape[1] - 1)
        radii = _radii(pieces)[0] * np.sqrt(np.sin(step) / step) + more
        widths, centers = np.round(2 * radii, 1), pieces[:, 1:].mean(1)
        self._parts.append(f'<g stroke="{color(name)}" stroke-linecap="round" fill="none">')
        for width in np.unique(widths):
            path = "".join(f"M{x:g} {y:g}h.01" for x, y in centers[widths == width].round(1))
            self._parts.append(f'<path d="{path}" stroke-width="{width:g}"/>')
        self._parts.append("</g>")

    def stroke(
        self, name: str, parts: Iterable[Pieces], width: float, dash: str = "", cap: str = ""
    ) -> None:
        if path := "".join(map(_path, parts)):
            more = f' stroke-dasharray="{dash}"' if dash else ""
            more += f' stroke-linecap="{cap}"' if cap else ""
            self._parts.append(
                f'<path d="{path}" fill="none" stroke="{color(name)}" '
                f'stroke-width="{width:g}"{more}/>'
            )

    def write(
        self,
        texts: Iterable[tuple[float, float, str]],
        name: str = "ink",
        anchor: str = "start",
        *,
        bold: bool = False,
        size: float | None = None,
        halo: str = "",
    ) -> None:
        """Each text has an x, and the y of its middle. A `halo` is the color of a rim."""
        # Many programs ignore dominant-baseline and paint-order, so neither is used.
        drop = 0.35 * (size or self.size)
        body = "".join(
            f'<text x="{x:.4g}" y="{round(y + drop, 1):g}">{_text(text)}</text>'
            for x, y, text in texts
        )
        if not body:
            return
        setting = "" if anchor == "start" else f' text-anchor="{anchor}"'
        setting += ' font-weight="700"' if bold else ""
        setting += f' font-size="{size:.3g}"' if size else ""
        if halo:
            rim = f'stroke="{color(halo)}" stroke-width="3.5" stroke-linejoin="round"'
            body = f"<g {rim}>{body}</g>{body}"
        self._parts.append(f'<g fill="{color(name)}"{setting}>{body}</g>')

    def place(self, other: "Svg", x: float, y: float) -> None:
        self._parts += [f'<g transform="translate({x:g} {y:g})">', *other._parts, "</g>"]

    def themed(self) -> str:
        """To stand within a page that has our style sheet, and follow its theme."""
        return (
            f'<svg width="{self.width:.0f}" height="{self.height:.0f}" '
            f'viewBox="0 0 {self.width:.0f} {self.height:.0f}" role="img" '
            f'style="font-size:{self.size:g}px" aria-label="{_text(self.description)}">'
            f"{''.join(self._parts)}</svg>"
        )

    def figure(self, title: str) -> Figure:
        """A file that needs nothing else. `title` is for screen readers."""
        width, height = round(self.width), round(self.height)
        svg = (
            f'<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" '
            f'font-size="{self.size:g}"><title>{_text(title)}</title>'
            f"<desc>{_text(self.description)}</desc>"
            f'<rect width="{width}" height="{height}" fill="{color("paper")}"/>'
            f"{''.join(self._parts)}</svg>"
        )
        said = ". ".join(filter(None, [title.rstrip("."), self.description]))
        return Figure(standalone(svg, paper=True), _NOT_XML.sub("", said))


def standalone(svg: str, paper: bool) -> str:
    """Inline SVG, with all that it would take from the page."""
    head = f'<svg xmlns="http://www.w3.org/2000/svg" font-family="{_FONT}"'
    return resolved(head + svg.removeprefix("<svg"), paper)


def _text(text: str) -> str:
    return escape(_NOT_XML.sub("", text))


def _radii(pieces: Pieces) -> tuple[Floats, Floats]:
    """The furthest and the nearest that each polygon's corners are from its center."""
    reach = np.linalg.norm(pieces - pieces[:, 1:].mean(1, keepdims=True), axis=2)
    return reach.max(1), reach.min(1)


def _path(pieces: Pieces) -> str:
    """To a tenth of a pixel, in steps from point to point. A nan leaves a gap."""
    path = []
    for piece in np.round(10 * pieces).tolist():
        before = None
        for x, y in piece:
            if x != x or y != y:
                before = None
                continue
            if before is None:
                path.append(f"M{x / 10:g} {y / 10:g}")
            else:
                right, down = (x - before[0]) / 10, (y - before[1]) / 10
                straight = f"v{down:g}" if down else f"h{right:g}"
                path.append(f"l{right:g} {down:g}" if right and down else straight)
            before = x, y
        if len(piece) > 2 and piece[0] == piece[-1] and path[-1][0] != "M":
            path[-1] = "z"
    return "".join(path)
