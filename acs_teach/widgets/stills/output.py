"""A panel in a notebook: the live widget, and under it a still form that follows it.

They are two outputs, because a front end that knows widgets prefers a dead one to anything else in
the same output. Each hides the other: the widget while it lives, and the still form when not.
"""

import logging
import os
import secrets
from collections.abc import Callable, Iterator
from importlib.resources import files
from typing import Any

import ipywidgets as w
import traitlets
from IPython.core.getipython import get_ipython
from IPython.display import display

from ..jobs import Job, running_loop
from ..lean import Scripted
from .markup import sources, still_of
from .styling import styled_still

PAUSE = 0.5  # seconds without a change, so that no click waits for a still form
_TO_LIFE = "A still copy. To bring it to life, run all cells in JupyterLab or Jupyter Notebook."
_NO_WIDGETS = "This program cannot show widgets. Use JupyterLab, or acs-teach serve."
_log = logging.getLogger("acs_teach")


def under_voila() -> bool:
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


def show_panel(panel: w.Box, css: Callable[[], str]) -> None:
    """`css` gives the style sheets that the panel may use."""
    if under_voila() or not hasattr(get_ipython(), "kernel"):  # then nothing is saved
        display(panel._repr_mimebundle_(), raw=True)
        return
    keeper = StillKeeper(panel, css)
    both = w.Box((keeper, panel), layout={"display": "block", "overflow": "visible", "margin": "0"})
    # Where widgets are unknown but HTML is not, the still form says all.
    others = {"text/html": "<span></span>", "text/plain": _NO_WIDGETS}
    display(both._repr_mimebundle_() | others, raw=True)
    keeper.publish(update=False)


def still_form(panel: w.Box, css: str, name: str) -> str:
    try:
        markup = still_of(panel)
    except Exception:  # The live panel matters more, and a stale copy would mislead.
        _log.exception("A still form failed")
        markup = "<p>This part could not be copied.</p>"
    return styled_still(name, f"{markup}<p><i>{_TO_LIFE}</i></p>", css)


class StillKeeper(Scripted):
    """Makes the still form again whenever the panel has changed and come to rest."""

    _esm = (files("acs_teach.widgets") / "frontend/still.js").read_text(encoding="utf-8")
    name = traitlets.Unicode().tag(sync=True)
    markup = traitlets.Unicode().tag(sync=True)

    def __init__(self, panel: w.Box, css: Callable[[], str]) -> None:
        self._panel, self._sheets, self._job = panel, css, Job(lambda action: action)
        name = f"still-{secrets.token_hex(4)}"
        super().__init__(name=name, markup=self._made(name))

    def publish(self, update: bool) -> None:
        options: dict[str, Any] = {"display_id": self.name, "update": update, "raw": True}
        display({"text/html": self.markup}, metadata={"acs_teach": self.name}, **options)

    def _made(self, name: str) -> str:
        for widget in sources(self._panel):
            widget.observe(self._changed)
        return still_form(self._panel, self._sheets(), name)

    def _changed(self, _: Any) -> None:
        if running_loop():  # With none, as when Python ends, there is no pause to wait for.
            self._job.start(self._following())

    def _following(self) -> Iterator[float]:
        yield PAUSE
        if self._panel.comm and (markup := self._made(self.name)) != self.markup:
            self.markup = markup
            self.publish(update=True)
