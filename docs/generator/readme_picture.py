"""Takes the README's picture of the sandbox: python docs/generator/readme_picture.py"""

import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(DOCS.parent / "tests" / "browser"))
import harness  # noqa: E402

CELLS = "3.15_8.2_0.6_6.9_10.15_11.11_12.18_13.7_18.9_19.16"
SCENE = f"sandbox?population=thompson1991&cells={CELLS}&estimators=t1,HH,HT&revealed=true&seed=1"

with (
    harness.serve() as site,
    harness.chromium() as browser,
    harness.visit(browser, site.page(SCENE), (1366, 900)) as page,
):
    page.wait_for_timeout(5000)  # The distributions settle between clicks.
    box = page.locator(".acs-explorer").bounding_box()
    clip = {"x": box["x"] - 12, "y": box["y"] - 4, "width": box["width"] + 24, "height": 658}
    page.screenshot(path=DOCS / "explorer.png", clip=clip)
