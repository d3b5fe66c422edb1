"""Firefox and WebKit as a Linux distribution ships them, behind one small interface.

Marionette and Selenium both follow WebDriver, so the two differ only in how they start.
"""

import json
import os
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from harness import LAPTOP, PATIENCE, NoBrowser, free_port, wait_until

# The first shown element that matches a selector and holds a text.
FIND = """return [...document.querySelectorAll(arguments[0])].find(
    (el) => el.getClientRects().length
        && (el.innerText ?? el.textContent).includes(arguments[1]))"""


class Window:
    """`run(script, *args)` runs the body of a function in the page, and returns its result."""

    def __init__(self, driver, run, go, click_at, downloads):
        self._driver, self._go, self._click_at = driver, go, click_at
        self.run, self.downloads = run, downloads
        frame = self.run("return [outerWidth - innerWidth, outerHeight - innerHeight]")
        driver.set_window_rect(width=LAPTOP["width"] + frame[0], height=LAPTOP["height"] + frame[1])

    def open(self, url):
        self._go(url)
        self.find("body[data-acs-state=ready]")

    def reload(self):
        self._driver.refresh()
        self.find("body[data-acs-state=ready]")

    def leave(self):
        self._go("about:blank")

    def find(self, selector, text=""):
        return wait_until(lambda: self.run(FIND, selector, text), f"{selector} with {text!r}")

    def click(self, selector, text="", across=0.5, down=0.5):
        """A real click of the mouse, at these fractions of the element's width and height."""
        box = self.run(
            """arguments[0].scrollIntoView({ block: "center" });
            const { x, y, width, height } = arguments[0].getBoundingClientRect();
            return [x, y, width, height]""",
            self.find(selector, text),
        )
        self._click_at(round(box[0] + across * box[2]), round(box[1] + down * box[3]))

    def type(self, selector, text):
        self.click(selector)
        self.find(selector).send_keys(text)

    def downloaded(self, pattern):
        """The text of the one downloaded file of that name."""

        def finished():
            if not list(self.downloads.glob("*.part")):
                return [path for path in self.downloads.glob(pattern) if path.stat().st_size]

        (path,) = wait_until(finished, pattern)
        return path.read_text("utf-8-sig")


def _program(package, *names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        raise NoBrowser(f"{names[0]} is not on PATH. On Debian: apt-get install {package}")
    return found


def _start(stack, command, **options):
    process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, **options))
    stack.callback(process.terminate)
    return process


def _home(stack):
    return Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))


@contextmanager
def firefox(downloads):
    from marionette_driver.marionette import Marionette

    port = free_port()
    settings = {
        "marionette.port": port,
        "browser.download.dir": str(downloads),
        "browser.download.folderList": 2,  # The folder above.
        "browser.download.alwaysOpenPanel": False,
        "network.dns.disabled": True,  # Firefox would call home. 127.0.0.1 needs no name.
        "network.proxy.type": 0,
        "network.trr.mode": 5,
    }
    with ExitStack() as stack:
        home = _home(stack)
        lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in settings.items())
        (home / "user.js").write_text("".join(lines))
        program = _program("firefox-esr", "firefox-esr", "firefox")
        flags = ["--headless", "--marionette", "--no-remote", "--profile", home]
        env = {**os.environ, "HOME": str(home)}
        _start(stack, [program, *flags], env=env, stdout=subprocess.DEVNULL)
        driver = Marionette("127.0.0.1", port=port)
        driver.raise_for_port(timeout=PATIENCE)
        driver.start_session()
        stack.callback(driver.delete_session)

        def click_at(x, y):
            mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
            mouse.pointer_move(x, y).click().perform()

        def run(script, *args):
            return driver.execute_script(script, args)

        yield Window(driver, run, driver.navigate, click_at, downloads)


@contextmanager
def webkit(downloads):
    """WebKitGTK: Safari's engine, in another shell. It cannot run without a screen."""
    from selenium import webdriver
    from selenium.webdriver.common.actions.action_builder import ActionBuilder

    with ExitStack() as stack:
        home = _home(stack)
        (home / "user-dirs.dirs").write_text(f'XDG_DOWNLOAD_DIR="{downloads}"\n')
        program = _program("webkit2gtk-driver", "WebKitWebDriver")
        xvfb = [_program("xvfb", "Xvfb"), "-displayfd", "1", "-nolisten", "tcp"]
        screen = _start(stack, [*xvfb, "-screen", "0", "1600x1000x24"], stdout=subprocess.PIPE)
        env = {
            **os.environ,
            **dict.fromkeys(["HOME", "XDG_CONFIG_HOME"], str(home)),
            "DISPLAY": f":{int(screen.stdout.readline())}",
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",  # There is no graphics card.
        }
        service = webdriver.WebKitGTKService(program, env=env)
        driver = stack.enter_context(webdriver.WebKitGTK(service=service))

        def click_at(x, y):
            actions = ActionBuilder(driver, duration=0)
            actions.pointer_action.move_to_location(x, y).click()
            actions.perform()

        yield Window(driver, driver.execute_script, driver.get, click_at, downloads)
