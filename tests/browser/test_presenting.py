"""A real lesson on a small projector. test_class_board.py works the keys."""

from explorer_page import ExplorerPage
from harness import wait_until
from lesson_page import LessonPage

# The type's size on the screen, and how many px are out of sight: below, or beside a table.
SLIDE = """() => {
  const slide = document.querySelector("[data-acs-slide=this]");
  const { width, bottom } = slide.getBoundingClientRect();
  const tables = [...slide.querySelectorAll(".acs-table")];
  const cut = Math.max(bottom - innerHeight, ...tables.map((t) => t.scrollWidth - t.clientWidth));
  return [(14 * width) / slide.offsetWidth, cut];
}"""


def test_every_slide_is_whole_in_large_type_and_the_page_gets_its_plots_back(open_page):
    page = open_page("04-how-far-off", (1024, 768))
    LessonPage(page).open_gates()
    ExplorerPage(page, -1).press("Draw at random")  # This fills a wide table.
    plot = page.locator(".acs-long-run .acs-plot").first
    usual = plot.evaluate("plot => plot.offsetHeight")

    def readable():
        size, cut = page.evaluate(SLIDE)
        return size >= 15.5 and cut <= 2

    page.evaluate("location.hash = 'present'")
    place, seen = page.locator("#acs-stage-bar span"), []
    place.wait_for()
    for _ in range(int(place.inner_text().split()[-1])):
        if plot.is_visible():
            wait_until(lambda: plot.evaluate("plot => plot.offsetHeight") < usual, "a low plot")
        wait_until(readable, f"slide {place.inner_text()} to fit", 30)
        seen.append(place.inner_text())
        page.keyboard.press("PageDown")
    assert len(set(seen)) == len(seen) > 15
    page.keyboard.press("Escape")
    wait_until(lambda: plot.evaluate("plot => plot.offsetHeight") == usual, "the usual plot")
    assert page.problems() == []
