"""Films the README's picture of the sandbox: python docs/generator/readme_picture.py"""

import sys
from io import BytesIO
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(DOCS.parent / "tests" / "browser"))
import harness  # noqa: E402
from explorer_page import ExplorerPage  # noqa: E402

SCENE = "sandbox?population=thompson1991&cells=8.2_0.6_6.9_10.15_12.18_19.16&estimators=t1,HH,HT"
SCENE += "&revealed=true&seed=1"
CLICKS = (11, 11), (4, 13), (13, 7), (18, 9)


def waves(explorer):
    """Step through the growth, so that the film is the same on a slow machine."""
    button = explorer.root.get_by_role("button", name="Next wave")
    while "acs-idle" not in button.get_attribute("class"):
        yield 300
        button.click()
        explorer.page.wait_for_timeout(700)


def scenes(explorer):
    """Work the page, and yield the milliseconds for which each moment is to be shown."""
    page = explorer.page
    explorer.choose("Growth", "step by step")
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    page.wait_for_timeout(3000)
    yield 900
    for cell in CLICKS:
        explorer.click(cell)
        page.wait_for_timeout(1000)
        yield from waves(explorer)
        page.wait_for_timeout(3000)  # The distributions settle between clicks.
        yield 1500
    for _ in range(4):
        explorer.press("+1")
        page.wait_for_timeout(1000)
        for _ in waves(explorer):
            pass
        page.wait_for_timeout(1000)
        yield 1100


with (
    harness.serve() as site,
    harness.chromium() as browser,
    harness.visit(browser, site.page(SCENE), (1366, 900)) as page,
):
    explorer, frames, durations = ExplorerPage(page), [], []
    box = explorer.root.bounding_box()
    clip = {"x": box["x"] - 12, "y": box["y"] - 4, "width": box["width"] + 24, "height": 686}
    for duration in scenes(explorer):
        frames.append(Image.open(BytesIO(page.screenshot(clip=clip))).convert("RGB"))
        durations.append(duration)

# With one palette, a frame holds only what has changed.
strip = Image.new("RGB", (frames[0].width, frames[0].height * len(frames)))
for index, frame in enumerate(frames):
    strip.paste(frame, (0, index * frame.height))
palette = strip.quantize(255, Image.Quantize.FASTOCTREE)
first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
first.save(DOCS / "explorer.gif", save_all=True, append_images=rest, duration=durations, loop=0)
