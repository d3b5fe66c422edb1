"""The key under a grid. It lists only the marks that the picture uses."""

from html import escape

from ..designs.sample import ONE_WAY
from .amounts import SHADES, Amounts
from .grid_view import GridView, percent, usual_noun

GROUP_STYLES = 6


def key_entries(picture: GridView, amounts: Amounts, streets: bool) -> list[tuple[str, str]]:
    """The name of each kind of mark, and its words."""
    roles, shaded = picture.roles, amounts.kind == "chance"
    # A sample's own marks are always listed, so that the key keeps its size from click to click.
    sampled = picture.sample is not None
    unseen = (picture.population.inside & ~roles.observed).any()
    member = "added to a network" if sampled else "in a network"
    links = picture.links
    one_way = bool(links and links.one_way)
    line = "arrow" if one_way else "link"
    entries = [
        ("initial", "initial", sampled or roles.initial.any()),
        ("added", member, not shaded and (sampled or (roles.network >= 0).any())),
        ("one-way", ONE_WAY, not shaded and ((one_way and sampled) or roles.one_way.any())),
        ("edge", "edge", not shaded and (sampled or roles.edge.any())),
        ("unseen", "not searched", not shaded and (sampled or unseen)),
        (line, "one-way link" if one_way else "link", links and picture.links_known),
        (f"followed-{line}", "link followed", links and (sampled or picture.followed.any())),
        ("likelier-3", "likelier to be drawn", not shaded and picture.draw_chances is not None),
        ("closed", "cannot be drawn next", not shaded and picture.barred.any()),
        ("to-visit", "to visit", len(picture.to_visit)),
        ("lit", picture.word("lit"), "lit" in picture.words),
        ("gone", picture.word("gone"), picture.mask(picture.gone).any()),
        ("pump", "pump", streets),
        ("broad-street", "Broad Street pump", streets),
    ]
    if "group" in picture.words:
        for i in range(len(picture.groups)):
            entries.append((f"group-{i % GROUP_STYLES}", picture.group_name(i), True))
    return [(name, text) for name, text, wanted in entries if wanted]


def key_html(picture: GridView, amounts: Amounts, streets: bool) -> str:
    keys = [
        f'<span><i class="acs-key-{name}"></i>{escape(text)}</span>'
        for name, text in key_entries(picture, amounts, streets)
    ]
    if amounts.kind == "chance" and picture.chance is not None:
        ramp = "".join(f'<i style="background:var(--acs-chance-{i})"></i>' for i in range(SHADES))
        keys.insert(0, f'<span class="acs-ramp">0% {ramp} {percent(amounts.top)}</span>')
    line = key_meaning(picture, amounts)
    return (f'<span class="acs-meaning">{escape(line)}</span>' if line else "") + "".join(keys)


def key_meaning(picture: GridView, amounts: Amounts) -> str:
    line = _amounts_meaning(picture, amounts)
    if picture.sample and picture.rule_tags:
        marks = picture.sample.findings.marks
        line = f"{line} “{marks.tag}”: {marks.meaning}.".strip()
    return line


def _amounts_meaning(picture: GridView, amounts: Amounts) -> str:
    meaning = amounts.meaning(picture.noun or usual_noun(picture.population))
    if picture.caption is None:
        return meaning
    # No caller can know which cells have numbers, or that there was no room for any.
    needed = amounts.kind == "chance" or (picture.view, amounts.kind) == ("numbers", "discs")
    return f"{picture.caption} {meaning}".strip() if needed else picture.caption
