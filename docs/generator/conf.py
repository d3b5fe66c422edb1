"""Sphinx's settings, for make_site.py. Nothing is fetched, to build the site or to read it."""

import re
import sys
from types import ModuleType

from docutils import nodes
from math_core import LatexToMathML
from numpydoc.xref import DEFAULT_LINKS
from public_names import importable, results
from sphinx.addnodes import seealso
from sphinx.util.nodes import make_refnode

import acs_teach

project = "acs_teach"
release = acs_teach.__version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False  # Docstrings quote Python strings in their prose.
default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # A page that is opened as a file may not read other files.
html_show_sphinx = False

# Results are filed under a name of their own, since the modules that hold them are not public.
sys.modules["results"] = ModuleType("results")
vars(sys.modules["results"]).update(results())
MATHML = LatexToMathML()
PATHS = {path.rpartition(".")[2]: path for path in importable()}
PATHS |= {name: f"results.{name}" for name in results()}

numpydoc_xref_param_type = True
numpydoc_xref_aliases = {word: f"``{word}``" for word in DEFAULT_LINKS} | PATHS
numpydoc_xref_ignore = "all"


def link_public_name(app, env, node, text):
    """`Design.sample` is a link in any module's docstring. Other words stay as they are."""
    if node["refdomain"] != "py":
        return None
    name = re.sub(r"^(acs(_teach)?\.)?(course\.)?", "", node["reftarget"])
    first, dot, rest = name.partition(".")
    entry = env.domains["py"].objects.get(f"{PATHS.get(first)}{dot}{rest}")
    if entry:
        return make_refnode(app.builder, node["refdoc"], entry.docname, entry.node_id, text)
    # Elsewhere a name may be a parameter's, but under See Also it must lead somewhere.
    node["refwarn"] = any(isinstance(each, seealso) for each in _ancestors(node))
    return None


def _ancestors(node):
    while node := node.parent:
        yield node


def write_mathml(writer, node):
    """Browsers draw MathML themselves. Sphinx's own way loads MathJax from another host."""
    display = isinstance(node, nodes.math_block)
    writer.body.append(MATHML.convert_with_local_state(node.astext(), displaystyle=display))
    raise nodes.SkipNode


def hide_constructor(app, what, name, thing, options, signature, returns):
    return ("", None) if what == "class" and name.startswith("results.") else None


def setup(app):
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("missing-reference", link_public_name)
    app.connect("autodoc-process-signature", hide_constructor, priority=400)
