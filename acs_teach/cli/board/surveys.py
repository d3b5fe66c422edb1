"""One survey of a lesson, and the room's samples of it, worked out again from their cells."""

import json
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache
from typing import Any

from acs_teach.cli.board.room import Sent
from acs_teach.course.samples import Redone, redo
from acs_teach.course.sharing import setting_of
from acs_teach.course.work import Kept
from acs_teach.errors import InputError
from acs_teach.inference.distribution import Distribution
from acs_teach.saved.scenes import Scene

# A distribution can take many seconds, and the dots must keep coming meanwhile.
_background = ThreadPoolExecutor(1)


class ClassSurvey:
    """`estimators` are those that the lesson shows: it may not have taught the others yet."""

    def __init__(self, state: dict[str, Any], estimators: tuple[str, ...]) -> None:
        self.scene = Scene.from_json(state)
        self.estimators = tuple(name for name in estimators if name in self.scene.design.estimators)
        self._state, self._setting = state, setting_of(state)
        self._distributions: dict[str, Future[Distribution]] = {}
        self._redone = lru_cache(2000)(self._redo)

    def distribution(self, name: str) -> Future[Distribution]:
        if name not in self._distributions:
            scene = Scene.from_json(self._state)  # The thread's own.
            work = _background.submit(scene.design.distribution, scene.target, name)
            self._distributions[name] = work
        return self._distributions[name]

    def samples(self, name: str, items: Iterable[Sent]) -> tuple[list[tuple[int, Redone]], int]:
        """Complete samples with their learners, and how many learners have one that is not ours.

        A learner has at most one at random, and one by eye.
        """
        found, left_out = {}, set()
        for sent in items:
            if sent.key in (f"drawn/{name}", f"picked/{name}"):
                if (redone := self._redone(sent.text, sent.key.startswith("drawn"))) is None:
                    left_out.add(sent.learner)
                elif redone.sample.complete:
                    found[sent.learner, redone.random] = redone
        return [(learner, redone) for (learner, _), redone in found.items()], len(left_out)

    def _redo(self, text: str, random: bool) -> Redone | None:
        setting, cells, seed = json.loads(text)
        if setting != self._setting or not cells:
            return None
        state = self._state | {"cells": cells, "seed": seed, "random": random}
        try:
            return redo(Kept(state, self.estimators))
        except InputError:
            return None
