"""What the plots show, measured on the picture with its own ticks for a ruler."""

import json
import math
import re
from itertools import combinations
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pytest
from widgets.test_state import click, control

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.drawing.axis import Axis, Reference
from acs_teach.drawing.histograms import HistogramRow
from acs_teach.drawing.interval_plot import Spans, sketch_intervals
from acs_teach.drawing.sketch import text_width
from acs_teach.drawing.xy_plot import Point, Series
from acs_teach.inference.distribution import Distribution
from acs_teach.saved.scenes import pinned_from_fields, pinned_to_fields, starting_design
from acs_teach.widgets.drawing.dot_rows import DotRow, DotRows
from acs_teach.widgets.drawing.efficiency_plots import EfficiencyPlot
from acs_teach.widgets.drawing.plot import Histograms, XYPlot
from acs_teach.widgets.explorer.sandbox import Sandbox

MEADOW, TEAL, TEN = acs.load("thompson1991"), acs.load("teal"), acs.SimpleRandom(n=10)
TRUTH = 326 / 400


def panel(population=MEADOW, design=TEN, tab="distributions", **options):
    options = {"fixed_n": True, "seed": 1, "controls": ["pin", "rival"], **options}
    explorer = acs.explore(population, design, panels=[tab], **options)
    return explorer, explorer._tabs[tab]


def ruler(sketch, along="x"):
    """From pixels to values, by the first and last numbered ticks."""
    style = "middle" if along == "x" else "end"
    ticks = [
        (getattr(each, along), float(each.text.replace(",", "").replace("−", "-")))
        for each in sketch.words
        if re.fullmatch(r"−?[\d.,]+", each.text) and (each.color, each.style) == ("muted", style)
    ]
    (a, low), (b, high) = ticks[0], ticks[-1]
    return lambda pixel: low + (pixel - a) * (high - low) / (b - a)


def pieces(sketch, layer, color, points):
    found = [each for each in sketch.shapes[layer].get(color, []) if each.shape[1] == points]
    return np.concatenate(found) if found else np.empty((0, points, 2))


def average(sketch, color):
    """Where the tips of this color's triangles stand."""
    return ruler(sketch)(pieces(sketch, "top", color, 4)[:, 0, 0])


def bars(sketch, color):
    """Their places, and their shares of the ink."""
    boxes = pieces(sketch, "solid", color, 5)
    heights = np.ptp(boxes[..., 1], axis=1)
    return ruler(sketch)(boxes[:, :2, 0].mean(axis=1)), heights / heights.sum()


def texts(sketch):
    return [each.text for each in sketch.words]


def overlapping(sketch):
    boxes = []
    for x, y, text, _, style in sketch.words:
        width = text_width(text, style == "bold")
        left = x - {"middle": width / 2, "end": width}.get(style, 0)
        boxes.append((left, left + width, y, text))
    outside = [b[3] for b in boxes if b[0] < -4 or b[1] > sketch.width + 4]
    pairs = combinations(boxes, 2)
    return outside + [
        (a[3], b[3]) for a, b in pairs if a[0] < b[1] and b[0] < a[1] and abs(a[2] - b[2]) < 14
    ]


def test_the_ten_samples_of_line5_are_drawn_where_they_fall():
    counts = [1, 0, 2, 10, 1000]
    design = acs.SimpleRandom(n=2, threshold=5)
    _, tab = panel(acs.load("line5"), design, estimators=["HH"], cells=[(0, 0), (0, 4)])
    sketch = tab.plot.sketch
    # With the network leveled to 505, three samples miss it, six hit it once and one twice.
    places, shares = bars(sketch, "HH")
    assert places == pytest.approx([1, 253, 505]) and shares == pytest.approx([0.3, 0.6, 0.1])
    assert average(sketch, "HH") == pytest.approx([np.mean(counts)])
    assert ruler(sketch)(pieces(sketch, "dashed", "ink", 2)[0, 0, 0]) == pytest.approx(202.6)
    marker = pieces(sketch, "top", "newest", 17)[0, :-1, 0].mean()
    assert ruler(sketch)(marker) == pytest.approx(253) and "yours 253" in texts(sketch)
    sd = np.std([np.mean(pair) for pair in combinations([1, 0, 2, 505, 505], 2)])
    band = ruler(sketch)(pieces(sketch, "faint", "HH", 5)[0, :2, 0])
    assert band == pytest.approx([202.6 - sd, 202.6 + sd])


@pytest.mark.parametrize("width", [358, 650])
def test_unbiased_rows_balance_on_the_truth_and_bias_is_a_gap(width):
    _, tab = panel(estimators=["naive", "t1", "HT"])
    tab.plot.sensor.width = width
    sketch = tab.plot.sketch
    places, shares = bars(sketch, "HT")
    assert places[0] == pytest.approx(0, abs=1e-9)
    assert f"{math.comb(365, 10) / math.comb(400, 10):.0%}" in " ".join(texts(sketch))
    assert [*average(sketch, "t1"), *average(sketch, "HT")] == pytest.approx([TRUTH, TRUTH])
    (gap,) = pieces(sketch, "solid", "bad", 5)
    assert ruler(sketch)(gap[:2, 0]) == pytest.approx([TRUTH, *average(sketch, "naive")])
    assert average(sketch, "naive") > 2 * TRUTH
    assert re.search(r"t1 · initial: average 0.815, SD 1.23, 10 cells", sketch.description)
    assert shares.max() == shares[0] and overlapping(sketch) == []


def test_the_ink_of_a_row_balances_and_what_is_cut_off_has_its_share():
    values, chances = np.array([0, 1, 4, 900.0]), np.array([0.7, 0.2, 0.095, 0.005])
    plot, row = Histograms(), HistogramRow("a", "HH", Distribution("a", values, chances, None))
    plot.draw([row], "estimate", truth=5.08)
    places, shares = bars(plot.sketch, "HH")
    assert places[:3] == pytest.approx(values[:3]) and shares == pytest.approx(chances, rel=1e-6)
    assert {"0.5%", "more"} <= {*texts(plot.sketch)} and "0.5% above 6" in plot.sketch.description
    for axis in (None, Axis.covering(6).stretched()):
        plot.draw([row], "estimate", truth=5.08, axis=axis)
        tip, line = pieces(plot.sketch, "top", "HH", 4), pieces(plot.sketch, "dashed", "ink", 2)
        assert tip[0, 0, 0] == pytest.approx(line[0, 0, 0])


def test_the_marks_get_the_sketch():
    plot = DotRows()
    plot.draw([DotRow("a", "HH", [1, 3])], "estimate", truth=2)
    (dashed,) = (m for m in plot.children[1].marks if getattr(m, "line_style", "") == "dashed")
    assert ruler(plot.sketch)(np.nanmax(dashed.x)) == pytest.approx(2, rel=1e-5)
    assert (dashed.scales["x"].max, -dashed.scales["y"].min) == (620, plot.sketch.height)


def test_the_rival_is_the_nearest_whole_sample_and_says_what_t1_star_is():
    def sd(n):
        return math.sqrt(MEADOW.counts.var(ddof=1) * (1 - n / 400) / n)

    _, tab = panel(estimators=["HT"], rival=True)
    assert f"no search: average 0.815, SD {sd(28):.3f}, 28 cells" in tab.plot.sketch.description
    assert (
        f"27.6 cells. At just that effort (t1*), its SD would be {sd(27.55):.3f}" in tab._key.value
    )
    assert average(tab.plot.sketch, "rival") == pytest.approx([TRUTH])


def test_the_rival_of_strips_is_strips():
    # Thompson's Table 1: five strips grow to 6.74, where t1* has a variance of 0.13530.
    _, tab = panel(design=acs.PrimaryUnits(acs.strips(), n=5), estimators=["HT"], rival=True)
    sd = math.sqrt(MEADOW.counts.mean(axis=0).var(ddof=1) * (1 - 7 / 20) / 7)
    assert f"no search: average 0.815, SD {sd:.3f}, 140 cells" in tab.plot.sketch.description
    assert "7 strips" in tab._key.value and f"be {math.sqrt(0.13530):.3f}" in tab._key.value


@pytest.mark.parametrize("kind", DESIGNS)
def test_every_design_has_a_rival_and_can_be_pinned_on_a_phone(kind, monkeypatch):
    monkeypatch.setattr("acs_teach.widgets.explorer.sampling.REPS", 1500)
    small = acs.load("netharn24")
    if kind is acs.LatinSquare:
        small = acs.Population(small.counts[2:])
    small = small.with_counts(small.counts, {"x": small.counts})
    design, pinned = starting_design(kind, small, threshold=5), acs.SimpleRandom(3, threshold=2)
    explorer, tab = panel(small, design, rival=True, pinned=pinned)
    control(explorer, "+1").click()
    own, rival = (next(c for c, _ in tab.shown if c.role == role) for role in ("own", "rival"))
    start = rival.run.space.start
    unit, parts = small.size / sum(start.drawing.units), len(start.drawing.n)
    assert abs(sum(start.drawing.n) * unit - own.run.size.mean) <= unit * parts / 2 + 1e-9
    assert len(tab.shown) <= 6 and explorer._live.tone != "error"
    for width in (358, 480, 650):
        tab.plot.sensor.width = width
        assert overlapping(tab.plot.sketch) == []


def test_a_few_surveys_are_dots_with_one_divisor_and_one_press_shows_all():
    explorer, tab = panel(estimators=["HH"], exact=False)
    seen = []
    for _ in range(5):
        control(explorer, "+1").click()
        seen.append(explorer.sample.estimate("HH").mean)
    assert f"HH says {seen[-1]:.3g}. The truth is 0.815." in explorer._live.text
    sketch = tab.plot.sketch
    assert len(pieces(sketch, "solid", "HH", 17)) == 5 and tab.plot.sensor.drops == 5
    assert average(sketch, "paper") == pytest.approx([np.mean(seen)])
    assert f"SD {np.std(seen, ddof=1):.3g}" in texts(sketch)
    reach = ruler(sketch)(pieces(sketch, "thin", "ink", 2)[0, 1, 0]) - np.mean(seen)
    assert reach == pytest.approx(2 * 0.833 / math.sqrt(5), rel=1e-3)
    assert not any("bias" in text for text in texts(sketch))
    control(explorer, "Exact").click()
    assert "average 0.815, SD 0.833" in tab.plot.sketch.description
    assert explorer._live.text == "Over all possible samples, HH balances on the truth, 0.815."


def test_a_simulated_row_is_exact_where_a_formula_is_and_else_gives_its_error(monkeypatch):
    monkeypatch.setattr("acs_teach.widgets.explorer.sampling.REPS", 2000)
    plants = acs.load("mosquin")
    design = acs.MultipleResponse(n=3, threshold=3, always_search=True)
    _, tab = panel(plants, design, estimators=["HT"])
    assert "simulated" in tab.caption
    assert average(tab.plot.sketch, "HT") == pytest.approx([plants.mean])

    means = set()
    for seed in (1, 2):
        _, tab = panel(design=acs.Restricted(30), estimators=["Murthy", "HH"], seed=seed)
        found = re.search(r"Murthy: average ([\d.]+) ± ([\d.]+)", tab.plot.sketch.description)
        assert abs(float(found[1]) - TRUTH) < 2 * float(found[2])
        assert sum("bias +" in text for text in texts(tab.plot.sketch)) == 1
        means.add(tab.shown[0][1].summary.mean)
    assert len(means) == 2  # each page has its own luck


def test_a_pinned_design_stays_while_the_other_changes():
    explorer, tab = panel(TEAL, acs.SimpleRandom(n=2), fixed_n=False, estimators=["t1"])
    control(explorer, "Pin this design").click()
    click(explorer, (0, 0), (1, 1), (2, 2))
    spread = [math.sqrt(TEAL.counts.var(ddof=1) * (1 - n / 200) / n) for n in (2, 3)]
    rows = re.findall(r"(Pinned|Now) · .*?n = (\d).*?SD (\d+)", tab.plot.sketch.description)
    assert rows == [("Pinned", "2", f"{spread[0]:.0f}"), ("Now", "3", f"{spread[1]:.0f}")]
    explorer._state.change(population=acs.Population([[3]]), design=acs.SimpleRandom(n=1))
    assert "pinned design does not fit" in tab._note.value and len(tab.shown) == 1
    control(explorer, "Unpin").click()
    assert "pinned" not in tab._note.value
    with pytest.raises(acs.InputError, match="n=500"):
        acs.explore(TEAL, pinned=acs.SimpleRandom(n=500))


def test_a_budget_is_marked_with_the_share_over_it():
    # On line5 two draws end with 2 cells (3 ways), 3 (3 ways) or 4 (4 ways).
    pinned, design = acs.SimpleRandom(n=2, threshold=5), acs.Restricted(3, threshold=5)
    _, tab = panel(acs.load("line5"), design, "size", pinned=pinned)
    sketch = tab.plot.sketch
    assert ruler(sketch)(pieces(sketch, "dashed", "bad", 2)[:, 0, 0]) == pytest.approx(3)
    assert re.search(r"Pinned [^:]*: average 3.1, SD [\d.]+, 40% over 3", sketch.description)


def test_the_sandbox_shows_the_rival_unless_its_link_hides_it():
    sandbox = Sandbox("")
    assert "no search" in texts(sandbox._tabs["distributions"].plot.sketch)
    control(sandbox, "Compare with no search").value = False
    assert sandbox._item()["view"] == {"rival": "hidden"}
    linked = Sandbox("population=teal&rival=hidden")
    assert "no search" not in texts(linked._tabs["distributions"].plot.sketch)
    assert not control(linked, "Compare with no search").value


@pytest.mark.parametrize("kind", DESIGNS)
def test_a_pinned_design_is_kept_in_a_link_and_in_the_browser(kind):
    design = starting_design(kind, acs.load(kind.home))
    assert pinned_from_fields(dict(parse_qsl(urlencode(pinned_to_fields(design))))) == design


def test_the_sandbox_opens_with_its_links_pinned_design():
    strips = acs.PrimaryUnits(acs.strips("vertical"), 3, threshold=np.inf)
    linked = Sandbox(f"population=teal&n=5&{urlencode(pinned_to_fields(strips))}")
    assert linked._state.pinned == strips and control(linked, "Unpin")
    assert "vertical strips" in " ".join(texts(linked._tabs["distributions"].plot.sketch))
    kept = json.loads(json.dumps(linked._item()))
    control(linked, "Unpin").click()
    assert linked._item()["view"] == {}
    linked._show_item(kept)
    assert linked._state.pinned == strips
    assert "could not be opened" in Sandbox("population=teal&pinned.design=Nope")._live.text


def test_the_news_counts_each_kind_of_draw():
    explorer = acs.explore(TEAL, acs.PartiallySystematic(acs.strips(), 10), panels=[])
    explorer._state.draw()
    assert explorer._live.text.startswith("The crew drew 1 strip and 10 cells, ended with ")
    opened = acs.explore(TEAL, cells=[(0, 0), (9, 9)])
    assert opened._live.text.startswith("The crew started from 2 cells, ended with 2, and found no")


def test_intervals_end_where_they_end_or_are_marked_as_cut():
    ordinary = [(200, -107, 893)] * 17
    spans = Spans(*np.array([*ordinary, (5, 1, 9), (300, 100, 50_000), (40, np.nan, np.nan)]).T)
    sketch = sketch_intervals(spans, 70, "HH", 400, 358)
    value = ruler(sketch, "y")
    assert value(pieces(sketch, "solid", "HH", 5)[0, 1:3, 1]) == pytest.approx([893, -107], abs=4)
    (arrow,) = pieces(sketch, "top", "bad", 4)
    low, high = pieces(sketch, "solid", "bad", 5)[:, :2, 0].mean(axis=1)
    assert arrow[0, 0] == pytest.approx(high) and "1 cut off, to 50,000" in sketch.description
    crosses = {round(x): value(y) for x, y in pieces(sketch, "thin", "bad", 2).mean(axis=1)}
    assert crosses[round(low)] < -107 and crosses[round(high)] > 893 and len(crosses) == 2
    assert overlapping(sketch) == []


@pytest.mark.parametrize(
    ("method", "rule"), [("normal", "± 1.96 SE<"), ("log", "± 1.96 SE, on"), ("t", "± 2.26 SE<")]
)
def test_the_multiplier_is_stated(method, rule):
    explorer, tab = panel(TEAL, tab="intervals")
    explorer._state.set(interval=method)
    assert rule in tab._heading.value


def test_dots_weigh_their_average_and_slide_unless_motion_is_unwanted():
    plot, axis = DotRows(), Axis.covering(10)
    figure = plot.children[1]
    plot.draw([DotRow("a", "HH", [2, 10], [0.75, 0.25], bias=True)], "estimate", 3, axis=axis)
    small, large = np.ptp(pieces(plot.sketch, "solid", "HH", 17)[::-1, :, 0], axis=1)
    assert (large / small) ** 2 == pytest.approx(3) and "bias +1" in texts(plot.sketch)
    assert average(plot.sketch, "HH") == pytest.approx([4])
    plot.draw([DotRow("a", "HH", [4, 4])], "estimate", 3, axis=axis)
    assert figure.animation_duration > 0
    plot.sensor.calm = True
    plot.draw([DotRow("a", "HH", [2, 6])], "estimate", 3, axis=axis)
    assert figure.animation_duration == 0


def test_points_stand_at_their_values_and_those_off_the_plot_are_arrows():
    plot = XYPlot()
    series = Series("a", "HT", [1, 2, 3, 4], [5, np.nan, 2, 99], dots=4)
    plot.draw([series], "n", "SD", [Point(3, 2, "here")], [Reference(1, "one")], y=Axis.covering(6))
    x, y = pieces(plot.sketch, "top", "HT", 17)[:, :-1].mean(axis=1).T
    assert ruler(plot.sketch)(x) == pytest.approx([1, 3])
    assert ruler(plot.sketch, "y")(y) == pytest.approx([5, 2], abs=0.03)
    assert len(pieces(plot.sketch, "top", "HT", 4)) == 1 and "99 at 4" in plot.sketch.description


@pytest.mark.parametrize("width", [358, 650])
def test_the_lab_names_every_category_and_joins_none(width):
    names = ["Teal", "Poisson clusters", "Fish in big patches", "Fish in small patches", "Soho"]
    lab = EfficiencyPlot()
    lab.plot.sensor.width = width
    lab.draw(names, np.array([[0, 1, 2, 3, np.nan], [0.5, np.inf, 4, 1, 1]]), 2, "kind", "effort")
    sketch = lab.plot.sketch
    assert all(name in " ".join(texts(sketch)) for name in names) and overlapping(sketch) == []
    assert not sketch.shapes["line"]
    assert [len(pieces(sketch, "top", name, 4)) for name in ("HH", "HT")] == [1, 1]


@pytest.mark.parametrize("width", [300, 358, 650])
def test_the_lab_has_room_for_the_names_of_all_its_populations(width):
    lab = acs.efficiency_lab(vary="population")
    lab._plot.plot.sensor.width = width
    sketch = lab._plot.plot.sketch
    assert all(name in " ".join(texts(sketch)) for name, _ in lab._setup.populations)
    assert overlapping(sketch) == []


@pytest.mark.parametrize("counts", [[[0, 0], [0, 0]], [[4, 4], [4, 4]], [[0, 1e-7], [0, 3e12]]])
@pytest.mark.parametrize("n", [1, 4])
def test_odd_populations_and_a_census_are_drawn_and_never_look_biased(counts, n):
    for name in ("distributions", "size", "intervals"):
        explorer, tab = panel(acs.Population(counts), acs.SimpleRandom(n), name, rival=True)
        if name != "intervals":
            for label in ("+1", "+10", "Hide exact", "Exact"):
                control(explorer, label).click()
            control(explorer, "Stretch small values").value = True
            control(explorer, "These plots as a table").click()
        assert explorer._live.tone != "error" and texts(tab.plot.sketch)
        assert not any("bias" in text or "nan" in text for text in texts(tab.plot.sketch))
