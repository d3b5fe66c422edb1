"""Choosing some of the records, such as those of one species or one year."""

import re
from collections import Counter
from typing import Any

from ...errors import InputError, brief, plural
from .ambiguity import Ambiguity, Choices, listed
from .names import SPECIES
from .numbers import as_field, is_blank, parse
from .records import Records

_DATE = r"(event|observation|obs|survey)?date|observedon|time"
_YEAR = re.compile(r"(?<!\d)[12]\d{3}(?!\d)")
_MOST_CHOICES = 500


def select(records: Records) -> list[int]:
    """Keep the rows that `where` asks for. Returns those that differ only in their species."""
    _offer(records)
    said, rows = records.options.where or {}, records.rows
    wanted, but_for_species = set(rows), set(rows)
    for name, value in said.items():
        label, is_species, hits = _matches(records, name, value)
        wanted &= hits
        if not is_species:
            but_for_species &= hits
        records.log.note(f"Kept the {len(hits):,} of {plural(len(rows), 'row')} where {label}.")
    if not wanted:
        raise InputError(f"No row meets all of where={brief(said)}. Ask for less.")
    records.rows = sorted(wanted)
    for column in records.matching(SPECIES)[:1]:
        if len(kinds := _commonest(records.fields(column))) > 1:
            records.log.note(
                f"The rows pool {len(kinds):,} values of “{records.names[column]}”: "
                f"{listed(kinds, 4)}. where= picks one."
            )
    return sorted(but_for_species - wanted)


def told_apart_by(records: Records, twins: list[int]) -> str:
    """The species or year column in which these rows of one cell differ, if they do."""
    for name, fields in _groupings(records).items():
        own = dict(zip(records.rows, fields, strict=True))
        if len({own[row] for row in twins}) > 1:
            return name
    return ""


def ask_which(records: Records, name: str, cause: str) -> None:
    choices = _choices(name, _groupings(records)[name])
    question = "Which do you want? (duplicates='sum' would pool them all.)"
    records.log.ask(Ambiguity("where", cause, question, choices))


def _offer(records: Records) -> None:
    if records.log.asks:
        for name, fields in _groupings(records).items():
            if len(choices := _choices(name, fields)) > 1:
                records.log.offers[name] = choices


def _groupings(records: Records) -> dict[str, list[str]]:
    """The columns by which people most often choose."""
    columns = records.matching(SPECIES)[:1] + records.matching("year")[:1]
    found = {records.names[column]: records.fields(column) for column in columns}
    if not records.matching("year") and (years := _years(records)):
        found["year"] = years
    return found


def _choices(name: str, fields: list[str]) -> Choices:
    values = _commonest(fields)[:_MOST_CHOICES]
    return tuple((value, {name: value}) for value in sorted(values))


def _commonest(fields: list[str]) -> list[str]:
    return [value for value, _ in Counter(fields).most_common() if not is_blank(value)]


def _years(records: Records) -> list[str]:
    for column in records.matching(_DATE):
        found = [_YEAR.search(field) for field in records.fields(column)]
        if any(found):
            return [match[0] if match else "" for match in found]
    return []


def _matches(records: Records, name: str, value: Any) -> tuple[str, bool, set[int]]:
    """The condition in words, whether it is on the species, and the rows that meet it."""
    values = list(value) if isinstance(value, list | tuple | set | range) else [value]
    texts, species = [as_field(each) for each in values], records.matching(SPECIES)
    # "species" and "year" mean the same in every export, whatever it calls them.
    if name.casefold() == "year" and not records.matching("year") and (years := _years(records)):
        sources = {"year": years}
    else:
        aliased = name.casefold() == "species" and species
        columns = species if aliased else [records.named("where", name)]
        records.taken.update(columns)
        records.used.update(columns)
        sources = {records.names[column]: records.fields(column) for column in columns}
    wanted = set(map(_plain, texts))
    for own, fields in sources.items():
        same = {field: plain for field in set(fields) if (plain := _plain(field)) in wanted}
        if wanted and wanted == set(same.values()):
            hits = {row for row, field in zip(records.rows, fields, strict=True) if field in same}
            is_species = own in (records.names[column] for column in species)
            return f"“{own}” is {listed(texts, word='or')}", is_species, hits
    own, fields = next(iter(sources.items()))
    unknown = [text for text in texts if _plain(text) not in set(map(_plain, set(fields)))]
    choices = listed(list(map(brief, _commonest(fields))), 20, "or") or "another column"
    raise InputError(
        f"where asks for {listed(list(map(brief, unknown))) or 'nothing'} in “{own}”, but no row "
        f"has that. Choose {choices}."
    )


def _plain(field: str) -> str | float:
    number = parse(field, ".")
    return " ".join(field.casefold().split()) if number is None else number
