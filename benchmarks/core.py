"""Speed of the statistics, each figure beside its yardstick in the same run.

    python benchmarks/core.py

The comparison with morie needs `pip install --no-deps morie==1.5.1`, and is skipped without it.
"""

import os
import subprocess
import sys
import time

import numpy as np

import acs_teach as acs
from acs_teach.designs.rule import start_of
from acs_teach.estimators.kernels import orders, polynomial

THOMPSON = acs.load("thompson1991")
DESIGNS = [
    acs.SimpleRandom(10),
    acs.SimpleRandom(10, replace=True),
    acs.PrimaryUnits(acs.strips(), 5),
    acs.PrimaryUnits(acs.systematic(4, 4), 2),
    acs.PrimaryUnits(acs.blocks(2, 2), 10),
    acs.WithoutReplacement(10, "networks"),
    acs.WithoutReplacement(10, "clusters"),
    acs.PartiallySystematic(acs.strips(), 5, "clusters"),
    acs.Stratified(acs.blocks(10, 10), 3, cross=True),
    acs.TwoStage(acs.blocks(5, 5), 4, 3),
    acs.TwoStage(acs.blocks(4, 5), 2, 2, limit=30),
    acs.Restricted(30),
    acs.Inverse(2),
    acs.MultipleResponse(5, threshold=3),
    acs.MultipleResponse(5, always_search=True, threshold=3),
]
MILLION = r"""
import re, acs_teach as acs
acs.SimpleRandom(10).simulate(acs.load("thompson1991"), 1_000_000, rng=1)
print(int(re.search(r"VmHWM:\s*([0-9]+)", open("/proc/self/status").read())[1]) / 1024)
"""


def seconds(work, repeats=5):
    """The best of a few runs, with nothing remembered between them."""
    times = []
    for _ in range(repeats):
        orders.murthy.cache_clear()
        polynomial.chances.cache_clear()
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def simulating(design, population, reps, names=None):
    def work():
        design.simulate(acs.Population(population.counts), reps, rng=1, estimators=names)

    return seconds(work, 3)


def against_morie():
    ours = simulating(DESIGNS[0], THOMPSON, 1_000_000, ["HH", "HT"]) / 1_000_000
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


def against_a_loop(design):
    def loop():
        for seed in range(60):
            sample = design.sample(THOMPSON, rng=seed)
            for name in design.estimators:
                sample.estimate(name)

    one, batch = seconds(loop, 2) / 60, simulating(design, THOMPSON, 20_000) / 20_000
    print(f"  {one / batch:7,.0f} × ({1 / batch:9,.0f} a second)  {design!r}")


def hard_estimators():
    for name, design in (
        *((name, acs.SimpleRandom(60, threshold=t)) for name in ("HH-RB", "HT-RB") for t in (1, 5)),
        *(("Murthy", acs.WithoutReplacement(30, of)) for of in ("networks", "clusters")),
    ):
        times = [
            seconds(lambda: design.sample(THOMPSON, rng=seed).estimate(name), 2)  # noqa: B023
            for seed in range(30)
        ]
        print(f"  {name}: slowest of 30 samples {1000 * max(times):.0f} ms  {design!r}")


def patchy(side):
    return acs.poisson_cluster((side, side), clusters=side * side / 200, offspring=30, rng=1)


def scaling():
    names, (small, medium, large) = ["HH", "HT"], map(patchy, (100, 316, 1000))
    times = [simulating(DESIGNS[0], THOMPSON, reps, names) for reps in (10**5, 10**6)]
    print(f"ten times the replicates: {times[1] / times[0]:.1f} times the time")
    for label, work in (
        ("simulate", lambda p: simulating(DESIGNS[0], p, 100_000, names)),
        ("exact", lambda p: seconds(lambda: exact(acs.SimpleRandom(100), p), 3)),
    ):
        a, b, c = map(work, (small, medium, large))
        print(f"ten times the cells, {label}: {b / a:.1f}, then {c / b:.1f} times the time")
    networks = start_of(DESIGNS[0], large).growth.networks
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
    result = design.exact(acs.Population(population.counts))
    assert np.isfinite([result[name].efficiency for name in ("t1", "HH", "HT")]).all()


if __name__ == "__main__":
    against_morie()
    print("simulate against a loop over sample and estimate, all estimators:")
    for each in DESIGNS:
        against_a_loop(each)
    print("one sample and its estimate:")
    hard_estimators()
    scaling()
