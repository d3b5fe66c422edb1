"""Lab 2: Write the estimators."""

from acs_teach import course

MINUTES = 45
OBJECTIVES = (
    "write the Hansen–Hurwitz and Horvitz–Thompson estimators, and their variance estimates;",
    "find out whether an estimator is unbiased, by averaging it over every sample;",
    "invent an estimator, and say why it is biased or why not.",
)

QUESTIONS = (
    course.Check(
        "hh",
        "Write `hh(sample)`: the Hansen–Hurwitz estimate of the mean.",
        hints=[
            "`sample.hits` has one network for each draw, which is just what the sum needs.",
            "Make a list of the w: `[hit.total / hit.size for hit in ...]`. Then average it.",
        ],
    ),
    course.Check(
        "hh-variance",
        "Write `hh_variance(sample)`: the variance estimate of HH.",
        hints=[
            "Start from the same list of w as in `hh`.",
            "`np.var(w, ddof=1)` is s². Two more factors are needed.",
        ],
    ),
    course.Check(
        "chance",
        "Write `chance(m, N, n)`: the chance of hitting a network.",
        hints=[
            "All `comb(N, n)` samples are equally likely. How many avoid the network?",
            "One that misses takes all n of its cells from the other N − m.",
        ],
    ),
    course.Check(
        "ht",
        "Write `ht(sample)`: the Horvitz–Thompson estimate of the mean.",
        hints=[
            "For a network `k`, π is `chance(k.size, sample.N, sample.n)`.",
            "Add up `k.total` over π, `for k in set(sample.hits)`. That estimates the *total*.",
        ],
    ),
    course.Prediction(
        "both",
        "In the pond, 3 draws hit the network of 3 cells with chance 0.404, and the lone cell "
        "(3, 0) with chance 0.15. The product is 0.0605. **What is the chance of hitting both?**",
        ["Less than the product", "Just the product", "More than the product"],
        answer="Less",
        outcome=r"""
            It is 0.0447. A draw that hits one network is used up, and leaves only 2 for the other.

            To get it, treat the two networks as one set of $m_j + m_k$ cells. `chance` then gives
            the chance of hitting *either*, here 0.509. And since both = one + other − either,

            $$\pi_{jk} = \pi_j + \pi_k - \text{chance}(m_j + m_k, N, n).$$
            """,
    ),
    course.Check(
        "ht-variance",
        "Write `ht_variance(sample)`: the variance estimate of HT.",
        hints=[
            "Use two loops, one inside the other, each over `set(sample.hits)`.",
            "If `j is k`, then πⱼₖ is just πₖ. Two networks of equal size are still two.",
            "Otherwise πⱼₖ is πⱼ + πₖ − `chance(j.size + k.size, N, n)`. Divide by N² at the end.",
        ],
    ),
    course.Prediction(
        "colleague",
        "**What will the colleague's estimator do on average**, where animals live in a few "
        "large patches?",
        [
            "It will be unbiased, since HT also counts a network once",
            "It will be too high",
            "It will be too low",
        ],
        answer="It will be too low",
        outcome="""
            On the meadow it averages 0.739, and the truth is 0.815. Only a large network can be hit
            twice, since every empty cell is a network by itself. So the draws that the colleague
            throws away are always rich ones. HT counts a network once too, but its π makes up for
            that.

            Its standard deviation, 0.72, is less than that of t2 or t3, which might have fooled
            you. And the bias grows with n: with 30 draws, it averages 0.582.
            """,
    ),
    course.Check(
        "invention",
        "Write an estimator of your own, and find out whether it is biased.",
        hints=["Take your `hh`, and go through `set(sample.hits)` in place of `sample.hits`."],
    ),
    course.Text(
        "proof",
        "One estimator comes out biased on one of the four grids. Another comes out unbiased on "
        "all four. **What has been proved about each?**",
        solution="""
            The first is biased, and that is proved: one population is enough, and the average was
            exact. The second is unbiased on those four populations, which is good evidence and no
            proof. “Unbiased” claims it for every population, and only an argument can show that.
            """,
    ),
)
