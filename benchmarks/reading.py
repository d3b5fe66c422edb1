"""Does a file ten times the usual size take about ten times as long to read?

Each time is the processor's, and the least of three runs.
"""

import json
import time

import numpy as np
import pandas as pd

import acs_teach as acs

METERS = {"cell_meters": 1000}


def sightings(size):
    rng = np.random.default_rng(1)
    lon, lat = (rng.uniform(start, start + 1, size).round(5) for start in (10, 60))
    return list(zip(lon.tolist(), lat.tolist(), rng.integers(1, 9, size).tolist(), strict=True))


def table(header, line):
    def make(size):
        rows = (line.format(i, *each) for i, each in enumerate(sightings(size)))
        return "\n".join([header, *rows]).encode()

    return make


def esri(size):
    counts = np.random.default_rng(1).poisson(0.5, (size // 200, 200)).tolist()
    header = f"ncols 200\nnrows {len(counts)}\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
    return (header + "\n".join(" ".join(map(str, row)) for row in counts)).encode()


def gpx(size):
    return table("<gpx>", '<wpt lon="{1}" lat="{2}"><name>{0}</name></wpt>')(size) + b"</gpx>"


def geojson(size):
    features = [
        {
            "type": "Feature",
            "properties": {"count": count},
            "geometry": {"type": "Point", "coordinates": place},
        }
        for *place, count in sightings(size)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def frame(size):
    return pd.DataFrame(sightings(size), columns=["lon", "lat", "count"])


GBIF = table(
    "gbifID\tspecies\tdecimalLongitude\tdecimalLatitude\tindividualCount",
    "{}\tAus bus\t{}\t{}\t{}",
)
INATURALIST = table(
    "id,observed_on,quality_grade,longitude,latitude,taxon_id", "{},2024-05-01,research,{},{},{}"
)
EBIRD = table("ID\tCOMMON NAME\tLONGITUDE\tLATITUDE\tOBSERVATION COUNT", "{}\tFinch\t{}\t{}\t{}")
FORMATS = {
    "ESRI ASCII grid": (esri, 100_000, {}),
    "Darwin Core": (GBIF, 5_000, METERS | {"where": {"species": "Aus bus"}}),
    "iNaturalist": (INATURALIST, 5_000, METERS | {"where": {"year": 2024}}),
    "eBird": (EBIRD, 5_000, METERS),
    "GPX": (gpx, 5_000, METERS),
    "GeoJSON": (geojson, 5_000, METERS),
    "DataFrame": (frame, 5_000, METERS),
}


def seconds(source, options):
    times = []
    for _ in range(3):
        began = time.process_time()
        acs.read_population(source, **options)
        times.append(time.process_time() - began)
    return min(times)


if __name__ == "__main__":
    print("| format | usual size | seconds | at ten times the size | ratio |")
    print("|---|---|---|---|---|")
    for name, (make, size, options) in FORMATS.items():
        usual, large = (seconds(make(each), options) for each in (size, 10 * size))
        print(f"| {name} | {size:,} | {usual:.3f} | {large:.2f} | {large / usual:.1f} |")
