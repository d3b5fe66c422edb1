"""The lessons' pictures: each is one idea that a learner can take hold of.

A picture's module is imported when it is first used, so that a page pays only for its own.
"""

from importlib import import_module
from typing import Any

# Each name is a function in the module of that name.
__all__: list[str] = [
    # The idea
    # Other ways to draw and estimate
    # Budgets, windows and costs
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    # Importing the module binds its name here, so put the function in its place.
    globals()[name] = picture = getattr(import_module(f".{name}", __name__), name)
    return picture
