"""The widgets that a panel is made of, less the Layout and Style that each would bring.

Those two are widgets themselves, and would be half of all that a page has to load. Classes and the
style sheet do their job.
"""

from typing import Any

import anywidget
import ipywidgets as w

HIDDEN = "acs-hidden"
_filled_in: dict[type, type] = {}


class LeanBox(w.Box):
    layout = None


class LeanHTML(w.HTML):
    layout = style = None


class LeanButton(w.Button):
    layout = style = None


class Scripted(anywidget.AnyWidget):
    """A widget that its own script draws. On a page, all of one class share that script."""

    layout = None

    def add_traits(self, **traits: Any) -> None:
        """AnyWidget adds the same traits to every instance, and makes a class for each to do so."""
        if (kind := type(self)) in _filled_in:
            self.__class__ = _filled_in[kind]
        else:
            super().add_traits(**traits)
            _filled_in[kind] = type(self)
