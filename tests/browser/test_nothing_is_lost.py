"""Each way in which a learner could lose work, in a real browser."""

import csv
import json
import re

import pytest
from explorer_page import ExplorerPage
from harness import PHONE, markdown, run_all_cells, serve, wait_ready, wait_until, write_notebook
from lesson_page import LessonPage
from playwright.sync_api import expect

from acs_teach.cli import main

POND = [
    markdown("# The pond"),
    "import acs_teach as acs\nfrom acs_teach import course\n"
    'lesson = course.Lesson("pond")\nlesson.header()',
    'lesson.keep("grid", acs.explore(panels=["estimates"], controls=["clear"], speed="instant"))',
    'lesson.ask(course.Number("count", "How many?", 18))',
    'lesson.ask(course.Text("essay", "Why?"))',
    "lesson.footer()",
]
FIELD = "acs.field_survey((6, 6), acs.SimpleRandom(6), seed=3)"
TALL = {"width": 1366, "height": 2600}


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lost")
    write_notebook(folder / "pond.ipynb", *POND)
    write_notebook(folder / "other.ipynb", markdown("# Elsewhere"))
    write_notebook(folder / "field.ipynb", f"import acs_teach as acs\n{FIELD}")
    write_notebook(folder / "lawn.ipynb", POND[1], f'lesson.keep("survey", {FIELD})')
    twice = "import acs_teach as acs\nview = acs.explore(panels=[], controls=['export'])\nview"
    write_notebook(folder / "twice.ipynb", twice, "view")
    with serve(folder) as server:
        yield server


def reload(page):
    page.reload()
    wait_ready(page)


def second_tab(page, url=None):
    tab = page.context.new_page()
    tab.goto(url or page.url)
    wait_ready(tab)
    return tab


def toast(page):
    return page.locator(".acs-toast")


def expect_answers(page, **answers):
    for name, text in answers.items():
        expect(LessonPage(page).card(name).locator("[name=response]")).to_have_value(text)


def test_work_comes_back_after_reload_and_back_and_a_click_erases_nothing(open_page, pages):
    page = open_page(pages.page("pond"))
    LessonPage(page).answer("count", "18")
    ExplorerPage(page).click((4, 17))
    expect(ExplorerPage(page).estimates).to_contain_text("1 initial, 6 added")
    LessonPage(page).card("essay").locator("textarea").fill("Half a thought")
    reload(page)
    expect(toast(page)).to_contain_text("Your work is back")
    expect(toast(page)).to_be_in_viewport(ratio=1)
    ExplorerPage(page).click((0, 0))
    expect(ExplorerPage(page).estimates).to_contain_text("2 initial, 6 added")
    expect(toast(page)).to_have_count(0)
    page.goto(pages.page("other"))
    page.go_back()
    wait_ready(page)
    expect_answers(page, count="18", essay="Half a thought")
    expect(ExplorerPage(page).estimates).to_contain_text("2 initial, 6 added")
    expect(LessonPage(page).footer).to_contain_text("2 of 2 questions answered")
    assert page.problems() == []


def test_starting_afresh_can_be_undone_even_after_a_reload(open_page, pages):
    page = open_page(pages.page("pond"))
    lesson, header = LessonPage(page), page.locator(".acs-header")
    lesson.footer.get_by_label("Your name").fill("<b>Ada")
    lesson.answer("count", "18")
    reload(page)
    expect(toast(page)).to_contain_text("<b>Ada’s work is back")
    toast(page).get_by_role("button", name="Start afresh").click()
    expect_answers(page, count="")
    toast(page).get_by_role("button", name="Undo").click()
    expect_answers(page, count="18")
    header.get_by_role("button", name="Start afresh").click()
    expect(lesson.footer.get_by_label("Your name")).to_have_value("")
    reload(page)
    expect(header).to_contain_text("Set aside: <b>Ada, 1 of 2")
    expect_answers(page, count="")
    header.get_by_role("button", name="Bring back").click()
    expect_answers(page, count="18")


def test_two_tabs_keep_each_others_answers(open_page, pages):
    first = open_page(pages.page("pond"))
    second = second_tab(first)
    LessonPage(first).answer("count", "18")
    LessonPage(second).answer("essay", "Because")
    for page in (first, second):
        expect_answers(page, count="18", essay="Because")
    reload(first)
    expect_answers(first, count="18", essay="Because")


def test_a_browser_that_keeps_nothing_says_so(open_page, pages):
    page = open_page(pages.page("pond"))
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('Full') } }")
    LessonPage(page).answer("count", "18")
    expect(toast(page)).to_contain_text("cannot keep your work")


def test_the_sandbox_keeps_its_scene_and_a_link_keeps_its_own(open_page, site):
    page = open_page("sandbox")
    explorer = ExplorerPage(page)
    explorer.click((4, 17))
    explorer.open("Design settings")
    explorer.root.get_by_role("checkbox", name="t1 · initial").uncheck()
    expect(explorer.estimates).not_to_contain_text("t1")
    explorer.choose("Interval", "log")
    explorer.press("Final size")
    explorer.open("Download and share")
    explorer.press("Link to this scene")
    link = page.get_by_label("Link to this scene").input_value()
    explorer.click((0, 0))
    expect(explorer.estimates).to_contain_text("2 initial")

    def expect_scene(page, draws):
        explorer = ExplorerPage(page)
        expect(explorer.estimates).to_contain_text(f"{draws} initial, 6 added")
        expect(explorer.estimates).to_contain_text("log interval")
        expect(explorer.estimates).not_to_contain_text("t1")
        expect(explorer.root.locator(".acs-tabs .acs-selected")).to_have_text("Final size")

    expect_scene(second_tab(page, link), 1)
    reload(page)
    expect_scene(page, 2)
    toast(page).get_by_role("button", name="Start afresh").click()
    expect(explorer.prompt).to_contain_text("Click a cell to start")
    toast(page).get_by_role("button", name="Undo").click()
    expect_scene(page, 2)


def test_jupyterlab_keeps_one_record(open_page, lab, tmp_path):
    write_notebook(lab.folder / "pond.ipynb", *POND, "acs.sandbox()")
    page = open_page(lab.lab_page("pond"), TALL)
    lesson = LessonPage(page)

    def run(cell):
        page.evaluate(
            """async (cell) => {
                jupyterapp.shell.currentWidget.content.activeCellIndex = cell
                await jupyterapp.commands.execute('notebook:run-cell')
            }""",
            cell,
        )

    def expect_download(**answers):
        expect(lesson.footer).to_contain_text(f"{len(answers)} of 2 questions answered")
        work = json.loads(lesson.download("Download my work", tmp_path).read_text())
        assert {k: v["tries"][-1]["response"] for k, v in work["answers"].items()} == answers
        assert work["panels"]["grid"]["state"]["cells"] == [[4, 17]]

    run_all_cells(page)
    ExplorerPage(page).click((4, 17))
    lesson.answer("essay", "Because")
    for cell in (1, 2, 3):
        run(cell)
    lesson.answer("count", "18")
    expect(ExplorerPage(page).estimates).to_contain_text("1 initial, 6 added")
    expect_download(essay="Because", count="18")

    page.evaluate(
        "async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel() }"
    )
    run_all_cells(page)
    expect(toast(page)).to_contain_text("Your work is back")
    expect_answers(page, count="18", essay="Because")
    expect_download(essay="Because", count="18")

    sandbox = ExplorerPage(page, 1)
    sandbox.open("Download and share")
    expect(sandbox.root.get_by_role("button", name="Sample CSV")).to_be_visible()
    expect(sandbox.root.get_by_role("button", name="Link to this scene")).to_have_count(0)


def test_a_link_on_a_hub_leads_to_the_classmates_own_server(open_page, serve_folder):
    hub = {"JUPYTERHUB_SERVICE_PREFIX": "/voila/", "JUPYTERHUB_BASE_URL": "/school/"}
    page = open_page(serve_folder(env=hub).page("sandbox"))
    ExplorerPage(page).open("Download and share")
    ExplorerPage(page).press("Link to this scene")
    link = re.compile(r"\d/school/hub/user-redirect/render/sandbox\.ipynb\?population=teal")
    expect(page.get_by_label("Link to this scene")).to_have_value(link)


def test_two_views_of_one_widget_download_once(open_page, pages):
    page, names = open_page(pages.page("twice")), []
    page.on("download", lambda download: names.append(download.suggested_filename))
    second = ExplorerPage(page, 1)
    second.open("Download and share")
    for button in ("Population CSV", "Sample CSV"):
        second.press(button)
    wait_until(lambda: page.title() and "sample.csv" in names)
    assert names == ["population.csv", "sample.csv"]


def test_work_can_be_handed_in_from_a_plain_http_server(open_page, pages, tmp_path):
    """There Chromium blocks a downloaded web page, which Playwright's own handling would hide."""
    page = open_page(pages.page("pond"))
    page.add_init_script("Object.defineProperty(window, 'isSecureContext', { value: false })")
    reload(page)
    lesson = LessonPage(page)
    lesson.answer("count", "18")
    lesson.footer.get_by_label("Your name").fill("Ada")
    assert lesson.download("Download a report", tmp_path).name == "pond-ada.json"
    expect(lesson.footer).to_contain_text("Hand in pond-ada.json")
    with page.expect_popup() as popup:
        lesson.footer.get_by_role("link", name="Open the report").click()
    expect(popup.value.locator("main")).to_contain_text("Ada · 1 of 2 questions answered")
    assert main(["gather", str(tmp_path)]) == 0
    (row,) = csv.DictReader((tmp_path / "gathered/answers.csv").read_text("utf-8-sig").splitlines())
    assert (row["name"], row["response"]) == ("Ada", "18")


def survey(open_page, pages, name="field"):
    page = open_page(pages.page(name), PHONE, has_touch=True, is_mobile=True)
    field = ExplorerPage(page, selector=".acs-survey")
    field.press("Start the survey")
    expect(field.estimates).to_contain_text("0 cells counted")
    return page, field


def count_empty(field, total):
    field.press("Nothing here")
    expect(field.estimates).to_contain_text(re.compile(f"{total} cells? counted"))


def test_a_double_tap_records_one_cell_and_undo_takes_it_back(open_page, pages):
    page, field = survey(open_page, pages)
    first = re.search(r"row (\d+), column (\d+)", field.prompt.inner_text())
    # The second tap comes just as the page has moved on to the next cell.
    page.evaluate("""() => new Promise((done) => {
        const form = document.querySelector('.acs-count form'), button = form.lastElementChild
        new MutationObserver((_, watcher) => done(button.click(), watcher.disconnect()))
            .observe(form.querySelector('span'), { childList: true })
        button.click()
    })""")
    field.root.get_by_role("button", name=f"Undo 0 at ({first[1]}, {first[2]})").click()
    expect(field.prompt).to_contain_text(f"Go to {first[0]}")
    expect(field.estimates).to_contain_text("0 cells counted")


@pytest.mark.parametrize("name", ["field", "lawn"])
def test_a_survey_comes_back_and_a_new_one_sets_it_aside(open_page, pages, name):
    page, field = survey(open_page, pages, name)
    count_empty(field, 1)
    count_empty(field, 2)
    reload(page)
    expect(toast(page)).to_contain_text("is back")
    expect(field.estimates).to_contain_text("2 cells counted")
    toast(page).get_by_role("button", name="OK").click()
    field.press("New survey")
    field.press("Start the survey")
    count_empty(field, 1)
    reload(page)
    toast(page).get_by_role("button", name="OK").click()
    expect(field.root).to_contain_text("Set aside: 6 × 6 survey, seed 3, 2 counts")
    field.press("Bring back")
    expect(field.estimates).to_contain_text("2 cells counted")
    expect(field.root.locator(".acs-shelf")).to_contain_text("1 count")
    assert page.problems() == []


def test_with_no_signal_a_survey_can_be_saved_and_a_count_waits(open_page, serve_folder, pages):
    server = serve_folder(pages.folder)
    page, field = survey(open_page, server)
    count_empty(field, 1)
    (kernel,) = server.kernels()
    kernel.suspend()
    try:
        field.press("Nothing here")
        expect(field.root.locator(".acs-count")).to_contain_text("Your counts are safe")
        with page.expect_download() as saved:
            field.press("Save survey")
        assert len(json.loads(saved.value.path().read_text())["counts"]) == 1
    finally:
        kernel.kill()
    reload(page)
    expect(field.estimates).to_contain_text("2 cells counted")
