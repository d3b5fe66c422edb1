"""A plot as plain shapes and words, in pixels from its top left corner. It knows no widget."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .pieces import Pieces
from .svg import Svg

SIZE, LINE = 14, 17  # of all type, and from one line of it to the next
FAINT = 0.35
# From the bottom up. A layer is filled, or else stroked at this width.
LAYERS = {"rule": 1, "faint": 0, "solid": 0, "dashed": 1.6, "line": 2.2, "top": 0, "thin": 1.4}
_TURN = np.linspace(0, 2 * math.pi, 17)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])

Box = tuple[float, float, float, float]  # left, right, top, bottom
Spot = tuple[float, float, str]  # x, y, and "start", "middle" or "end"


class Words(NamedTuple):
    """`style` is "start", "middle" or "end", or "bold", which starts at x. y is the middle."""

    x: float
    y: float
    text: str
    color: str
    style: str


@functools.lru_cache(4096)
def text_width(text: str, bold: bool = False) -> float:
    """As wide as the widest common font sets it: the kernel cannot measure the browser's."""
    ems = sum(
        0.37 if c in " .,:;·'!ijl()ftr" else 0.92 if c in "mwMW%±−+=×△" else 0.64 for c in text
    )
    return ems * SIZE * (1.12 if bold else 1)


def wrap(parts: Iterable[str], width: float, joint: str = " ", bold: bool = False) -> list[str]:
    lines: list[str] = []
    for part in parts:
        if lines and text_width(lines[-1] + joint + part, bold) <= width:
            lines[-1] += joint + part
        else:
            lines.append(part)
    return lines


def discs(x: Any, y: Any, radius: Any) -> Pieces:
    centers = np.empty((*np.broadcast(x, y).shape, 2))
    centers[..., 0], centers[..., 1] = x, y
    return centers.reshape(-1, 1, 2) + np.asarray(radius).reshape(-1, 1, 1) * _CIRCLE


def polygon(*corners: tuple[float, float]) -> Pieces:
    """Give the corners clockwise: where fills of opposite turn overlap, they leave a hole."""
    return np.array([[*corners, corners[0]]], float)


def arrowhead(x: float, y: float, dx: float, dy: float) -> Pieces:
    """A triangle with its tip at (x, y), which lies (dx, dy) from the middle of its base."""
    across, down = 0.6 * dy, -0.6 * dx
    return polygon((x, y), (x - dx - across, y - dy - down), (x - dx + across, y - dy + down))


class Sketch:
    """`description` says in words what the picture shows."""

    def __init__(self, width: float, height: float = 0) -> None:
        self.width, self.height, self.description = width, height, ""
        self.shapes: dict[str, dict[str, list[Pieces]]] = {layer: {} for layer in LAYERS}
        self.words: list[Words] = []
        self._written: list[Box] = []
        self._drawn: list[Box] = []

    def copy(self) -> Sketch:
        """One to draw more on."""
        twin = Sketch(self.width, self.height)
        for layer, shapes in self.shapes.items():
            twin.shapes[layer] = {name: [*parts] for name, parts in shapes.items()}
        twin.words, twin._written, twin._drawn = [*self.words], [*self._written], [*self._drawn]
        return twin

    def add(self, layer: str, color: str, pieces: Pieces) -> None:
        if len(pieces):
            self.shapes[layer].setdefault(color, []).append(pieces)

    def write(
        self, x: float, y: float, text: str, color: str = "ink", style: str = "middle"
    ) -> None:
        self.words.append(Words(x, y, text, color, style))
        self._written.append(_box(x, y, text, style))

    def keep_clear(self, *boxes: Box) -> None:
        """Ask later labels to stay off these."""
        self._drawn += boxes

    def label(
        self, text: str, spots: Sequence[Spot], color: str = "ink", needed: bool = False
    ) -> bool:
        """Write at the first spot that is free. A `needed` label may cover shapes if it must."""
        chosen = None
        for spot in spots:
            box = _box(spot[0], spot[1], text, spot[2])
            if box[0] < -4 or box[1] > self.width + 4 or _touches(box, self._written):
                continue
            if not _touches(box, self._drawn):
                chosen = spot
                break
            if needed and chosen is None:
                chosen = spot
        if chosen is not None:
            self.write(chosen[0], chosen[1], text, color, chosen[2])
        return chosen is not None

    def inside(self, x: float, text: str) -> float:
        """The nearest x at which a centered text is whole."""
        half = text_width(text) / 2
        return min(max(x, half), self.width - half)

    def drawn(self) -> Svg:
        svg = Svg(self.width, self.height, SIZE, self.description)
        for layer, width in LAYERS.items():
            for name, parts in self.shapes[layer].items():
                if width:
                    svg.stroke(name, parts, width, "6 4" if layer == "dashed" else "")
                else:
                    svg.fill(name, parts, FAINT if layer == "faint" else 1)
        alike: dict[tuple[str, str, bool], list[Spot]] = {}
        for x, y, text, name, style in self.words:
            covers = _touches(_box(x, y, text, style), self._drawn)
            alike.setdefault((name, style, covers), []).append((x, y, text))
        for (name, style, covers), texts in alike.items():
            bold, halo = style == "bold", "paper" if covers else ""
            svg.write(texts, name, "start" if bold else style, bold=bold, halo=halo)
        return svg

    def svg(self) -> str:
        """A still picture, for a page that has our style sheet."""
        return self.drawn().themed()


def _box(x: float, y: float, text: str, style: str) -> Box:
    width = text_width(text, style == "bold")
    left = x - {"middle": width / 2, "end": width}.get(style, 0)
    return left - 2, left + width + 2, y - 8, y + 8


def _touches(box: Box, others: list[Box]) -> bool:
    left, right, top, bottom = box
    return any(c < bottom and top < d and a < right and left < b for a, b, c, d in others)
