"""Each estimator's few plain lines give what its fast form gives. The oracle finds the networks."""

from itertools import combinations, permutations
from math import comb

import oracle
import pytest
from pytest import approx

import acs_teach as acs
from acs_teach.estimators import (
    expansion,
    hansen_hurwitz,
    horvitz_thompson,
    initial_sample,
    murthy,
    naive,
    raj,
    rao_blackwell,
)

ROWS, LABELS = [[7, 2, 5], [4, 1, 0], [0, 6, 1]], [[0, 0, 1], [2, 2, 1], [2, 3, 3]]
WORLD, POPULATION = oracle.World(ROWS, 4, LABELS), acs.Population(ROWS)
CELLS = [[cell] for cell in WORLD.cells]


def counts(cells):
    return [WORLD.y[cell] for cell in cells]


def network(cell):
    return frozenset(WORLD.networks([cell]))


def w(cell):
    return sum(counts(network(cell))) / len(network(cell))


def result(sample, name):
    estimate = sample.estimate(name)
    return approx((estimate.total, estimate.var_total))


def by_the_book(units, drawn):
    N, n = len(units), len(drawn)

    def hit(cells):
        return [
            (sum(counts(k)), {i for i, unit in enumerate(units) if k & set(unit)})
            for k in set(map(network, cells))
        ]

    def q(T):
        return comb(N - len(T), n) / comb(N, n)

    return {
        "t1": initial_sample.textbook([counts(unit) for unit in drawn], N),
        "HH": hansen_hurwitz.textbook([[(y, len(T)) for y, T in hit(u)] for u in drawn], N),
        "HT": horvitz_thompson.textbook(hit(cell for unit in drawn for cell in unit), q),
    }


@pytest.mark.parametrize(
    ("design", "units"),
    [
        (acs.SimpleRandom(3, threshold=4), CELLS),
        (acs.PrimaryUnits(LABELS, 2, threshold=4), WORLD.units),
    ],
)
def test_a_fixed_number_of_draws(design, units):
    every = [
        (drawn, WORLD.grow([cell for unit in drawn for cell in unit]), by_the_book(units, drawn))
        for drawn in combinations(units, design.n)
    ]
    for drawn, seen, book in every:
        sample = design.sample(POPULATION, [unit[0] for unit in drawn])
        for name, expected in book.items():
            assert expected == result(sample, name)
            alike = [other[name] for _, cells, other in every if cells == seen]
            assert rao_blackwell.textbook(alike) == result(sample, f"{name}-RB")
        assert naive.textbook(counts(seen), 9) == approx(sample.estimate("naive").total)
        clusters = naive.textbook_clusters([counts(WORLD.grow(unit)) for unit in drawn], 9)
        assert clusters == approx(sample.estimate("naive-clusters").total)


def test_expansion_with_replacement():
    cells = [(0, 0), (0, 0), (0, 1)]
    sample = acs.SimpleRandom(3, replace=True).sample(POPULATION, cells)
    assert expansion.textbook(counts(cells), 9, replace=True) == result(sample, "t1")


def test_raj_in_a_simple_random_sample():
    for cells in permutations(WORLD.cells[:4], 3):
        sample = acs.SimpleRandom(3, threshold=4).sample(POPULATION, cells)
        assert raj.textbook([(w(c), [w(c)]) for c in cells], 9) == result(sample, "Raj")


@pytest.mark.parametrize("of", ["networks", "clusters"])
def test_raj_and_murthy_with_removal(of):
    removed = WORLD.networks if of == "networks" else WORLD.grow
    listed = {tuple(c): p for c, p, _ in oracle.without_replacement(WORLD, 3, of) if len(c) == 3}

    def plain(cells):
        gone = [counts(removed(cells[: i + 1]) - removed(cells[:i])) for i in range(3)]
        return raj.textbook(list(zip(map(w, cells), gone, strict=True)), 9)

    for cells in list(listed)[::7]:
        sample = acs.WithoutReplacement(3, of, threshold=4).sample(POPULATION, cells)
        orders = [(listed[each], *plain(each)) for each in permutations(cells) if each in listed]
        assert plain(cells) == result(sample, "Raj")
        assert murthy.textbook(orders) == result(sample, "Murthy")


def test_murthy_after_a_stopping_rule():
    for cells, _, _ in oracle.inverse(WORLD, 2, minimum=3)[::5]:
        sample = acs.Inverse(2, 3, threshold=4).sample(POPULATION, cells)
        last = [int(len(cells) == 3 or WORLD.y[cell] >= 4) for cell in cells]
        assert murthy.textbook_stopped([*map(w, cells)], last, 9) == result(sample, "Murthy")
