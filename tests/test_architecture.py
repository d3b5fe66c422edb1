"""Imports run one way, and the public surface changes only on purpose."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import acs_teach as acs
from acs_teach.designs import DESIGNS
from acs_teach.estimators import LABELS

PACKAGE = Path(acs.__file__).parent
# A room may import only from those before it.
ROOMS = (
    "errors progress arrays numerals "
    "tables figure population estimators inference working designs fielddata saved "
    "studies drawing widgets course cli __main__"
)
RELEASED = """
Design Estimate InputError Inverse MultipleResponse PartiallySystematic Population PrimaryUnits
Restricted Sample SimpleRandom Stratified TooLargeError TwoStage UnsurveyedError WithoutReplacement
blocks brown_study efficiency_lab explore field_survey fish_stock load pilot_threshold plot_analysis
poisson_cluster populations read_plots read_population sandbox strips study systematic
UnequalChances AdaptiveAllocation LatinSquare OrderStatistics
from_networks
links
DoubleSampling
"""
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(module):
    path = FILES[module]
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (
                f"{base}.{a.name}" if f"{base}.{a.name}" in FILES else base for a in node.names
            )


GRAPH = {module: {each for each in imports(module) if each in FILES} for module in FILES}


def test_rooms_import_only_from_those_above():
    order = ROOMS.split()
    upward = [
        (module, target)
        for module, targets in GRAPH.items()
        for target in targets
        if "." in module and "." in target
        if order.index(target.split(".")[1]) > order.index(module.split(".")[1])
    ]
    assert upward == []


def test_there_are_no_import_cycles_even_for_type_checking():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(FILES)


def test_importing_the_package_loads_no_widgets_and_no_pandas():
    code = "import sys, acs_teach; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stdout.split()
    assert "acs_teach.designs" in loaded
    assert not {"ipywidgets", "bqplot", "anywidget", "IPython", "voila", "pandas"} & set(loaded)


def test_the_explorer_names_no_design_but_its_default():
    source = "".join(
        path.read_text(encoding="utf-8") for path in (PACKAGE / "widgets").rglob("*.py")
    )
    assert [kind for kind in DESIGNS if kind.__name__ in source] == [acs.SimpleRandom]


def test_no_class_name_is_used_twice():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in FILES.values())
    names = Counter(n.name for t in trees for n in ast.walk(t) if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_an_estimator_is_named_only_in_its_own_module():
    homes = Counter(
        node.value
        for path in FILES.values()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and node.value in LABELS
    )
    assert homes == dict.fromkeys(LABELS, 1)


def test_the_public_names():
    assert sorted(acs.__all__) == sorted(RELEASED.split())
    assert all(callable(getattr(acs, name)) for name in acs.__all__)
