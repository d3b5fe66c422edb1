"""A class on one server, on loopback.

    python benchmarks/classroom.py [rush] [crowd] [board] [leaks] [--learners N] [--seconds S]

rush   27 pages are asked for at once, with plain kernels and then with forked ones.
crowd  100 learners click every two to five seconds. Two of them are real browsers.
board  30 learners draw their surveys within ten seconds, and then all at once.
leaks  One page takes 1,250 clicks.

A learner without a browser speaks to the kernel's websocket as a browser does. Each picks different
cells, and checks that every reply describes its own sample.
"""

import argparse
import json
import random
import re
import sys
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
import harness
import numpy as np
import psutil
import requests
import websocket
from board_page import BoardPage
from explorer_page import ExplorerPage
from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from playwright.sync_api import expect

import acs_teach as acs

BROWSERS = 2
# Of the lessons, this has the most widgets. Its first explorer is a simple random start.
PAGE, POPULATION = "03-three-estimators", acs.load("thompson1991")
# Keeps the time at which each of the board's dots came.
DOTS = """() => {
  const dots = (window.dots = []), stage = document.getElementById("stage");
  new MutationObserver(() => {
    const count = stage.querySelectorAll('[data-dot^="HH/drawn/"]').length;
    while (dots.length < count) dots.push(Date.now());
  }).observe(stage, { childList: true, subtree: true });
}"""


class Script:
    """One learner's clicks, and the line that each should bring back."""

    def __init__(self, seed, pause=(2, 5)):
        self.population, self.random, self.pauses = POPULATION, random.Random(str(seed)), pause
        self.cells = []

    def pause(self):
        return self.random.uniform(*self.pauses)

    def click(self):
        if len(self.cells) >= 15:
            self.cells.remove(cell := self.random.choice(self.cells))
        else:
            cells = [cell for cell in np.ndindex(self.population.shape) if cell not in self.cells]
            self.cells.append(cell := self.random.choice(cells))
        sample = acs.SimpleRandom(len(self.cells)).sample(self.population, self.cells)
        return (
            cell,
            f"{len(self.cells)} initial, {sample.added.sum()} added, {sample.edge.sum()} edge",
        )


class Socket:
    """A learner without a browser."""

    def __init__(self, site, page):
        self.site, self.http = site, requests.Session()
        self.http.trust_env = False
        reply = self.http.get(site.page(page), timeout=600)
        self.text_seconds = reply.elapsed.total_seconds()  # The text comes with the headers.
        self.kernel = re.search(r'"kernelId": "(.*?)"', reply.text)[1]
        address = f"{site.url.replace('http', 'ws')}api/kernels/{self.kernel}/channels"
        self.socket = websocket.create_connection(
            f"{address}?session_id={uuid.uuid4()}",
            timeout=600,
            skip_utf8_validation=True,
            subprotocols=["v1.kernel.websocket.jupyter.org"],
        )
        self.states = states = self.widgets()
        self.board = next(key for key, state in states.items() if "painting" in state)
        tallies = (state["progress"]["tally"] for state in states.values() if "progress" in state)
        self.seeds = tuple(re.findall(r"no\. (\d+)", " ".join(tallies)))  # Of the exercises.

    def widgets(self):
        control = {"comm_id": uuid.uuid4().hex, "data": {}}
        self.ask("comm_open", control | {"target_name": "jupyter.widget.control"})
        replies = self.ask("comm_msg", control | {"data": {"method": "request_states"}})
        states = next(data["states"] for data in replies if "states" in data)
        return {key: model["state"] for key, model in states.items()}

    def ask(self, kind, content):
        """Send a message, and gather what comes back until the kernel has finished with it."""
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "version": "5.3", "session": "s"}
        parts = [json.dumps(part).encode() for part in (header, {}, {"version": "1.0.0"}, content)]
        self.socket.send_binary(serialize_msg_to_ws_v1(parts, "shell"))
        replies = []
        while True:
            _, (_, parent, _, body, *_) = deserialize_msg_from_ws_v1(self.socket.recv())
            if json.loads(parent).get("msg_id") == header["msg_id"]:
                if (reply := json.loads(body)).get("execution_state") == "idle":
                    return replies
                replies.append(reply.get("data", {}))

    def click(self, cell, expected):
        data = {"method": "custom", "content": {"action": "choose", "cell": cell}}
        began = time.perf_counter()
        replies = self.ask("comm_msg", {"comm_id": self.board, "data": data})
        took = time.perf_counter() - began
        assert any(expected in json.dumps(reply) for reply in replies), f"no reply said {expected}"
        return took

    def draw(self):
        """Press Draw at random, and post what the kernel then offers, as share.js would."""
        states = self.states.items()
        offer = next(key for key, state in states if "wanted" in state)
        button = next(key for key, state in states if state.get("description") == "Draw at random")
        wanted = {"method": "update", "state": {"wanted": True}}
        self.ask("comm_msg", {"comm_id": offer, "data": wanted})
        press = {"method": "custom", "content": {"event": "click"}}
        replies = self.ask("comm_msg", {"comm_id": button, "data": press})
        *_, items = (each["state"]["items"] for each in replies if "items" in each.get("state", ()))
        learner = str(uuid.UUID(self.kernel).fields[-1])
        names = {"kernel": self.kernel, "learner": learner, "lesson": f"{PAGE}.ipynb"}
        self.post("board/share", json=names | {"items": items}).raise_for_status()

    def post(self, route, **body):
        token = {"X-XSRFToken": self.http.cookies.get("_xsrf", "")}
        return self.http.post(self.site.url + route, headers=token, timeout=60, **body)

    def close(self):
        self.socket.close()
        self.post(f"voila/api/shutdown/{self.kernel}")


def work(learner, script, seconds):
    times, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        threading.Event().wait(script.pause())
        times.append(learner.click(*script.click()))
    return times


def megabytes(processes):
    return [process.memory_full_info().pss / 1e6 for process in processes]


def arrive(site, page, count, stack):
    """That many learners, all at once, and the seconds until the last had its widgets."""
    began = time.perf_counter()
    with ThreadPoolExecutor(count) as threads:
        learners = list(threads.map(lambda _: Socket(site, page), range(count)))
    for each in learners:
        stack.enter_context(closing(each))
    return learners, time.perf_counter() - began


@contextmanager
def server(*flags):
    """A server that has already shown a page, as an instructor's has."""
    with harness.serve(None, *flags) as site:
        Socket(site, PAGE).close()
        yield site
        harness.wait_until(lambda: not site.kernels(), "the kernels to end")


def rush(args):
    count, seconds = min(27, args.learners), {}
    print(f"| Kernels | The last of {count} has its text | And its widgets ", end="")
    print("| Memory of a kernel (PSS) |\n|---|--:|--:|--:|")
    for kind in ("plain", "forked"):
        with server(f"--kernels={kind}") as site, ExitStack() as stack:
            learners, seconds[kind] = arrive(site, PAGE, count, stack)
            text = max(each.text_seconds for each in learners)
            memory = np.mean(megabytes(site.kernels()))
            print(f"| {kind} | {text:.1f} s | {seconds[kind]:.1f} s | {memory:.0f} MB |")
    print(f"Forked kernels are {seconds['plain'] / seconds['forked']:.1f} times as fast.\n")


def crowd(args):
    with server() as site, ExitStack() as stack, ThreadPoolExecutor(args.learners) as threads:
        with closing(Socket(site, PAGE)) as learner:
            alone = work(learner, Script(0, pause=(0.5, 0.5)), args.seconds / 4)
        sockets, took = arrive(site, PAGE, args.learners - BROWSERS, stack)
        browser = stack.enter_context(harness.chromium())
        pages = [
            stack.enter_context(harness.visit(browser, site.page(PAGE))) for _ in range(BROWSERS)
        ]
        running = [
            threads.submit(work, each, Script(1 + i), args.seconds)
            for i, each in enumerate(sockets)
        ]
        scripts, clicks = [Script(-1 - i) for i in range(BROWSERS)], 0
        while not all(future.done() for future in running):
            for each, script in zip(map(ExplorerPage, pages), scripts, strict=True):
                each.page.wait_for_timeout(1000 * script.pause() / BROWSERS)
                cell, expected = script.click()
                each.click(cell)
                expect(each.estimates).to_contain_text(expected)
                clicks += 1
        together = [took for future in running for took in future.result()]
        kernels, process = site.kernels(), psutil.Process(site.process.pid)
        assert len(kernels) == args.learners
        memory = megabytes(kernels)
        whole = sum(megabytes([process, *process.children(recursive=True)]))
        files = process.num_fds()
    seeds = {each.seeds for each in sockets}
    # There are a million seeds, so one pair in a class may meet by chance.
    assert len(seeds) >= len(sockets) - 1 and all(seeds), "Learners share a seed."
    one, many = (1000 * np.percentile(times, [50, 95]) for times in (alone, together))
    print(f"| {args.learners} learners | |\n|---|--:|")
    print(f"| {len(sockets)} pages at once | {took:.0f} s |")
    print(f"| Clicks, each answered with the learner's own sample | {len(together) + clicks:,} |")
    print(f"| Reply, median and 95th percentile | {many[0]:.0f} and {many[1]:.0f} ms |")
    print(f"| The same for one learner alone | {one[0]:.0f} and {one[1]:.0f} ms |")
    print(f"| A kernel's PSS, mean and most | {np.mean(memory):.0f} and {max(memory):.0f} MB |")
    print(f"| Memory of the server and all kernels | {whole / 1000:.1f} GB |")
    print(f"| Files open in the server | {files:,} |")
    print(
        f"{len(sockets)} learners had {len(seeds)} seeds for their exercises. No kernel is left.\n"
    )


def board(args):
    count = min(30, args.learners)

    def draw(learner, pause):
        time.sleep(pause)
        pressed = time.time()
        learner.draw()
        return pressed

    with server() as site, ExitStack() as stack, ThreadPoolExecutor(count) as threads:
        learners, _ = arrive(site, PAGE, count, stack)
        link = site.wait_for_log(r"http://\S+/board\?key=\S+")[0]
        page = stack.enter_context(harness.visit(stack.enter_context(harness.chromium()), link))
        BoardPage(page).show(f"{PAGE}.ipynb")
        page.on("dialog", lambda dialog: dialog.accept())
        print(f"| {count} learners draw | From a press to its dot, median | Longest |")
        print("|---|--:|--:|")
        for label, spread in (("Within ten seconds", 10), ("All at once", 0)):
            page.get_by_text("Waiting for the first survey").wait_for()
            page.evaluate(DOTS)
            presses = sorted(threads.map(draw, learners, np.linspace(0, spread, count)))
            page.wait_for_function(f"dots.length === {count}")
            waits = np.array(page.evaluate("dots")) / 1000 - presses
            print(f"| {label} | {np.median(waits):.2f} s | {waits.max():.2f} s |")
            BoardPage(page).press("Clear the board")


def leaks(args):
    with server() as site, closing(Socket(site, PAGE)) as learner:
        script = Script(0)
        for done in range(1, 1251):
            learner.click(*script.click())
            if done in (250, 1250):
                (memory,) = megabytes(site.kernels())
                print(f"after {done} clicks: {memory:.1f} MB, {len(learner.widgets())} widgets")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=["rush", "crowd", "board"])
    parser.add_argument("--learners", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=30)
    arguments = parser.parse_args()
    for part in arguments.parts:
        {"rush": rush, "crowd": crowd, "board": board, "leaks": leaks}[part](arguments)
