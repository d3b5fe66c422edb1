"""A notebook's text, ready to send before any cell has run. The template's conf.json calls this."""

import ast
import json
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any

from jinja2 import BytecodeCache
from math_core import LatexError, LatexToMathML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbconvert.preprocessors import Preprocessor

_mathml = LatexToMathML(allow_unreliable_rendering=True).convert_with_local_state
_CODE = re.compile(r"<(pre|code)\b.*?</\1>", re.S)
_TEX = re.compile(r"\$[^$]+\$|\\[(\[]|\\begin\{")
_SILENT = (ast.Import, ast.ImportFrom, ast.Assign, ast.AnnAssign, ast.FunctionDef, ast.ClassDef)
_WIDE = re.compile(r"\b(sandbox|explore|efficiency_lab|field_survey)\(")


@dataclass(frozen=True)
class Gap:
    """The place of some code cells in a row. What they will show can only be guessed."""

    cells: list[int]
    shows: bool
    wide: bool


class _WithMathML(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return _mathml(body, displaystyle=False)

    def block_math(self, body: str) -> str:
        return _mathml(body, displaystyle=True)


@lru_cache(1024)
def _html(renderer: Any, source: str, attachments: str) -> str:
    renderer = renderer(escape=False, attachments=json.loads(attachments))
    return str(MarkdownWithMath(renderer=renderer).render(source))


def texts(cells: dict[int, Any]) -> tuple[dict[int, str], bool]:
    """Markdown cells as HTML, and whether their formulas are left for MathJax to set.

    MathML needs no script, so it is there at once and moves nothing. If it cannot take every
    formula it takes none, since one may use a macro that another defines.
    """

    def render(renderer: type) -> dict[int, str]:
        return {
            index: _html(renderer, cell.source, json.dumps(cell.get("attachments", {})))
            for index, cell in cells.items()
        }

    try:
        found = render(_WithMathML)
        if not any(_TEX.search(_CODE.sub("", html)) for html in found.values()):
            return found, False
    except LatexError:
        pass
    return render(IPythonRenderer), True


@lru_cache(1024)
def _shows(source: str) -> bool:
    try:
        return not all(isinstance(each, _SILENT) for each in ast.parse(source).body)
    except (SyntaxError, ValueError):  # IPython's own syntax, perhaps.
        return True


def has_code(notebook: Any) -> bool:
    return any(cell.cell_type == "code" and cell.source.strip() for cell in notebook.cells)


class TextFirst(Preprocessor):
    """Gives the template `blocks`, each a piece of HTML or a `Gap`, and `live` and `mathjax`."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        cells = {i: cell for i, cell in enumerate(nb.cells) if cell.cell_type != "raw"}
        html, mathjax = texts({i: c for i, c in cells.items() if c.cell_type == "markdown"})
        blocks: list[str | Gap] = []
        for is_text, run in groupby(cells, html.__contains__):
            if is_text:
                blocks += [html[index] for index in run]
            else:
                code = {index: cells[index].source for index in run}
                shows, wide = (any(map(test, code.values())) for test in (_shows, _WIDE.search))
                blocks.append(Gap([*code], shows, wide))
        resources.update(blocks=blocks, live=has_code(nb), mathjax=mathjax)
        return nb, resources


class _InMemory(BytecodeCache):
    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], Any] = {}

    def load_bytecode(self, bucket: Any) -> None:
        bucket.code = self._kept.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Any) -> None:
        self._kept[bucket.key, bucket.checksum] = bucket.code


class KeepCompiled(Preprocessor):
    """Voilà makes a new exporter for each page, which would compile the template again."""

    cache = _InMemory()

    def __call__(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        exporter: Any = self.parent
        exporter.environment.bytecode_cache = self.cache
        return nb, resources
