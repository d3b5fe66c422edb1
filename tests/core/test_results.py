"""Every result prints, shows as HTML and exports."""

import csv
import io
import pickle

import pytest

import acs_teach as acs
from acs_teach.tables import Table, number, percent

LINE, DESIGN = acs.load("line5"), acs.SimpleRandom(2, threshold=5)
SAMPLE, SIMULATION = DESIGN.sample(LINE, [(0, 0), (0, 3)]), DESIGN.simulate(LINE, 70, rng=1)


@pytest.mark.parametrize(
    ("result", "rows", "shown"),
    [
        (LINE, 5, "1,013"),
        (SAMPLE, 4, "2 initial, 1 added, 1 edge"),
        (SAMPLE.estimate("HT"), 1, "289.07"),
        (SAMPLE.estimates(), 9, "253"),
        (DESIGN.exact(LINE), 10, "t1*"),
        (DESIGN.exact(LINE)["HH"], 1, "202.6"),
        (SIMULATION, 70, "70 simulated samples"),
        (SIMULATION["HT"], 70, "70 replicates"),
        (DESIGN.distribution(LINE, "size"), 3, "exact"),
        (DESIGN.coverage(LINE, "HH"), 1, "95% normal"),
        (DESIGN.all_samples(LINE), 10, "All 10 possible samples"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_results(result, rows, shown, tmp_path):
    assert shown in repr(result) and shown in result._repr_html_()
    frame = result.to_frame()
    result.to_csv(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        header, *lines = csv.reader(file)
    assert header == list(frame.columns) and len(lines) == len(frame) == rows


def test_users_text_stays_text():
    table = Table(["=cmd", "<b>"], [["=1+1", -2], [" @sum", "<script>"]], title="<i>")
    assert list(csv.reader(io.StringIO(table.to_csv()))) == [
        ["'=cmd", "<b>"],
        ["'=1+1", "-2"],
        ["' @sum", "<script>"],
    ]
    assert not any(tag in table._repr_html_() for tag in ("<b>", "<i>", "<script>"))
    assert "<img" not in acs.Population([1], name="<img>", credit="<img>")._repr_html_()


def test_numbers():
    values = (0, 70.605, 14121.4, -0.012345, 1e-7, float("nan"))
    assert [number(v) for v in values] == ["0", "70.61", "14,121", "−0.01235", "1.000e−07", "—"]
    assert [percent(p) for p in (0, 1e-5, 0.5, 0.99999, 1)] == [
        "0%",
        "<0.1%",
        "50%",
        ">99.9%",
        "100%",
    ]


def test_the_working_shows_this_samples_numbers():
    text = repr(SAMPLE.working("HT"))
    assert "1 − C(5 − m, 2) / C(5, 2)" in text
    assert "t3 = (Σ y*/π) / N = (1/0.4 + 1,010/0.7) / 5 = 289.07" in text


def test_the_working_is_written_as_the_lessons_write_it():
    strip = acs.Population([0, 0, 9, 10, 12])
    sample = acs.SimpleRandom(2, threshold=10).sample(strip, [(0, 0), (0, 4)])
    values, mean, variance, _ = sample.working("HH").steps
    assert values.table["w = y*/m"] == [0, 11]
    assert mean.formulas == ("t2 = (Σ w) / n = (11 + 0) / 2 = 5.5",)
    assert variance.formulas[1].endswith("(1 − 2/5) × 60.5 / 2 = 18.15")
    assert "edge" not in repr(sample.working("HT")).lower()  # a lesson has that to predict
    columns = acs.PrimaryUnits(acs.strips("vertical"), 2)
    sample = columns.sample(acs.Population([[0, 6, 0], [0, 0, 0]]), [(0, 0), (0, 1)])
    assert "t2 = (Σ w) / (nM) = (6 + 0) / (2 × 2) = 1.5" in repr(sample.working("HH"))


def test_designs_are_values():
    design = acs.Stratified([[0, 1]], [1, 1], neighborhood=[(0, 1), (0, -1)])
    assert pickle.loads(pickle.dumps(design)) == design and len({design, design}) == 1
    assert eval(repr(DESIGN), vars(acs)) == DESIGN
