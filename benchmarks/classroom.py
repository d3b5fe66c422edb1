"""Thirty learners on one server, on loopback; then a thousand clicks in one page.

    python benchmarks/classroom.py [LESSON]

Three learners are real browsers. The rest speak to their kernel's websocket as a browser does.
Each picks different cells, and checks that every reply describes its own sample.
"""

import json
import random
import re
import sys
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
import harness
import numpy as np
import requests
import websocket
from explorer_page import ExplorerPage
from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from playwright.sync_api import expect

import acs_teach as acs

LEARNERS, BROWSERS, SECONDS, PAUSE = 30, 3, 120, (2, 5)
# Pages whose first explorer is a simple random start at threshold 1, and their populations.
PAGES = {"sandbox": "teal", "03-three-estimators": "thompson1991", "04-how-far-off": "teal"}
ALREADY_DRAWN = {"04-how-far-off": [(2, column) for column in range(0, 18, 2)]}


class Script:
    """One learner's clicks, and the line that each should bring back."""

    def __init__(self, page, seed):
        self.population, self.random = acs.load(PAGES[page]), random.Random(seed)
        self.cells = [*ALREADY_DRAWN.get(page, ())]

    def pause(self):
        return self.random.uniform(*PAUSE)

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
        self.kernel = re.search(
            r'"kernelId": "(.*?)"', self.http.get(site.page(page), timeout=600).text
        )[1]
        address = f"{site.url.replace('http', 'ws')}api/kernels/{self.kernel}/channels"
        self.socket = websocket.create_connection(
            f"{address}?session_id={uuid.uuid4()}",
            timeout=120,
            subprotocols=["v1.kernel.websocket.jupyter.org"],
        )
        states = self.widgets()
        self.board = next(key for key, state in states.items() if "painting" in state)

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

    def close(self):
        self.socket.close()
        token = {"X-XSRFToken": self.http.cookies.get("_xsrf", "")}
        self.http.post(
            f"{self.site.url}voila/api/shutdown/{self.kernel}", headers=token, timeout=60
        )


def work(learner, script, seconds):
    times, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        threading.Event().wait(script.pause())
        times.append(learner.click(*script.click()))
    return times


def megabytes(site):
    return [kernel.memory_full_info().pss / 1e6 for kernel in site.kernels()]


def whole_class(site, page):
    with closing(Socket(site, page)) as learner:
        alone = work(learner, Script(page, 0), SECONDS)
    with ExitStack() as stack, ThreadPoolExecutor(LEARNERS) as threads:
        began = time.perf_counter()
        sockets = list(threads.map(lambda _: Socket(site, page), range(LEARNERS - BROWSERS)))
        print(
            f"{len(sockets)} pages asked for at once were all served in "
            f"{time.perf_counter() - began:.0f} s"
        )
        for each in sockets:
            stack.enter_context(closing(each))
        browser = stack.enter_context(harness.chromium())
        pages = [
            stack.enter_context(harness.visit(browser, site.page(page))) for _ in range(BROWSERS)
        ]
        running = [
            threads.submit(work, each, Script(page, 1 + i), SECONDS)
            for i, each in enumerate(sockets)
        ]
        scripts, clicks = [Script(page, 100 + i) for i in range(BROWSERS)], 0
        while not all(future.done() for future in running):
            for each, script in zip(map(ExplorerPage, pages), scripts, strict=True):
                each.page.wait_for_timeout(1000 * script.pause() / BROWSERS)
                cell, expected = script.click()
                each.click(cell)
                expect(each.estimates).to_contain_text(expected)
                clicks += 1
        together = [took for future in running for took in future.result()]
        memory = megabytes(site)
    print(f"{len(together) + clicks} clicks, each answered with the learner's own sample")
    for label, q in (("median", 50), ("95th percentile", 95)):
        one, many = (1000 * np.percentile(times, q) for times in (alone, together))
        print(
            f"reply, {label}: {one:.0f} ms alone, {many:.0f} ms in the class; "
            f"{many / one:.1f} times"
        )
    print(
        f"memory (PSS) of {len(memory)} kernels: mean {np.mean(memory):.0f} MB, most "
        f"{max(memory):.0f} MB"
    )
    harness.wait_until(lambda: not site.kernels(), "the kernels to end")
    print("no kernel is left")


def thousand_clicks(site, page):
    with closing(Socket(site, page)) as learner:
        script = Script(page, 0)
        for done in range(1, 1251):
            learner.click(*script.click())
            if done % 250 == 0:
                print(
                    f"after {done} clicks: {megabytes(site)[0]:.1f} MB, "
                    f"{len(learner.widgets())} widgets"
                )


if __name__ == "__main__":
    name = sys.argv[1] if len(sys.argv) > 1 else "sandbox"
    with harness.serve() as server:
        for part in (whole_class, thousand_clicks):
            part(server, name)
