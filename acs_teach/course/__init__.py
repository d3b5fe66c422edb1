"""Lessons: questions, predictions and saved work. Start with `Lesson`."""

from ..widgets.guide import Step
from .checks.question import Check
from .lesson import Lesson
from .patches import patchy, pick
from .pictures import picture
from .prose import worked
from .questions import Choice, Exercise, Number, Prediction, Problem, Text

__all__ = [
    "Check",
    "Choice",
    "Exercise",
    "Lesson",
    "Number",
    "Prediction",
    "Problem",
    "Step",
    "Text",
    "patchy",
    "pick",
    "picture",
    "worked",
]
