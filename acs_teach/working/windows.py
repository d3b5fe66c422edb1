"""The working when the condition is on a window."""

from ..arrays import Floats, Ints, Sets, set_sizes
from ..estimators.kernels.missing import hit_chance
from ..estimators.windows import Windows, WindowsHansenHurwitz, WindowsHorvitzThompson
from .averages import expanded, shares
from .horvitz_thompson import chance_step, hit_by, total_step, variance_steps
from .steps import Namer, Paragraph, Taken, explain

_ALWAYS = (
    "A network's y* is the total of the cells in its hot windows, and any draw within twice "
    "the radius finds it. Every other cell stands alone, found by a draw in its window."
)
_STANDARD = (
    "A network's y* is the total of the cells in its hot windows. A cell that a window that is not "
    "hot could also count gives up the share ρ, so that it is not counted twice. A cell found by "
    "itself counts in full, and m is the size of its window."
)


def _targets(windows: Windows, n: int) -> tuple[Floats, Sets, Ints]:
    (values, triggers), count = windows.targets(n), windows.networks.count
    m = set_sizes(triggers)
    if not windows.always:
        # ρ is not always known for a cell found by itself, but it cancels from y·ρ/π.
        values[count:], m[count:] = windows.networks.y[windows.occupied], windows.parts[0]
    return values, triggers, m


def _namer(windows: Windows, taken: Taken) -> Namer:
    cells, count = windows.occupied, windows.networks.count
    return lambda k: taken.network(k, 0) if k < count else taken.network(-1, cells[k - count])


@explain.register
def _(hh: WindowsHansenHurwitz, taken: Taken) -> list[Paragraph]:
    each = shares(*_targets(hh.units, 1), taken, _namer(hh.units, taken))
    return [Paragraph(_ALWAYS if hh.units.always else _STANDARD), each, expanded(hh, taken, "w")]


@explain.register
def _(ht: WindowsHorvitzThompson, taken: Taken) -> list[Paragraph]:
    (values, triggers, m), name = _targets(ht.units, len(taken.draws)), _namer(ht.units, taken)
    hit = hit_by(values, triggers, taken.draws)
    pi = hit_chance(ht.drawing.log_miss(hit, m[hit]))
    return [
        Paragraph(_ALWAYS if ht.units.always else _STANDARD),
        chance_step(ht.drawing, taken.noun),
        total_step([*map(name, hit)], values[hit], m[hit], pi),
        *variance_steps(ht, taken, name),
    ]
