"""The board's addresses: one for learners' pages, and the rest for whoever has its private key."""

import asyncio
import json
import logging
import secrets
import time
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from jupyter_server.base.handlers import APIHandler
from tornado.web import Application, RequestHandler, authenticated
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from acs_teach.cli.board.joining import addresses, invitation
from acs_teach.cli.board.room import Refusal, Room
from acs_teach.cli.board.worker import Worker
from acs_teach.cli.bundled import PACKAGE, visible_files
from acs_teach.cli.server import Options
from acs_teach.cli.server.editable import editable_title
from acs_teach.errors import InputError, plural

_PAUSE = 0.25  # seconds from one picture to the next, at the least
_FAULT = "The board could not show this. The terminal says why. The lessons are not affected."


class ClassBoard:
    """It is open while at least one browser shows it."""

    def __init__(self, app: Application, options: Options, port: int) -> None:
        self.options, self.port, self.key = options, port, secrets.token_urlsafe(16)
        self.room, self.worker = Room(app.settings["kernel_manager"]), Worker()
        self.screens: set[Screen] = set()
        self._lessons: list[str] = []
        self._listed = -float("inf")
        routes = {"": BoardPage, "/screen": Screen, "/board.csv": Export, "/share": Share}
        app.add_handlers(".*", [(f"/board{at}", to, {"board": self}) for at, to in routes.items()])

    def greeting(self) -> str:
        link = self.options.link(self.port).partition("?")[0]
        return f"Your class board, to keep to yourself: {link}board?key={self.key}"

    def lessons(self) -> list[str]:
        """The notebooks that make a Lesson. The folder is read again every few seconds."""
        if time.monotonic() > self._listed + 10:
            folder, self._lessons, self._listed = self.options.folder, [], time.monotonic()
            for name in visible_files(folder, "*.ipynb"):
                with suppress(OSError):
                    path = (folder / name).resolve()
                    ours = path.is_relative_to(folder) and b"Lesson(" in path.read_bytes()
                    if ours and not editable_title(path):  # A lab is not served.
                        self._lessons.append(name.as_posix())
        return self._lessons

    def redraw(self) -> None:
        for screen in self.screens:
            screen.stale.set()


class Share(APIHandler):
    """A lesson's page asks whether a board is open, and if so sends its work."""

    def initialize(self, board: ClassBoard) -> None:
        self.board = board

    @authenticated
    def get(self) -> None:
        self.finish(json.dumps({"open": bool(self.board.screens), "round": self.board.room.round}))

    @authenticated
    def post(self) -> None:
        try:
            if not self.board.screens:
                raise Refusal(409, "No board is open.")
            self.board.room.take(self.request.body, self.board.lessons())
        except Refusal as refusal:
            self.set_status(refusal.status)
            self.finish(json.dumps({"message": str(refusal)}))
        else:
            self.set_status(204)
            self.board.redraw()


class Private(RequestHandler):
    """The key is traded for a cookie at once, so that it never stands in the address bar."""

    def initialize(self, board: ClassBoard) -> None:
        self.board, self._cookie = board, f"acs-board-{board.port}"

    def set_default_headers(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("Referrer-Policy", "no-referrer")
        self.set_header("Content-Security-Policy", "frame-ancestors 'none'")

    def prepare(self) -> None:
        linked = self.get_query_argument("key", None)
        given = linked or self.get_cookie(self._cookie) or ""
        if not secrets.compare_digest(given.encode(), self.board.key.encode()):
            self.set_status(403)
            self.finish(self._page("board_closed.html"))
        elif linked:
            self.set_cookie(self._cookie, linked, path="/board", httponly=True, samesite="Lax")
            self.redirect("/board")

    def _page(self, name: str, **values: Any) -> str:
        return self.settings["jinja2_env"].get_template(name).render(base_url="/", **values)


class BoardPage(Private):
    def get(self) -> None:
        sheets = [*sorted(PACKAGE.glob("widgets/styles/*.css")), PACKAGE / "course" / "course.css"]
        self.finish(self._page("board.html", css="".join(s.read_text("utf-8") for s in sheets)))


class Export(Private):
    async def get(self) -> None:
        board = self.board
        lessons = {name: board.room.lesson(name) for name in board.lessons()}
        try:
            table = await board.worker.call("table", board.options.folder, lessons)
        except InputError as error:
            self.set_status(503)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.finish(str(error))
            return
        self.set_header("Content-Type", "text/csv; charset=utf-8")
        self.set_header("Content-Disposition", 'attachment; filename="board.csv"')
        self.finish(table.encode("utf-8-sig"))  # Excel needs the byte order mark.


class Screen(Private, WebSocketHandler):
    """class_board.js says what to show, and gets that again whenever it may have changed."""

    ping_interval = ping_timeout = 30  # A laptop that is shut must not keep the board open.

    def open(self, *args: str, **kwargs: str) -> None:
        self.stale = asyncio.Event()
        self._choice: dict[str, Any] = {}
        self.board.screens.add(self)
        self._drawing = asyncio.create_task(self._keep_drawing())

    def on_message(self, message: str | bytes) -> None:
        if (asked := json.loads(message)) == "clear":
            self.board.room.clear()
        elif isinstance(asked, dict):
            self._choice = asked
        self.board.redraw()

    def on_close(self) -> None:
        if self in self.board.screens:
            self.board.screens.remove(self)
            self._drawing.cancel()

    async def _keep_drawing(self) -> None:
        with suppress(WebSocketClosedError):
            while await self.stale.wait():
                self.stale.clear()
                choice = self._choice
                try:
                    view = await self._view(choice)
                except InputError as error:
                    view = {"error": str(error)}
                except Exception:
                    logging.getLogger(__name__).exception("The class board failed")
                    view = {"error": _FAULT}
                if view.get("pending"):
                    self.stale.set()
                menu = {"asked": choice.get("asked"), "lessons": self.board.lessons()}
                await self.write_message(menu | view)
                await asyncio.sleep(_PAUSE)

    async def _view(self, choice: dict[str, Any]) -> dict[str, Any]:
        board, options, lesson = self.board, self.board.options, choice.get("lesson")
        if not choice.get("joining") and lesson in board.lessons():
            shown = board.room.lesson(lesson)
            view = await board.worker.call("view", options.folder / lesson, choice, shown)
            token = f"?token={options.token}" if options.token else ""
            return view | {"present": f"/voila/render/{quote(lesson)}{token}#present"}
        found = addresses(options, board.port, self.request.headers.get("Origin", ""))
        address = choice["address"] if choice.get("address") in found else next(iter(found), None)
        joined = f'<p class="acs-joined">{plural(board.room.learners(), "learner")} in a lesson</p>'
        html = invitation(options, address) + joined
        return {"html": html, "addresses": found, "address": address}
