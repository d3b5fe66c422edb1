"""A neighborhood of links on a page, and in its address: `neighborhood=one-way&links=0.1.2.4_…`."""

from typing import Any

from ..designs.base import Design
from ..designs.proved import links_of
from ..errors import InputError, TooLargeError, brief
from ..population.bundled import usual_neighborhood
from ..population.grid import Population
from ..population.links import Links

MOST_ON_A_PAGE, MOST_IN_AN_ADDRESS = 5000, 400
_WAYS = {"one-way": True, "two-way": False}


def check_page_links(design: Design) -> None:
    if (links := links_of(design)) and len(links.pairs) > MOST_ON_A_PAGE:
        raise TooLargeError(
            f"A page takes at most {MOST_ON_A_PAGE:,} links, not {len(links.pairs):,}. "
            "Use a smaller population, or design.sample in code."
        )


def _own_pairs(population: Population | None) -> tuple[Any, ...]:
    usual = usual_neighborhood(population) if population else None
    return usual.pairs if isinstance(usual, Links) else ()


def links_to_text(design: Design, population: Population | None = None) -> dict[str, str]:
    """A population's own links need no list."""
    if not (links := links_of(design)):
        return {}
    if links.pairs == _own_pairs(population):
        return {"neighborhood": links.way}
    if len(links.pairs) > MOST_IN_AN_ADDRESS:
        raise TooLargeError(
            f"An address can carry {MOST_IN_AN_ADDRESS} links between cells, but there are "
            f"{len(links.pairs):,}. Remove some, or download the sample as CSV."
        )
    listed = "_".join(".".join(map(str, (*source, *target))) for source, target in links.pairs)
    return {"neighborhood": links.way, "links": listed or "none"}


def links_from_text(fields: dict[str, str], population: Population | None = None) -> dict[str, Any]:
    """The neighborhood as a saved design has it, if the fields give links."""
    if fields.get("neighborhood") not in _WAYS:
        if "links" in fields:
            raise InputError("With links=, give neighborhood=one-way or neighborhood=two-way.")
        return {}
    rows = [[*source, *target] for source, target in _own_pairs(population)]
    if (text := fields.get("links")) is not None:
        try:
            rows = [[*map(int, link.split("."))] for link in text.split("_") if text != "none"]
        except ValueError:
            raise InputError(
                f"links={brief(text)}, but it must read like 0.1.2.4_2.4.3.0, with a row and a "
                "column for each end of a link."
            ) from None
    return {"neighborhood": {"links": rows, "one_way": _WAYS[fields["neighborhood"]]}}
