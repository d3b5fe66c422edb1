"""The lab's two pictures: efficiency against a setting, and the networks that it makes."""

from __future__ import annotations

import ipywidgets as w
import numpy as np

from ...arrays import Floats
from ...errors import plural
from ...estimators import LABELS
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...estimators.horvitz_thompson import HorvitzThompson
from ...population.grid import Population
from ...population.networks import Networks
from ...tables import number
from ..common import html, styled
from . import shapes
from .marks import Canvas, Label, rectangles, segments

NAMES = (HansenHurwitz.name, HorvitzThompson.name)
_TICKS = np.array([0.01, 0.03, 0.1, 0.25, 0.5, 0.7, 1, 1.4, 2, 4, 10, 30, 100])
_HEIGHT = 190


class EfficiencyPlot(w.Box):
    """A log axis, so that twice as good and twice as bad are equally far from 1."""

    def __init__(self) -> None:
        self._canvas = canvas = Canvas(left=38, right=58, top=8, bottom=40)
        self._band = canvas.fills("tint")
        self._guides = canvas.strokes(1, "line", "ink")
        self._lines = [
            canvas.strokes(2.2, name, style=style)
            for name, style in zip(NAMES, ("dashed", "solid"), strict=True)
        ]
        self._dots = canvas.fills(*NAMES)
        self._ticks, self._texts = canvas.labels(11.5, "end", x_offset=-6), canvas.labels(11.5)
        self._names = canvas.labels(12, "start", True, x_offset=4)
        canvas.figure.layout.height = f"{_HEIGHT + 48}px"
        self._heading = html()
        super().__init__(
            (self._heading, styled(canvas.figure, "acs-plot")), _dom_classes=("acs-column",)
        )

    def draw(self, labels: list[str], scores: Floats, here: int, title: str, basis: str) -> None:
        """`scores` has a row for each of `NAMES`, with nan where there is no value."""
        count, scores = len(labels), np.clip(scores, _TICKS[0], _TICKS[-1])
        known = np.append(scores[~np.isnan(scores)], (0.7, 1.4))
        low, high = _TICKS[known.min() >= _TICKS][-1], _TICKS[known.max() <= _TICKS][0]

        def place(values: Floats) -> Floats:
            return np.log(values / low) / np.log(high / low)

        ticks = _TICKS[(low <= _TICKS) & (high >= _TICKS)]
        if high / low > 12:
            ticks = ticks[~np.isin(ticks, (0.7, 1.4))]
        x, y, one = np.arange(count) + 0.5, place(scores), place(np.ones(1))
        self._canvas.span((0, count), (0, 1))
        self._band.draw(rectangles(here, here + 1, 0, 1))
        self._guides.draw(
            segments(0, place(ticks), count, place(ticks)), segments(0, one, count, one)
        )
        for line, heights in zip(self._lines, y, strict=True):
            line.draw(np.column_stack([x, heights])[None])
        wide, tall = count / 150, 3.5 / _HEIGHT
        self._dots.draw(*(rectangles(x - wide, x + wide, h - tall, h + tall) for h in y))
        self._ticks.draw(
            Label(0, h, number(v), "muted") for h, v in zip(place(ticks), ticks, strict=True)
        )
        texts = [
            Label(at, -11 / _HEIGHT, label, "muted") for at, label in zip(x, labels, strict=True)
        ]
        self._texts.draw([*texts, Label(count / 2, -30 / _HEIGHT, title, "muted")])
        ends = np.array([np.append(one, h[~np.isnan(h)])[-1] for h in y])
        # The two lines often end together, and their names must not.
        ends += (
            np.array([-1, 1])
            * (1 if ends[1] >= ends[0] else -1)
            * max(0, 15 / _HEIGHT - np.ptp(ends))
            / 2
        )
        self._names.draw(
            Label(count, h, LABELS[name], name) for name, h in zip(NAMES, ends, strict=True)
        )
        self._heading.value = (
            f'<p class="acs-heading">Efficiency at equal {basis} '
            "<small>above 1, adaptive sampling wins</small></p>"
        )


class NetworkMap(w.Box):
    def __init__(self) -> None:
        self._canvas = canvas = Canvas()
        self._fills = canvas.fills("unseen", "seen", "network-0")
        self._lines = canvas.strokes(1, "lattice", "outline")
        self._caption = html("", "acs-legend")
        super().__init__((canvas.figure, self._caption), _dom_classes=("acs-column",))

    def draw(self, networks: Networks, population: Population) -> None:
        shape = rows, columns = population.shape
        near = np.zeros(shape, bool)
        near.flat[networks.clusters[: networks.count].indices] = True
        side = min(280 / rows, 340 / columns, 40)
        layout = self._canvas.figure.layout
        layout.width, layout.height = f"{side * columns:.0f}px", f"{side * rows:.0f}px"
        self._canvas.span((0, columns), (-rows, 0))
        self._fills.draw(
            *map(shapes.areas, (population.inside, near, networks.meets.reshape(shape)))
        )
        outlines = shapes.borders(np.where(networks.meets, networks.label, -1).reshape(shape))
        self._lines.draw(shapes.lattice(*shape)[: None if side >= 7 else 0], outlines)
        self._caption.value = (
            f'<span><i class="acs-key-added"></i>{plural(networks.count, "network")}, '
            f"{plural(len(networks.hot), 'cell')}</span>"
            '<span><i class="acs-key-seen"></i>'
            f"{plural(int(near.sum()) - len(networks.hot), 'edge cell')}</span>"
        )
