"""The working of an estimate: sentences, formulas with numbers in them, and small tables.

In this text `_{k}` is a subscript, and `{A}` names a network so that a page can color it.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import singledispatch
from html import escape
from typing import NamedTuple, TypeAlias

from ..arrays import Ints
from ..estimators import LABELS, Estimator
from ..estimators.estimate import Estimate
from ..population.grid import Population
from ..population.layouts import Partition
from ..population.networks import Networks
from ..tables import Table, number, printable

Namer: TypeAlias = Callable[[int], str]
NETWORK_COLORS = 6
_MARKUP = re.compile(r"_\{([^{}]*)\}|\{([A-Z]+)\}")


def letter(index: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _position(name: str) -> int:
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(name))) - 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    formulas: tuple[str, ...] = ()
    table: Table | None = None


@dataclass(frozen=True, repr=False)
class Working:
    """The steps from one sample's counts to one estimate.

    Attributes
    ----------
    name : str
        The estimator.
    steps : tuple
        Each has its `text`, its `formulas`, and perhaps a `table`.

    Examples
    --------
    >>> import acs_teach as acs
    >>> line = acs.load("line5")  # 1, 0, 2, 10, 1000
    >>> sample = acs.SimpleRandom(n=2, threshold=5).sample(line, [(0, 0), (0, 3)])
    >>> print(sample.working("HH").steps[-1].formulas[-1])
    total = cells × t2 = 5 × 253 = 1,265
    """

    name: str
    steps: tuple[Paragraph, ...]

    def __repr__(self) -> str:
        lines = [f"Working for {LABELS.get(self.name, self.name)}"]
        for step in self.steps:
            lines += ["", step.text]
            lines += [] if step.table is None else [repr(step.table)]
            lines += [f"    {formula}" for formula in step.formulas]
        text = _MARKUP.sub(lambda m: f"_{m[1]}" if m[2] is None else m[2], "\n".join(lines))
        return printable(text)

    def _repr_html_(self) -> str:
        def tag(match: re.Match[str]) -> str:
            if match[2] is None:
                return f"<sub>{match[1]}</sub>"
            color = _position(match[2]) % NETWORK_COLORS
            return f'<b class="acs-network acs-network-{color}">{match[2]}</b>'

        parts = []
        for step in self.steps:
            parts.append(f"<p>{escape(step.text)}</p>")
            parts += [] if step.table is None else [step.table._repr_html_()]
            parts += [f'<p class="acs-formula">{escape(line)}</p>' for line in step.formulas]
        return f'<div class="acs-working">{_MARKUP.sub(tag, "".join(parts))}</div>'


class Taken(NamedTuple):
    """One sample: its draws, their places in words, and the letters of the networks found."""

    draws: Ints
    places: list[str]
    noun: str  # what one initial unit is called
    letters: dict[int, str]
    seen: Population
    layout: Partition | None

    def network(self, label: int, cell: int) -> str:
        """How to name a network that holds `cell`."""
        known = self.letters.get(int(label))
        return f"{{{known}}}" if known else f"cell {self.seen.cell_at(cell)}"

    def namer(self, networks: Networks) -> Namer:
        return lambda k: self.network(k, networks.members.indices[networks.members.indptr[k]])


@singledispatch
def explain(estimator: Estimator, taken: Taken) -> list[Paragraph]:
    """The steps to a total and its variance estimate. With none registered, just the result."""
    total = estimator.estimate(taken.draws[None, :]).total[0]
    return [Paragraph(f"{estimator.label} estimates the total.", (f"total = {num(total)}",))]


def num(value: float) -> str:
    return number(float(value), 5)


def added_up(terms: Iterable[str], zeros: int = 0) -> str:
    """A sum written out, cut short if it is long."""
    shown = list(terms)
    if len(shown) > 10:
        shown = [*shown[:8], "…", shown[-1]]
    if zeros:
        shown.append("0" if zeros == 1 else f"{zeros:,} × 0")
    return " + ".join(shown) or "0"


def written_sum(values: Iterable[float]) -> str:
    every = list(values)
    return added_up((num(v) for v in every if v), sum(not v for v in every))


def conclusion(estimate: Estimate) -> Paragraph:
    cells = f"{estimate.cells:,}"
    lines = [f"mean = total / cells = {num(estimate.total)} / {cells} = {num(estimate.mean)}"]
    if not math.isnan(estimate.se_mean):
        lines.append(
            f"SE of the mean = √variance / cells = √{num(estimate.var_total)} / {cells} = "
            f"{num(estimate.se_mean)}"
        )
    return Paragraph(f"From the total to the mean per cell. {estimate.note}".strip(), tuple(lines))
