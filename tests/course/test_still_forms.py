"""What a saved notebook shows of each panel. tests/browser/test_saved_notebook.py saves one."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from types import SimpleNamespace
from unittest.mock import patch
from urllib.parse import unquote

import anywidget
import bqplot
import ipywidgets as w
import nbformat
import pytest
from course.by_hand import ROOT
from defusedxml.ElementTree import fromstring
from released.replay import run_cells

import acs_teach as acs
from acs_teach import course
from acs_teach.widgets.common import Fold, Panel
from acs_teach.widgets.drawing.grid import Grid
from acs_teach.widgets.drawing.plot import Plot, Sensor
from acs_teach.widgets.stills import output
from acs_teach.widgets.stills.markup import NO_STILL, still_of

PATHS = [*ROOT.glob("lessons/*.ipynb"), *ROOT.glob("lessons/labs/*.ipynb")]
CELLS = {path: nbformat.read(path, 4).cells for path in sorted(PATHS)}
NOTEBOOKS = [path for path, cells in CELLS.items() if any(c.cell_type == "code" for c in cells)]
TEAL = acs.load("teal")  # 14,121 ducks, of which 13,753 are in the network of (4, 17)


def parts(widget, hidden=True):
    if hidden or "acs-hidden" not in widget._dom_classes:
        yield widget
        for child in getattr(widget, "children", ()):
            yield from parts(child, hidden)


def pictures(markup):
    return [fromstring(unquote(each)) for each in re.findall(r'svg\+xml,([^"]*)"', markup)]


def words(panel):
    """All that a reader or a screen reader could find."""
    markup = still_of(panel)
    drawn = (text for picture in pictures(markup) for text in picture.itertext())
    alts = re.findall(r'alt="([^"]*)"', markup)
    return " ".join(unescape(" ".join([re.sub("<.*?>", " ", markup), *alts, *drawn])).split())


def click(panel, cell):
    grid = next(each for each in parts(panel) if isinstance(each, Grid))
    grid.board._handle_custom_msg({"action": "choose", "cell": cell}, [])


def press(panel, label):
    next(p for p in parts(panel) if isinstance(p, w.Button) and p.description == label).click()


def check_whole(panel):
    for fold in [each for each in parts(panel) if isinstance(each, Fold) and not each.opened]:
        fold.toggle()
    unknown = [
        type(each).__name__
        for each in parts(panel)
        if not isinstance(each, bqplot.Figure | Sensor | w.Box) and NO_STILL in still_of(each)
    ]
    assert unknown == [], "Give each a method still()."
    markup = still_of(panel)
    drawn = [each for each in parts(panel, hidden=False) if isinstance(each, Grid | Plot)]
    assert len(pictures(markup)) >= len(drawn) and "<svg" not in markup and words(panel)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_widget_of_a_lesson_has_a_still_form(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    shown = run_cells([cell.source for cell in CELLS[path] if cell.cell_type == "code"])
    widgets = [each for each in shown if isinstance(each, w.Widget)]
    assert widgets and all(isinstance(each, Panel) for each in widgets)
    for panel in widgets:
        check_whole(panel)
    advice = "Run each cell" if path.parent.name == "labs" else 'class="acs-run-all"'
    assert advice in CELLS[path][0].source


@pytest.mark.parametrize("make", [acs.efficiency_lab, acs.field_survey, acs.plot_analysis])
def test_so_has_each_widget_of_the_library(make):
    check_whole(make())


def test_a_widget_with_none_is_found_and_its_place_says_so():
    class Dial(anywidget.AnyWidget):
        _esm = "export default {}"

    panel = course.Lesson("dial").show(Dial())
    assert words(panel) == "A Dial has no still form."
    with pytest.raises(AssertionError, match="Dial"):
        check_whole(panel)


def test_a_hidden_truth_stays_hidden_until_it_is_revealed():
    explorer, secrets = acs.explore(TEAL, hidden=True, seed=1), r"14,?121|70\.6|7,?144|6,?339"
    click(explorer, (0, 6))
    assert "Initial cells: (0, 6)" in words(explorer)
    assert not re.search(secrets, words(explorer)) and len(pictures(still_of(explorer))) == 1

    # Nor does any shape depend on a cell that was not seen.
    counts = TEAL.counts.copy()
    counts[3:] = counts[3:, ::-1] * 2
    other = acs.explore(TEAL.with_counts(counts), hidden=True, seed=1)
    click(other, (0, 6))
    assert still_of(other) == still_of(explorer)

    press(explorer, "Reveal the truth")
    assert {"14,121", "70.6", "7144"} <= {*re.findall(secrets, words(explorer))}
    assert len(pictures(still_of(explorer))) == 2


def test_a_gate_and_a_solution_wait_and_the_learners_text_stays_text():
    lesson = course.Lesson("pond")
    guess = course.Prediction("size", "How many?", answer=18, outcome="OUTCOME")
    sums = course.Number("sum", "Add.", 7, hints=["HINT"], solution="SOLUTION")
    panels = [lesson.ask(guess), lesson.after(guess, "REVEALED"), lesson.ask(sums)]
    first, second = (panels[i].children[-1] for i in (0, 2))

    def on_show():
        return re.findall(r"\b(?:[A-Z]{4,}|18)\b", " ".join(map(words, panels)))

    second.act("answer", "6")
    assert on_show() == [] and "Your answer: 6" in words(panels[2])
    first.act("answer", "5", reason='<img src=x class="acs">')
    second.act("hint")
    assert on_show() == ["REVEALED", "18", "OUTCOME", "HINT"]
    assert "<img" not in still_of(panels[0]) and '<img src=x class="acs">' in words(panels[0])
    second.act("answer", "7")
    assert on_show()[-1] == "SOLUTION"


@pytest.fixture
def sent(monkeypatch):
    """What a kernel would display, as (bundle, options)."""
    sent = []
    monkeypatch.setattr(output, "get_ipython", lambda: SimpleNamespace(kernel=True))
    monkeypatch.setattr(output, "display", lambda data, **options: sent.append((data, options)))
    monkeypatch.setattr(output, "PAUSE", 0.01)
    return sent


def test_no_click_makes_a_still_form_and_one_pause_makes_one(sent):
    explorer = acs.explore(TEAL, panels=["estimates"], speed="instant")

    async def work():
        explorer._ipython_display_()
        with patch.object(output, "still_of", wraps=still_of) as making:
            for cell in [(4, 17), (0, 0), (9, 0)]:
                click(explorer, cell)
            assert making.call_count == 0
            while len(sent) < 3:
                await asyncio.sleep(0.01)
            assert making.call_count == 1

    with ThreadPoolExecutor(1) as thread:  # A browser test may have left a loop on this one.
        thread.submit(asyncio.run, asyncio.wait_for(work(), 30)).result()
    (live, _), (_, first), (still, last) = sent
    assert "JupyterLab" in live["text/plain"]
    assert last["update"] and last["display_id"] == first["display_id"]
    assert "3 initial, 6 added, 11 edge" in still["text/html"]
    assert "run all cells" in still["text/html"] and len(still["text/html"]) < 20_000
    assert not re.search(r'class="[^"]*acs', still["text/html"])


def test_a_kernel_that_is_ending_draws_nothing(sent):
    panel = course.Lesson("pond").show("Some words.")
    panel._ipython_display_()
    with patch.object(output, "still_of") as making:
        panel.children[-1].close()
    assert len(sent) == 2 and not making.called


def test_a_picture_shown_by_itself_needs_no_style_sheet():
    (picture,) = pictures(course.picture(acs.load("line5"))._repr_mimebundle_()["text/html"])
    assert "1000" in [*picture.itertext()]
    assert "var(" not in "".join(value for each in picture.iter() for value in each.attrib.values())


def test_a_saved_image_has_the_whole_sample_while_the_page_shows_part():
    explorer = acs.explore(TEAL, speed="step", hidden=True)
    click(explorer, (4, 17))
    grid = next(each for each in parts(explorer) if isinstance(each, Grid))
    assert "A, size 7, total 13,753" in grid.figure("").description
    assert "13,753" not in words(grid) and "6339" not in words(grid)


def test_voila_gets_the_widget_alone(sent, monkeypatch):
    monkeypatch.setenv("SERVER_SOFTWARE", "voila/0.5")
    panel = course.Lesson("pond").header()
    with patch.object(output, "still_of") as making:
        panel._ipython_display_()
    assert [data for data, _ in sent] == [panel._repr_mimebundle_()] and not making.called
