"""How the initial plots of a finished survey were drawn: at random, by strata, or in units."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask, sets
from ..errors import InputError, brief, plural, whole
from ..estimators import RAO_BLACKWELL
from ..estimators.base import Estimator
from ..estimators.hansen_hurwitz import HansenHurwitz
from ..estimators.horvitz_thompson import HorvitzThompson
from ..estimators.initial_sample import InitialSample
from ..estimators.kernels.initial_units import InitialUnits, every_cell
from ..estimators.kernels.missing import EqualChances, SimpleRandomDraws
from ..estimators.raj import Raj
from ..population.condition import meets
from ..population.layouts import Partition, check_layout
from ..population.networks import Networks
from ..population.reading.ambiguity import Log, listed
from .analysis import Analysis
from .checks import MAX_INITIAL, named
from .scattered import Scattered

_UNBIASED: tuple[type[Estimator], ...] = (InitialSample, HansenHurwitz, HorvitzThompson)


@dataclass
class Listed:
    """The plots that have a count. With `sparse`, empty ones may have been left out."""

    positions: Floats
    y: Floats
    initial: Mask
    ground: Scattered
    threshold: float
    sparse: bool
    cells: int
    log: Log

    @property
    def hot(self) -> Mask:
        return meets(self.y, self.threshold)

    def networks(self, unlisted: int) -> Networks:
        """With that many empty plots added at the end."""
        if self.cells < (covered := len(self.y) + unlisted):
            raise InputError(
                f"cells={self.cells}, but the survey alone covers {plural(covered, 'plot')}. "
                "Give the number of plots that the whole study area would hold."
            )
        y = np.append(self.y, np.zeros(unlisted))
        return Networks(y, meets(y, self.threshold), self.ground)

    def unlisted(self, n: Any, marked: int, noun: str, where: str = "") -> int:
        """How many draws the file leaves out, if there were n in all."""
        n = marked if n is None else whole("n", n, 1, MAX_INITIAL)
        if n < marked or (n > marked and not (self.sparse and self.threshold > 0)):
            raise InputError(
                f"n={n}{where}, but the file marks {plural(marked, f'initial {noun}')}. n can be "
                "larger only if empty plots are not listed, and never smaller."
            )
        return n - marked


def simple(plots: Listed, n: Any, order: Floats | None) -> Analysis:
    """`order` numbers the initial plots as they were drawn."""
    marked = np.flatnonzero(plots.initial)
    extra = plots.unlisted(n, len(marked), "plot")
    networks, draws = plots.networks(extra), np.append(marked, len(plots.y) + np.arange(extra))
    kinds = _UNBIASED
    if order is not None:
        draws, kinds = draws[_as_drawn(order[marked], len(draws))], (*kinds, Raj)
    if plots.sparse:
        plots.log.note(
            "The Rao–Blackwell estimators need every plot, and empty ones are not listed."
        )
    else:
        kinds += RAO_BLACKWELL
    units = InitialUnits(networks, every_cell(len(networks.y)))
    drawing = SimpleRandomDraws((plots.cells,), (len(draws),))
    assumed = f"Assumes a simple random start, of {len(draws):,} plots among {plots.cells:,}."
    return Analysis(kinds, units, drawing, draws, plots.cells, assumed)


def _as_drawn(numbers: Floats, n: int) -> Ints:
    """The order of the draws. Empty plots that are not listed fill the gaps."""
    every = np.arange(1, n + 1)
    if len(np.intersect1d(numbers, every)) < len(numbers):
        raise InputError(
            f"The draw column must give each initial plot its own number from 1 to {n:,}. If this "
            "was a simple random start without replacement, correct that column or take it out. "
            "For strips or other primary units, give units=."
        )
    return np.argsort(np.concatenate([numbers, np.setdiff1d(every, numbers)]))


def stratified(plots: Listed, n: Any, labels: list[str], sizes: dict[str, int]) -> Analysis:
    spellings = {name.casefold(): name for name in sizes}
    labels = [name if name in sizes else spellings.get(name.casefold(), name) for name in labels]
    matter = plots.initial | plots.hot
    if len(unknown := np.flatnonzero(matter & ~np.isin(labels, list(sizes)))):
        raise InputError(
            f"The plot at {named(plots.positions[unknown[:1]])} is in stratum "
            f"{brief(labels[unknown[0]])}, but strata has only {listed(list(map(brief, sizes)))}. "
            "Each plot that is initial or meets the condition needs a stratum of known size."
        )
    if n is not None and not (isinstance(n, Mapping) and set(n) <= set(sizes)):
        raise InputError(f"n={brief(n)}, but with strata it needs a number for each, as they do.")
    marked, seen = Counter(np.array(labels)[plots.initial].tolist()), Counter(labels)
    extra: list[str] = []
    for name, size in sizes.items():
        more = plots.unlisted((n or {}).get(name), marked[name], "plot", f" in {brief(name)}")
        if not marked[name] + more:
            raise InputError(
                f"Stratum {brief(name)} has no initial plot, so nothing can be said of it. Take it "
                "out of strata, or if its empty plots are not listed, give absent='zero' and n."
            )
        if size < seen[name] + more:
            raise InputError(
                f"Stratum {brief(name)} is given {plural(size, 'plot')}, but the survey alone "
                f"covers {seen[name] + more:,} there. Give the number that it would hold in all."
            )
        extra += [name] * more
    networks = plots.networks(len(extra))
    # An edge plot that was not drawn counts for nothing, in whatever stratum.
    every = [name if name in sizes else next(iter(sizes)) for name in labels] + extra
    strata = Partition(np.ones((1, len(every)), bool), check_layout(every))
    draws = np.flatnonzero(np.append(plots.initial, np.ones(len(extra), bool)))
    draws = draws[np.argsort(strata.unit[draws], kind="stable")]
    names, quota = [every[i] for i in strata.first], np.bincount(strata.unit[draws]).tolist()
    drawing = EqualChances(tuple(sizes[name] for name in names), tuple(quota), strata=strata)
    parts = [f"{k:,} of {sizes[name]:,} in {name}" for name, k in zip(names, quota, strict=True)]
    assumed = f"Assumes a stratified random start: {listed(parts)}."
    units = InitialUnits(networks, every_cell(len(every)))
    return Analysis(_UNBIASED, units, drawing, draws, plots.cells, assumed, "draw in a stratum")


def in_units(plots: Listed, n: Any, labels: list[str], count: int) -> Analysis:
    drawn = Counter(np.array(labels)[plots.initial].tolist())
    if "" in drawn:
        raise InputError("Some initial plots name no unit. Give each the unit that it lies in.")
    extra = plots.unlisted(n, len(drawn), "unit")
    lone = [brief(name) for name, size in drawn.items() if size == 1]
    if lone and max(drawn.values()) > 2 and not plots.sparse:
        plots.log.warn(f"Only one initial plot lies in unit {listed(lone)}. Is its name mistyped?")
    # An added plot cannot lie in a unit that was drawn, so such a label says where it was found.
    lost = plots.hot & ~plots.initial & np.isin(labels, ["", *drawn])
    known: list[Any] = _along_strips(plots, labels, lost) if lost.any() else list(labels)
    known = [
        name if used else None for name, used in zip(known, plots.initial | plots.hot, strict=True)
    ]
    number = {name: i for i, name in enumerate(dict.fromkeys([*drawn, *known]))}
    if (seen := len(number.keys() - {None}) + extra) > count or count > plots.cells:
        raise InputError(
            f"units={count}, but the survey alone touches {plural(seen, 'unit')}, in an area of "
            f"{plots.cells:,} plots. Give the number of units into which the area is divided."
        )
    networks, empty = plots.networks(extra), len(number) + np.arange(extra)
    unit = np.append([number[name] for name in known], empty)
    cells = sets(unit, np.arange(len(unit)), (len(number) + extra, len(unit)))
    draws = np.append(np.arange(len(drawn)), empty)
    drawing = EqualChances((count,), (len(draws),))
    assumed = f"Assumes a simple random sample of {len(draws):,} of {count:,} primary units."
    units = InitialUnits(networks, cells)
    return Analysis(_UNBIASED, units, drawing, draws, plots.cells, assumed, "unit")


def _along_strips(plots: Listed, labels: list[str], lost: Mask) -> list[Any]:
    """Each plot's unit, if the drawn units are straight strips and so the others will be too."""
    flat = plots.ground.positions
    lines = np.round((flat - flat[0]) / plots.ground.cell_size).T.tolist()
    marked = np.flatnonzero(plots.initial).tolist()
    for line in lines:
        pairs = {(labels[i], line[i]) for i in marked}
        on_line = {place: name for name, place in pairs}
        straight = len(pairs) == len(dict(pairs)) == len(on_line) < len(marked)
        added = np.flatnonzero(plots.hot & ~plots.initial)
        if straight and not any(line[i] in on_line for i in added):
            plots.log.warn(
                f"No unit of their own is given for {plural(int(lost.sum()), 'added plot')}. The "
                "units were taken to be strips one plot wide, right across the study area."
            )
            return [on_line.get(place, place) for place in line]
    raise InputError(
        f"No unit of their own is given for the added plots at {named(plots.positions[lost])}. A "
        "network's chance of being found depends on every unit that it crosses, drawn or not, so "
        "name the unit in which each lies."
    )
