"""The server on a computer with few open files, few sockets, or wrong file types."""

import asyncio
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import psutil
import pytest
import websocket
import zmq
from harness import write_notebook
from playwright.sync_api import expect

from acs_teach.cli.server.kernels import ClassKernels, ThisPython

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sets and reads Linux's limits")


@pytest.fixture
def serve_after(serve_folder, tmp_path):
    """`acs-teach serve`, after some code has changed the computer that it sees."""
    write_notebook(tmp_path / "index.ipynb", "import ipywidgets\nipywidgets.Label('A widget')")

    def start(code, *options):
        script = f"import sys; from acs_teach.cli import main\n{code}\nmain(sys.argv[1:])"
        return serve_folder(tmp_path, *options, command=(sys.executable, "-c", script))

    return start


def limit(soft, hard):
    return f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, ({soft}, {hard}))"


def hold_page(server, cleanup):
    """Load a page and talk to its kernel, as a browser would."""
    with urlopen(server.url, timeout=60) as reply:
        kernel = re.search(r'"kernelId": "(.*?)"', reply.read().decode())[1]
    address = f"ws{server.url[4:]}api/kernels/{kernel}/channels?session_id={kernel}"
    socket = cleanup.enter_context(closing(websocket.create_connection(address, 60)))
    socket.send(
        '{"header": {"msg_id": "a", "msg_type": "kernel_info_request", "version": "5.3"}, '
        '"parent_header": {}, "metadata": {}, "content": {}, "channel": "shell"}'
    )
    while "kernel_info_reply" not in socket.recv():
        continue


def test_a_low_soft_limit_is_raised_to_fit_every_page(serve_after, cleanup):
    server = serve_after(limit(40, 4096), "--max-kernels=120")
    process, files = psutil.Process(server.process.pid), []
    for _ in range(3):
        hold_page(server, cleanup)
        files.append(process.num_fds())
    each = (files[2] - files[0]) / 2 + 6  # A browser keeps six more connections.
    assert process.rlimit(psutil.RLIMIT_NOFILE)[0] > files[0] + 120 * each
    assert "Only" not in server.log()


def test_a_low_hard_limit_lowers_the_cap_and_says_so(serve_after, cleanup):
    server = serve_after(limit(100, 100), "--max-kernels=120")
    said = re.search(r"Only (\d+) pages .* not 120.* 100 files.*ulimit -Hn", server.log())
    for _ in range(int(said[1])):
        hold_page(server, cleanup)
    with pytest.raises(HTTPError, match="503"):
        hold_page(server, cleanup)


def test_on_windows_the_cap_keeps_within_select(serve_after, cleanup):
    pretend = (
        "import types, acs_teach.cli.server.limits as limits\n"
        "limits.sys = types.SimpleNamespace(platform='win32')"
    )
    server = serve_after(pretend, "--max-kernels=120")
    pages = int(re.search(r"Only (\d+) pages .* Windows", server.log())[1])

    def watched():
        """The sockets in the event loop's selector, which is the first that the server made."""
        folder = Path(f"/proc/{server.process.pid}/fdinfo")
        entries = sorted(folder.iterdir(), key=lambda path: int(path.name))
        return next(count for path in entries if (count := path.read_text().count("tfd:")))

    before = watched()
    hold_page(server, cleanup)
    assert pages >= 30 and before + pages * (watched() - before + 6) <= 512


def test_zeromq_has_sockets_for_every_page():
    kernels = ClassKernels(max_kernels=200)
    assert kernels.context.get(zmq.MAX_SOCKETS) >= 200 * 6  # Four channels, and the server's two.


def test_culling_passes_over_a_kernel_that_is_still_starting(tmp_path):
    async def start_while_culling():
        kernels = ClassKernels(kernel_spec_manager=ThisPython(), connection_dir=str(tmp_path))
        start = asyncio.create_task(kernels.start_kernel(kernel_name="python3"))
        try:
            while not start.done():
                await kernels.release_unused()
                await asyncio.sleep(0)
            return len(kernels)
        finally:
            await start
            await kernels.shutdown_all(now=True)

    with ThreadPoolExecutor(1) as thread:  # Playwright has a loop running in this one.
        assert thread.submit(asyncio.run, start_while_culling()).result() == 1


def test_wrong_file_types_in_the_registry_remove_no_widget(serve_after, open_page):
    wrong = "import mimetypes\nfor s in ('.js', '.css'): mimetypes.add_type('text/plain', s)"
    server = serve_after(wrong)
    with urlopen(f"{server.url}voila/static/theme-light.css") as reply:
        assert reply.headers.get_content_type() == "text/css"
    page = open_page(server.url)
    expect(page.get_by_text("A widget")).to_be_visible()
    assert page.problems() == []
