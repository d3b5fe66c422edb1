"""The glossary's entries, shown beside a term in the prose."""

import json
import re
from pathlib import Path
from typing import Any

import traitlets

from ..widgets.lean import Scripted
from ..widgets.stills.markup import no_still
from .prose import asset

_ENTRY = re.compile(r"<dt>(.*?)</dt>\s*<dd>(.*?)(?:<a href=\"(\d+)-[^>]*>[^<]*</a>)?</dd>", re.S)
# These are everyday words too, and would be underlined where they mean nothing special.
_EVERYDAY = {"cell", "population", "start", "symbols", "density", "estimate", "sample"}


def entries(notebook: Path) -> list[dict[str, Any]]:
    """Each entry's spellings, its definition as HTML, and the lesson that teaches it."""
    try:
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    except (OSError, ValueError, KeyError):
        return []  # A lesson works without its glossary.
    found = []
    for title, meaning, lesson in _ENTRY.findall("".join("".join(c["source"]) for c in cells)):
        terms = {term.strip() for term in re.split(r"[,()]", re.sub("<.*?>", "", title))}
        terms = {term for term in terms if len(term) > 1 and term.lower() not in _EVERYDAY}
        entry = {"title": title, "meaning": meaning.strip(), "lesson": int(lesson or 0)}
        if terms:
            found.append(entry | {"terms": sorted(terms)})
    return found


class Glossary(Scripted):
    """Marks the first use of each term that `lesson` can explain without giving anything away."""

    _esm = asset("glossary.js")
    still = no_still
    entries = traitlets.List(traitlets.Dict()).tag(sync=True)
    lesson = traitlets.Int().tag(sync=True)
