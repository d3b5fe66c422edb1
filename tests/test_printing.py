"""Results print on a console that has few characters, as Windows gives to a file or a pipe."""

import io
import math
from contextlib import redirect_stdout

import pytest

import acs_teach as acs

ROWS = acs.strips("horizontal")
DESIGNS = [
    acs.SimpleRandom(3, threshold=3),
    acs.SimpleRandom(1, threshold=math.inf),
    acs.PrimaryUnits(ROWS, 2, threshold=3),
    acs.WithoutReplacement(3, threshold=3),
    acs.PartiallySystematic(ROWS, 2, threshold=3),
    acs.Stratified(ROWS, 2, threshold=3),
    acs.TwoStage(ROWS, 2, 2, threshold=3),
    acs.Restricted(6, threshold=3),
    acs.Inverse(2, threshold=3),
    acs.MultipleResponse(2, threshold=9),
    acs.SimpleRandom(3, max_waves=1, threshold=3),
    acs.TwoStage(ROWS, 2, 2, cross=True, threshold=3),
    acs.OrderStatistics(4, 2),
    acs.AdaptiveAllocation(ROWS, 2, 2, 1, threshold=3),
    acs.LatinSquare(threshold=3),
    acs.DoubleSampling(3, "x", keep=2, slope=1, threshold=3),
]


def printed(encoding, *results):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)) as out:
        print(*results, sep="\n")
    return out.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("design", DESIGNS, ids=repr)
def test_every_result_prints_with_nothing_lost(design, encoding):
    pond, name = acs.load("netharn12"), design.estimators[0]
    if isinstance(design, acs.LatinSquare):
        pond = acs.Population(pond.counts[:3, :3])
    pond = pond.with_counts(pond.counts, {"x": pond.counts})
    sample = design.sample(pond, rng=1)
    results = [pond, design, sample, sample.estimates(), sample.estimate(name), design.exact(pond)]
    results += [design.simulate(pond, 20, rng=1), design.distribution(pond, name)]
    results += [design.coverage(pond, name), *map(sample.working, design.estimators)]
    assert "?" not in printed(encoding, *results)


def test_only_what_cannot_be_encoded_is_spelled_out():
    table = acs.tables.Table(["π ≥ 1", "Zoë"], [(-1.5, math.inf)])
    assert printed("cp1252", table).split() == ["pi", ">=", "1", "Zoë", "-1.5", "inf"]
    assert printed("utf-8", table).split() == ["π", "≥", "1", "Zoë", "−1.5", "∞"]
