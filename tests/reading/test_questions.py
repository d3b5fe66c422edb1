"""An ambiguous file is asked about, a bad one is reported, and a huge one is refused."""

import io
import pickle
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

import acs_teach as acs
from acs_teach.population.reading import AmbiguousError, Uploaded, preview

TWICE = "row,col,count\n0,0,1\n0,1,2\n0,0,5\n"
LIST = "0,0,5\n0,1,6\n1,0,7\n1,1,8\n"
MARGIN = ",,\n1,,2\n,3,\n"
AMBIGUOUS = [
    ("1,,2\n3,4,NA\n", "blank", "zero", [[1, 0, 2], [3, 4, 0]]),
    ("1,,2\n3,4,NA\n", "blank", "unsurveyed", [[1, nan, 2], [3, 4, nan]]),
    (",5,2\n3,4,1\n", "blank", "zero", [[0, 5, 2], [3, 4, 1]]),
    ("1,2\n,\n3,4\n", "blank", "zero", [[1, 2], [0, 0], [3, 4]]),
    (",A,B,C\ntop,,,\nmid,1,,2\nlow,,,\n", "blank", "zero", [[0] * 3, [1, 0, 2], [0] * 3]),
    ("1\n\n3\n", "blank", "zero", [[1], [0], [3]]),
    ("row,col,count\n0,0,1\n1,1,2\n", "absent", "zero", [[1, 0], [0, 2]]),
    ("x,y,count\n0,0,1\n1,1,2\n", "absent", "unsurveyed", [[nan, 2], [1, nan]]),
    ("row,col,oak,ash\n0,0,1,3\n0,1,2,4\n", "count", "ash", [[3, 4]]),
    ("row,col,count,count\n0,0,1,3\n", "count", "count column 4", [[3]]),
    (TWICE, "duplicates", "sum", [[6, 2]]),
    (TWICE, "duplicates", "mean", [[3, 2]]),
    (TWICE, "duplicates", "first", [[1, 2]]),
    (TWICE, "duplicates", "last", [[5, 2]]),
    ('"1,234",5\n', "decimal", ".", [[1234, 5]]),
    ("1,234;5\n", "decimal", ",", [[1.234, 5]]),
    ("7.144;5\n", "decimal", ",", [[7144, 5]]),
    ("0,1,2\n5,0,0\n", "labels", "top", [[5, 0, 0]]),
    ("0,1,2\n5,0,0\n", "labels", "none", [[0, 1, 2], [5, 0, 0]]),
    (
        "1,9,0,0\n2,0,0,0\n3,0,0,0\n4,0,0,8\n",
        "labels",
        "left",
        [[9, 0, 0], [0] * 3, [0] * 3, [0, 0, 8]],
    ),
    (LIST, "form", "cells", [[5, 6], [7, 8]]),
    (LIST, "form", "grid", [[0, 0, 5], [0, 1, 6], [1, 0, 7], [1, 1, 8]]),
    ("x,y\n0,0\n0.2,0.3\n1.1,0\n", "cell_size", 1, [[2, 1]]),
]


@pytest.mark.parametrize(("text", "option", "answer", "counts"), AMBIGUOUS)
def test_one_answer_settles_it(text, option, answer, counts):
    with pytest.raises(AmbiguousError, match=f"{option}=") as caught:
        acs.read_population(text.encode())
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.option == option
    assert error.question.endswith("?") and "=" not in error.question
    assert error.wants_number or answer in [value for _, value in error.choices]
    assert_array_equal(acs.read_population(text.encode(), **{option: answer}).counts, counts)


@pytest.mark.parametrize(
    ("text", "answers", "counts"),
    [
        (MARGIN, {"blank": "zero", "trim": False}, [[0, 0, 0], [1, 0, 2], [0, 3, 0]]),
        (MARGIN, {"blank": "zero", "trim": True}, [[1, 0, 2], [0, 3, 0]]),
        ("row,col,n\n1,1,4\n1,3,2\n", {"absent": "zero", "origin": 1}, [[4, 0, 2]]),
        ("row,col,n\n1,2,4\n", {"absent": "zero", "origin": 0}, [[0, 0, 0], [0, 0, 4]]),
        ("x,y,height\n0,0,9\n0.3,0,8\n1,0,7\n", {"cell_size": 0.6, "count": False}, [[2, 1]]),
        (
            "Ost;Nord;Anzahl\n0;0;1\n0;1;2\n",
            {"form": "cells", "x": "Ost", "y": "Nord"},
            [[2], [1]],
        ),
    ],
)
def test_a_page_can_ask_and_retry(text, answers, counts):
    options = {}
    for _ in answers:
        with pytest.raises(AmbiguousError) as caught:
            acs.read_population(Uploaded(text.encode()), **options)
        options[caught.value.option] = answers[caught.value.option]
    assert_array_equal(acs.read_population(Uploaded(text.encode()), **options).counts, counts)


def test_blanks_can_lie_outside():
    for text in (b"1,NA\n3,4\n", b"row,col,count\n0,0,1\n0,1,\n1,0,3\n1,1,4\n"):
        population = acs.read_population(text, blank="outside")
        assert_array_equal(population.inside, [[True, False], [True, True]])
        assert population.mean == 8 / 3


def test_all_questions_come_at_once():
    with pytest.raises(AmbiguousError) as caught:
        acs.read_population(b"row,col,count\n0,0,1\n0,0,2\n1,1,\n")
    assert {q.option for q in caught.value.questions} == {"blank", "absent", "duplicates"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"Lawn\n\n1,2\n3,4o\n", "Row 4, column 2 of the file holds '4o'"),
        (b"O,0,3\n1,2,3\n", "Row 1, column 1 of the file holds 'O'"),
        (b"ten,,4\n1,2,3\n1,1,1\n", "Row 1, column 1 of the file holds 'ten'"),
        (b"out,out,0\n1,2,3\n", "Row 1, column 1 of the file holds 'out'"),
        (b"1,2,3\nout,out,out\n", "Row 2, column 1 of the file holds 'out'"),
        (b"1,2\n#DIV/0!,4\n", "Row 2, column 1"),
        (b"1,-2\n", "column 2 of the file holds '-2', but a count must be a number, 0 or more"),
        (b"1,inf\n1e999,0\n", "holds 'inf'.*1 more value"),
        (b"1,2,3\n4,5\n6,7,8\n", "Row 2 of the file has 2 values, but row 1 has 3"),
        (b"1.5;2.5;3,5\n", "column 3 of the file holds '3,5'"),
        (b"row,col,count\n0,0,1\n0,1,1,234\n", "Row 3 of the file has 4 values"),
        (b"row,col,count\n0,0.5,1\n", "Row 2, column 2 of the file holds '0.5'"),
        (b"x,y,count\n0,0,1\n,1,1\n", "Row 3, column 1 of the file holds nothing"),
        (b"row,col,count\n", "nothing under it"),
        (b"row,col\n0,0\n", "No column holds counts"),
        (b" \n", "empty"),
        (b"no numbers here\n", "no numbers"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither text nor"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        (b"\xd0\xcf\x11\xe0", r"old \(xls\)"),
        ("no/such/file.csv", "cannot be read"),
        ([[1, 2]], "is not a file"),
    ],
)
def test_bad_files_are_reported(data, message):
    with pytest.raises(acs.InputError, match=message):
        acs.read_population(data)


@pytest.mark.parametrize(
    "options",
    [
        {"blank": 0},
        {"form": "list"},
        {"count": 2},
        {"count": "oak"},
        {"origin": 2},
        {"cell_size": 0},
        {"encoding": "?"},
    ],
)
def test_bad_options_are_reported(options):
    with pytest.raises(acs.InputError):
        acs.read_population(b"x,y,count\n0,0,1\n", **options)


def zipped(size):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(size))
    return out.getvalue()


def far_corners():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD5000"] = 1
    book.save(out)
    return out.getvalue()


FAR = b"x,y,count\n0,0,1\n1,1,1\n9000,8000,2\n"


@pytest.mark.parametrize(
    ("make", "options", "limit"),
    [
        (lambda: bytes(20_000_001), {}, "20 MB"),
        (lambda: b"1\n" * 1_100_000, {}, "1,048,576 rows"),
        (lambda: b"0," * 5_100_000, {}, "5,000,000 values"),
        (lambda: zipped(51_000_000), {}, "50 MB"),
        (far_corners, {}, "4,000,000 cells"),
        (lambda: FAR, {"absent": "zero"}, "4,000,000 cells.*read_plots"),
        (lambda: FAR, {"form": "points", "cell_size": 1}, "4,000,000 cells"),
        (lambda: b"row,col,count\n0,0,1\n99999999999,99999999999,1\n", {}, "4,000,000 cells"),
    ],
)
def test_limits_are_met_before_memory_is_spent(make, options, limit):
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(acs.TooLargeError, match=limit):
            acs.read_population(data, **options)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


SEEDS = [
    b"Lawn\n,0,1,2\n0,5,,1\n1,0,2.5,0\n",
    b'"V1" "V2"\n"1" 0 3\n"2" 1 NA\n',
    b"row;col;count;role;draw\n0;0;1,5;initial;1\n0;1;0;edge;\n1;0;0;edge;\n1;1;0;initial;2\n",
    b"x\ty\toak\tash\tinitial\n0\t0\t1\t2\t1\n2\t0\t0\t1\t0\n0\t2\t3\t\t0\n",
    b"0,0,5\n0,1,6\n1,0,7\n1,1,8\n",
]
PIECES = [
    *(bytes([c]) for c in b',;\t \n\r"#-.e019xy\x00\xff'),
    b"NA",
    b"1e308",
    b"1e-300",
    b"Total",
    b"",
]


def damaged(data, rng):
    for _ in range(rng.integers(1, 6)):
        start = rng.integers(len(data) + 1)
        stop = start + rng.choice([0, 0, 1, 1, 3, 12])
        data = data[:start] + PIECES[rng.integers(len(PIECES))] + data[stop:]
    return data


@pytest.mark.filterwarnings("error", "ignore::UserWarning")
def test_malformed_files_raise_only_our_errors():
    rng, outcomes = np.random.default_rng(1), set()
    seeds = [*SEEDS * 4, far_corners()]
    for _ in range(1500):
        data = damaged(seeds[rng.integers(len(seeds))], rng)
        preview(data)
        for read in (acs.read_population, lambda *a, **k: acs.read_plots(*a, **k).estimates()):
            options = {}
            while True:
                try:
                    read(data, **options)
                    outcomes.add("read")
                except AmbiguousError as error:
                    assert error.option not in options, data
                    values = [value for _, value in error.choices] or [1, 2, 50]
                    options[error.option] = values[rng.integers(len(values))]
                    continue
                except acs.InputError:
                    outcomes.add("refused")
                break
    assert outcomes == {"read", "refused"}
