"""Lessons in a frame. To a browser, localhost and 127.0.0.1 are different sites."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import urlopen

import pytest
from explorer_page import ExplorerPage
from harness import markdown, wait_ready, wait_until, write_notebook
from playwright.sync_api import expect

TOKEN = "teal-on-a-pond"
LESSON = 'import acs_teach as acs\nacs.explore(acs.load("teal"), speed="instant")'


@pytest.fixture
def platform(tmp_path, cleanup):
    """The port of a learning platform, whose page frames the address after its #."""
    script = "document.querySelector('iframe').src = location.hash.slice(1)"
    (tmp_path / "index.html").write_text(
        f"<iframe width=1200 height=700></iframe><script>{script}</script>"
    )
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    server = cleanup.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    cleanup.callback(server.shutdown)
    return server.server_port


def test_only_a_named_site_can_frame_a_lesson_and_there_it_works(
    browser, cleanup, serve_folder, platform, tmp_path
):
    write_notebook(tmp_path / "index.ipynb", markdown("# Pond"), LESSON)
    allowed = f"http://localhost:{platform}"
    server = serve_folder(tmp_path, "--token", TOKEN, "--allow-embedding", allowed)
    page = cleanup.enter_context(browser.new_context()).new_page()
    page.set_default_timeout(90_000)

    with page.expect_console_message(lambda message: "frame-ancestors" in message.text):
        page.goto(f"http://127.0.0.1:{platform}/#{server.url}login")
    assert not page.frames[1].locator("body.acs-page").count()

    def framed():
        page.frame_locator("iframe").locator("body[data-acs-state=ready]").wait_for()
        return page.frames[1]

    page.goto(f"{allowed}/#{server.url}")
    expect(framed().get_by_role("link", name="a tab of their own")).to_be_visible()
    framed().get_by_label("Token").fill(TOKEN)
    framed().get_by_role("button", name="Open the lessons").click()
    framed().wait_for_url(server.page("index"))
    wait_ready(framed())
    framed().locator(".acs-board").click()
    expect(ExplorerPage(framed()).estimates).to_contain_text("1 initial")

    (kernel,) = server.kernels()
    page.goto("about:blank")  # The frame needs its cookies to say goodbye, too.
    wait_until(lambda: not kernel.is_running(), "the kernel to end")


def test_by_default_no_other_site_can(site):
    with urlopen(site.url) as reply:
        assert reply.headers["Content-Security-Policy"] == "frame-ancestors 'self'"
