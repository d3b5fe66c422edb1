"""The errors that acs_teach raises on purpose, and the checks that many rooms share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any


class InputError(ValueError):
    """Something was asked that cannot be done. The message names the cause and the cure.

    It is a ``ValueError``, and the base of the package's other errors.

    Examples
    --------
    >>> import acs_teach as acs
    >>> try:
    ...     acs.SimpleRandom(n=0)
    ... except acs.InputError as error:
    ...     print(error)
    n=0, but it must be a whole number of 1 or more.
    """


class TooLargeError(InputError):
    """The work would pass a stated limit. It is a kind of `InputError`.

    Examples
    --------
    >>> import acs_teach as acs
    >>> try:
    ...     acs.poisson_cluster((5000, 5000))
    ... except acs.TooLargeError as error:
    ...     print(error)
    The grid would have ... but the limit is 4,000,000 cells. Choose fewer rows or columns.
    """


class UnsurveyedError(InputError):
    """The design needs counts that nobody has made yet. It is a kind of `InputError`.

    Attributes
    ----------
    cells : list of (row, column)
        Where to go next.

    Examples
    --------
    >>> import acs_teach as acs
    >>> nan = float("nan")
    >>> lawn = acs.Population([[nan, 4, nan, nan]])
    >>> try:
    ...     acs.SimpleRandom(n=1).sample(lawn, [(0, 1)])
    ... except acs.UnsurveyedError as todo:
    ...     print(todo.cells)
    [(0, 0), (0, 2)]
    """

    def __init__(self, cells: Sequence[tuple[int, int]], wanted: str = "counts") -> None:
        self.cells, self._wanted = list(cells), wanted
        shown = ", ".join(map(str, self.cells[:30]))
        if len(self.cells) > 30:
            shown += f" and {len(self.cells) - 30:,} more (all are in this error's .cells)"
        super().__init__(
            f"The sample needs {plural(len(self.cells), 'more cell')}. Still to visit: {shown}. "
            f"Put their {wanted} in place of nan and sample again."
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cells, self._wanted)


class OwnCodeError(InputError):
    """A function that a learner wrote has failed. `code` is the line at which it did."""

    def __init__(self, what: str, code: str = "") -> None:
        self.what, self.code = what, code
        super().__init__(f"{what}: {code}" if code else what)


def plural(count: float, noun: str, many: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def ordinal(count: int) -> str:
    last = 0 if count % 100 in (11, 12, 13) else count % 10
    return f"{count:,}" + {1: "st", 2: "nd", 3: "rd"}.get(last, "th")


def brief(value: Any) -> str:
    """`repr`, cut short enough to quote in a message."""
    text = repr(value.item() if getattr(value, "shape", None) == () else value)
    return text if len(text) <= 60 else text[:57] + "..."


def is_whole(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0


def whole(name: str, value: Any, least: int = 1, most: int = 10**15) -> int:
    if not is_whole(value) or not least <= value <= most:
        capped = most < 10**15 or (is_whole(value) and value > most)
        allowed = f"from {least:,} to {most:,}" if capped else f"of {least:,} or more"
        raise InputError(f"{name}={brief(value)}, but it must be a whole number {allowed}.")
    return int(value)


def real(name: str, value: Any, least: float = -math.inf, *, infinite: bool = False) -> float:
    try:
        number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else None
    except OverflowError:
        number = None
    if number is None or not number >= least or (math.isinf(number) and not infinite):
        allowed = "" if least == -math.inf else f" of {least:g} or more"
        raise InputError(f"{name}={brief(value)}, but it must be a number{allowed}.")
    return number


def flag(name: str, value: Any) -> bool:
    if getattr(value, "shape", ()) != () or value not in (True, False):
        raise InputError(f"{name}={brief(value)}, but it must be True or False.")
    return bool(value)


def one_of(name: str, value: Any, allowed: Iterable[str]) -> str:
    """The allowed spelling of `value`, matched in any letter case."""
    spellings = {choice.lower(): choice for choice in allowed}
    if not isinstance(value, str) or value.lower() not in spellings:
        choices = ", ".join(map(repr, spellings.values()))
        raise InputError(f"{name}={brief(value)} is not known. Choose one of {choices}.")
    return spellings[value.lower()]


def record(data: Any, what: str, keys: tuple[str, ...]) -> Mapping[str, Any]:
    missing = [key for key in keys if not isinstance(data, Mapping) or key not in data]
    if missing:
        raise InputError(
            f"The saved {what} is damaged: it has no {missing[0]!r}. Use another copy."
        )
    return data
