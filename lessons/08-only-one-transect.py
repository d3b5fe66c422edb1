"""Only one transect."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "say what one strip can tell you about its own error;",
    "work out the split and paired variance estimates, and judge how far to trust them;",
    "weigh up a design that adds single cells to the strip, and choose their weight.",
)


def split(rng: np.random.Generator) -> course.Problem:
    row, column, crossed = int(rng.integers(3)), int(rng.integers(1, 5)), int(rng.integers(2, 4))
    counts = np.zeros((5, 6))
    counts[row] = rng.integers(0, 4, 6)
    counts[row : row + crossed, column] = rng.integers(8, 20, crossed)
    counts[row + 1, column + 1] = rng.integers(8, 20)
    design = acs.PrimaryUnits(acs.strips("horizontal"), n=1, threshold=5)
    sample = design.sample(acs.Population(counts), [(row, 0)])
    answer, (network,) = sample.estimate("HH", variance="split").var_mean, sample.networks

    def halves(value: float) -> np.ndarray:
        return np.where(np.arange(6) == column, value, counts[row]).reshape(2, 3).mean(axis=1)

    def using(value: float) -> float:
        return 0.8 * float(halves(value).var(ddof=1)) / 2

    share = network.total / crossed
    left, right = map(number, halves(share))
    return course.Problem(
        "A crew flew one of these 5 strips, and searched around any cell with 5 ducks or more. "
        "Split the strip into its left and right halves. **What is the split variance estimate "
        "for HH's mean?** Give three significant digits.",
        answer,
        unit="(ducks per cell)²",
        figure=course.picture(sample),
        mistakes={
            using(counts[row, column]): "You used the cell's own count. Use the network's share.",
            using(network.total): "Share the network's total among the strips that cross it.",
            using(network.total / network.size): "Divide the network by its strips, not its cells.",
            answer / 0.8: "You left out the factor 1 − 1/N, with N = 5 strips.",
            answer / 0.8 * 5 / 6: "N is the number of strips, 5, not the cells in one.",
            2 * answer: "Divide s² by the number of groups, p = 2.",
            answer / 2: "For two values, s² is half their squared difference: divide by p − 1.",
            answer**0.5: "That is the standard error. Give its square.",
        },
        hints=[
            "Replace the network's cell by its share: its total ÷ the strips that cross it.",
            "Find the mean of each half. Their s² is half the square of their difference.",
        ],
        solution=course.worked(
            (
                f"The network is crossed by {crossed} strips, so its cell in this one is worth",
                f"{number(network.total)} / {crossed} = {number(share)}.",
            ),
            (
                f"The halves then have means {left} and {right}, so",
                f"s² = ({left} − {right})² / 2 = {number(answer / 0.4)}.",
            ),
            (
                "With 5 strips and 2 groups, the variance estimate is",
                f"(1 − 1/5) × {number(answer / 0.4)} / 2 = {number(answer)}.",
            ),
        ),
    )


QUESTIONS = (
    course.Prediction(
        "error-bar",
        "Row 4 gave you 13 counts. **Can a survey like this give an unbiased estimate of HH's "
        "variance?**",
        [
            "Yes, from the spread of the 4 cells in the strip",
            "Yes, from the spread of all 13 cells",
            "No, whatever the formula",
        ],
        answer="No",
        outcome="""
            The six rows give estimates from 0.25 to 5.917, with a variance of 5.014. That variance
            comes from the differences **between** strips, and you drew only one. The usual s²
            divides by n − 1, which is 0.

            No cleverer formula will do. Suppose you flew row 1, and saw 0, 0, 1, 0. Perhaps all six
            rows are just like it. Then the true variance is 0, and an unbiased formula has to
            answer 0 to those counts. The same goes for any row of small counts. So in a marsh made
            of such rows it would always say 0, however much the rows differ.

            **One draw gives an estimate, but no unbiased variance estimate.**
            """,
    ),
    course.Choice(
        "zero",
        "For row 3, the split recipe gives a standard error of 0. What does that tell you?",
        {
            "This estimate is exactly right": "It is 4.917, and the true mean is 3.333.",
            "The two halves of this strip agree": (
                "And nothing more. Both halves touch the same network, so they divide its share "
                "equally. The estimate, 4.917, still misses the true 3.333."
            ),
            "Every strip would give the same estimate": (
                "Try row 1. The recipe never looks at any strip but yours."
            ),
        },
        answer="The two halves",
    ),
    course.Prediction(
        "safe-side",
        "Over the small marsh's six rows, the paired estimate averages 8.017, where the true "
        "variance is 5.014. **Over the teal's ten rows, what will it average?**",
        ["Too much again", "About the true variance", "Far too little"],
        answer="Far too little",
        outcome="""
            | average, as a share of the true variance | small marsh | teal |
            |---|--:|--:|
            | split | 108% | 130% |
            | paired | 160% | 27% |

            On the teal, the paired estimate averages only 27% of the true variance. In row 5, the
            big flock's two cells fall in one pair. They divide its share equally, and cancel. The
            interval runs from 229 to 230, and the truth is 70.61.

            Split happens to run high in both marshes, but it has no guarantee either. If counts
            changed only from row to row, it would always report 0. **Both recipes are biased**, and
            your one strip cannot tell you which way.
            """,
    ),
    course.Prediction(
        "price",
        "On the teal, one row alone gives HH an SD of 104 ducks per cell. Now **add one extra "
        "cell**, and use Raj's estimator. What happens to the SD?",
        ["It falls a little", "It stays about the same", "It grows by almost half"],
        answer="It grows",
        outcome="""
            More data, and a worse estimate: the SD grows to 152. **Raj's estimator gives the whole
            strip the weight of one cell.** When that cell lands in the big flock, it speaks for
            some 180 cells, and the estimate leaps to about 900. It takes five extra cells to get
            back to where the strip alone was, and ten bring the SD down to 75. The fault is in the
            weights, and the next section mends it.

            Nor does an unbiased variance estimate make a good interval. With one extra cell, the
            “95%” interval holds the truth in 33% of samples with the multiplier 1.96, and in 34%
            with Student's 12.7. Most samples miss the flock.

            With more fuel there is a choice. Each of these counts about 54 cells on average, and
            has an unbiased variance estimate. A row is cheaper to fly than scattered cells, though.

            | survey | SD |
            |---|--:|
            | random cells, with no search | 79 |
            | two rows, with HH | 70 |
            | two rows, with HT | 64 |
            | a row and 14 cells, removing clusters | about 61 |
            """,
    ),
    course.Exercise("split", split),
    course.Text(
        "report",
        "The crew has already flown its one strip, and asks you what to write in the box labeled "
        "“standard error.” Advise them in two or three sentences, and suggest next year's plan.",
        solution="""
            Give the estimate, and say that one strip allows no unbiased variance estimate. If you
            quote a split or paired standard error, name the recipe and the groups, and warn that it
            may be far too small or too large. Next year, draw at least two strips (shorter ones, if
            need be), or add a good number of random single cells.
            """,
    ),
)
