"""A sample of every design and option, completed by clicking, on one page of the sandbox.

To add one, add a `Case`. Its mean is worked out by hand from thompson1991, where the network at
(7, 2) has 106 in 13 cells, and the one at (15, 4) has 105 in 12.
"""

from itertools import pairwise
from math import comb
from typing import NamedTuple

from axe_playwright_python.sync_playwright import Axe
from explorer_page import ExplorerPage
from playwright.sync_api import expect

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.designs.questions import SURVEY_QUESTIONS


class Case(NamedTuple):
    """`settings` are by label. `says` is in the prompt at the end, and `key` under the map.

    `refused` is one more cell to click, and the words of the error that it meets.
    """

    kind: type
    settings: dict
    cells: list
    estimator: str
    mean: float
    says: str = ""
    key: str = ""
    refused: tuple = ()


# What a change of design keeps, and so has to be put back after a case that sets it.
USUAL = {"Neighborhood": "rook: 4 sides", "Population": "Thompson's three clusters", "Threshold": 1}
W, TWO = 106 / 13, [(7, 2), (0, 0)]
NETWORK = [(6, 1), (6, 2), (6, 3), *((r, c) for r in (7, 8) for c in range(4)), (9, 1), (9, 2)]
SIZES = {(r, c): 5 - 8 * max(abs(r - 9.5), abs(c - 9.5)) / 19 for r in range(20) for c in range(20)}
SHARE = sum(SIZES[cell] for cell in NETWORK) / sum(SIZES.values())
FULL = ((12, 13), "one draw too many")
# The network at (15, 4) has 1, 1, 7 and 3 cells in four of the 16 blocks, and 2 blocks are drawn.
MISSES = [comb(25 - cells, 2) / comb(25, 2) for cells in (1, 1, 7, 3, *[0] * 12)]
CROSSING = 1 - (sum(MISSES) ** 2 - sum(q * q for q in MISSES)) / (16 * 15)

CASES = [
    Case(acs.SimpleRandom, {}, TWO, "HH", W / 2),
    Case(acs.PrimaryUnits, {}, [(0, 2), (5, 4), (0, 8), (19, 11), (0, 18)], "HT", 0.734407),
    Case(
        acs.WithoutReplacement,
        {},
        TWO,
        "Raj",
        (400 * W + 106) / 800,
        refused=((8, 2), "in a network that is already drawn"),
    ),
    Case(acs.PartiallySystematic, {}, TWO[::-1], "Raj", 380 * W / 800),
    Case(
        acs.Stratified,
        {"Cells per stratum": 1},
        [(7, 2), (0, 19), (19, 0), (19, 19)],
        "HH",
        W / 4,
        key="cannot be drawn",
        refused=FULL,
    ),
    Case(
        acs.TwoStage,
        {"Units to draw, m": 2},
        [(7, 2), (5, 0), (0, 0), (0, 1)],
        "HT",
        8 * 106 / (1 - 12 * 11 / (25 * 24)) / 400,
        key="cannot be drawn",
        refused=FULL,
    ),
    Case(acs.Restricted, {"Budget in cells": 20}, TWO[::-1], "Murthy", W / 2, refused=FULL),
    Case(acs.Inverse, {}, [*TWO, (8, 2)], "Murthy", W / 2, refused=FULL),
    Case(acs.MultipleResponse, {"Threshold": 999}, [(7, 1), (0, 10)], "HH", (4 / 6 + 80 / 9) / 2),
    Case(acs.UnequalChances, {}, TWO, "HH", 106 / SHARE / 800),
    Case(
        acs.LatinSquare,
        {},
        [*((i, i) for i in range(20)), (7, 2)],
        "HH",
        W / 21,
        "a cell in every row and column",
        "“+1”: the extra cell",
        FULL,
    ),
    # Above 11, the 26 has the 19 and the 22 in its network.
    Case(
        acs.OrderStatistics,
        {"Cells to draw, n": 3},
        [*TWO, (7, 1)],
        "HH",
        (67 / 3 + 11) / 3,
        "the condition is more than 11",
        "“c”: the cutoff, 11",
        FULL,
    ),
    # Half of all first pairs among these four cells hold the find, so it has twice their weight.
    Case(
        acs.AdaptiveAllocation,
        {"Units to draw, m": 2, "Extra cells": 2},
        [(7, 2), (5, 0), (5, 1), (9, 4), (0, 0), (0, 1)],
        "Murthy",
        8 * 2 * 25 / 4 * 26 / 400,
        "earned extra cells in 1 block",
        "“+”: an extra cell",
        FULL,
    ),
    Case(
        acs.SimpleRandom,
        {"Most waves": 1},
        TWO,
        "HH",
        (26 + 1 + 11 + 5 + 19) / 5 / 2,
        key="the search stopped after 1 wave",
    ),
    Case(
        acs.Inverse,
        {"Most draws": 3},
        [*TWO, (0, 1)],
        "Murthy",
        W / 3,
        "maximum of 3 draws is reached",
        refused=FULL,
    ),
    Case(
        acs.TwoStage,
        {"Units to draw, m": 2, "Growth crosses borders": True},
        [(15, 4), (19, 0), (0, 0), (0, 1)],
        "HT",
        105 / CROSSING / 400,
        "crossed into 3 other blocks",
    ),
    Case(
        acs.PartiallySystematic,
        {"Zinger's weight, λ": 0.25},
        [(0, 0), (7, 2), (19, 19)],
        "Zinger",
        0.25 * 380 * W / 2 / 400,
    ),
    # The network at (9, 10) has 7 of the 180 cells, and the two that are counted hold 16 and 13.
    Case(
        acs.DoubleSampling,
        {"Population": "Mussels and gravel (generated)", "Cells to draw, n": 2},
        [(1, 0), (9, 10), (10, 11), (9, 11)],
        "HT",
        7 * 14.5 / (1 - 173 * 172 / (180 * 179)) / 180,
    ),
]


def put(explorer, label, value):
    field = explorer.root.get_by_label(label, exact=True).filter(visible=True)
    if value is True:
        field.check()
    elif field.evaluate("field => field.tagName") == "SELECT":
        explorer.choose(label, value)
    else:
        explorer.type(label, value)


def take_up(explorer, kind):
    """Choose a design, and wait until the page has its controls and no sample."""
    explorer.choose("Design", kind.title)
    expect(explorer.root.locator(".acs-design-menu .acs-note")).to_have_text(kind.summary)
    expect(explorer.estimates).to_contain_text("0 initial")
    for control in kind.controls:
        expect(explorer.root.get_by_label(control.label, exact=True)).to_be_visible()


def complete(explorer, case):
    take_up(explorer, case.kind)
    for label, value in case.settings.items():
        put(explorer, label, value)
    explorer.click(*case.cells)
    explorer.expect_row(case.estimator, f"{case.mean:.4g}")
    expect(explorer.prompt).to_contain_text(case.says)
    expect(explorer.root.locator(".acs-legend")).to_contain_text(case.key)
    if case.refused:
        explorer.click(case.refused[0])
        expect(explorer.prompt).to_contain_text(case.refused[1])
    for label in (label for label in USUAL if label in case.settings):
        put(explorer, label, USUAL[label])


def test_no_design_is_left_out_and_each_case_changes_the_design():
    assert {case.kind for case in CASES} == set(DESIGNS)
    assert all(a.kind is not b.kind for a, b in pairwise(CASES))


def test_every_design_can_be_found_in_the_menu_and_completed_by_clicking(open_page):
    page = open_page("sandbox", viewport=(1366, 1400), reduced_motion="reduce")
    explorer = ExplorerPage(page)
    menu = explorer.root.locator(".acs-design-menu")
    expect(menu).to_have_count(0)  # The first screen has no more on it for all these designs.
    explorer.open("Design settings")
    menu.get_by_text("Which design?").press("Enter")
    expect(menu.locator("details .acs-heading")).to_have_text(list(SURVEY_QUESTIONS))
    for kind in DESIGNS:
        expect(menu.locator("li", has_text=kind.summary)).to_be_visible()
    assert Axe().run(page, context=".acs-design-menu").violations_count == 0

    # The teal's grid is not square, so the page moves to one that is.
    menu.get_by_role("button", name=acs.LatinSquare.title).press("Enter")
    expect(explorer.prompt).to_contain_text("the population is now “Thompson's three clusters”")
    explorer.click((0, 0), (0, 5))
    expect(explorer.prompt).to_contain_text("is in a row that has its cell already")
    expect(explorer.root.locator(".acs-gauge")).to_contain_text("1 of 21")
    explorer.board.focus()
    page.keyboard.press("ArrowRight")
    expect(explorer.root.locator(".acs-map")).to_contain_text("column 6: not observed, cannot be")

    for case in CASES:
        try:
            complete(explorer, case)
        except AssertionError as error:
            raise AssertionError(f"{case.kind.__name__} with {case.settings}") from error
    assert page.problems() == []
