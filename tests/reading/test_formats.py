"""Rasters, occurrence exports, GPX, GeoJSON, DataFrames, and longitude and latitude."""

import gzip
import io
import json
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import acs_teach as acs
from acs_teach.population.reading import AmbiguousError, preview
from acs_teach.population.reading.ambiguity import Log
from acs_teach.population.reading.geography import project

pytestmark = pytest.mark.filterwarnings("error")
FILES = Path(__file__).parent / "files"
OUT = None


def read(file, **options):
    return acs.read_population(file if isinstance(file, bytes) else FILES / file, **options)


def notes(population):
    return " ".join(population.notes)


@pytest.mark.parametrize(
    ("file", "grid"),
    [
        ("asc_nodata_255.asc", [[OUT, 0, 3, 0], [0, 12, 1, 0], [0, 0, OUT, 2]]),
        ("asc_nodata_9999.asc", [[OUT, 0, 3, 0], [0, 12, 1, 0], [0, 0, 0, 2]]),
        ("asc_wrapped_rows.asc", [[0, 0, 3, 0, 12, 1], [0, 0, 0, 2, 0, 0]]),
        (b"NROWS\t1\r\nNCOLS\t2\r\nDX 5\r\nDY 2\r\nNODATA_VALUE 1.0e31\r\n 1e+31 4", [[OUT, 4]]),
        (b"ncols 2\nnrows 2\nxllcenter 0,5\ncellsize 1\n\n1,5 -9999 0 7\n", [[1.5, OUT], [0, 7]]),
        (b"ncols 2\nnrows 1\nnodata_value -3.4028234663853e+38\n2\n-3.402823e+38", [[2, OUT]]),
        (b"ncols 2\nnrows 1\nNODATA_value nan\nnan 3", [[OUT, 3]]),
    ],
)
def test_an_esri_grid(file, grid):
    population, grid = read(file), np.array(grid, float)
    assert_array_equal(population.counts, np.nan_to_num(grid))
    assert_array_equal(population.inside, ~np.isnan(grid))


def test_nodata_can_mean_something_else():
    assert "A cell is 10 by 10" in notes(read("asc_nodata_255.asc"))
    assert read("asc_nodata_255.asc", blank="zero").size == 12
    assert not read("asc_nodata_255.asc", blank="unsurveyed").is_complete
    with pytest.warns(UserWarning, match="blank='zero'"):
        assert read(b"ncols 2\nnrows 1\nnodata_value 0\n0 3").size == 1


GBIF = b"""occurrenceID\tspecies\tlocality\tdecimalLatitude\tdecimalLongitude\televation\t\
individualCount\toccurrenceStatus\teventDate
a\tAus bus\t"the bog\t60.11\t10.12\t120\t4\tPRESENT\t2019-05-01
b\tAus bus\t1, 2, 3\t60.23\t10.31\t80\t\tPRESENT\t2020-06-11
c\tAus cus\tpole 6"\t60.37\t10.25\t95\t2\tPRESENT\t2020-06-12
d\tAus bus\t\t60.30\t10.20\t60\t\tABSENT\t2020-07-01
"""
INATURALIST = b"""id,observed_on,quality_grade,num_identification_agreements,description,latitude,\
longitude,positional_accuracy,coordinates_obscured,scientific_name,common_name,taxon_id
901,2023-04-02,research,2,"by the path,
under ash",45.11,-70.23,8,false,Aus bus,Bog star,55
902,2024-04-09,research,3,,45.37,-70.41,9000,false,Aus bus,Bog star,55
903,2024-05-01,needs_id,0,,45.52,-70.16,,false,Aus cus,Fen star,56
"""
MY_EBIRD = b"""Submission ID,Common Name,Taxonomic Order,Count,County,Latitude,Longitude,Date
S1,Some Finch,310,x,York,45.11,-70.23,2024-01-02
S2,Some Finch,310,X,York,45.12,-70.25,2024-01-03
S3,Some Finch,310,12,York,45.37,-70.41,2024-01-04
"""
GPX = b"""<gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>walk</name></metadata>
<wpt lon="10.1" lat="60.2"><ele>12</ele><name>017</name><sym>Flag</sym></wpt>
<wpt lon="10.2" lat="60.2"><name>018</name><sym>Car</sym></wpt>
<wpt lon="10.3" lat="60.1"><name>023</name><sym>Flag</sym></wpt>
<trk><trkseg><trkpt lat="60" lon="10"/><trkpt lat="61" lon="11"/></trkseg></trk></gpx>"""


def geojson(*features, **more):
    features = [{"type": "Feature", "geometry": g, "properties": p} for g, p in features]
    return json.dumps({"type": "FeatureCollection", "features": features, **more}).encode()


def point(*coordinates):
    return {"type": "Point", "coordinates": coordinates}


COUNTED = geojson(
    (point(10.1, 60.2, 300), {"count": 1.125, "x": 5, "tags": [1, 2]}),
    (None, {"count": 50}),
    (point(10.4, 60.3), {"count": 3, "latitude": 0}),
)
KM = {"cell_meters": 5000}
TOTALS = [
    ("darwin_core.tsv", {"cell_size": 0.1}, 3),
    (GBIF, {**KM, "uncounted": "one"}, 7),
    (GBIF, {**KM, "uncounted": "skip"}, 6),
    (GBIF, {**KM, "count": False}, 3),
    (GBIF, {**KM, "uncounted": "one", "where": {"species": "Aus bus", "year": 2020}}, 1),
    (INATURALIST, KM, 3),
    (INATURALIST, {**KM, "where": {"species": "bog star"}}, 2),
    (INATURALIST, {**KM, "where": {"species": "Aus bus", "year": range(2024, 2025)}}, 1),
    ("ebird_x.tsv", {"cell_size": 0.25, "uncounted": "one"}, 6),
    ("ebird_x.tsv", {"cell_size": 0.25, "uncounted": "skip"}, 5),
    (MY_EBIRD, {**KM, "uncounted": "one"}, 14),
    ("waypoints.gpx", {"cell_meters": 10000}, 2),
    (GPX, KM, 3),
    (GPX.decode().encode("utf-16"), {**KM, "where": {"sym": "flag"}}, 2),
    ("points.geojson", {"cell_meters": 10000}, 2),
    (COUNTED, {**KM, "unlocated": "skip"}, 4.125),
    (b'{"type": "MultiPoint", "coordinates": [[1, 2], [1.1, 2], [1, 2.1]]}', KM, 3),
    (geojson((point(5e5, 4e6), None), crs={"properties": "EPSG:32633"}), {"cell_size": 9}, 1),
    ("garmin_minutes.csv", {"cell_size": 0.01}, 2),
]


@pytest.mark.parametrize(("file", "options", "total"), TOTALS, ids=range(len(TOTALS)))
def test_sightings(file, options, total):
    assert read(file, **options).total == total
    assert len(preview(file if isinstance(file, bytes) else (FILES / file).read_bytes()))


@pytest.mark.parametrize(
    ("file", "options", "option"),
    [
        ("ebird_x.tsv", {"cell_size": 0.25}, "uncounted"),
        (GBIF, KM, "uncounted"),
        ("waypoints.gpx", {}, "cell_meters"),
        (COUNTED, KM, "unlocated"),
    ],
    ids=range(4),
)
def test_sightings_that_leave_something_open(file, options, option):
    with pytest.raises(AmbiguousError) as caught:
        read(file, **options)
    assert [question.option for question in caught.value.questions] == [option]


def test_the_pitfalls_of_exports_are_told():
    told = notes(read(INATURALIST, **KM))
    for words in ("iNaturalist", "nobody looked", "1 position is uncertain", "pool 2 values"):
        assert words in told
    assert "2 points of tracks" in notes(read(GPX, **KM))
    obscured = INATURALIST.replace(b"8,false", b"8,true")
    shared = b"COMMON NAME,OBSERVATION COUNT,LATITUDE,LONGITUDE,GROUP IDENTIFIER\n"
    mixed = geojson((point(1, 2), {}), ({"type": "Polygon", "coordinates": []}, {}))
    for data, words in (
        (obscured, "obscured"),
        (shared + 2 * b"Finch,3,45,-70,G1\n", "shared checklist"),
        (mixed, "Skipped 1 Polygon"),
        (b"X,Y\n10.1,60\n10.2,60\n", "taken as longitude"),
    ):
        with pytest.warns(UserWarning, match=words):
            read(data, **KM)
    assert read(obscured, **KM, where={"coordinates_obscured": False}).total == 2


def test_degrees_and_minutes():
    data = """lat;lon\n51°30'00"N;1°12'W\nN 51 45,0;W 0 42\n51.5;-0.7\n"""
    assert_array_equal(read(data.encode(), cell_size=0.25).counts, [[0, 0, 1], [1, 0, 1]])
    with pytest.raises(acs.InputError, match=r"Row 2, column 1 .*decimal degrees"):
        read(b"lat,lon\nE51 30,W1 12\n", cell_size=1)


def test_cells_in_degrees_are_not_square():
    assert "0.5 × 1 km" in notes(read("lonlat_60N.csv", cell_size=0.009))
    assert read("lonlat_60N.csv", cell_meters=1000).shape == (2, 2)
    south = b"Longitude,Latitude,count\n20,-70.5,1\n20.001,-70.5,2\n"  # cos 70.5° is a third.
    assert "37 × 111 m" in notes(read(south))
    assert read(south, cell_meters=10).counts.tolist() == [[1, 0, 0, 2]]


def test_the_180th_meridian():
    assert_array_equal(read("dateline.csv", cell_size=0.25).counts, [[0, 1, 0], [1, 0, 1]])
    cells = b"lat,long,count\n0,-179.5,3\n0,178.5,1\n0,179.5,2\n"
    assert_array_equal(read(cells).counts, [[1, 2, 3]])
    assert_array_equal(read(cells, cell_meters=100_000).counts, [[1, 2, 3]])


@pytest.mark.parametrize(("west", "south"), [(10, 55), (172, -40), (-100, -5), (30, 75)])
def test_the_projection_keeps_areas(west, south):
    t = np.linspace(0, 1, 500)
    lon = west + 15 * np.concatenate([t, t**0, 1 - t, 0 * t])
    lat = south + 10 * np.concatenate([0 * t, t, t**0, 1 - t])
    x, y = project(np.column_stack([(lon + 180) % 360 - 180, lat]), Log()).T
    flat = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    zone = np.diff(np.sin(np.radians([south, south + 10])))[0] / 2  # Archimedes
    assert_allclose(flat, 5.10066e14 * zone * 15 / 360, 1e-5)


def test_a_frame_reads_as_its_file_would():
    cells = pd.DataFrame({"row": [0, 0, 1, 1], "column": [0, 1, 0, 1], "count": [1.234, 0, 5, 2]})
    grid = [[1.234, 0], [5, 2]]
    wide = cells.pivot(index="row", columns="column", values="count")
    for frame in (cells, cells[::-1], cells.set_index(["row", "column"]), wide, pd.DataFrame(grid)):
        assert_array_equal(acs.read_population(frame).counts, grid)
    counting = pd.DataFrame([range(12), [0] * 12])
    assert_array_equal(acs.read_population(counting).counts, counting)
    gaps = cells.assign(count=pd.array([1, None, 5, 2], "Int64"))
    assert acs.read_population(gaps, blank="outside").size == 3
    export = pd.read_csv(io.BytesIO(INATURALIST), parse_dates=["observed_on"])
    assert acs.read_population(export, where={"year": 2024}, **KM).total == 2
    with pytest.raises(acs.InputError, match="empty"):
        acs.read_population(pd.DataFrame())


def zipped(*names):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name in names:
            archive.writestr(name, "1")
    return out.getvalue()


REFUSED = [
    (b"II*\0\x08\0\0\0", "GeoTIFF.*ESRI ASCII"),
    (b"\0\0\x27\x0a" + bytes(96), "shapefile.*GeoJSON"),
    (zipped("nests.dbf", "nests.shp", "readme.txt"), "zipped shapefile"),
    (zipped("citations.txt", "occurrence.txt"), "Unzip it, and use 'occurrence.txt'"),
    (zipped("0012345.csv"), "zipped download"),
    (gzip.compress(b"1,2"), "gzip"),
    (b'<?xml version="1.0"?><kml/>', "KML"),
    (b"<gpx><trk/></gpx>", "no waypoints"),
    (b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
    (b"<gpx>" + b"<a>" * 100, "nested more than 50"),
    (GPX[:200], "GPX file is damaged"),
    (b'{"a": ' + b"[" * 100_000, "nested more than 50"),
    (b'{"type":"Feature","geometry":' * 60 + b"null" + b"}" * 60, "nested more than 50"),
    (b'{"a": [' + b"0," * 5_000_000, "5,000,000 values"),
    (b'{"results": []}', "not GeoJSON"),
    (COUNTED[:-9], "GeoJSON file is damaged"),
    (b"lon,lat\n500000,4100000\n", "in meters, give cell_size"),
    (b"lon,lat\n-179,0\n-60,0\n60,0\n179,0\n", "around the globe"),
]


@pytest.mark.parametrize(("data", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refused_by_name(data, message):
    with pytest.raises(acs.InputError, match=message):
        read(data, **KM)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"ncols 2\nnrows 2\n1 2 3", "promises 2 × 2 values, but the file holds 3"),
        (b"ncols 2\nnrows 1\n1 -4", "column 2 of the ESRI grid holds '-4'"),
        (b"ncols 2\ncellsize 1\n1 4", "needs nrows"),
        (b"ncols 90000\nnrows 90000\n1", "4,000,000 cells"),
    ],
)
def test_a_bad_esri_grid(data, message):
    with pytest.raises(acs.InputError, match=message):
        read(data)


def test_damaged_files_raise_only_our_errors():
    warnings.simplefilter("ignore", UserWarning)
    rng, outcomes = np.random.default_rng(3), set()
    seeds = [GBIF, INATURALIST, MY_EBIRD, GPX, COUNTED, zipped("a.shp", "b.csv")]
    seeds += [(FILES / n).read_bytes() for n in ("asc_nodata_255.asc", "garmin_minutes.csv")]
    pieces = [*(bytes([c]) for c in b',\t \n"<>/[]{}:-.e09X#\xff'), b"", b"null", b"1e999", b"NaN"]
    for trial in range(1600):
        data, options = seeds[trial % len(seeds)], {}
        for _ in range(rng.integers(1, 4)):
            start = rng.integers(len(data) + 1)
            stop = start + rng.choice([0, 1, 1, 4, 30])
            data = data[:start] + pieces[rng.integers(len(pieces))] + data[stop:]
        preview(data)
        while True:
            try:
                read(data, **options)
                outcomes.add((trial % len(seeds), "read"))
            except AmbiguousError as error:
                assert error.option not in options, data
                values = [value for _, value in error.choices] or [20_000]
                options[error.option] = values[rng.integers(len(values))]
                continue
            except acs.InputError:
                outcomes.add((trial % len(seeds), "refused"))
            break
    assert len(outcomes) == 2 * len(seeds) - 1  # No archive is ever read.
