"""Work kept in the browser, through reloads, second tabs and cells that run again."""

import json
import random

import ipywidgets as w
import pytest
from course.by_hand import ROOT
from course.fake_browser import Tab, settle

import acs_teach as acs
from acs_teach import course
from acs_teach.course import lesson as lesson_module

WORK = (ROOT / "tests/fixtures/work-v1.json").read_text("utf-8")
SURVEY = (ROOT / "tests/fixtures/survey-v1.json").read_text("utf-8")
POND = acs.Population([[0, 0, 3, 0], [0, 0, 0, 0], [1, 0, 0, 0]])


class Notebook:
    """A lesson in a kernel of its own, whose cells can be run in any order."""

    def __init__(self, storage, tabs, monkeypatch):
        self.monkeypatch, self.records, self.shown = monkeypatch, {}, {}
        self.run("first")
        self.tab = Tab(storage, tabs, self.record.memory)

    @property
    def record(self):
        return self.lesson._record

    def run(self, cell):
        if cell == "first":
            self.monkeypatch.setattr(lesson_module, "get_ipython", object)
            self.monkeypatch.setattr(lesson_module, "_records", self.records)
            self.lesson = course.Lesson("pond")
        elif cell == "grid":
            grid = acs.explore(POND, panels=[], controls=[], speed="instant")
            self.shown[cell] = self.lesson.keep(cell, grid)
        else:
            self.shown[cell] = self.lesson.ask(QUESTIONS[cell]()).children[-1]

    def run_all(self):
        for cell in CELLS:
            self.run(cell)
        return self

    def click(self, cell):
        self.shown["grid"]._grid.board._handle_custom_msg({"action": "choose", "cell": cell}, [])


QUESTIONS = {
    "count": lambda: course.Number("count", "?", -1),
    "essay": lambda: course.Text("essay", "?"),
    "drill": lambda: course.Exercise("drill", lambda rng: course.Problem("?", -1)),
    "guess": lambda: course.Prediction("guess", "?", answer=3),
}
CELLS = ["first", "grid", *QUESTIONS]


@pytest.fixture
def browser(monkeypatch):
    class Browser:
        def __init__(self):
            self.storage, self.tabs = {}, []

        def start(self):
            return Notebook(self.storage, self.tabs, monkeypatch)

        def open(self):
            notebook = self.start().run_all()
            settle(self.tabs)
            return notebook

    return Browser()


def responses(notebook):
    answers = notebook.record.work().answers
    return {name: [each.response for each in answer.tries] for name, answer in answers.items()}


@pytest.mark.parametrize("seed", range(12))
def test_no_mix_of_acts_loses_an_answer(seed, browser):
    rng, said, cells = random.Random(seed), {}, []
    pages = [browser.open(), browser.open()]
    for turn in range(40):
        index = rng.randrange(2)
        page, act = pages[index], rng.choice(["answer", "answer", "click", "reload", "run", "wait"])
        if act == "reload":  # or Restart and Run All; the browser answers at any point in the run
            page.tab.close()
            pages[index] = page = browser.start()
            for cell in CELLS:
                page.run(cell)
                if rng.random() < 0.2:
                    page.tab.step()
        elif act == "run":
            page.run(rng.choice(CELLS))
        elif act == "wait":
            page.tab.step()
        else:
            # A tab's messages reach its kernel in order, so the learner's act comes last.
            while page.tab.step():
                pass
            name, cell = rng.choice(list(QUESTIONS)), (rng.randrange(3), rng.randrange(4))
            if act == "click":
                page.click(cell)
                cells.remove(cell) if cell in cells else cells.append(cell)
            elif name != "guess" or name not in said:
                page.shown[name].act("answer", str(turn), "A reason")
                said[name] = [str(turn)] if name == "essay" else [*said.get(name, []), str(turn)]
            page.tab.flush()
    settle(browser.tabs)
    for page in [*pages, browser.open()]:
        assert responses(page) == said
        assert page.shown["grid"].sample.cells == cells
        for name, given in said.items():
            assert page.shown[name].progress["response"] == given[-1]


def test_an_act_before_the_browser_has_answered_erases_nothing(browser):
    first = browser.open()
    first.shown["count"].act("answer", "5")
    first.tab.flush()
    second = browser.start().run_all()
    second.click((0, 2))
    second.shown["essay"].act("answer", "Early")
    settle(browser.tabs)
    assert responses(browser.open()) == {"count": ["5"], "essay": ["Early"]}


def test_an_exercise_is_the_same_one_after_a_reload(browser):
    assert browser.open().shown["drill"].answer.seed == browser.open().shown["drill"].answer.seed
    assert browser.open().tab.notices == []


def test_starting_afresh_loses_nobodys_work(browser):
    page = browser.open()
    for name in ("Ada", "Ben"):
        page.record.rename(name)
        page.shown["essay"].act("answer", f"By {name}")
        page.click((0, 2))
        page.record.start_afresh()
        page.record.start_afresh()
        settle(browser.tabs)
    page = browser.open()
    assert (responses(page), page.record.name, page.shown["grid"].sample.cells) == ({}, "", [])
    _, ada = page.record.shelf.children
    ada.children[1].click()
    assert (responses(page), page.record.name) == ({"essay": ["By Ada"]}, "Ada")
    assert page.shown["grid"].sample.cells == [(0, 2)]
    (ben,) = page.record.shelf.children
    ben.children[2].click()
    assert not page.record.shelf.children
    page.tab.press("Undo")
    assert "Ben" in browser.open().record.shelf.children[0].children[0].value


def test_a_cell_that_was_edited_shows_its_new_code_and_keeps_the_old_sample(browser):
    page = browser.open()
    page.click((0, 2))
    edited = page.lesson.keep("grid", acs.explore(acs.load("line5"), panels=[]))
    edited._act("calm", (0, 0))
    assert edited.sample.seen.shape == (1, 5)
    assert page.record.work().panels["grid"].state["cells"] == [[0, 2]]


def test_one_damaged_item_spares_the_rest_and_is_left_alone(browser):
    page = browser.open()
    page.shown["essay"].act("answer", "Whole")
    page.click((0, 2))
    page.tab.flush()
    page.tab.close()
    prefix = page.record.memory.key
    browser.storage[prefix + "answer/count"] = '{"tries": ['
    browser.storage[prefix + "sample/grid"] = '{"state": {}, "estimators": []}'
    before = dict(browser.storage)
    page = browser.open()
    assert responses(page) == {"essay": ["Whole"]}
    assert "could not be opened" in page.record.live.text and browser.storage == before


def test_what_the_first_release_remembered_comes_back():
    storage, tabs = {"acs-work:01-find-the-flock": WORK, "acs_teach field survey": SURVEY}, []
    for _ in range(2):
        record, survey = course.Lesson(1)._record, acs.field_survey()
        Tab(storage, tabs, record.memory), Tab(storage, tabs, survey._memory)
        settle(tabs)
        assert json.loads(record.work().dumps()) == json.loads(WORK) | {"package": acs.__version__}
        assert survey.saved_state() == json.loads(SURVEY)
        assert all(key.startswith("acs-teach/") for key in storage)


def test_a_survey_that_the_first_release_kept_apart_is_offered_in_the_lesson():
    storage, tabs = {"acs_teach field survey": SURVEY}, []
    survey = course.Lesson(12).keep("survey", acs.field_survey())
    Tab(storage, tabs, survey._memory)
    settle(tabs)
    survey._shelf.children[0].children[1].click()
    assert survey.saved_state() == json.loads(SURVEY)


def test_users_of_a_hub_do_not_share_work_but_binder_visits_do(monkeypatch):
    def key(user):
        monkeypatch.setenv("JUPYTERHUB_USER", user)
        return course.Lesson(1)._record.memory.key

    assert key("ada") != key("ben")
    monkeypatch.setenv("BINDER_REPO_URL", "any")
    assert key("ada") == key("ben")


def test_everything_works_again_after_all_widgets_are_closed(browser):
    page = browser.open()
    w.Widget.close_all()
    page.run_all()
    for panel in (acs.explore(), page.lesson.header(), page.lesson.footer()):
        assert all(child.comm for child in panel.children)
    assert page.record.memory.comm
