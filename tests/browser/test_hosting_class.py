"""One server for a class: tokens, the cap, culling, and what a visitor cannot do."""

import json
import re
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest
import websocket
from harness import markdown, serve, wait_ready, wait_until, write_notebook
from playwright.sync_api import expect

TOKEN = "teal-on-a-pond"
COUNTER = """
import ipywidgets as w
button = w.Button(description="Clicks: 0")
button.on_click(lambda b: setattr(b, "description", f"Clicks: {int(b.description[8:]) + 1}"))
button
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Lessons, with private files beside them and among them."""
    home = tmp_path_factory.mktemp("home")
    folder = home / "lessons"
    (folder / ".hidden").mkdir(parents=True)
    write_notebook(folder / "index.ipynb", markdown("# Welcome"), COUNTER)
    for path in (home / "key.ipynb", folder / ".hidden" / "key.ipynb"):
        write_notebook(path, markdown("PRIVATE"))
    for path in (home / "key.svg", folder / "marks.csv"):
        path.write_text("PRIVATE")
    (folder / "public.svg").write_text("<svg/>")
    (folder / "link.svg").symlink_to(home / "key.svg")
    (folder / "link.ipynb").symlink_to(home / "key.ipynb")
    return folder


@pytest.fixture(scope="module")
def open_server(folder):
    with serve(folder) as server:
        yield server


def ask(server, path, method="GET", body=None, **headers):
    """Send `path` exactly as written, and follow no redirect."""
    with closing(HTTPConnection(urlsplit(server.url).netloc, timeout=90)) as connection:
        connection.request(method, path, body, headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


def kernel_path(page):
    config = json.loads(page.locator("#jupyter-config-data").text_content())
    return f"/api/kernels/{config['kernelId']}"


def channel(server, path):
    return websocket.create_connection(
        f"ws{server.url[4:-1]}{path}/channels", 90, skip_utf8_validation=True
    )


def send(socket, kind, content):
    header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "version": "5.3"}
    message = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
    socket.send(json.dumps({**message, "channel": "shell"}))


def click(page, expected):
    page.get_by_role("button", name="Clicks").click()
    expect(page.get_by_role("button", name="Clicks")).to_have_text(f"Clicks: {expected}")


def test_a_token_is_needed_and_can_be_typed_or_linked(open_page, serve_folder, folder):
    server = serve_folder(folder, "--token", TOKEN)
    for path in ("/", "/voila/render/index.ipynb?token=wrong", "/voila/files/public.svg"):
        assert ask(server, path)[0] == 302
    assert not server.kernels()

    page = open_page(server.page("index?seed=1"))
    page.get_by_label("Token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not this class's token")
    page.get_by_label("Token").fill(TOKEN)
    page.keyboard.press("Enter")
    page.wait_for_url(server.page("index?seed=1"))
    wait_ready(page)
    click(page, 1)
    assert ask(server, kernel_path(page))[0] == 403
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        channel(server, kernel_path(page))

    for link in (f"{server.url}?token={TOKEN}", server.page(f"index?token={TOKEN}")):
        other = open_page(link)
        assert other.url == server.page("index")
        click(other, 1)  # Not 2: each visitor has a kernel of their own.
        assert other.problems() == []


def test_a_full_server_is_polite_and_admits_the_next_in_turn(open_page, serve_folder, folder):
    server = serve_folder(folder, "--max-kernels=1")
    first, second = open_page(server.url), open_page(server.url)
    expect(second.get_by_role("heading")).to_have_text("Every place is taken just now")
    click(first, 1)
    first.close()
    expect(second.get_by_role("heading")).to_contain_text("Welcome", timeout=90_000)


def test_the_cap_holds_when_all_arrive_at_once(serve_folder, folder):
    server = serve_folder(folder, "--max-kernels=2")
    with ThreadPoolExecutor(6) as pool:
        replies = pool.map(lambda _: ask(server, "/voila/render/index.ipynb")[0], range(6))
    assert sorted(replies) == [200, 200, 503, 503, 503, 503]
    assert len(server.kernels()) == 2


def test_giving_up_during_loading_frees_the_kernel(serve_folder, tmp_path):
    wait = "import os, time\nwhile not os.path.exists('go'): time.sleep(0.05)"
    write_notebook(tmp_path / "index.ipynb", wait)
    server = serve_folder(tmp_path)
    with urlopen(server.url):
        wait_until(server.kernels, "the kernel to start")
    (tmp_path / "go").touch()
    wait_until(lambda: not server.kernels(), "the kernel to end")


FLOOD = """
import os, time, comm

def flood(line, _):
    open("started", "w").close()
    while not os.path.exists("go"):
        time.sleep(0.05)
    for i in range(6000):
        line.send({"number": i, "padding": " " * 1000})
    open("sent", "w").close()

comm.get_comm_manager().register_target("flood", flood)
"""


def test_no_update_is_lost_while_the_server_falls_behind(serve_folder, tmp_path, cleanup):
    write_notebook(tmp_path / "index.ipynb", FLOOD)
    server = serve_folder(tmp_path)
    kernel = re.search(r'"kernelId": "(.*?)"', ask(server, "/voila/render/index.ipynb")[1])[1]
    with closing(channel(server, f"/api/kernels/{kernel}")) as socket:
        send(socket, "comm_open", {"comm_id": "a", "target_name": "flood", "data": {}})
        wait_until((tmp_path / "started").exists)
        process = psutil.Process(server.process.pid)
        process.suspend()
        try:
            (tmp_path / "go").touch()
            wait_until((tmp_path / "sent").exists)
        finally:
            process.resume()
        give_up = threading.Timer(90, socket.abort)  # The server's pings defeat a read timeout.
        cleanup.callback(give_up.cancel)
        give_up.start()
        for number in range(6000):
            while (reply := json.loads(socket.recv()))["msg_type"] != "comm_msg":
                pass
            assert reply["content"]["data"]["number"] == number


def test_binary_updates_to_an_older_client_do_not_freeze_the_server(
    open_page, serve_folder, tmp_path
):
    picture = "button.on_click(lambda _: w.Image(value=b'binary'))\nbutton"
    write_notebook(tmp_path / "index.ipynb", COUNTER.removesuffix("button\n") + picture)
    server = serve_folder(tmp_path)
    page = open_page(server.url)
    with closing(channel(server, kernel_path(page))) as socket:
        send(socket, "kernel_info_request", {})
        while "kernel_info_reply" not in socket.recv():
            continue
        click(page, 1)
        while not isinstance(message := socket.recv(), bytes):
            continue
        assert message.endswith(b"binary")
    click(page, 2)


def test_a_visitor_cannot_run_code(open_page, open_server, folder):
    page = open_page(open_server.url)
    code = {"code": "open('ran', 'w').close()", "silent": False}
    with closing(channel(open_server, kernel_path(page))) as socket:
        send(socket, "execute_request", code)
        send(socket, "kernel_info_request", {})
        # The kernel answers in order, so by this reply the code would have run.
        while (reply := json.loads(socket.recv()))["msg_type"] != "kernel_info_reply":
            assert reply["msg_type"] != "execute_reply"
    assert not (folder / "ran").exists()
    assert "execute_request" in open_server.log()

    xsrf = {"Cookie": "_xsrf=abcd", "X-XSRFToken": "abcd"}
    for method, path in [
        ("GET", "/api/kernels"),
        ("POST", "/api/kernels"),
        ("POST", "/api/terminals"),
        ("PUT", "/api/contents/new.ipynb"),
        ("PUT", "/voila/api/contents/new.ipynb"),
    ]:
        assert ask(open_server, path, method, "{}", **xsrf)[0] == 404, path


def test_a_visitor_gets_only_the_lessons_and_their_pictures(open_server, folder):
    assert ask(open_server, "/voila/files/public.svg") == (200, "<svg/>")
    names = ["marks.csv", "link.svg", "link.ipynb", ".hidden/key.ipynb", "nul%00.svg"]
    for key in ("key.svg", "key.ipynb"):
        names += [f"../{key}", f"%2e%2e%2f{key}", f"..%5c{key}", f"{folder.parent}/{key}"]
        names.append("../" * 20 + f"{folder.parent}/{key}")
    for route in ("files", "render", "static", "labextensions", "api/contents", "tree"):
        for name in names:
            status, text = ask(open_server, f"/voila/{route}/{name}")
            assert status in (400, 403, 404) and "PRIVATE" not in text, (route, name)
    assert ask(open_server, "/voila/files/index.ipynb")[0] == 404  # Its code may hold answers.


def test_without_a_token_only_local_names_are_answered(open_server):
    assert ask(open_server, "/", Host="localhost")[0] == 302
    assert ask(open_server, "/", Host="example.org")[0] == 403


def test_a_folder_without_a_front_page_is_listed(open_page, serve_folder, tmp_path):
    write_notebook(tmp_path / "week 1 & 2.ipynb", markdown("# First weeks"))
    page = open_page(serve_folder(tmp_path).url)
    page.get_by_role("link", name="week 1 & 2").click()
    expect(page.get_by_role("heading")).to_contain_text("First weeks")
