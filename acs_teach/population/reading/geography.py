"""Longitude and latitude: how they are written, and laying them flat without changing areas."""

import re

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...tables import number
from .ambiguity import Log

RADIUS = 6_371_007.0  # meters, of the sphere with the Earth's area
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MARKS = r"[\s°º'′’\"″”:]"
_ANGLE = re.compile(
    rf"([NSEW+-]?)\s*{_PART}(?:{_MARKS}+{_PART})?(?:{_MARKS}+{_PART})?{_MARKS}*([NSEW]?)",
    re.IGNORECASE,
)


def degrees(field: str, sides: str) -> float | None:
    """From N51 30.123 or 1°12'21"W. `sides` is "EW" or "NS"."""
    if len(field) > 40 or not (match := _ANGLE.fullmatch(field)):
        return None
    side = (match[1] + match[5]).upper()
    parts = [float(part.replace(",", ".")) for part in match.groups()[1:4] if part]
    if side not in ("", "+", "-", *sides) or any(part >= 60 for part in parts[1:]):
        return None
    value = sum(part / 60**place for place, part in enumerate(parts))
    return -value if side in ("-", sides[1]) else value


def off_the_globe(lonlat: Floats) -> bool:
    lon, lat = lonlat.T
    return bool((np.abs(lat) > 90).any() or lon.min() < -180 or lon.max() > 360)


def unwrap(lonlat: Floats, log: Log) -> Floats:
    """Longitudes that run on across the seam of the map, if that is the short way round."""
    lon = np.unique(lonlat[:, 0])
    gaps = np.diff(lon)
    if not len(gaps) or gaps.max() <= 180:
        return lonlat
    seam = "180th" if lon[0] < 0 else "prime"
    log.note(f"The positions lie on both sides of the {seam} meridian, and the grid crosses it.")
    return lonlat + np.outer(lonlat[:, 0] <= lon[gaps.argmax()], (360, 0))


def project(lonlat: Floats, log: Log) -> Floats:
    """Meters east and north, in Lambert's azimuthal equal-area projection around the data."""
    middle = np.radians(unwrap(lonlat, Log()))
    lon0, lat0 = (middle.min(axis=0) + middle.max(axis=0)) / 2
    lon, lat = np.radians(lonlat[:, 0]) - lon0, np.radians(lonlat[:, 1])
    nearness = np.sin(lat0) * np.sin(lat) + np.cos(lat0) * np.cos(lat) * np.cos(lon)
    if nearness.min() < -0.9:
        raise InputError(
            "The positions reach around the globe, and no flat grid can hold them. "
            "Keep those of one region."
        )
    east = np.cos(lat) * np.sin(lon)
    north = np.cos(lat0) * np.sin(lat) - np.sin(lat0) * np.cos(lat) * np.cos(lon)
    stretch = 2 / (1 + nearness)  # the ratio of a cell's real sides
    center = (
        f"longitude {(np.degrees(lon0) + 180) % 360 - 180:.4f}, latitude {np.degrees(lat0):.4f}"
    )
    log.note(f"Positions are in meters, in an equal-area projection around {center}.")
    if stretch.max() > 1.05:
        log.note(
            f"Cells far from there keep their area, but are up to {stretch.max() - 1:.0%} longer "
            "than they are wide."
        )
    return RADIUS * np.sqrt(stretch)[:, None] * np.column_stack([east, north])


def moved(lonlat: Floats, meters: Floats) -> Floats:
    """A short way east and north."""
    east, north = np.degrees(meters / RADIUS).T
    return lonlat + np.column_stack([east / np.cos(np.radians(lonlat[:, 1])), north])


def note_real_shape(lonlat: Floats, dx: float, dy: float, log: Log) -> None:
    lat = np.radians(lonlat[:, 1])
    widths = RADIUS * np.radians(dx) * np.cos([np.abs(lat).max(), np.abs(lat).min()])
    tall = RADIUS * np.radians(dy)
    unit, per = ("km", 1000) if tall >= 1000 else ("m", 1)
    wide = " to ".join(dict.fromkeys(number(width / per, 2) for width in widths))
    log.note(
        f"Cells are measured in degrees, so on the ground they are about {wide} × "
        f"{number(tall / per, 2)} {unit} (wide × tall). For square cells, give cell_meters."
    )
