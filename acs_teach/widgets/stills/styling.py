"""A still form with just the rules of the style sheets that it uses."""

import re
from functools import cache

from ...drawing.palette import palette

_OURS = re.compile(r"\bacs(?![\w])")
_ALIVE = re.compile(r":(hover|focus|checked|enabled|disabled)|[^(]:empty|\[(style|hidden|data-acs)")
# It is light in any theme, as its pictures are, and a notebook's own styles must not tint it.
_FRAME = (
    "&{padding:10px 14px;border:1px solid var(--acs-line);border-radius:8px;"
    "background:var(--acs-paper);color:var(--acs-muted);font:14px/1.4 var(--acs-font)}"
    ":is(table,thead,tr,h2,h3,code,math){color:inherit;background:none}"
    ".acs-column,.acs-row{display:flex}.acs-table{max-width:44rem}img{align-self:start;margin:0}"
)
_AT_REST = (
    "&>p{margin:8px 0 0}.acs .acs-guided{position:static}"
    ".acs .acs-guided .acs-live.acs-prompt{min-height:0;padding-left:0}"
)
# With no kernel, Jupyter puts an error in the place of the widget above.
_NO_ERROR = (
    ".jp-OutputArea-child:has(+.jp-OutputArea-child .saved-still):not(:has(.acs)){display:none}"
)


def styled_still(name: str, markup: str, css: str) -> str:
    """`name` becomes its id. Its classes are renamed, so that nothing takes it for a live panel."""
    classes = " ".join(re.findall(r'class="([^"]*)"', markup)).split()
    present = {*re.findall(r"<(\w+)", markup), *(f".{each}" for each in classes)}
    rules = "".join(rule for rule, needs in _rules(css) if any(_met(n, present) for n in needs))
    rules, colors = _FRAME + rules + _AT_REST, palette(False)
    used = dict.fromkeys(re.findall(r"var\(--acs-([\w-]+)", rules + markup))
    values = "".join(f"--acs-{each}:{colors[each]};" for each in used if each in colors)
    markup = re.sub(r'class="[^"]*"', lambda match: _OURS.sub("still", match[0]), markup)
    return (
        f'<div id="{name}" class="saved-still tex2jax_ignore mathjax_ignore">{markup}'
        f"<style>{_NO_ERROR}#{name}{{{values}{rules.replace('.acs', '.still')}}}</style></div>"
    )


# For one selector: sets of classes and tags, each of which must have a member in the markup.
Needs = list[set[str]]


def _met(needs: Needs, present: set[str]) -> bool:
    return all(choice & present for choice in needs)


@cache
def _rules(css: str) -> list[tuple[str, list[Needs]]]:
    """All that hold at any width, and with no pointer. So a still form is a single column."""
    css = re.sub(r"/\*.*?\*/|@[^{]*\{(?:[^{}]*\{[^{}]*\})*[^{}]*\}", "", css, flags=re.S)
    rules = []
    for selectors, body in re.findall(r"([^{}]+)\{([^{}]*)\}", css):
        each = (part.strip() for part in re.split(r",(?![^(]*\))", selectors))
        if kept := [part for part in each if ".acs" in part and not _ALIVE.search(part)]:
            body = re.sub(r"([:;,]) ", r"\1", body.strip(" ;"))
            rules.append((f"{','.join(kept)}{{{body}}}", [*map(_needs, kept)]))
    return rules


def _needs(selector: str) -> Needs:
    def names(text: str) -> list[str]:
        return re.findall(r"\.[\w-]+|(?<![\w:.#-])[a-z]\w*", text)

    selector = re.sub(r"\[.*?\]|:not\((?:[^()]|\([^()]*\))*\)", "", selector)
    choices = [{*names(group)} for group in re.findall(r":(?:is|has)\(([^()]*)\)", selector)]
    return [*filter(None, choices), *({name} for name in names(re.sub(r"\(.*\)", "", selector)))]
