"""The numbers in lesson 11. The package supplies the counts, and nothing else."""

from collections import Counter
from itertools import product
from math import comb
from statistics import fmean, variance
from types import SimpleNamespace

import pytest
from course.by_hand import as_counts, cluster, counts_of
from course.figures import LessonFigures, figures
from oracle import STEPS

import acs_teach as acs

LESSON = LessonFigures(11)
QUESTIONS = LESSON.questions


def grid(population):
    return as_counts(population.counts.tolist())


SOHO, MEADOW = grid(acs.load("snow", cell_size=50)), counts_of("thompson1991")


def scores(counts, n=20, threshold=1, neighborhood="rook", price=1):
    """Efficiencies from the textbook's variances."""
    cells, networks, leads = len(counts), [], Counter()
    left = {cell for cell in counts if counts[cell] >= threshold}
    while left:
        network, edge = [left.pop()], set()
        for r, c in network:
            around = {(r + a, c + b) for a, b in STEPS[neighborhood]} & counts.keys()
            network += around & left
            left -= around
            edge |= {cell for cell in around if counts[cell] < threshold}
        networks.append(network)
        leads.update(dict.fromkeys(edge, len(network)))
    networks += [[cell] for cell in counts if counts[cell] < threshold]

    def miss(m):
        return comb(cells - m, n) / comb(cells, n)

    size = sum(1 - miss(len(k) + leads[cell]) for k in networks for cell in k)
    things = [(len(k), total) for k in networks if (total := sum(map(counts.get, k)))]
    ht = 0
    for (i, (m, y)), (j, (k, z)) in product(enumerate(things), repeat=2):
        covariance = miss(m if i == j else m + k) - miss(m) * miss(k)
        ht += y * z * covariance / ((1 - miss(m)) * (1 - miss(k))) / cells**2
    w = [mean for k in networks for mean in [fmean(map(counts.get, k))] * len(k)]
    spread = variance(counts.values())
    rival = (1 / (n + price * (size - n)) - 1 / cells) * spread
    hh = (1 / n - 1 / cells) * variance(w)
    share = 1 - variance(w) / spread
    return SimpleNamespace(size=size, W=share, HH=rival / hh, HT=rival / ht, networks=things)


def test_soho():
    usual, more = scores(SOHO), scores(SOHO, 40)
    assert f"{sum(SOHO.values()):.0f} {len(SOHO)}" in LESSON.notebook
    assert max(SOHO, key=SOHO.get) == (9, 7)
    assert f"9 7 {len(cluster(SOHO, (9, 7)))}" in LESSON.notes
    assert f"{max(usual.networks)[0]}" in LESSON["soho"]
    assert f"{usual.size:.0f} {usual.size:.0f}" in LESSON["soho"]
    assert f"{usual.HT:.3f} {usual.HH:.2f}" in LESSON["soho"]
    assert f"40 {more.HT:.2f}" in LESSON["soho"] and more.HH < 1
    rival = ((1 / usual.size - 1 / len(SOHO)) * variance(SOHO.values())) ** 0.5
    assert f"{rival:.3f}" in LESSON.notes
    queen = scores(SOHO, neighborhood="queen")
    assert f"{queen.HT:.2f}" in LESSON["soho"] and max(queen.networks)[0] > 65
    for threshold in set(SOHO.values()) - {0}:
        each = scores(SOHO, threshold=threshold)
        assert max(each.HH, each.HT) < 1


def test_the_formula_with_soho_in_it():
    s = scores(SOHO)
    gain, price = 1 / (1 - s.W), (1 / s.size - 1 / 323) / (1 / 20 - 1 / 323)
    formula = f"{s.W:.3f} 1 1 {s.W:.3f} 1 {s.size:.1f} 1 323 1 20 1 323"
    assert f"{formula} {gain:.2f} {price:.3f} {s.HH:.2f}" in LESSON.notebook


def test_five_places():
    made = acs.poisson_cluster((30, 30), clusters=6, offspring=60, rng=1)
    fish = (grid(acs.fish_stock(kind, rng=1)) for kind in ("big", "random"))
    places = [counts_of("teal"), MEADOW, grid(made), *fish]
    shares = [f"{fmean(y > 0 for y in place.values()):.0%}" for place in places[1:]]
    assert " ".join(shares) in LESSON["five-places"]
    teal, meadow, *others = map(scores, places)
    assert f"{teal.HT:.2f} {teal.W:.0%}" in LESSON["five-places"]
    assert all(each.HT < 1 for each in others)
    assert f"{others[-1].W:.0%}" in LESSON["five-places"] and others[-1].size > 0.99 * 1600
    tenths = [scores(place, len(place) // 10) for place in places[1:4]]
    (a, b, big), small = (each.HT for each in tenths), others[1].HT
    claim = f"10% {a:.2f} {b:.2f} {small:.2f} {big:.1f} {tenths[2].size / 1600:.0%}"
    assert claim in LESSON["five-places"]
    drawn = f"20 {20 / len(places[0]):.0%} {20 / len(places[3]):.2%}"
    assert drawn in LESSON["five-places"] and drawn in LESSON.notebook
    column = scores(MEADOW, neighborhood="column")
    assert f"{meadow.HT:.2f} {column.HT:.2f}" in LESSON["five-places"] and column.W < meadow.W
    assert f"{meadow.size:.0f} {column.size:.0f}" in LESSON["five-places"]


def test_large_cells():
    merged = Counter()
    for (r, c), y in SOHO.items():
        merged[r // 2, c // 2] += y
    # Copies of the first release's notebook ask this about a grid that starts elsewhere.
    for counts in (grid(acs.load("snow", cell_size=100)), merged):
        large, fewer = scores(counts), scores(counts, 6)
        assert large.HT > 20 and max(large.networks)[1] > 0.95 * 392
        assert 0.7 < large.size / len(counts) < 0.75 and fewer.HT < 1
        assert 6 / len(counts) == pytest.approx(20 / len(SOHO), rel=0.2)
    assert "70% 20 6" in LESSON["large-cells"]
    assert f"{large.HT:.1f} 6 {fewer.HT:.3f}" in LESSON.notes


def test_half_price():
    half = scores(SOHO, price=0.5)
    cost = f"20 {half.size - 20:.1f} 2 {10 + half.size / 2:.1f}"
    assert f"{half.HT:.2f} {half.HH:.3f} {cost}" in LESSON["half-price"]
    assert scores(SOHO, price=0.15).HH > 1 > scores(SOHO, price=0.16).HH


def test_the_exercise_can_be_solved_from_its_prompt():
    answers = []
    for seed in range(60):
        problem = QUESTIONS["gain-and-price"].task(seed)
        n, cells, size, share = map(float, figures(problem.prompt))
        answers.append((1 / size - 1 / cells) / (1 / n - 1 / cells) / (1 - share))
        assert problem.answer == pytest.approx(answers[-1], rel=0.002)
        assert problem.mark(f"{answers[-1]:.3g}").right
    assert min(answers) < 1 < max(answers)
