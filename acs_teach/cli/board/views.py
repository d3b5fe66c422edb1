"""What the board shows, as HTML, and its table. What the instructor has not asked for is left out
here, and so never reaches the projector's browser."""

import re
from collections.abc import Iterator
from html import escape, unescape
from pathlib import Path
from typing import Any

from acs_teach.cli.board.catalog import Catalog, catalog
from acs_teach.cli.board.room import Shown
from acs_teach.cli.board.seen_map import seen_map
from acs_teach.cli.board.surveys import ClassSurvey
from acs_teach.cli.board.votes import votes_html, votes_on
from acs_teach.course.piles import estimates_svg, pile_row
from acs_teach.course.prose import to_html
from acs_teach.errors import InputError, plural, whole
from acs_teach.estimators import LABELS
from acs_teach.inference.distribution import Distribution
from acs_teach.inference.sample_space import SIZE
from acs_teach.tables import Table

COLUMNS = (
    *("lesson", "item", "kind", "learner", "response", "right"),
    *("drawn", "final_size", "estimator", "mean", "total"),
)
_YES = {True: "yes", False: "no", None: ""}
_AROUND_PLOT = 74  # pixels of height for the heading and the key


def view(notebook: Path, choice: dict[str, Any], shown: Shown) -> dict[str, Any]:
    lesson = catalog(notebook)
    if not (items := _menu(lesson)):
        raise InputError(f"{notebook.name} asks no question and keeps no survey.")
    # A lesson's last survey is the one that is drawn at random.
    usual = list(items)[len(lesson.surveys) - 1 if lesson.surveys else 0]
    item = choice["item"] if choice.get("item") in items else usual
    kind, _, name = item.partition("/")
    size = whole("width", choice.get("width"), 200), whole("height", choice.get("height"), 200)
    revealed, menu = bool(choice.get("revealed")), {"item": item, "items": list(items.items())}
    if kind == "sample":
        survey = lesson.surveys[name]
        return menu | survey_view(survey, name, shown, choice.get("measure"), revealed, *size)
    question, voted = lesson.questions[name], bool(choice.get("voted"))
    html = votes_html(question, shown, voted or revealed, revealed, *size)
    return menu | {"html": html, "kind": question.kind}


def _menu(lesson: Catalog) -> dict[str, str]:
    items = {f"sample/{name}": f"Survey: {name}" for name in lesson.surveys}
    for place, (name, question) in enumerate(lesson.questions.items(), 1):
        words = unescape(re.sub("<[^>]*>", "", to_html(question.prompt))).split()
        start = f"{' '.join(words[:9])}…" if len(words) > 9 else " ".join(words) or name
        items[f"answer/{name}"] = f"{place}. {question.kind.capitalize()}: {start}"
    return items


def survey_view(
    survey: ClassSurvey,
    name: str,
    shown: Shown,
    measure: Any,
    revealed: bool,
    width: int,
    height: int,
) -> dict[str, Any]:
    measures = {each: LABELS[each] for each in survey.estimators} | {SIZE: "Final size"}
    if len(survey.estimators) > 1:
        measures = {"": "All estimates"} | measures
    measure = measure if measure in measures else next(iter(measures))
    names = (measure,) if measure else survey.estimators
    # Begun now, so that they are ready when the truth is revealed.
    coming = {each: survey.distribution(each) for each in names}
    pending = revealed and not all(work.done() for work in coming.values())
    every: dict[str, Distribution] = {}
    notes = ["Working out all possible samples…"] if pending else []
    for each, work in coming.items():
        try:
            if revealed and not pending:
                every[each] = work.result()
        except InputError as error:
            notes.append(f"{each}: {error}")

    samples, left_out = survey.samples(name, shown.items)
    rows = [pile_row(each, samples, every.get(each)) for each in names]
    population = survey.scene.population
    side = round(width * (0.3 if population.shape[1] > population.shape[0] else 0.25))
    truth, room = survey.scene.target.mean if revealed else None, height - _AROUND_PLOT
    plot = estimates_svg(rows, truth, width - side - 20, room, max(shown.learners, 10))
    drawn = sum(redone.random for _, redone in samples)
    counts = [f"{drawn} drawn at random"] if drawn else []
    counts += [f"{len(samples) - drawn} picked by eye"] if len(samples) > drawn else []
    key = ["One dot is one learner's survey." if samples else "Each survey will drop a dot here."]
    if every:
        reps = min(each.reps or 10**9 for each in every.values())
        source = "all possible samples" if reps == 10**9 else f"{reps:,} simulated samples"
        key += [f"Bars: {source}.", "Triangles: averages."]
    if left_out:
        notes.append(f"Left out: {left_out} with other settings.")
    sent = len({learner for learner, _ in samples})
    html = (
        f"<header><h1>{' · '.join(counts) or 'Waiting for the first survey'}</h1>"
        f'<p class="acs-turnout">{sent} of {plural(shown.learners, "learner")}</p></header>'
        f'<div class="acs-surveys" style="--acs-side:{side}px"><div class="acs-piles">{plot}</div>'
        f"{seen_map(survey.scene, samples, revealed, side, room - 80)}</div>"
        f'<p class="acs-note">{escape(" ".join(notes if pending else key + notes))}</p>'
    )
    menu = {"measure": measure, "measures": list(measures.items())}
    return menu | {"html": html, "kind": "survey", "pending": pending}


def table(folder: Path, lessons: dict[str, Shown]) -> str:
    """CSV. A learner is a number, in the order of joining."""
    rows = (
        row | {"lesson": name.removesuffix(".ipynb")}
        for name, shown in lessons.items()
        if shown.items
        for row in _rows(catalog(folder / name), shown)
    )
    return Table(COLUMNS, ([row.get(column) for column in COLUMNS] for row in rows)).to_csv()


def _rows(lesson: Catalog, shown: Shown) -> Iterator[dict[str, Any]]:
    for name, question in lesson.questions.items():
        for learner, vote in sorted(votes_on(question, shown).items()):
            row = {"item": name, "kind": question.kind, "learner": learner}
            yield row | {"response": vote.response, "right": _YES[vote.right]}
    for name, survey in lesson.surveys.items():
        for learner, redone in sorted(survey.samples(name, shown.items)[0], key=lambda s: s[0]):
            row = {"item": name, "kind": "sample", "learner": learner, "drawn": redone.drawn}
            row["response"] = " ".join(map(str, redone.sample.cells))
            row["final_size"] = redone.sample.size
            for each in redone.estimates:
                yield row | {"estimator": each.name, "mean": each.mean, "total": each.total}
