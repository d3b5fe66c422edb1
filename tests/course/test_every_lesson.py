"""Checks that pick up every notebook and every file of questions."""

import ast
import re

import nbformat
import pytest
from course.by_hand import ROOT
from nbclient import NotebookClient

import acs_teach as acs
from acs_teach.course import Choice, Exercise, Prediction, Problem
from acs_teach.course.card import Card
from acs_teach.course.contents import NAMES, TITLES, outline

NOTEBOOKS = sorted(path.stem for path in (ROOT / "lessons").glob("*.ipynb"))
LESSONS = [name for name in NAMES if name in NOTEBOOKS]
QUESTIONS = {f"{name}:{q.id}": q for name in NAMES for q in outline(name).questions.values()}


def read(name):
    return nbformat.read(ROOT / "lessons" / f"{name}.ipynb", as_version=4)


def source(name, kind):
    return "\n".join(cell.source for cell in read(name).cells if cell.cell_type == kind)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_cells_are_short_and_have_no_outputs(name):
    for cell in read(name).cells:
        if cell.cell_type == "code":
            assert (cell.outputs, cell.execution_count) == ([], None)
            # A list of steps is prose, and stays in one piece.
            code = re.sub(r"(?ms)^\w+ = \[\n +Step\(.*?^\]", "steps", cell.source)
            assert len([line for line in code.splitlines() if line]) <= 11, cell.source


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_it_runs(name):
    notebook = read(name)
    where = {"metadata": {"path": ROOT / "lessons"}}
    NotebookClient(notebook, timeout=300, resources=where, store_widget_state=False).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_links_lead_to_files(name):
    targets = re.findall(r'(?:\]\(|src="|href=")([^)"#?:]+)[)"#?]', source(name, "markdown"))
    others = [target for target in targets if target.removesuffix(".ipynb") not in NAMES]
    assert [target for target in others if not (ROOT / "lessons" / target).exists()] == []


def test_every_listed_lesson_is_there():
    assert list(NAMES) == LESSONS


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_all_its_parts(name):
    lesson, code = outline(name), source(name, "code")
    assert source(name, "markdown").startswith(f"# {TITLES[name]}\n")
    assert f"Lesson({lesson.number})" in code and "lesson.header()" in code
    assert code.endswith("lesson.footer()")
    assert lesson.minutes and 2 <= len(lesson.objectives) <= 3
    assert re.findall(r'lesson\.ask\("(.+?)"\)', code) == list(lesson.questions)
    predictions = {q.id for q in lesson.questions.values() if isinstance(q, Prediction)}
    assert predictions and set(re.findall(r'lesson\.after\(\s*"(.+?)"', code)) == predictions
    notes = (ROOT / "docs/lessons" / f"{name}.md").read_text("utf-8")
    assert [each for each in lesson.questions if f"`{each}`" not in notes] == []


@pytest.mark.parametrize("name", LESSONS)
def test_questions_use_only_what_a_release_has_frozen(name):
    # Instructors keep copies of these files, so whatever they use can never change.
    nodes = list(ast.walk(ast.parse((ROOT / "lessons" / f"{name}.py").read_text("utf-8"))))
    imports = {ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)}
    assert {line for line in imports if "acs_teach" in line or "from ." in line} <= {
        "import acs_teach as acs",
        "from acs_teach import course",
        "from acs_teach.tables import number",
    }
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    sample = acs.SimpleRandom(2).sample(acs.load("line5"), rng=1)
    results = sample, sample.seen, sample.design, sample.estimate("HH")
    ours = {member for result in results for member in dir(result)}
    frozen = "".join(p.read_text("utf-8") for p in ROOT.glob("tests/released/*/library.json"))
    assert [each for each in used & ours if f'".{each}"' not in frozen] == []
    assert [each for each in used if each.startswith("_")] == []


@pytest.mark.parametrize("key", QUESTIONS)
def test_a_question_marks_its_answer_right_and_its_mistakes_wrong(key):
    question = QUESTIONS[key]
    tasks = [question.task(seed) for seed in range(80 if isinstance(question, Exercise) else 1)]
    for task in tasks:
        if isinstance(task, Problem):
            assert task.mark(repr(task.answer)).right
            assert task.mark(f"{task.answer:.12f}".replace(".", ",")).right
            for value, feedback in task.mistakes.items():
                assert task.mark(f"{value:.12f}") == (False, feedback)
        elif task.options:
            assert [each for each in task.options if task.mark(each).right] == [task.answer]
        if isinstance(task, Choice):
            assert all(task.mark(option).feedback for option in task.options)
    if isinstance(question, Exercise):
        assert len({task.answer for task in tasks}) >= 4
        assert all(task.hints and task.solution for task in tasks)
        assert sum(bool(task.mistakes) for task in tasks) > len(tasks) / 2
        assert [question.task(seed).answer for seed in range(5)] == [t.answer for t in tasks[:5]]
    shown = Card(question, None, lambda: None).form["prompt"]
    assert shown and not re.search(r"\$.+\$|\*\*|<pre>", shown)
