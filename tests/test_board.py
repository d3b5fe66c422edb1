"""What the class board takes in, what it keeps, and what it shows."""

import asyncio
import ipaddress
import json
import re
import socket
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import segno
from harness import write_notebook

import acs_teach as acs
from acs_teach import course
from acs_teach.cli.board import room as limits
from acs_teach.cli.board import worker
from acs_teach.cli.board.joining import addresses, invitation
from acs_teach.cli.board.room import Refusal, Room
from acs_teach.cli.board.seen_map import seen_map
from acs_teach.cli.board.surveys import ClassSurvey
from acs_teach.cli.board.views import survey_view
from acs_teach.cli.board.votes import votes_html, votes_on
from acs_teach.course.piles import PileRow, estimates_svg, guesses_svg
from acs_teach.course.sharing import offered, setting_of
from acs_teach.course.work import Answer, Try, Work
from acs_teach.saved.scenes import Scene

LESSON = "a.ipynb"
VOTE = {"answer/q": {"value": 3, "seed": 0}}
TWO = acs.SimpleRandom(n=2, threshold=5)
CELLS = [(0, 0), (0, 1)]


@pytest.fixture
def room():
    return Room({f"page{i}" for i in range(100)})


def send(room, items, learner=1, page=None, **changes):
    kernel = f"page{learner if page is None else page}"
    body = {"kernel": kernel, "learner": f"{learner:08}", "lesson": LESSON, "items": items}
    room.take(json.dumps(body | changes).encode(), [LESSON])


def status(*args, **kwargs):
    with pytest.raises(Refusal) as refusal:
        send(*args, **kwargs)
    return refusal.value.status


def held(room):
    return [(sent.learner, sent.key, json.loads(sent.text)) for sent in room.lesson(LESSON).items]


def sample(cells, seed=None, setting=0):
    how = {"seed": 1 if seed is None else seed, "random": seed is not None}
    return {"sample/s": {"setting": setting, "cells": cells} | how}


def test_a_learner_counts_once_from_any_page_and_can_take_it_back(room):
    send(room, VOTE | sample([[0, 1]]))
    send(room, VOTE, learner=2)
    send(room, {"answer/q": {"value": 4, "seed": 0}} | sample([[0, 2]], seed=7), page=50)
    assert room.learners() == 2
    assert held(room) == [
        (1, "picked/s", [0, [[0, 1]], 1]),
        (2, "answer/q", [3, 0]),
        (1, "answer/q", [4, 0]),
        (1, "drawn/s", [0, [[0, 2]], 7]),
    ]
    send(room, {})  # Start afresh.
    assert (room.learners(), held(room)) == (2, [(2, "answer/q", [3, 0])])
    send(room, None, learner=2)  # Stop sharing.
    assert (room.learners(), held(room)) == (1, [])


def test_what_was_cleared_stays_away_until_it_is_done_again(room):
    send(room, VOTE | sample([[0, 1]]))
    before = room.round
    room.clear()
    room.clear()
    assert room.round != before and room.learners() == 0
    send(room, VOTE | sample([[0, 2]]))
    assert held(room) == [(1, "picked/s", [0, [[0, 2]], 1])]
    send(room, {})
    send(room, VOTE)
    assert held(room) == [(1, "answer/q", [3, 0])]


@pytest.mark.parametrize(
    "items",
    [
        [],
        {"name": "Ada"},
        {"answer/two words": VOTE["answer/q"]},
        *({"answer/q": {"value": v, "seed": 0}} for v in ("text", True, np.nan, np.inf, 10**400)),
        {"answer/q": {"value": 1, "seed": -1}},
        *(sample(cells) for cells in ("ab", [[0]], [[0, "a"]], [[0, 0.5]], [[0, 2**40]])),
        sample([], seed="7"),
        {f"answer/q{i}": VOTE["answer/q"] for i in range(101)},
    ],
)
def test_only_numbers_get_in(room, items):
    send(room, {"answer/q": {"value": 3, "seed": 0, "reason": "Dropped."}})
    assert status(room, items) == 400
    assert held(room) == [(1, "answer/q", [3, 0])]


def test_size_rate_and_memory_are_limited(room, monkeypatch):
    for junk in (b"", b"\xff", b"[" * 30_000, b'{"kernel": 1}'):
        with pytest.raises(Refusal):
            room.take(junk, [LESSON])
    assert status(room, sample([[0, 0]] * 5000)) == 413
    assert status(room, VOTE, page="closed") == status(room, VOTE, lesson="b.ipynb") == 409

    monkeypatch.setattr(limits, "PER_SECOND", 0)
    for _ in range(limits.BURST):
        send(room, VOTE)
    assert status(room, VOTE) == 429
    send(room, VOTE, learner=2)
    assert status(room, VOTE, learner=3, page=2) == 409  # One page is one learner.

    monkeypatch.setattr(limits, "MAX_TOTAL_BYTES", 10_000)
    send(room, sample([[0, 0]] * 900), learner=4)
    assert status(room, sample([[0, 0]] * 900), learner=5) == 507
    monkeypatch.setattr(limits, "MAX_SEATS", 3)
    assert status(room, {}, learner=6) == 507
    assert room.learners() == 3


def test_a_first_try_is_sent_as_a_number_and_marked_afresh(room):
    def double(rng):
        return course.Problem("Double it.", 2 * int(rng.integers(100)))

    questions = [
        course.Choice("c", "Which?", {"This": "", "That": ""}, answer="That"),
        course.Number("n", "How many?", 1250),
        course.Prediction("p", "Guess.", answer=0.125, tolerance=0),
        course.Text("t", "Why?"),
        course.Exercise("e", double),
    ]
    right = 2 * int(np.random.default_rng(9).integers(100))
    tries = [["This", "That"], ["1,250"], ["1/8"], ["Because 12."], [str(right)]]
    answers = {
        q.id: Answer([Try(each, 9 * (q.id == "e")) for each in given], reason="A reason.")
        for q, given in zip(questions, tries, strict=True)
    }
    items = offered(Work("a", "Ada", answers), {q.id: q for q in questions})
    assert not any(isinstance(value, str) for item in items.values() for value in item.values())
    send(room, items)
    send(room, {"answer/c": {"value": 1, "seed": 0}}, learner=2)  # Not one of the options.
    shown = room.lesson(LESSON)
    assert [list(votes_on(q, shown).values()) for q in questions] == [
        [("This", False)],
        [(1250, True)],
        [(0.125, True)],
        [(None, None)],
        [(right, True)],
    ]
    for question in questions:
        assert "1 of 2 answered" in votes_html(question, shown, True, True, 800, 400)
    assert "1,250" not in votes_html(questions[1], shown, False, False, 800, 400)


def surveyed(counts, room, revealed):
    """Two learners have seen the same three cells, whatever the others hold."""
    state = Scene(acs.Population(counts), TWO, follow=False).to_json()
    setting = setting_of(state)
    seed = next(s for s in range(999) if TWO.sample(acs.Population(counts), rng=s).cells == CELLS)
    send(room, sample(CELLS, seed, setting), learner=1)
    send(room, sample([[0, 0], [0, 2]], seed, setting), learner=2)  # That seed gives other cells.
    send(room, sample(CELLS, seed, setting + 1), learner=3)
    send(room, sample([[0, 0], [7, 7]], None, setting), learner=4)
    survey = ClassSurvey(state, ("t1",))
    survey.distribution("t1").result()
    return survey_view(survey, "s", room.lesson(LESSON), None, revealed, 850, 450)["html"]


def test_estimates_come_from_the_cells_and_nothing_depends_on_a_hidden_truth(room):
    hidden = surveyed([1, 2, 3, 0, 0], room, revealed=False)
    assert "1 drawn at random · 1 picked by eye" in hidden and "Left out: 2" in hidden
    assert "class 1.5" in hidden and "by eye 2" in hidden and "3 of 5 cells seen" in hidden
    assert surveyed([1, 2, 3, 40, 954], room, revealed=False) == hidden
    revealed = surveyed([1, 2, 3, 40, 954], room, revealed=True)
    assert "truth 200" in revealed and "all 200" in revealed and "all possible samples" in revealed


def test_links_are_drawn_only_with_the_truth():
    design = acs.SimpleRandom(1, neighborhood=acs.links([((0, 0), (0, 2))]))
    scene = Scene(acs.Population([1, 0, 1]), design)
    assert "--acs-link" not in seen_map(scene, [], False, 300, 300)
    assert "--acs-link" in seen_map(scene, [], True, 300, 300)


def circles(svg):
    found = re.findall(r'<circle [^>]*cx="(\S+)" cy="(\S+)" r="(\S+)"', svg)
    return np.array(found, float).reshape(-1, 3)


@pytest.mark.parametrize("count", [0, 1, 30, 200])
def test_every_dot_is_whole_and_in_its_place(count):
    values = np.random.default_rng(count).exponential(size=count).round(1) * (np.arange(count) % 2)
    svg = estimates_svg([PileRow("t1", "t1", dict(enumerate(values)), {0: 1e9})], None, 600, 300)
    x, y, r = circles(svg).T
    apart = np.hypot(x[:, None] - x, y[:, None] - y) + 99 * np.eye(count)
    assert len(x) == count and (apart >= 2 * r - 0.2).all() and (y > r).all() and (x < 600).all()
    svg = guesses_svg(dict(enumerate([*values, 1e300, -1e300])), "ducks", 1, 600, 300)
    if count >= 30:
        assert "1 below 0" in svg and ">more<" in svg
        assert np.corrcoef(circles(svg)[:count, 0], values.clip(0, 2))[0, 1] > 0.85


def test_the_address_to_join_is_one_that_others_can_reach(monkeypatch):
    own = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "10.0.0.9", "wlan0": "192.168.1.23"}
    listed = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in own.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in own}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: listed)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)

    def on(address, origin="http://127.0.0.1:80"):
        return addresses(SimpleNamespace(address=ipaddress.ip_address(address)), 80, origin)

    assert on("0.0.0.0")[:-1] == ["http://192.168.1.23:80", "http://172.17.0.1:80"]
    assert on("10.0.0.9") == ["http://10.0.0.9:80"]
    assert on("127.0.0.1") == on("::1", "http://localhost:80") == []
    assert on("127.0.0.1", "https://class.example") == ["https://class.example"]

    coded, make = [], segno.make_qr
    monkeypatch.setattr(segno, "make_qr", lambda text, **how: coded.append(text) or make(text))
    assert "<svg" in invitation(SimpleNamespace(token="abcdefgh"), "http://10.0.0.9:80")
    assert coded == ["http://10.0.0.9:80/?token=abcdefgh"]


def test_the_worker_outlasts_a_broken_notebook_and_its_own_death(tmp_path, room, monkeypatch):
    start = "from acs_teach import course\nlesson = course.Lesson('a')"
    write_notebook(tmp_path / "good.ipynb", start, "1 / 0", "lesson.ask(course.Text('q', 'Why?'))")
    write_notebook(tmp_path / "broken.ipynb", "course.Lesson('a')")
    write_notebook(tmp_path / "fatal.ipynb", "import os; os._exit(1)")
    write_notebook(tmp_path / "endless.ipynb", "import time; time.sleep(999)")
    process = worker.Worker()

    async def view(name):
        size = {"width": 800, "height": 400}
        return await process.call("view", tmp_path / f"{name}.ipynb", size, room.lesson(LESSON))

    async def run():
        with pytest.raises(acs.InputError, match=r"could not read broken\.ipynb.*'course'"):
            await view("broken")
        with pytest.raises(acs.InputError, match="gave up"):
            await view("fatal")
        assert "Why?" in (await view("good"))["html"]
        monkeypatch.setattr(worker, "PATIENCE", 0.2)
        with pytest.raises(acs.InputError, match="gave up"):
            await view("endless")

    try:
        asyncio.run(run())
    finally:
        process.stop()


def test_the_server_itself_loads_no_widget_for_the_board():
    code = "import sys, acs_teach.cli.board.handlers; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "tornado" in loaded and not {"ipywidgets", "bqplot", "segno"} & set(loaded.split())
