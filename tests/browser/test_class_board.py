"""The class board with three learners, and projector mode, on a small lesson of one's own."""

import csv
import re
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import urlopen

import harness
import pytest
from axe_playwright_python.sync_playwright import Axe
from board_page import BoardPage
from explorer_page import ExplorerPage
from harness import markdown, wait_ready, wait_until, write_notebook
from lesson_page import LessonPage
from playwright.sync_api import expect

TOKEN = "the-class-token"
COUNTS = [0, 0, 9, 10, 11]  # The truth is 6.


@pytest.fixture(scope="module")
def pond(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pond")
    write_notebook(
        folder / "pond.ipynb",
        markdown("# The pond\n\nFive cells."),
        "import acs_teach as acs\nfrom acs_teach import course\n"
        "lesson = course.Lesson('pond')\nlesson.header()",
        markdown("## A guess"),
        "guess = course.Prediction('bias', 'The naive mean is', ['high', 'low'], answer='high')\n"
        "lesson.ask(guess)",
        f"pond, two = acs.Population({COUNTS}), acs.SimpleRandom(n=2, threshold=10)\n"
        "shown = dict(estimators=['t1', 'naive'], panels=['means', 'distributions'])\n"
        "shown['fixed_n'] = True\n"
        "survey = lambda: acs.explore(pond, two, controls=['draw', 'threshold'], **shown)\n"
        "lesson.after(guess, lambda: lesson.keep('mine', survey()))",
        "lesson.footer()",
    )
    with harness.serve(folder, f"--token={TOKEN}") as server:
        server.board = server.wait_for_log(r"http://\S+/board\?key=\S+")[0]
        server.lesson = server.page(f"pond?token={TOKEN}")
        yield server


def violations(page):
    found = Axe().run(page).response["violations"]
    # A slide has no need of the page's title.
    return [(v["id"], v["nodes"][0]["html"]) for v in found if v["id"] != "page-has-heading-one"]


def test_a_board_and_three_learners(pond, open_page):
    ada, posts = open_page(pond.lesson), []
    ada.on("request", lambda r: r.method == "POST" and "/board" in r.url and posts.append(r))
    LessonPage(ada).footer.get_by_label("Your name").fill("Ada Lovelace")
    LessonPage(ada).answer("bias", "high", reason="A private reason.")
    ExplorerPage(ada).click((0, 2), (0, 3))
    ExplorerPage(ada).expect_row("t1", "9.5")
    with ada.expect_response("**/board/share"):
        pass
    assert posts == [] and ada.locator("#acs-sharing").is_hidden()

    xsrf = {"X-XSRFToken": ada.evaluate("document.cookie.match(/_xsrf=([^;]*)/)[1]")}
    assert ada.request.post(f"{pond.url}board/share", headers=xsrf).status == 409
    for path in ("board", f"board?token={TOKEN}", f"board?key={TOKEN}", "board/board.csv"):
        assert ada.request.get(pond.url + path).status == 403
    refused = """() => new Promise((done) => Object.assign(
        new WebSocket(`ws://${location.host}/board/screen`),
        { onopen: () => done(false), onerror: () => done(true) }))"""
    assert ada.evaluate(refused)

    board = BoardPage(page := open_page(pond.board))
    expect(board.stage).to_contain_text("Only this computer can join")
    key = urlsplit(pond.board).query.removeprefix("key=")
    assert key not in page.url + page.content() + page.evaluate("document.cookie")
    assert page.request.get(f"{pond.url}board/share").status == 403  # That takes the class's token.
    board.show("pond.ipynb")
    expect(board.dots("t1", "picked")).to_have_count(1)  # From before the board was open.
    expect(board.stage).to_contain_text("by eye 9.5")
    expect(ada.locator("#acs-sharing")).to_contain_text("no name")

    others = [open_page(pond.lesson), open_page(pond.lesson)]
    for learner, vote in zip(others, ("high", "low"), strict=True):
        LessonPage(learner).answer("bias", vote)
    for learner in (ada, *others):
        ExplorerPage(learner).press("Draw at random")
    expect(board.dots("t1")).to_have_count(3)
    expect(board.dots("t1", "picked")).to_have_count(1)
    assert not re.search("truth|▲|Bars|Discs", board.stage.inner_html())
    board.press("Reveal the truth")
    expect(board.stage).to_contain_text("truth 6")
    expect(board.stage).to_contain_text("all 6.9")  # The ten naive means add up to 69.
    assert violations(page) == []

    board.show(item="answer/bias")
    expect(board.turnout).to_have_text("3 of 3 answered")
    expect(board.stage.locator(".acs-votes b")).to_have_count(0)
    board.press("Show the votes")
    expect(board.stage.locator(".acs-votes b")).to_have_text(["2", "1"])
    expect(board.stage.locator("[data-right=true]")).to_have_count(0)

    with ada.expect_response(lambda r: r.request.method == "POST" and "/board" in r.url):
        ada.reload()
        wait_ready(ada)
    board.press("Reveal the answer")
    expect(board.turnout).to_have_text("3 of 3 answered · 2 right")
    assert not re.search("Ada|private|high", "".join(each.post_data for each in posts))

    with page.expect_download() as download:
        board.press("Save as CSV")
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert sorted(r["response"] for r in rows if r["item"] == "bias") == ["high", "high", "low"]
    t1 = [r for r in rows if r["estimator"] == "t1"]
    assert len(t1) == 4
    for row in t1:
        found = [COUNTS[int(column)] for column in re.findall(r"\(0, (\d)\)", row["response"])]
        assert float(row["mean"]) == sum(found) / 2

    others[1].locator(".acs-header").get_by_role("button", name="Start afresh").click()
    expect(board.turnout).to_have_text("2 of 3 answered · 2 right")
    page.once("dialog", lambda dialog: dialog.accept())
    board.press("Clear the board")
    expect(board.turnout).to_have_text("0 of 3 answered")

    # What is done on the projector is nobody's vote, even afterwards.
    presenter = others[1]
    presenter.get_by_role("button", name="Present").click()
    expect(board.turnout).to_have_text("0 of 2 answered")
    while not LessonPage(presenter).card("bias").is_visible():
        presenter.keyboard.press("PageDown")
    presenter.get_by_role("radio", name="low").check()
    presenter.get_by_role("button", name="Record my prediction").click()
    presenter.get_by_role("button", name="Exit").click()
    expect(presenter.locator("#acs-sharing summary")).to_contain_text("Presented, so not")
    presenter.locator("#acs-sharing summary").click()
    expect(board.turnout).to_have_text("0 of 2 answered")
    presenter.get_by_role("button", name="Share my work").click()
    expect(board.turnout).to_have_text("1 of 3 answered")
    assert page.problems() == presenter.problems() == []
    assert "Traceback" not in pond.log()


def test_the_board_needs_its_key_where_there_is_no_token(site):
    with pytest.raises(HTTPError, match="403"):
        urlopen(f"{site.url}board")


def test_projector_mode(pond, open_page):
    page = open_page(f"{pond.lesson}#present", viewport=(1920, 1080))
    place, card = page.locator("#acs-stage-bar span"), LessonPage(page).card("bias")
    expect(place).to_have_text("1 of 4")
    for key in ("ArrowRight", "PageDown", "PageDown"):
        page.keyboard.press(key)
    page.get_by_role("button", name="Back to the prediction").click()
    expect(page.locator("#acs-stage-bar b")).to_have_text("A guess")
    expect(card.get_by_label("Your reason")).to_be_hidden()
    card.get_by_role("radio", name="low").check()
    card.get_by_role("button", name="Record my prediction").click()
    expect(place).to_have_text("3 of 5")
    page.keyboard.press("ArrowRight")
    expect(card).to_be_hidden()

    explorer = ExplorerPage(page)
    for size in ({"width": 1024, "height": 768}, {"width": 1920, "height": 1080}):
        page.set_viewport_size(size)

        def fills(size=size):
            box = explorer.root.bounding_box()
            whole = box["y"] > 0 and box["y"] + box["height"] <= size["height"]
            # Each figure is drawn at the size of its box, and not scaled a second time.
            drawn = explorer.root.locator(".bqplot.figure").evaluate_all(
                "all => all.map(f => f.querySelector('.svg-figure').clientWidth - f.offsetWidth)"
            )
            wide = 0.9 < box["width"] / size["width"] <= 1
            return whole and wide and len(drawn) == 2 and max(map(abs, drawn)) <= 1

        wait_until(fills, "the explorer to fill the screen", 30)
    assert explorer.root.bounding_box()["width"] > 1.4 * explorer.root.evaluate(
        "e => e.offsetWidth"
    )
    explorer.click((0, 4), (0, 2))
    explorer.expect_row("t1", "10")
    assert violations(page) == []

    # Arrows turn the page from a map that was clicked, but not from one that the keyboard is in.
    for key in ("ArrowUp", "ArrowLeft"):
        page.keyboard.press(key)
    expect(explorer.root.locator(".acs-where")).to_contain_text("(0, 1)")
    page.get_by_role("slider").press("ArrowRight")
    expect(place).to_have_text("4 of 5")
    page.keyboard.press("PageDown")
    expect(page.get_by_text("What happens", exact=True)).to_be_visible()
    page.keyboard.press("PageUp")
    explorer.click((0, 2))
    page.keyboard.press("ArrowRight")
    expect(place).to_have_text("5 of 5")
    page.keyboard.press("Escape")
    expect(card).to_be_visible()
    assert "#" not in page.url and page.problems() == []
