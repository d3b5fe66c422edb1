"""Hexagons and links in the sandbox, under a real mouse, keyboard and finger."""

from explorer_page import ExplorerPage
from playwright.sync_api import expect

import acs_teach as acs


def test_hexagons_and_links_by_clicking(open_page):
    page = open_page("sandbox?population=thompson1991&revealed=true", has_touch=True)
    explorer = ExplorerPage(page)
    where, tick = explorer.root.locator(".acs-where"), explorer.root.get_by_label

    def on_screen(cell, right=0.0, down=0.0):
        """Offsets are in cell widths."""
        explorer.board.scroll_into_view_if_needed()
        box, at = explorer.board.bounding_box(), explorer.position(cell)
        side = explorer.position((0, 1))["x"] - explorer.position((0, 0))["x"]
        return box["x"] + at["x"] + right * side, box["y"] + at["y"] + down * side

    explorer.open("Design settings")
    explorer.choose("Neighborhood", "hexagons: 6 sides")
    expect(explorer.board).to_have_attribute("data-tiling", "hexagons")
    # A hexagon's tips reach past its row, and the corners of its box belong to its neighbors.
    for right, down, cell in [
        (0, -0.5, "(13, 5)"),
        (0.4, -0.48, "(12, 6)"),
        (-0.4, 0.48, "(14, 5)"),
    ]:
        page.mouse.move(*on_screen((13, 5), right, down))
        expect(where).to_contain_text(cell)
    explorer.click((7, 2))
    expect(explorer.estimates).to_contain_text("1 initial, 12 added")
    for key in "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowLeft", "Enter":
        page.keyboard.press(key)
    expect(where).to_contain_text("(3, 1) count 0, initial")
    explorer.expect_row("HH", "4.077")  # (106/13 + 0) / 2

    finger, (x, y) = page.context.new_cdp_session(page), on_screen((8, 1))
    finger.send(
        "Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]}
    )
    expect(explorer.root.locator(".acs-loupe")).to_contain_text("(8, 1) count 22")
    behind = explorer.root.locator(".acs-loupe rect")  # what shows between the cells
    assert set(behind.evaluate_all("all => all.map(r => getComputedStyle(r).fill)")) == {"none"}
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(explorer.estimates).to_contain_text("3 initial")

    tick("Paint counts").check()
    expect(explorer.prompt).to_contain_text("drag to paint")
    page.mouse.move(*on_screen((12, 0)))
    page.mouse.down()
    page.mouse.move(*on_screen((18, 3)))  # seven hexagons in a straight line, in one event
    page.mouse.up()
    covered = acs.load("thompson1991").counts[range(12, 19), [0, 0, 1, 1, 2, 2, 3]].sum()
    explorer.expect_row("the truth", f"{(326 - covered + 7 * 5) / 400:g}")
    tick("Paint counts").uncheck()

    explorer.choose("Population", "Crayfish in a stream (generated)")
    expect(explorer.board).to_have_attribute("data-tiling", "nodes")
    explorer.click((5, 10), (0, 1))
    explorer.expect_row("HH", "3")  # ((18 + 2 + 1 + 3) / 4 + 0) / 2
    tick("Edit links").check()
    expect(explorer.prompt).to_contain_text("Click two cells")
    explorer.click((5, 10), (4, 11))
    expect(explorer.estimates).to_contain_text("2 initial, 5 added")
    tick("One-way links").check()
    expect(explorer.estimates).to_contain_text("2 initial, 0 added, 1 reached one way, 2 edge")
    explorer.expect_row("HH", "1.5")
    page.wait_for_function("Object.values(sessionStorage).some(v => /one_way.: true/.test(v))")
    page.reload()
    expect(explorer.estimates).to_contain_text("1 reached one way")
    assert page.problems() == []
