"""A row of buttons, of which one is chosen."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ...widgets.common import Live, select
from ...widgets.lean import LeanBox


class Switch(LeanBox):
    """`value` is the chosen label, at first the first. A step asks for one with `press`."""

    def __init__(self, live: Live, labels: Iterable[str], changed: Callable[[], Any]) -> None:
        def press(label: str) -> None:
            self._mark(label)
            changed()

        self._buttons = {label: live.button(label, partial(press, label)) for label in labels}
        super().__init__(tuple(self._buttons.values()), _dom_classes=("acs-row", "acs-views"))
        self._mark(next(iter(self._buttons)))

    def _mark(self, chosen: str) -> None:
        self.value = chosen
        select(self._buttons, chosen)
