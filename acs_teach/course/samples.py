"""The sample in a kept panel, worked out again from its cells."""

from typing import NamedTuple

from ..designs.sample import Sample, available_estimates
from ..estimators.estimate import Estimate
from ..population.grid import Population
from ..saved import fieldwork
from ..saved.scenes import Scene
from .work import Kept


class Redone(NamedTuple):
    """`truth` is None for a field survey. An incomplete sample has no `estimates`."""

    sample: Sample
    truth: Population | None
    random: bool
    estimates: list[Estimate]

    @property
    def drawn(self) -> str:
        return "in the field" if self.truth is None else "at random" if self.random else "by eye"


def redo(kept: Kept) -> Redone:
    if kept.state.get("format") == fieldwork.FORMAT:
        sample, truth, random = fieldwork.Fieldwork.from_json(kept.state).sample, None, True
    else:
        scene = Scene.from_json(kept.state)
        sample, truth = scene.sample(), scene.population
        # The file's word is not enough: its seed must really give these cells.
        random = scene.random and scene.design.sample(truth, rng=scene.seed).cells == sample.cells
    available = sample.design.estimators
    names = tuple(name for name in kept.estimators if name in available) or available[:3]
    estimates = available_estimates(sample, names) if sample.complete else []
    return Redone(sample, truth, random, estimates)
