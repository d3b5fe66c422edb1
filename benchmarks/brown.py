"""Brown's factorial study in full, and the figures behind docs/choosing.md.

python benchmarks/brown.py [REPLICATES]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import acs_teach as acs

# Each finding compares two levels of one factor, with everything else the same.
CONTRASTS = [
    ("neighborhood", "queen", "row"),
    ("neighborhood", "rook", "row"),
    ("threshold", 1, 2),
    ("spread", 0.5, 1.5),
    ("spread", 1.5, 3.5),
    ("offspring", 20, 10),
    ("n", 40, 10),
]
FACTORS = ["clusters", "offspring", "spread", "neighborhood", "threshold", "n"]


def report(frame, column):
    print(f"\n{column}: above 1 in {(frame[column] > 1).sum()} of {len(frame)} rows")
    print(frame.sort_values(column).tail(3).to_string(index=False))
    trends = frame.groupby(FACTORS[1:])[["networks", column]].corr("spearman")[column].iloc[::2]
    print(f"falls as networks increase in {(trends < 0).sum()} of {len(trends)} series")
    for factor, first, second in CONTRASTS:
        others = [name for name in FACTORS if name != factor]
        a, b = (frame[frame[factor] == level].set_index(others) for level in (first, second))
        ratio = a[column] / b[column]
        for label, rows in (("total < 200", a.total < 200), ("total ≥ 200", a.total >= 200)):
            print(
                f"{factor} {first} beats {second}, {label}: {(ratio[rows] > 1).mean():.0%} of "
                f"{rows.sum()} pairs; median ratio {np.median(ratio[rows]):.2f}"
            )


if __name__ == "__main__":
    with ProcessPoolExecutor() as executor:
        table = acs.brown_study(int(sys.argv[1]) if len(sys.argv) > 1 else 200, executor=executor)
    for name in ("HT_efficiency", "HH_efficiency"):
        report(table.to_frame(), name)
