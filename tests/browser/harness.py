"""Real servers and a real Chromium, for tests, benchmarks and scratch scripts.

In a test, use the fixtures of conftest.py:

    def test_sandbox(open_page):
        page = open_page("sandbox")                  # lessons/sandbox.ipynb, drawn and ready
        page.get_by_role("button", name="Draw").click()
        assert page.problems() == []

    def test_own_notebook(open_page, serve_folder, tmp_path):
        write_notebook(tmp_path / "a.ipynb", markdown("# Title"), "import acs_teach as acs")
        page = open_page(serve_folder(tmp_path).page("a"), viewport=PHONE, has_touch=True)

    def test_in_jupyterlab(open_page, lab):          # `lab` serves a copy of lessons/, lab.folder
        page = open_page(lab.lab_page("sandbox"))
        run_all_cells(page)

In a script, put this folder on the path (PYTHONPATH=tests/browser):

    with serve() as site, chromium() as browser, visit(browser, site.page("index")) as page:
        page.screenshot(path="index.png", full_page=True)

A page is Playwright's, with lists `console_errors`, `page_errors` and `foreign_requests` (which
are refused), and `problems()`: all of those, and any cell that failed. `site.log()` is what the
server printed. Set ACS_CHROMIUM to choose the browser, and ACS_KERNELS to choose `--kernels`.
Servers listen on loopback only.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
from playwright.sync_api import Error, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
LESSONS = ROOT / "lessons"
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
PATIENCE = 90  # Seconds. Every wait ends as soon as its condition holds.
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
HARMLESS = re.compile(r"translate\(.*(undefined|NaN)")  # bqplot, before its first layout.

expect.set_options(timeout=30_000)
markdown = nbformat.v4.new_markdown_cell


class NoBrowser(RuntimeError):
    pass


def wait_until(condition, what="the condition", seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.05)
    return result


def write_notebook(path, *cells):
    """Each cell is a string of code, or `markdown(text)`."""
    cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@dataclass
class Server:
    process: subprocess.Popen
    folder: Path
    log_file: Path
    url: str = ""  # Ends in a slash.
    query: str = ""  # Carries the token of a Jupyter server.

    def page(self, name):
        """The Voilà page of a notebook: "sandbox", "sandbox.ipynb" or "sandbox?seed=1"."""
        return self._address("voila/render", name)

    def lab_page(self, name):
        return self._address("lab/tree", name) + "&reset"

    def notebook_page(self, name):
        return self._address("notebooks", name)

    def _address(self, route, name):
        name, _, query = name.partition("?")
        query = "&".join(filter(None, [query, self.query]))
        return f"{self.url}{route}/{name.removesuffix('.ipynb')}.ipynb?{query}".rstrip("?")

    def log(self):
        return self.log_file.read_text(errors="replace")

    def wait_for_log(self, pattern):
        wait_until(lambda: re.search(pattern, self.log()) or self.process.poll() is not None)
        match = re.search(pattern, self.log())
        assert match, f"The server ended early:\n{self.log()}"
        return match

    def kernels(self, kernel_id=""):
        """The live kernel processes, as psutil sees them, or the one with this id."""
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                # A kernel that was made ready beforehand shows its id in its name instead.
                words = [child.name(), *(Path(word).name for word in child.cmdline())]
                ours = any(word.startswith(f"kernel-{kernel_id[:8]}") for word in words)
                if ours and child.status() != psutil.STATUS_ZOMBIE:
                    found.append(child)
        return found


@contextmanager
def running(command, folder, *, cwd=None, env=None):
    """A server process with Jupyter settings of its own, stopped afterwards."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
        env = {**os.environ, **{name: f"{scratch}/{name}" for name in names}, **(env or {})}
        log_file = Path(scratch, "log")
        with log_file.open("w") as log:
            process = subprocess.Popen(
                [str(word) for word in command],
                cwd=cwd or scratch,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            yield Server(process, Path(folder).resolve(), log_file)
        finally:
            process.send_signal(signal.SIGTERM)
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def serve(folder=None, *options, command=(sys.executable, "-m", "acs_teach"), env=None):
    """`acs-teach serve` on a free port. With no folder, it serves its own lessons."""
    where = [Path(folder).resolve()] if folder else []
    kind = [f"--kernels={kind}"] if (kind := os.environ.get("ACS_KERNELS")) else []
    words = [*command, "serve", *where, "--port=0", "--no-browser", *kind, *options]
    with running(words, folder or LESSONS, env=env) as server:
        server.url = server.wait_for_log(r"Open (http://\S+?/)")[1]
        yield server


@contextmanager
def jupyter_lab(folder, *options, python=(sys.executable,), base_url="/", env=None):
    """JupyterLab, with Notebook and Voilà as its extensions, started in `folder`."""
    token = os.urandom(12).hex()
    words = [
        *(*python, "-m", "jupyterlab", "--no-browser", "--allow-root", "--expose-app-in-browser"),
        *("--ip=127.0.0.1", f"--port={free_port()}", f"--ServerApp.base_url={base_url}"),
        f"--IdentityProvider.token=t{token}",
        "--JupyterNotebookApp.expose_app_in_browser=True",
        # Each of these would ask another host.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        *options,
    ]
    with running(words, folder, cwd=folder, env=env) as server:
        server.url = server.wait_for_log(r"(http://127\.0\.0\.1:\d+)/")[1] + base_url
        server.query = f"token=t{token}"
        yield server


@contextmanager
def voila_extension(folder, *options):
    """As on Binder, but with the template laid out afresh: an editable install's copy ages."""
    source = Path(find_spec("acs_teach").origin).parents[1]
    project = tomllib.loads((source / "pyproject.toml").read_text("utf-8"))
    shared = project["tool"]["hatch"]["build"]["targets"]["wheel"]["shared-data"]
    shutil.copy(source / "voila.json", folder)
    config = f"--config={source / 'binder' / 'jupyter_server_config.json'}"
    with tempfile.TemporaryDirectory() as prefix:
        for name, to in shared.items():
            copy = shutil.copytree if (source / name).is_dir() else shutil.copy
            copy(source / name, Path(prefix, to))
        env = {"JUPYTER_PATH": str(Path(prefix, "share", "jupyter"))}
        with jupyter_lab(folder, config, *options, base_url="/user/ada/", env=env) as server:
            yield server


def run_all_cells(page):
    """Run the notebook that is open in JupyterLab or Notebook, and wait until it has finished."""
    page.wait_for_function("""() => window.jupyterapp?.shell.currentWidget
        ?.sessionContext?.session?.kernel?.status === 'idle'""")
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")


@contextmanager
def chromium(*flags):
    """The Chromium in ACS_CHROMIUM or on PATH, or else Playwright's own."""
    on_path = next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=os.environ.get("ACS_CHROMIUM") or on_path,
                args=["--disable-gpu", "--disable-quic", *flags],
            )
        except Error as error:
            raise NoBrowser(f"Chromium did not start: {error.message}") from None
        try:
            yield browser
        finally:
            browser.close()


def wait_ready(page):
    """Wait until a page of our template has drawn its widgets, as after following a link."""
    page.wait_for_selector("body[data-acs-state=ready]", state="attached")


@contextmanager
def visit(browser, url, viewport=LAPTOP, *, wait=True, **context_options):
    """Open `url` as a new visitor. Options such as `color_scheme` go to Playwright's context."""
    if not isinstance(viewport, dict):
        viewport = dict(zip(("width", "height"), viewport, strict=True))
    with browser.new_context(viewport=viewport, **context_options) as context:
        context.set_default_timeout(PATIENCE * 1000)
        page = context.new_page()
        _record_problems(page, urlsplit(url).netloc)
        try:
            page.goto(url, wait_until="load" if wait else "commit")
            if wait and page.locator("body.acs-page").count():
                wait_ready(page)
            yield page
        finally:
            for tab in context.pages:
                _leave(tab)


def _record_problems(page, host):
    page.console_errors, page.page_errors, page.foreign_requests = [], [], []

    def on_console(message):
        if message.type == "error" and not HARMLESS.search(message.text):
            page.console_errors.append(f"{message.text} ({message.location['url']})")

    def refuse(route):
        page.foreign_requests.append(route.request.url)
        route.abort()

    page.on("console", on_console)
    page.on("pageerror", lambda error: page.page_errors.append(error.stack or error.message))
    page.context.route(re.compile(rf"^https?://(?!{re.escape(host)}/)"), refuse)
    page.problems = lambda: [
        *page.console_errors,
        *page.page_errors,
        *page.foreign_requests,
        *page.locator(".acs-cell-error").all_inner_texts(),
    ]


def _leave(page):
    """Go elsewhere first, as closing the context would give the page no time to end its kernel."""
    with suppress(Error):
        page.on("dialog", lambda dialog: dialog.accept())
        page.evaluate(
            "async () => { await window.jupyterapp?.serviceManager.sessions.shutdownAll() }"
        )
    with suppress(Error):
        page.goto("about:blank", timeout=10_000)


if __name__ == "__main__":  # `make browser` asks whether there is one.
    try:
        with chromium() as browser:
            print("Chromium", browser.version)
    except NoBrowser:
        sys.exit("No working Chromium found.")
