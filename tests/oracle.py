"""A slow second implementation of the designs' rules, in plain Python and exact fractions.

It shares no code with the package. It says which samples exist, how likely each is and which
cells each observes, so that tests can average the package's estimates over all of them.
"""

from collections import defaultdict
from copy import copy
from fractions import Fraction
from itertools import combinations, permutations, product
from math import comb, inf, prod

STEPS = {
    "rook": [(0, 1), (1, 0), (0, -1), (-1, 0)],
    "queen": [(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1) if a or b],
    "row": [(0, 1), (0, -1)],
    "column": [(1, 0), (-1, 0)],
}


class World:
    """`rows` holds counts, with None outside the study area. `labels` divides it into units.

    `neighborhood` is a name, a list of steps, or a dict of "pairs" and whether they are "one_way".
    """

    def __init__(self, rows, threshold, labels=None, neighborhood="rook"):
        self.y = {
            (r, c): v for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None
        }
        self.threshold, self.labels = threshold, labels
        self.neighborhood = neighborhood
        self.cells = list(self.y)
        units = defaultdict(list)
        for cell in self.cells if labels else ():
            units[labels[cell[0]][cell[1]]].append(cell)
        self.units = list(units.values())

    def unit_of(self, cell):
        return next(unit for unit in self.units if cell in unit)

    def neighbors(self, cell):
        rule = self.neighborhood
        if isinstance(rule, dict):
            back = [] if rule["one_way"] else [a for a, b in rule["pairs"] if b == cell]
            return [b for a, b in rule["pairs"] if a == cell] + back
        if rule == "hex":  # centers one apart, in half cells across and rows of √3/2 down
            across = {(r, c): 2 * c + r % 2 for r, c in self.cells}
            return [
                u
                for u in across
                if (across[u] - across[cell]) ** 2 + 3 * (u[0] - cell[0]) ** 2 == 4
            ]
        steps = STEPS[rule] if isinstance(rule, str) else rule
        return [(cell[0] + a, cell[1] + b) for a, b in steps]

    def within(self, starts, waves):
        seen = set(starts)
        for _ in range(waves):
            found = [cell for cell in seen if self.y[cell] >= self.threshold]
            seen |= {other for cell in found for other in self.neighbors(cell)} & self.y.keys()
        return seen

    def grow(self, starts, fenced=False):
        seen, todo = set(starts), list(starts)
        while todo:
            cell = todo.pop()
            if self.y[cell] >= self.threshold:
                allowed = self.unit_of(cell) if fenced else self.y
                for other in self.neighbors(cell):
                    if other in allowed and other not in seen:
                        seen.add(other)
                        todo.append(other)
        return seen

    def networks(self, starts):
        """The starts, and the cells that meet the condition, are reached and lead back."""
        return set(starts) | {
            c
            for start in starts
            for c in self.grow([start])
            if self.y[c] >= self.threshold and start in self.grow([c])
        }

    def near(self, cells, steps):
        return {
            u for u in self.cells for v in cells if max(abs(u[0] - v[0]), abs(u[1] - v[1])) <= steps
        }


def equally_likely(samples):
    samples = list(samples)
    return [(cells, Fraction(1, len(samples)), seen) for cells, seen in samples]


def simple_random(world, n, replace=False, max_waves=None):
    draws = product(world.cells, repeat=n) if replace else permutations(world.cells, n)
    if max_waves:
        return equally_likely((list(cells), world.within(cells, max_waves)) for cells in draws)
    return equally_likely((list(cells), world.grow(cells)) for cells in draws)


def latin_square(world):
    side = max(world.cells)[0] + 1
    squares = ([*enumerate(columns)][::-1] for columns in permutations(range(side)))
    draws = ([*cells, extra] for cells in squares for extra in world.cells if extra not in cells)
    return equally_likely((cells, world.grow(cells)) for cells in draws)


def order_statistics(world, n, r):
    def observe(draws):
        cutoff, strict = sorted(world.y[cell] for cell in draws)[-r - 1], copy(world)
        strict.threshold = min((y for y in world.y.values() if y > cutoff), default=inf)
        return strict.grow(draws)

    return equally_likely((list(d), observe(d)) for d in combinations(world.cells, n))


def adaptive_allocation(world, m, n, extra):
    def within(unit):
        firsts, ways = list(combinations(unit, min(n, len(unit)))), {}
        for first in firsts:
            found = any(world.y[cell] >= world.threshold for cell in first)
            rest = [cell for cell in unit if cell not in first]
            seconds = list(combinations(rest, min(extra * found, len(rest))))
            for second in seconds:
                way = ways.setdefault(frozenset(first + second), [first + second, 0])
                way[1] += Fraction(1, len(firsts) * len(seconds))
        return ways.values()

    choices = list(combinations(world.units, m))
    return [
        (
            cells := [c for part, _ in parts for c in part],
            prod(p for _, p in parts) / len(choices),
            set(cells),
        )
        for units in choices
        for parts in product(*map(within, units))
    ]


def primary_units(world, n):
    return equally_likely(
        ([unit[-1] for unit in units], world.grow([cell for unit in units for cell in unit]))
        for units in permutations(world.units, n)
    )


def unequal_chances(world, n, sizes, by_unit):
    units = world.units if by_unit else [[cell] for cell in world.cells]
    size = [sum(sizes[r][c] for r, c in unit) for unit in units]
    return [
        (
            [units[i][-1] for i in draws],
            prod(Fraction(size[i], sum(size)) for i in draws),
            world.grow([cell for i in draws for cell in units[i]]),
        )
        for draws in product(range(len(units)), repeat=n)
    ]


def _removing(world, of, draws, initial, chance, more):
    gone = {"units": set, "networks": world.networks, "clusters": world.grow}[of](initial)
    left = [cell for cell in world.cells if cell not in gone]
    if not more or not left:
        return [(draws, chance, world.grow(initial))]
    return [
        sample
        for c in left
        for sample in _removing(world, of, [*draws, c], [*initial, c], chance / len(left), more - 1)
    ]


def without_replacement(world, n, of):
    return _removing(world, of, [], [], Fraction(1), n)


def partially_systematic(world, extra, of, weight=None):
    chance = Fraction(1, len(world.units))
    return [
        s for unit in world.units for s in _removing(world, of, [unit[-1]], unit, chance, extra)
    ]


def stratified(world, n, cross=False):
    quotas = [n] * len(world.units) if isinstance(n, int) else n
    choices = product(*(combinations(unit, k) for unit, k in zip(world.units, quotas, strict=True)))
    draws = ([cell for part in parts for cell in part][::-1] for parts in choices)
    return equally_likely((cells, world.grow(cells, fenced=not cross)) for cells in draws)


def _until(options, stop, observe):
    """Add one of `options(draws)` at a time. Reorderings are merged, keeping one valid order."""
    level, done = [([], Fraction(1))], []
    while level:
        following = {}
        for draws, chance in level:
            steps = [] if stop(draws) else options(draws)
            if not steps:
                done.append((draws, chance, observe(draws)))
            for cells, share in steps:
                entry = following.setdefault(frozenset(draws + cells), [draws + cells, 0])
                entry[1] += chance * share
        level = list(following.values())
    return done


def _one_more_cell(world):
    def options(draws):
        left = [cell for cell in world.cells if cell not in draws]
        return [([cell], Fraction(1, len(left))) for cell in left]

    return options


def restricted(world, limit, minimum=2):
    def stop(draws):
        return len(draws) >= minimum and len(world.grow(draws)) >= limit

    return _until(_one_more_cell(world), stop, world.grow)


def inverse(world, k, minimum=2, maximum=None):
    def stop(draws):
        finds = sum(world.y[c] >= world.threshold for c in draws)
        return (len(draws) >= minimum and finds >= k) or len(draws) == maximum

    return _until(_one_more_cell(world), stop, world.grow)


def two_stage(world, m, n, limit=None, cross=False):
    def left(draws):
        return [unit for unit in world.units if not set(unit) & set(draws)]

    def options(draws):
        ways = [list(combinations(unit, min(n, len(unit)))) for unit in left(draws)]
        return [(list(cells), Fraction(1, len(ways) * len(w))) for w in ways for cells in w]

    def observe(draws):
        return world.grow(draws, fenced=not cross)

    def stop(draws):
        return len(world.units) - len(left(draws)) >= m and len(observe(draws)) >= (limit or 0)

    return _until(options, stop, observe)


def multiple_response(world, n, radius=1, always_search=False):
    hot = {
        cell
        for cell in world.cells
        if sum(world.y[u] for u in world.near([cell], radius)) >= world.threshold
    }

    def observe(draws):
        found = hot & (world.near(draws, 2 * radius) if always_search else set(draws))
        while (wider := hot & world.near(found, 2 * radius)) != found:
            found = wider
        return world.near(draws, radius * (3 if always_search else 1)) | world.near(
            found, 3 * radius
        )

    return equally_likely((list(d), observe(d)) for d in product(world.cells, repeat=n))


def raj(world, draws, of, n):
    """Raj's total and variance estimate for one order of draws."""
    z = []
    for i in range(n):
        gone = (world.networks if of == "networks" else world.grow)(draws[:i])
        network = world.networks(draws[i : i + 1])
        w = Fraction(sum(world.y[c] for c in network), len(network) or 1)
        z.append(sum(world.y[c] for c in gone) + (len(world.cells) - len(gone)) * w)
    mean = sum(z) / n
    return mean, sum((each - mean) ** 2 for each in z) / (n * (n - 1))


def double_sampling(world, n, measure, keep=None, slope=0):
    """The world's values are the cheap variable. A network that is counted whole is named by one
    cell if it had to be chosen, and otherwise by none."""
    starts, samples = list(combinations(world.cells, n)), []
    for start in starts:
        found = sorted({tuple(sorted(network_of(world, cell))) for cell in start})
        kept = list(combinations(found, min(keep or n, len(found))))
        for networks in kept:
            whole = [[list(cells[-1:] if len(kept) > 1 else ())] for cells in networks]
            parts = [
                list(combinations(cells, measure)) if len(cells) > measure else named
                for cells, named in zip(networks, whole, strict=True)
            ]
            chance = Fraction(1, len(starts) * len(kept) * prod(map(len, parts)))
            for chosen in product(*parts):
                draws = [*start, *(cell for part in chosen for cell in part)]
                samples.append((draws, chance, world.grow(start)))
    return samples


def network_of(world, cell):
    return world.networks([cell]) if world.y[cell] >= world.threshold else {cell}


def detections(rows, g):
    """Every grid of counts that a crew could make, with its chance. `g` has one for each cell."""
    ways = [
        [(d, comb(y, d) * p**d * (1 - p) ** (y - d)) for d in range(y + 1)]
        for row, chances in zip(rows, g, strict=True)
        for y, p in zip(row, chances, strict=True)
    ]
    for each in product(*ways):
        counts, width = [d for d, _ in each], len(rows[0])
        grid = [counts[at : at + width] for at in range(0, len(counts), width)]
        yield grid, prod(chance for _, chance in each)
