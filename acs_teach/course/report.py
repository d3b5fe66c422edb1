"""A learner's work as one web page that needs nothing else, and carries the saved file inside."""

from html import escape

from ..designs.sample import headline
from ..drawing.grid_view import GridView
from ..drawing.maps import map_svg
from ..errors import InputError, TooLargeError, plural
from ..estimators import LABELS
from ..estimators.estimate import estimate_table
from ..estimators.own import OWN
from ..figure import WIDTH
from ..tables import Table
from ..widgets import common
from .gate import comparison, response_html
from .pictures import picture
from .prose import asset, to_html
from .questions import Prediction, Question
from .record import Record
from .samples import redo
from .work import Answer, Kept, mark


def document(title: str, body: str) -> str:
    css = common.panel_css() + asset("course.css")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">"
        f"<title>{escape(title)}</title><style>{css}</style></head>"
        f'<body><main class="acs acs-course acs-report">{body}</main></body></html>\n'
    )


def report(record: Record) -> str:
    work, title = record.work(), record.lesson.title
    body = [f"<h1>{escape(title)}</h1><p><b>{escape(work.name)}</b> · {record.tally()}</p>"]
    for place, (name, question) in enumerate(record.questions.items(), 1):
        body.append(
            f"<section><h2>Question {place} <small>{name}</small></h2>"
            f"{_answer(question, record.answer(name) or Answer())}</section>"
        )
    for name, kept in work.panels.items():
        body.append(f"<section><h2>Sample <small>{name}</small></h2>{_panel(kept)}</section>")
    return document(f"{title}, {work.name}", "".join(body) + work.embedded())


def _answer(question: Question, answer: Answer) -> str:
    text = []
    for seed in dict.fromkeys(each.seed for each in answer.tries) or [answer.seed]:
        task = question.task(seed)
        text.append(to_html(task.prompt) + to_html(task.figure))
        if isinstance(question, Prediction) and answer.tries:
            return text[0] + comparison(question, answer)
        for attempt in (each for each in answer.tries if each.seed == seed):
            right = mark(question, attempt).right
            verdict = {True: "✓ right", False: "✗ not right", None: ""}[right]
            said = f"{response_html(question, attempt.response)} <b>{verdict}</b>"
            said = said if attempt.response else "<i>Saw the solution.</i>"
            text.append(f'<p class="acs-quote">{said}</p>')
    if question.kind == "code" and answer.reason:
        text.append(f'<pre class="acs-quote">{escape(answer.reason)}</pre>')
    if not answer.tries:
        text.append(common.note("Not answered."))
    if answer.hints:
        text.append(common.note(f"Took {plural(answer.hints, 'hint')}."))
    return "".join(text)


def _panel(kept: Kept) -> str:
    try:
        redone = redo(kept)
    except InputError:
        return common.note("Load this report into the lesson to see it.")
    sample = redone.sample
    text = [f"<p>{headline(sample)}, chosen {redone.drawn}.</p>", common.note(repr(sample.design))]
    try:
        text.append(to_html(picture(sample)))
    except TooLargeError:
        text.append(map_svg(GridView(sample), WIDTH).themed())
    # A lesson that shows no estimates may not have taught them yet.
    if redone.estimates and (kept.estimators or redone.truth is None):
        rows = [(LABELS[each.name], each.mean, each.total) for each in redone.estimates]
        caution = ["A sample picked by eye has no standard error and no interval."]
        by_eye = Table(("estimator", "mean", "total"), rows, notes=caution)
        text.append(to_html(estimate_table(redone.estimates) if redone.random else by_eye))
    if OWN in kept.estimators:
        text.append(
            common.note("An estimator of the learner's own was shown too. It is not saved.")
        )
    return "".join(text)
