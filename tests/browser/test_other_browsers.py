"""The course in Firefox and WebKit: `make test-browsers`."""

import csv
import io
import json

import other_browsers
import pytest
from explorer_page import ExplorerPage
from harness import wait_until, write_notebook
from network import network

pytestmark = pytest.mark.browsers
FIRST, REASON = "01-find-the-flock", "It is next door"


@pytest.fixture(scope="module", params=["firefox", "webkit"])
def window(request, tmp_path_factory):
    with getattr(other_browsers, request.param)(tmp_path_factory.mktemp("downloads")) as window:
        yield window
        window.leave()


def survey(window, row, column):
    """Click a cell of the first grid, which is the teal's 10 by 20."""
    window.click(".acs-board", across=(column + 0.5) / 20, down=(row + 0.5) / 10)


def card(name):
    return f'.acs-card[data-question="{name}"]'


def test_a_lesson_is_worked_handed_in_and_back_after_a_reload(window, site):
    window.open(site.page(FIRST))
    window.find("main mjx-container, main math")
    survey(window, 4, 17)
    window.find(".acs-estimates", "1 initial, 6 added, 11 edge")
    window.type(f"{card('cluster-size')} [name=response]", "18")
    window.click(f"{card('cluster-size')} [type=submit]")
    window.find(f"{card('cluster-size')} [data-tone=good]")
    window.click(f"{card('edge-start')} .acs-option", "same cluster")
    window.type(f"{card('edge-start')} [name=reason]", REASON)
    window.click(f"{card('edge-start')} [type=submit]")
    window.find(".acs-gate-body .acs-board")

    window.reload()
    window.find(".acs-estimates", "1 initial, 6 added, 11 edge")
    window.find(f"{card('cluster-size')} [data-tone=good]")
    window.find(".acs-gate-body .acs-board")
    assert window.find(f"{card('edge-start')} [name=reason]").get_property("value") == REASON
    window.click(".acs-toast button", "OK")

    window.type(".acs-footer input[type=text]", "Ada")
    window.click(".acs-footer button", "Download my work")
    answers = json.loads(window.downloaded(f"{FIRST}*.json"))["answers"]
    assert {"cluster-size", "edge-start"} <= set(answers)
    window.click(".acs-footer button", "Download a report")
    assert REASON in window.downloaded(f"{FIRST}*.html")


def test_the_sandbox_draws_downloads_and_outlasts_an_outage(window, site, cleanup):
    net = cleanup.enter_context(network(site))
    window.open(net.server.page("sandbox"))
    survey(window, 4, 17)
    window.find(".acs-estimates", "1 initial, 6 added, 11 edge")
    window.find(".acs-distributions .bqplot")
    window.click("button", "Download and share")
    window.click("button", "Sample CSV")
    assert len(list(csv.DictReader(io.StringIO(window.downloaded("sample.csv"))))) == 1 + 6 + 11

    net.cut()
    window.find("[data-acs-state=reconnecting] #acs-trouble", "safe in this browser")
    net.mend()
    window.find("body[data-acs-state=ready]")
    survey(window, 0, 0)
    window.find(".acs-estimates", "2 initial, 6 added, 11 edge")
    window.leave()


def test_the_working_never_opens_blank(window, serve_folder, tmp_path):
    explorer = 'acs.explore(acs.load("teal"), cells=[(4, 17), (0, 0)], panels=["working"])'
    write_notebook(tmp_path / "index.ipynb", "import acs_teach as acs", *[explorer] * 6)
    window.open(serve_folder(tmp_path).url)
    for opened in range(1, 7):
        window.click("button", "▸ Show the working")
        texts = "return [...document.querySelectorAll('.acs-working')].map((el) => el.offsetHeight)"
        wait_until(lambda: len(window.run(texts)) == opened, "the working's text")  # noqa: B023
    assert min(window.run(texts)) > 50
    window.leave()


def test_a_slide_is_whole_and_takes_a_click_where_it_is_aimed(window, site):
    window.open(site.page("03-three-estimators") + "#present-3")
    window.find("[data-acs-slide=this] .acs-board")
    whole = """const slide = document.querySelector("[data-acs-slide=this]");
        const map = slide.querySelector(".acs-grid").getBoundingClientRect();
        const drawn = slide.querySelector(".svg-figure").getBoundingClientRect();
        return slide.getBoundingClientRect().bottom <= innerHeight
            && Math.abs(map.width - drawn.width) < 3"""
    wait_until(lambda: window.run(whole), "the slide to fit")
    window.click("[data-acs-slide=this] .acs-board", across=15.5 / 20, down=3.5 / 20)
    window.find(".acs-estimates", "1 initial, 9 added, 13 edge")
    window.leave()


def test_the_board_shows_a_learners_survey(window, site, open_page):
    learner = open_page("03-three-estimators")
    window.open(site.wait_for_log(r"http://\S+/board\?key=\S+")[0])
    ExplorerPage(learner, -1).press("Draw at random")
    wait_until(lambda: window.run("return document.getElementById('lesson').length > 3"), "a menu")
    window.run("""const menu = document.getElementById("lesson");
        menu.value = "03-three-estimators.ipynb";
        menu.dispatchEvent(new Event("change", { bubbles: true }))""")
    window.find('[data-dot^="HT/drawn/"]')
    window.run("document.getElementById('revealed').click()")  # WebKit's boxes ignore the zoom.
    window.find("#stage", "truth 0.815")
    window.leave()
