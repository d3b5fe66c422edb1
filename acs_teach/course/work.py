"""A learner's work, and the file that keeps it. It holds what was answered, never a mark.

The answer to a check is its verdict, with the text of the learner's function as the reason.

Files in the wild depend on these keys: a later version may add some, and must still read these.
"""

import json
import re
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from .. import __version__
from ..errors import InputError, brief, whole
from ..saved.scenes import MAX_SEED
from .questions import Question, Verdict, check_id

FORMAT, VERSION = "acs_teach work", 1
MAX_BYTES = 20_000_000
MAX_TEXT, MAX_NAME, MAX_TRIES = 5000, 200, 500
_OPENING = '<script type="application/json" id="acs-work">'


@dataclass(frozen=True)
class Try:
    """An empty `response` is a request to see the solution."""

    response: str
    seed: int = 0


@dataclass
class Answer:
    """All that was done on one question. `seed` is that of the exercise now on show."""

    tries: list[Try] = field(default_factory=list)
    reason: str = ""
    hints: int = 0
    seed: int = 0

    @property
    def current(self) -> list[Try]:
        return [each for each in self.tries if each.seed == self.seed]


@dataclass(frozen=True)
class Kept:
    """A panel's own saved `state`, and the estimators that it showed."""

    state: Any
    estimators: tuple[str, ...] = ()


@dataclass
class Work:
    lesson: str
    name: str = ""
    answers: dict[str, Answer] = field(default_factory=dict)
    panels: dict[str, Kept] = field(default_factory=dict)
    package: str = __version__

    def dumps(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1)

    def embedded(self) -> str:
        """The file as an inert element of a web page, which no text inside it can close."""
        return _OPENING + self.dumps().replace("<", "\\u003c") + "</script>"


class Score(NamedTuple):
    """`right` and `first` (right at the first try) are None where nothing can be marked."""

    right: bool | None
    first: bool | None
    solved: int


def mark(question: Question, attempt: Try) -> Verdict:
    if not attempt.response:
        return Verdict(False)
    task = question.task(attempt.seed)
    try:
        return task.mark(attempt.response)
    except InputError:  # The question has been reworded since.
        return Verdict(None)


def score(question: Question, answer: Answer) -> Score:
    """Marks made afresh. Only a prediction's first try counts, and none after a solution."""
    tries = answer.tries[:1] if question.kind == "prediction" else answer.tries
    marks, solved, closed = [], set(), set()
    for attempt in tries:
        if attempt.seed not in closed:
            marks.append(mark(question, attempt).right)
            if marks[-1]:
                solved.add(attempt.seed)
            if marks[-1] or not attempt.response:
                closed.add(attempt.seed)
    if all(each is None for each in marks):
        return Score(None, None, 0)
    return Score(bool(solved), marks[0], len(solved))


def read_work(filename: str, content: bytes) -> Work:
    """The work in a saved file or a report, or InputError."""
    if len(content) > MAX_BYTES:
        raise InputError(f"{filename} is over {MAX_BYTES // 10**6} MB, too large to be saved work.")
    try:
        text = content.decode(json.detect_encoding(content))  # An editor may save it as UTF-16.
        if text.lstrip().startswith("<"):
            text = text.partition(_OPENING)[2].partition("</script>")[0]
        data = json.loads(text)
        # Half of a surrogate pair is legal JSON, but could never be shown or written again.
        json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(
            f"{filename} is not saved work from these lessons, or it is damaged. "
            "Choose a .json file or a report downloaded from the foot of a lesson."
        )
    if type(version := data.get("version")) is int and version > VERSION:
        raise InputError(
            f"{filename} is in format {brief(version)}, but this acs_teach reads up to "
            f"format {VERSION}. Upgrade acs_teach."
        )
    try:
        whole("version", version, 1, VERSION)
        return Work(
            check_id(_get(data, "lesson", str)),
            _get(data, "name", str, MAX_NAME),
            {check_id(k): read_answer(v) for k, v in _get(data, "answers", dict).items()},
            {check_id(k): read_kept(v) for k, v in _get(data, "panels", dict).items()},
            _get(data, "package", str, MAX_NAME),
        )
    except InputError as error:
        raise InputError(f"{filename} is damaged. Use another copy. ({error})") from None


def file_stem(work: Work) -> str:
    name = "-".join(re.findall(r"\w+", work.name.lower()))[:40]
    return "-".join(filter(None, [work.lesson, name]))


def _get(data: Any, key: str, kind: type, longest: int = MAX_TEXT) -> Any:
    value = data.get(key) if isinstance(data, dict) else None
    if not isinstance(value, kind):
        raise InputError(f"Its {key!r} is missing or of the wrong kind.")
    if isinstance(value, str | list | dict) and len(value) > longest:
        raise InputError(f"Its {key!r} is longer than {longest:,}.")
    return value


def _seed(data: Any) -> int:
    return whole("seed", _get(data, "seed", int), 0, MAX_SEED)


def read_answer(data: Any) -> Answer:
    tries = [Try(_get(t, "response", str), _seed(t)) for t in _get(data, "tries", list, MAX_TRIES)]
    hints = whole("hints", _get(data, "hints", int), 0, 10**6)
    return Answer(tries, _get(data, "reason", str), hints, _seed(data))


def read_kept(data: Any) -> Kept:
    names = tuple(map(check_id, _get(data, "estimators", list, 20)))
    return Kept(_get(data, "state", dict), names)
