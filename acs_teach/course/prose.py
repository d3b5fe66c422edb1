"""An author's text as HTML. A learner's text never comes through here."""

import re
from collections.abc import Callable
from contextlib import suppress
from html import escape
from importlib.resources import files
from inspect import cleandoc
from typing import Any

import mistune
from math_core import LatexError, LatexToMathML

from ..errors import InputError, brief
from ..widgets.stills.markup import plain

_markdown = mistune.create_markdown(escape=False, plugins=["table"])
_mathml = LatexToMathML(allow_unreliable_rendering=True).convert_with_local_state
# Code and escapes are passed over. As in Pandoc, a formula's dollar signs hug it and no digit
# follows, so "$5 or $10" is money. So are "US$5", "cost ($)" and "$5 in CA$".
_TEX = re.compile(
    r"(`+).*?\1|\\.|\${3,}|\$\$(?P<display>\s*[^$\s][^$]*)\$\$(?!\$)"
    r"|(?<![^\W_]|\$)\$(?![\s$),;:/\]]|\d[\d.,]*[\s(]+[A-Za-z]{2})"
    r"(?P<inline>(?:\\.|[^\\$`])+)(?<!\s)\$(?!\d)",
    re.DOTALL,
)


def asset(name: str) -> str:
    return (files("acs_teach.course") / name).read_text(encoding="utf-8")


def to_html(content: Any) -> str:
    """Markdown, which may be indented as a docstring is, or a result that shows as a table."""
    if isinstance(content, str):
        text = re.sub(r"(\(\d+,) (\d+\))", "\\1\N{NO-BREAK SPACE}\\2", cleandoc(content))  # a cell
        return _with_tex(text, lambda rest: str(_markdown(rest)).strip())
    if hasattr(content, "_repr_html_"):
        return content._repr_html_()
    raise InputError(f"{brief(content)} cannot be shown. Give text, a widget or a result table.")


def plain_html(text: str) -> str:
    """Text that is not Markdown, such as an option, but that may hold TeX."""
    return _with_tex(text, escape)


def _with_tex(text: str, render: Callable[[str], str]) -> str:
    """Formulas are set aside while the rest is rendered, since Markdown would read * and _."""
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if tex := match["display"] or match["inline"]:
            with suppress(LatexError):  # What is not TeX shows as it was typed.
                formulas.append(_mathml(tex, displaystyle=bool(match["display"])))
                return f"\ue000{len(formulas) - 1}\ue000"
        return match[0]

    markup = render(_TEX.sub(set_aside, text))
    return re.sub("\ue000([0-9]+)\ue000", lambda match: formulas[int(match[1])], markup)


class Html:
    """Finished markup, to show in a notebook or to put in a question."""

    def __init__(self, markup: str) -> None:
        self._markup = markup

    def _repr_html_(self) -> str:
        return self._markup

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """By itself in a notebook, it has none of our style sheets."""
        return {"text/html": plain(self._markup)}


def worked(*steps: Any) -> Html:
    """A worked solution.

    Parameters
    ----------
    *steps
        Each is a sentence in Markdown, a pair (sentence, line of arithmetic), or anything that
        shows itself, such as ``picture(sample)`` or ``sample.working("HH")``. Text may hold TeX.

    Returns
    -------
    Html
        For a question's `solution` or `outcome`, or for `Lesson.show`.

    Examples
    --------
    >>> from acs_teach import course
    >>> steps = course.worked("The network has 3 cells.", ("Its mean is", "12 / 3 = 4."))
    >>> question = course.Number("w", "A network holds 2, 4 and 6. Find $w$.", 4, solution=steps)
    """

    def one(step: Any) -> str:
        if not isinstance(step, tuple):
            return to_html(step)
        sentence, formula = step
        return f'{to_html(sentence)}<p class="acs-formula">{plain_html(formula)}</p>'

    return Html("".join(map(one, steps)))
