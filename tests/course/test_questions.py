import pytest
from course.by_hand import read_picture

import acs_teach as acs
from acs_teach import course
from acs_teach.course.card import Card
from acs_teach.course.work import Answer, Try, score
from acs_teach.numerals import readings


def card(question):
    return Card(question, None, lambda: None)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,815", {0.815}),
        ("2,5", {2.5}),
        ("13,753", {13753, 13.753}),
        ("1.234,5", {1234.5}),
        ("1,234.5", {1234.5}),
        (" 14 121 ", {14121}),
        ("−3/4", {-0.75}),
        (".5e1", {5}),
        ("35%", {35}),
    ],
)
def test_numbers_as_typed(text, values):
    assert set(readings(text)) == values


@pytest.mark.parametrize("text", ["", "ten", "nan", "inf", "1e999", "1/0", "1,2,3", "1_0", "²"])
def test_what_is_not_a_number(text):
    with pytest.raises(acs.InputError, match="not a number"):
        readings(text)


def test_tolerance():
    def right(answer, text, **options):
        return course.Number("q", "?", answer, **options).mark(text).right

    assert right(1.004, "1.00") and not right(1.006, "1.00")
    assert right(1000, "1000") and not right(1000, "1001")
    assert right(1000, "1005", tolerance=5) and not right(1000, "1006", tolerance=5)


def test_hints_come_in_stages_and_tries_are_counted():
    asked = card(course.Number("q", "?", 18, mistakes={7: "Network!"}, hints=["One", "Two"]))
    assert "18" not in str(asked.get_state(["form", "progress"]))
    asked.act("hint")
    assert asked.progress["hints"] == ["<p>One</p>"]
    asked.act("answer", "<b>")
    assert "&lt;b&gt;" in asked.progress["feedback"] and not asked.answer.tries
    asked.act("answer", "7")
    assert "Network!" in asked.progress["feedback"]
    asked.act("answer", "18")
    asked.act("answer", "19")
    assert (asked.progress["tone"], asked.progress["tally"]) == ("good", "2 tries")
    assert score(asked.question, asked.answer) == (True, False, 1)


def test_an_answer_after_the_solution_earns_nothing():
    answer = Answer([Try("1"), Try(""), Try("18")])
    assert score(course.Number("q", "?", 18), answer) == (False, False, 0)


def test_a_prediction_needs_a_reason_opens_its_gate_and_is_locked():
    lesson, built = course.Lesson("own"), []
    question = course.Prediction("p", "?", ["Up", "Down"], answer="Up", outcome="Secret")
    asked = lesson.ask(question).children[-1]
    gate = lesson.after(question, lambda: built.append(1) or "Result")
    asked.act("answer", "Down")
    assert not built and not gate._body.children and not gate._comparison.value
    asked.act("answer", "Down", "<i>gravity")
    asked.act("answer", "Up", "second thoughts")
    assert built == [1] and asked.answer.tries == [Try("Down")]
    assert "&lt;i&gt;gravity" in gate._comparison.value and "Secret" in gate._comparison.value


def test_neighbors_get_different_exercises_and_there_is_always_another():
    question = course.Exercise("e", lambda rng: course.Problem("?", int(rng.integers(10**9))))
    assert len({card(question)._task.answer for _ in range(5)}) > 1
    asked = card(question)
    for _ in range(2):
        asked.act("answer", str(asked._task.answer))
        asked.act("another")
    assert "2 solved" in asked.progress["tally"] and not asked.progress["closed"]


def test_a_picture_shows_only_what_was_observed():
    sample = acs.SimpleRandom(n=1).sample(acs.Population([9, 0, 2, 3, 0]), [(0, 2)])
    assert list(read_picture(course.picture(sample)).values()) == [
        *[(None, "unseen"), (0, "edge"), (2, "initial"), (3, "added"), (0, "edge")]
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: course.Lesson(99), r"from 1 to 1\d"),
        (lambda: course.Lesson(1).ask("nope"), "cluster-size"),
        (lambda: course.Lesson(1).ask(course.Text("budget", "?")), "another id"),
        (lambda: course.Lesson(1).after("budget"), "not a prediction"),
        (lambda: course.Lesson(1).keep("x", 3), "cannot be kept"),
        (lambda: course.Choice("c", "?", {"Aa": "", "Ab": ""}, answer="A"), "fits 2"),
    ],
)
def test_an_authors_slips_are_explained(call, message):
    with pytest.raises(acs.InputError, match=message):
        call()
