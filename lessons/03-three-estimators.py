"""Three honest estimators."""

from math import comb

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "work out the Hansen–Hurwitz and Horvitz–Thompson estimates by hand;",
    "say what each does with a network that is hit twice;",
    "explain how edge cells enter the estimates, and why.",
)


def fringed(rng: np.random.Generator, draw_an_edge: bool) -> acs.Sample:
    """Two draws in one network and one in another, with plants in three of their edge cells."""
    bare, (large, small) = course.patchy(rng, [int(rng.integers(3, 6)), 2], counts=(5, 20))
    cells = course.pick(rng, large, 2) + course.pick(rng, small)
    fringe = course.pick(rng, acs.SimpleRandom(n=3).sample(bare, cells).edge, 3)
    counts = bare.counts.copy()
    counts[tuple(np.transpose(fringe))] = rng.integers(2, 5, len(fringe))
    if draw_an_edge:
        cells.append(fringe[0])
    return acs.SimpleRandom(n=len(cells), threshold=5).sample(acs.Population(counts), cells)


def hh_mean(rng: np.random.Generator) -> course.Problem:
    sample = fringed(rng, draw_an_edge=True)
    (first, second), counts = sample.networks, sample.seen.counts
    a, b, drawn = first.total / first.size, second.total / second.size, counts[sample.cells[-1]]
    answer, edges = sample.estimate("HH").mean, counts[sample.edge].sum()
    return course.Problem(
        "A crew drew 4 of these 40 cells, and searched around every cell with 5 plants or more. "
        "**What is t2, the HH estimate of the mean per cell?** Give three significant digits.",
        answer,
        unit="plants per cell",
        figure=course.picture(sample),
        mistakes={
            (a + b + drawn) / 4: "Two draws fell in network A, so its mean counts twice.",
            (a + b + drawn) / 3: "Average over the four draws. Network A counts once for each.",
            (2 * a + b) / 4: f"The cell with {number(drawn)} plants was drawn, so it counts.",
            answer + edges / 4: "You counted edge cells that were not drawn. Leave them out.",
            (2 * first.total + second.total + drawn) / 4: "Use each network's mean, not its total.",
            sample.estimate("t1").mean: "That is t1. Replace each count by its network's mean.",
            40 * answer: "That is the total for all 40 cells. Give the mean per cell.",
        },
        hints=[
            "Each of the four framed cells gives one value, w: the mean of its network.",
            "A drawn cell with fewer than 5 plants is a network by itself.",
        ],
        solution=course.worked(
            ("Network A was hit twice:", f"w = {number(first.total)}/{first.size} = {number(a)}."),
            ("Network B was hit once:", f"w = {number(second.total)}/{second.size} = {number(b)}."),
            (
                "The fourth draw fails the condition, and keeps its own count. So",
                f"t2 = ({number(a)} + {number(a)} + {number(b)} + {number(drawn)}) / 4 "
                f"= {number(answer)}.",
            ),
        ),
    )


def ht_total(rng: np.random.Generator) -> course.Problem:
    sample = fringed(rng, draw_an_edge=False)
    answer, edges = sample.estimate("HT").total, sample.seen.counts[sample.edge].sum()
    chances = {each: 1 - comb(40 - each.size, 3) / comb(40, 3) for each in sample.networks}
    terms = [each.total / chance for each, chance in chances.items()]
    written = [f"{number(each.total)}/{number(chance)}" for each, chance in chances.items()]
    return course.Problem(
        "This crew drew 3 of the 40 cells, again with a threshold of 5. **What is the HT estimate "
        "of the total number of plants?** Give three significant digits.",
        answer,
        unit="plants",
        figure=course.picture(sample),
        mistakes={
            answer + terms[0]: "You counted network A twice. HT counts it once, however often hit.",
            answer / 40: "That is t3, the mean per cell. Give the total for all 40 cells.",
            answer + edges * 40 / 3: "You counted edge cells that were not drawn. Leave them out.",
            sample.estimate("HH").total: "That is HH. Divide each network's total by its π.",
            sum(each.total / (3 * each.size / 40) for each in sample.networks): (
                "3m/40 is the expected *number* of hits. You need the chance of at least one."
            ),
            sum(each.total for each in sample.networks): "Now divide each total by its π.",
        },
        hints=[
            "For each network, find its total y* and its number of cells m, without edge cells.",
            "Three draws all miss a network of 6 cells with chance (34/40)(33/39)(32/38). "
            "Its π is 1 minus that.",
        ],
        solution=course.worked(
            *(
                (
                    f"Network {each.name} has {each.size} cells, so it is hit with chance",
                    f"π = 1 − ({40 - each.size}/40)({39 - each.size}/39)"
                    f"({38 - each.size}/38) = {number(chance)}.",
                )
                for each, chance in chances.items()
            ),
            (
                "Each network counts once, and no edge cell was drawn. The estimated total is",
                f"{' + '.join(written)} = {number(answer)}.",
            ),
        ),
    )


QUESTIONS = (
    course.Choice(
        "hit-twice",
        "Suppose the draw at (4, 16) had fallen on an empty cell, so that network A was "
        "hit once and not twice. **Which of t2 and t3 would change?**",
        {
            "Both of them": "Look at the working for t3. How often is A added to the total?",
            "Only t2": (
                "t2 has one term for each *draw*, and would fall from 7.938 to 5.062. t3 has one "
                "for each *network*, and stays at 5.255. A second hit tells it nothing new."
            ),
            "Only t3": "π depends on the network's size and on n, not on how often it was hit.",
            "Neither of them": "Look at the working for t2. How often is A added to the total?",
        },
        answer="Only t2",
        hints=["Try it: click (4, 16) to take it back, and then click (11, 15)."],
    ),
    course.Prediction(
        "spread",
        "All three estimators are right on average. **How will their spreads compare**, over all "
        "samples of ten initial cells?",
        [
            "All three will be about the same",
            "t1 will vary least, since it is the simplest",
            "t2 and t3 will be alike, and vary less than t1",
            "t3 will vary far less than either of the others",
        ],
        answer="t2 and t3",
        outcome="""
            All three average exactly 0.815, the truth. Their standard deviations are 1.23 for t1,
            0.833 for t2 and 0.786 for t3. Leveling removes the luck of landing on 38 plants or on
            one, so t2 never varies more than t1. t3 also removes the luck of hitting a network
            twice. None of them can help the 40% of surveys that find nothing.

            So if you search, use t2 or t3. But **that does not show that searching pays**. They
            use 27.6 cells on average, and t1 uses 10. A plain random sample of 27.6 cells has a
            standard deviation of 0.725, and beats them all. Lesson 11 asks when the search wins.
            """,
    ),
    course.Prediction(
        "edges",
        "A survey hits the patch at the top right. Its network holds 105 plants, and the search "
        "finds 8 more in the edge cells. **What do those 8 plants do to t2 and t3?**",
        [
            "They raise both, like any other plants",
            "They raise both, but with a smaller weight",
            "They raise t3 only",
            "Nothing at all",
        ],
        answer="Nothing",
        outcome="""
            With (11, 11), t2 is (105/5 + 0)/2 = 10.5, and t3 is 10.55. The 8 plants are nowhere in
            the working. With (3, 16) drawn, t2 rises to (105/5 + 3)/2 = 12, and t3 to 12.05.

            **An edge cell counts only when it is drawn.** It then counts as a network of one cell.
            With 2 draws among 400 cells, that happens in one survey in 200, and its plants are
            multiplied by 200. So on average they get their due, and no bias comes of it.
            """,
    ),
    course.Prediction(
        "edge-chance",
        "The crew knows the design, and sees only the sample above. **Can they work out the "
        "chance that a survey like theirs observes the cell with 3 plants?**",
        [
            "Yes: it is 1 in 21, as for any cell",
            "Yes: it is 3 in 21, for the cell itself and the network's two",
            "No: the sample does not say enough",
        ],
        answer="No",
        outcome="""
            In the first garden, 3 of the 21 starts lead to that cell. In the second, 7 do, because
            it also borders a network of four cells. The search stopped at the 3, so the crew never
            looked behind it, and cannot tell which garden they are in.

            Two chances are the same in both: 2 in 21 that the crew's network is hit, and 1 in
            21 that the 3 is *drawn*. t2 and t3 use only chances like these, which the crew knows.
            """,
    ),
    course.Exercise("hh-mean", hh_mean),
    course.Exercise("ht-total", ht_total),
    course.Text(
        "wasted",
        "A crew member says, “Edge cells are a waste of time. Let's skip them.” "
        "Reply in two or three sentences.",
        solution="""
            We do not know that a cell is an edge cell until we have counted it. The edge cells
            prove where a network ends, and so give us its size and its total, which t2 and t3 both
            need. Lesson 7 finds a use for their counts as well.
            """,
    ),
)
