"""The grid: a map of one sample that can be clicked, touched or worked by keyboard."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

from ...arrays import Cell, Floats
from ...drawing.amounts import LEGIBLE
from ...drawing.grid_key import key_html
from ...drawing.grid_layers import GridLayers, units_of
from ...drawing.grid_view import GridView
from ...drawing.maps import map_figure, map_svg
from ...drawing.pieces import Pieces
from ...errors import TooLargeError
from ...figure import Figure
from ..common import Live, asset, html, set_class
from ..jobs import Job
from ..lean import LeanBox, Scripted
from ..stills.markup import no_still, plain, stills_of
from .marks import Canvas, Layer

MAX_SIDE, MAX_SHOWN = 1000, 100_000
_WIDTH = 570  # the pixels that a grid has beside the plots
_FRAMES, _PAUSE = 9, 0.09


def check_showable(shape: tuple[int, int]) -> None:
    if shape[0] * shape[1] > MAX_SHOWN or max(shape) > MAX_SIDE:
        raise TooLargeError(
            f"A page can draw up to {MAX_SHOWN:,} cells, {MAX_SIDE:,} on a side, but this grid is "
            f"{shape[0]:,} × {shape[1]:,}. Use larger cells (in code, coarsen()), or no page."
        )


class Board(Scripted):
    _esm = "".join(asset(f"frontend/{name}.js") for name in ("tiling", "loupe", "board"))
    still = no_still
    shape = traitlets.Tuple((1, 1)).tag(sync=True)
    tiling = traitlets.Unicode("squares").tag(sync=True)
    units = traitlets.Bytes().tag(sync=True)
    painting = traitlets.Bool().tag(sync=True)
    tracking = traitlets.Bool().tag(
        sync=True
    )  # whether to report the cell pointed at without delay
    rings = traitlets.List(traitlets.List(traitlets.Int())).tag(sync=True)
    reading = traitlets.Dict().tag(sync=True)
    hint = traitlets.Unicode("Arrow keys move, Enter chooses, Delete takes back.").tag(sync=True)


class Grid(LeanBox):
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

    def figure(self, title: str) -> Figure:
        """The whole sample, even while it is still seen to grow."""
        assert self._picture
        return map_figure(replace(self._picture, visible=None), title)

    def still(self) -> str:
        if self._picture is None:
            return ""
        keyed = self._key in self.children
        svg = map_svg(self._picture, _WIDTH + 30, self._height, self._cell, keyed)
        controls = (each for each in self.children if each not in (self._area, self._key))
        return f"<div>{plain(svg.themed())}</div>{stills_of(controls)}"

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
        self.layers = layers = GridLayers(picture, self._side)
        _draw(self._ground, layers.ground())
        _draw(self._cells, layers.cells())
        _draw(self._clusters, layers.clusters())
        _draw(self._lines, layers.lines())
        badges, (letters, size) = layers.corners()
        _draw(self._badges, badges)
        self._letters.draw(letters, size * self._em)
        self._key.value = key_html(picture, layers.amounts, layers.has_pumps)
        fine = ("acs-fine",) if layers.fine else ()
        self._area._dom_classes = ("acs-grid", f"acs-view-{layers.amounts.kind}", *fine)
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
        self._shown = values
        _draw(self._missed, self.layers.missed(values))
        _draw(self._things, self.layers.things(values))
        for marks, (texts, size) in zip(self._numbers, self.layers.numbers(values), strict=True):
            marks.draw(texts, size * self._em)

    def _lay_out(self, picture: GridView) -> None:
        population, (units, whole_units) = picture.population, units_of(picture)
        tiling, links = picture.tiling, picture.links_known and picture.links
        geometry = tiling, links, units, whole_units, population.name, population.placement
        if geometry == self._geometry:
            return
        self._geometry = geometry
        if population.shape != self.board.shape:
            self._read = None
        widest = min(self._cell, self._height / tiling.height)
        self._side = min(widest, _WIDTH / tiling.width)
        self._em = 10 / tiling.width  # the style sheet makes one em a tenth of the grid's width
        self._area.layout.width = f"min(100%, {widest * tiling.width:.0f}px)"
        self.canvas.span((0, tiling.width), (-tiling.height, 0))
        set_class(self._key, "acs-round-cells", picture.links)
        _draw(self._backdrop, GridLayers(picture, self._side).backdrop())
        with self.board.hold_sync():
            self.board.shape, self.board.tiling = population.shape, tiling.name
            self.board.units = units.unit.astype("<i4").tobytes() if units and whole_units else b""


def _draw(layer: Layer, paths: Mapping[str, Pieces]) -> None:
    layer.draw({name: [path] for name, path in paths.items()})
