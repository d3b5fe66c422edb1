"""Strips and systematic starts."""

from math import comb

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "estimate a mean from a start of strips or systematic patterns;",
    "set an adaptive design against a fair conventional rival;",
    "explain how the shape of the primary units affects precision.",
)


def strip_estimate(rng: np.random.Generator) -> course.Problem:
    width = size = 0
    while not 1 < width < size:  # so that strips and cells cannot be confused without harm
        population, (patch,) = course.patchy(rng, [size := int(rng.integers(4, 7))])
        width = len(crossing := {column for _, column in patch})
    others = [(0, column) for column in range(8) if column not in crossing]
    design = acs.PrimaryUnits(acs.strips("vertical"), n=2)
    sample = design.sample(population, course.pick(rng, patch) + course.pick(rng, others))
    answer, total = sample.estimate("HT").mean, sample.networks[0].total

    def chance(m: int, units: int = 8) -> float:
        return 1 - comb(units - m, 2) / comb(units, 2)

    return course.Problem(
        "A crew flew 2 of these 8 vertical strips, and searched around every find. **What is t3, "
        "their estimate of the mean per cell?** Give three significant digits.",
        answer,
        unit="per cell",
        figure=course.picture(sample),
        mistakes={
            total / chance(size) / 40: "m is the number of strips that cross A, not of its cells.",
            total / chance(size, 40) / 40: "That π is for single cells. The crew drew strips.",
            total / chance(1) / 40: "m counts every strip that crosses A, drawn or not.",
            sample.estimate("HH").mean: "That is t2. For t3, divide the network's total by π.",
            40 * answer: "That is the total. Divide by the 40 cells.",
            5 * answer: "That is the mean per strip. Divide by its 5 cells.",
        },
        hints=[
            "How many columns hold a cell of network A? That is m. Edge cells do not count.",
            "Two strips both miss it with chance (8 − m)/8 times (7 − m)/7. Its π is 1 minus that.",
        ],
        solution=course.worked(
            (
                f"Network A lies across {width} of the 8 strips, so it is hit with chance",
                f"π = 1 − ({8 - width}/8)({7 - width}/7) = {number(chance(width))}.",
            ),
            (
                f"Its total is {number(total)}, and the area has 40 cells, so",
                f"t3 = ({number(total)} / {number(chance(width))}) / 40 = {number(answer)}.",
            ),
        ),
    )


def rival(rng: np.random.Generator) -> course.Problem:
    population, _ = course.patchy(rng, [5, 4], shape=(10, 20), counts=(1, 60))
    n = int(rng.integers(3, 7))
    exact = acs.PrimaryUnits(acs.strips("vertical"), n=n).exact(population)
    spread, size = float(population.counts.mean(axis=0).var(ddof=1)), exact.expected_size
    own, fair = exact["HT"].var_mean, exact["t1*"].var_mean
    answer = exact["HT"].efficiency
    return course.Problem(
        f"Another meadow has 20 strips of 10 cells, and S² = {number(spread)}. An adaptive survey "
        f"from {n} strips observes {number(size)} cells on average, and its t3 has variance "
        f"{number(own)}. **What is the efficiency of t3?** Give three significant digits.",
        answer,
        unit="times as efficient",
        mistakes={
            exact["t1"].var_mean / own: f"You gave the rival only {n} strips. Give it E(ν).",
            1 / answer: "That is upside down. Put the rival's variance on top.",
            fair: "That is the variance of t1&#42;. Now divide it by that of t3.",
            (1 / size - 1 / 200) * spread / own: "Measure the sizes in strips, not in cells.",
            10 / size * spread / own: "You left out the 1/N.",
        },
        hints=[
            "First turn the average number of cells into strips' worth. Keep the fraction.",
            "Find the variance of t1&#42; from the formula above, then divide by that of t3.",
        ],
        solution=course.worked(
            (
                f"{number(size)} cells are worth {number(size / 10)} strips, so the rival has",
                f"variance (1/{number(size / 10)} − 1/20) × {number(spread)} = {number(fair)}.",
            ),
            ("The efficiency of t3 is", f"{number(fair)} / {number(own)} = {number(answer)}."),
            f"So at equal effort, the {'adaptive' if answer > 1 else 'conventional'} crew wins.",
        ),
    )


QUESTIONS = (
    course.Exercise("strip-estimate", strip_estimate),
    course.Number(
        "misprint",
        "Even good papers have slips. For this sample, Thompson's preprint gives the variance "
        "estimate of t3 as 0.01684. Check him against your screen. **What should it be?**",
        0.016425,
        unit="(plants per cell)²",
        mistakes={
            0.01684: "That is the printed figure. What does your own standard error give?",
            0.1282: "That is the standard error. The variance is its square.",
            2628.1: "That is for the total. For the mean, divide by 400².",
            0.046288: "That is for t2. Use the row for t3.",
        },
        hints=["Find “SE of mean” in the row for t3, and square it."],
        solution="""
            0.1282² is about 0.0164, and the unrounded value is 0.016425. Keep the printed 0.01684
            in mind, for you will meet it again in his second table.
            """,
    ),
    course.Prediction(
        "fair-race",
        "With five strips, the conventional t1 has variance 0.206, and the adaptive t2 has 0.125. "
        "That is 39% less. But the adaptive crew also counts more cells. **If the conventional "
        "crew may count as many, what is left of t2's lead?**",
        [
            "Nearly all of it",
            "About half of it",
            "Only a little of it",
            "Nothing: the conventional crew wins",
        ],
        answer="Only a little",
        outcome="""
            Five strips are 100 cells, but the adaptive crew averages 134.8, or 6.74 strips' worth.
            With that effort the conventional variance falls to 0.13530, and t2's lead shrinks from
            39% to 8%. **Most of the apparent gain came from doing more work.**

            t3 keeps a real lead, and it grows with n. Divide the variance of t1&#42; by that of t3:
            you get 1.02 with one strip, 1.61 with five and 4.88 with ten. With many strips, every
            patch is nearly sure to be hit, and t3 is then nearly the true mean. t2 still varies
            with how *often* each is hit.
            """,
    ),
    course.Exercise("rival", rival),
    course.Prediction(
        "layout",
        "Five strips start with 100 cells, and two systematic patterns with only 50. **Which start "
        "gives t3 the smaller variance** on this meadow?",
        ["The five strips, by far", "They are about equal", "The two patterns, by far"],
        answer="The two patterns",
        outcome="""
            Two patterns give 0.01684, a fifth of the strips' 0.08378. They do it with less work,
            too: 109 cells on average against 134.8.

            A strip that crosses a patch spends several cells on it, when one would do. A pattern
            spreads its cells out. Each patch is hit by only 4 of the 20 strips, but by 10 to 13 of
            the 16 patterns. Seven patterns cannot miss any, and t3 is then exact.

            And there is the misprint's 0.01684. It is the *true* variance over all samples, which
            seems to have been copied in place of one sample's *estimate* of it.
            """,
    ),
    course.Text(
        "claim",
        "A report says, “From the same two initial patterns, adaptive sampling cut the variance "
        "from 0.206 to 0.0168, so it is 12 times as efficient.” What would you ask the authors to "
        "change? Give a better figure if you can.",
        solution="""
            The adaptive crew counted 109 cells on average, and the conventional one only 50. At
            equal effort the rival is t1&#42;, with variance 0.07846, so the efficiency is 4.66.
            That is still a fine gain. It treats all cells as equally costly, though, and it holds
            for this meadow only.
            """,
    ),
)
