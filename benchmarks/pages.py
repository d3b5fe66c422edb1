"""Speed of the page in Chromium, each figure beside a bare page in the same run.

python benchmarks/pages.py
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
import harness
import numpy as np
from explorer_page import ExplorerPage

CLICKS = 25
# There and back, so that a machine that slows down favors no page. Times fall on whole frames,
# so a median of few clicks jumps about from run to run.
VISITS = ("bare20", "real20", "real100", "real20", "bare20") * 3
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


def main(folder):
    for side, population in POPULATIONS.items():
        code = EXPLORER.format(population=population)
        harness.write_notebook(folder / f"real{side}.ipynb", code, "explorer")
    replay = REPLAY.format(cells=cells_of(20))
    harness.write_notebook(
        folder / "bare20.ipynb", EXPLORER.format(population=POPULATIONS[20]), replay, "explorer"
    )

    times = {"bare20": [], "real20": [], "real100": []}
    with harness.serve(folder) as server, harness.chromium() as browser:
        for name in VISITS:
            times[name] += repaint_times(browser, server.page(name), cells_of(int(name[4:])))
    bare, small, large = map(median, times.values())
    print(f"click to repaint, median of {CLICKS} clicks a visit: bare page {bare:.0f} ms")
    print(f"  20 × 20: {small:.0f} ms, {small / bare:.2f} times the bare page")
    print(f"  100 × 100: {large:.0f} ms, {large / small:.2f} times 20 × 20")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
