"""When does it pay?"""

import numpy as np

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 30
OBJECTIVES = (
    "say from a population's networks whether adaptive sampling is likely to pay;",
    "show how the threshold, neighborhood and cell size change the answer;",
    "tell a comparison at equal effort from one at equal cost.",
)


def gain_and_price(rng: np.random.Generator) -> course.Problem:
    patches, _ = course.patchy(rng, rng.integers(2, 5, 2).tolist(), shape=(10, 10), counts=(1, 4))
    counts, n = patches.counts.copy(), int(rng.choice([5, 10, 20]))
    counts.flat[counts.argmax()] = rng.integers(6, 40)
    (row,) = acs.study(acs.SimpleRandom(n), acs.Population(counts), estimators="HH", progress=False)
    size, share, answer = row["size"], row["within_share"], row["efficiency"]
    gain = 1 / (1 - share)
    return course.Problem(
        f"A survey draws n = {n} of N = 100 cells. Its expected final size is {size:.2f}, and the "
        f"within-network share is W = {share:.4f}. **What is the efficiency of HH?** "
        "Give three significant digits.",
        answer,
        tolerance=answer / 100,  # the prompt's numbers are rounded too
        mistakes={
            gain * n / size: "You left out the two terms 1/N. This sample is not a tiny fraction.",
            1 / answer: "That is upside down. The rival's variance goes on top.",
            answer / gain / share: "Divide by 1 − W, the share that HH is left with.",
            answer / gain: "That is the price alone. Multiply it by the gain, 1 / (1 − W).",
            gain: "That is the gain alone. The rival also gets more draws than HH does.",
        },
        hints=[
            "Work out the two factors apart. The gain is 1 / (1 − W).",
            f"The price is (1/{size:.2f} − 1/100) / (1/{n} − 1/100).",
        ],
        solution=course.worked(
            ("The gain is", f"1 / (1 − {share:.4f}) = {number(gain)}."),
            (
                "The price is",
                f"(1/{size:.2f} − 1/100) / (1/{n} − 1/100) = {number(answer / gain)}.",
            ),
            f"Their product is {number(answer, 3)}, so HH {'wins' if answer > 1 else 'loses'}.",
        ),
    )


QUESTIONS = (
    course.Prediction(
        "soho",
        "With 20 draws and a threshold of 1, an adaptive survey of Soho observes 137 cells on "
        "average. Its rival draws 137 cells at random. **Which estimates the toll better?**",
        [
            "The adaptive survey, with either HH or HT",
            "The adaptive survey with HT, but not with HH",
            "The conventional survey",
        ],
        answer="The conventional",
        outcome="""
            HT's efficiency is 0.796, and HH's only 0.18. **Adaptive sampling loses**, and with 20
            draws no threshold rescues it. The highest ones approach 1 only because they hardly
            ever search.

            One network sprawls over 65 cells, and nearly every crew walks all of it. With 40 draws
            HT does win, at 1.87: that walk is paid for only once, while the further draws make
            sure of the big network and find more of the small ones. HH still loses, since it goes
            by how *often* the big network was hit.

            The queen neighborhood also rescues HT, at 2.95 with 20 draws, by joining small networks
            to the big one. The verdict belongs to a whole design, not to a population.
            """,
    ),
    course.Exercise("gain-and-price", gain_and_price),
    course.Prediction(
        "five-places",
        "With 20 draws in each, **where will HT be the most efficient**, at equal effort?",
        [
            "Meadow: three patches, in 9% of the cells",
            "Teal: a few flocks, with most of the ducks in two cells side by side",
            "Seedlings: several patches, in 8% of the cells",
            "Fish in big patches: in 31% of the cells",
            "Fish at random: in 85% of the cells",
        ],
        answer="Teal",
        outcome="""
            The teal, at 2.26. Their networks are small, so searches are short, and they hold 71%
            of the variance. The meadow barely breaks even, and the other three lose.

            That ranks five surveys, and not five populations: 20 draws are 10% of the teal's cells,
            but 1.25% of the fishes'. Draw 10% everywhere, and the meadow rises to 1.60, the
            seedlings to 1.46, and the fish in big patches from 0.29 to 45.7. Their patches are then
            all but sure to be found, and the crew walks 39% of the ground.

            A large W is not enough. The random stock has 67%, but its one great network turns the
            survey into a census. The rival gets as many cells, so there is nothing left to win.

            A smaller neighborhood can help. In the meadow, searching only along columns lifts HT
            from 1.04 to 1.19: W falls, but the final size falls from 50 cells to 27.
            """,
    ),
    course.Choice(
        "large-cells",
        "With 20 draws and cells of 62 m, HT's efficiency looks spectacular. "
        "**What should you make of it?**",
        {
            "Larger cells are always better": (
                "Look at the share of cells seen. Could you afford that much ground?"
            ),
            "HT must be biased when cells are large": (
                "HT is unbiased at any cell size. Look at the share of cells seen."
            ),
            "The survey has become nearly a census of where the deaths are": (
                "Almost every death is in one network that is all but sure to be found, and the "
                "crew covers over 70% of Soho. It wins because the ground that it leaves out is "
                "nearly empty. The credit goes to the larger start, since 20 such cells are four "
                "times the ground. With 6 draws, about the same share as before, HT loses again."
            ),
        },
        answer="The survey",
    ),
    course.Prediction(
        "half-price",
        "Go back to 31 m cells, 20 draws and a threshold of 1. Suppose that added and edge cells "
        "cost **half as much** as initial ones. Who wins at equal cost?",
        [
            "The conventional survey, against both HH and HT",
            "The adaptive survey with HT, but not with HH",
            "The adaptive survey, with either HH or HT",
        ],
        answer="The adaptive survey with HT",
        outcome="""
            HT's efficiency rises from 0.796 to 1.82, while HH's reaches only 0.412. The adaptive
            survey has not changed at all. But its average cost is now 20 + 116.6 / 2 = 78.3, so the
            rival can afford only 78 cells, not 137.

            At this threshold, HH needs both prices to fall to about 0.15. **“Which is better?” has
            no answer until you say what a cell costs.**
            """,
    ),
    course.Text(
        "advice",
        "A ranger says, “Our orchids grow in clumps, so adaptive sampling is bound to be better.” "
        "What two or three things would you ask before you agree?",
        solution="""
            How large are the clumps, measured in cells, and how much ground do they cover? Do the
            counts vary a lot within a clump? And how much cheaper is the cell next door than a new
            random one? Small, rare, uneven clumps and costly travel favor the adaptive survey.
            """,
    ),
)
