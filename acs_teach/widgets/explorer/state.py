"""The explorer's one state. Views read it and call its actions; it knows no view."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Cell, Mask
from ...designs import Design
from ...designs.base import with_draws
from ...designs.proved import links_of
from ...designs.rule import check_fit, measured_names, start_of
from ...designs.sample import Sample
from ...designs.starts.base import Start
from ...designs.survey import Survey
from ...errors import InputError, whole
from ...population.grid import Population
from ...population.links import Links
from ...population.measure import PLAIN, Measure
from ...saved.scenes import MAX_DRAWS, MAX_SEED, Scene
from ..jobs import Job

# Seconds between waves. "step" waits to be asked.
SPEEDS = {"slow": 0.9, "normal": 0.35, "fast": 0.12, "instant": 0.0, "step": None}


class State:
    """Listeners are told what changed: the "scene", the "growth" shown, or a "view" option."""

    def __init__(self, scene: Scene, job: Job, hidden: bool = False, speed: str = "normal") -> None:
        self.scene, self.sample = scene, _sample(scene)
        self.hidden, self.speed = hidden, speed
        self.wanted: tuple[str, ...] | None = None
        self.own: tuple[str, ...] = ()  # estimators that are a learner's functions
        self.interval, self.variance = "normal", "none"
        self.brush: float | None = None
        self.linking = False  # whether clicks edit the links,
        self.link_from: Cell | None = None  # and the first cell of the link under way
        self.view, self.noun = "dots", ""
        self.rival = False  # whether the survey with no search is a row of the distributions
        self.pinned: Design | None = None
        self.remark = ""  # why the last change did more than was asked
        self._job = job
        self._closed: Mask | None = None
        self._history: deque[Scene] = deque(maxlen=200)
        self._listeners: list[Callable[[str], Any]] = []
        self._wait = np.zeros(scene.population.shape, np.intp)  # waves until each cell is shown

    def listen(self, listener: Callable[[str], Any]) -> None:
        self._listeners.append(listener)

    def _tell(self, change: str) -> None:
        for listener in self._listeners:
            listener(change)

    @property
    def population(self) -> Population:
        return self.scene.population

    @property
    def target(self) -> Population:
        """The population for the long run. Its `mean` is what the estimators aim at."""
        return self.scene.target

    @property
    def design(self) -> Design:
        """The design at the size that the clicks have given it."""
        return self.sample.design

    @property
    def links(self) -> Links | None:
        return links_of(self.design)

    @property
    def start(self) -> Start:
        return self.sample.findings.start

    @property
    def offered(self) -> tuple[str, ...]:
        """The design's estimators, and the learner's own if it can take them."""
        if self.scene.measure:
            return measured_names(self.design, None, self.scene.measure)
        own = self.own if self.own and self.sample.findings.space.takes_own else ()
        return (*self.design.estimators, *own)

    @property
    def estimators(self) -> tuple[str, ...]:
        names = self.offered
        return tuple(name for name in self.wanted or () if name in names) or names[:4]

    @property
    def truth_known(self) -> bool:
        return self.scene.revealed or not self.hidden

    @property
    def visible(self) -> Mask:
        return self.sample.observed & (self._wait <= 0)

    @property
    def growing(self) -> bool:
        return bool((self._wait > 0).any())

    @property
    def stepping(self) -> bool:
        """Whether the learner is still uncovering the sample, so that results would spoil it."""
        return self.speed == "step" and self.growing

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    @property
    def takes_more(self) -> bool:
        """Whether one more click would make the design larger."""
        count = len(self.scene.cells)
        return self.scene.follow and with_draws(self.design, count + 1) is not self.design

    def closed(self) -> Mask:
        """The cells that cannot be drawn next. Once a rule has stopped the survey, all unseen."""
        if self._closed is None:
            self._closed = self._find_closed()
        return self._closed

    def _find_closed(self) -> Mask:
        population, design = self.scene.detected, self.design
        if self.sample.complete and not self.takes_more:
            by_rule = with_draws(design, 1) is design and not self.scene.revealed
            return ~self.sample.observed & by_rule
        cells = self.sample.findings.cells
        survey = Survey(start_of(with_draws(design, len(cells) + 1), population), cells)
        return ~survey.open_cells().reshape(population.shape)

    def choose(self, cell: Cell) -> None:
        """Add a draw; or take one back, if it cannot be made twice."""
        draw = self._draw_at(cell)
        # An initial cell may be open again, as one in which to count.
        again = draw is not None and not self.sample.complete and not self.closed()[cell]
        if draw is not None and not self.start.replace and not again:
            self.remove(cell)
        else:
            self.show(replace(self.scene, cells=(*self.scene.cells, cell), random=False))

    def remove(self, cell: Cell) -> None:
        draw, cells = self._draw_at(cell), self.scene.cells
        if draw is None:
            raise InputError(f"Cell {cell} is not an initial choice, so it cannot be taken back.")
        scene = replace(self.scene, cells=cells[:draw] + cells[draw + 1 :], random=False)
        try:
            same_roles = self.start.choices(draw).noun == self.start.choices(draw + 1).noun
            if draw < len(cells) - 1 and not same_roles:
                raise InputError("The next draw would change its role.")
            self.show(scene)
        except InputError:
            raise InputError(
                f"Later draws depend on cell {cell}. Take those back first, or press Clear."
            ) from None

    def clear(self) -> None:
        self.show(replace(self.scene, cells=(), random=False))

    def undo(self) -> None:
        if self._history:
            self.show(self._history.pop(), remember=False, animate=False)

    def restore(self, scene: Scene) -> None:
        """Show a saved scene. Undo does not lead back to whoever worked here before."""
        self._history.clear()
        self.show(scene, remember=False, animate=False)

    def draw(self, seed: int | None = None, design: Design | None = None) -> None:
        """A random sample: from `seed`, or else from the seed shown if it is not yet used."""
        if seed is None:
            seed = (self.scene.seed + self.scene.random) % (MAX_SEED + 1)
        scene = replace(self.scene, design=design or self.scene.design)
        self.show(_drawn(replace(scene, seed=whole("seed", seed, 0, MAX_SEED))), afresh=True)

    def reveal(self, revealed: bool = True) -> None:
        self.show(replace(self.scene, revealed=revealed), remember=False)

    def change(
        self, population: Population | None = None, design: Design | None = None, remark: str = ""
    ) -> None:
        """Another population or design. The draws are kept as far as they still make sense."""
        old = self.scene
        scene = replace(old, population=population or old.population, design=design or old.design)
        check_fit(scene.design, scene.population)
        scene, lost = _measurable(scene)
        remark = f"{remark} {lost}".strip()
        if old.random:
            scene = _drawn(scene)
        elif (
            type(scene.design) is type(old.design)
            and scene.population.shape == old.population.shape
        ):
            scene = _longest_possible(scene)
        else:
            scene = replace(scene, cells=())
        self.show(scene, animate=False, remark=remark)

    def remeasure(self, measure: Measure, remark: str = "") -> None:
        """Estimate something else, or with another chance of detection, from the same draws."""
        scene = replace(self.scene, measure=measure)
        scene.check_measure()
        scene = _drawn(scene) if scene.random else _longest_possible(scene)
        self.show(scene, animate=False, remark=remark)

    def redesign(self, design: Design) -> None:
        """Take an edited copy of `design`. A new size needs a new sample, if clicks had set it."""
        planned, count = self.scene.design, len(self.scene.cells)
        if self.design is planned or type(design) is not type(planned):
            self.change(design=design)
        elif with_draws(design, count) != design:
            self.draw(design=design)
        else:
            sizes = [c.name for c in planned.controls if c.other_draws is not None]
            self.change(design=replace(design, **{name: getattr(planned, name) for name in sizes}))

    def paint(self, cell: Cell, same_stroke: bool = False) -> None:
        counts = self.population.counts.copy()
        counts.flat[self.population.index_of(cell)] = self.brush
        old = self.population
        painted = Population(counts, inside=old.inside, variables=old.variables, name="painted")
        scene = replace(self.scene, population=painted, revealed=True, random=False)
        scene, remark = _measurable(scene)
        self.show(_longest_possible(scene), not same_stroke, animate=False, remark=remark)

    def set(self, **options: Any) -> None:
        """Change how things are shown: the `view`, the `wanted` estimators, the `brush`, ..."""
        vars(self).update(options)
        self._tell("view")

    def set_speed(self, speed: str) -> None:
        self.speed = speed
        self._animate()
        self._tell("view")

    def next_wave(self, waves: int = 1) -> None:
        self._wait = np.maximum(self._wait - waves, 0)
        self._tell("growth")

    def skip(self) -> None:
        self.next_wave(self._wait.size)

    def show(
        self,
        scene: Scene,
        remember: bool = True,
        animate: bool = True,
        afresh: bool = False,
        remark: str = "",
    ) -> None:
        """Move to a scene. If it is impossible, nothing changes."""
        sample, before = _sample(scene), self.sample.observed
        wait = sample.waves.clip(0, None if animate and self.speed != "instant" else 0)
        if animate and not afresh and before.shape == wait.shape:
            wait = np.where(before, np.minimum(wait, self._wait), wait)
        if remember and scene != self.scene:
            self._history.append(self.scene)
        self.scene, self.sample, self._wait, self.remark = scene, sample, wait, remark
        self._closed = None
        self.linking, self.link_from = self.linking and self.links is not None, None
        self._tell("scene")
        if not self._job.running:
            self._animate()

    def _animate(self) -> None:
        def waves() -> Iterator[float]:
            while self.growing and (pause := SPEEDS[self.speed]) is not None:
                # A huge network has hundreds of waves: show several at a time.
                stride = 1 + int(self._wait.max()) // 25 if pause else self._wait.size
                yield pause
                self.next_wave(stride)

        self._job.start(waves())

    def _draw_at(self, cell: Cell) -> int | None:
        """The last draw that chose this cell."""
        index, draws = self.population.index_of(cell), self.sample.findings.cells
        for draw in reversed(range(len(draws))):
            unit = self.start.choices(draw).unit
            if unit[index] == unit[draws[draw]]:
                return draw
        return None


def _sample(scene: Scene) -> Sample:
    scene.population.require_complete("The explorer")
    return scene.sample()


def _measurable(scene: Scene) -> tuple[Scene, str]:
    """The scene with its plain counts and a sentence on why, if its measure no longer fits."""
    try:
        scene.check_measure()
    except InputError:
        lost = f"{scene.measure.use} is not offered here, so these are plain estimates again."
        return replace(scene, measure=PLAIN), lost
    return scene, ""


def _drawn(scene: Scene) -> Scene:
    cells = scene.design.sample(scene.detected, rng=scene.seed).cells
    return replace(scene, cells=tuple(cells[: MAX_DRAWS + 1]), random=True)


def _longest_possible(scene: Scene) -> Scene:
    """The scene with as many of its first draws as the design allows."""
    possible, tried, impossible = 0, len(scene.cells), len(scene.cells) + 1
    while tried > possible:
        try:
            replace(scene, cells=scene.cells[:tried]).sample()
            possible = tried
        except InputError:
            impossible = tried
        tried = (possible + impossible) // 2
    return replace(scene, cells=scene.cells[:possible])
