"""Brown's factorial study in full, and the figures behind docs/choosing.md.

python benchmarks/brown.py [REPLICATES [CSV]]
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
    frame = frame.assign(individuals=frame.clusters * frame.offspring)
    for factor, first, second in CONTRASTS:
        # The review plots against the total, so half the offspring means twice the clusters.
        others = ["individuals", *(name for name in FACTORS[1:] if name != factor)]
        a, b = (frame[frame[factor] == level].set_index(others) for level in (first, second))
        a, b = a.align(b, join="inner", axis=0)
        ratio = a[column] / b[column]
        for label, rows in (("total < 200", a.total < 200), ("total ≥ 200", a.total >= 200)):
            print(
                f"{factor} {first} beats {second}, {label}: {(ratio[rows] > 1).mean():.0%} of "
                f"{rows.sum()} pairs; median ratio {np.median(ratio[rows]):.2f}"
            )
        tight = (
            (a.total < 200) & (a.reset_index().spread == 0.5).to_numpy()
            if "spread" in others
            else []
        )
        if any(tight):
            print(f"  total < 200 and spread 0.5 only: {(ratio[tight] > 1).sum()} of {sum(tight)}")


if __name__ == "__main__":
    with ProcessPoolExecutor() as executor:
        table = acs.brown_study(int(sys.argv[1]) if len(sys.argv) > 1 else 200, executor=executor)
    if len(sys.argv) > 2:
        table.to_csv(sys.argv[2])
    for name in ("HT_efficiency", "HH_efficiency"):
        report(table.to_frame(), name)
