"""The sandbox: the explorer with every control, opened on a link's scene or on its last one."""

import os
from typing import Any
from urllib.parse import parse_qsl
from zlib import crc32

from ...designs import SimpleRandom
from ...drawing.grid_view import usual_view
from ...errors import InputError, one_of, record
from ...estimators import estimator_name
from ...estimators.estimate import INTERVALS
from ...population.bundled import load
from ...saved.scenes import Scene, fresh_seed, pinned_from_fields, starting_design
from ..common import Live
from ..jobs import Job
from ..memory import Memory
from .map_panel import view_name
from .page import CONTROLS_IN_FULL, USUAL_PANELS, USUAL_VIEW, Explorer
from .state import State


def sandbox() -> Explorer:
    """`explore` on the teal counts, or on whatever a link to this Voilà page carries.

    The browser keeps the scene from one visit to the next.

    Returns
    -------
    widget
        End a notebook's cell with it. Its `sample` is the sample on show.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.sandbox().sample.seen.name
    'teal'
    """
    return Sandbox(os.environ.get("QUERY_STRING", ""))


class Sandbox(Explorer):
    def __init__(self, query: str) -> None:
        live, teal = Live(), load("teal")
        scene = Scene(teal, starting_design(SimpleRandom, teal), seed=fresh_seed())
        state, controls = State(scene, Job(live.guard)), [*CONTROLS_IN_FULL, "link", "pin", "rival"]
        state.rival = True
        super().__init__(state, live, [*USUAL_PANELS], controls, True, "")
        # Each tab keeps its own scene, so that two can be compared. A new tab takes the latest,
        # unless it came by a link, which must show everyone the same.
        key, stores = "sandbox", ["sessionStorage", "localStorage"]
        try:
            if linked := Scene.from_query(query):
                key, stores = f"link/{crc32(query.encode())}", stores[:1]
                self._show(linked, dict(parse_qsl(query)))
        except InputError as error:
            key, stores = "link/broken", []
            live.say(f"This link's scene could not be opened. {error}", "error")
        self._opening_item = self._item()
        self._memory = Memory(key, live, self._recalled, stores=stores)
        self._append(self._memory)
        self.on_change = self._keep

    def _keep(self) -> None:
        item = self._item()
        self._memory.keep({"scene": None if item == self._opening_item else item})

    def _item(self) -> dict[str, Any]:
        return {"scene": self.saved_state(), "view": self._view()}

    def _show(self, scene: Scene, view: dict[str, Any]) -> None:
        view = USUAL_VIEW | {"view": usual_view(scene.population)} | view
        names = str(view["estimators"]).split(",")
        wanted = tuple(estimator_name(name, scene.design.estimators) for name in names if name)
        tab = one_of("tab", view["tab"], self._tabs)
        interval = one_of("interval", view["interval"], INTERVALS)
        variance = one_of("variance", view["variance"], ("none", "split", "paired"))
        self._state.pinned = pinned_from_fields(view)
        self._tab, self._state.view = tab, view_name(view["view"], scene.population)
        self._state.rival = one_of("rival", view["rival"], ("shown", "hidden")) == "shown"
        self._state.wanted = wanted or None
        self._state.interval, self._state.variance = interval, variance
        self._state.restore(scene)

    def _show_item(self, item: Any) -> None:
        record(item, "scene", ("scene", "view"))
        self._show(Scene.from_json(item["scene"]), dict(item["view"]))

    def _recalled(self, items: dict[str, Any], _: bool) -> None:
        if item := items.get("scene"):
            self._show_item(item)
            self._memory.announce("Your last scene is back.", {"Start afresh": self._start_afresh})

    def _start_afresh(self) -> None:
        before = self._item()
        self._show_item(self._opening_item)
        self._memory.announce("Started afresh.", {"Undo": lambda: self._show_item(before)})
