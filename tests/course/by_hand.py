"""Plain arithmetic for checking lessons. It uses nothing from acs_teach."""

import re
from collections import defaultdict
from itertools import product
from math import comb
from pathlib import Path

import oracle

ROOT = Path(__file__).resolve().parents[2]


def counts_of(name):
    lines = (ROOT / f"acs_teach/population/data/{name}.csv").read_text().splitlines()
    return as_counts([map(int, line.split(",")) for line in lines])


def as_counts(rows):
    return {(r, c): y for r, row in enumerate(rows) for c, y in enumerate(row)}


def cluster(counts, start, threshold=1):
    """Every cell observed from one start, with four neighbors."""
    seen, waiting = {start}, [start]
    while waiting:
        r, c = waiting.pop()
        if counts[r, c] >= threshold:
            new = ({(r + 1, c), (r - 1, c), (r, c + 1), (r, c - 1)} & counts.keys()) - seen
            seen |= new
            waiting += new
    return seen


def outcomes(counts, n):
    """(chance, final size, total seen) for a simple random start at threshold 1."""
    clusters = list({frozenset(cluster(counts, cell)) for cell, y in counts.items() if y})
    sizes = [sum(counts[cell] > 0 for cell in each) for each in clusters]
    empty = len(counts) - sum(sizes)
    for hits in product((False, True), repeat=len(clusters)):
        ways, seen = {0: 1}, set()  # by the number of draws that fall in networks
        for hit, size, cells in zip(hits, sizes, clusters, strict=True):
            if hit:
                seen |= cells
                ways = {
                    k: sum(ways.get(k - j, 0) * comb(size, j) for j in range(1, size + 1))
                    for k in range(n + 1)
                }
        edges, total = sum(counts[cell] == 0 for cell in seen), sum(counts[cell] for cell in seen)
        for k, count in ways.items():
            for outside in range(n - k + 1):
                number = count * comb(edges, n - k - outside) * comb(empty - edges, outside)
                if number:
                    yield number / comb(len(counts), n), len(seen) + outside, total


def read_picture(figure):
    """{cell: (count or None, role)} from a picture's markup, as a learner would read it."""
    rows = re.findall(r'<th scope="row">.*?</tr>', figure._repr_html_())
    cells = as_counts(re.findall(r'<td class="acs-cell-(\w+)[^>]*>([\d.]*)', row) for row in rows)
    return {cell: (float(y) if y else None, role) for cell, (role, y) in cells.items()}


def world_of(counts, threshold):
    """Each row is a unit."""
    rows, columns = (last + 1 for last in max(counts))
    grid = [[counts[r, c] for c in range(columns)] for r in range(rows)]
    return oracle.World(grid, threshold, [[r] * columns for r in range(rows)])


def networks_of(world):
    found = {frozenset(world.networks([c])) for c, y in world.y.items() if y >= world.threshold}
    return {cells: sum(world.y[cell] for cell in cells) for cells in found}


def z_variances(left, cells, draws):
    """The variance of each z in turn, given (size, total) of the networks among `cells` cells."""
    states = {(frozenset(enumerate(left)), cells): 1.0}
    for _ in range(draws):
        following, spread = defaultdict(float), 0
        for (rest, size), chance in states.items():
            total = sum(y for _, (_, y) in rest)
            spread += chance * (size * sum(y * y / m for _, (m, y) in rest) - total**2)
            following[rest, size - 1] += chance * (1 - sum(m for _, (m, _) in rest) / size)
            for network in rest:
                m = network[1][0]
                following[rest - {network}, size - m] += chance * m / size
        states = following
        yield spread
