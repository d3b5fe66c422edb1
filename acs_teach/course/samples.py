"""The sample in a kept panel, worked out again from its cells."""

from typing import NamedTuple

from ..designs.rule import measured_names
from ..designs.sample import Sample, available_estimates
from ..estimators.estimate import Estimate
from ..population.grid import Population
from ..population.measure import PLAIN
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
        measure = PLAIN
    else:
        scene = Scene.from_json(kept.state)
        sample, truth, measure = scene.sample(), scene.target, scene.measure
        # The file's word is not enough: its seed must really give these cells.
        drawn = scene.random and scene.design.sample(scene.detected, rng=scene.seed).cells
        random = drawn == sample.cells
    available = measured_names(sample.design, None, measure)
    names = tuple(name for name in kept.estimators if name in available) or available[:3]
    estimates = available_estimates(sample, names, measure) if sample.complete else []
    return Redone(sample, truth, random, estimates)
