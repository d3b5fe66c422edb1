"""What has just happened in the explorer, in a sentence or two."""

from collections import Counter

import numpy as np

from ...arrays import Mask
from ...designs.sample import Sample
from ...drawing.grid_view import usual_noun
from ...errors import plural
from ...saved.scenes import Scene
from ...tables import number
from .state import State


def amount(count: float, noun: str) -> str:
    """Such as "13,753 ducks", "1 duck" or "no ducks"."""
    return f"{number(count) if count else 'no'} {noun.removesuffix('s') if count == 1 else noun}"


def news(scene_before: Scene, before: Sample, state: State) -> str:
    return f"{state.remark} {_happened(scene_before, before, state)}".strip()


def _happened(scene_before: Scene, before: Sample, state: State) -> str:
    scene, sample = state.scene, state.sample
    found = _count(sample, sample.observed)
    same_place = scene.population is scene_before.population
    if same_place and scene.revealed and not scene_before.revealed:
        truth = f"The whole area has {amount(state.population.total, _noun(state))}."
        passed = float(state.population.counts[sample.observed].sum()) - found
        more = f", and left {number(passed)} uncounted where it searched" if passed > 1e-9 else ""
        return f"{truth} This sample saw {number(found)}{more}." if sample.cells else truth
    if not sample.cells:
        return ""
    if state.start.counted(sample.findings.draws) is not None:
        return _in_two_phases(sample, state)
    if same_place and not scene.random and sample.cells[:-1] == before.cells:
        return _one_more(before, state)
    nouns = Counter(state.start.choices(turn).noun for turn in range(len(sample.cells)))
    drawn = " and ".join(plural(count, noun) for noun, count in nouns.items())
    ended = f"{sample.size:,}" if [*nouns] == ["cell"] else plural(sample.size, "cell")
    return (
        f"The crew {'drew' if scene.random else 'started from'} {drawn}, ended with {ended}, and "
        f"found {amount(found, _noun(state))}."
    )


def _in_two_phases(sample: Sample, state: State) -> str:
    looked = f"The crew has looked at {plural(sample.size, 'cell')}"
    if not (counted := int(sample.findings.counted.sum())):
        return f"{looked}."
    found = amount(_count(sample, sample.observed), _noun(state))
    return f"{looked} and counted in {counted:,}, which hold {found}."


def _one_more(before: Sample, state: State) -> str:
    sample, start = state.sample, state.start
    cell, unit = sample.cells[-1], start.choices(len(before.cells)).noun
    unit = start.growth.noun if unit == "cell" else unit
    place = f"Cell {cell}" if unit == "cell" else f"The {unit} at {cell}"
    own = np.zeros(sample.observed.shape, bool)
    if radius := start.growth.radius:
        own[tuple(slice(max(0, at - radius), at + radius + 1) for at in cell)] = True
    elif unit == "cell":
        own[cell] = True
    else:
        own.flat[start.initial_cells(np.array([sample.seen.index_of(cell)]))] = True
    new = sample.observed & ~before.observed
    count = _count(sample, own)
    has, empty = ("shows", "seems") if state.scene.measure.detection else ("has", "is")
    holds = f"{place} {has} {amount(count, _noun(state))}" if count else f"{place} {empty} empty"
    if not start.searches_at_once:
        others = int((new & ~own).sum())
        return f"{holds}. The search now adds {plural(others, 'cell')}." if others else f"{holds}."
    if not new.any() and before.one_way[cell]:
        return f"{place} was reached one way. Now that it is drawn, its network counts."
    if not new.any():
        return f"{place} was seen already, so the crew has nothing new to visit."
    if not (searched := int((new & ~own).sum())):
        return f"{holds}. No search starts."
    return (
        f"{holds}. The search spreads to {plural(searched, 'more cell')}, and finds "
        f"{amount(_count(sample, new | own), _noun(state))} in all."
    )


def _noun(state: State) -> str:
    return state.noun or usual_noun(state.population)


def _count(sample: Sample, cells: Mask) -> float:
    return float(np.nansum(sample.seen.counts[cells]))
