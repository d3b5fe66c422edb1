"""An instructor's copy of the course: edited, served, handed in and marked."""

import csv

import nbformat
from harness import run_all_cells, wait_ready, write_notebook
from lesson_page import LessonPage
from playwright.sync_api import expect

from acs_teach import cli

FIRST = "01-find-the-flock"
RIGHT, WRONG = r"By $1/\pi_k$", "By $5 or $10, or <b>$m_k$"
ADDED = rf"""
QUESTIONS += (
    course.Choice(
        "weight",
        r"**How is $y_k^*$ weighted in $\hat\tau$?**",
        {{r"{RIGHT}": r"So $$\hat\tau = \sum_k \frac{{y_k^*}}{{\pi_k}}$$", r"{WRONG}": "No."}},
        answer="By $1",
        hints=[r"$\pi_k = 1 - \binom{{N-m_k}}{{n}} \big/ \binom{{N}}{{n}}$"],
    ),
)
"""
POND = r"""from acs_teach import course
options = ["$t_2$", "$t_3$"]
QUESTIONS = [course.Prediction("p", r"Is $\bar y$ near?", options, answer="$t_3", outcome="$z$")]
"""


def test_changed_and_added_questions_are_served_and_marked(serve_folder, open_page, tmp_path):
    mine, handed = tmp_path / "mine", tmp_path / "handed"
    assert cli.main(["copy", str(mine)]) == 0
    site = serve_folder(mine)
    page = open_page(site.page(FIRST))
    lesson = LessonPage(page)
    expect(lesson.card("cluster-size")).to_contain_text("are in its cluster?")

    file, path = mine / f"{FIRST}.py", mine / f"{FIRST}.ipynb"
    code = file.read_text("utf-8").replace('its cluster?**",\n        18,', 'its rim?**", 11,')
    file.write_text(code + ADDED, encoding="utf-8")
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(-1, nbformat.v4.new_code_cell('lesson.ask("weight")'))
    nbformat.write(notebook, path)
    page.reload()
    wait_ready(page)

    expect(lesson.card("cluster-size")).to_contain_text("are in its rim?")
    lesson.answer("cluster-size", "11")
    card = lesson.card("weight")
    card.get_by_role("button", name="Hint").click()
    expect(card.locator(".acs-hints mfrac")).to_have_count(2)
    lesson.answer("weight", "By $5 or $10, or <b>")
    card.get_by_role("radio").first.check()
    card.locator("[type=submit]").click()
    expect(lesson.feedback("weight").locator("mfrac")).to_be_visible()
    expect(card.locator(".acs-option math")).to_have_count(2)
    lesson.footer.get_by_label("Your name").fill("Ada")
    report = lesson.download("Download a report", handed)
    assert page.problems() == []
    for route in ("", "voila/render/", "voila/files/", "files/", "api/contents/"):
        assert page.request.get(f"{site.url}{route}{file.name}").status == 404

    def marks(*options):
        assert cli.main(["gather", str(handed), *options]) == 0
        with (handed / "gathered/answers.csv").open(encoding="utf-8-sig") as table:
            rows = [row for row in csv.DictReader(table) if row["response"]]
        return {row["item"]: (row["response"], row["right"]) for row in rows}

    assert marks("--lessons", str(mine)) == {
        "cluster-size": ("11", "yes"),
        "weight": (RIGHT, "yes"),
    }
    assert marks() == {"cluster-size": ("11", "no"), "weight": (RIGHT, "")}

    page.set_content(report.read_text("utf-8"))
    expect(page.locator(".acs-quote math")).to_have_count(2)


def test_in_jupyterlab_an_edit_shows_when_the_cells_run_again(lab, open_page):
    file = lab.folder / "marsh.py"
    file.write_text(POND + "oops", encoding="utf-8")
    first = "from acs_teach import course\nlesson = course.Lesson('marsh')\nlesson.header()"
    write_notebook(lab.folder / "marsh.ipynb", first, "lesson.ask('p')", "lesson.after('p')")
    page = open_page(lab.lab_page("marsh"))
    lesson = LessonPage(page)
    run_all_cells(page)
    expect(page.locator(".jp-OutputArea").first).to_contain_text("marsh.py, line 4: NameError")

    for word in ("near", "far"):
        file.write_text(POND.replace("near", word), encoding="utf-8")
        run_all_cells(page)
        expect(lesson.card("p")).to_contain_text(f"{word}?")
    expect(lesson.card("p").locator("mover")).to_be_visible()
    lesson.answer("p", reason="$x$")
    expect(page.locator(".acs-compare math")).to_have_count(2)
    expect(page.locator(".acs-compare")).to_contain_text("$x$")
    assert page.foreign_requests == []
