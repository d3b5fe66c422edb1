"""The map under a real mouse and a real finger."""

from axe_playwright_python.sync_playwright import Axe
from explorer_page import ExplorerPage
from harness import PHONE
from playwright.sync_api import expect

import acs_teach as acs
from acs_teach import course


def on_screen(explorer, cell):
    box, at = explorer.board.bounding_box(), explorer.position(cell)
    return box["x"] + at["x"], box["y"] + at["y"]


# The darkest pixel to the left of the map in a saved image, and the darkest above it.
MARGINS = """async bytes => {
  const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
  const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
  pen.drawImage(image, 0, 0);
  const darkest = (...box) => pen.getImageData(...box).data.reduce((a, b) => Math.min(a, b));
  return [darkest(0, 100, 105, 600), darkest(130, 0, 1000, 80)];
}"""


def test_views_readings_and_strokes(open_page):
    page = open_page("sandbox?population=thompson1991&cells=7.2&view=level", viewport=(1366, 700))
    explorer = ExplorerPage(page)
    key, badge = explorer.root.locator(".acs-map .acs-legend"), explorer.root.locator(".acs-where")
    expect(explorer.root.locator(".acs-grid text", has_text="8.2")).to_have_count(13)
    page.mouse.move(*on_screen(explorer, (7, 2)))
    expect(badge).to_have_text("(7, 2) network mean 8.154, count 26, initial, network A")
    assert badge.bounding_box()["y"] < explorer.board.bounding_box()["y"]
    page.mouse.wheel(0, 60)
    expect(badge).to_be_hidden()
    expect(explorer.board.locator("canvas")).to_have_css("opacity", "0")

    explorer.press("Chance seen")
    expect(key).to_contain_text("(exact). Numbers are percent; other cells have 0.25%")
    violations = Axe().run(page, ".acs-map").response["violations"]
    assert [violation["id"] for violation in violations] == []
    explorer.press("Dots")
    explorer.open("Download and share")
    with page.expect_download() as caught:
        explorer.press("Grid image")
    assert max(page.evaluate(MARGINS, list(caught.value.path().read_bytes()))) < 100

    explorer.open("Design settings")
    explorer.root.get_by_label("Paint counts").check()
    expect(explorer.prompt).to_contain_text("drag to paint a count of 5")
    explorer.board.hover(position=explorer.position((12, 0)))
    page.mouse.down()
    page.mouse.move(*on_screen(explorer, (12, 19)))  # one event for the whole row
    page.mouse.up()
    explorer.expect_row("the truth", "1.065", "426")
    assert page.problems() == []


def test_a_held_finger_reads_and_aims_through_a_loupe(open_page):
    address = "sandbox?population=thompson1991&revealed=true"
    page = open_page(address, viewport=PHONE, has_touch=True, is_mobile=True)
    explorer, screen = ExplorerPage(page), page.context.new_cdp_session(page)
    loupe = explorer.root.locator(".acs-loupe")

    def touch(kind, *point):
        points = [{"x": point[0], "y": point[1]}] if point else []
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    x, y = on_screen(explorer, (8, 1))
    touch("Start", x, y)
    expect(loupe).to_contain_text("(8, 1) not observed, count 22")
    touch("Move", x, explorer.board.bounding_box()["y"] - 45)
    expect(loupe).to_contain_text("choose nothing")
    touch("End")
    expect(loupe).to_have_count(0)

    touch("Start", x, y)
    expect(loupe).to_be_in_viewport(ratio=1)
    touch("Move", x + 30, y - 30)
    expect(loupe).to_contain_text("(7, 2) not observed, count 26")
    assert loupe.locator("i").bounding_box()["width"] >= 43
    touch("End")
    expect(explorer.estimates).to_contain_text("1 initial, 12 added")
    explorer.expect_row("t1", "26")
    expect(explorer.board.locator("canvas")).to_have_css("opacity", "0")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    # A still grid that scrolls on this narrow screen prints whole, with its backgrounds.
    still = course.picture(acs.SimpleRandom(1).sample(acs.load("teal"), [(4, 17)]))._repr_html_()
    markup = f'<div class="acs acs-course">{still}</div>'
    page.evaluate("markup => document.body.insertAdjacentHTML('beforeend', markup)", markup)
    box, hidden = page.locator(".acs-picture .acs-table"), "el => el.scrollWidth - el.clientWidth"
    assert box.evaluate(hidden) > 0
    page.emulate_media(media="print")
    assert box.evaluate(hidden) == 0
    expect(box.locator("svg")).to_have_css("print-color-adjust", "exact")
    assert page.problems() == []
