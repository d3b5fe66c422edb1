"""The grid: a picture of one sample that can be clicked, touched or worked by keyboard."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import anywidget
import ipywidgets as w
import numpy as np
import traitlets

from ...arrays import Cell, Mask
from ...designs.sample import Sample
from ...errors import TooLargeError
from ...population.grid import Population
from ...tables import number
from ...working import NETWORK_COLORS, letter
from ..common import Live, asset, html
from . import shapes
from .marks import NOTHING, Canvas, Label, joined, rectangles

MAX_SIDE, MAX_SHOWN = 1000, 100_000
_HEIGHT, _CELL = 460, 68  # the most pixels that the grid's height and one cell take
_FILLS = ("unseen", "unseen-occupied", "seen", "initial", "to-visit")
_NETWORKS = tuple(f"network-{i}" for i in range(NETWORK_COLORS))
_LEGEND = {
    "initial": "initial",
    "added": "added to a network",
    "edge": "edge",
    "unseen": "not observed",
    "closed": "cannot be drawn",
    "to-visit": "to visit",
}


def check_showable(shape: tuple[int, int]) -> None:
    if shape[0] * shape[1] > MAX_SHOWN or max(shape) > MAX_SIDE:
        raise TooLargeError(
            f"A page can draw up to {MAX_SHOWN:,} cells, {MAX_SIDE:,} on a side, but this grid is "
            f"{shape[0]:,} × {shape[1]:,}. Use larger cells (in code, coarsen()), or no page."
        )


class Board(anywidget.AnyWidget):
    _esm = asset("frontend/board.js")
    shape = traitlets.Tuple((1, 1)).tag(sync=True)
    units = traitlets.Bytes().tag(sync=True)
    painting = traitlets.Bool().tag(sync=True)
    reading = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode("Arrow keys move, Enter chooses, Delete takes back.").tag(sync=True)


@dataclass(frozen=True)
class GridView:
    """What to draw. `truth` is given only when unobserved counts may be shown."""

    sample: Sample
    visible: Mask
    truth: Population | None = None
    closed: Mask | None = None
    to_visit: Sequence[Cell] = ()
    pointed: Cell | None = None

    def describe(self, cell: Cell) -> str:
        sample, place = self.sample, f"Row {cell[0]}, column {cell[1]}"
        if not sample.seen.inside[cell]:
            return f"{place}: outside the study area."
        if cell in self.to_visit:
            return f"{place}: to visit."
        closed = ", cannot be drawn" if self.closed is not None and self.closed[cell] else ""
        if not self.visible[cell]:
            known = f", count {number(self.truth.counts[cell])}" if self.truth else ""
            return f"{place}: not observed{known}{closed}."
        role = "initial" if sample.initial[cell] else "added" if sample.added[cell] else "edge"
        index = sample.findings.network_map[cell]
        network = f", network {letter(index)}" if index >= 0 else ""
        return f"{place}: count {number(sample.seen.counts[cell])}, {role}{network}{closed}."


class Grid(w.Box):
    """`act` is called with an action ("choose", "remove", "drag" or "calm") and a cell."""

    def __init__(self, live: Live, act: Callable[[str, Cell], Any]) -> None:
        self.canvas = canvas = Canvas()
        self._fills = canvas.fills(*_FILLS, *_NETWORKS, "closed")
        self._thin = canvas.strokes(1, "lattice", "hatch")
        self._units = canvas.strokes(1.5, "unit")
        self._outlines = canvas.strokes(2, "outline", "frame", "accent")
        self._counts = [canvas.labels(font_unit="em", bold=bold) for bold in (False, True, False)]
        self._badges = canvas.fills("outline")
        self._letters = canvas.labels(font_unit="em", bold=True)
        self.board, self._legend = Board(), html("", "acs-legend")
        self._area = w.Box((canvas.figure, self.board), _dom_classes=("acs-grid",))
        self._picture: GridView | None = None
        self._geometry: Any = None
        super().__init__((self._area, self._legend), _dom_classes=("acs-column", "acs-map"))

        def receive(_: Any, message: dict[str, Any], __: Any) -> None:
            assert self._picture
            (row, column), (rows, columns) = message["cell"], self.board.shape
            cell = min(int(row), rows - 1), min(int(column), columns - 1)
            if message["action"] == "read":
                self.board.reading = self._picture.describe(cell)
            else:
                act(message["action"], cell)

        self.board.on_msg(live.guard(receive))

    def draw(self, picture: GridView) -> None:
        self._picture = picture
        sample, seen = picture.sample, picture.sample.seen
        self._lay_out(sample)
        pending = np.zeros(seen.shape, bool)
        pending[tuple(np.array(picture.to_visit, int).reshape(-1, 2).T)] = True
        visible = picture.visible & ~pending
        network = np.where(visible, sample.findings.network_map, -1)
        occupied = picture.truth.counts > 0 if picture.truth else np.zeros_like(visible)
        initial, edge = sample.initial & visible, sample.edge & visible
        closed = np.zeros_like(visible) if picture.closed is None else picture.closed
        closed = closed & seen.inside & ~sample.initial & (visible | ~sample.observed)
        tint = np.where(network >= 0, network % NETWORK_COLORS, -1)
        fills = [seen.inside, occupied & ~visible, visible, initial, pending]
        self._fills.draw(
            *map(shapes.areas, [*fills, *(tint == i for i in range(len(_NETWORKS))), closed])
        )

        fine = self._side < 9
        lattice = NOTHING if fine else shapes.lattice(*seen.shape)
        self._thin.draw(lattice, shapes.hatching(edge)[: edge.sum() if fine else None])
        radius, marked = sample.findings.start.growth.radius, sample.initial
        frames = [shapes.windows(sample.cells, radius, seen.shape)] if radius else []
        if radius:
            marked = np.zeros_like(marked)
            marked.flat[sample.findings.cells] = True
        frames.append(shapes.frames(marked, 0 if fine else 2 / self._side))
        pointer = NOTHING
        if picture.pointed:
            row, column = picture.pointed
            grow = np.array([0, 1.5, 3]) / self._side
            pointer = rectangles(column - grow, column + 1 + grow, -row - 1 - grow, -row + grow)
        self._outlines.draw(shapes.borders(network), joined(frames), pointer)
        self._write(picture, visible, network)

        shown = ["initial", "added", "edge", "unseen"]
        shown += [key for key, cells in (("closed", closed), ("to-visit", pending)) if cells.any()]
        self._legend.value = "".join(
            f'<span><i class="acs-key-{key}"></i>{_LEGEND[key]}</span>' for key in shown
        )

    def _lay_out(self, sample: Sample) -> None:
        start, seen = sample.findings.start, sample.seen
        units, (rows, columns) = start.layout, seen.shape
        whole_units = start.choices(len(sample.cells)) is units
        if (geometry := (seen.shape, units, whole_units)) == self._geometry:
            return
        self._geometry = geometry
        self._side = min(_CELL, _HEIGHT / rows, 570 / columns)
        self._area.layout.width = f"min(100%, {min(_CELL, _HEIGHT / rows) * columns:.0f}px)"
        self.canvas.span((0, columns), (-rows, 0))
        labels = units.unit.reshape(seen.shape) if units else np.full(seen.shape, -1)
        if units and (labels[1:] != labels[:-1]).all() and (labels[:, 1:] != labels[:, :-1]).all():
            # A systematic pattern would outline every cell, so outline its repeats instead.
            period = [
                np.argmax(np.append(line[1:], line[0]) == line[0]) + 1
                for line in (labels[:, 0], labels[0])
            ]
            labels = np.add.outer(
                np.arange(rows) // period[0] * columns, np.arange(columns) // period[1]
            )
        self._units.draw(shapes.borders(labels))
        with self.board.hold_sync():
            self.board.shape = seen.shape
            self.board.units = units.unit.astype("<i4").tobytes() if units and whole_units else b""

    def _write(self, picture: GridView, visible: Mask, network: Any) -> None:
        """Counts, where cells are large enough to hold them, and each network's letter."""
        counts = (picture.truth or picture.sample.seen).counts
        shown = visible
        if picture.truth:  # on a large grid, unseen zeros would be clutter
            shown = visible | (counts > 0) | (picture.truth.inside & (counts.size <= 60))
        shown = shown & ((counts > 0) | (self._side >= 18)) & (self._side >= 12)
        texts: list[list[Label]] = [[], [], []]
        for row, column in np.argwhere(shown).tolist():
            text = _short(counts[row, column])
            strong = network[row, column] >= 0
            group = 2 if len(text) > 2 else int(strong)
            tone = "on-network" if strong else "ink" if text != "0" else "muted"
            texts[group].append(Label(column + 0.5, -row - 0.5, text, tone))
        if self._side >= 12:
            texts[1] += [Label(column + 0.5, -row - 0.5, "?") for row, column in picture.to_visit]
        # One em is a tenth of the grid's width.
        em = 10 / counts.shape[1]
        longest = max((len(t.text) for t in texts[2]), default=3)
        plain = min(0.5, 17 / self._side)
        for labels, group_texts, size in zip(
            self._counts, texts, (plain, plain, min(plain, 1.3 / longest)), strict=True
        ):
            labels.draw(group_texts, size * em)

        indices, first = np.unique(network, return_index=True)
        places = zip(indices.tolist(), *np.unravel_index(first, network.shape), strict=True)
        half = 6.5 / self._side
        corners = [(i, max(c, half), -max(r, half)) for i, r, c in places if 0 <= i < 26]
        x, y = np.array([corner[1:] for corner in corners]).reshape(-1, 2).T
        self._badges.draw(rectangles(x - half, x + half, y - half, y + half))
        letters = (Label(left, top, letter(i), "paper") for i, left, top in corners)
        self._letters.draw(letters, 1.65 * half * em)


def _short(count: float) -> str:
    if count >= 1e9:
        return f"{count:.0e}".replace("+0", "").replace("+", "")
    if count >= 1e5:
        return f"{count / 1e6:.3g}M" if count >= 999_500 else f"{count / 1e3:.0f}k"
    return number(count, 2).replace(",", "")
