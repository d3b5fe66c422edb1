"""A panel sends the browser no more widgets than it needs."""

from collections import Counter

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
