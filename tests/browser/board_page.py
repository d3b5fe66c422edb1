"""Works the class board as an instructor would, and fills it with simulated learners."""

import argparse
import asyncio
import ipaddress
import json
import threading
from contextlib import contextmanager
from dataclasses import replace

from jinja2 import Environment, FileSystemLoader
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application

from acs_teach.cli.board.handlers import ClassBoard
from acs_teach.cli.bundled import PACKAGE
from acs_teach.cli.serve import add_parser, read_options


class BoardPage:
    def __init__(self, page):
        self.page, self.stage = page, page.locator("#stage")
        self.turnout = page.locator(".acs-turnout")

    def show(self, lesson=None, item=None):
        if lesson:
            self.page.get_by_label("Lesson", exact=True).select_option(lesson)
        if item:
            self.page.get_by_label("Survey or question").select_option(item)

    def press(self, name):
        button = self.page.locator("nav").get_by_text(name, exact=True)
        if name in ("Save as CSV", "Clear the board", "Dark theme"):
            self.page.get_by_text("More", exact=True).click()
        button.click()

    def dots(self, estimator, how="drawn"):
        return self.stage.locator(f'[data-dot^="{estimator}/{how}/"]')


@contextmanager
def simulated_room(folder, address="127.0.0.1", token=""):
    """A board with no kernels behind it. Gives its link, and `send(learner, lesson, items)`.

    It listens on loopback, whatever `address` it is told that it has.
    """
    sockets = bind_sockets(0, "127.0.0.1")
    port, loop = sockets[0].getsockname()[1], asyncio.new_event_loop()
    templates = Environment(
        loader=FileSystemLoader([PACKAGE / "cli/template", PACKAGE / "widgets"])
    )
    app = Application(kernel_manager=(pages := set()), jinja2_env=templates)
    add_parser((parser := argparse.ArgumentParser()).add_subparsers())
    options = read_options(parser.parse_args(["serve", str(folder)]))
    options = replace(options, address=ipaddress.ip_address(address), token=token)
    board = ClassBoard(app, options, port)

    def run(work):
        async def there():
            return work()

        return asyncio.run_coroutine_threadsafe(there(), loop).result()

    def send(learner, lesson, items):
        pages.add(f"{lesson}/{learner}")
        body = {
            "kernel": f"{lesson}/{learner}",
            "learner": f"{learner:08}",
            "lesson": lesson,
            "items": items,
        }
        run(lambda: (board.room.take(json.dumps(body).encode(), [lesson]), board.redraw()))

    threading.Thread(target=loop.run_forever, daemon=True).start()
    server = run(lambda: HTTPServer(app))
    run(lambda: server.add_sockets(sockets))
    try:
        yield f"http://127.0.0.1:{port}/board?key={board.key}", send
    finally:
        board.worker.stop()
        run(server.stop)
        loop.call_soon_threadsafe(loop.stop)
