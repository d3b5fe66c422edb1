"""When a neighborhood decides."""

import numpy as np
from scipy import ndimage

import acs_teach as acs
from acs_teach import course
from acs_teach.tables import number

MINUTES = 25
OBJECTIVES = (
    "apply a condition to a window of cells, and find the hot ones;",
    "estimate a total from one window, counting each plant once on average;",
    "weigh the standard design against the one that always searches.",
)


def hot_cells(rng: np.random.Generator) -> course.Problem:
    hot = np.zeros(0, bool)
    while not 2 <= hot.sum() <= 8:
        counts = np.zeros((4, 6))
        counts[tuple(np.transpose(course.pick(rng, counts == 0, 5)))] = 1
        sums = ndimage.correlate(counts, np.ones((3, 3)), mode="constant")
        hot = sums >= 3
    cross = ndimage.correlate(counts, ndimage.generate_binary_structure(2, 1), mode="constant")
    cells = [(row, column) for row, column in np.argwhere(hot).tolist()]
    return course.Problem(
        "With windows of 3 by 3 cells and a threshold of 3, **how many of these cells are hot?**",
        len(cells),
        unit="cells",
        figure=course.picture(acs.Population(counts)),
        mistakes={
            int((cross >= 3).sum()): "Did you leave out the corners? A window has its diagonals.",
            int((sums > 3).sum()): "A window with exactly 3 plants is hot too.",
            int((sums - counts >= 3).sum()): "A window includes the cell at its center.",
            int(counts[hot].sum()): "An empty cell can be hot too. Only its window's sum matters.",
        },
        hints=[
            "Look for three plants that fit in one block of 3 by 3 cells.",
            "Slide that block around. Its center is hot wherever it holds three plants or more.",
        ],
        solution=course.worked(
            f"Here is the sum of each cell's window. It reaches 3 at {', '.join(map(str, cells))}.",
            course.picture(acs.Population(sums)),
        ),
    )


def not_hot(rng: np.random.Generator) -> course.Problem:
    rows, columns = 5, int(rng.integers(6, 10))
    draw, counts = (1, int(rng.integers(1, columns - 1))), np.zeros((rows, columns))
    plants = [(row, draw[1] + int(rng.integers(-1, 2))) for row in (0, int(rng.integers(1, 3)))]
    counts[tuple(np.transpose(plants))] = 1
    sample = acs.MultipleResponse(n=1, threshold=3).sample(acs.Population(counts), [draw])
    answer, cells = sample.estimate("HT").total, rows * columns
    a, b = (counts[max(r - 1, 0) : r + 2, max(c - 1, 0) : c + 2].size for r, c in plants)
    return course.Problem(
        f"One of these {cells} cells was drawn, {draw}. Its window holds two plants, so it is not "
        "hot. **What is the estimate of the total**, in the standard form? "
        "Give three significant digits.",
        answer,
        unit="plants",
        figure=course.picture(sample),
        mistakes={
            2 * cells: "Each plant could be seen from several draws. Divide by how many.",
            2 * cells / 9: "A plant on the border lies in fewer than nine windows.",
            answer / cells: f"That is the mean per cell. Multiply by the {cells} cells.",
        },
        hints=[
            "For each plant, count the cells whose window holds it. That number is its *a*.",
            f"Each plant counts for {cells} / *a* plants. Add the two.",
        ],
        solution=course.worked(
            (
                f"The plant at {plants[0]} lies in {a} windows, and the one at {plants[1]} in {b}:",
                f"{cells} / {a} + {cells} / {b} = {number(answer)}.",
            )
        ),
    )


QUESTIONS = (
    course.Number(
        "window",
        "In the grid above, **how many plants are in the window of (7, 7)?**",
        4,
        unit="plants",
        mistakes={
            0: "That is the cell's own count. Add up the whole block of 3 by 3 cells.",
            2: "Those share a side with it. A window takes in the diagonals too.",
            9: "That is the number of cells. Add up the plants in them.",
        },
        hints=["The window covers rows 6 to 8 and columns 6 to 8."],
        solution="Four, at (6, 7), (6, 8), (7, 6) and (8, 6).",
    ),
    course.Prediction(
        "empty-start",
        "Cell (7, 7) itself is empty. Under the new rule, with a threshold of 3, a crew "
        "**starts at (7, 7)**. How many cells will they observe?",
        [
            "Only that one, since it is empty",
            "The nine in its window",
            "The patch and a thin border, about 40",
            "More than 100",
        ],
        answer="More",
        outcome="""
            They observe 106 cells, nearly half the area. The draw is empty, yet it is hot. So are
            14 other cells, and 7 of the 15 hold no plant. Meanwhile (6, 8) holds a plant and is
            not hot. **The condition is about the ground around a cell.**

            The windows of the hot cells cover 38 cells, and all ten plants of the patch. Why look
            at the rest? A cell two steps from the network would join it if it were hot. To be sure
            that it is not, the crew must see its window, which reaches three steps out.
            """,
    ),
    course.Exercise("hot-cells", hot_cells),
    course.Exercise("not-hot", not_hot),
    course.Prediction(
        "which-form",
        "Three draws that always search observe 128 cells on average. Eight standard draws observe "
        "only 93. **Which gives HT the smaller standard deviation?**",
        [
            "Always search, by a wide margin",
            "The standard form, by a little",
            "The standard form, by a wide margin",
        ],
        answer="The standard form, by a little",
        outcome="""
            The exact standard deviations of the mean are 0.042 for the standard form and 0.046
            for always search. The standard form does better with fewer cells, since always search
            spends up to 49 on every draw, even on bare ground.

            Neither is a bargain here. A conventional random sample of 93 cells has a standard
            deviation of 0.022. With one plant to a cell, there is no crowded cell for a search to
            turn up. Use windows when you want to map whole patches, or when a window costs little
            more than a cell. The next lesson asks when adaptive sampling pays.
            """,
    ),
    course.Choice(
        "any-condition",
        "An ecologist is planning a new survey. **Which of these rules would leave her unable to "
        "work out the chance of finding a network?**",
        {
            "Search if a window holds 5 plants or more": (
                "That is this lesson's rule with another threshold. The sample shows which cells "
                "are hot."
            ),
            "Search if the crew has a hunch that day": (
                "Nobody can say which other draws would have started the same search, so there is "
                "no m, and no π."
            ),
            "Search if a window of 5 by 5 cells holds 3 plants or more": (
                "A wider window costs more, but the sample still shows which cells are hot."
            ),
        },
        answer="Search if the crew",
    ),
)
