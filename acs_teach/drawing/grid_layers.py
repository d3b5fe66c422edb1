"""The shapes of one map, layer by layer, for the page and for a figure alike."""

from typing import Any

import numpy as np

from ..arrays import Floats, Mask
from ..population.layouts import Partition
from ..population.soho import street_map
from ..working import NETWORK_COLORS, letter
from . import shapes
from .amounts import LEGIBLE, SHADES, Amounts
from .arrows import link_lines
from .grid_key import GROUP_STYLES
from .grid_view import GridView
from .pieces import NOTHING, Label, Pieces, joined, rectangles
from .tilings import Tiling

_FINE = 9  # cells of fewer pixels have no lines between them

Paths = dict[str, Pieces]  # by the name of their color, from the bottom up
Texts = tuple[list[Label], float]  # with their font size


def units_of(picture: GridView) -> tuple[Partition | None, bool]:
    """The sample's primary units or strata, and whether its next draw is a whole one."""
    if not (sample := picture.sample):
        return None, False
    start = sample.findings.start
    return start.layout, start.choices(len(sample.cells)) is start.layout


class GridLayers:
    """`side` is a cell's side in pixels. All other lengths are in cells.

    The methods stand in the order of painting. `backdrop`, `clusters` and `lines` are stroked, and
    the rest filled. `values` are the picture's amounts, or a frame on the way to them.
    """

    def __init__(self, picture: GridView, side: float) -> None:
        self.picture, self.side, self.fine = picture, side, side < _FINE
        self.amounts = Amounts(picture, side)
        self._shaded, self._gone = self.amounts.kind == "chance", picture.mask(picture.gone)
        self._tiling = picture.tiling
        # The deaths were counted in squares, so the streets lie rightly under no other shape.
        shown = slice(None if type(self._tiling) is Tiling else 0)
        self._streets, self._pumps = (each[shown] for each in street_map(picture.population))
        self.has_pumps = len(self._pumps) > 0

    @property
    def extent(self) -> tuple[float, float]:
        """The map's width and height. From its top left, x rises and y falls."""
        return self._tiling.width, self._tiling.height

    def rulers(self) -> tuple[Floats, Floats]:
        """The x of each column's number, and the y of each row's."""
        rows, columns = map(np.arange, self.picture.population.shape)
        return self._tiling.centers(0, columns)[0], self._tiling.centers(rows, 0)[1]

    def painted(self) -> list[tuple[str, Any]]:
        """The whole map at rest, from the bottom up: "fill" or "stroke" paths, or "text"."""
        values, (badges, letters) = self.picture.amounts, self.corners()
        return [
            *(("fill", paths) for paths in (self.ground(), self.missed(values), self.cells())),
            *(("stroke", paths) for paths in (self.backdrop(), self.clusters())),
            ("fill", self.things(values)),
            ("stroke", self.lines()),
            ("fill", badges),
            *(("text", texts) for texts in (*self.numbers(values), letters)),
        ]

    def ground(self) -> Paths:
        masks = {"unseen": self.picture.population.inside}
        if not self._shaded:
            if (chances := self.picture.draw_chances) is not None:
                low, high = np.nanmin(chances), np.nanmax(chances)
                quarter = np.minimum(4 * (chances - low) // (high - low), 3)
                masks |= {f"likelier-{i}": quarter == i for i in (1, 2, 3)}
            return self._areas(masks | {"closed": self.picture.barred})
        shades = self.amounts.shades()
        return self._areas(masks | {f"chance-{i}": shades == i for i in range(SHADES)})

    def missed(self, values: Floats) -> Paths:
        """Searched cells cover these pale marks, so that a click leaves them as they are."""
        if not self.picture.truth:
            return {}
        name = "missed-level" if self.amounts.kind == "level" else "missed"
        return {name: self.amounts.pieces(self._left(values), self.picture.population.inside)}

    def cells(self) -> Paths:
        picture, roles, masks = self.picture, self.picture.roles, {}
        if not self._shaded:
            tint = np.where(roles.network >= 0, roles.network % NETWORK_COLORS, -1)
            masks = {"seen": roles.observed, "to-visit": picture.mask(picture.to_visit)}
            masks |= {f"network-{i}": tint == i for i in range(NETWORK_COLORS)}
            masks["one-way"] = roles.one_way
            masks["closed-seen"] = picture.barred & roles.observed
            masks["lit"] = picture.mask(picture.lit)
        return self._areas(masks | {"paper": self._gone})

    def backdrop(self) -> Paths:
        rows, columns = shape = self.picture.population.shape
        units = units_of(self.picture)[0]
        labels = units.unit.reshape(shape) if units else np.full(shape, -1)
        if units and (labels[1:] != labels[:-1]).all() and (labels[:, 1:] != labels[:, :-1]).all():
            # A systematic pattern would outline every cell, so outline its repeats instead.
            period = [
                np.argmax(np.append(line[1:], line[0]) == line[0]) + 1
                for line in (labels[:, 0], labels[0])
            ]
            labels = np.add.outer(
                np.arange(rows) // period[0] * columns, np.arange(columns) // period[1]
            )
        (x, y), inside = self._pumps.T, self.picture.population.inside
        return {
            "lattice": NOTHING if self.fine else self._tiling.lattice(),
            "street": shapes.clipped(self._streets * (1, -1), shape),
            "unit": self._tiling.regions(labels),
            "pump": shapes.discs(x, -y, np.where(np.arange(len(x)), 3.5, 7) / self.side, 4),
            "rim": self._tiling.areas(inside) if self.picture.links else NOTHING,
            "link": self._links() if self.picture.links_known else NOTHING,
        }

    def clusters(self) -> Paths:
        picture, roles, tiling, lines = self.picture, self.picture.roles, self._tiling, {}
        if not self._shaded and self.fine:
            lines["hatch"] = tiling.slashes(roles.edge, 0)
        elif not self._shaded:
            lines["hatch"] = tiling.hatching(roles.edge & ~self._gone)
            lines["barred"] = tiling.slashes(picture.barred & ~self._gone, 0.25, -1)
        if picture.links:
            lines["followed"] = self._links()[picture.followed]
        if roles.one_way.any() and not self._shaded:
            lines["one-way-line"] = tiling.frames(roles.one_way, 0)
        return lines | {"outline": tiling.borders(roles.network)}

    def things(self, values: Floats) -> Paths:
        name = "level" if self.amounts.kind == "level" else "thing"
        picture, values = self.picture, self._left(values)
        if not picture.overlooked.any():
            return {name: self.amounts.pieces(values, picture.roles.observed)}
        # Dots keep their places, so those that were counted cover their own hollow ones.
        counted = np.where(picture.overlooked, np.nan_to_num(picture.recorded), values)
        return {
            "overlooked": self.amounts.pieces(values, picture.overlooked),
            name: self.amounts.pieces(counted, picture.roles.observed),
        }

    def lines(self) -> Paths:
        picture, tiling, pixel = self.picture, self._tiling, 1 / self.side
        sample, shape = picture.sample, picture.population.shape
        framed, windows = picture.mask(picture.initial), NOTHING
        if sample:
            framed = sample.initial
            if radius := sample.findings.start.growth.radius:
                framed = picture.mask(sample.cells)
                windows = shapes.windows(sample.cells, radius, shape)
        lines = {"gone": joined(tiling.slashes(self._gone, 0.3, lean) for lean in (1, -1))}
        # Where a frame would fill its cell, it goes around it.
        frames = tiling.frames(framed, -pixel if self.fine and not len(windows) else 1.5 * pixel)
        if all(units_of(picture)) and not self.fine:  # a strip is one draw, so it has one frame
            frames = tiling.outline(framed, 1.5 * pixel)
        lines["frame"] = joined([windows, frames])
        for i, cells in enumerate(picture.groups):
            name = f"group-{i % GROUP_STYLES}"
            outline = tiling.outline(picture.mask(cells), min(0.14, 5 * pixel))
            lines[name] = joined([lines.get(name, NOTHING), outline])
        if (lit := picture.mask(picture.lit)).any():
            lines["lit-line"] = tiling.borders(lit - 1)
        heavy = [tiling.frames(picture.mask([picture.pointed]), 0)] if picture.pointed else []
        if picture.window:
            heavy.append(shapes.windows([picture.window[0]], picture.window[1], shape))
        frames = joined(heavy)
        return lines | {"pointer-halo": frames, "pointer": frames}

    def numbers(self, values: Floats) -> list[Texts]:
        """The short numbers, and the long ones."""
        labels = self.amounts.labels(self._left(values))
        if self.side >= LEGIBLE:
            cells = [*self.picture.to_visit, *np.argwhere(self.picture.uncounted).tolist()]
            unknown = (self._tiling.centers(*cell) for cell in cells)
            labels += [Label(x, y, "?", "on-network") for x, y in unknown]
        both = ([t for t in labels if (len(t.text) > 2) == long] for long in (False, True))
        return [(texts, self.amounts.label_size(texts)) for texts in both]

    def corners(self) -> tuple[Paths, Texts]:
        """Each network's letter at its top left, and tags at the top right of cells."""
        picture, tiling = self.picture, self._tiling
        network, columns = picture.roles.network, picture.population.shape[1]
        half = (8 if self.side >= 40 else 6.5) / self.side
        # A sample finds its networks in an order. On a whole map, the first 26 mean nothing.
        lettered = 26 if picture.sample or network.max() < 26 else 0
        cells = np.flatnonzero((network >= 0) & (network < lettered))
        indices, first = np.unique(network.flat[cells], return_index=True)
        corner = tiling.corner * tiling.room
        away = corner + (half if self.fine else 0)  # or it would hide a small network
        places = (tiling.centers(*divmod(cell, columns)) for cell in cells[first].tolist())
        letters = [
            Label(max(x - away, half), min(y + away, -half), letter(i), "on-badge")
            for i, (x, y) in zip(indices.tolist(), places, strict=True)
        ]
        away, tags = min(corner, 0.5 - (half if self.side >= 40 else half / 3)), []
        for cell, text in {**picture.rule_tags, **picture.tags}.items():
            x, y = tiling.centers(*cell)
            beside = cell[0] * columns + cell[1] + 1 in cells[first]  # whose letter would cover it
            tags.append(Label(x + away, y + (-away if beside else away), str(text), "on-badge"))

        def behind(labels: list[Label]) -> Pieces:
            x, y, wide = np.array([(t.x, t.y, len(t.text)) for t in labels]).reshape(-1, 3).T
            wide = half * (0.45 + 0.55 * wide)
            return rectangles(x - wide, x + wide, y - half, y + half)

        return {"badge": behind(letters), "tag": behind(tags)}, (letters + tags, 1.65 * half)

    def _left(self, values: Floats) -> Floats:
        return np.where(self._gone, np.nan, values)

    def _areas(self, masks: dict[str, Mask]) -> Paths:
        return {name: self._tiling.areas(mask) for name, mask in masks.items() if mask.any()}

    def _links(self) -> Pieces:
        links, inside = self.picture.links, self.picture.population.inside
        return link_lines(links, inside, self._tiling.room / 2) if links else NOTHING
