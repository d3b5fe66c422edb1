"""Speed of the page in Chromium, each figure beside a bare page in the same run.

python benchmarks/pages.py
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
import harness
import numpy as np
from explorer_page import ExplorerPage

CLICKS, ROUNDS = 25, 3
POPULATIONS = {
    20: 'acs.load("thompson1991")',
    100: "acs.poisson_cluster((100, 100), clusters=50, offspring=60, rng=1)",
}
EXPLORER = """
import acs_teach as acs
explorer = acs.explore({population}, speed="instant")
"""
# The same marks with no statistics: play the clicks once, then only send what they changed.
REPLAY = """
from ipywidgets import Widget
explorer._tabs["distributions"]._improving.start = lambda steps: None
send, script = Widget._send, []
Widget._send = lambda widget, *message, **more: script[-1].append((widget, message, more))
for cell in {cells}:
    script.append([])
    explorer._act("choose", cell)
script.append([])
explorer._state.clear()
Widget._send = send
explorer._state.choose = lambda cell: [send(w, *args, **more) for w, args, more in script.pop(0)]
"""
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
layer.on_element_click(lambda *_: setattr(label, "value", "1 initial"))
w.VBox([bq.Figure(marks=[lines, layer], display_toolbar=False), label])
"""
# From the press of the mouse to the frame after the last panel has changed.
STOPWATCH = """n => { window.lap = new Promise(done => addEventListener("pointerdown", event => {
  const has = (selector, text) => document.querySelector(selector).textContent.includes(text);
  const watcher = new MutationObserver(() => {
    if (!has(".acs-estimates", `: ${n} initial`)) return;
    if (!has(".acs-showing .acs-heading", `n = ${n}`)) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - event.timeStamp)));
  });
  watcher.observe(document.body, { subtree: true, childList: true, characterData: true });
}, { once: true })) }"""


def cells_of(side):
    return [divmod(int(i), side) for i in np.random.default_rng(1).permutation(side**2)[:CLICKS]]


def repaint_times(browser, url, cells):
    with harness.visit(browser, url) as page:
        explorer, times = ExplorerPage(page), []
        for count, cell in enumerate(cells, 1):
            page.wait_for_timeout(500)  # a quick learner
            page.evaluate(STOPWATCH, count)
            explorer.click(cell)
            times.append(page.evaluate("lap"))
        return times


def first_click(browser, url, target, answer):
    """Seconds from asking for the page to an answered click."""
    began = time.perf_counter()
    with harness.visit(browser, url, wait=False) as page:
        page.locator(target).first.click()
        page.locator(f"text=/{answer}/").first.wait_for(state="attached")
        return time.perf_counter() - began


def main(folder):
    for side, population in POPULATIONS.items():
        code = EXPLORER.format(population=population)
        harness.write_notebook(folder / f"real{side}.ipynb", code, "explorer")
    replay = REPLAY.format(cells=cells_of(20))
    harness.write_notebook(
        folder / "bare20.ipynb", EXPLORER.format(population=POPULATIONS[20]), replay, "explorer"
    )
    harness.write_notebook(folder / "bqplot.ipynb", BARE_BQPLOT)

    with harness.serve(folder) as own, harness.serve() as course, harness.chromium() as browser:
        times = {"bare20": [], "real20": [], "real100": []}
        for _ in range(ROUNDS):
            for name, laps in times.items():
                laps += repaint_times(browser, own.page(name), cells_of(int(name[4:])))
        bare, small, large = map(median, times.values())
        print(f"click to repaint, median of {CLICKS * ROUNDS}: bare page {bare:.0f} ms")
        print(f"  20 × 20: {small:.0f} ms, {small / bare:.2f} times the bare page")
        print(f"  100 × 100: {large:.0f} ms, {large / small:.2f} times 20 × 20")

        starts = {
            "bare bqplot page": (own.page("bqplot"), "svg image", "1 initial"),
            "sandbox": (course.page("sandbox"), ".acs-board", ": 1 initial"),
            "lesson 1": (
                course.page("01-find-the-flock"),
                ".acs-board",
                ": 1 initial|still growing",
            ),
        }
        laps = [[first_click(browser, *start) for start in starts.values()] for _ in range(7)]
        medians = np.median(laps, axis=0)
        print("first answered click, median of 7 visits:")
        for name, seconds in zip(starts, medians, strict=True):
            print(f"  {name}: {seconds:.2f} s, {seconds / medians[0]:.2f} times the bare page")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
