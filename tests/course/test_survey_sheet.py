"""The answers on the printed sheet follow from the grid printed beside them."""

import re
from math import comb

from course.by_hand import ROOT, as_counts, cluster, outcomes

import acs_teach as acs

SHEET = (ROOT / "docs/survey-sheet.html").read_text("utf-8")


def table(name):
    rows = SHEET.partition(f'id="{name}"')[2].partition("</table>")[0].split("<tr>")[2:]
    return [re.findall(r"<td>(.*?)</td>", row) for row in rows]


GRID = [[int(y or 0) for y in row] for row in table("population")]
COUNTS = as_counts(GRID)


def chance(cells):
    return 1 - comb(100 - cells, 10) / comb(100, 10)


def test_networks_and_chances():
    assert table("chances")[0][1:] == [f"{chance(m):.3f}" for m in range(1, 9)]
    for at, *printed in table("networks"):
        network = [COUNTS[c] for c in cluster(COUNTS, (int(at[1]), int(at[4]))) if COUNTS[c]]
        m, y = len(network), sum(network)
        adds = f"{y / chance(m) / 100:.3f}"
        assert printed == [str(m), str(y), f"{y / m:g}", f"{chance(m):.3f}", adds]
    assert f"true mean is {sum(COUNTS.values()) / 100:g}<" in SHEET


def test_what_all_samples_give():
    every = list(outcomes(COUNTS, 10))
    assert f"averages {sum(p * size for p, size, _ in every):.1f} cells" in SHEET
    assert f"{sum(p for p, _, y in every if not y):.0%} of crews" in SHEET
    naive, *unbiased = table("estimators")
    assert naive[1] == f"{sum(p * y / size for p, size, y in every):.2f}"
    exact = acs.SimpleRandom(n=10).exact(acs.Population(GRID))
    for label, average, sd in unbiased:
        assert (average, sd) == ("1.20", f"{exact[label[:2]].var_mean ** 0.5:.2f}")
