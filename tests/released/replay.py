"""Use the package as a user would, and compare what it does with a recording.

A recorded value is a number, a text or a list, to be met exactly, or else a dict of demands:

    ".size", "['HH']"   that attribute or item meets its own recorded value
    "is"                it is of this sort; wording and markup may change
    "includes"          it holds these, in this order, and perhaps more
    "sums"              a long array's `sums`
    "takes"             every call that fitted these `parameters` means what it did
    "raises"            the expression raises this error
"""

import ast
import asyncio
import csv
import inspect
import io
import json
import math
import os
import runpy
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import ipywidgets
import numpy as np

import acs_teach as acs
from acs_teach import course, tables

SORTS = {
    "text": lambda value: isinstance(value, str),
    "widget": lambda value: isinstance(value, ipywidgets.Widget),
    "html": lambda value: isinstance(value._repr_html_(), str),
    "there": lambda value: True,
}


def sums(array):
    """Its shape, its gaps, and two sums that move if a value changes or changes place."""
    array = np.asarray(array, float)
    flat, known = array.ravel(), np.isfinite(array.ravel())
    weights = 1 + np.sqrt(np.arange(flat.size))
    totals = weights[~known].sum(), flat[known].sum(), weights[known] @ flat[known]
    return [*array.shape, *map(float, totals)]


def parameters(function):
    """Each as [name, kind] or [name, kind, default]."""
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [each.default])]
        for each in inspect.signature(function).parameters.values()
    ]


def check(recorded, value, where):
    if isinstance(recorded, dict):
        for demand, expected in recorded.items():
            check_demand(demand, expected, value, where)
    elif isinstance(recorded, list):
        assert len(value) == len(recorded), f"{where} is {value!r}, and was {recorded!r}"
        for i, (expected, each) in enumerate(zip(recorded, value, strict=True)):
            check(expected, each, f"{where}[{i}]")
    else:
        same = value == recorded
        if isinstance(recorded, float) and value is not None:
            same = math.isclose(value, recorded, rel_tol=1e-8, abs_tol=1e-7)
            same = same or (math.isnan(value) and math.isnan(recorded))
        assert same, f"{where} is {value!r}, and was {recorded!r}"


def check_demand(demand, expected, value, where):
    if demand == "is":
        assert SORTS[expected](value), f"{where} is {value!r}, and was {expected}"
    elif demand == "includes":
        check(expected, [each for each in value if each in expected], where)
    elif demand == "sums":
        check(expected, sums(value), f"sums({where})")
    elif demand == "takes":
        check_parameters(expected, parameters(value), where)
    else:
        check(expected, eval(f"value{demand}"), where + demand)


def check_parameters(recorded, current, where):
    names = [name for name, *_ in current]
    for place, (name, kind, *default) in enumerate(recorded):
        if kind == "VAR_POSITIONAL":
            assert current[place][1] == kind, f"{where} no longer takes *{name}"
        elif kind != "VAR_KEYWORD":  # Those keywords are recorded by using them.
            assert name in names, f"{where} no longer takes {name}"
            _, kind_now, *default_now = current[names.index(name)]
            assert kind_now in (kind, "POSITIONAL_OR_KEYWORD"), f"{where}: {name} is {kind_now}"
            assert kind == "KEYWORD_ONLY" or names[place] == name, f"{where}: {name} has moved"
            if default:
                check(default, default_now, f"{where}: the default of {name}")
    old = [name for name, *_ in recorded]
    for name, kind, *default in current:
        assert default or name in old or kind.startswith("VAR_"), f"{where} now needs {name}"


def namespace(setup):
    names = {"acs": acs, "course": course, "tables": tables, "np": np}
    names |= {"linked": linked, "in_the_field": in_the_field}
    exec(setup, names)
    return names


def linked(query):
    async def as_in_a_kernel():  # With an event loop, the page does not wait for its plots.
        return acs.sandbox()

    with patch.dict(os.environ, QUERY_STRING=query):
        return asyncio.run(as_in_a_kernel())


def in_the_field(design, population, seed):
    """The sample of a crew that counts only the cells that it is sent to."""
    counts = np.full(population.shape, np.nan)
    while True:
        try:
            return design.sample(acs.Population(counts, inside=population.inside), rng=seed)
        except acs.UnsurveyedError as todo:
            for cell in todo.cells:
                counts[cell] = population.counts[cell]


def run_cells(cells):
    """What each cell shows, followed by the parts that wait for a prediction."""
    names, shown, waiting = {"__name__": "__main__"}, [], []
    after = course.Lesson.after

    def noting(lesson, prediction, *parts, **options):
        waiting.extend((lesson, part) for part in parts)
        return after(lesson, prediction, *parts, **options)

    with patch.object(course.Lesson, "after", noting):
        for number, cell in enumerate(cells):
            tree, label = ast.parse(cell), f"cell {number}"
            last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, label, "exec"), names)
            shown.append(last and eval(compile(ast.Expression(last), label, "eval"), names))
    for lesson, part in waiting:
        shown.append(part() if callable(part) else part)
        lesson.show(shown[-1])
    return shown


def write_notebook(path, cells):
    blank = {"cell_type": "code", "execution_count": None, "metadata": {}, "outputs": []}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {
        "cells": [blank | {"source": cell} for cell in cells],
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    path.write_text(json.dumps(notebook), encoding="utf-8")


def command(*words):
    """What `acs-teach` prints. It must succeed."""
    printed = io.StringIO()
    with (
        patch.object(sys, "argv", ["acs-teach", *map(str, words)]),
        redirect_stdout(printed),
        redirect_stderr(printed),
    ):
        try:
            runpy.run_module("acs_teach", run_name="__main__")
        except SystemExit as end:
            assert not end.code, printed.getvalue()
    return printed.getvalue()


def gathered(folder, version, works):
    """For each work, the rows that `acs-teach gather` writes."""
    for i, work in enumerate(works):
        saved = {"format": "acs_teach work", "version": 1, "package": version, "name": str(i)}
        text = json.dumps(saved | {"answers": {}, "panels": {}} | work)
        Path(folder, f"{i}.json").write_text(text, encoding="utf-8")
    command("gather", folder)
    with Path(folder, "gathered", "answers.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    return [[row for row in rows if row["name"] == str(i)] for i in range(len(works))]


def marks(folder, version, lesson, attempts):
    """`attempts` maps each question to lists of (response, seed). Each list is one learner's."""
    works = [{"lesson": lesson, "answers": {}} for _ in range(max(map(len, attempts.values())))]
    for item, learners in attempts.items():
        for work, pairs in zip(works, learners, strict=False):
            tries = [{"response": response, "seed": seed} for response, seed in pairs]
            work["answers"][item] = {"tries": tries, "reason": "", "hints": 0, "seed": pairs[-1][1]}
    found = {item: [] for item in attempts}
    for work, rows in zip(works, gathered(folder, version, works), strict=True):
        for row in rows:
            if row["item"] in work["answers"]:
                columns = ("kind", "right", "right_first_try", "tries", "solved")
                found[row["item"]].append(",".join(row[column] for column in columns))
    return found


def redone(folder, version, panels):
    """What `gather` makes of each kept panel: its cells, how they were drawn, and its totals."""
    works = [{"lesson": "own", "panels": {"kept": panel}} for panel in panels]
    return [
        {
            "cells": rows[0]["response"],
            "drawn": rows[0]["drawn"],
            "size": rows[0]["final_size"],
            **{row["estimator"]: float(row["total"] or "nan") for row in rows if row["estimator"]},
        }
        for rows in gathered(folder, version, works)
    ]
