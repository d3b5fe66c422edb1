"""Lab 3: Choose a design."""

from acs_teach import course

MINUTES = 45
OBJECTIVES = (
    "run a simulation study, and tell its noise from its findings;",
    "compare an adaptive design with a conventional one at equal effort;",
    "choose a threshold and a number of draws that keep to a budget.",
)

QUESTIONS = (
    course.Check(
        "simulate",
        "Write `simulate(design, population, reps, rng)`: many surveys' estimates and sizes.",
        hints=[
            "Start two empty lists, and loop `for _ in range(reps):`.",
            "In each round, take one `design.sample(population, rng=rng)`, and add to both lists.",
            "After the loop, `return np.array(estimates), np.array(sizes)`.",
        ],
    ),
    course.Prediction(
        "noise",
        "HT is unbiased, and the true mean is 70.6. A study averages 200 surveys of ten draws. "
        "**How far from the truth will that average typically be?**",
        ["Not at all, since HT is unbiased", "About 0.5", "About 7", "About 100"],
        answer="About 7",
        outcome=r"""
            One survey's estimate has a standard deviation of 103.6. The average of 200 has
            $103.6/\sqrt{200} = 7.3$, and that is the **Monte Carlo error**. So a study that
            averages 63 or 78 has found no bias. To halve the error, run four times as many surveys.
            """,
    ),
    course.Check(
        "rmse",
        "Write `rmse(estimates, truth)`: the root mean squared error.",
        hints=["Read its name backward: the errors, squared, their mean, and its root."],
    ),
    course.Check(
        "efficiency",
        "Write `efficiency(design, population, estimates, sizes)`: the gain over a fair rival.",
        hints=[
            "Our crew draws `design.n` cells. But how many does it pay for?",
            "ν is `sizes.mean()`, and S² is `population.counts.var(ddof=1)`.",
            "Our mean squared error is `rmse(estimates, population.mean) ** 2`. Divide by it.",
        ],
    ),
    course.Prediction(
        "overrun",
        "With a threshold of 1, the most draws that keep the *average* final size within 40 cells "
        "is 21. **What share of those surveys go over 40?**",
        answer=47,
        tolerance=10,
        unit="%",
        outcome="""
            47% do. An average is about the middle of what happens, so a plan that just fits on
            average fails about every other time. Nor may the crew simply stop at 40 cells: a
            network that is half counted has no known size or total.
            """,
    ),
    course.Check(
        "largest-n",
        "Write `largest_n(sizes, budget, risk)`: the most draws that the budget allows.",
        hints=[
            "`sizes[n] > budget` is an array of True and False. Its mean is the share of True.",
            "List each n whose share is at most `risk`, and take `max(..., default=0)`.",
        ],
    ),
    course.Prediction(
        "threshold",
        "Each threshold gets as many draws as the rule allows. **Which will have the least RMSE?**",
        [
            "1, which follows up every find",
            "Something in between, such as 5 or 100",
            "1,000, which searches only around the great flock",
            "Infinity, which spends all 40 cells at random",
        ],
        answer="Something",
        outcome="""
            These are the exact answers, which your study estimates.

            | threshold | n | over 40 cells | RMSE |
            |---|---|---|---|
            | 1 | 12 | 7.5% | 92.5 |
            | 5 | 18 | 7.9% | 78.1 |
            | 100 | 26 | 9.0% | 79.1 |
            | 1,000 | 34 | 9.4% | 100.1 |
            | no search | 40 | 0% | 95.3 |

            Nearly all the teal are in one flock, so what counts is the chance of hitting it. A low
            threshold makes it a large target, but wastes cells on stray birds. A high one allows
            many draws, at a small target. 5 and 100 are too close for your study to rank.

            With ten draws and a threshold of 1, the search was 1.83 times as efficient as its
            rival. Yet here that threshold barely wins: to be safe, it leaves much money unspent.
            """,
    ),
    course.Text(
        "memo",
        "Write three or four sentences to the person who pays. **Which design do you propose, "
        "what may it cost, and how good will the answer be?**",
        solution="""
            For example: draw 18 cells, and search around any with 5 teal or more. That takes 28
            cells on average, and goes over 40 in about 8% of surveys. Its typical error is 78 teal
            per cell, against 95 with no search. That is still more than the mean itself, 70.6, so
            no design at this price will give a precise count. All of this assumes a winter like
            the one that we simulated.
            """,
    ),
)
