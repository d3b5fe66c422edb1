"""A check's finding, as a line for the saved work and as HTML that needs no kernel."""

from collections.abc import Sequence
from html import escape
from typing import Any

from ...drawing.maps import map_svg
from ...errors import OwnCodeError, plural
from ..prose import Html, asset, to_html
from .assignment import Assignment
from .running import Finding

PASSED, NOT_YET = "Passed", "Not yet"
_MARKS = {"passed": "✓", "wrong": "✗", "failed": "✗"}


def summary(task: Assignment[Any], found: Finding) -> str:
    """One line of plain text."""
    averages, names = found.averages, " and ".join(slip.name for slip in found.slips)
    if found.outcome == "unwritten":
        return "Not written yet."
    if found.outcome == "passed":
        return f"{PASSED}: it is right{' and unbiased' if averages else ''}."
    if found.outcome == "judged" and averages:
        return "Unbiased, on these grids." if averages.unbiased else "Biased."
    if averages and averages.unbiased:
        return f"{NOT_YET}: it is unbiased, but it is not {task.asked}."
    if names:
        return f"{NOT_YET}: {'it' if found.sure else 'it looks as if it'} {names}.".replace("`", "")
    if found.error:
        return f"{NOT_YET}: it {found.trouble}."
    return f"{NOT_YET}: it is wrong on {found.wrong:,} of {plural(len(task.cases()), 'case')}."


def _text(markdown: str) -> str:
    return to_html(markdown) if markdown else ""


def _said(text: str) -> str:
    """A message that quotes the learner's values. Only its `code` is marked up."""
    parts = escape(text).split("`")
    if len(parts) % 2 == 0:
        return f"<p>{escape(text)}</p>"
    marked = (f"<code>{part}</code>" if i % 2 else part for i, part in enumerate(parts))
    return f"<p>{''.join(marked)}</p>"


def _trouble(found: Finding, error: OwnCodeError) -> str:
    what = "" if found.slips else _said(f"{error.what}:" if error.code else error.what)
    code = f"<pre>{escape(error.code)}</pre>" if error.code else ""
    return what + code + _text(found.advice)


def _case(task: Assignment[Any], found: Finding) -> str:
    figures = [
        (title, map_svg(view, 330, cell=52).figure(title))
        for title, view in task.pictures(found.case, found.theirs)
    ]
    drawn = "".join(f"<div><b>{title}</b>{to_html(figure)}</div>" for title, figure in figures)
    verb = "that happens" if found.error else "it fails"
    text = _text(f"The smallest {task.noun} on which {verb} has {task.posed(found.case)}.")
    text += f'<div class="acs-check-maps">{drawn}</div>' if drawn else ""
    if found.error:
        return text
    values = {"Yours": found.theirs, "Right": task.answer(found.case)}
    lines = (f"<dt>{who}</dt><dd>{escape(task.written(v))}</dd>" for who, v in values.items())
    return f"{text}<dl>{''.join(lines)}</dl>"


def _hints(hints: Sequence[str]) -> str:
    """Each is folded inside the one before it."""
    text = ""
    for index in reversed(range(len(hints))):
        title = f"Hint {index + 1} of {len(hints)}"
        text = f"<details><summary>{title}</summary>{to_html(hints[index])}{text}</details>"
    return text


def _body(task: Assignment[Any], found: Finding) -> list[str]:
    if found.outcome == "unwritten":
        return [_text("Write the body of the function, and run its cell again.")]
    parts, averages = [], found.averages
    if averages and averages.unbiased:
        parts += [_text(f"It {slip.name}. {slip.cure}") for slip in found.slips]
    else:
        parts += [_text(slip.cure) for slip in found.slips]
    parts += [_trouble(found, found.error)] if found.error else []
    parts += [_case(task, found)] if found.case is not None else []
    if not found.error:
        wrong = f", and was wrong {plural(found.wrong, 'time')}" if found.wrong else ""
        parts.append(
            _text(f"It ran on {task.scope()}{wrong}. {averages.sentence if averages else ''}")
        )
    parts += [to_html(averages.table)] if averages else []
    if found.printed:
        where = "On that case" if found.case is not None else "It prints as it works. In one call"
        shown = "".join(found.printed[:600].splitlines(keepends=True)[:10])
        shown += "" if shown == found.printed else "…"
        parts.append(f"<p>{where} it printed:</p><pre>{escape(shown)}</pre>")
    return parts


class Told(Html):
    def __init__(
        self, id: str, task: Assignment[Any], found: Finding, hints: Sequence[str]
    ) -> None:
        self.found, self.summary = found, summary(task, found)
        heading = f"{_MARKS.get(found.outcome, '')} {escape(self.summary)}".strip()
        done = found.outcome in ("passed", "judged")
        super().__init__(
            f"<style>{asset('checks/check.css')}</style>"
            f'<div class="acs-check acs-check-{found.outcome}" data-question="{id}">'
            f'<p class="acs-check-verdict" role="status"><b>{heading}</b></p>'
            f"{''.join(_body(task, found))}{'' if done else _hints(hints)}</div>"
        )

    def __repr__(self) -> str:
        error = self.found.error
        return f"{self.summary} {error}" if error and not self.found.slips else self.summary
