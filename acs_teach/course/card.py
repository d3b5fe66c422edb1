"""One question on the page. The browser gets only what the learner may see so far."""

import logging
import secrets
from collections.abc import Callable
from html import escape
from typing import Any

import traitlets

from ..errors import InputError, plural
from ..saved.scenes import MAX_SEED
from ..tables import number
from ..widgets.common import note
from ..widgets.lean import Scripted
from ..widgets.stills.markup import block, plain
from .prose import asset, plain_html, to_html
from .questions import Problem, Question
from .work import MAX_TEXT, MAX_TRIES, Answer, Try, mark, score

_log = logging.getLogger("acs_teach")
# For each kind: the card's heading, and its main button.
_WORDS = {
    "choice": ("Check yourself", "Check"),
    "number": ("Check yourself", "Check"),
    "text": ("In your own words", "Save answer"),
    "prediction": ("Predict", "Record my prediction"),
    "exercise": ("Exercise", "Check"),
}


def _new_seed() -> int:
    return 1 + secrets.randbelow(min(999_999, MAX_SEED))


def _quoted(label: str, markup: str) -> str:
    return f'<p class="acs-quote"><b>{label}:</b> {markup}</p>'


class Card(Scripted):
    """`form` is the question as posed, and `progress` all that follows from answering it."""

    _esm = asset("card.js")
    form = traitlets.Dict().tag(sync=True)
    progress = traitlets.Dict().tag(sync=True)

    def __init__(
        self, question: Question, answer: Answer | None, changed: Callable[[], Any]
    ) -> None:
        super().__init__()
        self.question, self._changed, self._edition = question, changed, 0
        self.show(answer)
        self.on_msg(lambda _, message, __: self.act(**message))

    def show(self, answer: Answer | None) -> None:
        question = self.question
        self.answer = answer or Answer(seed=_new_seed() if question.kind == "exercise" else 0)
        self._task = task = question.task(self.answer.seed)
        self._hints = 0 if question.kind == "exercise" else self.answer.hints
        self._edition += 1
        with self.hold_sync():
            self.form = {
                "id": question.id,
                "edition": self._edition,
                "kind": question.kind,
                "heading": _WORDS[question.kind][0],
                "prompt": to_html(task.prompt),
                "figure": to_html(task.figure),
                "options": [[option, plain_html(option)] for option in task.options],
                "limit": MAX_TEXT,
                "unit": plain_html(task.unit),
                # A phone's number pad may have no minus sign.
                "keys": "text" if str(getattr(task, "answer", "")).startswith("-") else "decimal",
            }
            self._draw()

    def act(self, action: str, response: str = "", reason: str = "", aloud: bool = False) -> None:
        """Do what a button asks, if it is on offer. Errors appear on the card.

        On a projector reasons are given `aloud`, so a prediction needs no typed one.
        """
        if action not in self._buttons():
            return
        try:
            if action == "answer":
                self._answer(response.strip()[:MAX_TEXT], reason.strip()[:MAX_TEXT], aloud)
            elif action == "hint":
                self._hints += 1
                self.answer.hints += 1
            elif action == "solution":
                self._record("")
            else:
                self.answer.seed = _new_seed()
                self.show(self.answer)
            self._changed()  # The browser has the answer before the learner is told so.
            self._draw()
        except InputError as error:
            self._draw(str(error))
        except Exception as error:
            _log.exception("A question failed")
            self._draw(f"Something went wrong ({type(error).__name__}: {error}).")

    def still(self) -> str:
        """From what the browser has been sent, and so with nothing that the learner may not see."""
        form, progress = self.form, self.progress
        given = progress["response"]
        parts = [
            f'<p class="acs-kicker"><b>{form["heading"]}</b></p>',
            block(form["prompt"], "acs-text") + form["figure"],
        ]
        for option, markup in form["options"]:
            text = f"◉ <b>{markup}</b> (your answer)" if option == given else f"○ {markup}"
            parts.append(f"<p>{text}</p>")
        if not given:
            parts.append(note("Not answered."))
        elif not form["options"]:
            parts.append(_quoted("Your answer", f"{escape(given)} {form['unit']}"))
        if progress["reason"]:
            parts.append(_quoted("Your reason", escape(progress["reason"])))
        hints = (f"<div><b>Hint {i}</b>{hint}</div>" for i, hint in enumerate(progress["hints"], 1))
        parts.append(block("".join(hints), "acs-hints"))
        if feedback := progress["feedback"]:
            tone = progress["tone"]
            parts.append(f'<div class="acs-feedback" data-tone="{tone}">{feedback}</div>')
        return block(plain("".join(parts) + note(progress["tally"])), "acs-card", "acs-measure")

    def _answer(self, response: str, reason: str, aloud: bool) -> None:
        kind = self.question.kind
        if not response:
            raise InputError("Choose an option first." if self._task.options else "Answer first.")
        self._task.mark(response)
        if kind == "prediction":
            if not (reason or aloud):
                raise InputError("Give your reason too. A few words will do.")
            self.answer.reason = reason
        if kind == "text":
            self.answer.tries.clear()
        if Try(response, self.answer.seed) not in self.answer.tries[-1:]:
            self._record(response)

    def _record(self, response: str) -> None:
        if len(self.answer.tries) >= MAX_TRIES:
            raise InputError(f"A question keeps at most {MAX_TRIES} tries. Go on to the next.")
        self.answer.tries.append(Try(response, self.answer.seed))

    @property
    def _closed(self) -> bool:
        tries, kind = self.answer.current, self.question.kind
        if not tries or kind == "text":
            return False
        last = tries[-1]
        return kind == "prediction" or not last.response or bool(mark(self.question, last).right)

    def _buttons(self) -> dict[str, str]:
        task, buttons = self._task, {}
        if not self._closed:
            buttons["answer"] = _WORDS[self.question.kind][1]
            if self._hints < len(task.hints):
                buttons["hint"] = "Another hint" if self._hints else "Hint"
            if isinstance(task, Problem) and self.answer.current:
                buttons["solution"] = "Show the solution"
        if self.question.kind == "exercise":
            buttons["another"] = "Another one"
        return buttons

    def _feedback(self) -> tuple[str, str]:
        tries, task, kind = self.answer.current, self._task, self.question.kind
        if not tries:
            return "none", ""
        if kind == "prediction":
            return "info", "<p><b>Recorded.</b> Now see what happens.</p>"
        solution = to_html(task.solution)
        if kind == "text":
            lead = " Compare it with ours. You can still change yours." if solution else ""
            return "info", f"<p><b>Saved with your work.</b>{lead}</p>{solution}"
        if isinstance(task, Problem) and not tries[-1].response:
            return "info", f"<p><b>The answer is {number(task.answer, 5)}.</b></p>{solution}"
        right, feedback = mark(self.question, tries[-1])
        if right:
            return "good", f"<p><b>✓ Right.</b></p>{to_html(feedback)}{solution}"
        advice = "Try again, or take a hint." if "hint" in self._buttons() else "Try again."
        return "error", f"<p><b>✗ Not yet (try {len(tries)}).</b></p>{to_html(feedback or advice)}"

    def _draw(self, error: str = "") -> None:
        answer = self.answer
        tone, feedback = ("error", f"<p>{escape(error)}</p>") if error else self._feedback()
        given = [each.response for each in answer.current if each.response]
        tally = []
        if self.question.kind == "exercise":
            tally += [f"no. {answer.seed}", f"{score(self.question, answer).solved} solved"]
        if given and self.question.kind not in ("text", "prediction"):
            tally.append(plural(len(given), "try", "tries"))
        self.progress = {
            "response": given[-1] if given else "",
            "reason": answer.reason,
            "closed": self._closed,
            "buttons": self._buttons(),
            "hints": [to_html(hint) for hint in self._task.hints[: self._hints]],
            "tone": tone,
            "feedback": feedback,
            "tally": " · ".join(tally),
        }
