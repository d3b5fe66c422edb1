"""What is offered with hexagons and links: only what the tests prove by listing every sample.

A design, an argument or an estimator that is not named here is refused with them. Once it is named,
`tests/core/test_every_design.py` lists it on hexagons, two-way links and one-way links.
"""

from dataclasses import fields
from typing import Any

from ..errors import InputError
from ..estimators import (
    BY_NAME,
    RAO_BLACKWELL,
    Estimator,
    HansenHurwitz,
    HorvitzThompson,
    InitialSample,
    Murthy,
    Naive,
    NaiveClusters,
    Raj,
)
from ..population.grid import Population
from ..population.links import Links
from ..population.neighborhoods import off_the_grid

# Each design, with the arguments that may differ from their defaults.
PROVED = {
    "SimpleRandom": ("n", "replace"),
    "PrimaryUnits": ("layout", "n"),
    "WithoutReplacement": ("n", "of"),
    "PartiallySystematic": ("layout", "extra", "of"),
    "Stratified": ("layout", "n", "cross"),
    "TwoStage": ("layout", "m", "n", "limit"),
    "Restricted": ("limit", "minimum"),
    "Inverse": ("k", "minimum"),
    "UnequalChances": ("n", "sizes", "layout"),
}
_ONE_WAY = (InitialSample, HansenHurwitz, HorvitzThompson, Raj, Murthy, Naive, NaiveClusters)
_BOTH_WAYS = (*_ONE_WAY, *RAO_BLACKWELL)
_UNPROVED = "it has not been proved with them"


def _links(design: Any) -> Links | None:
    neighborhood = getattr(design, "neighborhood", None)
    return neighborhood if isinstance(neighborhood, Links) else None


def _is_one_way(design: Any) -> bool:
    return bool((links := _links(design)) and links.one_way)


def check_proved(design: Any) -> None:
    if not (kind := off_the_grid(design.neighborhood)):
        return
    if (name := type(design).__name__) not in PROVED:
        raise InputError(
            f"“{design.title}” ({name}) is not offered with {kind}, because {_UNPROVED}. Choose "
            'another design, or a neighborhood of squares such as "rook".'
        )
    for field in fields(design):
        known = field.name in (*PROVED[name], "threshold", "neighborhood")
        if not known and (value := getattr(design, field.name)) != field.default:
            raise InputError(
                f"{field.name}={value!r} is not offered with {kind}, because {_UNPROVED}. Leave it "
                'out, or choose a neighborhood of squares such as "rook".'
            )
    if _is_one_way(design) and getattr(design, "of", None) == "clusters":
        raise InputError(
            "Clusters cannot be removed with one-way links, because a cluster can hold other "
            "networks, and that has not been proved. Remove networks, or use two-way links."
        )


def check_links(design: Any, population: Population) -> None:
    if (links := _links(design)) and (fault := links.misfit(population.inside)):
        raise InputError(fault)


def withheld(design: Any, kinds: tuple[type[Estimator], ...]) -> dict[str, str]:
    """Those of these estimators that the design's neighborhood rules out, each with the reason."""
    if not (neighbors := off_the_grid(getattr(design, "neighborhood", ""))):
        return {}
    proved = {kind.name for kind in (_ONE_WAY if _is_one_way(design) else _BOTH_WAYS)}
    averaged = "its formula takes every cell that meets the condition to be in a drawn network"
    return {
        kind.name: f"with {neighbors}, because {averaged if kind in RAO_BLACKWELL else _UNPROVED}"
        for kind in kinds
        if kind.name in BY_NAME and kind.name not in proved
    }
