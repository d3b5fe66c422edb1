"""Speed of the statistics, each figure beside its yardstick in the same run.

    python benchmarks/core.py

The comparison with morie needs `pip install --no-deps morie==1.5.1`, and is skipped without it.
"""

import dataclasses
import os
import subprocess
import sys
import time

import numpy as np

import acs_teach as acs
from acs_teach.designs import growth
from acs_teach.designs.rule import start_of
from acs_teach.estimators.kernels import orders, rooks


def with_cheap_variable(population):
    return acs.Population(population.counts, variables={"x": np.ceil(population.counts / 2)})


SIMPLE = acs.SimpleRandom(10)
THOMPSON = with_cheap_variable(acs.load("thompson1991"))
MANY = with_cheap_variable(
    acs.poisson_cluster((100, 100), clusters=40, offspring=60, spread=1.5, rng=1)
)
# Each design at a size for THOMPSON, and at one for MANY.
DESIGNS = [
    (acs.SimpleRandom(10), {"n": 100}),
    (acs.SimpleRandom(10, replace=True), {"n": 100}),
    (acs.SimpleRandom(10, max_waves=2), {"n": 100}),
    (acs.SimpleRandom(10, neighborhood="hex"), {"n": 100}),
    (acs.PrimaryUnits(acs.strips(), 5), {}),
    (acs.PrimaryUnits(acs.systematic(4, 4), 2), {"layout": acs.systematic(10, 10)}),
    (acs.PrimaryUnits(acs.blocks(2, 2), 10), {"n": 25}),
    (acs.WithoutReplacement(10, "networks"), {"n": 50}),
    (acs.WithoutReplacement(10, "clusters"), {"n": 50}),
    (acs.PartiallySystematic(acs.strips(), 5, "clusters"), {"extra": 20}),
    (acs.PartiallySystematic(acs.strips(), 5, "units"), {"extra": 20}),
    (acs.Stratified(acs.blocks(10, 10), 3, cross=True), {}),
    (acs.TwoStage(acs.blocks(5, 5), 4, 3), {"m": 30}),
    (acs.TwoStage(acs.blocks(5, 5), 4, 3, cross=True), {"m": 30}),
    (acs.TwoStage(acs.blocks(4, 5), 2, 2, limit=30), {"limit": 300}),
    (acs.Restricted(30), {"limit": 300}),
    (acs.Inverse(2), {"k": 10}),
    (acs.MultipleResponse(5, threshold=3), {"n": 20}),
    (acs.MultipleResponse(5, always_search=True, threshold=3), {"n": 20}),
    (acs.UnequalChances(10, THOMPSON.counts + 1), {"n": 100, "sizes": MANY.counts + 1}),
    (acs.LatinSquare(), {}),
    (acs.OrderStatistics(10, 2), {"n": 100, "r": 10}),
    (acs.AdaptiveAllocation(acs.blocks(5, 5), 4, 3, 3), {"m": 30}),
    (acs.DoubleSampling(10), {"n": 100}),
]
# What would otherwise make a second run faster than the first.
CACHES = (orders.murthy, rooks.rook_numbers, rooks.open_columns, growth.keeper_of)
MILLION = r"""
import re, acs_teach as acs
acs.SimpleRandom(10).simulate(acs.load("thompson1991"), 1_000_000, rng=1)
print(int(re.search(r"VmHWM:\s*([0-9]+)", open("/proc/self/status").read())[1]) / 1024)
"""


def seconds(work, repeats=5):
    """The least processor time of a few runs, with nothing remembered between them."""
    times = []
    for _ in range(repeats):
        for cache in CACHES:
            cache.cache_clear()
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def fresh(population):
    """A copy whose networks have yet to be found."""
    return acs.Population(population.counts, variables=population.variables)


def simulating(design, population, reps, names=None, repeats=3):
    def work():
        design.simulate(fresh(population), reps, rng=1, estimators=names)

    return seconds(work, repeats)


def against_morie():
    ours = simulating(SIMPLE, THOMPSON, 1_000_000, ["HH", "HT"]) / 1_000_000
    print(f"simulate, n = 10, HH and HT: {1 / ours:,.0f} samples a second")
    os.environ |= {"MORIE_NO_UPDATE_CHECK": "1", "MORIE_FN_NO_CACHE": "1"}
    try:
        from morie.fn.spsampling import adaptive_cluster_sample
    except ImportError:
        return print("  morie is not installed")
    rows = THOMPSON.counts.tolist()
    theirs = (
        seconds(
            lambda: [adaptive_cluster_sample(rows, n=10, threshold=1, seed=i) for i in range(1000)]
        )
        / 1000
    )
    print(f"  morie: {1 / theirs:,.0f} a second; ratio {theirs / ours:,.0f}")


def many_networks():
    design = acs.SimpleRandom(100)
    plain, every = (simulating(design, MANY, 10_000, names) for names in (["HH", "HT"], None))
    print(f"{start_of(design, MANY).growth.networks.count} networks, n = 100, 10,000 replicates:")
    print(f"  HH and HT {plain:.2f} s; all nine {every:.2f} s, {every / plain:.1f} times as long")


def against_a_loop(design, larger):
    def loop():
        for seed in range(40):
            sample = design.sample(THOMPSON, rng=seed)
            for name in design.estimators:
                sample.estimate(name)

    one, batch = seconds(loop, 2) / 40, simulating(design, THOMPSON, 20_000, repeats=2) / 20_000
    large = dataclasses.replace(design, **larger)
    runs = []
    many = 2000 / seconds(lambda: runs.append(large.simulate(fresh(MANY), 2000, rng=1)), 1)
    left_out = [name for name in large.estimators if name not in [*runs[0]]]
    note = f" (without {', '.join(left_out)})" if left_out else ""
    print(f"  {one / batch:7,.0f} × {1 / batch:11,.0f} {many:9,.0f}  {design!r}{note}")


def hard_estimators():
    rb = [(name, acs.SimpleRandom(60, threshold=t)) for name in ("HH-RB", "HT-RB") for t in (1, 5)]
    murthy = [("Murthy", acs.WithoutReplacement(30, of)) for of in ("networks", "clusters")]
    large = [("HH-RB", acs.SimpleRandom(100))]
    large += [("Murthy", acs.WithoutReplacement(n)) for n in (50, 500)]
    for label, population, jobs in (("thompson1991", THOMPSON, rb + murthy), ("many", MANY, large)):
        for name, design in jobs:
            times = [
                seconds(lambda: design.sample(population, rng=seed).estimate(name), 2)  # noqa: B023
                for seed in range(30)
            ]
            print(
                f"  {name}, {label}: slowest of 30 samples {1000 * max(times):.0f} ms  {design!r}"
            )


def patchy(side):
    return acs.poisson_cluster((side, side), clusters=side * side / 200, offspring=30, rng=1)


def scaling():
    names, (small, medium, large) = ["HH", "HT"], map(patchy, (100, 316, 1000))
    times = [simulating(SIMPLE, THOMPSON, reps, names) for reps in (10**5, 10**6)]
    print(f"ten times the replicates: {times[1] / times[0]:.1f} times the time")
    for label, work in (
        ("simulate", lambda p: simulating(SIMPLE, p, 100_000, names)),
        ("exact", lambda p: seconds(lambda: exact(acs.SimpleRandom(100), p), 3)),
    ):
        a, b, c = map(work, (small, medium, large))
        print(f"ten times the cells, {label}: {b / a:.1f}, then {c / b:.1f} times the time")
    networks = start_of(SIMPLE, large).growth.networks
    print(f"exact on 1,000 × 1,000 with {networks.count:,} networks:")
    for design in (
        acs.SimpleRandom(1000),
        acs.PrimaryUnits(acs.strips(), 50),
        acs.PrimaryUnits(acs.systematic(10, 10), 5),
        acs.Stratified(acs.blocks(100, 100), 10, cross=True),
    ):
        print(f"  {seconds(lambda: exact(design, large), 1):.1f} s  {design!r}")  # noqa: B023
    peak = subprocess.run([sys.executable, "-c", MILLION], capture_output=True, text=True).stdout
    print(f"a million replicates of all nine estimators: {float(peak):.0f} MB at most")


def exact(design, population):
    result = design.exact(fresh(population))
    assert np.isfinite([result[name].efficiency for name in ("t1", "HH", "HT")]).all()


if __name__ == "__main__":
    against_morie()
    many_networks()
    print("simulate with all estimators: times a loop over sample and estimate; samples a second;")
    print("and samples a second in 2,000 on many networks:")
    for each in DESIGNS:
        against_a_loop(*each)
    print("one sample and its estimate:")
    hard_estimators()
    scaling()
