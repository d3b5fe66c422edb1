"""From observed values to estimates of the total. Nothing here knows a design.

Each estimator has a module. It opens with the mathematics and `textbook`, a few plain lines for
one sample. The class below them is the form that the package runs, on many samples at once.
"""

from collections.abc import Iterable
from typing import Any, Self

from ..errors import InputError, brief
from .base import Estimator
from .hansen_hurwitz import HansenHurwitz
from .horvitz_thompson import HorvitzThompson
from .initial_sample import InitialSample
from .murthy import Murthy
from .naive import Naive, NaiveClusters
from .own import OwnName
from .raj import Raj
from .rao_blackwell import HansenHurwitzRB, HorvitzThompsonRB, InitialSampleRB
from .zinger import Zinger

MAIN = (InitialSample, HansenHurwitz, HorvitzThompson, Raj, Murthy)
RAO_BLACKWELL = (InitialSampleRB, HansenHurwitzRB, HorvitzThompsonRB)
ESTIMATORS: tuple[type[Estimator], ...] = (*MAIN, Zinger, *RAO_BLACKWELL, Naive, NaiveClusters)
BY_NAME = {kind.name: kind for kind in ESTIMATORS}
LABELS = {kind.name: kind.label for kind in ESTIMATORS}
_ALIASES = {alias.lower(): kind.name for kind in ESTIMATORS for alias in kind.aliases}


def label_of(name: str) -> str:
    return name if isinstance(name, OwnName) else LABELS[name]


class Offered(tuple[str, ...]):
    """Names of estimators, less those `withheld`. A reason follows the words "is not offered"."""

    withheld: dict[str, str]

    def __new__(cls, names: Iterable[str], withheld: dict[str, str] | None = None) -> Self:
        offered = super().__new__(cls, (name for name in names if name not in (withheld or ())))
        offered.withheld = withheld or {}
        return offered


def estimator_name(name: Any, available: tuple[str, ...], own: bool = False) -> str:
    """The standard spelling of an estimator's name. With `own`, any function may stand for one."""
    name = OwnName(name) if callable(name) else name
    if isinstance(name, OwnName) and (own or name in available):
        return name
    spellings = {known.lower(): known for known in available} | _ALIASES
    standard = spellings.get(name.lower()) if isinstance(name, str) else None
    if standard is None or standard not in available:
        for known, why in available.withheld.items() if isinstance(available, Offered) else ():
            if known.lower() == (standard or str(name)).lower():
                choices = ", ".join(available)
                raise InputError(f"{known} is not offered {why}. Choose one of {choices}.")
        raise InputError(
            f"There is no estimator {brief(name)} here. Choose one of {', '.join(available)}."
        )
    return standard
