"""What the names in a header mean."""

import re
from collections.abc import Iterable

_UNITS = re.compile(r"\(.*?\)|\[.*?\]")
LONGITUDE = r"(decimal|gps)?(lon|long|lng|longitude)(dd|deg|degrees|wgs84)?"
LATITUDE = r"(decimal|gps)?(lat|latitude)(dd|deg|degrees|wgs84)?"
ROLES = {
    "row": r"(grid|cell|plot)?rows?(no|number|index|id)?",
    "column": r"(grid|cell|plot)?col(umn)?s?(no|number|index|id)?",
    "x": r"(utm|point|coord)?(x|east(ing)?)(coord(inate)?|utm|k?m)?|utme|lon|long|lng|longitude",
    "y": r"(utm|point|coord)?(y|north(ing)?)(coord(inate)?|utm|k?m)?|utmn|lat|latitude",
}
POSITION = "|".join([*ROLES.values(), LONGITUDE, LATITUDE])
SPECIES = r"species(name|code)?|spp?|taxon(name)?|(scientific|common|vernacular)name"


def key(name: str) -> str:
    """A header without its case, units and punctuation."""
    return re.sub(r"[\W_]", "", _UNITS.sub("", name[:200].casefold()))


def name_positions(names: Iterable[str]) -> bool:
    keys = set(map(key, names))
    pairs = (ROLES["row"], ROLES["column"]), (ROLES["x"], ROLES["y"]), (LONGITUDE, LATITUDE)
    return any(all(any(re.fullmatch(p, k) for k in keys) for p in pair) for pair in pairs)
