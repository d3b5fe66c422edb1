"""The coding labs: untouched, solved, handed in, and their figures."""

import csv
import json
import math
import re
from itertools import combinations
from urllib.request import ProxyHandler, build_opener

import harness
import numpy as np
import oracle
import pytest
from course.by_hand import ROOT
from course.fake_browser import Tab, settle
from course.figures import Passages, text_of
from course.labs_by_hand import notebook, notes, run_cell, solutions, worked
from nbclient import NotebookClient

import acs_teach as acs
from acs_teach import cli, course
from acs_teach.course.contents import CODING_LABS, outline
from acs_teach.course.footer import links
from acs_teach.course.report import report

GROWING, ESTIMATING, CHOOSING = CODING_LABS
FOLDER = ROOT / "lessons/labs"
POND = [[0, 2, 0, 0, 0], [0, 5, 7, 1, 0], [0, 0, 9, 0, 0], [3, 0, 0, 6, 0]]
TEAL = acs.load("teal")


def source(name, kind):
    return "\n".join(cell.source for cell in notebook(name).cells if cell.cell_type == kind)


def says(name, question):
    return Passages([text_of(outline(name).questions[question])])


def in_notes(name):
    return Passages(re.split(r"\n(?:\n|\||- |\d+\. )", notes(name)))


def solved(name):
    names = {}
    run_cell(
        "import numpy as np\nfrom math import comb\n" + "\n".join(solutions(name).values()), names
    )
    return names


@pytest.mark.parametrize("name", CODING_LABS)
def test_a_lab_has_all_its_parts_and_no_solution(name):
    lab, code = outline(name), source(name, "code")
    assert source(name, "markdown").startswith(f"# {lab.title}\n")
    assert f'Lesson("{name}")' in code and code.endswith("lesson.footer()")
    assert re.findall(r'lesson\.(?:ask|check)\("(.+?)"', code) == list(lab.questions)
    predictions = {id for id, question in lab.questions.items() if question.kind == "prediction"}
    assert set(re.findall(r'lesson\.after\("(.+?)"', code)) == predictions
    assert [id for id in lab.questions if f"`{id}`" not in notes(name)] == []
    assert all(q.hints for q in lab.questions.values() if q.kind == "code")
    assert code.count("# Your code here.") == len(solutions(name))
    assert not any(cell.get("outputs") for cell in notebook(name).cells)
    assert f"(labs/{name}.ipynb)" in (ROOT / "lessons/index.ipynb").read_text("utf-8")
    for target in re.findall(r'href="(.+?)"', links(lab)):
        assert (FOLDER / target).is_file()
    served = "".join(path.read_text("utf-8") for path in FOLDER.glob(f"{name}.*"))
    assert [code for code in solutions(name).values() if code.splitlines()[-1] in served] == []


@pytest.mark.parametrize("name", CODING_LABS)
def test_an_untouched_lab_runs_to_its_end(name):
    lab, where = notebook(name), {"metadata": {"path": FOLDER}}
    NotebookClient(lab, timeout=300, resources=where, store_widget_state=False).execute()
    outputs = [output for cell in lab.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output.get("data", {}).get("text/plain") for output in outputs]
    assert shown.count("Not written yet.") == len(solutions(name))


PRINTED = {
    GROWING: r"178 starts give .* of 1\n.*average: 2.24\n(The \w+: [^\n]*\[1, 4, 7\]\n){2}",
    ESTIMATING: "1140 samples of the pond, of which 680 miss",
    CHOOSING: r"Study 3: .*Simulated: 1\.[789].*Exact: 1.83.*1: n = 1[23],.*inf: n = 40,",
}


@pytest.mark.parametrize("name", CODING_LABS)
def test_a_lab_runs_with_its_solutions_and_gather_shows_the_checks(name, tmp_path, capsys, caplog):
    names = {}
    for cell in worked(name).cells:
        if cell.cell_type == "code":
            run_cell(cell.source, names)
    record = names["lesson"]._record
    for card in record.cards.values():
        question = card.question
        card.act("answer", str(getattr(question, "answer", "So.")), "Because.")
    assert all(record.answered().values()) and all(gate._body.children for gate in record.gates)
    assert re.search(PRINTED[name], capsys.readouterr().out, re.DOTALL)
    assert not [each for each in caplog.records if each.exc_info]

    (tmp_path / "report.html").write_text(report(record), encoding="utf-8")
    assert cli.main(["gather", str(tmp_path)]) == 0
    with (tmp_path / "gathered/answers.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["item"]: row for row in csv.DictReader(file) if row["kind"] == "code"}
    assert [row["reason"].strip() for row in rows.values()] == list(solutions(name).values())
    if invention := rows.pop("invention", None):
        assert (invention["response"], invention["right"]) == ("Biased.", "")
    assert {(row["response"][:6], row["right"]) for row in rows.values()} == {("Passed", "yes")}


def test_checks_that_run_before_the_browser_answers_lose_no_earlier_try():
    right, storage = solved(ESTIMATING)["chance"], {}

    def visit(*functions):
        lesson = course.Lesson(ESTIMATING)
        for function in functions:
            lesson.check("chance", function)
        settle([Tab(storage, [], lesson._record.memory)])
        tries = json.loads(lesson._record.work().dumps())["answers"]["chance"]["tries"]
        return lesson.passed("chance"), [each["response"] for each in tries]

    wrong = "Not yet: it takes m/N for π."
    assert visit(lambda m, N, n: m / N) == (False, [wrong])
    assert visit(right, right) == (True, [wrong, "Passed: it is right."])
    assert visit(right) == (True, [wrong, "Passed: it is right."])
    # A notebook without the function must not run the cells that need it.
    assert visit(lambda m, N, n: None) == (False, [wrong, "Passed: it is right."])


def test_a_check_and_a_question_are_not_mistaken_for_each_other():
    lesson = course.Lesson(GROWING)
    with pytest.raises(acs.InputError, match=r"lesson\.check"):
        lesson.ask("grow")
    with pytest.raises(acs.InputError, match=r"lesson\.ask"):
        lesson.check("by-hand", len)


def test_a_copy_has_the_labs_and_the_server_says_how_to_open_one(tmp_path):
    assert cli.main(["copy", str(tmp_path)]) == 0
    copied = sorted(path.name for path in (tmp_path / "labs").iterdir())
    assert copied == [f"{name}.{kind}" for name in CODING_LABS for kind in ("ipynb", "py")]
    with harness.serve(tmp_path) as site:
        page = build_opener(ProxyHandler({})).open(site.page(f"labs/{GROWING}")).read().decode()
    assert "<h1>Lab 1: Grow a sample</h1>" in page and "jupyter lab my-course" in page
    assert "lesson.check" not in page and "data-acs-kernel" not in page


def test_the_figures_of_lab_1():
    pond, by_hand = oracle.World(POND, 5), outline(GROWING).questions["by-hand"]
    assert by_hand.answer == len(pond.grow([(1, 1)])) == 3 + 7
    assert "corner" in by_hand.mistakes[len(pond.grow([(1, 1), (3, 3)]))]
    assert pond.networks([(1, 1)]) == {(1, 1), (1, 2), (2, 2)}
    teal = oracle.World(TEAL.counts.tolist(), 1)
    sizes = np.array([len(teal.grow([cell])) for cell in teal.cells])
    assert outline(GROWING).questions["one-draw"].answer == pytest.approx(sizes.mean())
    more = sizes[sizes > 1]
    stated = f"{200 - len(more)} 200 1 {len(more)} {more.min()} {more.max()} {sizes.mean():g}"
    assert stated in says(GROWING, "one-draw")


def test_the_figures_of_lab_2():
    given = []
    survey = acs.SimpleRandom(3, threshold=5).sample(acs.Population(POND), [(1, 1), (2, 2), (3, 0)])
    survey.estimate(lambda sample: given.append(sample) or 0)
    assert [(hit.size, hit.total) for hit in given[0].hits] == [(1, 3), (3, 21), (3, 21)]
    assert (given[0].initial.tolist(), given[0].edge.tolist()) == ([3, 5, 9], [0] * 5 + [1, 2])
    assert len(given[0].counts) == 11

    samples = [set(cells) for cells in combinations(range(20), 3)]
    large, lone = np.array([(bool(s & {0, 1, 2}), 3 in s) for s in samples]).T
    chances = (large, lone, large.mean() * lone.mean(), large & lone, large | lone)
    assert " ".join(f"{np.mean(each):.3g}" for each in chances) in says(ESTIMATING, "both")

    meadow, mine = acs.load("thompson1991"), solved(ESTIMATING)["invention"]
    ten, thirty, fifty = (acs.SimpleRandom(n).exact(meadow) for n in (10, 30, 50))
    stated = f"{ten[mine].mean:.3f} 0.815 {ten[mine].se_mean:.2f} 30 {thirty[mine].mean:.3f}"
    assert stated in says(ESTIMATING, "colleague")
    assert ten[mine].efficiency > ten["HT"].efficiency > ten["HH"].efficiency
    assert fifty[mine].efficiency < fifty["HH"].efficiency < fifty["HT"].efficiency
    assert "too low on 2 of the 4 grids" in course.Check("invention", "").run(mine)._repr_html_()


def test_the_figures_of_lab_3():
    def over(n, threshold=1):
        return acs.SimpleRandom(n, threshold=threshold).distribution(TEAL, "size").probability(41)

    def exact(n, threshold=1):
        return acs.SimpleRandom(n, threshold=threshold).exact(TEAL)

    ht = exact(10)["HT"]
    assert f"70.6 {ht.se_mean:.1f} {ht.se_mean / 200**0.5:.1f}" in says(CHOOSING, "noise")
    assert exact(21).expected_size <= 40 < exact(22).expected_size
    assert outline(CHOOSING).questions["overrun"].answer == round(100 * over(21)) == 47
    assert f"13 {over(13):.1%}" in in_notes(CHOOSING)
    for threshold, n in ((1, 12), (5, 18), (100, 26), (1000, 34)):
        assert over(n, threshold) <= 0.1 < over(n + 1, threshold)
        row = f"{threshold} {n} {over(n, threshold):.1%} {exact(n, threshold)['HT'].se_mean:.1f}"
        assert row in says(CHOOSING, "threshold")
    plain, best = exact(40, math.inf)["HT"].se_mean, exact(18, 5)
    assert f"40 0% {plain:.1f} {ht.efficiency:.2f}" in says(CHOOSING, "threshold")
    memo = f"{best.expected_size:.0f} 40 {over(18, 5):.0%} {best['HT'].se_mean:.0f} {plain:.0f}"
    assert memo in says(CHOOSING, "memo")
