"""Which rows a panel of distributions shows: the design's, its rival's, and a pinned design's."""

from collections.abc import Sequence
from typing import NamedTuple

from ...designs import Design
from ...designs.rule import check_fit, measured_names
from ...errors import InputError
from ...estimators import label_of
from ...estimators.hansen_hurwitz import HansenHurwitz
from ...estimators.horvitz_thompson import HorvitzThompson
from ...estimators.initial_sample import InitialSample
from ...estimators.murthy import Murthy
from ...estimators.own import plain_name
from ...inference.sample_space import SIZE
from ...population.grid import Population
from ...population.measure import measure_of
from ..design_form import in_words
from .sampling import LongRun, LongRuns, Source

RIVAL = "no search"
_LIKED = (HorvitzThompson.name, Murthy.name, HansenHurwitz.name)


class Contender(NamedTuple):
    """One row: an estimator, or the size, under a design. `role` is "own", "rival" or "pinned"."""

    run: LongRun
    name: str
    role: str = "own"
    group: str = ""

    @property
    def source(self) -> Source:
        return self.run.source(self.name)

    @property
    def sources(self) -> list[Source]:
        """All that its row is drawn from."""
        rough_size = self.run.cells(self.name).error
        return [self.source, self.run.source(SIZE)] if rough_size else [self.source]

    @property
    def title(self) -> str:
        if self.role == "rival":
            return RIVAL
        if self.name == SIZE:
            return "final size"
        return f"{self.name} ratio" if self._is_ratio else label_of(self.name)

    @property
    def _is_ratio(self) -> bool:
        return measure_of(self.run.space.population).to is not None

    @property
    def color(self) -> str:
        return "rival" if self.role == "rival" else plain_name(self.name)

    @property
    def called(self) -> str:
        """Its name in a sentence."""
        name = f"the {self.title}" if self.name == SIZE or self._is_ratio else self.name
        if self.role == "pinned":
            return f"the pinned {name.removeprefix('the ')}"
        return "the survey with no search" if self.role == "rival" else name


def misfit(pinned: Design | None, population: Population) -> str:
    """Why a pinned design cannot be shown on this population, if it cannot."""
    try:
        if pinned:
            check_fit(pinned, population)
            measured_names(pinned, None, measure_of(population))
    except InputError as error:
        return f"The pinned design does not fit this population: {error}"
    return ""


def contenders(
    runs: LongRuns, own: LongRun, names: Sequence[str], rival: bool, pinned: Design | None
) -> list[Contender]:
    population, group, rows = own.space.population, "", []
    if pinned == own.design:
        group = f"Pinned · {_named(own.design, own.design)}"
    elif pinned and not misfit(pinned, population):
        # Two designs share the room, so each keeps only its chief estimators.
        names = names if len(names) <= 3 else _chief(own, names, 2)
        run, heading = runs.get(pinned, population), f"Pinned · {_named(pinned, own.design)}"
        rows = [Contender(run, name, "pinned", heading) for name in _to_match(run, names)]
        group = f"Now · {_named(own.design, pinned)}"
    rows += [Contender(own, name, "own", group) for name in names]
    if rival:
        rows.append(Contender(runs.rival(own), InitialSample.name, "rival", group))
    return rows


def _chief(run: LongRun, names: Sequence[str], most: int) -> list[str]:
    """In their given order. Unbiased estimators come first for a place."""
    order = [*(name for name in _LIKED if name in names), *names]
    best = sorted(dict.fromkeys(order), key=lambda name: bool(run.space[name].bias))[:most]
    return [name for name in names if name in best]


def _to_match(run: LongRun, names: Sequence[str]) -> list[str]:
    """Up to two of the same estimators. A design is never judged by biased ones alone."""
    if SIZE in names:
        return [SIZE]
    shared = _chief(run, [name for name in names if name in run.space.names], 2)
    if any(not run.space[name].bias for name in shared):
        return shared
    return [*_chief(run, run.space.names, 1), *_chief(run, shared, 1)]


def sizes(design: Design) -> str:
    """Its counts, as in "n = 10"."""
    counts = [c.name for c in design.controls if c.kind in ("count", "counts", "limit")]
    return ", ".join(f"{name} = {v}" for name in counts if (v := getattr(design, name)) is not None)


def _named(design: Design, other: Design) -> str:
    """Its kind and size, and whatever else sets it apart from the other."""
    parts = [design.title, sizes(design)]
    for control in design.controls:
        value = getattr(design, control.name)
        usual = None if control.kind == "layout" else control.start
        if control.kind in ("count", "counts", "limit") or value == getattr(
            other, control.name, usual
        ):
            continue
        if control.kind == "flag":
            parts.append(f"{control.label.lower()}: {'yes' if value else 'no'}")
        else:
            text = in_words(control, value)
            parts.append(text if control.kind == "layout" else f"{control.label.lower()} {text}")
    return ", ".join(filter(None, parts))


def budgets(rows: Sequence[Contender]) -> list[int]:
    """The limits that the rows' designs set on the final size."""
    return sorted({limit for row in rows if (limit := getattr(row.run.design, "limit", None))})
