"""Questions beside a notebook: how they are found, read and marked."""

import csv
import json
import re

import pytest
from course.by_hand import ROOT
from released import replay

import acs_teach as acs
from acs_teach import cli, course
from acs_teach.course.contents import NAMES, outline

FIRST = "01-find-the-flock"
IMPORT = "from acs_teach import course\n"
POND = IMPORT + (
    'QUESTIONS = [course.Number("block", "How many?", 8), course.Text("why", "Why?")]\n'
    'RETIRED = [course.Number("old", "And before?", 3)]\n'
)


@pytest.fixture
def mine(tmp_path):
    folder = tmp_path / "mine"
    folder.mkdir()
    (folder / "pond.ipynb").write_text("{}")
    (folder / "pond.py").write_text(POND)
    return folder


def hand_in(folder, lesson, name="Ada", **responses):
    answers = {
        item.replace("_", "-"): {"tries": [{"response": text, "seed": 0}]}
        | {"reason": "", "hints": 0, "seed": 0}
        for item, text in responses.items()
    }
    work = {"format": "acs_teach work", "version": 1, "package": acs.__version__, "name": name}
    folder.mkdir(exist_ok=True)
    work |= {"lesson": lesson, "answers": answers, "panels": {}}
    (folder / f"{name}.json").write_text(json.dumps(work))
    return folder


def marks(folder, *options):
    assert cli.main(["gather", str(folder), *map(str, options)]) == 0
    with (folder / "gathered/answers.csv").open(encoding="utf-8-sig") as file:
        return {(row["name"], row["item"]): row["right"] for row in csv.DictReader(file)}


def test_a_copy_has_every_lessons_questions(tmp_path):
    assert cli.main(["copy", str(tmp_path)]) == 0
    assert sorted(path.stem for path in tmp_path.glob("*.py")) == list(NAMES)


def test_a_lesson_without_its_file_has_the_packages_questions(mine):
    assert outline(FIRST, mine).questions["cluster-size"].answer == 18
    assert outline("marsh", mine).questions == {}


def test_an_edit_shows_at_once_and_leaves_nothing_behind(mine):
    assert outline("pond", mine).questions["block"].answer == 8
    (mine / "pond.py").write_text(POND.replace("8", "9"))  # The same size, in the same second.
    assert outline("pond", mine).questions["block"].answer == 9
    assert sorted(path.name for path in mine.iterdir()) == ["pond.ipynb", "pond.py"]


def test_another_script_of_the_same_name_is_not_run(mine):
    (mine / f"{FIRST}.py").write_text("lesson = course.Lesson(1)  # the notebook, as a script")
    assert "cluster-size" in outline(FIRST, mine).questions


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("QUESTIONS = [\n", r", line 2: SyntaxError"),
        ("x = 1\nQUESTIONS = [Number]", r", line 3: NameError: name 'Number'"),
        ("def f():\n    return 1 / 0\nQUESTIONS = [f()]", r", line 3: ZeroDivisionError"),
        ('QUESTIONS = [\ncourse.Choice("c", "?", {"A": ""}, answer="B")]', ", line 3: .* fits 0"),
        ('QUESTIONS = [course.Text("a", "?"), course.Text("a", "!")]', ": Two questions .* 'a'"),
        ('QUESTIONS = ["Why?"]', ": 'Why.' is not a question"),
        ('QUESTIONS = (course.Text("a", "?"))', ": QUESTIONS is missing or is not a list"),
        ("OBJECTIVES = []\nQUESTION = []", ": QUESTIONS is missing"),
        ('QUESTIONS = []\nOBJECTIVES = ("count.")', ": OBJECTIVES is missing or is not a list"),
        ('QUESTIONS = []\nMINUTES = "ten"', ": MINUTES='ten'"),
    ],
)
def test_a_broken_file_is_named_with_its_line(mine, code, message):
    (mine / "pond.py").write_text(IMPORT + code)
    with pytest.raises(acs.InputError, match=rf"pond\.py{message}"):
        outline("pond", mine)


def test_an_exercise_that_fails_while_marking_is_named_with_its_line(mine, tmp_path, capsys):
    code = 'def make(rng):\n    return rng.dice()\nQUESTIONS = [course.Exercise("e", make)]'
    (mine / "pond.py").write_text(IMPORT + code)
    handed = hand_in(tmp_path / "in", "pond", e="1")
    assert cli.main(["gather", str(handed), "--lessons", str(mine)]) == 2
    assert "pond.py, line 3: AttributeError" in capsys.readouterr().err


def test_own_and_retired_questions_are_marked(mine, tmp_path, capsys):
    handed = hand_in(tmp_path / "in", "pond", block="8")
    hand_in(handed, "pond", "Bo", block="7", old="3")
    assert marks(handed, "--lessons", mine) == {
        ("Ada", "block"): "yes",
        ("Ada", "why"): "",
        ("Bo", "block"): "no",
        ("Bo", "why"): "",
        ("Bo", "old"): "yes",
    }
    assert "Not marked" not in capsys.readouterr().out
    assert set(marks(handed).values()) == {""}
    assert "block, old" in capsys.readouterr().out


def test_questions_can_read_data_beside_them(mine, tmp_path, monkeypatch):
    (mine / "pond.csv").write_text("0,3\n5,0\n")
    total = "acs.read_population('pond.csv').total"
    (mine / "pond.py").write_text("import acs_teach as acs\n" + POND.replace("8", total))
    monkeypatch.chdir(tmp_path)
    handed = hand_in(tmp_path / "in", "pond", block="8").relative_to(tmp_path)
    assert marks(handed, "--lessons", "mine")["Ada", "block"] == "yes"


def test_questions_are_never_taken_from_what_was_handed_in(mine, tmp_path, monkeypatch, capsys):
    handed = hand_in(tmp_path / "in", FIRST, cluster_size="7")
    (handed / f"{FIRST}.ipynb").write_text("{}")
    (handed / f"{FIRST}.py").write_text("QUESTIONS = 1 / 0")
    monkeypatch.chdir(handed)
    assert marks(handed)["Ada", "cluster-size"] == "no"
    assert marks(handed, "--lessons", mine)["Ada", "cluster-size"] == "no"
    for folder in (handed, tmp_path):
        assert cli.main(["gather", str(folder), "--lessons", "."]) == 2
        assert "among the handed-in files" in capsys.readouterr().err


def test_the_handed_in_folder_may_lie_among_the_lessons(mine):
    assert (
        marks(hand_in(mine / "in", "pond", block="8"), "--lessons", mine)["Ada", "block"] == "yes"
    )


def test_a_wrong_folder_of_lessons_is_refused(tmp_path, capsys):
    handed = hand_in(tmp_path / "in", "pond", block="8")
    assert cli.main(["gather", str(handed), "--lessons", str(tmp_path / "typo")]) == 2
    assert "has no notebooks" in capsys.readouterr().err


@pytest.mark.parametrize("sizes", [[41], [0]])
def test_patches_that_cannot_be_made(sizes):
    with pytest.raises(acs.InputError, match="from 1 to 40"):
        course.patchy(None, sizes)


def test_a_lesson_reads_the_questions_beside_its_notebook(mine, monkeypatch):
    monkeypatch.chdir(mine)
    lesson = course.Lesson("pond")
    lesson.ask("block")
    assert "0 of 2 questions" in text_in(lesson.footer())
    lesson.ask("old")  # An old copy of the notebook still asks it.
    assert "0 of 3 questions" in text_in(lesson.footer())


def text_in(widget):
    return str(getattr(widget, "value", "")) + "".join(
        map(text_in, getattr(widget, "children", ()))
    )


def test_a_released_copy_runs_after_copy_has_added_the_questions(tmp_path, monkeypatch):
    recorded = json.loads((ROOT / "tests/released/0.1.0/cells.json").read_text("utf-8"))[FIRST]
    replay.write_notebook(tmp_path / f"{FIRST}.ipynb", recorded["cells"])
    assert cli.main(["copy", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    replay.check(recorded["shown"], replay.run_cells(recorded["cells"]), FIRST)


def test_the_manuals_own_lesson(tmp_path, monkeypatch):
    page = (ROOT / "docs/teaching.md").read_text("utf-8")
    file, *cells = re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    (tmp_path / "pond.py").write_text(file, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    shown = replay.run_cells([*cells, 'lesson.ask("block")', 'lesson.ask("network-mean")'])
    assert "count a cluster." in text_in(shown[0])
