"""Designs × populations."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from pytest import approx

import acs_teach as acs

DESIGNS = [acs.SimpleRandom(10), acs.Restricted(30), acs.WithoutReplacement(5, "clusters")]
POPULATIONS = [acs.load("teal"), *(acs.poisson_cluster(rng=seed) for seed in range(3))]


def test_a_study_of_five_cells_by_hand():
    (row,) = acs.study(
        acs.SimpleRandom(2, threshold=5), acs.load("line5"), estimators="t2", costs=(2, 1, 0.5)
    )
    # Of ten samples, six add the network's other cell; five add its edge cell.
    assert [row[part] for part in ("initial", "added", "edge", "size")] == approx(
        [2, 0.6, 0.5, 3.1]
    )
    assert row["cost"] == approx(4.85)
    y, w = np.array([1, 0, 2, 10, 1000]), np.array([1, 0, 2, 505, 505])
    variance = (1 / 2 - 1 / 5) * w.var(ddof=1)
    assert row["variance"] == approx(variance)
    assert row["efficiency"] == approx((1 / 3.1 - 1 / 5) * y.var(ddof=1) / variance)
    assert row["cost_efficiency"] == approx((2 / 4.85 - 1 / 5) * y.var(ddof=1) / variance)
    assert row["within_share"] == approx(2 * 495**2 / (5 * y.var()))
    assert row["exact"] and row["mc_error"] == 0


def test_simulated_rows_agree_with_exact_ones():
    # At an infinite threshold this budget always takes 30 cells, but only simulation can tell.
    population = acs.load("thompson1991")
    (row,) = acs.study(acs.Restricted(30, threshold=np.inf), population, estimators=["Murthy"])
    assert not row["exact"] and row["size"] == approx(30)
    expected = (1 / 30 - 1 / 400) * population.counts.var(ddof=1)
    assert row["variance"] == approx(expected, abs=4.5 * row["mc_error"])


def test_the_seed_alone_decides_the_result_on_any_executor():
    def run(**options):
        return acs.study(DESIGNS, POPULATIONS, reps=300, **{"rng": 5} | options).to_csv()

    alone = run()
    assert alone != run(rng=6)
    with ThreadPoolExecutor(3) as threads:
        assert run(executor=threads) == alone
    for workers in (1, 2):
        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
            assert run(executor=client.get_executor()) == alone


def test_progress_and_stopping_keep_what_is_finished():
    seen = []
    table = acs.study(
        DESIGNS[0],
        POPULATIONS,
        progress=lambda *step: seen.append(step),
        stop=lambda: len(seen) == 2,
    )
    assert seen == [(1, 4), (2, 4)]
    assert len(set(table["population"])) == 2 and "Stopped after 2 of 4" in repr(table)

    def interrupt(done, total):
        raise KeyboardInterrupt

    assert len(acs.study(DESIGNS[0], POPULATIONS, estimators=["HT"], progress=interrupt)) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": (0, 1, 1)}, "three prices"),
        ({"estimators": ["Murthy"]}, "none of the estimators"),
        ({"executor": 4}, "get_executor"),
    ],
)
def test_bad_studies_are_refused(options, message):
    with pytest.raises(acs.InputError, match=message):
        acs.study(DESIGNS[0], POPULATIONS[0], **options)


def test_pilot_thresholds():
    ramp = acs.Population(np.arange(1, 101))
    assert acs.pilot_threshold(ramp, 100, 90, rng=1) == 90
    assert acs.pilot_threshold(acs.Population([0] * 20 + [4, 7]), 22, 50) == 4
    assert acs.pilot_threshold(acs.Population([0, 0]), 2, 90) == 1


def test_browns_study_covers_the_factorial():
    frame = acs.brown_study(4, clusters=[90]).to_frame()
    assert len(frame) == 2 * 3 * 3 * 2 * 2
    # Four ninths of the clusters fall on the surveyed part.
    assert (frame.total / frame.offspring).mean() == approx(40, rel=0.15)
    networks = frame.groupby("neighborhood").networks.mean()
    assert networks["row"] > networks["rook"] > networks["queen"]
    assert (frame["size"] > frame.n).all()
