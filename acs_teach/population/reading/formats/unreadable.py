"""Formats that we know and do not read, and what to export in their place."""

import io
import zipfile

from ....errors import InputError, brief

_RASTER = "Export it as an ESRI ASCII grid (.asc): in QGIS, Raster > Conversion > Translate."
_LAYER = "Export its points as GeoJSON, or as CSV with x and y: in QGIS, Export > Save Features As."
_SIGNATURES = {
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"): f"a GeoTIFF or other TIFF image. {_RASTER}",
    (b"\0\0\x27\x0a",): f"part of a shapefile. {_LAYER}",
    (b"SQLite format 3\0",): f"a GeoPackage or other SQLite database. {_LAYER}",
    (b"\x1f\x8b",): "compressed with gzip. Unpack it, and use the file inside.",
    (b"\xd0\xcf\x11\xe0",): (
        "an old (xls) or password-protected workbook. Save it as xlsx with no password, or as CSV."
    ),
}
_TABLES = (".csv", ".tsv", ".txt", ".asc", ".gpx", ".geojson", ".xlsx")


def refuse_unreadable(data: bytes) -> None:
    for starts, what in _SIGNATURES.items():
        if data.startswith(starts):
            raise InputError(f"The file is {what}")
    if data.startswith(b"PK\x03\x04") and (what := _zipped(data)):
        raise InputError(f"The file is {what}")


def _zipped(data: bytes) -> str:
    """What an archive holds, by its names alone. Nothing, if it may be a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = sorted(archive.infolist(), key=lambda part: -part.file_size)
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return ""
    names = [part.filename for part in parts]

    def ending(*suffixes: str) -> list[str]:
        return [name for name in names if name.lower().endswith(suffixes)]

    if "[Content_Types].xml" in names:
        return ""
    if ending(".shp"):
        return f"a zipped shapefile. {_LAYER}"
    if ending(".tif", ".tiff"):
        return f"a zipped GeoTIFF. {_RASTER}"
    if ending(".kml"):
        return f"a KMZ map. {_LAYER}"
    if tables := ending("occurrence.txt") or ending(*_TABLES):
        return f"a zipped download. Unzip it, and use {brief(tables[0])} from inside."
    return ""
