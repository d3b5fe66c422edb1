"""Nothing is guessed in silence. Each kind of trap has a file, and a second written differently."""

import io
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

import acs_teach as acs
from acs_teach.population.reading import AmbiguousError, Uploaded

pytestmark = pytest.mark.filterwarnings("error")
FILES = Path(__file__).parent / "files"


def source(file):
    return file if isinstance(file, bytes) else (FILES / file).read_bytes()


def with_hidden_rows():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    sheet = book.create_sheet("nests")
    for row in [["Nests"], ["east", "north", "count"], [0.3, 0, 4], [1.7, 2, 10], [2.2, 0.4, 1]]:
        sheet.append(row)
    sheet.row_dimensions[4].hidden = True
    book.save(out)
    return out.getvalue()


PLAIN = [
    ("county_code.csv", {"cell_size": 0.5, "count": False}, 3),
    (b"Country;x;y;count\n47;0,5;1;2\n46;3,2;2;5\n", {"cell_size": 1}, 7),
    ("species_long.csv", {"where": {"species": "oak"}}, [[2, 0], [1, 0]]),
    ("species_long.csv", {"where": {"Species": "Birch"}}, [[7, 5], [0, 3]]),
    ("species_long.csv", {"where": {"species": ["oak", "birch"]}, "duplicates": "sum"}, 18),
    (b"year,x,y,n\n2020,0,0,1\n2020,5,0,2\n2021.0,0,0,3\n2021,5,0,4", {"where": {"year": 2021}}, 7),
    ("points_no_position.csv", {"cell_size": 0.01, "unlocated": "skip"}, 2),
    (b"x\ty\n0.5\tNA\n1\t1\n?\t2\n2\t3", {"cell_size": 1, "unlocated": "skip"}, 2),
    ("lettered_rows.csv", {}, [[0, 3], [1, 0]]),
    (b"Col;Row;oaks\na;0;1\nb;0;2\nc;0;3", {}, [[1, 2, 3]]),
    (b"x,y,count\n-,-,-\n0,0,1\n1,0,2", {}, [[1, 2]]),
    ("units_row.csv", {}, [[1, 2]]),
    (b"n\tEasting\tNorthing\nstems\t(km)\t(km)\n4\t0\t0\n5\t0\t2", {}, [[5], [4]]),
    ("rows_taken_as_titles.csv", {"x": "gx", "y": "gy", "cell_size": 1}, 6),
    (b"row,col,present\n0,0,yes\n0,1,no\n", {}, [[1, 0]]),
    ("true_false_cells.csv", {"count": "present"}, [[0, 1], [1, 0]]),
    ("depth_taken_as_count.csv", {"count": "present"}, 1),
    ("filtered_to_oak.xlsx", {"cell_size": 1, "hidden": "skip"}, 2),
    (with_hidden_rows(), {"cell_size": 1, "hidden": "skip"}, 5),
    (with_hidden_rows(), {"cell_size": 1, "hidden": "keep"}, 15),
]


@pytest.mark.parametrize(("file", "options", "right"), PLAIN, ids=range(len(PLAIN)))
def test_read_with_no_warning(file, options, right):
    population = acs.read_population(source(file), **options)
    assert_array_equal(population.counts if np.ndim(right) else population.total, right)


ASKED = [
    ("county_code.csv", {"cell_size": 0.5}, "count"),
    (b"x;y;Country no\n0,5;1;47\n3,2;2;46\n", {"cell_size": 1}, "count"),
    ("depth_taken_as_count.csv", {}, "count"),
    (b"row,col,pH,Occupied\n0,0,6.5,FALSE\n0,1,7,TRUE\n", {}, "count"),
    ("rows_taken_as_titles.csv", {"form": "points", "cell_size": 1}, "x"),
    ("species_long.csv", {}, "where"),
    (b"year,x,y,n\n2020,0,0,1\n2021,0,0,3\n", {}, "where"),
    ("points_no_position.csv", {"cell_size": 0.01}, "unlocated"),
    (b"x\ty\n0.5\tNA\n1\t1\n", {"cell_size": 1}, "unlocated"),
]


@pytest.mark.parametrize(("file", "options", "option"), ASKED, ids=range(len(ASKED)))
def test_asked(file, options, option):
    with pytest.raises(AmbiguousError, match=f"{option}=") as caught:
        acs.read_population(source(file), **options)
    assert caught.value.option == option


DOUBTED = [
    ("waypoint_number.csv", {"cell_size": 0.001}, "count", 4),
    (b"x,y,n\n0.1,0,101\n2,0.4,102\n3,1,103\n4,4.4,104\n", {"cell_size": 1}, "count", 4),
    (b"x,y,number\n0.1,0,5\n2,0.4,2\n", {"cell_size": 1}, "count", 7),
    (b"x,y,depth\n0,0,5\n1,0,2\n", {"cell_size": 1}, "count", 7),
    ("true_false_cells.csv", {"cell_size": 1}, "count", 2),
    (b"Seen;x;y\nno;0;0\nYes;3;1\nno;2;2\n", {"cell_size": 1}, "count", 1),
    (b"alive;x;y\nno;0;0\nYes;3;1\nno;2;2\n", {"cell_size": 1}, "count", 3),
    (b"x,y,present,oaks\n0,0,yes,12\n1,0,no,0\n", {}, "count", 12),
    (b"row,col,x,y,count\n0,0,5,5,1\n0,1,5,6,2\n", {}, "form", 3),
    ("filtered_to_oak.xlsx", {"cell_size": 1}, "hidden", 5),
    (with_hidden_rows(), {"cell_size": 1}, "hidden", 15),
]


@pytest.mark.parametrize(("file", "options", "option", "total"), DOUBTED, ids=range(len(DOUBTED)))
def test_a_likely_reading_warns_in_code_and_asks_on_a_page(file, options, option, total):
    with pytest.warns(UserWarning, match=f"{option}=") as caught:
        population = acs.read_population(source(file), **options)
    assert population.total == total
    assert str(caught[0].message) in population.notes
    assert caught[0].filename == __file__
    with pytest.raises(AmbiguousError, match=f"{option}="):
        acs.read_population(Uploaded(source(file)), **options)


@pytest.mark.parametrize(
    ("file", "options", "total", "words"),
    [
        ("hash_tags.csv", {}, 3, "Kept 2 rows"),
        (b"# trees\nid;gx;gy\n#a;1;1\nb;2;7\n", {"x": "gx", "y": "gy"}, 2, "Kept 1 row"),
        (b"tag,x,y\na,1,1\n# b,2,2\n", {}, 1, "Skipped 1 row of comments"),
        (b"tag,x,y\na,1,1\nmean,2,2\n", {}, 1, "Skipped 1 row below"),
    ],
)
def test_a_row_that_could_be_data_is_never_passed_over_quietly(file, options, total, words):
    with pytest.warns(UserWarning, match=words):
        assert acs.read_population(source(file), cell_size=5, **options).total == total


def test_wordy_rows_are_not_titles_or_footnotes():
    rows = [["oak", "wet", 0.5, 1, "tall"], ["ash", "dry", 2, 3, "low", "dead"]]
    rows = [["kind", "soil", "ew", "ns", "size", "state"], rows[0], rows[1], rows[1], rows[0]]
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    text = "\n".join(";".join(map(str, [*row, ""][:6])) for row in rows)
    for data in (text.encode(), out.getvalue()):
        with pytest.raises(AmbiguousError, match="x='ew' or 'ns'"):
            acs.read_population(data, form="points", cell_size=1)
        assert acs.read_population(data, x="ew", y="ns", cell_size=1).total == 4


def test_notes_say_how_a_file_was_read_and_are_printed():
    data = b"<b>Lawn</b>\nx;y;oaks;notes\n# wet\n0;0;1,5;\n2;0;3;\n"
    population = acs.read_population(data.decode().encode("utf-16"))
    for words in ("UTF-16", "semicolons", "above the table", "of comments", "“oaks”", "2 apart"):
        assert words in " ".join(population.notes)
    assert "Columns not used: “notes”." in population.notes
    assert "semicolons" in repr(population) and "merged" in repr(population.coarsen(2))
    assert "&lt;b&gt;Lawn" in population._repr_html_()


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"species": "elm"}, "'elm' in “species”.*'birch' or 'oak'"),
        ({"species": ["oak", "elm"]}, "for 'elm' in"),
        ({"kind": "oak"}, "no such column"),
        ({"species": "oak", "count": 7}, "No row meets all"),
        ("oak", "must give a value for a column"),
    ],
)
def test_a_choice_that_no_row_meets(where, message):
    with pytest.raises(acs.InputError, match=message):
        acs.read_population(FILES / "species_long.csv", where=where)


def test_a_grid_that_is_too_large_is_told_its_own_size(monkeypatch):
    monkeypatch.setattr("acs_teach.population.grid_checks.MAX_CELLS", 400)
    with pytest.raises(acs.TooLargeError, match="21 × 21 "):
        acs.read_population((b"0," * 20 + b"0\n") * 21)


NAMES = """
county_code County country account encounter_no count_method visit_count n N Number no id tag
depth elevation pH cases deaths value total sum year date time observer notes species site plot
weight alive present status X Y lat lon row col z accuracy gbifID taxon_id quantity # habitat
"""
BASES = [
    ({"x": [0.2, 1.7, 3.1, 3.3, 0.9], "y": [0.4, 2.2, 1.5, 1.6, 2.8]}, {"cell_size": 1}),
    ({"x": [0, 1, 0, 1], "y": [0, 0, 1, 1]}, {"cell_size": 1}),
    ({"x": [0.2, 1.7, 3.1], "y": [0.4, 2.2, 1.5], "count": [3, 1, 7]}, {"cell_size": 1}),
    ({"x": [0, 5, 0, 5], "y": [0, 0, 5, 5], "oaks": [3, 0, 7, 1]}, {}),
    ({"row": [0, 0, 1, 1], "column": [0, 1, 0, 1], "count": [3, 0, 7, 1]}, {}),
    ({"row": [0, 0, 1, 1], "column": [0, 1, 0, 1], "seen": ["yes", "no", "no", "yes"]}, {}),
    ({"longitude": [10.01, 10.04, 10.02], "latitude": [60, 60.02, 60.01]}, {"cell_meters": 900}),
]


def irrelevant(rng, size):
    words = ["#A1", "# 7", "Total", "north", "east", "a b 3", "1;2;3", "12|13", "", "NA", "x", "y"]
    kinds = [
        np.arange(1, size + 1),
        rng.integers(0, 200, size),
        rng.integers(0, 2, size),
        rng.uniform(0, 9, size).round(2),
        rng.choice(["yes", "no"], size),
        rng.choice(words, size),
        [""] * size,
    ]
    return kinds[rng.integers(len(kinds))]


def test_irrelevant_columns_never_change_the_result_in_silence():
    rng, unchanged = np.random.default_rng(14), 0

    def written(columns):
        rows = zip(*([name, *values] for name, values in columns), strict=True)
        return "\n".join(",".join(map(str, row)) for row in rows).encode()

    for trial in range(1400):
        base, options = BASES[trial % len(BASES)]
        columns = list(base.items())
        right = acs.read_population(written(columns), **options).counts
        columns += [
            (name, irrelevant(rng, len(columns[0][1])))
            for name in rng.choice(NAMES.split(), rng.integers(1, 4))
        ]
        data = written([columns[i] for i in rng.permutation(len(columns))])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                counts = acs.read_population(data, **options).counts
            except acs.InputError:
                continue
        if not caught:
            assert_array_equal(counts, right, err_msg=data.decode())
            unchanged += 1
    assert unchanged > 280  # Asking about everything would pass too, and be of no use.
