"""The lessons' pictures: each is one idea that a learner can take hold of.

A picture's module is imported when it is first used, so that a page pays only for its own.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# Each name is a function in the module of that name.
__all__: list[str] = [  # noqa: RUF022
    # The idea
    "grow_by_hand",
    "every_sample",
    "level_networks",
    "chance_map",
    "leading_starts",
    # Other ways to draw and estimate
    "equal_effort",
    "draw_order",
    "same_final_sample",
    "regroup",
    "weigh_the_unit",
    # Budgets, windows and costs
    "stopping",
    "final_sizes",
    "moving_window",
    "window_shares",
    # Off the grid
    "one_way_average",
    # What is measured
    "fading",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{name}", __name__), name)


class _Pictures(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        # Whoever imports a picture's module binds its name here, which would hide the function.
        is_picture = name in __all__ and isinstance(value, ModuleType)
        super().__setattr__(name, getattr(value, name) if is_picture else value)


sys.modules[__name__].__class__ = _Pictures
