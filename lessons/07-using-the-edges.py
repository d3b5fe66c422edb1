"""Using the edges."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "list the initial samples that lead to the same final sample, and average over them;",
    "say what this does for HH and for HT;",
    "make sense of a negative variance estimate.",
)


def average_hh(rng: np.random.Generator) -> course.Problem:
    size, first = int(rng.integers(2, 4)), int(rng.integers(1, 6))
    patch, edges = rng.integers(5, 30, size), rng.permutation([1, 2, 3, 4])[:2]
    counts = np.zeros((1, 10))
    counts[0, first - 1 : first + size + 1] = [edges[0], *patch, edges[1]]
    other = int(rng.choice([first - 1, first + 1, first + size]))
    design = acs.SimpleRandom(n=2, threshold=5)
    sample = design.sample(acs.Population(counts), [(0, first), (0, other)])
    answer, w = sample.estimate("HH-RB").mean, float(patch.mean())
    inside, (left, right) = size * (size - 1) // 2, (w + edges) / 2
    starts = inside + 2 * size
    return course.Problem(
        "A crew drew 2 of these 10 cells, and searched next door to any cell with 5 plants or "
        "more. **What is their HH-RB estimate of the mean?** Give three significant digits.",
        answer,
        unit="plants per cell",
        figure=course.picture(sample),
        mistakes={
            sample.estimate("HH").mean: "That is HH for this start. Average over all the starts.",
            sample.estimate("naive").mean: (
                "That is the mean of all the cells seen. It lets in a start on both edge cells, "
                "which would never have found the network."
            ),
            (left + right) / 2: "Both draws could also have fallen inside the network.",
            (w + left + right) / 3: "Count every start: each edge cell has several partners.",
            w * (inside + size) / starts: "An edge cell that is drawn counts with its own plants.",
            10 * answer: "That is the total. Give the mean per cell.",
        },
        hints=[
            "List the pairs of observed cells that include at least one cell of the network.",
            f"There are {starts}. For each, HH averages two values: {number(w)} for a cell of the "
            "network, and its own count for an edge cell.",
        ],
        solution=course.worked(
            f"""
            The network's mean is {number(w)}, and {starts} starts give this final sample.

            | start | how many | HH |
            |---|--:|--:|
            | both in the network | {inside} | {number(w)} |
            | the network and the {edges[0]} | {size} | {number(left)} |
            | the network and the {edges[1]} | {size} | {number(right)} |
            """,
            (
                "HH-RB is their average:",
                f"({inside} × {number(w)} + {size} × {number(left)} + {size} × {number(right)}) "
                f"/ {starts} = {number(answer)}.",
            ),
        ),
    )


QUESTIONS = (
    course.Prediction(
        "same-data",
        "Suppose that every crew reports HH-RB in place of HH. No one counts another cell. "
        "**Over all ten samples, how does HH-RB compare with HH?**",
        [
            "It is no better and no worse, since the data are the same",
            "It is still unbiased, and varies less",
            "It varies less, but it is biased",
        ],
        answer="It is still",
        outcome="""
            Only the last three rows change. They are replaced by their own average, so the column
            still averages 202.6. But the spread among those three is gone, and the variance falls
            from 22,862 to 18,645. That is 18% less, from the same data.

            This is the **Rao–Blackwell theorem**: such averaging keeps an estimator unbiased, and
            can never raise its variance. Murthy's estimator did the same with orders. It is a
            promise about all samples together, not about yours: the first crew's 253.5 was nearer
            the truth than its new 337.3.
            """,
    ),
    course.Number(
        "starts",
        "A crew drew 2 cells in a large meadow. Their final sample is a single cluster: a network "
        "of 3 cells and its 7 edge cells. **How many starts give exactly this final sample?** "
        "Count the crew's own, and ignore the order of the draws.",
        24,
        unit="starts",
        mistakes={
            45: "That is every pair of the 10 cells. Would two edge cells have found the network?",
            21: "Those have one draw in the network and one on its edge. Both could be inside.",
            3: "Those have both draws in the network. One of them could be on an edge cell.",
            27: "You counted each pair inside the network twice.",
            48: "You counted both orders of each pair.",
        },
        hints=[
            "At least one draw must be in the network. Where can the other be?",
            "Count the pairs inside the network, then those with one cell inside and one edge.",
        ],
        solution="""
            There are 3 pairs inside the network, and 3 × 7 = 21 with an edge cell: 24 in all.
            Every edge cell is drawn in some of them, so every edge cell enters the average.
            """,
    ),
    course.Choice(
        "edge-count",
        "Back on the line, a crew starts with the 10 and the 1,000. Later they find a slip on "
        "their sheet: **the edge cell held 4 plants, not 2.** Which of their estimates change?",
        {
            "Neither, since edge cells do not count": (
                "HH ignores it. But HH-RB averages over other starts too. Is it drawn in those?"
            ),
            "Both HH and HH-RB": "This crew did not draw the edge cell. Does HH use it?",
            "Only HH-RB": (
                "HH stays at 505. The edge cell is drawn in two of the three starts, so HH-RB "
                "moves from 337.3 to 338. At last its count is put to use."
            ),
        },
        answer="Only",
    ),
    course.Prediction(
        "gain",
        "We draw 40 initial cells. **Whose variance does the averaging cut by a tenth or more?**",
        ["Both HH's and HT's", "Only HH's", "Only HT's", "Neither's"],
        answer="Only HH's",
        outcome="""
            | variance removed | HH | HT |
            |---|--:|--:|
            | 40 initial cells | 18% | 0.4% |
            | 10 initial cells | 4% | 0.1% |

            With 40 cells, HH's SD falls from 0.515 to 0.468, and HT's only from 0.450 to 0.449.
            HH depends on *how often* each network was hit, which is an accident of the start. HT
            counts each network once, so its only accident is which edge cells were drawn, and
            those hold very few plants.

            So, despite this lesson's title, most of HH's gain comes from evening out repeat hits,
            not from the edge counts. And here plain HT still beats HH-RB. The 40 cells grow to 61
            on average, and with no search that effort gives an SD of 0.466. So the averaging only
            brings HH level with a conventional survey.
            """,
    ),
    course.Choice(
        "negative",
        "Your own survey gives a negative Rao–Blackwell variance estimate, and you have checked "
        "the arithmetic. What should your report say?",
        {
            "The estimate, and that this formula gives no standard error for this sample": (
                "The estimate itself is sound. You can add the standard error of the estimator "
                "before averaging, labeled as such: on average its variance errs on the high side."
            ),
            "The estimate, with a standard error of 0": (
                "That claims a perfect estimate. It is the variance *estimate* that has missed; "
                "the true variance is never negative."
            ),
            "That the estimator is biased for this population": (
                "Both the estimator and its variance estimate are unbiased. Being right on "
                "average does not stop one value from falling below zero."
            ),
            "Nothing yet: draw new samples until the variance is positive": (
                "Choosing among samples by their results changes the design, and can bias it."
            ),
        },
        answer="The estimate, and",
    ),
    course.Exercise("average-hh", average_hh),
    course.Text(
        "advice",
        "A surveyor plans to report HT. Her threshold was 1 plant. A friend urges her to use "
        "HT-RB, “so that the edge cells are not wasted.” What will she gain? And what "
        "if her threshold had been 50?",
        solution="""
            Nothing. At a threshold of 1 every edge cell is empty, so HT is the same for all the
            starts and equals HT-RB. At 50, an edge cell could hold up to 49 plants. Then it would
            matter which of them were drawn, and the averaging would have some noise to remove.
            """,
    ),
)
