"""Freeze a release: `python tests/released/record.py`, with that release's checkout installed.

It writes a new folder, named for the version. Only this script and surface.py may use inner
modules, so bring their imports and lists up to date first.
"""

import inspect
import json
import re
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import ipywidgets
import numpy as np
import replay
from surface import CHOICES, DESIGNS, GRIDS, LINKS, MEASURES, OBJECTS, RESULTS, SEEDS, SMALL, USES

import acs_teach as acs
from acs_teach import course, tables
from acs_teach.course import ideas
from acs_teach.course.checks.telling import NOT_YET, PASSED
from acs_teach.course.contents import CODING_LABS, NAMES, outline
from acs_teach.saved.fieldwork import Fieldwork
from acs_teach.saved.measures import scene_measure
from acs_teach.saved.scenes import Scene

ROOT = Path(acs.__file__).parents[1]
sys.path.append(str(ROOT / "docs" / "generator"))
import public_names  # noqa: E402

PROSE = {"note", "status", "title", "credit", "noun"}
UNFROZEN = {"notes", "steps", "rows"}  # Prose, or rows that may gain a column.
EXERCISE_SEEDS = [*range(1, 21), *range(99_991, 999_999, 99_991)]


def split(text):
    return re.split(r"; |\n", text.strip())


def members(value):
    """Those that the reference shows: its methods and properties, and the fields that it lists."""
    ours = [kind for kind in type(value).__mro__ if kind.__module__.startswith("acs_teach")]
    names = {name for each in (value, *ours) for name in getattr(each, "__dict__", ())}
    lines = "\n".join(inspect.cleandoc(kind.__doc__ or "") for kind in ours)
    fields = re.findall(r"^(\w+(?:, \w+)*)(?: : .*)?$", lines, re.MULTILINE)
    shown = {*", ".join(fields).split(", "), *public_names.members(type(value))}
    return sorted(name for name in names & shown if not name.startswith("_"))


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
        "simulation.size",
        "design.simulate(population, 40, rng=5).size",
    ]
    if not names["population"].variables:
        expressions.append("in_the_field(design, population, 3).cells")
    for name in estimators:
        expressions += [
            f"np.array([(e.total, e.var_total) for s in samples for e in [s.estimate({name!r})]])",
            f"np.array([simulation[{name!r}].total, simulation[{name!r}].var_total])",
        ]
    if grid in SMALL:
        setup += "exact = design.exact(population)\n"
        expressions += ["exact", "[(exact[name].mean, exact[name].var_mean) for name in names]"]
    return group(expressions, setup)


def scenes():
    """For each design, a sample drawn at random."""
    for call, grid in DESIGNS.items():
        design, population = eval(f"acs.{call}, {grid}", replay.namespace(GRIDS))
        cells = tuple(design.sample(population, rng=11).cells)
        yield Scene(population, design, cells, 11, random=True)
    river, crew = acs.load("mussels"), acs.SimpleRandom(15)
    for measure in MEASURES:
        scene = Scene(river, crew, seed=11, random=True, measure=scene_measure(*measure))
        yield replace(scene, cells=tuple(crew.sample(scene.detected, rng=11).cells))


def links():
    found = list(LINKS)
    for scene in scenes():
        try:
            found.append(scene.to_query())
        except acs.InputError:
            continue
    kinds = [name for name in acs.__all__ if any(call.startswith(f"{name}(") for call in DESIGNS)]
    needs = {"LatinSquare": "thompson1991", "DoubleSampling": "mussels"}
    return found + [f"population={needs.get(kind, 'netharn24')}&design={kind}" for kind in kinds]


def library():
    for name in acs.__all__:
        kind = getattr(acs, name)
        if inspect.isclass(kind) and issubclass(kind, acs.Design) and kind is not acs.Design:
            assert any(call.startswith(f"{name}(") for call in DESIGNS), f"Add {name} to DESIGNS."
    unmade = ("Design", "Sample", "InputError", "TooLargeError")  # Users never call these.
    public = [f"acs.{name}" for name in acs.__all__ if name not in unmade]
    public += [f"course.{name}" for name in course.__all__]
    public += [f"ideas.{name}" for name in ideas.__all__]
    public += ["tables.Table", "tables.number", "tables.percent"]
    designs = {call.partition("(")[0]: f"acs.{call}" for call in DESIGNS}
    bundled = acs.populations()["name"]
    return {
        "signatures": group(public, "from acs_teach.course import ideas"),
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
    for path in sorted((ROOT / "lessons").rglob("*.ipynb")):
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
        tasks = {seed: question.task(seed) for seed in EXERCISE_SEEDS}
        right = [(f"{task.answer:.8g}", seed) for seed, task in tasks.items()]
        wrong = [(f"{value:.8g}", s) for s in EXERCISE_SEEDS[:4] for value in tasks[s].mistakes]
        near = [[(f"{tasks[1].answer * share:.8g}", 1)] for share in (1.004, 1.007, 1.03)]
        return [right, wrong, *near, [("", 1), *right[:2]]]
    if isinstance(question, course.Text):
        return [[("Words.", 0)]]
    if isinstance(question, course.Check):
        return [[(f"{PASSED}: all", 0)], [(f"{NOT_YET}: some", 0)]]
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
    for name in (*NAMES, *CODING_LABS):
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
        if population.variables:  # A field survey records only counts.
            continue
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
