"""Configure Voilà, listen, and stop cleanly."""

import asyncio
import errno
import logging
import mimetypes
import re
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from dataclasses import replace
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.ioloop import PeriodicCallback
from tornado.log import app_log, gen_log
from tornado.netutil import bind_sockets
from tornado.web import Application, RequestHandler
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from acs_teach.cli.board.handlers import ClassBoard
from acs_teach.cli.bundled import PACKAGE
from acs_teach.cli.server import Options
from acs_teach.cli.server.bundle import Bundle, BundleHandler
from acs_teach.cli.server.handlers import (
    Channels,
    FrontPage,
    LessonHandler,
    Login,
    NotFound,
    Picture,
    Release,
)
from acs_teach.cli.server.kernels import CellRunner, ClassKernels, ThisPython
from acs_teach.cli.server.limits import make_room
from acs_teach.cli.server.prose import KeepCompiled
from acs_teach.cli.server.provisioner import Forked, Warm
from acs_teach.errors import InputError

MAX_MESSAGE_BYTES = 64 * 2**20
PORTS_TO_TRY = 50
# Warnings that come with every ordinary visit, and would only alarm an instructor.
NOISE = re.compile(r"is not trusted$|^The websocket_ping_timeout|Kernel does not exist")
# Of Voilà's own addresses, a page needs only these. Its file browser is left out.
KEPT_ROUTES = ("/api/kernels/", "/voila/static/", "/voila/labextensions/")
UNUSED_EXTENSIONS = ["@jupyter-notebook/lab-extension", "jupyterlab_pygments"]
SOURCES: dict[str, Any] = {"forked": Forked, "warm": Warm, "plain": lambda: None}


def serve(options: Options) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    sockets = _bind(options)
    pages, warning = make_room(options.max_kernels)
    if warning:
        print(warning)
    options = replace(options, max_kernels=pages)
    # Prefer Python's own table: a Windows registry may call .js text/plain, which no browser runs.
    for suffix, kind in mimetypes.MimeTypes().types_map[True].items():
        mimetypes.add_type(kind, suffix)
    # ZeroMQ needs a selector loop, which is not the default on Windows.
    with (
        tempfile.TemporaryDirectory(prefix="acs-", ignore_cleanup_errors=True) as scratch,
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        runner.run(_run(options, sockets, scratch))
    print("Stopped.")


def _bind(options: Options) -> list[socket.socket]:
    ports = range(options.port, min(options.port + PORTS_TO_TRY, 65536))
    for port in ports:
        try:
            return bind_sockets(port, str(options.address))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(
                    f"Cannot listen on {options.address}, port {port}: {error.strerror}. "
                    "Choose another --host or --port."
                ) from None
    raise InputError(f"Ports {ports[0]} to {ports[-1]} are all busy. Choose another --port.")


async def _run(options: Options, sockets: list[socket.socket], scratch: str) -> None:
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))

    source = SOURCES[options.kernels]()
    app = _application(options, scratch)
    kernels = app.settings["kernel_manager"]
    kernels.source = source
    server = HTTPServer(app, max_body_size=2**16)  # For a token, or the board's numbers.
    server.add_sockets(sockets)
    culler = PeriodicCallback(kernels.release_unused, 2000)
    culler.start()

    port = sockets[0].getsockname()[1]
    board = ClassBoard(app, options, port)
    print(options.greeting(port, board.greeting()), flush=True)
    if options.open_browser:
        threading.Thread(target=webbrowser.open, args=[options.link(port)], daemon=True).start()

    await stop.wait()
    logging.disable()  # Pages that are cut off now have nothing useful to say.
    server.stop()
    culler.stop()
    board.worker.stop()
    await kernels.shutdown_all(now=True)
    if source:
        source.close()


def _application(options: Options, scratch: str) -> Application:
    # Made without `initialize`, so that no voila.json or voila.py on this machine applies.
    voila = Voila(
        config=_config(options, scratch),
        root_dir=str(options.folder),
        connection_dir=scratch,
        token=options.token,
        log_level=logging.WARNING,
        log_format="%(message)s",
    )
    voila.log.setLevel(logging.WARNING)  # Or it writes out every message, only to drop it.
    for log in (voila.log, app_log, gen_log):
        log.addFilter(lambda record: not NOISE.search(record.getMessage()))
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    # Read in place, so that a checkout never serves a stale installed copy.
    voila.template_paths[:0] = [str(PACKAGE / "cli" / "template"), str(PACKAGE / "widgets")]
    bundle = Bundle(voila.static_paths, voila.labextensions_path)
    voila.config.VoilaConfiguration.resources["bundle"] = bundle.url

    settings = voila.init_settings()
    settings.update(
        lessons=options.folder,
        jinja2_env=settings["voila_jinja2_env"],
        default_handler_class=NotFound,
        embedders=options.embedders,
        log_function=_log_nothing,
        xsrf_cookies=True,
        # With no token, refuse other host names: a web site could point its own at 127.0.0.1.
        allow_remote_access=bool(options.token) or not options.address.is_loopback,
        static_immutable_cache=["/voila/labextensions/"],  # Their names carry a hash.
        websocket_max_message_size=MAX_MESSAGE_BYTES,
    )
    lesson = {
        "template_paths": voila.template_paths,
        "config": voila.config,
        "voila_configuration": voila.voila_configuration,
    }
    routes: list[Any] = [
        (r"/api/kernels/(?P<kernel_id>[\w-]+)/channels", Channels),
        *(route for route in voila.init_handlers() if route[0].startswith(KEPT_ROUTES)),
        ("/", FrontPage),
        ("/login", Login),
        ("/voila/bundle/.*", BundleHandler, {"bundle": bundle}),
        ("/voila/render/(.*)", LessonHandler, lesson),
        ("/voila/files/(.*)", Picture, {"path": str(options.folder)}),
        ("/voila/api/shutdown/(.*)", Release),
    ]
    return Application(routes, **settings)


def _config(options: Options, scratch: str) -> Config:
    # Socket files cannot clash as ports do when many kernels start, but their paths must be short.
    use_files = sys.platform == "linux" and len(scratch.encode()) < 50
    config = Config()
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.allow_theme_override = "NO"
    config.VoilaConfiguration.extension_denylist = UNUSED_EXTENSIONS
    config.VoilaConfiguration.kernel_spec_manager_class = ThisPython
    config.VoilaConfiguration.multi_kernel_manager_class = ClassKernels
    config.VoilaConfiguration.resources = {"home": "/", "log_failure": _log_failure}
    config.VoilaConfiguration.resources["class_board"] = True
    config.VoilaConfiguration.show_tracebacks = True  # The template logs them, and shows none.
    config.VoilaExecutor.startup_timeout = 180  # A whole class starts at once.
    # These would change nothing here, but the notebook is checked again after each.
    config.VoilaExporter.default_preprocessors = [KeepCompiled]
    config.VoilaExporter.optimistic_validation = True
    config.CSSHTMLHeaderPreprocessor.enabled = False
    config.AsyncKernelManager.client_factory = CellRunner
    config.ClassKernels.max_kernels = options.max_kernels
    config.ClassKernels.idle_seconds = options.idle_seconds
    config.KernelManager.transport = "ipc" if use_files else "tcp"
    config.ZMQChannelsWebsocketConnection.limit_rate = False  # It drops widget updates silently.
    return config


def _log_failure(notebook: str, traceback: str) -> None:
    logging.getLogger(__name__).error("A cell of %s.ipynb failed:\n%s", notebook, traceback)


def _log_nothing(handler: RequestHandler) -> None:
    """Tornado's access log would fill the terminal, tokens and all."""
