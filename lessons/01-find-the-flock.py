"""Find the flock: neighborhoods, networks, edge cells and clusters."""

import numpy as np

import acs_teach as acs
from acs_teach import course

MINUTES = 25
OBJECTIVES = (
    "grow an adaptive sample by hand, and know when to stop;",
    "tell a network from a cluster, and point to the edge cells;",
    "say what decides how many cells a survey visits.",
)


def final_size(rng: np.random.Generator) -> course.Problem:
    population, (found, missed) = course.patchy(rng, rng.integers((3, 2), (6, 4)).tolist())
    hit = course.pick(rng, found)
    cluster = acs.SimpleRandom(n=1).sample(population, hit)
    cells = hit + course.pick(rng, (population.counts == 0) & ~cluster.observed, 2)
    sample = acs.SimpleRandom(n=3).sample(population, cells)
    added, edge = int(sample.added.sum()), int(sample.edge.sum())
    diagonal = acs.SimpleRandom(n=3, neighborhood="queen").sample(population, cells)
    everything = acs.SimpleRandom(n=4).sample(population, [*cells, missed[0]])
    return course.Problem(
        "Here is a whole pond, with every count showing. The three framed cells are the initial "
        "sample. The condition is one duck or more, and neighbors share a side. "
        "**How many cells are in the final sample?**",
        sample.size,
        unit="cells",
        figure=course.picture(population, initial=cells),
        mistakes={
            everything.size: "Did you search both patches? No initial cell leads to one of them.",
            diagonal.size: "Did you count diagonal neighbors? Only cells that share a side count.",
            cluster.size: "That is the cluster. The two empty initial cells were observed too.",
            3 + added: "You left out the edge cells. They had to be visited to be found empty.",
            len(found): "That is the network alone. Count every cell that the crew visits.",
            3: "That is the initial sample. One of its cells holds ducks, so the sample grows.",
        },
        hints=[
            "Find the framed cell that holds ducks, and trace its network.",
            "Count the empty cells that share a side with that network, each only once.",
            "Add the network, its edge cells, and the two framed cells that found nothing.",
        ],
        solution=course.worked(
            course.picture(sample),
            ("Initial, added and edge cells make", f"3 + {added} + {edge} = {sample.size}."),
        ),
    )


QUESTIONS = (
    course.Number(
        "cluster-size",
        "Here again is the big flock around cell (4, 17). **How many cells are in its cluster?**",
        18,
        unit="cells",
        figure=course.picture(acs.SimpleRandom(n=1).sample(acs.load("teal"), [(4, 17)])),
        mistakes={
            7: "That is the network. The cluster also takes in the edge cells.",
            11: "Those are the edge cells. The cluster also takes in the network.",
            17: "Nearly. The cell you clicked belongs to the cluster too.",
            6: "Those are the added cells. Count the one you clicked, and the edge cells too.",
        },
        hints=["Count the colored cells, then the hatched cells around them."],
        solution="A network of 7 cells and its 11 edge cells make a cluster of 18.",
    ),
    course.Prediction(
        "edge-start",
        "Cell (3, 17) is an edge cell of that cluster. It is empty, and it lies right above the "
        "cell with 7,144 ducks. Another crew **starts at (3, 17)**. What will they observe?",
        ["The same cluster as you did", "That cell and its four neighbors", "Only that one cell"],
        answer="Only",
        outcome="""
            An empty cell fails the condition, so the crew never looks next door. They fly home
            with a zero, one cell away from half the ducks in the region.

            This is why we need two words. Start at *any* cell of a **network** and you find the
            whole of it. That is not true of a **cluster**: the network leads to its edge cells,
            but they do not lead back.
            """,
    ),
    course.Number(
        "threshold",
        "With the threshold at **100**, how many cells are in the **network** of (4, 17)?",
        4,
        unit="cells",
        mistakes={
            7: "That is the network at a threshold of 1. Change the threshold to 100.",
            12: "That is the cluster. Leave out the edge cells, even those that hold ducks.",
            18: "That is a whole cluster. Leave out the edge cells, even those that hold ducks.",
            3: "Count the initial cell too.",
        },
        hints=["Set the threshold to 100. Then count the colored cells, or read the table."],
        solution="""
            The cells with 103, 150, 7,144 and 6,339 ducks. Those with 10, 6 and 1 have become edge
            cells, so an edge cell need not be empty. It only has to fail the condition.
            """,
    ),
    course.Prediction(
        "ten-cells",
        "Back at the first rule, you draw **10 initial cells at random** and search. "
        "If many crews did this, each with its own draw, how many cells would they end up with?",
        [
            "10 cells, every time",
            "Always more than 10, and about the same for every crew",
            "Sometimes just 10, sometimes several times as many",
        ],
        answer="Sometimes",
        outcome="""
            About 30% of crews find no ducks and stop at 10 cells. Others run into flock after
            flock, and the longest possible survey covers 69. The average is 20.7 cells, about twice
            what was drawn.

            You choose the initial size. **The final size is random**, and the ducks have a say
            in it.
            """,
    ),
    course.Exercise("final-size", final_size),
    course.Choice(
        "same-network",
        "Two crews survey the same marsh by the same rule, each from one initial cell. "
        "When are they **sure** to come home with the same cells?",
        {
            "When they start in the same cluster": (
                "One of them might start on an edge cell. What would that crew see?"
            ),
            "When they start in the same network": "Any cell of a network leads to all the rest.",
            "When they start in neighboring cells": "What if one of those cells is empty?",
            "When both start on a cell with ducks": "Those might be two different flocks.",
        },
        answer="When they start in the same network",
    ),
    course.Text(
        "budget",
        "The pilot asks, “You have drawn 10 cells, so shall I buy fuel for 10?” "
        "Answer in two or three sentences.",
        solution="""
            Ten is only the least we can need. Each find sends us to the neighbors, and we must also
            fly the empty cells around every flock. On this marsh we would average about 21 cells,
            and we could need far more, so buy a good reserve.
            """,
    ),
)
