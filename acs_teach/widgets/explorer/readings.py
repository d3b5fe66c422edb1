"""The distributions in words: what a run has shown, the key to the plot, and its table."""

import math
from collections.abc import Sequence

import numpy as np

from ...drawing.histograms import FEW, HistogramRow, Summary, pile_summary
from ...errors import plural
from ...inference.distribution import Distribution
from ...inference.sample_space import SIZE
from ...tables import Table, number, percent
from .comparison import Contender

Shown = Sequence[tuple[Contender, HistogramRow]]


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def cells(size: Summary) -> str:
    """An average number of cells."""
    rounded = round(size.mean, 1 if size.mean < 100 else 0)
    return f"{'≈ ' if size.error else ''}{number(rounded, 6)} cell{'' if rounded == 1 else 's'}"


def one_survey(shown: Shown, size: int, truth: float) -> str:
    own = [(e.called, row.yours) for e, row in shown if e.role == "own" and e.name != SIZE]
    said = [
        f"{name} {'has no value' if math.isnan(value) else f'says {number(value, 3)}'}"
        for name, value in own
    ]
    opening = f"This survey observed {plural(size, 'cell')}"
    return f"{opening}: {_listed(said)}. The truth is {number(truth)}." if said else f"{opening}."


def so_far(shown: Shown, reps: int, truth: float) -> str:
    piles = [(each, row.pile) for each, row in shown if row.pile]
    opening = f"Over {plural(reps, 'survey')}"
    if shown[0][0].name == SIZE:
        return f"{opening}, {_listed([_size(each, pile, pile.mean) for each, pile in piles])}."
    said = [f"{number(pile.mean, 3)} for {each.called}" for each, pile in piles]
    return f"{opening}, the average is {_listed(said)}. The truth is {number(truth)}."


def _size(each: Contender, d: Distribution, mean: float) -> str:
    low, high = (number(value) for value in d.values[[0, -1]])
    return f"{each.called} averages {cells(Summary(mean, 0))} (from {low} to {high})"


def in_the_long_run(shown: Shown, truth: float) -> str:
    known = [(each, row.bars, row.summary) for each, row in shown if row.bars and row.summary]
    if not known:
        return "There is nothing to show for this design."
    exact = not any(summary.error for *_, summary in known)
    opening = "Over all possible samples" if exact else "In the long run"
    if known[0][0].name == SIZE:
        return f"{opening}, {_listed([_size(each, d, s.mean) for each, d, s in known])}."
    fair = [(each, s) for each, _, s in known if not s.misses(truth)]
    parts = [
        f"{each.called} averages {number(s.mean, 4 if exact else 3)}, which is too "
        f"{'high' if s.mean > truth else 'low'}"
        for each, _, s in known
        if s.misses(truth)
    ]
    if fair:
        names = _listed([each.called for each, _ in fair])
        who = "every row" if len(fair) == len(known) > 2 else names
        verb = "balances" if who == "every row" or len(fair) == 1 else "balance"
        chance = "" if exact else ", as near as simulation can tell"
        parts.insert(0, f"{who} {verb} on the truth, {number(truth)}{chance}")
    else:
        parts.append(f"the truth is {number(truth)}")
    return f"{opening}, {'; '.join(parts)}."


def key(shown: Shown, stretched: bool) -> str:
    """What the marks on show mean."""
    rows = [row for _, row in shown]
    every, piles = [row for row in rows if row.bars], [row.pile for row in rows if row.pile]
    reps = (piles[0].reps or 0) if piles else 0
    rough = [row for row in every if row.summary and row.summary.error]
    drawn = [
        each.called
        for each, row in shown
        if row.bars and not row.bars.is_exact and each.role != "own"
    ]
    keys = {
        "▲ a row's average, in a band of ± 1 SD.": every,
        "Each dot is one survey.": 0 < reps <= FEW and not every,
        "△ a row's average so far, in a band of ± 1 SD.": reps > 1 and not every,
        "The black line under it shows how far chance can move the average of so many surveys.": (
            reps > 1 and not every
        ),
        f"{'Dots' if reps <= FEW else 'Narrow bars'} and △: your {plural(reps, 'survey')}.": (
            piles and every
        ),
        "± is twice the Monte Carlo error.": rough,
        f"Bars are simulated for {_listed(drawn)}.": drawn,
        "On a stretched axis bars do not look balanced, so go by the triangle.": stretched,
    }
    return " ".join(text for text, applies in keys.items() if applies)


def rival_note(own: Contender, rival: Contender) -> str:
    """What the conventional row is, and how it differs from t1* in `exact()`."""
    start, size = rival.run.space.start, own.run.size
    what = plural(sum(start.drawing.n), start.noun)
    how = (
        " with replacement"
        if start.replace
        else " in the same strata"
        if start.drawing.strata
        else ""
    )
    text = f"No search: a plain random sample of {what}{how}"
    if caution := own.run.space.start.effort:
        return f"{text}. {caution}"
    if own.run.space.is_derived:
        return f"{text}, with the same kind of estimate."
    if all(abs(n - round(n)) < 1e-9 for n in own.run.space.rival_draws(size.mean)):
        return f"{text}, the same effort."
    if cells(size).removeprefix("≈ ") == cells(rival.run.size):
        return f"{text}, the same effort to the nearest cell."
    return (
        f"{text}, the nearest to this design's {cells(size)}. At just that effort (t1*), its SD "
        f"would be {number(own.run.rival_sd, 3)}."
    )


def measure_note(own: Sequence[Contender]) -> str:
    """Why the rows are biased, and how often a ratio does not exist."""
    gaps = [
        f"{percent(d.undefined)} of {each.name}'s samples"
        for each in own
        if (d := each.source.distribution) and d.undefined
    ]
    left_out = f" There is no ratio in {_listed(gaps)}." if gaps else ""
    return own[0].run.space.caution + left_out


def table(shown: Shown) -> Table:
    rows = []
    for each, row in shown:
        name = f"{each.title} (pinned)" if each.role == "pinned" else each.title
        for d, summary in ((row.bars, row.summary), (row.pile, pile_summary(row))):
            if d and summary:
                figures = (summary.mean, summary.error, summary.sd)
                rows.append(
                    (
                        name,
                        "exact" if d.is_exact else f"{d.reps:,} simulated",
                        *(v if math.isnan(v) else float(np.round(v, 12)) for v in figures),
                        percent(d.probability(0, 0)),
                        *(d.quantile(p) for p in (0.025, 0.5, 0.975)),
                    )
                )
    columns = ("of", "samples", "average", "MC error", "SD", "exactly 0", "2.5%", "median", "97.5%")
    notes = [
        "The Monte Carlo (MC) error of an average is the SD over all samples, divided by the root "
        "of the number simulated. It is 0 where a formula gives the average."
    ]
    return Table(columns, rows, notes=notes)
