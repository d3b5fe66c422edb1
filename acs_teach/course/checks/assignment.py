"""What a lab asks of one function."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from ...drawing.grid_view import GridView
from ...estimators.own_code import as_number
from ...tables import Table, number

Case = TypeVar("Case")
Slips: TypeAlias = Collection[str]
Pictures: TypeAlias = list[tuple[str, GridView]]


class Slip(NamedTuple):
    """A usual mistake. `name` follows the word "it", and `cure` is a sentence or two.

    One with no name is only another way to make the rest, and is not mentioned.
    """

    name: str
    cure: str


class SlipError(Exception):
    """Raised within a learner's function, by an argument that is being misused."""

    def __init__(self, slip: Slip) -> None:
        self.slip = slip


class Averages(NamedTuple):
    """What a function gives on average, over all samples of each grid."""

    unbiased: bool
    sentence: str
    table: Table


class Assignment(ABC, Generic[Case]):
    parameters: ClassVar[tuple[str, ...]]
    slips: ClassVar[Mapping[str, Slip]] = {}
    advice: ClassVar[Mapping[type[BaseException], str]] = {}  # on the errors that are usual here
    asked: ClassVar[str] = ""  # what it should be, if an unbiased answer can still be wrong
    has_answer: ClassVar[bool] = True
    noun: ClassVar[str] = "sample"  # what a case is

    @abstractmethod
    def cases(self) -> Sequence[Case]:
        """The smallest first."""

    @abstractmethod
    def scope(self) -> str:
        """The cases in words, such as "all 364 samples of 5 small grids"."""

    @abstractmethod
    def arguments(self, case: Case) -> tuple[Any, ...]:
        """Made afresh, since a function may change them."""

    @abstractmethod
    def answer(self, case: Case, slips: Slips = ()) -> Any:
        """The right answer, or the one that these slips would give."""

    @abstractmethod
    def posed(self, case: Case) -> str:
        """The case, in Markdown."""

    def pictures(self, case: Case, theirs: Any) -> Pictures:
        """`theirs` is None if the function gave no answer."""
        return []

    def read(self, value: Any) -> Any:
        """What was returned, in the form of `answer`; or OwnCodeError."""
        return as_number(value)

    def same(self, a: Any, b: Any) -> bool:
        return math.isclose(a, b, rel_tol=1e-8, abs_tol=1e-9)

    def written(self, value: Any) -> str:
        return number(value, 6)

    def guess(self, case: Case, theirs: Any, call: Callable[..., Any]) -> Slip | None:
        """A slip that shows in one answer, or in what the function does when called again."""
        right = self.answer(case)
        if isinstance(right, float) and theirs in [round(right, digits) for digits in range(1, 8)]:
            return Slip("rounds its answer", "Return every digit, and round only to print.")
        return None

    def averages(self, results: Sequence[Any]) -> Averages | None:
        """From the results of all cases."""
        return None
