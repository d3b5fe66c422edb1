"""What a page offers to the class board. It is numbers only, so it can hold no name and no text."""

import json
import zlib
from contextlib import suppress
from typing import Any

import traitlets

from ..errors import InputError
from ..numerals import readings
from ..widgets.lean import Scripted
from .questions import Question
from .work import Try, Work

# The parts of a saved scene that are the learner's own. The rest is the lesson's setting.
_OWN = ("cells", "seed", "random", "revealed", "steps_done")


class Offer(Scripted):
    """The page's share.js sets `wanted` when a board is open. Until then `items` is None."""

    _esm = "export default { initialize: ({ model }) => void window.acsOffer?.(model) };"
    wanted = traitlets.Bool().tag(sync=True)
    items = traitlets.Any(None).tag(sync=True)


def fingerprint(value: Any) -> int:
    """A number by which the board, which has the same lesson, knows an option or a setting."""
    return zlib.crc32(json.dumps(value, sort_keys=True).encode())


def setting_of(state: dict[str, Any]) -> int:
    return fingerprint({key: value for key, value in state.items() if key not in _OWN})


def is_scene(state: Any) -> bool:
    """A field survey is not: its counts are the learner's own."""
    return isinstance(state, dict) and {"population", "design", "cells"} <= state.keys()


def offered(work: Work, questions: dict[str, Question]) -> dict[str, Any]:
    """The first try at each question, since later ones follow the feedback, and each sample."""
    items: dict[str, Any] = {}
    for name, answer in work.answers.items():
        if answer.tries and name in questions:
            first = answer.tries[0]
            items[f"answer/{name}"] = {"value": _vote(questions[name], first), "seed": first.seed}
    for name, kept in work.panels.items():
        if is_scene(state := kept.state) and state["cells"]:
            own = {key: state.get(key) for key in ("cells", "seed", "random")}
            items[f"sample/{name}"] = own | {"setting": setting_of(state)}
    return items


def _vote(question: Question, attempt: Try) -> float | None:
    if question.options:
        return fingerprint(attempt.response)
    if question.kind != "text":
        with suppress(InputError):
            values = readings(attempt.response)
            if len(values) == 1:
                return values[0]
            # "1,250" gets the benefit of the doubt, as it does in marking.
            answer = getattr(question.task(attempt.seed), "answer", 0)
            return min(values, key=lambda value: abs(value - answer))
    return None
