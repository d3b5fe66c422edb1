"""Each form of file gives the grid that was written into it."""

import io
from importlib.resources import files

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import acs_teach as acs
from acs_teach.population.reading import Uploaded, preview

GRID = [[0, 3, 0, 7], [12, 0, 1.5, 0], [0, 0, 4, 2]]
CLEAN = "0,3,0,7\n12,0,1.5,0\n0,0,4,2\n"
CELLS = [(r, c, v) for r, row in enumerate(GRID) for c, v in enumerate(row)]


def lines(header, template, cells=CELLS):
    return "\n".join([header, *(template(*cell) for cell in cells)]) + "\n"


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


LONG = lines("row,column,count", "{},{},{}".format)
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "runs of spaces": "  0   3  0    7\n 12   0  1.5  0\n  0   0  4    2\n",
    "spaces with decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "spaces after commas": CLEAN.replace(",", ", "),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "trailing rows": CLEAN + ",,,\n,,,\n\n",
    "title": "Dandelions, north lawn, 2024\n\n" + CLEAN,
    "padded title": "Dandelions,,,\nYear:,2024,,\n,,,\n" + CLEAN,
    "title over spaces": "Lawn counts May 2024\n" + CLEAN.replace(",", " "),
    "comments": "# lawn\n" + CLEAN + "# the end\n",
    "footnote": CLEAN + "\nSource: our class\n",
    "totals": "Row,A,B,C,D,Sum\n1,0,3,0,7,10\n2,12,0,1.5,0,13.5\n3,0,0,4,2,6\nSum,12,3,5.5,9,29.5",
    "title in three parts": "Dandelions, north lawn, May\n" + CLEAN,
    "R write.csv": '"","V1","V2","V3","V4"\n"1",0,3,0,7\n"2",12,0,1.5,0\n"3",0,0,4,2\n',
    "R without row names": '"V1","V2","V3","V4"\n' + CLEAN,
    "R write.table": '"V1" "V2" "V3" "V4"\n"1" 0 3 0 7\n"2" 12 0 1.5 0\n"3" 0 0 4 2\n',
    "pandas": pd.DataFrame(GRID).to_csv(),
    "remarks": "A,B,C,D,Remarks\n" + CLEAN.replace("\n", ",wet\n"),
    "labels at the right": "V1,V2,V3,V4,\n0,3,0,7,1\n12,0,1.5,0,2\n0,0,4,2,3\n",
    "xlsx with a sheet of words": workbook(about=[["Our lawn"]], lawn=GRID),
    "pandas with spaces": pd.DataFrame(GRID).to_csv(sep=" "),
    "lettered rows": ",1,2,3,4\nA,0,3,0,7\nB,12,0,1.5,0\nC,0,0,4,2\n",
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "code page": ("Löwenzahn – Zählung\n" + CLEAN).encode("cp1252"),
    "cells": LONG,
    "cells from 1": lines(" Col ;ROW;Count", lambda r, c, v: f"{c + 1};{r + 1};{v}", CELLS[::-1]),
    "cells with a title": "Counts by row and column\n" + LONG + "Total,,29.5\n",
    "cells by pandas": pd.DataFrame(CELLS, columns=["row", "col", "teal"]).to_csv(),
    "cells by R": lines('"row" "col" "y"', lambda r, c, v: f'"{4 * r + c + 1}" {r} {c} {v}'),
    "cells by numpy": lines("# row column count", "{:.3e} {:.3e} {:.3e}".format),
    "north up": lines("x,y,count", lambda r, c, v: f"{479000 + 5 * c},{3276000 - 5 * r},{v}"),
    "oblong cells": lines(
        "Easting (m),Northing (m),n", lambda r, c, v: f"{c / 10},{-r / 3:.3f},{v}"
    ),
    "xlsx": workbook(lawn=GRID),
    "xlsx with a title": workbook(lawn=[["Lawn"], [], *([None, *row] for row in GRID)]),
    "xlsx cells": workbook(lawn=[("Row", "Column", "Count"), *CELLS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    data = FORMS[form]
    population = acs.read_population(data if isinstance(data, bytes) else data.encode())
    assert_array_equal(population.counts, GRID)
    assert population.inside.all()


@pytest.mark.parametrize(
    "name", ["teal", "line5", "line20", "mosquin", "netharn12", "netharn24", "thompson1991"]
)
def test_bundled_grids_need_no_options(name):
    path = files("acs_teach.population") / "data" / f"{name}.csv"
    population = acs.read_population(path)
    assert_array_equal(population.counts, np.loadtxt(path, delimiter=",", ndmin=2))
    assert population.name == name


def test_sources(tmp_path):
    path = tmp_path / "lawn.csv"
    path.write_text(CLEAN)
    with path.open() as text, path.open("rb") as binary:
        for source in (
            path,
            str(path),
            text,
            binary,
            io.StringIO(CLEAN),
            memoryview(CLEAN.encode()),
        ):
            assert_array_equal(acs.read_population(source).counts, GRID)


def test_our_own_exports_read_back():
    whole = acs.Population(GRID)
    holed = acs.Population([[1, np.nan, 0], [4, 5, 0]], inside=[[0, 1, 1], [1, 1, 0]])
    for population, options in ((whole, {}), (holed, {"blank": "unsurveyed", "absent": "outside"})):
        for text in (population.to_csv(), population.to_frame().to_csv()):
            again = acs.read_population(text.encode(), **options)
            assert_array_equal(again.counts, population.counts)
            assert_array_equal(again.inside, population.inside)


def test_points_are_counted_with_north_up():
    points = b"x,y,species\n0.1,0.1,oak\n0.4,0.7,oak\n2.5,1.6,ash\n"
    assert_array_equal(acs.read_population(points, cell_size=1).counts, [[0, 0, 1], [2, 0, 0]])
    weighted = b"x,y,count\n0.1,0.1,2\n0.4,0.7,3\n2.5,1.6,4\n"
    assert_array_equal(acs.read_population(weighted, cell_size=1).counts, [[0, 0, 4], [5, 0, 0]])


def test_a_workbook_stores_numbers_that_are_not_in_doubt():
    assert_array_equal(acs.read_population(workbook(a=[[1.234, 7144]])).counts, [[1.234, 7144]])


def test_several_sheets_are_asked_about():
    data = workbook(may=[[1, 2]], june=GRID)
    with pytest.raises(acs.InputError, match="sheet='may' or 'june'"):
        acs.read_population(data)
    assert preview(data).rows == [(1, "1", "2")]
    assert_array_equal(acs.read_population(data, sheet="June").counts, GRID)


def test_an_upload_says_how_it_was_read():
    data = "<b>Lawn</b>\n0;1,5\n2;0\n".encode("utf-16")
    population, table = acs.read_population(Uploaded(data, "lawn.csv")), preview(data)
    assert (population.name, population.total) == ("lawn", 3.5)
    for words in ("UTF-16", "semicolons", "Skipped 1 row", "decimal mark is a comma"):
        assert words in " ".join(population.notes)
    assert table.rows == [(1, "<b>Lawn</b>", ""), (2, "0", "1,5"), (3, "2", "0")]
    assert "<b>" not in table._repr_html_()


def test_a_preview_outlives_a_failure():
    assert preview(b"1,2\n3,oops\n", blank="zero").rows[1] == (2, "3", "oops")
    assert preview(b"\x00\x01\x02") is None


def written(grid, rng):
    """A grid in a form chosen at random, and the options that this form needs."""
    rows, columns = grid.shape
    form = rng.choice(["grid", "pandas", "R", "cells", "xy"])
    separator = rng.choice([",", ";", "\t", "   ", "xlsx"])
    cells = [(r, c, grid[r, c]) for r, c in rng.permutation(list(np.ndindex(grid.shape))).tolist()]
    case, origin, step = rng.choice([str.upper, str.title, str]), int(rng.integers(2)), 2.5
    if form == "cells":
        table = [[case("row"), case("column"), case("count")]]
        table += [[r + origin, c + origin, v] for r, c, v in cells]
    elif form == "xy":
        table = [[case("plants"), case("y"), case("x")]]
        table += [[v, 3276000 - step * r, step * c - 10] for r, c, v in cells]
    elif form == "grid":
        table = grid.tolist()
    else:
        table = [["", *(f"V{c + 1}" if form == "R" else c for c in range(columns))]]
        table += [[r + (form == "R"), *grid[r]] for r in range(rows)]
    title = [["Zählung auf der Wiese"], []][: rng.integers(3)]
    if separator == "xlsx":
        return workbook(lawn=title + table)
    comma = separator != "," and rng.random() < 0.5

    def field(value):
        if isinstance(value, str):
            return f'"{value}"' if form == "R" or (not value and separator == "   ") else value
        return f"{value:.12g}".replace(".", "," if comma else ".")

    padding = [[""] * len(table[0])] * rng.integers(3) if separator != "   " else [[]]
    ending = rng.choice(["\n", "\r\n"])
    text = ending.join(separator.join(map(field, row)) for row in title + table + padding)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def test_grids_in_many_forms_read_back():
    rng, asked = np.random.default_rng(6), 0
    for _ in range(600):
        shape = rng.integers(1, 9), rng.integers(2, 9)
        grid = rng.integers(0, 40, shape) * (rng.random(shape) < 0.4) / rng.choice([1, 4])
        data = written(grid, rng)
        try:
            counts = acs.read_population(data).counts
        except acs.InputError as error:
            # By chance, a grid can look like a list, or a title like its header.
            assert getattr(error, "option", None) == "form", data
            asked += 1
            counts = acs.read_population(data, form="grid").counts
        assert_array_equal(counts, grid, err_msg=repr(data))
    assert asked <= 6
