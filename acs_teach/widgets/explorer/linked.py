"""The sandbox: the explorer with every control, opened on the scene in the page's link."""

from __future__ import annotations

import os

from ...errors import InputError
from ...saved.scenes import Scene
from .page import CONTROLS_IN_FULL, Explorer, explore


def sandbox() -> Explorer:
    """`explore` on the teal counts, or on whatever a link to this Voilà page carries."""
    explorer = explore(controls=(*CONTROLS_IN_FULL, "link"))
    try:
        if scene := Scene.from_query(os.environ.get("QUERY_STRING", "")):
            explorer._state.show(scene, remember=False, animate=False)
    except InputError as error:
        explorer._live.say(f"This link's scene could not be opened. {error}", "error")
    return explorer
