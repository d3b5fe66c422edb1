"""Forked, warm and plain kernels are alike to a page, and none outlives its server."""

import json
import re
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.request import urlopen

import psutil
import pytest
from harness import serve, wait_until, write_notebook
from playwright.sync_api import expect

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks, and reads /proc")

FACTS = """
import json, os, random, secrets, subprocess, sys, tempfile, uuid
import numpy as np, pandas as pd, scipy.sparse
import acs_teach as acs

open(os.environ["QUERY_STRING"][:9] + ".json", "w").write(json.dumps({
    "query": os.environ["QUERY_STRING"],
    "ready": "bqplot" in sys.modules,
    "status": subprocess.run(["sh", "-c", "exit 3"]).returncode,
    "input": os.read(0, 9).decode(),
    "leader": os.getsid(0) == os.getpid(),
    "columns": pd.get_option("display.max_columns"),
    "chance": [
        random.random(), np.random.random(), np.random.default_rng().random(), str(uuid.uuid4()),
        secrets.token_hex(), tempfile.mktemp(), get_ipython().kernel.session.session,
        scipy.sparse.random(1, 1, 1).sum(), str(acs.SimpleRandom(9).sample(acs.load("teal")).cells),
    ],
}));
"""
COUNTER = """
import ipywidgets as w
button = w.Button(description="Clicks: 0")
button.on_click(lambda b: setattr(b, "description", f"Clicks: {int(b.description[8:]) + 1}"))
button
"""
LONG = "page-long=" + "x" * 30_000  # With the address, more than a pipe holds.


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "week").mkdir()
    write_notebook(tmp_path / "week" / "facts.ipynb", FACTS)
    write_notebook(tmp_path / "index.ipynb", COUNTER)
    return tmp_path


def fetch(url):
    with urlopen(url, timeout=180) as reply:
        return reply.read().decode()


def family(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


def click(page, expected):
    page.get_by_role("button", name="Clicks").click()
    expect(page.get_by_role("button", name="Clicks")).to_have_text(f"Clicks: {expected}")


@pytest.mark.parametrize(
    ("kind", "ready"), [("forked", [True, True]), ("warm", [False, True]), ("plain", [False] * 2)]
)
def test_each_page_has_a_process_of_its_own_that_ends_with_a_killed_server(
    open_page, folder, kind, ready
):
    with serve(folder, f"--kernels={kind}") as server:
        queries = ["page-one1=%C3%A9", LONG]
        with ThreadPoolExecutor(2) as pool:
            pages = list(pool.map(fetch, [server.page(f"week/facts?{each}") for each in queries]))
        assert server.log().endswith("Press Ctrl-C to stop.\n")
        one, two = (json.loads((folder / "week" / f"{q[:9]}.json").read_text()) for q in queries)
        assert [one["query"], two["query"]] == queries
        assert sorted([one["ready"], two["ready"]]) == ready  # There is one warm spare.
        usual = {"status": 3, "input": "", "leader": True, "columns": 20}
        assert one | usual == one and two | usual == two
        assert all(a != b for a, b in zip(one["chance"], two["chance"], strict=True))

        (first,) = server.kernels(re.search(r'"kernelId": "(.*?)"', pages[0])[1])
        first.kill()
        wait_until(lambda: not first.is_running(), "the dead kernel to be reaped")

        page = open_page(server.url)
        click(page, 1)
        assert page.problems() == []
        everyone = family(server)
        server.process.send_signal(signal.SIGKILL)
        wait_until(lambda: not any(map(alive, everyone)), "every process to end")


@pytest.mark.parametrize("kind", ["forked", "warm"])
def test_if_the_ready_process_dies_pages_work_on_and_the_next_opens(open_page, folder, kind):
    with serve(folder, f"--kernels={kind}") as server:
        page = open_page(server.url)
        (kernel,) = server.kernels()
        (ready,) = wait_until(lambda: [each for each in family(server) if each != kernel])
        if kind == "forked":  # Threads do not survive a fork, and sockets would be shared.
            assert ready.num_threads() == 1
            assert not ready.net_connections("all")
            assert {each.path for each in ready.open_files()} <= {str(server.log_file)}
        ready.kill()
        wait_until(lambda: not alive(ready))
        assert "Clicks: 0" in fetch(server.url)
        click(page, 1)
        everyone = [kernel, *family(server)]
    assert not any(map(alive, everyone))
