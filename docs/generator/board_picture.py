"""Takes the manual's picture of the class board: python docs/generator/board_picture.py"""

import sys
from pathlib import Path

import numpy as np

import acs_teach as acs
from acs_teach.course.sharing import setting_of
from acs_teach.saved.scenes import Scene

DOCS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(DOCS.parent / "tests" / "browser"))
import harness  # noqa: E402
from board_page import BoardPage, simulated_room  # noqa: E402

LESSON = "02-the-obvious-average.ipynb"


def main():
    meadow, ten, rng = acs.load("thompson1991"), acs.SimpleRandom(n=10), np.random.default_rng(1)
    setting = setting_of(Scene(meadow, ten, follow=False).to_json())
    lure = 1 + 8 * (meadow.counts.ravel() > 0)  # The eye is drawn to plants.
    with (
        simulated_room(harness.LESSONS) as (link, send),
        harness.chromium() as browser,
        harness.visit(browser, link, (1920, 1080), reduced_motion="reduce") as page,
    ):
        for learner in range(30):
            picked = rng.choice(meadow.size, 10, replace=False, p=lure / lure.sum()).tolist()
            samples = {False: [divmod(cell, 20) for cell in picked]} if learner < 12 else {}
            for random, cells in (samples | {True: ten.sample(meadow, rng=learner).cells}).items():
                sample = {"setting": setting, "cells": cells, "seed": learner, "random": random}
                send(learner, LESSON, {"sample/my-survey": sample})
        BoardPage(page).show(LESSON)
        BoardPage(page).press("Reveal the truth")
        page.get_by_text("Bars: all possible samples").wait_for()
        page.screenshot(path=DOCS / "board.png")


if __name__ == "__main__":  # The board's own process imports this file.
    main()
