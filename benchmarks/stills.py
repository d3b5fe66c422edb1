"""What still forms cost: bytes in a saved notebook, and processor time in the kernel.

python benchmarks/stills.py
"""

import asyncio
import json
import os
import sys
from pathlib import Path
from statistics import median
from time import process_time

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import nbformat
import numpy as np
from released.replay import run_cells

import acs_teach as acs
from acs_teach.course.card import Card
from acs_teach.widgets.common import Panel, shown_css
from acs_teach.widgets.stills.markup import sources
from acs_teach.widgets.stills.output import StillKeeper, still_form

CLICKS = 40


def worked_size(path):
    """The notebook's bytes, with every question tried and so every gate open."""
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    panels = [each for each in run_cells(cells)[: len(cells)] if isinstance(each, Panel)]
    for panel in panels:
        for card in [each for each in sources(panel) if isinstance(each, Card)]:
            options = card.form["options"]
            card.act("answer", options[0][0] if options else "1", "A guess.")
    forms = [still_form(panel, shown_css(), "still-00000000") for panel in panels]
    return path.stat().st_size + len(json.dumps(forms, ensure_ascii=False).encode())


async def costs(population):
    """Clicks on two explorers in turn, of which one is followed; then one still form."""
    plain, followed = (acs.explore(population, speed="instant", revealed=True) for _ in "ab")
    StillKeeper(followed, shown_css)
    times, making = {plain: [], followed: []}, []
    for turn, index in enumerate(np.random.default_rng(1).permutation(population.size)[:CLICKS]):
        for explorer in [plain, followed][:: 1 if turn % 2 else -1]:
            start = process_time()
            explorer._act("choose", population.cell_at(index))
            times[explorer].append(process_time() - start)
        start = process_time()
        form = still_form(followed, shown_css(), "still-00000000")
        making.append(process_time() - start)
    # The second of two equal clicks finds its layout kept, so the two take turns to go first.
    ratio = sum(times[followed]) / sum(times[plain])
    print(
        f"{population.shape}: a click takes {ratio:.2f} times as long when it is followed; "
        f"a still form takes {1000 * median(making):.0f} ms and {len(form) / 1000:.0f} kB"
    )


if __name__ == "__main__":
    os.chdir(Path(__file__).parents[1] / "lessons")
    for path in sorted(Path().glob("[0-9]*.ipynb")):
        print(f"{path.stem}: {worked_size(path) / 1000:.0f} kB")
    asyncio.run(costs(acs.load("thompson1991")))
    asyncio.run(costs(acs.poisson_cluster((300, 300), clusters=400, offspring=60, rng=1)))
