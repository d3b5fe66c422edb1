"""bqplot marks that are made once and then only given new points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import bqplot as bq
import numpy as np

from ...drawing.pieces import NOTHING, Label, Pieces, color


class Canvas:
    """A figure with no axes or padding, on which layers are drawn from the bottom up."""

    def __init__(self, **margin: int) -> None:
        self.scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        self.figure = bq.Figure(
            fig_margin=dict.fromkeys(("top", "bottom", "left", "right"), 0) | margin,
            padding_y=0,
            min_aspect_ratio=1e-4,
            max_aspect_ratio=1e4,
            display_toolbar=False,
            background_style={"fill": "none"},
            scale_x=self.scales["x"],
            scale_y=self.scales["y"],
            layout={"width": "100%", "height": "100%"},
        )

    def span(self, x: tuple[float, float], y: tuple[float, float]) -> None:
        for scale, (low, high) in zip(self.scales.values(), (x, y), strict=True):
            with scale.hold_sync():
                scale.min, scale.max = low, high

    def _add(self, mark: Any) -> Any:
        self.figure.marks = [*self.figure.marks, mark]
        return mark

    def fills(self, *colors: str) -> Layer:
        mark = bq.Lines(scales=self.scales, fill="inside", stroke_width=0, apply_clip=False)
        return Layer(self._add(mark), "fill_colors", colors)

    def strokes(self, width: float, *colors: str, style: str = "solid") -> Layer:
        mark = bq.Lines(scales=self.scales, stroke_width=width, line_style=style, apply_clip=False)
        return Layer(self._add(mark), "colors", colors)

    def labels(
        self, size: float = 12, align: str = "middle", bold: bool = False, **more: Any
    ) -> Labels:
        weight = "bold" if bold else "normal"
        options = {"default_size": size, "align": align, "font_weight": weight, "apply_clip": False}
        return Labels(
            self._add(bq.Label(scales=self.scales, x=[], y=[], text=[], **options, **more))
        )


class Layer:
    """One path for each color, its pieces parted by nan. That keeps large grids fast."""

    def __init__(self, mark: Any, trait: str, colors: Sequence[str]) -> None:
        self.mark, self._trait, self._colors = mark, trait, colors
        self._last: Any = None
        self.draw(NOTHING, colors=("ink",))

    def draw(self, *paths: Pieces, colors: Sequence[str] | None = None) -> None:
        names = [color(name) for name in colors or self._colors]
        longest = 2 + max(0, *(len(path) * (path.shape[1] + 1) for path in paths))
        points = np.full((len(paths), longest, 2), np.nan, np.float32)
        for target, path in zip(points, paths, strict=True):
            target[0] = path[0, 0] if len(path) else 0  # bqplot cannot draw a path with no point
            room = target[2 : 2 + len(path) * (path.shape[1] + 1)]
            room.reshape(len(path), path.shape[1] + 1, 2)[:, :-1] = path
        if (key := (points.tobytes(), names)) != self._last:
            self._last = key
            with self.mark.hold_sync():
                setattr(self.mark, self._trait, names)
                self.mark.x, self.mark.y = points[..., 0].copy(), points[..., 1].copy()


class Labels:
    def __init__(self, mark: Any) -> None:
        self.mark = mark
        self._last: list[Label] = []

    def draw(self, texts: Iterable[Label], size: float | None = None) -> None:
        new = list(texts)
        with self.mark.hold_sync():
            if size is not None:
                self.mark.default_size = size
            if new != self._last:
                self._last = new
                self.mark.x = np.array([t.x for t in new], np.float32)
                self.mark.y = np.array([t.y for t in new], np.float32)
                self.mark.text = [t.text for t in new]
                colors = [color(t.color) for t in new] or [color("ink")]
                self.mark.colors = colors if len(set(colors)) > 1 else colors[:1]
