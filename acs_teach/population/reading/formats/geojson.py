"""The points of a GeoJSON file, as rows under a header."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ....errors import InputError, TooLargeError, brief, plural
from ..ambiguity import Log, listed
from ..limits import MAX_DEPTH, check_size
from ..numbers import as_field

_START = re.compile(r'\s*(\[\s*)?\{\s*"')
_DEGREES = re.compile(r"CRS84|\b4(326|258|269|283)\b")  # WGS 84, and the datums within 2 m of it
_OTHERS = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
_NESTED = f"The JSON file is nested more than {MAX_DEPTH} deep. Export it again."


def is_json(text: str) -> bool:
    return bool(_START.match(text[:1000]))


def read_geojson(text: str, log: Log) -> list[list[str]]:
    check_size(0, text.count(",") + text.count("[") + text.count("{"))
    try:
        top = json.loads(text)
    except RecursionError:
        raise TooLargeError(_NESTED) from None
    except ValueError as error:
        raise InputError(f"The GeoJSON file is damaged ({error}). Export it again.") from None
    kinds: Counter[str] = Counter()
    points = list(_points(top, {}, kinds, 0))
    others = listed([plural(kinds[kind], kind) for kind in _OTHERS if kinds[kind]])
    if not points:
        only = f", only {others}" if others else ""
        raise InputError(f"The GeoJSON file has no points{only}. Export a layer of points.")
    # Before the rows are made, since a MultiPoint repeats its properties for each point.
    distinct = {id(properties): properties for _, properties in points}.values()
    names = list(dict.fromkeys(name for properties in distinct for name in properties))
    check_size(len(points), len(points) * (len(names) + 2))
    log.note(f"Read {plural(len(points), 'point')} of a GeoJSON file, as rows under a header.")
    if others:
        log.warn(f"Skipped {others}: only points are counted.")
    if kinds["MultiPoint"] and names:
        log.warn("Each point of a MultiPoint takes its feature's properties, any count included.")
    crs = top.get("crs")
    projected = isinstance(crs, dict) and not _DEGREES.search(str(crs.get("properties")))
    header = ["x", "y"] if projected else ["longitude", "latitude"]
    rows: list[list[Any]] = [[*header, *names]]
    rows += ([*place, *map(properties.get, names)] for place, properties in points)
    return [[_field(value) for value in row] for row in rows]


def _points(
    item: Any, properties: dict[str, Any], kinds: Counter[str], depth: int
) -> Iterator[tuple[list[Any], dict[str, Any]]]:
    if depth > MAX_DEPTH:
        raise TooLargeError(_NESTED)
    match item:
        case {"type": "FeatureCollection", "features": list(parts)} | {
            "type": "GeometryCollection",
            "geometries": list(parts),
        }:
            for part in parts:
                yield from _points(part, properties, kinds, depth + 1)
        case {"type": "Feature"}:
            own = item["properties"] if isinstance(item.get("properties"), dict) else {}
            yield from _points(item.get("geometry"), own, kinds, depth + 1)
        case {"type": "MultiPoint", "coordinates": list(places)}:
            kinds["MultiPoint"] += len(places) > 1
            for place in places:
                yield from _points(
                    {"type": "Point", "coordinates": place}, properties, kinds, depth
                )
        case {"type": "Point", "coordinates": [x, y, *_]}:
            yield [x, y], properties
        case None | {"type": "Point", "coordinates": []} if depth:
            yield ["NA", "NA"], properties
        case {"type": str(kind)} if kind in _OTHERS:
            kinds[kind] += 1
        case _:
            said = item.get("type") if isinstance(item, dict) else None
            found = f"a {brief(said)} that cannot be read" if isinstance(said, str) else "no type"
            raise InputError(
                f"The file is JSON, but a part of it is not GeoJSON: it has {found}. "
                "Export the points as GeoJSON or CSV."
            )


def _field(value: Any) -> str:
    if isinstance(value, dict | list):
        return "(nested)"
    return as_field(value).encode(errors="replace").decode()  # JSON allows half a surrogate pair.
