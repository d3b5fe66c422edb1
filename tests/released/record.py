"""Freeze a release: `python tests/released/record.py`, with that release's checkout installed.

It writes a new folder, named for the version. Only this script may use inner modules, so bring
its imports and the lists below up to date first.
"""

import inspect
import json
import re
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import ipywidgets
import numpy as np
import replay

import acs_teach as acs
from acs_teach import course, tables
from acs_teach.course.contents import NAMES, outline
from acs_teach.saved.fieldwork import Fieldwork
from acs_teach.saved.scenes import Scene
from acs_teach.widgets.explorer.page import CONTROLS, PANELS

ROOT = Path(acs.__file__).parents[1]
PROSE = {"note", "status", "title", "credit", "noun"}
UNFROZEN = {"notes", "steps", "rows"}  # Prose, or rows that may gain a column.
EXERCISE_SEEDS = [*range(1, 21), *range(99_991, 999_999, 99_991)]

GRIDS = """
meadow = acs.load("thompson1991")
marsh = acs.load("netharn24")
pond = acs.Population([[7, 2, 5], [4, 1, 0], [0, 0, 9]])
inside = np.ones(marsh.shape, bool)
inside[0, :2] = False
ragged = acs.Population(marsh.counts, inside=inside)
labels = (np.arange(24).reshape(6, 4) // 5).tolist()
"""
# Each design, on a population.
DESIGNS = {
    "SimpleRandom(10)": "meadow",
    "SimpleRandom(10, replace=True)": "meadow",
    "SimpleRandom(8, threshold=5, neighborhood='queen')": "meadow",
    "SimpleRandom(3, threshold=5, neighborhood='row')": "ragged",
    "SimpleRandom(3, threshold=5, neighborhood='column')": "marsh",
    "SimpleRandom(3, threshold=5, neighborhood=[(1, 1), (-1, -1)])": "marsh",
    "SimpleRandom(3, threshold=float('inf'))": "marsh",
    "PrimaryUnits(acs.strips('vertical'), 3)": "meadow",
    "PrimaryUnits(acs.strips('horizontal'), 1, threshold=5)": "marsh",
    "PrimaryUnits(acs.systematic(4, 4), 2)": "meadow",
    "PrimaryUnits(acs.blocks(2, 3), 2, threshold=5)": "ragged",
    "PrimaryUnits(labels, 2, threshold=5)": "marsh",
    "WithoutReplacement(6)": "meadow",
    "WithoutReplacement(3, of='networks', threshold=5)": "ragged",
    "WithoutReplacement(3, of='clusters', threshold=5)": "marsh",
    "PartiallySystematic(acs.strips('horizontal'), 2, of='units', threshold=5)": "marsh",
    "PartiallySystematic(acs.systematic(4, 4), 3, of='networks')": "meadow",
    "PartiallySystematic(acs.strips('vertical'), 2, of='clusters', threshold=5)": "ragged",
    "Stratified(acs.blocks(10, 10), 3)": "meadow",
    "Stratified(acs.blocks(3, 4), [2, 3], cross=True, threshold=5)": "ragged",
    "TwoStage(acs.blocks(4, 4), 4, 3)": "meadow",
    "TwoStage(acs.blocks(2, 2), 2, 2, limit=8, threshold=5)": "marsh",
    "Restricted(30)": "meadow",
    "Restricted(6, minimum=3, threshold=5)": "pond",
    "Inverse(2)": "meadow",
    "Inverse(1, minimum=3, threshold=5)": "pond",
    "MultipleResponse(5, threshold=3)": "meadow",
    "MultipleResponse(2, always_search=True, threshold=30)": "ragged",
    "MultipleResponse(3, radius=2, threshold=8)": "meadow",
}

RESULTS = """
design = acs.SimpleRandom(3, threshold=5)
sample = design.sample(marsh, [(4, 0), (0, 0), (1, 1)])
estimate, exact = sample.estimate("HH"), design.exact(marsh)
simulation = design.simulate(marsh, 20, rng=1)
distribution = design.distribution(marsh, "HT")
strip = acs.PrimaryUnits(acs.strips("horizontal"), 1, threshold=5).sample(marsh, [(4, 0)])
plots = acs.read_plots(sample.to_csv().encode(), cells=24, threshold=5)
table = tables.Table(["a", "b"], [(1, "x"), (2, "y")], "Title", ["Note"])
"""
# Each of these has every member recorded.
OBJECTS = """
marsh; sample; sample.networks[0]; sample.working("HH"); estimate; estimate.confidence_interval()
exact; exact["HT"]; simulation; simulation["HT"]; distribution; design.coverage(marsh, "HT")
plots; table; acs.strips(); acs.blocks(2, 3); acs.systematic(2, 3); course.Lesson("pond")
course.Number("a", "?", 2.5, mistakes={3: "No"}, hints=["h"], solution="s", figure="f", tolerance=0)
course.Problem("?", 2); course.Choice("a", "?", {"Up": "u", "Down": "d"}, answer="D")
course.Text("a", "?"); course.Prediction("a", "?", ["Up", "Down"], answer="U", outcome="o")
course.Exercise("a", print); acs.UnsurveyedError([(1, 2)])
"""
USES = """
[issubclass(acs.InputError, ValueError), issubclass(acs.TooLargeError, acs.InputError)]
[issubclass(acs.UnsurveyedError, acs.InputError), isinstance(design, acs.Design)]
[isinstance(sample, acs.Sample), isinstance(estimate, acs.Estimate)]
[design == acs.SimpleRandom(3, threshold=5), design == acs.SimpleRandom(4), design in {design}]
acs.SimpleRandom(0); acs.load("nowhere"); sample.estimate("nothing")
design.sample(marsh, [(0, 0)]); design.sample(marsh, [(0, 0)]).estimate("HH")
design.sample(sample.seen, [(5, 3), (2, 3), (3, 3)]); acs.SimpleRandom(50).all_samples(meadow)
[sample.estimate(name).total for name in ("t2", "t3", "T2", "hh", "ht-rb", "raj")]
[exact[name].var_mean for name in ("t1*", "t2", "t3")]
["HT" in list(exact), "HT" in list(simulation)]
list(estimate.confidence_interval(0.9, method="log", of="total"))
list(estimate.confidence_interval(0.9, method="normal", of="mean"))
simulation["HH"].confidence_interval(0.9, method="log", of="total")
simulation["HH"].confidence_interval(0.9, method="normal", of="mean")
[distribution.quantile(0.5), distribution.probability(0, 3)]; design.distribution(marsh, "size")
acs.Restricted(30).distribution(meadow, "Murthy", reps=200, rng=1)
acs.Restricted(30).coverage(meadow, "Murthy", reps=200, rng=1, method="log")
design.all_samples(marsh, estimators=["t1", "HT"]); plots.estimate("HT")
design.sample(marsh, rng=np.random.default_rng(1)).cells
strip.estimate("HH", variance="split", groups=2); strip.estimate("t1", variance="paired")
strip.estimate("HH", variance="split", groups=2, rng=3)
strip.estimate("HH", variance="split", groups=[[(4, 0), (4, 3)], [(4, 1), (4, 2)]])
acs.TwoStage(acs.blocks(4, 4), 2, 3, limit=30).max_size(meadow); acs.blocks(2, 3).labels((6, 4))
[len(table), table.rows, [row["b"] for row in table], table.to_csv()]
[tables.number(v) for v in (0, 1234.5678, 0.000123456, -2.5)]; tables.percent(0.1234)
course.picture(sample, caption="c"); course.picture(marsh, initial=[(0, 0)])
course.worked("Add.", ("Then", "1 + 1"), sample.working("HH"))
meadow.coarsen(2, 4); acs.Population.from_points([0.5, 3], [1, 4], 2, weights=[2, 5])
"""
SEEDS = """
acs.poisson_cluster(rng=1); acs.poisson_cluster((9, 12), dispersal="normal", spread=2, rng=2)
acs.poisson_cluster(clusters=8, offspring=20, dispersal="exponential", margin=3, rng=3)
[acs.fish_stock(kind, rng=1).counts for kind in ("random", "big", "small", "rare")]
[acs.pilot_threshold(meadow, 60, 97, rng=seed) for seed in range(6)]
acs.study({"a": acs.SimpleRandom(5)}, {"m": meadow}, estimators=["HH", "HT"], costs=(1, 0.5, 0.2))
acs.study({"b": acs.Restricted(30)}, {"m": meadow}, estimators=["Murthy"], reps=99, rng=4)
acs.brown_study(1, clusters=[5], progress=False); acs.load("snow", cell_size=80)
"""
GAPS, TWICE = b"0,3,NA\n5,0,1\n", b"row,column,count\n0,0,1\n0,0,4\n1,1,2\n0,1,0\n1,0,0\n"
CHOICES = {
    f"acs.read_population({GAPS}, blank=%r)": ["zero", "unsurveyed", "outside"],
    "acs.read_population(b'row,column,count\\n0,0,1\\n1,1,2\\n', absent=%r)": [
        *("zero", "unsurveyed", "outside")
    ],
    f"acs.read_population({TWICE}, duplicates=%r)": ["sum", "mean", "first", "last"],
    "acs.read_population(b'0,1,2\\n1,4,5\\n2,6,7\\n', labels=%r)": ["none", "top", "left", "both"],
    "acs.read_population(b'1,234;2\\n3;4\\n', decimal=%r)": [".", ","],
    "acs.read_population(b'0,0,1\\n0,1,4\\n1,0,2\\n1,1,0\\n', form=%r)": ["grid", "cells"],
    "acs.read_population(b'0.5,0.2\\n0.7,3.1\\n', form=%r, cell_size=2)": ["points"],
    "acs.read_plots(b'x,y,count,initial\\n1,1,4,1\\n2,1,2,0\\n', cells=9, n=1, absent=%r).size": [
        *("zero", "outside")
    ],
    "acs.explore(marsh, panels=%r, controls=[])": [list(PANELS)],
    "acs.explore(marsh, panels=[], controls=%r)": [list(CONTROLS)],
    "acs.explore(marsh, panels=[], controls=[], cells=[(4, 0)], speed=%r)": [
        *("slow", "normal", "fast", "instant", "step")
    ],
    "acs.efficiency_lab(marsh, n=2, vary=%r)": ["threshold", "neighborhood", "n", "cell size"],
    "acs.efficiency_lab(marsh, n=2, neighborhood=%r)": ["queen", "row", "column"],
}
LINKS = [
    "",
    "population=line5",
    "design=Stratified&cells=0.0",
    "population=thompson1991&design=PrimaryUnits&layout=systematic,4,4&n=2&seed=7&cells=1.2_2.3",
    "population=snow&threshold=2&neighborhood=queen&cells=8.8_0.0_9.9&revealed=true",
]


def split(text):
    return re.split(r"; |\n", text.strip())


def members(value):
    ours = [kind for kind in type(value).__mro__ if kind.__module__.startswith("acs_teach")]
    names = {name for each in (value, *ours) for name in getattr(each, "__dict__", ())}
    return sorted(name for name in names if not name.startswith("_"))


def describe(value, full=False):
    """What `replay.check` will demand. Methods and exported columns are included if `full`."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.10g}")
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, ipywidgets.Widget):
        if not hasattr(value, "sample"):
            return {"is": "widget"}
        return {
            "is": "widget",
            ".sample": brief(value.sample) | {".design": describe(value.sample.design)},
        }
    if callable(value):
        return {"takes": describe(replay.parameters(value))}
    if type(value) in (list, tuple, range):
        return [describe(each) for each in value]
    if isinstance(value, np.ndarray):
        return {"sums": describe(replay.sums(value))}
    if isinstance(value, dict):
        return {f"[{key!r}]": describe(each) for key, each in value.items()}
    found = {}
    for name in members(value):
        member = getattr(value, name)
        if name in PROSE or name in UNFROZEN:
            found |= {f".{name}": {"is": "text" if name in PROSE else "there"}} if full else {}
        elif name in ("estimators", "columns"):
            found[f".{name}"] = {"includes": list(member)}
        elif full or not callable(member):
            found[f".{name}"] = describe(member)
    if isinstance(value, tables.Table):
        found |= {f"[{name!r}]": column(value[name]) for name in value.columns}
    if isinstance(value, acs.Design):
        found[".__class__.__name__"] = type(value).__name__
    if full and hasattr(value, "to_frame"):
        found[".to_frame().columns"] = {"includes": list(value.to_frame().columns)}
    return found | ({"is": "html"} if hasattr(value, "_repr_html_") else {})


def column(values):
    if len(values) <= 12:
        return describe(values)
    if all(isinstance(each, int | float) for each in values):
        return describe(np.array(values))
    return {"[:3]": describe(values[:3])}


def brief(sample):
    return {".cells": describe(sample.cells), ".size": sample.size}


def group(expressions, setup="", full=False):
    names, values = replay.namespace(GRIDS + setup), {}
    for expression in expressions:
        try:
            values[expression] = describe(eval(expression, names), full)
        except acs.InputError as error:
            values[expression] = {"raises": type(error).__name__}
            print("Recorded as an error:", expression)
    return {"setup": GRIDS + setup, "values": values}


def design_group(call, grid):
    setup = f"design, population = acs.{call}, {grid}\n"
    setup += "samples = [design.sample(population, rng=seed) for seed in (0, 1, 2, 7, 9999)]\n"
    names = replay.namespace(GRIDS + setup)
    estimators = names["design"].estimators
    setup += f"names = {estimators}\n"
    setup += "simulation = design.simulate(population, 40, rng=5, estimators=names)\n"
    expressions = [
        "design",
        "[(each.cells, each.size) for each in samples]",
        "np.array([(each.waves, each.added, each.edge) for each in samples])",
        "in_the_field(design, population, 3).cells",
        "simulation.size",
        "design.simulate(population, 40, rng=5).size",
    ]
    for name in estimators:
        expressions += [
            f"np.array([(e.total, e.var_total) for s in samples for e in [s.estimate({name!r})]])",
            f"np.array([simulation[{name!r}].total, simulation[{name!r}].var_total])",
        ]
    if grid != "meadow":
        setup += "exact = design.exact(population)\n"
        expressions += ["exact", "[(exact[name].mean, exact[name].var_mean) for name in names]"]
    return group(expressions, setup)


def scenes():
    """For each design, a sample drawn at random."""
    for call, grid in DESIGNS.items():
        design, population = eval(f"acs.{call}, {grid}", replay.namespace(GRIDS))
        cells = tuple(design.sample(population, rng=11).cells)
        yield Scene(population, design, cells, 11, random=True)


def links():
    found = list(LINKS)
    for scene in scenes():
        try:
            found.append(scene.to_query())
        except acs.InputError:
            continue
    kinds = [name for name in acs.__all__ if any(call.startswith(f"{name}(") for call in DESIGNS)]
    return found + [f"population=netharn24&design={kind}" for kind in kinds]


def library():
    for name in acs.__all__:
        kind = getattr(acs, name)
        if inspect.isclass(kind) and issubclass(kind, acs.Design) and kind is not acs.Design:
            assert any(call.startswith(f"{name}(") for call in DESIGNS), f"Add {name} to DESIGNS."
    unmade = ("Design", "Sample", "InputError", "TooLargeError")  # Users never call these.
    public = [f"acs.{name}" for name in acs.__all__ if name not in unmade]
    public += [f"course.{name}" for name in course.__all__]
    public += ["tables.Table", "tables.number", "tables.percent"]
    designs = {call.partition("(")[0]: f"acs.{call}" for call in DESIGNS}
    bundled = acs.populations()["name"]
    return {
        "signatures": group(public),
        "members": group([*split(OBJECTS), *designs.values()], RESULTS, full=True),
        "uses": group(split(USES), RESULTS),
        "seeds": group(split(SEEDS)),
        "bundled": group(f"acs.load({name!r})" for name in bundled),
        "choices": group(call % (each,) for call, choices in CHOICES.items() for each in choices),
        "links": group(f"linked({query!r})" for query in links()),
        **{call: design_group(call, grid) for call, grid in DESIGNS.items()},
    }


def cells():
    found = {}
    for path in sorted((ROOT / "lessons").glob("*.ipynb")):
        every = json.loads(path.read_text(encoding="utf-8"))["cells"]
        found[path.stem] = ["".join(c["source"]) for c in every if c["cell_type"] == "code"]
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = path.read_text(encoding="utf-8")
        found[path.name] = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)

    def shown(value):
        if isinstance(value, ipywidgets.Widget):
            return describe(value)
        return {"is": "there"}

    return {
        name: {"cells": code, "shown": [shown(value) for value in replay.run_cells(code)]}
        for name, code in found.items()
        if code
    }


def attempts(question):
    """Lists of (response, seed), each what one learner tried."""
    if isinstance(question, course.Exercise):
        tasks = {seed: question._task(seed) for seed in EXERCISE_SEEDS}
        right = [(f"{task.answer:.8g}", seed) for seed, task in tasks.items()]
        wrong = [(f"{value:.8g}", s) for s in EXERCISE_SEEDS[:4] for value in tasks[s].mistakes]
        near = [[(f"{tasks[1].answer * share:.8g}", 1)] for share in (1.004, 1.007, 1.03)]
        return [right, wrong, *near, [("", 1), *right[:2]]]
    if isinstance(question, course.Text):
        return [[("Words.", 0)]]
    if question.options:
        right, responses = question.answer, question.options
    else:
        shares = (1, 1.004, 0.993, 1.015, 1.04, 0.9, 1.3)
        values = [question.answer * share for share in shares]
        values += getattr(question, "mistakes", ())
        right, *_ = responses = list(dict.fromkeys(f"{value:.8g}" for value in values))
        responses += [right.replace(".", ","), f"{question.answer * 4:.8g}/4"]
    wrong = next((each for each in [*responses[4:], *responses] if each != right), "1")
    return [*([(each, 0)] for each in dict.fromkeys(responses)), [(wrong, 0), (right, 0)]]


def marks():
    found = {}
    for name in NAMES:
        tried = {item: attempts(question) for item, question in outline(name).questions.items()}
        with tempfile.TemporaryDirectory() as folder:
            given = replay.marks(folder, acs.__version__, name, tried)
        found[name] = {item: list(zip(given[item], tried[item], strict=True)) for item in tried}
    return found


def samples():
    found = {"explorer": [], "field": []}
    for scene in scenes():
        names, state = list(scene.design.estimators), scene.to_json()
        found["explorer"].append({"state": state, "estimators": names})
        if len(found["explorer"]) % 4 == 0:
            by_eye = state | {"random": False, "cells": state["cells"][:2]}
            found["explorer"].append({"state": by_eye, "estimators": names})
        population = scene.population
        outside = frozenset(map(tuple, np.argwhere(~population.inside).tolist()))
        survey = Fieldwork(population.shape, scene.design, 11, outside)
        while cell := survey.next_cell(None):
            survey = survey.counted(cell, population.counts[cell])
            if len(survey.counts) == 2 and len(found["field"]) % 4 == 0:
                found["field"].append({"state": survey.to_json(), "estimators": names})
        if len(survey.counts) <= 60:
            # Without its draws, a survey must find them again from its seed.
            state = survey.to_json() | ({"draws": []} if len(found["field"]) % 2 else {})
            found["field"].append({"state": state, "estimators": names})
    for name, panels in found.items():
        with tempfile.TemporaryDirectory() as folder:
            redone = replay.redone(folder, acs.__version__, panels)
        found[name] = {"panels": panels, "redone": describe(redone)}
    return found


def commands():
    def flags(name):
        return sorted(set(re.findall(r"--[a-z][a-z-]*", replay.command(*name.split(), "--help"))))

    names = ("", "serve", "copy", "gather")
    return {f"acs-teach {name}".strip(): {"flags": flags(name)} for name in names}


def dumps(value, depth=3):
    """JSON with a line for each recorded case."""
    if not depth or not isinstance(value, dict | list) or not value:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    if isinstance(value, list):
        return "[\n" + ",\n".join(dumps(each, depth - 1) for each in value) + "]"
    lines = (f"{json.dumps(key)}: {dumps(each, depth - 1)}" for key, each in value.items())
    return "{\n" + ",\n".join(lines) + "}"


if __name__ == "__main__":
    target = Path(__file__).resolve().parent / acs.__version__
    if target.exists():
        sys.exit(f"{target} is frozen already. Raise the version to record another release.")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        texts = {f.__name__: dumps(f()) for f in (library, cells, marks, samples, commands)}
    target.mkdir()
    for name, text in texts.items():
        (target / f"{name}.json").write_text(text + "\n", encoding="utf-8")
