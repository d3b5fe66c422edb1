"""Lab 1: neighbors, growth and networks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from numbers import Integral
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Cell
from ...designs import SimpleRandom
from ...drawing.grid_view import GridView
from ...drawing.shapes import mask_of
from ...errors import OwnCodeError, brief, plural
from ...estimators.own_code import check_returned
from ...population.grid import Population
from .assignment import Assignment, Pictures, Slip, Slips

# Counts, and a threshold. They have counts at the threshold, occupied edge cells, networks that
# touch at a corner, networks on opposite borders, and one that bends back on itself.
_GRIDS = (
    ([[0, 2, 9, 7, 8, 1]], 5),
    ([[0, 6, 0], [7, 1, 3]], 3),
    ([[4, 0, 2], [0, 1, 0], [2, 0, 0]], 1),
    ([[8, 2, 0, 6], [5, 0, 7, 1], [0, 3, 9, 0]], 5),
    ([[0, 1, 0, 0, 3], [4, 0, 6, 1, 0], [2, 0, 2, 0, 0], [5, 3, 9, 0, 7]], 2),
)
_ROOK = ((-1, 0), (0, -1), (0, 1), (1, 0))
_CORNERS = ((-1, -1), (-1, 1), (1, -1), (1, 1))
_WRAPS = Slip(
    "wraps around the grid",
    "To numpy, index −1 is the last row or column, so there is no error to warn you. "
    "Keep a neighbor only if `0 <= row < rows` and `0 <= column < columns`.",
)
_BEYOND = Slip("runs off the grid", "The last row is `rows - 1`, and so for columns.")
_REPEATS = Slip("lists a cell twice", "A cell counts once. A `set` sees to that.")
_STEPPING = {
    "diagonal": Slip(
        "takes diagonal neighbors",
        "Cells that touch only at a corner are not neighbors here. Step up, down, left and right.",
    ),
    "wraps": _WRAPS,
    "torus": _WRAPS._replace(cure="The grid has borders. Drop a step that leaves it."),
    "first": Slip("never steps into row 0 or column 0", "They are in the grid: `0 <= row`."),
    "last": Slip("never steps into the last row or column", "`row < rows` is enough."),
    "forward": Slip("steps only down and right", "Step up and left too."),
}
_SEARCHING = _STEPPING | {
    "strict": Slip(
        "uses > where the condition has ≥", "A count that equals the threshold meets the condition."
    ),
    "occupied": Slip("ignores the threshold", "Compare each count with `threshold`, not with 0."),
    "one wave": Slip(
        "stops after one wave",
        "A neighbor that meets the condition brings in its own neighbors, and so on. "
        "Keep a list of cells still to look at, and go on until it is empty.",
    ),
    "no search": Slip(
        "never searches", "A drawn cell that meets the condition must bring in its neighbors."
    ),
    "always starts": Slip(
        "searches around a drawn cell that fails the condition",
        "Test a drawn cell as you test any other. If it fails, the crew walks on.",
    ),
}
_FINDING = _SEARCHING | {
    "cluster": Slip(
        "counts edge cells as part of the network",
        "That is the cluster. A network holds only the cells that meet the condition.",
    ),
    "drops": Slip(
        "leaves out a drawn cell that fails the condition",
        "Such a cell is a network by itself, of one cell.",
    ),
    "everywhere": Slip(
        "takes every cell that meets the condition, connected or not",
        "A network holds only those that can be reached from one another, step by step.",
    ),
}


class Begun(NamedTuple):
    """A grid, and the cells that were drawn."""

    counts: list[list[int]]
    threshold: int
    start: tuple[Cell, ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.counts), len(self.counts[0])

    def holds(self, cell: Cell) -> bool:
        return 0 <= cell[0] < self.shape[0] and 0 <= cell[1] < self.shape[1]

    def meets(self, cell: Cell, slips: Slips = ()) -> bool:
        count = self.counts[cell[0]][cell[1]]
        if "occupied" in slips:
            return count > 0
        return count > self.threshold if "strict" in slips else count >= self.threshold


def _around(cell: Cell, shape: tuple[int, int], slips: Slips) -> list[Cell]:
    rows, columns = shape
    steps = [*_ROOK, *(_CORNERS if "diagonal" in slips else ())]
    cells = [(cell[0] + r, cell[1] + c) for r, c in steps if "forward" not in slips or r + c > 0]
    low = -1 if "wraps" in slips or "torus" in slips else 1 if "first" in slips else 0
    over = 1 if "torus" in slips else -1 if "last" in slips else 0
    kept = ((r, c) for r, c in cells if low <= r < rows + over and low <= c < columns + over)
    return [(r % rows, c % columns) for r, c in kept]


def _grown(case: Begun, start: Iterable[Cell], slips: Slips) -> set[Cell]:
    seen = set(start)
    anyway = "always starts" in slips or "never stops" in slips
    wave = {cell for cell in seen if case.meets(cell, slips) or anyway}
    while wave and "no search" not in slips:
        new = {other for cell in wave for other in _around(cell, case.shape, slips)} - seen
        seen |= new
        wave = {cell for cell in new if case.meets(cell, slips) or "never stops" in slips}
        if "one wave" in slips:
            break
    return seen


def _network(case: Begun, cell: Cell, slips: Slips) -> tuple[Cell, ...]:
    if "drops" in slips and not case.meets(cell, slips):
        return ()
    seen = _grown(case, [cell], slips)
    if "everywhere" in slips and case.meets(cell, slips):
        seen = {(r, c) for r, c in np.ndindex(case.shape)}
    return tuple(sorted(c for c in seen if c == cell or case.meets(c, slips) or "cluster" in slips))


@cache
def _begun(most: int) -> list[Begun]:
    cases = [
        Begun(counts, threshold, start)
        for counts, threshold in _GRIDS
        for n in range(1, most + 1)
        for start in combinations([(r, c) for r, c in np.ndindex(np.shape(counts))], n)
    ]
    return sorted(
        cases, key=lambda c: (np.size(c.counts), len(c.start), len(_grown(c, c.start, ())))
    )


def _is_cell(value: Any) -> bool:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    pair = isinstance(value, tuple | list) and len(value) == 2
    return pair and all(isinstance(each, Integral) for each in value)


def _listed(value: Any, needed: str) -> list[Any]:
    check_returned(value)
    if isinstance(value, np.ndarray) and value.dtype == bool:
        cure = "`{(r, c) for r, c in np.argwhere(grid)}` makes one."
        raise OwnCodeError(f"It returned True and False, where {needed} is needed. {cure}")
    is_array = isinstance(value, np.ndarray) and value.ndim > 0
    if not (is_array or isinstance(value, set | frozenset | list | tuple)):
        raise OwnCodeError(f"It returned {brief(value)}, where {needed} is needed.")
    return list(value)


def _cells(value: Any, needed: str = "a set of (row, column) cells") -> tuple[Cell, ...]:
    cells = _listed(value, needed)
    for each in cells:
        if not _is_cell(each):
            raise OwnCodeError(
                f"It returned {brief(value)}, where {needed} is needed: {brief(each)} is not a "
                "cell. A set of one cell is written `{cell}`, and not `set(cell)`."
            )
    return tuple(sorted((int(row), int(column)) for row, column in cells))


def _as_set(cells: Sequence[Cell]) -> str:
    return "{" + ", ".join(map(str, cells[:40])) + (", …}" if cells[40:] else "}")


class OnCells(Assignment[Begun]):
    """A function that gives cells."""

    draws: ClassVar[int] = 1
    advice: ClassVar = {
        IndexError: "A step has left the grid. Look only at the cells that `neighbors` gives.",
        RecursionError: "Do two neighbors keep calling each other? Skip a cell that is seen.",
    }

    def cases(self) -> Sequence[Begun]:
        return _begun(self.draws)

    def scope(self) -> str:
        what = "cells of" if self.draws == 1 else "samples of one or two draws from"
        return f"all {len(self.cases())} {what} {len(_GRIDS)} small grids"

    def posed(self, case: Begun) -> str:
        start = f"{self.parameters[1]} = {self.arguments(case)[1]}"
        return f"`counts = np.array({case.counts})`, `{start}` and `threshold = {case.threshold}`"

    def arguments(self, case: Begun) -> tuple[Any, ...]:
        start = case.start[0] if self.draws == 1 else list(case.start)
        return np.array(case.counts), start, case.threshold

    def read(self, value: Any) -> Any:
        return _cells(value)

    def same(self, a: Any, b: Any) -> bool:
        return a == b

    def written(self, value: Any) -> str:
        return f"{plural(len(value), 'cell')}: {_as_set(value)}"

    def flat(self, value: Any) -> list[Cell]:
        return list(value)

    def guess(self, case: Begun, theirs: Any, call: Callable[..., Any]) -> Slip | None:
        cells = self.flat(theirs)
        if any(min(cell) < 0 for cell in cells):
            return _WRAPS
        if not all(map(case.holds, cells)):
            return _BEYOND
        return _REPEATS if len(set(cells)) < len(cells) else None

    def pictures(self, case: Begun, theirs: Any) -> Pictures:
        right = self.answer(case)
        if theirs is None:
            return [("The right answer", self.view(case, right))]
        mine, needed = set(self.flat(theirs)), set(self.flat(right))
        extra = {cell for cell in mine - needed if case.holds(cell)}
        return [
            ("Yours", _lit(self.view(case, theirs), extra, "should not be there")),
            ("Right", _lit(self.view(case, right), needed - mine, "missing from yours")),
        ]

    def view(self, case: Begun, value: Any) -> GridView:
        """By default, `value` is the cells of a network."""
        return _with_networks(case, [value])


def _lit(view: GridView, cells: set[Cell], meaning: str) -> GridView:
    return replace(view, lit=sorted(cells), words={"lit": meaning}) if cells else view


def _with_networks(case: Begun, networks: Sequence[Sequence[Cell]]) -> GridView:
    labels = np.full(case.shape, -1)
    for label, cells in enumerate(networks):
        for cell in filter(case.holds, cells):
            labels[cell] = label
    grid = Population(case.counts)
    return GridView(grid, view="numbers", initial=case.start, networks=labels, caption="")


class Neighbors(OnCells):
    parameters, noun = ("cell", "shape"), "case"
    advice: ClassVar = {}
    slips: ClassVar = _STEPPING | {
        "itself": Slip("counts a cell as its own neighbor", "Leave out the step (0, 0)."),
        "swapped": Slip("mixes up rows and columns", "`shape` is (rows, columns), in that order."),
    }

    def arguments(self, case: Begun) -> tuple[Any, ...]:
        return case.start[0], case.shape

    def posed(self, case: Begun) -> str:
        return f"`cell = {case.start[0]}` and `shape = {case.shape}`"

    def answer(self, case: Begun, slips: Slips = ()) -> Any:
        shape = case.shape[::-1] if "swapped" in slips else case.shape
        own = case.start if "itself" in slips else ()
        return tuple(sorted([*_around(case.start[0], shape, slips), *own]))

    def view(self, case: Begun, value: Any) -> GridView:
        blank, cells = Population(np.zeros(case.shape)), [*filter(case.holds, value)]
        caption = "The cell is framed, and its neighbors are outlined."
        return GridView(blank, initial=case.start, groups=[cells], caption=caption)


class Grow(OnCells):
    parameters, draws = ("counts", "start", "threshold"), 2
    slips: ClassVar = _SEARCHING | {
        "no edges": Slip(
            "leaves out the edge cells",
            "The crew must count a neighbor to learn that it fails. So add every neighbor, and "
            "use the condition only to decide whether to go on from it.",
        ),
        "drops": Slip(
            "leaves out a drawn cell that fails the condition",
            "Every drawn cell is observed, whatever it holds.",
        ),
        "never stops": Slip(
            "searches on from the edge cells",
            "Only a cell that meets the condition brings in its neighbors.",
        ),
        "one start": Slip("grows from only one of the drawn cells", "Start from all of `start`."),
    }

    def answer(self, case: Begun, slips: Slips = ()) -> Any:
        start = case.start[:1] if "one start" in slips else case.start
        start = tuple(cell for cell in start if case.meets(cell, slips) or "drops" not in slips)
        seen = _grown(case, start, slips)
        if "no edges" in slips:
            seen = {cell for cell in seen if cell in start or case.meets(cell, slips)}
        return tuple(sorted(seen))

    def view(self, case: Begun, value: Any) -> GridView:
        grid = Population(case.counts)
        if value == self.answer(case):
            design = SimpleRandom(len(case.start), threshold=case.threshold)
            return GridView(design.sample(grid, case.start), truth=grid, view="numbers", caption="")
        seen = mask_of([*filter(case.holds, value)], case.shape)
        return GridView(grid, seen, grid, view="numbers", initial=case.start, caption="")


class NetworkOf(OnCells):
    parameters, noun = ("counts", "cell", "threshold"), "case"
    slips: ClassVar = _FINDING

    def answer(self, case: Begun, slips: Slips = ()) -> Any:
        return _network(case, case.start[0], slips)


class NetworksHit(OnCells):
    parameters, draws = ("counts", "start", "threshold"), 2
    slips: ClassVar = _FINDING | {
        "twice": Slip(
            "counts a network twice",
            "Two draws fell in one network. Add a network only if it is not in your list yet.",
        ),
        "edges": Slip(
            "counts an edge cell that was not drawn",
            "The crew saw it, but no draw hit it. Go through `start`, and not all observed cells.",
        ),
        "merged": Slip(
            "runs different networks together", "Keep a separate set of cells for each network."
        ),
    }

    def answer(self, case: Begun, slips: Slips = ()) -> Any:
        cells = _grown(case, case.start, slips) if "edges" in slips else case.start
        found = [network for cell in cells if (network := _network(case, cell, slips))]
        if "merged" in slips and found:
            found = [tuple(sorted(set(self.flat(found))))]
        return tuple(sorted(found if "twice" in slips else set(found)))

    def read(self, value: Any) -> Any:
        needed = "a list that holds a set of cells for each network"
        networks = _listed(value, needed)
        if any(map(_is_cell, networks)):
            raise OwnCodeError(f"It returned cells, {brief(value)}, where {needed} is needed.")
        return tuple(sorted(filter(None, (_cells(each, needed) for each in networks))))

    def flat(self, value: Any) -> list[Cell]:
        return [cell for network in value for cell in network]

    def written(self, value: Any) -> str:
        return f"{plural(len(value), 'network')}: {', '.join(map(_as_set, value[:10]))}"

    def view(self, case: Begun, value: Any) -> GridView:
        return _with_networks(case, value)
