"""Lab 1: Grow a sample."""

from acs_teach import course

MINUTES = 45
OBJECTIVES = (
    "write the rule of adaptive cluster sampling as a program;",
    "find the networks that a sample hit, and tell them from its edge cells;",
    "explain why a crew needs no count that it has not made.",
)

QUESTIONS = (
    course.Number(
        "by-hand",
        "The crew draws the framed cell, (1, 1), and searches around every cell that has 5 or "
        "more. **How many cells have they observed when the search ends?**",
        10,
        unit="cells",
        mistakes={
            1: "The 5 meets the condition, since it is at least 5. So the search begins.",
            3: "That is the network. The crew also counted the neighbors that fell short.",
            5: "That is the first wave. The 7 meets the condition too, so go on from there.",
            8: "That is two waves. Go on from the 9.",
            12: "The 6 touches the 9 only at a corner, so it is not a neighbor.",
        },
        hints=["Start with the four neighbors of (1, 1). Which of them has 5 or more?"],
        solution="The 5, the 7 and the 9 form the network, and 7 edge cells surround it.",
    ),
    course.Prediction(
        "minus-one",
        "The cell above (0, 0) would be (−1, 0), which is not in the pond. "
        "**What does `pond[-1, 0]` give?**",
        ["An IndexError", "0, since nothing is there", "3", "nan"],
        answer="3",
        outcome="""
            To numpy, row −1 is the last row. A step off the bottom or the right raises an error,
            but a step off the top or the left lands quietly on the far side of the grid. A search
            that does so will join patches that lie on opposite shores, and nothing will warn you.
            """,
    ),
    course.Check(
        "neighbors",
        "Write `neighbors(cell, shape)`: the cells next to a cell.",
        hints=[
            "Take the pairs apart first: `row, column = cell` and `rows, columns = shape`.",
            "List the four candidates, such as `(row - 1, column)`. Then keep those in the grid.",
            "A candidate `(r, c)` is in the grid if `0 <= r < rows and 0 <= c < columns`.",
        ],
    ),
    course.Check(
        "grow",
        "Write `grow(counts, start, threshold)`: the final sample.",
        hints=[
            "Keep two things: `seen = set(start)`, and a list of cells still to look at, "
            "`todo = list(start)`.",
            "Loop `while todo:`, and take one cell off with `todo.pop()`. If `counts[cell]` is "
            "below the threshold, there is nothing more to do for that cell.",
            "Otherwise go through `neighbors(cell, counts.shape)`. Each one that is not in `seen` "
            "goes into both `seen` and `todo`, whatever its count.",
        ],
    ),
    course.Prediction(
        "one-draw",
        "The crew draws just one of the 200 cells at random. The largest cluster has 18 cells. "
        "**How many cells will they observe, on average?**",
        answer=2.24,
        unit="cells",
        outcome="""
            178 of the 200 starts are empty, and cost 1 cell. The other 22 cost from 4 to 18. So the
            average is 2.24, and no survey ever has a size near it. The cost of an adaptive survey
            is usually small and sometimes large, which is why lab 3 plans for its tail.
            """,
    ),
    course.Check(
        "network",
        "Write `network(counts, cell, threshold)`: the network of a cell.",
        hints=[
            "There are two cases. Deal first with a cell that fails the condition.",
            "For any other, `grow(counts, [cell], threshold)` is its cluster. What must go?",
            "Keep the cells of the cluster that meet the condition: `{c for c in ... if ...}`.",
        ],
    ),
    course.Check(
        "networks-hit",
        "Write `networks_hit(counts, start, threshold)`: the different networks that were hit.",
        hints=[
            "Begin with an empty list, and call `network` for each cell of `start`.",
            "Two sets are equal if they hold the same cells, so `if found not in networks:` works.",
        ],
    ),
    course.Prediction(
        "only-seen",
        "Suppose that `networks_hit` is given only the counts in this picture. "
        "**Will it find the same networks as it does from the whole grid?**",
        [
            "Yes, for this sample and for any other",
            "For this sample, but not for every sample",
            "No: a network may go on where the crew did not look",
        ],
        answer="Yes",
        outcome="""
            Both give networks of 1, 4 and 7 cells, and that is no luck. Your function reads a count
            only where the crew's rule says to make one, and the edge cells fence each network in.
            So the crew knows the size and total of every network that it hit, and nothing else is
            needed for an unbiased estimate.
            """,
    ),
    course.Text(
        "order",
        "One crew finishes each wave before it starts the next. Another follows one direction as "
        "far as it goes, and then comes back. **Do they end with the same sample?** Say why.",
        solution="""
            Yes. A cell is observed if some chain of neighbors that meet the condition leads to it
            from a drawn cell, and that does not depend on the order of the visits. It is why
            `todo.pop()` and `todo.pop(0)` both pass the check. The order would matter if the crew
            stopped early, say when the money ran out.
            """,
    ),
)
