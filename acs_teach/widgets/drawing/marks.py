"""bqplot marks that are made once and then only given new points."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import bqplot as bq
import numpy as np

from ...drawing.pieces import Label, Pieces, color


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

    def fills(self) -> Layer:
        mark = bq.Lines(scales=self.scales, fill="inside", stroke_width=0, apply_clip=False)
        return Layer(self._add(mark), "fill_colors")

    def strokes(self, width: float, style: str = "solid") -> Layer:
        mark = bq.Lines(scales=self.scales, stroke_width=width, line_style=style, apply_clip=False)
        return Layer(self._add(mark), "colors")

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

    def __init__(self, mark: Any, trait: str) -> None:
        self.mark, self._trait, self._held = mark, trait, _Held(mark)
        self._blank = False
        self.draw({})

    def draw(self, paths: Mapping[str, Sequence[Pieces]], downward: bool = False) -> None:
        """The parts of each color's path. With `downward`, their y is measured from the top."""
        # Every path is padded to the longest, so send none that is empty.
        paths = {name: some for name, parts in paths.items() if (some := [*filter(len, parts)])}
        if not paths and self._blank:
            return
        self._blank = not paths
        lengths = (sum(len(part) * (part.shape[1] + 1) for part in path) for path in paths.values())
        points = np.full((len(paths) or 1, 2 + max(lengths, default=0), 2), np.nan, np.float32)
        points[0, 0] = 0  # bqplot cannot draw a path with no point
        for row, parts in zip(points, paths.values(), strict=False):
            row[0], end = parts[0][0, 0], 2
            for part in parts:
                start, end = end, end + len(part) * (part.shape[1] + 1)
                row[start:end].reshape(len(part), -1, 2)[:, :-1] = part
        x, y = points[..., 0].copy(), -points[..., 1] if downward else points[..., 1].copy()
        self._held.update(**{self._trait: [*map(color, paths or ["ink"])]}, x=x, y=y)


class Labels:
    def __init__(self, mark: Any) -> None:
        self.mark, self._held = mark, _Held(mark)
        self._last: Any = None

    def draw(self, texts: Iterable[Label], size: float | None = None) -> None:
        new = list(texts)
        if (new, size) == self._last:
            return
        self._last = new, size
        colors = [color(t.color) for t in new] or [color("ink")]
        self._held.update(
            default_size=self.mark.default_size if size is None else size,
            x=np.array([t.x for t in new], np.float32),
            y=np.array([t.y for t in new], np.float32),
            text=[t.text for t in new],
            colors=colors if len(set(colors)) > 1 else colors[:1],
        )


class _Held:
    """What a mark was last given. Setting a trait is slow, and one with nan always seems new."""

    def __init__(self, mark: Any) -> None:
        self._mark = mark
        self._keys: dict[str, Any] = {}

    def update(self, **traits: Any) -> None:
        """Send those that differ, in one message."""
        keys = {
            name: (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else value
            for name, value in traits.items()
        }
        if changed := [name for name, key in keys.items() if key != self._keys.get(name)]:
            self._keys = keys
            with self._mark.hold_sync():
                for name in changed:
                    setattr(self._mark, name, traits[name])
