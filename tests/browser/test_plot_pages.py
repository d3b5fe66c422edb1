"""The plots as a browser sets them, in its own fonts and at its own widths."""

import re

from explorer_page import ExplorerPage
from harness import PHONE
from playwright.sync_api import expect

# Faults of the plot on show. There are none once it has been drawn for its width.
FAULTS = """() => {
  const plot = document.querySelector(".acs-showing .acs-plot");
  const room = plot.getBoundingClientRect();
  const words = [...plot.querySelectorAll("text")].filter((each) => each.textContent)
    .map((each) => [each, each.getBoundingClientRect()]).filter(([, box]) => box.width);
  const faults = words.length > 10 ? [] : ["empty"];
  words.forEach(([text, a], i) => {
    if (parseFloat(getComputedStyle(text).fontSize) < 14) faults.push(`small ${text.textContent}`);
    if (a.left < room.left - 4 || a.right > room.right + 4)
      faults.push(`outside ${text.textContent}`);
    for (const [other, b] of words.slice(0, i))
      if (a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 13)
        faults.push(`${text.textContent} on ${other.textContent}`);
  });
  return faults;
}"""
# In pixels: how far the rival's triangle is from the dashed truth, and from its proper width.
BALANCE = """() => {
  const paths = [...document.querySelectorAll(".acs-showing .acs-plot path.line")];
  const box = (path) => path.getBoundingClientRect(), middle = (b) => (b.left + b.right) / 2;
  const truth = box(paths.find((path) => /[1-9]/.test(getComputedStyle(path).strokeDasharray)));
  const triangle = box(paths.findLast((path) => path.style.fill.includes("rival")));
  return Math.abs(middle(triangle) - middle(truth)) + Math.abs(triangle.width - 15.6);
}"""


def expect_sound(page, balanced=True):
    page.locator(".acs-showing .acs-plot").scroll_into_view_if_needed()
    if balanced:
        page.wait_for_function(f"() => ({BALANCE})() < 0.6")
    page.wait_for_function(f"() => !({FAULTS})().length")


def test_pinning_and_comparing_on_a_laptop_and_a_phone(open_page):
    page = open_page("sandbox?population=thompson1991&seed=3")
    explorer = ExplorerPage(page)
    plot = explorer.root.locator(".acs-showing [role=img]")
    explorer.press("+1")
    expect(explorer.prompt).to_contain_text("This survey observed")
    expect(plot).to_have_accessible_name(re.compile("no search: average 0.815, SD 0.719, 28 cells"))
    expect_sound(page)

    explorer.press("Pin this design")
    explorer.type("Cells to draw, n", 20)
    expect(plot).to_have_accessible_name(re.compile("Pinned .*n = 10.*Now .*n = 20"))
    expect_sound(page)

    page.set_viewport_size(PHONE)
    expect_sound(page)
    for tab, text in (("Final size", "cells observed"), ("Intervals", "too low")):
        explorer.press(tab)
        expect(plot).to_contain_text(text)
        expect_sound(page, balanced=False)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.problems() == []
