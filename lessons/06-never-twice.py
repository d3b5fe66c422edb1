"""Never twice."""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "draw a sample that never hits a network, or a cluster, twice;",
    "work out Raj's and Murthy's estimates by hand;",
    "judge how much is gained by never repeating a find.",
)


def raj(rng: np.random.Generator) -> course.Problem:
    sizes = rng.permutation([2, 3, 4])[:2].tolist()
    population, patches = course.patchy(rng, sizes, counts=(2, 12))
    (first,), (last,) = (course.pick(rng, patch) for patch in patches)
    seen = acs.WithoutReplacement(2).sample(population, [first, last]).observed
    (empty,) = course.pick(rng, ~seen)
    sample = acs.WithoutReplacement(3).sample(population, [first, empty, last])
    a, b = sample.networks
    z1, w = 40 * a.total / a.size, b.total / b.size
    left = 40 - a.size - 1
    cluster = acs.WithoutReplacement(1).sample(population, [first]).size
    answer = sample.estimate("Raj").total
    return course.Problem(
        f"A crew drew {first}, then {empty}, then {last} from these 40 cells. They searched around "
        "every duck, and each draw removed its **network**. "
        "**What is Raj's estimate of the total?** Give three significant digits.",
        answer,
        unit="ducks",
        figure=course.picture(sample),
        mistakes={
            (z1 + 40 * w) / 3: "That is HH's formula. Add what was removed, and scale up the rest.",
            (z1 + left * w) / 3: "Each z includes the ducks that earlier draws removed.",
            (z1 + a.total + left * w) / 3: "The empty draw's z is not 0: network A is known.",
            (z1 + 2 * a.total + 38 * w) / 3: "The first draw removed all of A, not just one cell.",
            (z1 + 2 * a.total + 40 * w) / 3: "Scale w up to the cells that are left, not all 40.",
            (z1 + 2 * a.total + (left + 1) * w) / 3: "The empty cell was removed too.",
            (z1 + 2 * a.total + (39 - cluster) * w) / 3: "Edge cells stay in the hat here.",
            answer / 40: "That is the mean per cell. Give the total.",
            3 * answer: "That is the sum of the three z values. Take their average.",
        },
        hints=[
            "Work out one z for each draw: ducks removed + cells left × the new network's mean.",
            f"The first is 0 + 40 × {number(a.total)}/{a.size}. Then {40 - a.size} cells are left.",
        ],
        solution=course.worked(
            (
                "The first draw finds network A, with nothing removed yet:",
                f"z₁ = 0 + 40 × {number(a.total)}/{a.size} = {number(z1)}.",
            ),
            (
                "The second finds nothing, but A is now known:",
                f"z₂ = {number(a.total)} + {left + 1} × 0 = {number(a.total)}.",
            ),
            (
                "The third finds B, with A and the empty cell gone:",
                f"z₃ = {number(a.total)} + {left} × {number(b.total)}/{b.size} "
                f"= {number(a.total + left * w)}.",
            ),
            ("Raj's estimate is their average:", f"(z₁ + z₂ + z₃) / 3 = {number(answer)}."),
        ),
    )


QUESTIONS = (
    course.Prediction(
        "order",
        "Another crew draws the same two cells, but gets **the 2 first and the 5 second**. They "
        "observe exactly the cells that you did. How does their Raj estimate compare with yours?",
        ["It is lower", "It is the same", "It is higher"],
        answer="It is lower",
        outcome="""
            They get z₁ = 12 × 2 = 24 and z₂ = 2 + 11 × 7.5 = 84.5. That makes a total of 54.25, or
            4.521 per cell, against your 5.208.

            Same cells, same ducks, different answer. **Raj's estimate depends on the order of the
            draws.** An early draw speaks for more cells than a late one, so the rich network counts
            for less when it comes second.
            """,
    ),
    course.Number(
        "murthy",
        """
        The order was an accident, and says nothing about ducks. Murthy's estimator averages it
        away. But the two orders are not equally likely: the 5 takes two cells out of the hat,
        and the 2 only one.

        | order | chance | Raj's total |
        |---|--:|--:|
        | the 5, then the 2 | 1/12 × 1/10 | 62.5 |
        | the 2, then the 5 | 1/12 × 1/11 | 54.25 |

        **What is Murthy's estimate of the total?** Give two decimal places.
        """,
        58.5714,
        unit="ducks",
        tolerance=0.03,
        mistakes={
            58.375: "That is the plain average. Give the likelier order more weight.",
            58.1786: "Your weights are swapped: 1/120 is the larger chance.",
            0.9318: "Now divide by the sum of the two chances.",
            4.881: "That is the mean per cell. Give the total.",
        },
        hints=[
            "The chances are 1/120 and 1/132. What share of their sum does each make up?",
            "The weights are 11/21 and 10/21.",
        ],
        solution=course.worked(
            ("The chances are in the ratio 11 to 10, so", "(11 × 62.5 + 10 × 54.25) / 21 = 58.57."),
            "That is 4.881 per cell, and **both crews now report the same number**.",
        ),
    ),
    course.Prediction(
        "all-orders",
        "Now make **four draws** in the pond, whose true mean is 2.25. "
        "Over all possible samples, how do Raj's and Murthy's estimators compare?",
        [
            "Raj's is biased, and Murthy's corrects the bias",
            "Both are unbiased, and they vary equally",
            "Both are unbiased, and Murthy's varies less",
        ],
        answer="Both are unbiased, and Murthy's",
        outcome="""
            Both average exactly 2.25. Whatever has been removed, the next draw is a fair draw from
            the rest. So every z is unbiased, and their average is too.

            The order adds no bias, only noise. Averaging it away brings the SD down from 1.07 for
            Raj to 1.00 for Murthy. **Murthy's variance is never the larger.**

            That ranks two estimators, and not the design. The crew counts 7.6 cells on average, and
            in so small a pond as many random cells would beat both, with an SD of 0.65.
            """,
    ),
    course.Prediction(
        "clusters",
        "Each draw now removes its **cluster**. A crew draws the 2 at (1, 0), and then the 5 at "
        "(0, 0). Raj's estimate for these draws is unchanged. What is Murthy's?",
        ["The same as when networks were removed", "The same as Raj's", "There is none"],
        answer="The same as Raj's",
        outcome="""
            Murthy's estimate drops from 4.881 to 4.521. The 2 is an edge cell of the 5's network.
            Had the 5 come first, it would have taken the 2 out of the hat.

            **With clusters, some orders cannot occur**, and they get no weight. Here only one order
            is left, so there is nothing to average.
            """,
    ),
    course.Prediction(
        "payoff",
        "With an ordinary start of 10 cells, HH estimates the mean with an SD of 111.5 ducks. "
        "**What happens to the SD** if we make 10 draws, never hit a network twice, and use Raj?",
        ["It grows", "It falls by less than a tenth", "It falls by about half"],
        answer="It falls by less",
        outcome="""
            Worked out exactly, Raj's SD is 104.1, about 7% below HH's. Murthy's estimates bunch
            into two tight heaps, but those lie so far apart that its SD is nearly the same.
            Removing clusters hardly changes it either.

            Why so modest? Nearly all the ducks are in one flock of 7 cells. Only 4% of ordinary
            samples hit it more than once, while 69% miss it altogether, and crossing it off cannot
            help a crew that never finds it. Besides, HT already counts each network once: with the
            ordinary start, its SD is 103.6. The race is fair, for both designs count about 21 cells
            on average. With no search, that effort gives an SD of 140.
            """,
    ),
    course.Exercise("raj", raj),
    course.Text(
        "field-sheet",
        "A crew sampled without replacement of networks. They hand you all their counts and the "
        "list of drawn cells, but someone has sorted it from the largest count to the smallest. "
        "Which estimator can you still use, and what would go wrong with the other?",
        solution="""
            Murthy's, which needs only the set of draws. Raj's needs the order in which they really
            came. The sorted list always puts the rich finds first, where they speak for the most
            cells, so Raj's formula would come out too high on average.
            """,
    ),
)
