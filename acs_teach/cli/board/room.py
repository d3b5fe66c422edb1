"""What the pages have sent: checked, limited, and kept in memory only."""

import json
import re
import secrets
import time
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

MAX_BYTES, MAX_ITEMS, MAX_CELLS = 32_000, 100, 1000  # in one message
MAX_SEATS, MAX_TOTAL_BYTES = 5000, 10_000_000
BURST, PER_SECOND = 10, 3  # messages from one page
_KEY = re.compile(r"(answer|sample)/[A-Za-z0-9][\w-]{0,59}", re.ASCII)
_LEARNER = re.compile(r"[0-9-]{7,48}")


class Refusal(Exception):
    def __init__(self, status: int, why: str) -> None:
        super().__init__(why)
        self.status = status


class Sent(NamedTuple):
    """One item of one learner, who is known by a number. `key` is "answer/ID", "drawn/ID" for a
    sample said to be random, or "picked/ID". `text` is its JSON."""

    order: int
    learner: int
    key: str
    text: str


class Shown(NamedTuple):
    """All that the board may show of one lesson, in the order of its coming."""

    learners: int
    items: list[Sent]


@dataclass
class Seat:
    """One learner in one lesson. `cleared` has a hash of each item that is not to come back."""

    items: dict[str, Sent] = field(default_factory=dict)
    cleared: set[int] = field(default_factory=set)
    present: bool = True
    size: int = 0


@dataclass
class Sender:
    """An open page. It speaks for one learner in one lesson, and only so often."""

    seat: tuple[str, str]
    allowance: float = BURST
    time: float = field(default_factory=time.monotonic)

    def spend(self) -> None:
        before, self.time = self.time, time.monotonic()
        self.allowance = min(BURST, self.allowance + PER_SECOND * (self.time - before))
        if self.allowance < 1:
            raise Refusal(429, "This page sends too often. Wait a second.")
        self.allowance -= 1


class Room:
    """`pages` are the ids of the live kernels. A new `round` asks each page to send again."""

    def __init__(self, pages: Container[str]) -> None:
        self.round = secrets.token_hex(4)
        self._pages, self._order = pages, count()
        self._senders: dict[str, Sender] = {}
        self._seats: dict[tuple[str, str], Seat] = {}
        self._numbers: dict[str, int] = {}

    def take(self, body: bytes, lessons: Container[str]) -> None:
        """Put a page's items in place of those that its learner sent before, or raise Refusal."""
        kernel, learner, lesson, items = _message(body)
        if kernel not in self._pages or lesson not in lessons:
            raise Refusal(409, "Only an open page of one of these lessons can send to the board.")
        self._senders = {k: each for k, each in self._senders.items() if k in self._pages}
        sender = self._senders.setdefault(kernel, Sender((lesson, learner)))
        sender.spend()
        if sender.seat != (lesson, learner):
            raise Refusal(409, "This page has sent as another learner. Reload it.")
        if items is not None:
            self._seat(lesson, learner, _checked(items))
        elif seat := self._seats.get(sender.seat):
            seat.items, seat.present = {}, False

    def _seat(self, lesson: str, learner: str, texts: dict[str, str]) -> None:
        old = self._seats.get((lesson, learner), Seat())
        cleared = old.cleared & {hash(each) for each in texts.items()}
        # A sample picked by eye stays when its learner goes on to draw one, and the reverse.
        surveys = {key.partition("/")[2] for key in texts if not key.startswith("answer/")}
        both = {f"{how}/{name}" for how in ("drawn", "picked") for name in surveys}
        items = {key: sent for key, sent in old.items.items() if key in both or key in texts}
        number = self._numbers.get(learner, len(self._numbers) + 1)
        for key, text in texts.items():
            if hash((key, text)) not in cleared and (key not in items or items[key].text != text):
                items[key] = Sent(next(self._order), number, key, text)
        size = sum(200 + len(sent.text) for sent in items.values()) + 100 * len(cleared)
        others = [seat.size for seat in self._seats.values() if seat is not old]
        if len(others) >= MAX_SEATS or sum(others) + size > MAX_TOTAL_BYTES:
            raise Refusal(507, "The board is full. The instructor can clear it.")
        self._numbers[learner] = number
        self._seats[lesson, learner] = Seat(items, cleared, True, size)

    def clear(self) -> None:
        """Forget everything. Pages still hold their work, so what they send again is ignored."""
        hashes = {
            who: seat.cleared | {hash((sent.key, sent.text)) for sent in seat.items.values()}
            for who, seat in self._seats.items()
            if seat.items or seat.cleared
        }
        self._seats = {who: Seat({}, each, False, 100 * len(each)) for who, each in hashes.items()}
        self._numbers, self.round = {}, secrets.token_hex(4)

    def learners(self) -> int:
        return len({learner for (_, learner), seat in self._seats.items() if seat.present})

    def lesson(self, name: str) -> Shown:
        seats = [s for (lesson, _), s in self._seats.items() if lesson == name and s.present]
        return Shown(len(seats), sorted(sent for seat in seats for sent in seat.items.values()))


def _message(body: bytes) -> tuple[str, str, str, Any]:
    if len(body) > MAX_BYTES:
        raise Refusal(413, f"A message to the board may have {MAX_BYTES:,} bytes.")
    try:
        data = json.loads(body)
    except (ValueError, RecursionError):
        data = None
    match data:
        case {
            "kernel": str(kernel),
            "learner": str(learner),
            "lesson": str(lesson),
            "items": items,
        }:
            if _LEARNER.fullmatch(learner):
                return kernel, learner, lesson, items
    raise Refusal(400, "This is not a message from a lesson's page.")


def _checked(items: Any) -> dict[str, str]:
    """Each item as JSON that is written afresh, from its numbers alone."""
    if not isinstance(items, dict) or len(items) > MAX_ITEMS or not all(map(_KEY.fullmatch, items)):
        raise Refusal(400, f"A page may send {MAX_ITEMS} answers and samples, each under its id.")
    texts = {}
    for key, item in items.items():
        kind, _, name = key.partition("/")
        match kind, item:
            case "answer", {"value": value, "seed": seed} if _is_vote(value) and _is_index(seed):
                texts[key] = json.dumps([value, seed])
            case "sample", {
                "setting": setting,
                "cells": list(cells),
                "seed": seed,
                "random": bool(random),
            } if _is_index(setting) and _is_index(seed) and all(map(_is_cell, cells)):
                # Without its cells, a sample that is too large still counts as left out.
                text = json.dumps([setting, cells if len(cells) <= MAX_CELLS else [], seed])
                texts[f"{'drawn' if random else 'picked'}/{name}"] = text
            case _:
                raise Refusal(400, f"{key} is not an answer or a sample.")
    return texts


def _is_vote(value: Any) -> bool:
    return value is None or (type(value) in (int, float) and abs(value) <= 1e308)


def _is_index(value: Any) -> bool:
    return type(value) is int and 0 <= value < 2**32


def _is_cell(cell: Any) -> bool:
    return isinstance(cell, list) and len(cell) == 2 and all(map(_is_index, cell))
