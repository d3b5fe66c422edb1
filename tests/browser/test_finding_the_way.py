"""Steps, sliders, progress, the glossary and printing."""

import shutil

from explorer_page import ExplorerPage
from harness import LESSONS, markdown, wait_ready, write_notebook
from lesson_page import LessonPage
from playwright.sync_api import expect

NAME = "02-the-obvious-average"
QUESTIONS = """
from acs_teach import course
QUESTIONS = [course.Number("a", "?", 1, unit="ducks"), course.Number("b", "?", -1)]
"""
EXPLORER = """
steps = [course.Step("Click.", click=(4, 17)), course.Step("Drag.", set={"n": 200})]
grid = acs.explore(panels=["size"], controls=["n"], steps=steps, speed="instant")
lesson.keep("grid", grid)
"""


def test_a_lesson_guides_and_shows_how_far_along_it_is(open_page, serve_folder, tmp_path):
    shutil.copy(LESSONS / "index.ipynb", tmp_path)
    (tmp_path / f"{NAME}.py").write_text(QUESTIONS)
    write_notebook(
        tmp_path / f"{NAME}.ipynb",
        markdown("# Title\n\nAn edge cell, $x$, another edge cell, and a stopping rule."),
        "import acs_teach as acs\nfrom acs_teach import course\nlesson = course.Lesson(2)",
        *("lesson.header()", EXPLORER, "lesson.ask('a')", "lesson.ask('b')"),
    )
    server = serve_folder(tmp_path)
    page = open_page(server.page(NAME))
    lesson, explorer = LessonPage(page), ExplorerPage(page)

    # Only the first use is marked, and no term of a later lesson.
    expect(page.locator(".acs-term")).to_have_text(["edge cell"])
    page.locator(".acs-term").press("Enter")
    expect(page.locator(".acs-definition")).to_contain_text("fails the condition")
    page.keyboard.press("Escape")
    expect(page.locator(".acs-definition")).to_have_count(0)

    explorer.board.scroll_into_view_if_needed()
    top = explorer.board.bounding_box()["y"]
    explorer.click((4, 17))
    expect(explorer.root.locator(".acs-outcome")).to_contain_text("13,753 ducks")
    assert abs(explorer.board.bounding_box()["y"] - top) < 1
    expect(explorer.root.locator("[data-acs-ring]")).to_contain_text("Cells to draw")
    expect(explorer.root.get_by_label("Cells to draw, n", exact=True)).to_have_value("1")
    track = explorer.root.get_by_role("slider").bounding_box()
    page.mouse.move(track["x"] + 8, track["y"] + 15)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"] + 15, steps=15)
    page.mouse.up()
    expect(explorer.root.locator(".acs-step")).to_contain_text("last step")
    expect(explorer.distributions).to_contain_text("n = 200")
    expect(explorer.root.get_by_role("slider")).to_have_attribute("aria-valuetext", "200")

    box = lesson.card("a").get_by_label("Your answer ducks")
    expect(box).to_have_attribute("inputmode", "decimal")
    expect(lesson.card("b").locator("input")).to_have_attribute("inputmode", "text")
    lesson.answer("a")
    page.get_by_role("button", name="Go to question 2, not answered").click()
    expect(lesson.card("b").locator(".acs-text")).to_be_focused()
    expect(page.locator(".acs-rail [data-answered=true]")).to_have_count(1)

    page.set_viewport_size({"width": 700, "height": 1000})
    page.emulate_media(media="print")
    expect(explorer.root).to_have_css("print-color-adjust", "exact")
    edge = explorer.board.bounding_box()
    assert edge["x"] + edge["width"] <= 700
    page.emulate_media(media="screen")

    page.goto(server.page("index"))
    expect(page.locator("li:has(.acs-badge)")).to_contain_text("1 of 2 answered")
    page.get_by_role("link", name="Carry on with lesson 2").click()
    wait_ready(page)
    expect(explorer.root.locator(".acs-step")).to_contain_text("last step")
    lesson.answer("b")
    page.goto(server.page("index"))
    expect(page.locator(".acs-badge")).to_have_text("✓ Done")
    expect(page.get_by_role("link", name="Carry on with lesson 3")).to_be_visible()
