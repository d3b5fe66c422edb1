"""A map as SVG: the layers that the page paints, with rulers, a key and a description."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..designs.sample import ONE_WAY
from ..figure import WIDTH, Figure
from ..population.neighborhoods import off_the_grid
from ..tables import number
from ..working import letter
from . import shapes
from .amounts import SHADES
from .axis import nice_step
from .blocks import in_blocks
from .grid_key import key_entries, key_meaning
from .grid_layers import GridLayers
from .grid_view import TINY, GridView, percent, usual_noun
from .pieces import Label, Pieces, rectangles, segments
from .sheet import MARGIN, paragraph, sheet
from .sketch import SIZE, text_width
from .svg import Svg
from .tilings import Nodes, Tiling

# Past any of these, cells are merged into blocks. On a fine grid, marks would run together.
_MOST_CELLS, _MOST_MARKS, _PIXELS_A_MARK = 100_000, 12_000, 70
_TOP, _SWATCH, _LISTED = 20, 16, 12
# The width, dash and ends of a line, by its color, as styles/map.css has them on the page.
_STROKES: dict[str, tuple[float, str, str]] = {
    **dict.fromkeys(("lattice", "rim", "hatch", "barred"), (1, "", "")),
    **dict.fromkeys(("unit", "outline"), (1.5, "", "square")),
    **dict.fromkeys(("street", "pump"), (2.5, "", "round")),
    **dict.fromkeys(("frame", "lit-line", "pointer", "group-0"), (3, "", "square")),
    "link": (1.5, "", "round"),
    "followed": (2.5, "", "round"),
    "one-way-line": (2.5, "4 3", ""),
    "pointer-halo": (7, "", "square"),
    "group-1": (3, "7 4", ""),
    "group-2": (3, "0.1 5", "round"),
    "group-3": (3, "10 3 3 3", ""),
    "group-4": (3, "2 2", ""),
    "group-5": (3, "14 6", ""),
}
_HALOS = {"on-thing": "thing", "on-missed": "missed"}


def map_figure(
    picture: GridView,
    title: str = "",
    notes: Iterable[str] = (),
    *,
    width: int = WIDTH,
    titled: bool = True,
) -> Figure:
    return sheet(map_svg(picture, width - 2 * MARGIN), title, notes, titled=titled)


def map_svg(
    picture: GridView, width: float, height: float | None = None, cell: float = 68, key: bool = True
) -> Svg:
    """No wider than `width`. `height` and `cell` are the most that the map and a cell take."""
    rows, columns = picture.population.shape
    left = math.ceil(text_width(str(rows - 1))) + 6
    across, down = GridLayers(picture, cell).extent
    side = min(cell, (width - left - 2) / across, (height or 1.2 * width) / down)
    block = max(math.ceil(1 / side), math.ceil(math.sqrt(rows * columns / _MOST_CELLS)))
    noun = picture.noun or usual_noun(picture.population)
    while True:
        shown = picture if block == 1 else replace(in_blocks(picture, block), noun=noun)
        scale = side if block == 1 else side * columns / shown.population.shape[1]
        layers = GridLayers(shown, min(scale, side * block))
        painted = layers.painted()
        room = max(across * down * side**2 / _PIXELS_A_MARK, 1500) if layers.fine else math.inf
        if (crowding := _count(painted) / min(room, _MOST_MARKS)) <= 1:
            break
        block = max(block + 1, math.floor(block * math.sqrt(crowding)))
    across, down = (layers.side * length for length in layers.extent)
    meaning = key_meaning(shown, layers.amounts)
    if block > 1:
        meaning = (
            f"Each square is a block of {block} × {block} cells, with their total and any mark "
            f"that one of them has. {meaning}"
        )
        if picture.links:
            meaning += " The links are not shown."
    least = min(width, 480) if key else 0
    svg = Svg(max(left + across + 2, least), _TOP + down + 2, SIZE, _described(picture, meaning))
    _rulers(svg, layers, left, block)
    _paint(svg, layers, painted, left)
    if key:
        _key(svg, layers, meaning)
    return svg


def _count(painted: list[tuple[str, Any]]) -> int:
    return sum(
        len(what[0]) if kind == "text" else sum(map(len, what.values())) for kind, what in painted
    )


def _rulers(svg: Svg, layers: GridLayers, left: float, block: int) -> None:
    (xs, ys), side = layers.rulers(), layers.side

    def ticks(places: Floats, room: float) -> list[tuple[float, str]]:
        """Round numbers of cells, each at its place within its block."""
        step = 1 if room <= side / block else math.ceil(nice_step(room * block / side, 1))
        return [
            (side * (abs(places[i // block]) + (i % block + 0.5) / block - 0.5), str(i))
            for i in range(0, (len(places) - 1) * block + 1, step)
        ]

    room = text_width(str(len(xs) * block - 1)) + 4
    columns = ((left + x, 9, text) for x, text in ticks(xs, room))
    svg.write((each for each in columns if each[0] + room / 2 <= svg.width + 4), "muted", "middle")
    svg.write(((left - 5, _TOP + y, text) for y, text in ticks(ys, 18)), "muted", "end")


def _paint(svg: Svg, layers: GridLayers, painted: list[tuple[str, Any]], left: float) -> None:
    side, view = layers.side, layers.amounts.kind
    for kind, what in painted:
        if kind == "text":
            _write(svg, what[0], what[1], side, left)
            continue
        for name, pieces in what.items():
            if not len(pieces):
                continue
            pieces = pieces * (side, -side) + (left, _TOP)
            if kind == "stroke":
                width, dash, cap = _STROKES.get(name, (2, "", ""))
                thin = layers.fine and name in ("frame", "outline")
                svg.stroke(name, [pieces], 1 if thin else width, dash, cap)
            elif name in ("thing", "missed"):
                if name == "thing" and view == "discs" and not layers.fine:
                    svg.discs("seen", pieces, 0.75)
                svg.discs(name, pieces)
            else:
                svg.fill(name, [pieces])
                if name == "overlooked":
                    svg.stroke("thing", [pieces], 0.8)


def _write(svg: Svg, labels: list[Label], size: float, side: float, left: float) -> None:
    by_color = defaultdict(list)
    for x, y, text, name in labels:
        by_color[name].append((left + side * x, _TOP - side * y, text))
    for name, texts in by_color.items():
        halo = _HALOS.get(name, "")
        svg.write(texts, name, "middle", bold=name != "zero", size=size * side, halo=halo)


def _key(svg: Svg, layers: GridLayers, meaning: str) -> None:
    picture, amounts = layers.picture, layers.amounts
    x, y = 0.0, paragraph(svg, meaning, 0, svg.height + 5, svg.width, "ink") + 4
    if amounts.kind == "chance" and picture.chance is not None:
        svg.write([(0, y + 8, "0%"), (32 + SHADES * _SWATCH, y + 8, percent(amounts.top))], "muted")
        for i in range(SHADES):
            svg.fill(
                f"chance-{i}",
                [rectangles(26 + i * _SWATCH, 26 + (i + 1) * _SWATCH, y, y + _SWATCH)],
            )
        x = 46 + SHADES * _SWATCH + text_width(percent(amounts.top))
    for name, words in key_entries(picture, amounts, layers.has_pumps):
        room = _SWATCH + 5 + text_width(words)
        if x and x + room > svg.width:
            x, y = 0, y + _SWATCH + 5
        _swatch(svg, name, x, y, Nodes(1, 1) if picture.links else Tiling(1, 1))
        svg.write([(x + _SWATCH + 5, y + 8, words)], "muted")
        x += room + 8
    svg.height = y + (_SWATCH + 1 if x else -4)


def _swatch(svg: Svg, name: str, x: float, y: float, tiling: Tiling) -> None:
    """One cell, with the mark of this name."""
    cell = np.ones((1, 1), bool)

    def scaled(pieces: Pieces) -> list[Pieces]:
        return [pieces * (_SWATCH, -_SWATCH) + (x, y)]

    if name in ("pump", "broad-street"):
        radius = 0.2 if name == "pump" else 0.38
        svg.stroke("pump", scaled(shapes.discs([0.5], [-0.5], radius, 4)), 2.5)
        return
    if name.endswith(("link", "arrow")):
        line = "followed" if name.startswith("followed") else "link"
        barbs = [-0.5, -0.25, -0.75] if name.endswith("arrow") else [-0.5]
        starts = [0, 0.55, 0.55][: len(barbs)]
        svg.stroke(line, scaled(segments(starts, barbs, 0.95, -0.5)), *_STROKES[line])
        return

    def framed(inset: float = 0) -> list[Pieces]:
        return scaled(tiling.frames(cell, inset / _SWATCH))

    plain = name in ("initial", "edge", "gone") or name in _STROKES
    ground = {"added": "network-0", "closed": "unseen"}.get(name, "seen" if plain else name)
    svg.fill(ground, framed())
    svg.stroke("border", framed(0.5), 1)
    rims = {"initial": "frame", "added": "outline", "lit": "lit-line", "one-way": "one-way-line"}
    if name == "edge":
        svg.stroke("hatch", scaled(tiling.hatching(cell)), 1)
    elif name == "gone":
        svg.stroke("gone", [scaled(tiling.slashes(cell, 0.25, lean))[0] for lean in (1, -1)], 2)
    elif name == "closed":
        svg.fill("closed", framed())
        svg.stroke("barred", scaled(tiling.slashes(cell, 0.25, -1)), 1)
    elif (rim := rims.get(name, name)) in _STROKES:
        svg.stroke(rim, framed(_STROKES[rim][0] / 2), *_STROKES[rim])


def _described(picture: GridView, meaning: str) -> str:
    """Only what the map shows: a count that it hides is nan in `counts`."""
    (rows, columns), roles, counts = picture.population.shape, picture.roles, picture.counts
    said = [f"A map of {rows:,} by {columns:,} cells.", meaning]
    if neighbors := off_the_grid(picture.neighbors):
        said.insert(1, f"It has {neighbors}.")
    initial = [str(tuple(cell)) for cell in np.argwhere(roles.initial)[: _LISTED + 1].tolist()]
    if initial:
        said.append(f"Initial cells: {_some(initial, int(roles.initial.sum()))}.")
    if (member := roles.network >= 0).any():
        sizes = np.bincount(roles.network[member])
        totals, found = np.bincount(roles.network[member], counts[member]), np.flatnonzero(sizes)
        each = [f"{letter(k)}, size {sizes[k]}, total {number(totals[k])}" for k in found[:_LISTED]]
        said.append(f"Networks: {_some(each, len(found))}.")
    if beyond := [str(tuple(cell)) for cell in np.argwhere(roles.one_way).tolist()]:
        said.append(f"{ONE_WAY.capitalize()}: {_some(beyond, len(beyond))}.")
    if counts.size <= TINY:
        for r, row in enumerate(picture.amounts.tolist()):
            said.append(f"Row {r}: {', '.join('blank' if v != v else number(v) for v in row)}.")
    elif (occupied := counts > 0).any():
        largest = divmod(int(np.nanargmax(counts)), columns)
        said.append(
            f"Cells on show that hold something: {int(occupied.sum()):,}. "
            f"The largest count is {number(counts[largest])}, at {largest}."
        )
    return " ".join(filter(None, said))


def _some(items: list[str], count: int) -> str:
    return "; ".join(items[:_LISTED]) + (
        f"; and {count - _LISTED:,} more" if count > _LISTED else ""
    )
