"""Taking things out of the explorer: tables, pictures and a link."""

import os
from collections.abc import Callable
from urllib.parse import urlencode

from ...designs.rule import measured_names
from ...designs.sample import available_estimates
from ...errors import InputError
from ...estimators.estimate import estimate_table
from ...estimators.murthy import Murthy
from ...figure import Figure
from ...saved.scenes import pinned_to_fields
from ..common import Browser, Live, row
from ..lean import LeanBox
from ..memory import on_binder
from ..stills.output import under_voila
from .state import State

REPS = 10_000


class Exports(LeanBox):
    """`grid` and `plot` give the pictures on show, or raise if there is none.

    `view` gives what a link says besides the scene. Without it no link is offered.
    """

    def __init__(
        self,
        state: State,
        live: Live,
        grid: Callable[[], Figure],
        plot: Callable[[], Figure],
        view: Callable[[], dict[str, str]] | None,
    ) -> None:
        self._state, self._live, self._browser = state, live, Browser(live)
        download, picture = self._browser.download, self._browser.picture
        actions = {
            "Sample CSV": lambda: download("sample.csv", state.sample.to_csv()),
            "Estimates CSV": lambda: download("estimates.csv", self._estimates()),
            "Simulation CSV": lambda: download("simulation.csv", self._simulation()),
            "Population CSV": lambda: download("population.csv", self._known().population.to_csv()),
            "Grid image": lambda: picture("grid.png", grid()),
            "Grid SVG": lambda: picture("grid.svg", grid()),
            "Plot image": lambda: picture("distributions.png", plot()),
            "Plot SVG": lambda: picture("distributions.svg", plot()),
        }
        # Only Voilà reads a link's fields, and nobody else can enter a Binder session.
        if view and under_voila() and not on_binder():
            actions["Link to this scene"] = lambda: self._link(view())
        buttons = row(live.button(label, action) for label, action in actions.items())
        super().__init__((buttons, self._browser), _dom_classes=("acs-column", "acs-inset"))

    def _known(self) -> State:
        if not self._state.truth_known:
            raise InputError("That would give the truth away. Reveal it first.")
        return self._state

    def _estimates(self) -> str:
        sample, measure = self._state.sample, self._state.scene.measure
        names = measured_names(sample.design, None, measure)
        return estimate_table(available_estimates(sample, names, measure)).to_csv()

    def _simulation(self) -> str:
        state = self._known()
        slow = Murthy.name in state.estimators or state.scene.measure.detection
        reps = REPS // (10 if slow else 1)
        return state.design.simulate(
            state.target, reps, rng=state.scene.seed, estimators=state.estimators
        ).to_csv()

    def _link(self, view: dict[str, str]) -> None:
        query = "&".join(filter(None, [self._state.scene.to_query(), urlencode(view, safe=",")]))
        # On a hub, each classmate must be sent to a server of their own.
        own = os.environ.get("JUPYTERHUB_SERVICE_PREFIX", "")
        shared = os.environ.get("JUPYTERHUB_BASE_URL", "/") + "hub/user-redirect/" if own else ""
        self._browser.link(query, own, shared)
        text = "The link is below. It opens this scene for anyone who can reach this site."
        if self._state.own:
            text += f" It cannot carry code, so it leaves out {' and '.join(self._state.own)}."
        if self._state.pinned and not pinned_to_fields(self._state.pinned):
            text += " It leaves out the pinned design, which has settings that no link can carry."
        self._live.say(text)
