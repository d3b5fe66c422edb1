"""Steps that a lesson gives a widget: what to do next, and what doing it showed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from inspect import cleandoc
from typing import Any

import numpy as np
import traitlets

from ..arrays import Cell
from ..errors import InputError, brief, whole
from .common import Live, Panel, asset, column, styled
from .lean import Scripted
from .stills.markup import block


class Step:
    """One thing to do in a widget. It shows there until it is done or skipped, and never blocks.

    Parameters
    ----------
    text : str
        What to do, in Markdown.
    click : (row, column) or a list of them, optional
        Cells to ring. The step is done when each has been chosen.
    press : str, optional
        The label of a button to ring. The step is done when it has been pressed.
    set : dict, optional
        Settings to ring, with the values that they must reach, such as ``{"n": 20}``.
    until : callable, optional
        It gets the widget, and says whether the step is done. It overrules the three above.
    clue : (row, column) or a list of them, optional
        Cells that are ringed only if the learner presses "Show me".
    then : str or callable, optional
        What to say when it is done, in Markdown, or a function of the widget that returns it.
        By default, the widget's own account of what happened.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach.course import Step
    >>> steps = [
    ...     Step("Click until you find ducks.", until=lambda w: w.sample.networks, clue=(4, 17)),
    ...     Step("Press **Clear**.", press="Clear", then="The crew is back at base."),
    ... ]
    >>> explorer = acs.explore(acs.load("teal"), steps=steps, noun="ducks", hidden=True)
    """

    def __init__(
        self,
        text: str,
        *,
        click: Cell | Sequence[Cell] = (),
        press: str = "",
        set: Mapping[str, Any] | None = None,
        until: Callable[[Any], Any] | None = None,
        clue: Cell | Sequence[Cell] = (),
        then: str | Callable[[Any], str] = "",
    ) -> None:
        self.text, self.press, self.until, self.then = str(text), str(press), until, then
        self.click, self.clue, self.set = (
            _cells("click", click),
            _cells("clue", clue),
            {**(set or {})},
        )
        if not (self.click or press or set or callable(until)):
            raise InputError(
                f"The step {brief(text)} could never be done. Give it click=, press=, set= or "
                "a function for until=."
            )


def check_steps(given: Any) -> list[Step]:
    steps = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for step in steps:
        if not isinstance(step, Step):
            raise InputError(f'{brief(step)} is not a step. Make one with course.Step("…").')
    return steps


def _cells(name: str, given: Any) -> list[Cell]:
    try:
        pairs = np.reshape(given, (-1, 2)).tolist()
    except ValueError:
        raise InputError(
            f"{name}={brief(given)}, but it must be a cell such as (4, 17), or a list of cells."
        ) from None
    return [(whole("row", row, 0), whole("column", column, 0)) for row, column in pairs]


def _html(markdown: str) -> str:
    import mistune  # Only a guided widget pays for this import.

    text = re.sub(r"(\(\d+,) (\d+\))", "\\1\N{NO-BREAK SPACE}\\2", cleandoc(markdown))  # a cell
    return str(mistune.html(text)).strip()


class Guide(Scripted):
    """Follows the acts that a panel's `Live` reports. `done` counts the steps behind it."""

    _esm = asset("frontend/guide.js")
    step = traitlets.Dict().tag(sync=True)
    outcome = traitlets.Unicode().tag(sync=True)

    def __init__(self, panel: GuidedPanel, live: Live, steps: Iterable[Step]) -> None:
        super().__init__()
        self._panel, self._live, self._steps = panel, live, list(steps)
        self._acts: list[tuple[str, Any]] = []
        self._unchecked = self._clued = False
        self.done = self._followed = 0
        live.after_acts.append(self._follow)
        self.on_msg(live.guard(lambda _, message, __: self._ask(message["action"])))

    def go_to(self, done: int) -> None:
        self.done, self._acts, self._clued = min(done, len(self._steps)), [], False
        self.outcome = ""
        self._draw()

    def still(self) -> str:
        count = len(self._steps)
        place = f"Step {self.done + 1} of {count}" if self._current else "No step is left."
        outcome = block(self.outcome, "acs-outcome")
        return block(f"<b>{place}</b>{self.step.get('text', '')}{outcome}", "acs-guide")

    def _ask(self, action: str) -> None:
        if action == "clue":
            self._clued = True
            self._draw()
        else:
            self.go_to(self.done + 1 if action == "skip" else 0)
            self._panel.stepped()

    def _follow(self, acts: list[tuple[str, Any]]) -> None:
        if acts:
            self._acts += acts
            self._unchecked, self.outcome = True, ""
        if not self._unchecked:
            return
        # What happened is told once it has finished happening.
        self._unchecked = self._panel.busy()
        self._followed += not self._unchecked
        with self.hold_sync():
            while not self._unchecked and (step := self._current) and self._is_done(step):
                then = step.then(self._panel) if callable(step.then) else step.then
                self.go_to(self.done + 1)
                self.outcome = _html(then) if then else f"<p>{escape(self._live.text)}</p>"
                self._panel.stepped()
            self._draw()

    @property
    def _current(self) -> Step | None:
        return self._steps[self.done] if self.done < len(self._steps) else None

    def _to_click(self, step: Step) -> list[Cell]:
        clicked = {subject for kind, subject in self._acts if kind == "click"}
        return [cell for cell in step.click if not self._panel.is_chosen(cell, cell in clicked)]

    def _is_done(self, step: Step) -> bool:
        if step.until:
            return bool(step.until(self._panel))
        pressed = not step.press or ("press", step.press) in self._acts
        settings = self._panel.settings() if step.set else {}
        reached = all(settings.get(name) == value for name, value in step.set.items())
        return pressed and reached and not self._to_click(step)

    def _draw(self) -> None:
        shown: dict[str, Any] = {"done": self.done, "count": len(self._steps), "cells": []}
        if step := self._current:
            cells = step.click if step.until else self._to_click(step)
            shown |= {
                "text": _html(step.text),
                "cells": [*cells, *step.clue] if self._clued else cells,
                "press": step.press,
                "set": {name: str(value) for name, value in step.set.items()},
                "followed": self._followed,  # so that a script can tell when to press again
                "clue": bool(step.clue) and not self._clued,
            }
        self.step = shown
        self._panel.ring(shown["cells"])


class GuidedPanel(Panel):
    """A panel under its steps and its line of news. Make its controls with the same `live`.

    Call `__init__` last, when the panel can be drawn on. Say what each act did with `live.say`.
    """

    def __init__(
        self, live: Live, steps: Iterable[Step], children: Iterable[Any], *classes: str
    ) -> None:
        steps = check_steps(steps)
        self._live, self._guide = live, Guide(self, live, steps) if steps else None
        top = styled(live, "acs-prompt")
        if self._guide:
            top = column([self._guide, top], "acs-guided")
        super().__init__([top, *children], *classes)
        if self._guide:
            self._guide.go_to(0)

    def ring(self, cells: list[Cell]) -> None:
        """Ring these cells of the panel's grid, if it has one."""

    def is_chosen(self, cell: Cell, clicked: bool) -> bool:
        """Whether a step that names this cell has had its way. `clicked` is since it began."""
        return clicked

    def settings(self) -> dict[str, Any]:
        """The values that a step's `set` can name."""
        return {name: slider.value for name, slider in self._live.sliders.items()}

    def busy(self) -> bool:
        """Whether an animation is still showing what the last act did."""
        return False

    def stepped(self) -> None:
        """Called when the guide has moved to another step."""
