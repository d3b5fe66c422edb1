"""Running a learner's function through an assignment, and finding what is wrong with it."""

import dis
import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from ...errors import OwnCodeError, brief
from ...estimators.own_code import Endless, Guarded
from .assignment import Assignment, Averages, Slip, SlipError

_LINES = 200_000  # for one call on a grid of 20 cells
_MOST_SLIPS = 3
_DOING_NOTHING = {"RESUME", "NOP", "RETURN_VALUE"}
_ENDLESS = (
    "If a loop waits for a list to empty: does each round take a cell off it, and does a cell "
    "that is seen already stay off it?"
)


@dataclass
class Finding:
    """`outcome` is "unwritten", "passed", "wrong", "failed", or "judged" if nothing is right.

    `case` is the smallest that went badly. Unless `sure`, the slips explain only some answers.
    """

    outcome: str
    case: Any = None
    theirs: Any = None
    wrong: int = 0
    slips: list[Slip] = field(default_factory=list)
    sure: bool = True
    error: OwnCodeError | None = None
    trouble: str = ""  # the error in a few words, after "it"
    advice: str = ""
    printed: str = ""
    averages: Averages | None = None


def examine(task: Assignment[Any], function: Callable[..., Any]) -> Finding:
    if misfit := _misfit(task, function):
        return Finding("failed", error=OwnCodeError(misfit), trouble="cannot be called")
    if _is_unwritten(function):
        return Finding("unwritten")
    call, cases = Guarded(function, _LINES), task.cases()
    results, printed = [], []
    with call.quiet():
        for case in cases:
            try:
                results.append(_result(task, call, case))
                printed.append(call.printed)
                if len(results) == len(cases) and not task.same(
                    _result(task, call, case), results[-1]
                ):
                    raise OwnCodeError(
                        "It gave two answers to one question. Does it use chance, or keep "
                        "something from one call to the next?"
                    )
            except OwnCodeError as error:
                return _failure(task, case, error, call.printed)
        averages, remark = task.averages(results), next(filter(None, printed), "")
        if not task.has_answer:
            return Finding("judged", averages=averages, printed=remark)
        wrong = [i for i, case in enumerate(cases) if not _gives(task, case, (), results[i])]
        if not wrong:
            return Finding("passed", averages=averages, printed=remark)
        first = wrong[0]
        slips, sure = _diagnosis(task, call, results, wrong)
    if averages and averages.unbiased and not sure:
        slips = []  # It is another estimator, and has made no mistake.
    found = Finding("wrong", cases[first], results[first], len(wrong), slips, sure)
    found.averages, found.printed = averages, printed[first]
    return found


def _misfit(task: Assignment[Any], function: Any) -> str:
    if not callable(function):
        return (
            f"The check was given {brief(function)}, which is not a function. Give it the "
            "function's name, with no brackets after it."
        )
    try:
        inspect.signature(function).bind(*task.parameters)
    except TypeError:
        return f"It must take these arguments, in this order: `{', '.join(task.parameters)}`."
    except ValueError:  # A built-in function may not tell.
        pass
    return ""


def _is_unwritten(function: Any) -> bool:
    """Whether its body is only a docstring, comments or `pass`."""
    if not inspect.isfunction(function):
        return False
    steps = [each for each in dis.get_instructions(function) if each.opname not in _DOING_NOTHING]
    return all("CONST" in each.opname and each.argval in (None, ...) for each in steps)


def _result(task: Assignment[Any], call: Guarded, case: Any) -> Any:
    arguments = task.arguments(case)
    before = [_contents(each) for each in arguments]
    value = call(*arguments)
    for name, argument, was in zip(task.parameters, arguments, before, strict=True):
        if _contents(argument) != was:
            cure = f"Whoever called it still needs that. Work on a copy: `{name}.copy()`."
            raise OwnCodeError("") from SlipError(Slip(f"changes its argument `{name}`", cure))
    if value is None and call.printed:
        raise OwnCodeError("It printed something, and returned None. Hand back with `return`.")
    return task.read(value)


def _contents(argument: Any) -> Any:
    """Of an argument that can be changed."""
    if isinstance(argument, dict):
        return [(key, _contents(value)) for key, value in argument.items()]
    if isinstance(argument, np.ndarray):
        return argument.shape, argument.tobytes()
    return repr(argument) if isinstance(argument, list) else None


def _failure(task: Assignment[Any], case: Any, error: OwnCodeError, printed: str) -> Finding:
    cause, found = error.__cause__, Finding("failed", case, error=error, printed=printed)
    found.trouble = f"stops with {type(cause).__name__}" if cause else "gives no usable answer"
    if isinstance(cause, Endless | RecursionError):
        found.trouble = "never finishes"
    if isinstance(cause, SlipError):
        found.slips = [cause.slip]
    elif isinstance(cause, Endless):
        found.advice = _ENDLESS
    elif isinstance(cause, NameError):
        found.advice = "Check the spelling, and that you have run the cell that makes that name."
    elif "'NoneType'" in str(cause):
        found.advice = "Something here is None. Does it call a function that is not written yet?"
    elif "read-only" in str(cause):
        found.advice = "A function must not change what it is given. Work on a copy."
    elif "unhashable" in str(cause):
        found.advice = "A set cannot hold lists or other sets. Write a cell as a tuple, `(r, c)`."
    elif cause:
        found.advice = task.advice.get(type(cause), "")
    return found


def _gives(task: Assignment[Any], case: Any, slips: Sequence[str], result: Any) -> bool:
    with suppress(ArithmeticError, ValueError):  # A slip can lead to no answer at all.
        return task.same(task.answer(case, slips), result)
    return False


def _diagnosis(
    task: Assignment[Any], call: Guarded, results: list[Any], wrong: list[int]
) -> tuple[list[Slip], bool]:
    """The fewest slips that give every one of these results; or else the likeliest."""
    cases = task.cases()
    # Most candidates fall at once on a large case that went wrong.
    order = [*reversed(wrong), *sorted(set(range(len(cases))) - set(wrong))]
    for count in range(1, _MOST_SLIPS + 1):
        for slips in combinations(task.slips, count):
            if all(_gives(task, cases[i], slips, results[i]) for i in order):
                found = dict.fromkeys(task.slips[slip] for slip in slips)
                return [slip for slip in found if slip.name], True
    first, some = wrong[0], wrong[:: 1 + len(wrong) // 100]
    with suppress(OwnCodeError):
        if slip := task.guess(cases[first], results[first], call):
            return [slip], False
    explained = {
        slip: sum(_gives(task, cases[i], [slip], results[i]) for i in some)
        for slip in task.slips
        if _gives(task, cases[first], [slip], results[first])
    }
    best = max(explained, key=explained.__getitem__, default="")
    return [task.slips[best]] if best and 2 * explained[best] >= len(some) else [], False
