"""What a file leaves open, put so that code can read a message and a page can ask a question."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError

Choices = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Ambiguity:
    """`cause` and `text` are plain words. With no `choices`, it wants a number, or one per key."""

    option: str
    cause: str
    text: str
    choices: Choices = ()
    keys: tuple[str, ...] = ()

    @property
    def wants_number(self) -> bool:
        return not self.choices

    @property
    def options(self) -> str:
        answers = listed([repr(value) for _, value in self.choices], 30, "or")
        if self.keys:
            answers = "{" + ", ".join(f"{key!r}: <a number>" for key in self.keys[:30]) + "}"
        return f"{self.option}={answers or '<a number>'}"

    @property
    def message(self) -> str:
        return f"{self.cause} {self.text} Give {self.options}."


class AmbiguousError(InputError):
    """Reading can go on once `questions` are answered. The other attributes are the first one's."""

    def __init__(self, *questions: Ambiguity) -> None:
        super().__init__(_all_of([question.message for question in questions]))
        self.questions, first = questions, questions[0]
        self.option, self.cause, self.question = first.option, first.cause, first.text
        self.choices, self.wants_number = first.choices, first.wants_number

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.questions


class Log:
    """How a file was read, and what stands in the way, gathered so as to be told all at once.

    With `asks`, someone is there to answer, as on a page. `offers` are then the columns by which
    they might choose rows, with the values of `where` that do so.
    """

    def __init__(self, *, asks: bool = False) -> None:
        self.asks = asks
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.offers: dict[str, Choices] = {}
        self.variable_offers: list[str] = []  # the columns that could be second variables
        self._questions: dict[str, Ambiguity] = {}
        self._faults: list[str] = []

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """A note that must not be overlooked."""
        if text not in self.notes:
            self.notes.append(text)
            self.warnings.append(text)

    def doubt(self, question: Ambiguity, assumed: str) -> None:
        """A reading that may well be right. A page asks, and code goes on with a warning."""
        if self.asks:
            self.ask(question)
        else:
            self.warn(f"{question.cause} {assumed} To be sure, give {question.options}.")

    def ask(self, question: Ambiguity) -> None:
        self._questions.setdefault(question.option, question)

    def fault(self, text: str) -> None:
        """Something that only a change to the file can put right."""
        self._faults.append(text)

    def settle(self) -> None:
        """Go on only if nothing is open."""
        questions = self._questions.values()
        if self._faults:
            raise InputError(_all_of([*self._faults, *(q.message for q in questions)]))
        if questions:
            raise AmbiguousError(*questions)

    def finish(self) -> list[str]:
        """The notes. Call it from the public function, so that warnings name the user's line."""
        self.settle()
        if not self.asks:
            for text in self.warnings:
                warnings.warn(text, stacklevel=3)
        return self.notes


def as_choices(names: Iterable[str]) -> Choices:
    return tuple((name, name) for name in names)


def listed(items: Sequence[str], most: int = 8, word: str = "and", total: int = 0) -> str:
    """Like "a, b and c", cut short after `most`. `total` counts items that were not passed."""
    shown, more = list(items[:most]), max(total, len(items)) - len(items[:most])
    if more:
        shown.append(f"{more:,} more")
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def _all_of(messages: list[str]) -> str:
    if len(messages) == 1:
        return messages[0]
    lines = (f"{number}. {message}" for number, message in enumerate(messages, 1))
    return "\n".join([f"{len(messages)} things must be settled:", *lines])
