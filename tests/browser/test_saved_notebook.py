"""A lesson worked in JupyterLab keeps its pictures and answers in the file."""

import re
import shutil

import nbformat
from explorer_page import ExplorerPage
from harness import run_all_cells, wait_until
from lesson_page import LessonPage
from nbconvert import HTMLExporter
from playwright.sync_api import expect

TALL = {"width": 1366, "height": 12_000}  # JupyterLab draws only the cells that are in view.
REASON = "Ducks <b>keep</b> $5 and $6 apart."


def command(page, name):
    page.evaluate("async (name) => { await jupyterapp.commands.execute(name) }", name)


def save_with(page, path, *texts):
    def saved():
        command(page, "docmanager:save")
        return all(text in path.read_text("utf-8") for text in texts)

    wait_until(saved, f"a saved notebook with {texts}")


def expect_the_work(page):
    stills = page.locator(".saved-still")
    expect(stills.filter(has_text="This sample: 2 initial, 6 added, 11 edge")).to_be_visible()
    grid = page.get_by_role("img", name=re.compile(r"Initial cells: \(0, 0\); \(4, 17\)\."))
    expect(grid).to_be_visible()
    expect(grid).to_have_js_property("complete", True)
    assert grid.evaluate("image => image.naturalWidth") > 500
    expect(stills.get_by_text(f"Your reason: {REASON}")).to_be_visible()
    expect(stills.get_by_text(re.compile(r"◉ Only.*\(your answer\)"))).to_be_visible()
    expect(stills.locator("details:not([open])").get_by_text("You called it")).to_be_attached()
    expect(stills.first).to_contain_text("To bring it to life")
    expect(stills.get_by_text("This part opens when you have recorded")).to_be_visible()
    expect(stills.get_by_text("1 of 7 questions answered")).to_be_visible()  # the last cell
    trouble = page.get_by_text(re.compile("model not found|Loading widget|cannot show widgets"))
    expect(trouble.filter(visible=True)).to_have_count(0)
    assert "14,121" not in stills.first.inner_html()


def test_a_worked_lesson_reopens_and_exports_as_it_was_left(open_page, lab, tmp_path):
    path = shutil.copy(lab.folder / "01-find-the-flock.ipynb", lab.folder / "worked.ipynb")
    page = open_page(lab.lab_page("worked"), TALL)
    expect(page.locator(".acs-run-all")).to_be_visible()
    run_all_cells(page)
    ExplorerPage(page).click((4, 17))
    LessonPage(page).answer("edge-start", "Only", reason=REASON)
    save_with(page, path, "1 initial, 6 added", "You called it")
    expect(page.locator(".saved-still:visible")).to_have_count(0)

    # A reloaded page finds its kernel again, and the still forms go on following.
    page.reload()
    ExplorerPage(page).click((0, 0))
    save_with(page, path, "2 initial, 6 added")
    assert path.stat().st_size < 200_000

    page.evaluate("async () => { await jupyterapp.serviceManager.sessions.shutdownAll() }")
    page.reload()
    expect(page.get_by_text("model not found").first).to_be_attached()
    expect_the_work(page)

    # As it comes from somebody else: unsigned, so that JupyterLab strips its styles.
    notebook = nbformat.read(path, 4)
    notebook.metadata["from"] = "a classmate"
    nbformat.write(notebook, lab.folder / "handed-in.ipynb")
    other = open_page(lab.lab_page("handed-in"), TALL)
    expect_the_work(other)
    expect(other.locator(".saved-still style")).to_have_count(0)

    other.goto("about:blank")
    other.set_content(HTMLExporter().from_notebook_node(notebook)[0])
    expect_the_work(other)

    run_all_cells(page)
    expect(ExplorerPage(page).estimates).to_contain_text("2 initial, 6 added")
    expect(page.locator(".saved-still:visible")).to_have_count(0)
