"""Help at the prompt: every public name has it, and every example in the package runs."""

import doctest
import inspect
from importlib import import_module

import pytest
from numpydoc.docscrape import NumpyDocString
from public_names import ROOT, exported, members, results


def examples():
    for path in sorted((ROOT / "acs_teach").rglob("*.py")):
        if ">>>" in path.read_text("utf-8"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            # With no globals, an example must import what it uses, as a reader would.
            found = doctest.DocTestFinder().find(import_module(name), globs={})
            yield from (each for each in found if each.examples)


def public(kind):
    return [pytest.param(thing, id=thing.__name__) for thing in exported().values() if kind(thing)]


def sections(thing):
    return NumpyDocString(inspect.cleandoc(thing.__doc__ or ""))


def check_parameters_and_result(function):
    doc = sections(function)
    entries = [*doc["Parameters"], *doc["Other Parameters"]]
    told = {name.strip(" *\\") for entry in entries for name in entry.name.split(",")}
    assert told == inspect.signature(function).parameters.keys() - {"self", "cls"}, function
    assert doc["Returns"] or function.__annotations__["return"] in (None, "None"), function


@pytest.mark.parametrize("example", list(examples()), ids=lambda example: example.name)
def test_the_example_runs(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    report = []
    assert not runner.run(example, out=report.append).failed, "".join(report)


@pytest.mark.parametrize("thing", public(callable))
def test_a_public_name_has_a_summary_and_an_example(thing):
    doc = sections(thing)
    code = [line for line in doc["Examples"] if line.startswith(">>>")]
    assert "".join(doc["Summary"])
    assert len(code) > 1
    assert {">>> import acs_teach as acs", ">>> from acs_teach import course"} & set(code)


@pytest.mark.parametrize("function", public(inspect.isfunction))
def test_a_public_function_gives_its_parameters_and_its_result(function):
    check_parameters_and_result(function)


@pytest.mark.parametrize("cls", public(inspect.isclass))
def test_a_public_method_has_a_docstring_that_fits_it(cls):
    for name, function in members(cls).items():
        if not name.startswith("_") and callable(getattr(cls, name)):
            assert inspect.getdoc(getattr(cls, name)), name
            if sections(function)["Parameters"]:
                check_parameters_and_result(function)


@pytest.mark.parametrize("name", results())
def test_a_result_says_what_it_is(name):
    assert "".join(sections(results()[name])["Summary"])


def test_the_results_are_found_from_the_calls_that_return_them():
    assert {"Exact", "Distribution", "Coverage", "Simulation", "Interval"} <= results().keys()
    assert not {"Partition", "Networks", "Adjacency"} & results().keys()


def test_a_method_for_other_folders_is_not_public():
    found = members(exported()["acs_teach.Population"])
    assert {"coarsen", "from_points", "to_csv", "total"} <= found.keys()
    assert not {"index_of", "inside_indices", "require_complete"} & found.keys()
