"""A panel sends the browser no more widgets than it needs."""

import pkgutil
from collections import Counter
from importlib import import_module
from inspect import getmembers_static, isfunction

import ipywidgets as w
from ipywidgets.embed import dependency_state

import acs_teach as acs
from acs_teach.widgets.common import Live, Slider


def test_only_figures_maps_and_the_panel_itself_have_a_layout():
    panel = acs.explore(panels=["means"], controls=["undo"])
    models = Counter(each["model_name"] for each in dependency_state(panel).values())
    assert models["FigureModel"] == 1 and models["BoxModel"] > 5
    assert models["LayoutModel"] == 3 and not [name for name in models if "Style" in name]
    assert isinstance(panel.layout, w.Layout)  # A notebook may size the panel.


def test_widgets_of_one_class_share_a_script_and_nothing_else():
    first, second, other = Live(text="one"), Live(text="two"), Slider()
    states = [each.get_state() for each in (first, second, other)]
    assert type(first) is type(second) and (first.text, second.text) == ("one", "two")
    assert states[0] | {"text": "two"} == states[1]
    assert states[0]["_esm"] != states[2]["_esm"] and "export default" in states[1]["_esm"]


def descendants(kind):
    for each in kind.__subclasses__():
        yield from (each, *descendants(each))


def test_no_widget_replaces_a_method_of_ipywidgets_by_accident():
    for package in ("acs_teach.widgets", "acs_teach.course"):
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            import_module(module.name)
    theirs = {name for name, _ in getmembers_static(w.Box, isfunction) if name[:2] != "__"}
    ours = [kind for kind in descendants(w.Widget) if kind.__module__.startswith("acs_teach")]
    assert len(ours) > 50
    assert {name for kind in ours for name in vars(kind) if name in theirs} == {"add_traits"}
