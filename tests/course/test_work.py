"""Saving, loading, the report and `acs-teach gather`."""

import csv
import json
import random
import re

import pytest
from course.by_hand import ROOT

import acs_teach as acs
from acs_teach import course
from acs_teach.cli import main
from acs_teach.course.report import report
from acs_teach.course.work import read_work
from acs_teach.saved.fieldwork import Fieldwork

SAVED = (ROOT / "tests/fixtures/work-v1.json").read_bytes()
HOSTILE = "=</script><img src=x onerror=alert(1)><!--"


def page():
    """Lesson 1's questions, with one explorer in the open and one behind a gate."""
    lesson = course.Lesson(1)
    for name in list(lesson._record.questions):
        lesson.ask(name)

    def explorer(name):
        return lesson.keep(
            name, acs.explore(panels=["estimates"], controls=[], speed="instant", seed=1)
        )

    explorer("search")
    lesson.after("edge-start", lambda: explorer("gated"))
    return lesson._record


def edited(**changes):
    return json.dumps(json.loads(SAVED) | changes).encode()


def test_the_first_format_still_loads_and_saves_the_same():
    record = page()
    record.load("work.json", SAVED)
    assert record.name == "A. Learner"
    assert record.cards["cluster-size"].progress["tally"] == "2 tries"
    assert record.cards["final-size"].progress["tone"] == "good"
    assert record.panels["search"].sample.size == 19
    assert record.panels["gated"].sample.cells == [(3, 17)]
    again = json.loads(record.work().dumps())
    assert again | {"package": ""} == json.loads(SAVED) | {"package": ""}


def test_loading_replaces_everything():
    record = page()
    record.load("work.json", SAVED)
    record.load("blank.json", edited(answers={}, panels={}))
    assert (record.work().answers, record.panels["search"].sample.size) == ({}, 0)
    assert not record.gates[0]._body.children


def test_work_that_the_page_does_not_show_is_carried_along():
    record = course.Lesson(1)._record
    record.load("work.json", SAVED)
    assert record.work().panels.keys() == {"search", "gated"}
    assert record.work().answers == read_work("", SAVED).answers


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not saved work"),
        (SAVED[:200], "damaged"),
        (b"[" * 100_000, "not saved work"),
        (b'{"cells": []}', "not saved work"),
        (edited(name="\ud800"), "damaged"),
        (edited(version=2), "Upgrade"),
        (edited(lesson="02-the-obvious-average"), "Lesson 2.*Open that lesson"),
        (edited(panels={"gated": {"state": {}, "estimators": []}}), "damaged"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_refused_and_changes_nothing(content, message):
    record = page()
    record.cards["budget"].act("answer", "Mine")
    before = record.work().dumps()
    with pytest.raises(acs.InputError, match=message):
        record.load("bad.json", content)
    assert record.work().dumps() == before
    assert not record.gates[0]._body.children


def damaged(rng):
    junk = [None, True, -1, 0, 1.5, 10**30, "", "x", HOSTILE, [], [[]], [1, "a"], {}, {"a": 1}]
    data, places = json.loads(SAVED), []

    def walk(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            places.append((node, key))
            if isinstance(node[key], dict | list):
                walk(node[key])

    walk(data)
    node, key = rng.choice(places)
    if rng.random() < 0.2:
        del node[key]
    else:
        node[key] = rng.choice(junk)
    content = bytearray(json.dumps(data).encode())
    if rng.random() < 0.1:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content)


def test_damage_raises_only_our_error():
    rng, record, refused = random.Random(1), page(), 0
    for _ in range(400):
        before = record.work().dumps()
        try:
            record.load("fuzz.json", damaged(rng))
        except acs.InputError:
            refused += 1
            assert record.work().dumps() == before
        else:
            report(record).encode()
    assert 200 < refused < 400


def test_the_report_keeps_text_as_text_and_can_be_loaded():
    record = page()
    record.rename(HOSTILE)
    record.cards["budget"].act("answer", HOSTILE)
    record.cards["edge-start"].act("answer", "Only that one cell", HOSTILE)
    text = report(record)
    assert "<img" not in text and "<!--" not in text and text.count("</script>") == 1
    for encoding in ("utf-8", "utf-16"):
        assert read_work("report.html", text.encode(encoding)) == record.work()
        assert read_work("", SAVED.decode().encode(encoding)) == read_work("", SAVED)


def gathered(folder):
    assert main(["gather", str(folder)]) == 0
    with (folder / "gathered/answers.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file)), (folder / "gathered/estimates.html").read_text("utf-8")


def test_gather_marks_afresh(tmp_path, capsys):
    record = page()
    record.load("work.json", SAVED)
    (tmp_path / "a.html").write_text(report(record), "utf-8")
    (tmp_path / "a.json").write_text(record.work().dumps())
    forged = json.loads(SAVED) | {"name": HOSTILE}
    forged["answers"]["cluster-size"] |= {"right": True, "tries": [{"response": "7", "seed": 0}]}
    forged["panels"]["search"]["state"]["random"] = True
    forged["panels"]["search"]["state"]["design"]["n"] = 2
    (tmp_path / "b.json").write_text(json.dumps(forged))
    record.rename("Zoë")
    record.panels["search"]._state.draw(5, acs.SimpleRandom(n=2))
    (tmp_path / "c.json").write_text(record.work().dumps())
    (tmp_path / "notes.pdf").write_bytes(b"%PDF\xff")
    gathered(tmp_path)
    rows, plots = gathered(tmp_path)

    def column(item, name, **where):
        return [r[name] for r in rows if r["item"] == item and where.items() <= r.items()]

    assert column("cluster-size", "name") == ["A. Learner", "'" + HOSTILE, "Zoë"]
    assert column("cluster-size", "right") == ["yes", "no", "yes"]
    assert column("search", "drawn", estimator="t1") == ["by eye", "by eye", "at random"]
    assert float(column("search", "mean", estimator="HH")[0]) == pytest.approx(13753 / 7 / 2)
    assert "truth 70.61" in plots and "all samples (exact)" in plots and "<img" not in plots
    assert len(re.findall(r'<circle data-dot="[\w-]+/drawn/', plots)) == 4  # estimators
    remarks = capsys.readouterr().err
    assert "notes.pdf" in remarks and "a.json holds the same" in remarks
    assert "answers.csv" not in remarks


def test_a_field_survey_is_gathered_but_not_plotted(tmp_path):
    counts = {(0, 0): 4, (0, 1): 0}
    survey = Fieldwork((1, 2), acs.SimpleRandom(n=2), 1, counts=counts).to_json()
    (tmp_path / "a.json").write_bytes(edited(panels={"lawn": {"state": survey, "estimators": []}}))
    rows, plots = gathered(tmp_path)
    assert {(r["drawn"], r["mean"]) for r in rows if r["item"] == "lawn"} == {
        ("in the field", "2.0")
    }
    assert "<svg" not in plots


def test_gather_outlasts_damaged_files(tmp_path):
    rng = random.Random(2)
    for index in range(150):
        (tmp_path / f"{index}.json").write_bytes(damaged(rng))
    (tmp_path / "whole.json").write_bytes(edited(name="Whole"))
    assert any(row["name"] == "Whole" for row in gathered(tmp_path)[0])


def test_gather_explains_an_empty_folder(tmp_path, capsys):
    assert main(["gather", str(tmp_path)]) == 2
    assert "no saved work" in capsys.readouterr().err
