"""The style sheets' colors, for a picture that must do without them."""

import re
from functools import cache
from importlib.resources import files

_NAMED = re.compile(r'\b(fill|stroke)="var\(--acs-([^")]*)[^"]*"')


@cache
def palette(paper: bool) -> dict[str, str]:
    """The light theme's colors. On `paper`, ground that nobody searched takes less ink."""
    folder = files("acs_teach") / "widgets"
    sheets = [folder / "theme.css", *(folder / "styles").iterdir()]
    css = "\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    rules = re.findall(r"^body \{(.*?)\}", css, re.M | re.S)
    if paper:
        rules += re.findall(r"^@media print \{\s*body[^{]*\{(.*?)\}", css, re.M | re.S)
    return dict(re.findall(r"--acs-([\w-]+): ([^;]+);", "".join(rules)))


def resolved(svg: str, paper: bool) -> str:
    """With each named color written out, in the forms that every drawing program reads."""
    colors = palette(paper)

    def written(match: re.Match[str]) -> str:
        paint, value = match[1], colors.get(match[2], colors["ink"])
        if alias := re.fullmatch(r"var\(--acs-(.*)\)", value):
            value = colors[alias[1]]
        if not value.startswith("rgb"):
            return f'{paint}="{value}"'
        *channels, opacity = re.findall(r"[\d.]+", value)
        return f'{paint}="#{bytes(map(int, channels)).hex()}" {paint}-opacity="{opacity}"'

    return _NAMED.sub(written, svg)
