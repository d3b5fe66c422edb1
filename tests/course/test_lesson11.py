"""The numbers in lesson 11. The package supplies the counts, and nothing else."""

import re
from collections import Counter
from itertools import product
from math import comb
from statistics import fmean, variance
from types import SimpleNamespace

import pytest
from course.by_hand import as_counts, cluster, counts_of, text_of
from oracle import STEPS

import acs_teach as acs
from acs_teach.course.contents import outline

TEXT, QUESTIONS = text_of(11), outline("11-when-does-it-pay").questions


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
    assert f"{sum(SOHO.values()):.0f} of the deaths" in TEXT and f"in {len(SOHO)} cells" in TEXT
    assert max(SOHO, key=SOHO.get) == (9, 7)
    assert f"observes {len(cluster(SOHO, (9, 7)))} cells." in TEXT
    assert f"sprawls over {max(usual.networks)[0]} cells" in TEXT
    assert f"observes {usual.size:.0f} cells on" in TEXT
    assert f"is {usual.HT:.3f}, and HH's only {usual.HH:.2f}." in TEXT
    assert f"does win, at {more.HT:.2f}:" in TEXT and more.HH < 1
    rival = ((1 / usual.size - 1 / len(SOHO)) * variance(SOHO.values())) ** 0.5
    assert f"standard deviation of {rival:.3f}." in TEXT
    queen = scores(SOHO, neighborhood="queen")
    assert f"rescues HT, at {queen.HT:.2f} with" in TEXT and max(queen.networks)[0] > 65
    for threshold in set(SOHO.values()) - {0}:
        each = scores(SOHO, threshold=threshold)
        assert max(each.HH, each.HT) < 1


def test_the_formula_with_soho_in_it():
    s = scores(SOHO)
    gain, price = 1 / (1 - s.W), (1 / s.size - 1 / 323) / (1 / 20 - 1 / 323)
    assert f"(1 − {s.W:.3f}) × (1/{s.size:.1f} − 1/323)" in TEXT
    assert f"= {gain:.2f} × {price:.3f} = {s.HH:.2f}." in TEXT


def test_five_places():
    made = acs.poisson_cluster((30, 30), clusters=6, offspring=60, rng=1)
    fish = (grid(acs.fish_stock(kind, rng=1)) for kind in ("big", "random"))
    places = [counts_of("teal"), MEADOW, grid(made), *fish]
    stated = re.findall(r"in (\d+)% of the cells", " ".join(QUESTIONS["five-places"].options))
    assert stated == [f"{100 * fmean(y > 0 for y in p.values()):.0f}" for p in places[1:]]
    teal, meadow, *others = map(scores, places)
    assert f"The teal, at {teal.HT:.2f}." in TEXT and f"they hold {teal.W:.0%}" in TEXT
    assert all(each.HT < 1 for each in others)
    assert f"random stock has {others[-1].W:.0%}" in TEXT and others[-1].size > 0.99 * 1600
    column = scores(MEADOW, neighborhood="column")
    assert f"from {meadow.HT:.2f} to {column.HT:.2f}:" in TEXT and column.W < meadow.W
    assert f"from {meadow.size:.0f} cells to {column.size:.0f}." in TEXT


def test_large_cells():
    counts = grid(acs.load("snow", cell_size=100))
    large = scores(counts)
    assert large.HT > 20 and max(large.networks)[1] > 0.97 * 392
    assert f"covers {large.size / len(counts):.0%} of Soho" in TEXT


def test_half_price():
    half = scores(SOHO, price=0.5)
    assert f"to {half.HT:.2f}, while HH's reaches only {half.HH:.3f}." in TEXT
    assert f"20 + {half.size - 20:.1f} / 2 = {10 + half.size / 2:.1f}," in TEXT
    assert scores(SOHO, price=0.15).HH > 1 > scores(SOHO, price=0.16).HH


def test_the_exercise_can_be_solved_from_its_prompt():
    answers = []
    for seed in range(60):
        problem = QUESTIONS["gain-and-price"].task(seed)
        n, cells, size, share = map(float, re.findall(r"\d+(?:\.\d+)?", problem.prompt))
        answers.append((1 / size - 1 / cells) / (1 / n - 1 / cells) / (1 - share))
        assert problem.answer == pytest.approx(answers[-1], rel=0.002)
        assert problem.mark(f"{answers[-1]:.3g}").right
    assert min(answers) < 1 < max(answers)
