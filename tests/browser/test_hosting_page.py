"""The page template, under `acs-teach serve` and as a server extension under a base URL."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from harness import PHONE, markdown, serve, voila_extension, wait_ready, wait_until
from harness import write_notebook as write
from playwright.sync_api import expect

PROSE = r"""# Teal & *other* ducks

The mean is $\bar y$; see [the next page](broken.ipynb).

$$\alpha_k = 1 - \binom{N-m_k}{n} \Big/ \binom{N}{n} + a + b + c + d + e + f + g + h + i$$

> Clicking by eye is not random sampling.

| estimator | unbiasedness | characterization | interpretation | recommendation |
|---|---|---|---|---|
| HH | yes | weighted | networks | sometimes |

![A bar](bar.svg)

```python
pop = acs.load("teal")  # 200 cells
```
"""
PLOT = """
import anywidget, bqplot as bq, ipywidgets as w
scales = {"x": bq.LinearScale(), "y": bq.LinearScale()}
figure = bq.Figure(marks=[bq.Lines(x=[1, 2], y=[1, 4], scales=scales)], layout={"width": "auto"})
w.VBox([figure]).add_class("acs-wide")
"""
CONTROLS = """
class Hello(anywidget.AnyWidget):
    _esm = "export default { render({ el }) { el.textContent = 'Hello from anywidget' } }"

said, upload = w.Label("Nothing yet"), w.FileUpload()
burst = w.Button(description="Burst", icon="check")

@burst.on_click
def count(_):
    for i in range(1, 501):
        said.value = f"Update {i}"

upload.observe(lambda c: setattr(said, "value", f"{len(c.new[0].content)} bytes"), "value")
w.VBox([Hello(), burst, upload, said, w.Text(description="Name")]).add_class("controls")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    write(folder / "index.ipynb", markdown(PROSE), PLOT, "quiet = 1", CONTROLS, "print('<b>')")
    write(folder / "broken.ipynb", markdown("# Broken"), "raise KeyError('for the instructor')")
    write(folder / "text.ipynb", markdown(PROSE))
    (folder / "bar.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="900" height="9"/>'
    )
    return folder


@pytest.fixture(scope="module")
def standalone(folder):
    with serve(folder) as server:
        yield server


@pytest.fixture(scope="module")
def extension(folder):
    # So low that any burst would be cut short, were the limit not switched off.
    limit = "--ZMQChannelsWebsocketConnection.iopub_msg_rate_limit=5"
    with voila_extension(folder, limit) as server:
        yield server


@pytest.fixture(scope="module")
def plain(folder):
    with serve(folder, "--kernels=plain") as server:
        yield server


@pytest.fixture(params=["standalone", "plain", "extension"])
def server(request):
    return request.getfixturevalue(request.param)


def test_a_page_draws_everything_offline(open_page, server):
    page = open_page(server.page("index"))
    # No waiting here: "ready" promises that the widgets are there.
    assert page.get_by_text("Hello from anywidget").count() == 1
    assert page.title() == "Teal & other ducks · Adaptive cluster sampling"
    expect(page.locator("main math")).to_have_count(2)
    expect(page.locator(".bqplot path.line")).to_be_attached()
    text = page.locator("main").inner_text()
    assert "<b>" in text and "$" not in text and "quiet = 1" not in page.content()
    assert page.get_by_alt_text("A bar").evaluate("image => image.naturalWidth") == 900
    assert page.problems() == []


def test_large_uploads_and_bursts_of_updates_arrive(open_page, server):
    page = open_page(server.page("index"))
    page.get_by_role("button", name="Burst").click()
    expect(page.get_by_text("Update 500")).to_be_visible(timeout=90_000)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": "a.csv", "mimeType": "text/csv", "buffer": b"1" * 21_000_000})
    expect(page.get_by_text("21000000 bytes")).to_be_visible(timeout=90_000)


@pytest.fixture
def kernels(server):
    """This test's own. Closing an earlier test's browser can cut off its page's goodbye."""
    earlier = server.kernels()
    return lambda: [kernel for kernel in server.kernels() if kernel not in earlier]


def test_leaving_a_page_or_closing_its_tab_frees_its_kernel(open_page, server, kernels):
    page = open_page(server.page("index"))
    (first,) = kernels()
    page.get_by_role("link", name="the next page").click()
    page.wait_for_url(re.compile("broken"))
    wait_ready(page)
    wait_until(lambda: not first.is_running(), "the first page's kernel to end")
    assert len(kernels()) == 1
    page.close()  # Without "beforeunload", as on a phone.
    wait_until(lambda: not kernels(), "the closed tab's kernel to end")


def test_a_page_of_text_keeps_no_kernel(open_page, server, kernels):
    page = open_page(server.page("text"))
    expect(page.locator("main math")).to_have_count(2)
    wait_until(lambda: not kernels(), "the kernel to end")
    assert page.problems() == []


def test_prose_and_outputs_share_one_axis(open_page, standalone):
    page = open_page(standalone.url)
    assert page.url.endswith("/voila/render/index.ipynb")
    prose, wide, plain = (page.locator(s).bounding_box() for s in ("h1", ".acs-wide", ".controls"))
    assert (prose["x"], prose["width"]) == (plain["x"], plain["width"]) == (331, 704)
    assert (wide["x"], wide["width"]) == (43, 1280)
    assert plain["y"] - (wide["y"] + wide["height"]) < 30  # The cell between them shows nothing.
    page.keyboard.press("End")
    expect(page.get_by_text("<b>")).to_be_in_viewport()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_phone_needs_no_sideways_scroll_and_axe_finds_no_fault(open_page, standalone, scheme):
    for address in ("", "no/such/page"):
        page = open_page(standalone.url + address, PHONE, color_scheme=scheme)
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        results = Axe().run(page)
        assert results.violations_count == 0, results.generate_report()


def test_the_theme_follows_the_system_until_the_reader_chooses(open_page, standalone):
    page = open_page(standalone.url, color_scheme="dark")
    body, field = page.locator("body"), page.get_by_label("Name")
    expect(body).to_have_attribute("data-jp-theme-light", "false")
    dark_paper = body.evaluate("body => getComputedStyle(body).backgroundColor")
    expect(field).to_have_css("background-color", dark_paper)
    page.emulate_media(color_scheme="light")
    expect(field).not_to_have_css("background-color", dark_paper)
    page.get_by_role("button", name="Dark theme").click()
    page.reload()
    wait_ready(page)
    expect(body).to_have_attribute("data-jp-theme-light", "false")


def test_a_failing_cell_says_so_and_tells_only_the_terminal_why(open_page, standalone):
    page = open_page(standalone.page("broken"))
    (problem,) = page.problems()
    assert "could not run" in problem
    assert "for the instructor" not in page.content() and "for the instructor" in standalone.log()
