"""A folder of handed-in work, marked afresh."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from ..errors import InputError
from ..population.grid import Population
from ..tables import Table
from .contents import Outline, outline
from .samples import Redone, redo
from .work import MAX_BYTES, Answer, Work, read_work, score

COLUMNS = (
    *("file", "name", "lesson", "item", "kind", "response", "reason", "right", "right_first_try"),
    *("tries", "hints", "solved", "design", "drawn", "final_size", "estimator", "mean", "total"),
)
_YES = {True: "yes", False: "no", None: ""}


class Handed(NamedTuple):
    """One learner's complete sample of a known population."""

    lesson: str
    item: str
    population: Population
    redone: Redone


@dataclass
class Gathered:
    rows: list[dict[str, Any]] = field(default_factory=list)
    samples: list[Handed] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    files: int = 0

    def table(self) -> Table:
        return Table(COLUMNS, ([row.get(column) for column in COLUMNS] for row in self.rows))


def gather(folder: Path, files: Iterable[Path], lessons: Path) -> Gathered:
    """These files of `folder`, marked by the questions in `lessons`. None of them is run."""
    lesson_named = cache(partial(outline, folder=lessons))
    gathered, seen = Gathered(), dict[str, str]()
    for path in files:
        label = path.as_posix().encode(errors="replace").decode()
        try:
            with (folder / path).open("rb") as file:
                work = read_work(label, file.read(MAX_BYTES + 1))
        except (InputError, OSError) as error:
            gathered.remarks.append(f"Skipped: {error}")
            continue
        if (first := seen.setdefault(work.dumps(), label)) != label:
            gathered.remarks.append(f"Skipped: {label} holds the same name and work as {first}.")
        else:
            _add(gathered, label, work, lesson_named(work.lesson))
    return gathered


def _add(gathered: Gathered, label: str, work: Work, lesson: Outline) -> None:
    gathered.files += 1
    remark = gathered.remarks.append
    if work.package != __version__:
        remark(f"{label} was made with acs_teach {work.package!r}, not {__version__}.")
    who = {"file": label, "name": work.name, "lesson": work.lesson}
    gathered.rows += [who | row for row in _answers(work, lesson)]
    for item, kept in work.panels.items():
        row: dict[str, Any] = who | {"item": item, "kind": "sample"}
        try:
            redone = redo(kept)
        except InputError as error:
            remark(f"{label}: {item!r} is not a sample that can be redone. {error}")
            gathered.rows.append(row | {"response": "unreadable"})
            continue
        row |= {
            "response": " ".join(map(str, redone.sample.cells)),
            "design": repr(redone.sample.design),
            "drawn": redone.drawn,
            "final_size": redone.sample.size,
        }
        found = [{"estimator": e.name, "mean": e.mean, "total": e.total} for e in redone.estimates]
        gathered.rows += [row | result for result in found or [{}]]
        if redone.estimates and redone.truth is not None:
            gathered.samples.append(Handed(work.lesson, item, redone.truth, redone))


def _answers(work: Work, lesson: Outline) -> Iterator[dict[str, Any]]:
    questions = lesson.retired | lesson.questions
    for item in dict.fromkeys([*lesson.questions, *work.answers]):
        question, answer = questions.get(item), work.answers.get(item, Answer())
        given = [each.response for each in answer.tries if each.response]
        row = {
            "item": item,
            "kind": question.kind if question else "own",
            "response": given[-1] if given else "",
            "reason": answer.reason,
            "tries": len(given),
            "hints": answer.hints,
        }
        if question:
            right, first, solved = score(question, answer)
            row |= {"right": _YES[right], "right_first_try": _YES[first]}
            row |= {"solved": solved} if question.kind == "exercise" else {}
        yield row
