"""The explorer under a real mouse, keyboard and finger."""

import csv
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from explorer_page import ExplorerPage
from harness import PHONE, run_all_cells
from playwright.sync_api import expect

# Two of 200 cells, one in the network of 7 cells and 13,753 teal, which is hit with
# π = 1 − (193·192)/(200·199).
FLOCK = [(4, 17), (0, 0)]
ROWS = {"t1": ("3,572", "714,400"), "HH": ("982.4", "196,471"), "HT": ("997.4", "199,479")}


def survey_the_flock(explorer):
    explorer.click(*FLOCK)
    expect(explorer.estimates).to_contain_text("2 initial, 6 added, 11 edge")
    for name, values in ROWS.items():
        explorer.expect_row(name, *values)
    expect(explorer.distributions).to_contain_text("All possible samples (exact) n = 2")
    expect(explorer.distributions.locator("text", has_text="yours")).to_have_count(4)


def test_clicks_under_voila(open_page):
    page = open_page("sandbox")
    explorer = ExplorerPage(page)
    survey_the_flock(explorer)
    expect(explorer.root.locator(".acs-grid text", has_text="6339")).to_be_visible()
    explorer.press("Numbers")
    expect(explorer.root.locator(".acs-grid text", has_text="103")).to_be_visible()
    expect(explorer.root.locator(".acs-grid text", has_text="122")).to_have_count(0)
    for part in (explorer.board, explorer.estimates, explorer.root.locator(".acs-plot")):
        expect(part).to_be_in_viewport(ratio=0.99)

    explorer.open("Show the working")
    expect(explorer.root.locator(".acs-working")).to_contain_text("(1,964.7 + 0) / 2")
    explorer.press("+1000")
    expect(explorer.distributions).to_contain_text("1,000 simulated samples")
    explorer.press("Reveal the counts")
    expect(explorer.root.locator(".acs-grid text", has_text="122")).to_be_visible()
    for tab, text in (
        ("Final size", "cells observed"),
        ("Intervals", "of these 50"),
        ("List", "too many"),
    ):
        explorer.press(tab)
        expect(explorer.distributions.locator(".acs-showing")).to_contain_text(text)
    assert page.problems() == []


@pytest.mark.parametrize("app", ["lab_page", "notebook_page"])
def test_clicks_in_jupyter(open_page, lab, app):
    page = open_page(getattr(lab, app)("sandbox"), viewport=(1500, 1100))
    run_all_cells(page)
    explorer = ExplorerPage(page)
    survey_the_flock(explorer)
    expect(explorer.root.locator(".acs-grid text", has_text="6339")).to_be_visible()
    explorer.board.press("ArrowDown")
    explorer.board.press("Enter")
    expect(explorer.estimates).to_contain_text("3 initial")
    assert page.foreign_requests == []


def test_fast_and_double_clicks_during_growth_are_all_kept(open_page):
    page = open_page("sandbox")
    explorer = ExplorerPage(page)
    explorer.choose("Growth", "slow")
    box = explorer.board.bounding_box()
    for cell in [(4, 17), *((6, column) for column in range(12))]:
        at = explorer.position(cell)
        page.mouse.click(box["x"] + at["x"], box["y"] + at["y"])
    explorer.board.dblclick(position=explorer.position((0, 19)))
    explorer.click((9, 0))
    expect(explorer.estimates).to_contain_text("15 initial, 6 added, 11 edge")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_keyboard_and_accessibility(open_page, scheme):
    page = open_page("sandbox", color_scheme=scheme, reduced_motion="reduce")
    explorer = ExplorerPage(page)
    expect(explorer.root.get_by_label("Growth").locator("option:checked")).to_have_text("instant")
    explorer.board.focus()
    for key in ["Enter", *["ArrowDown"] * 4, "End", "ArrowLeft", "ArrowLeft", " "]:
        page.keyboard.press(key)
    explorer.expect_row("HT", *ROWS["HT"])
    expect(explorer.root.locator(".acs-cursor")).to_be_visible()
    expect(explorer.prompt).to_contain_text("HT estimates a mean of 997.4")
    page.keyboard.press("ArrowDown")
    expect(explorer.board).to_contain_text("Row 5, column 17: count 6,339, added, network A")
    for title in (
        "Design settings",
        "Use your own file",
        "Show the working",
        "These plots as a table",
    ):
        explorer.open(title)
    expect(explorer.distributions).to_contain_text("median")
    violations = Axe().run(page).response["violations"]
    assert [
        (v["id"], v["nodes"][0]["html"])
        for v in violations
        if v["impact"] in ("serious", "critical")
    ] == []


def test_touch_on_a_phone(open_page):
    page = open_page("sandbox", viewport=PHONE, has_touch=True, is_mobile=True)
    explorer = ExplorerPage(page)
    for cell in FLOCK:
        explorer.board.tap(position=explorer.position(cell))
    explorer.expect_row("HT", *ROWS["HT"])
    explorer.open("Design settings")
    expect(explorer.root.get_by_label("Threshold", exact=True)).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_painting_by_dragging(open_page):
    page = open_page("sandbox?population=line20")
    explorer = ExplorerPage(page)
    explorer.open("Design settings")
    explorer.root.get_by_label("Paint counts").check()
    expect(explorer.prompt).to_contain_text("drag to paint a count of 5")
    box = explorer.board.bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + explorer.position((0, 2))["x"], box["y"] + 5, steps=9)
    page.mouse.up()
    explorer.expect_row("the truth", "7.5", "150")


def test_downloads_and_links(open_page):
    page = open_page("sandbox")
    explorer = ExplorerPage(page)
    survey_the_flock(explorer)
    explorer.open("Download and share")

    def download(button):
        with page.expect_download() as caught:
            explorer.press(button)
        return caught.value.path().read_bytes()

    rows = list(csv.DictReader(download("Sample CSV").decode().splitlines()))
    assert (len(rows), sum(float(row["count"]) for row in rows)) == (19, 13_753)
    assert len(download("Simulation CSV").splitlines()) == 10_001
    for button in ("Grid image", "Plot image"):
        image = download(button)
        assert image.startswith(b"\x89PNG") and int.from_bytes(image[16:20]) > 1500
    explorer.press("Link to this scene")
    link = page.get_by_label("Link to this scene")
    expect(link).to_have_value(re.compile("cells=4.17_0.0"))
    ExplorerPage(open_page(link.input_value())).expect_row("HT", *ROWS["HT"])
    assert page.problems() == []


def test_a_bad_link_says_so_in_plain_text_and_the_page_works(open_page):
    explorer = ExplorerPage(open_page("sandbox?population=%3Cimg%20src%3Dx%3E"))
    expect(explorer.prompt).to_contain_text("<img src=x>")
    survey_the_flock(explorer)
