"""The small parts that every page is built from."""

import functools
import logging
from collections.abc import Callable, Iterable, Mapping
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets as w
import traitlets

from ..errors import InputError
from ..figure import Figure
from .lean import HIDDEN, LeanBox, LeanButton, LeanHTML, Scripted
from .stills.markup import block, no_still, setting
from .stills.output import show_panel

_log = logging.getLogger("acs_teach")


@functools.cache
def asset(name: str) -> str:
    return (files("acs_teach.widgets") / name).read_text(encoding="utf-8")


@functools.cache
def panel_css() -> str:
    sheets = sorted(sheet.name for sheet in (files("acs_teach.widgets") / "styles").iterdir())
    return asset("theme.css") + "".join(asset(f"styles/{name}") for name in sheets)


_stylesheets: dict[str, w.HTML] = {}


def stylesheet(css: str) -> w.HTML:
    """One model for the whole page; each panel shows it, so that any may be displayed alone."""
    if css not in _stylesheets or _stylesheets[css].comm is None:  # as after Widget.close_all()
        _stylesheets[css] = html(f"<style>{css}</style>", "acs-style")
    return _stylesheets[css]


def shown_css() -> str:
    """Every style sheet that a panel has brought so far."""
    return "".join(_stylesheets)


def styled(widget: Any, *classes: str) -> Any:
    widget._dom_classes = (*widget._dom_classes, *classes)
    return widget


def html(value: str = "", *classes: str) -> w.HTML:
    return LeanHTML(value, _dom_classes=classes)


def column(children: Iterable[Any], *classes: str) -> w.Box:
    return LeanBox(tuple(children), _dom_classes=("acs-column", *classes))


def row(children: Iterable[Any], *classes: str) -> w.Box:
    return LeanBox(tuple(children), _dom_classes=("acs-row", *classes))


def side_by_side(children: Iterable[Any], *classes: str) -> w.Box:
    """Two columns, or on a narrow screen one above the other."""
    return LeanBox(tuple(children), _dom_classes=("acs-columns", *classes))


def note(text: str) -> str:
    return f'<p class="acs-note">{escape(text)}</p>' if text else ""


def set_class(widget: Any, name: str, wanted: Any) -> None:
    """Give a widget this class, or take it away."""
    assert not isinstance(widget, Scripted), "anywidget ignores a change of class. Use a box."
    if bool(wanted) != (name in widget._dom_classes):
        (widget.add_class if wanted else widget.remove_class)(name)


def show(widget: Any, visible: bool) -> None:
    set_class(widget, HIDDEN, not visible)


def select(buttons: Mapping[str, w.Button], chosen: str | None) -> None:
    """Mark one of a row of buttons as the one on show."""
    for name, button in buttons.items():
        set_class(button, "acs-selected", name == chosen)
        button.tooltip = f"{button.description}, on show" if name == chosen else None


def discard(widget: Any) -> None:
    """Close a widget with all that it owns, so that rebuilding controls leaks nothing."""
    for child in getattr(widget, "children", ()):
        discard(child)
    for part in (getattr(widget, "layout", None), getattr(widget, "style", None), widget):
        if part is not None:
            part.close()


def replace_children(box: w.Box, children: Iterable[Any]) -> None:
    old, box.children = box.children, tuple(children)
    for child in old:
        if child not in box.children:
            discard(child)


class Slider(Scripted):
    """It stops only at `stops`. A `plain` one stands beside a box that shows its value."""

    _esm = asset("frontend/slider.js")
    label = traitlets.Unicode().tag(sync=True)
    stops = traitlets.List(traitlets.Any()).tag(sync=True)
    value = traitlets.Any(0).tag(sync=True)
    plain = traitlets.Bool().tag(sync=True)

    def still(self) -> str:
        return "" if self.plain else setting(self.label, self.value)


class Live(Scripted):
    """A line of text that is announced when it changes. `spoken` adds to it, unseen.

    A panel's controls all pass through its `Live`, which shows their errors. When one has done its
    work, or an animation a frame, each of `after_acts` gets the acts since: ("press", a label),
    ("click", a cell) or ("set", None).
    """

    _esm = asset("frontend/live.js")
    text = traitlets.Unicode().tag(sync=True)
    spoken = traitlets.Unicode().tag(sync=True)
    tone = traitlets.Enum(("info", "good", "error"), "info").tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.after_acts: list[Callable[[list[tuple[str, Any]]], Any]] = []
        self.sliders: dict[str, Slider] = {}
        self._acts: list[tuple[str, Any]] = []
        self._depth, self._before_error = 0, ("", "info")

    def still(self) -> str:
        return block(escape(self.text), "acs-live", *self._dom_classes)

    def say(self, text: str, tone: str = "info", spoken: str = "") -> None:
        if tone != "error":
            self._before_error = text, tone
        with self.hold_sync():
            self.text, self.tone, self.spoken = text, tone, spoken

    def begin(self, kind: str, subject: Any = None) -> None:
        """The learner has acted, so the last error is old news. Call it within `guard`."""
        if self._depth == 1:  # Deeper down, it is the panel that is setting its own controls.
            self._acts.append((kind, subject))
            if self.tone == "error":
                self.say(*self._before_error)

    def guard(self, action: Callable[..., Any]) -> Callable[..., None]:
        """`action`, with its errors shown here. Otherwise a failing callback shows nowhere."""

        def guarded(*args: Any) -> None:
            self._depth += 1
            try:
                action(*args)
                for listener in self.after_acts if self._depth == 1 else ():
                    listener(self._acts)
            except InputError as error:
                self.say(str(error), "error")
            except Exception as error:
                _log.exception("A widget callback failed")
                self.say(f"Something went wrong ({type(error).__name__}: {error}).", "error")
            finally:
                self._depth -= 1
                if not self._depth:
                    self._acts = []

        return guarded

    def button(self, label: str, action: Callable[[], Any], *classes: str) -> w.Button:
        def press(button: w.Button) -> None:
            self.begin("press", button.description.lstrip("▸▾ "))
            action()

        button = LeanButton(description=label, _dom_classes=classes)
        button.on_click(self.guard(press))
        return button

    def watch(self, widget: Any, action: Callable[[Any], Any]) -> Any:
        """Call `action` with the widget's new value."""

        def changed(change: dict[str, Any]) -> None:
            self.begin("set")
            action(change["new"])

        widget.observe(self.guard(changed), "value")
        return widget

    def slider(
        self,
        name: str,
        label: str,
        stops: Iterable[float],
        value: float,
        action: Callable[[Any], Any],
    ) -> Slider:
        """A slider that a step can ask for by `name`."""
        slider = Slider(label=label, stops=[*stops], value=value)
        self.sliders[name] = self.watch(styled(slider, f"acs-setting-{name}"), action)
        return slider


class Browser(Scripted):
    """Asks the browser for downloads and the like. It must be displayed within a `Panel`.

    A page is `insecure` if it came by plain HTTP from another computer.
    """

    _esm = asset("frontend/download.js") + asset("frontend/browser.js")
    still = no_still

    def __init__(self, live: Live) -> None:
        super().__init__()
        self.insecure = False

        def receive(_: Any, message: dict[str, str], __: Any) -> None:
            self.insecure |= "insecure" in message
            if "failed" in message:
                live.say(f"The browser could not do that ({message['failed']}).", "error")

        self.on_msg(receive)

    def download(self, name: str, text: str, mime: str = "text/csv") -> None:
        self.send({"job": "file", "name": name, "type": mime}, [text.encode()])

    def picture(self, name: str, figure: Figure) -> None:
        """As SVG if the name ends so, and otherwise as PNG."""
        if name.endswith(".svg"):
            self.download(name, figure.svg, "image/svg+xml")
        else:
            self.send({"job": "picture", "name": name, "svg": figure.svg})

    def link(self, query: str, own: str, shared: str) -> None:
        """A link to this page, with `shared` in place of `own` in its path."""
        self.send({"job": "link", "query": query, "own": own, "shared": shared})

    def offer_page(self, label: str, markup: str) -> None:
        self.send({"job": "page", "label": label}, [markup.encode()])

    def move_focus(self, selector: str) -> None:
        self.send({"job": "focus", "selector": selector})


class Panel(w.Box):
    """The outermost box of anything shown on a page. It brings the style sheet."""

    def __init__(self, children: Iterable[Any], *classes: str) -> None:
        style = stylesheet(panel_css())
        super().__init__((style, *children), _dom_classes=("acs", "acs-column", *classes))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: display it in a notebook>"

    def _ipython_display_(self, **_: Any) -> None:
        show_panel(self, shown_css)


class SavablePanel(Panel):
    """A panel whose state a lesson can keep. It calls `on_change` when there is more to save."""

    on_change: Callable[[], Any] | None = None

    def saved_state(self) -> dict[str, Any] | None:
        raise NotImplementedError

    def saved_estimators(self) -> tuple[str, ...]:
        return ()

    def prepare(self, state: Any) -> Callable[[], None]:
        """Check a saved state, and return what will show it."""
        raise NotImplementedError


class Fold(LeanBox):
    """A heading that opens and closes. What it holds is built when it is first opened."""

    def __init__(self, live: Live, title: str, build: Callable[[], Any], *classes: str) -> None:
        self._title, self._build, self.opened = title, build, False
        self._button = live.button(f"▸ {title}", self.toggle, "acs-fold-button")
        self._body: Any = None
        self.on_open: Callable[[], Any] = lambda: None
        super().__init__((self._button,), _dom_classes=("acs-column", "acs-fold", *classes))

    def toggle(self) -> None:
        if self._body is None:
            self._body = self._build()
            self.children = (self._button, self._body)
        self.opened = not self.opened
        self._button.description = f"{'▾' if self.opened else '▸'} {self._title}"
        show(self._body, self.opened)
        if self.opened:
            self.on_open()


class Upload(Scripted):
    """A button that hands a chosen file's name and content to `take`.

    The browser checks the size first: a file too large for the connection would jam the page.
    """

    _esm = asset("frontend/upload.js")
    still = no_still
    label = traitlets.Unicode().tag(sync=True)
    accept = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int().tag(sync=True)

    def __init__(
        self, live: Live, label: str, accept: str, limit: int, take: Callable[[str, bytes], Any]
    ) -> None:
        super().__init__(label=label, accept=accept, limit=limit)
        pieces: list[bytes] = []

        def receive(_: Any, message: dict[str, Any], buffers: list[Any]) -> None:
            name, size = str(message["name"]), int(message["size"])
            if not message["start"]:
                pieces.clear()
            pieces.extend(map(bytes, buffers))
            received = sum(map(len, pieces))
            if max(size, received) > limit:
                pieces.clear()
                raise InputError(
                    f"{name} is {size / 1e6:,.1f} MB, over the limit of {limit / 1e6:.0f} MB. "
                    "Choose a smaller file."
                )
            if received >= size:
                content = b"".join(pieces)
                pieces.clear()
                take(name, content)

        self.on_msg(live.guard(receive))
