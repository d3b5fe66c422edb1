"""A page works or says why not, and recovers by itself where it can."""

import json
import re
import threading
from urllib.request import Request, urlopen

import pytest
from axe_playwright_python.sync_playwright import Axe
from explorer_page import ExplorerPage
from harness import PHONE, markdown, serve, voila_extension, wait_ready, wait_until, write_notebook
from network import network
from playwright.sync_api import expect

LONG = 90_000
FILLER = markdown("# Counting\n\n" + "A line.\n\n" * 60)
COUNTER = """
import ipywidgets as w
button, note, echo = w.Button(description="Clicks: 0"), w.Text(description="Note"), w.Label()
button.on_click(lambda b: setattr(b, "description", f"Clicks: {int(b.description[8:]) + 1}"))
note.observe(lambda change: setattr(echo, "value", f"Heard {change.new}"), "value")
w.VBox([note, echo, button])
"""
EXPLORER = 'import acs_teach as acs\nacs.explore(acs.load("teal"), speed="instant")'
# Its script is slow to start, as on a busy phone, and then it waits for the kernel's word.
RESTORER = """
import anywidget, ipywidgets as w

class Restorer(anywidget.AnyWidget):
    _esm = '''await new Promise((done) => setTimeout(done, 2500));
    export default { render({ model, el }) {
      el.toggleAttribute("data-acs-wait");
      el.onclick = () => model.send({});
      model.on("msg:custom", () => el.removeAttribute("data-acs-wait"));
    } }'''

restorer = Restorer()
restorer.on_msg(lambda *_: restorer.send({}))
w.VBox([w.Label("Drawn"), w.VBox([restorer])])
"""
# The first load shows a widget that the kernel has already closed.
FLAKY = """
import os, ipywidgets as w
label = w.Label("Second time lucky")
display(label)
if not os.path.exists("loaded"):
    open("loaded", "w").close()
    label.close()
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    write_notebook(folder / "index.ipynb", FILLER, COUNTER)
    write_notebook(folder / "explorer.ipynb", EXPLORER)
    write_notebook(folder / "large.ipynb", *[EXPLORER] * 4)  # As many widgets as a lesson has.
    write_notebook(folder / "restorer.ipynb", RESTORER)
    write_notebook(folder / "flaky.ipynb", FLAKY)
    write_notebook(
        folder / "closed.ipynb", COUNTER, "gone = w.Label(); display(gone); gone.close()"
    )
    write_notebook(folder / "crash.ipynb", "import os; os._exit(1)", "1")
    return folder


@pytest.fixture(scope="module")
def standalone(folder):
    with serve(folder) as server:
        yield server


@pytest.fixture(scope="module")
def extension(folder):
    with voila_extension(folder) as server:
        yield server


@pytest.fixture(params=["standalone", "extension"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def net(standalone, cleanup):
    return cleanup.enter_context(network(standalone))


def kernel_id(page):
    return json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]


def process(server, page):
    (kernel,) = server.kernels(kernel_id(page))
    return kernel


def post(server, path):
    xsrf = {"Cookie": "_xsrf=abcd", "X-XSRFToken": "abcd"}
    urlopen(Request(f"{server.url}{path}?{server.query}", b"", xsrf)).close()


def loads_of(page):
    """A list that grows with each later attempt to load a page, failed ones too."""
    loads = []
    page.on("request", lambda request: request.is_navigation_request() and loads.append(request))
    return loads


def click(page, expected):
    page.get_by_role("button", name="Clicks").click()
    expect(page.get_by_role("button", name="Clicks")).to_have_text(f"Clicks: {expected}")


def settle(page):
    """The kernel answers in order, so after this it owes the page nothing."""
    page.mouse.move(0, 0)  # Resting on a map, it would ask the kernel about the cell.
    page.evaluate("async () => { await jupyterapp.widgetManager.kernel.requestKernelInfo() }")


def expect_state(page, state, words=None):
    expect(page.locator("body")).to_have_attribute("data-acs-state", state, timeout=LONG)
    if words:
        expect(page.get_by_role("alert").first).to_contain_text(words)


def load_again(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Load again").click()
    wait_ready(page)


def test_a_kernel_that_pauses_as_the_page_connects_only_delays_it(open_page, server, cleanup):
    net, earlier, paused = cleanup.enter_context(network(server)), server.kernels(), []
    resume = threading.Timer(8, lambda: paused[0].resume())

    def pause():
        paused.extend(kernel for kernel in server.kernels() if kernel not in earlier)
        paused[0].suspend()
        resume.start()

    net.on_first_message = pause
    page = open_page(net.server.page("large"), wait=False)
    loads = loads_of(page)
    expect_state(page, "ready")
    assert resume.finished.is_set() and not loads
    ExplorerPage(page).click((0, 0))
    expect(ExplorerPage(page).estimates).to_contain_text("1 initial")
    assert page.problems() == []


def test_a_slow_widget_holds_the_page_back_and_still_hears_the_kernel(open_page, standalone):
    page = open_page(standalone.page("restorer"), wait=False)
    page.wait_for_selector("[data-acs-wait]", state="attached")
    settle(page)
    assert page.locator("body").get_attribute("data-acs-state") == "loading"
    page.locator("[data-acs-wait]").dispatch_event("click")
    wait_ready(page)
    assert page.problems() == []


def test_a_missing_model_is_never_ready_and_a_new_load_mends_it(open_page, standalone):
    page = open_page(standalone.page("flaky"))
    assert page.locator("main").inner_text() == "Second time lucky"


def test_a_lasting_fault_is_tried_three_times_and_then_explained(open_page, standalone):
    page = open_page(standalone.page("closed"), wait=False)
    loads = loads_of(page)
    expect_state(page, "stopped", "A widget could not be drawn")
    assert len(loads) == 2


def test_a_script_that_does_not_arrive_is_fetched_again(open_page, standalone):
    page = open_page(standalone.page("index"))
    page.route("**/voila.js", lambda route: route.abort(), times=1)
    page.reload(wait_until="commit")
    expect_state(page, "ready")
    click(page, 1)


def test_a_kernel_that_dies_in_a_cell_ends_the_wait(open_page, server):
    page = open_page(server.page("crash"), wait=False)
    expect_state(page, "stopped", "Python process ended")


def test_a_kernel_that_dies_gets_a_notice(open_page, server):
    page = open_page(server.page("index"))
    click(page, 1)
    process(server, page).kill()
    expect_state(page, "stopped", re.compile("Python process.*brings your work back", re.S))
    load_again(page)
    click(page, 1)


def test_a_blocked_websocket_gets_a_notice_that_goes_with_the_block(open_page, server, cleanup):
    net = cleanup.enter_context(network(server))
    net.websockets = False
    page = open_page(net.server.page("index"), wait=False)
    expect_state(page, "stopped", re.compile("websocket.*another network", re.S))
    expect(page.locator("main")).to_have_css("opacity", "1")
    net.websockets = True
    expect_state(page, "ready")
    click(page, 1)


def test_an_idle_page_takes_a_new_kernel_only_when_used(open_page, serve_folder, folder):
    server = serve_folder(folder, "--idle-minutes=0.2")
    page = open_page(server.url)
    loads = loads_of(page)

    def noticed():
        page.evaluate("dispatchEvent(new Event('online'))")  # As when a laptop wakes.
        return page.locator("[data-acs-state=stopped]").count()

    wait_until(noticed, "the kernel to be culled")
    expect_state(page, "stopped", "sat unused")
    assert not loads and not server.kernels()
    with page.expect_navigation():
        page.get_by_role("heading").click()
    wait_ready(page)
    click(page, 1)
    assert server.log().endswith("Press Ctrl-C to stop.\n")  # Nothing to alarm an instructor.


def test_without_a_signal_the_page_waits_and_then_carries_on(open_page, net):
    page = open_page(net.server.page("index"), PHONE)
    click(page, 1)
    settle(page)
    loads = loads_of(page)
    page.evaluate("jupyterapp.widgetManager.kernel._reconnectLimit = 0")  # Seven take minutes.
    net.cut()
    expect_state(page, "reconnecting", re.compile("Reconnecting.*counts so far are safe", re.S))
    assert page.evaluate("jupyterapp.widgetManager.kernel.connectionStatus") == "disconnected"
    page.evaluate("jupyterapp.widgetManager.kernel._reconnectLimit = 7")
    notice = page.get_by_role("alert")
    assert "again" not in notice.inner_text()
    results = Axe().run(page, "#acs-trouble")
    assert results.violations_count == 0, results.generate_report()
    page.get_by_role("button", name="Clicks").click()  # The last thing on the page is in reach.
    notice.get_by_text("Reconnecting").click()
    assert notice.bounding_box()["height"] < 50

    net.mend()
    expect_state(page, "ready")
    expect(notice).to_be_empty()
    click(page, 3)
    assert not loads


def test_a_fading_signal_is_noticed_and_loses_no_click(open_page, net):
    page = open_page(net.server.page("explorer"))
    explorer, loads = ExplorerPage(page), loads_of(page)
    net.stall()
    explorer.click((0, 0))
    expect_state(page, "reconnecting", "Reconnecting")
    net.mend()
    expect_state(page, "ready")
    explorer.click((0, 1))
    expect(explorer.estimates).to_contain_text("2 initial")
    assert not loads


def test_a_socket_that_only_looks_open_is_replaced(open_page, net):
    page = open_page(net.server.page("explorer"))
    explorer, loads = ExplorerPage(page), loads_of(page)
    explorer.click((0, 0))
    expect(explorer.estimates).to_contain_text("1 initial")
    settle(page)
    net.forget()
    page.context.set_offline(True)
    expect_state(page, "reconnecting")
    page.context.set_offline(False)
    expect_state(page, "ready")
    explorer.click((0, 1))
    expect(explorer.estimates).to_contain_text("2 initial")
    assert not loads and not page.page_errors


def test_a_change_that_was_lost_on_the_way_jams_no_widget(open_page, net):
    page = open_page(net.server.page("index"))
    net.forget()
    page.get_by_label("Note").fill("lost")
    with page.expect_navigation():
        net.cut()
        expect_state(page, "reconnecting")
        net.mend()
    wait_ready(page)
    page.get_by_label("Note").fill("this")
    expect(page.get_by_text("Heard this")).to_be_visible()


@pytest.mark.parametrize(
    ("host", "fate"),
    [("standalone", "voila/api/shutdown/{}"), ("extension", "api/kernels/{}/restart")],
)
def test_a_kernel_lost_in_an_outage_is_replaced_when_it_ends(
    open_page, cleanup, request, host, fate
):
    server = request.getfixturevalue(host)
    net = cleanup.enter_context(network(server))
    page = open_page(net.server.page("index"))
    click(page, 1)
    settle(page)
    loads = loads_of(page)
    net.cut()
    expect_state(page, "reconnecting")
    post(server, fate.format(kernel_id(page)))
    with page.expect_event("requestfailed"):
        page.get_by_role("button", name="Clicks").click()
    assert not loads

    scroll = page.evaluate("scrollY")
    with page.expect_navigation():
        net.mend()
    wait_ready(page)
    assert page.evaluate("scrollY") == scroll > 1000
    click(page, 1)


def test_load_again_waits_for_the_server(open_page, net):
    page = open_page(net.server.page("index"))
    process(net.server, page).kill()
    expect_state(page, "stopped")
    loads = loads_of(page)
    net.cut()
    page.get_by_role("alert").get_by_role("button").click()
    expect_state(page, "reconnecting", "Reconnecting")
    assert not loads
    net.mend()
    expect_state(page, "ready")
    click(page, 1)


def test_a_browser_without_storage_is_told_so_and_never_reloaded(open_page, standalone, net):
    page = open_page(net.server.page("index"))
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('Blocked') }")
    page.reload()
    wait_ready(page)
    loads = loads_of(page)
    net.cut()
    expect_state(page, "reconnecting", "keeps no copy")
    post(standalone, f"voila/api/shutdown/{kernel_id(page)}")
    net.mend()
    expect_state(page, "stopped", "note it down")
    assert not loads


@pytest.mark.parametrize(("status", "words"), [(403, "signed out"), (424, "server has stopped")])
def test_a_refusal_by_a_hub_is_explained(open_page, standalone, status, words):
    page = open_page(standalone.page("index"))
    page.route(re.compile("/api/kernels/"), lambda route: route.fulfill(status=status, json={}))
    page.evaluate("() => { jupyterapp.widgetManager.kernel.dispose() }")
    expect_state(page, "stopped", words)
