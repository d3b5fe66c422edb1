"""Every notebook in lessons/, under Voilà."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from harness import LESSONS, PHONE, wait_until
from lesson_page import LessonPage
from playwright.sync_api import expect

NOTEBOOKS = sorted(path.stem for path in LESSONS.glob("*.ipynb"))


def serious_faults(page):
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (fault["id"], node["html"][:150], node["failureSummary"])
        for fault in found
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def fits_the_screen(panel, step):
    """An explorer with distributions is seen whole, unless a file's form or a fold is open."""
    root = panel.root
    if root.locator(".acs-long-run").count() and not root.locator(".acs-file, .acs-inset").count():
        assert root.bounding_box()["height"] <= 768, f"too tall after step {step}"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_page_works(name, open_page):
    page = open_page(name, color_scheme="light")
    lesson = LessonPage(page)
    lesson.open_gates()
    expect(page.locator(".acs-compare")).to_have_count(
        page.locator("[data-kind=prediction]").count()
    )
    for card in page.locator(".acs-card:not([data-kind=prediction])").all():
        lesson.answer(card.get_attribute("data-question"))

    lesson.follow_steps(fits_the_screen)
    explorers = page.locator(".acs-explorer:not(:has(.acs-guided))")
    if explorers.count():
        said = explorers.first.locator(".acs-prompt")
        before = said.text_content()
        explorers.first.locator(".acs-board").click(position={"x": 8, "y": 8})
        expect(said).not_to_have_text(before)

    text = page.locator("main").inner_text()
    assert not re.search(r"\$\S|\\[a-z]{3,}|\*\*|Something went wrong|Error displaying", text)
    links = page.locator("main a[href]:visible").evaluate_all("all => all.map(a => a.href)")
    here = page.url.rpartition("/")[0]
    for link in links:
        if urlsplit(link).netloc == urlsplit(here).netloc:
            file = link.partition("#")[0].partition("?")[0].removeprefix(f"{here}/")
            assert file.endswith(".ipynb") and (LESSONS / file).is_file(), link
    assert page.evaluate("[...document.images].every(image => image.naturalWidth)")

    assert serious_faults(page) == []
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    assert serious_faults(page) == []
    page.set_viewport_size(PHONE)
    for figure in page.locator(".bqplot.figure:visible").all():
        figure.scroll_into_view_if_needed()  # bqplot resizes only what is in view
        background = figure.locator(".plotarea_background")
        wait_until(lambda it=background: it.bounding_box()["width"] < PHONE["width"], seconds=20)
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth", timeout=20_000)
    assert page.problems() == []
