"""The working when the condition is on a window."""

import numpy as np

from ..arrays import Floats, Ints, Sets, members, set_sizes
from ..estimators.kernels.missing import hit_chance
from ..estimators.windows import Windows, WindowsHansenHurwitz, WindowsHorvitzThompson
from ..tables import Table
from .averages import expanded, shares
from .horvitz_thompson import hit_by, variance_steps
from .steps import Namer, Paragraph, Taken, added_up, explain, num

_ALWAYS = (
    "A network's y* is the plain total of the cells in its hot windows, and any draw within twice "
    "the radius finds it. Every other cell is counted by itself, through a draw in its window."
)
_STANDARD = (
    "Each count y lies in several windows: a in all, of which h are hot. The network of those hot "
    "windows takes a share of y, and its y* adds up such shares. If a drawn window is not hot, "
    "each count in it stands by itself, with y* = y and m = a."
)
_MOST_ROWS = 30


def _targets(windows: Windows, n: int) -> tuple[Floats, Sets, Ints]:
    (values, triggers), count = windows.targets(n), windows.networks.count
    m = set_sizes(triggers)
    if not windows.always:
        # A cell's own share is not always known, but it cancels from y × share / π.
        values[count:], m[count:] = windows.networks.y[windows.occupied], windows.parts[0]
    return values, triggers, m


def _namer(windows: Windows, taken: Taken) -> Namer:
    cells, count = windows.occupied, windows.networks.count
    return lambda k: taken.network(k, 0) if k < count else taken.network(-1, cells[k - count])


def _sharing(windows: Windows, n: int, taken: Taken) -> Paragraph:
    """How each network that was found comes by its y*, when shares are worked out for n draws."""
    if windows.always:
        return Paragraph(_ALWAYS)
    (values, triggers), count = windows.targets(n), windows.networks.count
    (a, cold, counted), y = windows.parts, windows.networks.y[windows.occupied]
    h, parts, name = a - set_sizes(cold), y - values[count:], _namer(windows, taken)
    lines, rows = [], []
    for network in (k for k in hit_by(values, triggers, taken.draws) if k < count):
        cells = np.sort(members(counted, np.array([network]))[1])
        terms = (f"{num(y[u] * h[u])}/{a[u]}" if n == 1 else num(parts[u]) for u in cells)
        lines.append(f"y* of {name(network)} = {added_up(terms)} = {num(values[network])}")
        rows += [(name(count + u), y[u], int(h[u]), int(a[u]), parts[u] / y[u]) for u in cells]
    if not rows:
        return Paragraph(_STANDARD)
    if n == 1:
        return Paragraph(_STANDARD, ("y* = Σ y h/a", *lines))
    text = (
        " With one draw the share is h/a. With several, it is the chance that only hot windows "
        "show the cell, given that a drawn window does."
    )
    share = "share = 1 − π(a − h) / π(a), where π(m) = 1 − (1 − m/N)ⁿ"
    table = Table(("in a hot window", "y", "h", "a", "share"), rows)
    return Paragraph(_STANDARD + text, (share, *lines), table if len(rows) <= _MOST_ROWS else None)


@explain.register
def _(hh: WindowsHansenHurwitz, taken: Taken) -> list[Paragraph]:
    each = shares(*_targets(hh.units, 1), taken, _namer(hh.units, taken))
    return [_sharing(hh.units, 1, taken), each, expanded(hh, taken, "w")]


@explain.register
def _(ht: WindowsHorvitzThompson, taken: Taken) -> list[Paragraph]:
    n, name = len(taken.draws), _namer(ht.units, taken)
    values, triggers, m = _targets(ht.units, n)
    hit = hit_by(values, triggers, taken.draws)
    y, pi = values[hit], hit_chance(ht.drawing.log_miss(hit, m[hit]))
    rows = list(zip(map(name, hit), y, m[hit].tolist(), pi, y / pi, strict=True))
    terms = added_up(f"{num(each)}/{num(p)}" for each, p in zip(y, pi, strict=True))
    chance = "π = m/N, with" if n == 1 else f"π = 1 − (1 − m/N)ⁿ, with n = {n} and"
    total = Paragraph(
        "Divide each y* by π, the chance of drawing any of the m cells that lead to it. Count it "
        "once, however many draws found it.",
        (f"{chance} N = {ht.units.area:,}", f"total = Σ y*/π = {terms} = {num((y / pi).sum())}"),
        Table(("found", "y*", "m", "π", "y*/π"), rows) if rows else None,
    )
    return [_sharing(ht.units, n, taken), total, *variance_steps(ht, taken, name)]
