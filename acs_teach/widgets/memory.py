"""What the browser keeps of a learner's work, so that it outlives the kernel and the page.

Work is kept as separate items, such as one answer each, and a page writes only the item that
changed. So no page can erase what it has not seen, be it a second tab or one that is still loading.
"""

import json
import os
import time
from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w
import traitlets

from .common import Live, asset, html, replace_children, row, show
from .lean import LeanBox, Scripted
from .stills.markup import no_still

# The item under which a page finds what version 0.1 kept for it, in one piece.
OLD_COPY = "old copy"
_ASIDE = "aside/"
_NO_ROOM = (
    "This browser cannot keep your work: its storage is switched off or full. "
    "Download a copy before you leave this page."
)


def on_binder() -> bool:
    return "BINDER_SERVICE_HOST" in os.environ or "BINDER_REPO_URL" in os.environ


class Memory(Scripted):
    """JSON items under one `key`. It works whether or not it is displayed.

    `recalled(items, opening)` gets the items that the page has not seen: on `opening`, and then
    as other tabs change them. An item that has been erased is None. Of several `stores`, the first
    that has anything is read, all are written, and other tabs are not followed.
    """

    _esm, _css = asset("frontend/memory.js"), asset("frontend/memory.css")
    still = no_still
    key = traitlets.Unicode().tag(sync=True)
    old_key = traitlets.Unicode().tag(sync=True)
    stores = traitlets.Tuple(("localStorage",)).tag(sync=True)

    def __init__(
        self, key: str, live: Live, recalled: Callable[[dict[str, Any], bool], Any], **traits: Any
    ) -> None:
        # A hub's users share one address, and so one storage. Binder's names last one visit.
        user = "" if on_binder() else os.environ.get("JUPYTERHUB_USER", "")
        self.items: dict[str, Any] = {}
        self._live, self._recalled = live, recalled
        self._actions: Mapping[str, Callable[[], Any]] = {}
        self._unsent: set[str] | None = set()  # None, once the browser has been heard from
        self._warned = False
        super().__init__(key=f"acs-teach/{user}/{key}/", **traits)
        self.on_msg(live.guard(lambda _, message, __: self._receive(message)))

    def keep(self, items: Mapping[str, Any]) -> None:
        changed = {name: value for name, value in items.items() if self.items.get(name) != value}
        self.items |= changed
        if self._unsent is None:
            self._write(changed)
        else:
            self._unsent.update(changed)

    def suggest(self, name: str, value: Any) -> None:
        """Keep an item, unless the browser has one of that name."""
        if self.items.get(name) is None:
            self.items[name] = value
            if self._unsent is None:
                self._write({name: value})

    def announce(self, text: str, actions: Mapping[str, Callable[[], Any]] | None = None) -> None:
        """A notice at the foot of the window, wherever the page is scrolled to, with buttons."""
        self._actions = actions or {}
        self.send({"job": "announce", "text": text, "buttons": list(self._actions)})

    def forget_drafts(self) -> None:
        self.send({"job": "forgetDrafts"})

    def _write(self, items: Mapping[str, Any]) -> None:
        if items:
            texts = {name: json.dumps(value) for name, value in items.items()}
            self.send({"job": "write", "items": texts})

    def _receive(self, message: dict[str, Any]) -> None:
        if action := self._actions.get(message.get("pressed", "")):
            action()
        if "items" in message:
            try:
                self._take_in(message["items"], bool(message["opening"]))
            finally:
                self.send({"job": "proceed"})
        if message.get("failed") and not self._warned:
            self._warned = True
            self.announce(_NO_ROOM)
            self._live.say(_NO_ROOM, "error")

    def _take_in(self, texts: dict[str, str], opening: bool) -> None:
        newer, self._unsent = self._unsent or set(), None
        found = {name: _parse(text) for name, text in texts.items() if name not in newer}
        news = {name: value for name, value in found.items() if self.items.get(name) != value}
        if opening:
            self._write({name: value for name, value in self.items.items() if name not in found})
        self.items |= news
        self._recalled(news, opening)


def _parse(text: str) -> Any:
    """Damage is passed on as text, for the item's owner to refuse."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


class Shelf(LeanBox):
    """Work that was set aside to make way for other work. It stays until it is deleted.

    `bring_back` gets what was set aside, and sets aside whatever it replaces.
    """

    def __init__(self, memory: Memory, live: Live, bring_back: Callable[[Any], Any]) -> None:
        self._memory, self._live, self._bring_back = memory, live, bring_back
        self._drawn: dict[str, Any] = {}
        super().__init__(_dom_classes=("acs-column", "acs-shelf"))
        show(self, False)

    @property
    def entries(self) -> dict[str, Any]:
        return {
            name: entry
            for name, entry in sorted(self._memory.items.items(), reverse=True)
            if name.startswith(_ASIDE) and isinstance(entry, dict) and "work" in entry
        }

    def add(self, label: str, work: Any) -> Callable[[], None]:
        """Set work aside, and return what undoes that."""
        self.remove(work)
        name = f"{_ASIDE}{time.time_ns()}"
        self._memory.keep({name: {"label": label, "work": work}})
        self.draw()
        return partial(self._take, work)

    def remove(self, work: Any) -> None:
        self._memory.keep({name: None for name, e in self.entries.items() if e["work"] == work})
        self.draw()

    def draw(self) -> None:
        if (entries := self.entries) != self._drawn:
            self._drawn = entries
            replace_children(self, map(self._row, entries.values()))
            show(self, bool(entries))

    def _row(self, entry: dict[str, Any]) -> w.Box:
        label, work = str(entry.get("label")), entry["work"]
        return row(
            [
                html(f"Set aside: {escape(label)}"),
                self._live.button("Bring back", partial(self._take, work)),
                self._live.button("Delete", partial(self._delete, label, work)),
            ]
        )

    def _take(self, work: Any) -> None:
        self._bring_back(work)
        self.remove(work)

    def _delete(self, label: str, work: Any) -> None:
        self.remove(work)
        self._memory.announce(f"Deleted: {label}", {"Undo": partial(self.add, label, work)})
