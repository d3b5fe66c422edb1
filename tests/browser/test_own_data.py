"""Uploads and field mode in the browser."""

import re
from pathlib import Path

import pandas as pd
import pytest
from explorer_page import ExplorerPage
from harness import PHONE, serve, write_notebook
from lesson_page import follow_steps
from playwright.sync_api import expect

import acs_teach as acs

FILES = Path(__file__).parents[1] / "reading/files"


def upload(root, name, content):
    root.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    start = "import acs_teach as acs\n"
    write_notebook(folder / "field.ipynb", start + "acs.field_survey((6, 4), seed=3)")
    write_notebook(folder / "plots.ipynb", start + "acs.plot_analysis()")
    write_notebook(folder / "lab.ipynb", start + "acs.efficiency_lab()")
    with serve(folder) as server:
        yield server


def test_an_upload_is_previewed_and_questioned_and_stays_text(open_page):
    page = open_page("sandbox")
    explorer = ExplorerPage(page)
    explorer.open("Use your own file")
    form = explorer.root.locator(".acs-file")
    upload(form, "big.csv", b"0," * 10_500_000)
    expect(form).to_contain_text("21.0 MB, over the limit of 20 MB")

    lines = ["Row;Column;<img src=x>;<b>moss</b>", "0;0;1,5;9", "0;1;NA;9", "1;0;4;9", "1;1;0;9"]
    upload(form, "<img src=y>.csv", "\n".join(lines).encode("utf-16"))
    expect(form.locator("table")).to_contain_text("<b>moss</b>")
    form.get_by_label("Answer").first.select_option(label="<img src=x>")
    outside = form.get_by_label("Answer").nth(1)
    outside.select_option(label=outside.locator("option", has_text="utside").inner_text())
    expect(form).to_contain_text("<img src=y>.csv was read: 2 × 2")
    explorer.expect_row("the truth", "1.833", "5.5")
    explorer.open("Design settings")
    expect(explorer.root.get_by_label("Population")).to_contain_text("<img src=y>")
    expect(explorer.root.locator("img")).to_have_count(0)
    explorer.click((0, 1))
    expect(explorer.prompt).to_contain_text("outside the study area")
    assert page.problems() == []


def test_fractional_counts_take_the_condition_more_than_zero(open_page):
    explorer = ExplorerPage(open_page("sandbox"))
    explorer.open("Use your own file")
    upload(explorer.root, "biomass.csv", b"0,0,0.2,0.3,0,0")
    threshold = explorer.root.get_by_label("Threshold", exact=True)
    expect(threshold).to_have_value(">0")
    explorer.click((0, 2))
    expect(explorer.estimates).to_contain_text("1 added, 2 edge")
    explorer.type("Threshold", 0.3)
    expect(explorer.estimates).to_contain_text("0 added, 0 edge")
    explorer.type("Threshold", "more than 0")
    expect(threshold).to_have_value(">0")


def test_a_file_of_several_pieces_arrives_whole(open_page):
    explorer = ExplorerPage(open_page("sandbox"))
    explorer.open("Use your own file")
    upload(explorer.root, "padded.csv", b"\n".join([b",".join([b" " * 600 + b"2"] * 100)] * 100))
    explorer.expect_row("the truth", "2", "20,000")


def test_a_field_survey_on_a_phone_with_a_mistake_and_a_resume(open_page, pages):
    population = acs.load("netharn24")
    known = acs.WithoutReplacement(4, threshold=5).sample(population, rng=3)
    assert known.networks

    def begin():
        page = open_page(pages.page("field"), viewport=PHONE, has_touch=True, is_mobile=True)
        return ExplorerPage(page, selector=".acs-survey")

    def count(field, text=None):
        expect(field.prompt).to_contain_text("Go to row")
        cell = tuple(
            map(
                int, re.search(r"Go to row (\d+), column (\d+)", field.prompt.inner_text()).groups()
            )
        )
        text = text or f"{population.counts[cell]:g}"
        field.type(f"Count in {cell}", text)
        expect(field.prompt).to_contain_text(f"Recorded {text} at {cell}")
        return cell

    field = begin()
    field.choose("Design", "Never the same network twice")
    expect(field.root.get_by_label("Each draw removes")).to_be_visible()
    field.type("Cells to draw, n", 4)
    field.type("Threshold", 5)
    field.press("Start the survey")
    first = count(field, "77")
    field.click(first)
    field.type(f"Correct {first} from 77 to", "seven")
    expect(field.prompt).to_contain_text("not a number")
    field.type(f"Correct {first} from 77 to", f"{population.counts[first]:g}")
    for _ in range(known.size // 2):
        count(field)
    with field.page.expect_download() as saved:
        field.press("Save survey")
    assert field.page.evaluate("document.documentElement.scrollWidth") <= 390

    # The same browser remembers the survey by itself; another one needs the file.
    field.page.reload()
    expect(field.estimates).to_contain_text(f"{known.size // 2 + 1} cells counted")
    field = begin()
    upload(field.root, "other.json", b"{}")
    expect(field.prompt).to_contain_text("not a saved field survey")
    upload(field.root, "survey.json", saved.value.path().read_bytes())
    for _ in range(known.size - known.size // 2 - 1):
        count(field)
    expect(field.prompt).to_contain_text("The survey is complete")
    for name in ("Raj", "Murthy"):
        field.expect_row(name, f"{known.estimate(name).mean:.4g}")
    assert field.page.problems() == []


def test_surveyed_plots_are_analyzed_by_their_design(open_page, pages):
    page = open_page(pages.page("plots"))
    panel = ExplorerPage(page, selector=".acs-plots")
    around = "".join(f"{x},{y},0,0\n" for x, y in ((9, 10), (11, 10), (10, 9), (10, 11)))
    upload(panel.root, "plots.csv", f"x,y,count,initial\n10,10,6,1\n{around}90000,5,0,1\n".encode())
    panel.type("Answer", 1000)
    panel.expect_row("HT", "3", "3,000")

    upload(panel.root, "strata.csv", (FILES / "plots_stratified.csv").read_bytes())
    panel.type("wet", 200)
    panel.type("dry", 1800)
    panel.expect_row("HT", "0.3", "600")
    expect(panel.estimates).to_contain_text("Assumes a stratified random start")

    panel.open("No file? Type in the networks")
    typed = ExplorerPage(page, selector=".acs-summary")
    labels = ("Cells in the area, N", "Initial cells, n", "A: cells", "A: total", "B: cells")
    for label, value in zip((*labels, "B: total"), (1000, 100, 2, 3, 3, 6), strict=True):
        typed.type(label, value)
    typed.expect_row("HT", "0.0379", "37.9")
    expect(typed.root.locator(".acs-working")).to_contain_text("(1.5 + 2 + 98 × 0) / 100 = 0.035")
    typed.type("A: draws", 3)
    expect(typed.root).to_contain_text("from 1 to 2")
    assert page.problems() == []


def test_from_an_occurrence_export_to_a_comparison_of_designs(open_page):
    page = open_page("12-your-own-survey")
    explorer = ExplorerPage(page, selector=".acs-explorer:has(.acs-file)")
    explorer.press("Try a generated export")
    with page.expect_download() as download:
        explorer.press("Download that export")
    export = pd.read_csv(download.value.path()).dropna(subset="decimalLatitude")
    orchids = export[export.species == "Invented bog orchid"].individualCount

    # Now as a learner's own file, with no answer given yet.
    form = explorer.root.locator(".acs-file")
    upload(form, "mine.csv", download.value.path().read_bytes())
    expect(form).to_contain_text("mine.csv leaves something open")
    explorer.choose("Keep species", "Invented bog orchid")
    for words, answer in (("no position", "Leave them out"), ("not counted", "Count each as one")):
        form.locator(".acs-asked", has_text=words).locator("select").select_option(label=answer)
    side = form.locator(".acs-asked", has_text="in meters").locator("input")
    side.fill("500")
    side.press("Enter")
    total = orchids.fillna(1).sum()
    expect(form).to_contain_text(
        f"mine.csv was read: 20 × 20, with 400 cells and a total of {total:g}."
    )
    expect(form).to_contain_text("equal-area projection")

    follow_steps(explorer)
    for words in ("Strips", "pinned", "no search"):
        expect(explorer.distributions).to_contain_text(words, ignore_case=True)
    assert page.problems() == []


def test_the_lab_follows_its_controls(open_page, pages):
    page = open_page(pages.page("lab"))
    lab = ExplorerPage(page, selector=".acs-lab")
    lab.choose("Plot against", "neighborhood")
    expect(lab.root.locator("table")).to_contain_text("rook ◀")
    lab.open("Prices")
    lab.type("Edge cell", 0.1)
    expect(lab.root).to_contain_text("Efficiency at equal cost")
    lab.open("Set the threshold from a pilot")
    lab.type("Pilot cells", 400)
    lab.type("Percentile", 100)
    lab.press("Run a pilot")
    expect(lab.root.locator(".acs-setting-threshold output")).to_have_text("38")
    assert page.problems() == []
