"""Do pages load on a busy machine? Every core is kept busy while the lessons are opened in turn.

    python benchmarks/loads.py [LOADS]

A load is usable if it turns ready, shows no broken widget, and has a click answered by its kernel.
"""

import os
import subprocess
import sys
import time
from contextlib import ExitStack
from itertools import cycle, islice
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
import harness
from lesson_page import LessonPage
from playwright.sync_api import Error


def load(browser, url):
    """The seconds until the page was ready, and how often it had to try again."""
    began, tries = time.perf_counter(), []
    with harness.visit(browser, url, wait=False) as page:
        page.on("request", lambda request: request.is_navigation_request() and tries.append(1))
        harness.wait_ready(page)
        seconds = time.perf_counter() - began
        lesson = LessonPage(page)
        lesson.answer(page.locator(".acs-card:visible").first.get_attribute("data-question"))
        assert "Error displaying widget" not in page.locator("main").inner_text(), "a broken widget"
        assert not page.problems(), page.problems()
    return seconds, len(tries)


def main(loads):
    lessons = sorted(path.stem for path in harness.LESSONS.glob("[0-9]*.ipynb"))
    usable = []
    with harness.serve() as site, harness.chromium() as browser, ExitStack() as stack:
        for _ in range(os.cpu_count()):
            spinner = subprocess.Popen([sys.executable, "-c", "while True: pass"])
            stack.callback(stack.enter_context(spinner).kill)
        for name in islice(cycle(lessons), loads):
            try:
                usable.append(load(browser, site.page(name)))
                print(f"{name}: ready in {usable[-1][0]:.0f} s", flush=True)
            except (AssertionError, Error) as error:
                print(f"{name}: NOT USABLE: {str(error)[:300]}", flush=True)
    print(f"{len(usable)} of {loads} loads ended usable")
    if usable:
        seconds, retries = zip(*usable, strict=True)
        print(f"ready in {median(seconds):.0f} s (median), at most {max(seconds):.0f} s")
        print(f"{sum(map(bool, retries))} had to load again")
    return len(usable) == loads


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 40))
