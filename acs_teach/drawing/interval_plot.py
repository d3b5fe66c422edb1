"""Many intervals side by side against the truth. A miss is marked on the side where it falls."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..inference.distribution import verdicts
from ..tables import number
from .axis import Axis
from .pieces import rectangles, segments
from .sketch import Sketch, arrowhead, discs, text_width

_MARGIN = 50  # pixels above and below the axis: for arrowheads, crosses and their count


class Spans(NamedTuple):
    """Estimates with their intervals. The ends are nan where there is no interval."""

    mean: Floats
    low: Floats
    high: Floats


def _axis(spans: Spans, truth: float) -> Axis:
    """All of every interval, unless a few long ones would squash the rest."""
    usual = np.nanquantile(np.fmax(spans.high, spans.mean), 0.9)
    reach = max(1.5 * usual, 4 * truth)
    top = min(np.nanmax([spans.mean, spans.high]), reach)
    return Axis.covering(1.2 * truth, top, max(np.nanmin([spans.mean, spans.low]), -reach / 2))


def sketch_intervals(spans: Spans, truth: float, color: str, height: int, width: int) -> Sketch:
    sketch, axis, verdict = Sketch(width, height), _axis(spans, truth), verdicts(*spans[1:], truth)
    left = max(map(text_width, axis.labels)) + 12
    right = width - max(text_width("truth"), text_width(number(truth))) - 8
    top, bottom, step = _MARGIN, height - _MARGIN, (right - left) / len(verdict)
    x = left + step * (np.arange(len(verdict)) + 0.5)

    def y(values: Floats | float) -> Floats:
        return bottom - axis.place(values).clip(0, 1) * (bottom - top)

    ticks = np.round(y(np.array(axis.ticks))) + 0.5
    sketch.add("rule", "grid", segments(left, ticks, right, ticks))
    sketch.add("rule", "border", segments(left, y(0), right, y(0)))
    for at, text in zip(ticks.tolist(), axis.labels, strict=True):
        sketch.label(text, [(left - 8, at, "end")], "muted")
    level = float(y(truth))
    sketch.add("dashed", "ink", segments(left, level, right + 3, level))
    sketch.write(right + 7, level - 8, "truth", style="start")
    sketch.write(right + 7, level + 9, number(truth), style="start")

    half, radius = min(step / 4, 1.5), min(0.45 * step, 3.5)
    seen = spans.mean <= axis.high
    for chosen, shade in ((verdict == 0, color), (np.isin(verdict, (1, 2)), "bad")):
        ends = y(spans.high[chosen]), y(spans.low[chosen])
        sketch.add("solid", shade, rectangles(x[chosen] - half, x[chosen] + half, *ends))
        sketch.add("top", shade, discs(x[chosen & seen], y(spans.mean[chosen & seen]), radius))
    none = verdict == 3
    sketch.add("thin", "muted", discs(x[none], y(spans.mean[none]), radius))

    said = [f"{len(x)} intervals against the true mean, {number(truth)}"]
    sides = (
        (
            "too high",
            verdict == 2,
            spans.high,
            np.fmax(spans.high, spans.mean) > axis.high,
            top,
            -1,
        ),
        ("too low", verdict == 1, spans.low, spans.low < axis.low, bottom, 1),
    )
    for name, missed, ends_at, cut, edge, way in sides:
        arm, middle = min(0.4 * step, 4), edge + way * 21
        for slant in (arm, -arm):
            cross = segments(x[missed] - arm, middle - slant, x[missed] + arm, middle + slant)
            sketch.add("thin", "bad", cross)
        count = int(missed.sum())
        text = f"× {count} {name}" if count else f"none {name}"
        sketch.write(left, edge + way * 39, text, "bad" if count else "muted", "bold")
        said.append(text.removeprefix("× "))
        for i in np.flatnonzero(cut):
            shade = {0: color, 3: "muted"}.get(verdict[i], "bad")
            sketch.add("top", shade, arrowhead(x[i], edge + way * 11, 0, way * 11))
        if (cut := cut & ~none).any():
            farthest = number(ends_at[cut].max() if way < 0 else ends_at[cut].min(), 3)
            text = f"{int(cut.sum())} cut off, to {farthest}"
            sketch.write(width, edge + way * 39, f"{'▲' if way < 0 else '▼'} {text}", style="end")
            said.append(text)
    sketch.description = "; ".join(said) + "."
    return sketch
