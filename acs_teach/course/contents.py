"""The lessons in order, and how each one's questions are read from the file beside it."""

import re
import runpy
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, brief, whole
from .questions import Question, authors_code

# Saved work names its lesson by these file names, so they never change.
TITLES = {
    "01-find-the-flock": "Find the flock",
    "02-the-obvious-average": "Why the obvious average is wrong",
    "03-three-estimators": "Three honest estimators",
    "04-how-far-off": "How far off?",
    "05-strips-and-systematic": "Strips and systematic starts",
    "06-never-twice": "Never twice",
    "07-using-the-edges": "Using the edges",
    "08-only-one-transect": "Only one transect",
    "09-keeping-to-a-budget": "Keeping to a budget",
    "10-a-neighborhood-decides": "When a neighborhood decides",
    "11-when-does-it-pay": "When does it pay?",
    "12-your-own-survey": "Your own survey",
    "13-what-the-crew-missed": "What the crew missed",
    "14-off-the-grid": "Off the grid: streams, hexagons and contacts",
}
NAMES = tuple(TITLES)
# In these the learner writes code, so they need an editable notebook. They lie in labs/.
CODING_LABS = {
    "lab-1-grow-a-sample": "Lab 1: Grow a sample",
    "lab-2-write-the-estimators": "Lab 2: Write the estimators",
    "lab-3-choose-a-design": "Lab 3: Choose a design",
}
# A wheel carries the lessons inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parents[1]
BUNDLED = (_PACKAGE if (_PACKAGE / "lessons").is_dir() else _PACKAGE.parent) / "lessons"
# Some other script may share a notebook's name, and must not be run.
_HAS_QUESTIONS = re.compile(rb"\b(QUESTIONS|OBJECTIVES)\b")


class Outline(NamedTuple):
    """`number` is 0 for a lab or an instructor's lesson. Only old copies use `retired`."""

    name: str
    number: int
    title: str
    minutes: int
    objectives: tuple[str, ...]
    questions: dict[str, Question]
    retired: dict[str, Question]


def outline(name: str, folder: Path = BUNDLED) -> Outline:
    """A lesson as NAME.py in `folder` has it, or else as the package does. It is read afresh."""
    number = NAMES.index(name) + 1 if name in TITLES else 0
    title = f"Lesson {number}: {TITLES[name]}" if number else CODING_LABS.get(name, name)
    for path in (each / sub / f"{name}.py" for each in (folder, BUNDLED) for sub in ("", "labs")):
        if path.is_file() and _HAS_QUESTIONS.search(path.read_bytes()):
            with authors_code(str(path)):
                names = {"MINUTES": 0, "OBJECTIVES": (), "RETIRED": ()} | runpy.run_path(str(path))
                minutes, aims = whole("MINUTES", names["MINUTES"], 0), _listed(names, "OBJECTIVES")
                questions = _by_id(_listed(names, "QUESTIONS"))
                retired = _by_id(_listed(names, "RETIRED"))
            return Outline(name, number, title, minutes, aims, questions, retired)
    return Outline(name, number, title, 0, (), {}, {})


def _listed(names: dict[str, Any], key: str) -> tuple[Any, ...]:
    if not isinstance(names.get(key), list | tuple):
        raise InputError(f"{key} is missing or is not a list. Write {key} = [...].")
    return tuple(names[key])


def _by_id(listed: tuple[Any, ...]) -> dict[str, Question]:
    found: dict[str, Question] = {}
    for each in listed:
        if not isinstance(each, Question):
            raise InputError(f"{brief(each)} is not a question. List one such as course.Number.")
        if found.setdefault(each.id, each) is not each:
            raise InputError(f"Two questions have the id {each.id!r}. Give each its own.")
    return found
