"""The addresses that answer differently from stock Voilà."""

from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import APIHandler, JupyterHandler, Template404
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.web import HTTPError, StaticFileHandler, authenticated
from voila.handler import VoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from acs_teach.cli.bundled import visible_files
from acs_teach.cli.server.editable import editable_title
from acs_teach.cli.server.embedding import Embeddable
from acs_teach.cli.server.kernels import started_kernel
from acs_teach.cli.server.prose import has_code

PICTURES = (".png", ".svg", ".jpg", ".jpeg", ".gif", ".webp")


def require_lesson_file(folder: Path, name: str, suffixes: tuple[str, ...]) -> None:
    """Answer 404 unless `name` is a visible file of that kind inside the folder."""
    parts = name.replace("\\", "/").split("/")
    # Refuse by spelling first: on Windows, merely looking at //host/share opens a connection.
    if all(part and part[0] != "." and ":" not in part for part in parts):
        try:
            path = folder.joinpath(*parts).resolve()
            if path.is_relative_to(folder) and path.suffix.lower() in suffixes and path.is_file():
                return
        except (OSError, ValueError):
            pass
    raise HTTPError(404)


class Login(Embeddable, LoginFormHandler):
    pass


class NotFound(Embeddable, Template404):
    pass


class FrontPage(Embeddable):
    """Goes to index.ipynb, or lists the notebooks of a folder that has none."""

    @authenticated
    def get(self) -> None:
        folder = self.settings["lessons"]
        if (folder / "index.ipynb").is_file():
            self.redirect("/voila/render/index.ipynb")
        else:
            names = [path.as_posix() for path in visible_files(folder, "*.ipynb")]
            self.write(self.render_template("contents.html", notebooks=names))


class NoKernels:
    """What Voilà gets for a kernel manager when a page has only text."""

    def start_kernel(self, **_: Any) -> str:
        return ""

    def get_kernel(self, kernel_id: str) -> None:
        return None


class LessonHandler(Embeddable, VoilaHandler):
    left, live = False, True

    def initialize(self, **kwargs: Any) -> None:
        super().initialize(**kwargs)
        self.prelaunch_hook = lambda _, notebook, cwd: setattr(self, "live", has_code(notebook))

    @property
    def kernel_manager(self) -> Any:
        return self.settings["kernel_manager"] if self.live else NoKernels()

    @authenticated
    async def get(self, path: str) -> None:
        if path.lower().endswith(PICTURES):
            require_lesson_file(self.settings["lessons"], path, PICTURES)
            return self.redirect(self.request.path.replace("/render/", "/files/", 1))
        if "token" in self.request.query_arguments:
            # The cookie is set by now. Keep the token off the projector and out of the kernel.
            rest = {k: v for k, v in self.request.query_arguments.items() if k != "token"}
            return self.redirect(f"{self.request.path}?{urlencode(rest, doseq=True)}".rstrip("?"))
        require_lesson_file(self.settings["lessons"], path, (".ipynb",))
        if title := editable_title(self.settings["lessons"] / path):
            return self.write(self.render_template("editable.html", heading=title, notebook=path))
        _ = self.xsrf_token  # Sets the cookie that lets the page free its kernel.
        kernels = self.settings["kernel_manager"]
        async for html in self.get_generator(path=path):
            if self.live and started_kernel.get() not in kernels:
                return  # Voilà would wait for a dead kernel for ever.
            self.write(html)
            self.flush()
        if self.live and self.left:
            # The visitor gave up while the lesson ran, so no page will ever free this kernel.
            await kernels.release(started_kernel.get())

    def on_connection_close(self) -> None:
        self.left = True


class Picture(JupyterHandler, StaticFileHandler):
    @authenticated
    async def get(self, path: str, include_body: bool = True) -> None:  # type: ignore[override]
        require_lesson_file(self.settings["lessons"], path, PICTURES)
        await StaticFileHandler.get(self, path, include_body)


class Channels(VoilaKernelWebsocketHandler):
    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)  # Or a reply's second message waits 40 ms for the first's receipt.
        await super().open(kernel_id)

    def write_message(self, message: Any, binary: bool = False) -> Any:
        """Voilà reads every binary message as Jupyter's v1 protocol. Given the older one, which a
        script or a proxy that drops the protocol header will use, it loops and freezes the class.
        """
        if self.selected_subprotocol:
            return super().write_message(message, binary)
        return KernelWebsocketHandler.write_message(self, message, binary)


class Release(APIHandler):
    """A closing page calls this, perhaps twice."""

    @authenticated
    async def post(self, kernel_id: str) -> None:
        await self.settings["kernel_manager"].release(kernel_id)
        self.set_status(204)
