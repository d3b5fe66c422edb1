"""Lesson 1 from end to end: by keyboard, by touch, across kernels and in JupyterLab."""

import json
from pathlib import Path

from explorer_page import ExplorerPage
from harness import PHONE, run_all_cells, wait_ready
from lesson_page import LessonPage
from playwright.sync_api import expect

from acs_teach.course.contents import outline

FIRST = "01-find-the-flock"


def test_a_lesson_by_keyboard_alone(open_page):
    page = open_page(FIRST)
    lesson, keys = LessonPage(page), page.keyboard

    def tab_to(target):
        target.wait_for()
        for _ in range(40):
            keys.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        raise AssertionError(f"Tab never reached {target}")

    def press(*names):
        for name in names:
            keys.press(name)

    def type_in(name, text):
        tab_to(lesson.card(name).get_by_label("Your answer"))
        keys.type(text)

    def choose(name, place):
        tab_to(lesson.card(name).get_by_role("radio").first)
        press(*["ArrowDown"] * place)

    def predict(name):
        choose(name, 2)
        press("Tab")
        keys.type("By the rule.")
        press("Tab", "Enter")
        expect(lesson.feedback(name)).to_be_focused()

    search = ExplorerPage(page)
    tab_to(search.board)
    press(*["ArrowDown"] * 4, "End", "ArrowLeft", "ArrowLeft", "Enter")
    expect(search.estimates).to_contain_text("1 initial, 6 added, 11 edge")
    pond = ExplorerPage(page, 0, ".acs-idea")
    tab_to(pond.board)
    press("ArrowRight", "Enter")
    expect(pond.prompt).to_contain_text("only at a corner")
    press("ArrowRight", "Enter")
    expect(pond.prompt).to_contain_text("Cell (0, 2) is empty")
    type_in("cluster-size", "7\n")
    expect(lesson.feedback("cluster-size")).to_contain_text("That is the network")
    press("Backspace")
    keys.type("18\n")
    predict("edge-start")
    expect(page.locator(".acs-board")).to_have_count(4)
    type_in("threshold", "4,0\n")
    predict("ten-cells")
    tab_to(page.get_by_role("button", name="+1", exact=True))
    press("Enter")
    expect(page.locator(".acs-distributions")).to_contain_text("1 simulated sample")
    seed = int(lesson.card("final-size").locator(".acs-tally").inner_text().split()[1])
    type_in("final-size", f"{outline(FIRST).questions['final-size'].task(seed).answer:g}\n")
    choose("same-network", 1)
    press("Tab", "Enter")
    expect(lesson.feedback("same-network")).to_be_focused()
    type_in("budget", "Buy more.")
    tab_to(lesson.footer.get_by_label("Your name"))
    expect(lesson.footer).to_contain_text("7 of 7 questions answered")
    expect(page.locator(".acs-feedback[data-tone=good]")).to_have_count(4)
    with page.expect_download() as download:
        press("Tab", "Enter")
    assert len(json.loads(Path(download.value.path()).read_text())["answers"]) == 7
    tab_to(page.get_by_role("link", name="Next"))
    press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("obvious average", timeout=90_000)


def test_work_is_restored_in_a_new_kernel(open_page, tmp_path):
    page = open_page(FIRST)
    lesson = LessonPage(page)
    ExplorerPage(page).click((3, 6))
    lesson.answer("edge-start", "same cluster", "<b>It is next door</b>")
    lesson.answer("final-size", "99")
    pond = lesson.card("final-size").locator("table").inner_text()
    lesson.footer.get_by_label("Your name").fill("Zoë <i>")
    saved = lesson.download("Download my work", tmp_path)
    report = lesson.download("Download a report", tmp_path)
    assert (saved.name, report.name) == (f"{FIRST}-zoë-i.json", f"{FIRST}-zoë-i.html")

    def expect_restored(page):
        expect(ExplorerPage(page).estimates).to_contain_text("1 initial, 3 added, 10 edge")
        expect(page.locator(".acs-compare")).to_contain_text("<b>It is next door</b>")
        restored = LessonPage(page)
        expect(restored.card("edge-start").get_by_role("radio").first).to_be_checked()
        expect(restored.card("final-size").get_by_label("Your answer")).to_have_value("99")
        expect(restored.footer.get_by_label("Your name")).to_have_value("Zoë <i>")
        assert restored.card("final-size").locator("table").inner_text() == pond

    page.reload()
    wait_ready(page)
    expect_restored(page)

    page = open_page(FIRST)
    lesson = LessonPage(page)
    lesson.load(saved)
    expect_restored(page)
    saved.write_bytes(saved.read_bytes()[:-40])
    lesson.load(saved)
    expect(lesson.footer.get_by_role("status")).to_contain_text("Nothing on this page has changed")
    expect_restored(page)
    assert page.problems() == []

    page.set_content(report.read_text("utf-8"))
    expect(page.locator("main")).to_contain_text("Zoë <i> · 2 of 7 questions answered")


def test_a_question_by_touch(open_page):
    page = open_page(FIRST, PHONE, has_touch=True, is_mobile=True)
    card = LessonPage(page).card("same-network")
    card.get_by_text("When they start in the same network").tap()
    check = card.get_by_role("button", name="Check")
    assert check.bounding_box()["height"] >= 40
    check.tap()
    expect(card.get_by_role("status")).to_contain_text("Right")


def test_in_jupyterlab(open_page, lab):
    page = open_page(lab.lab_page(FIRST), {"width": 1366, "height": 9000})
    run_all_cells(page)
    LessonPage(page).answer("edge-start", "Only")
    expect(page.locator(".acs-compare")).to_contain_text("You called it")
    page.locator(".acs-pager").get_by_role("link", name="Next").click()
    expect(page.get_by_role("tab", name="02-the-obvious-average.ipynb")).to_be_visible()
