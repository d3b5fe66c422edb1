"""What the crew missed."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "correct an estimate, and its variance, for individuals that the crew overlooked;",
    "estimate a second variable from the same networks, and use a ratio to it;",
    "search by a cheap sign, and make a costly count in only a few cells.",
)


def corrected_total(rng: np.random.Generator) -> course.Problem:
    detected, (bed,) = course.patchy(rng, [int(rng.integers(2, 5))], shape=(4, 6))
    g, cells = float(rng.choice([0.25, 0.4, 0.6, 0.8])), detected.size
    starts = course.pick(rng, bed) + course.pick(rng, detected.counts == 0, 2)
    sample = acs.SimpleRandom(n=3).sample(detected, starts)
    found, m, y = sample.estimate("HH").total, len(bed), number(detected.total)
    return course.Problem(
        f"A crew drew 3 of these {cells} cells, and recorded these counts. It detects each mussel "
        f"with the chance {g:g}. **Use HH to estimate the true total.**",
        found / g,
        unit="mussels",
        figure=course.picture(sample),
        mistakes={
            found: "That is what a crew would detect in the whole area. Allow for the rest.",
            found * g: "That is fewer than a crew would detect. Divide by the chance.",
            found / (1 - g): "That divides by the chance of a miss, and not of a find.",
            found * (2 - g): f"The missed ones are {1 - g:.0%} of the truth, not of the count.",
            found / g / cells: f"That is the mean per cell. Multiply by the {cells} cells.",
        },
        hints=[
            "First work out HH's total as usual: the network's mean, averaged over all 3 draws.",
            f"That total is {number(found)}, and it is only the share {g:g} of what is there.",
        ],
        solution=course.worked(
            (
                f"The network has {y} mussels in {m} cells, and the other two draws found none:",
                f"t = {cells} × ({y}/{m} + 0 + 0) / 3 = {number(found)}.",
            ),
            ("Then divide by the chance:", f"{number(found)} / {g:g} = {number(found / g)}."),
        ),
    )


def ratio_total(rng: np.random.Generator) -> course.Problem:
    known = 20 * int(rng.integers(6, 16))
    x = int(known * rng.choice([0.4, 0.6, 1.5, 2.5]))
    y = int(x * rng.choice([1.25, 1.5, 2.5, 3]))
    answer = y / x * known
    return course.Problem(
        f"On another river, HT gives totals of {y:,} mussels and {x} m² of gravel. The map shows "
        f"{known} m² of gravel. **What is the ratio estimate of the number of mussels?**",
        answer,
        unit="mussels",
        mistakes={
            y: f"That is HT alone. Its gravel is too {'high' if x > known else 'low'}: use that.",
            y * x / known: "That makes HT's error worse. Turn the fraction over.",
            y / x: "That is the ratio, in mussels for each m². Scale it up to the map's gravel.",
        },
        hints=[
            "How many mussels does the survey find for each m² of gravel?",
            f"Multiply that by the {known} m² that are really there.",
        ],
        solution=course.worked(
            (
                "Mussels for each m², times the true area:",
                f"({y:,} / {x}) × {known} = {number(y / x)} × {known} = {number(answer)}.",
            )
        ),
    )


QUESTIONS = (
    course.Number(
        "seems-empty",
        "A cell holds 3 mussels, and the crew detects each with the chance 0.5. **What is the "
        "chance that it records the cell as empty?**",
        12.5,
        unit="%",
        mistakes={
            50: "That is the chance of missing one mussel. It must miss all three.",
            87.5: "That is the chance of seeing at least one.",
            100 / 6: "Multiply the three chances of a miss. Do not divide by three.",
            0.125: "Right, but give it as a percentage.",
        },
        hints=["It must miss the first, and the second, and the third."],
        solution="0.5 × 0.5 × 0.5 = 12.5%. A thin cell is easily lost, and a crowded one seldom.",
    ),
    course.Prediction(
        "half-seen",
        "The whole stretch has 1.63 mussels per cell. Many crews each draw 15 cells at random, "
        "detect each mussel with the chance 0.5, and use HT as usual. **What will their estimates "
        "average?**",
        [
            "1.63, since HT is unbiased",
            "Half of that",
            "Well under half, since their searches break off too",
        ],
        answer="Half",
        outcome="""
            Just half: 0.81. Imagine that each mussel settles beforehand whether it will be seen.
            The visible ones are a population like any other, with networks of their own, and HT is
            unbiased for *that* population. A broken network is smaller, so it has a smaller π and
            gets a larger weight. **Broken searches add no bias. The missed mussels do.**
            """,
    ),
    course.Exercise("corrected-total", corrected_total),
    course.Prediction(
        "census",
        "A crew searches **every cell**, counts 150 mussels, and doubles that to 300. The chance "
        "of detection is exactly 0.5. **What is the standard error of its estimate?**",
        ["Zero, since this is a census", "About 17 mussels", "About 150 mussels"],
        answer="About 17",
        outcome="""
            About 17. The count is like the heads in some 300 tosses of a coin, so another crew
            would get another count. No choice of cells can remove that luck.
            """,
    ),
    course.Prediction(
        "ratio",
        "Take random surveys of 15 cells, with nothing overlooked. HT's estimates of the mean have "
        "a standard deviation of 0.62. Now adjust each of those same surveys by its gravel. "
        "**What will the standard deviation be?**",
        [
            "Larger, since there are now two uncertain totals",
            "About the same, since the same cells were searched",
            "About half as large",
        ],
        answer="About half",
        outcome="""
            About 0.3, for the very same cells. Most of HT's error is the luck of hitting a bed or
            missing it. That luck moves both totals together, and cancels in their ratio.

            There are three catches. The ratio is **biased**, here by less than 1%. It **does not
            exist** in the 2.4% of surveys that meet no gravel (the share under the plot is only
            simulated). And its standard error cannot be
            trusted when few networks were found: with only one, it is 0.

            The gain comes from the gravel, and not from the search. A plain random sample of as
            many cells, 58, gets down to 0.13 with the same ratio.
            """,
    ),
    course.Exercise("ratio-total", ratio_total),
    course.Choice(
        "wrong-chance",
        "Your estimate assumed a chance of 0.5. But the water was murkier, and the real chance was "
        "0.4. **What does that do to such estimates?**",
        {
            "They are 20% too low on average, however many cells are drawn": (
                "The crew detects 0.4 of the mussels, and doubling that gives 0.8 of them. The "
                "standard error gives no warning, since it takes the chance as known."
            ),
            "They are too low, but more initial cells would cure that": (
                "More cells narrow the spread around the wrong value. Even a census would be low."
            ),
            "They are 25% too high on average": (
                "The crew sees fewer than you think, so doubling its count is not enough."
            ),
            "They stay unbiased, with a larger standard error": (
                "Dividing by the chance removes the bias only if it is the right chance."
            ),
        },
        answer="They are 20%",
    ),
)
