"""Detection and a second variable, by clicking: in the sandbox, and from files."""

import pytest
from explorer_page import ExplorerPage
from harness import write_notebook
from playwright.sync_api import expect


def upload(root, content):
    file = {"name": "bed.csv", "mimeType": "text/csv", "buffer": content}
    root.locator("input[type=file]").set_input_files(file)


def test_a_sample_with_detection_a_second_variable_and_a_ratio(open_page):
    page = open_page("sandbox", viewport=(1366, 1400), reduced_motion="reduce")
    explorer = ExplorerPage(page)
    expect(explorer.root.get_by_label("Detection", exact=True)).to_have_count(0)
    explorer.open("Use your own file")
    form, values = explorer.root.locator(".acs-file"), zip("035021", "124122", strict=True)
    rows = (f"0,{i},{count},{cover}\n" for i, (count, cover) in enumerate(values))
    upload(form, f"row,column,count,cover\n{''.join(rows)}".encode())
    form.get_by_label("Second variable").select_option(label="cover")
    expect(form).to_contain_text("It has the variable cover")
    explorer.open("Design settings")
    explorer.type("Threshold", 2)
    explorer.click((0, 1), (0, 5))
    explorer.expect_row("HH", "2.5", "15")

    explorer.choose("Estimate", "cover")
    explorer.expect_row("HT", "2.667", "16")
    explorer.expect_row("the truth", "2", "12")
    explorer.press("Cover")
    expect(explorer.root.locator(".acs-legend")).to_contain_text("Heights are cover")
    explorer.choose("Estimate", "the counts, by their ratio to cover")
    explorer.expect_row("HT", "2.042", "12.25")
    expect(explorer.estimates.locator(".acs-biased").first).to_be_visible()

    explorer.choose("Population", "Blue-winged teal")
    expect(explorer.prompt).to_contain_text("A ratio is not offered here")
    explorer.root.get_by_label("Detection", exact=True).fill("7")  # the stop at 0.8
    explorer.click((4, 17))
    expect(explorer.estimates).to_contain_text("corrected for a detection of 0.8")
    expect(explorer.estimates).to_contain_text("1 initial")
    total = explorer.estimates.locator("tr", has_text="HT").locator("td").nth(1)
    corrected = total.inner_text()
    explorer.root.get_by_label("Correct for detection").uncheck()
    expect(total).not_to_have_text(corrected)
    totals = [float(text.replace(",", "")) for text in (total.inner_text(), corrected)]
    assert totals[0] == pytest.approx(0.8 * totals[1], rel=1e-3)
    explorer.press("Reveal the counts")
    expect(explorer.root.locator(".acs-legend")).to_contain_text("Hollow ones")
    expect(
        explorer.root.locator('.acs-grid path[style*="--acs-overlooked"]').first
    ).to_be_attached()
    assert page.problems() == []


def test_surveyed_plots_with_a_second_variable(open_page, serve_folder, tmp_path):
    write_notebook(tmp_path / "plots.ipynb", "import acs_teach as acs\nacs.plot_analysis()")
    page = open_page(serve_folder(tmp_path).page("plots"))
    form = page.locator(".acs-file")
    upload(form, b"row,column,count,cover,initial\n0,0,0,1,1\n5,5,0.0,3,1\n9,9,0,2,1")
    form.get_by_label("Answer").fill("120")
    form.get_by_label("Answer").press("Enter")
    form.get_by_label("Second variable").select_option(label="cover")
    expect(form.locator("table", has_text="240")).to_have_count(1)  # 120 plots × a mean of 2
    form.get_by_label("Detection").fill("0.5")
    form.get_by_label("Detection").press("Enter")
    expect(form).to_contain_text("Corrected for a detection of 0.5")
    assert page.problems() == []
