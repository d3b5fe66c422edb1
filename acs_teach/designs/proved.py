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
from ..estimators.zinger import Zinger
from ..population.grid import Population
from ..population.links import Links
from ..population.neighborhoods import off_the_grid

# Each design, with the arguments that may differ from their defaults.
PROVED = {
    "SimpleRandom": ("n", "replace"),
    "PrimaryUnits": ("layout", "n"),
    "WithoutReplacement": ("n", "of"),
    "PartiallySystematic": ("layout", "extra", "of", "weight"),
    "Stratified": ("layout", "n", "cross"),
    "TwoStage": ("layout", "m", "n", "limit", "cross"),
    "Restricted": ("limit", "minimum"),
    "Inverse": ("k", "minimum", "maximum"),
    "UnequalChances": ("n", "sizes", "layout"),
}
_UNBIASED = (InitialSample, HansenHurwitz, HorvitzThompson, Raj, Murthy, Zinger)
_ONE_WAY = (*_UNBIASED, Naive, NaiveClusters)
_BOTH_WAYS = (*_ONE_WAY, *RAO_BLACKWELL)
_UNPROVED = "it has not been proved with them"


class UnprovedError(InputError):
    """No other population would help."""


def links_of(design: Any) -> Links | None:
    neighborhood = getattr(design, "neighborhood", None)
    return neighborhood if isinstance(neighborhood, Links) else None


def _is_one_way(design: Any) -> bool:
    return bool((links := links_of(design)) and links.one_way)


def check_proved(design: Any) -> None:
    if not (kind := off_the_grid(design.neighborhood)):
        return
    if (name := type(design).__name__) not in PROVED:
        raise UnprovedError(
            f"“{design.title}” ({name}) is not offered with {kind}, because {_UNPROVED}. Choose "
            'another design, or a neighborhood of squares such as "rook".'
        )
    for field in fields(design):
        known = field.name in (*PROVED[name], "threshold", "neighborhood")
        if not known and (value := getattr(design, field.name)) != field.default:
            raise UnprovedError(
                f"{field.name}={value!r} is not offered with {kind}, because {_UNPROVED}. Leave it "
                'out, or choose a neighborhood of squares such as "rook".'
            )
    if _is_one_way(design) and getattr(design, "of", None) == "clusters":
        raise UnprovedError(
            "Clusters cannot be removed with one-way links, because a cluster can hold other "
            "networks, and that has not been proved. Remove networks, or use two-way links."
        )


def check_links(design: Any, population: Population) -> None:
    if links := links_of(design):
        links.check_within(population.inside)


def withheld(design: Any, kinds: tuple[type[Estimator], ...]) -> dict[str, str]:
    """Those of these estimators that the design's neighborhood rules out, each with the reason."""
    if not (neighbors := off_the_grid(getattr(design, "neighborhood", ""))):
        return {}
    proved = {kind.name for kind in (_ONE_WAY if _is_one_way(design) else _BOTH_WAYS)}
    averaged = "Rao–Blackwell's formula counts on neighbors that lead to each other"
    return {
        kind.name: f"with {neighbors}, because {averaged if kind in RAO_BLACKWELL else _UNPROVED}"
        for kind in kinds
        if kind.name in BY_NAME and kind.name not in proved
    }
