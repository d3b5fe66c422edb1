"""Build the manual and the API reference into a site: python make_site.py FOLDER

The manual's pages are plain Markdown. What only Sphinx needs is added here, to a copy of them.
"""

import inspect
import os
import re
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

from numpydoc.docscrape import NumpyDocString
from public_names import PAGES, ROOT, importable, members, results
from sphinx.cmd.build import build_main

import acs_teach

LINK = re.compile(r"\]\((?!https?:)([^)#]+)")
SECTIONS = {
    "Populations and layouts": "",
    "Designs": "Each has the methods of `Design`.",
    "Samples, estimates and studies": "",
    "Results": "Calls return these, so there is no need to import them.",
    "Widgets": "End a notebook's cell with one to show it.",
    "Writing lessons": "These come from ``acs_teach.course``, its ``ideas``, and ``tables``.",
    "Errors": "",
}
FOLDERS = {
    "population": "Populations and layouts",
    "widgets": "Widgets",
    "course": "Writing lessons",
    "tables": "Writing lessons",
    "errors": "Errors",
}


def copy_manual(source):
    """The pages and the files that they link to. The README is the front page."""
    placed = {ROOT / "README.md"}
    for page in PAGES:
        text = page.read_text("utf-8")
        linked = [(page.parent / target).resolve() for target in LINK.findall(text)]
        for path in linked:
            if path.is_file() and path.suffix != ".md":
                _write(source / path.relative_to(ROOT), path.read_bytes())
        # The menu follows the README's table of pages, and then each page's links to the rest.
        table = "".join(re.findall(r"^\|.*", text, re.MULTILINE))
        order = [(page.parent / target).resolve() for target in LINK.findall(table)] + linked
        under = [path for path in dict.fromkeys(order) if path in PAGES and path not in placed]
        placed.update(under)
        menu = ["/" + path.relative_to(ROOT).with_suffix("").as_posix() for path in under]
        name = page.relative_to(ROOT)
        if page == ROOT / "README.md":
            name, menu = "index.md", [*menu, "/reference/index"]
        if menu:
            text += "\n".join(["\n```{toctree}", ":hidden:", *menu, "```\n"])
        _write(source / name, text.encode())


def write_reference(source):
    """A page for each public name, and one that lists them."""
    documented = importable() | {f"results.{name}": cls for name, cls in results().items()}
    sections = defaultdict(list)
    for path, thing in documented.items():
        sections[section_of(path, thing)].append(path)
        _write(source / f"reference/{path}.rst", page_of(path, thing, documented).encode())
    index = [_heading("API reference", "="), "``help(acs.load)`` shows the same at the prompt.\n"]
    for title, introduction in SECTIONS.items():
        paths = sorted(sections[title], key=str.lower)
        table = [introduction, "\n.. list-table::\n   :class: names\n"]
        for path in paths:
            summary = " ".join(_parsed(documented[path])["Summary"])
            table.append(f"   * - `{_short(path)} <{path}>`\n     - {summary}")
        name = re.sub(r"\W+", "-", title.lower())
        index += [_heading(title, "-"), *table, _menu([name])]
        page = [_heading(title, "="), *table, _menu(paths)]
        _write(source / f"reference/{name}.rst", "\n".join(page).encode())
    _write(source / "reference/index.rst", "\n".join(index).encode())


def section_of(path, thing):
    if path.startswith("results."):
        return "Results"
    if inspect.isclass(thing) and issubclass(thing, acs_teach.Design):
        return "Designs"
    return FOLDERS.get(thing.__module__.split(".")[1], "Samples, estimates and studies")


def page_of(path, thing, documented):
    module, name = path.rsplit(".", 1)
    lines = [_heading(_short(path), "="), f".. currentmodule:: {module}\n"]
    if not inspect.isclass(thing):
        return "\n".join([*lines, f".. autofunction:: {name}\n"])
    lines.append(f".. autoclass:: {name}\n")
    bases = {p: base for p, base in documented.items() if base in thing.__mro__[1:]}
    told = {word for each in _parsed(thing)["Attributes"] for word in re.findall(r"\w+", each.name)}
    told.update(*map(members, bases.values()), ["__getitem__"])
    for member in members(thing):
        if member not in told:
            kind = "method" if callable(getattr(thing, member)) else "property"
            lines.append(f"   .. auto{kind}:: {member}\n")
    lines += [
        f"   It has the methods of `{_short(p)} <{p}>`.\n" for p in bases if members(bases[p])
    ]
    return "\n".join(lines)


def build(folder):
    """Returns 0 if all is well. A warning or a broken link is an error."""
    with TemporaryDirectory() as temporary:
        source, site = Path(temporary, "source"), Path(temporary, "site")
        copy_manual(source)
        write_reference(source)
        options = ["-q", "-W", "-c", Path(__file__).parent, "-d", Path(temporary, "doctrees")]
        status = build_main([*map(os.fspath, [*options, source, site])])
        if status == 0:
            shutil.copytree(site, folder, dirs_exist_ok=True)
            print(f"Open {Path(folder, 'index.html')}")
    return status


def _parsed(thing):
    return NumpyDocString(inspect.getdoc(thing) or "")


def _short(path):
    return path.partition(".")[2]


def _heading(title, mark):
    return f"{title}\n{mark * len(title)}\n"


def _menu(pages):
    return "\n".join(["\n.. toctree::\n   :hidden:\n", *(f"   {page}" for page in pages), ""])


def _write(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


if __name__ == "__main__":
    sys.exit(build(sys.argv[1]))
