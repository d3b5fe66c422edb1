"""The line that a long call shows. The clock is a fake, so no call here is long."""

import io
import itertools
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import acs_teach as acs
from acs_teach import progress
from acs_teach.widgets.common import Live

POND, TEAL = acs.load("netharn12"), acs.load("teal")
PLAIN, IN_TURN = acs.SimpleRandom(3), acs.WithoutReplacement(2, "clusters", threshold=3)
STRIP = acs.PrimaryUnits(acs.strips("horizontal"), 1)
CALLS = {
    "simulate": lambda: PLAIN.simulate(TEAL, 50, rng=1),
    "simulate, thinned": lambda: PLAIN.simulate(TEAL, 50, rng=1, detection=0.5),
    "estimate": lambda: IN_TURN.sample(POND, rng=1).estimate("Murthy"),
    "exact, by formula": lambda: PLAIN.exact(acs.Population(POND.counts)),
    "exact": lambda: IN_TURN.exact(POND),
    "exact, by name": lambda: PLAIN.exact(POND)["HH-RB"],
    "exact, printed": lambda: repr(PLAIN.exact(POND)),
    "distribution": lambda: PLAIN.distribution(TEAL, "HT"),
    "coverage": lambda: IN_TURN.coverage(POND, "Murthy"),
    "coverage of one unit": lambda: STRIP.coverage(TEAL, "HH", variance="paired"),
    "all_samples": lambda: PLAIN.all_samples(POND),
    "study": lambda: acs.study(PLAIN, [POND, TEAL]),
    "brown_study": lambda: acs.brown_study(1, clusters=[5], stop=iter([False, True]).__next__),
}


class Terminal(io.StringIO):
    def isatty(self):
        return True

    @property
    def screen(self):
        """What is left to see, and where the cursor stands."""
        line, parts = "", self.getvalue().split("\r")
        for part in parts:
            line = part + line[len(part) :]
        return line.strip(), len(parts[-1])


@pytest.fixture
def watch(monkeypatch):
    """Send stderr to a stream, and let `step` seconds pass at each look at the clock."""

    def start(stream, step=3.0):
        monkeypatch.setattr(progress, "monotonic", itertools.count(0, step).__next__)
        monkeypatch.setattr(sys, "stderr", stream)
        return stream

    return start


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_long_call_shows_a_line_and_takes_it_away(watch, call):
    terminal = watch(Terminal())
    call()
    assert " s): " in terminal.getvalue() and "\n" not in terminal.getvalue()
    assert terminal.screen == ("", 0)


def test_it_waits_two_seconds_and_then_changes_four_times_a_second(watch):
    terminal, screens = watch(Terminal(), step=0.125), []
    with progress.progress("Outer"), progress.progress("Inner"):
        for _ in progress.counted(range(2000, 2020), "things"):
            screens.append(terminal.screen[0])
    assert screens[:15] == [""] * 15
    assert screens[15:] == [f"Outer (2 s): {done} of 20 things." for done in (15, 15, 17, 17, 19)]


def test_lasting_inner_loops_show_within_the_width_and_an_error_clears_the_line(watch, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    terminal = watch(Terminal())
    with pytest.raises(KeyboardInterrupt), progress.progress("Work", "A long hint is cut short."):
        for _ in progress.counted("ab", "tasks"):
            samples = progress.counted(range(5000), "samples")
            next(samples)
            assert terminal.screen[0].startswith("Work (6 s): 0 of 2 tasks. A long")
            next(samples)
            assert terminal.screen[0] == "Work (9 s): 0 of 2 tasks, 1 of 5,000 samples. A l"
            raise KeyboardInterrupt
    assert terminal.screen == ("", 0)


def test_captured_output_gets_nothing(watch, capsys):
    captured = watch(io.StringIO())
    for name in ("simulate", "study"):
        CALLS[name]()
    assert captured.getvalue() == capsys.readouterr().out == ""
    watch(None)  # as under pythonw
    assert CALLS["simulate"]().reps == 50


def test_widgets_workers_and_studies_told_so_are_silent(watch):
    terminal, results = watch(Terminal()), []
    Live().guard(lambda: results.append(CALLS["simulate"]()))()
    with ThreadPoolExecutor(1) as pool:
        results.append(pool.submit(CALLS["simulate"]).result())
    results += [acs.study(PLAIN, POND, progress=each) for each in (False, lambda *_: None)]
    assert len(results) == 4 and terminal.getvalue() == ""


def test_a_notebook_gets_one_output_which_ends_empty():
    from jupyter_client.manager import run_kernel

    code = """
import itertools, acs_teach as acs
acs.progress.monotonic = itertools.count(0, 3).__next__
acs.SimpleRandom(3).simulate(acs.load("teal"), 100_000, estimators=["HH"]);
"""
    seen = []
    with run_kernel() as client:
        client.execute_interactive(code, output_hook=seen.append, timeout=120)
    outputs = [m for m in seen if m["msg_type"] not in ("status", "execute_input")]
    kinds = [m["msg_type"] for m in outputs]
    assert kinds[0] == "display_data" and {*kinds[1:]} == {"update_display_data"}
    assert len({m["content"]["transient"]["display_id"] for m in outputs}) == 1
    texts = [m["content"]["data"]["text/plain"] for m in outputs]
    assert texts[0] == "Simulating (3 s): 0 of 100,000 samples." and texts[-1] == ""
    assert texts[-2].endswith(" of 100,000 samples.") and " 0 of" not in texts[-2]
