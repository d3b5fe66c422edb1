"""The pictures and the working of lessons 5 to 8, against plain arithmetic."""

import re
from itertools import permutations
from statistics import fmean

import oracle
import pytest
from course.by_hand import counts_of, world_of
from course.test_lesson05 import PATTERNS, STRIPS
from course.test_lesson07 import hh, like
from course.test_lesson08 import MARSH, TEAL, meadow_variances, paired, split
from widgets.test_state import control, walk

import acs_teach as acs
from acs_teach.course import ideas

MEADOW, POND = acs.load("thompson1991"), acs.load("netharn12")
WORLD = world_of(counts_of("netharn12"), 3)
FIVE, ROWS = acs.PrimaryUnits(acs.strips("vertical"), n=5), acs.strips("horizontal")


def click(grid, *cells):
    for cell in cells:
        grid.board._handle_custom_msg({"action": "choose", "cell": list(cell)}, [])


def text(widget):
    return " ".join(str(getattr(part, "value", "")) for part in walk(widget))


def test_t1_slides_to_equal_effort_and_stays_there_for_another_n():
    picture, size = ideas.equal_effort(MEADOW, FIVE), STRIPS.size()
    assert f"t1: {STRIPS.conventional(100):.4g} at 100" in picture.plot.sketch.description
    sliders = picture._live.sliders
    sliders["cells"].value = round(size, 1)
    assert f"t1*: {STRIPS.conventional(size):.4g} at {size:.1f}" in picture.plot.sketch.description
    assert "8% less" in text(picture)
    sliders["n"].value = 2
    assert picture.sample.initial.sum() == 40 and "t1*:" in picture.plot.sketch.description
    control(picture, "Every n as a table").click()
    assert f"{STRIPS.true_variance(STRIPS.t3):.5f}" in text(picture)


def test_a_pinned_start_shares_the_plot():
    two = acs.PrimaryUnits(acs.systematic(4, 4), n=2)
    said = ideas.equal_effort(MEADOW, two, pinned=FIVE).plot.sketch.description
    for label, start in ("t3", PATTERNS), ("5 strips", STRIPS):
        assert f"{label}: {start.true_variance(start.t3):.4g} at {start.size():.4g}" in said
    assert re.search(rf"t1\*: [\d.]+ at {PATTERNS.size():.4g}", said)


def test_raj_moves_and_murthy_stays():
    cells = [(0, 0), (1, 3), (2, 0)]
    chances = {tuple(d): p for d, p, _ in oracle.without_replacement(WORLD, 3, "networks")}
    raj = {
        order: float(oracle.raj(WORLD, order, "networks", 3)[0]) for order in permutations(cells)
    }
    murthy = fmean(raj.values(), [chances[order] for order in raj])
    picture, seen = ideas.draw_order(POND, acs.WithoutReplacement(3, threshold=3), cells), set()
    for label in ["Swap 1 and 2", "Swap 2 and 3"] * 3:
        control(picture, label).click()
        seen.add(order := tuple(picture.cells))
        assert picture._live.text.endswith(f"is {raj[order]:.4g}. Murthy's is {murthy:.4g}.")
        last = picture.grids[2]._picture
        assert {c for c in WORLD.cells if last.mask(last.gone)[c]} == WORLD.networks(order[:2])
    assert seen == set(raj)


def test_an_order_that_cannot_occur_and_a_draw_that_is_refused():
    design = acs.WithoutReplacement(2, of="clusters", threshold=3)
    picture = ideas.draw_order(POND, design, [(1, 0), (0, 0)])
    control(picture, "Swap 1 and 2").click()
    assert "cannot occur" in picture._live.text and "Raj =" not in text(picture)
    click(picture.grids[1], (0, 2))
    assert picture._live.tone == "error" and picture.cells == [(0, 0), (1, 0)]
    click(picture.grids[1], (2, 0))
    assert f"is {(90 + 19 + 7 * 0) / 2}." in picture._live.text


def test_raj_alone_does_not_give_murthy_away():
    design = acs.WithoutReplacement(2, threshold=3)
    picture = ideas.draw_order(POND, design, [(0, 0), (1, 0)], murthy=False)
    assert "58.57" not in text(picture) + picture.plot.sketch.description + picture._live.text


def test_the_starts_of_a_final_sample_and_their_average():
    start = [(0, 0), (0, 1), (2, 1)]
    picture = ideas.same_final_sample(POND, acs.SimpleRandom(3, threshold=3), start)
    assert picture.starts == like(WORLD, start)
    click(picture.grid, (0, 1), (1, 0), (2, 1))
    assert picture._live.text.endswith(f"HH says {(7.5 + 2 + 0) / 3:.4g}.")
    click(picture.grid, (1, 0), (1, 1), (2, 1))
    assert "never find network A" in picture._live.text
    click(picture.grid, (0, 0), (0, 1), (0, 2))
    assert "lone cell (2, 1)" in picture._live.text and len(picture.tried) == 2
    click(picture.grid, (2, 3))
    assert picture._live.tone == "error"
    for _ in range(5):
        control(picture, "Next start").click()
    assert sorted(picture.tried) == list(range(7))
    control(picture, "Average them").click()
    average = f"{fmean(hh(WORLD, each) for each in picture.starts):.4g}"
    assert ", ".join([average] * 7) in picture.plot.sketch.description


def test_regrouping_a_strip():
    row = MARSH.units[4]
    picture = ideas.regroup(acs.load("netharn24"), acs.PrimaryUnits(ROWS, 1, threshold=5), (4, 0))
    click(picture.grid, (4, 1), (4, 3))
    assert picture.estimate.var_mean == pytest.approx(split(MARSH, row, [row[::3], row[1:3]]))
    click(picture.grid, (3, 0))  # The ends hold one cell of the network, and the middle two.
    assert picture.grid._picture.amounts[3] == pytest.approx([0, 59 / 12, 59 / 12, 59 / 6])
    for label in "In order", "Paired":
        control(picture, label).click()
    assert picture.grid._picture.amounts[3] == pytest.approx([0, 59 / 9, 59 / 9, 59 / 9])
    average = fmean(paired(MARSH, each) for each in MARSH.units)
    assert f"average {average:.4g}" in picture.plot.sketch.description


def test_parting_the_flock():
    row = TEAL.units[5]
    picture = ideas.regroup(acs.load("teal"), acs.PrimaryUnits(ROWS, 1), (5, 0), variance="paired")
    assert picture.estimate.var_mean == pytest.approx(paired(TEAL, row))
    click(picture.grid, (5, 17), (5, 19))
    assert picture.estimate.var_mean == pytest.approx(paired(TEAL, [*row[:17], *row[:16:-1]]))


def test_the_working_has_the_lessons_scale():
    strip = acs.PrimaryUnits(ROWS, 1, threshold=5).sample(acs.load("netharn24"), [(4, 0)])
    assert "× 30.681 / 2 = 12.784" in repr(strip.working("HH", variance="split"))
    assert "× 390.78 / 4² = 20.353" in repr(strip.working("HH", variance="paired"))
    three = acs.SimpleRandom(3, threshold=5).sample(acs.load("line5"), [(0, 0), (0, 1), (0, 3)])
    assert "t1-RB = average of t1 = 168.67" in (working := repr(three.working("t1-RB")))
    assert "= −5,023" in working


@pytest.mark.parametrize(
    ("make", "cure"),
    [
        (lambda: ideas.equal_effort(MEADOW, acs.SimpleRandom(5)), "PrimaryUnits"),
        (lambda: ideas.draw_order(POND, acs.WithoutReplacement(5), []), "2 to 4 draws"),
        (lambda: ideas.draw_order(POND, acs.WithoutReplacement(2), [(0, 0)]), "all 2 draws"),
        (lambda: ideas.same_final_sample(POND, acs.SimpleRandom(2), [(0, 0)]), "whole start"),
        (lambda: ideas.same_final_sample(MEADOW, FIVE, []), "SimpleRandom"),
        (lambda: ideas.regroup(MEADOW, FIVE, (0, 0)), "n=1"),
        (lambda: ideas.regroup(POND, acs.PrimaryUnits(FIVE.layout, 1), (0, 0)), "even number"),
    ],
)
def test_a_picture_says_what_it_needs(make, cure):
    with pytest.raises(acs.InputError, match=cure):
        make()


def test_the_weight_moves_zingers_estimates_and_leaves_rajs():
    zinger, raj = meadow_variances()
    picture = ideas.weigh_the_unit(MEADOW, acs.PartiallySystematic(acs.systematic(4, 4), 5))
    by_raj = picture.dots.sketch.description.partition("Zinger")[0]
    for weight, words in ((0.05, "negative in "), (0.5, "never negative")):
        picture._live.sliders["weight"].value = weight
        said = picture.plot.sketch.description
        assert f"{zinger(weight):.4g} at {weight}" in said and f"Raj: {raj:.3g}" in said
        assert words in text(picture)
        assert picture.dots.sketch.description.startswith(by_raj)
        control(picture, "Another survey").click()
        by_raj = picture.dots.sketch.description.partition("Zinger")[0]
        assert f"{picture.sample.estimate('Zinger', weight=weight).mean:.3g}" in text(picture)
    with pytest.raises(acs.InputError, match="has Zinger's estimator"):
        ideas.weigh_the_unit(MEADOW, acs.PartiallySystematic(ROWS, 5, of="networks"))
