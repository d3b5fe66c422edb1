"""How far off?"""

from math import sqrt

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "work out a standard error from one adaptive sample;",
    "tell an unbiased estimator from an accurate one;",
    "check how often a 95% interval holds the truth, and say what decides that.",
)


def standard_error(rng: np.random.Generator) -> course.Problem:
    population, (large, small) = course.patchy(rng, [int(rng.integers(3, 6)), 2], counts=(2, 20))
    hits = course.pick(rng, large) + course.pick(rng, small)
    unseen = ~acs.SimpleRandom(n=2).sample(population, hits).observed
    sample = acs.SimpleRandom(n=4).sample(population, hits + course.pick(rng, unseen, 2))
    estimate = sample.estimate("HH")
    values = [each.total / each.size for each in sample.networks] + [0, 0]
    answer, spread = estimate.se_mean, float(np.var(values, ddof=1))
    squares = " + ".join(f"({number(w)} − {number(estimate.mean)})²" for w in values)
    return course.Problem(
        "A crew drew 4 of these 40 cells, and searched around every duck. **What is the standard "
        "error of t2**, their estimate of the mean? Give three significant digits.",
        answer,
        unit="ducks per cell",
        figure=course.picture(sample),
        mistakes={
            answer**2: "That is the variance estimate. Take its square root.",
            sqrt(spread): "That is s, the spread of single values. Their average varies less.",
            sqrt(spread / 4): "You left out the factor 1 − n/N.",
            answer * sqrt(3 / 4): "For s², divide the sum of squares by n − 1 = 3.",
            sqrt((1 - sample.size / 40) * spread / sample.size): "n counts only the initial cells.",
            sample.estimate("t1").se_mean: "That is for t1. Use network means, not single counts.",
            estimate.se_total: "That is for the total. Divide by the 40 cells.",
            estimate.mean: "That is t2 itself. Now measure how the four values spread around it.",
        },
        hints=[
            "Write down w for each of the four framed cells. The two zeros count.",
            "Find their mean, t2, and their variance, s². Then use n = 4 and N = 40.",
        ],
        solution=course.worked(
            (
                "Average the network means of the four draws:",
                f"t2 = ({' + '.join(map(number, values))}) / 4 = {number(estimate.mean)}.",
            ),
            ("Their variance is", f"s² = [{squares}] / 3 = {number(spread)}."),
            (
                "So the standard error is",
                f"√((1 − 4/40) × {number(spread)} / 4) = {number(answer)}.",
            ),
        ),
    )


QUESTIONS = (
    course.Prediction(
        "close",
        "t3 is unbiased. Call an estimate *close* if it is within 50% of the true mean. "
        "**How many random surveys of ten initial cells give a close t3?**",
        ["Nearly all of them", "About half", "About one in ten", "None at all"],
        answer="None",
        outcome="""
            The true mean is about 71, so close means from 35 to 106. But one network of 7 cells
            holds 97% of the teal. Surveys that miss it, 69.4% of them, give a t3 below 10. The
            other 30.6% give one above 225. The misses and the hits balance exactly, so t3 is
            unbiased, and yet **it is never close**. t2 fares much the same.

            The “SD” on each plot measures that scatter. Over all samples it is 112 for t2 and 104
            for t3, both larger than the mean that we are trying to estimate.
            """,
    ),
    course.Exercise("standard-error", standard_error),
    course.Choice(
        "small-error",
        "Your flight reported a standard error of 6.101 for t2. The true one, for ten random "
        "cells, is 112. **How can an unbiased variance estimate be so far out?**",
        {
            "The formula does not hold for adaptive samples": (
                "It does. The network means are a simple random sample from the leveled population."
            ),
            "It should have used the final size in place of n": (
                "Only the ten initial cells were drawn. A larger n would shrink the SE further."
            ),
            "It is right only on average, and this sample missed the big flock": (
                "Nothing in the sample hints at the flock. The surveys that hit it report huge "
                "variances, and make up the average. So the lowest estimates look the most precise."
            ),
        },
        answer="It is right only",
    ),
    course.Prediction(
        "coverage",
        "A thousand crews each draw ten cells at random, and report t2 ± 1.96 SE. **What "
        "percentage of their “95%” intervals will hold the true mean?**",
        answer=30.5,
        unit="%",
        outcome="""
            About 30.5% of the intervals hold the truth, and nearly all the rest are too low. In
            30.3% of surveys the crew sees no ducks at all, and reports “0, give or take 0.”

            The 1.96 comes from the bell curve, and this sampling distribution is nothing like a
            bell. For t3, the interval holds the truth exactly when the big flock is hit. So its
            coverage is simply that network's π, 30.6%.
            """,
    ),
    course.Choice(
        "log-interval",
        "With ten initial cells, **what does the log interval cure?**",
        {
            "The negative lower limits, but not the coverage": (
                "Coverage stays at 30.6% for t3. For t2 it even falls, to 26.4%, because surveys "
                "that hit the flock more than once are now too high. No reshaping helps a survey "
                "that never saw the flock."
            ),
            "The coverage, but not the negative lower limits": (
                "Can dividing a positive estimate by c make it negative? Then look at the table."
            ),
            "Both of them": "Compare normal and log under “holds the truth.”",
            "Neither of them": "Coverage is no better, true. But look at the lines' lower ends.",
        },
        answer="The negative",
        hints=["Set Interval to log, under the plot. The table has a row for each shape."],
    ),
    course.Prediction(
        "enough",
        "**How many initial cells**, out of 200, does it take for the interval around t3 to reach "
        "95% coverage?",
        ["About 20", "About 30, as the usual rule of thumb says", "About 70", "Nearly all 200"],
        answer="About 70",
        outcome="""
            It takes 69, and the crew then observes 98 cells on average: half the region. That is
            the first n with a 95% chance of hitting the flock. The rule of thumb knows nothing of
            flocks, and 30 cells give only 68.5%.

            For t2, more is not always better. At n = 80 its coverage drops to 84.5%: a survey that
            hits the flock just once now estimates too low, and its interval falls short. Here the
            log interval's longer upper arm does help, and gives 95.7%. At n = 100 it does worse
            than the usual one again.
            """,
    ),
    course.Text(
        "manager",
        "Suppose your survey were all you had, and you did not know the truth. Write two or three "
        "sentences for the manager: give your estimate, and say how far to trust it.",
        solution="""
            If you found few ducks or none, give the estimate and add: “With ten cells we could
            easily have missed a large flock, and our standard error does not allow for that. The
            truth may be many times higher.”

            If you hit the flock: “We counted at least 13,753 teal. The estimate is much higher,
            since it allows for similar flocks that we may have missed. It rests on one find, so
            it is very uncertain.”
            """,
    ),
)
