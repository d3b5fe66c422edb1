"""Why the obvious average is wrong."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 25
OBJECTIVES = (
    "test an estimator for bias by listing every possible sample;",
    "explain why the average of an adaptive sample misleads;",
    "say whether a larger sample would cure it.",
)


def naive_mean(rng: np.random.Generator) -> course.Problem:
    population, (patch,) = course.patchy(rng, [int(rng.integers(3, 5))], counts=(4, 20))
    hit = course.pick(rng, patch)
    cluster = acs.SimpleRandom(n=1).sample(population, hit)
    sample = acs.SimpleRandom(n=4).sample(population, hit + course.pick(rng, ~cluster.observed, 3))
    naive, initial = sample.estimate("naive").mean, sample.estimate("t1").mean
    total, edge = sample.networks[0].total, int(sample.edge.sum())
    return course.Problem(
        "A crew drew 4 of these 40 cells at random, and searched around every plant. "
        "**What is the naive mean of their sample?** Give three significant digits.",
        naive,
        unit="plants per cell",
        figure=course.picture(sample),
        mistakes={
            total / 40: "You divided by all 40 cells. Average only those that were observed.",
            total / 4: "You divided by the 4 initial cells. Divide by all the observed cells.",
            total / len(patch): "That is the network's mean. The empty cells count too.",
            total / cluster.size: "That is the cluster's mean. Count the other initial cells too.",
            total / (sample.size - edge): "You left out the edge cells, but they were observed.",
            initial: "That is t1, the mean of the initial cells. The naive mean uses every cell.",
        },
        hints=[
            "Add up every count that you can see.",
            "Divide by the number of observed cells: initial, added and edge.",
        ],
        solution=course.worked(
            (
                f"The {sample.size} observed cells hold {number(total)} plants, which gives",
                f"{number(total)} / {sample.size} = {number(naive)}.",
            ),
            (
                "The four initial cells alone give the unbiased estimate",
                f"t1 = {number(4 * initial)} / 4 = {number(initial)}.",
            ),
        ),
    )


QUESTIONS = (
    course.Prediction(
        "ten-samples",
        "Suppose we take the naive mean of each of the ten samples, and **average the results**. "
        "How will that compare with the true mean?",
        ["Below the true mean", "Exactly equal to it", "Above the true mean"],
        answer="Above",
        outcome="""
            The values of t1 scatter widely, yet they average exactly the true mean. An estimator
            whose average over all samples is the truth is **unbiased**.

            The naive means average more, because the search keeps adding crowded cells. That is not
            bad luck, for we have listed every sample there is. The gap is the **bias**. Its size,
            and even its sign, depend on where the plants are: around a lone clump the search adds
            only empty cells, and the naive mean comes out too low.
            """,
    ),
    course.Number(
        "chances",
        "The most crowded cell of our first strip is (0, 4), at the far right. **In how many of "
        "the ten samples is it observed?** Count those that reach it by searching, too.",
        7,
        unit="samples",
        mistakes={
            4: "It is an *initial* cell in four samples. Which other cell leads the crew to it?",
            8: "One sample starts at both (0, 3) and (0, 4). Count it once.",
            9: "The middle cell fails the condition, so it leads nowhere.",
        },
        hints=[
            "The two cells on the right form one network.",
            "How many samples include (0, 3) or (0, 4), or both?",
        ],
        solution="""
            Seven, while the cell at the far left is observed in only four. The edge cell in the
            middle is observed in nine. **Cells have unequal chances of being seen**, and the naive
            mean treats them all alike.
            """,
    ),
    course.Prediction(
        "meadow",
        "The true mean is 0.815 plants per cell. Draw 10 initial cells at random, search, and take "
        "the naive mean. **What number will it average over all possible samples?**",
        answer=2.1047,
        unit="plants per cell",
        outcome="""
            The naive mean averages 2.1, about 2.6 times the truth. t1 averages exactly 0.815.

            Look at the shape, too. About 40% of samples find nothing and report 0. The rest land in
            a patch, search all of it, and fill up with crowded cells. No sample gives a naive
            mean *near* the truth.
            """,
    ),
    course.Prediction(
        "larger-sample",
        "Suppose you can afford **20 initial cells instead of 10**. "
        "What happens to the bias of the naive mean?",
        ["It all but disappears", "It falls by about half", "It stays the same", "It grows"],
        answer="It grows",
        outcome="""
            The average climbs from 2.1 to 2.55, since more crews now find a patch. The estimates
            also bunch more tightly, around the wrong value. Even with 100 initial cells, a quarter
            of the meadow, the naive mean averages 2.06.

            Nor is it always too high: with one initial cell it averages 0.39. The bias depends on
            the sample size and on patches that you have not seen, so no fixed
            correction removes it.
            """,
    ),
    course.Choice(
        "one-survey",
        "In one survey, the naive mean happens to land nearer the truth than t1 does. "
        "What does that show?",
        {
            "The naive mean is unbiased for this population": (
                "Bias is an average over *all* samples. Can one sample tell you that average?"
            ),
            "t1 is biased for this population": (
                "After a random start, t1 is always unbiased. It can still miss widely."
            ),
            "Nothing about bias, for either of them": (
                "Bias belongs to the method, over all its samples. Any one estimate can be lucky."
            ),
        },
        answer="Nothing",
    ),
    course.Exercise("naive-mean", naive_mean),
    course.Text(
        "colleague",
        "A colleague says, “We counted 50 cells, not just 10, so the average of all 50 must be "
        "the better estimate.” Reply in two or three sentences.",
        solution="""
            The extra 40 cells were not chosen at random: we went there because plants were next
            door. So crowded ground is overrepresented, and the plain average is biased. The extra
            counts do help, but only if we allow for how likely we were to see them.
            """,
    ),
)
