"""From asking for each lesson to an answered click, beside a bare bqplot page under stock Voilà.

    python benchmarks/opening.py [--rounds N] [LESSON ...]

Every visit is a new tab with an empty cache and no saved work, and it clicks the first map as soon
as that can be worked. The clock stops at the frame after the kernel's answer. The widgets further
down may still be on their way then, so the time until they all work is given too.
"""

import argparse
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import median
from urllib.parse import urljoin

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
import harness
from playwright.sync_api import Error

BARE = "A bare bqplot page, stock Voilà"
BARE_BQPLOT = """
import bqplot as bq, ipywidgets as w, numpy as np, base64
scales = {axis: bq.LinearScale(min=0, max=20, allow_padding=False) for axis in "xy"}
ticks = np.repeat(np.arange(21.0), 3)
ends = np.tile([0, 20, np.nan], 21)
lines = bq.Lines(x=np.r_[ticks, ends], y=np.r_[ends, ticks], scales=scales)
pixel = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNgYGBgAAAABQABeqhX"
pixel += "UAAAAABJRU5ErkJggg=="
layer = bq.Image(image=w.Image(value=base64.b64decode(pixel)), x=[0, 20], y=[0, 20], scales=scales)
label = w.HTML("ready")
layer.on_element_click(lambda *_: setattr(label, "value", "clicked"))
w.VBox([bq.Figure(marks=[lines, layer], display_toolbar=False), label])
"""
# The stock page asks other hosts for fonts. Here that fails at once, which is in its favor.
OFFLINE = "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
# Gives the point to click, and sets `answered` to the time of the answer.
AIM = """async () => {
  const find = (selector) => {
    const each = document.querySelector(selector);
    if (!each || each.closest(".acs-output:not(.acs-arrived)")) return false;
    each.scrollIntoView({ block: "center" });
    const { x, y, width, height } = each.getBoundingClientRect();
    point = [x + 0.52 * width, y + 0.52 * height];
    const blank = each.closest(".acs-grid")?.querySelector(".bqplot").style.visibility;
    return width && !blank && each.contains(document.elementFromPoint(...point));
  };
  const found = () => {
    const state = document.body?.dataset.acsState;
    if (!state) return window.jupyterapp && find("svg image");
    if (document.querySelector(".acs-board")) return find(".acs-board");
    return state === "ready" && find(".acs-output button");
  };
  let point, asked, replied;
  window.whole = new Promise(function look(done) {
    if (window.jupyterapp && document.body.dataset.acsState !== "loading") done(performance.now());
    else setTimeout(look, 20, done);
  });
  while (!found()) {
    if (performance.now() > 90_000) throw new Error("There was nothing to click.");
    await new Promise((done) => setTimeout(done, 10));
  }
  window.answered = new Promise((done) => addEventListener("pointerdown", () => {
    jupyterapp.widgetManager.kernel.anyMessage.connect((_, { direction, msg }) => {
      const { header, parent_header: parent, content } = msg;
      if (direction === "send" && /choose|click/.test(JSON.stringify(content))) {
        asked ??= header.msg_id;
      }
      if (!asked || parent.msg_id !== asked) return;
      replied ||= header.msg_type === "comm_msg";
      if (content.execution_state !== "idle") return;
      requestAnimationFrame(() => setTimeout(() => done(replied && performance.now())));
    });
  }, { capture: true, once: true }));
  return point;
}"""
FIRST_TEXT = "performance.getEntriesByName('first-contentful-paint')[0].startTime"


@contextmanager
def stock_voila():
    with tempfile.TemporaryDirectory() as folder:
        harness.write_notebook(Path(folder, "bare.ipynb"), BARE_BQPLOT)
        words = [sys.executable, "-m", "voila", folder, "--no-browser", "--Voila.ip=127.0.0.1"]
        # Only the tests install Notebook, so its extension must not slow the yardstick.
        words.append("--VoilaConfiguration.extension_denylist=@jupyter-notebook/lab-extension")
        with harness.running([*words, f"--port={harness.free_port()}"], folder) as server:
            server.url = server.wait_for_log(r"(http://127\.0\.0\.1:\d+/)")[1]
            yield server


def visit(context, url):
    """Seconds until there was something to read, a click was answered, and every widget worked."""
    with closing(context.new_page()) as page:
        tools = context.new_cdp_session(page)
        tools.send("Network.clearBrowserCache")
        origin = urljoin(url, "/").rstrip("/")
        tools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "all"})
        page.wait_for_timeout(200)  # Let the new tab settle.
        page.goto(url, wait_until="commit")
        page.mouse.click(*page.evaluate(AIM))
        answered = page.wait_for_function("async () => [await answered]").json_value()[0]
        assert answered, f"The click on {url} changed nothing."
        text, whole = page.evaluate(FIRST_TEXT), page.evaluate("whole")
        page.goto("about:blank")
        return text / 1000, answered / 1000, whole / 1000


def patient_visit(context, url):
    try:
        return visit(context, url)
    except Error as error:
        print(f"Visiting {url} again, after: {error.message[:200]}", flush=True)
        return visit(context, url)


def main(names, rounds):
    with (
        stock_voila() as stock,
        harness.serve() as site,
        harness.chromium(*OFFLINE) as browser,
        browser.new_context(viewport=harness.LAPTOP) as context,
    ):
        context.set_default_timeout(harness.PATIENCE * 1000)
        context.new_page()  # Keeps the window, whose opening is slow, between visits.
        pages = {BARE: stock.page("bare")} | {name: site.page(name) for name in names}
        for name in (BARE, names[0]):  # Neither server is timed on its first page.
            visit(context, pages[name])
        times = {name: [] for name in pages}
        for _ in range(rounds):
            for index, name in enumerate(names):
                for each in (name,) if index % 8 else (BARE, name):
                    times[each].append(patient_visit(context, pages[each]))
    bare = median(click for _, click, _ in times[BARE])
    print("| Page | Text | Answered click | Times the bare page | Every widget works |")
    print("|---|--:|--:|--:|--:|")
    print(f"| {BARE} | | {bare:.2f} s | 1.00 | |")
    for name in names:
        text, click, whole = map(median, zip(*times[name], strict=True))
        print(f"| {name} | {text:.2f} s | {click:.2f} s | {click / bare:.2f} | {whole:.2f} s |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    lessons = sorted(path.stem for path in harness.LESSONS.glob("[0-9]*.ipynb"))
    parser.add_argument("lessons", nargs="*", default=[*lessons, "sandbox"])
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    main(args.lessons, args.rounds)
