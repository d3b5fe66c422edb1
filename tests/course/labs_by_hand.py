"""The labs' notebooks, and the solutions in their instructor's notes."""

import ast
import linecache
import re

import nbformat
from course.by_hand import ROOT


def notebook(name):
    return nbformat.read(ROOT / "lessons/labs" / f"{name}.ipynb", as_version=4)


def notes(name):
    return (ROOT / "docs/lessons" / f"{name}.md").read_text("utf-8")


def solutions(name):
    """{function: its text}"""
    (code,) = re.findall(r"```python\n(.*?)```", notes(name), re.DOTALL)
    functions = [node for node in ast.parse(code).body if isinstance(node, ast.FunctionDef)]
    return {node.name: ast.get_source_segment(code, node) for node in functions}


def worked(name, **instead):
    """The notebook, with a solution in place of each empty function."""
    lab, written = notebook(name), solutions(name) | instead
    for cell in lab.cells:
        if "# Your code here." in cell.source:
            function = re.match(r"def (\w+)", cell.source)[1]
            cell.source = written[function] + cell.source.partition("# Your code here.")[2]
    return lab


def run_cell(source, names):
    """As a notebook does, so that its lines can be quoted."""
    file = f"cell-{hash(source)}.py"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    exec(compile(source, file, "exec"), names)
