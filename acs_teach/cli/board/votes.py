"""The room's answers to one question, marked afresh."""

import json
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from acs_teach.cli.board.room import Shown
from acs_teach.course.piles import guesses_svg
from acs_teach.course.prose import plain_html, to_html
from acs_teach.course.questions import Question
from acs_teach.course.sharing import fingerprint
from acs_teach.course.work import Try, mark

_MOST_LIGHTS = 60
_FIRST_TRY = {True: "Right at the first try", False: "Not at the first try"}


class Vote(NamedTuple):
    """`response` is an option or a number. It is None for a written answer, which is never sent."""

    response: str | float | None
    right: bool | None


def votes_on(question: Question, shown: Shown) -> dict[int, Vote]:
    ours = (sent for sent in shown.items if sent.key == f"answer/{question.id}")
    return {sent.learner: vote for sent in ours if (vote := _vote(question, sent.text))}


@lru_cache(5000)
def _vote(question: Question, text: str) -> Vote | None:
    value, seed = json.loads(text)
    if question.kind == "text":
        return Vote(None, None)
    if question.options:
        option = next((each for each in question.options if fingerprint(each) == value), None)
        return None if option is None else Vote(option, mark(question, Try(option)).right)
    if value is None:
        return None
    # In this form a number has one reading only.
    return Vote(float(value), mark(question, Try(f"{value:.15e}", seed)).right)


def votes_html(
    question: Question, shown: Shown, voted: bool, revealed: bool, width: int, height: int
) -> str:
    """Until `voted`, only how many have answered. Until `revealed`, nothing of what is right."""
    votes = votes_on(question, shown)
    prompt = to_html(question.prompt) or "<p>Everyone has a different problem to solve.</p>"
    figure, result = to_html(question.figure), ""
    if question.options:
        counts = Counter(vote.response for vote in votes.values())
        answer = getattr(question, "answer", None) if revealed else None
        bars = [(plain_html(each), counts[each], each == answer) for each in question.options]
        result = _bars(bars, voted)
    elif voted and question.kind == "exercise":
        rights = Counter(bool(vote.right) for vote in votes.values())
        result = _bars([(words, rights[right], False) for right, words in _FIRST_TRY.items()], True)
    elif voted and question.kind != "text":
        guesses = {k: v.response for k, v in votes.items() if isinstance(v.response, float)}
        answer = getattr(question, "answer", None) if revealed else None
        plot = guesses_svg(guesses, question.unit or "answer", answer, width, round(0.58 * height))
        figure, result = "", f'<div class="acs-piles">{plot}</div>'
    marks = [vote.right for vote in votes.values() if vote.right is not None]
    right = f" · {sum(marks)} right" if revealed and marks else ""
    lights = "".join(
        f'<i data-lit="{str(place < len(votes)).lower()}"></i>'
        for place in range(shown.learners if shown.learners <= _MOST_LIGHTS else 0)
    )
    return (
        f'<header><h1 class="acs-turnout">{len(votes)} of {shown.learners} answered{right}</h1>'
        f'<p class="acs-lights" aria-hidden="true">{lights}</p></header>'
        f'<div class="acs-asked"><div><div class="acs-prompt-text">{prompt}</div>{result}</div>'
        f"{figure}</div>"
    )


def _bars(options: list[tuple[str, int, bool]], voted: bool) -> str:
    """Each is its words as HTML, its votes, and whether to mark it as right."""
    total, rows = max(1, sum(count for _, count, _ in options)), []
    for words, count, right in options:
        bar = f'<i style="width:{count / total:.1%}"></i><b>{count}</b>' if voted else ""
        tick = '<strong role="img" aria-label="Right:">✓</strong> ' if right else ""
        rows.append(f'<li data-right="{str(right).lower()}"><span>{tick}{words}</span>{bar}</li>')
    return f'<ul class="acs-votes">{"".join(rows)}</ul>'
