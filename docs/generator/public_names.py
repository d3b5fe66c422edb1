"""What is public: the names in `__all__`, their members, and the results that they return."""

import inspect
import pkgutil
import re
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path

import acs_teach
from acs_teach import course, tables
from acs_teach.course import ideas

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def exported():
    """{import path: function or class}"""
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (acs_teach, course, ideas)
        for name in module.__all__
    }


def importable():
    """Those, and the three names of `tables` that lessons use."""
    names = ("Table", "number", "percent")
    return exported() | {f"acs_teach.tables.{name}": getattr(tables, name) for name in names}


def members(cls):
    """{name: function} for the methods and properties that are meant for users.

    A plain name may only be there for another folder of the package. So a member is public if its
    docstring has an example, or if the manual or a lesson names it.
    """
    found = {}
    for name, member in inspect.getmembers_static(cls):
        function = _function(member)
        if is_ours(function) and (not name.startswith("_") or name == "__getitem__"):
            is_property = isinstance(member, property | cached_property)
            mention = rf"[.`]{name}\b" if is_property else rf"[.`]{name}\("
            has_example = ">>>" in (inspect.getdoc(getattr(cls, name)) or "")
            if name == "__getitem__" or has_example or re.search(mention, _manual()):
                found[name] = function
    return found


def results():
    """{name: class} for what users get back and never import, by return annotations."""
    known, found = list(importable().values()), {}
    for each in known:  # grows as it goes, for a result may return others
        for function in members(each).values() if inspect.isclass(each) else [each]:
            for name in re.findall(r"\w+", str(function.__annotations__.get("return"))):
                cls = function.__globals__.get(name) or _classes().get(name)
                # A widget that is only there to be shown has no docstring, and needs no page.
                if inspect.isclass(cls) and is_ours(cls) and cls.__doc__ and cls not in known:
                    known.append(cls)
                    found[name] = cls
    return dict(sorted(found.items()))


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").startswith("acs_teach.")


def _function(member):
    for attribute in ("fget", "func", "__func__"):
        member = getattr(member, attribute, member)
    return member if inspect.isfunction(member) else None


@cache
def _manual():
    pages = [page for page in PAGES if page.name != "development.md"]
    return "".join(page.read_text("utf-8") for page in [*pages, *ROOT.glob("lessons/*.ipynb")])


@cache
def _classes():
    """By name, since an annotation may name a class that its module imports only for mypy."""
    found = pkgutil.walk_packages(acs_teach.__path__, "acs_teach.")
    modules = [import_module(each.name) for each in found if not re.search(r"\.(cli|_)", each.name)]
    return {
        name: cls
        for module in modules
        for name, cls in inspect.getmembers(module, inspect.isclass)
        if is_ours(cls) and not name.startswith("_")
    }
