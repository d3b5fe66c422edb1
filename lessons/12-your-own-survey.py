"""Your own survey."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "lay out a grid, and carry an adaptive survey through to its end;",
    "compare designs on a species' records, and get estimates from your own counts;",
    "report a survey so that someone else could check it.",
)


def density(rng: np.random.Generator) -> course.Problem:
    population, (patch,) = course.patchy(rng, [int(rng.integers(2, 5))])
    hit, side = course.pick(rng, patch), int(rng.choice([20, 25, 50]))
    cluster = acs.SimpleRandom(n=1).sample(population, hit)
    sample = acs.SimpleRandom(n=5).sample(population, hit + course.pick(rng, ~cluster.observed, 4))
    mean, total, area = sample.estimate("HH").mean, sample.networks[0].total, (side / 100) ** 2
    initial, naive = (sample.estimate(name).mean for name in ("t1", "naive"))
    slips = {
        initial / area: "Use the network's mean, not the drawn cell's count.",
        naive / area: "That comes from the naive mean, which is biased.",
        total / 5 / area: "You used the network's total. HH uses its mean.",
        mean * 100 / side: "You divided by the quadrat's side. Divide by its area.",
        mean * 40: "That is the total. Divide it by the area of the whole lawn.",
        mean: "That is plants per cell. Divide by a cell's area in square meters.",
    }
    return course.Problem(
        f"A crew drew 5 of these 40 cells, with a quadrat {side} cm on a side. **What is HH's "
        "estimate of the density, in plants per square meter?** Give three significant digits.",
        mean / area,
        figure=course.picture(sample),
        mistakes={round(value, 6): feedback for value, feedback in slips.items()},
        hints=[
            "One initial cell has its network's mean as its w. The other four have 0.",
            f"A cell covers {side / 100} × {side / 100} square meters.",
        ],
        solution=course.worked(
            (
                "Only one of the five draws hit a network, so the mean per cell is",
                f"({number(total)} / {len(patch)}) / 5 = {number(mean)}.",
            ),
            (
                f"A cell covers {number(area)} m², so the density is",
                f"{number(mean)} / {number(area)} = {number(mean / area)} plants per m².",
            ),
        ),
    )


QUESTIONS = (
    course.Choice(
        "awkward-cell",
        "The page sends you to a cell that is plainly bare, two steps from a fine clump. "
        "**What do you do?**",
        {
            "Move the quadrat onto the clump": (
                "Then your eye has chosen the cell, and the estimates will run too high."
            ),
            "Record a zero, and go on": (
                "The zeros are how the survey learns that clumps are rare. The estimators already "
                "allow for the clumps that you walk past."
            ),
            "Start again with another seed": (
                "Drawing until you like the cells is just another way of choosing by eye."
            ),
        },
        answer="Record",
    ),
    course.Exercise("density", density),
    course.Prediction(
        "empty-rows",
        "For the eleven plots above, HH estimates a total of 75. A tidy colleague **deletes the "
        "rows with a count of 0**, and works out HH from what is left. What does she get?",
        ["Still 75, since zeros add nothing", "Less than 75", "More than 75"],
        answer="More",
        outcome="""
            The network's mean is 3, so the full file gives 100 × (3 + 0 + 0 + 0) / 4 = 75. Her
            file seems to have one initial plot, and gives 100 × 3 / 1 = 300. The zeros add nothing
            to the sum, but they count in *n*.

            Many real files leave out the empty plots. This page notices the missing neighbors, and
            asks about them. If they were empty, it also needs the true number of initial plots.
            """,
    ),
    course.Text(
        "report",
        "Write up your survey, real or rehearsed, in four or five sentences. Could a reader repeat "
        "it, and tell how far to trust your estimate?",
        solution="""
            Check that you gave the study area and the size of a cell; what counted as a plant; the
            design, with n, the threshold and the neighborhood; how the initial cells were drawn;
            and the final size. Then the estimator by name, its estimate and standard error, how
            many networks these rest on, and anything that did not go to plan.
            """,
    ),
)
