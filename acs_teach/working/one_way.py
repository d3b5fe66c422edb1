"""What one-way links add to the working: which of the cells observed count, and why."""

import numpy as np

from ..estimators import Estimator, InitialSample, Naive, NaiveClusters
from .steps import Paragraph, Taken, num


def explain(estimator: Estimator, taken: Taken) -> list[Paragraph]:
    networks = getattr(estimator.units, "networks", None)
    ignores_them = isinstance(estimator, InitialSample | Naive | NaiveClusters)
    if not networks or not networks.adjacency.one_way or ignores_them:
        return []
    text = (
        "The links are one-way, so a network is a set of cells that meet the condition and can "
        "each reach the others. It counts only if one of its own cells is drawn."
    )
    beyond = networks.hot[~np.isin(networks.label[networks.hot], [*taken.letters])]
    if len(beyond):
        places = [str(taken.seen.cell_at(cell)) for cell in beyond[:6]]
        listed = ", ".join(places) + (f" and {len(beyond) - 6:,} more" if len(beyond) > 6 else "")
        count = num(taken.seen.counts.ravel()[beyond].sum())
        text += (
            f" The search also found {listed}, with a count of {count} in all. Those were reached "
            "one way only, so like edge cells they are left out."
        )
    return [Paragraph(text)]
