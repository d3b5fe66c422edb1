"""A result that waits for its prediction."""

from collections.abc import Sequence
from html import escape
from typing import Any

from ..tables import number
from ..widgets.common import Panel, column, html, show
from .prose import plain_html, to_html
from .questions import Prediction, Question
from .section import Section, as_widget
from .work import Answer, mark

_VERDICTS = {
    True: "You called it. Was it for the right reason?",
    False: "Not what you expected. Which step of your reason needs mending?",
    None: "How near were you, and does your reason still hold?",
}


def response_html(question: Question, response: str) -> str:
    """An option is the author's text, and may hold TeX. Anything else is the learner's."""
    return plain_html(response) if response in question.options else escape(response)


def comparison(question: Prediction, answer: Answer) -> str:
    """The prediction and its reason, beside what happens."""
    said, truth = answer.tries[0], question.answer
    unit = f" {plain_html(question.unit)}" if question.unit else ""
    return (
        '<div class="acs-compare"><div><p class="acs-kicker">You predicted</p>'
        f"<p><b>{response_html(question, said.response.removesuffix(question.unit))}</b>{unit}</p>"
        f'<p class="acs-quote">{escape(answer.reason)}</p></div>'
        '<div><p class="acs-kicker">What happens</p>'
        f"<p><b>{plain_html(truth) if isinstance(truth, str) else number(truth)}</b>{unit}</p>"
        f"<p>{_VERDICTS[mark(question, said).right]}</p></div></div>"
        f'<div class="acs-text">{to_html(question.outcome)}</div>'
    )


class Gate(Section):
    def __init__(self, question: Prediction, parts: Sequence[Any], compare: bool) -> None:
        self.question, self._parts, self._compare = question, parts, compare
        self._veil = html(
            "<p>This part opens when you have recorded your prediction above.</p>",
            *("acs-veil", "acs-measure", "acs-closed-gate"),
        )
        self._comparison = html("", "acs-measure")
        self._body, self._built = column([], "acs-gate-body"), False
        show(self._body, False)
        super().__init__([self._veil, self._body], "acs-gate")

    def build(self) -> None:
        """Make the contents, without showing them yet."""
        if not self._built:
            made = [as_widget(part() if callable(part) else part) for part in self._parts]
            self._contents = (*made, self._comparison) if self._compare else tuple(made)
            self._built = True

    def draw(self, answer: Answer | None) -> None:
        recorded = bool(answer and answer.tries)
        if answer and recorded:
            self.build()
            text = comparison(self.question, answer)
            if any(
                isinstance(part, Panel) and not isinstance(part, Section) for part in self._contents
            ):
                # An answer in plain view would spoil the experiment above it.
                summary = "When you have tried it: compare with your prediction"
                text = f'<details class="acs-reveal"><summary>{summary}</summary>{text}</details>'
            self._comparison.value = text
        show(self._veil, not recorded)
        show(self._body, recorded)
        self._body.children = self._contents if recorded else ()
