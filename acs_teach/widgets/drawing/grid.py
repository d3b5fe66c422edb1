"""The grid: a map of one sample that can be clicked, touched or worked by keyboard."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import anywidget
import ipywidgets as w
import numpy as np
import traitlets

from ...arrays import Cell, Floats
from ...errors import TooLargeError
from ...population.soho import street_map
from ...working import NETWORK_COLORS, letter
from ..common import Live, asset, html
from ..jobs import Job
from . import shapes
from .amounts import LEGIBLE, SHADES, Amounts
from .grid_key import GROUP_STYLES, key_html, key_lines
from .grid_view import GridView
from .marks import NOTHING, Canvas, Label, Layer, Pieces, joined, rectangles

__all__ = ["MAX_SIDE", "Grid", "GridView", "check_showable"]

MAX_SIDE, MAX_SHOWN = 1000, 100_000
_WIDTH = 570  # the pixels that a grid has beside the plots
_FINE = 9  # cells of fewer pixels have no lines between them
_FRAMES, _PAUSE = 9, 0.09


def check_showable(shape: tuple[int, int]) -> None:
    if shape[0] * shape[1] > MAX_SHOWN or max(shape) > MAX_SIDE:
        raise TooLargeError(
            f"A page can draw up to {MAX_SHOWN:,} cells, {MAX_SIDE:,} on a side, but this grid is "
            f"{shape[0]:,} × {shape[1]:,}. Use larger cells (in code, coarsen()), or no page."
        )


class Board(anywidget.AnyWidget):
    _esm = asset("frontend/loupe.js") + asset("frontend/board.js")
    shape = traitlets.Tuple((1, 1)).tag(sync=True)
    units = traitlets.Bytes().tag(sync=True)
    painting = traitlets.Bool().tag(sync=True)
    tracking = traitlets.Bool().tag(
        sync=True
    )  # whether to report the cell pointed at without delay
    rings = traitlets.List(traitlets.List(traitlets.Int())).tag(sync=True)
    reading = traitlets.Dict().tag(sync=True)
    hint = traitlets.Unicode("Arrow keys move, Enter chooses, Delete takes back.").tag(sync=True)


class Grid(w.Box):
    """`act` is called with an action ("choose", "remove", "drag" or "calm") and a cell.

    `point` is called with the cell that the mouse, the keyboard or a finger is on, and with None
    when the mouse leaves. `height` and `cell` are the most pixels that the map and a cell take.
    `controls` stand between the map and its key.
    """

    def __init__(
        self,
        live: Live,
        act: Callable[[str, Cell], Any] | None = None,
        point: Callable[[Cell | None], Any] | None = None,
        *,
        height: int = 460,
        cell: int = 68,
        key: bool = True,
        controls: Iterable[Any] = (),
    ) -> None:
        self._live = live
        self._act, self._point, self._height, self._cell = act, point, height, cell
        # From the bottom up. What a click seldom changes has its own layers, and is not sent again.
        # The style sheet gives each color of line its width and dash.
        self.canvas = canvas = Canvas()
        self._ground, self._missed, self._cells = canvas.fills(), canvas.fills(), canvas.fills()
        self._backdrop, self._clusters = canvas.strokes(1), canvas.strokes(1)
        self._things, self._lines, self._badges = canvas.fills(), canvas.strokes(2), canvas.fills()
        self._numbers = [canvas.labels(font_unit="em", bold=True) for _ in ("short", "long")]
        self._letters = canvas.labels(font_unit="em", bold=True)
        self.board, self._key = Board(tracking=point is not None), html("", "acs-legend")
        self._area = w.Box((canvas.figure, self.board), _dom_classes=("acs-grid",))
        self._picture: GridView | None = None
        self._geometry: Any = None
        self._shown: Floats = np.empty(0)
        self._flow, self._calm = Job(live.guard), False
        self._read: Cell | None = None
        parts = (self._area, *controls, self._key) if key else (self._area, *controls)
        super().__init__(parts, _dom_classes=("acs-column", "acs-map"))
        self.board.on_msg(live.guard(lambda _, message, __: self._receive(message)))

    def ring(self, cells: Iterable[Cell]) -> None:
        """Ring these cells until told otherwise, whatever is drawn meanwhile."""
        self.board.rings = [[int(row), int(column)] for row, column in cells]

    def caption(self) -> list[str]:
        """The key, for a saved image."""
        assert self._picture
        return key_lines(self._picture, self._amounts, self._has_pumps)

    def _receive(self, message: dict[str, Any]) -> None:
        action, (row, column), (rows, columns) = (
            message["action"],
            message["cell"],
            self.board.shape,
        )
        cell = min(int(row), rows - 1), min(int(column), columns - 1)
        self._calm |= action == "calm"
        if action in ("read", "leave"):
            self._read = cell if action == "read" else None
            if self._point:
                self._point(self._read)
            self._tell()
        elif self._act:
            if action != "calm":
                self._live.begin("click", cell)
            self._act(action, cell)

    def _tell(self) -> None:
        """Send the reading of the cell pointed at."""
        picture, cell = self._picture, self._read
        if picture and cell:
            spoken, facts = picture.describe(cell), picture.facts(cell)
            self.board.reading = {"cell": list(cell), "spoken": spoken, "facts": facts}
        else:
            self.board.reading = {}

    def draw(self, picture: GridView) -> None:
        before, self._picture = self._picture, picture
        self._lay_out(picture)
        self._amounts = amounts = Amounts(picture, self._side)
        self._fill(picture, amounts)
        self._outline(picture, amounts.kind == "chance")
        self._mark_corners(picture)
        self._key.value = key_html(picture, amounts, self._has_pumps)
        fine = ("acs-fine",) if self._side < _FINE else ()
        self._area._dom_classes = ("acs-grid", f"acs-view-{amounts.kind}", *fine)
        flowing = before if self._flow.running and before and before.view == picture.view else None
        if flowing and np.array_equal(flowing.amounts, picture.amounts, equal_nan=True):
            self._show(self._shown)  # only an overlay has changed, so the flow goes on
        else:
            self._flow.start(self._flowing(self._starting_point(before, picture), picture.amounts))
        self._tell()

    def _starting_point(self, before: GridView | None, picture: GridView) -> Floats | None:
        """What the amounts should flow from, if they should."""
        if self._calm or before is None or picture.view == "chance" or self._side < LEGIBLE:
            return None
        if picture.view != "level" and picture.values is None and before.values is None:
            return None
        start = picture.counts
        if before.view != "chance" and self._shown.shape == start.shape:
            start = np.where(before.counts == start, self._shown, start)
        return None if np.allclose(start, picture.amounts, equal_nan=True) else start

    def _flowing(self, start: Floats | None, end: Floats) -> Iterator[float]:
        if start is not None:
            for done in np.arange(_FRAMES) / _FRAMES:
                self._show(start + done * done * (3 - 2 * done) * (end - start))
                yield _PAUSE if done else 3 * _PAUSE
        self._show(end)

    def _show(self, values: Floats) -> None:
        assert self._picture
        picture, amounts = self._picture, self._amounts
        self._shown = values
        values = np.where(picture.mask(picture.gone), np.nan, values)
        seen, level = picture.roles.observed, amounts.kind == "level"
        # Searched cells cover the pale marks, so that a click leaves that layer as it is.
        missed = amounts.pieces(values, picture.population.inside) if picture.truth else NOTHING
        _draw(self._missed, {"missed-level" if level else "missed": missed})
        _draw(self._things, {"level" if level else "thing": amounts.pieces(values, seen)})
        labels = amounts.labels(values)
        if self._side >= LEGIBLE:
            labels += [Label(c + 0.5, -r - 0.5, "?", "on-network") for r, c in picture.to_visit]
        for marks, long in zip(self._numbers, (False, True), strict=True):
            texts = [label for label in labels if (len(label.text) > 2) == long]
            marks.draw(texts, amounts.label_size(texts) * self._em)

    def _lay_out(self, picture: GridView) -> None:
        population, sample = picture.population, picture.sample
        (rows, columns), units, whole_units = population.shape, None, False
        if sample:
            units = sample.findings.start.layout
            whole_units = sample.findings.start.choices(len(sample.cells)) is units
        geometry = population.shape, units, whole_units, population.name, population.placement
        if geometry == self._geometry:
            return
        self._geometry = geometry
        if population.shape != self.board.shape:
            self._read = None
        widest = min(self._cell, self._height / rows)
        self._side = min(widest, _WIDTH / columns)
        self._em = 10 / columns  # the style sheet makes one em a tenth of the grid's width
        self._area.layout.width = f"min(100%, {widest * columns:.0f}px)"
        self.canvas.span((0, columns), (-rows, 0))
        labels = units.unit.reshape(rows, columns) if units else np.full((rows, columns), -1)
        if units and (labels[1:] != labels[:-1]).all() and (labels[:, 1:] != labels[:, :-1]).all():
            # A systematic pattern would outline every cell, so outline its repeats instead.
            period = [
                np.argmax(np.append(line[1:], line[0]) == line[0]) + 1
                for line in (labels[:, 0], labels[0])
            ]
            labels = np.add.outer(
                np.arange(rows) // period[0] * columns, np.arange(columns) // period[1]
            )
        streets, pumps = street_map(population)
        self._has_pumps, (x, y) = len(pumps) > 0, pumps.T
        sizes = np.where(np.arange(len(pumps)), 3.5, 7) / self._side
        backdrop = {
            "lattice": shapes.lattice(rows, columns) if self._side >= _FINE else NOTHING,
            "street": shapes.clipped(streets * (1, -1), population.shape),
            "unit": shapes.borders(labels),
            "pump": shapes.discs(x, -y, sizes, 4),
        }
        _draw(self._backdrop, backdrop)
        with self.board.hold_sync():
            self.board.shape = population.shape
            self.board.units = units.unit.astype("<i4").tobytes() if units and whole_units else b""

    def _fill(self, picture: GridView, amounts: Amounts) -> None:
        roles, ground, cells = picture.roles, {"unseen": picture.population.inside}, {}
        if amounts.kind == "chance":
            shades = amounts.shades()
            ground |= {f"chance-{i}": shades == i for i in range(SHADES)}
        else:
            ground["closed"] = picture.barred
            tint = np.where(roles.network >= 0, roles.network % NETWORK_COLORS, -1)
            cells = {"seen": roles.observed, "to-visit": picture.mask(picture.to_visit)}
            cells |= {f"network-{i}": tint == i for i in range(NETWORK_COLORS)}
            cells["closed-seen"] = picture.barred & roles.observed
            cells["lit"] = picture.mask(picture.lit)
        cells["paper"] = picture.mask(picture.gone)
        for layer, masks in ((self._ground, ground), (self._cells, cells)):
            _draw(layer, {name: shapes.areas(mask) for name, mask in masks.items() if mask.any()})

    def _outline(self, picture: GridView, shaded: bool) -> None:
        roles, sample, shape = picture.roles, picture.sample, picture.population.shape
        pixel, fine, gone = 1 / self._side, self._side < _FINE, picture.mask(picture.gone)
        framed, windows = picture.mask(picture.initial), NOTHING
        if sample:
            framed = sample.initial
            if radius := sample.findings.start.growth.radius:
                framed = picture.mask(sample.cells)
                windows = shapes.windows(sample.cells, radius, shape)
        lines = {}
        if not shaded:
            hatching = shapes.hatching(roles.edge & ~gone)
            lines["hatch"] = shapes.slashes(roles.edge, 0) if fine else hatching
            lines["barred"] = NOTHING if fine else shapes.slashes(picture.barred & ~gone, 0.25, -1)
        _draw(self._clusters, lines | {"outline": shapes.borders(roles.network)})
        lines = {"gone": joined(shapes.slashes(gone, 0.3, lean) for lean in (1, -1))}
        # Where a frame would fill its cell, it goes around it.
        frames = shapes.frames(framed, -pixel if fine and not len(windows) else 1.5 * pixel)
        if self.board.units and not fine:  # a strip is one draw, so it has one frame
            frames = shapes.outline(framed, 1.5 * pixel)
        lines["frame"] = joined([windows, frames])
        for i, cells in enumerate(picture.groups):
            name = f"group-{i % GROUP_STYLES}"
            outline = shapes.outline(picture.mask(cells), min(0.14, 5 * pixel))
            lines[name] = joined([lines.get(name, NOTHING), outline])
        if (lit := picture.mask(picture.lit)).any():
            lines["lit-line"] = shapes.borders(lit - 1)
        heavy = [(picture.pointed, 0)] if picture.pointed else []
        heavy += [picture.window] if picture.window else []
        frames = joined(shapes.windows([center], radius, shape) for center, radius in heavy)
        _draw(self._lines, lines | {"pointer-halo": frames, "pointer": frames})

    def _mark_corners(self, picture: GridView) -> None:
        """Each network's letter at its top left, and tags at the top right of cells."""
        network, columns = picture.roles.network, picture.population.shape[1]
        half = (8 if self._side >= 40 else 6.5) / self._side
        cells = np.flatnonzero((network >= 0) & (network < 26))
        indices, first = np.unique(network.flat[cells], return_index=True)
        clear = half if self._side < _FINE else 0  # or it would hide a small network
        letters = [
            Label(max(column - clear, half), -max(row - clear, half), letter(i), "on-badge")
            for i, (row, column) in zip(
                indices.tolist(), (divmod(c, columns) for c in cells[first].tolist()), strict=True
            )
        ]
        inset = half if self._side >= 40 else half / 3
        tags = [
            Label(column + 1 - inset, -row - inset, str(text), "on-badge")
            for (row, column), text in picture.tags.items()
        ]

        def behind(labels: list[Label]) -> Pieces:
            x, y, wide = np.array([(t.x, t.y, len(t.text)) for t in labels]).reshape(-1, 3).T
            wide = half * (0.45 + 0.55 * wide)
            return rectangles(x - wide, x + wide, y - half, y + half)

        _draw(self._badges, {"badge": behind(letters), "tag": behind(tags)})
        self._letters.draw(letters + tags, 1.65 * half * self._em)


def _draw(layer: Layer, paths: Mapping[str, Pieces]) -> None:
    """A layer pads every path to its longest, so send none that is empty."""
    drawn = {name: path for name, path in paths.items() if len(path)} or {"ink": NOTHING}
    layer.draw(*drawn.values(), colors=list(drawn))
