"""A page's text can be read before its kernel has run, and stays still as the widgets arrive."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from explorer_page import ExplorerPage
from harness import LAPTOP, PHONE, markdown, serve, wait_ready, wait_until, write_notebook
from playwright.sync_api import expect

HOLD = "import os, time\nwhile not os.path.exists(os.environ['QUERY_STRING']): time.sleep(0.05)"
BOX = "import ipywidgets as w\nw.Box([w.Label('{0} high')], layout={{'height': '{0}px'}})"
# Chromium's own record of what moved. It also lists what comes into view, or was never in it.
SHIFTS = """() => new Promise((done) => requestAnimationFrame(() => setTimeout(() => {
  const watcher = new PerformanceObserver(() => {});
  watcher.observe({ type: "layout-shift", buffered: true });
  const seen = ({ width, height }) => width * height > 0;
  const sources = watcher.takeRecords().flatMap((entry) => entry.sources);
  const moved = sources.filter((each) => seen(each.previousRect) && seen(each.currentRect));
  done(moved.map((each) => each.node?.textContent));
})))"""
OWN_OUTPUT = r"""
import ipywidgets as w
w.interact(lambda n=3: print("Twice that is", 2 * n))
w.HTMLMath(r"$\sqrt{2}$")
"""
MAP = """
import acs_teach as acs
from acs_teach import course
course.Lesson("pond").keep("{0}", acs.explore(panels=["means"], speed="instant"))
"""
# Once drawn, it holds the page back until the test lets go.
LATE = """
import anywidget
class Late(anywidget.AnyWidget):
    _esm = "export default { render: ({ el }) => void el.toggleAttribute('data-acs-wait') }"
Late()
"""


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")
    write_notebook(
        folder / "index.ipynb",
        *(markdown("# Ponds\n\nFirst words."), HOLD, BOX.format(40)),
        *(markdown("Second words."), "quiet = 1", markdown(r"Third words, on $\bar y$.")),
        *(BOX.format(3000), markdown("Fourth words."), BOX.format(300), markdown("Last words.")),
    )
    macro = markdown(r"$\newcommand{\mean}{\bar y}$"), markdown(r"The mean is $\mean$.")
    write_notebook(folder / "macro.ipynb", *macro)
    write_notebook(folder / "output.ipynb", OWN_OUTPUT)
    maps = MAP.format("upper"), markdown("Between."), LATE, markdown("Below."), MAP.format("lower")
    write_notebook(folder / "maps.ipynb", markdown("# Ponds\n\nAbove."), *maps, markdown("End."))
    with serve(folder) as server:
        yield server


def top(text):
    return text.bounding_box()["y"]


@pytest.mark.parametrize(("viewport", "words"), [(LAPTOP, "First"), (PHONE, "Fourth")])
def test_text_comes_first_and_neither_widgets_nor_a_reload_move_it(open_page, own, viewport, words):
    page = open_page(own.page(f"index?{words}"), viewport, wait=False)
    text = page.get_by_text(f"{words} words")
    text.evaluate("text => text.scrollIntoView({ block: 'center' })")
    expect(text).to_be_in_viewport()
    expect(page.locator("main math")).to_be_visible()
    expect(page.locator(".acs-gap:visible")).to_have_count(3)  # A cell that shows nothing has none.
    assert not page.locator(".acs-output").count()
    results = Axe().run(page)
    assert results.violations_count == 0, results.generate_report()
    before = top(text)

    (own.folder / words).touch()
    wait_ready(page)
    assert top(text) == pytest.approx(before, abs=1) and page.evaluate(SHIFTS) == []
    assert page.locator("main").inner_text().split()[3:6] == ["40", "high", "Second"]

    page.evaluate("scrollTo(0, 2000)")  # Deep in the tall widget, with no text in view.
    wait_until(lambda: page.evaluate("history.state.acsPlace?.top < -1000"), "the place to be kept")
    page.reload()
    wait_ready(page)
    assert page.evaluate("scrollY") == 2000 and page.problems() == []


def finish_loading(page):
    page.locator("main [data-acs-wait]").evaluate("late => delete late.dataset.acsWait")
    wait_ready(page)


def test_the_first_map_works_before_the_rest_and_what_is_done_then_is_kept(open_page, own):
    page = open_page(own.page("maps"), wait=False)
    upper = ExplorerPage(page)
    for count, cell in enumerate([(3, 15), (8, 2)], 1):
        upper.click(cell)  # After the reload, this adds to the sample that has come back.
        expect(upper.estimates).to_contain_text(f"{count} initial")
        expect(page.locator(".acs-gap")).to_have_count(2)
        before = upper.board.bounding_box()
        finish_loading(page)
        assert upper.board.bounding_box() == before and page.problems() == []
        expect(page.locator(".acs-board:visible")).to_have_count(2)
        page.evaluate("scrollTo(0, 0)")
        wait_until(lambda: page.evaluate("history.state.acsPlace?.index ?? 0") == 0, "the top")
        page.reload(wait_until="commit")


def test_the_first_map_is_the_one_that_the_reader_is_coming_to(open_page, own):
    page = open_page(own.page("maps"), wait=False)
    finish_loading(page)
    page.get_by_text("Below.").evaluate("text => text.scrollIntoView()")
    wait_until(lambda: page.evaluate("history.state.acsPlace?.index") == 3, "the place to be kept")
    before = top(page.get_by_text("Below."))
    page.reload(wait_until="commit")
    expect(page.locator(".acs-arrived .acs-board")).to_be_in_viewport()
    assert page.locator(".acs-gap").count() == 2
    finish_loading(page)
    assert top(page.get_by_text("Below.")) == pytest.approx(before, abs=1)


def test_with_no_storage_nothing_can_be_worked_until_the_page_is_whole(open_page, own):
    page = open_page(own.page("macro"))
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error() }")
    page.goto(own.page("maps"), wait_until="commit")
    page.wait_for_selector("main [data-acs-wait]", state="attached")
    assert not page.locator(".acs-arrived").count()
    finish_loading(page)


def test_a_real_lesson_moves_no_text_and_needs_few_files(open_page):
    page = open_page("03-three-estimators", wait=False)
    text = page.locator(".acs-prose").nth(4)
    text.evaluate("text => text.scrollIntoView({ block: 'center' })")
    before = text.bounding_box()
    wait_ready(page)
    assert text.bounding_box() == pytest.approx(before, abs=1) and page.evaluate(SHIFTS) == []
    # If this fails after an upgrade, add the chunks that it lists to server/bundle.py.
    files = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    scripts = [name for name in files if ".js" in name and "remoteEntry" not in name]
    assert sorted(name.rpartition("/")[2] for name in scripts) == ["voila-style.js", "voila.js"]


def test_mathjax_still_sets_what_mathml_cannot(open_page, own):
    page = open_page(own.page("macro"))
    expect(page.locator("main mjx-container")).to_have_count(2)
    assert "\\mean" not in page.locator("main").inner_text() and page.problems() == []


def test_output_widgets_and_formulas_in_widgets_work(open_page, own):
    page = open_page(own.page("output"))
    expect(page.get_by_text("Twice that is 6")).to_be_visible()
    expect(page.locator(".widget-htmlmath mjx-container")).to_be_visible()
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("Twice that is 8")).to_be_visible()
