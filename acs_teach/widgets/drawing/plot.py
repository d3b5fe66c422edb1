"""A bqplot figure that shows a sketch, and draws it again when its width changes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import traitlets

from ...drawing.axis import Axis, Reference
from ...drawing.histograms import HistogramRow, sketch_histograms
from ...drawing.pieces import Label
from ...drawing.sketch import FAINT, LAYERS, SIZE, Sketch
from ...drawing.xy_plot import sketch_xy
from ..common import asset
from ..lean import LeanBox, Scripted
from ..stills.markup import plain
from .marks import Canvas

_SLIDE = 600  # milliseconds
_SHORT = 280  # pixels: a slide's type can be large only if all of it is low
_STYLES = ("start", "middle", "end", "bold")


class Sensor(Scripted):
    """The browser sets `width`, `calm` if motion is unwanted, and `short` on a projector."""

    _esm = asset("frontend/plot.js")
    width = traitlets.Int(620).tag(sync=True)
    calm = traitlets.Bool(False).tag(sync=True)
    short = traitlets.Bool(False).tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    drops = traitlets.Int().tag(sync=True)


class Plot(LeanBox):
    """`sketch` is what it shows now."""

    def __init__(self) -> None:
        self._canvas = canvas = Canvas()
        self._layers = {
            name: canvas.strokes(width, style="dashed" if name == "dashed" else "solid")
            if width
            else canvas.fills()
            for name, width in LAYERS.items()
        }
        self._layers["faint"].mark.fill_opacities = [FAINT] * 32
        self._words = {
            style: canvas.labels(SIZE, "start" if style == "bold" else style, style == "bold")
            for style in _STYLES
        }
        self._make: Callable[[int], Sketch] = Sketch
        self.sketch, self.sensor = Sketch(0), Sensor()
        self.sensor.observe(lambda _: self.show(self._make), ["width", "short"])
        canvas.figure.layout.height = "200px"
        super().__init__((self.sensor, canvas.figure), _dom_classes=("acs-plot",))

    def show(self, make: Callable[[int], Sketch], slide: bool = False) -> None:
        """`make` draws for a width. With `slide`, what has only moved is seen to move."""
        before, sketch, figure = self.sketch, make(self.sensor.width), self._canvas.figure
        self._make, self.sketch = make, sketch
        if (sketch.width, sketch.height) != (before.width, before.height):
            figure.animation_duration, slide = 0, False
            figure.layout.height = f"{sketch.height:.0f}px"
            self._canvas.span((0, sketch.width), (-sketch.height, 0))
        # bqplot slides point to point, which makes sense only while a layer keeps its form.
        sliding = []
        if slide and not self.sensor.calm:
            old, new = _forms(before), _forms(sketch)
            sliding = [name for name in new if new[name] == old[name]]
        figure.animation_duration = 0
        for name in (*LAYERS, *_STYLES):
            if name not in sliding:
                self._update(name)
        if sliding:
            figure.animation_duration = _SLIDE
            for name in sliding:
                self._update(name)
        self.sensor.description = sketch.description

    def within(self, height: int) -> int:
        """The height to draw with just now, for a `make` that would like this one."""
        return min(height, _SHORT) if self.sensor.short else height

    def at(self, width: int) -> Sketch:
        """What it shows now, drawn for another width."""
        return self._make(width)

    def still(self) -> str:
        return f"<div>{plain(self.sketch.svg())}</div>" if self.sketch.height else ""

    def drop(self) -> None:
        """Let whatever has the color "newest" fall into its place."""
        self.sensor.drops += 1

    def _update(self, name: str) -> None:
        if name in self._words:
            words = (each for each in self.sketch.words if each.style == name)
            self._words[name].draw(Label(x, -y, text, color) for x, y, text, color, _ in words)
        else:
            self._layers[name].draw(self.sketch.shapes[name], downward=True)


class Histograms(Plot):
    def draw(
        self,
        rows: Sequence[HistogramRow],
        title: str,
        truth: float | None = None,
        marks: Sequence[Reference] = (),
        axis: Axis | None = None,
        room: int = 400,
    ) -> None:
        """`title` names the axis. The rows share about `room` pixels of height."""
        sketch = partial(sketch_histograms, rows, title, truth, marks, axis)
        self.show(lambda width: sketch(self.within(room), width))


class XYPlot(Plot):
    def draw(self, *what: Any, slide: bool = True, height: int = 340, **how: Any) -> None:
        """Takes the arguments of `sketch_xy`, but for the width."""
        sketch: Callable[..., Sketch] = partial(sketch_xy, *what, **how)
        self.show(lambda width: sketch(height=self.within(height), width=width), slide)


def _forms(sketch: Sketch) -> dict[str, object]:
    forms: dict[str, object] = {
        layer: [(color, [part.shape for part in parts]) for color, parts in shapes.items()]
        for layer, shapes in sketch.shapes.items()
    }
    return forms | {style: sum(each.style == style for each in sketch.words) for style in _STYLES}
