"""Off the grid: streams, hexagons and contacts."""

from itertools import combinations, pairwise

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 25
OBJECTIVES = (
    "grow a sample along a stream, and on hexagons;",
    "find the networks when links lead only one way, and estimate from them;",
    "test an average on every possible draw, and say which cells it may use.",
)
RING = ((0, 2), (0, 4), (2, 6), (4, 4), (4, 2), (2, 0))


def own_network(rng: np.random.Generator) -> course.Problem:
    turn, way, size = int(rng.integers(6)), int(rng.choice([1, -1])), int(rng.integers(2, 4))
    people = [RING[(turn + way * i) % 6] for i in range(6)]
    own, beyond, nobody, before = people[:size], people[size:4], people[4], people[5]
    # Round the ring: on to more keepers, and back only through one who has no bees.
    pairs = [*pairwise([*people, people[0]]), (own[-1], own[0]), (beyond[-1], beyond[0])]
    means = [0.0, 0.0]
    while min(abs(a - b) for a, b in combinations(means, 2)) < 0.2:
        hives = {person: int(rng.integers(1, 13)) for person in people} | {nobody: 0}
        groups = own, own + beyond, [*own, *beyond, nobody], [*own, *beyond, before]
        means = [sum(hives[person] for person in group) / len(group) for group in groups]
    rows = [[hives.get((row, column), np.nan) for column in range(7)] for row in range(5)]
    village, draw = acs.Population(rows, inside=np.isfinite(rows)), own[int(rng.integers(size))]
    arrows = acs.links(pairs, one_way=True)
    return course.Problem(
        f"Numbers are hives, and an arrow points to someone who is named. The person at {draw} is "
        "drawn. **What is $w$, the mean of her network?** Give three significant digits.",
        means[0],
        unit="hives",
        figure=course.picture(village, initial=[draw], neighborhood=arrows),
        mistakes={
            means[1]: "That is every keeper whom the search reaches. Which of them lead back?",
            means[2]: "That is everyone who is visited. Keep only the keepers who lead back.",
            means[3]: f"A person with no hives is not asked, so the search stops at {nobody}.",
        },
        hints=[
            "Follow the arrows from the draw, and stop at anyone who has no hives.",
            "Of the keepers whom you reached, keep those from whom arrows lead back to the draw.",
        ],
        solution=course.worked(
            f"Only {' and '.join(map(str, sorted(own)))} lead to each other, so w = "
            f"({' + '.join(str(hives[person]) for person in sorted(own))}) / {size} = "
            f"{number(means[0])}.",
            course.picture(acs.SimpleRandom(1, neighborhood=arrows).sample(village, [draw])),
        ),
    )


THREE = acs.Population([[0, 0, 0, 0, 0], [0, 2, 5, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 0, 0]])

QUESTIONS = (
    course.Number(
        "six-sides",
        "Three hexagons hold orchids, and one of them is drawn. **How many edge cells** will the "
        "crew visit?",
        9,
        unit="cells",
        figure=course.picture(THREE, neighborhood="hex"),
        mistakes={
            18: "Each has six neighbors, but some of those hold orchids, and some are shared.",
            12: "That is the whole cluster, or else you counted the shared neighbors twice.",
            7: "That would be right on squares. A hexagon has six neighbors.",
        },
        hints=["Walk once around the three, counting each empty hexagon that touches them."],
        solution="Each has four empty neighbors. Three of those are shared, so 12 − 3 = 9.",
    ),
    course.Prediction(
        "all-reached",
        "Small keepers tend to name big ones, and big ones name each other. A student treats all "
        "the keepers whom one draw reaches as its network, and averages their hives. **Over all "
        "draws, her estimate of the mean will be:**",
        ["Too low", "Right on average, as with any network", "Too high"],
        answer="Too high",
        outcome="""
            In this village it averages 4.44 hives a person, and the truth is 3. The largest
            keeper's 12 hives enter the averages of 5 draws, and are counted 1.83 times in all.
            The 3 hives at (0, 2) enter only their owner's, and are counted 0.33 times.

            Averaging is fair only if those who share a count also share in each other's. Then
            **every hive is counted exactly once**. Had the big keepers named the small ones, the
            estimate would have been too low.
            """,
    ),
    course.Exercise("own-network", own_network),
    course.Prediction(
        "downstream",
        "The crew draws 8 stretches, and searches downstream from every find. **How will HT "
        "compare with $t_1$**, the plain mean of the 8 draws?",
        [
            "HT will be more precise, since the crew counts more crayfish",
            "HT will be biased, since the search misses what lies upstream",
            "They will be equal in every sample",
        ],
        answer="They will be equal",
        outcome="""
            Water never leads back, so every network is a single cell. HT and HH are unbiased, but
            both are just $t_1$. **The whole search is wasted** on the estimate.

            The crew visits 10.2 cells on average, for a standard deviation of 1.15. A plain random
            sample of 10 cells has 1.01. Searching both ways from 6 draws also takes 10.2 cells,
            and there HT has 0.89.
            """,
    ),
    course.Choice(
        "any-links",
        "You are planning the real survey of beekeepers. **Which way of asking would spoil the "
        "estimate?**",
        {
            "Each keeper names her two nearest beekeeping friends": (
                "Those links may lead one way, but they are the same whoever is drawn. The sample "
                "shows which of them lead back."
            ),
            "Each keeper names two friends whom we have not yet visited": (
                "Her answer now depends on where the search began, so the same keeper would be in "
                "different networks in different samples. There is no fixed m."
            ),
            "Each keeper names everyone in her beekeeping club": (
                "Those links lead both ways, and the keepers of a club form one network."
            ),
        },
        answer="Each keeper names two friends whom",
    ),
)
