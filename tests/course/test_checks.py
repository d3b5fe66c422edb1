"""Typical wrong solutions, and what the checks say of each.

They are written as learners write them: by a slip in a solution, or in a style of their own.
"""

import re
from html import unescape

import numpy as np
import oracle
import pytest
from course.labs_by_hand import run_cell, solutions

from acs_teach import course
from acs_teach.course.checks import ASSIGNMENTS
from acs_teach.course.contents import CODING_LABS

RIGHT = {name: code for lab in CODING_LABS for name, code in solutions(lab).items()}


def check(name, code):
    names = {}
    run_cell("import numpy as np\nfrom math import comb\n" + "\n".join(RIGHT.values()), names)
    run_cell(code, names)
    return course.Check(name.replace("_", "-"), "").run(names[name])


def text(told):
    markup = re.sub("(?s)<style>.*?</style>", "", told._repr_html_())
    return " ".join(unescape(re.sub("</?(code|em|b)>", "", markup)).replace("\xa0", " ").split())


def edited(name, *edits):
    """The solutions of `name`'s lab, after a slip."""
    (lab,) = (lab for lab in CODING_LABS if name in solutions(lab))
    code = "\n".join(solutions(lab).values())
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in code
        code = code.replace(old, new)
    return code


INSIDE = "0 <= r < rows and 0 <= c < columns"
DIAGONAL = ("steps = [", "steps = [(row + a, column + b) for a in (-1, 1) for b in (-1, 1)] + [")
W = "[hit.total / hit.size for hit in sample.hits]"
PI = "1 - comb(N - m, n) / comb(N, n)"
PAIR = "total += j.total * k.total * (1 / (pi_j * pi_k) - 1 / both)"
EDITS = [
    ("neighbors", DIAGONAL, "takes diagonal neighbors"),
    ("neighbors", (INSIDE, "r < rows and c < columns"), "wraps around"),
    ("neighbors", (INSIDE, "0 <= r <= rows and 0 <= c <= columns"), "runs off the grid"),
    ("neighbors", ("0 <= r", "0 < r", "0 <= c", "0 < c"), "never steps into row 0"),
    ("neighbors", ("(rows, columns) =", "(columns, rows) ="), "mixes up rows and columns"),
    ("neighbors", ("steps = [", "steps = [cell, "), "its own neighbor"),
    ("grow", DIAGONAL, "takes diagonal neighbors"),
    ("grow", ("[cell] >= threshold", "[cell] > threshold"), "uses > where"),
    ("grow", ("[cell] >= threshold", "[cell] > 0"), "ignores the threshold"),
    ("grow", ("todo.append(other)", "pass"), "stops after one wave"),
    ("grow", ("not in seen:", "not in seen and counts[other] >= threshold:"), "out the edge cells"),
    ("grow", ("if counts[cell] >= threshold:", "if True:"), "searches on from the edge cells"),
    ("grow", ("[cell] >= threshold", "[cell] >= threshold or cell in start"), "searches around"),
    ("grow", (*DIAGONAL, "[cell] >= t", "[cell] > t"), "diagonal .* uses > where"),
    ("networks_hit", ("network(counts, cell, threshold)\n", "{cell}\n"), "never searches"),
    ("network", (" if counts[c] >= threshold}", "}"), "counts edge cells as part"),
    ("network", ("return {cell}", "return set()"), "leaves out a drawn cell"),
    (
        "network",
        ("grow(counts, [cell], threshold)", "np.ndindex(counts.shape)"),
        "connected or not",
    ),
    ("networks_hit", ("if found not in networks", "if found"), "counts a network twice"),
    ("networks_hit", ("in start:", "in grow(counts, start, threshold):"), "edge cell that was not"),
    ("networks_hit", ("if found not", "if counts[cell] >= threshold and found not"), "leaves out"),
    ("hh", ("in sample.hits])", "in set(sample.hits)])"), "counts a network once"),
    ("hh", (f"np.mean({W})", f"sample.N * np.mean({W})"), "gives the total"),
    ("hh", (f"np.mean({W})", f"np.mean({W} + list(sample.edge))"), "counts edge cells"),
    (
        "hh",
        (f"np.mean({W})", f"(sum({W}) + sample.edge.sum() / 2) / sample.n"),
        "counts edge cells",
    ),
    ("hh", (f"np.mean({W})", "sample.counts.mean()"), "mean of all observed cells"),
    ("hh", (f"np.mean({W})", f"round(np.mean({W}), 2)"), "rounds its answer"),
    ("hh", ("hit.total / hit.size", "hit.total"), "total in place of its mean"),
    ("hh", ("hit.total / hit.size", "hit.total / hit.size * (hit.size > 1)"), "leaves out a drawn"),
    ("hh_variance", ("(1 - sample.n / sample.N) * ", ""), "lacks the finite-population factor"),
    ("hh_variance", (", ddof=1", ""), "divides by n where s² has n − 1"),
    (
        "hh_variance",
        ("(1 - sample.n / sample.N) * np.var(w, ddof=1)", "np.var(w)"),
        "factor .* n − 1",
    ),
    ("hh_variance", ("ddof=1) / sample.n", "ddof=1)"), "variance of a single w"),
    ("hh_variance", (f"w = {W}", "w = sample.initial"), "drawn cells' own counts"),
    ("hh_variance", ("return (1 - s", "return sample.N**2 * (1 - s"), "variance of the total"),
    ("chance", (PI, "1 - (1 - m / N) ** n"), "draws with replacement"),
    ("chance", (PI, "m * n / N"), "takes nm/N"),
    ("chance", (PI, PI[4:]), "chance of a miss"),
    ("ht", ("for k in set(sample.hits))", "for k in sample.hits)"), "counts a network twice"),
    ("ht", (PI, "1 - (1 - m / N) ** n"), "draws with replacement"),
    ("ht", ("hits)) / N", "hits))"), "gives the total"),
    ("ht", ("hits)) / N", "hits)) / n"), "divides by n"),
    ("ht", ("hits)) / N", "hits)) / N + sum(sample.edge) / n"), "counts edge cells"),
    ("ht", ("for k in set(sample.hits)) / N", "for k in sample.hits)"), "total, .* network twice"),
    ("ht_variance", (PAIR, f"{PAIR} * (j is k)"), "no terms for pairs"),
    ("ht_variance", ("pi_j + pi_k - chance(j.size + k.size, N, n)", "pi_j * pi_k"), "no terms for"),
    ("ht_variance", (PAIR, f"{PAIR} * (id(j) <= id(k))"), "counts each pair once"),
    ("ht_variance", ("pi_k if j is k else ", ""), "network and itself"),
    ("ht_variance", ("j is k", "j.size == k.size"), "two networks of one size"),
    ("ht_variance", ("pi_j + pi_k - chance", "chance"), "hitting either"),
    ("ht_variance", ("total / N**2", "total / N"), "divides by N"),
    ("ht_variance", ("1 / (pi_j * pi_k) - 1 / both", "both / (pi_j * pi_k) - 1"), "true variance"),
    ("simulate", ("rng=rng", "rng=1"), "seed of its own"),
    ("simulate", (", rng=rng", ""), "does not pass on the generator"),
    ("simulate", ("(survey.size)", "(design.sample(population, rng=rng).size)"), "from another"),
    ("simulate", ("(survey.size)", "(design.n)"), "records n"),
    ("simulate", ('"HT").mean', '"HT").total'), "gives the total"),
    ("simulate", ("    return np.array(est", "        return np.array(est"), "its first round"),
    ("rmse", ("np.sqrt(np.mean((estimates - truth) ** 2))", "estimates.std()"), "own average"),
    ("rmse", ("np.sqrt(np.mean", "(np.mean"), "mean squared error"),
    ("efficiency", ("sizes.mean()", "design.n"), "compares at unequal effort"),
    ("efficiency", ("(1 - effort / population.size) * ", ""), "lacks the finite-population"),
    ("efficiency", ("var(ddof=1)", "var()"), "divides by N where"),
    ("efficiency", ("return rival / rmse", "return 1 / rival * rmse"), "upside down"),
    ("efficiency", ("rmse(estimates, population.mean) ** 2", "estimates.var()"), "own average"),
    ("largest_n", ("np.mean(sizes[n] > budget) <= risk", "sizes[n].mean() <= budget"), "average"),
    ("largest_n", ("> budget", ">= budget"), "just meets the budget"),
    ("largest_n", ("<= risk", "< risk"), "equals the risk"),
]


@pytest.mark.parametrize(("name", "edits", "named"), EDITS, ids=[f"{e[0]}: {e[2]}" for e in EDITS])
def test_a_slip_is_named(name, edits, named):
    told = check(name, edited(name, *edits))
    assert re.match(f"Not yet: it .*{named}", told.summary)
    assert len(told.found.slips) == 1 + named.count(".*")


MASK = """
def grow(counts, start, threshold):
    seen = np.zeros(counts.shape, bool)
    def visit(r, c):
        if r >= counts.shape[0] or c >= counts.shape[1] or {}seen[r, c]:
            return
        seen[r, c] = True
        if counts[r, c] >= threshold:
            visit(r - 1, c), visit(r + 1, c), visit(r, c - 1), visit(r, c + 1)
    for r, c in start:
        visit(r, c)
    return np.argwhere(seen)
"""
ROLLED = """
def grow(counts, start, threshold):
    seen = np.zeros(counts.shape, bool)
    seen[tuple(np.transpose(start))] = True
    for _ in range(counts.size):
        hot = seen & (counts >= threshold)
        for shift, axis in [(1, 0), (-1, 0), (1, 1), (-1, 1)]:
            seen |= np.roll(hot, shift, axis)
    return {(r, c) for r, c in np.argwhere(seen)}
"""


def test_another_style_passes_and_its_wrapping_is_named():
    assert check("grow", MASK.format("min(r, c) < 0 or ")).summary.startswith("Passed")
    assert "wraps around" in check("grow", ROLLED).summary
    negative = edited("grow", INSIDE, "-1 <= r < rows and -1 <= c < columns")
    assert "wraps around" in check("grow", negative).summary
    silent = MASK.format("r < -counts.shape[0] or c < -counts.shape[1] or ")
    assert "wraps around" in check("grow", silent).summary


def test_the_smallest_sample_is_drawn_with_both_values():
    told = check("ht", edited("ht", "for k in set(sample.hits))", "for k in sample.hits)"))
    # Of 6, 10, 2, 0, 3, both draws fall in the network. Its π is 1 − 3/10.
    assert told.found.case.places == [(0, 0), (0, 1)]
    assert f"Yours</dt><dd>{2 * 16 / 0.7 / 5:.6g}</dd><dt>Right</dt><dd>{16 / 0.7 / 5:.6g}" in text(
        told
    )
    assert "Initial cells: (0, 0); (0, 1)" in text(told) and "<img" in text(told)
    assert "It is biased: its average is too high on every grid" in text(told)


@pytest.mark.parametrize(
    ("name", "body", "asked", "named"),
    [
        ("hh", "sample.initial.mean()", "Hansen–Hurwitz", "It is t1"),
        ("hh", "ht(sample)", "Hansen–Hurwitz", "It is t3"),
        ("ht", "sum(k.total / (sample.n * k.size) for k in sample.hits)", "Horvitz", "It is t2"),
        ("hh", "(ht(sample) + sample.initial.mean()) / 2", "Hansen–Hurwitz", ""),
        ("hh", "(ht(sample) + sample.initial.mean()) / 2 + 0 * len(sample.edge)", "Hansen", ""),
    ],
)
def test_an_unbiased_function_that_was_not_asked_for_is_told_just_that(name, body, asked, named):
    told = check(name, f"def {name}(sample):\n    return {body}")
    assert told.summary.startswith(f"Not yet: it is unbiased, but it is not the {asked}")
    assert named in text(told) and len(told.found.slips) == bool(named)


@pytest.mark.parametrize(
    ("body", "verdict", "said"),
    [
        ("(hh(sample) + ht(sample)) / 2", "Unbiased", "averages exactly the true mean"),
        ("np.median(sample.initial)", "Biased", "on 2 of the 4 grids"),
        ("ht(sample), ht_variance(sample)", "Unbiased", "variance estimate is unbiased"),
        ("ht(sample), hh_variance(sample)", "Unbiased", "variance estimate is biased"),
    ],
)
def test_an_invention_is_judged(body, verdict, said):
    told = check("invention", f"def invention(sample):\n    return {body}")
    assert told.summary.startswith(verdict) and said in text(told)


GROW = "def grow(counts, start, threshold):\n    "
TROUBLES = [
    ("grow", edited("grow", "if other not in seen:", "if True:"), "never finished.*list to empty"),
    ("grow", edited("grow", "todo.pop()", "todo[0]"), "never finished"),
    ("grow", GROW + "return grow(counts, start, threshold)", "never finished.*line 2"),
    ("grow", edited("grow", "list(start)", "start"), "changes its argument start"),
    ("grow", GROW + "counts[0, 0] = -1\n    return start", "changes its argument counts"),
    ("grow", GROW + "r, c = start[0]\n    counts[r + 1, c]", r"IndexError.*line 3.*counts\[r \+ 1"),
    ("grow", GROW + "seen = set(start)", "returned None"),
    ("grow", GROW + "print(start)", r"printed something, and returned None.*<pre>\[\(0, 0\)\]"),
    ("grow", GROW + "return len(start)", "returned 1, where a set"),
    ("grow", GROW + "return counts >= threshold", "returned True and False"),
    ("grow", GROW + "return set(start[0])", "is not a cell"),
    ("grow", GROW + "return {list(cell) for cell in start}", "cell as a tuple"),
    ("grow", "def grow(counts, start):\n    return start", "in this order: counts, start, thr"),
    ("grow", "grow = {(0, 0)}", "not a function"),
    ("grow", "def neighbors(c, s): pass\n" + RIGHT["grow"], "not written yet"),
    ("networks_hit", "networks_hit = grow", "returned cells"),
    ("hh", "def hh(sample):\n    return nump.mean(w)", "NameError.*line 2 of its cell, in hh"),
    ("hh", "def hh(sample):\n    return sample.initial", "one number is needed"),
    ("hh", "def hh(sample):\n    sample.initial.sort()", "must not change what it is given"),
    ("hh", "def hh(sample):\n    return np.mean([])", "nan.*mean of an empty list"),
    ("hh", "def hh(sample):\n    return np.random.random()", "two answers"),
    ("hh", "def hh(sample):\n    raise SystemExit", "raised SystemExit"),
    ("simulate", edited("simulate", "np.array(", "list("), "returned lists"),
    ("largest_n", edited("largest_n", ", default=0", ""), "If no n fits"),
]


@pytest.mark.parametrize(("name", "code", "said"), TROUBLES, ids=[each[2] for each in TROUBLES])
def test_trouble_is_reported_kindly(name, code, said, capsys):
    told = check(name, code)
    assert told.summary.startswith("Not yet") and re.search(said, text(told))
    assert capsys.readouterr() == ("", "")


def test_a_function_that_prints_passes_and_floods_nothing(capsys):
    told = check("hh", edited("hh", "def hh(sample):", "def hh(sample):\n    print('<b>' * 999)"))
    assert told.summary.startswith("Passed") and "It prints" in text(told)
    assert "<b><b>" not in told._repr_html_() and len(told._repr_html_()) < 10_000
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("body", ['"""Doc."""', "pass", "...", "return"])
def test_an_empty_function_is_not_written_yet(body):
    assert check("hh", f"def hh(sample):\n    {body}").summary == "Not written yet."


def test_the_right_answers_are_those_of_the_oracle_and_of_the_package():
    for case in (task := ASSIGNMENTS["grow"]()).cases():
        world = oracle.World(case.counts, case.threshold)
        assert set(task.answer(case)) == world.grow(case.start)
        hit = ASSIGNMENTS["networks-hit"]().answer(case)
        assert sorted(cell for cells in hit for cell in cells) == sorted(world.networks(case.start))
    for name in ("HH", "HT"):
        means, variances = ASSIGNMENTS[name.lower()](), ASSIGNMENTS[f"{name.lower()}-variance"]()
        for case in means.cases()[::41]:
            estimate = case.plot.design.sample(case.plot.population, case.places).estimate(name)
            found = [means.answer(case), variances.answer(case)]
            assert np.allclose(found, [estimate.mean, estimate.var_mean])
    for case in (task := ASSIGNMENTS["efficiency"]()).cases()[::2]:
        exact = case.plot.design.exact(case.plot.population)
        assert task.answer(case) == pytest.approx(exact["HT"].efficiency)
