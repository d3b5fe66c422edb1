"""The waypoints of a GPX file, as rows under a header."""

import io

from ....errors import InputError, TooLargeError, plural
from ..ambiguity import Log
from ..limits import MAX_DEPTH, check_size

_DETAILS = ("name", "sym", "type", "desc", "cmt", "time")


def is_xml(text: str) -> bool:
    return text[:1000].lstrip().startswith(("<?xml", "<gpx", "<kml", "<!DOCTYPE", "<!--"))


def read_gpx(text: str, log: Log) -> list[list[str]]:
    from defusedxml import DefusedXmlException, ElementTree

    check_size(0, text.count("<"))
    rows, depth, passed = [["longitude", "latitude", *_DETAILS]], 0, 0
    try:
        events = ElementTree.iterparse(
            io.StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True
        )
        for event, element in events:
            tag = _local(element.tag)
            depth += 1 if event == "start" else -1
            if event == "start":
                _check_opening(tag, depth)
            elif tag == "wpt":
                details = {_local(child.tag): (child.text or "").strip() for child in element}
                place = [element.get(name, "").strip() for name in ("lon", "lat")]
                rows.append([*place, *(details.get(name, "") for name in _DETAILS)])
                check_size(len(rows), 0)
                element.clear()
            elif tag in ("trkpt", "rtept"):
                passed += 1
                element.clear()
    except DefusedXmlException:
        raise InputError(
            "The file declares a document type or entities, which GPX has no need of. "
            "Export it again, or delete its <!DOCTYPE ...>."
        ) from None
    except ElementTree.ParseError as error:
        raise InputError(f"The GPX file is damaged ({error}). Export it again.") from None
    if len(rows) == 1:
        raise InputError(
            "The GPX file has no waypoints. Tracks and routes say where you walked, and not what "
            "you found: export the waypoints."
        )
    log.note(f"Read {plural(len(rows) - 1, 'waypoint')} of a GPX file, as rows under a header.")
    if passed:
        log.note(f"Skipped {plural(passed, 'point')} of tracks and routes.")
    return rows


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _check_opening(tag: str, depth: int) -> None:
    if depth == 1 and tag != "gpx":
        kind = "a KML map" if tag == "kml" else "XML or HTML, but not GPX"
        raise InputError(f"The file is {kind}. Export it as GPX, GeoJSON or CSV.")
    if depth > MAX_DEPTH:
        raise TooLargeError(f"The GPX file is nested more than {MAX_DEPTH} deep. Export it again.")
