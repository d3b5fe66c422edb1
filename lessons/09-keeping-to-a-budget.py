"""Keeping to a budget."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "say what a stopping rule does to the usual estimators;",
    "work out Murthy's weights for a survey that stopped at its budget;",
    "choose a design whose cost has a ceiling.",
)


def weights(rng: np.random.Generator) -> course.Problem:
    population, patches = course.patchy(rng, [3, 2], counts=(2, 12))
    first, last = (course.pick(rng, patch) for patch in patches)
    clusters = [acs.SimpleRandom(n=1).sample(population, hit) for hit in (first, last)]
    unseen = ~(clusters[0].observed | clusters[1].observed)
    empty = course.pick(rng, unseen, int(rng.integers(2, 5)))
    # Just too much for either find alone, so that both could have been last.
    limit = max(cluster.size for cluster in clusters) + len(empty) + 1
    sample = acs.Restricted(limit).sample(population, first + empty + last)
    n, answer = len(sample.cells), sample.estimate("Murthy").total
    a, b = (network.total / network.size for network in sample.networks)
    weight = 20 / (n - 1)
    return course.Problem(
        f"A crew with a budget of {limit} of these 40 cells stopped after {n} draws, having "
        f"observed {sample.size}. **What is Murthy's estimate of the total?** "
        "Give three significant digits.",
        answer,
        unit="plants",
        figure=course.picture(sample),
        mistakes={
            sample.estimate("HH").total: "That is HH, which gives every draw the weight N / n.",
            answer / 40: "That is the mean per cell. Multiply by the 40 cells.",
            2 * answer: "That is the weight for L = 0. Each find could have been last, so L = 1.",
            40 * a / (n - 1): "Either find could have been last, not just the one that was.",
            40 * b / (n - 1): "Either find could have been last, not just one of them.",
            weight * population.total: "You weighted the networks' totals. Use their means.",
            20 / n * (a + b): "The weight has n − 1 in its denominator, not n.",
        },
        hints=[
            "Take away one draw, with the cells that only it led to. Is there money left?",
            "Only the two finds could have been last, so *l* = 2.",
            f"Each find has the weight 40 × (2 − 1) / (2 × {n - 1}). Its w is its network's mean.",
        ],
        solution=course.worked(
            f"Without an empty draw the crew would still have {sample.size - 1} cells, and the "
            "budget would be spent. Without either find it would not. So *l* = 2.",
            ("Each find has L = 1, and the weight", f"d = 40 / (2 × {n - 1}) = {number(weight)}."),
            (
                "The empty draws add nothing, which leaves the two networks' means:",
                f"{number(weight)} × ({number(a)} + {number(b)}) = {number(answer)}.",
            ),
        ),
    )


QUESTIONS = (
    course.Number(
        "overshoot",
        "The largest cluster in this meadow has 25 cells. With a budget of 30, "
        "**what is the most cells that a crew could end up observing?**",
        54,
        unit="cells",
        mistakes={
            30: "A search is always finished, even when it goes over the budget.",
            55: "A crew that has reached 30 cells does not draw again.",
            25: "That is one cluster. How much could have been spent before it was found?",
        },
        hints=["What is the most that a crew can have spent, and still draw again?"],
        solution="""
            A crew with 29 cells draws again, and may hit the largest cluster: 29 + 25 = 54.
            The budget says when to stop drawing. It does not cut a search short.
            """,
    ),
    course.Prediction(
        "stopping",
        "The botanist stops at her budget, and puts the number of draws that she happened to make "
        "into the usual formulas. **Over many such surveys, what will HH and HT average?**",
        ["Less than the true mean", "The true mean, as before", "More than the true mean"],
        answer="More",
        outcome="""
            In a long simulation HH averages about 1.2 and HT about 1.3, against a truth of 0.815.
            Both are **too high by half** or more. (Your thousand surveys may differ by 0.1 or so.)
            With a budget of 60, HH still averages about 1.0.

            A find is expensive, so a crew that finds a patch soon stops. It never makes the empty
            draws that would have watered the find down. The counts chose *n*, and they chose it
            small just when the estimate was large.

            Murthy's estimator allows for the rule, and is unbiased. It is not precise, though:
            with a budget of 30 its standard deviation is about 1.1, much the same as HH's, and
            about half of its estimates are exactly 0. We shall see why next.
            """,
    ),
    course.Number(
        "late-find",
        "With a budget of 30, a crew draws nine empty cells far from any patch. Its tenth draw "
        "hits a network with a mean of 11.5, whose cluster has 23 cells. "
        "**What is Murthy's estimate of the total** for the 400 cells?",
        0.0,
        unit="plants",
        mistakes={
            460: "That is HH, 400 × 11.5 / 10. Which of the draws could have been last?",
            400 * 11.5 / 9: "That weight is for L = 0, but the find could have been last.",
            1.15: "That is HH's mean per cell. Work out the find's weight d.",
        },
        hints=[
            "The crew saw 32 cells. Would there be money left without one of the empty draws?",
            "Only the find could have been last, so *l* = 1 and its L = 1.",
        ],
        solution="""
            Zero, although the crew saw 115 plants! The cluster and eight empty draws already make
            31 cells, so no empty draw could have been last. The find must have been, and its
            weight is 0. Unbiased is a promise about the average. One estimate can still be
            plainly wrong.
            """,
    ),
    course.Prediction(
        "ceiling",
        "The funder wants a promise: **never more than 50 cells**, whatever the meadow turns out "
        "to hold. Which design can give it?",
        [
            "Restricted, with a budget of 30",
            "Inverse, until two finds",
            "Two-stage, with blocks of 4 by 4 cells and a budget of 30",
            "Stratified, with three cells in each quarter of the meadow",
        ],
        answer="Two-stage",
        outcome="""
            Only a fence can limit a search. The two-stage crew begins its last block with at most
            29 cells spent, and a block has 16, so it never passes 29 + 16 = 45. Strata are fences
            too, but the crew enters all of them.

            | design | average size | largest size | SD of the mean | SD with no search |
            |---|--:|--:|--:|--:|
            | restricted | 36 | 54 | 1.1 | 0.6 |
            | inverse | 60 | 390 | 1.0 | 0.5 |
            | stratified | 33 | 79 | 0.7 | 0.7 |
            | two-stage | 32 | 45 at most | 0.7 | 0.7 |

            The averages, and the standard deviations of the unbiased estimates, are simulated and
            rounded. Only the 45 could have been known without knowing the meadow. The last column
            is for a conventional sample of the same average size, which none clearly beats.
            """,
    ),
    course.Exercise("weights", weights),
    course.Text(
        "sunset",
        "A crew tells you, “We had no stopping rule. We just drew cells at random and searched "
        "until the sun went down, so plain HH will do.” Reply in two or three sentences.",
        solution="""
            Sunset is a stopping rule, with a budget in hours. Searches take time, so on a day with
            finds you made fewer draws, and HH will tend to be too high. Set a budget in cells
            beforehand and use Murthy's weights, or fix the number of draws and come back tomorrow.
            """,
    ),
)
