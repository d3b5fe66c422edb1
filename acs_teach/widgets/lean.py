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
    """A widget that its `_esm` draws. A page loads that once for all, so it must keep no state."""

    layout = None

    def __init_subclass__(cls) -> None:
        if isinstance(script := vars(cls).get("_esm"), str):
            cls._esm = f"// acs_teach: shared\n{script}"  # start.js looks for this.
        super().__init_subclass__()

    def add_traits(self, **traits: Any) -> None:
        """AnyWidget adds the same traits to every instance, and makes a class for each to do so."""
        if (kind := type(self)) in _filled_in:
            self.__class__ = _filled_in[kind]
        else:
            super().add_traits(**traits)
            _filled_in[kind] = type(self)
