"""Figures from a script. Each is read back from its SVG, as a drawing program would."""

import re
import subprocess
import sys
from urllib.parse import unquote

import numpy as np
import pytest
from defusedxml.ElementTree import fromstring

import acs_teach as acs
from acs_teach.drawing.palette import palette

LINE, TEAL = acs.load("line5"), acs.load("teal")  # the line holds 1, 0, 2, 10, 1000
PAIRS = acs.SimpleRandom(2, threshold=5)
FIGURES = {
    "population": lambda **how: acs.load("snow").figure(**how),
    "sample": lambda **how: acs.SimpleRandom(9).sample(TEAL, rng=3).figure(truth=TEAL, **how),
    "distribution": lambda **how: PAIRS.distribution(LINE, "HT").figure(**how),
    "study": lambda **how: acs.study(PAIRS, LINE).figure(**how),
    "factorial": lambda **how: acs.brown_study(1, clusters=[2], progress=False).figure(**how),
}


def elements(figure, tag):
    return fromstring(figure.svg).findall(f".//{{*}}{tag}")


def words(figure):
    """{text: (x, y)}"""
    return {e.text: (float(e.get("x")), float(e.get("y"))) for e in elements(figure, "text")}


def starts(path):
    return np.array(re.findall(r"M(-?[\d.]+) (-?[\d.]+)", path.get("d")), float)


def discs(figure, color):
    groups = (g for g in elements(figure, "g") if g.get("stroke") == palette(True)[color])
    paths = (path for group in groups for path in group.findall("{*}path"))
    return [(*at, float(path.get("stroke-width"))) for path in paths for at in starts(path)]


@pytest.mark.parametrize("kind", FIGURES)
def test_a_figure_is_a_whole_file_and_a_title_stays_text(kind, tmp_path):
    title = '<b>R&D</b> fill="var(--acs-ink)" 50% #1'
    figure = FIGURES[kind](title=title + "\0", width=400)
    figure.save(tmp_path / "figure.SVG")
    root = fromstring((tmp_path / "figure.SVG").read_bytes())
    assert (root[0].text, root.get("role")) == (title, "img") and len(root[1].text) > 60
    assert float(root.get("width")) <= 400
    for element in root.iter():
        assert element.tag.split("}")[1] in {"svg", "title", "desc", "rect", "g", "path", "text"}
        assert not re.search(r"var\(|url\(|rgb\(|nan|inf", " ".join(element.attrib.values()))
    source = re.fullmatch(r'<img src="data:image/svg\+xml,([^"#<]*)" alt=.*', figure._repr_html_())
    assert fromstring(unquote(source[1]))[0].text == title


def test_a_script_draws_with_no_widget_library():
    code = "import sys, acs_teach as acs; acs.load('teal').figure().svg; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "acs_teach.drawing.maps" in loaded and not re.search("widgets|bqplot|IPython", loaded)


def test_a_sample_shows_what_it_saw_under_the_right_columns_and_no_more():
    line = acs.Population([71, 83, 22, 100, 1000])
    sample = acs.SimpleRandom(1, threshold=99).sample(line, [(0, 3)])
    seen = words(sample.figure())
    assert [seen[y][0] for y in ("22", "100", "1000")] == [seen[c][0] for c in "234"]
    assert {"initial", "added to a network", "edge", "not searched", "A"} <= seen.keys()
    assert "Row 0: blank, blank, 22, 100, 1,000." in sample.figure().description
    assert "71" not in seen and "71" in words(sample.figure(truth=line))
    assert "550" in words(sample.figure(view="level"))


def test_there_is_a_dot_for_each_thing_and_a_disc_has_the_area_of_its_count():
    assert len(discs(acs.load("thompson1991").figure(), "thing")) == 326
    (_, _, small), (_, _, large) = discs(acs.Population([100, 400]).figure(view="dots"), "thing")
    assert large / small == pytest.approx(2, rel=0.01)


def test_a_map_reads_in_grayscale():
    def light(name):
        rgb = np.frombuffer(bytes.fromhex(palette(True)[name][1:]), np.uint8) / 255
        return 0.05 + rgb**2.2 @ (0.2126, 0.7152, 0.0722)

    for network in (f"network-{i}" for i in range(6)):
        assert light(network) / light("unseen") > 1.8 and light(network) / light("thing") > 4.5
    assert min(light("seen"), light("missed")) / light("unseen") > 3
    assert light("unseen") / light("frame") > 2.5


@pytest.mark.parametrize("shape", [(1000, 1000), (300, 300), (1, 200_000)])
def test_a_big_grid_is_a_small_file_that_says_how_it_was_merged(shape):
    figure = acs.Population(np.ones(shape)).figure()
    block = int(re.search(r"block of (\d+) × \1 cells", figure.description)[1])
    assert f"the largest is {block * min(block, shape[0]):,} individuals" in figure.description
    assert len(figure.svg) < 120_000


def test_a_distribution_stands_on_an_axis_from_zero_with_the_truth_in_its_place():
    figure = PAIRS.distribution(LINE, "HH").figure(PAIRS.distribution(LINE, "naive"))
    said = words(figure)
    zero, hundred = said["0"][0], said["100"][0]
    (dashed,) = (p for p in elements(figure, "path") if p.get("stroke-dasharray"))
    assert starts(dashed)[0, 0] == pytest.approx(zero + 2.026 * (hundred - zero), abs=0.5)
    assert {"truth 202.6", "avg 202.6", "exact"} <= said.keys()
    assert sum(text.startswith("bias +") for text in said) == 1


def test_what_the_axis_cuts_off_is_marked():
    counts = np.ones(1000)
    counts[0] = 1000
    figure = acs.SimpleRandom(1).distribution(acs.Population(counts), "t1").figure()
    assert {"more", "0.1%"} <= words(figure).keys() and "past the end" in figure.description


def test_a_study_puts_each_efficiency_on_a_log_axis():
    study = acs.study({"sixty": acs.SimpleRandom(60)}, TEAL, estimators=["HT"], costs=(1, 0, 0))
    for column in ("efficiency", "cost_efficiency"):
        figure = study.figure(of=column)
        one, two = (words(figure)[tick][0] for tick in "12")
        ((x, _, _),) = discs(figure, "ht")
        assert 2 ** ((x - one) / (two - one)) == pytest.approx(study[column][0], rel=0.02)


def test_many_populations_share_a_row():
    populations = [acs.poisson_cluster((8, 8), clusters=6, rng=seed) for seed in range(8)]
    study = acs.study({"five": acs.SimpleRandom(5)}, populations, estimators=["HT"])
    figure = study.figure()
    assert len(discs(figure, "ht")) == 9
    assert f"{np.median(study['efficiency']):.3g}" in words(figure)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: LINE.figure().save("map.png"), "saved as SVG"),
        (lambda: LINE.figure(width=10), "from 320 to 2,000"),
        (lambda: LINE.figure(view="level"), "'dots', 'numbers'"),
        (lambda: PAIRS.sample(LINE, rng=1).figure(truth=TEAL), "population that was sampled"),
        (lambda: PAIRS.sample(LINE, rng=1).figure(truth=True), "not a Population"),
        (lambda: PAIRS.distribution(LINE, "HH").figure("HT"), "not a distribution"),
        (lambda: PAIRS.distribution(LINE, "HH").figure(labels="ab"), "a list of 1 name"),
        (lambda: PAIRS.distribution(LINE, "HH").figure(PAIRS.distribution(LINE, "size")), "axis"),
        (lambda: PAIRS.distribution(LINE, "HH").figure(PAIRS.distribution(TEAL, "HH")), "axis"),
        (lambda: acs.study(PAIRS, LINE).figure(of="size"), "'cost_efficiency'"),
        (lambda: acs.study(PAIRS, LINE, stop=lambda: True).figure(), "no rows"),
    ],
)
def test_bad_input_names_the_cure(attempt, message):
    with pytest.raises(acs.InputError, match=message):
        attempt()
