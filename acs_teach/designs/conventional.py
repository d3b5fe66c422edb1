"""The survey that an adaptive design must beat: no search, and the same effort on average."""

import dataclasses
import math
from typing import Any

from ..inference.sample_space import SampleSpace
from .base import Design
from .primary_units import PrimaryUnits
from .simple_random import SimpleRandom, is_plain
from .stratified import Stratified


def conventional(design: Design, space: SampleSpace, size: float) -> Design:
    """The design whose t1 is nearest to t1*, for an expected final `size`.

    t1* is a variance formula at a fractional size. A survey that can be drawn needs a whole one.
    """
    if not (is_plain(design) or isinstance(design, PrimaryUnits | Stratified)):
        return SimpleRandom(max(1, round(size)), threshold=math.inf)
    draws = [max(1, round(each)) for each in space.rival_draws(size)]
    n: Any = tuple(draws) if isinstance(design, Stratified) else draws[0]
    return dataclasses.replace(design, n=n, threshold=math.inf)
