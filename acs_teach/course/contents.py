"""The lessons in order, and the bank module that holds each one's questions."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

from .questions import Question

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
}
NAMES = tuple(TITLES)


class Outline(NamedTuple):
    """`number` is 0 for an instructor's own lesson."""

    name: str
    number: int
    title: str
    minutes: int
    objectives: tuple[str, ...]
    questions: dict[str, Question]


def outline(name: str) -> Outline:
    if name not in TITLES:
        return Outline(name, 0, name, 0, (), {})
    number = NAMES.index(name) + 1
    heading = name, number, f"Lesson {number}: {TITLES[name]}"
    if find_spec(module := f"{__package__}.bank.lesson{number:02}") is None:
        return Outline(*heading, 0, (), {})
    bank = import_module(module)
    return Outline(*heading, bank.MINUTES, bank.OBJECTIVES, {q.id: q for q in bank.QUESTIONS})
