"""`explore` can start with any kind of interval."""

import pytest

import acs_teach as acs


def shown(widget):
    return (
        getattr(widget, "value", "")
        if not hasattr(widget, "children")
        else "".join(str(shown(child)) for child in widget.children)
    )


def test_the_estimates_can_start_with_students_t():
    line, design, cells = acs.load("line5"), acs.SimpleRandom(2, threshold=5), [(0, 0), (0, 2)]
    explorer = acs.explore(line, design, cells=cells, panels=["estimates"], interval="t")
    reach = 12.706 * (0.6 * 0.5 / 2) ** 0.5  # the counts 1 and 2, with one degree of freedom
    assert "95% t interval" in shown(explorer) and f"to {1.5 + reach:.2f}" in shown(explorer)
    with pytest.raises(acs.InputError, match="interval='z'"):
        acs.explore(line, design, interval="z")
